//! The JSON Schema of `soundcheck.json`.

use serde_json::{Map, Value, json};
use soundcheck_diagnostics::Confidence;

use crate::manual::KINDS_OPTION;
use crate::{Level, Preset, RuleInfo, all_rules};

pub(super) fn config_schema() -> Value {
    let rules: Map<_, _> =
        all_rules().iter().map(|rule| (rule.name().to_owned(), setting_schema(rule))).collect();
    json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "Soundcheck configuration",
        "type": "object",
        "allowComments": true,
        "allowTrailingCommas": true,
        "additionalProperties": false,
        "properties": {
            "$schema": { "type": "string" },
            "preset": {
                "description": "The rules to start from. `strict` adds the possible findings, and `all` also turns on every rule and kind.",
                "enum": Preset::ALL.map(Preset::as_str),
                "default": Preset::default().as_str(),
            },
            "confidence": { "$ref": "#/definitions/confidence" },
            "rules": { "$ref": "#/definitions/rules" },
            "ignore": patterns_schema("Files and folders that are not linted."),
            "overrides": {
                "description": "Rule settings for some files. Later entries win.",
                "type": "array",
                "items": {
                    "type": "object",
                    "additionalProperties": false,
                    "required": ["files"],
                    "properties": {
                        "files": patterns_schema("The files that this entry applies to."),
                        "rules": { "$ref": "#/definitions/rules" },
                    },
                },
            },
        },
        "definitions": {
            "level": { "enum": Level::ALL },
            "confidence": {
                "description": "The least confidence to report. By default `likely`, and `possible` in `strict` and `all`.",
                "enum": Confidence::ALL,
            },
            "rules": {
                "description": "Each rule's level, or its level and options.",
                "type": "object",
                "additionalProperties": false,
                "properties": rules,
            },
        },
    })
}

fn patterns_schema(description: &str) -> Value {
    json!({ "description": description, "type": "array", "items": { "type": "string" } })
}

fn setting_schema(rule: &RuleInfo) -> Value {
    let kinds: Vec<_> = rule.kinds().iter().map(|kind| kind.name).collect();
    let mut options = rule.option_schemas();
    options.insert(
        "kinds".to_owned(),
        json!({ "description": KINDS_OPTION, "type": "array", "items": { "enum": kinds } }),
    );
    options.insert("confidence".to_owned(), json!({ "$ref": "#/definitions/confidence" }));
    let level = json!({ "$ref": "#/definitions/level" });
    let options = json!({ "type": "object", "additionalProperties": false, "properties": options });
    json!({
        "description": rule.summary(),
        "anyOf": [level, { "type": "array", "minItems": 1, "maxItems": 2, "items": [level, options] }],
    })
}
