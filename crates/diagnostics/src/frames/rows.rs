//! The lines of source that a code frame shows.
//!
//! A frame has a bounded size and cost, however long its range, its lines or its file.

use super::printable;
use crate::{LineIndex, Position};

/// A longer range shows its first two lines and its last.
const MOST_LINES: u32 = 4;
/// A line of more bytes is cut down to the marked part and its surroundings.
const LONGEST_LINE: usize = 160;
/// The bytes kept beside each cut.
const CONTEXT: usize = 40;
const CUT: &str = "...";

/// One line of a frame, ready to print.
pub struct Row {
    pub line: u32,
    pub before: String,
    pub marked: String,
    pub after: String,
}

pub struct Source<'t> {
    text: &'t str,
    index: LineIndex<'t>,
}

impl<'t> Source<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, index: LineIndex::new(text) }
    }

    pub fn rows(&self, start: Position, end: Position) -> Vec<Row> {
        let row = |line| self.row(line, start, end);
        if end.line < start.line + MOST_LINES {
            (start.line..=end.line).map(row).collect()
        } else {
            [start.line, start.line + 1, end.line].map(row).into()
        }
    }

    fn row(&self, line: u32, start: Position, end: Position) -> Row {
        let line_start = self.offset(Position { line, column: 1 });
        let next_line_start = self.offset(Position { line: line + 1, column: 1 });
        let text = self.text[line_start..next_line_start].trim_end_matches(['\n', '\r']);
        let within = |position| (self.offset(position) - line_start).min(text.len());
        let indentation = || text.len() - text.trim_start().len();
        let to = if line == end.line { within(end) } else { text.len() };
        let from = if line == start.line { within(start) } else { indentation() }.min(to);

        let (before, marked, after) = (&text[..from], &text[from..to], &text[to..]);
        if text.len() <= LONGEST_LINE {
            return Row { line, before: shown(before), marked: shown(marked), after: shown(after) };
        }
        let marked = match marked.len() > 2 * CONTEXT + CUT.len() {
            true => shown(head(marked)) + CUT + &shown(tail(marked)),
            false => shown(marked),
        };
        let cut = |part: &str| if part.len() > CONTEXT { CUT } else { "" };
        let before = cut(before).to_owned() + &shown(tail(before));
        Row { line, before, marked, after: shown(head(after)) + cut(after) }
    }

    fn offset(&self, position: Position) -> usize {
        self.index.offset(position) as usize
    }
}

fn head(text: &str) -> &str {
    &text[..text.floor_char_boundary(CONTEXT)]
}

fn tail(text: &str) -> &str {
    &text[text.ceil_char_boundary(text.len().saturating_sub(CONTEXT))..]
}

/// Terminals differ on the width of a tab, which would shift the underline.
fn shown(code: &str) -> String {
    printable(&code.replace('\t', "    ")).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The rows for the range between `«` and `»`, with each marked part in brackets.
    fn rows(marked_text: &str) -> Vec<String> {
        let start = marked_text.find('«').unwrap();
        let end = marked_text.find('»').unwrap() - '«'.len_utf8();
        let text = marked_text.replace(['«', '»'], "");
        let source = Source::new(&text);
        let [start, end] = [start, end].map(|offset| source.index.position(offset as u32));
        let rows = source.rows(start, end).into_iter();
        rows.map(|row| format!("{} {}[{}]{}", row.line, row.before, row.marked, row.after))
            .collect()
    }

    #[test]
    fn line_endings_are_not_shown() {
        for ending in ["\n", "\r\n", "\r"] {
            assert_eq!(rows(&format!("a{ending}😀 «b» c{ending}d")), ["2 😀 [b] c"]);
        }
    }

    #[test]
    fn a_range_of_many_lines_shows_its_ends() {
        assert_eq!(rows("x = «{\n  a,\n}»;"), ["1 x = [{]", "2   [a,]", "3 [}];"]);
        assert_eq!(rows("«{\n\ta,\nb,\nc,\n}»"), ["1 [{]", "2     [a,]", "5 [}]"]);
    }

    #[test]
    fn a_long_line_is_cut_between_characters() {
        let (long, kept) = ("€".repeat(100_000), "€".repeat(13));
        assert_eq!(rows(&format!("{long}«x»{long}")), [format!("1 ...{kept}[x]{kept}...")]);
        assert_eq!(rows(&format!("a«{long}»b")), [format!("1 a[{kept}...{kept}]b")]);
    }

    #[test]
    fn an_empty_range_at_the_end_has_a_row() {
        assert_eq!(rows("a\n«»"), ["2 []"]);
    }
}
