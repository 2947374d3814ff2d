//! Reads a tsconfig file and merges it over those that it extends.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

use crate::disk::Disk;
use crate::paths;
use crate::resolve::{self, PathMap};

const CONFIG_DIR: &str = "${configDir}";
const INHERITED_LISTS: [&str; 3] = ["files", "include", "exclude"];

/// A value, with the file that set it: its relative paths start there.
#[derive(Clone)]
struct Setting {
    value: Value,
    origin: PathBuf,
}

/// The compiler options and the three inherited lists of one file, by name.
#[derive(Clone, Default)]
pub struct Layer {
    settings: FxHashMap<String, Setting>,
    /// What `${configDir}` stands for.
    folder: PathBuf,
    pub references: Vec<PathBuf>,
    /// Packages named in `extends` that are not installed.
    pub missing_bases: Vec<String>,
}

/// The file at fault, and the fault.
pub type Fault = (PathBuf, String);

impl Layer {
    pub fn read(disk: &Disk, path: &Path) -> Result<Self, Fault> {
        Reader { disk, layers: FxHashMap::default() }.layer(path)
    }

    pub fn empty(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), ..Self::default() }
    }

    /// The options for code that has no usable tsconfig.
    pub fn standard(folder: &Path) -> Self {
        let options = [
            ("strict", json!(true)),
            ("target", json!("esnext")),
            ("module", json!("preserve")),
            ("jsx", json!("react-jsx")),
            ("types", json!(["*"])),
        ];
        let setting = |value| Setting { value, origin: folder.join(super::FILE_NAME) };
        let settings = options.map(|(key, value)| (key.to_owned(), setting(value)));
        Self { settings: settings.into_iter().collect(), ..Self::empty(folder) }
    }

    pub fn flag(&self, key: &str) -> Option<bool> {
        self.settings.get(key)?.value.as_bool()
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        self.settings.get(key)?.value.as_str()
    }

    /// The value of an option that the compiler reads without regard to case.
    pub fn choice(&self, key: &str) -> Option<String> {
        self.text(key).map(str::to_ascii_lowercase)
    }

    pub fn texts(&self, key: &str) -> Option<Vec<String>> {
        let list = self.settings.get(key)?.value.as_array()?;
        Some(list.iter().filter_map(Value::as_str).map(str::to_owned).collect())
    }

    pub fn path(&self, key: &str) -> Option<PathBuf> {
        Some(self.locate(self.origin_folder(key)?, self.text(key)?))
    }

    pub fn paths(&self, key: &str) -> Option<Vec<PathBuf>> {
        let folder = self.origin_folder(key)?;
        Some(self.texts(key)?.iter().map(|written| self.locate(folder, written)).collect())
    }

    /// The `paths` option.
    pub fn aliases(&self) -> Option<PathMap> {
        let patterns = self.settings.get("paths")?.value.as_object()?;
        let base = self.path("baseUrl").unwrap_or(self.origin_folder("paths")?.to_owned());
        let own_folder = paths::display(&self.folder, &base);
        Some(PathMap::new(base, patterns, |target| match target.strip_prefix(CONFIG_DIR) {
            Some(rest) => format!("{own_folder}/{rest}"),
            None => target.to_owned(),
        }))
    }

    pub fn allows_js(&self) -> bool {
        self.flag("allowJs").or(self.flag("checkJs")).unwrap_or(false)
    }

    fn origin_folder(&self, key: &str) -> Option<&Path> {
        Some(paths::folder_of(&self.settings.get(key)?.origin))
    }

    fn locate(&self, folder: &Path, written: &str) -> PathBuf {
        match written.strip_prefix(CONFIG_DIR) {
            Some(rest) => paths::join(&self.folder, &format!("./{rest}")),
            None => paths::join(folder, written),
        }
    }
}

struct Reader<'d> {
    disk: &'d Disk,
    /// `None` while a file's bases are being read, which reveals a circle.
    layers: FxHashMap<PathBuf, Option<Layer>>,
}

