//! tsconfig files, and which of them a source file belongs to.

mod inputs;
mod layer;
mod patterns;

use std::ffi::OsString;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use inputs::{FileSet, Inputs};
pub use layer::{Fault, Layer, read_object};
use patterns::{Pattern, Purpose};
use rustc_hash::FxHashSet;

use super::disk::Disk;
use super::memo::Memo;
use super::paths;

const FILE_NAME: &str = "tsconfig.json";

pub struct TsConfig {
    pub path: PathBuf,
    pub folder: PathBuf,
    /// Where a build writes.
    pub outputs: Vec<PathBuf>,
    pub layer: Layer,
    /// Why the file could not be used. The standard options then apply.
    pub fault: Option<Fault>,
    inputs: Inputs,
    files: OnceLock<FileSet>,
    disk: Arc<Disk>,
}

impl TsConfig {
    fn read(disk: &Arc<Disk>, path: &Path) -> Self {
        match Layer::read(disk, path) {
            Ok(layer) => Self::new(disk, path, layer, None),
            Err(fault) => {
                Self::new(disk, path, Layer::standard(paths::folder_of(path)), Some(fault))
            }
        }
    }

    fn new(disk: &Arc<Disk>, path: &Path, layer: Layer, fault: Option<Fault>) -> Self {
        let folder = paths::folder_of(path);
        let files = layer.paths("files");
        let everything = || Vec::from_iter(files.is_none().then(|| folder.to_owned()));
        let outputs: Vec<_> =
            ["declarationDir", "outDir"].iter().filter_map(|key| layer.path(key)).collect();
        let patterns = |list: Vec<PathBuf>, purpose| {
            list.iter().map(|pattern| Pattern::new(disk, folder, pattern, purpose)).collect()
        };
        let inputs = Inputs {
            include: patterns(layer.paths("include").unwrap_or_else(everything), Purpose::Include),
            exclude: patterns(layer.paths("exclude").unwrap_or(outputs.clone()), Purpose::Exclude),
            files: files.unwrap_or_default(),
            allows_js: layer.allows_js(),
        };
        Self {
            path: path.to_owned(),
            folder: folder.to_owned(),
            outputs,
            layer,
            fault,
            inputs,
            files: OnceLock::new(),
            disk: disk.clone(),
        }
    }

    /// The files that it names or matches, not counting what they import.
    pub fn files(&self) -> &FileSet {
        self.files.get_or_init(|| self.inputs.list(&self.disk))
    }

    pub fn excludes(&self, file: &Path) -> bool {
        self.inputs.excludes(file)
    }

    /// Whether it only lists other projects, as Vite's top-level tsconfig does.
    pub fn is_solution(&self) -> bool {
        self.inputs.is_empty() && !self.layer.references.is_empty()
    }
}

/// Each tsconfig is read once, so its address identifies it.
impl PartialEq for TsConfig {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for TsConfig {}

impl Hash for TsConfig {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self, state);
    }
}

/// A folder stands for the tsconfig.json inside it.
pub fn config_file(disk: &Disk, path: &Path) -> PathBuf {
    let real = paths::real_prefix(path);
    if disk.is_folder(&real) { real.join(FILE_NAME) } else { real }
}

type Group = Arc<[Arc<TsConfig>]>;

/// Reads each tsconfig once.
pub struct TsConfigs {
    disk: Arc<Disk>,
    by_path: Memo<OsString, Arc<TsConfig>>,
    nearest: Memo<OsString, Option<Arc<TsConfig>>>,
    defaults: Memo<OsString, Arc<TsConfig>>,
    referenced: Memo<Arc<TsConfig>, Group>,
    siblings: Memo<Arc<TsConfig>, Group>,
}

impl TsConfigs {
    pub fn new(disk: Arc<Disk>) -> Self {
        let (by_path, nearest, defaults, referenced, siblings) = Default::default();
        Self { disk, by_path, nearest, defaults, referenced, siblings }
    }

    pub fn read(&self, path: &Path) -> Arc<TsConfig> {
        self.by_path.get(path.as_os_str(), || Arc::new(TsConfig::read(&self.disk, path)))
    }

    /// Stands in for a tsconfig where there is none. It takes in no files by itself. Files that
    /// see the same installed packages share one.
    pub fn default_for(&self, folder: &Path) -> Arc<TsConfig> {
        self.defaults.get(folder.as_os_str(), || match folder.parent() {
            Some(above) if !self.disk.is_folder(&folder.join("node_modules")) => {
                self.default_for(above)
            }
            _ => {
                let path = folder.join(FILE_NAME);
                let config = TsConfig::new(&self.disk, &path, Layer::standard(folder), None);
                Arc::new(TsConfig { inputs: Inputs::default(), ..config })
            }
        })
    }

    /// The tsconfig.json in this folder or the closest one above, within the same package.
    pub fn nearest(&self, folder: &Path) -> Option<Arc<TsConfig>> {
        self.nearest.get(folder.as_os_str(), || {
            let candidate = folder.join(FILE_NAME);
            if self.disk.is_file(&candidate) {
                return Some(self.read(&candidate));
            }
            self.nearest(folder.parent().filter(|above| !above.ends_with("node_modules"))?)
        })
    }

    /// A tsconfig and all that it references, directly or not, nearest first.
    pub fn with_references(&self, head: &Arc<TsConfig>) -> Group {
        self.referenced.get(head, || {
            let mut all = vec![head.clone()];
            let mut seen = FxHashSet::from_iter([head.path.clone()]);
            let mut next = 0;
            while let Some(config) = all.get(next).cloned() {
                for path in &config.layer.references {
                    if seen.insert(path.clone()) && self.disk.is_file(path) {
                        all.push(self.read(path));
                    }
                }
                next += 1;
            }
            all.into()
        })
    }

    /// The files beside a tsconfig that are named like `tsconfig.build.json`.
    pub fn siblings(&self, config: &Arc<TsConfig>) -> Group {
        self.siblings.get(config, || {
            let names = self.disk.names_in(&config.folder);
            let others = names.iter().filter(|name| is_config_name(name) && *name != FILE_NAME);
            others.map(|name| self.read(&config.folder.join(name))).collect()
        })
    }

    /// The tsconfig, or one that it references, that takes the file in. As in the compiler, a
    /// referenced project wins over the one that refers to it.
    pub fn owner_in(&self, head: &Arc<TsConfig>, file: &Path) -> Option<Arc<TsConfig>> {
        let all = self.with_references(head);
        let is_above = |config: &&Arc<TsConfig>| paths::is_inside(file, &config.folder);
        let takes_file = |config: &&Arc<TsConfig>| config.files().contains(file);
        let referenced = || all.iter().skip(1);
        (referenced().filter(is_above).chain([head]).find(takes_file))
            .or_else(|| referenced().find(takes_file))
            .cloned()
    }

    /// The closest tsconfig above the file that takes it in, itself or through a reference.
    pub fn owner(&self, file: &Path) -> Option<Arc<TsConfig>> {
        let mut config = self.nearest(paths::folder_of(file))?;
        loop {
            if let Some(owner) = self.owner_in(&config, file) {
                return Some(owner);
            }
            config = self.nearest(config.folder.parent()?)?;
        }
    }
}

pub fn is_config_name(name: &str) -> bool {
    name.starts_with("tsconfig") && name.ends_with(".json")
}
