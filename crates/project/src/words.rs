//! Which files can mention a name, going by the words in their text.
//!
//! Rules ask for a name's uses across the project. With this index only the files that have the
//! word are parsed and searched. It may name too many files, but never too few.

use std::cell::RefCell;
use std::hash::Hasher;

use rustc_hash::FxHasher;
use soundcheck_compat::{FileId, Position};

/// A word, with whether a dot comes before it, hashed to this many bits.
const HASH_BITS: u32 = 20;

fn hash(word: &[u8], is_dotted: bool) -> u32 {
    let mut hasher = FxHasher::with_seed(is_dotted.into());
    hasher.write(word);
    (hasher.finish() % (1 << HASH_BITS)) as u32
}

/// All else divides words, in a text as in a name.
fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'
}

/// The hashes of a text's words, each once.
pub fn words_in(text: &str) -> Box<[u32]> {
    thread_local! {
        static SEEN: RefCell<Vec<u64>> = RefCell::new(vec![0; 1 << HASH_BITS >> 6]);
    }
    SEEN.with_borrow_mut(|seen| {
        let (bytes, mut at, mut words) = (text.as_bytes(), 0, Vec::new());
        let mut add = |hash: u32| {
            let (slot, bit) = (&mut seen[hash as usize >> 6], 1 << (hash & 63));
            words.extend((*slot & bit == 0).then_some(hash));
            *slot |= bit;
        };
        while let Some(gap) = bytes[at..].iter().position(|&byte| is_word_byte(byte)) {
            let (before, rest) = bytes[at..].split_at(gap);
            let word =
                &rest[..rest.iter().position(|&byte| !is_word_byte(byte)).unwrap_or(rest.len())];
            // After a dot and a space the word may be either, as the dot may end a comment.
            if before.trim_ascii_end().ends_with(b".") || before.ends_with(b"*/") {
                add(hash(word, true));
            }
            if !before.ends_with(b".") || before.ends_with(b"..") {
                add(hash(word, false));
            }
            at += gap + word.len();
        }
        words.iter().for_each(|&hash| seen[hash as usize >> 6] = 0);
        words.into()
    })
}

/// A hash table from words to files, laid out flat so that it is quick to build after an edit.
pub struct WordIndex {
    files: Vec<FileId>,
    /// Where each bucket begins in `entries`.
    starts: Vec<u32>,
    /// Each is a hash and a place in `files`.
    entries: Vec<(u32, u32)>,
}

impl WordIndex {
    pub fn new(files: &[(FileId, &[u32])]) -> Self {
        let count: usize = files.iter().map(|(_, words)| words.len()).sum();
        let buckets = (count / 16).next_power_of_two().min(1 << HASH_BITS);
        let mut starts = vec![0; buckets + 1];
        for &hash in files.iter().flat_map(|(_, words)| *words) {
            starts[hash as usize & (buckets - 1)] += 1;
        }
        (1..=buckets).for_each(|bucket| starts[bucket] += starts[bucket - 1]);
        let mut entries = vec![(0, 0); count];
        for (place, (_, words)) in files.iter().enumerate().rev() {
            for &hash in *words {
                let start = &mut starts[hash as usize & (buckets - 1)];
                *start -= 1;
                entries[*start as usize] = (hash, place as u32);
            }
        }
        Self { files: files.iter().map(|(file, _)| *file).collect(), starts, entries }
    }

    /// In the order that the files were given.
    pub fn files_with(&self, name: &str, position: Position) -> Vec<FileId> {
        let mut words = name.as_bytes().split(|&byte| !is_word_byte(byte));
        // A number may be spelt in many ways.
        let Some(word) = words
            .find(|word| word.first().is_some_and(|byte| !byte.is_ascii_digit()))
            .filter(|_| name.parse::<f64>().is_err())
        else {
            return self.files.clone();
        };
        let classes: &[bool] = match position {
            Position::AfterDot if word.len() == name.len() => &[true],
            Position::NotAfterDot if word.len() == name.len() => &[false],
            _ => &[false, true],
        };
        let mut places = Vec::new();
        for hash in classes.iter().map(|&is_dotted| hash(word, is_dotted)) {
            let bucket = hash as usize & (self.starts.len() - 2);
            let entries =
                &self.entries[self.starts[bucket] as usize..self.starts[bucket + 1] as usize];
            places.extend(entries.iter().filter(|entry| entry.0 == hash).map(|entry| entry.1));
        }
        places.sort_unstable();
        places.dedup();
        places.into_iter().map(|place| self.files[place as usize]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_leads_to_the_files_that_have_it_in_that_position() {
        let texts = ["a.run()", "{ run() {} }", "a.\n run", "[...run]", "runs, 'x-ray', 0x10, #é"];
        let words = texts.map(words_in);
        let files = Vec::from_iter((0..).map(FileId).zip(words.iter().map(|words| &**words)));
        let index = WordIndex::new(&files);
        let found = |name, position| {
            Vec::from_iter(index.files_with(name, position).iter().map(|file| file.0))
        };
        assert_eq!(found("run", Position::Anywhere), [0, 1, 2, 3]);
        assert_eq!(found("run", Position::AfterDot), [0, 2, 3]);
        assert_eq!(found("run", Position::NotAfterDot), [1, 2, 3]);
        assert_eq!(found("x-ray", Position::NotAfterDot), [4]);
        for name in ["16", "#é"] {
            assert!(found(name, Position::NotAfterDot).contains(&4));
        }
        assert_eq!(WordIndex::new(&[]).files_with("run", Position::Anywhere), []);
    }
}
