//! Finds a package's files: in `node_modules`, and through `exports` and `imports`.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value};

use super::lookup::{Accept, Lookup};
use super::{Format, outputs};
use crate::disk::Package;
use crate::options::ModuleResolution;
use crate::paths;

/// `None` lets the search go on, and `Some(None)` ends it: a `null` target hides the path.
pub type Search = Option<Option<PathBuf>>;

/// Resolves a target of `imports` that names another package.
pub type Redirect<'a> = &'a dyn Fn(&str) -> Option<PathBuf>;

/// Splits a specifier into the package's name and the path inside it.
pub fn split_package_name(specifier: &str) -> (&str, &str) {
    let slash = specifier.match_indices('/').nth(usize::from(specifier.starts_with('@')));
    slash.map_or((specifier, ""), |(at, _)| (&specifier[..at], &specifier[at + 1..]))
}

/// `@scope/name` is `scope__name` under `@types`.
pub fn types_name(specifier: &str) -> String {
    match specifier.strip_prefix('@') {
        Some(scoped) if scoped.contains('/') => scoped.replacen('/', "__", 1),
        _ => specifier.to_owned(),
    }
}

impl Lookup<'_> {
    /// `loadModuleFromImmediateNodeModulesDirectory`
    pub fn in_node_modules(self, node_modules: &Path, specifier: &str) -> Option<PathBuf> {
        self.in_package(node_modules, specifier).or_else(|| {
            let types = self.accept.contains(Accept::DECLARATION).then(|| types_name(specifier))?;
            self.accepting(Accept::DECLARATION).in_package(&node_modules.join("@types"), &types)
        })
    }

    /// `loadModuleFromSpecificNodeModulesDirectory`
    fn in_package(self, packages: &Path, specifier: &str) -> Option<PathBuf> {
        let (name, inside) = split_package_name(specifier);
        let (root, path) = (paths::join(packages, name), paths::join(packages, specifier));
        if !self.disk.is_folder(&root) {
            return (inside.is_empty() && !self.is_strict).then(|| self.file(&path))?;
        }
        // A link is followed at once, so that all who use the package share the answers.
        let root = self.disk.real(&root);
        let manifest = self.disk.manifest(&root);
        let has_exports = manifest.as_ref().is_some_and(|manifest| !manifest.exports.is_null());
        if let Some(manifest) =
            manifest.clone().filter(|_| has_exports && self.is_modern && self.rules.reads_exports)
        {
            let package = Package { folder: root.into(), manifest };
            return self.exported(&package, inside, false).flatten();
        }
        let manifest = manifest.as_deref();
        if inside.is_empty() {
            return ((!self.is_strict).then(|| self.file(&path)).flatten())
                .or_else(|| self.entry_point(&root, manifest, true))
                .or_else(|| {
                    let has_index = self.is_strict && manifest.is_some() && !has_exports;
                    has_index.then(|| self.file(&root.join("index.js")))?
                });
        }
        let path = paths::join(&root, inside);
        if self.disk.is_folder(&path) && self.disk.manifest(&path).is_some() {
            return self.file(&path).or_else(|| self.folder(&path));
        }
        let load =
            |path: &Path| self.file(path).or_else(|| self.entry_point(path, manifest, false));
        let versions = manifest.and_then(|manifest| self.versions(&root, manifest));
        match versions.and_then(|versions| versions.candidates(inside)) {
            Some(candidates) => self.first_of(candidates, load),
            None => load(&path),
        }
    }

    /// A package's import of itself (`loadModuleFromSelfNameReference`).
    pub fn in_own_package(self, package: &Package, specifier: &str) -> Search {
        let rest = specifier.strip_prefix(package.manifest.name.as_str()?)?;
        let inside = if rest.is_empty() { rest } else { rest.strip_prefix('/')? };
        let passes = [self.accept & Accept::FIRST, self.accept - Accept::FIRST];
        let mut passes = passes.into_iter().filter(|accept| !accept.is_empty());
        passes.find_map(|accept| self.accepting(accept).exported(package, inside, true))
    }

    /// `loadModuleFromExports`
    fn exported(self, package: &Package, inside: &str, is_own: bool) -> Search {
        let targets = Targets { lookup: self, folder: &package.folder, is_own, redirect: None };
        let exports = &package.manifest.exports;
        let subpaths = exports.as_object().filter(|map| map.keys().any(|key| key.starts_with('.')));
        match (subpaths, inside) {
            (None, "") if !exports.is_null() => targets.follow(exports, Rest::Suffix("")),
            (None, _) => None,
            (Some(map), "") => targets.follow(map.get(".")?, Rest::Suffix("")),
            (Some(map), _) => targets.look_up(map, &format!("./{inside}")),
        }
    }

    /// `loadModuleFromImports`
    pub fn imported(self, package: &Package, specifier: &str, redirect: Redirect) -> Search {
        let targets = Targets {
            lookup: self,
            folder: &package.folder,
            is_own: true,
            redirect: Some(redirect),
        };
        targets.look_up(package.manifest.imports.as_object()?, specifier)
    }

    /// `getConditions`
    fn meets(self, condition: &str) -> bool {
        let is_usual = match condition {
            "default" | "types" => true,
            "import" => self.format == Format::Import,
            "require" => self.format == Format::Require,
            "node" => self.rules.resolution != ModuleResolution::Bundler,
            _ => (condition.strip_prefix("types@"))
                .is_some_and(|range| self.rules.version.satisfies(range)),
        };
        is_usual || self.rules.custom_conditions.iter().any(|custom| custom == condition)
    }
}

