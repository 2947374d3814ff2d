//! The files that a tsconfig takes in through `files`, `include` and `exclude`.

use std::fs;
use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::patterns::Pattern;
use crate::paths;

pub type FileSet = IndexSet<PathBuf, FxBuildHasher>;

/// For each ending, the endings of a namesake that a pattern takes instead.
const PREFERRED_ENDINGS: [(&str, &[&str]); 4] =
    [(".d.ts", &[".ts", ".tsx"]), (".d.mts", &[".mts"]), (".d.cts", &[".cts"]), (".tsx", &[".ts"])];

#[derive(Default)]
pub struct Inputs {
    pub files: Vec<PathBuf>,
    pub include: Vec<Pattern>,
    pub exclude: Vec<Pattern>,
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
    pub fn list(&self) -> FileSet {
        let mut matched = FileSet::default();
        for pattern in &self.include {
            let base = &pattern.base;
            if base.is_dir() {
                let mut walk =
                    Walk { inputs: self, pattern, seen: FxHashSet::default(), found: &mut matched };
                walk.folder(base, paths::real_prefix(base));
            } else if paths::is_typescript(base) && !self.excludes(base) {
                matched.extend(paths::real_file(base));
            }
        }
        let named = self.files.iter().filter(|file| paths::is_typescript(file));
        let kept = matched.iter().filter(|file| !has_preferred_namesake(file, &matched));
        named.filter_map(|file| paths::real_file(file)).chain(kept.cloned()).collect()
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
        let entries = fs::read_dir(written).into_iter().flatten().flatten();
        let mut entries: Vec<_> = entries
            .filter_map(|entry| Some((entry.file_name(), entry.file_type().ok()?)))
            .collect();
        entries.sort_by(|(left, left_kind), (right, right_kind)| {
            (left_kind.is_dir(), left).cmp(&(right_kind.is_dir(), right))
        });
        for (name, kind) in entries {
            let path = written.join(&name);
            if kind.is_dir() {
                self.folder(&path, real.join(name));
            } else if kind.is_symlink() && path.is_dir() {
                self.linked_folder(&path, &real);
            } else if self.takes(&path) {
                let is_plain = kind.is_file();
                self.found.extend(if is_plain {
                    Some(real.join(name))
                } else {
                    paths::real_file(&path)
                });
            }
        }
    }

    fn linked_folder(&mut self, link: &Path, parent: &Path) {
        let real = paths::real_prefix(link);
        if !parent.starts_with(&real) {
            self.folder(link, real);
        }
    }

    fn takes(&self, file: &Path) -> bool {
        paths::is_typescript(file) && self.pattern.matches(file) && !self.inputs.excludes(file)
    }
}
