use std::process::Stdio;

use serde_json::{Value, json};
use testing_table::assert_table;

use crate::sandbox::{BROKEN, CLEAN, ERROR, Outcome, Sandbox, WARNING, soundcheck};

const BASE: &str = "export interface Printer {\n  print(page: string | number): void;\n}\n";
const DERIVED: &str = r#"import type { Printer } from "./base";
export class Text implements Printer {
  /* 😀 */ print(page: string) { page.trim(); }
}
"#;

fn across_files() -> Sandbox {
    Sandbox::new(&[("src/base.ts", BASE), ("src/text.ts", DERIVED)])
}

#[test]
fn pretty_ends_in_a_table_of_counts() {
    let project = Sandbox::new(&[("a.ts", ERROR), ("b.ts", WARNING), ("c.ts", WARNING)]);
    let stdout = project.run("").stdout;
    assert_table!(
        stdout.trim_end().rsplit("\n\n").next().unwrap(),
        "1 error and 2 warnings in 3 files."
        "`--fix` can fix 2 findings."
        "╭─────────────────┬────────┬──────────╮"
        "│ Rule            │ Errors │ Warnings │"
        "├─────────────────┼────────┼──────────┤"
        "│ empty-interface │      1 │        0 │"
        "│ wrapper-type    │      0 │        2 │"
        "╰─────────────────┴────────┴──────────╯"
    );
}

#[test]
fn pretty_says_one_line_when_all_is_well() {
    assert_eq!(Sandbox::new(&[("a.ts", CLEAN)]).run("").stdout, "No findings in 1 file.\n");
}

#[test]
fn pretty_shows_both_declarations() {
    across_files()
        .run("")
        .prints("error[method-bivariance]: ")
        .prints(" --> src/text.ts:3:")
        .prints("3 |   /* 😀 */ print(page: string) { page.trim(); }\n")
        .prints(" ::: src/base.ts:2:")
        .prints("2 |   print(page: string | number): void;\n")
        .prints("  = help: ");
}

#[test]
fn the_underline_follows_the_display_width_and_the_column_utf16() {
    let project = Sandbox::new(&[("a.ts", "\texport let 名前𝒳: String;")]);
    project.run("").prints(concat!(
        " --> a.ts:1:19\n",
        "1 |     export let 名前𝒳: String;\n",
        "  |                       ^^^^^^\n",
    ));
}

#[test]
fn a_huge_line_gives_small_frames() {
    let line: String = (0..2000).map(|index| format!("export let é{index}: String;")).collect();
    let outcome = Sandbox::new(&[("a.ts", &line)]).run("--verbose").prints("2000 warnings");
    let mut frames = outcome.stdout.lines().filter(|line| line.starts_with("1 | "));
    assert_eq!(frames.clone().count(), 2000);
    assert!(frames.all(|line| line.len() < 120 && line.contains("String")));
}

#[test]
fn only_the_pretty_report_folds() {
    let text: String = (0..30).map(|index| format!("export let title{index}: String;\n")).collect();
    let project = Sandbox::new(&[("a.ts", &text)]);
    let frames = |args| project.run(args).stdout.matches("warning[wrapper-type]").count();
    assert!((1..10).contains(&frames("")));
    assert_eq!(frames("--verbose"), 30);
    project.run("").prints("0 errors and 30 warnings").prints("show with `--verbose`");
    assert_eq!(project.lint("").json()["findings"].as_array().unwrap().len(), 30);
    let log = project.run("--format sarif").json();
    assert_eq!(log["runs"][0]["results"].as_array().unwrap().len(), 30);
}

#[test]
fn one_note_says_that_strict_function_types_is_off() {
    let loose = r#"{ "compilerOptions": { "strictFunctionTypes": false } }"#;
    let project = Sandbox::new(&[("old/tsconfig.json", loose), ("new/a.ts", CLEAN)]);
    project.write("old/a.ts", CLEAN);
    project.write("old/b.ts", CLEAN);
    project.run("").exits(0).says("`strictFunctionTypes` is off for old/a.ts and 1 other file,");
    let notes = |args| project.run(args).stderr.matches("strictFunctionTypes").count();
    assert_eq!(["", "new", "--rule function-bivariance=off"].map(notes), [1, 0, 0]);
}

#[test]
fn json_has_the_documented_shape() {
    let project = Sandbox::new(&[("src/a.ts", WARNING), ("b.ts", BROKEN)]);
    let report = project.lint("").json();
    let (finding, problem) = (&report["findings"][0], &report["problems"][0]);
    let expected = json!({
        "version": 1,
        "findings": [{
            "rule": "wrapper-type", "kind": finding["kind"].as_str().unwrap(),
            "confidence": finding["confidence"].as_str().unwrap(),
            "cause": finding["cause"].as_str().unwrap(),
            "fixes": finding["fixes"].as_array().unwrap(),
            "severity": "warning",
            "message": finding["message"].as_str().unwrap(),
            "help": finding["help"].as_str().unwrap(),
            "file": "src/a.ts",
            "start": { "line": 1, "column": 19 }, "end": { "line": 1, "column": 25 },
            "related": [],
            "fingerprint": finding["fingerprint"].as_str().unwrap(),
        }],
        "problems": [{ "file": "b.ts", "message": problem["message"].as_str().unwrap() }],
        "summary": {
            "files": 1, "errors": 0, "warnings": 1, "suppressed": 0, "baselined": 0, "hidden": 0, "excused": 0,
            "skipped": {}, "decided": report["summary"]["decided"].as_u64().unwrap(), "undecided": {},
        },
    });
    assert_eq!(report, expected);
}

