//! The language server.
//!
//! One thread takes the client's messages and the file watcher's signals. Each only notes what
//! changed; the open files are linted when no message waits, or when a request needs them. So a
//! burst of keystrokes costs one lint. The edited file goes first. The others follow in a pause,
//! and give way to any message.
//!
//! Each workspace folder has a [`soundcheck_project::Workspace`] whose files to check are the open
//! ones. So the findings are those of `soundcheck FILE...`, run in that folder.

mod actions;
mod client;
mod convert;
mod document;
mod folder;
mod server;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use soundcheck_compat::Checker;
use soundcheck_diagnostics::Finding;
use soundcheck_project::{Request, Target};

pub use server::serve;

/// What the server needs of the command line, which owns configuration and baselines.
pub trait Setup {
    /// The files that [`Self::linter`] reads or looks for.
    fn configuration_files(&self, folder: &Path) -> Vec<PathBuf>;
    fn linter(&self, folder: &Path) -> anyhow::Result<Arc<dyn Linter>>;
    /// The server fills in the paths, and which of them are ignored.
    fn request(&self, folder: &Path) -> Request;
    /// A rule's page, in Markdown.
    fn manual(&self, rule: &str) -> Option<String>;
}

/// One state of the configuration and the baseline.
pub trait Linter: Send + Sync {
    fn is_ignored(&self, file: &Path) -> bool;
    fn lint(&self, checker: &mut Checker, target: Target) -> Vec<Finding>;
}
