//! A file that is open in the editor.

use std::path::PathBuf;

use lsp_types::{Diagnostic, TextDocumentContentChangeEvent};
use soundcheck_diagnostics::{Finding, LineIndex, Position};

use crate::convert;

pub struct Document {
    /// The real path.
    pub path: PathBuf,
    pub version: i32,
    pub text: String,
    pub state: State,
    /// Their positions are in `text`, even if they come from an earlier one.
    pub findings: Vec<Finding>,
    /// What the client was last given, and for which version.
    pub sent: Option<(i32, Vec<Diagnostic>)>,
    pub needs_lint: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    /// The text has not been parsed since it changed.
    Edited,
    Valid,
    /// The text does not parse, as is usual while typing. The findings stay as they were, and other
    /// files see the last text that did parse.
    HalfTyped,
}

impl Document {
    pub fn new(path: PathBuf, version: i32, text: String) -> Self {
        let (findings, sent) = Default::default();
        Self { path, version, text, state: State::Edited, findings, sent, needs_lint: true }
    }

    pub fn edit(&mut self, change: TextDocumentContentChangeEvent) {
        let text = match change.range {
            None => change.text,
            Some(range) => {
                let lines = LineIndex::new(&self.text);
                let [start, end] =
                    [range.start, range.end].map(|at| lines.offset(convert::position(at)) as usize);
                [&self.text[..start.min(end)], &change.text, &self.text[start.max(end)..]].concat()
            }
        };
        move_findings(&mut self.findings, &self.text, &text);
        (self.text, self.state) = (text, State::Edited);
    }
}

/// Keeps each finding on its code. Fixes are dropped, since they may no longer fit.
fn move_findings(findings: &mut [Finding], old: &str, new: &str) {
    if findings.is_empty() {
        return;
    }
    let prefix = old.bytes().zip(new.bytes()).take_while(|(left, right)| left == right).count();
    let [old_rest, new_rest] = [old, new].map(|text| text.bytes().skip(prefix).rev());
    let suffix = old_rest.zip(new_rest).take_while(|(left, right)| left == right).count();
    let (old_lines, new_lines) = (LineIndex::new(old), LineIndex::new(new));
    let shift = |start: &mut Position, end: &mut Position| {
        let moved = |offset: usize| match old.len() - offset {
            from_end if from_end <= suffix => new.len() - from_end,
            _ => offset.min(new.len() - suffix),
        };
        let [first, last] = [*start, *end].map(|at| old_lines.offset(at) as usize);
        // What is typed right after a finding is not part of it.
        let (first, last) = (moved(first), if last <= prefix { last } else { moved(last) });
        [*start, *end] = [first, last.max(first)]
            .map(|at| new_lines.position(new.floor_char_boundary(at) as u32));
    };
    for finding in findings {
        finding.fixes.clear();
        shift(&mut finding.start, &mut finding.end);
        for related in finding.related.iter_mut().filter(|related| related.file == finding.file) {
            shift(&mut related.start, &mut related.end);
        }
    }
}
