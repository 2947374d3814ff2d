//! Baselines: the findings that a project has accepted for now.
//!
//! An entry is matched by file and fingerprint. Files are named relative to the baseline's own
//! folder, so that it means the same from any working folder.
//!
//! A baseline also lists the rules that existed when it was written. It could not have recorded
//! the findings of any other, so those are excused: an upgrade shows them, but fails no run.

use std::collections::{BTreeMap, BTreeSet};

use jsonc_parser::ParseOptions;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Finding, InputError, Severity, counted};

const VERSION: u32 = 1;

/// The rules of release 0.1.0, whose baselines list none.
const FIRST_RULES: &str = "broken-extends discarded-promise empty-class empty-interface \
    erased-type-as-value excess-property-typo forgotten-parameter function-bivariance hidden-cast \
    hidden-overload ineffective-exclude initializer-order method-bivariance mutable-covariance \
    number-to-enum object-keys-cast orphaned-this private-heritage readonly-escape \
    resurfaced-property structural-twin undefined-spread unnamed-parameter unsound-downcast \
    unused-suppression unused-type-parameter wrapper-type";

fn first_rules() -> BTreeSet<String> {
    FIRST_RULES.split(' ').map(str::to_owned).collect()
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Baseline {
    version: u32,
    /// The rules whose findings fail a run unless they are recorded.
    #[serde(default = "first_rules")]
    pub rules: BTreeSet<String>,
    /// By file, then by fingerprint.
    files: BTreeMap<String, BTreeMap<String, Entry>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    pub rule: String,
    pub kind: String,
    /// For whoever reviews the file. It plays no part in matching.
    #[serde(default)]
    pub message: String,
}

/// What a baseline did to some findings.
#[derive(Default)]
pub struct Applied {
    /// How many it took out.
    pub recorded: usize,
    /// How many it made warnings that fail no run, by rule.
    pub excused: BTreeMap<String, usize>,
}

impl Applied {
    /// Says how to accept the excused findings. `path` is the baseline's.
    pub fn notice(&self, path: &str) -> Option<String> {
        let rules: Vec<_> = self.excused.keys().map(String::as_str).collect();
        let findings = counted(self.excused.values().sum(), "finding");
        let (names, verb) = (rules.join(", "), if rules.len() == 1 { "is" } else { "are" });
        (!rules.is_empty()).then(|| {
            format!(
                "{names} {verb} newer than the baseline, so {findings} cannot fail the run; \
                 accept today's and fail on new ones with `soundcheck --write-baseline {path}`"
            )
        })
    }
}

impl Default for Baseline {
    fn default() -> Self {
        Self { version: VERSION, rules: first_rules(), files: BTreeMap::new() }
    }
}

impl Baseline {
    /// Reads JSON with comments and trailing commas. A blank text is an empty baseline.
    pub fn parse(text: &str) -> Result<Self, InputError> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }

        if text.trim().is_empty() {
            return Ok(Self::default());
        }
        // The version is read alone first, because another version may have any shape.
        let Header { version } = read(text)?;
        if version != VERSION {
            return Err(InputError::new(format!(
                "this is a version {version} baseline, and this Soundcheck reads version {VERSION}"
            )));
        }
        read(text)
    }

    /// Takes out the recorded findings, and excuses those of newer rules. `key_of` turns a
    /// finding's path into the baseline's.
    pub fn apply(&self, findings: &mut Vec<Finding>, key_of: impl Fn(&str) -> String) -> Applied {
        let before = findings.len();
        findings.retain(|finding| !self.contains(&key_of(&finding.file), finding));
        Applied { recorded: before - findings.len(), ..self.excuse(findings) }
    }

    /// Makes warnings of the findings of rules that are newer than this baseline.
    pub fn excuse(&self, findings: &mut [Finding]) -> Applied {
        let mut applied = Applied::default();
        for finding in findings.iter_mut().filter(|finding| !self.rules.contains(&finding.rule)) {
            finding.severity = Severity::Warning;
            *applied.excused.entry(finding.rule.clone()).or_default() += 1;
        }
        applied
    }

    pub fn contains(&self, file: &str, finding: &Finding) -> bool {
        self.files.get(file).is_some_and(|entries| entries.contains_key(&finding.fingerprint))
    }

    pub fn insert(&mut self, file: String, finding: &Finding) {
        let Finding { rule, kind, message, fingerprint, .. } = finding.clone();
        self.files.entry(file).or_default().insert(fingerprint, Entry { rule, kind, message });
    }

    /// Keeps the entries for which `keep(file, fingerprint, entry)` holds.
    pub fn retain(&mut self, mut keep: impl FnMut(&str, &str, &Entry) -> bool) {
        for (file, entries) in &mut self.files {
            entries.retain(|fingerprint, entry| keep(file, fingerprint, entry));
        }
    }

    /// Each entry with its file, in file order.
    pub fn entries(&self) -> impl Iterator<Item = (&str, &Entry)> {
        let files = self.files.iter();
        files.flat_map(|(file, entries)| entries.values().map(move |entry| (file.as_str(), entry)))
    }

    /// One line per entry, in an order that does not change when code moves.
    pub fn to_json(&self) -> String {
        let files = self.files.iter().filter(|(_, entries)| !entries.is_empty());
        let files = files.map(|(file, entries)| {
            let mut entries: Vec<_> = entries.iter().collect();
            entries.sort_by_key(|(_, entry)| &entry.rule);
            let lines = entries.into_iter().map(|(key, entry)| entry_line(key, entry));
            format!("{}: {}", quoted(file), object(lines, "    "))
        });
        let rules: Vec<_> = self.rules.iter().map(|rule| quoted(rule)).collect();
        let fields = [
            format!("\"version\": {VERSION}"),
            format!("\"rules\": [{}]", rules.join(", ")),
            format!("\"files\": {}", object(files, "  ")),
        ];
        object(fields.into_iter(), "") + "\n"
    }
}

