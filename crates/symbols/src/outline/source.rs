//! The outline of a source file, without parsing it.
//!
//! Regular expressions and JSX make code impossible to tokenise without a parser. But nearly every
//! file has all its imports at the top, where there is neither. So the scan reads those statements
//! exactly, and then searches the rest as plain text for any word that could add to the outline.
//! If it finds one, even in a comment, it gives up and the file is parsed.

use memchr::memmem;

use super::Outline;
use crate::cursor::{Cursor, is_word_byte};
use crate::{Name, Request, RequestKind, header};

impl Outline {
    /// `None` if only the parser can tell what is in the file.
    pub fn scan_source(text: &str) -> Option<Self> {
        let (requests, mut rest) = leading_imports(text);
        let end = rest.at;
        rest.skip_trivia();
        let is_module = !requests.is_empty() || rest.word() == b"export";
        (is_module && !may_add_to_outline(&text[end..])).then(|| Self {
            is_module,
            requests,
            references: header::references(text),
            ..Self::default()
        })
    }

    /// The offset just past the imports with which a text begins.
    pub fn imports_end(text: &str) -> usize {
        leading_imports(text).1.at
    }

    /// What looks like an import in JavaScript, also in a comment or a string.
    pub fn guess(text: &str) -> Self {
        let mut requests = Vec::new();
        for (word, kind) in [
            ("from", RequestKind::Import),
            ("import", RequestKind::Import),
            ("require", RequestKind::Require),
        ] {
            for mut after in after_each(text, word) {
                after.eat(b'(');
                after.skip_trivia();
                requests.extend(string(&mut after).map(|specifier| Request::new(specifier, kind)));
            }
        }
        Self { is_module: true, requests, ..Self::default() }
    }
}

fn leading_imports(text: &str) -> (Vec<Request>, Cursor<'_>) {
    let (mut requests, mut end) = (indexmap::IndexMap::new(), Cursor::new(text));
    loop {
        let mut cursor = end.clone();
        cursor.skip_trivia();
        // A directive such as "use client" may come first.
        let request = match string(&mut cursor) {
            Some(_) => None,
            None if let Some(request) = import_statement(&mut cursor) => Some(request),
            None => break,
        };
        let mut next = cursor.clone();
        let is_on_new_line = next.skip_trivia();
        match next.peek() {
            Some(b';') => cursor.at = next.at + 1,
            Some(byte) if is_on_new_line && is_word_byte(byte) && next.word() != b"with" => {}
            None => {}
            Some(_) => break,
        }
        if let Some(request) = request {
            let known = requests.entry(request.specifier).or_insert(request);
            if known.kind == RequestKind::SideEffect {
                *known = request;
            }
        }
        end = cursor;
    }
    (requests.into_values().collect(), end)
}

/// Takes an `import` or `export ... from` up to the end of its specifier.
fn import_statement(cursor: &mut Cursor) -> Option<Request> {
    let is_import = match cursor.word() {
        b"import" => true,
        b"export" => false,
        _ => return None,
    };
    let (mut words, mut last, mut has_list) = (0, &b""[..], false);
    loop {
        cursor.skip_trivia();
        match cursor.peek()? {
            b'"' | b'\'' if last == b"from" || (is_import && words == 0 && !has_list) => {
                // `import {} from "a"` binds nothing.
                let binds = !is_import || words > 1;
                let kind = if binds { RequestKind::Import } else { RequestKind::SideEffect };
                return Some(Request::new(string(cursor)?, kind));
            }
            byte @ (b'{' | b'*' | b',' | b'}') => {
                cursor.at += 1;
                (has_list, last) = (true, b"");
                // Without `from`, an export list ends here and another statement begins.
                let mut next = cursor.clone();
                next.skip_trivia();
                (byte != b'}' || next.word() == b"from").then_some(())?;
            }
            byte if is_word_byte(byte) => {
                last = cursor.word();
                (is_import || has_list || last == b"type").then_some(())?;
                words += 1;
            }
            _ => return None,
        }
    }
}

