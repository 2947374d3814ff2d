use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "unnamed-parameter",
    level: Level::Error,
    summary: "A parameter's type, written where its name belongs",
    kinds: &[
        RuleKind::on("signature", "`(number) => string`, in any signature without a body"),
        RuleKind::on("destructuring", "`function f({ x: number })`"),
    ],
    manual: Manual {
        what: "
A parameter with no annotation whose name is a type in scope, in a signature without a body; and a
destructured parameter that renames a property to a type's name and never uses it.

It leaves alone an annotated parameter, and a renamed binding that is used.",
        why: "
A parameter's name comes first and cannot be left out. `(number) => string` takes a parameter
called `number`, of type `any`, so no argument is checked.",
        failing: "
// @noImplicitAny: false
type Format = (number) => string;

const cents: Format = (amount) => amount.toFixed(2);
cents(\"12\");",
        fix: "Write a name, then the type.",
        fixed: "
type Format = (amount: number) => string;

const cents: Format = (amount) => amount.toFixed(2);
cents(12);",
        limits: "
With `noImplicitAny` the compiler reports most of these too. A function with a body may call a
parameter `number` or `string`, and is not reported for that.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct UnnamedParameter {}

const KEYWORD_TYPES: [&str; 10] = [
    "any",
    "bigint",
    "boolean",
    "never",
    "number",
    "object",
    "string",
    "symbol",
    "undefined",
    "unknown",
];

struct TypeAsName {
    name: Name,
    /// The property that a destructuring pattern renames.
    property: Option<Name>,
}

impl Violation for TypeAsName {
    fn kind(&self) -> &'static str {
        if self.property.is_some() { "destructuring" } else { "signature" }
    }

    fn confidence(&self) -> Confidence {
        Confidence::Proven
    }

    fn describe(&self, _: &mut Semantics) -> Description {
        let name = self.name;
        match self.property {
            Some(key) => Description::new(
                format!(
                    "This renames `{key}` to a variable named `{name}`. It does not give `{key}` that type."
                ),
                format!("Annotate the whole pattern: `{{ {key} }}: {{ {key}: {name} }}`."),
            ),
            None => Description::new(
                format!(
                    "This parameter is named `{name}` and has the type `any`, so its arguments are not checked."
                ),
                format!("Give it a name: `value: {name}`."),
            ),
        }
    }
}

impl Rule for UnnamedParameter {
    fn nodes(&self) -> Nodes {
        Nodes::UNTYPED_PARAMETER
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        let Kind::Parameter { pattern, .. } = module.kind(node) else { return Ok(()) };
        if matches!(module.kind(pattern), Kind::Binding { .. }) {
            let function = module.parent(node).and_then(|function| module.as_function(function));
            if function.is_some_and(|function| function.body.is_none()) {
                check_binding(cx, pattern, None);
            }
            return Ok(());
        }
        for element in module.subtree_where(pattern, |inner| module.as_function(inner).is_none()) {
            if let Kind::PatternElement { key: Some(key), target, .. } = module.kind(element)
                && let Some(property) =
                    module.name(key).filter(|&key| module.name(target) != Some(key))
            {
                check_binding(cx, target, Some(property));
            }
        }
        Ok(())
    }
}

fn check_binding(cx: &mut Context, binding: NodeId, property: Option<Name>) {
    let module = cx.module;
    let Kind::Binding { name, symbol } = module.kind(binding) else { return };
    let names_a_type =
        KEYWORD_TYPES.contains(&name.as_str()) || cx.sema.resolve_as_type(cx.at(binding)).is_some();
    if names_a_type && module.uses(symbol).is_empty() {
        cx.report(binding, TypeAsName { name, property });
    }
}
