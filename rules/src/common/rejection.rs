//! Whether the promise of a function stands for unfinished work that can fail.

use soundcheck_semantic::syntax::{
    body, is_async, own_nodes, parameters, path_up, returned_values,
};
use soundcheck_symbols::{FunctionKind, Role};

use crate::checks::prelude::*;

/// An async function that does its work at once, so that its promise stands for nothing.
pub(crate) fn never_waits(sema: &mut Semantics, function: NodeRef) -> bool {
    let module = sema.module(function.file);
    let defers = |node| {
        matches!(
            module.kind(node),
            Kind::Await(_) | Kind::Throw(_) | Kind::ForOf { is_await: true, .. }
        )
    };
    is_async(module, function.node)
        && !own_nodes(module, function.node).any(defers)
        && returned_values(module, function.node).into_iter().all(|value| {
            let ty = sema.type_of(function.to(value));
            sema.awaited(ty) == ty && !sema.is(ty, TypeFlags::TOP)
        })
}

/// Whether all that a function waits for is in a `try` with a `catch` or ends in `.catch(...)`, or
/// it only forwards a promise of which nothing is known.
pub(crate) fn catches_its_failure(sema: &mut Semantics, function: NodeRef) -> bool {
    is_settled(sema, function, 0)
}

fn is_settled(sema: &mut Semantics, function: NodeRef, depth: usize) -> bool {
    let module = sema.module(function.file);
    let Some(body) = body(module, function.node) else { return false };
    if !is_async(module, function.node) {
        let values = returned_values(module, function.node);
        return !values.is_empty()
            && values.into_iter().map(|value| function.to(value)).all(|value| {
                only_resolves(sema, value)
                    || cannot_reject(sema, value, depth).is_some()
                    || depth == 0 && is_opaque_call(sema, value)
            });
    }
    let mut is_guarded = ends_in_catch(sema, function.to(body));
    for node in own_nodes(module, function.node) {
        let is_safe = match module.kind(node) {
            Kind::Try { handler: Some(_), .. } => true,
            Kind::Await(_) if is_in_try(module, body, node) => true,
            // A pause guards nothing: what follows it may still throw.
            Kind::Await(promise) => {
                cannot_reject(sema, function.to(promise), depth) == Some(Safety::Caught)
            }
            Kind::Throw(_) | Kind::ForOf { is_await: true, .. } => is_in_try(module, body, node),
            _ => continue,
        };
        if !is_safe {
            return false;
        }
        is_guarded = true;
    }
    is_guarded
}

#[derive(PartialEq)]
enum Safety {
    Caught,
    Forwarded,
}

/// Why the promise of a call cannot reject, if that is in sight.
fn cannot_reject(sema: &mut Semantics, call: NodeRef, depth: usize) -> Option<Safety> {
    let Kind::Call { callee, .. } = sema.kind(call) else { return None };
    if ends_in_catch(sema, call) {
        return Some(Safety::Caught);
    }
    let function =
        sema.implementation(call.to(callee)).filter(|_| sema.within(Limit::PathLength, depth))?;
    if never_waits(sema, function) {
        return Some(Safety::Forwarded);
    }
    let safety = if is_async(sema.module(function.file), function.node) {
        Safety::Caught
    } else {
        Safety::Forwarded
    };
    is_settled(sema, function, depth + 1).then_some(safety)
}

/// Whether a node is in a `try` with a `catch`. Its clean-up counts too, unless that throws.
pub(crate) fn is_in_try(module: &Module, body: NodeId, node: NodeId) -> bool {
    let throws = matches!(module.kind(node), Kind::Throw(_));
    path_up(module, node).take_while(|&(_, child)| child != body).any(|(parent, child)| {
        matches!(module.kind(parent), Kind::Try { block, handler: Some(_), .. } if block == child || !throws)
    })
}

pub(crate) fn ends_in_catch(sema: &mut Semantics, mut promise: NodeRef) -> bool {
    while let Some(call) =
        sema.library_call(promise).filter(|call| call.effects.contains(Effects::CHAINS))
    {
        match (call.returns, call.receiver) {
            (Returns::Receiver, Some(receiver)) => promise.node = receiver,
            _ => return call.effects.contains(Effects::CATCHES) || call.arguments.len() == 2,
        }
    }
    false
}

/// A call of a method whose code is not in sight, such as `logger.info(line)`, or of a function
/// that a dependency hands out.
fn is_opaque_call(sema: &mut Semantics, call: NodeRef) -> bool {
    let Kind::Call { callee, .. } = sema.kind(call) else { return false };
    let callee = call.to(callee);
    if sema.implementation(callee).is_some() {
        return false;
    }
    if let Some(member) = sema.accessed_property(callee).and_then(|property| property.declaration) {
        return !sema.is_library(member.file) && !matches!(sema.kind(member), Kind::Binding { .. });
    }
    let signature = sema.resolved_signature(call).ok().flatten();
    signature
        .and_then(|id| sema.signature(id).declaration)
        .is_some_and(|callee| is_foreign_type(sema, callee))
}

/// A function type or method of a dependency, as against a function that it exports.
pub(crate) fn is_foreign_type(sema: &Semantics, function: NodeRef) -> bool {
    let module = sema.module(function.file);
    module.role == Role::Dependency
        && module
            .as_function(function.node)
            .is_some_and(|syntax| syntax.kind != FunctionKind::Declaration)
}

/// `new Promise((resolve) => ...)`, which has no way to reject.
pub(crate) fn only_resolves(sema: &mut Semantics, promise: NodeRef) -> bool {
    let module = sema.module(promise.file);
    let call =
        sema.library_call(promise).filter(|call| call.effects.contains(Effects::RUNS_EXECUTOR));
    call.and_then(|call| call.arguments.first()).is_some_and(|&executor| {
        parameters(module, executor).len() == 1
            && !module
                .subtree(executor)
                .any(|node| matches!(module.kind(node), Kind::Throw(_) | Kind::Await(_)))
    })
}
