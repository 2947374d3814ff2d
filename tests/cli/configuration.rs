use crate::sandbox::{ERROR, Sandbox, WARNING, saved_forms};

const CONFIG: &str = r#"{
  // Généré code is not ours to fix.
  "rules": { "empty-interface": "warn" },
  "ignore": ["src/generated/**"],
  "overrides": [{ "files": ["src/*.test.ts"], "rules": { "empty-interface": "error" } }],
}
"#;
const CONFIGURED: [&str; 2] =
    ["src/a.test.ts:1 error empty-interface", "src/a.ts:1 warning empty-interface"];

fn project() -> Sandbox {
    Sandbox::new(&[
        ("soundcheck.json", CONFIG),
        ("src/a.ts", ERROR),
        ("src/a.test.ts", ERROR),
        ("src/generated/b.ts", ERROR),
    ])
}

#[test]
fn levels_ignore_and_overrides_apply() {
    project().lint("").exits(1).finds(&CONFIGURED);
}

#[test]
fn the_file_is_found_from_below_and_its_patterns_start_at_its_folder() {
    project()
        .lint_in("src", "")
        .finds(&["a.test.ts:1 error empty-interface", "a.ts:1 warning empty-interface"]);
}

#[test]
fn the_nearest_file_is_used_alone() {
    let project = project();
    project.write("src/generated/soundcheck.json", "{}");
    project.lint_in("src/generated", "").finds(&["b.ts:1 error empty-interface"]);
}

#[test]
fn config_names_another_file() {
    let project = project();
    project.write("src/other.json", r#"{ "ignore": ["/a.*"] }"#);
    project.lint("--config src/other.json").finds(&["src/generated/b.ts:1 error empty-interface"]);
    project.run("--config missing.json").exits(2).says("cannot read missing.json");
}

#[test]
fn an_ignored_file_stays_ignored_when_it_is_named() {
    project().lint("src/a.ts src/generated/b.ts").exits(0).finds(&CONFIGURED[1..]);
}

#[test]
fn flags_win_over_the_file_and_its_overrides() {
    project().lint("--rule empty-interface=off").exits(0).finds(&[]);
    let project = Sandbox::new(&[
        ("soundcheck.json", r#"{ "rules": { "wrapper-type": "off" } }"#),
        ("a.ts", WARNING),
    ]);
    project.lint("").finds(&[]);
    project.lint("--only wrapper-type").finds(&["a.ts:1 warning wrapper-type"]);
}

#[test]
fn options_choose_kinds() {
    let config = r#"{ "rules": { "unsound-downcast": ["error", { "kinds": ["from-unknown"] }] } }"#;
    let casts = "declare const raw: unknown, id: string | number;\nraw as number;\nid as number;\n";
    let project = Sandbox::new(&[("soundcheck.json", config), ("a.ts", casts)]);
    project.lint("").exits(1).finds(&["a.ts:2 error unsound-downcast"]);
}

#[test]
fn with_no_paths_the_tsconfig_chooses_the_files() {
    let tsconfig = r#"{ "include": ["src"], "exclude": ["src/old"] }"#;
    let project = Sandbox::new(&[
        ("tsconfig.json", tsconfig),
        ("src/a.ts", ERROR),
        ("src/old/b.ts", ERROR),
        ("tools/c.ts", ERROR),
    ]);
    project.lint("").finds(&["src/a.ts:1 error empty-interface"]);
    project.lint("tools").finds(&["tools/c.ts:1 error empty-interface"]);
}

#[test]
fn a_fault_is_given_with_its_position_and_the_nearest_name() {
    let project = project();
    for (config, position, hint) in [
        ("{\n  \"ignores\": []\n}", "2:3", "`ignore`"),
        ("{ \"rules\": {\n\"empty-interfaces\": \"off\" } }", "2:1", "`empty-interface`"),
        ("{ \"preset\": \"recomended\" }", "1:13", "`recommended`"),
        ("{ \"rules\": {} ]", "1:15", ""),
    ] {
        project.write("soundcheck.json", config);
        let place = format!("error: ../soundcheck.json:{position}: ");
        assert_eq!(project.lint_in("src", "").exits(2).says(&place).says(hint).stdout, "");
    }
}

#[test]
fn the_file_means_the_same_however_it_was_saved() {
    let project = project();
    for saved in saved_forms(CONFIG) {
        project.write("soundcheck.json", saved);
        project.lint("").finds(&CONFIGURED);
    }
}
