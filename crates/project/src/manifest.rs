//! The fields of a package.json that bear on resolution.

use serde::Deserialize;
use serde_json::Value;

/// A field of the wrong type must not hide the others, so each is any JSON value.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Manifest {
    pub name: Value,
    pub version: Value,
    #[serde(rename = "type")]
    pub module_type: Value,
    pub main: Value,
    pub types: Value,
    pub typings: Value,
    pub tsconfig: Value,
    pub types_versions: Value,
    pub exports: Value,
    pub imports: Value,
    pub peer_dependencies_meta: Value,
}

impl Manifest {
    /// A malformed manifest counts as an empty one.
    pub fn parse(text: &str) -> Self {
        // Like the compiler, this takes comments, trailing commas and repeated keys.
        let lenient = || {
            let value: Value =
                jsonc_parser::parse_to_serde_value(text, &Default::default()).ok()?;
            serde_json::from_value(value).ok()
        };
        serde_json::from_str(text).ok().or_else(lenient).unwrap_or_default()
    }
}
