use crate::sandbox::{BROKEN, CLEAN, ERROR, Sandbox, WARNING};

const THE_ERROR: &str = "error.ts:1 error empty-interface";
const THE_WARNING: &str = "warning.ts:1 warning wrapper-type";

fn project() -> Sandbox {
    Sandbox::new(&[("clean.ts", CLEAN), ("error.ts", ERROR), ("warning.ts", WARNING)])
}

#[test]
fn errors_fail_the_run_and_warnings_do_not() {
    let project = project();
    project.lint("clean.ts").exits(0).finds(&[]);
    project.lint("warning.ts").exits(0).finds(&[THE_WARNING]);
    project.lint("").exits(1).finds(&[THE_ERROR, THE_WARNING]);
}

#[test]
fn max_warnings_is_the_most_that_passes() {
    let project = project();
    project.run("warning.ts --max-warnings 1").exits(0);
    project.run("warning.ts --max-warnings 0").exits(1).says("too many warnings: 1 warning");
}

#[test]
fn quiet_hides_warnings_but_counts_them() {
    let project = project();
    let outcome = project.lint("--quiet").exits(1).finds(&[THE_ERROR]);
    assert_eq!(outcome.json()["summary"]["warnings"], 0);
    assert_eq!(outcome.stderr, "");
    project.lint("warning.ts --quiet --max-warnings 0").exits(1).finds(&[]);
}

#[test]
fn a_broken_file_is_named_and_the_rest_are_linted() {
    let project = project();
    project.write("broken.ts", BROKEN);
    let outcome = project.lint("").exits(2).finds(&[THE_ERROR, THE_WARNING]).says("broken.ts");
    assert_eq!(outcome.json()["problems"][0]["file"], "broken.ts");
    project.run("--quiet").exits(2).prints("error: broken.ts: ").prints("line 2, column 7");
}

#[test]
fn matching_no_file_is_an_error() {
    Sandbox::new(&[("notes.txt", "")]).run("").exits(2).says("error: ");
    let outcome = project().run("missing.ts").exits(2);
    assert!((outcome.stdout + &outcome.stderr).contains("missing.ts"));
}

#[test]
fn rule_sets_levels_and_the_last_one_wins() {
    project()
        .lint("--rule empty-interface=off --rule wrapper-type=off --rule wrapper-type=error")
        .exits(1)
        .finds(&["warning.ts:1 error wrapper-type"]);
}

#[test]
fn only_runs_the_named_rules() {
    let project = project();
    project.lint("--only wrapper-type").exits(0).finds(&[THE_WARNING]);
    project.lint("--only wrapper-type,empty-interface").finds(&[THE_ERROR, THE_WARNING]);
    project.lint("--only wrapper-type --only empty-interface").finds(&[THE_ERROR, THE_WARNING]);
}

#[test]
fn preset_all_turns_on_optional_kinds() {
    let cast = "declare const raw: unknown;\nexport const id = raw as number;\n";
    let project = Sandbox::new(&[("a.ts", cast)]);
    project.lint("").finds(&[]);
    project.lint("--preset all").finds(&["a.ts:2 warning unsound-downcast"]);
}

#[test]
fn a_later_flag_replaces_an_earlier_one() {
    project().run("warning.ts --max-warnings 0 --max-warnings 5").exits(0);
}

#[test]
fn a_bad_flag_is_explained() {
    let project = project();
    for (args, explanation) in [
        ("--only empty-interfce", "`empty-interface`"),
        ("--rule wraper-type=off", "`wrapper-type`"),
        ("--rule wrapper-type", "NAME=off"),
        ("--rule wrapper-type=eror", "`error`"),
        ("--preset pedantic", "recommended, strict, all"),
        ("--format xml", "pretty, json, sarif, github"),
        ("--max-warnings many", "--max-warnings"),
        ("--threads 0", "--threads"),
        ("--tsconfig missing.json", "missing.json"),
        ("--quite", "--quiet"),
    ] {
        assert_eq!(project.run(args).exits(2).says(explanation).stdout, "");
    }
}

#[test]
fn reports_do_not_depend_on_threads_or_the_order_of_paths() {
    let project = Sandbox::new(&[]);
    let mut names: Vec<_> = (0..40).map(|index| format!("f{index}.ts")).collect();
    for name in &names {
        project.write(name, format!("{ERROR}{WARNING}"));
    }
    let forwards = names.join(" ");
    names.reverse();
    let backwards = names.join(" ");
    for format in ["pretty", "json", "sarif", "github"] {
        let first = project.run(&format!("-f {format} --threads 1 {forwards}")).exits(1);
        let second = project.run(&format!("-f {format} --threads 7 {backwards}")).exits(1);
        assert_eq!(first.stdout, second.stdout);
    }
}
