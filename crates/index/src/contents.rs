//! What an index holds. Every path is relative to the working folder, with `/`.
//!
//! A change to these types, or to a type inside them, needs a new `FORMAT` in `file.rs`.

use std::fs::Metadata;
use std::time::{Duration, UNIX_EPOCH};

use serde::{Deserialize, Serialize};
use soundcheck_compat::CompilerOptions;
use soundcheck_diagnostics::Finding;
use soundcheck_symbols::{Name, Outline, Role};

pub fn text_hash(text: &str) -> u64 {
    xxhash_rust::xxh3::xxh3_64(text.trim_start_matches('\u{feff}').as_bytes())
}

/// What the command line made of one source file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub path: String,
    pub text_hash: u64,
    /// `None` for a file that was read for its types, but not linted.
    pub findings: Option<Vec<Finding>>,
    /// What to say beside the findings.
    pub notice: Option<String>,
    /// The files whose change is most likely to change the findings.
    pub watched: Vec<Watched>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Watched {
    pub path: String,
    pub stamp: Stamp,
    pub text_hash: u64,
}

/// Tells, without a read, that a file is as it was.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stamp {
    size: u64,
    modified: Option<Duration>,
}

impl From<&Metadata> for Stamp {
    fn from(metadata: &Metadata) -> Self {
        let modified = metadata.modified().ok().and_then(|at| at.duration_since(UNIX_EPOCH).ok());
        Self { size: metadata.len(), modified }
    }
}

/// A configuration or baseline.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TextFile {
    pub path: String,
    pub text: String,
}

/// All that is needed to check a module again without the disk.
#[derive(Default, Serialize, Deserialize)]
pub struct Snapshot {
    pub files: Vec<SourceFile>,
    pub projects: Vec<Project>,
    pub baseline: Option<TextFile>,
}

/// A file, or one part of a library.
#[derive(Serialize, Deserialize)]
pub struct SourceFile {
    pub path: String,
    pub text: String,
    /// How many lines of its library come before this part.
    pub lines_before: usize,
    #[serde(with = "StoredRole")]
    pub role: Role,
    pub outline: StoredOutline,
}

/// What a file declares for all others, so that it is parsed only if one of those names is used.
#[derive(Default, Serialize, Deserialize)]
pub struct StoredOutline {
    pub is_module: bool,
    globals: Vec<String>,
    ambient_modules: Vec<String>,
    global_alias: Option<String>,
}

impl From<&Outline> for StoredOutline {
    fn from(outline: &Outline) -> Self {
        Self {
            is_module: outline.is_module,
            globals: outline.globals.iter().map(Name::to_string).collect(),
            ambient_modules: outline.ambient_modules.iter().map(Name::to_string).collect(),
            global_alias: outline.global_alias.as_ref().map(Name::to_string),
        }
    }
}

impl From<&StoredOutline> for Outline {
    fn from(stored: &StoredOutline) -> Self {
        let names = |texts: &[String]| texts.iter().map(|text| Name::new(text)).collect();
        Self {
            is_module: stored.is_module,
            globals: names(&stored.globals),
            ambient_modules: names(&stored.ambient_modules),
            global_alias: stored.global_alias.as_deref().map(Name::new),
            ..Self::default()
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Role")]
enum StoredRole {
    Source,
    Dependency,
    Library,
}

/// The files of one tsconfig. A number is a place in [`Snapshot::files`].
#[derive(Default, Serialize, Deserialize)]
pub struct Project {
    pub options: CompilerOptions,
    /// In the order that their declarations merge.
    pub files: Vec<u32>,
    /// The files that were linted under these options.
    pub targets: Vec<u32>,
    /// Sorted.
    pub links: Vec<Link>,
}

/// Where one specifier of one file leads.
#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Link {
    pub from: u32,
    pub specifier: String,
    pub to: u32,
}