fn read<T: DeserializeOwned>(text: &str) -> Result<T, InputError> {
    jsonc_parser::parse_to_serde_value(text, &ParseOptions::default())
        .map_err(|error| InputError::new(format!("not a valid baseline: {error}")))
}

fn entry_line(fingerprint: &str, entry: &Entry) -> String {
    let [fingerprint, rule, kind, message] =
        [fingerprint, &entry.rule, &entry.kind, &entry.message].map(quoted);
    format!(r#"{fingerprint}: {{ "rule": {rule}, "kind": {kind}, "message": {message} }}"#)
}

fn object(fields: impl Iterator<Item = String>, indent: &str) -> String {
    let lines: Vec<_> = fields.map(|field| format!("{indent}  {field}")).collect();
    if lines.is_empty() {
        "{}".to_owned()
    } else {
        format!("{{\n{}\n{indent}}}", lines.join(",\n"))
    }
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = r#"{
  "version": 1,
  "rules": ["empty-class", "wrapper-type"],
  "files": {
    "a \"b\".ts": {
      "f2": { "rule": "empty-class", "kind": "k", "message": "two\nlines" },
      "f1": { "rule": "wrapper-type", "kind": "k", "message": "m" }
    },
    "src/c.ts": {
      "f1": { "rule": "wrapper-type", "kind": "k", "message": "m" }
    }
  }
}
"#;

    #[test]
    fn entries_are_written_one_to_a_line_by_file_and_rule() {
        assert_eq!(Baseline::parse(TEXT).unwrap().to_json(), TEXT);
    }

    #[test]
    fn a_file_with_no_entries_left_is_not_written() {
        let mut baseline = Baseline::parse(TEXT).unwrap();
        baseline.retain(|_, _, _| false);
        assert!(baseline.to_json().ends_with("],\n  \"files\": {}\n}\n"));
    }

    #[test]
    fn another_version_is_named_whatever_its_shape() {
        let error = Baseline::parse(r#"{ "files": [1], "version": 2 }"#).unwrap_err();
        assert!(error.message.contains("version 2"), "{error}");
    }

    #[test]
    fn other_json_is_refused() {
        let deep = "[".repeat(100_000);
        for text in ["{}", "[]", "null", r#"{ "version": 1 }"#, &TEXT[..60], &deep] {
            assert!(Baseline::parse(text).is_err(), "{text:.80}");
        }
    }
}
