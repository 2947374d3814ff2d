//! Refuses text that would overflow the stack of SWC's parser, which aborts the process.
//!
//! One pass estimates how deep the parser would recurse at each token. It knows just enough
//! grammar to see where a construct has ended, so that long flat code never adds up.

mod frame;
mod jsx;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use crate::ParseError;
use crate::cursor::{Cursor, is_word_byte};
use frame::{Frame, Opener};

/// A Wasm host gives the plugin a small stack.
const MAX_LEVELS: u32 = if cfg!(target_family = "wasm") { 200 } else { 1000 };
/// A bracket or an arrow takes about as much stack as five operators.
const LEVEL: u32 = 5;
/// The parser loops over `a + b + c`, but dropping the tree that it built recurses.
const MAX_CHAIN: u32 = if cfg!(target_family = "wasm") { 2000 } else { 250_000 };

pub(crate) fn check(text: &str, start: usize, has_jsx: bool) -> Result<(), ParseError> {
    let mut scan = Scan::new(&text[start..], has_jsx);
    while scan.step() {
        let message = if scan.misplaced_dot.is_some() {
            "a JSX name with a namespace cannot have members".to_owned()
        } else if scan.frame.depth() > MAX_LEVELS * LEVEL {
            format!("the code nests deeper than the limit of {MAX_LEVELS} levels")
        } else if scan.frame.chain > MAX_CHAIN {
            format!("an expression is longer than the limit of {MAX_CHAIN} operators")
        } else {
            continue;
        };
        let place = scan.misplaced_dot.unwrap_or(scan.cursor.at.saturating_sub(1));
        let offset = text.floor_char_boundary(start + place) as u32;
        return Err(ParseError { offset, message });
    }
    Ok(())
}

/// A word, string, regular expression, piece of a template, or punctuation.
pub(crate) struct Token {
    pub start: u32,
    pub end: u32,
    /// A line ends between the token before and this one.
    pub has_line_break: bool,
}

/// The scan's tokens. Unlike SWC's, they do not stop at a syntax error.
pub(crate) fn tokens(text: &str, has_jsx: bool) -> Vec<Token> {
    let mut scan = Scan::new(text, has_jsx);
    let next = || {
        scan.step().then(|| Token {
            start: scan.token_start as u32,
            end: text.ceil_char_boundary(scan.cursor.at) as u32,
            has_line_break: scan.has_line_break,
        })
    };
    std::iter::from_fn(next).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Previous {
    /// A name, which type arguments may follow.
    Name,
    Operand,
    ClosingBrace,
    /// An operator in an expression, but a whole type.
    Void,
    Operator,
    Dot,
    HeaderKeyword,
    StatementEnd,
}

struct Scan<'t> {
    text: &'t str,
    cursor: Cursor<'t>,
    has_jsx: bool,
    frame: Frame,
    outer: Vec<Frame>,
    previous: Previous,
    token_start: usize,
    has_line_break: bool,
    closed_tags: OnceCell<FxHashSet<&'t [u8]>>,
    misplaced_dot: Option<usize>,
}

impl<'t> Scan<'t> {
    fn new(text: &'t str, has_jsx: bool) -> Self {
        Self {
            text,
            cursor: Cursor::new(text),
            has_jsx,
            frame: Frame::default(),
            outer: Vec::new(),
            previous: Previous::StatementEnd,
            token_start: 0,
            has_line_break: false,
            closed_tags: OnceCell::new(),
            misplaced_dot: None,
        }
    }

    /// Takes one token, if there is one.
    fn step(&mut self) -> bool {
        if self.frame.opener == Opener::JsxChildren {
            return self.jsx_child();
        }
        let has_line_break = self.cursor.skip_trivia();
        let Some(byte) = self.cursor.peek() else { return false };
        (self.token_start, self.has_line_break) = (self.cursor.at, has_line_break);
        if self.frame.opener == Opener::JsxTag {
            self.jsx_tag_part(byte);
        } else if is_word_byte(byte) {
            let word = self.cursor.word();
            self.previous = self.word(word, has_line_break);
        } else {
            self.cursor.at += 1;
            match byte {
                b'"' | b'\'' | b'@' | b'#' if self.may_start_statement(has_line_break) => {
                    self.end_statement()
                }
                // This starts the next member of a type, or else lengthens a chain.
                b'(' | b'[' if has_line_break && self.may_start_statement(true) => {
                    (self.frame.expression, self.frame.operand) = (0, 0);
                }
                _ => {}
            }
            self.previous = self.punctuation(byte);
        }
        true
    }

