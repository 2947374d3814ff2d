use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "hidden-overload",
    level: Level::Warn,
    summary: "A lone overload that hides parameters of its implementation",
    kinds: &[Kind::on("parameter", "An implementation with more parameters than its one overload")],
    manual: Manual {
        what: "
A function, method or constructor with exactly one overload, whose implementation takes more
parameters than that overload.

It leaves alone an implementation that is only looser in its types, one that gathers the overload's
parameters in a rest, and extra parameters whose names start with `_`.",
        why: "
Once a function has an overload, callers no longer see the implementation's signature. No direct
call can pass the extra parameter, while a caller such as `map` may fill it unchecked.",
        failing: "
export function indent(line: string): string;
export function indent(line: string, depth = 1): string {
  return \"  \".repeat(depth) + line;
}
[\"a\", \"b\"].map(indent);",
        mend: "Add an overload for the longer call, or remove the lone one.",
        mended: "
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

impl Rule for HiddenOverload {}
