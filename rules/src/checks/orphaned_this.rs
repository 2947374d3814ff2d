use soundcheck_compat::{Global, PropertyKey, SignatureKind};

use crate::checks::prelude::*;
use crate::flow::{Action, Effect, MethodCall, behind_signature, effects_on, effects_on_variable};
use crate::methods::{Method, unbound_method};

pub(crate) const ABOUT: About = About {
    name: "orphaned-this",
    level: Level::Error,
    summary: "A method that uses `this`, taken away from its object",
    kinds: &[
        RuleKind::on(
            "detached",
            "A method that is passed, assigned or returned without its object",
        ),
        RuleKind::on("destructured", "A method that a pattern takes out of its object"),
    ],
    manual: Manual {
        what: "
A method whose body uses `this`, or that declares a `this` parameter, where it is read from its
object and then called without it or handed to other code. The methods of `Map`, `Set`, `Array`,
`Promise` and other built-in classes count too.

It leaves alone methods that never use `this`, arrow fields, methods that the class binds or
decorates, a call that also passes the object as `thisArg`, a copy that is only run by `call`,
`apply` or `bind`, and mere inspection: `typeof`, a comparison, or a test's `expect`.",
        why: "
`this` is set by the call, not by the object that the function was read from. Called alone, the
method gets `undefined` or some other object, and the compiler does not track it.",
        failing: "
class Basket {
  total = 0;
  add(price: number) {
    this.total += price;
  }
}
const basket = new Basket();
[2, 3].forEach(basket.add);",
        mend: "Call the method on its object inside an arrow function, bind it, or make it an arrow field.",
        mended: "
class Basket {
  total = 0;
  add(price: number) {
    this.total += price;
  }
}
const basket = new Basket();
[2, 3].forEach((price) => basket.add(price));",
        limits:
            "
A method of an interface is judged only where the object's class or literal is in sight, and one of
a dependency only if it declares a `this` parameter. Any decorator on a method is taken to bind it.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct OrphanedThis {
    /// Names of methods that are bound by other means, and of functions that may be given an
    /// unbound one. `*` stands for any text.
    #[serde(default)]
    allow: NamePatterns,
}

/// They compare or inspect the function, and never call it.
const INSPECTORS: [&str; 9] = [
    "expect",
    "mocked",
    "off",
    "removeEventListener",
    "removeListener",
    "unsubscribe",
    "delete",
    "has",
    "indexOf",
];

struct Orphan {
    name: Name,
    owner: TypeId,
    method: Method,
    call: Option<NodeRef>,
    is_destructured: bool,
}

impl Hazard for Orphan {
    fn kind(&self) -> &'static str {
        if self.is_destructured { "destructured" } else { "detached" }
    }

    fn describe(&self, checker: &mut Checker) -> Description {
        let name = self.name;
        let owner = checker.constraint_or_self(self.owner);
        let owner = checker.print(owner);
        Description::new(
            format!("`{name}` needs its `{owner}` as `this`, but is taken away from it here. When it is called, `this` is `undefined` or another object."),
            format!("Call `{name}` on its object inside an arrow function, or bind it."),
        )
        .see(self.method.evidence, format!("`{name}` uses `this` here"))
        .see(self.call, "it is called without its object here")
    }
}

impl Rule for OrphanedThis {
    fn nodes(&self) -> Nodes {
        Nodes::MEMBER | Nodes::OBJECT_PATTERN
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        match cx.module.kind(node) {
            Kind::Member { object, name, .. } => self.check_access(cx, node, object, name),
            Kind::ObjectPattern(elements) => {
                cx.module.list(elements).iter().try_for_each(|&it| self.check_element(cx, node, it))
            }
            _ => Ok(()),
        }
    }
}

impl OrphanedThis {
    fn check_access(&self, cx: &mut Context, node: NodeId, object: NodeId, name: Name) -> Checked {
        let module = cx.module;
        let Some(slot) = Slot::of(module, node) else { return Ok(()) };
        if module.name(object).is_some_and(|it| it == "prototype") {
            return Ok(());
        }
        let owner = cx.checker.type_of_expression(cx.at(object));
        let Some(method) = self.method(cx.checker, owner, name, Some(cx.at(object)))? else {
            return Ok(());
        };
        if self.keeps_receiver(cx, slot, object, &method)? {
            return Ok(());
        }
        let effects = effects_on(cx.checker, cx.at(node));
        if let Some(call) = self.orphaned_call(cx.checker, &effects, module.source(object)) {
            cx.report(node, Orphan { name, owner, method, call, is_destructured: false });
        }
        Ok(())
    }

    fn check_element(&self, cx: &mut Context, pattern: NodeId, element: NodeId) -> Checked {
        let module = cx.module;
        let Kind::PatternElement { key: Some(key), target, .. } = module.kind(element) else {
            return Ok(());
        };
        let (Some(name), Kind::Binding { .. } | Kind::Ident(_)) =
            (module.name(key), module.kind(target))
        else {
            return Ok(());
        };
        let Some((owner, object)) = taken_apart(cx.checker, cx.at(pattern))? else { return Ok(()) };
        let Some(method) = self.method(cx.checker, owner, name, object)? else { return Ok(()) };
        let effects = effects_on_variable(cx.checker, cx.at(target));
        let receiver = object.map_or("", |it| module.source(it.node));
        if let Some(call) = self.orphaned_call(cx.checker, &effects, receiver) {
            cx.report(key, Orphan { name, owner, method, call, is_destructured: true });
        }
        Ok(())
    }

    fn method(
        &self,
        checker: &mut Checker,
        owner: TypeId,
        name: Name,
        object: Option<NodeRef>,
    ) -> Checked<Option<Method>> {
        let owner = checker.non_nullable(owner.resolved()?);
        let property = checker.property(owner, PropertyKey::Name(name)).found();
        let Some(declared) = property.and_then(|it| it.declaration) else { return Ok(None) };
        if !may_be_function(checker, declared) || self.allow.matches(name.as_str()) {
            return Ok(None);
        }
        let declared = object.map_or(declared, |it| behind_signature(checker, declared, it, name));
        Ok(unbound_method(checker, declared, owner, object))
    }

    /// Whether the method goes to an object that can stand in for its own.
    fn keeps_receiver(
        &self,
        cx: &mut Context,
        slot: Slot,
        object: NodeId,
        method: &Method,
    ) -> Checked<bool> {
        let module = cx.module;
        let is_this = matches!(module.kind(object), Kind::This | Kind::Super);
        let home = match slot {
            Slot::Declaration(field) => {
                return Ok(is_this && matches!(module.kind(field), Kind::Property { .. }));
            }
            Slot::Member { literal, .. } => literal,
            Slot::Assignment(target) => match module.kind(target) {
                Kind::Member { object: home, .. } | Kind::Index { object: home, .. } => home,
                _ => return Ok(false),
            },
            // `this.save = debounce(this.save)` counts on the wrapper to pass `this` on.
            Slot::Argument { call, .. } => {
                return Ok(match Slot::of(module, call) {
                    Some(outer @ (Slot::Declaration(_) | Slot::Assignment(_))) => {
                        gives_function(cx.checker, cx.at(call))
                            && self.keeps_receiver(cx, outer, object, method)?
                    }
                    _ => false,
                });
            }
            _ => return Ok(false),
        };
        if module.source(home) == module.source(object) {
            return Ok(true);
        }
        let home = cx.checker.type_of_expression(cx.at(home)).resolved()?;
        Ok(method.can_run_on(cx.checker, home))
    }

    /// `Some` if the method is called alone, with that call if it is in sight.
    fn orphaned_call(
        &self,
        checker: &mut Checker,
        effects: &[Effect],
        receiver: &str,
    ) -> Option<Option<NodeRef>> {
        let mut is_lost = effects.is_empty();
        for effect in effects.iter().filter(|it| it.path.is_empty()) {
            let module = checker.module(effect.file);
            if effect.frames().any(|it| self.is_trusted(checker, it.call, None)) {
                continue;
            }
            match effect.action {
                Action::Call(call) if !is_called_on(module, call, receiver) => {
                    return Some(Some(effect.file.node(call)));
                }
                Action::Method(call)
                    if MethodCall::at(module, call).is_some_and(|it| {
                        matches!(it.name.as_str(), "call" | "apply" | "bind")
                    }) =>
                {
                    return None;
                }
                Action::Call(_) => return None,
                Action::Escape(node) => {
                    is_lost |= self.is_handed_on(checker, effect.file.node(node), receiver)
                }
                _ => {}
            }
        }
        is_lost.then_some(None)
    }

    /// Whether the callee is allowed or only inspects, or is also given the method's object.
    fn is_trusted(&self, checker: &Checker, call: NodeRef, receiver: Option<&str>) -> bool {
        let module = checker.module(call.file);
        let (Kind::Call { callee, arguments, .. } | Kind::New { callee, arguments, .. }) =
            module.kind(call.node)
        else {
            return false;
        };
        let name = module.name(callee).map_or("", Name::as_str);
        let is_receiver = |node| Some(module.source(node)) == receiver;
        let is_emitter =
            MethodCall::at(module, call.node).is_some_and(|it| is_receiver(it.receiver));
        self.allow.matches(name)
            || receiver.is_some() && INSPECTORS.contains(&name)
            || is_emitter
                && matches!(
                    name,
                    "on" | "once" | "addListener" | "addEventListener" | "prependListener"
                )
            || module.list(arguments).iter().any(|&it| is_receiver(it))
    }

    /// Whether the function leaves our sight as something to be called without a receiver.
    fn is_handed_on(&self, checker: &mut Checker, value: NodeRef, receiver: &str) -> bool {
        let module = checker.module(value.file);
        let Some(site) = Site::of_any(module, value) else {
            return !matches!(
                module.parent(value.node).map(|it| module.kind(it)),
                Some(Kind::Cast { .. })
            );
        };
        let Slot::Argument { call, .. } = site.slot else { return true };
        !self.is_trusted(checker, value.to(call), Some(receiver))
            && site.demands(checker).iter().any(|&it| is_called_bare(checker, it, value))
    }
}

fn may_be_function(checker: &Checker, member: NodeRef) -> bool {
    match checker.kind(member) {
        Kind::Property { annotation: Some(it), .. } => {
            matches!(checker.kind(member.to(it)), Kind::Function(_))
        }
        Kind::Property { initializer: Some(it), .. }
        | Kind::PropertyAssignment { value: it, .. } => {
            matches!(checker.kind(member.to(it)), Kind::Function(_))
        }
        kind => matches!(kind, Kind::Function(_)),
    }
}

fn is_called_on(module: &Module, call: NodeId, receiver: &str) -> bool {
    MethodCall::at(module, call).is_some_and(|it| module.source(it.receiver) == receiver)
}

fn gives_function(checker: &mut Checker, call: NodeRef) -> bool {
    let ty = checker.type_of_expression(call);
    checker.signatures(ty, SignatureKind::Call).map_or(true, |all| !all.is_empty())
}

/// Whether a parameter of this type takes something that it calls, with no `this` of its choosing.
fn is_called_bare(checker: &mut Checker, demand: TypeId, value: NodeRef) -> bool {
    let demand = checker.constraint_or_self(demand);
    if matches!(checker.kind(value), Kind::ObjectLiteral(_) | Kind::ArrayLiteral(_)) {
        return checker.is(demand, TypeFlags::STRUCTURED);
    }
    checker.is_global_type(demand, Global::Function)
        || checker.is(demand, TypeFlags::STRUCTURED)
            && checker.signatures(demand, SignatureKind::Call).is_ok_and(|all| !all.is_empty())
}

/// The type that a pattern takes apart, and the expression that has it if there is one.
fn taken_apart(
    checker: &mut Checker,
    pattern: NodeRef,
) -> Checked<Option<(TypeId, Option<NodeRef>)>> {
    let Some(owner) = checker.parent(pattern) else { return Ok(None) };
    Ok(match checker.kind(owner) {
        Kind::Variable { initializer: Some(value), .. } | Kind::Assign { value, .. } => {
            Some((checker.type_of_expression(owner.to(value)), Some(owner.to(value))))
        }
        Kind::Variable { .. } | Kind::Parameter { .. } => {
            Some((checker.type_of_declaration(owner), None))
        }
        Kind::PatternElement { key: Some(key), .. } => {
            let key = checker.key_of_node(owner.to(key))?;
            let outer =
                checker.parent(owner).map(|it| taken_apart(checker, it)).transpose()?.flatten();
            outer.and_then(|(ty, _)| checker.member_type(ty, key).found()).map(|ty| (ty, None))
        }
        _ => None,
    })
}
