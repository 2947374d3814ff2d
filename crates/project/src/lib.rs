//! Everything between the disk and the checker: which files to check, under which options, what
//! their imports mean, and the threads that do the work.

mod closure;
mod context;
mod copies;
mod discover;
mod files;
mod loader;
mod manifest;
mod memo;
mod notices;
mod options;
pub mod paths;
mod plan;
mod resolve;
mod text;
mod threads;
mod tsconfig;
mod typescript;
mod workspace;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

pub use closure::Project;
pub use text::read_text;
pub use threads::start_pool;
pub use workspace::Workspace;

/// What to load.
pub struct Request<'a> {
    /// Files and folders. With none, the tsconfigs choose among the current folder's files.
    pub paths: &'a [PathBuf],
    /// Replaces the search for each file's nearest tsconfig.
    pub tsconfig: Option<&'a Path>,
    pub threads: Option<NonZeroUsize>,
    /// Whether the configuration leaves out the file at this absolute path.
    pub is_ignored: &'a (dyn Fn(&Path) -> bool + Sync),
}

/// A reason why the job was not fully done.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Problem {
    /// Relative to the current folder, with `/`.
    pub file: String,
    pub message: String,
}
