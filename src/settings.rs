//! Finding and reading `soundcheck.json`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, anyhow};
use soundcheck_rules::{Config, RuleSet};

use crate::files::real_folder_of;
use soundcheck_project::{IsIgnored, paths, read_text};

pub const FILE_NAME: &str = "soundcheck.json";

/// A configuration, with the folder that its patterns are relative to.
pub struct Settings {
    pub config: Config,
    pub folder: PathBuf,
    /// The file that it was read from.
    pub path: Option<PathBuf>,
}

impl Settings {
    /// Reads the named file, else the nearest `soundcheck.json` at or above `current_folder`.
    pub fn load(named: Option<&Path>, current_folder: &Path) -> anyhow::Result<Self> {
        let Some(path) = named.map(Path::to_owned).or_else(|| nearest(current_folder)) else {
            return Ok(Self {
                config: Config::default(),
                folder: current_folder.to_owned(),
                path: None,
            });
        };
        let name = path.display();
        let text = read_text(&current_folder.join(&path))
            .with_context(|| format!("cannot read {name}"))?;
        let config = Config::parse(&text).map_err(|error| match error.position {
            Some(_) => anyhow!("{name}:{error}"),
            None => anyhow!("{name}: {error}"),
        })?;
        Ok(Self { config, folder: real_folder_of(&current_folder.join(&path))?, path: Some(path) })
    }

    /// The absolute paths at which [`Self::load`] looks.
    fn candidates(named: Option<&Path>, current_folder: &Path) -> Vec<PathBuf> {
        match named {
            Some(path) => vec![current_folder.join(path)],
            None => current_folder.ancestors().map(|folder| folder.join(FILE_NAME)).collect(),
        }
    }

    /// The files whose change calls for new settings or a new baseline.
    pub fn files_with_baseline(
        named: Option<&Path>,
        baseline: Option<&Path>,
        folder: &Path,
    ) -> Vec<PathBuf> {
        let baseline = baseline.map(|path| folder.join(path));
        Self::candidates(named, folder).into_iter().chain(baseline).collect()
    }

    /// `file` is absolute.
    pub fn is_ignored(&self, file: &Path) -> bool {
        self.config.is_ignored(&paths::display(file, &self.folder))
    }

    pub fn ignore_test(self: &Arc<Self>) -> IsIgnored {
        let settings = self.clone();
        Arc::new(move |file| settings.is_ignored(file))
    }

    /// `file` is absolute.
    pub fn rules_for(&self, file: &Path) -> RuleSet {
        self.config.rules_for(&paths::display(file, &self.folder))
    }
}

/// The path is relative to `current_folder`, as messages show it.
fn nearest(current_folder: &Path) -> Option<PathBuf> {
    let mut candidates = Settings::candidates(None, current_folder).into_iter();
    // A broken link counts as found, so that it is reported instead of passed over.
    let found = candidates.find(|path| path.symlink_metadata().is_ok())?;
    Some(paths::display(&found, current_folder).into())
}
