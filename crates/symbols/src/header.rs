//! Reads the triple-slash directives, which count only above a file's first statement.

use crate::Reference;

pub(crate) fn references(text: &str) -> Vec<Reference> {
    let mut found = Vec::new();
    let mut rest = text;
    loop {
        rest =
            rest.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}');
        if rest.starts_with("//") || rest.starts_with("#!") {
            let (line, after) = rest.split_once(['\n', '\r']).unwrap_or((rest, ""));
            found.extend(reference(line));
            rest = after;
        } else if let Some((_, after)) =
            rest.strip_prefix("/*").and_then(|body| body.split_once("*/"))
        {
            rest = after;
        } else {
            return found;
        }
    }
}

fn reference(line: &str) -> Option<Reference> {
    let attributes = line.strip_prefix("///")?.trim_start().strip_prefix("<reference")?;
    let mut pieces = attributes.split(['"', '\'']);
    while let (Some(name), Some(value)) = (pieces.next(), pieces.next()) {
        match name.trim().trim_end_matches('=').trim_end() {
            "path" => return Some(Reference::Path(value.to_owned())),
            "types" => return Some(Reference::Types(value.to_owned())),
            "lib" => return Some(Reference::Lib(value.to_owned())),
            _ => {}
        }
    }
    None
}
