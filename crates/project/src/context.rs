//! The settings under which a file's imports are resolved.

use std::ffi::OsString;
use std::path::Path;

use soundcheck_symbols::RequestKind;

use super::manifest::Manifest;
use super::memo::{Memo, keep};
use super::options::{ModuleResolution, Options};
use super::paths;
use super::resolve::{Format, ModuleResolver, PackageRules, Resolvers};
use super::tsconfig::{Layer, TsConfig, TsConfigs};
use super::typescript::{Installation, Version};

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
    folder_formats: Memo<OsString, Option<Format>>,
}

impl Contexts {
    pub fn new(configs: &'static TsConfigs, chosen: Option<&'static TsConfig>) -> Self {
        let (by_context, rules, installations, folder_formats) = Default::default();
        let resolvers = Resolvers::new(configs);
        Self { configs, chosen, resolvers, by_context, rules, installations, folder_formats }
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
        let version = self.installation(&config.folder).map_or(Version::ASSUMED, |it| it.version);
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
        let declared = || self.declared_format(paths::folder_of(file));
        match (file.extension().and_then(|it| it.to_str()), context) {
            _ if kind == RequestKind::Require => Format::Require,
            (Some("cts"), _) => Format::Require,
            (Some("mts"), _) => Format::Import,
            _ if self.rules(context).resolution == ModuleResolution::Node16 => {
                declared().unwrap_or(Format::Require)
            }
            (_, Context::Packages(_)) => declared().unwrap_or(Format::Import),
            (_, Context::Project(config)) => match config.layer.choice("module").as_deref() {
                Some("commonjs") => Format::Require,
                _ => Format::Import,
            },
        }
    }

    /// What the `type` in the nearest package.json says.
    fn declared_format(&self, folder: &Path) -> Option<Format> {
        self.folder_formats.get(folder.as_os_str(), || {
            let Some(manifest) = Manifest::in_folder(folder) else {
                return self.declared_format(folder.parent()?);
            };
            match manifest.module_type?.as_str() {
                "module" => Some(Format::Import),
                "commonjs" => Some(Format::Require),
                _ => None,
            }
        })
    }

    pub fn is_forced_module(&self, file: &Path) -> bool {
        let config = self.owner(file).or_else(|| self.nearest(file));
        config.is_some_and(|config| self.options(config).forces_modules())
    }
}
