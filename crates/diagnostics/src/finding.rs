//! Findings, in the shape of the JSON report.

use std::collections::BTreeMap;
use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Position;

/// Whether a finding fails the run.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Warning,
    Error,
}

impl Severity {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// How much of the failure the code shows.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Confidence {
    /// The types allow a failure, but the code speaks against it, or it is an accepted idiom.
    Possible,
    /// The code relies on the unsound step, and nothing in sight backs it.
    #[default]
    Likely,
    /// The value, its path and the use that fails are in sight, or a declaration cannot do its job.
    Proven,
}

impl Confidence {
    /// The surest first.
    pub const ALL: [Self; 3] = [Self::Proven, Self::Likely, Self::Possible];

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Possible => "possible",
            Self::Likely => "likely",
            Self::Proven => "proven",
        }
    }
}

/// One hazard at one place.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Finding {
    /// The rule's name.
    pub rule: String,
    /// Which of the rule's kinds this is.
    pub kind: String,
    pub severity: Severity,
    #[serde(default)]
    pub confidence: Confidence,
    /// What is wrong, and what can come of it.
    pub message: String,
    /// A way to fix it.
    pub help: String,
    /// Relative to the current folder, with `/`.
    pub file: String,
    pub start: Position,
    /// Just past the last character.
    pub end: Position,
    /// The other declarations and the evidence, in whichever file.
    pub related: Vec<Related>,
    /// Identifies the finding within its file, across moved lines and reformatting.
    pub fingerprint: String,
    /// Findings with one cause share this text. Its form may change.
    #[serde(default)]
    pub cause: String,
    /// Alternative changes, each of which removes the finding.
    #[serde(default)]
    pub fixes: Vec<Fix>,
}

impl Finding {
    /// The one that `--fix` applies.
    pub fn safe_fix(&self) -> Option<&Fix> {
        self.fixes.iter().find(|fix| fix.safe && !fix.edits.is_empty())
    }
}

/// A mechanical change to the finding's file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Fix {
    pub message: String,
    /// The change cannot alter what the program does.
    pub safe: bool,
    /// In source order, without overlaps.
    pub edits: Vec<Edit>,
}

/// Replaces a range with a text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Edit {
    pub start: Position,
    /// Just past the last character. Equal to `start` for an insertion.
    pub end: Position,
    pub text: String,
}

/// A place that helps to explain a finding.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Related {
    pub file: String,
    pub start: Position,
    pub end: Position,
    pub message: String,
}

/// Report order: by file, position and rule.
impl Ord for Finding {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        fn key(f: &Finding) -> impl Ord {
            (&f.file, f.start, &f.rule, f.end, &f.kind, &f.fingerprint, &f.message)
        }
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Finding {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

/// The result of linting one file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileOutcome {
    /// In report order.
    pub findings: Vec<Finding>,
    /// The fingerprints of the findings that are below the configured confidence.
    pub hidden: Vec<String>,
    /// How many findings the file's comments suppressed.
    pub suppressed: usize,
    /// How many times a rule looked at a place and came to an answer.
    pub decided: usize,
    /// The questions that the core could not answer, by cause.
    pub undecided: BTreeMap<String, usize>,
    /// The time that each rule took, if it was measured.
    #[serde(skip)]
    pub rule_times: BTreeMap<&'static str, Duration>,
}
