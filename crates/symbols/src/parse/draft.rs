//! A copy of a text that can be edited without moving anything.

use std::ops::Range;

use crate::limits::{Token, tokens};

/// The tokens of the original text.
pub(super) struct Tokens<'t> {
    text: &'t str,
    all: Vec<Token>,
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str, has_jsx: bool) -> Self {
        Self { text, all: tokens(text, has_jsx) }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// Empty for an index that is out of range.
    pub fn text(&self, index: usize) -> &'t str {
        self.text.get(self.range(index)).unwrap_or_default()
    }

    /// An index that is out of range is at the end of the text.
    pub fn range(&self, index: usize) -> Range<usize> {
        let end = self.text.len();
        self.all.get(index).map_or(end..end, |token| token.start as usize..token.end as usize)
    }

    /// From the start of one token to the end of another.
    pub fn span(&self, first: usize, last: usize) -> Range<usize> {
        self.range(first).start..self.range(last).end
    }

    /// The token that holds the offset, or else the next.
    pub fn at(&self, offset: u32) -> usize {
        self.all.partition_point(|token| token.end <= offset)
    }

    pub fn starts_line(&self, index: usize) -> bool {
        self.all.get(index).is_some_and(|token| token.has_line_break)
    }

    pub fn is_word(&self, index: usize) -> bool {
        self.text(index).bytes().next().is_some_and(crate::cursor::is_word_byte)
    }

    pub fn is_string(&self, index: usize) -> bool {
        self.text(index).starts_with(['"', '\''])
    }

    /// Whether the tokens from `index` on are these.
    pub fn are(&self, index: usize, texts: &[&str]) -> bool {
        texts.iter().zip(index..).all(|(&text, index)| self.text(index) == text)
    }
}

#[derive(Clone)]
pub(super) struct Draft(pub String);

impl Draft {
    /// Pads `text` with spaces to the range's length. Does nothing, and says so, if it is longer.
    pub fn write(&mut self, range: Range<usize>, text: &str) -> bool {
        let fits = text.len() <= range.len() && self.0.get(range.clone()).is_some();
        if fits {
            let padded = text.to_owned() + &" ".repeat(range.len() - text.len());
            self.0.replace_range(range, &padded);
        }
        fits
    }

    pub fn blank(&mut self, range: Range<usize>) {
        self.write(range, "");
    }
}
