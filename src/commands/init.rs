//! `soundcheck init`.

use std::path::Path;
use std::process::ExitCode;

use anyhow::ensure;

use crate::files::write_atomically;
use crate::settings::FILE_NAME;
use crate::terminal;

/// Where the npm package puts the schema that editors complete the file from.
const INSTALLED_SCHEMA: &str = "./node_modules/soundcheck/config.schema.json";

const STARTING_KEYS: &str = r#"  "preset": "recommended",
  "rules": {},
  "ignore": [],
  "overrides": []
"#;

pub fn run() -> anyhow::Result<ExitCode> {
    let path = Path::new(FILE_NAME);
    ensure!(path.symlink_metadata().is_err(), "{FILE_NAME} already exists, and was left as it is");
    let schema = if Path::new(INSTALLED_SCHEMA).is_file() {
        format!("  \"$schema\": \"{INSTALLED_SCHEMA}\",\n")
    } else {
        String::new()
    };
    write_atomically(path, format!("{{\n{schema}{STARTING_KEYS}}}\n").as_bytes())?;
    terminal::print(&format!(
        "Wrote {FILE_NAME}. Run `soundcheck` to lint, or `soundcheck rules` to see what you can set.\n"
    ))?;
    Ok(ExitCode::SUCCESS)
}
