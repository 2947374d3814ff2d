use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "unused-suppression",
    level: Level::Warn,
    summary: "A suppression comment that has no effect",
    kinds: &[
        Kind::on("unused", "A comment, or one of its rules, that suppresses nothing"),
        Kind::on("unknown-rule", "A comment that names no existing rule"),
        Kind::on("unknown-directive", "A misspelt `soundcheck-disable` or `soundcheck-enable`"),
    ],
    manual: Manual {
        what: "
A `soundcheck-disable` comment that suppresses no finding, a `soundcheck-enable` with nothing to
turn on, and a misspelt rule or directive.",
        why: "A comment that outlives its finding will hide the next one on that line.",
        failing: "
// soundcheck-disable-next-line empty-interface -- to be filled in
export interface Coupon {
  code: string;
}",
        mend: "Remove the comment, or correct the name.",
        mended: "
export interface Coupon {
  code: string;
}",
        limits: "
A comment is not called unused when its rule is off, when the rule could not decide there, or when
the file has an import that cannot be resolved. To keep one that only some runs need, add
`unused-suppression` to its list of rules.",
    },
};

/// The comments are judged after all other rules have run, so there is no node to check.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct UnusedSuppression {}

impl Rule for UnusedSuppression {}
