//! Two promises to the users of release 0.1.0: a program written against it keeps working, and what
//! they stored with it still opens whole. `record.mjs` made the files in `stored/` with its binary.
//!
//! Messages may change, findings may be added, and a finding may move to `strict`. Names, levels,
//! fingerprints, fields, flags and exit codes may not.

use std::fs;
use std::io::Cursor;
use std::path::{Path, PathBuf};

use serde_json::Value;
use soundcheck_diagnostics::baseline::Baseline;
use soundcheck_diagnostics::report::Report;
use soundcheck_index::{IndexError, Reader};

use crate::sandbox::Sandbox;

/// The stored report and baseline have every kind of every rule, through this configuration.
const EVERY_KIND: &str = "--config every-key.json";

fn own_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/release").join(name)
}

fn stored(name: &str) -> String {
    fs::read_to_string(own_path("stored").join(name)).unwrap()
}

fn stored_json(name: &str) -> Value {
    serde_json::from_str(&stored(name)).unwrap()
}

fn project() -> Sandbox {
    let project = Sandbox::copy_of(&own_path("project"));
    project.write("baseline.json", stored("baseline.json"));
    project.write("init.json", stored("init.json"));
    project
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// Every field of `old` is in `new`, with a value of the same type. A list is judged by its first.
#[track_caller]
fn assert_has_fields(new: &Value, old: &Value, path: &str) {
    assert_eq!(std::mem::discriminant(new), std::mem::discriminant(old), "{path}: {new} was {old}");
    match old {
        // The causes of undecided questions are data, not fields.
        Value::Object(_) if path.ends_with(".undecided") => {}
        Value::Object(fields) => {
            for (key, value) in fields {
                assert_has_fields(&new[key], value, &format!("{path}.{key}"));
            }
        }
        Value::Array(items) if !items.is_empty() => {
            assert_has_fields(&new[0], &items[0], &format!("{path}[]"));
        }
        _ => {}
    }
}

#[test]
fn the_stored_files_cover_every_kind_of_every_released_rule() {
    let (rules, report) = (stored_json("rules.json"), stored_json("report.json"));
    for rule in list(&rules) {
        for kind in list(&rule["kinds"]) {
            let is_shown = |finding: &Value| {
                finding["rule"] == rule["name"] && finding["kind"] == kind["name"]
            };
            assert!(list(&report["findings"]).iter().any(is_shown), "{} {kind}", rule["name"]);
        }
    }
    let names = list(&rules).iter().map(|rule| rule["name"].as_str().unwrap());
    let covered = Baseline::parse(&stored("baseline.json")).unwrap().rules;
    assert_eq!(Vec::from_iter(covered), Vec::from_iter(names));
}

#[test]
fn each_rule_keeps_its_name_and_kinds_and_no_level_is_raised() {
    let today = project().run("rules --format json").json();
    let height =
        |rule: &Value| ["off", "warn", "error"].iter().position(|name| rule["level"] == *name);
    for old in list(&stored_json("rules.json")) {
        let name = old["name"].as_str().unwrap();
        let new = list(&today).iter().find(|rule| rule["name"] == name).expect(name);
        assert_has_fields(new, old, name);
        assert!(height(new).unwrap() <= height(old).unwrap(), "{name} was raised");
        for kind in list(&old["kinds"]) {
            let same = list(&new["kinds"]).iter().find(|own| own["name"] == kind["name"]);
            assert_eq!(same.map(|own| &own["optional"]), Some(&kind["optional"]), "{name} {kind}");
        }
    }
}

#[test]
fn each_finding_keeps_its_place_and_fingerprint_under_strict() {
    let old = stored_json("report.json");
    let new = project().lint(&format!("{EVERY_KIND} --preset strict")).exits(1).json();
    let identity = |finding: &Value| {
        ["file", "rule", "kind", "severity", "start", "end", "fingerprint"]
            .map(|key| finding[key].to_string())
            .join(" ")
    };
    let found: Vec<_> = list(&new["findings"]).iter().map(identity).collect();
    let lost = list(&old["findings"]).iter().map(identity).filter(|old| !found.contains(old));
    assert_eq!(Vec::from_iter(lost), [""; 0]);
    for key in ["files", "suppressed"] {
        assert_eq!(new["summary"][key], old["summary"][key], "{key}");
    }
    assert_eq!(new["version"], old["version"]);
}

#[test]
fn suppression_comments_still_cover_their_findings_and_are_not_called_unused() {
    for preset in ["recommended", "strict"] {
        project().lint(&format!("src/suppressed.tsx --preset {preset}")).exits(0).finds(&[]);
    }
}

#[test]
fn the_baseline_keeps_a_gate_green_and_loses_no_entry() {
    for preset in ["recommended", "strict"] {
        let (project, args) = (project(), format!("{EVERY_KIND} --preset {preset}"));
        let gate = project.run(&format!("{args} --baseline baseline.json --max-warnings 0"));
        assert!(!gate.exits(0).stderr.contains("no longer"), "{preset}");

        project.run(&format!("{args} --write-baseline baseline.json")).exits(0);
        let new: Value = serde_json::from_str(&project.read("baseline.json")).unwrap();
        assert_eq!(new["version"], 1);
        for (file, entries) in stored_json("baseline.json")["files"].as_object().unwrap() {
            for (fingerprint, entry) in entries.as_object().unwrap() {
                assert_eq!(
                    new["files"][file][fingerprint]["kind"], entry["kind"],
                    "{file} {entry}"
                );
            }
        }
    }
}

#[test]
fn the_report_opens_whole() {
    let report: Report = serde_json::from_str(&stored("report.json")).unwrap();
    let (again, old) = (serde_json::to_value(report).unwrap(), stored_json("report.json"));
    assert_has_fields(&again, &old, "report");
    assert_eq!(list(&again["findings"]).len(), list(&old["findings"]).len());
}

#[test]
fn the_index_is_recognised_and_rebuilt() {
    let old = fs::read(own_path("stored/index")).unwrap();
    assert_eq!(Reader::new(Cursor::new(&old)).err(), Some(IndexError::OtherVersion));

    let project = project();
    project.write(soundcheck_index::FILE, old);
    project.run("index").exits(0);
    let mut index =
        Reader::new(fs::File::open(project.path(soundcheck_index::FILE)).unwrap()).unwrap();
    assert!(!index.entry("src/wrapper-type.ts").unwrap().unwrap().findings.unwrap().is_empty());
}

#[test]
fn each_command_line_keeps_its_exit_code_and_the_fields_of_its_json() {
    let transcript = stored("commands.jsonl");
    assert_eq!(
        transcript.lines().count(),
        fs::read_to_string(own_path("commands.txt")).unwrap().lines().count()
    );
    for line in transcript.lines() {
        let old: Value = serde_json::from_str(line).unwrap();
        let args = old["args"].as_str().unwrap();
        let new = project().run(args);
        assert_eq!(new.code.map(i64::from), old["exit"].as_i64(), "{args}\n{new:#?}");
        if !old["json"].is_null() {
            assert_has_fields(&new.json(), &old["json"], args);
        }
    }
}
