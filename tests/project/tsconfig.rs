use serde_json::json;

use crate::sandbox::{HAZARD, Sandbox};

const LOOSE: &str = r#"{ "compilerOptions": { "strict": false } }"#;

fn chosen(tsconfig: serde_json::Value) -> Vec<String> {
    let project = Sandbox::with_hazards(&[
        "a.ts",
        "dist/a.d.ts",
        "src/.hidden/b.ts",
        "src/[id].tsx",
        "src/b.d.ts",
        "src/b.test.ts",
        "src/b.ts",
        "src/deep/c.ts",
    ]);
    project.write("tsconfig.json", tsconfig.to_string()).lint(&[]).files()
}

#[test]
fn files_include_and_exclude_choose_what_to_lint() {
    let sources = ["src/[id].tsx", "src/b.test.ts", "src/b.ts", "src/deep/c.ts"];
    assert_eq!(chosen(json!({ "include": ["src"] })), sources);
    assert_eq!(chosen(json!({ "include": ["./src/**/*"] })), sources);
    assert_eq!(chosen(json!({ "exclude": ["*.ts", "dist"] })), sources);
    assert_eq!(chosen(json!({ "include": ["src\\*.ts"] })), ["src/b.test.ts", "src/b.ts"]);
    assert_eq!(chosen(json!({ "include": ["src/[id].tsx", "?.ts"] })), ["a.ts", "src/[id].tsx"]);
    assert_eq!(chosen(json!({ "include": ["src/.hidden"] })), ["src/.hidden/b.ts"]);
    assert_eq!(chosen(json!({ "files": ["a.ts"], "exclude": ["a.ts"] })), ["a.ts"]);
    let narrowed = json!({ "include": ["src"], "exclude": ["**/*.test.ts", "**/deep"] });
    assert_eq!(chosen(narrowed), ["src/[id].tsx", "src/b.ts"]);
    assert!(
        !chosen(json!({ "compilerOptions": { "outDir": "dist" } })).contains(&"dist/a.d.ts".into())
    );
}

