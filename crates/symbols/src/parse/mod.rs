//! Runs SWC's parser and hands its AST to the lowering.
//!
//! SWC refuses a little of what the compiler accepts. So a text that fails is respelled, in a copy
//! whose every byte keeps its offset, and parsed again: see `recovery.rs`.

mod draft;
mod recovery;
mod respell;
mod stub;
mod swc;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use swc_common::comments::SingleThreadedComments;
use swc_ecma_parser::TsSyntax;

use crate::lower::{lower, span_of};
use crate::{Module, Role, Span, header, limits};
pub(crate) use respell::{DISGUISED_ABSTRACT, name_of};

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
    let keeps_comments = role == Role::Source && text.contains(DIRECTIVE_MARK);
    let parser = swc::Parser { syntax, start, keeps_comments };
    let (swc::Parsed { program, comments }, skipped) = match parser.parse(&text) {
        Ok(parsed) => (parsed, Vec::new()),
        Err(error) => recovery::recover(&parser, &text, error, role != Role::Source)?,
    };
    let always_module = !is_declaration_file && (path.ends_with(".mts") || path.ends_with(".cts"));
    let lowered = lower(program, is_declaration_file, always_module)?;
    Ok(Module {
        path: path.to_owned(),
        role,
        is_module: lowered.is_module,
        is_declaration_file,
        requests: lowered.requests,
        static_imports: lowered.static_imports,
        references: header::references(&text[start..]),
        directives: comments.map(directives).unwrap_or_default(),
        skipped,
        tree: lowered.tree,
        table: lowered.table,
        uses: OnceLock::new(),
        names: OnceLock::new(),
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

fn directives(comments: SingleThreadedComments) -> Vec<Span> {
    let (leading, trailing) = comments.borrow_all();
    let all = leading.values().chain(trailing.values()).flatten();
    let marked = all.filter(|comment| comment.text.contains(DIRECTIVE_MARK));
    let mut spans: Vec<_> = marked.map(|comment| span_of(comment.span)).collect();
    spans.sort_unstable();
    spans.dedup();
    spans
}
