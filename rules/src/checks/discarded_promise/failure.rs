//! Whether a handler's promise is seen to be able to reject.
//!
//! Most async handlers start some work that looks after its own errors. So the promises that a
//! handler leaves uncaught are followed into the code that makes them, down to a `throw`, a request
//! or a file. What a dependency does is not in sight, and counts where the handler goes on after it.

use soundcheck_semantic::syntax::{body, own_nodes, returned_values, without_assertions};

use crate::checks::prelude::*;
use crate::common::rejection::{ends_in_catch, is_in_try, only_resolves};

#[derive(Clone, Copy)]
enum Risk {
    /// A dependency's or a stored promise, which may or may not reject.
    Unknown,
    Seen(NodeRef),
}

/// The place that can make a handler's promise reject.
pub(super) fn rejection(sema: &mut Semantics, handler: NodeRef) -> Option<NodeRef> {
    let module = sema.module(handler.file);
    let Some(code) = body(module, handler.node) else { return Some(handler) };
    let mut search = Search { handler, entered: vec![handler] };
    uncaught(module, handler.node).into_iter().find_map(|step| {
        match search.step(sema, handler.to(step), 0)? {
            Risk::Unknown => has_work_after(module, code, step).then_some(handler.to(step)),
            Risk::Seen(place) => Some(place),
        }
    })
}

/// The `throw` statements, and the values that are awaited or returned, outside any `try`.
fn uncaught(module: &Module, function: NodeId) -> Vec<NodeId> {
    let Some(code) = body(module, function) else { return Vec::new() };
    let steps = own_nodes(module, function).filter(|&node| !is_in_try(module, code, node));
    let steps = steps.filter_map(|node| match module.kind(node) {
        Kind::Await(promise) | Kind::ForOf { subject: promise, is_await: true, .. } => {
            Some(promise)
        }
        Kind::Throw(_) => Some(node),
        _ => None,
    });
    let is_promise = |&value: &NodeId| {
        matches!(
            module.kind(value),
            Kind::Call { .. } | Kind::New { .. } | Kind::Conditional { .. } | Kind::Binary { .. }
        )
    };
    steps.chain(returned_values(module, function).into_iter().filter(is_promise)).collect()
}

/// Whether a failure of this step keeps the handler from calling or setting something.
fn has_work_after(module: &Module, code: NodeId, step: NodeId) -> bool {
    let end = module.span(step).end;
    module.subtree(code).any(|node| {
        module.span(node).start >= end
            && matches!(module.kind(node), Kind::Call { .. } | Kind::Assign { .. })
    })
}

struct Search {
    handler: NodeRef,
    entered: Vec<NodeRef>,
}

impl Search {
    fn step(&mut self, sema: &mut Semantics, step: NodeRef, depth: usize) -> Option<Risk> {
        let module = sema.module(step.file);
        let step = step.to(without_assertions(module, step.node));
        let seen = Risk::Seen(step);
        // Further away, what cannot be followed is mostly plumbing, and a `throw` an assertion.
        let nearby = (step.file == self.handler.file).then_some(seen);
        let callee = match module.kind(step.node) {
            Kind::Throw(_) if depth <= 1 => return Some(seen),
            Kind::Call { callee, .. } if !ends_in_catch(sema, step) => step.to(callee),
            Kind::Call { .. } => return None,
            Kind::Conditional { .. } | Kind::Binary { .. } => {
                let operands = module
                    .children(step.node)
                    .filter(|&inner| syntax::evaluates_to(module, step.node, inner));
                return operands
                    .filter_map(|inner| self.step(sema, step.to(inner), depth))
                    .max_by_key(is_seen);
            }
            Kind::New { .. } if !only_resolves(sema, step) || depth == 0 => return nearby,
            Kind::Ident(_) if depth == 0 => return nearby,
            Kind::Throw(_) | Kind::ImportCall(_) => return None,
            Kind::New { .. } => return nearby.and(Some(Risk::Unknown)),
            Kind::Ident(_) | Kind::Member { .. } | Kind::Index { .. } => {
                return Some(Risk::Unknown);
            }
            _ => return nearby,
        };
        if let Some(library) = sema.library_call(step) {
            return match library.receiver {
                _ if library.effects.intersects(Effects::MAY_REJECT | Effects::REJECTS) => {
                    Some(seen)
                }
                Some(promise) if library.effects.contains(Effects::CHAINS | Effects::DEFERS) => {
                    self.step(sema, step.to(promise), depth)
                }
                _ => nearby,
            };
        }
        let Some(function) = sema.implementation(callee) else {
            return self.declared(sema, step, callee);
        };
        if depth >= Limit::CallDepth.value()
            || self.entered.contains(&function)
            || !sema.within(Limit::Neighbors, self.entered.len())
        {
            return None;
        }
        self.entered.push(function);
        let steps = uncaught(sema.module(function.file), function.node).into_iter();
        steps.filter_map(|inner| self.step(sema, function.to(inner), depth + 1)).max_by_key(is_seen)
    }

    /// A call whose code is not in sight. What the handler's own file declares can be anything.
    fn declared(&self, sema: &mut Semantics, call: NodeRef, callee: NodeRef) -> Option<Risk> {
        let ty = sema.type_of(callee);
        let Some(&first) = sema.call_signatures(ty).unwrap_or_default().first() else {
            return Some(Risk::Unknown);
        };
        let result = sema.return_type(first);
        if sema.every_member(result, TypeFlags::PRIMITIVE) {
            return None;
        }
        let is_own =
            sema.signature(first).declaration.is_some_and(|own| own.file == self.handler.file);
        Some(if is_own { Risk::Seen(call) } else { Risk::Unknown })
    }
}

fn is_seen(risk: &Risk) -> bool {
    matches!(risk, Risk::Seen(_))
}
