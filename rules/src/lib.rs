//! The rules, with their configuration, suppressions and findings.

mod aliases;
pub mod baseline;
mod checks;
mod config;
mod construction;
mod context;
mod finding;
mod fingerprint;
mod flags;
mod flow;
pub mod frames;
mod key_casts;
mod lint;
mod manual;
mod members;
mod methods;
mod name_patterns;
mod narrowed;
mod open_interfaces;
mod overrides;
mod position;
mod promises;
mod registry;
pub mod report;
mod rule;
mod spelling;
mod suppression;
mod syntax;
mod typos;

pub use config::{Config, ConfigError, Level, Preset, RuleSet};
pub use finding::{FileOutcome, Finding, Related, Severity};
pub use lint::lint_file;
pub use position::{LineIndex, Position};
pub use registry::{RuleInfo, all_rules, find_rule};
pub use rule::RuleKind;
pub use spelling::nearest_name;
