use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "erased-type-as-value",
    level: Level::Error,
    summary: "An interface, alias or type parameter used as a value",
    kinds: &[
        Kind::on("instanceof", "`value instanceof Type`"),
        Kind::on("new", "`new Type()`"),
        Kind::on("typeof", "`typeof Type` in an expression"),
    ],
    manual: Manual {
        what: "
`instanceof`, `new` or the `typeof` operator on a name that is only an interface, a type alias or a
type parameter, local or imported. It leaves alone a name that is also a value.",
        why: "
Types are erased, so the name does not exist at run time: `instanceof` and `new` throw, and `typeof`
always gives `\"undefined\"`. The compiler rejects this, but SWC builds it without a word.",
        failing: "
interface Refund {
  amount: number;
}
export const isRefund = (value: object) => value instanceof Refund;",
        mend: "Test for a member, make the type a class, or take a constructor as a parameter.",
        mended: "
interface Refund {
  amount: number;
}
export const isRefund = (value: object): value is Refund => \"amount\" in value;",
        limits: "A name from an import that cannot be resolved is not reported.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ErasedTypeAsValue {}

impl Rule for ErasedTypeAsValue {}