/// A string without escapes. The cursor moves only past such a one.
fn string(cursor: &mut Cursor) -> Option<Name> {
    let (&quote, rest) = cursor.rest().split_first().filter(|(byte, _)| b"\"'".contains(byte))?;
    let length = memchr::memchr3(quote, b'\\', b'\n', rest).filter(|&at| rest[at] == quote)?;
    let content = str::from_utf8(&rest[..length]).ok()?;
    cursor.at += length + 2;
    Some(Name::new(content))
}

fn may_add_to_outline(text: &str) -> bool {
    let is_quote = |after: &Cursor| matches!(after.peek(), Some(b'"' | b'\''));
    let is_call = |after: &Cursor| after.peek() == Some(b'(');
    let is_phase =
        |after: &Cursor| after.peek() == Some(b'.') && !after.rest().starts_with(b".meta");
    after_each(text, "from").any(|after| is_quote(&after))
        || after_each(text, "import")
            .any(|after| is_quote(&after) || is_call(&after) || is_phase(&after))
        || after_each(text, "require").any(|after| is_call(&after))
        || after_each(text, "declare")
            .any(|mut after| matches!(after.word(), b"global" | b"module"))
}

/// A cursor at the first token after each occurrence of a word.
fn after_each<'t>(text: &'t str, word: &'t str) -> impl Iterator<Item = Cursor<'t>> {
    let bytes = text.as_bytes();
    memmem::find_iter(bytes, word).filter_map(move |start| {
        let end = start + word.len();
        let (before, after) = (start.checked_sub(1).map(|at| bytes[at]), bytes.get(end).copied());
        let is_quoted = before == after && matches!(before, Some(b'"' | b'\''));
        if is_quoted
            || [before, after].into_iter().flatten().any(|byte| byte.is_ascii_alphanumeric())
        {
            return None;
        }
        // The limit keeps the search linear where many a word is followed by an open comment.
        let mut cursor = Cursor::new(&text[end..text.floor_char_boundary(end + MAX_GAP)]);
        cursor.skip_trivia();
        Some(cursor)
    })
}

/// The most text that is looked at after a word.
const MAX_GAP: usize = 2048;

#[cfg(test)]
mod tests {
    use crate::{Outline, Role, parse};

    #[test]
    fn a_scan_finds_what_the_parser_finds() {
        for text in [
            "/// <reference types='node' />\n'use client'\nimport a, { b as c, type d } from 'one'\nlet e = /'/;",
            "import 'effects'; import {} from 'none'; import * as a from \"all\"; import b from 'effects';",
            "import type from from 'odd'; import type { A } from 'a'; export type * as b from 'b';",
            "export { a, default } from 'a'; export * from 'b'; export { c }; const c = <p>it's `from</p>;",
            "export const keys = ['from', 'import'], url = import.meta.url;",
            "export type A = 1;",
        ] {
            let parsed = Outline::of(&parse("a.tsx", text.to_owned(), Role::Source).unwrap());
            assert_eq!(format!("{:?}", Outline::scan_source(text).unwrap()), format!("{parsed:?}"));
        }
    }

    #[test]
    fn a_scan_leaves_all_else_to_the_parser() {
        assert!(Outline::scan_source("interface Global {}").is_none());
        for rest in [
            "let a; import b from /* late */ 'b';",
            "let a; import 'b';",
            "import b = require('b');",
            "import b from 'b' with { type: 'json' };",
            "import b from '\\x62';",
            "export { a }\nimport b from 'b';",
            "const b = await import ('b');",
            "type B = import('b').B;",
            "declare global { var b: 1 }",
            "declare module 'b' {}",
        ] {
            assert!(Outline::scan_source(&format!("import 'a';\n{rest}")).is_none(), "{rest}");
        }
    }
}
