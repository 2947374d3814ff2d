//! Runs the files in `specification/`. A case is a comment, `// VERDICT: SOURCE -> TARGET`:
//!
//! | Verdict | Meaning |
//! | --- | --- |
//! | `yes`, `no` | Whether the source is assignable. A no has a reason |
//! | `unsound` | Assignable, but not under the sound relation |
//! | `casts`, `never casts` | Whether `source as target` compiles |
//! | `accepts`, `rejects` | The source is an expression: whether it may initialize a `target` |
//!
//! `tests/oracle/specification.test.mjs` checks the same verdicts against the compiler.

use std::path::Path;

use soundcheck_compat::{Answer, Checker, CompilerOptions, Relation, TypeId};
use soundcheck_symbols::{Kind, Name};

use crate::World;

const VERDICTS: [&str; 7] = ["yes", "no", "unsound", "casts", "never casts", "accepts", "rejects"];

fn is_about_a_value(verdict: &str) -> bool {
    matches!(verdict, "accepts" | "rejects")
}

fn case_in(line: &str) -> Option<(&str, [&str; 2])> {
    let (verdict, pair) = line.strip_prefix("// ")?.split_once(": ")?;
    let (source, target) = pair.split_once(" -> ")?;
    VERDICTS.contains(&verdict).then_some((verdict, [source, target]))
}

fn options_in(text: &str) -> CompilerOptions {
    let mut options = CompilerOptions::default();
    for setting in text.lines().filter_map(|line| line.strip_prefix("// option: ")) {
        match setting {
            "strict_null_checks = false" => options.strict_null_checks = false,
            "strict_function_types = false" => options.strict_function_types = false,
            "exact_optional_property_types = true" => options.exact_optional_property_types = true,
            other => panic!("unknown option: {other}"),
        }
    }
    options
}

/// Declares the types of the cases, two for each, and a variable for each that is about a value.
fn world_of(text: &str, cases: &[(&str, [&str; 2])]) -> World {
    let (mut declarations, mut types) = (text.to_owned(), Vec::new());
    for (index, &(verdict, [mut source, target])) in cases.iter().enumerate() {
        if is_about_a_value(verdict) {
            declarations += &format!("const value{index}: {target} = {source};\n");
            source = "never";
        }
        types.extend([source, target]);
    }
    World::new(&declarations, &types)
}

fn value_of_case(world: &World, checker: &mut Checker, index: usize) -> TypeId {
    let (module, name) = (checker.module(world.file), Name::new(&format!("value{index}")));
    let initializer = module.nodes().find_map(|node| match module.kind(node) {
        Kind::Variable { initializer, .. } if module.name(node) == Some(name) => initializer,
        _ => None,
    });
    checker.type_of_expression(world.file.node(initializer.unwrap()))
}

/// What is wrong with the answers for one case.
fn fault(world: &World, checker: &mut Checker, verdict: &str, index: usize) -> Option<String> {
    let [mut source, target] = [2 * index, 2 * index + 1].map(|at| world.type_at(checker, at));
    if is_about_a_value(verdict) {
        source = value_of_case(world, checker, index);
    }
    let mut answers = |relation| checker.relate(relation, source, target);
    let (found, expected) = match verdict {
        "yes" | "accepts" => (vec![answers(Relation::Assignable)], vec![Answer::Yes]),
        "no" | "rejects" => (vec![answers(Relation::Assignable)], vec![Answer::No]),
        "unsound" => (
            vec![answers(Relation::Assignable), answers(Relation::Sound)],
            vec![Answer::Yes, Answer::No],
        ),
        _ => {
            let overlaps = answers(Relation::Comparable)
                .or(|| checker.relate(Relation::Comparable, target, source));
            (vec![overlaps], vec![Answer::from(verdict == "casts")])
        }
    };
    let reason = checker
        .explain(Relation::Assignable, source, target)
        .map(|reason| checker.describe(&reason));
    let lacks_reason = verdict == "no" && reason.as_ref().is_none_or(String::is_empty);
    (found != expected || lacks_reason).then(|| format!("{found:?} {}", reason.unwrap_or_default()))
}

#[test]
fn every_case_gets_its_verdict() {
    let mut faults = Vec::new();
    for entry in
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/specification").read_dir().unwrap()
    {
        let path = entry.unwrap().path();
        let text = std::fs::read_to_string(&path).unwrap();
        let cases: Vec<_> = text.lines().filter_map(case_in).collect();
        assert!(!cases.is_empty(), "{} has no case", path.display());
        let world = world_of(&text, &cases);
        let program = world.program(options_in(&text));
        let mut checker = Checker::new(&program);
        for (index, (verdict, [source, target])) in cases.iter().enumerate() {
            if let Some(found) = fault(&world, &mut checker, verdict, index) {
                let name = path.file_name().unwrap().display();
                faults.push(format!("{name}: {verdict}: {source} -> {target}\n    {found}"));
            }
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}
