//! The rules, with their configuration, suppressions and findings.

pub mod baseline;
mod checks;
mod config;
mod finding;
pub mod flow;
pub mod frames;
mod manual;
mod name_patterns;
mod position;
mod registry;
pub mod report;
pub mod rule;
mod spelling;

pub use config::{Config, ConfigError, Level, Preset, RuleSet};
pub use finding::{FileOutcome, Finding, Related, Severity};
pub use position::{LineIndex, Position};
pub use registry::{RuleInfo, all_rules, find_rule};
pub use rule::Kind;
pub use spelling::nearest_name;
