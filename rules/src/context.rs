//! What a check sees of the file, and where it leaves what it finds.

use soundcheck_compat::{Cause, Checker, FileId, NodeRef};
use soundcheck_symbols::{Module, NodeId, Span};

use crate::config::ActiveRule;
use crate::rule::{Checked, Hazard};
use crate::syntax::headline;

pub(crate) struct Context<'c, 'p> {
    pub checker: &'c mut Checker<'p>,
    pub file: FileId,
    pub module: &'p Module,
    rule: &'c ActiveRule,
    log: &'c mut Log,
}

/// What the checks of one file have found so far.
#[derive(Default)]
pub(crate) struct Log {
    pub detections: Vec<Detection>,
    pub doubts: Vec<Doubt>,
}

pub(crate) struct Detection {
    /// The rule's place in the registry.
    pub rule: usize,
    pub span: Span,
    /// Findings with the same cause compete, and the most specific rule's is kept.
    pub cause: NodeId,
    pub hazard: Box<dyn Hazard>,
}

/// A check that the core could not decide.
pub(crate) struct Doubt {
    pub rule: usize,
    pub offset: u32,
    pub cause: Cause,
}

impl Log {
    /// Runs one of `rule`'s checks on `node`, with a work budget of its own.
    pub(crate) fn run<'p>(
        &mut self,
        checker: &mut Checker<'p>,
        rule: &ActiveRule,
        node: NodeRef,
        check: impl FnOnce(&mut Context<'_, 'p>) -> Checked,
    ) {
        checker.start_query();
        let module = checker.module(node.file);
        if let Err(cause) =
            check(&mut Context { checker, file: node.file, module, rule, log: self })
        {
            let offset = headline(module, node.node).start;
            self.doubts.push(Doubt { rule: rule.index, offset, cause });
        }
    }
}

impl Context<'_, '_> {
    /// A node of this file, as the checker names it.
    pub(crate) fn at(&self, node: NodeId) -> NodeRef {
        self.file.node(node)
    }

    /// Whether the configuration asks for this kind. Only costly checks need to ask first.
    pub(crate) fn wants(&self, kind: &str) -> bool {
        debug_assert!(self.rule.info().kinds().iter().any(|it| it.name == kind), "no kind {kind}");
        self.rule.kinds.contains(&kind)
    }

    /// Reports a node. For a declaration, the range is its name.
    pub(crate) fn report(&mut self, node: NodeId, hazard: impl Hazard) {
        self.report_caused_by(node, headline(self.module, node), hazard);
    }

    pub(crate) fn report_caused_by(&mut self, cause: NodeId, span: Span, hazard: impl Hazard) {
        if self.wants(hazard.kind()) {
            let (rule, hazard) = (self.rule.index, Box::new(hazard));
            self.log.detections.push(Detection { rule, span, cause, hazard });
        }
    }
}
