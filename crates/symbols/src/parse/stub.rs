//! Puts a stub in place of a statement that does not parse.
//!
//! The stub declares the same name with an unresolved type. Were the statement only left out, an
//! interface would seem to lack its members, and a name might resolve to a global instead.

use std::ops::Range;

use super::draft::{Draft, Tokens};
use super::respell::MARK;

const MODIFIERS: [&str; 5] = ["abstract", "async", "declare", "default", "export"];
const KEYWORDS: [&str; 12] = [
    "class",
    "const",
    "enum",
    "function",
    "global",
    "import",
    "interface",
    "let",
    "module",
    "namespace",
    "type",
    "var",
];

/// The declarations of a file and of its namespaces, as ranges of tokens. Only braces are matched,
/// so a parenthesis that is left open costs no more than its own statement.
pub(super) fn statements(tokens: &Tokens) -> Vec<Range<usize>> {
    let mut statements = Vec::new();
    let mut start = None;
    // The braces that are open within the current statement.
    let mut depth = 0_usize;
    let mut namespaces = 0_usize;
    for index in 0..tokens.len() {
        let mut next_start = start;
        match tokens.text(index) {
            "{" if depth == 0 && start.is_some_and(|start| is_namespace(tokens, start)) => {
                namespaces += 1;
                next_start = None;
            }
            "{" => depth += 1,
            "}" if depth > 0 => depth -= 1,
            "}" if namespaces > 0 => {
                namespaces -= 1;
                next_start = None;
            }
            _ if depth == 0 && starts_declaration(tokens, index) => next_start = Some(index),
            _ => {}
        }
        if next_start != start {
            statements.extend(start.map(|start| start..index));
            start = next_start;
        }
    }
    statements.extend(start.map(|start| start..tokens.len()));
    statements
}

fn keyword_of(tokens: &Tokens, start: usize) -> usize {
    let modifiers = (start..).take(MODIFIERS.len());
    start + modifiers.take_while(|&index| MODIFIERS.contains(&tokens.text(index))).count()
}

fn is_namespace(tokens: &Tokens, start: usize) -> bool {
    matches!(tokens.text(keyword_of(tokens, start)), "global" | "module" | "namespace")
}

fn starts_declaration(tokens: &Tokens, index: usize) -> bool {
    let previous = tokens.text(index.wrapping_sub(1));
    let is_boundary = matches!(previous, "" | ";" | "{" | "}")
        || (tokens.starts_line(index) && !MODIFIERS.contains(&previous));
    let keyword = keyword_of(tokens, index);
    let has_name = tokens.is_word(keyword + 1)
        || tokens.is_string(keyword + 1)
        || matches!(tokens.text(keyword + 1), "{" | "*");
    is_boundary
        && (tokens.text(index) == "export"
            || (KEYWORDS.contains(&tokens.text(keyword)) && has_name))
}

/// If the statement is no declaration that has a stub, or too short for one, it is left out.
pub(super) fn stub(tokens: &Tokens, statement: Range<usize>, draft: &mut Draft) {
    let keyword = keyword_of(tokens, statement.start);
    let rest = match tokens.text(keyword) {
        "class" | "interface" => format!(" extends {MARK}{{}}"),
        "const" | "let" | "var" => format!(":{MARK};"),
        "function" => format!("(..._:{MARK}):{MARK};"),
        "type" => format!("={MARK};"),
        _ => String::new(),
    };
    let end = tokens.range(statement.end - 1).end;
    let name = keyword + 1;
    let has_stub = !rest.is_empty() && name < statement.end && tokens.is_word(name);
    if !(has_stub && draft.write(tokens.range(name).end..end, &rest)) {
        leave_out(tokens, statement, draft);
    }
}

/// An `import` or `export` still makes its file a module, and a namespace's body stays a block.
pub(super) fn leave_out(tokens: &Tokens, statement: Range<usize>, draft: &mut Draft) {
    let range = tokens.span(statement.start, statement.end - 1);
    let filler = match tokens.text(statement.start) {
        _ if is_namespace(tokens, statement.start) => "module ''",
        "export" | "import" => "export{};",
        _ => "",
    };
    if !draft.write(range.clone(), filler) {
        draft.blank(range);
    }
}
