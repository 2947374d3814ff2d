//! What becomes of a method once it is read from its object.

use soundcheck_compat::{Checker, Global, NodeRef, SignatureKind, TypeFlags, TypeId};
use soundcheck_symbols::{Kind, Name};

use super::library::{MethodCall, only_looks_up};
use super::reach::Effect;
use super::summary::Action;
use super::{Site, Slot};
use crate::name_patterns::NamePatterns;

pub(crate) struct Journey<'j> {
    /// The expression or binding that first has the method alone.
    pub start: NodeRef,
    /// The text of the object that it was read from.
    pub receiver: &'j str,
    /// The functions that may be given an unbound method.
    pub trusted: &'j NamePatterns,
}

impl Journey<'_> {
    /// `Some` if the method gets called without its object, with that call if it is in sight.
    pub(crate) fn orphaned_call(
        &self,
        checker: &mut Checker,
        effects: &[Effect],
    ) -> Option<Option<NodeRef>> {
        let mut is_lost = false;
        for effect in effects.iter().filter(|it| it.path.is_empty()) {
            let module = checker.module(effect.file);
            if effect.frames().any(|it| self.is_trusted(checker, it.call)) {
                continue;
            }
            match effect.action {
                Action::Call(call) => {
                    let is_back_home = MethodCall::at(module, call).is_some_and(|it| {
                        module.source(it.receiver) == self.receiver && effect.frame.is_none()
                    });
                    return (!is_back_home).then(|| Some(effect.file.node(call)));
                }
                Action::Method(call)
                    if MethodCall::at(module, call).is_some_and(|it| {
                        matches!(it.name.as_str(), "call" | "apply" | "bind")
                    }) =>
                {
                    return None;
                }
                // It is put back where it came from, as after a test has replaced it.
                Action::Escape(node) if self.is_its_place(checker, effect.file.node(node)) => {
                    return None;
                }
                Action::Escape(node) => {
                    is_lost |= self.is_handed_on(checker, effect.file.node(node))
                }
                _ => {}
            }
        }
        is_lost.then_some(None)
    }

    fn is_its_place(&self, checker: &Checker, place: NodeRef) -> bool {
        let module = checker.module(place.file);
        place.file == self.start.file
            && place != self.start
            && matches!(module.kind(place.node), Kind::Member { .. } | Kind::Index { .. })
            && module.source(place.node) == module.source(self.start.node)
    }

    /// Whether the callee is allowed, only inspects the method, or is also given its object.
    fn is_trusted(&self, checker: &Checker, call: NodeRef) -> bool {
        let module = checker.module(call.file);
        let (Kind::Call { callee, arguments, .. } | Kind::New { callee, arguments, .. }) =
            module.kind(call.node)
        else {
            return false;
        };
        let name = module.name(callee).map_or("", Name::as_str);
        let is_receiver =
            |node| call.file == self.start.file && module.source(node) == self.receiver;
        let method = MethodCall::at(module, call.node);
        // An emitter calls its listeners with itself as `this`.
        let is_own_event = method.is_some_and(|it| is_receiver(it.receiver))
            && matches!(
                name,
                "on" | "once" | "addListener" | "addEventListener" | "prependListener"
            );
        self.trusted.matches(name)
            || matches!(name, "expect" | "mocked")
            || only_looks_up(module, call.node)
            || is_own_event
            || module.list(arguments).iter().any(|&it| is_receiver(it))
    }

    /// Whether the method leaves our sight, in `value` or as it, as something to be called.
    fn is_handed_on(&self, checker: &mut Checker, value: NodeRef) -> bool {
        let module = checker.module(value.file);
        let Some(Slot::Argument { call, .. }) = Slot::of(module, value.node) else {
            return !checker
                .parent(value)
                .is_some_and(|it| matches!(checker.kind(it), Kind::Cast { .. }));
        };
        let is_around_start = value.file == self.start.file
            && module.contains(value.node, self.start.node)
            && module.as_function(value.node).is_none();
        let site = Site::of_any(module, if is_around_start { self.start } else { value });
        !self.is_trusted(checker, value.to(call))
            && site.is_some_and(|site| {
                site.demands(checker).iter().any(|&it| is_callable(checker, it))
            })
    }
}

fn is_callable(checker: &mut Checker, demand: TypeId) -> bool {
    let demand = checker.constraint_or_self(demand);
    checker.is_global_type(demand, Global::Function)
        || checker.is(demand, TypeFlags::STRUCTURED)
            && checker.signatures(demand, SignatureKind::Call).is_ok_and(|all| !all.is_empty())
}
