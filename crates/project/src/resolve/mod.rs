//! Turns module specifiers and `types` entries into files.

mod disk;
mod outputs;
mod packages;

use std::path::{Path, PathBuf};

pub use packages::{PackageRules, Packages, Resolvers};

use super::paths;
use super::tsconfig::Layer;
use super::typescript::file_names;

pub enum Resolved {
    /// The real path of a TypeScript file.
    File(PathBuf),
    /// JavaScript, JSON, a style sheet or the like: present, but without types.
    Untyped,
    Missing,
}

impl Resolved {
    fn or_else(self, next: impl FnOnce() -> Self) -> Self {
        match self {
            Self::File(_) => self,
            Self::Missing => next(),
            Self::Untyped => match next() {
                Self::Missing => Self::Untyped,
                better => better,
            },
        }
    }
}

/// Which condition of a package's `exports` an import selects.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Format {
    Import,
    Require,
}

/// A tsconfig's own additions to resolution.
pub struct ModuleResolver {
    pub packages: &'static Packages,
    aliases: Vec<(String, Vec<PathBuf>)>,
    base_url: Option<PathBuf>,
    root_dirs: Vec<PathBuf>,
    type_roots: Option<Vec<PathBuf>>,
}

impl ModuleResolver {
    pub fn new(layer: &Layer, packages: &'static Packages) -> Self {
        Self {
            packages,
            aliases: layer.aliases().unwrap_or_default(),
            base_url: layer.path("baseUrl"),
            root_dirs: layer.paths("rootDirs").unwrap_or_default(),
            type_roots: layer.paths("typeRoots"),
        }
    }

    pub fn resolve(&self, from: &Path, specifier: &str, format: Format) -> Resolved {
        // A bundler's query, as in `./logo.svg?url`, is typed by an ambient module or not at all.
        if specifier.contains('?') {
            return Resolved::Untyped;
        }
        if is_relative(specifier) {
            let path = paths::join(paths::folder_of(from), specifier);
            let is_folder = matches!(specifier.rsplit('/').next(), Some("" | "." | ".."));
            let index = is_folder.then(|| path.join("index"));
            return self.first_of(index.into_iter().chain([path.clone()]).chain(self.twins(&path)));
        }
        let from_base = self.base_url.iter().map(|base| paths::join(base, specifier));
        self.first_of(self.alias_targets(specifier).into_iter().chain(from_base))
            .or_else(|| self.packages.resolve_name(from, specifier, format))
    }

    /// Resolves an entry of `types` or a `/// <reference types>`.
    pub fn resolve_types(&self, from: &Path, name: &str) -> Resolved {
        if is_relative(name) {
            return self.resolve(from, name, Format::Import);
        }
        let in_roots = self.type_roots.iter().flatten().map(|root| paths::join(root, name));
        let under_types = format!("@types/{}", packages::types_name(name));
        self.first_of(in_roots)
            .or_else(|| self.packages.resolve_name(from, &under_types, Format::Import))
            .or_else(|| self.packages.resolve_name(from, name, Format::Import))
    }

    /// Resolves a `/// <reference path>`, which names the very file, though maybe without `.ts`.
    pub fn resolve_reference(&self, path: &Path) -> Resolved {
        let exact = paths::is_typescript(path).then(|| paths::real_file(path)).flatten();
        exact.map_or_else(|| self.packages.resolve_path(path), Resolved::File)
    }

    /// The name of every package in the type roots of a project in `folder`.
    pub fn all_types(&self, folder: &Path) -> Vec<String> {
        let usual = || folder.ancestors().map(|above| above.join("node_modules/@types")).collect();
        let roots: Vec<PathBuf> = self.type_roots.clone().unwrap_or_else(usual);
        let mut names: Vec<String> = (roots.iter())
            .flat_map(|root| file_names(root).filter(|name| root.join(name).is_dir()))
            .filter(|name| !name.starts_with('.'))
            .collect();
        names.sort();
        names.dedup();
        names
    }

    fn first_of(&self, candidates: impl Iterator<Item = PathBuf>) -> Resolved {
        candidates.fold(Resolved::Missing, |best, candidate| {
            best.or_else(|| self.packages.resolve_path(&candidate))
        })
    }

    /// The same place in each of the other `rootDirs`.
    fn twins(&self, path: &Path) -> impl Iterator<Item = PathBuf> {
        let insides = self.root_dirs.iter().filter_map(|root| path.strip_prefix(root).ok());
        let inside = insides.min_by_key(|inside| inside.as_os_str().len());
        inside
            .into_iter()
            .flat_map(|inside| self.root_dirs.iter().map(move |root| root.join(inside)))
    }

    /// An exact pattern of `paths` wins, then the one with the longest text before its `*`.
    fn alias_targets(&self, specifier: &str) -> Vec<PathBuf> {
        let matches = self.aliases.iter().rev().filter_map(|(pattern, targets)| {
            let Some((prefix, suffix)) = pattern.split_once('*') else {
                return (pattern == specifier).then_some((usize::MAX, "", targets));
            };
            Some((prefix.len(), specifier.strip_prefix(prefix)?.strip_suffix(suffix)?, targets))
        });
        let Some((_, star, targets)) = matches.max_by_key(|(rank, ..)| *rank) else {
            return Vec::new();
        };
        let fill = |target: &PathBuf| target.to_string_lossy().replacen('*', star, 1);
        targets.iter().map(|target| paths::join(Path::new(""), &fill(target))).collect()
    }
}

pub fn is_relative(specifier: &str) -> bool {
    matches!(specifier.split(['/', '\\']).next(), Some("." | "..")) || specifier.starts_with('/')
}
