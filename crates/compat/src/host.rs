//! How the core reaches files, and how it names what is in them.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use soundcheck_symbols::{Module, Name, NodeId, Outline, Role, SymbolId};

/// A file's number depends on loading order, so nothing that is shown may be sorted by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeRef {
    pub file: FileId,
    pub node: NodeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SymbolRef {
    pub file: FileId,
    pub symbol: SymbolId,
}

impl FileId {
    pub fn node(self, node: NodeId) -> NodeRef {
        NodeRef { file: self, node }
    }

    pub fn symbol(self, symbol: SymbolId) -> SymbolRef {
        SymbolRef { file: self, symbol }
    }
}

impl NodeRef {
    /// Another node of the same file.
    pub fn to(self, node: NodeId) -> Self {
        self.file.node(node)
    }
}

/// The specifier under which a host gives a `.tsx` file's automatic JSX runtime.
pub const JSX_RUNTIME: &str = "soundcheck:jsx-runtime";

/// Where in the text a name is looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Position {
    AfterDot,
    NotAfterDot,
    Anywhere,
}

pub trait Host: Sync {
    fn module(&self, file: FileId) -> &Module;
    fn resolve(&self, from: FileId, specifier: Name) -> Option<FileId>;

    /// A host that parses on demand answers this, [`Self::role`] and [`Self::outline`] without parsing.
    fn path(&self, file: FileId) -> &str {
        &self.module(file).path
    }

    fn role(&self, file: FileId) -> Role {
        self.module(file).role
    }

    fn outline(&self, file: FileId) -> Cow<'_, Outline> {
        Cow::Owned(Outline::of(self.module(file)))
    }

    /// Like [`Self::resolve`], but the file need not be parsed, and so may turn out to be of no use.
    fn link(&self, from: FileId, specifier: Name) -> Option<FileId> {
        self.resolve(from, specifier)
    }

    /// The source files that may have the name there, in the program's order. `None` means all.
    fn files_with(&self, _name: Name, _position: Position) -> Option<Vec<FileId>> {
        None
    }
}

/// A host for tests and the plugin.
#[derive(Default)]
pub struct MemoryHost {
    modules: Vec<Module>,
    links: FxHashMap<(FileId, Name), FileId>,
}

impl MemoryHost {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add(&mut self, module: Module) -> FileId {
        self.modules.push(module);
        FileId(self.modules.len() as u32 - 1)
    }

    pub fn link(&mut self, from: FileId, specifier: Name, to: FileId) {
        self.links.insert((from, specifier), to);
    }

    pub fn files(&self) -> Vec<FileId> {
        (0..self.modules.len() as u32).map(FileId).collect()
    }
}

impl Host for MemoryHost {
    fn module(&self, file: FileId) -> &Module {
        &self.modules[file.0 as usize]
    }

    fn resolve(&self, from: FileId, specifier: Name) -> Option<FileId> {
        self.links.get(&(from, specifier)).copied()
    }
}
