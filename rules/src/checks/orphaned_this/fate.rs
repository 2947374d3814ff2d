//! What becomes of a method once it is read from its object.

use soundcheck_semantic::syntax::{outermost, without_assertions};

use super::methods::{Method, Need};
use crate::checks::prelude::*;

/// A method on its own.
pub(super) struct Detached<'d> {
    /// The expression or binding that first has the method alone.
    pub start: NodeRef,
    /// The object that it was read from.
    pub object: Option<NodeRef>,
    pub method: Method,
    /// The functions that may be given an unbound method.
    pub trusted: &'d NamePatterns,
}

pub(super) enum Fate {
    /// This use calls it without its object.
    Called(Box<Use>),
    /// It is passed to code that is not in sight, as something to call.
    Passed,
    /// It is kept where a later call would have no receiver.
    Kept,
}

impl Detached<'_> {
    /// `None` if the method is bound again, or only inspected.
    pub(super) fn fate(&self, sema: &mut Semantics) -> Option<Fate> {
        let uses = sema.uses(self.start, Scope::Callers);
        let mut fate = None;
        for used in uses.iter().filter(|used| used.path.is_empty()) {
            if used.route.calls().any(|(call, _)| self.is_trusted(sema, call)) {
                continue;
            }
            match used.kind {
                UseKind::Call(call) if self.lacks_receiver(sema, used, used.node.to(call)) => {
                    return Some(Fate::Called(Box::new(used.clone())));
                }
                UseKind::Call(_) if self.method.need == Need::GlobalObject => {}
                UseKind::Call(_) => return None,
                UseKind::MethodCall(call)
                    if sema.has_effect(used.node.to(call), Effects::SETS_THIS) =>
                {
                    return None;
                }
                // It is put back where it came from, as after a test has replaced it.
                UseKind::Escape
                    if used.node != self.start && is_same_place(sema, used.node, self.start) =>
                {
                    return None;
                }
                UseKind::Escape if self.method.need != Need::GlobalObject => {
                    fate = match (fate, self.escape(sema, used.node)) {
                        (Some(Fate::Passed), _) => Some(Fate::Passed),
                        (earlier, found) => found.or(earlier),
                    };
                }
                _ => {}
            }
        }
        fate
    }

    fn lacks_receiver(&self, sema: &mut Semantics, used: &Use, call: NodeRef) -> bool {
        let module = sema.module(call.file);
        let is_direct = outermost(module, used.node.node) == used.node.node
            || matches!(
                sema.parent(used.node).map(|parent| sema.kind(parent)),
                Some(Kind::NonNull(_))
            );
        let receiver = Access::of(module, used.node.node)
            .filter(|_| is_direct)
            .map(|(object, _)| call.to(object));
        let Some(receiver) = receiver else { return self.method.need != Need::GlobalObject };
        let is_back_home =
            self.object.is_some_and(|object| sema.is_same_reference(object, receiver))
                && used.route.calls().next().is_none();
        let ty = sema.type_of(receiver);
        !is_back_home
            && (self.method.need == Need::GlobalObject || !self.method.can_run_on(sema, ty))
    }

    /// Whether the callee is allowed, only inspects the method, or is also given its object.
    fn is_trusted(&self, sema: &mut Semantics, call: NodeRef) -> bool {
        let Some(invocation) = sema.invocation(call) else { return false };
        let is_object = |sema: &mut Semantics, node| {
            self.object.is_some_and(|object| sema.is_same_reference(object, call.to(node)))
        };
        let emitter =
            Access::of(sema.module(call.file), invocation.callee).map(|(object, _)| object);
        sema.name(call.to(invocation.callee))
            .is_some_and(|name| self.trusted.matches(name.as_str()))
            || sema.has_effect(call, Effects::INSPECTS | Effects::LOOKS_UP)
            || emitter.is_some_and(|emitter| is_object(sema, emitter))
                // The object's own method can supply it, as `setState` and `listenTo` do.
                && (sema.has_effect(call, Effects::LISTENS) || sema.library_call(call).is_none() && sema.implementation(call.to(invocation.callee)).is_none())
            || invocation.arguments.iter().any(|&argument| {
                // In a callee, as in `emitter.listen(callback, this)`, that is the callee's object.
                let is_far = sema.flow_container(call) != sema.flow_container(self.start);
                is_far && sema.kind(call.to(argument)) == Kind::This || is_object(sema, argument)
            })
    }

    /// How the method leaves our sight, in `value` or as it.
    fn escape(&self, sema: &mut Semantics, value: NodeRef) -> Option<Fate> {
        let module = sema.module(value.file);
        let slot = Slot::of(module, value.node);
        let is_cast =
            sema.parent(value).is_some_and(|parent| matches!(sema.kind(parent), Kind::Cast { .. }));
        let Some(Slot::Argument { call, .. }) = slot else {
            let is_prop = matches!(sema.kind(value), Kind::JsxAttributes(_));
            return (!is_cast).then_some(if is_prop { Fate::Passed } else { Fate::Kept });
        };
        let holds_start = value.file == self.start.file
            && module.contains(value.node, self.start.node)
            && module.as_function(value.node).is_none();
        let site = Site::at(sema, if holds_start { self.start } else { value })?;
        let is_called = !self.is_trusted(sema, value.to(call))
            && site.declared_targets(sema).iter().any(|&target| is_callable(sema, target));
        is_called.then_some(Fate::Passed)
    }
}

/// A function that must have members of its own, such as a spy, is there to be inspected.
fn is_callable(sema: &mut Semantics, target: TypeId) -> bool {
    let target = sema.constraint(target);
    sema.is_global_type(target, Global::Function)
        || sema.call_signatures(target).is_ok_and(|all| !all.is_empty())
            && sema.shape(target).properties.values().all(Property::is_optional)
}

/// Whether two members are one reference, or are spelt alike but for a cast, as `instance().save` may be.
fn is_same_place(sema: &mut Semantics, one: NodeRef, other: NodeRef) -> bool {
    let spelling = |member: NodeRef| {
        let module = sema.module(member.file);
        let (object, key) = Access::of(module, member.node)?;
        Some((member.file, module.source(without_assertions(module, object)), key))
    };
    spelling(one).is_some() && spelling(one) == spelling(other)
        || sema.is_same_reference(one, other)
}
