use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "unnamed-parameter",
    level: Level::Error,
    summary: "A parameter's type, written where its name belongs",
    kinds: &[
        Kind::on("signature", "`(number) => string`, in any signature without a body"),
        Kind::on("destructuring", "`function f({ x: number })`"),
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
        mend: "Write a name, then the type.",
        mended: "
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

impl Rule for UnnamedParameter {}
