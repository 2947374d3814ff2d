//! Refuses text that would overflow the stack of SWC's parser, which aborts the process.
//!
//! One pass estimates how deep the parser would recurse at each token. It knows just enough
//! grammar to see where a construct has ended, so that long flat code never adds up.

use memchr::memchr;

use crate::ParseError;
use crate::cursor::{Cursor, is_word_byte};

/// A Wasm host gives the plugin a small stack.
const MAX_LEVELS: u32 = if cfg!(target_family = "wasm") { 200 } else { 1000 };
/// A bracket or an arrow takes about as much stack as five operators.
const LEVEL: u32 = 5;
/// The parser loops over `a + b + c`, but dropping the tree that it built recurses.
const MAX_CHAIN: u32 = if cfg!(target_family = "wasm") { 2000 } else { 250_000 };

pub(crate) fn check(text: &str, start: usize, has_jsx: bool) -> Result<(), ParseError> {
    let mut scan = Scan {
        cursor: Cursor::new(&text[start..]),
        has_jsx,
        frame: Frame::default(),
        outer: Vec::new(),
        previous: Previous::StatementEnd,
    };
    while scan.step() {
        let message = if scan.frame.depth() > MAX_LEVELS * LEVEL {
            format!("the code nests deeper than the limit of {MAX_LEVELS} levels")
        } else if scan.frame.chain > MAX_CHAIN {
            format!("an expression is longer than the limit of {MAX_CHAIN} operators")
        } else {
            continue;
        };
        let offset = text.floor_char_boundary(start + scan.cursor.at.saturating_sub(1)) as u32;
        return Err(ParseError { offset, message });
    }
    Ok(())
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Opener {
    #[default]
    File,
    Round,
    /// The parenthesis after `if`, `for`, `while` or `with`, which a statement follows.
    Header,
    Square,
    Curly,
    /// A `<` that may start type arguments, until something shows that it is a comparison.
    Angle,
    Substitution,
    JsxTag,
    JsxChildren,
}

#[derive(Clone, Copy, PartialEq)]
enum Previous {
    Operand,
    ClosingBrace,
    /// An operator in an expression, but a whole type.
    Void,
    Operator,
    Dot,
    HeaderKeyword,
    StatementEnd,
}

/// What is open inside one bracket.
#[derive(Clone, Copy, Default)]
struct Frame {
    opener: Opener,
    /// The depth at the bracket.
    base: u32,
    /// `if`, `else` and loops that govern the current statement.
    statement: u32,
    /// Assignments, arrows and conditionals in the current expression.
    expression: u32,
    /// Prefixes and member accesses of the current operand.
    operand: u32,
    /// Operators in the current expression and those around it.
    chain: u32,
    base_chain: u32,
    has_extends: bool,
    has_comma: bool,
}

impl Frame {
    fn depth(&self) -> u32 {
        self.base + self.statement + self.expression + self.operand
    }

    fn end_expression(&mut self) {
        (self.expression, self.operand, self.chain) = (0, 0, self.base_chain);
    }
}

struct Scan<'t> {
    cursor: Cursor<'t>,
    has_jsx: bool,
    frame: Frame,
    outer: Vec<Frame>,
    previous: Previous,
}

impl Scan<'_> {
    /// Takes one token, if there is one.
    fn step(&mut self) -> bool {
        if self.frame.opener == Opener::JsxChildren {
            return self.jsx_child();
        }
        let has_line_break = self.cursor.skip_trivia();
        let Some(byte) = self.cursor.peek() else { return false };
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
        matches!(self.previous, Previous::Operand | Previous::ClosingBrace)
    }

    fn may_start_statement(&self, has_line_break: bool) -> bool {
        match self.previous {
            Previous::StatementEnd | Previous::ClosingBrace => true,
            Previous::Operand | Previous::Void => has_line_break,
            _ => false,
        }
    }

    fn word(&mut self, word: &[u8], has_line_break: bool) -> Previous {
        if self.previous == Previous::Dot {
            return Previous::Operand;
        }
        if self.may_start_statement(has_line_break) {
            match word {
                b"as" | b"satisfies" | b"extends" | b"in" | b"instanceof" | b"void" => {}
                b"else" | b"catch" | b"finally" => self.leave_expression(),
                _ => self.end_statement(),
            }
        }
        match word {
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
            b"else" | b"return" | b"throw" | b"of" | b"default" => {}
            _ => return Previous::Operand,
        }
        Previous::Operator
    }

    fn punctuation(&mut self, byte: u8) -> Previous {
        match byte {
            b'(' if self.previous == Previous::HeaderKeyword => self.open(Opener::Header),
            b'(' => self.open(Opener::Round),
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
            b'/' if !self.follows_operand() => {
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

    fn operator(&mut self, byte: u8) -> Previous {
        match byte {
            b'.' => {
                self.frame.operand += 1;
                return Previous::Dot;
            }
            b'=' if self.cursor.eat(b'>') => self.frame.expression += LEVEL,
            b'=' | b'!' if self.cursor.eat(b'=') => {
                self.cursor.eat(b'=');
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
            _ => return self.binary(),
        }
        Previous::Operator
    }

    fn unary(&mut self) -> Previous {
        self.frame.operand += 1;
        if self.previous == Previous::Operand { Previous::Operand } else { Previous::Operator }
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
        let starts_operand = self.previous != Previous::Operand;
        if starts_operand && self.has_jsx && self.starts_jsx_tag() {
            self.open(Opener::JsxTag);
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

    /// After `<`, tells a tag from the type parameters in `<T,>() => {}` or `<T>(value: T): T`.
    fn starts_jsx_tag(&self) -> bool {
        let mut ahead = self.cursor.clone();
        ahead.skip_trivia();
        let name = ahead.word();
        ahead.skip_trivia();
        if ahead.rest().starts_with(b">(") {
            ahead.at += 2;
            ahead.skip_trivia();
            let is_empty = ahead.word().is_empty();
            return !is_empty && !matches!(ahead.peek(), Some(b':' | b'?'));
        }
        name != b"const" && !matches!(ahead.peek(), Some(b',' | b'=')) && ahead.word() != b"extends"
    }

    fn jsx_tag_part(&mut self, byte: u8) {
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

    fn jsx_child(&mut self) -> bool {
        let is_special = |byte: &u8| matches!(byte, b'<' | b'>' | b'{' | b'}');
        self.cursor.advance(self.cursor.rest().iter().position(is_special));
        self.frame.end_expression();
        match self.cursor.bump() {
            None => return false,
            Some(b'{') => self.open_jsx_braces(),
            Some(b'<') if self.cursor.eat(b'/') => {
                self.cursor.advance(memchr(b'>', self.cursor.rest()).map(|at| at + 1));
                self.close_jsx();
            }
            Some(b'<') => self.open(Opener::JsxTag),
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
