//! Turns module specifiers and `types` entries into files.
//!
//! The first attempt is the compiler's algorithm, from its `moduleNameResolver.ts`, whose functions
//! the comments name. Libraries for Node's algorithm do not serve, since the compiler goes on where
//! Node stops: to the next condition, the next entry of a list and the next `node_modules`.
//!
//! Only where the compiler finds no types do further attempts follow, for what other tools accept:
//! a package that is not built yet, the other module format, a component, and Deno's import map.

mod import_map;
mod lookup;
mod outputs;
mod packages;
mod path_map;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use import_map::{ImportMaps, is_remote};
use lookup::{Accept, Lookup};
pub use packages::split_package_name;
pub use path_map::PathMap;

use super::disk::Disk;
use super::memo::Memo;
use super::options::{ModuleResolution, Options};
use super::paths::{self, Language};
use super::tsconfig::TsConfigs;
use super::typescript::Version;

/// How many times one entry of `imports` may lead to another.
const MAX_REDIRECTS: u32 = 3;

pub enum Resolved {
    /// The real path of a file that has types, or imports that lead to some.
    File(PathBuf),
    /// Present, but without types, as a style sheet or a JavaScript package is.
    Untyped,
    Missing,
}

/// Which condition of a package's `exports` an import selects.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Format {
    Import,
    Require,
}

/// The options that bear on how a package's files are found.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PackageRules {
    version: Version,
    pub resolution: ModuleResolution,
    custom_conditions: Vec<String>,
    /// `moduleSuffixes`, or the empty suffix alone.
    suffixes: Vec<String>,
    reads_exports: bool,
    reads_imports: bool,
    resolves_json: bool,
}

impl PackageRules {
    pub fn new(options: Options) -> Self {
        let (layer, resolution) = (options.layer, options.module_resolution());
        let reads = |key| resolution != ModuleResolution::Bundler || layer.flag(key) != Some(false);
        let suffixes = layer.texts("moduleSuffixes").filter(|list| !list.is_empty());
        Self {
            version: options.version,
            resolution,
            custom_conditions: layer.texts("customConditions").unwrap_or_default(),
            suffixes: suffixes.unwrap_or_else(|| vec![String::new()]),
            reads_exports: reads("resolvePackageJsonExports"),
            reads_imports: reads("resolvePackageJsonImports"),
            resolves_json: options.resolves_json(),
        }
    }
}

/// The options that name places in one project.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct ProjectPaths {
    aliases: PathMap,
    base_url: Option<PathBuf>,
    root_dirs: Vec<PathBuf>,
    /// Those that exist.
    type_roots: Vec<PathBuf>,
    has_custom_type_roots: bool,
    allows_js: bool,
}

impl ProjectPaths {
    pub fn new(disk: &Disk, folder: &Path, options: Options) -> Self {
        let layer = options.layer;
        let usual = || folder.ancestors().map(|above| above.join("node_modules/@types")).collect();
        let mut type_roots: Vec<_> = layer.paths("typeRoots").unwrap_or_else(usual);
        type_roots.retain(|root| disk.is_folder(root));
        Self {
            aliases: layer.aliases().unwrap_or_default(),
            base_url: layer.path("baseUrl"),
            root_dirs: layer.paths("rootDirs").unwrap_or_default(),
            type_roots,
            has_custom_type_roots: layer.texts("typeRoots").is_some(),
            allows_js: layer.allows_js(),
        }
    }

    /// The name of every package in the type roots.
    pub fn all_types(&self, disk: &Disk) -> Vec<String> {
        let packages_in = |root: &PathBuf| {
            let mut names = disk.names_in(root);
            names.retain(|name| !name.starts_with('.') && disk.is_folder(&root.join(name)));
            names
        };
        let mut names: Vec<_> = self.type_roots.iter().flat_map(packages_in).collect();
        names.sort();
        names.dedup();
        names
    }

    /// Whether the specifier is meant for `paths` or `baseUrl`.
    pub fn claims(&self, disk: &Disk, specifier: &str) -> bool {
        let first = packages::split_package_name(specifier).0;
        self.aliases.claims(specifier)
            || self.base_url.as_ref().is_some_and(|base| disk.is_folder(&paths::join(base, first)))
    }

