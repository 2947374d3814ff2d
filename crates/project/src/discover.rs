//! Finds the source files under the paths on the command line.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rustc_hash::FxHashSet;

use super::disk::{Disk, Entry, Kind};
use super::paths;

#[derive(Default)]
pub struct Discovery {
    /// TypeScript, components and JavaScript: real paths, sorted, each once.
    pub files: Vec<PathBuf>,
    /// The real paths of the folders that were searched whole.
    pub folders: Vec<PathBuf>,
    /// How many of the named files are of no known language.
    pub unsupported: usize,
    pub failures: Vec<(PathBuf, String)>,
}

/// A file that is named outright is taken even if `.gitignore` lists it.
pub fn discover(disk: &Disk, starts: &[PathBuf]) -> Discovery {
    let mut found = Discovery::default();
    for start in starts {
        // Only the system knows how a name is spelt on a disk that ignores case.
        let real = paths::real_prefix(start);
        match disk.kind(&real) {
            Kind::Folder => {
                Walk::run(disk, &real, usize::MAX, &mut found);
                found.folders.push(real);
            }
            Kind::Absent if is_pattern(start) => found.walk_matching(disk, start),
            Kind::Absent => found.fail_to_open(real),
            _ if !paths::is_code(&real) => found.unsupported += 1,
            Kind::File => found.files.push(real),
            Kind::Other => found.fail(real, "not a regular file"),
        }
    }
    found.sort();
    found
}

/// The files in a folder, unless it has more than `limit` entries.
pub fn discover_within(disk: &Disk, folder: &Path, limit: usize) -> Option<Vec<PathBuf>> {
    let mut found = Discovery::default();
    let is_whole = Walk::run(disk, folder, limit, &mut found);
    found.sort();
    is_whole.then_some(found.files)
}

fn is_pattern(path: &Path) -> bool {
    let is_wild = |name: &OsStr| name.to_string_lossy().contains(['*', '?', '{']);
    path.ancestors().take_while(|part| !part.exists()).filter_map(Path::file_name).any(is_wild)
}

impl Discovery {
    /// Takes a glob that the shell has not expanded, because it was quoted or this is Windows.
    fn walk_matching(&mut self, disk: &Disk, pattern: &Path) {
        let base = pattern.ancestors().find(|above| disk.is_folder(above)).unwrap_or(pattern);
        let (glob, real_base) = (paths::display(pattern, base), disk.real(base));
        let mut below = Self::default();
        Walk::run(disk, &real_base, usize::MAX, &mut below);
        let matches = |path: &Path| fast_glob::glob_match(&glob, paths::display(path, &real_base));
        below.files.retain(|file| matches(file));
        below.failures.retain(|(path, _)| matches(path) || disk.is_folder(path));
        if !below.files.iter().any(|file| paths::is_lintable(file)) {
            self.failures.push((real_base.join(&glob), "no file matches this pattern".to_owned()));
        }
        self.files.append(&mut below.files);
        self.failures.append(&mut below.failures);
    }

    fn fail(&mut self, path: PathBuf, cause: &str) {
        self.failures.push((path, format!("cannot read: {cause}")));
    }

    fn fail_to_open(&mut self, path: PathBuf) {
        let cause = fs::metadata(&path).err().map(|error| error.to_string());
        self.fail(path, cause.as_deref().unwrap_or("the file came and went"));
    }

    fn sort(&mut self) {
        self.files.sort_unstable_by(|left, right| left.as_os_str().cmp(right.as_os_str()));
        self.files.dedup_by(|left, right| left.as_os_str() == right.as_os_str());
    }
}

struct Walk<'a> {
    disk: &'a Disk,
    root: &'a Path,
    /// The `.gitignore` files that apply, outermost first.
    ignores: Vec<Gitignore>,
    /// The real paths of the links that were followed, so that loops end.
    followed: FxHashSet<PathBuf>,
    entries_left: usize,
    found: &'a mut Discovery,
}

impl<'a> Walk<'a> {
    /// Says whether it got to the end.
    fn run(disk: &'a Disk, root: &'a Path, limit: usize, found: &'a mut Discovery) -> bool {
        // Inside a repository, the `.gitignore` files above its root do not apply.
        let is_repository = |folder: &Path| disk.kind(&folder.join(".git")) != Kind::Absent;
        let levels = root.ancestors().position(is_repository).unwrap_or(usize::MAX);
        let above = root.ancestors().skip(1).take(levels);
        let mut ignores: Vec<_> = above.filter_map(|folder| gitignore(disk, folder)).collect();
        ignores.reverse();
        let followed = FxHashSet::default();
        let mut walk = Self { disk, root, ignores, followed, entries_left: limit, found };
        walk.folder(root, root);
        walk.entries_left > 0
    }

    fn folder(&mut self, written: &Path, real: &Path) {
        let entries = match self.disk.list(real) {
            Ok(entries) => entries,
            Err(cause) => return self.found.fail(written.to_owned(), &cause),
        };
        self.entries_left = self.entries_left.saturating_sub(entries.len());
        let has = |name: &str| entries.iter().any(|entry| entry.name == name);
        let outer = has(".git").then(|| std::mem::take(&mut self.ignores));
        let depth = self.ignores.len();
        self.ignores.extend(has(".gitignore").then(|| gitignore(self.disk, written)).flatten());
        for entry in entries.iter() {
            if self.entries_left > 0 && entry.name != "node_modules" && entry.name != ".git" {
                self.entry(entry, written, real);
            }
        }
        self.ignores.truncate(depth);
        self.ignores.extend(outer.into_iter().flatten());
    }

    fn entry(&mut self, entry: &Entry, written_folder: &Path, real_folder: &Path) {
        let (written, is_folder) = (written_folder.join(&entry.name), entry.kind == Kind::Folder);
        if !(is_folder || paths::is_code(&written)) || self.is_ignored(&written, is_folder) {
            return;
        }
        let mut real = real_folder.join(&entry.name);
        if entry.kind == Kind::Absent && paths::is_lintable(&written) {
            return self.found.fail_to_open(written);
        }
        if entry.is_link {
            real = self.disk.real(&real);
            let is_elsewhere = !real.starts_with(self.root) && !self.root.starts_with(&real);
            if !is_elsewhere
                || paths::is_in_node_modules(&real)
                || !self.followed.insert(real.clone())
            {
                return;
            }
        }
        match entry.kind {
            Kind::Folder => self.folder(&written, &real),
            Kind::File => self.found.files.push(real),
            Kind::Other | Kind::Absent => {}
        }
    }

    fn is_ignored(&self, path: &Path, is_folder: bool) -> bool {
        let mut verdicts = self.ignores.iter().rev().map(|rules| rules.matched(path, is_folder));
        verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
    }
}

/// A bad line hides no source file, so it is passed over.
fn gitignore(disk: &Disk, folder: &Path) -> Option<Gitignore> {
    let path = Some(folder.join(".gitignore")).filter(|path| disk.is_file(path))?;
    let mut builder = GitignoreBuilder::new(folder);
    for line in disk.read(&path).ok()?.lines() {
        let _ = builder.add_line(None, line);
    }
    builder.build().ok()
}
