//! The TypeScript in Vue, Svelte and Astro files.
//!
//! All but the script blocks is overwritten with spaces, byte for byte. So the result parses as one
//! module, and each offset in it is also an offset in the file.

use std::ops::Range;

use soundcheck_symbols::Outline;

/// A component's default export is made by its compiler. This one is unresolved, so it is unknown.
const DEFAULT_EXPORT: &str = "\n;export default soundcheck$component;";

pub struct Script {
    pub text: String,
    pub has_jsx: bool,
}

/// `None` if the component has no TypeScript.
pub fn script(name: &str, text: &str) -> Option<Script> {
    let (blocks, language) = match name.rsplit('.').next()? {
        "astro" => (astro_blocks(text), "ts"),
        framework => {
            let tags = if framework == "vue" { vue_scripts(text) } else { svelte_scripts(text) };
            let mut languages = tags.iter().filter_map(|tag| tag.attribute("lang"));
            let language = languages.find(|name| matches!(*name, "ts" | "tsx" | "typescript"))?;
            let blocks =
                tags.iter().map(|tag| Block { range: tag.body.clone(), is_own_scope: false });
            (blocks.collect(), language)
        }
    };
    let blank = |byte| if matches!(byte, b'\n' | b'\r') { byte } else { b' ' };
    let mut bytes: Vec<u8> = text.bytes().map(blank).collect();
    for Block { range, is_own_scope } in &blocks {
        bytes[range.clone()].copy_from_slice(&text.as_bytes()[range.clone()]);
        let is_enclosed = *is_own_scope && open_scope(&mut bytes, text, range);
        // The block's last line may end in a comment, or leave a statement open.
        if let Some(end) = bytes.get_mut(range.end..range.end + 2) {
            let last_line = text[range.clone()].rsplit(['\n', '\r']).next().unwrap_or_default();
            end[0] = if last_line.contains("//") { b'\n' } else { b' ' };
            end[1] = if is_enclosed { b'}' } else { b';' };
        }
    }
    let text = String::from_utf8(bytes).ok().filter(|_| !blocks.is_empty())? + DEFAULT_EXPORT;
    Some(Script { text, has_jsx: language == "tsx" })
}

struct Block {
    range: Range<usize>,
    is_own_scope: bool,
}

/// Opens a block statement after a script's imports, if the script can stand in one.
fn open_scope(bytes: &mut [u8], text: &str, range: &Range<usize>) -> bool {
    let imports = Outline::imports_end(&text[range.clone()]);
    let start = if imports == 0 { range.start - 2 } else { range.start + imports };
    let is_top_level =
        |line: &str| ["import ", "export ", "declare "].iter().any(|word| line.starts_with(word));
    let fits = start + 2 <= range.end
        && range.end + 2 <= bytes.len()
        && bytes[start..start + 2].iter().all(u8::is_ascii_whitespace)
        && !text[range.start + imports..range.end].lines().map(str::trim_start).any(is_top_level);
    if fits {
        bytes[start..start + 2].copy_from_slice(b";{");
    }
    fits
}

/// Every top-level tag of a Vue file opens a block, and only a template's content is markup.
fn vue_scripts(text: &str) -> Vec<Tag<'_>> {
    let (mut scripts, mut tags, mut depth) = (Vec::new(), Tags { text, at: 0 }, 0usize);
    while let Some(mut tag) = tags.next() {
        let is_markup = tag.attribute("lang").is_none_or(|language| language == "html");
        match tag.name {
            _ if tag.is_self_closing => {}
            "template" if is_markup || depth > 0 => depth += 1,
            "/template" => depth = depth.saturating_sub(1),
            name if depth == 0 && !name.starts_with('/') => {
                tags.take_body(&mut tag);
                scripts.extend((name == "script").then_some(tag));
            }
            _ => {}
        }
    }
    scripts
}

/// A Svelte file has an instance script and a module script. Any other belongs to the page.
fn svelte_scripts(text: &str) -> Vec<Tag<'_>> {
    let mut scripts = page_scripts(text, 0);
    scripts.truncate(2);
    scripts
}

