//! The fields of a package.json that the resolver does not hand out.

use std::path::Path;

use serde::Deserialize;

use super::read_text;

#[derive(Default, Deserialize)]
pub struct Manifest {
    pub version: Option<String>,
    #[serde(rename = "type")]
    pub module_type: Option<String>,
}

impl Manifest {
    /// A malformed manifest counts as an empty one.
    pub fn in_folder(folder: &Path) -> Option<Self> {
        let text = read_text(&folder.join("package.json")).ok()?;
        Some(serde_json::from_str(&text).unwrap_or_default())
    }
}
