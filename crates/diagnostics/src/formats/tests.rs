use serde_json::{Value, json};

use super::{github, pretty, sarif};
use crate::Confidence::{Likely, Possible, Proven};
use crate::Severity::{Error, Warning};
use crate::report::Report;
use crate::{Confidence, Edit, FileOutcome, Finding, Fix, Position, Related, Severity};

fn at(line: u32) -> Position {
    Position { line, column: 1 }
}

/// A finding with a cause of its own, whose message is its line's number.
fn finding(line: u32, rule: &str, severity: Severity, confidence: Confidence) -> Finding {
    Finding {
        rule: rule.to_owned(),
        kind: "kind".to_owned(),
        severity,
        confidence,
        message: line.to_string(),
        help: "fix it".to_owned(),
        file: "a.ts".to_owned(),
        start: at(line),
        end: at(line),
        related: Vec::new(),
        fingerprint: String::new(),
        cause: line.to_string(),
        fixes: Vec::new(),
    }
}

fn with_one_cause(finding: Finding) -> Finding {
    Finding { cause: "shared".to_owned(), ..finding }
}

fn report(findings: impl IntoIterator<Item = Finding>) -> Report {
    Report::new(
        [FileOutcome { findings: Vec::from_iter(findings), ..FileOutcome::default() }],
        vec![],
    )
}

fn pretty(report: &Report, is_verbose: bool) -> String {
    pretty::render(report, |_| None, pretty::Options { is_verbose, ..Default::default() })
}

/// The lines of the findings that have a frame, in order.
fn framed(text: &str) -> Vec<u32> {
    text.lines().filter_map(|line| line.split_once("]: ")?.1.parse().ok()).collect()
}

#[test]
fn pretty_ends_with_what_matters_most() {
    let report = report([
        finding(1, "a", Error, Proven),
        finding(2, "b", Error, Likely),
        finding(3, "a", Error, Likely),
        finding(4, "c", Warning, Proven),
        finding(5, "d", Warning, Likely),
        finding(6, "e", Warning, Possible),
    ]);
    let text = pretty(&report, false);
    assert_eq!(framed(&text), [6, 5, 4, 2, 3, 1]);
    assert_eq!(text.matches("= confidence: proven").count(), 2);
    assert!(!text.contains("--verbose"), "{text}");
}

#[test]
fn pretty_shows_a_cause_once_at_its_surest_place() {
    let confidence = |line| if line == 2 { Proven } else { Likely };
    let report =
        report((1..=8).map(|line| with_one_cause(finding(line, "a", Error, confidence(line)))));
    let text = pretty(&report, false);
    assert_eq!(framed(&text), [2]);
    assert!(
        text.contains("same cause: a.ts:1:1, a.ts:3:1, a.ts:4:1, a.ts:5:1, a.ts:6:1 and 2 more\n")
    );
    assert!(text.contains("8 errors and 0 warnings in 1 file.\n7 findings folded"), "{text}");
    assert_eq!(framed(&pretty(&report, true)).len(), 8);
}

#[test]
fn pretty_folds_a_long_run_of_warnings_but_never_errors() {
    let run = |first: u32, count, rule, severity, confidence| {
        (first..first + count).map(move |line| finding(line, rule, severity, confidence))
    };
    let runs = [
        run(100, 20, "long", Warning, Likely),
        run(200, 8, "short", Warning, Likely),
        run(300, 20, "sure", Warning, Proven),
        run(400, 20, "long", Error, Likely),
    ];
    let report = report(runs.into_iter().flatten());
    let text = pretty(&report, false);
    let expected = [100..103, 200..208, 300..308, 400..420];
    assert_eq!(framed(&text), Vec::from_iter(expected.into_iter().flatten()));
    assert!(text.contains("... and 17 more long warnings, in a.ts (17)\n"), "{text}");
    assert!(
        text.contains("29 findings folded, or listed under a shared cause; show with `--verbose`.")
    );

    let verbose = pretty(&report, true);
    assert_eq!(framed(&verbose).len(), 68);
    assert!(!verbose.contains("folded"));
}

#[test]
fn pretty_says_how_to_see_what_is_hidden() {
    let mut report = report([]);
    report.summary.hidden = 2;
    let text = |sets_confidence| {
        pretty::render(&report, |_| None, pretty::Options { sets_confidence, ..Default::default() })
    };
    let expected = "No findings in 1 file.\n2 findings hidden for low confidence; show with `--preset strict`.\n";
    assert_eq!(text(false), expected);
    assert!(text(true).contains(r#"`"confidence": "possible"`"#));
}

#[test]
fn github_puts_distinct_and_sure_findings_first_and_gives_the_total_when_some_are_cut() {
    let repeated = (1..=10).map(|line| with_one_cause(finding(line, "a", Error, Likely)));
    let rest = [
        finding(11, "b", Warning, Proven),
        finding(12, "b", Error, Likely),
        finding(13, "b", Error, Proven),
    ];
    let text = github::render(&report(repeated.chain(rest.clone())), "");
    let line_of = |command: &str| command.split_once(",line=")?.1.split(',').next()?.parse().ok();
    let lines: Vec<u32> = text.lines().filter_map(line_of).collect();
    assert_eq!(lines, [13, 1, 12, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
    let last = text.lines().last().unwrap();
    assert!(last.starts_with("::notice title=soundcheck::12 errors and 1 warning in 1 file."));
    assert_eq!(github::render(&report(rest), "").lines().count(), 3);
}

fn sarif_result(finding: Finding) -> Value {
    let log: Value = serde_json::from_str(&sarif::render(&report([finding]), &[])).unwrap();
    log["runs"][0]["results"][0].clone()
}

#[test]
fn sarif_doubles_braces_and_links_each_related_location() {
    let related = |message: &str| Related {
        file: "b.ts".to_owned(),
        start: at(1),
        end: at(1),
        message: message.to_owned(),
    };
    let result = sarif_result(Finding {
        message: "`{ a: Dog[] }` is not `{0}`.".to_owned(),
        related: vec![related("made as `{}[]`"), related("used here")],
        ..finding(1, "a", Error, Proven)
    });
    let expected = "`{{ a: Dog[] }}` is not `{{0}}`.\n[made as `{{}}\\[\\]`](1)\n[used here](2)";
    assert_eq!(result["message"]["text"], expected);
    assert_eq!(result["relatedLocations"][0]["id"], 1);
    assert_eq!(result["relatedLocations"][0]["message"]["text"], "made as `{{}}[]`");
    assert_eq!(result["properties"]["confidence"], "proven");
}

#[test]
fn sarif_holds_fixes_as_replacements_whose_text_is_not_escaped() {
    let edits = vec![Edit { start: at(1), end: at(2), text: "{}".to_owned() }];
    let fixes = vec![Fix { message: "Write `{}`".to_owned(), safe: true, edits }];
    let expected = json!([{
        "description": { "text": "Write `{{}}`" },
        "artifactChanges": [{
            "artifactLocation": { "uri": "a.ts" },
            "replacements": [{
                "deletedRegion": { "startLine": 1, "startColumn": 1, "endLine": 2, "endColumn": 1 },
                "insertedContent": { "text": "{}" },
            }],
        }],
        "properties": { "safe": true },
    }]);
    assert_eq!(
        sarif_result(Finding { fixes, ..finding(1, "a", Error, Likely) })["fixes"],
        expected
    );
}
