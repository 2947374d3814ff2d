//! Byte offsets as lines and UTF-16 columns.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A place in a file.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
pub struct Position {
    /// The line, from 1.
    pub line: u32,
    /// The column, from 1, in UTF-16 units.
    pub column: u32,
}

/// Bytes between two entries of [`LineIndex::units_before_block`].
const BLOCK: usize = 256;

/// Converts between byte offsets and positions. LF, CRLF and a lone CR each end a line.
pub struct LineIndex<'t> {
    text: &'t str,
    line_starts: Vec<usize>,
    /// Running UTF-16 lengths, so that a column on a huge line costs no more than any other.
    units_before_block: Vec<usize>,
}

impl<'t> LineIndex<'t> {
    pub fn new(text: &'t str) -> Self {
        let bytes = text.as_bytes();
        let mut line_starts = vec![if text.starts_with('\u{feff}') { 3 } else { 0 }];
        line_starts.extend(
            memchr::memchr2_iter(b'\n', b'\r', bytes)
                .filter(|&at| !bytes[at..].starts_with(b"\r\n"))
                .map(|at| at + 1),
        );
        let mut units_before_block = vec![0];
        let mut units = 0;
        for block in bytes.chunks_exact(BLOCK) {
            units += if block.is_ascii() { BLOCK } else { utf16_units(block) };
            units_before_block.push(units);
        }
        Self { text, line_starts, units_before_block }
    }

    /// An offset past the end gives the end.
    pub fn position(&self, offset: u32) -> Position {
        let offset = (offset as usize).clamp(self.line_starts[0], self.text.len());
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let column = self.units_before(offset) - self.units_before(self.line_starts[line - 1]);
        Position { line: line as u32, column: column as u32 + 1 }
    }

    /// A position past the end of its line, or of the text, gives that end.
    pub fn offset(&self, position: Position) -> u32 {
        let line = position.line.saturating_sub(1) as usize;
        let Some(&start) = self.line_starts.get(line) else { return self.text.len() as u32 };
        let next = self.line_starts.get(line + 1).copied().unwrap_or(self.text.len());
        let end = start + self.text[start..next].trim_end_matches(['\r', '\n']).len();
        let wanted = self.units_before(start) + position.column.saturating_sub(1) as usize;
        let block = self.units_before_block.partition_point(|&units| units <= wanted) - 1;
        let mut offset = self.text.floor_char_boundary((block * BLOCK).clamp(start, end));
        let mut units = self.units_before(offset);
        for character in self.text[offset..end].chars() {
            if units >= wanted {
                break;
            }
            units += character.len_utf16();
            offset += character.len_utf8();
        }
        offset as u32
    }

    fn units_before(&self, offset: usize) -> usize {
        let block = offset / BLOCK;
        self.units_before_block[block] + utf16_units(&self.text.as_bytes()[block * BLOCK..offset])
    }
}

/// Counts by leading bytes, so the slice may begin or end inside a character.
fn utf16_units(bytes: &[u8]) -> usize {
    bytes.iter().map(|&byte| usize::from(byte & 0xC0 != 0x80) + usize::from(byte >= 0xF0)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn position_of_x(text: &str) -> (u32, u32) {
        let index = LineIndex::new(text);
        let offset = text.find('x').unwrap() as u32;
        let position = index.position(offset);
        assert_eq!(index.offset(position), offset);
        (position.line, position.column)
    }

    #[test]
    fn every_line_ending_counts_once() {
        for text in ["a\n\n x", "a\r\n\r\n x", "a\r\r x", "a\n\r x"] {
            assert_eq!(position_of_x(text), (3, 2), "{text:?}");
        }
    }

    #[test]
    fn columns_count_utf16_units() {
        assert_eq!(position_of_x("é€😀x"), (1, 5));
        assert_eq!(position_of_x("\u{feff}x"), (1, 1));
        assert_eq!(position_of_x(&format!("é\n{}x", "😀€".repeat(500))), (2, 1501));
    }

    #[test]
    fn places_past_the_end_are_clamped() {
        let index = LineIndex::new("ab\ncd");
        assert_eq!(index.position(99), Position { line: 2, column: 3 });
        assert_eq!(index.offset(Position { line: 1, column: 99 }), 2);
        assert_eq!(index.offset(Position { line: 9, column: 1 }), 5);
    }
}
