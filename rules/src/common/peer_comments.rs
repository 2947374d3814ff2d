//! Comments that switch off another linter's rule for the same trap. They say that it is deliberate.

use std::ops::Range;

/// Our rule, and the rules of ESLint, oxlint and Biome that report the same code.
const PEERS: [(&str, &[&str]); 10] = [
    (
        "discarded-promise",
        &[
            "no-misused-promises",
            "no-async-promise-executor",
            "noMisusedPromises",
            "noAsyncPromiseExecutor",
        ],
    ),
    ("empty-class", &["no-extraneous-class"]),
    ("empty-interface", &["no-empty-interface", "no-empty-object-type", "noEmptyInterface"]),
    ("hidden-cast", &["no-unnecessary-type-parameters"]),
    ("number-to-enum", &["no-unsafe-enum-comparison"]),
    ("object-keys-cast", &["no-unsafe-type-assertion", "consistent-type-assertions"]),
    ("orphaned-this", &["unbound-method"]),
    ("unsound-downcast", &["no-unsafe-type-assertion", "consistent-type-assertions"]),
    ("unused-type-parameter", &["no-unused-vars", "noUnusedVariables"]),
    ("wrapper-type", &["ban-types", "no-wrapper-object-types", "noBannedTypes"]),
];

/// The lines of a file that hold a peer's directive, and the comment on each.
pub(crate) struct PeerComments<'t> {
    text: &'t str,
    lines: Vec<(Range<usize>, &'t str)>,
}

impl<'t> PeerComments<'t> {
    pub(crate) fn new(text: &'t str) -> Self {
        let mut start = 0;
        let lines = text.split_inclusive('\n').filter_map(|line| {
            let range = start..start + line.len();
            start = range.end;
            let comment = &line[line.find("//").into_iter().chain(line.find("/*")).min()?..];
            (comment.contains("lint-") || comment.contains("biome-ignore"))
                .then_some((range, comment))
        });
        Self { text, lines: lines.collect() }
    }

    /// Whether one of them switches off a peer of `rule` at `offset`.
    pub(crate) fn cover(&self, rule: &str, offset: usize) -> bool {
        let Some((_, peers)) = PEERS.iter().find(|(own, _)| *own == rule) else { return false };
        let earlier = &self.lines[..self.lines.partition_point(|(line, _)| line.start <= offset)];
        let naming = earlier
            .iter()
            .rev()
            .filter(|(_, comment)| peers.iter().any(|peer| comment.contains(peer)));
        let mut verdicts = naming.filter_map(|(line, comment)| match () {
            _ if comment.contains("-disable-line") => line.contains(&offset).then_some(true),
            _ if comment.contains("-disable-next-line") || comment.contains("biome-ignore") => self
                .text
                .get(line.end..offset)
                .filter(|between| !between.contains('\n'))
                .map(|_| true),
            _ => Some(comment.contains("lint-disable")),
        });
        verdicts.next().unwrap_or(false)
    }
}
