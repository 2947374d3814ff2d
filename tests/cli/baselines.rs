use std::fs;

use serde_json::{Value, json};
use soundcheck_rules::all_rules;

use crate::sandbox::{BROKEN, CLEAN, ERROR, Sandbox, WARNING, saved_forms};

const WRITE: &str = "--write-baseline baseline.json";
const READ: &str = "--baseline baseline.json";

const CASTS: &str = "export function show(id: string | number, tags: { a: string }) {
  const first = id as string;
  return [first, tags as { a: 'x', b?: 'y' }];
}
";

fn recorded(files: &[(&str, &str)]) -> Sandbox {
    let project = Sandbox::new(files);
    project.run(WRITE).exits(0);
    project
}

#[test]
fn recorded_findings_are_counted_and_not_reported() {
    let project = Sandbox::new(&[("a.ts", ERROR), ("b.ts", WARNING)]);
    project.run(&format!("{WRITE} --max-warnings 0")).exits(0).says("recorded 2 findings");
    let outcome = project.lint(&format!("{READ} --max-warnings 0")).exits(0).finds(&[]);
    assert_eq!(outcome.json()["summary"]["baselined"], 2);
    assert!(!outcome.stderr.contains("no longer"));
    project.run(READ).prints("No findings in 2 files (2 in the baseline).");
}

#[test]
fn entries_survive_moved_lines_reformatting_and_crlf() {
    let project = recorded(&[("a.ts", CASTS)]);
    let before = project.read("baseline.json");
    let reformatted = r#"// A new header.

export function show(
	id: string | number,
	tags: { a: string },
) {
	const first = (id) as /* trust me */ string
	return [
		first,
		tags as {
			a: "x";
			b?: "y";
		},
	]
}"#;
    project.write("a.ts", reformatted.replace('\n', "\r\n"));
    assert_eq!(project.lint(READ).finds(&[]).json()["summary"]["baselined"], 2);
    project.run(WRITE).exits(0);
    assert_eq!(project.read("baseline.json"), before);
}

#[test]
fn one_more_of_the_same_finding_is_reported() {
    let twice = |count| format!("declare const id: 1 | 2;\n{}", "id as 1;\n".repeat(count));
    let project = recorded(&[("a.ts", &twice(2))]);
    project.write("a.ts", twice(3));
    project.lint(READ).finds(&["a.ts:4 warning unsound-downcast"]);
}

#[test]
fn a_fixed_finding_makes_no_room_for_a_new_one() {
    let project = recorded(&[("a.ts", ERROR)]);
    project.write("a.ts", "export interface Other {}");
    project.write("b/a.ts", ERROR);
    project
        .lint(READ)
        .exits(1)
        .finds(&["a.ts:1 error empty-interface", "b/a.ts:1 error empty-interface"]);
}

#[test]
fn outdated_entries_are_mentioned_until_the_baseline_is_written_again() {
    let project = recorded(&[("a.ts", ERROR), ("b.ts", WARNING), ("c.ts", ERROR)]);
    project.write("a.ts", CLEAN);
    fs::remove_file(project.path("b.ts")).unwrap();
    project.run(READ).exits(0).says(
        "2 baseline entries no longer match a finding (empty-interface in a.ts, wrapper-type in b.ts)",
    );
    project.run(&format!("{READ} {WRITE}")).exits(0).says("recorded 1 finding in");
    assert!(!project.run(READ).exits(0).stderr.contains("no longer"));
}

#[test]
fn a_run_over_some_files_or_rules_leaves_the_other_entries_alone() {
    let optional = "declare const raw: unknown;\nraw as number;\n";
    let project = Sandbox::new(&[("a.ts", ERROR), ("b.ts", WARNING), ("c.ts", optional)]);
    project.run(&format!("{WRITE} --preset all")).says("recorded 3 findings");
    let whole = project.read("baseline.json");
    for part in ["a.ts", "--only wrapper-type", "--preset recommended", "--quiet"] {
        assert!(!project.run(&format!("{READ} {part}")).exits(0).stderr.contains("no longer"));
        project.run(&format!("{WRITE} {part}")).exits(0);
        assert_eq!(project.read("baseline.json"), whole, "{part}");
    }
}

