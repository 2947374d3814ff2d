use serde_json::{Value, json};

use crate::sandbox::{HAZARD, Sandbox};

const SOURCE: &str = "// café\n// soundcheck-disable-next-line empty-interface\n\
                      export interface Quiet {}\n/* é */ export interface Loud {}\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn as_people_save(text: &str) -> [(&'static str, Vec<u8>); 8] {
    let marked = format!("\u{feff}{text}");
    [
        ("UTF-16LE", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("unmarked UTF-16LE", utf16(text, u16::to_le_bytes)),
        ("unmarked UTF-16BE", utf16(text, u16::to_be_bytes)),
        ("Latin-1", text.chars().map(|letter| u8::try_from(letter).unwrap()).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("marked UTF-8", marked.into()),
    ]
}

fn first_start(content: impl AsRef<[u8]>) -> Value {
    Sandbox::new(&[]).write("a.ts", content).lint(&[]).json()["findings"][0]["start"].clone()
}

#[test]
fn a_source_file_gives_the_same_report_however_it_is_saved() {
    let project = Sandbox::new(&[("a.ts", SOURCE)]);
    let clean = project.lint(&[]).json();
    assert_eq!(clean["findings"][0]["start"], json!({ "line": 4, "column": 26 }));
    for (name, bytes) in as_people_save(SOURCE) {
        assert_eq!(project.write("a.ts", bytes).lint(&[]).json(), clean, "{name}");
    }
}

#[test]
fn a_tsconfig_means_the_same_however_it_is_saved() {
    let project = Sandbox::with_hazards(&["café/a.ts", "b.ts"]);
    for (name, bytes) in as_people_save("{\n// a comment\n\"include\": [\"café\"],\n}\n") {
        assert_eq!(
            project.write("tsconfig.json", bytes).lint(&[]).files(),
            ["café/a.ts"],
            "{name}"
        );
    }
}

#[test]
fn columns_count_utf16_units_and_no_mark() {
    assert_eq!(first_start(format!("\u{feff}{HAZARD}")), json!({ "line": 1, "column": 18 }));
    assert_eq!(first_start(format!("/*😀*/{HAZARD}")), json!({ "line": 1, "column": 24 }));
    let mixed = [b"/*\xE9", "😀*/".as_bytes(), HAZARD.as_bytes()].concat();
    assert_eq!(first_start(mixed), json!({ "line": 1, "column": 25 }));
    let script = format!("\u{feff}#!/usr/bin/env node\r\n{HAZARD}");
    assert_eq!(first_start(script), json!({ "line": 2, "column": 18 }));
}

#[test]
fn empty_files_are_clean() {
    let files = [("a.ts", ""), ("b.ts", "\u{feff}"), ("c.d.ts", "\n"), ("tsconfig.json", "")];
    let outcome = Sandbox::new(&files).lint(&[]);
    assert_eq!((outcome.code, &outcome.json()["summary"]["files"]), (Some(0), &json!(3)));
}

#[test]
fn utf32_is_refused_by_name() {
    let outcome = Sandbox::new(&[]).write("a.ts", b"\xFF\xFE\0\0a\0\0\0").lint(&[]);
    assert_eq!(
        outcome.problems(),
        ["a.ts: cannot read: the file is saved as UTF-32; save it as UTF-8"]
    );
}
