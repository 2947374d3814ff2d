//! The rules, with their configuration, suppressions and findings.

mod aliases;
mod checks;
mod config;
mod construction;
mod context;
mod flags;
mod flow;
mod key_casts;
mod lint;
mod manual;
mod members;
mod methods;
mod name_patterns;
mod narrowed;
mod open_interfaces;
mod overrides;
mod promises;
mod registry;
mod rule;
mod spelling;
mod suppression;
mod syntax;
mod typos;

pub use config::{Config, Level, Preset, RuleSet};
pub use lint::lint_file;
pub use registry::{RuleInfo, all_rules, find_rule};
pub use rule::RuleKind;
pub use spelling::nearest_name;
