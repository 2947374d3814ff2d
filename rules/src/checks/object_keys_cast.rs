use crate::checks::prelude::*;
use crate::key_casts::KeyCast;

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

It leaves alone the keys of a constant object literal, an enum or a module, which has no others.",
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
        mend: "Loop over a list of the keys that you mean, or check each key before you use it.",
        mended: "
interface Margin { top: number; left: number }
const SIDES = [\"top\", \"left\"] as const;
export function print(margin: Margin) {
  return SIDES.map((side) => margin[side].toFixed(1));
}",
        limits: "
Keys that pass through another function or a reassigned variable are not followed. Their cast is
reported by `unsound-downcast`.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ObjectKeysCast {}

struct ExtraKeys {
    cast: KeyCast,
    /// The enumeration is not part of the cast itself.
    is_distant: bool,
}

impl Hazard for ExtraKeys {
    fn kind(&self) -> &'static str {
        "keys"
    }

    fn describe(&self, checker: &mut Checker) -> Description {
        let subject = checker.type_of_expression(self.cast.subject);
        let declaration = checker.declaration_of(subject);
        let subject = checker.print(subject);
        Description::new(
            format!("A value of type `{subject}` may have more keys than that type lists, and this cast lets them and their values through unchecked."),
            "Loop over a list of the keys that you mean, or check each key before you use it.",
        )
        .see(self.is_distant.then_some(self.cast.enumeration), "the keys come from here")
        .see(declaration, "values with more keys fit this type too")
    }
}

impl Rule for ObjectKeysCast {
    fn nodes(&self) -> Nodes {
        Nodes::CAST
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        if let Some(cast) =
            KeyCast::at(cx.checker, cx.at(node)).filter(|cast| !cast.is_exact(cx.checker))
        {
            let is_distant = !cx.module.contains(node, cast.enumeration.node);
            cx.report(node, ExtraKeys { cast, is_distant });
        }
        Ok(())
    }

    fn supersedes(&self) -> &'static [&'static str] {
        &["unsound-downcast"]
    }
}