    pub fn is_in_root_dirs(&self, path: &Path) -> bool {
        self.root_dirs.iter().any(|root| paths::is_inside(path, root))
    }

    /// For a path inside one of the `rootDirs`: itself, and the same place in each of them.
    fn in_each_root(&self, path: &Path) -> impl Iterator<Item = PathBuf> {
        let insides = self.root_dirs.iter().filter_map(|root| path.strip_prefix(root).ok());
        let below = insides.filter(|inside| !inside.as_os_str().is_empty());
        below.min_by_key(|inside| inside.as_os_str().len()).into_iter().flat_map(move |inside| {
            [path.to_owned()]
                .into_iter()
                .chain(self.root_dirs.iter().map(move |root| root.join(inside)))
        })
    }
}

/// A `node_modules` folder, a specifier, and the settings of the [`Lookup`].
type PackageKey = (PathBuf, String, Format, Accept, [bool; 2]);

/// A set of rules, with what was found under them in each `node_modules`.
pub struct Packages {
    pub rules: PackageRules,
    found: Memo<PackageKey, Option<PathBuf>>,
}

impl Packages {
    pub fn new(rules: PackageRules) -> Self {
        Self { rules, found: Memo::default() }
    }
}

#[derive(Clone, Copy)]
pub struct Resolver<'a> {
    pub disk: &'a Disk,
    pub configs: &'a TsConfigs,
    pub import_maps: &'a ImportMaps,
    pub packages: &'a Arc<Packages>,
    pub paths: &'a ProjectPaths,
}

impl<'a> Resolver<'a> {
    /// `is_explicit` says that the format comes from a `resolution-mode` attribute.
    pub fn resolve(
        self,
        folder: &Path,
        specifier: &str,
        format: Format,
        is_explicit: bool,
    ) -> Resolved {
        // A bundler's query, as in `./logo.svg?url`, is typed by an ambient module or not at all.
        if specifier.contains('?') {
            return Resolved::Untyped;
        }
        let (mut own, rules) = (self.lookup(format), &self.packages.rules);
        own.is_modern |= is_explicit;
        let is_import = format == Format::Import && own.is_modern;
        let other = self.lookup(if is_import { Format::Require } else { Format::Import });
        let other = Lookup { is_modern: true, ..other };
        let find =
            |lookup: Lookup, accept| self.find(lookup.accepting(accept), folder, specifier, 0);
        let mut untyped = Accept::JAVASCRIPT;
        untyped.set(Accept::JSON, rules.resolves_json);
        let as_compiler = |lookup| match rules.resolution {
            ModuleResolution::Node10 => {
                find(lookup, Accept::TYPED).or_else(|| find(lookup, untyped))
            }
            _ => find(lookup, Accept::TYPED | untyped),
        };
        let lenient = Lookup { is_strict: false, ..own };
        let found = as_compiler(own)
            .or_else(|| find(own, Accept::FIRST))
            .or_else(|| as_compiler(other))
            .or_else(|| find(other, Accept::FIRST))
            .or_else(|| find(lenient, Accept::ASSET).filter(|path| !paths::is_typescript(path)));
        match found {
            Some(path) => self.classify(self.disk.real(&path)),
            None => self.resolve_for_deno(folder, specifier),
        }
    }

    fn resolve_for_deno(self, folder: &Path, specifier: &str) -> Resolved {
        if paths::is_in_node_modules(folder) {
            return Resolved::Missing;
        }
        let mapped = self.import_maps.apply(self.disk, folder, specifier);
        let (folder, target) = mapped.unwrap_or((folder.to_owned(), specifier.to_owned()));
        let target = import_map::npm_package(&target).unwrap_or(target);
        let lookup = Lookup { is_strict: false, is_modern: true, ..self.lookup(Format::Import) };
        let find = |accept| self.find(lookup.accepting(accept), &folder, &target, 0);
        let found = find(Accept::TYPED | Accept::JAVASCRIPT | Accept::JSON);
        found.map_or(Resolved::Missing, |path| self.classify(self.disk.real(&path)))
    }

