use crate::sandbox::{HAZARD, Sandbox};

/// A start, what opens a level, the innermost text, and what closes a level.
const NESTINGS: [[&str; 4]; 36] = [
    ["x = ", "(", "1", ")"],
    ["x = ", "[", "1", "]"],
    ["x = ", "{ a: ", "1", "}"],
    ["x = ", "f(1, ", "1", ")"],
    ["x = ", "`${", "1", "}`"],
    ["x = ", "!", "1", ""],
    ["x = ", "- ", "1", ""],
    ["x = ", "typeof\n", "1", ""],
    ["x = ", "void\n", "1", ""],
    ["x = ", "new ", "A", ""],
    ["x = ", "a => ", "1", ""],
    ["x = ", "<T>", "1", ""],
    ["x = ", "a ? b : ", "1", ""],
    ["x = ", "a ? ", "1", " : b"],
    ["x = ", "a = ", "1", ""],
    ["x = ", "a ** ", "1", ""],
    ["x = ", "a + ", "1", ""],
    ["x = ", "a && ", "1", ""],
    ["x = a", ".b", "", ""],
    ["x = a", "()", "", ""],
    ["x = a", " as T", "", ""],
    ["x = ", "class extends ", "A", " {}"],
    ["", "{", "", "}"],
    ["", "if (a)\n", ";", ""],
    ["", "if (a) b;\nelse ", ";", ""],
    ["", "for (;;) ", ";", ""],
    ["", "do ", ";", " while (a);"],
    ["", "function f() {", "", "}"],
    ["namespace ", "a.", "a {}", ""],
    ["type T = ", "A<1, ", "1", ">"],
    ["type T = ", "() => ", "1", ""],
    ["type T = ", "keyof ", "1", ""],
    ["type T = ", "A extends B ? 1 :\n", "1", ""],
    ["type T = 1", "[]", "", ""],
    ["view = ", "<a>it's ", "", "</a>"],
    ["view = ", "<a b={", "1", "} />"],
];

fn nested(levels: usize) -> Sandbox {
    let project = Sandbox::new(&[("good.ts", HAZARD)]);
    for (index, [start, open, inner, close]) in NESTINGS.iter().enumerate() {
        let extension = if start.starts_with("view") { "tsx" } else { "ts" };
        let text =
            format!("export {{}};\n{start}{}{inner}{}", open.repeat(levels), close.repeat(levels));
        project.write(&format!("nested{index:02}.{extension}"), text);
    }
    project
}

#[test]
fn every_kind_of_deep_nesting_is_refused_and_the_rest_is_linted() {
    for levels in [20_000, 400_000] {
        let outcome = nested(levels).run_capped(&["--format", "json"]);
        assert_eq!((outcome.code, outcome.files()), (Some(2), vec!["good.ts".to_owned()]));
        let problems = outcome.problems();
        assert_eq!(problems.len(), NESTINGS.len(), "{problems:#?}");
        assert!(
            problems
                .iter()
                .all(|problem| problem.contains("levels") || problem.contains("operators")),
            "{problems:#?}"
        );
    }
}

#[test]
fn deep_nesting_within_the_limit_is_linted() {
    let outcome = nested(490).run_capped(&["--format", "json", "--preset", "all"]);
    assert_eq!(outcome.problems(), [""; 0]);
    assert_eq!(outcome.json()["summary"]["files"], NESTINGS.len() + 1);
}

