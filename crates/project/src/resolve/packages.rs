//! Node's resolution with TypeScript's additions, on top of `oxc_resolver`.

use std::path::{Path, PathBuf};

use oxc_resolver::{ResolveOptions, ResolverGeneric};

use super::disk::Disk;
use super::{Format, Resolved, outputs};
use crate::memo::{Memo, keep};
use crate::options::ModuleResolution;
use crate::paths;
use crate::tsconfig::TsConfigs;
use crate::typescript::Version;

type Resolver = ResolverGeneric<Disk>;

/// The options that bear on how a package's files are found.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PackageRules {
    pub version: Version,
    pub resolution: ModuleResolution,
    pub custom_conditions: Vec<String>,
}

/// Hands out resolvers that share their caches of `stat` calls and manifests.
pub struct Resolvers {
    configs: &'static TsConfigs,
    by_disk: Memo<(Version, bool, bool), &'static Resolver>,
    by_rules: Memo<PackageRules, &'static Packages>,
}

impl Resolvers {
    pub fn new(configs: &'static TsConfigs) -> Self {
        Self { configs, by_disk: Memo::default(), by_rules: Memo::default() }
    }

    pub fn packages(&self, rules: &PackageRules) -> &'static Packages {
        self.by_rules.get(rules, || {
            let resolver = |format: Option<&str>, sees_unbuilt| {
                self.on_disk(rules, sees_unbuilt).clone_with_options(options(rules, format))
            };
            keep(Packages {
                configs: self.configs,
                import: resolver(Some("import"), false),
                require: resolver(Some("require"), false),
                types_only: resolver(None, false),
                unbuilt: resolver(Some("import"), true),
            })
        })
    }

    fn on_disk(&self, rules: &PackageRules, sees_unbuilt: bool) -> &'static Resolver {
        let (version, reads_exports) =
            (rules.version, rules.resolution != ModuleResolution::Node10);
        self.by_disk.get(&(version, reads_exports, sees_unbuilt), || {
            let disk =
                Disk { version, reads_exports, unbuilt: sees_unbuilt.then_some(self.configs) };
            keep(Resolver::new_with_file_system(disk, options(rules, None)))
        })
    }
}

fn options(rules: &PackageRules, format: Option<&str>) -> ResolveOptions {
    let owned = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect::<Vec<_>>();
    let node = (rules.resolution == ModuleResolution::Node16).then_some("node");
    let conditions = [Some("types"), format, node].into_iter().flatten().map(str::to_owned);
    ResolveOptions {
        condition_names: conditions.chain(rules.custom_conditions.iter().cloned()).collect(),
        // These two serve `#imports` and a package's imports of itself.
        extensions: owned(&[".ts", ".tsx", ".d.ts", ".js"]),
        extension_alias: vec![
            (".js".to_owned(), owned(&[".ts", ".tsx", ".d.ts", ".js"])),
            (".mjs".to_owned(), owned(&[".mts", ".d.mts", ".mjs"])),
            (".cjs".to_owned(), owned(&[".cts", ".d.cts", ".cjs"])),
        ],
        node_path: false,
        ..ResolveOptions::default()
    }
}

pub struct Packages {
    configs: &'static TsConfigs,
    import: Resolver,
    require: Resolver,
    types_only: Resolver,
    unbuilt: Resolver,
}

impl Packages {
    /// Resolves a path that may lack its extension or name a folder.
    pub fn resolve_path(&self, path: &Path) -> Resolved {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let specifier = format!("./{name}");
        self.attempt(&self.import, path, &specifier).or_else(|| {
            if path.is_file() {
                Resolved::Untyped
            } else {
                self.attempt(&self.unbuilt, path, &specifier)
            }
        })
    }

    /// Resolves a package name or a `#` import. Where the resolver settles for JavaScript, the
    /// compiler goes on to `@types` and to later conditions.
    pub fn resolve_name(&self, from: &Path, specifier: &str, format: Format) -> Resolved {
        let (own, other) = match format {
            Format::Import => (&self.import, &self.require),
            Format::Require => (&self.require, &self.import),
        };
        let first = self.attempt(own, from, specifier);
        let has_package = matches!(first, Resolved::Untyped);
        first
            .or_else(|| match has_package {
                true => self.attempt(own, from, &format!("@types/{}", types_name(specifier))),
                false => Resolved::Missing,
            })
            .or_else(|| self.attempt(&self.types_only, from, specifier))
            .or_else(|| self.attempt(other, from, specifier))
            .or_else(|| self.attempt(&self.unbuilt, from, specifier))
    }

    fn attempt(&self, resolver: &Resolver, from: &Path, specifier: &str) -> Resolved {
        let Ok(found) = resolver.resolve_dts(from, specifier) else { return Resolved::Missing };
        self.prefer_source(found.into_path_buf())
    }

    /// A project that others may reference is read from its sources, built or not. Any other is
    /// read from its declarations, once it has them.
    fn prefer_source(&self, found: PathBuf) -> Resolved {
        let is_declaration = paths::is_declaration(&found);
        if paths::is_typescript(&found) && !is_declaration {
            // A package that ships its sources means their declarations to be read.
            let declaration =
                || Some(found.with_extension(format!("d.{}", found.extension()?.display())));
            let shipped = paths::is_in_node_modules(&found).then(declaration).flatten();
            let file = shipped.into_iter().chain([found]).find(|file| file.is_file());
            return file.map_or(Resolved::Missing, Resolved::File);
        }
        let exists = found.is_file();
        match outputs::source_of(self.configs, &found) {
            Some((config, source))
                if !(is_declaration && exists) || config.layer.flag("composite") == Some(true) =>
            {
                Resolved::File(source)
            }
            _ if !exists => Resolved::Missing,
            _ if is_declaration => Resolved::File(found),
            _ => Resolved::Untyped,
        }
    }
}

/// `@scope/name` is `scope__name` under `@types`.
pub fn types_name(specifier: &str) -> String {
    specifier.strip_prefix('@').map_or_else(|| specifier.to_owned(), |it| it.replacen('/', "__", 1))
}