/// The front matter, and the client scripts. An attribute makes Astro leave a script as JavaScript.
fn astro_blocks(text: &str) -> Vec<Block> {
    let front = front_matter(text);
    let scripts = page_scripts(text, front.as_ref().map_or(0, |range| range.end)).into_iter();
    let client = scripts.filter(|tag| tag.attributes.trim().is_empty());
    (front.map(|range| Block { range, is_own_scope: false }).into_iter())
        .chain(client.map(|tag| Block { range: tag.body, is_own_scope: true }))
        .collect()
}

fn front_matter(text: &str) -> Option<Range<usize>> {
    let start = text.len() - text.trim_start().strip_prefix("---")?.len();
    let is_fence = |&at: &usize| {
        let line = text[at..].lines().next().unwrap_or_default();
        text[..at].trim_end_matches([' ', '\t']).ends_with(['\n', '\r']) && line.trim_end() == "---"
    };
    let mut fences = text[start..].match_indices("---").map(|(at, _)| start + at);
    Some(start..fences.find(is_fence)?)
}

/// The scripts in markup, less those inside a string of an expression.
fn page_scripts(text: &str, at: usize) -> Vec<Tag<'_>> {
    let (mut scripts, mut tags) = (Vec::new(), Tags { text, at });
    while let Some(mut tag) = tags.next() {
        if matches!(tag.name, "script" | "style" | "svelte:head") && !tag.is_self_closing {
            let is_quoted = text[..tag.start].ends_with(['`', '"', '\'']);
            if !is_quoted {
                tags.take_body(&mut tag);
                scripts.extend((tag.name == "script").then_some(tag));
            }
        }
    }
    scripts
}

struct Tag<'t> {
    start: usize,
    /// With a `/` before it in a closing tag.
    name: &'t str,
    attributes: &'t str,
    is_self_closing: bool,
    body: Range<usize>,
}

impl<'t> Tag<'t> {
    fn attribute(&self, wanted: &str) -> Option<&'t str> {
        let mut rest = self.attributes;
        loop {
            let (names, after) = rest.split_once('=')?;
            let after = after.trim_start();
            let (value, after) = match after.chars().next()? {
                quote @ ('"' | '\'') => after[1..].split_once(quote)?,
                _ => after.split_once(char::is_whitespace).unwrap_or((after, "")),
            };
            if names.split_whitespace().next_back() == Some(wanted) {
                return Some(value);
            }
            rest = after;
        }
    }
}

struct Tags<'t> {
    text: &'t str,
    at: usize,
}

impl<'t> Tags<'t> {
    fn next(&mut self) -> Option<Tag<'t>> {
        loop {
            let start = self.at + self.text[self.at..].find('<')?;
            let rest = &self.text[start + 1..];
            if rest.starts_with("!--") {
                self.at = start + 1 + rest.find("-->")?;
                continue;
            }
            self.at = start + 1;
            let bare = rest.strip_prefix('/').unwrap_or(rest);
            let is_name = |letter: char| letter.is_ascii_alphanumeric() || "-:._".contains(letter);
            let after = bare.trim_start_matches(is_name);
            if !bare.starts_with(|letter: char| letter.is_ascii_alphabetic()) {
                continue;
            }
            let Some(length) = attributes_length(after) else { continue };
            self.at = self.text.len() - after.len() + length + 1;
            let (name, attributes) = (&rest[..rest.len() - after.len()], &after[..length]);
            let is_self_closing = attributes.ends_with('/');
            return Some(Tag { start, name, attributes, is_self_closing, body: self.at..self.at });
        }
    }

    /// Takes all up to the closing tag as plain text.
    fn take_body(&mut self, tag: &mut Tag) {
        let length = self.text[self.at..].find(&format!("</{}", tag.name));
        self.at = length.map_or(self.text.len(), |length| self.at + length);
        tag.body.end = self.at;
    }
}

/// The distance to the `>` that ends a tag. `None` where the `<` was a comparison.
fn attributes_length(text: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        at += text[at..].find(['>', '<', '='])?;
        match text.as_bytes()[at] {
            b'>' => return Some(at),
            b'<' => return None,
            _ => at = text.len() - text[at + 1..].trim_start().len(),
        }
        if let Some(&quote @ (b'"' | b'\'')) = text.as_bytes().get(at) {
            at += 2 + text[at + 1..].find(char::from(quote))?;
        }
    }
}
