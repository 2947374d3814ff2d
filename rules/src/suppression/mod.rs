//! Applies suppression comments: at a finding, or at the cause that it shares with others.

mod comments;
mod directive;

use rustc_hash::FxHashMap;
use soundcheck_semantic::syntax::{headline, parameters};
use soundcheck_semantic::{FileId, Limit, NodeRef, Semantics};
use soundcheck_symbols::NodeId;

use crate::RuleSet;
use crate::checks::unused_suppression;
use crate::config::ActiveRule;
use crate::context::{Detection, Log};
use crate::lint::traverse;
use crate::violation::Violation;
use comments::Suppressions;
pub(crate) use directive::DIRECTIVES;

/// Returns how many findings the file's comments suppress where they stand, and adds the findings
/// about the comments themselves.
pub(crate) fn apply(sema: &mut Semantics, file: FileId, rules: &RuleSet, log: &mut Log) -> usize {
    let module = sema.module(file);
    if module.directives.is_empty() {
        return 0;
    }
    let mut comments = Suppressions::new(module);
    claim_causes(sema, file, &mut comments, &log.detections);
    let found = log.detections.len();
    log.detections.retain(|detection| !comments.claim(detection.rule, detection.span.start));
    let suppressed = found - log.detections.len();

    let name = unused_suppression::ABOUT.name;
    let Some(own) = rules.rules.iter().find(|rule| rule.info().name() == name) else {
        return suppressed;
    };
    // With more knowledge, a comment on an undecided line might well be needed.
    for check in &log.undecided {
        comments.claim(check.rule, check.offset);
    }
    let mut is_complete = sema.unresolved_imports(file).is_empty();
    for rule in rules.rules.iter().filter(|rule| rule.check.has_remote_causes()) {
        is_complete = is_complete && claim_remote_causes(sema, file, &mut comments, rule);
    }
    let was_checked = |rule: Option<usize>| {
        is_complete && rule.map_or(!rules.is_restricted, |rule| rules.active(rule).is_some())
    };
    for (span, violation) in comments.ineffective(own.index, was_checked) {
        if own.kinds.contains(&violation.kind()) {
            let violation = Box::new(violation);
            log.detections.push(Detection { rule: own.index, span, node: NodeId::ROOT, violation });
        }
    }
    suppressed
}

fn claim_causes(sema: &Semantics, file: FileId, comments: &mut Suppressions, found: &[Detection]) {
    for detection in found {
        if let Some(cause) = detection.violation.cause().filter(|cause| cause.file == file) {
            claim_cause(sema, comments, detection.rule, cause);
        }
    }
}

/// A comment that suppresses nothing here may stand at the cause of findings in other files, and
/// only running the rule on those tells. Says whether the search came to an end.
fn claim_remote_causes(
    sema: &mut Semantics,
    file: FileId,
    comments: &mut Suppressions,
    rule: &ActiveRule,
) -> bool {
    if !comments.has_unused(rule.index) {
        return true;
    }
    let dependents = sema.dependents(file);
    for &dependent in dependents.iter().take(Limit::Dependents.value()) {
        let mut log = Log::default();
        traverse(sema, dependent, std::slice::from_ref(rule), &mut log);
        claim_causes(sema, file, comments, &log.detections);
        if !comments.has_unused(rule.index) {
            return true;
        }
    }
    dependents.len() <= Limit::Dependents.value()
}

/// A comment covers a function that is a cause at its name, or at any of its parameters.
fn claim_cause(sema: &Semantics, comments: &mut Suppressions, rule: usize, cause: NodeRef) -> bool {
    let module = sema.module(cause.file);
    let mut places = std::iter::once(&cause.node).chain(parameters(module, cause.node));
    places.any(|&place| comments.claim(rule, headline(module, place).start))
}

/// The comments of the files that hold the causes of one file's findings.
#[derive(Default)]
pub(crate) struct Causes<'p>(FxHashMap<FileId, Suppressions<'p>>);

impl<'p> Causes<'p> {
    pub(crate) fn is_suppressed(
        &mut self,
        sema: &Semantics<'_, 'p>,
        rule: usize,
        cause: NodeRef,
    ) -> bool {
        let module = sema.module(cause.file);
        !module.directives.is_empty() && {
            let comments = self.0.entry(cause.file).or_insert_with(|| Suppressions::new(module));
            claim_cause(sema, comments, rule, cause)
        }
    }
}
