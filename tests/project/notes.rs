//! What a run says of the files and types that it did not see.

use serde_json::json;

use crate::sandbox::Sandbox;

fn importing(specifiers: &[&str]) -> String {
    let import = |(number, name)| format!("import m{number} from '{name}';\n");
    specifiers.iter().enumerate().map(import).collect()
}

/// The one note that has `subject` in it.
#[track_caller]
fn note<'a>(stderr: &'a str, subject: &str) -> &'a str {
    let notes = Vec::from_iter(stderr.lines().filter(|line| line.contains(subject)));
    assert_eq!(notes.len(), 1, "`{subject}` in:\n{stderr}");
    notes[0]
}

#[test]
fn the_summary_counts_the_skipped_files_by_reason() {
    let project = Sandbox::new(&[
        ("tsconfig.json", r#"{ "include": ["src"] }"#),
        ("soundcheck.json", r#"{ "ignore": ["src/old.ts"] }"#),
        (".gitignore", "generated\ndist"),
    ]);
    for path in [
        "src/a.ts",
        "src/old.ts",
        "src/generated/b.ts",
        "src/c.js",
        "src/d.vue",
        "e.ts",
        "f.ts",
        "dist/g.ts",
        "h.md",
    ] {
        project.write(path, "");
    }
    let skipped = json!({
        "not-in-tsconfig": 2, "ignored": 1, "gitignored": 1, "javascript": 1, "component-without-typescript": 1,
    });
    assert_eq!(project.lint(&[]).json()["summary"]["skipped"], skipped);
    let line = "Skipped 6 files: 2 in no tsconfig, 1 ignored by the configuration, 1 in .gitignore, \
                1 in JavaScript, 1 component without TypeScript.";
    assert!(project.run(&[]).stdout.contains(line));
    assert_eq!(
        project.lint(&["e.ts", "h.md"]).json()["summary"]["skipped"],
        json!({ "other-language": 1 })
    );
}

#[test]
fn the_summary_gives_the_share_of_questions_decided() {
    let cast = "import type { A, B } from './types';\nexport const f = (a: A) => a as B;";
    let project = Sandbox::new(&[("a.ts", cast), ("b.ts", "export const b = 1 as number;")]);
    let args = ["--only", "unsound-downcast"];
    let summary = &project.lint(&args).json()["summary"];
    assert_eq!(
        (&summary["decided"], &summary["undecided"]),
        (&json!(1), &json!({ "unresolved-import": 1 }))
    );
    note(
        &project.run(&args).stdout,
        "Decided 50.0% of 2 questions; 1 left open, mainly for `unresolved-import`.",
    );
    project.write("types.ts", "export type A = 1;\nexport type B = 1;");
    assert!(!project.run(&args).stdout.contains("Decided"));
}

#[test]
fn a_missing_project_reference_is_named() {
    let references = json!([{ "path": "./.nuxt/tsconfig.app.json" }, { "path": "./server" }]);
    let solution = json!({ "files": [], "references": references }).to_string();
    let project = Sandbox::new(&[("tsconfig.json", &solution), ("app/a.ts", "")]);
    let outcome = project.run(&[]);
    assert_eq!(outcome.code, Some(2));
    note(&outcome.stderr, ".nuxt/tsconfig.app.json of tsconfig.json");
    let outcome = project.write("server/tsconfig.json", "{}").write("server/b.ts", "").run(&[]);
    assert!(outcome.stdout.contains("1 in no tsconfig"), "{}", outcome.stdout);
    note(&outcome.stderr, "project reference .nuxt/tsconfig.app.json of tsconfig.json");
}

#[test]
fn names_are_ranked_by_their_importers_and_verbose_lists_all() {
    let project = Sandbox::new(&[
        ("a.ts", &importing(&["one", "two", "three", "widest/deep"])),
        ("b.ts", &importing(&["widest", "two"])),
        ("c.ts", &importing(&["widest"])),
    ]);
    let expected =
        "`widest` in 3 files such as a.ts, `two` in 2 files such as a.ts, `one` in a.ts and";
    note(&project.run(&[]).stderr, &format!("{expected} 1 more, so"));
    note(&project.run(&["--verbose"]).stderr, &format!("{expected} `three` in a.ts, so"));
}

#[test]
fn the_advice_fits_the_cause_and_what_is_untyped_gets_none() {
    let causes = [
        ("gone", "`gone`", "install the project's dependencies"),
        ("node:fs", "`node:fs`", "install @types/node"),
        ("./types.gen", "`src/types.gen`", "generate the missing files"),
        ("@app/db", "`@app/db`", "`paths`"),
        ("virtual:routes", "`virtual:routes`", "framework's types"),
        ("jsr:@std/path", "`jsr:@std/path`", "not supported"),
        ("unbuilt", "`unbuilt`", "build it"),
        ("@db/client", "`@db/client` (they need `.db/client`)", "code generator"),
    ];
    let quiet = ["./data.json", "./old.js", "./look.css", "untyped", "declared", "relaxed"];
    let project = Sandbox::new(&[
        ("src/a.ts", &importing(&[&causes.map(|(specifier, ..)| specifier)[..], &quiet].concat())),
        ("src/env.d.ts", "declare module 'declared';"),
        ("src/data.json", "{}"),
        ("src/old.js", ""),
        ("src/look.css", ""),
        ("node_modules/untyped/index.js", ""),
        ("node_modules/unbuilt/package.json", r#"{ "types": "dist/index.d.ts" }"#),
        ("node_modules/@db/client/index.d.ts", "export * from './default';"),
        ("node_modules/@db/client/default.d.ts", "export * from '.db/client';"),
        ("node_modules/relaxed/index.d.ts", "export * from 'peer';"),
        (
            "node_modules/relaxed/package.json",
            r#"{ "peerDependenciesMeta": { "peer": { "optional": true } } }"#,
        ),
    ]);
    let outcome = project.options(json!({ "paths": { "@app/*": ["./src/*"] } })).run(&[]);
    assert_eq!(outcome.code, Some(0));
    for (_, subject, advice) in causes {
        let note = note(&outcome.stderr, subject);
        assert!(note.contains(" in src/a.ts, so") && note.contains(advice), "{note}");
    }
    // The other one is about TypeScript's library.
    assert_eq!(outcome.stderr.lines().count(), causes.len() + 1, "{}", outcome.stderr);
}

#[test]
fn timings_go_to_standard_error_and_leave_the_report_alone() {
    let project = Sandbox::with_hazards(&["a.ts"]);
    let timed = project.lint(&["--timings"]);
    assert_eq!(timed.stdout, project.lint(&[]).stdout);
    for row in [
        "ms  read and resolve",
        "ms  parse",
        "ms  check",
        "ms  total",
        "ms  empty-interface",
        "ms  a.ts",
        "on the busiest.",
    ] {
        note(&timed.stderr, row);
    }
}
