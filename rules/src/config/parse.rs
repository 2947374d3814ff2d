//! Reads a configuration from its syntax tree, so that every error has a position.

use jsonc_parser::ast::{ObjectProp, Value};
use jsonc_parser::common::Ranged;
use jsonc_parser::{CollectOptions, ParseOptions};

use super::level::confidence_named;
use super::{Config, Globs, Options, Override, Setting};
use crate::registry::rule_index;
use crate::spelling::unknown_name;
use crate::{RuleInfo, all_rules};
use soundcheck_diagnostics::{Confidence, InputError, LineIndex};

struct Fault {
    offset: usize,
    message: String,
}

type Parsed<T> = Result<T, Fault>;

fn fault(place: &impl Ranged, message: impl ToString) -> Fault {
    Fault { offset: place.start(), message: message.to_string() }
}

pub(super) fn parse(text: &str, host_keys: &[&str]) -> Result<Config, InputError> {
    let text = text.trim_start_matches('\u{feff}');
    config(text, host_keys).map_err(|Fault { offset, message }| InputError {
        position: Some(LineIndex::new(text).position(offset as u32)),
        message,
    })
}

fn config(text: &str, host_keys: &[&str]) -> Parsed<Config> {
    let syntax = ParseOptions {
        allow_loose_object_property_names: false,
        allow_missing_commas: false,
        allow_single_quoted_strings: false,
        ..ParseOptions::default()
    };
    let tree =
        jsonc_parser::parse_to_ast(text, &CollectOptions::default(), &syntax).map_err(|error| {
            Fault { offset: error.range().start, message: error.kind().to_string() }
        })?;
    let mut config = Config::default();
    let Some(root) = &tree.value else { return Ok(config) };
    for entry in object(root, "the configuration")? {
        let value = &entry.value;
        match entry.name.as_str() {
            "preset" => config.preset = word(value, "`preset`")?,
            "confidence" => config.confidence = Some(confidence(value)?),
            "rules" => config.rules = settings(value)?,
            "ignore" => config.ignore = globs(value, "`ignore`")?,
            "overrides" => {
                let entries = array(value, "`overrides`")?.iter();
                config.overrides = entries.map(override_entry).collect::<Parsed<_>>()?;
            }
            key if key == "$schema" || host_keys.contains(&key) => {}
            _ => {
                let keys = [&Config::KEYS, host_keys].concat();
                return Err(unknown_key("key", entry, &keys));
            }
        }
    }
    Ok(config)
}

fn override_entry(value: &Value) -> Parsed<Override> {
    let (mut files, mut rules) = (None, Vec::new());
    for entry in object(value, "an override")? {
        match entry.name.as_str() {
            "files" => files = Some(globs(&entry.value, "`files`")?),
            "rules" => rules = settings(&entry.value)?,
            _ => return Err(unknown_key("key", entry, &["files", "rules"])),
        }
    }
    Ok(Override { files: files.ok_or_else(|| fault(value, "an override needs `files`"))?, rules })
}

fn globs(value: &Value, subject: &str) -> Parsed<Globs> {
    let mut globs = Globs::default();
    for pattern in array(value, subject)? {
        globs
            .add(string(pattern, "a path pattern")?)
            .map_err(|error| fault(pattern, format!("this path pattern is not valid: {error}")))?;
    }
    Ok(globs)
}

fn settings(value: &Value) -> Parsed<Vec<Setting>> {
    object(value, "`rules`")?.iter().map(setting).collect()
}

fn setting(entry: &ObjectProp) -> Parsed<Setting> {
    let rule = rule_index(entry.name.as_str()).map_err(|error| fault(&entry.name, error))?;
    let parts = match &entry.value {
        Value::Array(parts) => &parts.elements[..],
        level => std::slice::from_ref(level),
    };
    let ([level @ Value::StringLit(_)] | [level, _]) = parts else {
        let expected = r#"a rule takes "off", "warn" or "error", or [level, { options }]"#;
        return Err(fault(&entry.value, expected));
    };
    let level = word(level, "a level")?;
    let options = parts.get(1).map(|value| options(&all_rules()[rule], value)).transpose()?;
    Ok(Setting { rule, level, options })
}

fn options(rule: &RuleInfo, value: &Value) -> Parsed<Options> {
    let schemas = rule.option_schemas();
    let (mut kinds, mut least) = (None, None);
    let mut own = serde_json::Map::new();
    for entry in object(value, "a rule's options")? {
        let name = entry.name.as_str();
        if name == "kinds" {
            let names = array(&entry.value, "`kinds`")?.iter();
            kinds = Some(names.map(|name| kind(rule, name)).collect::<Parsed<_>>()?);
        } else if name == "confidence" {
            least = Some(confidence(&entry.value)?);
        } else if schemas.contains_key(name) {
            own.insert(name.to_owned(), entry.value.clone().into());
            // Building after each option pins a wrong type on the option that has it.
            (rule.build)(own.clone().into())
                .map_err(|error| fault(&entry.value, format!("option `{name}`: {error}")))?;
        } else {
            let names: Vec<_> =
                schemas.keys().map(String::as_str).chain(["kinds", "confidence"]).collect();
            return Err(unknown_key(&format!("`{}` option", rule.name()), entry, &names));
        }
    }
    let check = (rule.build)(own.into()).map_err(|error| fault(value, error))?;
    Ok(Options { kinds, confidence: least, check })
}

fn confidence(value: &Value) -> Parsed<Confidence> {
    confidence_named(string(value, "`confidence`")?).map_err(|error| fault(value, error))
}

fn kind(rule: &RuleInfo, value: &Value) -> Parsed<&'static str> {
    let name = string(value, "a kind")?;
    let kinds: Vec<_> = rule.kinds().iter().map(|kind| kind.name).collect();
    let known = kinds.iter().copied().find(|&kind| kind == name);
    known
        .ok_or_else(|| fault(value, unknown_name(&format!("`{}` kind", rule.name()), name, &kinds)))
}

fn unknown_key(noun: &str, entry: &ObjectProp, keys: &[&str]) -> Fault {
    fault(&entry.name, unknown_name(noun, entry.name.as_str(), keys))
}

/// Refuses a repeated key, since one of its two values would be lost.
fn object<'v, 't>(value: &'v Value<'t>, subject: &str) -> Parsed<&'v [ObjectProp<'t>]> {
    let Value::Object(object) = value else {
        return Err(fault(value, format!("{subject} must be an object")));
    };
    let mut seen = rustc_hash::FxHashSet::default();
    match object.properties.iter().find(|entry| !seen.insert(entry.name.as_str())) {
        Some(entry) => {
            let key = entry.name.as_str().escape_debug();
            Err(fault(&entry.name, format!("the key `{key}` is given twice")))
        }
        None => Ok(&object.properties),
    }
}

fn array<'v, 't>(value: &'v Value<'t>, subject: &str) -> Parsed<&'v [Value<'t>]> {
    let elements = value.as_array().map(|array| &array.elements[..]);
    elements.ok_or_else(|| fault(value, format!("{subject} must be an array")))
}

fn string<'v>(value: &'v Value, subject: &str) -> Parsed<&'v str> {
    let text = value.as_string_lit().map(|literal| &*literal.value);
    text.ok_or_else(|| fault(value, format!("{subject} must be a string")))
}

fn word<T: std::str::FromStr<Err = InputError>>(value: &Value, subject: &str) -> Parsed<T> {
    string(value, subject)?.parse().map_err(|error| fault(value, error))
}
