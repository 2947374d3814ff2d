use super::*;

fn parsed(text: &str) -> Config {
    Config::parse(text).unwrap_or_else(|error| panic!("{error}"))
}

fn active(config: &Config, path: &str, rule: &str) -> Option<(Severity, Vec<&'static str>)> {
    let rules = config.rules_for(path).rules;
    let active = rules.into_iter().find(|active| active.info().name() == rule)?;
    Some((active.severity, active.kinds))
}

fn severity(config: &Config, path: &str, rule: &str) -> Option<Severity> {
    active(config, path, rule).map(|(severity, _)| severity)
}

#[test]
fn optional_kinds_are_on_under_all_or_by_option() {
    let kinds = |text| active(&parsed(text), "a.ts", "empty-class").unwrap().1;
    assert_eq!(kinds(""), ["empty", "siblings"]);
    assert_eq!(kinds(r#"{ "preset": "all" }"#), ["empty", "siblings", "subclass"]);
    let listed =
        r#"{ "preset": "all", "rules": { "empty-class": ["warn", { "kinds": ["subclass"] }] } }"#;
    assert_eq!(kinds(listed), ["subclass"]);
}

#[test]
fn all_runs_every_rule() {
    assert_eq!(parsed(r#"{ "preset": "all" }"#).rules_for("a.ts").rules.len(), all_rules().len());
}

#[test]
fn a_rules_confidence_wins_over_the_top_levels_and_that_over_the_presets() {
    use Confidence::{Likely, Possible, Proven};
    let least = |text| {
        let rules = parsed(text).rules_for("a.ts");
        ["empty-class", "wrapper-type"].map(|rule| rules.least_confidence(rule).unwrap())
    };
    assert_eq!(least(""), [Likely, Likely]);
    assert_eq!(least(r#"{ "preset": "strict" }"#), [Possible, Possible]);
    assert_eq!(least(r#"{ "preset": "all" }"#), [Possible, Possible]);
    assert_eq!(least(r#"{ "confidence": "proven", "preset": "all" }"#), [Proven, Proven]);
    let own = r#"{
        "confidence": "proven",
        "rules": { "empty-class": ["warn", { "confidence": "possible" }] }
    }"#;
    assert_eq!(least(own), [Possible, Proven]);
}

#[test]
fn strict_runs_the_rules_and_kinds_of_recommended() {
    let (strict, recommended) = (parsed(r#"{ "preset": "strict" }"#), parsed(""));
    for rule in all_rules().iter().map(RuleInfo::name) {
        assert_eq!(active(&strict, "a.ts", rule), active(&recommended, "a.ts", rule));
    }
}

const LAYERED: &str = r#"{
    // Comments and trailing commas are fine.
    "rules": { "empty-class": ["error", { "kinds": ["subclass"] }], "wrapper-type": "off", },
    "overrides": [
        { "files": ["test/**"], "rules": { "empty-class": "warn" } },
        { "files": ["test/old/**"], "rules": { "empty-class": "off" } },
    ],
}"#;

#[test]
fn later_layers_win_and_a_bare_level_keeps_options() {
    let mut config = parsed(LAYERED);
    let subclass = |severity| Some((severity, vec!["subclass"]));
    assert_eq!(active(&config, "src/a.ts", "empty-class"), subclass(Severity::Error));
    assert_eq!(active(&config, "test/a.ts", "empty-class"), subclass(Severity::Warning));
    assert_eq!(active(&config, "test/old/a.ts", "empty-class"), None);
    config.set_level("empty-class", Level::Error).unwrap();
    assert_eq!(active(&config, "test/old/a.ts", "empty-class"), subclass(Severity::Error));
    config.set_preset(Preset::All);
    assert_eq!(severity(&config, "src/a.ts", "wrapper-type"), None);
}

#[test]
fn only_turns_a_rule_on_but_respects_overrides() {
    let mut config = parsed(LAYERED);
    config.restrict_to(&["wrapper-type", "empty-class"]).unwrap();
    assert_eq!(config.rules_for("src/a.ts").rules.len(), 2);
    assert_eq!(severity(&config, "src/a.ts", "wrapper-type"), Some(Severity::Warning));
    assert_eq!(severity(&config, "src/a.ts", "empty-class"), Some(Severity::Error));
    assert_eq!(severity(&config, "test/old/a.ts", "empty-class"), None);
}

#[test]
fn errors_give_the_position_and_the_nearest_name() {
    let rule = |setting: &str| format!("{{ \"rules\": {{\r\n\"empty-class\": {setting} }} }}");
    let cases = [
        (r#"{ "rule": {} }"#.into(), "1:3: unknown key `rule`; did you mean `rules`?"),
        (r#"{ "preset": "al" }"#.into(), "1:13: unknown preset `al`; did you mean `all`?"),
        (
            r#"{ "rules": { "empty-clas": 1 } }"#.into(),
            "1:14: unknown rule `empty-clas`; did you mean `empty-class`?",
        ),
        (r#"{ "confidence": "proved" }"#.into(), "1:17: unknown confidence `proved`; did you"),
        (r#"{ "ignore": "dist" }"#.into(), "1:13: `ignore` must be an array"),
        (r#"{ "ignore": ["😀", "a["] }"#.into(), "1:20: this path pattern is not valid"),
        (r#"{ "ignore": [], "ignore": [] }"#.into(), "1:17: the key `ignore` is given twice"),
        (r#"{ "overrides": [{ "rules": {} }] }"#.into(), "1:17: an override needs `files`"),
        (
            r#"{ "overrides": [{ "file": [] }] }"#.into(),
            "1:19: unknown key `file`; did you mean `files`?",
        ),
        ("[]".into(), "1:1: the configuration must be an object"),
        ("{\n  \"rules\": {".into(), "2:"),
        ("[".repeat(100_000), "1:"),
        (rule(r#""warning""#), "2:16: unknown level `warning`; did you mean `warn`?"),
        (rule("2"), "2:16: a rule takes \"off\", \"warn\" or \"error\""),
        (
            rule(r#"["warn", { "kind": [] }]"#),
            "2:27: unknown `empty-class` option `kind`; did you mean `kinds`?",
        ),
        (
            rule(r#"["warn", { "kinds": ["sibling"] }]"#),
            "2:37: unknown `empty-class` kind `sibling`; did you mean `siblings`?",
        ),
        (rule(r#"["warn", { "allow": 1 }]"#), "2:36: option `allow`: invalid type"),
    ];
    for (text, expected) in cases {
        let error = Config::parse(&text).err().expect(expected).to_string();
        assert!(error.starts_with(expected), "{error}\nis not\n{expected}");
    }
}

#[test]
fn a_host_adds_its_own_keys() {
    assert!(Config::parse_with_keys(r#"{ "index": 1 }"#, &["index"]).is_ok());
    let error = Config::parse_with_keys(r#"{ "indx": 1 }"#, &["index"]).err().unwrap();
    assert_eq!(error.message, "unknown key `indx`; did you mean `index`?");
}
