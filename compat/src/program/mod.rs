//! One project's files seen together: globals, merged declarations, and what names refer to.

mod exports;
mod merge;
mod names;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use soundcheck_symbols::{Module, Name, RequestKind, Symbol, SymbolFlags};

use crate::{CompilerOptions, FileId, Host, NodeRef, SymbolRef};

pub struct Program<'h> {
    host: &'h dyn Host,
    pub options: CompilerOptions,
    globals: FxHashMap<Name, SymbolRef>,
    ambient_modules: FxHashMap<Name, SymbolRef>,
    /// Ambient modules such as `*.css`.
    ambient_patterns: Vec<(Name, SymbolRef)>,
    /// For each symbol that merged into another, that other.
    merged_into: FxHashMap<SymbolRef, SymbolRef>,
    /// For each symbol that others merged into, all of them, itself first.
    merged_parts: FxHashMap<SymbolRef, Vec<SymbolRef>>,
    /// The standard library is the prelude, so a missing global may exist all the same.
    pub(crate) has_prelude: bool,
}

impl<'h> Program<'h> {
    /// `files` is the project's whole import closure in a fixed order, libraries first.
    pub fn new(host: &'h dyn Host, files: &[FileId], options: CompilerOptions) -> Self {
        let mut program = Self {
            host,
            options,
            globals: FxHashMap::default(),
            ambient_modules: FxHashMap::default(),
            ambient_patterns: Vec::new(),
            merged_into: FxHashMap::default(),
            merged_parts: FxHashMap::default(),
            has_prelude: files.iter().any(|&file| host.module(file).path == crate::PRELUDE_PATH),
        };
        program.merge_files(files);
        program
    }

    pub fn module(&self, file: FileId) -> &'h Module {
        self.host.module(file)
    }

    /// One file's part of a symbol.
    pub fn symbol(&self, symbol: SymbolRef) -> &'h Symbol {
        self.module(symbol.file).symbol(symbol.symbol)
    }

    /// The symbol that stands for all that merged with this one.
    pub fn canonical(&self, symbol: SymbolRef) -> SymbolRef {
        self.merged_into.get(&symbol).copied().unwrap_or(symbol)
    }

    pub fn parts(&self, symbol: SymbolRef) -> SmallVec<[SymbolRef; 2]> {
        match self.merged_parts.get(&self.canonical(symbol)) {
            Some(parts) => SmallVec::from_slice(parts),
            None => smallvec::smallvec![symbol],
        }
    }

    pub fn flags(&self, symbol: SymbolRef) -> SymbolFlags {
        self.parts(symbol).into_iter().map(|part| self.symbol(part).flags).collect()
    }

    /// Every declaration of the symbol, in whichever file.
    pub fn declarations(&self, symbol: SymbolRef) -> SmallVec<[NodeRef; 2]> {
        let of_part = |part: SymbolRef| {
            self.symbol(part).declarations.iter().map(move |&node| part.file.node(node))
        };
        self.parts(symbol).into_iter().flat_map(of_part).collect()
    }

    pub fn declared_symbol(&self, declaration: NodeRef) -> Option<SymbolRef> {
        let symbol = self.module(declaration.file).declared_symbol(declaration.node)?;
        Some(self.canonical(declaration.file.symbol(symbol)))
    }

    /// The specifiers that neither a file nor an ambient module answers.
    pub fn unresolved_imports(&self, file: FileId) -> Vec<Name> {
        let requests =
            self.module(file).requests.iter().filter(|it| it.kind != RequestKind::SideEffect);
        requests
            .map(|it| it.specifier)
            .filter(|&it| self.imported_module(file, it).is_err())
            .collect()
    }
}
