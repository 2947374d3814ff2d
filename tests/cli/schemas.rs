use std::path::Path;
use std::{env, fs};

use serde_json::Value;
use soundcheck_diagnostics::report::Report;
use soundcheck_rules::Config;

fn assert_current(name: &str, generated: &Value) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("schemas").join(name);
    if env::var_os("UPDATE_GENERATED").is_some() {
        fs::write(&path, format!("{generated:#}\n")).unwrap();
    }
    let committed: Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
    assert!(committed == *generated, "{name} is out of date: run UPDATE_GENERATED=1 cargo test");
}

#[test]
fn the_configuration_schema_is_current() {
    assert_current("config.schema.json", &Config::json_schema());
}

#[test]
fn the_report_schema_is_current() {
    assert_current("report.schema.json", &Report::json_schema());
}
