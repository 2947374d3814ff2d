//! Finds the file that a path stands for: by its ending, or as a folder with an entry point.

use std::path::{Path, PathBuf};

use bitflags::bitflags;

use super::path_map::{Candidate, PathMap};
use super::{Format, PackageRules, outputs};
use crate::disk::Disk;
use crate::manifest::Manifest;
use crate::paths;
use crate::tsconfig::TsConfigs;

bitflags! {
    /// The kinds of file that one pass accepts.
    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    pub struct Accept: u8 {
        const SOURCE = 1;
        const DECLARATION = 2;
        const JAVASCRIPT = 4;
        const JSON = 8;
        /// A base tsconfig.
        const CONFIG = 16;
        /// Any file under its full name: a component, a style sheet or the like.
        const ASSET = 32;
        /// A declaration that a build would write from a source at hand.
        const UNBUILT = 64;
    }
}

impl Accept {
    pub const TYPED: Self = Self::SOURCE.union(Self::DECLARATION);
    /// The kinds that are searched for everywhere before any other is.
    pub const FIRST: Self = Self::TYPED.union(Self::UNBUILT);
}

const ENDINGS: [&str; 12] = [
    ".d.ts", ".d.mts", ".d.cts", ".mjs", ".mts", ".cjs", ".cts", ".ts", ".js", ".tsx", ".jsx",
    ".json",
];

/// Splits off an ending that the compiler knows.
pub fn split_ending(path: &str) -> Option<(&str, &'static str)> {
    ENDINGS.iter().find_map(|&ending| Some((path.strip_suffix(ending)?, ending)))
}

/// One pass of one resolution.
#[derive(Clone, Copy)]
pub struct Lookup<'a> {
    pub disk: &'a Disk,
    /// `None` while a tsconfig is being read.
    pub configs: Option<&'a TsConfigs>,
    pub rules: &'a PackageRules,
    pub format: Format,
    pub accept: Accept,
    /// Node's rules for ES modules: no ending is added, and a folder has no index.
    pub is_strict: bool,
    /// Whether a package's `exports` and `imports` may count, which under `node10` they do not.
    pub is_modern: bool,
}

