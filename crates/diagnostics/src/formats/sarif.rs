//! SARIF 2.1.0, for code scanning services and editors.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use crate::report::{Problem, Report};
use crate::{Confidence, Finding, Fix, Position, Severity};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// The characters that the path of a relative URI cannot hold as they are.
const ESCAPED_IN_URI: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'@');

pub struct Rule {
    pub name: &'static str,
    pub summary: &'static str,
    /// In Markdown.
    pub manual: String,
    /// By default. `None` for a rule that is off.
    pub severity: Option<Severity>,
}

pub fn render(report: &Report, rules: &[Rule]) -> String {
    let mut run = json!({
        "tool": {
            "driver": {
                "name": "soundcheck",
                "version": env!("CARGO_PKG_VERSION"),
                "semanticVersion": env!("CARGO_PKG_VERSION"),
                "rules": rules.iter().map(descriptor).collect::<Value>(),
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
    run["results"] = report.findings.iter().map(|finding| result(finding, rules)).collect();
    let mut log = json!({ "$schema": SCHEMA, "version": "2.1.0" });
    log["runs"] = Value::Array(vec![run]);
    format!("{log:#}\n")
}

fn descriptor(rule: &Rule) -> Value {
    let level = rule.severity.unwrap_or(Severity::Warning);
    json!({
        "id": rule.name,
        "shortDescription": { "text": double_braces(rule.summary) },
        "fullDescription": { "text": format!("{}.", double_braces(rule.summary)) },
        "help": { "text": rule.manual, "markdown": rule.manual },
        "defaultConfiguration": { "enabled": rule.severity.is_some(), "level": level },
        "properties": { "tags": ["correctness"] },
    })
}

fn result(finding: &Finding, rules: &[Rule]) -> Value {
    let related = finding.related.iter().zip(1..).map(|(related, id)| {
        json!({
            "id": id,
            "physicalLocation": physical_location(&related.file, related.start, related.end),
            "message": message(&related.message),
        })
    });
    let location = physical_location(&finding.file, finding.start, finding.end);
    // A viewer sorts by this, from 0 to 100.
    let rank = match finding.confidence {
        Confidence::Possible => 20,
        Confidence::Likely => 60,
        Confidence::Proven => 100,
    };
    let mut result = json!({
        "ruleId": finding.rule,
        "ruleIndex": rules.iter().position(|rule| rule.name == finding.rule),
        "level": finding.severity.as_str(),
        "message": linked_message(finding),
        "locations": [{ "physicalLocation": location }],
        "relatedLocations": related.collect::<Value>(),
        "partialFingerprints": { "soundcheck/v1": finding.fingerprint },
        "rank": rank,
        "properties": {
            "kind": finding.kind,
            "help": finding.help,
            "confidence": finding.confidence,
            "cause": finding.cause,
        },
    });
    if !finding.fixes.is_empty() {
        result["fixes"] = finding.fixes.iter().map(|own| fix(own, &finding.file)).collect();
    }
    result
}

fn fix(fix: &Fix, file: &str) -> Value {
    let replacements = fix.edits.iter().map(|edit| {
        json!({ "deletedRegion": region(edit.start, edit.end), "insertedContent": { "text": edit.text } })
    });
    json!({
        "description": message(&fix.message),
        "artifactChanges": [{
            "artifactLocation": artifact(file),
            "replacements": replacements.collect::<Value>(),
        }],
        "properties": { "safe": fix.safe },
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
    json!({ "artifactLocation": artifact(file), "region": region(start, end) })
}

fn region(start: Position, end: Position) -> Value {
    json!({
        "startLine": start.line,
        "startColumn": start.column,
        "endLine": end.line,
        "endColumn": end.column,
    })
}

fn artifact(file: &str) -> Value {
    json!({ "uri": utf8_percent_encode(file, ESCAPED_IN_URI).to_string() })
}

fn message(text: &str) -> Value {
    json!({ "text": literal(text) })
}

/// GitHub shows a related location only where the message links to it (section 3.11.6).
fn linked_message(finding: &Finding) -> Value {
    let links = finding.related.iter().zip(1..).map(|(related, id)| {
        format!("\n[{}]({id})", double_braces(&escape_brackets(&related.message)))
    });
    json!({ "text": literal(&finding.message) + &links.collect::<String>() })
}

/// Brackets are escaped only where they could start a link, since some viewers show the escapes.
fn literal(text: &str) -> String {
    let is_open = text.rfind('[') > text.rfind(']');
    if is_open || text.contains("](") {
        double_braces(&escape_brackets(text))
    } else {
        double_braces(text)
    }
}

/// A single brace starts a placeholder (section 3.11.5).
fn double_braces(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
}

fn escape_brackets(text: &str) -> String {
    text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]")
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
