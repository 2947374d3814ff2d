//! Which findings a file's comments suppress, and which of those comments have no effect.

use rustc_hash::FxHashMap;
use soundcheck_symbols::{Module, Span};

use super::directive::{Action, Directive};
use crate::all_rules;
use crate::checks::unused_suppression::{ABOUT, Ineffective};
use crate::registry::rule_index;
use soundcheck_diagnostics::LineIndex;

/// One rule named in one comment, or a comment that names none.
struct Entry {
    span: Span,
    rule: Option<usize>,
    is_used: bool,
    /// The comment also names `unused-suppression`.
    may_be_unused: bool,
}

/// From a `soundcheck-disable` to its `soundcheck-enable`.
#[derive(Clone)]
struct Region {
    start: u32,
    end: Option<u32>,
    entry: usize,
}

pub(crate) struct Suppressions<'a> {
    lines: LineIndex<'a>,
    entries: Vec<Entry>,
    by_line: FxHashMap<u32, Vec<usize>>,
    /// For each rule, in source order and without overlaps.
    regions: Vec<Vec<Region>>,
    faults: Vec<(Span, Ineffective)>,
}

impl<'a> Suppressions<'a> {
    pub(crate) fn new(module: &'a Module) -> Self {
        let mut suppressions = Self {
            lines: LineIndex::new(&module.text),
            entries: Vec::new(),
            by_line: FxHashMap::default(),
            regions: vec![Vec::new(); all_rules().len()],
            faults: Vec::new(),
        };
        for &comment in &module.directives {
            if let Some(directive) = Directive::parse(&module.text, comment) {
                suppressions.add(&directive);
            }
        }
        suppressions
    }

    fn add(&mut self, directive: &Directive) {
        let Some(action) = directive.action else {
            let fault = Ineffective::UnknownDirective(directive.keyword.text.to_owned());
            return self.faults.push((directive.keyword.span, fault));
        };
        let may_be_unused = directive.rules.iter().any(|word| word.text == ABOUT.name);
        let add_entry = |this: &mut Self, span, rule| {
            this.entries.push(Entry { span, rule, is_used: false, may_be_unused });
            this.place_last_entry(action, directive.comment);
        };
        if directive.rules.is_empty() {
            add_entry(self, directive.keyword.span, None);
        }
        for word in &directive.rules {
            match rule_index(word.text) {
                Ok(rule) => add_entry(self, word.span, Some(rule)),
                Err(_) => self.faults.push((word.span, Ineffective::UnknownRule(word.text.into()))),
            }
        }
    }

    fn place_last_entry(&mut self, action: Action, comment: Span) {
        let entry = self.entries.len() - 1;
        let Entry { span, rule, .. } = self.entries[entry];
        let regions = match rule {
            Some(rule) => &mut self.regions[rule..=rule],
            None => &mut self.regions[..],
        };
        match action {
            Action::DisableNextLine => {
                let line = self.lines.position(comment.end).line + 1;
                self.by_line.entry(line).or_default().push(entry);
            }
            Action::DisableLine => {
                let line = self.lines.position(comment.start).line;
                self.by_line.entry(line).or_default().push(entry);
            }
            Action::Disable => {
                let closed =
                    |all: &&mut Vec<Region>| all.last().is_none_or(|region| region.end.is_some());
                for regions in regions.iter_mut().filter(closed) {
                    regions.push(Region { start: comment.start, end: None, entry });
                }
            }
            Action::Enable => {
                self.entries.pop();
                let last = regions.iter_mut().filter_map(|regions| regions.last_mut());
                let open: Vec<_> = last.filter(|region| region.end.is_none()).collect();
                if open.is_empty() {
                    self.faults.push((span, Ineffective::NothingDisabled));
                }
                open.into_iter().for_each(|region| region.end = Some(comment.start));
            }
        }
    }

    /// The entries that cover `rule` at `offset`.
    fn covering(&self, rule: usize, offset: u32) -> Vec<usize> {
        let regions = &self.regions[rule];
        let before = &regions[..regions.partition_point(|region| region.start <= offset)];
        let region = before.last().filter(|region| region.end.is_none_or(|end| offset < end));
        let on_line = self.by_line.get(&self.lines.position(offset).line).into_iter().flatten();
        let on_line =
            on_line.filter(|&&at| self.entries[at].rule.is_none_or(|named| named == rule));
        on_line.copied().chain(region.map(|region| region.entry)).collect()
    }

    /// Whether a comment covers `rule` at `offset`. Those that do now count as used.
    pub(crate) fn claim(&mut self, rule: usize, offset: u32) -> bool {
        if self.entries.is_empty() {
            return false;
        }
        let covering = self.covering(rule, offset);
        covering.iter().for_each(|&entry| self.entries[entry].is_used = true);
        !covering.is_empty()
    }

    /// Whether a comment that could cover `rule` has suppressed nothing so far.
    pub(crate) fn has_unused(&self, rule: usize) -> bool {
        let mut unused = self.entries.iter().filter(|entry| !entry.is_used && !entry.may_be_unused);
        unused.any(|entry| entry.rule.is_none_or(|named| named == rule))
    }

    /// The faulty comments, and the unused ones whose rule, or `None` for all, `was_checked`.
    pub(crate) fn ineffective(
        mut self,
        own_rule: usize,
        was_checked: impl Fn(Option<usize>) -> bool,
    ) -> Vec<(Span, Ineffective)> {
        let mut faults = std::mem::take(&mut self.faults);
        let unused = self.entries.iter().filter(|entry| !entry.is_used && !entry.may_be_unused);
        faults.extend(unused.filter(|entry| was_checked(entry.rule)).map(|entry| {
            (entry.span, Ineffective::Unused(entry.rule.map(|rule| all_rules()[rule].name())))
        }));
        // A comment that names no rule would otherwise excuse itself.
        faults.retain(|(span, _)| {
            let covering = self.covering(own_rule, span.start);
            covering.iter().all(|&entry| self.entries[entry].rule.is_none())
        });
        faults
    }
}
