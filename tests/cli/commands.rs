use soundcheck_rules::{all_rules, find_rule};

use crate::sandbox::{ERROR, Sandbox};

#[test]
fn help_has_examples_and_exit_codes() {
    let sandbox = Sandbox::new(&[]);
    sandbox.run("--help").exits(0).prints("Examples:").prints("Exit codes:");
    sandbox.run("--version").exits(0).prints(concat!("soundcheck ", env!("CARGO_PKG_VERSION")));
}

#[test]
fn the_manual_names_every_flag_and_command() {
    let manual = include_str!("../../docs/cli.md");
    let help = Sandbox::new(&[]).run("--help").stdout;
    let options = help.split_once("Options:").unwrap().1;
    for flag in options.split([' ', '\n', ',', ';']).filter(|word| word.starts_with("--")) {
        assert!(manual.contains(&format!("`{flag}")), "{flag}");
    }
    let commands = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    for command in commands.map_while(|line| line.split_whitespace().next()) {
        assert!(manual.contains(&format!("`soundcheck {command}")), "{command}");
    }
}

#[test]
fn rules_lists_every_rule() {
    let sandbox = Sandbox::new(&[]);
    let table = sandbox.run("rules").exits(0).stdout;
    let listed = sandbox.run("rules --format json").exits(0).json();
    assert_eq!(listed.as_array().unwrap().len(), all_rules().len());
    for (index, rule) in all_rules().iter().enumerate() {
        let cells: Vec<_> =
            table.lines().nth(index + 2).unwrap().split('|').map(str::trim).collect();
        assert_eq!(cells[..2], [rule.name(), rule.level().as_str()]);
        assert_eq!(listed[index]["name"], rule.name());
        assert_eq!(listed[index]["level"], rule.level().as_str());
    }
}

#[test]
fn explain_prints_the_manual_page() {
    let sandbox = Sandbox::new(&[]);
    let page = sandbox.run("explain empty-interface").exits(0).stdout;
    assert_eq!(page, find_rule("empty-interface").unwrap().manual());
    sandbox.run("explain emptyinterface").exits(2).says("`empty-interface`");
}

#[test]
fn init_writes_a_configuration_that_changes_nothing_yet() {
    let project = Sandbox::new(&[("a.ts", ERROR)]);
    let before = project.lint("").stdout;
    project.run("init").exits(0).prints("soundcheck.json");
    assert!(!project.read("soundcheck.json").contains("$schema"));
    assert_eq!(project.lint("").exits(1).stdout, before);
}

#[test]
fn init_points_at_an_installed_schema() {
    let schema = "./node_modules/soundcheck/config.schema.json";
    let project = Sandbox::new(&[("a.ts", ERROR), (schema, "{}")]);
    project.run("init").exits(0);
    assert!(project.read("soundcheck.json").contains(schema));
    project.run("").exits(1);
}

#[test]
fn init_keeps_an_existing_file() {
    let project = Sandbox::new(&[("soundcheck.json", "// mine")]);
    project.run("init").exits(2).says("already exists");
    assert_eq!(project.read("soundcheck.json"), "// mine");
}

#[test]
fn completions_know_the_flags_and_rules() {
    let sandbox = Sandbox::new(&[]);
    for shell in ["bash", "zsh", "fish"] {
        let script = sandbox.run(&format!("completions {shell}")).exits(0);
        script.prints("write-baseline").prints("empty-interface");
    }
}

#[test]
fn a_folder_named_like_a_command_can_be_linted() {
    let project = Sandbox::new(&[("rules/a.ts", ERROR)]);
    project.run("./rules").exits(1).prints("rules/a.ts:1:");
}