    fn lookup(self, format: Format) -> Lookup<'a> {
        let rules = &self.packages.rules;
        let is_strict = format == Format::Import && rules.resolution == ModuleResolution::Node16;
        let (disk, configs) = (self.disk, Some(self.configs));
        let is_modern = rules.resolution != ModuleResolution::Node10;
        Lookup { disk, configs, rules, format, accept: Accept::TYPED, is_strict, is_modern }
    }

    /// `tryResolve` in `nodeModuleNameResolverWorker`
    fn find(self, lookup: Lookup, folder: &Path, specifier: &str, depth: u32) -> Option<PathBuf> {
        if let Some(found) = self.in_project(lookup, specifier) {
            return Some(found);
        }
        if is_relative(specifier) {
            let path = paths::join(folder, specifier);
            let load = |path: &Path, is_folder| match is_folder {
                true => lookup.folder_unless_strict(path),
                false => lookup.file_or_folder(path),
            };
            let last = specifier.rsplit('/').next();
            return (self.paths.in_each_root(&path).find_map(|path| load(&path, last == Some(""))))
                .or_else(|| load(&path, matches!(last, Some("" | "." | ".."))));
        }
        let rules = lookup.rules;
        if let Some(package) = lookup.is_modern.then(|| self.disk.package_scope(folder)).flatten() {
            let redirect = |target: &str| {
                (depth < MAX_REDIRECTS)
                    .then(|| self.find(lookup, &package.folder, target, depth + 1))?
            };
            let is_import = rules.reads_imports && specifier.starts_with('#');
            let imported = is_import.then(|| lookup.imported(&package, specifier, &redirect));
            if let Some(found) =
                imported.flatten().or_else(|| lookup.in_own_package(&package, specifier))
            {
                return found;
            }
        }
        if specifier.contains(':') {
            return None;
        }
        self.in_nearest_node_modules(lookup, folder, specifier).or_else(|| {
            let is_searched =
                self.paths.has_custom_type_roots && lookup.accept.contains(Accept::DECLARATION);
            is_searched.then(|| self.in_type_roots(lookup, specifier))?
        })
    }

    /// Through `paths` or `baseUrl` (`tryLoadModuleUsingOptionalResolutionSettings`).
    fn in_project(self, lookup: Lookup, specifier: &str) -> Option<PathBuf> {
        if is_relative(specifier) && !specifier.starts_with('/') {
            return None;
        }
        match self.paths.aliases.candidates(specifier) {
            Some(candidates) => lookup.first_of(candidates, |path| lookup.file_or_folder(path)),
            None => lookup.file_or_folder(&paths::join(self.paths.base_url.as_ref()?, specifier)),
        }
    }

    /// Whether the project's own paths can change where a package's import leads.
    pub fn redirects(self, specifier: &str) -> bool {
        let lookup = Lookup { is_strict: false, ..self.lookup(Format::Import) };
        // An entry of `imports` may name any package.
        specifier.starts_with('#')
            || self
                .in_project(
                    lookup.accepting(Accept::TYPED | Accept::JAVASCRIPT | Accept::JSON),
                    specifier,
                )
                .is_some()
            || (self.paths.has_custom_type_roots && self.in_type_roots(lookup, specifier).is_some())
    }

    /// `loadModuleFromNearestNodeModulesDirectory`
    fn in_nearest_node_modules(self, lookup: Lookup, folder: &Path, name: &str) -> Option<PathBuf> {
        let passes = [lookup.accept & Accept::FIRST, lookup.accept - Accept::FIRST];
        passes.into_iter().filter(|accept| !accept.is_empty()).find_map(|accept| {
            node_modules_above(self.disk, folder).find_map(|packages| {
                let key = (
                    packages,
                    name.to_owned(),
                    lookup.format,
                    accept,
                    [lookup.is_strict, lookup.is_modern],
                );
                let search = || lookup.accepting(accept).in_node_modules(&key.0, name);
                self.packages.found.get(&key, search)
            })
        })
    }

    /// `resolveFromTypeRoot`
    fn in_type_roots(self, lookup: Lookup, name: &str) -> Option<PathBuf> {
        let lookup = lookup.accepting(Accept::DECLARATION);
        self.paths.type_roots.iter().find_map(|root| {
            let is_usual = root.ends_with("node_modules/@types");
            let name = if is_usual { packages::types_name(name) } else { name.to_owned() };
            let path = paths::join(root, &name);
            let file = self.paths.has_custom_type_roots.then(|| lookup.file(&path));
            file.flatten().or_else(|| lookup.folder(&path))
        })
    }

    /// Resolves an entry of `types` or a `/// <reference types>` (`resolveTypeReferenceDirective`).
    pub fn resolve_types(self, folder: &Path, name: &str, format: Format) -> Resolved {
        let lookup = Lookup { is_strict: false, ..self.lookup(format) };
        let find = |accept| match is_relative(name) {
            true => lookup.accepting(accept).file_or_folder(&paths::join(folder, name)),
            false => self.in_nearest_node_modules(lookup.accepting(accept), folder, name),
        };
        let found = (self.in_type_roots(lookup, name))
            .or_else(|| find(Accept::DECLARATION))
            .or_else(|| find(Accept::FIRST));
        match found {
            Some(path) => self.classify(self.disk.real(&path)),
            None if is_relative(name) => Resolved::Missing,
            None => self.resolve(folder, name, format, false),
        }
    }

    /// Resolves a `/// <reference path>`, which names the very file, though maybe without `.ts`.
    pub fn resolve_reference(self, path: &Path) -> Resolved {
        let lookup = Lookup { is_strict: false, ..self.lookup(Format::Require) };
        let found = self.disk.is_file(path).then(|| path.to_owned()).or_else(|| lookup.file(path));
        found.map_or(Resolved::Missing, |path| self.classify(self.disk.real(&path)))
    }

    /// A project that others may reference is read from its sources, built or not. Any other is
    /// read from its declarations, once it has them.
    fn classify(self, found: PathBuf) -> Resolved {
        let language = Language::of(&found);
        let is_script = language == Some(Language::JavaScript);
        if (is_script || paths::is_declaration(&found))
            && let Some((config, source)) = outputs::source_of(self.disk, self.configs, &found)
            && (is_script || config.layer.flag("composite") == Some(true))
        {
            return Resolved::File(source);
        }
        let is_read = match language {
            Some(Language::TypeScript | Language::Component) => true,
            Some(Language::Json) => self.packages.rules.resolves_json,
            Some(Language::JavaScript) => {
                self.paths.allows_js && !paths::is_in_node_modules(&found)
            }
            None => false,
        };
        if is_read { Resolved::File(found) } else { Resolved::Untyped }
    }
}

