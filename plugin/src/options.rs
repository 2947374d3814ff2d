//! The plugin's options: the keys of `soundcheck.json`, and a few of its own.

use serde_json::{Map, Value};
use soundcheck_rules::Config;

const OWN_KEYS: [&str; 4] = ["baseline", "config", "index", "revision"];
/// These need the whole project, so the helper hands them to `soundcheck index`.
const HELPER_KEYS: [&str; 4] = ["paths", "report", "tsconfig", "watch"];

#[derive(Default)]
pub struct Options {
    /// The keys of `soundcheck.json`.
    pub settings: Map<String, Value>,
    pub config: Option<String>,
    pub baseline: Option<String>,
    /// Whether an index is expected or refused. By default it is used if it is there.
    pub index: Option<bool>,
}

impl Options {
    pub fn parse(json: Option<&str>) -> Result<Self, String> {
        Self::read(json.unwrap_or("null")).map_err(|error| format!("bad options: {error}"))
    }

    fn read(json: &str) -> Result<Self, String> {
        let mut settings = match serde_json::from_str(json) {
            Ok(Value::Object(settings)) => settings,
            Ok(Value::Null) => return Ok(Self::default()),
            _ => return Err("they must be an object".to_owned()),
        };
        if let Some(key) = HELPER_KEYS.iter().find(|key| settings.contains_key(**key)) {
            return Err(format!(
                "`{key}` needs the whole project: give it to the helper in \
                 `swc-plugin-soundcheck/config`, or to `soundcheck index`"
            ));
        }
        // `revision` is there for the host's cache, which is keyed by the options.
        let [baseline, config, index, _revision] = OWN_KEYS.map(|key| settings.remove(key));
        if settings.keys().any(|key| !Config::KEYS.contains(&&**key)) {
            // This costs more than most modules do, so it is kept for a likely typo.
            Config::parse_with_keys(json, &OWN_KEYS).map_err(|error| error.message)?;
        }
        let index = index.map(|value| value.as_bool().ok_or("`index` must be true or false"));
        Ok(Self {
            settings,
            config: path("config", config)?,
            baseline: path("baseline", baseline)?,
            index: index.transpose()?,
        })
    }

    /// As a recipe holds them.
    pub fn settings_json(&self) -> Option<String> {
        (!self.settings.is_empty()).then(|| Value::from(self.settings.clone()).to_string())
    }
}

fn path(key: &str, value: Option<Value>) -> Result<Option<String>, String> {
    match value {
        None => Ok(None),
        Some(Value::String(path)) if !path.is_empty() => Ok(Some(path)),
        Some(_) => Err(format!("`{key}` must be the path of a file")),
    }
}
