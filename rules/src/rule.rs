//! What a rule is made of.

use crate::Level;

/// A rule's check. The implementing struct holds the rule's options.
pub trait Rule: Send + Sync + 'static {}

/// Everything about a rule but its check.
pub struct About {
    pub name: &'static str,
    /// The level in the `recommended` preset.
    pub level: Level,
    /// One line, for tables.
    pub summary: &'static str,
    pub kinds: &'static [Kind],
    pub manual: Manual,
}

/// One way in which a rule's hazard shows up.
#[derive(Clone, Copy, Debug)]
pub struct Kind {
    pub name: &'static str,
    /// On only in the `all` preset, or by the rule's `kinds` option.
    pub optional: bool,
    pub summary: &'static str,
}

impl Kind {
    pub(crate) const fn on(name: &'static str, summary: &'static str) -> Self {
        Self { name, optional: false, summary }
    }

    pub(crate) const fn optional(name: &'static str, summary: &'static str) -> Self {
        Self { name, optional: true, summary }
    }
}

/// The parts of a manual page, in Markdown. The examples are TypeScript, and a test runs them.
pub struct Manual {
    pub what: &'static str,
    pub why: &'static str,
    pub failing: &'static str,
    /// How to mend the failing example.
    pub mend: &'static str,
    pub mended: &'static str,
    pub limits: &'static str,
}
