//! Chooses the fixes that can be applied to one file together.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::{Fix, LineIndex};

pub struct SafeEdits {
    /// Byte ranges of the text, in order and apart, each with its replacement.
    pub edits: Vec<(Range<usize>, String)>,
    /// How many fixes they make up.
    pub fixes: usize,
}

impl SafeEdits {
    /// A fix is taken whole or not at all. One that touches an earlier one is left for the next
    /// round, since it was made for code that has now changed.
    pub fn choose<'f>(text: &str, fixes: impl IntoIterator<Item = &'f Fix>) -> Self {
        let (lines, ending) = (LineIndex::new(text), line_ending(text));
        let mut taken = BTreeMap::<(usize, usize), String>::new();
        let mut count = 0;
        for fix in fixes {
            let ranges = fix.edits.iter().map(|edit| {
                let [start, end] = [edit.start, edit.end].map(|at| lines.offset(at) as usize);
                (start, end.max(start))
            });
            let touches = |(start, end): (usize, usize)| {
                let before = taken.range(..=(end, usize::MAX)).next_back();
                before.is_some_and(|(&(_, other_end), _)| other_end >= start)
            };
            if !ranges.clone().any(touches) {
                for (range, edit) in ranges.zip(&fix.edits) {
                    let text = edit.text.replace("\r\n", "\n").replace('\n', ending);
                    taken.entry(range).or_default().push_str(&text);
                }
                count += 1;
            }
        }
        let edits = taken.into_iter().map(|((start, end), text)| (start..end, text));
        Self { edits: edits.collect(), fixes: count }
    }
}

fn line_ending(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Edit, Position};

    /// Each edit is a range of offsets on the first line.
    fn fix(edits: &[(u32, u32, &str)]) -> Fix {
        let at = |offset: u32| Position { line: 1, column: offset + 1 };
        let edit = |&(start, end, text): &(_, _, &str)| Edit {
            start: at(start),
            end: at(end),
            text: text.to_owned(),
        };
        Fix { message: String::new(), safe: true, edits: edits.iter().map(edit).collect() }
    }

    fn applied(text: &str, fixes: &[Fix]) -> (String, usize) {
        let chosen = SafeEdits::choose(text, fixes);
        let bytes = soundcheck_symbols::splice(text.as_bytes(), &chosen.edits).unwrap();
        (String::from_utf8(bytes).unwrap(), chosen.fixes)
    }

    #[test]
    fn a_fix_that_touches_another_is_left_out_whole() {
        let fixes = [
            fix(&[(2, 5, "A")]),
            fix(&[(0, 1, "lost"), (3, 4, "inside")]),
            fix(&[(1, 7, "around")]),
            fix(&[(5, 5, "beside")]),
            fix(&[(2, 5, "A")]),
            fix(&[(0, 0, "("), (8, 9, ")")]),
        ];
        assert_eq!(applied("012345678", &fixes), ("(01A567)".to_owned(), 2));
    }

    #[test]
    fn new_lines_end_as_the_files_do() {
        for ending in ["\n", "\r\n", "\r"] {
            let (text, _) = applied(&format!("a{ending}"), &[fix(&[(1, 1, "\nb\r\nc")])]);
            assert_eq!(text, ["a", "b", "c", ""].join(ending));
        }
    }
}
