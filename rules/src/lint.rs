//! Lints one file: one traversal for all rules, then suppressions, then wording.

use rustc_hash::{FxHashMap, FxHashSet};
use soundcheck_compat::{Checker, FileId, NodeRef};
use soundcheck_symbols::NodeId;

use crate::checks::unused_suppression;
use crate::config::ActiveRule;
use crate::context::{Detection, Log};
use crate::flow::{Clause, Site};
use crate::rule::{Hazard, Nodes};
use crate::suppression::Suppressions;
use crate::syntax::headline;
use crate::{RuleSet, all_rules};
use soundcheck_diagnostics::Fingerprints;
use soundcheck_diagnostics::{FileOutcome, Finding, LineIndex, Related};

/// `display_path` turns a module's path into the one that the report shows.
pub fn lint_file(
    checker: &mut Checker,
    file: FileId,
    rules: &RuleSet,
    display_path: &dyn Fn(&str) -> String,
) -> FileOutcome {
    let module = checker.module(file);
    let mut log = traverse(checker, file, rules);
    let mut outcome = FileOutcome::default();
    for doubt in &log.doubts {
        *outcome.undecided.entry(doubt.cause.as_str().to_owned()).or_default() += 1;
    }
    drop_superseded(&mut log.detections, rules);
    if !module.directives.is_empty() {
        outcome.suppressed = apply_suppressions(checker, file, rules, &mut log);
    }
    let mut renderer = Renderer { checker, display_path, lines: FxHashMap::default() };
    outcome.findings = renderer.findings(file, rules, log.detections);
    outcome
}

fn traverse(checker: &mut Checker, file: FileId, rules: &RuleSet) -> Log {
    let module = checker.module(file);
    let listeners: Vec<_> = rules.rules.iter().map(|rule| (rule.check.nodes(), rule)).collect();
    let wanted: Nodes = listeners.iter().map(|&(nodes, _)| nodes).collect();
    let listening = |sort| listeners.iter().filter(move |it| it.0.intersects(sort)).map(|it| it.1);
    let site_rules: Vec<_> = listening(Nodes::SITE).collect();
    let mut log = Log::default();
    for node in module.nodes() {
        let (at, sort) = (file.node(node), Nodes::of(module.kind(node)));
        if sort.intersects(wanted) {
            for rule in listening(sort) {
                log.run(checker, rule, at, |cx| rule.check.check_node(cx, node));
            }
        }
        if sort.intersects(Nodes::CLASS | Nodes::INTERFACE) {
            for clause in Clause::all_of(module, at) {
                for rule in listening(Nodes::CLAUSE) {
                    log.run(checker, rule, at, |cx| rule.check.check_clause(cx, &clause));
                }
            }
        }
        if let Some(site) = Site::at(module, at) {
            for rule in &site_rules {
                log.run(checker, rule, at, |cx| rule.check.check_site(cx, &site));
            }
        }
    }
    log
}

fn active(rules: &RuleSet, index: usize) -> Option<&ActiveRule> {
    rules.rules.iter().find(|rule| rule.index == index)
}

fn drop_superseded(detections: &mut Vec<Detection>, rules: &RuleSet) {
    let mut superseded = FxHashSet::default();
    for detection in detections.iter() {
        let general = active(rules, detection.rule).map_or(&[][..], |it| it.check.supersedes());
        superseded.extend(general.iter().map(|&name| (name, detection.cause)));
    }
    detections.retain(|it| !superseded.contains(&(all_rules()[it.rule].name(), it.cause)));
}

/// Returns how many findings the comments suppress, and adds those about the comments themselves.
fn apply_suppressions(checker: &Checker, file: FileId, rules: &RuleSet, log: &mut Log) -> usize {
    let module = checker.module(file);
    let lines = LineIndex::new(&module.text);
    let mut suppressions = Suppressions::new(module, &lines);
    let found = log.detections.len();
    log.detections.retain(|detection| !suppressions.claim(detection.rule, detection.span.start));
    let suppressed = found - log.detections.len();

    let name = unused_suppression::ABOUT.name;
    let Some(own) = rules.rules.iter().find(|rule| rule.info().name() == name) else {
        return suppressed;
    };
    // With more knowledge, a comment on an undecided line might well be needed.
    for doubt in &log.doubts {
        suppressions.claim(doubt.rule, doubt.offset);
    }
    let sees_all_types = checker.program.unresolved_imports(file).is_empty();
    let was_checked = |rule: Option<usize>| {
        sees_all_types && rule.map_or(!rules.is_restricted, |rule| active(rules, rule).is_some())
    };
    for (span, hazard) in suppressions.ineffective(own.index, was_checked) {
        if own.kinds.contains(&hazard.kind()) {
            let hazard = Box::new(hazard);
            log.detections.push(Detection { rule: own.index, span, cause: NodeId::ROOT, hazard });
        }
    }
    suppressed
}

struct Renderer<'r, 'p> {
    checker: &'r mut Checker<'p>,
    display_path: &'r dyn Fn(&str) -> String,
    lines: FxHashMap<FileId, LineIndex<'p>>,
}

impl<'p> Renderer<'_, 'p> {
    fn findings(&mut self, file: FileId, rules: &RuleSet, mut all: Vec<Detection>) -> Vec<Finding> {
        let module = self.checker.module(file);
        all.sort_by_key(|it| (it.span, it.rule, it.hazard.kind()));
        let mut fingerprints = Fingerprints::new(module);
        let mut findings = Vec::new();
        for Detection { rule, span, cause, hazard } in all {
            let Some(rule) = active(rules, rule) else { continue };
            let (name, kind) = (rule.info().name(), hazard.kind());
            self.checker.start_query();
            let description = hazard.describe(self.checker);
            let start = self.lines(file).position(span.start);
            findings.push(Finding {
                rule: name.to_owned(),
                kind: kind.to_owned(),
                severity: rule.severity,
                confidence: soundcheck_diagnostics::Confidence::Likely,
                cause: format!(
                    "{name} {}:{}:{}",
                    (self.display_path)(&module.path),
                    start.line,
                    start.column
                ),
                fixes: Vec::new(),
                message: description.message,
                help: description.help,
                file: (self.display_path)(&module.path),
                start: self.lines(file).position(span.start),
                end: self.lines(file).position(span.end),
                related: description
                    .related
                    .into_iter()
                    .filter_map(|it| self.related(it))
                    .collect(),
                fingerprint: fingerprints.next(name, kind, cause, span),
            });
        }
        findings.sort();
        findings
    }

    /// Leaves out the standard library, which is not the user's to change and may be no file.
    fn related(&mut self, (node, message): (NodeRef, String)) -> Option<Related> {
        if self.checker.is_library(node.file) {
            return None;
        }
        let module = self.checker.module(node.file);
        let span = headline(module, node.node);
        let file = (self.display_path)(&module.path);
        let lines = self.lines(node.file);
        Some(Related {
            file,
            start: lines.position(span.start),
            end: lines.position(span.end),
            message,
        })
    }

    fn lines(&mut self, file: FileId) -> &LineIndex<'p> {
        let module = self.checker.module(file);
        self.lines.entry(file).or_insert_with(|| LineIndex::new(&module.text))
    }
}
