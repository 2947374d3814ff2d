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

#[test]
fn one_comment_at_the_cause_covers_its_findings_in_every_file() {
    let contract = |comment| {
        format!(
            "export interface Job {{ id: number }}\nexport interface Worker {{\n  run(job: Job): number;{comment}\n}}"
        )
    };
    let worker = "import type { Job, Worker } from './contract';
export class Own implements Worker { run(job: Job & { size: number }) { return job.size.valueOf(); } }";
    let project =
        Sandbox::new(&[("contract.ts", &contract("")), ("a.ts", worker), ("b.ts", worker)]);
    let outcome = project
        .lint("")
        .finds(&["a.ts:2 error method-bivariance", "b.ts:2 error method-bivariance"]);
    let findings = &outcome.json()["findings"];
    assert_eq!(findings[0]["cause"], findings[1]["cause"]);

    project.write("contract.ts", contract(" // soundcheck-disable-line method-bivariance"));
    assert_eq!(project.lint("").exits(0).finds(&[]).json()["summary"]["suppressed"], 2);
    project.lint("contract.ts").finds(&[]);
    project.lint("a.ts").finds(&[]);
}

#[test]
fn a_comment_for_a_hidden_finding_is_not_unused() {
    let cast = "export const one = (id: 1 | 2) => (id as 1) + 1;";
    assert_eq!(lint("a.test.ts", &[cast], "").finds(&[]).json()["summary"]["hidden"], 1);
    let lines = ["// soundcheck-disable-next-line unsound-downcast", cast];
    lint("a.test.ts", &lines, "").finds(&[]);
    lint("a.test.ts", &lines, "--preset strict").finds(&[]);
}
