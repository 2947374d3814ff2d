//! Everything between the disk and the checker: which files to check, under which options, what
//! their imports mean, and the threads that do the work. Start at [`Workspace`].

mod components;
mod copies;
mod discover;
mod disk;
mod files;
mod graph;
mod jsx_pragma;
mod layout;
mod loader;
mod manifest;
mod memo;
mod notices;
mod options;
pub mod paths;
mod plan;
mod project;
mod resolve;
mod schedule;
mod text;
mod threads;
mod timings;
mod tsconfig;
mod typescript;
mod watch;
mod words;
mod workspace;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use notices::Notices;
pub use project::Project;
pub use schedule::{Batch, Target};
pub use text::read_text;
pub use threads::start_pool;
pub use timings::{Phase, Timings};
pub use watch::{Signal, WatchedFiles, Watcher};
pub use workspace::{Run, Workspace};

/// Whether the configuration leaves out the file at this absolute path.
pub type IsIgnored = Arc<dyn Fn(&Path) -> bool + Send + Sync>;

/// What to load.
#[derive(Clone)]
pub struct Request {
    /// Relative paths start here, in the request and in the results.
    pub folder: PathBuf,
    /// Files and folders. With `None`, the tsconfigs choose among the files in `folder`.
    pub paths: Option<Vec<PathBuf>>,
    /// Replaces the search for each file's nearest tsconfig.
    pub tsconfig: Option<PathBuf>,
    pub threads: Option<NonZeroUsize>,
    pub is_ignored: IsIgnored,
}

impl Request {
    /// Asks for all that the tsconfigs in a folder select.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        let (paths, tsconfig, threads) = Default::default();
        Self { folder: folder.into(), paths, tsconfig, threads, is_ignored: Arc::new(|_| false) }
    }
}

/// A reason why the job was not fully done.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Problem {
    /// Relative to the workspace's folder, with `/`.
    pub file: String,
    pub message: String,
}
