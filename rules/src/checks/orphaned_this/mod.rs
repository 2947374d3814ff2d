mod fate;
pub(crate) mod methods;

use soundcheck_semantic::syntax::{outermost, write_to};
use soundcheck_symbols::{Chain, Span};

use self::fate::{Detached, Fate};
use self::methods::{Method, Need};
use crate::checks::prelude::*;
use crate::violation::forward_hops;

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
object and then called without it or handed to other code. A member of an interface or abstract class
is judged by its implementations in the project. The platform's methods count too: those of `Map`,
strings, `performance` and the DOM, and `fetch` or a timer that is called as another object's method.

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
        fix: "Call the method on its object inside an arrow function, bind it, or make it an arrow field.",
        fixed: "
class Basket {
  total = 0;
  add(price: number) {
    this.total += price;
  }
}
const basket = new Basket();
[2, 3].forEach((price) => basket.add(price));",
        limits: "
A method of a dependency's class is reported where it is called or passed as a callback, though the
dependency may bind it out of sight: list it in `allow`. Any decorator on a method is taken to bind it. In a
file that imports a `node:` module, `fetch` or a timer as another object's method is a `possible` finding.",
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
    /// The access, or the key in a pattern.
    place: NodeRef,
    owner: Option<TypeId>,
    method: Method,
    fate: Fate,
    is_destructured: bool,
    /// The file imports one of Node's own modules, and Node takes any receiver for a global function.
    is_in_node: bool,
}

impl Violation for Orphan {
    fn kind(&self) -> &'static str {
        if self.is_destructured { "destructured" } else { "detached" }
    }

    fn is_usual_in_tests(&self) -> bool {
        self.method.need == Need::Presumed
    }

    fn confidence(&self) -> Confidence {
        match (self.method.need, &self.fate) {
            (Need::GlobalObject, _) if self.is_in_node => Confidence::Possible,
            (Need::Presumed, Fate::Passed) if !self.is_destructured => Confidence::Likely,
            (Need::Presumed, _) => Confidence::Possible,
            (Need::Certain | Need::GlobalObject, Fate::Called(_)) => Confidence::Proven,
            _ => Confidence::Likely,
        }
    }

    fn cause(&self) -> Option<NodeRef> {
        self.method.evidence.map(|_| self.method.function)
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let name = self.method.name;
        let owner =
            self.owner.map(|owner| sema.constraint(owner)).map(|owner| sema.base_of_literal(owner));
        let owner = owner.map_or("object".to_owned(), |owner| sema.spell(owner, None, "object"));
        let message = match self.method.need {
            Need::GlobalObject => format!(
                "`{name}` is called as a method of another object, which browsers refuse with \"Illegal invocation\"."
            ),
            Need::Presumed => format!(
                "`{name}` is a method of the class {owner} and is taken away from its object here, so it has no `this` unless that class binds it."
            ),
            Need::InImplementation => format!(
                "`{name}` is taken away from its {owner} here, but an implementation of it needs that object as `this`."
            ),
            Need::Certain => format!(
                "`{name}` needs its {owner} as `this`, but is taken away from it here, so `this` is `undefined` or another object when it is called."
            ),
        };
        let edit = self.binding(sema);
        let help = match &edit {
            Some((_, text)) if text.len() <= 80 => format!(
                "Bind it, as in `{text}`, or call it on its object inside an arrow function."
            ),
            _ => format!("Call `{name}` on its object inside an arrow function, or bind it."),
        };
        let description = Description::new(message, help)
            .see(self.method.evidence, format!("`{name}` uses `this` here"))
            .suggest("Bind it to its object", edit);
        let Fate::Called(used) = &self.fate else { return description };
        let call =
            sema.parent(used.node.to(outermost(sema.module(used.node.file), used.node.node)));
        description
            .see_route(sema, &forward_hops(&used.route), self.place)
            .see(call, "it is called without its object here")
    }
}

