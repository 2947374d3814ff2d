//! What a project must know of a declaration file before, or instead of, parsing it.
//!
//! The scan reads words only at the top level and inside `declare module` and `declare global`.
//! It jumps over every other bracket, which is nearly all of the text.

mod source;

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::cursor::{Cursor, is_word_byte};
use crate::parse::parse_from;
use crate::{Module, Name, ParseError, Reference, Request, RequestKind, Role, SymbolId, header};

#[derive(Clone, Debug, Default)]
pub struct Outline {
    pub is_module: bool,
    pub requests: Vec<Request>,
    pub references: Vec<Reference>,
    /// Every global name that the file declares. A scan may list a few more.
    pub globals: Vec<Name>,
    /// The names of the `declare module "name"` blocks.
    pub ambient_modules: Vec<Name>,
    /// The name in `export as namespace`.
    pub global_alias: Option<Name>,
}

/// Whole statements of a library, which parse by themselves.
#[derive(Clone, Debug)]
pub struct Part {
    pub range: Range<usize>,
    pub lines_before: usize,
}

impl Part {
    /// In the module's text, blank lines stand for all before the part, so line numbers hold.
    pub fn parse(&self, path: &str, library: &str) -> Result<Module, ParseError> {
        let mut text = "\n".repeat(self.lines_before);
        text.push_str(&library[self.range.clone()]);
        parse_from(path, text, Role::Library, self.lines_before).map_err(|error| {
            let within = (error.offset as usize).saturating_sub(self.lines_before);
            ParseError { offset: (self.range.start + within) as u32, ..error }
        })
    }
}

impl Outline {
    pub fn of(module: &Module) -> Self {
        let names =
            |symbols: &[SymbolId]| symbols.iter().map(|&it| module.symbol(it).name).collect();
        Self {
            is_module: module.is_module,
            requests: module.requests.clone(),
            references: module.references.clone(),
            globals: names(module.globals()),
            ambient_modules: names(module.ambient_modules()),
            global_alias: module.global_alias(),
        }
    }

    /// Scans a declaration file. `None` if only the parser can tell what is in it.
    pub fn scan(text: &str) -> Option<Self> {
        if memchr::memmem::find(text.as_bytes(), b"resolution-mode").is_some() {
            return None;
        }
        Some(Scan::run(text, text.len())?.finish())
    }

    /// Cuts a file that only declares globals into parts of at least `part_bytes`, of which
    /// the first has the file's
    /// references. Any other file stays whole.
    pub fn scan_in_parts(text: &str, part_bytes: usize) -> Option<Vec<(Part, Self)>> {
        let mut scan = Scan::run(text, part_bytes)?;
        let cuts = std::mem::take(&mut scan.cuts);
        let mut whole = scan.finish();
        let mut parts = Vec::new();
        let mut end = text.len();
        if !whole.is_module && whole.requests.is_empty() && whole.ambient_modules.is_empty() {
            for (start, first_name) in cuts.into_iter().rev() {
                let outline =
                    Self { globals: whole.globals.split_off(first_name), ..Self::default() };
                parts.push((start..end, outline));
                end = start;
            }
        }
        parts.push((0..end, whole));
        let mut lines = 0;
        let number = |(range, outline): (Range<usize>, Self)| {
            let lines_before = lines;
            lines += memchr::memchr_iter(b'\n', text[range.clone()].as_bytes()).count();
            (Part { range, lines_before }, outline)
        };
        Some(parts.into_iter().rev().map(number).collect())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Block {
    File,
    AmbientModule,
    Global,
}

struct Scan<'t> {
    text: &'t str,
    cursor: Cursor<'t>,
    blocks: Vec<Block>,
    outline: Outline,
    requests: IndexMap<Name, RequestKind, FxBuildHasher>,
    top_level_names: Vec<Name>,
    /// Offsets between two top-level statements, each with the number of names before it.
    cuts: Vec<(usize, usize)>,
    part_bytes: usize,
    is_in_variable_list: bool,
}

impl<'t> Scan<'t> {
    fn run(text: &'t str, part_bytes: usize) -> Option<Self> {
        let mut scan = Self {
            text,
            cursor: Cursor::new(text),
            blocks: Vec::new(),
            outline: Outline { references: header::references(text), ..Outline::default() },
            requests: IndexMap::default(),
            top_level_names: Vec::new(),
            cuts: Vec::new(),
            part_bytes,
            is_in_variable_list: false,
        };
        loop {
            let previous_end = scan.cursor.at;
            scan.cursor.skip_trivia();
            match scan.cursor.peek() {
                None => return scan.blocks.is_empty().then_some(scan),
                Some(byte) if is_word_byte(byte) => {
                    let word = scan.cursor.word();
                    scan.consider_cut(word, previous_end);
                    scan.word(word)?;
                }
                Some(byte) => scan.punctuation(byte)?,
            }
        }
    }

