//! The nesting scan inside JSX, whose text holds no strings, comments or brackets.

use memchr::{memchr, memmem};
use rustc_hash::FxHashSet;

use super::{Opener, Previous, Scan};
use crate::cursor::Cursor;

impl Scan<'_> {
    /// After `<`, tells a tag from the type parameters in `<T,>() => {}` or `<T>(value: T): T`.
    pub(super) fn starts_jsx_tag(&self) -> bool {
        let mut ahead = self.cursor.clone();
        ahead.skip_trivia();
        let name = ahead.word();
        ahead.skip_trivia();
        if ahead.eat(b'>') {
            ahead.skip_trivia();
            return !ahead.eat(b'(') || self.is_text_in_parentheses(name, ahead);
        }
        if (name == b"const" && !self.is_closed(name)) || matches!(ahead.peek(), Some(b',' | b'='))
        {
            return false;
        }
        // `extends` is an attribute unless a type follows it.
        let next = ahead.word();
        ahead.skip_trivia();
        next != b"extends" || matches!(ahead.peek(), Some(b'=' | b'>' | b'/'))
    }

    fn is_closed(&self, name: &[u8]) -> bool {
        self.closed_tags.get_or_init(|| closed_tags(self.text)).contains(name)
    }

    /// After `<name>(`. Only an element has a closing tag, but a file may use one name both ways.
    fn is_text_in_parentheses(&self, name: &[u8], mut ahead: Cursor) -> bool {
        if !self.is_closed(name) {
            return false;
        }
        ahead.skip_trivia();
        ahead.word();
        let has_annotation = matches!(ahead.peek(), Some(b':' | b'?'));
        ahead.advance(memchr(b'<', ahead.rest()));
        !has_annotation
            || !name.first().is_some_and(u8::is_ascii_uppercase)
            || ahead.rest().starts_with(b"</")
    }

    /// At a tag's name. SWC would panic on `a:b.c`.
    fn check_jsx_name(&mut self) {
        let mut ahead = self.cursor.clone();
        let take_part_and = |ahead: &mut Cursor, separator| {
            ahead.skip_trivia();
            while !ahead.word().is_empty() || ahead.eat(b'-') {}
            ahead.skip_trivia();
            ahead.eat(separator)
        };
        if take_part_and(&mut ahead, b':') && take_part_and(&mut ahead, b'.') {
            self.misplaced_dot = Some(ahead.at - 1);
        }
    }

    pub(super) fn open_jsx_tag(&mut self) {
        self.check_jsx_name();
        self.open(Opener::JsxTag);
    }

    pub(super) fn jsx_tag_part(&mut self, byte: u8) {
        self.cursor.at += 1;
        match byte {
            b'{' => self.open_jsx_braces(),
            b'<' => self.open(Opener::Angle),
            b'>' => self.frame.opener = Opener::JsxChildren,
            b'/' if self.cursor.eat(b'>') => self.close_jsx(),
            b'"' | b'\'' => self.cursor.advance(memchr(byte, self.cursor.rest()).map(|at| at + 1)),
            b'}' => self.previous = self.close_brace(),
            _ => {
                self.cursor.word();
            }
        }
    }

    pub(super) fn jsx_child(&mut self) -> bool {
        let is_special = |byte: &u8| matches!(byte, b'<' | b'>' | b'{' | b'}');
        self.cursor.advance(self.cursor.rest().iter().position(is_special));
        self.frame.end_expression();
        self.token_start = self.cursor.at;
        match self.cursor.bump() {
            None => return false,
            Some(b'{') => self.open_jsx_braces(),
            Some(b'<') if self.cursor.eat(b'/') => {
                self.check_jsx_name();
                self.cursor.advance(memchr(b'>', self.cursor.rest()).map(|at| at + 1));
                self.close_jsx();
            }
            Some(b'<') => self.open_jsx_tag(),
            // JSX text can hold neither `}` nor `>`, so this was a type such as `<T>(a: T) => T`.
            Some(b'}') => self.previous = self.close_brace(),
            Some(_) => {
                while self.frame.opener == Opener::JsxChildren {
                    self.close_jsx();
                }
            }
        }
        true
    }

    fn open_jsx_braces(&mut self) {
        self.open(Opener::Curly);
        self.previous = Previous::Operator;
    }

    fn close_jsx(&mut self) {
        self.close();
        self.previous = Previous::Operand;
    }
}

/// The names that follow `</` anywhere in the text.
fn closed_tags(text: &str) -> FxHashSet<&[u8]> {
    let name_after = |start: usize| Cursor::new(&text[start + 2..]).word();
    memmem::find_iter(text.as_bytes(), "</").map(name_after).collect()
}
