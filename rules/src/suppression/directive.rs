//! The syntax of a suppression comment.

use soundcheck_symbols::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    DisableNextLine,
    DisableLine,
    Disable,
    Enable,
}

pub(crate) const DIRECTIVES: [&str; 4] = [
    "soundcheck-disable-next-line",
    "soundcheck-disable-line",
    "soundcheck-disable",
    "soundcheck-enable",
];
const ACTIONS: [Action; 4] =
    [Action::DisableNextLine, Action::DisableLine, Action::Disable, Action::Enable];

/// A word of a comment, with its place in the file.
#[derive(Clone, Copy)]
pub(super) struct Word<'t> {
    pub text: &'t str,
    pub span: Span,
}

pub(super) struct Directive<'t> {
    pub comment: Span,
    pub keyword: Word<'t>,
    /// Absent when the keyword is misspelt.
    pub action: Option<Action>,
    pub rules: Vec<Word<'t>>,
}

impl<'t> Directive<'t> {
    /// A comment that only mentions a directive, or the tool, is none.
    pub(super) fn parse(text: &'t str, comment: Span) -> Option<Self> {
        let source = text.get(comment.start as usize..comment.end as usize)?;
        let body = source.strip_suffix("*/").unwrap_or(source).trim_start_matches('/');
        let mut words = body
            .split(|character: char| character.is_whitespace() || matches!(character, ',' | '*'))
            .filter(|word| !word.is_empty())
            .take_while(|word| !word.starts_with("--"))
            .map(|word| {
                let start = (word.as_ptr().addr() - text.as_ptr().addr()) as u32;
                Word { text: word, span: Span { start, end: start + word.len() as u32 } }
            });
        let keyword = words.next()?;
        let action =
            DIRECTIVES.iter().position(|&known| known == keyword.text).map(|at| ACTIONS[at]);
        (action.is_some() || is_attempt(keyword.text)).then(|| Self {
            comment,
            keyword,
            action,
            rules: words.collect(),
        })
    }
}

fn is_attempt(keyword: &str) -> bool {
    let Some(rest) = keyword.strip_prefix("soundcheck-") else { return false };
    let verb = rest.split(|character: char| !character.is_alphabetic()).next().unwrap_or(rest);
    ["disable", "enable", "ignore"].iter().any(|known| strsim::osa_distance(verb, known) <= 2)
}