impl Orphan {
    fn binding(&self, sema: &mut Semantics) -> Option<(Span, String)> {
        let module = sema.module(self.place.file);
        let is_path = |node| {
            matches!(
                module.kind(node),
                Kind::Ident(_) | Kind::This | Kind::Member { chain: Chain::None, .. }
            )
        };
        let object = match module.kind(self.place.node) {
            Kind::Ident(_) => "globalThis",
            Kind::Member { object, .. }
                if module.name(object).is_none_or(|name| name != "prototype") =>
            {
                module.source(object)
            }
            _ => return None,
        };
        let ty = sema.type_of(self.place);
        let dot = if sema.some_member(ty, TypeFlags::NULLABLE) { "?." } else { "." };
        let text = format!("{}{dot}bind({object})", module.source(self.place.node));
        let is_shorthand = module
            .parent(self.place.node)
            .is_some_and(|parent| module.span(parent) == module.span(self.place.node));
        let text = if is_shorthand { format!("{}: {text}", self.method.name) } else { text };
        module.subtree(self.place.node).all(is_path).then_some((module.span(self.place.node), text))
    }
}

impl Rule for OrphanedThis {
    fn nodes(&self) -> Nodes {
        Nodes::MEMBER | Nodes::OBJECT_PATTERN | Nodes::NAME
    }

