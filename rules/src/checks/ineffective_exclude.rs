use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "ineffective-exclude",
    level: Level::Error,
    summary: "An `Exclude` or `Omit` that does not remove what it names",
    kinds: &[
        Kind::on("exclude", "An `Exclude` that removes nothing"),
        Kind::on("omit", "An `Omit` of a key that the type lacks"),
        Kind::optional(
            "union",
            "An `Omit` on a union, which also drops every key that is not shared",
        ),
    ],
    manual: Manual {
        what: "
`Exclude<T, U>` where no member of `T` is assignable to `U`, and `Omit<T, K>` where `T` has none of
the keys, or lacks one that is a near miss of a key that it has.

It leaves alone open type parameters, a type with an index signature, keys computed with `keyof`,
and an `Omit` in which only some keys are absent and none is a near miss.",
        why: "
`Exclude` only drops whole members of a union, so `Exclude<string, \"admin\">` is `string`. `Omit`
accepts any key, so after a typo or a rename the property that was meant to go is still there.",
        failing: "
interface Account {
  email: string;
  passwordHash: string;
}
export type PublicAccount = Omit<Account, \"passwordhash\">;",
        mend: "
Name a member or key that exists. To rule out one value of `string` or `number`, check for it at
run time.",
        mended: "
interface Account {
  email: string;
  passwordHash: string;
}
export type PublicAccount = Omit<Account, \"passwordHash\">;",
        limits: "
Only the standard `Exclude` and `Omit` are checked, where they are written. An alias that wraps one
is not checked at its uses.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct IneffectiveExclude {}

impl Rule for IneffectiveExclude {}
