use soundcheck_symbols::BinaryOp;

use crate::checks::prelude::*;
use crate::common::key_casts::KeyCast;
use crate::common::reliance::{Reliance, is_inspected};
use crate::common::test_code::is_test;
use crate::common::usage::is_imported;

pub(crate) const ABOUT: About = About {
    name: "object-keys-cast",
    level: Level::Warn,
    summary: "An object's enumerated keys cast to the keys of its type",
    kinds: &[RuleKind::on("keys", "Keys from `Object.keys`, `Object.entries` or `for...in`")],
    manual: Manual {
        what: "
A cast of `Object.keys`, `Object.entries` or a `for...in` key to `keyof T`, or to the same keys
spelled another way. It follows the keys through constants, loops, destructuring and the callbacks
of array methods.

It leaves alone the keys of a constant object literal, an enum or a module, which has no others.

A key that only indexes its own object, into a wide type or into the same key of another object, gives a
`possible` finding. So does a cast in a test. Unless a value with more keys is in sight, so do the keys of a
field, a local value or a `Record`, and those that generic code keeps to itself.",
        why: "
A type lists the keys that a value has at least. A value with more keys fits it too, and the
loop then meets keys and values that its types rule out.",
        failing: "
interface Margin { top: number; left: number }
function print(margin: Margin) {
  const sides = Object.keys(margin) as (keyof Margin)[];
  return sides.map((side) => margin[side].toFixed(1));
}
const styled = { top: 1, left: 2, unit: \"px\" };
print(styled);",
        fix: "Loop over a list of the keys that you mean, or check each key before you use it.",
        fixed: "
interface Margin { top: number; left: number }
const SIDES = [\"top\", \"left\"] as const;
export function print(margin: Margin) {
  return SIDES.map((side) => margin[side].toFixed(1));
}",
        limits: "
Keys that pass through another function are not followed. Their cast is reported by `unsound-downcast`.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ObjectKeysCast {}

struct ExtraKeys {
    cast: KeyCast,
    node: NodeRef,
    confidence: Confidence,
    wider: Option<NodeRef>,
}

impl Violation for ExtraKeys {
    fn kind(&self) -> &'static str {
        "keys"
    }

    fn confidence(&self) -> Confidence {
        self.confidence
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let KeyCast { subject, enumeration, .. } = self.cast;
        let (name, ty) = (sema.quote(subject, &[]), sema.type_of(subject));
        let is_open = !sema.shape(ty).indexes.is_empty()
            || sema.is(ty, TypeFlags::TOP | TypeFlags::NON_PRIMITIVE);
        let message = if is_open {
            let module = sema.module(self.node.file);
            let operand =
                module.subtree(self.node.node).find_map(|inner| match module.kind(inner) {
                    Kind::KeyOf(operand) => Some(sema.declared_type(self.node.to(operand))),
                    _ => None,
                });
            let keys = match operand {
                Some(owner) => format!("keys of {}", sema.spell(owner, self.node, "another type")),
                None => sema.spell(self.cast.key, self.node, "a fixed set of keys"),
            };
            format!("{name} may have any keys, and this cast takes them for {keys} with no check.")
        } else {
            let ty = sema.spell(ty, subject, "its type");
            format!(
                "{name} may have more keys than {ty} lists, and this cast lets them and their values through unchecked."
            )
        };
        let is_distant = enumeration.file != self.node.file
            || !sema.module(self.node.file).contains(self.node.node, enumeration.node);
        Description::new(
            message,
            "Loop over a list of the keys that you mean, or check each key before you use it.",
        )
        .see(self.wider, "this value has more keys")
        .see(is_distant.then_some(enumeration), "the keys come from here")
        .see(
            sema.declaration_of(ty).filter(|_| !is_open),
            "values with more keys fit this type too",
        )
    }
}

impl Rule for ObjectKeysCast {
    fn nodes(&self) -> Nodes {
        Nodes::CAST
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let at = cx.at(node);
        if let Some(cast) = KeyCast::at(cx.sema, at).filter(|cast| !cast.is_exact(cx.sema)) {
            let is_harmless = is_test(cx.module)
                || is_looked_up(cx.sema, at)
                || tolerates_extra_keys(cx.sema, at, &cast);
            let wider = (!is_harmless).then(|| wider_value(cx.sema, &cast)).flatten();
            let confidence = match wider {
                Some(_) => Confidence::Likely,
                None if is_harmless || has_own_keys(cx.sema, at, &cast) => Confidence::Possible,
                None => Confidence::Likely,
            };
            cx.report(node, ExtraKeys { cast, node: at, confidence, wider });
        }
        Ok(())
    }

    fn supersedes(&self) -> &'static [&'static str] {
        &["unsound-downcast"]
    }
}

/// Whether `key in table` comes before the cast of `key`.
fn is_looked_up(sema: &mut Semantics, cast: NodeRef) -> bool {
    let module = sema.module(cast.file);
    let Kind::Cast { operand, .. } = module.kind(cast.node) else { return false };
    sema.guards(cast).into_iter().flat_map(|guard| module.subtree(guard.test)).any(|test| {
        matches!(module.kind(test), Kind::Binary { operator: BinaryOp::In, left, .. } if sema.is_same_reference(cast.to(left), cast.to(operand)))
    })
}

/// A literal that gets to the enumeration, and has a key that the cast rules out.
fn wider_value(sema: &mut Semantics, cast: &KeyCast) -> Option<NodeRef> {
    let declared = sema.type_of(cast.subject);
    let declared = sema.non_nullable(declared);
    if sema.is(declared, TypeFlags::HAS_PARAMETERS) {
        return None;
    }
    Trace::new(cast.subject, &[], Scope::Callers).find(sema, |sema, source| {
        if !source.path.is_empty() || !matches!(sema.kind(source.node), Kind::ObjectLiteral(_)) {
            return Visit::Enter;
        }
        let ty = sema.type_of(source.node);
        let keys = sema.key_of(ty);
        let is_wider = sema.every_member(keys, TypeFlags::STRING_LITERAL)
            && sema.is_assignable(keys, cast.key) == Answer::No;
        if is_wider { Visit::Found(source.node) } else { Visit::Skip }
    })
}

/// Whether no caller is there to pass a wider value: the object is kept or worked out by this code,
/// or is a table over a set of keys. Generic code that keeps the keys to itself works for any.
fn has_own_keys(sema: &mut Semantics, node: NodeRef, cast: &KeyCast) -> bool {
    let module = sema.module(cast.subject.file);
    let ty = sema.type_of(cast.subject);
    let ty = sema.non_nullable(ty);
    if sema.is(ty, TypeFlags::HAS_PARAMETERS) {
        return !matches!(Slot::of(module, node.node), Some(Slot::Return(_)));
    }
    let is_table = sema
        .declaration_of(ty)
        .is_some_and(|own| matches!(sema.kind(own), Kind::MappedType { .. }));
    let is_given = syntax::local_declaration(module, cast.subject.node).is_some_and(|own| {
        match module.enclosing_function(own) {
            Some(function) if matches!(module.kind(own), Kind::Parameter { .. }) => {
                // Its callers have been searched for a wider value.
                !is_imported(sema, node.file) || sema.callers(node.to(function)).calls.is_empty()
            }
            function => function.is_none(),
        }
    });
    !is_given || is_table && sema.shape(ty).indexes.is_empty()
}

/// Whether every use of the keys, and of the values under them, works for an unknown key too.
fn tolerates_extra_keys(sema: &mut Semantics, node: NodeRef, cast: &KeyCast) -> bool {
    let uses = sema.uses(node, Scope::Callees);
    let (keys, others): (Vec<_>, Vec<_>) =
        uses.into_iter().partition(|used| used.path == cast.path);
    let is_entry_value = |used: &Use| {
        used.path.len() >= cast.path.len()
            && !used.path.starts_with(&cast.path)
            && !cast.path.is_empty()
    };
    !keys.is_empty()
        && others.iter().all(|used| match used.kind {
            UseKind::Escape => is_entry_value(used) && is_copied_by_key(sema, used.node),
            UseKind::Operand => !is_entry_value(used) || is_inspected(sema, used.node),
            _ => !is_entry_value(used) || used.path.len() == 1,
        })
        && keys.iter().all(|used| {
            match sema.parent(used.node).map(|parent| (parent, sema.kind(parent))) {
                Some((element, Kind::Index { object, index, .. })) if index == used.node.node => {
                    is_copied_by_key(sema, element)
                        || sema.is_same_reference(element.to(object), cast.subject)
                            && takes_any_element(sema, element)
                }
                _ => {
                    let alone = Use { path: Path::new(), ..used.clone() };
                    Reliance::of(sema, &[alone], TypeId::STRING, cast.key).is_none()
                }
            }
        })
}

fn takes_any_element(sema: &mut Semantics, element: NodeRef) -> bool {
    let module = sema.module(element.file);
    if matches!(Slot::of(module, element.node), Some(Slot::Assignment(target)) if is_copied_by_key(sema, element.to(target)))
    {
        return true;
    }
    let mut uses = sema.uses(element, Scope::Callees);
    uses.retain(|used| used.kind != UseKind::Escape || !is_copied_by_key(sema, used.node));
    let claimed = sema.type_of(element);
    Reliance::of(sema, &uses, TypeId::UNKNOWN, claimed).is_none()
}

/// `target[key] = ...`, where a value escapes at its target.
fn is_copied_by_key(sema: &Semantics, target: NodeRef) -> bool {
    matches!(sema.kind(target), Kind::Index { .. })
        && syntax::write_to(sema.module(target.file), target.node).is_some()
}
