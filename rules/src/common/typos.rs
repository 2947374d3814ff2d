//! Tells a misspelt key from a different key that looks alike.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Likeness {
    /// The two differ in case or separators, or by two swapped letters.
    SameLetters,
    /// A letter is missing, added or wrong.
    OneSlip,
}

pub(crate) fn likeness(written: &str, meant: &str) -> Option<Likeness> {
    const SHORTEST_SWAP: usize = 4;
    let is_marked = |name: &str| name.starts_with(['_', '$', '-']);
    if written.len().abs_diff(meant.len()) > 3 || is_marked(written) != is_marked(meant) {
        return None;
    }
    let (written, meant) = (words(written), words(meant));
    let (one, other) = (written.concat(), meant.concat());
    if one == other {
        return (one.len() > 1).then_some(Likeness::SameLetters);
    }
    if strsim::osa_distance(&one, &other) == 1 && strsim::hamming(&one, &other) == Ok(2) {
        let has_digit = one.contains(|letter: char| letter.is_ascii_digit());
        return (one.len() >= SHORTEST_SWAP && !has_digit).then_some(Likeness::SameLetters);
    }
    let mut differing = written.iter().zip(&meant).filter(|(one, other)| one != other);
    let (one, other) = differing.next()?;
    (written.len() == meant.len()
        && differing.next().is_none()
        && is_slip(one, other, written.len() > 1))
    .then_some(Likeness::OneSlip)
}

/// Short words are too dense for a changed letter to tell: `date` and `data`, `mode` and `code`.
fn is_slip(one: &str, other: &str, has_context: bool) -> bool {
    let is_word = |text: &str| text.chars().all(char::is_alphabetic);
    if !is_word(one) || !is_word(other) || one.chars().next() != other.chars().next() {
        return false;
    }
    let is_plural_of = |many: &str, one: &str| {
        many.strip_suffix("ies").is_some_and(|stem| one.strip_suffix('y') == Some(stem))
    };
    let length = one.len().max(other.len()) + usize::from(has_context);
    let ends_alike = one.chars().last() == other.chars().last();
    match strsim::osa_distance(one, other) {
        _ if is_plural_of(one, other) || is_plural_of(other, one) => true,
        1 if one.len() == other.len() => length >= if has_context && ends_alike { 5 } else { 6 },
        1 => length >= 4,
        2 => length >= 9 && ends_alike,
        _ => false,
    }
}

/// The lower-cased words of a name in any of the usual styles.
pub(crate) fn words(name: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut after_lower = false;
    for letter in name.chars() {
        let is_separator = matches!(letter, '_' | '-');
        if is_separator || after_lower && letter.is_uppercase() {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| !is_separator) {
            word.extend(letter.to_lowercase());
        }
        after_lower = letter.is_lowercase();
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pairs(list: &str) -> impl Iterator<Item = (&str, &str)> {
        list.split_whitespace().filter_map(|pair| pair.split_once('/'))
    }

    #[test]
    fn slips_are_near_misses() {
        let list = "retires/retries timeOut/timeout max_age/maxAge colour/color colr/color \
            timout/timeout header/headers verbse/verbose seperator/separator baseURL/baseUrl \
            lable/label nam/name tag/tags enable/enabled maxRetry/maxRetries fontSise/fontSize";
        let missed: Vec<_> =
            pairs(list).filter(|(one, other)| likeness(one, other).is_none()).collect();
        assert_eq!(missed, []);
    }

    #[test]
    fn neighbouring_names_are_not() {
        let list = "date/data mode/code minWidth/maxWidth offsetX/offsetY line1/line2 id/ids x/X \
            createdAt/createdBy _value/value state/stats timeout/timeoutMs port/sport xy/yx \
            startDate/startData --opacity/opacity";
        let matched: Vec<_> =
            pairs(list).filter(|(one, other)| likeness(one, other).is_some()).collect();
        assert_eq!(matched, []);
    }
}
