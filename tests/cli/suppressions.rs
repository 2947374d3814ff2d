use crate::sandbox::{Outcome, Sandbox};

fn lint(name: &str, lines: &[&str], args: &str) -> Outcome {
    Sandbox::new(&[(name, &lines.join("\n"))]).lint(args)
}

#[test]
fn a_comment_covers_one_line_and_the_named_rule() {
    let lines = [
        "// soundcheck-disable-next-line empty-interface -- filled in by plugins",
        "export interface A {} export let a: String;",
        "export interface B {} // soundcheck-disable-line empty-interface",
        "export interface C {}",
    ];
    let outcome = lint("a.ts", &lines, "")
        .finds(&["a.ts:2 warning wrapper-type", "a.ts:4 error empty-interface"]);
    assert_eq!(outcome.json()["summary"]["suppressed"], 2);
}

#[test]
fn a_region_ends_at_enable_or_at_the_end_of_the_file() {
    let lines = [
        "/* soundcheck-disable empty-interface, wrapper-type */",
        "export interface A {}",
        "/* soundcheck-enable empty-interface */",
        "export interface B {}",
        "export let a: String;",
    ];
    lint("a.ts", &lines, "").finds(&["a.ts:4 error empty-interface"]);
}

#[test]
fn comments_work_in_jsx() {
    let lines = [
        "export const list = (id: string | number) => <ul>",
        "  {/* soundcheck-disable-next-line unsound-downcast */}",
        "  <li>{id as string}</li>",
        "  // soundcheck-disable-next-line unsound-downcast",
        "  <li>{id as number}</li>",
        "</ul>;",
    ];
    lint("a.tsx", &lines, "").finds(&["a.tsx:5 warning unsound-downcast"]);
}

#[test]
fn a_string_is_not_a_comment() {
    let lines = ["'// soundcheck-disable-next-line empty-interface';", "export interface A {}"];
    lint("a.ts", &lines, "").finds(&["a.ts:2 error empty-interface"]);
}

#[test]
fn an_unused_comment_is_reported_if_its_rule_ran() {
    let lines = ["// soundcheck-disable-next-line empty-interface", "export const a = 1;"];
    lint("a.ts", &lines, "").exits(0).finds(&["a.ts:1 warning unused-suppression"]);
    lint("a.ts", &lines, "--only wrapper-type,unused-suppression").finds(&[]);
}

#[test]
fn a_misspelt_rule_is_reported_and_suppresses_nothing() {
    let lines = ["// soundcheck-disable-next-line empty-interfce", "export interface A {}"];
    lint("a.ts", &lines, "")
        .finds(&["a.ts:1 warning unused-suppression", "a.ts:2 error empty-interface"])
        .prints("`empty-interface`");
}
