//! Turns what the checks detected into findings, with fingerprints, positions and words.

use rustc_hash::FxHashMap;
use soundcheck_diagnostics::{
    Confidence, Edit, FileOutcome, Finding, Fingerprints, Fix, LineIndex, Position, Related,
};
use soundcheck_semantic::syntax::headline;
use soundcheck_semantic::{FileId, NodeRef, Semantics};
use soundcheck_symbols::Span;

use crate::RuleSet;
use crate::common::peer_comments::{is_acknowledged, is_unmaintained};
use crate::common::test_code::is_test;
use crate::context::Detection;
use crate::suppression::Causes;

pub(crate) fn findings(
    sema: &mut Semantics,
    file: FileId,
    rules: &RuleSet,
    mut detections: Vec<Detection>,
    display_path: &dyn Fn(&str) -> String,
    outcome: &mut FileOutcome,
) {
    if detections.is_empty() {
        return;
    }
    detections.sort_by_key(|found| (found.span, found.rule, found.violation.kind()));
    let mut fingerprints = Fingerprints::new(sema.module(file));
    let mut places = Places { display_path, lines: FxHashMap::default() };
    let mut causes = Causes::default();
    let (is_test, is_unmaintained) =
        (is_test(sema.module(file)), is_unmaintained(sema.module(file)));
    for Detection { rule, span, node, violation } in detections {
        let Some(rule) = rules.active(rule) else { continue };
        let (name, kind, confidence) =
            (rule.info().name(), violation.kind(), violation.confidence());
        let is_deliberate = is_unmaintained
            || is_test && violation.is_usual_in_tests()
            || is_acknowledged(&sema.module(file).text, name, span.start as usize);
        let confidence = if is_deliberate { Confidence::Possible } else { confidence };
        // Twins are numbered, and one that is not shown must leave the others their numbers.
        let fingerprint = fingerprints.next(name, kind, node, span);
        let cause = violation.cause().filter(|cause| !sema.is_library(cause.file));
        if cause.is_some_and(|cause| causes.is_suppressed(sema, rule.index, cause)) {
            outcome.suppressed += 1;
            continue;
        }
        if confidence < rule.confidence {
            outcome.hidden.push(fingerprint);
            continue;
        }
        let mut description = None;
        _ = sema.check(|sema| {
            description = Some(violation.describe(sema));
            Ok(())
        });
        let Some(description) = description else { continue };
        let (path, start, end) = places.locate(sema, file, span);
        let (cause_file, Position { line, column }, _) = match cause {
            Some(cause) => places.locate_node(sema, cause),
            None => (path.clone(), start, end),
        };
        // The standard library is not the user's to change, and may be no file.
        let related =
            description.related.into_iter().filter(|(node, _)| !sema.is_library(node.file));
        let related = related.map(|(node, message)| {
            let (file, start, end) = places.locate_node(sema, node);
            Related { file, start, end, message }
        });
        let related = related.collect();
        let fixes = description.fixes.into_iter().map(|fix| {
            let edits = fix.edits.into_iter().map(|(span, text)| {
                let (_, start, end) = places.locate(sema, file, span);
                Edit { start, end, text }
            });
            Fix { message: fix.message, safe: fix.is_safe, edits: edits.collect() }
        });
        outcome.findings.push(Finding {
            rule: name.to_owned(),
            kind: kind.to_owned(),
            severity: rule.severity,
            confidence,
            message: description.message,
            help: description.help,
            file: path,
            start,
            end,
            related,
            fingerprint,
            cause: format!("{name} {cause_file}:{line}:{column}"),
            fixes: fixes.collect(),
        });
    }
    outcome.findings.sort();
}

struct Places<'d, 'p> {
    display_path: &'d dyn Fn(&str) -> String,
    lines: FxHashMap<FileId, LineIndex<'p>>,
}

impl<'p> Places<'_, 'p> {
    fn locate(
        &mut self,
        sema: &Semantics<'_, 'p>,
        file: FileId,
        span: Span,
    ) -> (String, Position, Position) {
        let module = sema.module(file);
        let lines = self.lines.entry(file).or_insert_with(|| LineIndex::new(&module.text));
        ((self.display_path)(&module.path), lines.position(span.start), lines.position(span.end))
    }

    fn locate_node(
        &mut self,
        sema: &Semantics<'_, 'p>,
        node: NodeRef,
    ) -> (String, Position, Position) {
        self.locate(sema, node.file, headline(sema.module(node.file), node.node))
    }
}
