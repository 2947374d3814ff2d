mod instances;
mod keys;

use soundcheck_symbols::Role;

use self::instances::Lost;
use self::keys::Unwanted;
use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "lossy-spread",
    level: Level::Warn,
    summary: "A spread that does not copy what its result needs",
    kinds: &[
        RuleKind::on("contents", "A `Map`, `Headers`, `Date` or the like, whose data is not in its properties"),
        RuleKind::on("members", "An instance of a class, whose methods or accessors the copy needs"),
        RuleKind::on("keys", "A value that has none of the keys that the target takes"),
    ],
    manual: Manual {
        what: "
A spread into an object, or the rest of an object pattern, where the value is an instance:

- of one of the platform's classes that keep their data out of reach, such as `Map`, `Set`,
  `URLSearchParams`, `FormData`, `Headers`, `Error` or `DOMRect`, also as one member of a union;
- of a class with a method or accessor that is read from the copy, or that the copy's place asks for.
  Behind an interface or a type parameter, the value is traced back to the instance.

It also reports a spread that fills nothing: the target has none of its keys, or wants one that lies
a level deeper, or the value is a function that was not called.

It leaves alone plain data, a member that the literal gives again or that the constructor binds, and a
copy that gets its prototype back. The finding is `possible` in a test, and for unknown keys that go to a
dependency or that the callee may forward.",
        why: "
A spread copies own enumerable properties. Methods and accessors are on the prototype, and a
collection's entries are in no property at all. The compiler forgets this for interfaces, type
parameters and the standard library, and never checks a spread for excess properties.",
        failing: "
interface Shape {
  name: string;
  area(): number;
}
class Square implements Shape {
  name = \"square\";
  area() {
    return 4;
  }
}
const rename = (shape: Shape, name: string): Shape => ({ ...shape, name });
rename(new Square(), \"tile\").area();",
        fix: "Name what the copy needs, make a new instance, or convert the contents with `Object.fromEntries`.",
        fixed: "
interface Shape {
  name: string;
  area(): number;
}
class Square implements Shape {
  name = \"square\";
  area() {
    return 4;
  }
}
const rename = (shape: Shape, name: string): Shape => ({ name, area: () => shape.area() });
rename(new Square(), \"tile\").area();",
        limits: "
`Object.assign` and `structuredClone` are not checked. A spread promise is reported by
`unawaited-promise`.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct LossySpread {
    /// Names of classes whose instances may be spread. `*` stands for any text.
    #[serde(default)]
    allow: NamePatterns,
}

/// A spread in an object literal or JSX element, or the rest element of a pattern.
#[derive(Clone, Copy)]
struct Copying {
    /// The `Spread` or the `PatternElement`.
    node: NodeRef,
    /// The operand, or the pattern that takes the value apart.
    original: NodeRef,
    /// The literal, or the `PatternElement`.
    copy: NodeRef,
}

impl Copying {
    fn is_rest(self) -> bool {
        self.node == self.copy
    }

    /// Whether another member of the literal gives the key, or the pattern takes it out.
    fn has_otherwise(self, sema: &mut Semantics, key: Name) -> bool {
        let module = sema.module(self.node.file);
        let siblings =
            module.parent(self.node.node).into_iter().flat_map(|all| module.children(all));
        siblings.filter(|&other| other != self.node.node).any(|other| match module.kind(other) {
            Kind::Spread(operand) => {
                let ty = sema.type_of(self.node.to(operand));
                let ty = sema.without(ty, TypeFlags::PRIMITIVE);
                match sema.declared_property(ty, PropertyKey::Name(key)) {
                    Lookup::Found(given) => !given.is_optional(),
                    lookup => lookup != Lookup::Absent,
                }
            }
            Kind::PatternElement { .. } => {
                Access::of_element(module, other) == Some(Access::Key(key))
            }
            _ => module.name(other) == Some(key),
        })
    }
}

impl Rule for LossySpread {
    fn nodes(&self) -> Nodes {
        Nodes::SPREAD | Nodes::OBJECT_PATTERN
    }

    fn supersedes(&self) -> &'static [&'static str] {
        &["unsound-downcast"]
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        let (node, original, copy) = match (module.kind(node), module.parent(node)) {
            (Kind::Spread(operand), Some(literal)) if !module.members(literal).is_empty() => {
                (node, operand, literal)
            }
            (Kind::ObjectPattern(elements), _) => match module.list(elements).last() {
                Some(&rest) if is_rest(module, rest) => (rest, node, rest),
                _ => return Ok(()),
            },
            _ => return Ok(()),
        };
        let copying = Copying { node: cx.at(node), original: cx.at(original), copy: cx.at(copy) };
        if !cx.sema.within(Limit::Neighbors, module.members(copy).len()) {
            return Ok(());
        }
        let is_plain = is_plain(module, original);
        // Plain data can only have the wrong keys, and for that its copy needs a place with a type.
        if is_plain && Site::at(cx.sema, copying.copy).is_none()
            || is_inferred(cx.sema, copying.original)
        {
            return Ok(());
        }
        if !is_plain
            && !forwards_props(module, copying)
            && let Some(lost) = Lost::by(cx.sema, copying)?
        {
            if !self.allow.matches(cx.sema.symbol_name(lost.class).as_str()) {
                // A cast of the copy hides this very loss, and needs no finding of its own.
                let cast = module
                    .parent(copy)
                    .filter(|&cast| matches!(module.kind(cast), Kind::Cast { .. }));
                cx.report_range(cast.unwrap_or(node), module.span(node), lost);
            }
        } else if matches!(module.kind(copy), Kind::ObjectLiteral(_))
            && let Some(unwanted) = Unwanted::of(cx.sema, copying)?
        {
            cx.report(original, unwanted);
        }
        Ok(())
    }
}

fn is_rest(module: &Module, element: NodeId) -> bool {
    matches!(module.kind(element), Kind::PatternElement { is_rest: true, .. })
}

/// Whether a value is the result of a dependency's generic function, such as `pick` or a hook. It
/// is plain data, and expensive to infer.
fn is_inferred(sema: &mut Semantics, value: NodeRef) -> bool {
    let module = sema.module(value.file);
    let Kind::Call { callee, .. } = module.kind(value.node) else { return false };
    let Ok(symbol) = sema.resolve(value.to(callee), SymbolFlags::VALUE) else { return false };
    sema.module(symbol.file).role == Role::Dependency && {
        let ty = sema.type_of(value.to(callee));
        let signatures = sema.call_signatures(ty).unwrap_or_default();
        signatures.into_iter().any(|id| !sema.signature(id).type_parameters.is_empty())
    }
}

/// Whether a component hands on its props, or those that a hook gave it. They are plain data, and
/// their types are the most expensive there are.
fn forwards_props(module: &Module, copying: Copying) -> bool {
    let is_in_jsx = |spread| {
        module.parent(spread).is_some_and(|all| matches!(module.kind(all), Kind::JsxAttributes(_)))
    };
    if let Kind::PatternElement { target, .. } = module.kind(copying.node.node) {
        let uses = module.declared_symbol(target).map_or(&[][..], |symbol| module.uses(symbol));
        return uses.iter().filter_map(|&name| module.parent(name)).any(is_in_jsx);
    }
    let declaration = syntax::local_declaration(module, copying.original.node);
    is_in_jsx(copying.node.node)
        && declaration.is_none_or(|own| match module.kind(own) {
            Kind::Variable { annotation, initializer, .. } => {
                annotation.is_none()
                    && initializer
                        .is_some_and(|value| !matches!(module.kind(value), Kind::New { .. }))
            }
            // The parameter of a callback, as in `rows.map((row) => <Row {...row} />)`.
            Kind::Parameter { .. } => {
                let slot = module.parent(own).and_then(|function| Slot::of(module, function));
                slot.and_then(|slot| slot.name(module))
                    .is_none_or(|callee| !may_visit_items(callee))
            }
            _ => true,
        })
}

/// Whether syntax alone shows that a value is no instance.
fn is_plain(module: &Module, value: NodeId) -> bool {
    match module.kind(value) {
        Kind::ObjectLiteral(_) | Kind::Null => true,
        Kind::Ident(used) if used.symbol.is_none() => used.name == "undefined",
        Kind::Ident(_) => {
            syntax::local_declaration(module, value).is_some_and(|own| is_rest(module, own))
                || syntax::constant_value(module, value)
                    .is_some_and(|own| matches!(module.kind(own), Kind::ObjectLiteral(_)))
        }
        Kind::Conditional { .. } | Kind::Binary { .. } => module.children(value).all(|operand| {
            !syntax::evaluates_to(module, value, operand) || is_plain(module, operand)
        }),
        _ => false,
    }
}
