//! The one place where the bytes of a user's file become text, and edits to that text become bytes.

use std::io;
use std::ops::Range;

#[derive(Clone, Copy)]
enum Encoding {
    /// Perhaps with bytes of Latin-1 among it.
    Utf8,
    Utf16 {
        is_big_endian: bool,
    },
}

/// The encoding, and the length of the byte-order mark.
fn detect(bytes: &[u8]) -> io::Result<(Encoding, usize)> {
    let utf16 = |is_big_endian| Encoding::Utf16 { is_big_endian };
    Ok(match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            let message = "the file is saved as UTF-32; save it as UTF-8";
            return Err(io::Error::new(io::ErrorKind::InvalidData, message));
        }
        [0xFF, 0xFE, ..] => (utf16(false), 2),
        [0xFE, 0xFF, ..] => (utf16(true), 2),
        // Without a mark, UTF-16 shows in the zero half of a leading ASCII character.
        [1..=0x7F, 0, ..] => (utf16(false), 0),
        [0, 1..=0x7F, ..] => (utf16(true), 0),
        _ => {
            let marks = bytes.chunks(3).take_while(|chunk| *chunk == b"\xEF\xBB\xBF").count();
            (Encoding::Utf8, marks * 3)
        }
    })
}

/// Decodes UTF-8, UTF-16 or Latin-1, and drops the byte-order mark. Line endings stay as they are.
pub fn decode(mut bytes: Vec<u8>) -> io::Result<String> {
    let (encoding, mark) = detect(&bytes)?;
    bytes.drain(..mark);
    Ok(match encoding {
        Encoding::Utf16 { is_big_endian } => utf16_characters(&bytes, is_big_endian).collect(),
        Encoding::Utf8 => String::from_utf8(bytes).unwrap_or_else(|error| {
            mixed_characters(error.as_bytes()).map(|(character, _)| character).collect()
        }),
    })
}

/// Replaces ranges of the decoded text, which are in order and apart, and keeps every other byte.
pub fn splice(bytes: &[u8], edits: &[(Range<usize>, String)]) -> io::Result<Vec<u8>> {
    let (encoding, mark) = detect(bytes)?;
    let body = &bytes[mark..];
    let characters: Vec<_> = match encoding {
        Encoding::Utf8 => mixed_characters(body).collect(),
        Encoding::Utf16 { is_big_endian } => utf16_characters(body, is_big_endian)
            .map(|character| (character, 2 * character.len_utf16()))
            .collect(),
    };
    let is_latin1 = mark == 0 && !body.is_ascii() && characters.len() == body.len();

    let mut characters = characters.into_iter();
    let (mut in_text, mut in_bytes) = (0, mark);
    let mut advance_to = |offset| {
        while in_text < offset
            && let Some((character, width)) = characters.next()
        {
            (in_text, in_bytes) = (in_text + character.len_utf8(), in_bytes + width);
        }
        in_bytes
    };
    let (mut spliced, mut copied) = (Vec::with_capacity(bytes.len()), 0);
    for (range, text) in edits {
        spliced.extend(&bytes[copied..advance_to(range.start)]);
        copied = advance_to(range.end);
        let latin1 = text.chars().map(|character| u8::try_from(character).ok());
        match (encoding, latin1.collect::<Option<Vec<_>>>()) {
            (Encoding::Utf16 { is_big_endian }, _) => {
                let to_bytes = if is_big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                spliced.extend(text.encode_utf16().flat_map(to_bytes));
            }
            (Encoding::Utf8, Some(latin1)) if is_latin1 => spliced.extend(latin1),
            (Encoding::Utf8, _) => spliced.extend(text.as_bytes()),
        }
    }
    spliced.extend(&bytes[copied..]);
    Ok(spliced)
}

fn utf16_characters(bytes: &[u8], is_big_endian: bool) -> impl Iterator<Item = char> {
    let unit = if is_big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    let units = bytes.as_chunks().0.iter().map(move |&pair| unit(pair));
    char::decode_utf16(units).map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER))
}

/// Keeps what is valid UTF-8 and reads each other byte as Latin-1, so that a line pasted from an
/// old editor does not shift the columns of the rest. Each character comes with its width in bytes.
fn mixed_characters(bytes: &[u8]) -> impl Iterator<Item = (char, usize)> {
    bytes.utf8_chunks().flat_map(|chunk| {
        let valid = chunk.valid().chars().map(|character| (character, character.len_utf8()));
        valid.chain(chunk.invalid().iter().map(|&byte| (char::from(byte), 1)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_is_written_in_the_files_own_encoding() {
        let encodings: [fn(&str) -> Vec<u8>; 5] = [
            |text| text.into(),
            |text| format!("\u{feff}{text}").into(),
            |text| format!("\u{feff}😀{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
            |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            |text| text.chars().map(|character| character as u8).collect(),
        ];
        for encode in encodings {
            let bytes = encode("aé = old;\r\n");
            let start = decode(bytes.clone()).unwrap().find("old").unwrap();
            let edits = [(start..start, "(".to_owned()), (start + 1..start + 3, "ü)".to_owned())];
            assert_eq!(splice(&bytes, &edits).unwrap(), encode("aé = (oü);\r\n"));
        }
    }

    #[test]
    fn bytes_that_do_not_decode_are_kept() {
        let edit = |start| [(start..start + 1, "y".to_owned())];
        assert_eq!(splice(b"\xe9\xc3\xa9x\xff", &edit(4)).unwrap(), b"\xe9\xc3\xa9y\xff");
        assert_eq!(splice(b"\xff\xfe\0\xd8x\0\x07", &edit(3)).unwrap(), b"\xff\xfe\0\xd8y\0\x07");
    }
}
