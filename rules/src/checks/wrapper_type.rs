use soundcheck_symbols::{Keyword, Occurrence, Span};

use crate::checks::prelude::*;
use crate::common::usage::is_imported;
use soundcheck_semantic::syntax::{is_heritage, path_up};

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
also allows the standard signature of a decorator, `(target: Object, key: string)`.

The finding is `possible` for:

- the key of a `Map`, the type argument of a call, and `Object` in a union with `string` or `number`;
- a function or member that other files use, if its own file makes no boxed value;
- `Object` in an imported file, if no call in sight passes it a primitive.",
        why: "
The capitalised types also admit boxed values, which compare by identity and are always truthy,
even `new Boolean(false)`. `Object` admits every primitive, so it does not mean \"an object\".",
        failing: "
export function label(enabled: Boolean) {
  return enabled ? \"on\" : \"off\";
}
label(new Boolean(false));",
        fix: "Write the lower-case type. In place of `Object`, write `object` or `unknown`.",
        fixed: "
export function label(enabled: boolean) {
  return enabled ? \"on\" : \"off\";
}
label(false);",
        limits: "
An alias of a wrapper is reported where it is declared, and not at its uses. `--fix` leaves a file alone
that makes a boxed value. One that comes from another file no longer compiles after the fix.",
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
    span: Span,
    confidence: Confidence,
    /// A value in sight would not fit the type that was meant.
    has_misfit: bool,
}

impl Violation for Wrapper {
    fn kind(&self) -> &'static str {
        if self.name == "Object" { "object" } else { "primitive" }
    }

    fn is_usual_in_tests(&self) -> bool {
        true
    }

    fn confidence(&self) -> Confidence {
        self.confidence
    }

    fn describe(&self, _: &mut Semantics) -> Description {
        let Self { name, meant, span, .. } = *self;
        if name == "Object" {
            return Description::new(
                "`Object` is not the type of objects: numbers, strings and booleans fit it too.",
                "Write `object` for any object, or `unknown` for any value.",
            )
            // Code that passes a primitive would no longer compile.
            .suggest("Write `object`", (!self.has_misfit).then(|| (span, meant.to_owned())));
        }
        let description = Description::new(
            format!(
                "`{name}` is not `{meant}`: it also admits boxed objects, which are always truthy and never `===` to a `{meant}`."
            ),
            format!("Write `{meant}`."),
        );
        let (title, edit) = (format!("Write `{meant}`"), Some((span, meant.to_owned())));
        if self.has_misfit {
            description.suggest(title, edit)
        } else {
            description.fix(title, edit)
        }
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
        if is_heritage(module, node) || is_only_inspected(cx, node) || is_deliberate(cx, node, name)
        {
            return Ok(());
        }
        let symbol = cx.sema.resolve(cx.at(path), SymbolFlags::TYPE)?;
        if cx.sema.is_global(symbol, name) {
            let has_misfit = if name == "Object" {
                gets_primitive(cx, node)
            } else {
                makes_boxed_value(module, name)
            };
            let confidence =
                if is_harmless(cx, node, name) || !has_misfit && is_in_use(cx, node, name) {
                    Confidence::Possible
                } else {
                    Confidence::Likely
                };
            cx.report(
                node,
                Wrapper { name, meant, span: module.span(node), confidence, has_misfit },
            );
        }
        Ok(())
    }
}

/// `string | Object` is meant to take anything, a map's keys are only looked up, and what a call
/// makes for this code holds what this code puts in.
fn is_harmless(cx: &mut Context, reference: NodeId, wrapper: &str) -> bool {
    let module = cx.module;
    let Some(parent) = module.parent(reference) else { return false };
    let is_primitive = |&member: &NodeId| {
        matches!(module.kind(member), Kind::Keyword(Keyword::String | Keyword::Number))
    };
    let (collection, arguments) = match module.kind(parent) {
        Kind::UnionType(members) => {
            return wrapper == "Object" && module.list(members).iter().any(is_primitive);
        }
        Kind::Call { .. } | Kind::New { .. } => return true,
        Kind::TypeReference { name, arguments } => (name, module.list(arguments)),
        _ => return false,
    };
    arguments.len() == 2
        && arguments[0] == reference
        && cx.sema.resolve(cx.at(collection), SymbolFlags::TYPE).is_ok_and(|symbol| {
            let ty = cx.sema.named_type(symbol);
            cx.sema.is_collection(ty)
        })
}

