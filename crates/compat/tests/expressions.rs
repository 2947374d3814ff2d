//! Runs the files in `expressions/`. A case is a statement with a comment on its line:
//!
//! | Comment | Meaning |
//! | --- | --- |
//! | `// is: TYPE` | The expression has that type, read in the same scope |
//! | `// unknown: CAUSE` | Its type cannot be worked out, for that cause |
//!
//! `tests/oracle/expressions.test.mjs` checks the same types against the compiler.

use std::path::Path;

use soundcheck_compat::{
    Answer, Checker, CompilerOptions, FileId, MemoryHost, NodeRef, Program, PropertyKey, TypeId,
    prelude,
};
use soundcheck_symbols::{Kind, Module, Role};

fn host_of(path: &str, text: &str) -> (MemoryHost, FileId) {
    let as_statement = |line: &str| match line.split_once("// is: ") {
        Some((code, expected)) => format!("{code}0 as {expected};\n"),
        None => format!("{line}\n"),
    };
    let text = text.lines().map(as_statement).collect::<String>() + "export {};";
    let module = soundcheck_symbols::parse(path, text, Role::Source);
    let mut host = MemoryHost::new();
    host.add(prelude());
    let file = host.add(module.unwrap_or_else(|error| panic!("{path}: {}", error.message)));
    (host, file)
}

/// Each statement's expression, with what follows it on its line.
fn cases_in(module: &Module, file: FileId) -> Vec<(NodeRef, &str)> {
    let case = |node| {
        let Kind::ExpressionStatement(value) = module.kind(node) else { return None };
        let rest = module.text[module.span(node).end as usize..].lines().next()?.trim();
        (rest.starts_with("0 as ") || rest.starts_with("// unknown: "))
            .then(|| (file.node(value), rest))
    };
    module.nodes().filter_map(case).collect()
}

fn holds(checker: &mut Checker, value: NodeRef, found: TypeId, expectation: &str) -> bool {
    if let Some(cause) = expectation.strip_prefix("// unknown: ") {
        let found = checker.shape(found).incomplete;
        return found.is_some_and(|incomplete| incomplete.as_str() == cause);
    }
    let module = checker.module(value.file);
    let next_statement =
        module.nodes().find(|&node| node > value.node && !module.contains(value.node, node));
    let Some(Kind::ExpressionStatement(cast)) = next_statement.map(|node| module.kind(node)) else {
        return false;
    };
    let (found, expected) = (checker.widen(found), checker.type_of_expression(value.to(cast)));
    found != TypeId::ANY
        && checker.is_assignable(found, expected).and(|| checker.is_assignable(expected, found))
            == Answer::Yes
}

/// The cases that fail. With `shares`, one checker answers all, else each is a first question.
fn faults_in(path: &str, text: &str, shares: bool) -> Vec<String> {
    let (host, file) = host_of(path, text);
    let program = Program::new(&host, &host.files(), CompilerOptions::default());
    let (module, mut checker) = (program.module(file), Checker::new(&program));
    let cases = cases_in(module, file);
    assert_eq!(cases.len(), text.matches("// is: ").count() + text.matches("// unknown: ").count());
    let fault = |(value, expectation): (NodeRef, &str)| {
        if !shares {
            checker = Checker::new(&program);
        }
        checker.start_query();
        let found = checker.type_of_expression(value);
        let line = module.text[..module.span(value.node).start as usize].matches('\n').count() + 1;
        (!holds(&mut checker, value, found, expectation))
            .then(|| format!("{path}:{line}: found {}, not {expectation}", checker.print(found)))
    };
    cases.into_iter().filter_map(fault).collect()
}

#[test]
fn every_expression_has_its_type_in_any_order_of_asking() {
    let mut faults = Vec::new();
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/expressions").read_dir().unwrap()
    {
        let path = entry.unwrap().path();
        let (name, text) =
            (path.file_name().unwrap().to_str().unwrap(), std::fs::read_to_string(&path).unwrap());
        faults.extend([true, false].into_iter().flat_map(|shares| faults_in(name, &text, shares)));
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn a_long_function_is_narrowed_to_its_end() {
    let steps =
        "if (roll()) { if (value === null) return; } else { value = pick(); }\n".repeat(3000);
    let text = format!(
        "declare function roll(): boolean; declare function pick(): number;
        function long(value: string | number | null) {{\n{steps} value; // is: string | number\n}}"
    );
    assert_eq!(faults_in("long.ts", &text, true), [""; 0]);
}

#[test]
fn nesting_past_the_limit_is_unknown() {
    let calls = format!("{}1{}", "run(() => ".repeat(300), ")".repeat(300));
    let text = format!("declare function run<T>(body: () => T): T;\n{calls}; // unknown: budget");
    assert_eq!(crate::with_deep_stack(|| faults_in("deep.ts", &text, true)), [""; 0]);
}

#[test]
fn a_function_has_the_properties_that_are_assigned_to_its_annotated_constant() {
    let text = "const job: { (): void; id?: number } = () => {};\njob.id = 1;";
    let (host, file) = host_of("job.ts", text);
    let program = Program::new(&host, &host.files(), CompilerOptions::default());
    let (module, mut checker) = (program.module(file), Checker::new(&program));
    let has_body =
        |&node: &_| module.as_function(node).is_some_and(|function| function.body.is_some());
    let function = checker.type_of_expression(file.node(module.nodes().find(has_body).unwrap()));
    let id = checker.member_type(function, PropertyKey::named("id")).found();
    assert_eq!(id, Some(checker.union(&[TypeId::NUMBER, TypeId::UNDEFINED])));
}
