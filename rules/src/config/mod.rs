//! Which rules run on which files, and how.
//!
//! Later layers win: the preset, `rules`, each matching entry of `overrides`, the command line.

mod globs;
mod level;
mod parse;
mod schema;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use serde_json::{Map, Value};

use crate::registry::rule_index;
use crate::rule::Rule;
use crate::{RuleInfo, all_rules};
use globs::Globs;
pub use level::{Level, Preset};
use soundcheck_diagnostics::{Confidence, InputError, Severity};

/// The content of `soundcheck.json`, with the command line's flags on top.
#[derive(Clone, Default)]
pub struct Config {
    preset: Preset,
    confidence: Option<Confidence>,
    rules: Vec<Setting>,
    ignore: Globs,
    overrides: Vec<Override>,
    /// From `--rule`: a rule's index and its level.
    forced_levels: Vec<(usize, Level)>,
    /// From `--only`: rule indexes.
    only: Option<Vec<usize>>,
}

#[derive(Clone)]
struct Override {
    files: Globs,
    rules: Vec<Setting>,
}

/// One entry of a `rules` object.
#[derive(Clone)]
struct Setting {
    rule: usize,
    level: Level,
    /// A bare level keeps the options of earlier layers.
    options: Option<Options>,
}

#[derive(Clone)]
struct Options {
    kinds: Option<Vec<&'static str>>,
    confidence: Option<Confidence>,
    check: Arc<dyn Rule>,
}

/// The rules that run on one file.
#[derive(Clone)]
pub struct RuleSet {
    pub(crate) rules: Vec<ActiveRule>,
    /// `--only` left rules out.
    pub(crate) is_restricted: bool,
    /// Whether to measure each rule, which slows it a little.
    pub is_timed: bool,
}

impl RuleSet {
    /// Whether this kind of this rule is on.
    pub fn reports(&self, rule: &str, kind: &str) -> bool {
        self.named(rule).is_some_and(|active| active.kinds.contains(&kind))
    }

    /// The least confidence at which the rule reports, if it is on.
    pub fn least_confidence(&self, rule: &str) -> Option<Confidence> {
        self.named(rule).map(|active| active.confidence)
    }

    /// The rule at this place in the registry, if it is on.
    pub(crate) fn active(&self, index: usize) -> Option<&ActiveRule> {
        self.rules.iter().find(|rule| rule.index == index)
    }

    fn named(&self, rule: &str) -> Option<&ActiveRule> {
        self.rules.iter().find(|active| active.info().name() == rule)
    }
}

#[derive(Clone)]
pub(crate) struct ActiveRule {
    /// The rule's place in the registry.
    pub index: usize,
    pub severity: Severity,
    /// The least confidence to report.
    pub confidence: Confidence,
    pub kinds: Vec<&'static str>,
    pub check: Arc<dyn Rule>,
}

impl ActiveRule {
    pub fn info(&self) -> &'static RuleInfo {
        &all_rules()[self.index]
    }
}

impl Config {
    /// The keys of `soundcheck.json`, but for `$schema`.
    pub const KEYS: [&str; 5] = ["preset", "confidence", "rules", "ignore", "overrides"];

    /// Reads JSON with comments and trailing commas.
    pub fn parse(text: &str) -> Result<Self, InputError> {
        parse::parse(text, &[])
    }

    /// Like [`Config::parse`], for an object that also holds the caller's own `host_keys`.
    pub fn parse_with_keys(text: &str, host_keys: &[&str]) -> Result<Self, InputError> {
        parse::parse(text, host_keys)
    }

    /// The JSON Schema of `soundcheck.json`.
    pub fn json_schema() -> Value {
        schema::config_schema()
    }

    pub fn set_preset(&mut self, preset: Preset) {
        self.preset = preset;
    }

    /// Whether a `confidence` key or option stands in for the preset's.
    pub fn sets_confidence(&self) -> bool {
        let overrides = self.overrides.iter().flat_map(|entry| &entry.rules);
        let mut options = self.rules.iter().chain(overrides).flat_map(|setting| &setting.options);
        self.confidence.is_some() || options.any(|options| options.confidence.is_some())
    }

    /// Sets a rule's level in every file, whatever `overrides` says.
    pub fn set_level(&mut self, rule: &str, level: Level) -> Result<(), InputError> {
        self.forced_levels.push((rule_index(rule)?, level));
        Ok(())
    }

    /// Runs these rules alone. One that the preset or `rules` turns off is turned on.
    pub fn restrict_to(&mut self, rules: &[impl AsRef<str>]) -> Result<(), InputError> {
        let indexes = rules.iter().map(|rule| rule_index(rule.as_ref()));
        self.only = Some(indexes.collect::<Result<_, _>>()?);
        Ok(())
    }

    /// `path` is relative to the configuration's folder, with `/`.
    pub fn is_ignored(&self, path: &str) -> bool {
        self.ignore.matches(path)
    }

    /// `path` is relative to the configuration's folder, with `/`.
    pub fn rules_for(&self, path: &str) -> RuleSet {
        let overrides: Vec<&Setting> = self
            .overrides
            .iter()
            .filter(|entry| entry.files.matches(path))
            .flat_map(|entry| &entry.rules)
            .collect();
        let rules = (0..all_rules().len())
            .filter(|rule| self.only.as_ref().is_none_or(|only| only.contains(rule)))
            .filter_map(|rule| self.activate(rule, &overrides));
        RuleSet { rules: rules.collect(), is_restricted: self.only.is_some(), is_timed: false }
    }

    fn activate(&self, rule: usize, overrides: &[&Setting]) -> Option<ActiveRule> {
        let info = &all_rules()[rule];
        let severity = self.level_of(rule, overrides).severity()?;
        let options = (self.rules.iter().chain(overrides.iter().copied()))
            .filter(|setting| setting.rule == rule)
            .filter_map(|setting| setting.options.as_ref())
            .next_back();
        let kinds = options.and_then(|options| options.kinds.clone()).unwrap_or_else(|| {
            let kinds = info.kinds().iter();
            let on = kinds.filter(|kind| !kind.optional || self.preset == Preset::All);
            on.map(|kind| kind.name).collect()
        });
        let confidence = options.and_then(|options| options.confidence).or(self.confidence);
        let confidence = confidence.unwrap_or(self.preset.confidence());
        let check = match options {
            Some(options) => options.check.clone(),
            None => (info.build)(Map::new().into()).expect("every option has a default"),
        };
        Some(ActiveRule { index: rule, severity, confidence, kinds, check })
    }

    fn level_of(&self, rule: usize, overrides: &[&Setting]) -> Level {
        if let Some(&(_, level)) = self.forced_levels.iter().rfind(|forced| forced.0 == rule) {
            return level;
        }
        if let Some(setting) = overrides.iter().rfind(|setting| setting.rule == rule) {
            return setting.level;
        }
        let recommended = all_rules()[rule].level();
        let switched_on = recommended.max(Level::Warn);
        match self.rules.iter().rfind(|setting| setting.rule == rule) {
            Some(setting) if setting.level != Level::Off || self.only.is_none() => setting.level,
            _ if self.only.is_some() || self.preset == Preset::All => switched_on,
            _ => recommended,
        }
    }
}
