//! The files of a workspace. Each is parsed at most once, however many projects use it.
//!
//! Opening a file yields its outline, which is all that loading needs, and mostly takes no parser.
//! It is parsed when a checker first asks for it. Packages are large and mostly unused, so their
//! text is dropped after the scan and read again then.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;
use soundcheck_compat::FileId;
use soundcheck_diagnostics::LineIndex;
use soundcheck_symbols::{Kind, Module, Outline, ParseError, Part, Role};

use super::jsx_pragma::JsxPragma;
use super::memo::Memo;
use super::options::ModuleDetection;
use super::paths::{self, Language};
use super::text::{Revision, read_text, read_with_revision};
use super::{components, threads, words};

/// Smaller parts mean less to parse for one declaration, but more files to keep track of.
const PART_BYTES: usize = 2048;

pub struct File {
    pub path: PathBuf,
    /// The path as reports show it.
    pub name: String,
    pub role: Role,
    revision: OnceLock<Revision>,
    opened: OnceLock<Result<Opened, String>>,
    parsed: OnceLock<Parsed>,
}

#[derive(Default)]
struct Opened {
    outline: Outline,
    pending: Pending,
    bytes: usize,
    /// A library is cut into parts, of which the file itself is the first.
    other_parts: Vec<FileId>,
    jsx: JsxPragma,
    /// Of a source file. See [`words`].
    words: Box<[u32]>,
    /// It has no import or export, so its tsconfig decided whether it is a module.
    depends_on_options: bool,
}

/// The text that waits to be parsed.
#[derive(Default)]
enum Pending {
    #[default]
    Nothing,
    /// JavaScript, of which only the imports are of use.
    Untyped,
    OnDisk,
    Text(Mutex<String>),
    Part(Part, Arc<str>),
}

/// A file that fails when it is first asked for counts as empty.
struct Parsed {
    module: Box<Module>,
    failure: Option<String>,
}

pub struct Files {
    /// The folder that names are relative to.
    pub folder: PathBuf,
    /// Texts that take the place of those on disk.
    pub unsaved: FxHashMap<PathBuf, String>,
    all: boxcar::Vec<File>,
    ids: Memo<OsString, FileId>,
    prelude: OnceLock<FileId>,
}

impl Files {
    pub fn new(folder: PathBuf, unsaved: FxHashMap<PathBuf, String>) -> Self {
        let (all, ids, prelude) = Default::default();
        Self { folder, unsaved, all, ids, prelude }
    }

    /// The first mention of a path settles its role.
    pub fn id(&self, path: &Path, role: Role) -> FileId {
        self.ids.get(path.as_os_str(), || self.push(File::new(path, self.display(path), role)))
    }

