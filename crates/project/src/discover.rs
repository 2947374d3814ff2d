//! Finds the TypeScript files under the paths on the command line.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{fs, io};

use ignore::{DirEntry, WalkBuilder};
use rustc_hash::FxHashSet;

use super::paths;

#[derive(Default)]
pub struct Discovery {
    /// Real paths, sorted, each once.
    pub files: Vec<PathBuf>,
    pub failures: Vec<(PathBuf, String)>,
}

/// A file that is named outright is taken even if `.gitignore` lists it.
pub fn discover(starts: &[PathBuf], is_ignored: &dyn Fn(&Path) -> bool) -> Discovery {
    let mut found = Discovery::default();
    for start in starts {
        match dunce::canonicalize(start) {
            Ok(real) if real.is_dir() => found.walk(&real),
            Ok(real) if !paths::is_typescript(&real) => {}
            Ok(real) if real.is_file() => found.files.push(real),
            Ok(real) => found.failures.push((real, "cannot read: not a regular file".to_owned())),
            Err(_) if is_pattern(start) => found.walk_matching(start),
            Err(error) => found.fail(paths::real_prefix(start), &error),
        }
    }
    found.files.retain(|file| !is_ignored(file));
    found.failures.retain(|(path, _)| !is_ignored(path));
    found.files.sort_unstable_by(|left, right| left.as_os_str().cmp(right.as_os_str()));
    found.files.dedup();
    found
}

fn is_pattern(path: &Path) -> bool {
    let is_wild = |name: &OsStr| name.to_string_lossy().contains(['*', '?', '{']);
    path.ancestors().take_while(|part| !part.exists()).filter_map(Path::file_name).any(is_wild)
}

impl Discovery {
    /// Takes a glob that the shell has not expanded, because it was quoted or this is Windows.
    fn walk_matching(&mut self, pattern: &Path) {
        let base = pattern.ancestors().find(|above| above.is_dir()).unwrap_or(pattern);
        let (glob, real_base) = (paths::display(pattern, base), paths::real_prefix(base));
        let mut below = Self::default();
        below.walk(&real_base);
        let matches = |path: &Path| fast_glob::glob_match(&glob, paths::display(path, &real_base));
        below.files.retain(|file| matches(file));
        below.failures.retain(|(path, _)| matches(path) || path.is_dir());
        if below.files.is_empty() {
            self.failures.push((real_base.join(&glob), "no file matches this pattern".to_owned()));
        }
        self.files.append(&mut below.files);
        self.failures.append(&mut below.failures);
    }

    fn walk(&mut self, folder: &Path) {
        let mut links: Vec<PathBuf> = Vec::new();
        for entry in walker(folder) {
            match entry {
                Ok(entry) => self.take(entry, &mut links),
                Err(error) => self.take_error(&error),
            }
        }
    }

    fn take(&mut self, entry: DirEntry, links: &mut Vec<PathBuf>) {
        if entry.path_is_symlink() {
            links.push(entry.path().to_owned());
        }
        if !entry.file_type().is_some_and(|kind| kind.is_file())
            || !paths::is_typescript(entry.path())
        {
            return;
        }
        if !links.iter().any(|link| entry.path().starts_with(link)) {
            self.files.push(entry.into_path());
        } else if let Some(real) = paths::real_file(entry.path()) {
            self.files.extend((!paths::is_in_node_modules(&real)).then_some(real));
        }
    }

    /// Link loops, bad `.gitignore` lines and broken links to other things hide no source file.
    fn take_error(&mut self, error: &ignore::Error) {
        match error {
            ignore::Error::WithDepth { err, .. } => self.take_error(err),
            ignore::Error::WithPath { path, err } => {
                if let Some(cause) = err.io_error()
                    && (paths::is_typescript(path) || path.is_dir())
                {
                    // The walker's own message repeats the absolute path.
                    self.fail(path.clone(), fs::File::open(path).err().as_ref().unwrap_or(cause));
                }
            }
            _ => {}
        }
    }

    fn fail(&mut self, path: PathBuf, error: &io::Error) {
        self.failures.push((path, format!("cannot read: {error}")));
    }
}

fn walker(folder: &Path) -> ignore::Walk {
    // Inside a repository, the `.gitignore` files above its root do not apply.
    let is_in_repository = folder.ancestors().any(|above| above.join(".git").exists());
    let root = folder.to_owned();
    let followed = Mutex::new(FxHashSet::default());
    let is_new_link = move |link: &Path| {
        let real = paths::real_prefix(link);
        !real.starts_with(&root)
            && !root.starts_with(&real)
            && followed.lock().is_ok_and(|mut followed| followed.insert(real))
    };
    WalkBuilder::new(folder)
        .hidden(false)
        .ignore(false)
        .git_global(false)
        .git_exclude(false)
        .require_git(is_in_repository)
        .follow_links(true)
        .sort_by_file_name(Ord::cmp)
        .filter_entry(move |entry| {
            entry.file_name() != "node_modules"
                && entry.file_name() != ".git"
                && (!entry.path_is_symlink() || is_new_link(entry.path()))
        })
        .build()
}