    fn supersedes(&self) -> &'static [&'static str] {
        &["forgotten-parameter"]
    }

    fn has_remote_causes(&self) -> bool {
        true
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        match module.kind(node) {
            Kind::Member { object, .. } | Kind::Index { object, .. } => {
                self.check_access(cx, node, object)
            }
            Kind::Ident(used) if used.symbol.is_none() && used.name != "undefined" => {
                self.check_global(cx, node, used.name);
                Ok(())
            }
            Kind::ObjectPattern(elements) if !is_in_signature(module, node) => module
                .list(elements)
                .iter()
                .try_for_each(|&element| self.check_element(cx, node, element)),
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
            || module.name(node).is_some_and(|name| {
                !cx.sema.may_need_receiver(Some(cx.file.node(object)), name, false)
            })
            || cx.sema.has_prefilters() && !may_be_called(cx, value, slot)
        {
            return Ok(());
        }
        let owner = cx.sema.type_of(cx.at(object)).resolved()?;
        let owner = cx.sema.non_nullable(owner);
        let method = Method::at(cx.sema, cx.at(node), owner)
            .filter(|method| !self.allow.matches(method.name.as_str()));
        let Some(method) = method else { return Ok(()) };
        if method.need != Need::GlobalObject
            && slot.map_or(Ok(false), |slot| keeps_receiver(cx, slot, object, &method))?
        {
            return Ok(());
        }
        let detached = Detached {
            start: cx.at(value),
            object: Some(cx.at(object)),
            method,
            trusted: &self.allow,
        };
        let is_unused = matches!(slot, Some(Slot::Declaration(variable)) if is_unused(module, variable))
            && method.need != Need::GlobalObject;
        // A method from a prototype is kept for `call` and `apply`.
        let is_borrowed = module.name(object).is_some_and(|name| name == "prototype");
        let fate = detached.fate(cx.sema).or(is_unused.then_some(Fate::Kept));
        if let Some(fate) = fate.filter(|fate| !is_borrowed || !matches!(fate, Fate::Kept)) {
            cx.report(
                node,
                Orphan {
                    place: cx.at(node),
                    owner: Some(owner),
                    method,
                    fate,
                    is_destructured: false,
                    is_in_node: is_in_node(cx.module),
                },
            );
        }
        Ok(())
    }

    fn check_global(&self, cx: &mut Context, node: NodeId, name: Name) -> Option<()> {
        let place = cx.at(node);
        Slot::of(cx.module, node).filter(|slot| {
            !matches!(slot, Slot::Element { .. }) && !self.allow.matches(name.as_str())
        })?;
        let symbol = cx.sema.resolve(place, SymbolFlags::VALUE).ok()?;
        let mut declarations = cx.sema.declarations(symbol).into_iter();
        let function = declarations.find(|&function| {
            matches!(cx.sema.kind(function), Kind::Function(_))
                && cx.sema.receiver_of(function, None) == Some(Receiver::Global)
        })?;
        let method = Method { name, function, evidence: None, need: Need::GlobalObject };
        let fate =
            Detached { start: place, object: None, method, trusted: &self.allow }.fate(cx.sema)?;
        cx.report(
            node,
            Orphan {
                place,
                owner: None,
                method,
                fate,
                is_destructured: false,
                is_in_node: is_in_node(cx.module),
            },
        );
        Some(())
    }

    fn check_element(&self, cx: &mut Context, pattern: NodeId, element: NodeId) -> Checked {
        let module = cx.module;
        let Kind::PatternElement { key: Some(key), target, .. } = module.kind(element) else {
            return Ok(());
        };
        if !matches!(module.kind(target), Kind::Binding { .. } | Kind::Ident(_))
            || cx.sema.has_prefilters() && !may_call_variable(cx, target)
        {
            return Ok(());
        }
        let object = match module.parent(pattern).map(|parent| module.kind(parent)) {
            Some(Kind::Variable { initializer: Some(value), .. } | Kind::Assign { value, .. }) => {
                Some(cx.at(value))
            }
            _ => None,
        };
        let uses = module.declared_symbol(target).map_or(&[][..], |symbol| module.uses(symbol));
        let is_callee = |&name: &NodeId| matches!(module.parent(name).map(|call| module.kind(call)), Some(Kind::Call { callee, .. }) if callee == name);
        let is_called = uses.is_empty() || uses.iter().any(is_callee);
        if module.name(key).is_some_and(|name| !cx.sema.may_need_receiver(object, name, is_called))
        {
            return Ok(());
        }
        let owner = cx.sema.declared_type(cx.at(pattern)).resolved()?;
        let owner = cx.sema.non_nullable(owner);
        let method = Method::at(cx.sema, cx.at(element), owner)
            .filter(|method| !self.allow.matches(method.name.as_str()));
        let Some(method) = method else { return Ok(()) };
        // Beside a rest element, a name that nothing reads is there to be left out.
        let is_left_out = module
            .children(pattern)
            .any(|other| matches!(module.kind(other), Kind::PatternElement { is_rest: true, .. }));
        let is_unused =
            is_unused(module, target) && !is_left_out && method.need != Need::GlobalObject;
        let fate =
            Detached { start: cx.at(target), object, method, trusted: &self.allow }.fate(cx.sema);
        if let Some(fate) = fate.or(is_unused.then_some(Fate::Kept)) {
            cx.report(
                key,
                Orphan {
                    place: cx.at(key),
                    owner: Some(owner),
                    method,
                    fate,
                    is_destructured: true,
                    is_in_node: is_in_node(cx.module),
                },
            );
        }
        Ok(())
    }
}

/// The pre-filter: false where the place that takes a value shows that it is no function.
fn may_be_called(cx: &mut Context, value: NodeId, slot: Option<Slot>) -> bool {
    let Some(site) = Site::at(cx.sema, cx.at(value)) else {
        let variable = if let Some(Slot::Declaration(variable)) = slot {
            cx.module.name_node(variable)
        } else {
            None
        };
        return variable.is_none_or(|binding| may_call_variable(cx, binding));
    };
    let targets = site.declared_targets(cx.sema);
    targets.is_empty()
        || !targets.iter().all(|&target| {
            cx.sema.is(target, TypeFlags::PRIMITIVE) || cx.sema.is_collection(target)
        })
}