/// As if the baseline were from a release that had only `unsound-downcast`.
fn with_older_baseline() -> Sandbox {
    let project = recorded(&[("old/cast.ts", CASTS)]);
    let mut baseline: Value = serde_json::from_str(&project.read("baseline.json")).unwrap();
    assert_eq!(baseline["rules"].as_array().unwrap().len(), all_rules().len());
    baseline["rules"] = json!(["unsound-downcast"]);
    project.write("baseline.json", baseline.to_string());
    project.write("old/a.ts", ERROR);
    project.write("new/b.ts", WARNING);
    project
}

#[test]
fn a_newer_rule_is_shown_and_fails_no_run_until_the_baseline_is_written_again() {
    let project = with_older_baseline();
    let gate = format!("{READ} --max-warnings 0");
    let outcome = (project.lint(&gate).exits(0))
        .finds(&["new/b.ts:1 warning wrapper-type", "old/a.ts:1 warning empty-interface"])
        .says("empty-interface, wrapper-type are newer than the baseline")
        .says(WRITE);
    assert_eq!(outcome.json()["summary"]["excused"], 2);
    project.run(&format!("{gate} --quiet")).exits(0);

    project.write("new/cast.ts", CASTS);
    project.run(&gate).exits(1).says("too many warnings: 2 warnings");

    project.run(WRITE).exits(0);
    assert!(!project.lint(&gate).exits(0).finds(&[]).stderr.contains("newer"));
    project.write("c.ts", ERROR);
    project.lint(READ).exits(1).finds(&["c.ts:1 error empty-interface"]);
}

#[test]
fn writing_a_part_of_the_baseline_leaves_a_newer_rule_excused() {
    for part in ["new", "--only wrapper-type"] {
        let project = with_older_baseline();
        project.run(&format!("{WRITE} {part}")).exits(0);
        project.lint(READ).exits(0).finds(&["old/a.ts:1 warning empty-interface"]);
    }
    let project = with_older_baseline();
    project.run(&format!("{WRITE} old")).exits(0);
    project.write("old/c.ts", ERROR);
    project.lint(&format!("{READ} old")).exits(1);
}

#[test]
fn a_file_that_does_not_parse_keeps_its_entries() {
    let project = recorded(&[("a.ts", ERROR), ("b.ts", ERROR)]);
    let before = project.read("baseline.json");
    project.write("a.ts", BROKEN);
    project.run(WRITE).exits(2).prints("a.ts");
    assert_eq!(project.read("baseline.json"), before);
}

#[test]
fn a_baseline_means_the_same_from_any_folder() {
    let project = Sandbox::new(&[("app/src/a.ts", ERROR)]);
    project.lint_in("app/src", "--write-baseline ../ci/new/baseline.json").exits(0);
    assert!(project.read("app/ci/new/baseline.json").contains(r#""../../src/a.ts""#));
    project.lint("--baseline app/ci/new/baseline.json").exits(0).finds(&[]);
}

#[test]
fn a_baseline_means_the_same_however_it_was_saved() {
    let project = recorded(&[("café.ts", ERROR)]);
    for saved in saved_forms(&project.read("baseline.json")) {
        project.write("baseline.json", saved);
        project.lint(READ).exits(0).finds(&[]);
    }
}

#[test]
fn a_missing_baseline_is_an_error() {
    Sandbox::new(&[("a.ts", CLEAN)]).run(READ).exits(2).says(WRITE);
}

#[test]
fn a_file_that_is_no_baseline_is_neither_used_nor_overwritten() {
    for (content, cause) in [
        ("{\n<<<<<<< HEAD\n", "line 2"),
        (r#"{ "name": "app", "version": "1.0.0" }"#, "not a valid baseline"),
        (r#"{ "version": 99 }"#, "version 99"),
    ] {
        let project = Sandbox::new(&[("a.ts", ERROR), ("baseline.json", content)]);
        project.run(READ).exits(2).says("baseline.json").says(cause);
        project.run(WRITE).exits(2).says("will not write over baseline.json").says(cause);
        assert_eq!(project.read("baseline.json"), content);
    }
}

#[cfg(unix)]
#[test]
fn writing_replaces_the_file_behind_a_link_in_one_step_and_keeps_its_mode() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let project = Sandbox::new(&[("a.ts", ERROR), ("shared/real.json", "")]);
    let real = project.path("shared/real.json");
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&real, project.path("baseline.json")).unwrap();
    let reader = fs::File::open(&real).unwrap();

    project.run(WRITE).exits(0);
    assert!(project.read("shared/real.json").contains("empty-interface"));
    assert_eq!(reader.metadata().unwrap().len(), 0, "the old file was written in place");
    assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(fs::read_dir(project.path("shared")).unwrap().count(), 1);
}