/// The part of a specifier that its key leaves over.
#[derive(Clone, Copy)]
enum Rest<'a> {
    Star(&'a str),
    Suffix(&'a str),
}

/// The targets in one package's `exports` or `imports`.
struct Targets<'a> {
    lookup: Lookup<'a>,
    folder: &'a Path,
    /// The importer is in this package, so build outputs stand for their sources.
    is_own: bool,
    redirect: Option<Redirect<'a>>,
}

impl Targets<'_> {
    /// `loadModuleFromExportsOrImports`
    fn look_up(&self, map: &Map<String, Value>, key: &str) -> Search {
        if let Some(target) = map.get(key).filter(|_| !key.ends_with('/') && !key.contains('*')) {
            return self.follow(target, Rest::Suffix(""));
        }
        let matches = map.iter().rev().filter_map(|(pattern, target)| {
            let (rank, rest) = match pattern.split_once('*') {
                Some((prefix, suffix)) => {
                    let star = key.strip_prefix(prefix)?.strip_suffix(suffix)?;
                    ((prefix.len() + 1, true, pattern.len()), Rest::Star(star))
                }
                None if pattern.ends_with('/') => {
                    ((pattern.len(), false, 0), Rest::Suffix(key.strip_prefix(pattern)?))
                }
                None => return None,
            };
            Some((rank, rest, target))
        });
        let (_, rest, target) = matches.max_by_key(|(rank, ..)| *rank)?;
        self.follow(target, rest)
    }

    /// `loadModuleFromTargetExportOrImport`. Unlike Node, it goes on past a file that is absent.
    fn follow(&self, target: &Value, rest: Rest) -> Search {
        match target {
            Value::Null => Some(None),
            Value::String(target) => self.load(target, rest).map(Some),
            Value::Array(targets) => targets.iter().find_map(|target| self.follow(target, rest)),
            Value::Object(conditions) => (conditions.iter())
                .filter(|(condition, _)| self.lookup.meets(condition))
                .find_map(|(_, target)| self.follow(target, rest)),
            _ => None,
        }
    }

    fn load(&self, target: &str, rest: Rest) -> Option<PathBuf> {
        let filled = match rest {
            Rest::Star(star) => target.replace('*', star),
            Rest::Suffix(suffix) if suffix.is_empty() || target.ends_with('/') => {
                format!("{target}{suffix}")
            }
            Rest::Suffix(_) => return None,
        };
        let Some(inside) = filled.strip_prefix("./") else {
            return self.redirect.filter(|_| !super::is_relative(target))?(&filled);
        };
        if inside.split('/').any(|name| matches!(name, ".." | "node_modules")) {
            return None;
        }
        let (lookup, path) = (self.lookup, paths::join(self.folder, inside));
        let configs =
            lookup.configs.filter(|_| self.is_own && lookup.accept.contains(Accept::SOURCE));
        let source = configs.and_then(|configs| outputs::source_of(lookup.disk, configs, &path));
        source.map(|(_, source)| source).or_else(|| lookup.named_file(&path))
    }
}
