//! Waits for changes to what a workspace has read.
//!
//! The system's events are only a signal to look: [`Workspace::refresh`] finds out what changed by
//! comparing. So renames, saves through a temporary file and dropped events need no care. Only the
//! folders that the workspace has looked into are watched, and not those inside packages. Where
//! the system refuses a watch, a timer gives the signal.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};
use rustc_hash::FxHashSet;

use super::text::{Revision, read_with_revision};
use super::{Workspace, paths};

const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// The paths at which something happened. It is empty if they are not known.
pub struct Signal(Vec<PathBuf>);

type Listener = Arc<dyn Fn(Signal) + Send + Sync>;

pub struct Watcher {
    system: Option<RecommendedWatcher>,
    folders: FxHashSet<PathBuf>,
    listener: Listener,
    is_polling: Arc<AtomicBool>,
}

impl Watcher {
    /// `listener` is called on another thread.
    pub fn new(listener: impl Fn(Signal) + Send + Sync + 'static) -> Self {
        let listener: Listener = Arc::new(listener);
        let forward = listener.clone();
        let system = notify::recommended_watcher(move |event: notify::Result<Event>| match event {
            Ok(Event { kind: EventKind::Access(_), .. }) => {}
            Ok(event) if !event.need_rescan() => forward(Signal(event.paths)),
            _ => forward(Signal(Vec::new())),
        });
        Self {
            system: system.ok(),
            folders: FxHashSet::default(),
            listener,
            is_polling: Arc::default(),
        }
    }

    /// Watches what the workspace and `others` depend on now. A change may have slipped in before
    /// a new watch began, so one causes a signal.
    pub fn follow(&mut self, workspace: &Workspace, others: &WatchedFiles) {
        let beside_others = others.paths().map(|path| paths::folder_of(path).to_owned());
        let all = workspace.folders().chain(beside_others);
        let mut wanted: FxHashSet<_> =
            all.map(|folder| outside_packages(&folder).to_owned()).collect();
        wanted.retain(|folder| self.folders.contains(folder) || folder.is_dir());
        let Some(system) = &mut self.system else { return self.start_polling() };
        if wanted == self.folders {
            return;
        }
        let mut changes = system.paths_mut();
        self.folders.difference(&wanted).for_each(|folder| _ = changes.remove(folder));
        let mut is_refused = false;
        for folder in wanted.difference(&self.folders) {
            let is_gone =
                |error: &notify::Error| matches!(error.kind, notify::ErrorKind::PathNotFound);
            is_refused |= changes
                .add(folder, RecursiveMode::NonRecursive)
                .is_err_and(|error| !is_gone(&error));
        }
        if changes.commit().is_err() || is_refused {
            self.start_polling();
        }
        self.folders = wanted;
        (self.listener)(Signal(Vec::new()));
    }

    /// Whether the signal is worth a look.
    pub fn concerns(
        &mut self,
        signal: &Signal,
        workspace: &Workspace,
        others: &WatchedFiles,
    ) -> bool {
        let mut is_relevant = signal.0.is_empty();
        for path in &signal.0 {
            // A watch ends with its folder, though another may take that name at once.
            is_relevant |= self.folders.remove(path)
                || workspace.depends_on(path)
                || others.paths().any(|other| other == path);
        }
        is_relevant
    }

    fn start_polling(&self) {
        if !self.is_polling.swap(true, Ordering::Relaxed) {
            let (is_polling, listener) = (self.is_polling.clone(), self.listener.clone());
            std::thread::spawn(move || {
                while is_polling.load(Ordering::Relaxed) {
                    std::thread::sleep(POLL_INTERVAL);
                    listener(Signal(Vec::new()));
                }
            });
        }
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.is_polling.store(false, Ordering::Relaxed);
    }
}

/// A package manager shows its work in `node_modules` itself.
fn outside_packages(folder: &Path) -> &Path {
    let around = paths::is_in_node_modules(folder).then(|| folder.ancestors());
    around
        .into_iter()
        .flatten()
        .filter(|above| above.ends_with("node_modules"))
        .last()
        .unwrap_or(folder)
}

/// Files that are not the workspace's own, such as the configuration. They need not exist.
#[derive(Default)]
pub struct WatchedFiles(Vec<(PathBuf, Revision)>);

impl WatchedFiles {
    /// Takes absolute paths, and notes the state of each. Call it before they are read.
    pub fn new(files: impl IntoIterator<Item = PathBuf>) -> Self {
        let note = |path: PathBuf| (paths::real_prefix(&path), read_with_revision(&path).1);
        Self(files.into_iter().map(note).collect())
    }

    pub fn has_changed(&self) -> bool {
        self.0.iter().any(|(path, revision)| !revision.is_current(path))
    }

    fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().map(|(path, _)| path.as_path())
    }
}
