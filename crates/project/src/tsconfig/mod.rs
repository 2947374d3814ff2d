//! tsconfig files, and which of them a source file belongs to.

mod inputs;
mod layer;
mod patterns;

use std::ffi::OsString;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use inputs::{FileSet, Inputs};
pub use layer::{Fault, Layer};
use patterns::{Pattern, Purpose};
use rustc_hash::FxHashSet;

use super::memo::{Memo, keep};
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
}

impl TsConfig {
    fn read(path: &Path) -> Self {
        match Layer::read(path) {
            Ok(layer) => Self::new(path, layer, None),
            Err(fault) => Self::new(path, Layer::standard(paths::folder_of(path)), Some(fault)),
        }
    }

    fn new(path: &Path, layer: Layer, fault: Option<Fault>) -> Self {
        let folder = paths::folder_of(path);
        let files = layer.paths("files");
        let everything = || Vec::from_iter(files.is_none().then(|| folder.to_owned()));
        let outputs: Vec<_> =
            ["declarationDir", "outDir"].iter().filter_map(|key| layer.path(key)).collect();
        let patterns = |list: Vec<PathBuf>, purpose| {
            list.iter().map(|pattern| Pattern::new(pattern, purpose)).collect()
        };
        let inputs = Inputs {
            include: patterns(layer.paths("include").unwrap_or_else(everything), Purpose::Include),
            exclude: patterns(layer.paths("exclude").unwrap_or(outputs.clone()), Purpose::Exclude),
            files: files.unwrap_or_default(),
        };
        Self {
            path: path.to_owned(),
            folder: folder.to_owned(),
            outputs,
            layer,
            fault,
            inputs,
            files: OnceLock::new(),
        }
    }

    /// The files that it names or matches, not counting what they import.
    pub fn files(&self) -> &FileSet {
        self.files.get_or_init(|| self.inputs.list())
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
pub fn config_file(path: &Path) -> PathBuf {
    let real = paths::real_prefix(path);
    if real.is_dir() { real.join(FILE_NAME) } else { real }
}

/// Reads each tsconfig once.
#[derive(Default)]
pub struct TsConfigs {
    by_path: Memo<OsString, &'static TsConfig>,
    nearest: Memo<OsString, Option<&'static TsConfig>>,
    stand_ins: Memo<OsString, &'static TsConfig>,
    families: Memo<&'static TsConfig, &'static [&'static TsConfig]>,
}

impl TsConfigs {
    pub fn read(&self, path: &Path) -> &'static TsConfig {
        self.by_path.get(path.as_os_str(), || keep(TsConfig::read(path)))
    }

    /// Stands in for a tsconfig where there is none. It takes in no files by itself. Files that
    /// see the same installed packages share one.
    pub fn stand_in(&self, folder: &Path) -> &'static TsConfig {
        self.stand_ins.get(folder.as_os_str(), || match folder.parent() {
            Some(above) if !folder.join("node_modules").is_dir() => self.stand_in(above),
            _ => {
                let config = TsConfig::new(&folder.join(FILE_NAME), Layer::standard(folder), None);
                keep(TsConfig { inputs: Inputs::default(), ..config })
            }
        })
    }

    /// The tsconfig.json in this folder or the closest one above, within the same package.
    pub fn nearest(&self, folder: &Path) -> Option<&'static TsConfig> {
        self.nearest.get(folder.as_os_str(), || {
            let candidate = folder.join(FILE_NAME);
            if candidate.is_file() {
                return Some(self.read(&candidate));
            }
            self.nearest(folder.parent().filter(|above| !above.ends_with("node_modules"))?)
        })
    }

    /// A tsconfig and all that it references, directly or not, nearest first.
    pub fn family(&self, head: &'static TsConfig) -> &'static [&'static TsConfig] {
        self.families.get(&head, || {
            let mut family = vec![head];
            let mut seen = FxHashSet::from_iter([head.path.as_os_str()]);
            let mut next = 0;
            while let Some(&config) = family.get(next) {
                for path in &config.layer.references {
                    if seen.insert(path.as_os_str()) && path.is_file() {
                        family.push(self.read(path));
                    }
                }
                next += 1;
            }
            family.leak()
        })
    }

    /// The member of a family that takes the file in. As in the compiler, a referenced project
    /// wins over the one that refers to it.
    pub fn owner_in(&self, head: &'static TsConfig, file: &Path) -> Option<&'static TsConfig> {
        let family = self.family(head);
        let is_above = |config: &&TsConfig| paths::is_inside(file, &config.folder);
        let takes_file = |config: &&TsConfig| config.files().contains(file);
        let referenced = || family.iter().copied().skip(1);
        (referenced().filter(is_above).chain([head]).find(takes_file))
            .or_else(|| referenced().find(takes_file))
    }

    /// The closest tsconfig above the file that takes it in, itself or through a reference.
    pub fn owner(&self, file: &Path) -> Option<&'static TsConfig> {
        let above = |config: &&'static TsConfig| self.nearest(config.folder.parent()?);
        std::iter::successors(self.nearest(paths::folder_of(file)), above)
            .find_map(|config| self.owner_in(config, file))
    }
}
