//! Runs SWC's parser and hands its AST to the lowering.

use std::sync::OnceLock;

use swc_common::comments::SingleThreadedComments;
use swc_common::input::StringInput;
use swc_common::{BytePos, Spanned};
use swc_ecma_ast::{EsVersion, Program};
use swc_ecma_parser::error::{Error, SyntaxError};
use swc_ecma_parser::{Lexer, Parser, Syntax, TsSyntax};

use crate::lower::{lower, span_of};
use crate::{Module, Role, Span, header, limits};

const DIRECTIVE_MARK: &str = "soundcheck-";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    pub offset: u32,
    pub message: String,
}

/// Parses and binds one file. The ending of `path` chooses the dialect.
pub fn parse(path: &str, text: String, role: Role) -> Result<Module, ParseError> {
    parse_from(path, text, role, 0)
}

/// Like [`parse`], but passes over the text before `start`.
pub(crate) fn parse_from(
    path: &str,
    text: String,
    role: Role,
    start: usize,
) -> Result<Module, ParseError> {
    let is_declaration_file = is_declaration_path(path);
    let syntax = TsSyntax {
        tsx: path.ends_with(".tsx"),
        decorators: true,
        dts: is_declaration_file,
        ..TsSyntax::default()
    };
    limits::check(&text, start, syntax.tsx)?;
    // Collecting comments is slow, and few files have one that we want.
    let has_directives = role == Role::Source && text.contains(DIRECTIVE_MARK);
    let comments = has_directives.then(SingleThreadedComments::default);
    let program = parse_program(&text, start, syntax, comments.as_ref())?;
    let always_module = !is_declaration_file && (path.ends_with(".mts") || path.ends_with(".cts"));
    let lowered = lower(program, is_declaration_file, always_module)?;
    Ok(Module {
        path: path.to_owned(),
        role,
        is_module: lowered.is_module,
        is_declaration_file,
        requests: lowered.requests,
        references: header::references(&text[start..]),
        directives: comments.map(directives).unwrap_or_default(),
        tree: lowered.tree,
        table: lowered.table,
        uses: OnceLock::new(),
        globals_by_name: OnceLock::new(),
        text,
    })
}

fn is_declaration_path(path: &str) -> bool {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    // `styles.d.css.ts` declares the types of `styles.css`.
    name.ends_with(".d.mts")
        || name.ends_with(".d.cts")
        || (name.ends_with(".ts") && name.contains(".d."))
}

fn parse_program(
    text: &str,
    start: usize,
    syntax: TsSyntax,
    comments: Option<&SingleThreadedComments>,
) -> Result<Program, ParseError> {
    // Position 0 means "nowhere" to SWC.
    let input =
        StringInput::new(&text[start..], BytePos(start as u32 + 1), BytePos(text.len() as u32 + 1));
    let comments = comments.map(|comments| comments as _);
    let lexer = Lexer::new(Syntax::Typescript(syntax), EsVersion::latest(), input, comments);
    let mut parser = Parser::new_from(lexer);
    let program = parser.parse_program();
    let recovered = parser.take_errors().into_iter().find(is_malformed);
    match (program, recovered) {
        (Ok(program), None) => Ok(program),
        (Err(error), _) | (_, Some(error)) => Err(ParseError {
            offset: span_of(error.span()).start.min(text.len() as u32),
            message: error.kind().msg().into_owned(),
        }),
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

fn directives(comments: SingleThreadedComments) -> Vec<Span> {
    let (leading, trailing) = comments.borrow_all();
    let all = leading.values().chain(trailing.values()).flatten();
    let marked = all.filter(|comment| comment.text.contains(DIRECTIVE_MARK));
    let mut spans: Vec<_> = marked.map(|comment| span_of(comment.span)).collect();
    spans.sort_unstable();
    spans.dedup();
    spans
}
