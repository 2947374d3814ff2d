//! The path patterns of `ignore` and `overrides`, which read like the lines of a `.gitignore`.

use fast_glob::glob_match;

#[derive(Clone, Default)]
pub(super) struct Globs {
    patterns: Vec<Pattern>,
}

#[derive(Clone)]
struct Pattern {
    glob: String,
    is_exception: bool,
}

impl Globs {
    pub(super) fn add(&mut self, pattern: &str) -> Result<(), fast_glob::Error> {
        let is_exception = pattern.starts_with('!');
        let pattern = pattern.strip_prefix('!').unwrap_or(pattern).trim_end_matches('/');
        let glob = if pattern.contains('/') {
            pattern.trim_start_matches("./").trim_start_matches('/').to_owned()
        } else {
            format!("**/{pattern}")
        };
        fast_glob::validate(&glob)?;
        self.patterns.push(Pattern { glob, is_exception });
        Ok(())
    }

    /// The last pattern that matches the path, or a folder above it, decides.
    pub(super) fn matches(&self, path: &str) -> bool {
        let path = path.trim_start_matches("./");
        let folders = path.match_indices('/').map(|(end, _)| &path[..end]);
        let candidates = folders.chain([path]);
        self.patterns
            .iter()
            .rfind(|pattern| candidates.clone().any(|path| glob_match(&pattern.glob, path)))
            .is_some_and(|pattern| !pattern.is_exception)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matches(patterns: &[&str], path: &str) -> bool {
        let mut globs = Globs::default();
        patterns.iter().for_each(|pattern| globs.add(pattern).unwrap());
        globs.matches(path)
    }

    #[test]
    fn a_pattern_with_a_slash_is_anchored() {
        for pattern in ["gen/**", "./gen", "/gen/", "gen/*/*.ts"] {
            assert!(matches(&[pattern], "gen/api/a.ts"), "{pattern}");
            assert!(!matches(&[pattern], "src/gen/api/a.ts"), "{pattern}");
        }
        assert!(!matches(&["src/*.ts"], "src/deep/a.ts"));
    }

    #[test]
    fn a_bare_name_matches_at_any_depth() {
        for pattern in ["gen", "gen/", "*.test.{ts,tsx}"] {
            assert!(matches(&[pattern], "src/gen/a.test.ts"), "{pattern}");
            assert!(!matches(&[pattern], "src/general/a.ts"), "{pattern}");
        }
    }

    #[test]
    fn a_later_exception_wins() {
        assert!(!matches(&["gen/**", "!gen/kept.ts"], "gen/kept.ts"));
        assert!(matches(&["gen/**", "!gen/kept.ts"], "gen/other.ts"));
    }
}