    pub fn find(&self, path: &Path) -> Option<FileId> {
        self.ids.known(path.as_os_str())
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

    pub fn iter(&self) -> impl Iterator<Item = (FileId, &File)> {
        self.all.iter().map(|(index, file)| (FileId(index as u32), file))
    }

    pub fn display(&self, path: &Path) -> String {
        paths::display(path, &self.folder)
    }

    /// Drops all that was read from a file. Its id stays.
    pub fn close(&mut self, id: FileId) {
        if let Some(file) = self.all.get_mut(id.0 as usize) {
            *file = File::new(&file.path, std::mem::take(&mut file.name), file.role);
        }
    }

    /// Reads the file on first use.
    pub fn open(
        &self,
        id: FileId,
        detection: impl FnOnce(&Path) -> ModuleDetection,
    ) -> Option<&Outline> {
        let file = self.get(id);
        file.opened.get_or_init(|| threads::catch_panic(|| self.scan(file, detection))?);
        file.outline()
    }

    fn scan(
        &self,
        file: &File,
        detection: impl FnOnce(&Path) -> ModuleDetection,
    ) -> Result<Opened, String> {
        let language = Language::of(&file.path);
        if language == Some(Language::Json) {
            let outline = Outline { is_module: true, ..Outline::default() };
            return Ok(Opened::new(outline, Pending::OnDisk));
        }
        let text = match self.unsaved.get(&file.path) {
            Some(text) => text.clone(),
            None => file.read()?,
        };
        let (bytes, jsx) = (text.len(), JsxPragma::of(&text));
        let words = if file.role == Role::Source { words::words_in(&text) } else { Box::default() };
        let opened = match language {
            Some(Language::TypeScript) => self.scan_typescript(file, text, detection)?,
            Some(Language::Component) if components::script(&file.name, &text).is_some() => {
                file.keep_parsed(file.parse(text)?)
            }
            _ => Opened::new(Outline::guess(&text), Pending::Untyped),
        };
        Ok(Opened { bytes, jsx, words, ..opened })
    }

    fn scan_typescript(
        &self,
        file: &File,
        text: String,
        detection: impl FnOnce(&Path) -> ModuleDetection,
    ) -> Result<Opened, String> {
        if file.role == Role::Library
            && let Some(parts) = Outline::scan_in_parts(&text, PART_BYTES)
        {
            return Ok(self.keep_in_parts(file, &text.into(), parts));
        }
        let outline = match (paths::is_declaration(&file.path), file.role) {
            (true, Role::Dependency) => Outline::scan(&text),
            (true, _) => None,
            (false, _) => Outline::scan_source(&text),
        };
        match outline {
            Some(outline) if file.role == Role::Dependency => {
                Ok(Opened::new(outline, Pending::OnDisk))
            }
            Some(outline) => Ok(Opened::new(outline, Pending::Text(Mutex::new(text)))),
            None => {
                let mut module = file.parse(text)?;
                let depends_on_options = !module.is_module && !module.is_declaration_file;
                if depends_on_options && is_detected(&module, detection(&file.path)) {
                    module.force_module();
                }
                Ok(Opened { depends_on_options, ..file.keep_parsed(module) })
            }
        }
    }

    fn keep_in_parts(
        &self,
        file: &File,
        library: &Arc<str>,
        parts: Vec<(Part, Outline)>,
    ) -> Opened {
        let mut parts = parts
            .into_iter()
            .map(|(part, outline)| Opened::new(outline, Pending::Part(part, library.clone())));
        let first = parts.next().unwrap_or_default();
        let add = |part| {
            self.push(File {
                opened: Ok(part).into(),
                ..File::new(&file.path, file.name.clone(), file.role)
            })
        };
        Opened { other_parts: parts.map(add).collect(), ..first }
    }
}

fn is_detected(module: &Module, detection: ModuleDetection) -> bool {
    let has_jsx =
        || module.nodes().any(|node| matches!(module.kind(node), Kind::JsxElement { .. }));
    detection == ModuleDetection::Always || (detection == ModuleDetection::WithJsx && has_jsx())
}

impl Opened {
    fn new(outline: Outline, pending: Pending) -> Self {
        Self { outline, pending, ..Self::default() }
    }
}

impl File {
    fn new(path: &Path, name: String, role: Role) -> Self {
        let (revision, opened, parsed) = Default::default();
        Self { path: path.to_owned(), name, role, revision, opened, parsed }
    }

    fn opened(&self) -> Option<&Opened> {
        self.opened.get()?.as_ref().ok()
    }

    /// `None` if the file could not be opened.
    pub fn outline(&self) -> Option<&Outline> {
        self.opened().map(|opened| &opened.outline)
    }

    pub fn bytes(&self) -> usize {
        self.opened().map_or(0, |opened| opened.bytes)
    }

    pub fn words(&self) -> &[u32] {
        self.opened().map_or(&[], |opened| &opened.words)
    }

    pub fn is_parsed(&self) -> bool {
        self.parsed.get().is_some()
    }

    pub fn other_parts(&self) -> &[FileId] {
        self.opened().map_or(&[], |opened| &opened.other_parts)
    }

    pub fn jsx_pragma(&self) -> Option<&JsxPragma> {
        self.opened().map(|opened| &opened.jsx)
    }

    pub fn depends_on_options(&self) -> bool {
        self.opened().is_some_and(|opened| opened.depends_on_options)
    }

    pub fn is_untyped(&self) -> bool {
        self.opened().is_some_and(|opened| matches!(opened.pending, Pending::Untyped))
    }

    /// Whether it was opened, and holds types.
    pub fn is_usable(&self) -> bool {
        self.opened().is_some() && !self.is_untyped()
    }

    pub fn was_read(&self) -> bool {
        self.revision.get().is_some()
    }

    pub fn has_changed_on_disk(&self) -> bool {
        self.revision.get().is_some_and(|revision| !revision.is_current(&self.path))
    }

