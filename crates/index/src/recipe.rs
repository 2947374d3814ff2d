//! The settings that decide which findings there are, in a form that can be stored and compared.

use jsonc_parser::ParseOptions;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use soundcheck_diagnostics::InputError;
use soundcheck_rules::Config;

use crate::TextFile;
use crate::paths::AbsolutePath;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Recipe {
    /// `soundcheck.json`.
    pub file: Option<TextFile>,
    /// A JSON object with the same keys, laid over the file: the plugin's options.
    pub options: Option<String>,
    /// `--preset`.
    pub preset: Option<String>,
    /// `--rule`: names and levels.
    pub levels: Vec<(String, String)>,
    /// `--only`.
    pub only: Vec<String>,
    /// The path of the baseline, whose text is in the snapshot.
    pub baseline: Option<String>,
}

impl Recipe {
    /// The folder that the configuration's patterns are relative to.
    pub fn folder(&self, working_folder: &AbsolutePath) -> AbsolutePath {
        match &self.file {
            Some(file) => working_folder.join(&file.path).parent(),
            None => working_folder.clone(),
        }
    }

    /// Whether `options` are this recipe's, whatever their spacing and order.
    pub fn has_options(&self, options: &Map<String, Value>) -> bool {
        self.options.as_deref().is_some_and(|own| object(own) == *options)
    }

    pub fn config(&self, working_folder: &AbsolutePath) -> Result<Config, String> {
        let mut config = self.layers(working_folder)?;
        self.apply_flags(&mut config).map_err(|error| error.message)?;
        Ok(config)
    }

    /// Each layer is first read alone, so that an error names the one at fault.
    fn layers(&self, working_folder: &AbsolutePath) -> Result<Config, String> {
        let read_file = |file: &TextFile| {
            Config::parse(&file.text).map_err(|error| format!("{}:{error}", file.path))
        };
        let read_options = |options: &str| {
            Config::parse(options).map_err(|error| format!("bad options: {}", error.message))
        };
        match (&self.file, &self.options) {
            (None, None) => Ok(Config::default()),
            (Some(file), None) => read_file(file),
            (None, Some(options)) => read_options(options),
            (Some(file), Some(options)) => {
                read_file(file).and(read_options(options))?;
                let mut options = object(options);
                rebase(&mut options, &working_folder.relative_to(&self.folder(working_folder)));
                read_options(&merge(object(&file.text), options).to_string())
            }
        }
    }

    fn apply_flags(&self, config: &mut Config) -> Result<(), InputError> {
        if let Some(preset) = &self.preset {
            config.set_preset(preset.parse()?);
        }
        for (rule, level) in &self.levels {
            config.set_level(rule, level.parse()?)?;
        }
        if self.only.is_empty() { Ok(()) } else { config.restrict_to(&self.only) }
    }
}

fn object(text: &str) -> Map<String, Value> {
    jsonc_parser::parse_to_serde_value(text, &ParseOptions::default()).unwrap_or_default()
}

/// Rules are merged by name and lists are joined. Anything else is replaced.
fn merge(mut lower: Map<String, Value>, upper: Map<String, Value>) -> Value {
    for (key, value) in upper {
        match (lower.get_mut(&key), value) {
            (Some(Value::Object(old)), Value::Object(new)) => old.extend(new),
            (Some(Value::Array(old)), Value::Array(new)) => old.extend(new),
            (_, new) => drop(lower.insert(key, new)),
        }
    }
    lower.into()
}

/// Makes patterns that start at the working folder start at the file's, which is `way` above it.
fn rebase(options: &mut Map<String, Value>, way: &str) {
    for (key, value) in options {
        let lists: Vec<_> = match (key.as_str(), value) {
            ("ignore", patterns) => vec![patterns],
            ("overrides", Value::Array(overrides)) => {
                overrides.iter_mut().filter_map(|entry| entry.get_mut("files")).collect()
            }
            _ => continue,
        };
        for pattern in lists.into_iter().filter_map(Value::as_array_mut).flatten() {
            if let Value::String(pattern) = pattern {
                *pattern = rebased(pattern, way);
            }
        }
    }
}

fn rebased(pattern: &str, way: &str) -> String {
    let (sign, glob) = pattern.split_at(usize::from(pattern.starts_with('!')));
    let matches_at_any_depth = !glob.trim_end_matches('/').contains('/');
    if way.is_empty() || matches_at_any_depth {
        return pattern.to_owned();
    }
    format!("{sign}{way}/{}", glob.trim_start_matches("./").trim_start_matches('/'))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn config(path: &str, text: &str, options: &str) -> Result<Config, String> {
        let file = Some(TextFile { path: path.to_owned(), text: text.to_owned() });
        let recipe = Recipe { file, options: Some(options.to_owned()), ..Recipe::default() };
        recipe.config(&AbsolutePath::new("/repo/app"))
    }

    #[test]
    fn patterns_of_each_layer_start_at_its_own_folder() {
        let options = r#"{ "ignore": ["./made/**", "!made/kept.ts", "*.gen.ts"] }"#;
        let config = config("../soundcheck.json", r#"{ "ignore": ["old/**"], }"#, options).unwrap();
        for path in ["old/a.ts", "app/made/a.ts", "app/src/a.gen.ts"] {
            assert!(config.is_ignored(path), "{path}");
        }
        for path in ["app/old/a.ts", "made/a.ts", "app/made/kept.ts"] {
            assert!(!config.is_ignored(path), "{path}");
        }
    }

    #[test]
    fn an_error_names_its_layer() {
        let error = |text, options| config("soundcheck.json", text, options).err().unwrap();
        assert!(error(r#"{ "rule": {} }"#, "{}").starts_with("soundcheck.json:1:3: "));
        assert!(error("{}", r#"{ "rule": {} }"#).starts_with("bad options: "));
    }
}