#[test]
fn long_flat_code_is_not_taken_for_nesting() {
    let flat = [
        ["", "if (a < b) c = d ? e : f\n", ""],
        ["", "if(a){b=c}else{b=d}", ""],
        ["", "a = /[(]\\/{/.test('(' + `{`) // (\n", ""],
        ["switch (a) {", "case 1: ", "}"],
        ["x = [", "-a.b, 1 << 2, () => 1, ", "]"],
        ["x = {", "a: b < 1, ", "}"],
        ["type T = ", "| A.b | 'c' | D<E> | typeof f\n", ""],
        ["interface I {", "a?: () => void\n", "}"],
        ["interface I {", "<T>(a: T): A<T>;\n", "}"],
        ["interface I {", "(a: 1): A.B\n", "}"],
        ["class C {", "@D() a = b < c\n", "}"],
        ["", "x = <T,>(a: T) => a;\nlet f: <T>(a: T) => T;\n", ""],
    ];
    let project = Sandbox::new(&[]);
    for (index, [start, item, end]) in flat.iter().enumerate() {
        for extension in ["ts", "tsx"] {
            let text = format!("export {{}};\n{start}{}{end}", item.repeat(6000));
            project.write(&format!("flat{index:02}{extension}.{extension}"), text);
        }
    }
    let view = "<p title='a\\'>1) it's ( // {a < b ? <br /> : null}</p>\n".repeat(6000);
    project.write("view.tsx", format!("x = <>{view}</>"));
    let outcome = project.run_capped(&["--format", "json", "--only", "wrapper-type"]);
    assert_eq!(outcome.problems(), [""; 0]);
}

#[test]
fn an_oversized_file_is_refused() {
    let project = Sandbox::new(&[("good.ts", HAZARD)]);
    std::fs::File::create(project.path("huge.ts")).unwrap().set_len((64 << 20) + 1).unwrap();
    let outcome = project.run_capped(&["--format", "json"]);
    assert_eq!(outcome.files(), ["good.ts"]);
    assert_eq!(
        outcome.problems(),
        ["huge.ts: cannot read: the file is larger than the limit of 64 MiB"]
    );
}

#[test]
fn a_deeply_nested_dependency_is_mentioned_and_stays_unknown() {
    let deep = format!("export type T = {}1{};", "[".repeat(20_000), "]".repeat(20_000));
    let project = Sandbox::new(&[("node_modules/deep/index.d.ts", &deep), ("a.ts", "")]);
    let outcome = project.run(&["assignable", "a.ts", "import('deep').T", "0"]);
    assert!(outcome.stdout.starts_with("unknown"), "{}", outcome.stdout);
    assert!(outcome.stderr.contains("node_modules/deep/index.d.ts (line 1"), "{}", outcome.stderr);
}

#[test]
fn exploding_types_end_within_the_caps() {
    let text = "
        type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
        type Four = `${Digit}${Digit}${Digit}${Digit}`;
        type Exploding = `${Four}${Four}${Four}`;
        type Endless<T> = T extends unknown ? Endless<[T, T]> : never;
        type Forking<T> = T extends unknown ? [Forking<[T]>, Forking<T[]>] extends [1, 1] ? 1 : 2 : 3;
        interface Left<T> { a: Left<[T]>; b: Left<T[]>; value: T }
        interface Right<T> { a: Right<[T]>; b: Right<T[]>; value: T }
        declare const all: [Exploding, Endless<1>, Forking<1>, Left<1>];
        export const casts = [all[0] as 'a', all[1] as 1, all[2] as 1, all[3] as Right<1>];
    ";
    let project = Sandbox::new(&[("a.ts", text)]);
    let outcome = project.run_capped(&["--format", "json", "--preset", "all"]);
    assert_eq!(outcome.problems(), [""; 0]);
    for source in ["Exploding", "Endless<1>", "Forking<1>"] {
        assert_eq!(project.verdict("a.ts", source, "1"), "unknown", "{source}");
    }
}

#[test]
fn a_long_chain_of_imports_ends_within_the_caps() {
    let project = Sandbox::new(&[("m5000.ts", HAZARD)]);
    for index in 0..5000 {
        project.write(&format!("m{index}.ts"), format!("export * from './m{}';", index + 1));
    }
    project.write("use.ts", "import { Empty } from './m0';\nexport const value = 1 as Empty;");
    let outcome = project.run_capped(&["--format", "json"]);
    assert_eq!((outcome.code, outcome.files()), (Some(1), vec!["m5000.ts".to_owned()]));
}
