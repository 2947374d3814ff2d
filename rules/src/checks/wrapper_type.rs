use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "wrapper-type",
    level: Level::Warn,
    summary: "`String`, `Number`, `Object` or another wrapper as a value's type",
    kinds: &[
        Kind::on("primitive", "`String`, `Number`, `Boolean`, `Symbol` or `BigInt`"),
        Kind::on("object", "`Object`"),
    ],
    manual: Manual {
        what: "
The global `Object`, `String`, `Number`, `Boolean`, `Symbol` or `BigInt` as the type of a value.

It leaves alone a local or imported type of that name, `{}` and `object`, a wrapper that is only
inspected (`keyof String`, the test of a conditional type), and code that means the boxed value:
`string | String`, a type predicate, a `this` parameter, or a variable set to `new String()`.",
        why: "
The capitalised types also admit boxed values, which compare by identity and are always truthy,
even `new Boolean(false)`. `Object` admits every primitive, so it does not mean \"an object\".",
        failing: "
export function label(enabled: Boolean) {
  return enabled ? \"on\" : \"off\";
}
label(new Boolean(false));",
        mend: "Write the lower-case type. In place of `Object`, write `object` or `unknown`.",
        mended: "
export function label(enabled: boolean) {
  return enabled ? \"on\" : \"off\";
}
label(false);",
        limits: "An alias of a wrapper is reported where it is declared, and not at its uses.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct WrapperType {}

impl Rule for WrapperType {}
