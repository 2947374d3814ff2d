use crate::checks::prelude::*;
use crate::suppression::DIRECTIVES;
use crate::{find_rule, nearest_name};

pub(crate) const ABOUT: About = About {
    name: "unused-suppression",
    level: Level::Warn,
    summary: "A suppression comment that has no effect",
    kinds: &[
        RuleKind::on("unused", "A comment, or one of its rules, that suppresses nothing"),
        RuleKind::on("unknown-rule", "A comment that names no existing rule"),
        RuleKind::on("unknown-directive", "A misspelt `soundcheck-disable` or `soundcheck-enable`"),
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
        fix: "Remove the comment, or correct the name.",
        fixed: "
export interface Coupon {
  code: string;
}",
        limits: "
A comment is not called unused when its rule is off, when the rule could not decide there, or when
the file has an import that cannot be resolved. One that suppresses a finding below the configured
confidence, or that stands at the cause of findings elsewhere, is in use. To keep one that only some runs need, add
`unused-suppression` to its list of rules.",
    },
};

/// The comments are judged after all other rules have run, so there is no node to check.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct UnusedSuppression {}

pub(crate) enum Ineffective {
    /// With the rule's name, unless the comment covers all rules.
    Unused(Option<&'static str>),
    NothingDisabled,
    UnknownRule(String),
    UnknownDirective(String),
}

impl Violation for Ineffective {
    fn kind(&self) -> &'static str {
        match self {
            Self::Unused(_) | Self::NothingDisabled => "unused",
            Self::UnknownRule(_) => "unknown-rule",
            Self::UnknownDirective(_) => "unknown-directive",
        }
    }

    fn confidence(&self) -> Confidence {
        Confidence::Proven
    }

    fn describe(&self, _: &mut Semantics) -> Description {
        match self {
            Self::Unused(None) => {
                Description::new("This comment suppresses no finding.", "Remove the comment.")
            }
            Self::Unused(Some(rule)) => Description::new(
                format!("This comment suppresses no `{rule}` finding."),
                "Remove the rule from the comment, or the whole comment if it names no other.",
            ),
            Self::NothingDisabled => Description::new(
                "This comment enables what no comment has disabled.",
                "Remove the comment.",
            ),
            Self::UnknownRule(name) => Description::new(
                format!(
                    "This comment names an {}",
                    find_rule(name).err().map(|error| error.message).unwrap_or_default()
                ),
                "`soundcheck rules` lists the rules. A reason goes after ` -- `.",
            ),
            Self::UnknownDirective(word) => Description::new(
                format!("`{word}` is not a directive, so this comment has no effect."),
                format!("Write `{}`.", nearest_name(word, DIRECTIVES).unwrap_or(DIRECTIVES[0])),
            ),
        }
    }
}

impl Rule for UnusedSuppression {}
