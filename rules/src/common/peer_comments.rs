//! Comments that switch off another linter's rule for the same trap. They say that it is deliberate.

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

/// Whether such a comment stands on the line at `offset` of a file's text, or on the one before. One
/// that covers a whole file says nothing of this place.
pub(crate) fn is_acknowledged(text: &str, rule: &str, offset: usize) -> bool {
    /// Minified code has no such comments, and its lines are not read to their ends.
    const REACH: usize = 1024;
    let Some((_, peers)) = PEERS.iter().find(|(own, _)| *own == rule) else { return false };
    let says = |line: Option<&str>, directive: &str| {
        let rules = line.and_then(|line| Some(line.split_once(directive)?.1));
        rules.is_some_and(|rules| peers.iter().any(|peer| rules.contains(peer)))
    };
    let before = text.get(text.floor_char_boundary(offset.saturating_sub(REACH))..offset);
    let after = text.get(offset..text.floor_char_boundary(offset + REACH));
    let previous = before.and_then(|before| before.rsplit('\n').nth(1));
    says(previous, "lint-disable-next-line")
        || says(previous, "biome-ignore")
        || says(after.and_then(|after| after.lines().next()), "lint-disable-line")
}