    fn follows_operand(&self) -> bool {
        self.ends_operand() || self.previous == Previous::ClosingBrace
    }

    /// A closing brace may end a statement instead.
    fn ends_operand(&self) -> bool {
        matches!(self.previous, Previous::Name | Previous::Operand)
    }

    fn may_start_statement(&self, has_line_break: bool) -> bool {
        match self.previous {
            Previous::StatementEnd | Previous::ClosingBrace => true,
            Previous::Name | Previous::Operand | Previous::Void => has_line_break,
            _ => false,
        }
    }

    fn word(&mut self, word: &[u8], has_line_break: bool) -> Previous {
        if self.previous == Previous::Dot {
            return Previous::Name;
        }
        if self.may_start_statement(has_line_break) {
            match word {
                b"as" | b"satisfies" | b"extends" | b"in" | b"instanceof" | b"void" => {}
                b"else" | b"catch" | b"finally" => self.leave_expression(),
                _ => self.end_statement(),
            }
        }
        match word {
            // These are names unless a type follows.
            b"keyof" | b"readonly" | b"unique" | b"as" | b"satisfies"
                if self.is_name_here(word) =>
            {
                return Previous::Name;
            }
            b"await" if self.previous == Previous::HeaderKeyword => return Previous::HeaderKeyword,
            b"if" | b"for" | b"while" | b"with" => {
                self.frame.statement += 1;
                return Previous::HeaderKeyword;
            }
            b"do" => self.frame.statement += 1,
            b"case" => self.end_statement(),
            b"void" => {
                self.frame.operand += 1;
                return Previous::Void;
            }
            b"new" | b"typeof" | b"await" | b"delete" | b"keyof" | b"readonly" | b"unique" => {
                self.frame.operand += 1;
            }
            b"as" | b"satisfies" | b"yield" => self.frame.expression += 1,
            b"extends" => {
                self.frame.expression += 2;
                self.frame.has_extends = true;
            }
            b"in" | b"instanceof" => return self.binary(),
            b"else" | b"return" | b"throw" | b"default" => {}
            b"of" if self.frame.opener == Opener::Header && self.follows_operand() => {}
            [b'0'..=b'9', ..] => return Previous::Operand,
            _ => return Previous::Name,
        }
        Previous::Operator
    }

    fn is_name_here(&self, word: &[u8]) -> bool {
        if matches!(word, b"as" | b"satisfies") {
            return !self.follows_operand() && self.previous != Previous::Void;
        }
        let mut ahead = self.cursor.clone();
        ahead.skip_trivia();
        matches!(ahead.peek(), Some(b'/' | b'<'))
    }

    fn punctuation(&mut self, byte: u8) -> Previous {
        match byte {
            b'(' if self.previous == Previous::HeaderKeyword => self.open(Opener::Header),
            b'(' => {
                // A type holds no call.
                if self.previous == Previous::Name
                    && !self.has_line_break
                    && !self.cursor.follows(b"import(")
                {
                    self.drop_comparisons();
                }
                self.open(Opener::Round);
            }
            b'[' => self.open(Opener::Square),
            b'{' => self.open(Opener::Curly),
            b')' | b']' => return self.close_bracket(),
            b'}' => return self.close_brace(),
            b'`' => return self.template(),
            b'<' => return self.less_than(),
            b'>' if self.frame.opener == Opener::Angle => {
                self.close();
                return Previous::Operand;
            }
            b'"' | b'\'' => {
                self.cursor.skip_string(byte);
                return Previous::Operand;
            }
            b'/' if !self.follows_operand() || self.starts_statement_with_slash() => {
                self.cursor.skip_regular_expression();
                return Previous::Operand;
            }
            b';' => {
                self.leave_expression();
                return Previous::StatementEnd;
            }
            b',' => {
                self.frame.end_expression();
                self.frame.has_comma = true;
            }
            _ => return self.operator(byte),
        }
        Previous::Operator
    }

    /// A statement may start with a regular expression, while a division has a space after its sign.
    fn starts_statement_with_slash(&self) -> bool {
        self.previous == Previous::ClosingBrace && !matches!(self.cursor.peek(), Some(b' ' | b'='))
    }

