//! Whether a handler's promise is seen to be able to reject.
//!
//! Most async handlers start some work that looks after its own errors. So the promises that a
//! handler leaves uncaught are followed into the code that makes them, down to a `throw`, a request
//! or a file. What a dependency does is not in sight, and counts where its failure leaves work
//! half done.

use rustc_hash::FxHashSet;
use soundcheck_semantic::syntax::{body, own_nodes, returned_values, without_assertions};

use crate::checks::prelude::*;
use crate::common::rejection::{ends_in_catch, is_in_try, only_resolves};
use crate::common::usage::is_imported;

#[derive(Clone, Copy)]
enum Risk {
    /// A dependency's or a stored promise, which may or may not reject.
    Unknown,
    Seen(NodeRef),
}

/// The place that can make a handler's promise reject.
pub(super) fn rejection(sema: &mut Semantics, handler: NodeRef) -> Option<NodeRef> {
    let module = sema.module(handler.file);
    if body(module, handler.node).is_none() {
        return Some(handler);
    }
    let mut search = Search { handler, entered: vec![handler] };
    uncaught(module, handler.node).into_iter().find_map(|step| {
        match search.step(sema, handler.to(step), 0)? {
            Risk::Unknown => {
                leaves_work_undone(module, handler.node, step).then_some(handler.to(step))
            }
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

/// Whether a failure of this step leaves something half done: after it, the handler undoes what it
/// set up before, as a busy flag, or answers whoever called it.
fn leaves_work_undone(module: &Module, handler: NodeId, step: NodeId) -> bool {
    let subject = |node| match module.kind(node) {
        Kind::Call { callee: subject, .. } | Kind::Assign { target: subject, .. } => Some(subject),
        _ => None,
    };
    let is_answer = |subject: NodeId| {
        let root =
            std::iter::successors(Some(subject), |&inner| Some(Access::of(module, inner)?.0))
                .last();
        let owner = root
            .and_then(|name| syntax::local_declaration(module, name))
            .filter(|&own| matches!(module.kind(own), Kind::Parameter { .. }));
        owner.and_then(|parameter| module.parent(parameter)).is_some_and(|function| {
            function == handler
                || module.contains(function, handler)
                    && matches!(
                        module.parent(function).map(|call| module.kind(call)),
                        Some(Kind::New { .. })
                    )
        })
    };
    let is_cleanup = |node| {
        syntax::path_up(module, node).any(|(outer, child)| matches!(module.kind(outer), Kind::Try { block, .. } if block != child && module.contains(block, step)))
    };
    let (before, after): (Vec<_>, Vec<_>) = module
        .subtree(handler)
        .filter(|&node| !module.contains(step, node) && !module.contains(node, step))
        .filter_map(subject)
        .partition(|&node| node < step);
    let before: FxHashSet<_> = before.into_iter().map(|subject| module.source(subject)).collect();
    after.into_iter().any(|subject| {
        !is_cleanup(subject) && (before.contains(module.source(subject)) || is_answer(subject))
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
            kind if matches!(kind, Kind::Throw(_)) || sema.has_effect(step, Effects::REJECTS) => {
                let is_certain =
                    sema.guards(step).iter().all(|guard| guard.outcome == Outcome::Returned);
                let is_close = depth == 0
                    || depth == 1
                        && (is_certain || syntax::enclosing_class(module, step.node).is_none());
                return if is_certain { Some(seen) } else { nearby }.filter(|_| is_close);
            }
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
            Kind::New { .. } if sema.has_effect(step, Effects::RUNS_EXECUTOR) => {
                return nearby.filter(|_| !only_resolves(sema, step));
            }
            Kind::ArrayLiteral(items) => {
                return module
                    .list(items)
                    .iter()
                    .filter_map(|&item| self.step(sema, step.to(item), depth))
                    .max_by_key(is_seen);
            }
            Kind::Function(_) => return self.enter(sema, step, depth),
            Kind::Ident(_) => {
                return match syntax::constant_value(module, step.node) {
                    Some(value) => self
                        .is_new(sema, step.to(value))
                        .then(|| self.step(sema, step.to(value), depth))?,
                    _ if depth == 0 => Some(self.out_of_sight(sema, step)),
                    _ => Some(Risk::Unknown),
                };
            }
            Kind::Member { .. } | Kind::Index { .. } | Kind::Spread(_) => {
                return Some(Risk::Unknown);
            }
            _ => return None,
        };
        if let Some(library) = sema.library_call(step) {
            let first = library.arguments.first().copied();
            let inner = match library.receiver {
                _ if library.effects.contains(Effects::MAY_REJECT) => {
                    return Some(seen);
                }
                Some(promise) if library.effects.contains(Effects::CHAINS | Effects::DEFERS) => {
                    // What `then` runs can fail as the promise before it can.
                    let steps = [Some(promise), first].into_iter().flatten();
                    return steps
                        .filter_map(|inner| self.step(sema, step.to(inner), depth))
                        .max_by_key(is_seen);
                }
                // `Promise.all(items.map(save))`
                _ if library.effects.contains(Effects::CHAINS)
                    || library.returns == Returns::Results =>
                {
                    first
                }
                _ => {
                    let ty = sema.type_of(step);
                    return (library.returns != Returns::Argument && sema.awaited(ty) != ty)
                        .then_some(Risk::Unknown);
                }
            };
            return self.step(sema, step.to(inner?), depth);
        }
        match sema.implementation(callee) {
            Some(function) => self.enter(sema, function, depth),
            None => self.declared(sema, step, callee),
        }
    }

    fn is_new(&mut self, sema: &mut Semantics, node: NodeRef) -> bool {
        let is_new =
            !self.entered.contains(&node) && sema.within(Limit::Neighbors, self.entered.len());
        self.entered.extend(is_new.then_some(node));
        is_new
    }

    fn enter(&mut self, sema: &mut Semantics, function: NodeRef, depth: usize) -> Option<Risk> {
        if depth >= Limit::CallDepth.value() || !self.is_new(sema, function) {
            return None;
        }
        let steps = uncaught(sema.module(function.file), function.node).into_iter();
        steps.filter_map(|inner| self.step(sema, function.to(inner), depth + 1)).max_by_key(is_seen)
    }

    /// A call whose code is not in sight. A function that the project only declares can do anything.
    fn declared(&self, sema: &mut Semantics, call: NodeRef, callee: NodeRef) -> Option<Risk> {
        // The promise before this `catch` has no known type.
        if sema.name(callee).is_some_and(|name| may_have_effect(name, Effects::CATCHES)) {
            return None;
        }
        let ty = sema.type_of(callee);
        let Some(&first) = sema.call_signatures(ty).unwrap_or_default().first() else {
            return Some(Risk::Unknown);
        };
        let result = sema.return_type(first);
        if sema.every_member(result, TypeFlags::PRIMITIVE) {
            return None;
        }
        Some(match sema.signature(first).declaration {
            Some(own) if sema.is_source(own.file) && sema.declared_symbol(own).is_some() => {
                Risk::Seen(call)
            }
            Some(own) if own.file == self.handler.file => self.out_of_sight(sema, call),
            _ => Risk::Unknown,
        })
    }

    /// The plain form of the trap waits for something that nobody supplies yet.
    fn out_of_sight(&self, sema: &mut Semantics, step: NodeRef) -> Risk {
        if step.file != self.handler.file || is_imported(sema, step.file) {
            Risk::Unknown
        } else {
            Risk::Seen(step)
        }
    }
}

fn is_seen(risk: &Risk) -> bool {
    matches!(risk, Risk::Seen(_))
}
