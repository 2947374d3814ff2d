//! What a check sees of the file, and where it leaves what it finds.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use soundcheck_semantic::syntax::headline;
use soundcheck_semantic::{Cause, Checked, FileId, NodeRef, Semantics};
use soundcheck_symbols::{Module, NodeId, Span};

use crate::config::ActiveRule;
use crate::violation::Violation;

pub(crate) struct Context<'x, 'c, 'p> {
    pub sema: &'x mut Semantics<'c, 'p>,
    pub file: FileId,
    pub module: &'p Module,
    rule: &'x ActiveRule,
    log: &'x mut Log,
}

/// What the checks of one file have found so far.
#[derive(Default)]
pub(crate) struct Log {
    pub detections: Vec<Detection>,
    pub decided: usize,
    pub undecided: Vec<Undecided>,
    /// By rule, if times are measured.
    pub times: Option<BTreeMap<&'static str, Duration>>,
}

pub(crate) struct Detection {
    /// The rule's place in the registry.
    pub rule: usize,
    pub span: Span,
    /// Findings at one node compete, and the most specific rule's is kept.
    pub node: NodeId,
    pub violation: Box<dyn Violation>,
}

/// A check that could not be decided.
pub(crate) struct Undecided {
    pub rule: usize,
    pub offset: u32,
    pub cause: Cause,
}

impl Log {
    pub(crate) fn timed<T>(&mut self, name: &'static str, work: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.times.is_some().then(Instant::now);
        let result = work(self);
        if let Some((times, start)) = self.times.as_mut().zip(start) {
            *times.entry(name).or_default() += start.elapsed();
        }
        result
    }

    /// Runs one of `rule`'s checks on `node`.
    pub(crate) fn run(
        &mut self,
        sema: &mut Semantics,
        rule: &ActiveRule,
        node: NodeRef,
        check: impl FnOnce(&mut Context) -> Checked,
    ) {
        let (file, module) = (node.file, sema.module(node.file));
        let checked = self.timed(rule.info().name(), |log| {
            sema.check(|sema| check(&mut Context { sema, file, module, rule, log }))
        });
        self.decided += usize::from(checked.is_ok());
        if let Err(cause) = checked {
            let offset = headline(module, node.node).start;
            self.undecided.push(Undecided { rule: rule.index, offset, cause });
        }
    }
}

impl Context<'_, '_, '_> {
    /// A node of this file, as [`Semantics`] names it.
    pub(crate) fn at(&self, node: NodeId) -> NodeRef {
        self.file.node(node)
    }

    /// Whether the configuration asks for this kind. Only expensive checks need to ask first.
    pub(crate) fn wants(&self, kind: &str) -> bool {
        debug_assert!(
            self.rule.info().kinds().iter().any(|own| own.name == kind),
            "no kind {kind}"
        );
        self.rule.kinds.contains(&kind)
    }

    /// Reports a node. For a declaration, the range is its name.
    pub(crate) fn report(&mut self, node: NodeId, violation: impl Violation) {
        self.report_range(node, headline(self.module, node), violation);
    }

    pub(crate) fn report_range(&mut self, node: NodeId, span: Span, violation: impl Violation) {
        if self.wants(violation.kind()) {
            let (rule, violation) = (self.rule.index, Box::new(violation));
            self.log.detections.push(Detection { rule, span, node, violation });
        }
    }
}
