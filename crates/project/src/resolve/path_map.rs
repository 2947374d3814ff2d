//! The patterns of a tsconfig's `paths` and of a package's `typesVersions`.

use std::path::PathBuf;

use serde_json::{Map, Value};

use crate::paths;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct PathMap {
    base: PathBuf,
    patterns: Vec<(String, Vec<String>)>,
}

pub struct Candidate {
    pub path: PathBuf,
    /// The target is written with an ending, so it names the very file.
    pub is_exact: bool,
}

impl PathMap {
    /// `expand` makes a target relative to `base`.
    pub fn new(base: PathBuf, map: &Map<String, Value>, expand: impl Fn(&str) -> String) -> Self {
        let targets = |list: &Value| {
            let texts = list.as_array().into_iter().flatten().filter_map(Value::as_str);
            texts.map(&expand).collect()
        };
        let patterns = map.iter().map(|(pattern, list)| (pattern.clone(), targets(list)));
        Self { base, patterns: patterns.collect() }
    }

    /// An exact pattern wins, then the one with the longest text before its `*`
    /// (`matchPatternOrExact`). `None` if no pattern matches.
    pub fn candidates(&self, name: &str) -> Option<Vec<Candidate>> {
        let matches = self.patterns.iter().rev().filter_map(|(pattern, targets)| {
            let Some((prefix, suffix)) = pattern.split_once('*') else {
                return (pattern == name).then_some((usize::MAX, "", targets));
            };
            Some((prefix.len(), name.strip_prefix(prefix)?.strip_suffix(suffix)?, targets))
        });
        let (_, star, targets) = matches.max_by_key(|(rank, ..)| *rank)?;
        let fill = |target: &String| Candidate {
            path: paths::join(
                &self.base,
                &target.replacen('*', star, usize::from(!star.is_empty())),
            ),
            is_exact: super::lookup::split_ending(target).is_some(),
        };
        Some(targets.iter().map(fill).collect())
    }

    /// Whether a pattern other than the lone `*` matches.
    pub fn claims(&self, name: &str) -> bool {
        self.patterns.iter().any(|(pattern, _)| match pattern.split_once('*') {
            Some((prefix, _)) => !prefix.is_empty() && name.starts_with(prefix),
            None => pattern == name,
        })
    }
}
