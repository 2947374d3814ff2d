//! What happens after SWC has refused a text.
//!
//! First every form that SWC is known to refuse is respelled. Then, error by error, a nearby word
//! that may be a name is disguised as one, if that gets the parser further. Failing that, the text
//! is at fault. A linted file is then refused, while a dependency loses only that statement: the
//! compiler reads on past such errors, and `skipLibCheck` hides them from its authors.

use std::ops::Range;

use super::draft::{Draft, Tokens};
use super::respell::{disguised, respell};
use super::stub::{leave_out, statements, stub};
use super::swc::{Parsed, Parser};
use crate::ParseError;

/// Each attempt parses the whole text, so a file gets as many as this many bytes allow.
const MOST_BYTES_PARSED: usize = 64 << 20;
const FEWEST_ATTEMPTS: usize = 16;
/// How many tokens from an error the word that caused it may be.
const NEARBY: usize = 3;
/// In tokens.
const LONGEST_SIGNATURE: usize = 200;

type Attempt = Result<Parsed, ParseError>;

/// Also gives the errors of the statements that were passed over.
pub(super) fn recover(
    parser: &Parser,
    text: &str,
    error: ParseError,
    may_skip: bool,
) -> Result<(Parsed, Vec<ParseError>), ParseError> {
    let tokens = &Tokens::new(text, parser.syntax.tsx);
    let mut draft = Draft(text.to_owned());
    respell(tokens, &mut draft);
    let attempts_left = FEWEST_ATTEMPTS.max(MOST_BYTES_PARSED / text.len().max(1));
    let mut recovery = Recovery { parser, tokens, attempts_left };
    let mut attempt = match draft.0 == text {
        true => Err(recovery.locate(&draft, error)),
        false => recovery.attempt(&draft),
    };
    let statements = if may_skip { statements(tokens) } else { Vec::new() };
    let mut skipped = Vec::new();
    // For each statement that has been touched: whether it has been left out altogether.
    let mut stubbed = Vec::<(Range<usize>, bool)>::new();
    loop {
        let error = match attempt {
            Ok(parsed) => return Ok((parsed, skipped)),
            Err(error) if recovery.attempts_left == 0 => return Err(error),
            Err(error) => error,
        };
        if let Some(next) = recovery.disguise_a_name(&mut draft, &error) {
            attempt = next;
            continue;
        }
        // An error at a statement's first token shows that the one before it did not end.
        let token = tokens.at(error.offset);
        let place = statements.partition_point(|statement| statement.start < token);
        let Some(statement) = statements.get(place.saturating_sub(1)) else { return Err(error) };
        match stubbed.last_mut().filter(|(last, _)| last == statement) {
            None => {
                stub(tokens, statement.clone(), &mut draft);
                stubbed.push((statement.clone(), false));
                skipped.push(error);
            }
            Some((_, is_left_out @ false)) => {
                leave_out(tokens, statement.clone(), &mut draft);
                *is_left_out = true;
            }
            Some(_) => return Err(skipped.pop().unwrap_or(error)),
        }
        attempt = recovery.attempt(&draft);
    }
}

struct Recovery<'r> {
    parser: &'r Parser,
    tokens: &'r Tokens<'r>,
    attempts_left: usize,
}

impl Recovery<'_> {
    fn parse(&mut self, draft: &Draft) -> Attempt {
        self.attempts_left = self.attempts_left.saturating_sub(1);
        self.parser.parse(&draft.0)
    }

    fn attempt(&mut self, draft: &Draft) -> Attempt {
        self.parse(draft).map_err(|error| self.locate(draft, error))
    }

    /// SWC only tries the declaration after `export`, or an arrow function after type parameters,
    /// and blames a failure on its start. Without what led to the try, it names the real place.
    fn locate(&mut self, draft: &Draft, mut error: ParseError) -> ParseError {
        let mut bare = draft.clone();
        // `await` stays reserved, whichever `export` goes.
        let mut module_mark = Some("\n;export{}");
        while self.attempts_left > 0 {
            let token = self.tokens.at(error.offset);
            let export = export_before(self.tokens, token);
            bare.0.extend(module_mark.take_if(|_| export.is_some()));
            let Some(lead) = export.or_else(|| type_parameters_before(self.tokens, token)) else {
                break;
            };
            bare.blank(lead.clone());
            match self.parse(&bare) {
                Err(inner) if inner.offset != error.offset && inner.offset as usize > lead.end => {
                    error = ParseError { offset: inner.offset.min(draft.0.len() as u32), ..inner };
                }
                _ => break,
            }
        }
        error
    }

    /// Disguises the word near the error that gets the parser furthest, if any gets it further.
    fn disguise_a_name(&mut self, draft: &mut Draft, error: &ParseError) -> Option<Attempt> {
        let token = self.tokens.at(error.offset);
        let reach =
            |attempt: &Attempt| attempt.as_ref().map_or_else(|error| error.offset, |_| u32::MAX);
        let (mut best, mut furthest) = (None, error.offset);
        for index in token.saturating_sub(NEARBY)..=token + NEARBY {
            let range = self.tokens.range(index);
            let Some(disguise) = draft.0.get(range.clone()).and_then(disguised) else { continue };
            let mut trial = draft.clone();
            trial.write(range, &disguise);
            let attempt = self.attempt(&trial);
            // A keyword in disguise usually fails at the very next token.
            if reach(&attempt) > furthest.max(self.tokens.range(index + 1).start as u32) {
                furthest = reach(&attempt);
                best = Some((trial, attempt));
            }
        }
        let (trial, attempt) = best?;
        *draft = trial;
        Some(attempt)
    }
}

fn export_before(tokens: &Tokens, token: usize) -> Option<Range<usize>> {
    let follows_type = tokens.text(token.wrapping_sub(1)) == "type";
    let export = token.checked_sub(1 + usize::from(follows_type))?;
    (tokens.text(export) == "export" && tokens.is_word(export + 1)).then(|| tokens.range(export))
}

/// The `<T>` of the nearest arrow function that starts at or before the token.
fn type_parameters_before(tokens: &Tokens, token: usize) -> Option<Range<usize>> {
    let opens = |&index: &usize| {
        let starts_operand = ["=", "(", ",", ":", "=>", "async", "default", "return"];
        tokens.text(index) == "<" && starts_operand.contains(&tokens.text(index - 1))
    };
    let open = (1..=token).rev().take(LONGEST_SIGNATURE).find(opens)?;
    let mut depth = 0;
    let close = (open..).take(LONGEST_SIGNATURE).find(|&index| {
        depth += i32::from(tokens.text(index) == "<") - i32::from(tokens.text(index) == ">");
        depth == 0
    })?;
    (tokens.text(close + 1) == "(").then(|| tokens.span(open, close))
}
