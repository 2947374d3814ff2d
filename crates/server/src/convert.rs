//! Findings in the protocol's terms. Both count columns in UTF-16 units, but the protocol from 0.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs;

use lsp_types::{
    CodeDescription, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location,
    NumberOrString, Range, Url,
};
use soundcheck_diagnostics::{Finding, Position, Related, Severity};
use tempfile::TempDir;

use crate::Setup;

pub const SOURCE: &str = "soundcheck";

pub fn range(start: Position, end: Position) -> Range {
    let convert = |at: Position| lsp_types::Position::new(at.line - 1, at.column - 1);
    Range::new(convert(start), convert(end))
}

pub fn position(at: lsp_types::Position) -> Position {
    Position { line: at.line.saturating_add(1), column: at.character.saturating_add(1) }
}

/// `url_of` takes a file's name in the finding.
pub fn diagnostic(
    finding: &Finding,
    page: Option<Url>,
    url_of: impl Fn(&str) -> Option<Url>,
) -> Diagnostic {
    let related = |related: &Related| {
        let location = Location::new(url_of(&related.file)?, range(related.start, related.end));
        Some(DiagnosticRelatedInformation { location, message: related.message.clone() })
    };
    Diagnostic {
        range: range(finding.start, finding.end),
        severity: Some(match finding.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(finding.rule.clone())),
        code_description: page.map(|href| CodeDescription { href }),
        source: Some(SOURCE.to_owned()),
        message: format!("{}\nhelp: {}", finding.message, finding.help),
        related_information: Some(finding.related.iter().filter_map(related).collect()),
        ..Diagnostic::default()
    }
}

/// The rules' pages, as files that last as long as the server. So a link needs no network, and
/// leads to the page of the very version that runs.
pub struct Pages {
    folder: Option<TempDir>,
    written: RefCell<BTreeMap<String, Option<Url>>>,
}

impl Pages {
    pub fn new() -> Self {
        Self { folder: TempDir::with_prefix("soundcheck-rules-").ok(), written: RefCell::default() }
    }

    pub fn url(&self, rule: &str, setup: &dyn Setup) -> Option<Url> {
        let write = || {
            let path = self.folder.as_ref()?.path().join(format!("{rule}.md"));
            fs::write(&path, setup.manual(rule)?).ok()?;
            Url::from_file_path(path).ok()
        };
        self.written.borrow_mut().entry(rule.to_owned()).or_insert_with(write).clone()
    }
}
