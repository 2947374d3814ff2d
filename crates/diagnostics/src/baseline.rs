//! Baselines: the findings that a project has accepted for now.
//!
//! An entry is matched by file and fingerprint. Files are named relative to the baseline's own
//! folder, so that it means the same from any working folder.

use std::collections::BTreeMap;

use jsonc_parser::ParseOptions;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::{Finding, InputError};

const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Baseline {
    version: u32,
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

impl Default for Baseline {
    fn default() -> Self {
        Self { version: VERSION, files: BTreeMap::new() }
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

    pub fn contains(&self, file: &str, finding: &Finding) -> bool {
        self.files.get(file).is_some_and(|entries| entries.contains_key(&finding.fingerprint))
    }

    pub fn insert(&mut self, file: String, finding: &Finding) {
        let Finding { rule, kind, message, fingerprint, .. } = finding.clone();
        self.files.entry(file).or_default().insert(fingerprint, Entry { rule, kind, message });
    }

    pub fn remove(&mut self, file: &str, finding: &Finding) -> Option<Entry> {
        self.files.get_mut(file)?.remove(&finding.fingerprint)
    }

    /// Keeps the entries for which `keep(file, entry)` holds.
    pub fn retain(&mut self, mut keep: impl FnMut(&str, &Entry) -> bool) {
        for (file, entries) in &mut self.files {
            entries.retain(|_, entry| keep(file, entry));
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
        let fields =
            [format!("\"version\": {VERSION}"), format!("\"files\": {}", object(files, "  "))];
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
        baseline.retain(|_, _| false);
        assert_eq!(baseline.to_json(), "{\n  \"version\": 1,\n  \"files\": {}\n}\n");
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
