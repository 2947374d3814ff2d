//! The files of a run. Each is read once and parsed at most once, however many projects use it.
//!
//! Libraries and the declarations of packages are large and mostly unused. They are only scanned
//! for their outline, and parsed when a checker first asks for them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};

use soundcheck_compat::FileId;
use soundcheck_diagnostics::LineIndex;
use soundcheck_symbols::{Module, Outline, ParseError, Part, Role};

use super::memo::Memo;
use super::{paths, read_text, threads};

/// Smaller parts mean less to parse for one declaration, but more files to keep track of.
const PART_BYTES: usize = 2048;

pub struct File {
    pub path: PathBuf,
    /// The path as reports show it.
    pub name: String,
    pub role: Role,
    opened: OnceLock<Result<Opened, String>>,
    parsed: OnceLock<Parsed>,
}

struct Opened {
    outline: Outline,
    pending: Pending,
    /// A library is cut into parts, of which the file itself is the first.
    other_parts: Vec<FileId>,
}

/// The text that waits to be parsed.
enum Pending {
    Nothing,
    Whole(Mutex<String>),
    Part(Part, &'static str),
}

/// A file that fails when it is first asked for counts as empty.
struct Parsed {
    module: Box<Module>,
    failure: Option<String>,
}

impl From<Module> for Parsed {
    fn from(module: Module) -> Self {
        Self { module: Box::new(module), failure: None }
    }
}

pub struct Files {
    pub current_folder: PathBuf,
    all: boxcar::Vec<File>,
    ids: Memo<OsString, FileId>,
    prelude: OnceLock<FileId>,
    /// Text to read as if it stood at the end of the file with this path.
    appendix: Option<(PathBuf, String)>,
}

impl Files {
    pub fn new(current_folder: PathBuf, appendix: Option<(PathBuf, String)>) -> Self {
        let (all, ids, prelude) = Default::default();
        Self { current_folder, all, ids, prelude, appendix }
    }

    /// The first mention of a path settles its role.
    pub fn id(&self, path: &Path, role: Role) -> FileId {
        self.ids.get(path.as_os_str(), || self.push(File::new(path, self.display(path), role)))
    }

    pub fn prelude(&self) -> FileId {
        *self.prelude.get_or_init(|| {
            let module = soundcheck_compat::prelude();
            let file = File::new(Path::new(&module.path), module.path.clone(), Role::Library);
            file.opened.get_or_init(|| Ok(file.keep_parsed(module)));
            self.push(file)
        })
    }

    fn push(&self, file: File) -> FileId {
        FileId(self.all.push(file) as u32)
    }

