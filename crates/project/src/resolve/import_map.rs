//! Deno's import maps, and its `npm:` specifiers.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Map, Value};

use super::packages::split_package_name;
use crate::disk::Disk;
use crate::memo::Memo;
use crate::paths;
use crate::tsconfig::read_object;

struct ImportMap {
    folder: PathBuf,
    imports: Map<String, Value>,
    /// A workspace's map, which its members fall back on.
    outer: Option<Arc<ImportMap>>,
}

#[derive(Default)]
pub struct ImportMaps(Memo<OsString, Option<Arc<ImportMap>>>);

impl ImportMaps {
    /// What a specifier is mapped to, and the folder from which that is resolved.
    pub fn apply(&self, disk: &Disk, folder: &Path, specifier: &str) -> Option<(PathBuf, String)> {
        let mut maps = std::iter::successors(self.nearest(disk, folder), |map| map.outer.clone());
        maps.find_map(|map| Some((map.folder.clone(), map.target(specifier)?)))
    }

    fn nearest(&self, disk: &Disk, folder: &Path) -> Option<Arc<ImportMap>> {
        self.0.get(folder.as_os_str(), || {
            let outer = folder.parent().and_then(|above| self.nearest(disk, above));
            match read(disk, folder) {
                Some((folder, imports)) => Some(Arc::new(ImportMap { folder, imports, outer })),
                None => outer,
            }
        })
    }
}

fn read(disk: &Disk, folder: &Path) -> Option<(PathBuf, Map<String, Value>)> {
    let names = ["deno.json", "deno.jsonc"].map(|name| folder.join(name));
    let mut path = names.into_iter().find(|path| disk.is_file(path))?;
    let mut json = read_object(disk, &path).ok()?;
    if let (None, Some(Value::String(written))) = (json.get("imports"), json.get("importMap")) {
        path = paths::join(folder, written);
        json = read_object(disk, &path).ok()?;
    }
    let Value::Object(imports) = json.remove("imports")? else { return None };
    Some((paths::folder_of(&path).to_owned(), imports))
}

impl ImportMap {
    /// The longest key wins. One that maps to a package also covers the paths inside it.
    fn target(&self, specifier: &str) -> Option<String> {
        let matches = self.imports.iter().filter_map(|(key, target)| {
            let (rest, target) = (specifier.strip_prefix(key)?, target.as_str()?);
            let is_package = target.starts_with("npm:") || target.starts_with("jsr:");
            let fits =
                rest.is_empty() || key.ends_with('/') || (is_package && rest.starts_with('/'));
            fits.then(|| (key.len(), format!("{target}{rest}")))
        });
        matches.max().map(|(_, target)| target)
    }
}

/// `npm:zod@4/mini` is the installed `zod/mini`.
pub fn npm_package(specifier: &str) -> Option<String> {
    let (name, inside) =
        split_package_name(specifier.strip_prefix("npm:")?.trim_start_matches('/'));
    let name = &name[..name.rfind('@').filter(|&at| at > 0).unwrap_or(name.len())];
    Some(if inside.is_empty() { name.to_owned() } else { format!("{name}/{inside}") })
}

/// Whether Deno would download it.
pub fn is_remote(specifier: &str) -> bool {
    ["jsr:", "https:", "http:"].iter().any(|scheme| specifier.starts_with(scheme))
}
