//! A rule's name as an argument.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, Command};
use soundcheck_rules::{all_rules, find_rule};

/// Offers the names to shell completion, and the nearest one after a typo.
#[derive(Clone)]
pub struct RuleName;

impl TypedValueParser for RuleName {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        let parse = |name: &str| find_rule(name.trim()).map(|rule| rule.name().to_owned());
        parse.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(all_rules().iter().map(|rule| PossibleValue::new(rule.name()))))
    }
}