    pub fn module(&self) -> &Module {
        let parse = || match threads::catch_panic(|| self.parse_pending()).flatten() {
            Ok(module) => Parsed { module: Box::new(module), failure: None },
            Err(failure) => {
                let empty = soundcheck_symbols::parse(&self.name, String::new(), self.role);
                Parsed { module: Box::new(empty.expect("it is empty")), failure: Some(failure) }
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

    /// The errors in the statements that were passed over, as far as the file has been parsed.
    pub fn skipped_statements(&self) -> impl Iterator<Item = String> {
        let module = self.parsed.get().map(|parsed| &parsed.module);
        module
            .into_iter()
            .flat_map(|module| module.skipped.iter().map(|error| describe(&module.text, error)))
    }

    /// The whole text, of a library or of a file that has been parsed.
    pub fn text(&self) -> Option<&str> {
        match &self.opened()?.pending {
            Pending::Part(_, library) => Some(library),
            _ => Some(&self.parsed.get()?.module.text),
        }
    }

    /// This file's or part's own TypeScript, without parsing it, and the number of lines before it.
    pub fn own_text(&self) -> (String, usize) {
        let text = match (self.opened().map(|opened| &opened.pending), self.parsed.get()) {
            (Some(Pending::Part(part, library)), _) => {
                return (library[part.range.clone()].to_owned(), part.lines_before);
            }
            (_, Some(parsed)) => parsed.module.text.clone(),
            (Some(Pending::Text(text)), None) => lock(text).clone(),
            (Some(Pending::OnDisk), None) => self.read_typescript().unwrap_or_default(),
            _ => String::new(),
        };
        let script = self.is_component().then(|| components::script(&self.name, &text)).flatten();
        (script.map_or(text, |script| script.text), 0)
    }

    fn is_component(&self) -> bool {
        Language::of(&self.path) == Some(Language::Component)
    }

    fn read(&self) -> Result<String, String> {
        let (text, revision) = read_with_revision(&self.path);
        self.revision.get_or_init(|| revision);
        text.map_err(|error| format!("cannot read: {error}"))
    }

    /// A JSON module has the type of its value, written as an expression.
    fn read_typescript(&self) -> Result<String, String> {
        let text = self.read()?;
        Ok(match Language::of(&self.path) {
            Some(Language::Json) => format!("const json = {text}\n;export = json;"),
            _ => text,
        })
    }

    fn keep_parsed(&self, module: Module) -> Opened {
        let parsed = self.parsed.get_or_init(|| Parsed { module: Box::new(module), failure: None });
        Opened::new(Outline::of(&parsed.module), Pending::Nothing)
    }

    fn parse_pending(&self) -> Result<Module, String> {
        match self.opened().map(|opened| &opened.pending) {
            Some(Pending::OnDisk) => self.parse(self.read_typescript()?),
            Some(Pending::Text(text)) => self.parse(std::mem::take(&mut *lock(text))),
            Some(Pending::Part(part, library)) => {
                part.parse(&self.name, library).map_err(|error| describe(library, &error))
            }
            _ => Err("the file was not read".to_owned()),
        }
    }

    fn parse(&self, text: String) -> Result<Module, String> {
        // The parser consumes the text, and errors are too rare to keep a copy for.
        let describe = |error| describe(&read_text(&self.path).unwrap_or_default(), &error);
        parse(&self.name, text, self.role).map_err(describe)
    }
}

/// Parses TypeScript, or the script blocks of a component.
pub fn parse(name: &str, text: String, role: Role) -> Result<Module, ParseError> {
    if Language::of(name.as_ref()) != Some(Language::Component) {
        return soundcheck_symbols::parse(name, text, role);
    }
    let script = components::script(name, &text);
    let dialect =
        if script.as_ref().is_some_and(|script| script.has_jsx) { "a.tsx" } else { "a.ts" };
    let code = script.map(|script| script.text).unwrap_or_default();
    let mut module = soundcheck_symbols::parse(dialect, code, role)?;
    (module.path, module.text) = (name.to_owned(), text);
    Ok(module)
}

fn describe(text: &str, error: &ParseError) -> String {
    let offset = text.floor_char_boundary(error.offset as usize);
    let at = LineIndex::new(text).position(offset as u32);
    format!("line {}, column {}: {}", at.line, at.column, error.message)
}

fn lock(text: &Mutex<String>) -> std::sync::MutexGuard<'_, String> {
    text.lock().unwrap_or_else(PoisonError::into_inner)
}
