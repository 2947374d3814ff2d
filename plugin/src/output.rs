//! A verdict, as a host is told of it.
//!
//! A host shows either the warnings that it is handed or the plugin's standard error, and does not
//! say which. So a warning goes both ways, and is seen once. Only Turbopack may show both.

use std::ops::Range;

use soundcheck_diagnostics::frames::{Frames, Palette, footnotes, place_name, printable};
use soundcheck_diagnostics::{Finding, LineIndex, Severity};

use crate::Input;
use crate::check::Verdict;

pub struct Output {
    /// For the host's own diagnostics.
    pub messages: Vec<Message>,
    /// For standard error.
    pub printed: String,
}

pub struct Message {
    pub severity: Severity,
    pub text: String,
    /// Byte offsets into the module's text.
    pub range: Option<Range<u32>>,
}

impl Output {
    pub(crate) fn new(verdict: &Verdict, &Input { text, is_turbopack, .. }: &Input) -> Self {
        let lines = LineIndex::new(text);
        let notices = verdict.notices.iter().map(|notice| own_message(Severity::Warning, notice));
        let findings = verdict.findings.iter().map(|finding| Message {
            severity: finding.severity,
            text: headline(finding) + &details(finding),
            range: Some(lines.offset(finding.start)..lines.offset(finding.end)),
        });
        let messages: Vec<_> = notices.chain(findings).collect();
        // With an error, every host shows all of the module's messages.
        let fails = messages.iter().any(|message| message.severity == Severity::Error);
        let printed = if fails || is_turbopack { String::new() } else { print(verdict, text) };
        Self { messages, printed }
    }

    pub(crate) fn failure(error: &str) -> Self {
        Self { messages: vec![own_message(Severity::Error, error)], printed: String::new() }
    }
}

fn own_message(severity: Severity, text: &str) -> Message {
    Message { severity, text: format!("soundcheck: {}", printable(text)), range: None }
}

fn headline(finding: &Finding) -> String {
    format!("soundcheck[{}]: {}", finding.rule, printable(&finding.message))
}

/// These are part of the text because Turbopack drops a diagnostic's notes.
fn details(finding: &Finding) -> String {
    let related = finding.related.iter().map(|related| {
        format!("\n  {}: {}", place_name(&related.file, related.start), printable(&related.message))
    });
    related.chain(footnotes(finding).map(|(label, text)| format!("\n  {label}: {text}"))).collect()
}

fn print(verdict: &Verdict, text: &str) -> String {
    let notices = verdict.notices.iter().map(|notice| own_message(Severity::Warning, notice).text);
    let notices: String = notices.map(|notice| format!("warning: {notice}\n")).collect();
    let own_file = verdict.findings.first().map(|finding| finding.file.as_str());
    let text_of = |file: &str| (Some(file) == own_file).then_some(text);
    format!("{notices}{}", Frames::new(&verdict.findings, text_of, Palette::default()))
}