/// Resolves a tsconfig's `extends` (`nodeNextJsonConfigResolver`).
pub fn tsconfig_in_package(disk: &Disk, folder: &Path, specifier: &str) -> Option<PathBuf> {
    let rules = &PackageRules {
        version: Version::ASSUMED,
        resolution: ModuleResolution::Node16,
        custom_conditions: Vec::new(),
        suffixes: vec![String::new()],
        reads_exports: true,
        reads_imports: true,
        resolves_json: true,
    };
    let (format, accept) = (Format::Require, Accept::CONFIG);
    let lookup =
        Lookup { disk, configs: None, rules, format, accept, is_strict: false, is_modern: true };
    let in_scope = disk.package_scope(folder).and_then(|package| {
        let imported = lookup.imported(&package, specifier, &|_| None);
        imported.or_else(|| lookup.in_own_package(&package, specifier))?
    });
    let installed = || {
        node_modules_above(disk, folder)
            .find_map(|packages| lookup.in_node_modules(&packages, specifier))
    };
    in_scope.or_else(installed).map(|path| disk.real(&path))
}

/// The `node_modules` folders that a file in `folder` sees, nearest first.
pub fn node_modules_above(disk: &Disk, folder: &Path) -> impl Iterator<Item = PathBuf> {
    let holders = folder.ancestors().filter(|above| !above.ends_with("node_modules"));
    holders.map(|above| above.join("node_modules")).filter(|path| disk.is_folder(path))
}

pub fn is_relative(specifier: &str) -> bool {
    matches!(specifier.split(['/', '\\']).next(), Some("." | "..")) || specifier.starts_with('/')
}