    pub fn get(&self, id: FileId) -> &File {
        &self.all[id.0 as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &File> {
        self.all.iter().map(|(_, file)| file)
    }

    pub fn display(&self, path: &Path) -> String {
        paths::display(path, &self.current_folder)
    }

    /// Reads the file on first use. `is_forced_module` is asked about a file that has neither
    /// imports nor exports.
    pub fn open(
        &self,
        id: FileId,
        is_forced_module: impl FnOnce(&Path) -> bool,
    ) -> Option<&Outline> {
        let file = self.get(id);
        file.opened.get_or_init(|| threads::fenced(|| self.read(file, is_forced_module))?);
        file.outline()
    }

    fn read(
        &self,
        file: &File,
        is_forced_module: impl FnOnce(&Path) -> bool,
    ) -> Result<Opened, String> {
        let text = read_text(&file.path).map_err(|error| format!("cannot read: {error}"))?;
        if file.role == Role::Library
            && let Some(parts) = Outline::scan_in_parts(&text, PART_BYTES)
        {
            return Ok(self.keep_in_parts(file, text.leak(), parts));
        }
        if file.role == Role::Dependency
            && paths::is_declaration(&file.path)
            && let Some(outline) = Outline::scan(&text)
        {
            return Ok(Opened::new(outline, Pending::Whole(Mutex::new(text))));
        }
        let mut module = file.parse(text)?;
        // The file goes first by itself, so that its own errors are not blamed on the appendix.
        if let Some((_, appendix)) = self.appendix.as_ref().filter(|(path, _)| *path == file.path) {
            module = file.parse(module.text + appendix)?;
        }
        if !module.is_module && !module.is_declaration_file && is_forced_module(&file.path) {
            module.force_module();
        }
        Ok(file.keep_parsed(module))
    }

    fn keep_in_parts(
        &self,
        file: &File,
        library: &'static str,
        parts: Vec<(Part, Outline)>,
    ) -> Opened {
        let mut parts = parts
            .into_iter()
            .map(|(part, outline)| Opened::new(outline, Pending::Part(part, library)));
        let first = parts.next().unwrap_or(Opened::new(Outline::default(), Pending::Nothing));
        let add = |part| {
            self.push(File {
                opened: Ok(part).into(),
                ..File::new(&file.path, file.name.clone(), file.role)
            })
        };
        Opened { other_parts: parts.map(add).collect(), ..first }
    }
}

impl Opened {
    fn new(outline: Outline, pending: Pending) -> Self {
        Self { outline, pending, other_parts: Vec::new() }
    }
}

impl File {
    fn new(path: &Path, name: String, role: Role) -> Self {
        Self { path: path.to_owned(), name, role, opened: OnceLock::new(), parsed: OnceLock::new() }
    }

    fn opened(&self) -> Option<&Opened> {
        self.opened.get()?.as_ref().ok()
    }

    /// `None` if the file could not be opened.
    pub fn outline(&self) -> Option<&Outline> {
        self.opened().map(|opened| &opened.outline)
    }

    pub fn other_parts(&self) -> &[FileId] {
        self.opened().map_or(&[], |opened| &opened.other_parts)
    }

    pub fn module(&self) -> &Module {
        let parse = || match threads::fenced(|| self.parse_pending()).flatten() {
            Ok(module) => Parsed::from(module),
            Err(failure) => {
                let empty = self.parse(String::new()).expect("an empty text parses");
                Parsed { failure: Some(failure), ..empty.into() }
            }
        };
        &self.parsed.get_or_init(parse).module
    }

    /// Why the file could not be read or parsed, as far as that has been tried.
    pub fn failure(&self) -> Option<&str> {
        match self.opened.get()? {
            Err(failure) => Some(failure),
            Ok(_) => self.parsed.get()?.failure.as_deref(),
        }
    }

    /// The whole text, of a library or of a file that has been parsed.
    pub fn text(&self) -> Option<&str> {
        match self.opened()?.pending {
            Pending::Part(_, library) => Some(library),
            _ => Some(&self.parsed.get()?.module.text),
        }
    }

    /// This file's or part's own text, without parsing it, and the number of lines before it.
    pub fn own_text(&self) -> (String, usize) {
        match (self.opened().map(|opened| &opened.pending), self.parsed.get()) {
            (Some(Pending::Part(part, library)), _) => {
                (library[part.range.clone()].to_owned(), part.lines_before)
            }
            (_, Some(parsed)) => (parsed.module.text.clone(), 0),
            (Some(Pending::Whole(text)), None) => {
                (text.lock().map(|text| text.clone()).unwrap_or_default(), 0)
            }
            _ => Default::default(),
        }
    }

    fn keep_parsed(&self, module: Module) -> Opened {
        let parsed = self.parsed.get_or_init(|| module.into());
        Opened::new(Outline::of(&parsed.module), Pending::Nothing)
    }

    fn parse_pending(&self) -> Result<Module, String> {
        match self.opened().map(|opened| &opened.pending) {
            Some(Pending::Whole(text)) => self
                .parse(text.lock().map(|mut text| std::mem::take(&mut *text)).unwrap_or_default()),
            Some(Pending::Part(part, library)) => {
                part.parse(&self.name, library).map_err(|error| self.describe(&error))
            }
            _ => Err("the file was not read".to_owned()),
        }
    }

    fn parse(&self, text: String) -> Result<Module, String> {
        soundcheck_symbols::parse(&self.name, text, self.role)
            .map_err(|error| self.describe(&error))
    }

    /// The parser has consumed the text, and errors are too rare to keep a copy for.
    fn describe(&self, error: &ParseError) -> String {
        let text = read_text(&self.path).unwrap_or_default();
        let offset = text.floor_char_boundary(error.offset as usize);
        let at = LineIndex::new(&text).position(offset as u32);
        format!("line {}, column {}: {}", at.line, at.column, error.message)
    }
}
