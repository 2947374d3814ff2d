//! Levels, presets and confidences, by their names.

use std::str::FromStr;

use serde::Serialize;

use crate::spelling::unknown_name;
use soundcheck_diagnostics::{Confidence, InputError, Severity};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Off,
    Warn,
    Error,
}

impl Level {
    pub(super) const ALL: [Self; 3] = [Self::Off, Self::Warn, Self::Error];

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Off => "off",
            Self::Warn => "warn",
            Self::Error => "error",
        }
    }

    pub fn severity(self) -> Option<Severity> {
        match self {
            Self::Off => None,
            Self::Warn => Some(Severity::Warning),
            Self::Error => Some(Severity::Error),
        }
    }
}

impl FromStr for Level {
    type Err = InputError;

    fn from_str(name: &str) -> Result<Self, InputError> {
        choose("level", name, Self::ALL, Self::as_str)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Preset {
    #[default]
    Recommended,
    /// `recommended`, with the findings whose confidence is `possible`.
    Strict,
    /// `strict`, with every rule and every optional kind on.
    All,
}

impl Preset {
    pub const ALL: [Self; 3] = [Self::Recommended, Self::Strict, Self::All];

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Recommended => "recommended",
            Self::Strict => "strict",
            Self::All => "all",
        }
    }

    pub(super) fn confidence(self) -> Confidence {
        match self {
            Self::Recommended => Confidence::Likely,
            Self::Strict | Self::All => Confidence::Possible,
        }
    }
}

impl FromStr for Preset {
    type Err = InputError;

    fn from_str(name: &str) -> Result<Self, InputError> {
        choose("preset", name, Self::ALL, Self::as_str)
    }
}

pub(super) fn confidence_named(name: &str) -> Result<Confidence, InputError> {
    choose("confidence", name, Confidence::ALL, Confidence::as_str)
}

fn choose<T: Copy, const N: usize>(
    noun: &str,
    name: &str,
    choices: [T; N],
    name_of: fn(T) -> &'static str,
) -> Result<T, InputError> {
    let chosen = choices.into_iter().find(|&choice| name_of(choice) == name);
    chosen.ok_or_else(|| InputError::new(unknown_name(noun, name, &choices.map(name_of))))
}
