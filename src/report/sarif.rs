//! SARIF 2.1.0, for code scanning services and editors.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use soundcheck_diagnostics::report::{Problem, Report};
use soundcheck_diagnostics::{Finding, Position};
use soundcheck_rules::{Level, RuleInfo, all_rules};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// The characters that the path of a relative URI cannot hold as they are.
const ESCAPED_IN_URI: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'@');

pub fn render(report: &Report) -> String {
    let mut run = json!({
        "tool": {
            "driver": {
                "name": "soundcheck",
                "version": env!("CARGO_PKG_VERSION"),
                "semanticVersion": env!("CARGO_PKG_VERSION"),
                "rules": all_rules().iter().map(descriptor).collect::<Value>(),
            },
        },
        "columnKind": "utf16CodeUnits",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "invocations": [{
            "executionSuccessful": report.problems.is_empty(),
            "toolExecutionNotifications": report.problems.iter().map(notification).collect::<Value>(),
        }],
    });
    // The results are moved into place, because `json!` would copy them at each level.
    run["results"] = report.findings.iter().map(result).collect();
    let mut log = json!({ "$schema": SCHEMA, "version": "2.1.0" });
    log["runs"] = Value::Array(vec![run]);
    format!("{log:#}\n")
}

fn descriptor(rule: &RuleInfo) -> Value {
    let level = if rule.level() == Level::Error { "error" } else { "warning" };
    let manual = rule.manual();
    json!({
        "id": rule.name(),
        "shortDescription": { "text": rule.summary() },
        "fullDescription": { "text": format!("{}.", rule.summary()) },
        "help": { "text": manual, "markdown": manual },
        "defaultConfiguration": { "enabled": rule.level() != Level::Off, "level": level },
        "properties": { "tags": ["correctness"] },
    })
}

fn result(finding: &Finding) -> Value {
    let related = finding.related.iter().zip(1..).map(|(related, id)| {
        json!({
            "id": id,
            "physicalLocation": physical_location(&related.file, related.start, related.end),
            "message": message(&related.message),
        })
    });
    let location = physical_location(&finding.file, finding.start, finding.end);
    json!({
        "ruleId": finding.rule,
        "ruleIndex": all_rules().partition_point(|rule| rule.name() < finding.rule.as_str()),
        "level": finding.severity.as_str(),
        "message": message(&finding.message),
        "locations": [{ "physicalLocation": location }],
        "relatedLocations": related.collect::<Value>(),
        "partialFingerprints": { "soundcheck/v1": finding.fingerprint },
        "properties": { "kind": finding.kind, "help": finding.help },
    })
}

fn notification(problem: &Problem) -> Value {
    json!({
        "level": "error",
        "message": message(&problem.message),
        "locations": [{ "physicalLocation": { "artifactLocation": artifact(&problem.file) } }],
    })
}

fn physical_location(file: &str, start: Position, end: Position) -> Value {
    json!({
        "artifactLocation": artifact(file),
        "region": {
            "startLine": start.line,
            "startColumn": start.column,
            "endLine": end.line,
            "endColumn": end.column,
        },
    })
}

fn artifact(file: &str) -> Value {
    json!({ "uri": utf8_percent_encode(file, ESCAPED_IN_URI).to_string() })
}

/// Viewers turn `[text](target)` into a link, even in a plain text message.
fn message(text: &str) -> Value {
    if text.contains("](") {
        json!({ "text": text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]") })
    } else {
        json!({ "text": text })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_becomes_a_relative_uri() {
        assert_eq!(artifact("../c:d/é #1?%.ts")["uri"], "../c%3Ad/%C3%A9%20%231%3F%25.ts");
    }

    #[test]
    fn brackets_are_escaped_only_where_they_would_make_a_link() {
        assert_eq!(message("`Dog[]`")["text"], "`Dog[]`");
        assert_eq!(message("`\"[a](1)\"`")["text"], r#"`"\[a\](1)"`"#);
    }
}
