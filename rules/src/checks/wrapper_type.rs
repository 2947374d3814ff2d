use crate::checks::prelude::*;
use crate::syntax::{is_heritage, path_up};

pub(crate) const ABOUT: About = About {
    name: "wrapper-type",
    level: Level::Warn,
    summary: "`String`, `Number`, `Object` or another wrapper as a value's type",
    kinds: &[
        RuleKind::on("primitive", "`String`, `Number`, `Boolean`, `Symbol` or `BigInt`"),
        RuleKind::on("object", "`Object`"),
    ],
    manual: Manual {
        what: "
The global `Object`, `String`, `Number`, `Boolean`, `Symbol` or `BigInt` as the type of a value.

It leaves alone a local or imported type of that name, `{}` and `object`, a wrapper that is only
inspected (`keyof String`, the test of a conditional type), and code that means the boxed value:
`string | String`, a type predicate, a `this` parameter, or a variable set to `new String()`. It
also allows the standard signature of a decorator, `(target: Object, key: string)`.",
        why: "
The capitalised types also admit boxed values, which compare by identity and are always truthy,
even `new Boolean(false)`. `Object` admits every primitive, so it does not mean \"an object\".",
        failing: "
export function label(enabled: Boolean) {
  return enabled ? \"on\" : \"off\";
}
label(new Boolean(false));",
        mend: "Write the lower-case type. In place of `Object`, write `object` or `unknown`.",
        mended: "
export function label(enabled: boolean) {
  return enabled ? \"on\" : \"off\";
}
label(false);",
        limits: "An alias of a wrapper is reported where it is declared, and not at its uses.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct WrapperType {}

/// Each wrapper, and the type that was probably meant.
const WRAPPERS: [(&str, &str); 6] = [
    ("Object", "object"),
    ("String", "string"),
    ("Number", "number"),
    ("Boolean", "boolean"),
    ("Symbol", "symbol"),
    ("BigInt", "bigint"),
];

struct Wrapper {
    name: &'static str,
    meant: &'static str,
}

impl Hazard for Wrapper {
    fn kind(&self) -> &'static str {
        if self.name == "Object" { "object" } else { "primitive" }
    }

    fn describe(&self, _: &mut Checker) -> Description {
        let Self { name, meant } = *self;
        if name == "Object" {
            return Description::new(
                "`Object` is not the type of objects: numbers, strings and booleans fit it too.",
                "Write `object` for any object, or `unknown` for any value.",
            );
        }
        Description::new(
            format!(
                "`{name}` is not `{meant}`: it also admits boxed objects, which are always truthy and never `===` to a `{meant}`."
            ),
            format!("Write `{meant}`."),
        )
    }
}

impl Rule for WrapperType {
    fn nodes(&self) -> Nodes {
        Nodes::TYPE_REFERENCE
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        let Kind::TypeReference { name: path, .. } = module.kind(node) else { return Ok(()) };
        let written = module.name(path).map_or("", Name::as_str);
        let Some(&(name, meant)) = WRAPPERS.iter().find(|wrapper| wrapper.0 == written) else {
            return Ok(());
        };
        if is_heritage(module, node)
            || is_only_inspected(module, node)
            || is_deliberate(module, node, meant)
        {
            return Ok(());
        }
        let symbol = cx.checker.resolve(cx.at(path), SymbolFlags::TYPE)?;
        if cx.checker.program.is_global(symbol, name) {
            cx.report(node, Wrapper { name, meant });
        }
        Ok(())
    }
}

fn is_only_inspected(module: &Module, reference: NodeId) -> bool {
    path_up(module, reference).any(|(parent, child)| match module.kind(parent) {
        Kind::KeyOf(_) | Kind::IndexedAccessType { .. } => child == reference,
        Kind::ConditionalType { check, extends, .. } => child == check || child == extends,
        Kind::TypeReference { name, .. } => {
            child == reference
                && matches!(module.source(name), "Pick" | "Omit" | "Exclude" | "Extract")
        }
        _ => false,
    })
}

fn is_deliberate(module: &Module, reference: NodeId, primitive: &str) -> bool {
    let boxes = |value: NodeId| matches!(module.kind(value), Kind::New { callee, .. } if module.source(callee) == module.source(reference));
    module.parent(reference).is_some_and(|parent| match module.kind(parent) {
        Kind::UnionType(members) => {
            module.list(members).iter().any(|&it| module.source(it) == primitive)
        }
        Kind::Parameter { .. } => primitive == "object" && is_decorator_target(module, parent),
        Kind::TypePredicate { .. } => primitive != "object",
        Kind::Function(id) => module.function(id).this_type == Some(reference),
        Kind::Variable { initializer, .. } | Kind::Property { initializer, .. } => {
            primitive != "object" && initializer.is_some_and(boxes)
        }
        _ => false,
    })
}

/// `(target: Object, key: string)` repeats the standard library's own signature of a decorator.
fn is_decorator_target(module: &Module, parameter: NodeId) -> bool {
    let function = module.parent(parameter).and_then(|it| module.as_function(it));
    let Some(&[target, key, ..]) = function.map(|it| module.list(it.parameters)) else {
        return false;
    };
    target == parameter
        && module.name(target).is_some_and(|name| name == "target")
        && module.subtree(key).any(|it| matches!(module.source(it), "string" | "PropertyKey"))
}
