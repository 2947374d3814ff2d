//! The bytes of an index: a header of fixed size, then the sections that it lists.
//!
//! Entries are spread over buckets by path, so a look-up reads a small part of a large index.
//! Each section has a checksum, and is checked when it is read.

use std::fmt;
use std::io::{Read, Seek, SeekFrom};

use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_64;

use crate::{Entry, Recipe, Snapshot};

const MAGIC: &str = "soundcheck index ";
const FORMAT: u32 = 3;
/// The first line, padded to this length, names the format and the release that wrote the file.
const SIGNATURE_BYTES: usize = 64;

const RECIPE: usize = 0;
const SNAPSHOT: usize = 1;
const FIRST_BUCKET: usize = 2;
const BUCKETS: usize = 256;
/// A section's offset, length and checksum.
const PLACE_BYTES: usize = 3 * size_of::<u64>();
const HEADER_BYTES: usize = SIGNATURE_BYTES + (FIRST_BUCKET + BUCKETS) * PLACE_BYTES;

/// `@swc/core` reads 2 MiB per call, and hangs after about sixty calls.
const LARGEST_SECTION: u64 = 48 << 20;

#[derive(Debug, PartialEq)]
pub enum IndexError {
    OtherVersion,
    Damaged,
    TooLarge,
}

impl fmt::Display for IndexError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OtherVersion => "was written by another version of Soundcheck",
            Self::Damaged => "is damaged",
            Self::TooLarge => "is too large for a plugin to check an edited module against",
        })
    }
}

/// Another release may find other things, so its index is refused even if its format is the same.
fn signature() -> String {
    let line = format!("{MAGIC}{FORMAT} {}", env!("CARGO_PKG_VERSION"));
    format!("{line:<width$}\n", width = SIGNATURE_BYTES - 1)
}

fn bucket_of(path: &str) -> usize {
    (xxh3_64(path.as_bytes()) % BUCKETS as u64) as usize
}

pub fn encode(recipe: &Recipe, entries: &[Entry], snapshot: &Snapshot) -> Vec<u8> {
    let mut buckets = vec![Vec::new(); BUCKETS];
    for entry in entries {
        buckets[bucket_of(&entry.path)].push(entry);
    }
    let mut sections = vec![to_bytes(recipe), lz4_flex::compress_prepend_size(&to_bytes(snapshot))];
    sections.extend(buckets.iter().map(to_bytes));

    let mut bytes = signature().into_bytes();
    let mut offset = HEADER_BYTES;
    for section in &sections {
        let place = [offset as u64, section.len() as u64, xxh3_64(section)];
        bytes.extend(place.map(u64::to_le_bytes).as_flattened());
        offset += section.len();
    }
    for section in &sections {
        bytes.extend(section);
    }
    bytes
}

fn to_bytes(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("an index holds only plain data")
}

fn from_bytes<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, IndexError> {
    postcard::from_bytes(bytes).map_err(|_| IndexError::Damaged)
}

/// Reads from one open file, so an index that is replaced meanwhile is still seen whole.
pub struct Reader<R> {
    source: R,
    header: [u8; HEADER_BYTES],
}

impl<R: Read + Seek> Reader<R> {
    pub fn new(mut source: R) -> Result<Self, IndexError> {
        let mut header = [0; HEADER_BYTES];
        source.read_exact(&mut header).map_err(|_| IndexError::Damaged)?;
        if header.starts_with(signature().as_bytes()) {
            Ok(Self { source, header })
        } else if header.starts_with(MAGIC.as_bytes()) {
            Err(IndexError::OtherVersion)
        } else {
            Err(IndexError::Damaged)
        }
    }

    pub fn recipe(&mut self) -> Result<Recipe, IndexError> {
        from_bytes(&self.section(RECIPE)?)
    }

    pub fn entry(&mut self, path: &str) -> Result<Option<Entry>, IndexError> {
        let bucket: Vec<Entry> = from_bytes(&self.section(FIRST_BUCKET + bucket_of(path))?)?;
        Ok(bucket.into_iter().find(|entry| entry.path == path))
    }

    pub fn snapshot(&mut self) -> Result<Snapshot, IndexError> {
        let bytes = lz4_flex::decompress_size_prepended(&self.section(SNAPSHOT)?);
        from_bytes(&bytes.map_err(|_| IndexError::Damaged)?)
    }

    fn section(&mut self, number: usize) -> Result<Vec<u8>, IndexError> {
        let (words, _) = self.header[SIGNATURE_BYTES + number * PLACE_BYTES..].as_chunks();
        let [offset, length, checksum] = [0, 1, 2].map(|word| u64::from_le_bytes(words[word]));
        if length > LARGEST_SECTION {
            return Err(if number == SNAPSHOT {
                IndexError::TooLarge
            } else {
                IndexError::Damaged
            });
        }
        let mut bytes = vec![0; length as usize];
        let source = &mut self.source;
        let read = source.seek(SeekFrom::Start(offset)).and_then(|_| source.read_exact(&mut bytes));
        if read.is_ok() && xxh3_64(&bytes) == checksum {
            Ok(bytes)
        } else {
            Err(IndexError::Damaged)
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use soundcheck_symbols::Role;

    use super::*;
    use crate::SourceFile;

    fn entry(path: &str) -> Entry {
        Entry {
            path: path.to_owned(),
            text_hash: 7,
            findings: Some(vec![]),
            notice: None,
            watched: vec![],
        }
    }

    fn index() -> Vec<u8> {
        let file = SourceFile {
            path: "a.ts".into(),
            text: "let é;".into(),
            lines_before: 0,
            role: Role::Source,
            outline: Default::default(),
        };
        let snapshot = Snapshot { files: vec![file], ..Snapshot::default() };
        encode(&Recipe::default(), &[entry("a.ts")], &snapshot)
    }

    fn read_all(bytes: &[u8]) -> Result<(Recipe, Option<Entry>, String), IndexError> {
        let mut reader = Reader::new(Cursor::new(bytes))?;
        Ok((reader.recipe()?, reader.entry("a.ts")?, reader.snapshot()?.files.remove(0).text))
    }

    #[test]
    fn every_entry_is_found_again() {
        let entries: Vec<_> = (0..1000).map(|number| entry(&format!("{number}.ts"))).collect();
        let bytes = encode(&Recipe::default(), &entries, &Snapshot::default());
        let mut reader = Reader::new(Cursor::new(bytes)).unwrap();
        for entry in &entries {
            assert_eq!(reader.entry(&entry.path).unwrap().as_ref(), Some(entry));
        }
        assert_eq!(reader.entry("1000.ts"), Ok(None));
    }

    #[test]
    fn damage_is_an_error_and_never_other_content() {
        let bytes = index();
        let intact = Ok((Recipe::default(), Some(entry("a.ts")), "let é;".to_owned()));
        assert_eq!(read_all(&bytes), intact);
        for at in 0..bytes.len() {
            let mut flipped = bytes.clone();
            flipped[at] ^= 0x10;
            for read in [read_all(&flipped), read_all(&bytes[..at])] {
                assert!(read.is_err() || read == intact, "byte {at}");
            }
        }
    }

    #[test]
    fn another_format_or_release_is_told_from_damage() {
        for at in [MAGIC.len(), MAGIC.len() + 2] {
            let mut bytes = index();
            bytes[at] += 1;
            assert_eq!(read_all(&bytes), Err(IndexError::OtherVersion));
        }
        assert_eq!(read_all(&[b'x'; 10_000]), Err(IndexError::Damaged));
    }
}