/// False for a variable that is only tested, computed with, or read from.
fn may_call_variable(cx: &Context, binding: NodeId) -> bool {
    let module = cx.module;
    let Kind::Binding { symbol, .. } = module.kind(binding) else { return true };
    let may_call = |&name: &NodeId| {
        Slot::of(module, name).is_some()
            || module.parent(outermost(module, name)).is_some_and(|parent| {
                matches!(
                    module.kind(parent),
                    Kind::Call { .. }
                        | Kind::JsxElement { .. }
                        | Kind::ExportValue(_)
                        | Kind::Satisfies { .. }
                        | Kind::Instantiation { .. }
                )
            })
    };
    module.uses(symbol).is_empty()
        || module.symbol(symbol).flags.contains(SymbolFlags::EXPORTED)
        || module.uses(symbol).iter().any(may_call)
}

fn is_in_node(module: &Module) -> bool {
    module.requests.iter().any(|request| request.specifier.as_str().starts_with("node:"))
}

/// A pattern in a signature with no body takes nothing apart at run time.
fn is_in_signature(module: &Module, pattern: NodeId) -> bool {
    module
        .enclosing_function(pattern)
        .is_some_and(|function| syntax::body(module, function).is_none())
}

/// The cast to another function type that wraps a value, or the value itself.
fn beyond_cast(module: &Module, value: NodeId) -> NodeId {
    let is_typed_cast = |&cast: &NodeId| matches!(module.kind(cast), Kind::Cast { annotation, .. } if !matches!(module.kind(annotation), Kind::Keyword(_)));
    module
        .parent(value)
        .filter(is_typed_cast)
        .filter(|&cast| Slot::of(module, cast).is_some())
        .unwrap_or(value)
}

/// `export default a.b`, or a call such as `(a.b ?? c)()`, which has no receiver.
fn is_used_loose(module: &Module, value: NodeId) -> bool {
    let whole = outermost(module, value);
    write_to(module, value).is_none()
        && module.parent(whole).is_some_and(|parent| match module.kind(parent) {
            Kind::Call { .. } => whole != value && !matches!(module.kind(whole), Kind::NonNull(_)),
            kind => matches!(kind, Kind::ExportValue(_)),
        })
}

/// A variable that nothing reads yet is there to be called.
fn is_unused(module: &Module, declaration: NodeId) -> bool {
    module.declared_symbol(declaration).is_some_and(|symbol| module.uses(symbol).is_empty())
}

/// Whether the method goes to an object that can stand in for its own, or is never called.
fn keeps_receiver(cx: &mut Context, slot: Slot, object: NodeId, method: &Method) -> Checked<bool> {
    let module = cx.module;
    let home = match slot {
        Slot::Declaration(field) => {
            let class = module.parent(field).and_then(|class| module.declared_symbol(class));
            let is_own = matches!(module.kind(object), Kind::This | Kind::Super)
                || module.modifiers(field).contains(Modifiers::STATIC)
                    && class.is_some()
                    && syntax::local_symbol(module, object) == class;
            return Ok(is_own && matches!(module.kind(field), Kind::Property { .. }));
        }
        Slot::Member { literal, .. } => literal,
        Slot::Assignment(target) => match Access::of(module, target) {
            Some((home, _)) => home,
            None => return Ok(false),
        },
        // `this.save = debounce(this.save)` counts on the wrapper to pass `this` on.
        Slot::Argument { call, .. } => {
            let Some(outer @ (Slot::Declaration(_) | Slot::Assignment(_))) = Slot::of(module, call)
            else {
                return Ok(false);
            };
            let result = cx.sema.type_of(cx.at(call));
            let is_function = cx.sema.call_signatures(result).map_or(true, |all| !all.is_empty());
            return Ok(is_function && keeps_receiver(cx, outer, object, method)?);
        }
        // A predicate's answer is only tested.
        Slot::Return(callback) => {
            return Ok(
                matches!(Slot::of(module, callback), Some(Slot::Argument { call, .. }) if cx.sema.has_effect(cx.at(call), Effects::TESTS)),
            );
        }
        _ => return Ok(false),
    };
    if cx.sema.is_same_reference(cx.at(home), cx.at(object)) {
        return Ok(true);
    }
    let home = cx.sema.type_of(cx.at(home)).resolved()?;
    Ok(method.can_run_on(cx.sema, home))
}