/// Whether other code already gives the annotated place its values.
fn is_in_use(cx: &mut Context, reference: NodeId, wrapper: &str) -> bool {
    let module = cx.module;
    if wrapper == "Object" && is_imported(cx.sema, cx.file) {
        return true;
    }
    let is_owner = |&outer: &NodeId| {
        matches!(
            module.kind(outer),
            Kind::Property { .. } | Kind::Function(_) | Kind::Variable { .. }
        )
    };
    let Some(owner) = module.ancestors(reference).find(is_owner).map(|owner| cx.at(owner)) else {
        return false;
    };
    let users = match module.kind(owner.node) {
        Kind::Function(_) => cx.sema.callers(owner).calls.clone(),
        Kind::Property { .. } => {
            cx.sema.name(owner).map_or(Vec::new(), |name| cx.sema.members_named(name).to_vec())
        }
        _ => Vec::new(),
    };
    users.iter().any(|user| user.file != cx.file)
}

fn makes_boxed_value(module: &Module, wrapper: &str) -> bool {
    let names = module.occurrences(Occurrence::Outside(Name::new(wrapper)));
    names.iter().any(|&name| matches!(module.parent(name).map(|outer| module.kind(outer)), Some(Kind::New { callee, .. }) if callee == name))
}

/// Whether a call in sight passes a primitive to the parameter that has this type.
fn gets_primitive(cx: &mut Context, reference: NodeId) -> bool {
    let module = cx.module;
    let Some(parameter) = module.parent(reference) else { return false };
    let Some(function) = module.parent(parameter) else { return false };
    let position = syntax::parameters(module, function).iter().position(|&own| own == parameter);
    position.is_some_and(|position| {
        cx.sema.callers(cx.at(function)).calls.iter().any(|&call| {
            let given =
                cx.sema.invocation(call).and_then(|given| given.arguments.get(position).copied());
            given.is_some_and(|argument| {
                let ty = cx.sema.type_of(call.to(argument));
                cx.sema.some_member(ty, TypeFlags::PRESENT_PRIMITIVE)
            })
        })
    })
}

fn is_only_inspected(cx: &mut Context, reference: NodeId) -> bool {
    let module = cx.module;
    path_up(module, reference).any(|(parent, child)| match module.kind(parent) {
        Kind::KeyOf(_) | Kind::IndexedAccessType { .. } => child == reference,
        Kind::ConditionalType { check, extends, .. } => child == check || child == extends,
        Kind::TypeReference { .. } => {
            child == reference
                && cx.sema.names_global_type(cx.at(parent), &["Pick", "Omit", "Exclude", "Extract"])
        }
        _ => false,
    })
}

fn is_deliberate(cx: &mut Context, reference: NodeId, wrapper: &str) -> bool {
    let module = cx.module;
    let Some(parent) = module.parent(reference) else { return false };
    match module.kind(parent) {
        Kind::UnionType(members) => module.list(members).iter().any(|&member| {
            matches!(
                (module.kind(member), wrapper),
                (Kind::Keyword(Keyword::Object), "Object")
                    | (Kind::Keyword(Keyword::String), "String")
                    | (Kind::Keyword(Keyword::Number), "Number")
                    | (Kind::Keyword(Keyword::Boolean), "Boolean")
                    | (Kind::Keyword(Keyword::Symbol), "Symbol")
                    | (Kind::Keyword(Keyword::BigInt), "BigInt")
            )
        }),
        Kind::Parameter { .. } => wrapper == "Object" && is_decorator_target(cx, parent),
        Kind::TypePredicate { .. } => wrapper != "Object",
        Kind::Function(id) => module.function(id).this_type == Some(reference),
        Kind::Variable { initializer: Some(value), .. }
        | Kind::Property { initializer: Some(value), .. } => {
            wrapper != "Object"
                && matches!(module.kind(value), Kind::New { callee, .. }
                    if cx.sema.resolve(cx.at(callee), SymbolFlags::VALUE).is_ok_and(|class| cx.sema.is_global(class, wrapper)))
        }
        _ => false,
    }
}

/// `(target: Object, key: string)` repeats the standard library's own signature of a decorator.
fn is_decorator_target(cx: &mut Context, parameter: NodeId) -> bool {
    let module = cx.module;
    let all = module.parent(parameter).map(|function| syntax::parameters(module, function));
    let Some(&[target, key, ..]) = all else { return false };
    target == parameter && module.name(target).is_some_and(|name| name == "target") && {
        let key = cx.sema.declared_type(cx.at(key));
        cx.sema.some_member(key, TypeFlags::STRING)
    }
}