    fn finish(mut self) -> Outline {
        if self.outline.is_module {
            for &augmented in &self.outline.ambient_modules {
                self.requests.entry(augmented).or_insert(RequestKind::SideEffect);
            }
        } else {
            self.top_level_names.append(&mut self.outline.globals);
            self.outline.globals = self.top_level_names;
        }
        let requests =
            self.requests.into_iter().map(|(specifier, kind)| Request::new(specifier, kind));
        Outline { requests: requests.collect(), ..self.outline }
    }

    fn block(&self) -> Block {
        self.blocks.last().copied().unwrap_or(Block::File)
    }

    fn consider_cut(&mut self, word: &[u8], previous_end: usize) {
        let last_cut = self.cuts.last().map_or(0, |(offset, _)| *offset);
        if self.blocks.is_empty()
            && previous_end >= last_cut + self.part_bytes
            && matches!(word, b"interface" | b"declare" | b"type")
            && self.text[..previous_end].ends_with([';', '}'])
            && self.outline.globals.is_empty()
        {
            self.cuts.push((previous_end, self.top_level_names.len()));
        }
    }

    fn word(&mut self, word: &[u8]) -> Option<()> {
        match word {
            b"import" => return self.import(),
            b"export" => self.export(),
            b"from" => return self.request(RequestKind::Import),
            b"require" if self.eat(b'(') => {
                self.outline.is_module |= self.blocks.is_empty();
                self.request(RequestKind::Require)?;
                return self.skip_brackets();
            }
            b"global" if self.eat(b'{') => self.blocks.push(Block::Global),
            b"module" if matches!(self.peek(), Some(b'"' | b'\'')) => {
                let name = self.string()?;
                self.outline.ambient_modules.push(name);
                self.peek();
                // Attributes change which imports it serves.
                (self.cursor.clone().word() != b"with").then_some(())?;
                if self.eat(b'{') {
                    self.blocks.push(Block::AmbientModule);
                }
            }
            b"var" | b"let" | b"const" => {
                self.is_in_variable_list = true;
                self.declare_next();
            }
            b"interface" | b"type" | b"class" | b"function" | b"enum" | b"namespace"
            | b"module" => {
                self.is_in_variable_list = false;
                self.declare_next();
            }
            _ => {}
        }
        Some(())
    }

    fn import(&mut self) -> Option<()> {
        if self.eat(b'(') {
            self.request(RequestKind::Import)?;
            return self.skip_brackets();
        }
        self.peek();
        let mut ahead = self.cursor.clone();
        ahead.word();
        ahead.skip_trivia();
        if ahead.peek() == Some(b'=') {
            self.declare_next();
        } else {
            self.outline.is_module |= self.blocks.is_empty();
        }
        self.request(RequestKind::SideEffect)
    }

    fn export(&mut self) {
        let mut ahead = self.cursor.clone();
        let mut next_word = || {
            ahead.skip_trivia();
            ahead.word()
        };
        if next_word() == b"as" && next_word() == b"namespace" {
            self.outline.global_alias = name_of(next_word());
        }
        self.outline.is_module |= self.blocks.is_empty();
    }

