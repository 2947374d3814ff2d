//! Identifies a finding by what it flags and where that is declared, never by line or message.
//!
//! Users keep fingerprints in their baselines, so a change to what is hashed breaks them.

use std::hash::Hasher;

use fnv::FnvHasher;
use rustc_hash::FxHashMap;
use soundcheck_symbols::{Module, NodeId, Span};

/// An edit further inside a long expression leaves its finding the same one.
const SIGNIFICANT_CHARACTERS: usize = 120;

/// Hands out the fingerprints of one file. Ask in source order.
pub struct Fingerprints<'m> {
    module: &'m Module,
    occurrences: FxHashMap<u64, u32>,
}

impl<'m> Fingerprints<'m> {
    pub fn new(module: &'m Module) -> Self {
        Self { module, occurrences: FxHashMap::default() }
    }

    pub fn next(&mut self, rule: &str, kind: &str, node: NodeId, span: Span) -> String {
        let module = self.module;
        // The folders depend on where the tool is run from.
        let file_name = module.path.rsplit(['/', '\\']).next().unwrap_or_default();
        let code = module.text.get(span.start as usize..span.end as usize).unwrap_or_default();
        let words = words_of(code);
        let mut parts = vec![rule, kind, file_name, &words];
        let names = [node]
            .into_iter()
            .chain(module.ancestors(node))
            .filter_map(|it| module.name(module.name_node(it)?));
        parts.extend(names.map(|name| name.as_str()));

        let mut hasher = FnvHasher::default();
        for part in parts {
            hasher.write(part.as_bytes());
            hasher.write(&[0]);
        }
        let occurrence = self.occurrences.entry(hasher.finish()).or_default();
        hasher.write(&occurrence.to_le_bytes());
        *occurrence += 1;
        format!("{:016x}", hasher.finish())
    }
}

/// The letters and digits of the code outside comments: what no formatter changes.
fn words_of(code: &str) -> String {
    let mut words = String::new();
    let mut quote = None;
    let mut rest = code;
    while let Some(character) = rest.chars().next().filter(|_| words.len() < SIGNIFICANT_CHARACTERS)
    {
        let mut length = character.len_utf8();
        match (character, quote) {
            ('/', None) if rest.starts_with("//") => {
                length = rest.find(['\n', '\r']).unwrap_or(rest.len());
            }
            ('/', None) if rest.starts_with("/*") => {
                length = rest[2..].find("*/").map_or(rest.len(), |end| end + 4);
            }
            ('\\', _) => length += rest[1..].chars().next().map_or(0, char::len_utf8),
            ('"' | '\'' | '`', None) => quote = Some(character),
            _ if quote == Some(character) => quote = None,
            _ if character.is_alphanumeric() => words.extend(character.to_lowercase()),
            _ => {}
        }
        rest = &rest[length..];
    }
    words
}

#[cfg(test)]
mod tests {
    use super::words_of;

    #[test]
    fn formatting_and_comments_do_not_count() {
        let plain = words_of("load('http://a', x => 0XFF, 'it\\'s') as User");
        let formatted = "(load(\r\n  \"http://a\", // where\r\n  (x) => 0xff,\r\n  \"it's\",\r\n) /* ok */ as User)";
        assert_eq!(plain, words_of(formatted));
        assert_ne!(plain, words_of("load('http://b', x => 0xff, 'it\\'s') as User"));
    }
}
