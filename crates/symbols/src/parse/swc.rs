//! One run of SWC's parser.

use std::panic::{AssertUnwindSafe, catch_unwind};

use swc_common::comments::SingleThreadedComments;
use swc_common::input::StringInput;
use swc_common::{BytePos, Span, Spanned};
use swc_ecma_ast::{EsVersion, Program};
use swc_ecma_parser::error::{Error, SyntaxError};
use swc_ecma_parser::{Lexer, Syntax, TsSyntax};

use crate::ParseError;
use crate::lower::span_of;

pub(super) struct Parser {
    pub syntax: TsSyntax,
    /// The text before this offset is passed over.
    pub start: usize,
    pub keeps_comments: bool,
}

pub(super) struct Parsed {
    pub program: Program,
    pub comments: Option<SingleThreadedComments>,
}

impl Parser {
    /// The error is the first in the text.
    pub fn parse(&self, text: &str) -> Result<Parsed, ParseError> {
        let comments = self.keeps_comments.then(SingleThreadedComments::default);
        let program = self.program(text, comments.as_ref())?;
        Ok(Parsed { program, comments })
    }

    fn program(
        &self,
        text: &str,
        comments: Option<&SingleThreadedComments>,
    ) -> Result<Program, ParseError> {
        // Position 0 means "nowhere" to SWC.
        let [start, end] = [self.start, text.len()].map(|offset| BytePos(offset as u32 + 1));
        let input = StringInput::new(&text[self.start..], start, end);
        let comments = comments.map(|comments| comments as _);
        let lexer =
            Lexer::new(Syntax::Typescript(self.syntax), EsVersion::latest(), input, comments);
        let mut parser = swc_ecma_parser::Parser::new_from(lexer);
        let error_at = |span: Span, message: &str| ParseError {
            offset: span_of(span).start.min(text.len() as u32),
            message: message.to_owned(),
        };
        // SWC takes some malformed JSX for unreachable.
        let Ok(program) = catch_unwind(AssertUnwindSafe(|| parser.parse_program())) else {
            return Err(error_at(parser.input().cur_span(), "Unexpected token"));
        };
        let recovered = parser.take_errors().into_iter().filter(is_malformed);
        let error = match (program, recovered.min_by_key(|error| error.span().lo)) {
            (Ok(program), None) => return Ok(program),
            (Err(fatal), Some(earlier)) if earlier.span().lo < fatal.span().lo => earlier,
            (Err(error), _) | (_, Some(error)) => error,
        };
        Err(error_at(error.span(), &error.kind().msg()))
    }
}

/// SWC recovers from bad grammar and from broken semantic rules alike. The latter leave a sound
/// tree, and some of them are valid TypeScript.
fn is_malformed(error: &Error) -> bool {
    matches!(
        error.kind(),
        SyntaxError::Eof
            | SyntaxError::Expected(..)
            | SyntaxError::ExpectedIdent
            | SyntaxError::ExpectedSemi
            | SyntaxError::ExpectedSemiForExprStmt { .. }
            | SyntaxError::Unexpected { .. }
            | SyntaxError::UnexpectedChar { .. }
            | SyntaxError::UnterminatedBlockComment
            | SyntaxError::UnterminatedJSXContents
            | SyntaxError::UnterminatedRegExp
            | SyntaxError::UnterminatedStrLit
            | SyntaxError::UnterminatedTpl
            | SyntaxError::JSXExpectedClosingTag { .. }
            | SyntaxError::TS1003
            | SyntaxError::TS1005
            | SyntaxError::TS1109
            | SyntaxError::TS1110
            | SyntaxError::TS1185
    )
}
