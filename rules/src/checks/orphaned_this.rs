use soundcheck_compat::{PropertyKey, SignatureKind};

use crate::checks::prelude::*;
use crate::flow::{Journey, effects_on, effects_on_variable, is_cheap, outermost};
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

struct Orphan {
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
        let name = self.method.name;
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
            Kind::Member { object, .. } => self.check_access(cx, node, object),
            Kind::Index { object, index, .. }
                if matches!(cx.module.kind(index), Kind::String(_)) =>
            {
                self.check_access(cx, node, object)
            }
            Kind::ObjectPattern(elements) => {
                cx.module.list(elements).iter().try_for_each(|&it| self.check_element(cx, node, it))
            }
            _ => Ok(()),
        }
    }
}

impl OrphanedThis {
    fn check_access(&self, cx: &mut Context, node: NodeId, object: NodeId) -> Checked {
        let module = cx.module;
        let value = beyond_cast(module, node);
        let slot = Slot::of(module, value);
        if slot.is_none() && !is_used_loose(module, value)
            || module.name(object).is_some_and(|it| it == "prototype")
        {
            return Ok(());
        }
        if Site::of_any(module, cx.at(value)).is_some_and(|site| site.takes_no_function(cx.checker))
        {
            return Ok(());
        }
        let journey =
            Journey { start: cx.at(value), receiver: module.source(object), trusted: &self.allow };
        let is_unused = matches!(slot, Some(Slot::Declaration(it)) if is_unused(module, it));
        let fate = |checker: &mut Checker| {
            let effects = effects_on(checker, journey.start);
            journey.orphaned_call(checker, &effects).or(is_unused.then_some(None))
        };
        let object = cx.at(object);
        let Some(key) = cx.checker.accessed_key(cx.at(node)) else { return Ok(()) };
        if !is_cheap(cx.checker, object) && fate(cx.checker).is_none() {
            return Ok(());
        }
        let owner = cx.checker.type_of_expression(object);
        if let Some(method) = self.method(cx.checker, owner, key, Some(object))?
            && !slot.map_or(Ok(false), |slot| keeps_receiver(cx, slot, object.node, &method))?
            && let Some(call) = fate(cx.checker)
        {
            cx.report(node, Orphan { owner, method, call, is_destructured: false });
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
        let object = match module.parent(pattern).map(|it| module.kind(it)) {
            Some(Kind::Variable { initializer: Some(value), .. } | Kind::Assign { value, .. }) => {
                Some(cx.at(value))
            }
            _ => None,
        };
        let receiver = object.map_or("", |it| module.source(it.node));
        let journey = Journey { start: cx.at(target), receiver, trusted: &self.allow };
        let fate = |checker: &mut Checker| {
            let effects = effects_on_variable(checker, journey.start);
            journey.orphaned_call(checker, &effects).or(is_unused(module, target).then_some(None))
        };
        if !is_cheap(cx.checker, cx.at(pattern)) && fate(cx.checker).is_none() {
            return Ok(());
        }
        let owner = cx.checker.value_for_pattern(cx.at(pattern));
        if let Some(method) = self.method(cx.checker, owner, PropertyKey::Name(name), object)?
            && let Some(call) = fate(cx.checker)
        {
            cx.report(key, Orphan { owner, method, call, is_destructured: true });
        }
        Ok(())
    }

    fn method(
        &self,
        checker: &mut Checker,
        owner: TypeId,
        key: PropertyKey,
        object: Option<NodeRef>,
    ) -> Checked<Option<Method>> {
        let owner = checker.non_nullable(owner.resolved()?);
        let declared = checker.property(owner, key).found().and_then(|it| it.declaration);
        let method = declared.and_then(|it| unbound_method(checker, it, owner, object));
        Ok(method.filter(|it| !self.allow.matches(it.name.as_str())))
    }
}

fn gives_function(checker: &mut Checker, call: NodeRef) -> bool {
    let ty = checker.type_of_expression(call);
    checker.signatures(ty, SignatureKind::Call).map_or(true, |all| !all.is_empty())
}

/// The cast to another function type that wraps a value, or the value itself.
fn beyond_cast(module: &Module, value: NodeId) -> NodeId {
    let is_typed_cast = |&it: &NodeId| matches!(module.kind(it), Kind::Cast { annotation, .. } if !matches!(module.kind(annotation), Kind::Keyword(_)));
    module
        .parent(value)
        .filter(is_typed_cast)
        .filter(|&it| Slot::of(module, it).is_some())
        .unwrap_or(value)
}

/// `export default a.b`, or a call such as `(a.b ?? c)()`, which has no receiver.
fn is_used_loose(module: &Module, value: NodeId) -> bool {
    let whole = outermost(module, value);
    module.parent(whole).is_some_and(|parent| match module.kind(parent) {
        Kind::Call { .. } => whole != value && !matches!(module.kind(whole), Kind::NonNull(_)),
        kind => matches!(kind, Kind::ExportValue(_)),
    })
}

/// A variable that nothing reads yet is there to be called.
fn is_unused(module: &Module, declaration: NodeId) -> bool {
    module.declared_symbol(declaration).is_some_and(|it| module.uses(it).is_empty())
}

/// Whether the method goes to an object that can stand in for its own.
fn keeps_receiver(cx: &mut Context, slot: Slot, object: NodeId, method: &Method) -> Checked<bool> {
    let module = cx.module;
    let home = match slot {
        Slot::Declaration(field) => {
            let is_this = matches!(module.kind(object), Kind::This | Kind::Super);
            return Ok(is_this && matches!(module.kind(field), Kind::Property { .. }));
        }
        Slot::Member { literal, .. } => literal,
        Slot::Assignment(target) => match module.kind(target) {
            Kind::Member { object: home, .. } | Kind::Index { object: home, .. } => home,
            _ => return Ok(false),
        },
        // `this.save = debounce(this.save)` counts on the wrapper to pass `this` on.
        Slot::Argument { call, .. } => {
            let Some(outer @ (Slot::Declaration(_) | Slot::Assignment(_))) = Slot::of(module, call)
            else {
                return Ok(false);
            };
            return Ok(gives_function(cx.checker, cx.at(call))
                && keeps_receiver(cx, outer, object, method)?);
        }
        _ => return Ok(false),
    };
    if module.source(home) == module.source(object) {
        return Ok(true);
    }
    let home = cx.checker.type_of_expression(cx.at(home)).resolved()?;
    Ok(method.can_run_on(cx.checker, home))
}
