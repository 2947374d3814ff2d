use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "unused-type-parameter",
    level: Level::Error,
    summary: "A type parameter that has no effect on its type",
    kinds: &[
        Kind::on("unused", "A parameter that is never mentioned"),
        Kind::on("recursive", "A parameter that is only passed back to its own type"),
        Kind::on("forwarded", "A parameter that is only passed on to other unused parameters"),
    ],
    manual: Manual {
        what: "
A type parameter of an interface, class, alias or function that reaches no member, parameter or
result, however many types and files it is passed through.

It leaves alone a name that starts with `_`, a parameter annotated `in` or `out`, and one that a
merged declaration uses. A private, optional or symbol-keyed member is a use. So is passing the
parameter to a dependency's type.",
        why: "
Type arguments count only through the members that they end up in. If `Entity` reaches none,
`Id<User>` and `Id<Order>` are the same type, and mixing them up is no error.",
        failing: "
interface Id<Entity> {
  value: string;
}

declare const userId: Id<{ email: string }>;
export const orderId: Id<{ total: number }> = userId;",
        mend: "Use the parameter in a member, which may be optional and never set, or remove it.",
        mended: "
declare const entity: unique symbol;
interface Id<Entity> {
  value: string;
  readonly [entity]?: Entity;
}

declare const userId: Id<{ email: string }>;
export const sameId: Id<{ email: string }> = userId;",
        limits: "
A mention in a constructor, a function's body or another parameter's constraint counts as a use.
Interfaces in `declare global` and `declare module` are skipped, since they must repeat the
parameters of the declaration that they add to.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct UnusedTypeParameter {}

impl Rule for UnusedTypeParameter {}
