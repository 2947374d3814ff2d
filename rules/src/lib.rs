//! The rules and their driver, with configuration and suppression comments.

mod checks;
mod common;
mod config;
mod context;
mod lint;
mod manual;
mod registry;
mod render;
mod rule;
mod spelling;
mod suppression;
mod violation;

pub use config::{Config, Level, Preset, RuleSet};
pub use lint::lint_file;
pub use registry::{RuleInfo, all_rules, find_rule};
pub use rule::RuleKind;
pub use soundcheck_semantic::Semantics;
pub use spelling::nearest_name;
