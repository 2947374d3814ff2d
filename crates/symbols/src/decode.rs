//! The one place where the bytes of a user's file become text.

use std::io;

/// Decodes UTF-8, UTF-16 or Latin-1, and drops the byte-order mark. Line endings stay as they are.
pub fn decode(mut bytes: Vec<u8>) -> io::Result<String> {
    Ok(match bytes.as_slice() {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            let message = "the file is saved as UTF-32; save it as UTF-8";
            return Err(io::Error::new(io::ErrorKind::InvalidData, message));
        }
        [0xFF, 0xFE, rest @ ..] => decode_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => decode_utf16(rest, u16::from_be_bytes),
        // Without a mark, UTF-16 shows in the zero half of a leading ASCII character.
        [1..=0x7F, 0, ..] => decode_utf16(&bytes, u16::from_le_bytes),
        [0, 1..=0x7F, ..] => decode_utf16(&bytes, u16::from_be_bytes),
        _ => {
            let marks = bytes.chunks(3).take_while(|chunk| *chunk == b"\xEF\xBB\xBF").count();
            bytes.drain(..marks * 3);
            String::from_utf8(bytes).unwrap_or_else(|error| decode_mixed(error.as_bytes()))
        }
    })
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Keeps what is valid UTF-8 and reads each other byte as Latin-1, so that a line pasted from an
/// old editor does not shift the columns of the rest.
fn decode_mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}
