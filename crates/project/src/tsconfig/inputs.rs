//! The files that a tsconfig takes in through `files`, `include` and `exclude`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::patterns::Pattern;
use crate::disk::{Disk, Kind};
use crate::paths;

/// Real paths, in order. They are kept as plain strings, which hash several times faster.
#[derive(Default)]
pub struct FileSet(IndexSet<OsString, FxBuildHasher>);

impl FileSet {
    pub fn contains(&self, file: &Path) -> bool {
        self.0.contains(file.as_os_str())
    }

    pub fn iter(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().map(Path::new)
    }

    fn extend(&mut self, files: impl IntoIterator<Item = PathBuf>) {
        self.0.extend(files.into_iter().map(PathBuf::into_os_string));
    }
}

/// For each ending, the endings of a namesake that a pattern takes instead.
const PREFERRED_ENDINGS: [(&str, &[&str]); 4] =
    [(".d.ts", &[".ts", ".tsx"]), (".d.mts", &[".mts"]), (".d.cts", &[".cts"]), (".tsx", &[".ts"])];

#[derive(Default)]
pub struct Inputs {
    pub files: Vec<PathBuf>,
    pub include: Vec<Pattern>,
    pub exclude: Vec<Pattern>,
    pub allows_js: bool,
}

impl Inputs {
    pub fn is_empty(&self) -> bool {
        self.files.is_empty() && self.include.is_empty()
    }

    pub fn excludes(&self, path: &Path) -> bool {
        self.exclude.iter().any(|pattern| pattern.matches(path))
    }

    /// The real paths of the files, in the compiler's order. `.gitignore` plays no part, because
    /// generated declarations count.
    pub fn list(&self, disk: &Disk) -> FileSet {
        let mut matched = FileSet::default();
        for pattern in &self.include {
            let base = &pattern.base;
            if disk.is_folder(base) {
                let seen = FxHashSet::default();
                let mut walk = Walk { disk, inputs: self, pattern, seen, found: &mut matched };
                walk.folder(base, disk.real(base));
            } else if self.supports(base) && !self.excludes(base) {
                matched.extend(disk.real_file(base));
            }
        }
        let mut all = FileSet::default();
        let named = self.files.iter().filter(|file| self.supports(file));
        all.extend(named.filter_map(|file| disk.real_file(file)));
        let kept = matched.iter().filter(|file| !has_preferred_namesake(file, &matched));
        all.extend(kept.map(Path::to_owned));
        all
    }

    fn supports(&self, file: &Path) -> bool {
        if self.allows_js { paths::is_code(file) } else { paths::is_lintable(file) }
    }
}

fn has_preferred_namesake(file: &Path, files: &FileSet) -> bool {
    PREFERRED_ENDINGS.iter().any(|(ending, preferred)| {
        let stem = file.to_str().and_then(|file| file.strip_suffix(ending));
        stem.is_some_and(|stem| {
            preferred.iter().any(|other| files.contains(Path::new(&format!("{stem}{other}"))))
        })
    })
}

struct Walk<'a> {
    disk: &'a Disk,
    inputs: &'a Inputs,
    pattern: &'a Pattern,
    /// Real paths of folders, so that link loops end.
    seen: FxHashSet<PathBuf>,
    found: &'a mut FileSet,
}

impl Walk<'_> {
    fn folder(&mut self, written: &Path, real: PathBuf) {
        if !self.pattern.may_match_inside(written)
            || self.inputs.excludes(written)
            || !self.seen.insert(real.clone())
        {
            return;
        }
        let Ok(entries) = self.disk.list(&real) else { return };
        for entry in entries.iter().filter(|entry| entry.kind == Kind::File) {
            if self.takes(&written.join(&entry.name)) {
                let path = real.join(&entry.name);
                self.found.extend([if entry.is_link { self.disk.real(&path) } else { path }]);
            }
        }
        for entry in entries.iter().filter(|entry| entry.kind == Kind::Folder) {
            let path = real.join(&entry.name);
            let inner = if entry.is_link { self.disk.real(&path) } else { path };
            if !entry.is_link || !real.starts_with(&inner) {
                self.folder(&written.join(&entry.name), inner);
            }
        }
    }

    fn takes(&self, file: &Path) -> bool {
        self.inputs.supports(file) && self.pattern.matches(file) && !self.inputs.excludes(file)
    }
}
