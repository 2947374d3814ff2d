//! The settings under which a file's imports are resolved.

use std::ffi::OsString;
use std::path::Path;

use soundcheck_symbols::RequestKind;

use super::memo::{Memo, keep};
use super::options::{ModuleResolution, Options};
use super::resolve::{Format, ModuleResolver, PackageRules, Resolvers};
use super::tsconfig::{Layer, TsConfig, TsConfigs};
use super::typescript::{Installation, Version};
use super::{paths, read_text};

/// A tsconfig's settings, or those for installed packages. The latter leave out `paths`, so that
/// a package is resolved once for all the projects that use it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Context {
    Project(&'static TsConfig),
    Packages(&'static PackageRules),
}

pub struct Contexts {
    pub configs: &'static TsConfigs,
    /// The tsconfig from the command line.
    pub chosen: Option<&'static TsConfig>,
    resolvers: Resolvers,
    by_context: Memo<Context, &'static ModuleResolver>,
    rules: Memo<&'static TsConfig, &'static PackageRules>,
    installations: Memo<OsString, Option<&'static Installation>>,
    es_module_folders: Memo<OsString, bool>,
}

impl Contexts {
    pub fn new(configs: &'static TsConfigs, chosen: Option<&'static TsConfig>) -> Self {
        let (by_context, rules, installations, es_module_folders) = Default::default();
        let resolvers = Resolvers::new(configs);
        Self { configs, chosen, resolvers, by_context, rules, installations, es_module_folders }
    }

    /// The tsconfig that takes the file in.
    pub fn owner(&self, file: &Path) -> Option<&'static TsConfig> {
        match self.chosen {
            Some(chosen) => self.configs.owner_in(chosen, file),
            None => self.configs.owner(file),
        }
    }

    /// The tsconfig to start from for a file that none takes in.
    pub fn nearest(&self, file: &Path) -> Option<&'static TsConfig> {
        self.chosen.or_else(|| self.configs.nearest(paths::folder_of(file)))
    }

    /// A file of another project is resolved by that project's settings.
    pub fn of_import(&self, importer: Context, file: &Path) -> Context {
        match importer {
            Context::Project(config) if config.files().contains(file) => importer,
            _ if paths::is_in_node_modules(file) => self.for_packages(importer),
            _ => self.owner(file).map_or(importer, Context::Project),
        }
    }

    pub fn for_packages(&self, user: Context) -> Context {
        Context::Packages(self.rules(user))
    }

    pub fn installation(&self, folder: &Path) -> Option<&'static Installation> {
        self.installations.get(folder.as_os_str(), || {
            Installation::in_folder(folder)
                .map(keep)
                .or_else(|| self.installation(folder.parent()?))
        })
    }

    pub fn options(&self, config: &'static TsConfig) -> Options<'static> {
        let version = self.installation(config.folder()).map_or(Version::ASSUMED, |it| it.version);
        Options { layer: &config.layer, version }
    }

    pub fn resolver(&self, context: Context) -> &'static ModuleResolver {
        self.by_context.get(&context, || {
            let packages = self.resolvers.packages(self.rules(context));
            keep(match context {
                Context::Project(config) => ModuleResolver::new(&config.layer, packages),
                Context::Packages(_) => ModuleResolver::new(&Layer::default(), packages),
            })
        })
    }

    fn rules(&self, context: Context) -> &'static PackageRules {
        match context {
            Context::Packages(rules) => rules,
            Context::Project(config) => self.rules.get(&config, || {
                let options = self.options(config);
                keep(PackageRules {
                    version: options.version,
                    resolution: options.module_resolution(),
                    custom_conditions: config.layer.texts("customConditions").unwrap_or_default(),
                })
            }),
        }
    }

    pub fn format(&self, context: Context, file: &Path, kind: RequestKind) -> Format {
        let is_common_js = match file.extension().and_then(|it| it.to_str()) {
            _ if kind == RequestKind::Require => true,
            Some("cts") => true,
            Some("mts") => false,
            _ if self.rules(context).resolution == ModuleResolution::Node16 => {
                !self.holds_es_modules(paths::folder_of(file))
            }
            _ => false,
        };
        if is_common_js { Format::Require } else { Format::Import }
    }

    /// Whether the nearest package.json says `"type": "module"`.
    fn holds_es_modules(&self, folder: &Path) -> bool {
        self.es_module_folders.get(folder.as_os_str(), || {
            match read_text(&folder.join("package.json")) {
                Ok(text) => serde_json::from_str::<serde_json::Value>(&text)
                    .is_ok_and(|manifest| manifest["type"] == "module"),
                Err(_) => folder.parent().is_some_and(|above| self.holds_es_modules(above)),
            }
        })
    }

    pub fn is_forced_module(&self, file: &Path) -> bool {
        let config = self.owner(file).or_else(|| self.nearest(file));
        config.is_some_and(|config| self.options(config).forces_modules())
    }
}
