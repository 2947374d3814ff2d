//! The value of an `allow` option.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Names, in which `*` stands for any text.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
#[schemars(inline)]
pub(crate) struct NamePatterns(Vec<String>);

impl NamePatterns {
    pub(crate) fn matches(&self, name: &str) -> bool {
        self.0.iter().any(|pattern| matches(pattern, name))
    }
}

fn matches(pattern: &str, name: &str) -> bool {
    let Some((prefix, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, suffix) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inner = name.strip_prefix(prefix).and_then(|name| name.strip_suffix(suffix));
    let mut parts = middle.split('*');
    inner
        .and_then(|inner| parts.try_fold(inner, |text, part| Some(text.split_once(part)?.1)))
        .is_some()
}

#[cfg(test)]
mod tests {
    use super::matches;

    #[test]
    fn a_star_stands_for_any_text() {
        for pattern in ["ButtonProps", "*Props", "Button*", "*", "B*on*ps", "*ButtonProps*"] {
            assert!(matches(pattern, "ButtonProps"), "{pattern}");
        }
        for pattern in ["Button", "*Prop", "utton*", "B*x*s", "ButtonP*Props"] {
            assert!(!matches(pattern, "ButtonProps"), "{pattern}");
        }
    }
}
