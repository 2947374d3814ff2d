//! Spellings that SWC takes, for syntax that only the compiler does.

use super::draft::{Draft, Tokens};
use crate::Name;

/// A letter of two bytes that no program uses. It stands for the first two of a disguised word.
pub(super) const MARK: &str = "ǂ";
/// After `@`, this stands for the `abstract` of a class.
pub(crate) const DISGUISED_ABSTRACT: &str = "ǂclass";

/// The words that may be names, which SWC sometimes takes for keywords. Their endings differ.
const NAMES: [&str; 17] = [
    "abstract",
    "accessor",
    "asserts",
    "async",
    "await",
    "constructor",
    "declare",
    "module",
    "namespace",
    "override",
    "private",
    "protected",
    "public",
    "readonly",
    "static",
    "type",
    "using",
];
/// The modifiers that SWC wants after `declare`, and the compiler takes on either side.
const AFTER_DECLARE: [&str; 4] = ["abstract", "override", "readonly", "static"];
/// No operand starts with one of these, so an `await` before it is a name.
const AFTER_NAME: [&str; 9] = [":", "?", ",", ";", "=", "=>", ")", "]", "}"];
/// Bounds the search for the end of a class's decorators, or of a module's attributes.
const LONGEST_CLAUSE: usize = 2000;

/// A spelling of the same length that is no keyword.
pub(super) fn disguised(word: &str) -> Option<String> {
    NAMES.contains(&word).then(|| format!("{MARK}{}", &word[MARK.len()..]))
}

/// An identifier's name, as the source spells it.
pub(crate) fn name_of(identifier: &str) -> Name {
    let ending = identifier.strip_prefix(MARK);
    let original =
        ending.and_then(|ending| NAMES.iter().find(|name| name[MARK.len()..] == *ending));
    Name::new(original.unwrap_or(&identifier))
}

/// Respells every form that its tokens alone identify, so that a file with many takes one pass.
pub(super) fn respell(tokens: &Tokens, draft: &mut Draft) {
    for index in 0..tokens.len() {
        match tokens.text(index) {
            "await"
                if AFTER_NAME.contains(&tokens.text(index + 1))
                    && tokens.text(index.wrapping_sub(1)) != "#" =>
            {
                draft.write(tokens.range(index), &disguised("await").unwrap_or_default());
            }
            "declare" if tokens.are(index + 1, &["async", "function"]) => {
                draft.blank(tokens.range(index + 1));
            }
            "declare" => declare_first(tokens, index, draft),
            "export" => decorated_export(tokens, index, draft),
            "for" if tokens.text(index + 1) == "(" => using_in_for(tokens, index + 2, draft),
            "module" if tokens.is_string(index + 1) && tokens.are(index + 2, &["with", "{"]) => {
                module_attributes(tokens, index + 1, draft);
            }
            "import"
                if tokens.text(index + 1) == "("
                    && tokens.are(index + 3, &[",", "{", "assert"]) =>
            {
                draft.write(tokens.range(index + 5), "with");
            }
            // `call?.<<T>() => T>()`
            "?" if tokens.are(index + 1, &[".", "<<"]) => {
                draft.blank(tokens.span(index, index + 1))
            }
            "\"constructor\"" | "'constructor'"
                if tokens.are(index.wrapping_sub(2), &["async", "*"]) =>
            {
                draft.write(tokens.range(index), &disguised("constructor").unwrap_or_default());
            }
            word => {
                if let Some(spaced) = number_apart_from_keyword(word) {
                    draft.write(tokens.range(index), &spaced);
                }
            }
        }
    }
}

/// `0x3in` becomes `3 in`. Only a number with a radix may touch a keyword.
fn number_apart_from_keyword(word: &str) -> Option<String> {
    let radix = match word.get(..2)? {
        "0x" | "0X" => 16,
        "0o" | "0O" => 8,
        "0b" | "0B" => 2,
        _ => return None,
    };
    let (digits, keyword) = word[2..].split_at(word[2..].find(|c: char| !c.is_digit(radix))?);
    let value = u64::from_str_radix(digits, radix).ok()?;
    matches!(keyword, "in" | "instanceof" | "as" | "satisfies")
        .then(|| format!("{value} {keyword}"))
}

/// `static declare name` becomes `declare static name`.
fn declare_first(tokens: &Tokens, declare: usize, draft: &mut Draft) {
    let key = declare + 1;
    let has_key =
        tokens.is_word(key) || tokens.is_string(key) || matches!(tokens.text(key), "[" | "#");
    let is_modifier = |&index: &usize| {
        let word = tokens.text(index);
        AFTER_DECLARE.contains(&word) && (word == "static" || !tokens.starts_line(index + 1))
    };
    let Some(first) = (0..declare).rev().take_while(is_modifier).last() else { return };
    if has_key && !tokens.starts_line(key) {
        let modifiers: Vec<_> = (first..declare).map(|index| tokens.text(index)).collect();
        draft.write(tokens.span(first, declare), &format!("declare {}", modifiers.join(" ")));
    }
}

/// After `export @decorator`, SWC takes only `class`.
fn decorated_export(tokens: &Tokens, export: usize, draft: &mut Draft) {
    let first = export + 1 + usize::from(tokens.text(export + 1) == "default");
    if tokens.text(first) != "@" {
        return;
    }
    let is_keyword = |index| tokens.text(index) == "class" && tokens.text(index - 1) != ".";
    let Some(class) = find_outside_brackets(tokens, first, is_keyword) else { return };
    let is_modifier = |index: usize, word| {
        tokens.text(index) == word && !matches!(tokens.text(index - 1), "@" | ".")
    };
    let is_abstract = is_modifier(class - 1, "abstract");
    let declare = class - 1 - usize::from(is_abstract);
    if is_modifier(declare, "declare") {
        // An ambient class runs no decorator.
        draft.blank(tokens.span(first, declare - 1));
    } else if is_abstract {
        draft.write(tokens.range(class - 1), &format!("@{DISGUISED_ABSTRACT}"));
    }
}

/// `for (using file = open();;)`. The tree has `const` for `using` everywhere.
fn using_in_for(tokens: &Tokens, first: usize, draft: &mut Draft) {
    let using = first + usize::from(tokens.text(first) == "await");
    if tokens.text(using) == "using"
        && tokens.is_word(using + 1)
        && matches!(tokens.text(using + 2), "=" | ":")
    {
        draft.blank(tokens.range(first));
        draft.write(tokens.range(using), "const");
    }
}

/// `declare module "*" with { type: "text" }` serves only imports with those attributes, which we
/// do not compare. So it loses its name too, and serves none.
fn module_attributes(tokens: &Tokens, name: usize, draft: &mut Draft) {
    if let Some(close) = find_outside_brackets(tokens, name + 3, |index| tokens.text(index) == "}")
    {
        draft.write(tokens.span(name, close), "''");
    }
}

fn find_outside_brackets(
    tokens: &Tokens,
    first: usize,
    is_wanted: impl Fn(usize) -> bool,
) -> Option<usize> {
    let mut depth = 0;
    (first..tokens.len()).take(LONGEST_CLAUSE).find(|&index| {
        let is_found = depth == 0 && is_wanted(index);
        match tokens.text(index) {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
        is_found
    })
}