    fn punctuation(&mut self, byte: u8) -> Option<()> {
        self.cursor.at += 1;
        match byte {
            b'{' | b'(' | b'[' => self.skip_brackets()?,
            b'}' => drop(self.blocks.pop()?),
            b')' | b']' | b'\\' | b'/' => return None,
            b'"' | b'\'' => self.cursor.skip_string(byte),
            b'`' => self.skip_template()?,
            b',' if self.is_in_variable_list => self.declare_next(),
            b';' => self.is_in_variable_list = false,
            // A member's name is no keyword.
            b'.' => drop(self.cursor.word()),
            _ => {}
        }
        Some(())
    }

    /// The word stays in place, since in `const enum E` it is itself a keyword.
    fn declare_next(&mut self) {
        self.peek();
        let name = || name_of(self.cursor.clone().word());
        match self.block() {
            Block::File if !self.outline.is_module => self.top_level_names.extend(name()),
            Block::Global => self.outline.globals.extend(name()),
            _ => {}
        }
    }

    fn peek(&mut self) -> Option<u8> {
        self.cursor.skip_trivia();
        self.cursor.peek()
    }

    fn eat(&mut self, byte: u8) -> bool {
        self.cursor.skip_trivia();
        self.cursor.eat(byte)
    }

    /// Notes the specifier that comes next, if one does.
    fn request(&mut self, kind: RequestKind) -> Option<()> {
        if matches!(self.peek(), Some(b'"' | b'\'')) {
            let specifier = self.string()?;
            let known = self.requests.entry(specifier).or_insert(kind);
            if *known == RequestKind::SideEffect {
                *known = kind;
            }
        }
        Some(())
    }

    fn string(&mut self) -> Option<Name> {
        let quote = self.cursor.bump()?;
        let start = self.cursor.at;
        self.cursor.skip_string(quote);
        let content = self.text.get(start..self.cursor.at - 1)?;
        (!content.contains('\\')).then(|| Name::new(content))
    }

    fn skip_template(&mut self) -> Option<()> {
        if self.cursor.skip_template_text() { self.skip_to_close(true) } else { Some(()) }
    }

    fn skip_brackets(&mut self) -> Option<()> {
        self.skip_to_close(false)
    }

    /// Moves past the bracket that closes the one just taken, and notes `import()` types on the way.
    fn skip_to_close(&mut self, is_substitution: bool) -> Option<()> {
        let mut open = smallvec::SmallVec::<[bool; 32]>::from_elem(is_substitution, 1);
        while !open.is_empty() {
            self.cursor.skip_to_structure();
            match self.cursor.peek()? {
                b'/' => {
                    let start = self.cursor.at;
                    self.cursor.skip_trivia();
                    (self.cursor.at > start).then_some(())?;
                }
                byte => {
                    self.cursor.at += 1;
                    self.structure(byte, &mut open)?;
                }
            }
        }
        Some(())
    }

    fn structure(&mut self, byte: u8, open: &mut smallvec::SmallVec<[bool; 32]>) -> Option<()> {
        let resumes_template = match byte {
            b'"' | b'\'' => {
                self.cursor.skip_string(byte);
                false
            }
            b'{' | b'(' | b'[' => {
                open.push(false);
                let before = &self.text[..self.cursor.at - 1];
                if byte == b'('
                    && matches!(self.peek(), Some(b'"' | b'\''))
                    && ends_with_import(before)
                {
                    self.request(RequestKind::Import)?;
                }
                false
            }
            b'`' => true,
            _ => open.pop()?,
        };
        if resumes_template && self.cursor.skip_template_text() {
            open.push(true);
        }
        Some(())
    }
}

fn ends_with_import(mut text: &str) -> bool {
    loop {
        text = text.trim_end_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}');
        match text.strip_suffix("*/").and_then(|open| open.rsplit_once("/*")) {
            Some((before, _)) => text = before,
            None => return text.ends_with("import"),
        }
    }
}

fn name_of(word: &[u8]) -> Option<Name> {
    str::from_utf8(word).ok().filter(|word| !word.is_empty()).map(Name::new)
}

#[cfg(test)]
mod tests;
