//! Code actions: a finding's fixes, and comments that suppress it.

use std::ops::Range;

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, Diagnostic, DocumentChanges, OneOf,
    OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextEdit, WorkspaceEdit,
};
use soundcheck_diagnostics::{Edit, Finding, LineIndex, Position, SafeEdits};
use soundcheck_project::Workspace;

use crate::convert;
use crate::document::{Document, State};

pub const FIX_ALL: CodeActionKind = CodeActionKind::new("source.fixAll.soundcheck");
const NEXT_LINE: &str = "soundcheck-disable-next-line";

pub struct Actions<'a> {
    pub params: &'a CodeActionParams,
    pub document: &'a Document,
    pub workspace: &'a Workspace,
    pub is_versioned: bool,
}

impl Actions<'_> {
    /// `diagnostics` has one entry for each of the document's findings.
    pub fn all(&self, diagnostics: Vec<Diagnostic>) -> Vec<CodeAction> {
        if self.document.state != State::Valid {
            return Vec::new();
        }
        let (asked, mut actions) = (self.params.range, Vec::new());
        for (finding, diagnostic) in self.document.findings.iter().zip(diagnostics) {
            let overlaps =
                diagnostic.range.start <= asked.end && asked.start <= diagnostic.range.end;
            if overlaps && self.is_wanted(&CodeActionKind::QUICKFIX) {
                let for_finding =
                    |action| CodeAction { diagnostics: Some(vec![diagnostic.clone()]), ..action };
                actions.extend(self.quick_fixes(finding).into_iter().map(for_finding));
            }
        }
        // Several findings of one rule offer the same comment.
        let mut seen = Vec::new();
        actions.retain(|action| {
            let is_new = !seen.contains(&action.edit);
            seen.extend(is_new.then(|| action.edit.clone()));
            is_new
        });
        let safe = self.safe_edits();
        if !safe.is_empty() && self.params.context.only.is_some() && self.is_wanted(&FIX_ALL) {
            actions.push(self.action("Apply all safe Soundcheck fixes".to_owned(), FIX_ALL, &safe));
        }
        actions
    }

    fn is_wanted(&self, kind: &CodeActionKind) -> bool {
        let covers = |wanted: &CodeActionKind| {
            let rest = kind.as_str().strip_prefix(wanted.as_str());
            rest.is_some_and(|rest| {
                rest.is_empty() || rest.starts_with('.') || wanted.as_str().is_empty()
            })
        };
        self.params.context.only.as_ref().is_none_or(|kinds| kinds.iter().any(covers))
    }

    fn quick_fixes(&self, finding: &Finding) -> Vec<CodeAction> {
        let quick_fix = |title, edits: &[Edit]| self.action(title, CodeActionKind::QUICKFIX, edits);
        let mut actions = Vec::from_iter(finding.fixes.iter().map(|fix| CodeAction {
            is_preferred: Some(fix.safe),
            ..quick_fix(fix.message.clone(), &fix.edits)
        }));
        let rule = &finding.rule;
        if rule != "unused-suppression" {
            for (scope, edit) in
                [("line", self.line_comment(finding)), ("file", self.file_comment(rule))]
            {
                actions.extend(
                    edit.map(|edit| quick_fix(format!("Disable {rule} for this {scope}"), &[edit])),
                );
            }
        }
        actions
    }

    /// The same choice as `--fix` makes.
    fn safe_edits(&self) -> Vec<Edit> {
        let Document { text, findings, .. } = self.document;
        let fixes = findings.iter().filter_map(|finding| finding.fixes.iter().find(|fix| fix.safe));
        let lines = LineIndex::new(text);
        let edit = |(range, text): (Range<usize>, String)| {
            let [start, end] = [range.start, range.end].map(|offset| lines.position(offset as u32));
            Edit { start, end, text }
        };
        SafeEdits::choose(text, fixes).edits.into_iter().map(edit).collect()
    }

    fn line_comment(&self, finding: &Finding) -> Option<Edit> {
        let (text, rule, line) = (&self.document.text, &finding.rule, finding.start.line);
        let lines = LineIndex::new(text);
        let at = |line, column| lines.offset(Position { line, column }) as usize;
        let (start, end, above) = (at(line, 1), at(line, u32::MAX), at(line.max(2) - 1, 1));
        let previous = &text[above..start];
        let is_comment = previous.trim_start().starts_with(['/', '{']);
        if let Some(directive) = previous.find(NEXT_LINE).filter(|_| is_comment) {
            return Some(self.insertion(above + directive + NEXT_LINE.len(), format!(" {rule},")));
        }
        let indent = &text[start..end - text[start..end].trim_start().len()];
        let newline = self.newline();
        let candidates = [
            (start, format!("{indent}// {NEXT_LINE} {rule}{newline}")),
            (start, format!("{indent}{{/* {NEXT_LINE} {rule} */}}{newline}")),
            (end, format!(" // soundcheck-disable-line {rule}")),
            (
                lines.offset(finding.start) as usize,
                format!("/* soundcheck-disable-line {rule} */ "),
            ),
        ];
        // Another tool's comment must stay right above the line.
        let is_taken = previous.contains("-next-line") || previous.contains("@ts-");
        let in_comment = text[start..end].contains("//");
        let fits = |&(offset, _): &(usize, String)| !(offset == end && in_comment);
        self.first_comment(candidates.into_iter().skip(if is_taken { 2 } else { 0 }).filter(fits))
    }

    fn file_comment(&self, rule: &str) -> Option<Edit> {
        let text = &self.document.text;
        let line = if text.starts_with("#!") { 2 } else { 1 };
        let start = LineIndex::new(text).offset(Position { line, column: 1 }) as usize;
        self.first_comment([(start, format!("/* soundcheck-disable {rule} */{}", self.newline()))])
    }

    /// The first insertion that the parser takes for a comment, and not for JSX text, a part of a
    /// template literal or a component's markup.
    fn first_comment(&self, insertions: impl IntoIterator<Item = (usize, String)>) -> Option<Edit> {
        let Document { path, text, .. } = self.document;
        let directives = |text: &str| Some(self.workspace.parse(path, text)?.directives.len());
        let expected = directives(text)? + 1;
        let (offset, comment) = insertions.into_iter().find(|(offset, comment)| {
            directives(&[&text[..*offset], comment, &text[*offset..]].concat()) == Some(expected)
        })?;
        Some(self.insertion(offset, comment))
    }

    fn insertion(&self, offset: usize, text: String) -> Edit {
        let at = LineIndex::new(&self.document.text).position(offset as u32);
        Edit { start: at, end: at, text }
    }

    fn newline(&self) -> &'static str {
        if self.document.text.contains("\r\n") { "\r\n" } else { "\n" }
    }

    fn action(&self, title: String, kind: CodeActionKind, edits: &[Edit]) -> CodeAction {
        let uri = self.params.text_document.uri.clone();
        let edits = edits
            .iter()
            .map(|edit| TextEdit::new(convert::range(edit.start, edit.end), edit.text.clone()));
        let edit = if self.is_versioned {
            let text_document =
                OptionalVersionedTextDocumentIdentifier::new(uri, self.document.version);
            let changes =
                vec![TextDocumentEdit { text_document, edits: edits.map(OneOf::Left).collect() }];
            WorkspaceEdit {
                document_changes: Some(DocumentChanges::Edits(changes)),
                ..WorkspaceEdit::default()
            }
        } else {
            WorkspaceEdit::new([(uri, edits.collect())].into())
        };
        CodeAction { title, kind: Some(kind), edit: Some(edit), ..CodeAction::default() }
    }
}
