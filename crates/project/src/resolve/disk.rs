//! The disk as `oxc_resolver` must see it to agree with the compiler.

use std::io;
use std::path::{Path, PathBuf};

use oxc_resolver::{FileMetadata, FileSystem, FileSystemOs, ResolveError};
use serde_json::{Map, Value};

use super::outputs;
use crate::tsconfig::TsConfigs;
use crate::typescript::Version;
use crate::{paths, read_text};

pub struct Disk {
    pub version: Version,
    pub reads_exports: bool,
    /// When set, build outputs that these projects have not written yet seem to exist.
    pub unbuilt: Option<&'static TsConfigs>,
}

impl Disk {
    /// The resolver takes the first entry of `typesVersions` whatever its range, knows no
    /// `types@range` conditions and cannot be told to pass over `exports`.
    fn adapt_manifest(&self, text: String) -> String {
        let has_versions = text.contains("\"typesVersions\"") || text.contains("\"types@");
        if !has_versions && self.reads_exports {
            return text;
        }
        let Ok(mut manifest) = serde_json::from_str::<Map<String, Value>>(&text) else {
            return text;
        };
        if let Some(Value::Object(ranges)) = manifest.get_mut("typesVersions") {
            ranges.retain(|range, _| self.version.satisfies(range));
        }
        if !self.reads_exports {
            manifest.remove("exports");
        } else if let Some(exports) = manifest.get_mut("exports") {
            self.settle_versioned_conditions(exports);
        }
        Value::Object(manifest).to_string()
    }

    fn settle_versioned_conditions(&self, exports: &mut Value) {
        let Value::Object(conditions) = exports else { return };
        for (condition, mut target) in std::mem::take(conditions) {
            self.settle_versioned_conditions(&mut target);
            let applies =
                condition.strip_prefix("types@").is_some_and(|it| self.version.satisfies(it));
            conditions
                .entry(if applies { "types".to_owned() } else { condition })
                .or_insert(target);
        }
    }

    fn or_unbuilt(&self, path: &Path, found: io::Result<FileMetadata>) -> io::Result<FileMetadata> {
        let (Some(configs), Err(_)) = (self.unbuilt, &found) else { return found };
        let real = paths::in_real_folder(path);
        if paths::is_declaration(path) && outputs::source_of(configs, &real).is_some() {
            Ok(FileMetadata::new(true, false, false))
        } else if outputs::is_output_folder(configs, &real) {
            Ok(FileMetadata::new(false, true, false))
        } else {
            found
        }
    }
}

impl FileSystem for Disk {
    fn new() -> Self {
        Self { version: Version::ASSUMED, reads_exports: true, unbuilt: None }
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.read_to_string(path).map(String::into_bytes)
    }

    fn read_to_string(&self, path: &Path) -> io::Result<String> {
        read_text(path).map(|manifest| self.adapt_manifest(manifest))
    }

    fn metadata(&self, path: &Path) -> io::Result<FileMetadata> {
        self.or_unbuilt(path, FileSystemOs::metadata(path))
    }

    fn symlink_metadata(&self, path: &Path) -> io::Result<FileMetadata> {
        self.or_unbuilt(path, FileSystemOs::symlink_metadata(path))
    }

    fn read_link(&self, path: &Path) -> Result<PathBuf, ResolveError> {
        FileSystemOs::read_link(path)
    }

    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        dunce::canonicalize(path)
    }
}