    fn operator(&mut self, byte: u8) -> Previous {
        match byte {
            b'.' => {
                self.frame.operand += 1;
                return Previous::Dot;
            }
            b'=' if self.cursor.eat(b'>') => {
                // A function type has its parameters in parentheses.
                if self.previous == Previous::Name {
                    self.drop_comparisons();
                }
                self.frame.expression += LEVEL;
            }
            b'=' | b'!' if self.cursor.eat(b'=') => {
                self.cursor.eat(b'=');
                self.drop_comparisons();
                return self.binary();
            }
            b'&' | b'|' | b'?' if self.cursor.eat(byte) => {
                self.drop_comparisons();
                return self.binary();
            }
            b'?' if self.cursor.peek() == Some(b'.') => {}
            b'?' | b':' => {
                while self.frame.opener == Opener::Angle && !self.frame.has_extends {
                    self.drop_comparison();
                }
                self.frame.operand = 0;
                self.frame.expression += 1;
            }
            b'=' => self.frame.expression += 1,
            b'*' if self.cursor.eat(b'*') => self.frame.expression += 1,
            b'+' | b'-' if self.cursor.eat(byte) => return self.unary(),
            b'+' | b'-' if !self.follows_operand() => return self.unary(),
            b'!' | b'~' | b'@' => return self.unary(),
            b'>' => {
                self.cursor.eat(b'=');
                return self.binary();
            }
            b'+' | b'-' | b'*' | b'/' | b'%' | b'^' => {
                self.drop_comparisons();
                return self.binary();
            }
            _ => return self.binary(),
        }
        Previous::Operator
    }

    fn unary(&mut self) -> Previous {
        self.frame.operand += 1;
        if self.ends_operand() && !self.has_line_break {
            Previous::Operand
        } else {
            Previous::Operator
        }
    }

    fn binary(&mut self) -> Previous {
        self.frame.operand = 0;
        self.frame.chain += 1;
        Previous::Operator
    }

    fn less_than(&mut self) -> Previous {
        if self.cursor.eat(b'=') || self.cursor.eat(b'<') {
            return self.binary();
        }
        let starts_operand = !self.ends_operand();
        // Within a type, only a name takes arguments.
        if self.previous == Previous::Operand {
            self.drop_comparisons();
        }
        if starts_operand && self.has_jsx && self.starts_jsx_tag() {
            self.open_jsx_tag();
        } else {
            // A cast such as `<T>value` stays open past its `>`, as does the next in `<T><U>value`.
            let is_cast = starts_operand || self.cursor.follows(b"><");
            self.frame.operand += if is_cast { LEVEL } else { 0 };
            self.open(Opener::Angle);
        }
        Previous::Operator
    }

    fn template(&mut self) -> Previous {
        self.frame.chain += 1;
        if !self.cursor.skip_template_text() {
            return Previous::Operand;
        }
        self.open(Opener::Substitution);
        Previous::Operator
    }

    fn open(&mut self, opener: Opener) {
        self.frame.chain += 1;
        let (base, chain) = (self.frame.depth() + LEVEL, self.frame.chain);
        let inner = Frame { opener, base, chain, base_chain: chain, ..Frame::default() };
        self.outer.push(std::mem::replace(&mut self.frame, inner));
    }

    fn close(&mut self) -> Opener {
        std::mem::replace(&mut self.frame, self.outer.pop().unwrap_or_default()).opener
    }

    fn close_bracket(&mut self) -> Previous {
        self.drop_comparisons();
        let is_open = matches!(self.frame.opener, Opener::Round | Opener::Header | Opener::Square);
        if is_open && self.close() == Opener::Header {
            Previous::Operator
        } else {
            Previous::Operand
        }
    }

    /// Also closes whatever was wrongly taken to be open inside the braces.
    fn close_brace(&mut self) -> Previous {
        loop {
            match self.close() {
                Opener::Substitution => return self.template(),
                Opener::Curly | Opener::File => return Previous::ClosingBrace,
                _ => {}
            }
        }
    }

    fn drop_comparisons(&mut self) {
        while self.frame.opener == Opener::Angle {
            self.drop_comparison();
        }
    }

    fn drop_comparison(&mut self) {
        let has_comma = self.frame.has_comma;
        self.close();
        if has_comma {
            self.frame.end_expression();
        }
    }

    fn leave_expression(&mut self) {
        self.drop_comparisons();
        self.frame.end_expression();
    }

    fn end_statement(&mut self) {
        self.leave_expression();
        self.frame.statement = 0;
    }
}
