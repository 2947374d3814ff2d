//! All that follows from where files lie and from the configuration files: which tsconfig applies,
//! and where imports lead. It is built on demand, and thrown away whole when the [`Disk`] changes.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::disk::Disk;
use super::loader::{LinkCache, LinkOptions};
use super::memo::Memo;
use super::options::{ModuleDetection, Options};
use super::paths;
use super::resolve::{ImportMaps, PackageRules, Packages, ProjectPaths, Resolver};
use super::tsconfig::{TsConfig, TsConfigs, config_file};
use super::typescript::{Installation, Version};

/// A tsconfig with what it implies.
pub struct Context {
    pub config: Arc<TsConfig>,
    pub typescript: Option<Arc<Installation>>,
    pub links: Arc<LinkCache>,
    /// For the files of packages that the project's own paths do not affect. Projects with like
    /// options share it, so a package is resolved once for all of them.
    pub package_links: Arc<LinkCache>,
}

impl Context {
    pub fn options(&self) -> Options<'_> {
        options(&self.config, self.typescript.as_deref())
    }
}

fn options<'a>(config: &'a TsConfig, typescript: Option<&Installation>) -> Options<'a> {
    let version = typescript.map_or(Version::ASSUMED, |installed| installed.version);
    Options { layer: &config.layer, version }
}

pub struct Layout {
    pub disk: Arc<Disk>,
    pub configs: TsConfigs,
    /// The tsconfig from the command line.
    pub chosen: Option<Arc<TsConfig>>,
    import_maps: ImportMaps,
    contexts: Memo<Arc<TsConfig>, Arc<Context>>,
    installations: Memo<OsString, Option<Arc<Installation>>>,
    packages: Memo<PackageRules, Arc<Packages>>,
    link_caches: Memo<(PackageRules, LinkOptions), Arc<LinkCache>>,
}

impl Layout {
    pub fn new(tsconfig: Option<&Path>, unsaved: Vec<PathBuf>) -> Self {
        let disk = Arc::new(Disk::new(unsaved));
        let configs = TsConfigs::new(disk.clone());
        let chosen = tsconfig.map(|path| configs.read(&config_file(&disk, path)));
        let (import_maps, contexts, installations, packages, link_caches) = Default::default();
        Self { disk, configs, chosen, import_maps, contexts, installations, packages, link_caches }
    }

    /// The tsconfig that takes the file in.
    pub fn owner(&self, file: &Path) -> Option<Arc<TsConfig>> {
        match &self.chosen {
            Some(chosen) => self.configs.owner_in(chosen, file),
            None => self.configs.owner(file),
        }
    }

    /// The tsconfig to start from for a file that none takes in.
    pub fn nearest(&self, file: &Path) -> Option<Arc<TsConfig>> {
        self.chosen.clone().or_else(|| self.configs.nearest(paths::folder_of(file)))
    }

    pub fn context(&self, config: &Arc<TsConfig>) -> Arc<Context> {
        self.contexts.get(config, || {
            let typescript = self.installation(&config.folder);
            let options = options(config, typescript.as_deref());
            let rules = PackageRules::new(options);
            let packages = self.packages.get(&rules, || Arc::new(Packages::new(rules.clone())));
            let cache = |options: LinkOptions| {
                let new = || Arc::new(LinkCache::new(packages.clone(), options.clone()));
                self.link_caches.get(&(rules.clone(), options.clone()), new)
            };
            let shared = LinkOptions {
                paths: ProjectPaths::default(),
                jsx_import_source: None,
                module_format: options.module_format(),
                keeps_import_calls: options.keeps_import_calls(),
            };
            let own = LinkOptions {
                paths: ProjectPaths::new(&self.disk, &config.folder, options),
                jsx_import_source: options.jsx_import_source(),
                ..shared.clone()
            };
            let (links, package_links) = (cache(own), cache(shared));
            Arc::new(Context { config: config.clone(), typescript, links, package_links })
        })
    }

    pub fn link_caches(&self) -> impl Iterator<Item = Arc<LinkCache>> + use<> {
        self.link_caches.entries().into_iter().map(|(_, cache)| cache)
    }

    pub fn resolver<'a>(&'a self, cache: &'a LinkCache) -> Resolver<'a> {
        let Self { disk, configs, import_maps, .. } = self;
        Resolver {
            disk,
            configs,
            import_maps,
            packages: &cache.packages,
            paths: &cache.options.paths,
        }
    }

    fn installation(&self, folder: &Path) -> Option<Arc<Installation>> {
        self.installations.get(folder.as_os_str(), || {
            let own = Installation::in_folder(&self.disk, folder).map(Arc::new);
            own.or_else(|| self.installation(folder.parent()?))
        })
    }

    pub fn module_detection(&self, file: &Path) -> ModuleDetection {
        let config = (self.owner(file).or_else(|| self.nearest(file)))
            .unwrap_or_else(|| self.configs.default_for(paths::folder_of(file)));
        self.context(&config).options().module_detection()
    }

    pub fn mapped_by_deno(&self, file: &Path, specifier: &str) -> Option<String> {
        Some(self.import_maps.apply(&self.disk, paths::folder_of(file), specifier)?.1)
    }
}