#[test]
fn an_imported_file_is_linted_unless_it_is_excluded() {
    let project = Sandbox::with_hazards(&["used.ts", "unused.ts", "vendor/used.ts"]);
    project.write("main.ts", "import './used';\nimport './vendor/used';");
    project.write("tsconfig.json", r#"{ "files": ["main.ts"], "exclude": ["vendor"] }"#);
    assert_eq!(project.lint(&[]).files(), ["used.ts"]);
    assert_eq!(project.lint(&["."]).files(), ["unused.ts", "used.ts", "vendor/used.ts"]);
}

#[test]
fn the_other_files_of_a_project_count_even_when_ignored() {
    let project = Sandbox::new(&[
        ("tsconfig.json", r#"{ "include": ["src"] }"#),
        (".gitignore", "generated.d.ts"),
        ("src/a.ts", "interface Merged {}"),
        ("src/generated.d.ts", "interface Merged { from: 'generated' }"),
        ("scripts/outsider.ts", "type Seen = Merged['from'];"),
    ]);
    assert_eq!(project.lint(&["src/a.ts"]).code, Some(0));
    project.assert_is("scripts/outsider.ts", "Seen", "generated");
}

#[test]
fn a_file_outside_the_project_adds_no_globals_to_it() {
    let project = Sandbox::new(&[
        ("tsconfig.json", r#"{ "include": ["src"] }"#),
        ("src/a.ts", "interface Merged {}"),
        ("outsider.ts", "interface Merged { member: 1 }"),
    ]);
    assert_eq!(project.lint(&["."]).files(), ["src/a.ts"]);
}

#[test]
fn each_file_takes_its_nearest_tsconfig_unless_one_is_named() {
    let project = Sandbox::new(&[("a.ts", ""), ("old/b.ts", ""), ("old/tsconfig.json", LOOSE)]);
    project.options(json!({ "strict": true }));
    assert_eq!(project.verdict("a.ts", "null", "string"), "no");
    assert_eq!(project.verdict("old/b.ts", "null", "string"), "yes");
    let named = project.run(&["assignable", "--tsconfig", "old", "a.ts", "null", "string"]);
    assert!(named.stdout.starts_with("yes"), "{}", named.stdout);
}

#[test]
fn a_named_tsconfig_chooses_files_wherever_they_are() {
    let project = Sandbox::with_hazards(&["src/a.ts", "test/b.ts"]);
    project.write("config/lint.json", r#"{ "include": ["../test"] }"#);
    assert_eq!(project.lint(&["--tsconfig", "config/lint.json"]).files(), ["test/b.ts"]);
    let missing = project.run(&["--tsconfig", "gone.json"]);
    assert_eq!(missing.code, Some(2));
    assert!(missing.stderr.contains("gone.json: cannot read"), "{}", missing.stderr);
}

#[test]
fn a_solution_hands_each_file_to_the_reference_that_takes_it() {
    let project = Sandbox::with_hazards(&["src/a.ts", "vite.config.ts", "stray.ts"]);
    let references = json!([{ "path": "./tsconfig.app.json" }, { "path": "./tsconfig.node.json" }]);
    let node = json!({ "include": ["vite.config.ts"], "compilerOptions": { "strict": false } });
    project
        .write("tsconfig.json", json!({ "files": [], "references": references }).to_string())
        .write("tsconfig.app.json", r#"{ "include": ["src"], /* as Vite writes it */ }"#)
        .write("tsconfig.node.json", node.to_string());
    assert_eq!(project.lint(&[]).files(), ["src/a.ts", "vite.config.ts"]);
    assert_eq!(project.verdict("src/a.ts", "null", "string"), "no");
    assert_eq!(project.verdict("vite.config.ts", "null", "string"), "yes");
}

#[test]
fn extends_merges_in_order_and_keeps_each_path_with_its_own_file() {
    let shared = json!({
        "include": ["${configDir}/src"],
        "compilerOptions": { "strict": true, "exactOptionalPropertyTypes": true },
    });
    let local = json!({ "compilerOptions": { "strict": false, "paths": { "~/*": ["../lib/*"] } } });
    let own = json!({
        "extends": ["@team/base", "./config/local"],
        "compilerOptions": { "strictNullChecks": true, "exactOptionalPropertyTypes": null },
    });
    let project = Sandbox::with_hazards(&["src/a.ts", "other.ts"]);
    project
        .write("node_modules/@team/base/tsconfig.json", shared.to_string())
        .write("config/local.json", local.to_string())
        .write("tsconfig.json", own.to_string())
        .write("lib/id.ts", "export type Id = 'lib';");
    assert_eq!(project.lint(&[]).files(), ["src/a.ts"]);
    project.assert_is("src/a.ts", "import('~/id').Id", "lib");
    assert_eq!(project.verdict("src/a.ts", "null", "string"), "no");
    assert_eq!(project.verdict("src/a.ts", "(a: 1) => void", "(a: number) => void"), "yes");
    assert_eq!(project.verdict("src/a.ts", "{ a: undefined }", "{ a?: 1 }"), "yes");
    project.options(json!({ "exactOptionalPropertyTypes": true }));
    assert_eq!(project.verdict("src/a.ts", "{ a: undefined }", "{ a?: 1 }"), "no");
}

#[test]
fn a_faulty_tsconfig_is_a_problem_and_its_files_are_still_linted() {
    for (text, expected) in [
        ("{\r  \"include\": [\r}", "line 3, column 1: "),
        ("[]", "a tsconfig must hold a JSON object"),
        (r#"{ "include": "src" }"#, "`include` must be a list of strings"),
        (r#"{ "compilerOptions": { "strict": "no" } }"#, "`strict` must be true or false"),
        (r#"{ "extends": "./tsconfig.json" }"#, "`extends` leads back to this file"),
        (r#"{ "extends": "./gone" }"#, "`extends` names `./gone`, which does not exist"),
    ] {
        let outcome = Sandbox::new(&[("a.ts", HAZARD), ("tsconfig.json", text)]).lint(&[]);
        let problems = outcome.problems();
        assert!(problems[0].starts_with(&format!("tsconfig.json: {expected}")), "{problems:?}");
        assert_eq!((outcome.code, outcome.files().len()), (Some(2), 1));
    }
}

#[test]
fn a_base_that_is_not_installed_is_only_mentioned() {
    let project =
        Sandbox::new(&[("a.ts", ""), ("tsconfig.json", r#"{ "extends": "@team/base" }"#)]);
    let outcome = project.lint(&[]);
    assert_eq!(outcome.code, Some(0));
    assert!(outcome.stderr.contains("`@team/base`"), "{}", outcome.stderr);
}

#[test]
fn forced_module_detection_keeps_declarations_out_of_the_global_scope() {
    let project = Sandbox::new(&[("a.ts", "interface Own {}"), ("b.ts", "interface Own { b: 1 }")]);
    assert_eq!(project.options(json!({})).lint(&[]).files().len(), 0);
    assert_eq!(project.options(json!({ "moduleDetection": "force" })).lint(&[]).files(), ["a.ts"]);
    assert_eq!(project.options(json!({ "module": "NodeNext" })).lint(&[]).files(), ["a.ts"]);
}

#[test]
fn a_file_forced_to_be_a_module_augments_others() {
    let project = Sandbox::new(&[
        ("hooks.ts", "export interface Hooks { own: 1 }"),
        ("more.ts", "declare module './hooks.js' { interface Hooks { added: 'added' } }"),
    ]);
    project.options(json!({ "moduleDetection": "force" }));
    project.assert_is("hooks.ts", "Hooks['added']", "added");
}

#[test]
fn under_the_automatic_runtime_a_file_with_jsx_is_a_module() {
    let project = Sandbox::new(&[
        ("a.tsx", "interface Props {}\n<></>;"),
        ("b.tsx", "interface Props { b: 1 }"),
    ]);
    assert_eq!(project.options(json!({ "jsx": "preserve" })).lint(&[]).files().len(), 0);
    assert_eq!(project.options(json!({ "jsx": "react-jsx" })).lint(&[]).files(), ["a.tsx"]);
}

/// A verbatim path on Windows, such as `\\?\UNC\server\share`, also has a `?` in it.
#[cfg(unix)]
#[test]
fn the_folder_above_a_pattern_is_plain_text() {
    let project = Sandbox::with_hazards(&["?/src/a.ts", "b/src/decoy.ts"]);
    project.write(
        "?/tsconfig.json",
        r#"{ "include": ["src/*.ts"], "compilerOptions": { "paths": { "*": ["./src/*"] } } }"#,
    );
    assert_eq!(project.lint(&["--tsconfig", "?"]).files(), ["?/src/a.ts"]);
}

#[test]
fn without_a_tsconfig_a_named_file_sees_what_it_sees_in_a_full_run() {
    let project = Sandbox::new(&[("a.ts", "export {};"), ("script.ts", "type Other = 1;")]);
    project.write("env.d.ts", "type Declared = 'declared';");
    project.write("b.ts", "export {};\ndeclare global { type Added = 'added'; }");
    project.assert_is("a.ts", "Declared", "declared");
    project.assert_is("a.ts", "Added", "added");
    assert_eq!(project.verdict("a.ts", "Other", "1"), "unknown");
}