#[test]
fn sarif_carries_what_json_does() {
    let project = across_files();
    project.write("broken.ts", BROKEN);
    let finding = &project.lint("").json()["findings"][0];
    let run = &project.run("--format sarif").exits(2).json()["runs"][0];
    let result = &run["results"][0];
    let location = |place: &Value| {
        let (start, end) = (&place["start"], &place["end"]);
        json!({
            "artifactLocation": { "uri": place["file"] },
            "region": {
                "startLine": start["line"], "startColumn": start["column"],
                "endLine": end["line"], "endColumn": end["column"],
            },
        })
    };
    assert_eq!(result["level"], "error");
    let text = result["message"]["text"].as_str().unwrap();
    assert_eq!(text.lines().next().unwrap(), finding["message"]);
    assert!(text.contains("](1)"), "{text}");
    assert_eq!(result["properties"]["confidence"], finding["confidence"]);
    assert_eq!(result["locations"][0]["physicalLocation"], location(finding));
    assert_eq!(result["relatedLocations"][0]["physicalLocation"], location(&finding["related"][0]));
    assert_eq!(result["partialFingerprints"]["soundcheck/v1"], finding["fingerprint"]);

    let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!([&rule["id"], &result["ruleId"]], ["method-bivariance"; 2]);
    assert_eq!(rule["help"]["markdown"], project.run("explain method-bivariance").stdout);
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
    assert!(run["invocations"][0]["toolExecutionNotifications"].to_string().contains("broken.ts"));
}

#[test]
fn github_gives_one_annotation_per_finding_and_problem() {
    let project = Sandbox::new(&[("a.ts", WARNING), ("b.ts", BROKEN)]);
    let stdout = project.run("--format github").exits(2).stdout;
    let commands: Vec<_> = stdout.lines().map(|line| line.split("::").nth(1).unwrap()).collect();
    let warning =
        "warning file=a.ts,line=1,col=19,endLine=1,endColumn=25,title=soundcheck(wrapper-type)";
    assert_eq!(commands, ["error file=b.ts,title=soundcheck", warning]);
}

#[test]
fn github_paths_start_at_the_root_of_the_repository() {
    let project = Sandbox::new(&[("web/a.ts", ERROR)]);
    let mut command = soundcheck(&project.path("web"), "--format github");
    Outcome::of(command.env("GITHUB_WORKSPACE", project.path(""))).prints("file=web/a.ts,");
}

#[cfg(unix)]
#[test]
fn names_and_code_stay_text_in_every_format() {
    let name = "a\n::error::\"50%\",\u{1b}[31m.ts";
    let code = "declare const s: string;\ns as '\u{1b}[2J::%0A\\n'; // \u{7}\n";
    let project = Sandbox::new(&[(name, code), (&format!("broken{name}"), BROKEN)]);
    for (format, shown_name) in [
        ("pretty", r#"--> a\n::error::"50%",\u{1b}[31m.ts:2:1"#),
        ("json", r#""a\n::error::\"50%\",\u001b[31m.ts""#),
        ("sarif", r#""a%0A%3A%3Aerror%3A%3A%2250%25%22%2C%1B%5B31m.ts""#),
        ("github", r#"file=a%0A%3A%3Aerror%3A%3A"50%25"%2C\u{1b}[31m.ts,line=2"#),
    ] {
        let outcome = project.run(&format!("--format {format}")).exits(2).prints(shown_name);
        let all = outcome.stdout + &outcome.stderr;
        assert!(!all.contains(|c: char| c.is_control() && c != '\n'), "{all:?}");
        assert!(!all.contains("\n::error::"), "{all}");
    }
}

#[test]
fn output_takes_the_format_and_the_terminal_keeps_the_pretty_report() {
    let project = across_files();
    let pretty = project.run("").stdout;
    for format in ["pretty", "json", "sarif", "github"] {
        let outcome = project.run(&format!("--format {format} --output new/report")).exits(1);
        assert_eq!(outcome.stdout, pretty);
        assert_eq!(project.read("new/report"), project.run(&format!("--format {format}")).stdout);
    }
    project.run("--output src").exits(2).says("cannot write src").prints("method-bivariance");
}

#[test]
fn colour_follows_the_environment_and_never_reaches_a_file() {
    let project = Sandbox::new(&[("a.ts", ERROR)]);
    let is_coloured = |variables: &[(&str, &str)]| {
        let outcome = Outcome::of(project.command("--output out").envs(variables.iter().copied()));
        assert!(!project.read("out").contains('\u{1b}'));
        outcome.stdout.contains('\u{1b}')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&[("FORCE_COLOR", "1")]));
    assert!(is_coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&[("FORCE_COLOR", "0")]));
    assert!(!is_coloured(&[("FORCE_COLOR", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn a_closed_pipe_ends_quietly_with_the_usual_exit_code() {
    let project = Sandbox::new(&[("a.ts", ERROR)]);
    for (args, code) in [("--quiet", 1), ("rules", 0), ("completions bash", 0)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let outcome = Outcome::of(project.command(args).stdout(Stdio::from(writer)));
        assert_eq!(outcome.exits(code).stderr, "");
    }
}
