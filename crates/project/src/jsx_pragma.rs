//! The comments that choose a file's JSX runtime.

/// What the comments at the top of a `.tsx` file say.
#[derive(Default)]
pub enum JsxPragma {
    #[default]
    None,
    Classic,
    ImportSource(Box<str>),
}

impl JsxPragma {
    pub fn of(text: &str) -> Self {
        if pragma(text, "@jsxRuntime") == Some("classic") {
            return Self::Classic;
        }
        pragma(text, "@jsxImportSource").map_or(Self::None, |name| Self::ImportSource(name.into()))
    }
}

/// The word after `name` in a block comment at the top of the file.
fn pragma<'t>(mut text: &'t str, name: &str) -> Option<&'t str> {
    loop {
        text = text.trim_start();
        if text.starts_with("//") || text.starts_with("#!") {
            text = text.split_once(['\n', '\r'])?.1;
            continue;
        }
        let (comment, rest) = text.strip_prefix("/*")?.split_once("*/")?;
        if let Some((_, after)) = comment.split_once(name) {
            return after.split_whitespace().next();
        }
        text = rest;
    }
}
