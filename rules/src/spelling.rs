//! Suggestions for misspelt names.

/// The candidate that `name` was most likely meant to be, if any is close.
pub fn nearest_name<'c>(
    name: &str,
    candidates: impl IntoIterator<Item = &'c str>,
) -> Option<&'c str> {
    const LEAST_SIMILARITY: f64 = 0.5;
    let name = name.to_lowercase();
    let similarity = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let edits = strsim::normalized_damerau_levenshtein(&name, &candidate);
        let is_part = name.len() >= 4 && (candidate.contains(&name) || name.contains(&candidate));
        if is_part { edits.max(LEAST_SIMILARITY) } else { edits }
    };
    candidates
        .into_iter()
        .map(|candidate| (similarity(candidate), candidate))
        .filter(|&(score, _)| score >= LEAST_SIMILARITY)
        .min_by(|a, b| b.0.total_cmp(&a.0))
        .map(|(_, candidate)| candidate)
}

/// Whether two property names differ by no more than a slip of the hand.
pub(crate) fn is_near_miss(written: &str, meant: &str) -> bool {
    let plain = |name: &str| name.replace(['_', '-'], "").to_lowercase();
    let (written, meant) = (plain(written), plain(meant));
    let allowed = match written.len().min(meant.len()) {
        0..=2 => 0,
        3..=8 => 1,
        _ => 2,
    };
    written.len().abs_diff(meant.len()) <= allowed
        && strsim::osa_distance(&written, &meant) <= allowed
}

/// "unknown key \`x\`", with the nearest name or, where they are few, all of them.
pub(crate) fn unknown_name(noun: &str, name: &str, candidates: &[&str]) -> String {
    const MOST_LISTED: usize = 10;
    let hint = match nearest_name(name, candidates.iter().copied()) {
        Some(nearest) => format!("; did you mean `{nearest}`?"),
        None if candidates.len() > MOST_LISTED => String::new(),
        None => format!("; expected `{}`", candidates.join("`, `")),
    };
    format!("unknown {noun} `{}`{hint}", name.escape_debug())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_only_what_is_close() {
        let names = ["empty-class", "empty-interface", "unsound-downcast"];
        assert_eq!(nearest_name("emptyInterface", names), Some("empty-interface"));
        assert_eq!(nearest_name("empty-clas", names), Some("empty-class"));
        assert_eq!(nearest_name("down", names), Some("unsound-downcast"));
        assert_eq!(nearest_name("semi", names), None);
    }
}