impl Reader<'_> {
    fn layer(&mut self, path: &Path) -> Result<Layer, Fault> {
        let fault = |message| (path.to_owned(), message);
        if let Some(known) = self.layers.get(path) {
            return known.clone().ok_or_else(|| fault("`extends` leads back to this file".into()));
        }
        self.layers.insert(path.to_owned(), None);
        let mut json = read_object(self.disk, path).map_err(fault)?;
        let folder = paths::folder_of(path);
        let mut layer = Layer::empty(folder);
        for base in json.get("extends").into_iter().flat_map(strings) {
            if let Some(base) = find_base(self.disk, folder, base) {
                let base = self.layer(&base)?;
                layer.settings.extend(base.settings);
                layer.missing_bases.extend(base.missing_bases);
            } else if is_path(base) && !base.contains("node_modules") {
                let advice = "if a framework generates it, run that first";
                return Err(fault(format!(
                    "`extends` names `{base}`, which does not exist; {advice}"
                )));
            } else {
                layer.missing_bases.push(base.to_owned());
            }
        }
        layer.references = references(self.disk, &json, folder);
        for (key, value) in own_settings(&mut json).map_err(fault)? {
            layer.settings.insert(key, Setting { value, origin: path.to_owned() });
        }
        self.layers.insert(path.to_owned(), Some(layer.clone()));
        Ok(layer)
    }
}

/// Reads JSON with comments.
pub fn read_object(disk: &Disk, path: &Path) -> Result<Map<String, Value>, String> {
    let text = disk.read(path).map_err(|error| format!("cannot read: {error}"))?;
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    match jsonc_parser::parse_to_serde_value(&text, &Default::default()) {
        Ok(Some(Value::Object(object))) => Ok(object),
        Ok(None) => Ok(Map::new()),
        Ok(Some(_)) => Err("a tsconfig must hold a JSON object".to_owned()),
        Err(error) => {
            let (line, column) = (error.line_display(), error.column_display());
            Err(format!("line {line}, column {column}: {}", error.kind()))
        }
    }
}

fn own_settings(json: &mut Map<String, Value>) -> Result<Map<String, Value>, String> {
    let mut settings = match json.remove("compilerOptions") {
        Some(Value::Object(options)) => options,
        None | Some(Value::Null) => Map::new(),
        Some(_) => return Err("`compilerOptions` must be an object".to_owned()),
    };
    for key in INHERITED_LISTS {
        settings.remove(key);
        settings.extend(json.remove_entry(key));
    }
    for (key, value) in &settings {
        if let Some(expected) = unmet_expectation(key, value) {
            return Err(format!("`{key}` must be {expected}"));
        }
    }
    Ok(settings)
}

/// A mistyped option would silently fall back to its default, and change the answers.
fn unmet_expectation(key: &str, value: &Value) -> Option<&'static str> {
    let (is_met, expected) = match key {
        "files" | "include" | "exclude" | "lib" | "types" | "typeRoots" | "rootDirs" => {
            let is_met = value.as_array().is_some_and(|list| list.iter().all(Value::is_string));
            (is_met, "a list of strings")
        }
        "target" | "module" | "moduleResolution" | "baseUrl" => (value.is_string(), "a string"),
        "paths" => (value.is_object(), "an object"),
        "exactOptionalPropertyTypes" | "noUncheckedIndexedAccess" => {
            (value.is_boolean(), "true or false")
        }
        _ if key.starts_with("strict") => (value.is_boolean(), "true or false"),
        _ => return None,
    };
    (!is_met && !value.is_null()).then_some(expected)
}

fn references(disk: &Disk, json: &Map<String, Value>, folder: &Path) -> Vec<PathBuf> {
    let entries = json.get("references").and_then(Value::as_array).into_iter().flatten();
    let written = entries.filter_map(|entry| entry.get("path")?.as_str());
    written.map(|path| super::config_file(disk, &paths::join(folder, path))).collect()
}

/// A string, or those in a list.
fn strings(value: &Value) -> impl Iterator<Item = &str> {
    let list = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    list.iter().filter_map(Value::as_str)
}

fn is_path(base: &str) -> bool {
    ["./", "../", ".\\", "..\\"].iter().any(|start| base.starts_with(start))
        || Path::new(base).is_absolute()
}

fn find_base(disk: &Disk, folder: &Path, base: &str) -> Option<PathBuf> {
    if !is_path(base) {
        return resolve::tsconfig_in_package(disk, folder, base);
    }
    let candidates = [base.to_owned(), format!("{base}.json")];
    candidates.iter().map(|written| paths::join(folder, written)).find(|path| disk.is_file(path))
}
