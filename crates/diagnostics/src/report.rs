//! The JSON report, which the command line and the plugin both write.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::{Deserialize, Serialize};

use crate::baseline::Applied;
use crate::{FileOutcome, Finding, Severity};

/// Changes only when a field is removed or changes its meaning.
const VERSION: u32 = 1;

/// The result of one run. It holds no timings, so two runs can be compared byte for byte.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[schemars(title = "Soundcheck report")]
pub struct Report {
    /// The version of this format. Fields may be added within a version.
    #[schemars(extend("const" = VERSION))]
    pub version: u32,
    /// Sorted by file, position and rule.
    pub findings: Vec<Finding>,
    /// Sorted by file.
    pub problems: Vec<Problem>,
    pub summary: Summary,
}

/// A file that could not be read, parsed or checked.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
pub struct Problem {
    /// Relative to the current folder, with `/`.
    pub file: String,
    pub message: String,
}

/// The totals of a run.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Summary {
    /// The files that were linted.
    pub files: usize,
    /// The files that were found but not linted, by reason.
    #[serde(default)]
    pub skipped: BTreeMap<Skipped, usize>,
    /// The reported findings of severity `error`.
    pub errors: usize,
    /// The reported findings of severity `warning`.
    pub warnings: usize,
    /// The findings that a comment suppressed.
    pub suppressed: usize,
    /// The findings that the baseline holds.
    pub baselined: usize,
    /// The findings that are below the configured confidence.
    #[serde(default)]
    pub hidden: usize,
    /// The warnings from rules that are newer than the baseline, which never fail a run.
    #[serde(default)]
    pub excused: usize,
    /// The questions that were answered: each is one rule at one place.
    #[serde(default)]
    pub decided: usize,
    /// The questions about types that could not be answered, by cause.
    pub undecided: BTreeMap<String, usize>,
}

/// Why a file was not linted.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum Skipped {
    /// No tsconfig takes it in.
    NotInTsconfig,
    /// The configuration's `ignore` lists it.
    Ignored,
    /// A tsconfig takes it in, but `.gitignore` lists it.
    Gitignored,
    /// It is JavaScript.
    Javascript,
    /// It is a Vue, Svelte or Astro file with no TypeScript in it.
    ComponentWithoutTypescript,
    /// It was named outright, and is neither TypeScript nor JavaScript.
    OtherLanguage,
}

impl Report {
    /// Takes one outcome per linted file, in any order.
    pub fn new(
        outcomes: impl IntoIterator<Item = FileOutcome>,
        mut problems: Vec<Problem>,
    ) -> Self {
        let mut findings = Vec::new();
        let mut summary = Summary::default();
        for outcome in outcomes {
            findings.extend(outcome.findings);
            summary.files += 1;
            summary.decided += outcome.decided;
            summary.suppressed += outcome.suppressed;
            summary.hidden += outcome.hidden.len();
            for (cause, count) in outcome.undecided {
                *summary.undecided.entry(cause).or_default() += count;
            }
        }
        findings.sort();
        problems.sort();
        let mut report = Self { version: VERSION, findings, problems, summary };
        report.count_findings();
        report
    }

    /// Brings the summary up to date with what a baseline did to the findings.
    pub fn count_baseline(&mut self, applied: &Applied) {
        self.summary.baselined += applied.recorded;
        self.summary.excused += applied.excused.values().sum::<usize>();
        self.count_findings();
    }

    pub fn remove_warnings(&mut self) {
        self.findings.retain(|finding| finding.severity == Severity::Error);
        self.summary.excused = 0;
        self.count_findings();
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("every key is a string") + "\n"
    }

    pub fn json_schema() -> serde_json::Value {
        SchemaSettings::draft07().into_generator().into_root_schema_for::<Self>().to_value()
    }

    fn count_findings(&mut self) {
        let errors = self.findings.iter().filter(|finding| finding.severity == Severity::Error);
        self.summary.errors = errors.count();
        self.summary.warnings = self.findings.len() - self.summary.errors;
    }
}
