//! When a callback runs, and what was known of a place where the callback was made.

use soundcheck_symbols::FunctionKind;

use super::place::{Place, Root};
use crate::checks::prelude::*;

/// The type that a place is narrowed to outside the functions around `value`, and those functions.
pub(super) fn narrowed_outside(
    sema: &mut Semantics,
    value: NodeRef,
    place: &Place,
    declared: TypeId,
) -> Option<(TypeId, Vec<NodeRef>)> {
    let module = sema.module(value.file);
    let mut closures = Vec::new();
    let mut closure = sema.flow_container(value);
    while closures.len() < Limit::CallDepth.value() {
        match module.as_function(closure.node)?.kind {
            FunctionKind::Arrow | FunctionKind::Expression if place.root != Root::This(closure) => {
                closures.push(closure)
            }
            _ => return None,
        }
        let narrowed = sema.narrowed_assuming(value, declared, closure).resolved().ok()?;
        if !sema.some_member(narrowed, TypeFlags::NULLABLE) {
            return Some((narrowed, closures));
        }
        closure = sema.flow_container(closure);
    }
    None
}

/// Whether `call` runs its argument `callback` before it returns.
pub(super) fn runs_at_once(sema: &mut Semantics, call: NodeRef, callback: NodeRef) -> bool {
    if let Some(library) = sema.library_call(call) {
        return !library.item_parameters.is_empty()
            || library.effects.contains(Effects::RUNS_EXECUTOR);
    }
    sema.uses(callback, Scope::Callees).iter().any(|used| {
        matches!(used.kind, UseKind::Call(_))
            && used
                .route
                .calls()
                .next()
                .is_some_and(|(_, function)| function == sema.flow_container(used.node))
    })
}

/// How sure it is that a closure runs later, and whether there is a way to cancel that.
pub(super) fn deferral(
    sema: &mut Semantics,
    closure: NodeRef,
    place: &Place,
) -> Option<(Confidence, bool)> {
    let module = sema.module(closure.file);
    let (confidence, is_cancellable) = kept(sema, closure, true)?;
    // A listener on the object itself is usually silenced along with it.
    let holder = match Slot::of(module, closure.node) {
        Some(Slot::Assignment(target)) => Some(target),
        Some(Slot::Argument { call, .. }) => module.children(call).next(),
        _ => None,
    };
    let holder = holder.and_then(|holder| Place::of(sema, closure.to(holder)));
    let is_own = holder.is_some_and(|holder| holder.below(place).is_some());
    Some((if is_own { Confidence::Possible } else { confidence }, is_cancellable))
}

fn kept(
    sema: &mut Semantics,
    function: NodeRef,
    follows_interfaces: bool,
) -> Option<(Confidence, bool)> {
    let uses = sema.uses(function, Scope::Callees);
    let escapes = uses.iter().filter(|used| used.kind == UseKind::Escape && used.path.is_empty());
    let fates = escapes.filter_map(|used| {
        let module = sema.module(used.node.file);
        if syntax::write_to(module, used.node.node).is_some() {
            return Some((Confidence::Likely, true));
        }
        match Slot::of(module, used.node.node)? {
            Slot::Argument { call, position } => match sema.library_call(used.node.to(call)) {
                Some(library) if library.effects.contains(Effects::DEFERS) => {
                    let is_discarded =
                        matches!(module.kind(module.parent(call)?), Kind::ExpressionStatement(_));
                    let has_handle = library.effects.contains(Effects::IS_TIMER) && !is_discarded;
                    Some((
                        Confidence::Proven,
                        has_handle || library.effects.contains(Effects::LISTENS),
                    ))
                }
                Some(library) => {
                    library.stored.contains(&used.node.node).then_some((Confidence::Likely, false))
                }
                None if follows_interfaces => {
                    let callee = used.node.to(module.children(call).next()?);
                    let member = sema
                        .accessed_property(callee)?
                        .declaration
                        .filter(|own| sema.is_source(own.file))?;
                    sema.implementations(member, |_, _| true).into_iter().find_map(|method| {
                        let parameter = syntax::parameters(sema.module(method.file), method.node)
                            .get(position)?;
                        kept(sema, method.to(*parameter), false)
                    })
                }
                None => None,
            },
            Slot::Return(_) | Slot::Attribute { .. } => Some((Confidence::Possible, false)),
            _ => None,
        }
    });
    fates.max()
}

/// Whether the function that resets a place also keeps `closure` from running: it has a call such
/// as `clearTimeout`, or it touches the field that holds the closure or its subscription.
pub(super) fn is_cancelled_by(
    sema: &mut Semantics,
    closure: NodeRef,
    resetter: NodeRef,
    is_cancellable: bool,
) -> bool {
    let module = sema.module(closure.file);
    let holders = syntax::path_up(module, closure.node).map_while(|(outer, child)| {
        match module.kind(outer) {
            Kind::Assign { target, .. } => Some(Some(target)),
            Kind::Call { callee, .. } if callee != child => {
                Some(Access::of(module, callee).map(|(receiver, _)| receiver))
            }
            _ => None,
        }
    });
    let holders: Vec<_> =
        holders.flatten().filter_map(|holder| Place::of(sema, closure.to(holder))).collect();
    let home = sema.module(resetter.file);
    let mut functions = vec![resetter];
    for call in super::resets::events(home, resetter.node) {
        if let Kind::Call { callee, .. } = home.kind(call)
            && Access::of(home, callee).is_none_or(|(object, _)| home.kind(object) == Kind::This)
        {
            functions.extend(sema.implementation(resetter.to(callee)));
        }
    }
    let is_around = |function: NodeRef| {
        function.file == closure.file && module.contains(function.node, closure.node)
    };
    functions.into_iter().any(|function| {
        let home = sema.module(function.file);
        home.subtree(function.node).any(|node| match home.kind(node) {
            Kind::Call { .. } => {
                is_cancellable && sema.has_effect(function.to(node), Effects::CANCELS)
            }
            Kind::Member { name, .. } if !is_around(function) => {
                function.file == closure.file
                    && holders.iter().any(|holder| holder.names.last() == Some(&name))
            }
            _ => false,
        })
    })
}

/// Whether a closure that resets a local variable cannot come before the use: the use's function
/// makes it, or the two are made on different branches.
pub(super) fn is_unrelated(
    sema: &mut Semantics,
    place: &Place,
    value: NodeRef,
    resetter: NodeRef,
) -> bool {
    let module = sema.module(value.file);
    let is_expression = |function| {
        module
            .as_function(function)
            .is_some_and(|own| matches!(own.kind, FunctionKind::Arrow | FunctionKind::Expression))
    };
    if place.is_kept(sema) || resetter.file != value.file || !is_expression(resetter.node) {
        return false;
    }
    let outer = sema.flow_container(resetter);
    let around = std::iter::once(value.node).chain(module.ancestors(value.node));
    let mut around = around.filter(|&node| node == value.node || is_expression(node));
    let beside = around
        .find(|&node| sema.flow_container(value.to(node)) == outer)
        .map(|node| value.to(node));
    beside.is_some_and(|beside| {
        !sema.may_follow(resetter, beside)
            && (beside == value || !sema.may_follow(beside, resetter))
    })
}
