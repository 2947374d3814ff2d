//! The list of rules.

use std::sync::Arc;

use schemars::{JsonSchema, Schema};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::Level;
use crate::checks::RULES;
use crate::rule::{About, Rule, RuleKind};
use crate::spelling::unknown_name;
use soundcheck_diagnostics::InputError;

/// Every rule, sorted by name.
pub fn all_rules() -> &'static [RuleInfo] {
    RULES
}

/// The error names the nearest rule.
pub fn find_rule(name: &str) -> Result<&'static RuleInfo, InputError> {
    rule_index(name).map(|index| &RULES[index])
}

pub(crate) fn rule_index(name: &str) -> Result<usize, InputError> {
    RULES.iter().position(|rule| rule.name() == name).ok_or_else(|| {
        let names: Vec<_> = RULES.iter().map(RuleInfo::name).collect();
        InputError::new(unknown_name("rule", name, &names))
    })
}

/// A registered rule.
pub struct RuleInfo {
    pub(crate) about: &'static About,
    /// Builds the check from its options, `kinds` aside.
    pub(crate) build: fn(Value) -> serde_json::Result<Arc<dyn Rule>>,
    schema: fn() -> Schema,
}

impl RuleInfo {
    pub(crate) const fn of<R: Rule + DeserializeOwned + JsonSchema>(about: &'static About) -> Self {
        Self {
            about,
            build: |options| Ok(Arc::new(serde_json::from_value::<R>(options)?)),
            schema: || schemars::schema_for!(R),
        }
    }

    pub fn name(&self) -> &'static str {
        self.about.name
    }

    pub fn summary(&self) -> &'static str {
        self.about.summary
    }

    /// The level in the `recommended` preset.
    pub fn level(&self) -> Level {
        self.about.level
    }

    pub fn kinds(&self) -> &'static [RuleKind] {
        self.about.kinds
    }

    /// The manual page, in Markdown.
    pub fn manual(&self) -> String {
        crate::manual::page(self)
    }

    /// The JSON Schema of each option but `kinds`, by name.
    pub(crate) fn option_schemas(&self) -> Map<String, Value> {
        let schema = (self.schema)();
        schema.get("properties").and_then(Value::as_object).cloned().unwrap_or_default()
    }
}
