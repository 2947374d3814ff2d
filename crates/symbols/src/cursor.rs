//! Steps over the words, strings and comments of source text, much faster than a full lexer.

use memchr::{memchr, memchr2, memchr3};

const WORD: u8 = 1;
const STRUCTURE: u8 = 2;

const CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        classes[byte] = match byte as u8 {
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'$' | 0x80.. => WORD,
            b'{' | b'}' | b'(' | b')' | b'[' | b']' | b'"' | b'\'' | b'`' | b'/' => STRUCTURE,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

pub(crate) fn is_word_byte(byte: u8) -> bool {
    CLASSES[usize::from(byte)] == WORD
}

/// The white space beyond ASCII that the bytes start with.
fn wide_space(bytes: &[u8]) -> Option<char> {
    let first = bytes[..bytes.len().min(4)].utf8_chunks().next()?.valid().chars().next()?;
    Some(first).filter(|&first| !first.is_ascii() && (first.is_whitespace() || first == '\u{feff}'))
}

#[derive(Clone)]
pub(crate) struct Cursor<'t> {
    bytes: &'t [u8],
    pub at: usize,
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str) -> Self {
        let mut cursor = Self { bytes: text.as_bytes(), at: 0 };
        if text.starts_with("#!") {
            cursor.skip_line();
        }
        cursor
    }

    pub fn rest(&self) -> &'t [u8] {
        self.bytes.get(self.at..).unwrap_or_default()
    }

    pub fn peek(&self) -> Option<u8> {
        self.bytes.get(self.at).copied()
    }

    pub fn follows(&self, text: &[u8]) -> bool {
        self.bytes.get(..self.at).is_some_and(|before| before.ends_with(text))
    }

    pub fn bump(&mut self) -> Option<u8> {
        let byte = self.peek()?;
        self.at += 1;
        Some(byte)
    }

    pub fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    /// Moves to the given distance, or to the end of the text.
    pub fn advance(&mut self, distance: Option<usize>) {
        self.at = distance.map_or(self.bytes.len(), |distance| self.at + distance);
    }

    /// Skips spaces and comments, and tells whether a line ended between them.
    #[inline]
    pub fn skip_trivia(&mut self) -> bool {
        let mut has_line_break = false;
        loop {
            match self.peek() {
                Some(b' ' | b'\t' | 0x0B | 0x0C) => self.at += 1,
                Some(b'\n' | b'\r') => {
                    has_line_break = true;
                    self.at += 1;
                }
                Some(b'/') => match self.bytes.get(self.at + 1) {
                    Some(b'/') => self.skip_line(),
                    Some(b'*') => has_line_break |= self.skip_block_comment(),
                    _ => return has_line_break,
                },
                Some(0x80..) => match wide_space(self.rest()) {
                    Some(space) => {
                        has_line_break |= matches!(space, '\u{2028}' | '\u{2029}');
                        self.at += space.len_utf8();
                    }
                    None => return has_line_break,
                },
                _ => return has_line_break,
            }
        }
    }

    fn skip_line(&mut self) {
        self.advance(memchr2(b'\n', b'\r', self.rest()));
    }

    /// Tells whether a line ends in it.
    fn skip_block_comment(&mut self) -> bool {
        let rest = self.rest();
        let start = self.at;
        // Documentation is full of stars and has few slashes.
        self.at += 3;
        loop {
            self.advance(memchr(b'/', self.rest()));
            if self.bump().is_none() || self.bytes[self.at - 2] == b'*' {
                return memchr2(b'\n', b'\r', &rest[..rest.len().min(self.at - start)]).is_some();
            }
        }
    }

    /// Takes a name, keyword or number. It is empty if none starts here.
    #[inline]
    pub fn word(&mut self) -> &'t [u8] {
        let rest = self.rest();
        let mut length = rest.iter().position(|&byte| !is_word_byte(byte)).unwrap_or(rest.len());
        if !rest[..length].is_ascii() {
            length = (0..length).find(|&at| wide_space(&rest[at..]).is_some()).unwrap_or(length);
        }
        self.at += length;
        &rest[..length]
    }

    /// Moves to the next bracket, quote or slash.
    pub fn skip_to_structure(&mut self) {
        self.advance(self.rest().iter().position(|&byte| CLASSES[usize::from(byte)] == STRUCTURE));
    }

    /// After the opening quote. An unterminated string ends with its line.
    pub fn skip_string(&mut self, quote: u8) {
        loop {
            self.advance(memchr3(quote, b'\\', b'\n', self.rest()));
            if self.peek() == Some(b'\n') || self.bump() != Some(b'\\') {
                return;
            }
            if self.bump() == Some(b'\r') {
                self.eat(b'\n');
            }
        }
    }

    /// Skips a template's text, and tells whether it stopped at `${` rather than at the end.
    pub fn skip_template_text(&mut self) -> bool {
        loop {
            self.advance(memchr3(b'`', b'\\', b'$', self.rest()));
            match self.bump() {
                Some(b'\\') => self.at += 1,
                Some(b'$') if self.eat(b'{') => return true,
                Some(b'$') => {}
                _ => return false,
            }
        }
    }

    /// After the opening slash. An unterminated expression ends with its line.
    pub fn skip_regular_expression(&mut self) {
        let mut is_in_class = false;
        while let Some(byte) = self.bump() {
            match byte {
                b'\\' => self.at += 1,
                b'[' => is_in_class = true,
                b']' => is_in_class = false,
                b'/' if is_in_class => {}
                b'/' | b'\n' | b'\r' => return,
                _ => {}
            }
        }
    }
}