impl Lookup<'_> {
    pub fn accepting(self, accept: Accept) -> Self {
        Self { accept, ..self }
    }

    /// `nodeLoadModuleByRelativeName`
    pub fn file_or_folder(self, path: &Path) -> Option<PathBuf> {
        self.file(path).or_else(|| self.folder_unless_strict(path))
    }

    pub fn folder_unless_strict(self, path: &Path) -> Option<PathBuf> {
        if self.is_strict { None } else { self.folder(path) }
    }

    /// `loadModuleFromFile`
    pub fn file(self, path: &Path) -> Option<PathBuf> {
        if !self.may_hold_files(paths::folder_of(path)) {
            return None;
        }
        let with_added_ending = || self.with_endings(path.to_str()?, "");
        self.with_replaced_ending(path).or_else(|| (!self.is_strict).then(with_added_ending)?)
    }

    pub fn may_hold_files(self, folder: &Path) -> bool {
        self.accept.contains(Accept::UNBUILT) || self.disk.is_folder(folder)
    }

    /// `loadModuleFromFileNoImplicitExtensions`
    fn with_replaced_ending(self, path: &Path) -> Option<PathBuf> {
        if self.accept.contains(Accept::ASSET) {
            return (!paths::is_typescript(path) && self.disk.is_file(path))
                .then(|| path.to_owned());
        }
        let text = path.to_str().filter(|_| path.extension().is_some())?;
        let (stem, ending) =
            split_ending(text).or_else(|| Some(text.split_at(text.rfind('.')?)))?;
        self.with_endings(stem, ending)
    }

    /// `tryAddingExtensions`
    fn with_endings(self, stem: &str, written: &str) -> Option<PathBuf> {
        let (source, declaration, script) =
            (Accept::SOURCE, Accept::DECLARATION, Accept::JAVASCRIPT);
        let endings: &[(Accept, &str)] = match written {
            ".mjs" | ".mts" | ".d.mts" => {
                &[(source, ".mts"), (declaration, ".d.mts"), (script, ".mjs")]
            }
            ".cjs" | ".cts" | ".d.cts" => {
                &[(source, ".cts"), (declaration, ".d.cts"), (script, ".cjs")]
            }
            ".json" => &[(declaration, ".d.json.ts"), (Accept::JSON | Accept::CONFIG, ".json")],
            ".tsx" | ".jsx" => &[
                (source, ".tsx"),
                (source, ".ts"),
                (declaration, ".d.ts"),
                (script, ".jsx"),
                (script, ".js"),
            ],
            ".ts" | ".d.ts" | ".js" | "" => &[
                (source, ".ts"),
                (source, ".tsx"),
                (declaration, ".d.ts"),
                (script, ".js"),
                (script, ".jsx"),
                (Accept::CONFIG, ".json"),
            ],
            _ => &[(declaration, &format!(".d{written}.ts"))],
        };
        let mut accepted = endings.iter().filter(|(kind, _)| self.accept.intersects(*kind));
        accepted.find_map(|(_, ending)| self.existing(stem, ending))
    }

    /// `tryFile`
    fn existing(self, stem: &str, ending: &str) -> Option<PathBuf> {
        // A suffix goes between `.d.css` and `.ts`.
        let (inner, ending) = split_ending(ending)?;
        let mut names =
            self.rules.suffixes.iter().map(|suffix| [stem, inner, suffix, ending].concat());
        names.find_map(|name| {
            let path = PathBuf::from(name);
            if self.disk.is_file(&path) {
                return Some(path);
            }
            let is_wanted = self.accept.contains(Accept::UNBUILT) && paths::is_declaration(&path);
            let configs = self.configs.filter(|_| is_wanted)?;
            outputs::unbuilt_source(self.disk, configs, &self.disk.real(&path))
        })
    }

    /// A path from a package.json (`loadFileNameFromPackageJsonField`).
    pub fn named_file(self, path: &Path) -> Option<PathBuf> {
        let kind = if paths::is_declaration(path) { Accept::FIRST } else { Accept::SOURCE };
        match path.to_str().and_then(split_ending) {
            Some((stem, ending)) if paths::is_typescript(path) && self.accept.intersects(kind) => {
                // The compiler looks with `moduleSuffixes` here, but then takes the plain name.
                let found = self.existing(stem, ending)?;
                Some(if self.disk.is_file(path) { path.to_owned() } else { found })
            }
            _ => self.with_replaced_ending(path),
        }
    }

    /// `loadNodeModuleFromDirectory`
    pub fn folder(self, folder: &Path) -> Option<PathBuf> {
        let manifest = self.may_hold_files(folder).then(|| self.disk.manifest(folder))?;
        self.entry_point(folder, manifest.as_deref(), true)
    }

    /// `loadNodeModuleFromDirectoryWorker`. The manifest may be that of a package further up.
    pub fn entry_point(
        self,
        folder: &Path,
        manifest: Option<&Manifest>,
        is_own_manifest: bool,
    ) -> Option<PathBuf> {
        let named = manifest.filter(|_| is_own_manifest).and_then(|own| self.entry_field(own));
        let named = named.map(|written| paths::join(folder, written));
        let is_config = self.accept == Accept::CONFIG;
        let index = folder.join(if is_config { "tsconfig" } else { "index" });
        let load = |path: &Path| {
            let is_module = manifest.is_some_and(|manifest| manifest.module_type == "module");
            let mut wider = Self { is_strict: self.is_strict && is_module, ..self };
            wider.accept.set(Accept::SOURCE, self.accept.intersects(Accept::TYPED));
            self.named_file(path)
                .or_else(|| wider.file(path))
                .or_else(|| (!wider.is_strict).then(|| wider.entry_point(path, None, false))?)
        };
        let entry = named.as_ref().unwrap_or(&index);
        if let Some(versions) = manifest.and_then(|manifest| self.versions(folder, manifest))
            && entry.starts_with(folder)
            && let Some(candidates) = versions.candidates(&paths::display(entry, folder))
        {
            if self.disk.is_folder(paths::folder_of(entry)) {
                return self.first_of(candidates, load);
            }
            // The compiler looks at none of them if the folder of the unmapped entry is absent.
            // A build may yet make it, so the source of a declaration still counts.
            let is_unbuilt =
                self.accept.contains(Accept::UNBUILT) && !paths::is_in_node_modules(folder);
            let found = is_unbuilt.then(|| self.first_of(candidates, load))?;
            return found.filter(|path| !paths::is_declaration(path));
        }
        named
            .and_then(|path| load(&path))
            .or_else(|| (!self.is_strict).then(|| self.file(&index))?)
    }

    fn entry_field(self, manifest: &Manifest) -> Option<&str> {
        let fields = [
            (Accept::CONFIG, &manifest.tsconfig),
            (Accept::DECLARATION, &manifest.typings),
            (Accept::DECLARATION, &manifest.types),
            (Accept::TYPED | Accept::JAVASCRIPT | Accept::ASSET, &manifest.main),
        ];
        let mut accepted = fields.into_iter().filter(|(kind, _)| self.accept.intersects(*kind));
        accepted.find_map(|(_, field)| field.as_str().filter(|path| !path.is_empty()))
    }

    /// The first entry of `typesVersions` whose range holds the installed compiler.
    pub fn versions(self, base: &Path, manifest: &Manifest) -> Option<PathMap> {
        let mut ranges = manifest.types_versions.as_object()?.iter();
        let (_, map) = ranges.find(|(range, _)| self.rules.version.satisfies(range))?;
        Some(PathMap::new(base.to_owned(), map.as_object()?, str::to_owned))
    }

    /// `tryLoadModuleUsingPaths`
    pub fn first_of(
        self,
        candidates: Vec<Candidate>,
        load: impl Fn(&Path) -> Option<PathBuf>,
    ) -> Option<PathBuf> {
        candidates.into_iter().find_map(|Candidate { path, is_exact }| {
            let exact = path.to_str().and_then(split_ending).filter(|_| is_exact);
            exact.and_then(|(stem, ending)| self.existing(stem, ending)).or_else(|| load(&path))
        })
    }
}
