use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "hidden-cast",
    level: Level::Warn,
    summary: "A function that returns whatever type its caller names",
    kinds: &[Kind::on("result", "A type parameter that appears only as the function's result")],
    manual: Manual {
        what: "
A function, method or function type whose type parameter appears in no parameter, and is its
result: `T`, `Promise<T>` or `T | undefined`, whether declared or inferred. An array of `T` counts
when the body fills it from `any` or a cast.

It leaves alone factories of empty containers, functions that never produce a `T`, and a method
that only repeats the signature of the member that it implements.",
        why: "
Nothing that the function receives tells it what `T` is, so it cannot check that it returns one.
Each call is a cast, with no `as` for a reader to see. The type may even be inferred from the
variable that takes the result.",
        failing: "
function setting<Value>(text: string): Value {
  return JSON.parse(text);
}
export const port: number = setting('\"8080\"');",
        mend: "Return `unknown`, or take a function that checks the value.",
        mended: "
function setting<Value>(text: string, check: (value: unknown) => Value): Value {
  return check(JSON.parse(text));
}
export const port: number = setting('\"8080\"', Number);",
        limits: "A result that holds `T` deeper down, such as `{ data: T }`, is not reported.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct HiddenCast {
    /// Names of functions that may choose their result this way. `*` stands for any text.
    #[serde(default)]
    allow: NamePatterns,
}

impl Rule for HiddenCast {}
