use crate::checks::prelude::*;
use soundcheck_semantic::syntax::overloads_before;

pub(crate) const ABOUT: About = About {
    name: "hidden-overload",
    level: Level::Warn,
    summary: "A lone overload that hides parameters of its implementation",
    kinds: &[RuleKind::on(
        "parameter",
        "An implementation with more parameters than its one overload",
    )],
    manual: Manual {
        what: "
A function, method or constructor with exactly one overload, whose implementation takes more
parameters than that overload.

It leaves alone an implementation that is only looser in its types, one that gathers the overload's
parameters in a rest, a rest whose type is the empty tuple, and extra parameters whose names start with `_`.",
        why: "
Once a function has an overload, callers no longer see the implementation's signature. No direct
call can pass the extra parameter, while a caller such as `map` may fill it unchecked.",
        failing: "
export function indent(line: string): string;
export function indent(line: string, depth = 1): string {
  return \"  \".repeat(depth) + line;
}
[\"a\", \"b\"].map(indent);",
        fix: "Add an overload for the longer call, or remove the lone one.",
        fixed: "
export function indent(line: string, depth = 1): string {
  return \"  \".repeat(depth) + line;
}
[\"a\", \"b\"].map((line) => indent(line));",
        limits: "With two or more overloads the list is taken to be complete, and is not checked.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct HiddenOverload {}

struct Hidden {
    parameter: NodeRef,
}

impl Violation for Hidden {
    fn kind(&self) -> &'static str {
        "parameter"
    }

    fn confidence(&self) -> Confidence {
        Confidence::Likely
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let name = sema.module(self.parameter.file).name(self.parameter.node);
        let parameter = name.map_or("a parameter".to_owned(), |name| format!("`{name}`"));
        Description::new(
            format!(
                "This lone overload hides {parameter} of the implementation: no direct call can pass it, \
                 and a caller with extra arguments fills it unchecked."
            ),
            "Add an overload that has the parameter, or remove this one.",
        )
        .see(self.parameter, "callers cannot see this parameter")
    }
}

impl Rule for HiddenOverload {
    fn nodes(&self) -> Nodes {
        Nodes::FUNCTION
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        let [overload] = overloads_before(module, node)[..] else { return Ok(()) };
        let visible = syntax::parameters(module, overload);
        if visible.iter().any(|&parameter| module.modifiers(parameter).contains(Modifiers::REST)) {
            return Ok(());
        }
        let is_meant = |&&parameter: &&NodeId| {
            module.name(parameter).is_none_or(|name| !name.as_str().starts_with('_'))
        };
        if let Some(&hidden) =
            syntax::parameters(module, node).iter().skip(visible.len()).find(is_meant)
            && !takes_nothing(cx, hidden)?
        {
            cx.report(overload, Hidden { parameter: cx.at(hidden) });
        }
        Ok(())
    }
}

/// A rest that stands for the parameters of a function that has none.
fn takes_nothing(cx: &mut Context, parameter: NodeId) -> Checked<bool> {
    if !cx.module.modifiers(parameter).contains(Modifiers::REST) {
        return Ok(false);
    }
    let ty = cx.sema.declared_type(cx.at(parameter)).resolved()?;
    Ok(cx.sema.type_at(ty, &[Access::Item])?.is_none_or(|item| item == TypeId::NEVER))
}
