//! One project's files seen together: globals, merged declarations, and what names refer to.

mod exports;
mod families;
mod importers;
mod merge;
mod names;
mod once_map;
mod references;

use std::any::Any;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use soundcheck_symbols::{Module, Name, Occurrence, RequestKind, ScopeId, Symbol, SymbolFlags};

use self::families::{Family, Members};
use self::merge::Merges;
use self::once_map::OnceMap;
use self::references::{ResolvedUses, Spelling};
use crate::{CompilerOptions, FileId, Host, NodeRef, SymbolRef};

pub struct Program<'h> {
    host: &'h dyn Host,
    files: Vec<FileId>,
    pub options: CompilerOptions,
    families: FxHashMap<Family, Members>,
    /// The modules that say `export as namespace`.
    global_aliases: FxHashMap<Name, FileId>,
    /// Ambient modules such as `*.css`.
    ambient_patterns: Vec<Name>,
    /// What augmentations join, on top of the merges within each family.
    merges: Merges,
    importers: OnceLock<importers::Importers>,
    occurrences: OnceMap<Occurrence, Vec<NodeRef>>,
    resolved_uses: OnceMap<(Spelling, SymbolFlags), ResolvedUses>,
    extensions: Mutex<Vec<Arc<dyn Any + Send + Sync>>>,
    /// The standard library is the prelude, so a missing global may exist all the same.
    pub(crate) has_prelude: bool,
}

impl<'h> Program<'h> {
    /// `files` is the project's whole import closure in a fixed order, libraries first.
    pub fn new(host: &'h dyn Host, files: &[FileId], options: CompilerOptions) -> Self {
        let mut program = Self {
            host,
            files: files.to_vec(),
            options,
            families: FxHashMap::default(),
            global_aliases: FxHashMap::default(),
            ambient_patterns: Vec::new(),
            merges: Merges::default(),
            has_prelude: files.iter().any(|&file| host.path(file) == crate::PRELUDE_PATH),
            importers: OnceLock::new(),
            occurrences: OnceMap::new(files.len()),
            resolved_uses: OnceMap::new(files.len()),
            extensions: Mutex::default(),
        };
        program.index_files(files);
        program
    }

    pub fn module(&self, file: FileId) -> &'h Module {
        self.host.module(file)
    }

    /// A client's state that all checkers of this program share.
    pub fn extension<T: Any + Default + Send + Sync>(&self) -> Arc<T> {
        let mut all = self.extensions.lock().unwrap_or_else(PoisonError::into_inner);
        all.iter().find_map(|known| known.clone().downcast().ok()).unwrap_or_else(|| {
            let new = Arc::<T>::default();
            all.push(new.clone());
            new
        })
    }

    /// One file's part of a symbol.
    pub fn symbol(&self, symbol: SymbolRef) -> &'h Symbol {
        self.module(symbol.file).symbol(symbol.symbol)
    }

    /// The symbol that stands for all that merged with this one.
    pub fn canonical(&self, symbol: SymbolRef) -> SymbolRef {
        if self.unmerged(symbol).is_some() {
            return symbol;
        }
        let in_family =
            self.merges_around(symbol).map_or(symbol, |merges| merges.canonical(symbol));
        self.merges.canonical(in_family)
    }

    pub fn parts(&self, symbol: SymbolRef) -> SmallVec<[SymbolRef; 2]> {
        let family = self.merges_around(symbol);
        let in_family = family.map_or(symbol, |merges| merges.canonical(symbol));
        let augmented = self.merges.parts(self.merges.canonical(in_family));
        match augmented.or_else(|| family?.parts(in_family)) {
            Some(parts) => SmallVec::from_slice(parts),
            None => smallvec::smallvec![symbol],
        }
    }

    /// The symbol's one part, where it is plain that nothing merges with it. That is nearly always.
    fn unmerged(&self, symbol: SymbolRef) -> Option<&'h Symbol> {
        let module = self.module(symbol.file);
        let own = module.symbol(symbol.symbol);
        let is_local = !own.flags.contains(SymbolFlags::EXPORTED)
            && own.scope != ScopeId::TOP
            && !own.flags.contains(SymbolFlags::VALUE_MODULE);
        (is_local
            || (module.is_module && own.scope == ScopeId::TOP && !self.merges.involves(symbol)))
        .then_some(own)
    }

    pub fn flags(&self, symbol: SymbolRef) -> SymbolFlags {
        if let Some(own) = self.unmerged(symbol) {
            return own.flags;
        }
        self.parts(symbol).into_iter().map(|part| self.symbol(part).flags).collect()
    }

    /// Every declaration of the symbol, in whichever file.
    pub fn declarations(&self, symbol: SymbolRef) -> SmallVec<[NodeRef; 2]> {
        if let Some(own) = self.unmerged(symbol) {
            return own.declarations.iter().map(|&node| symbol.file.node(node)).collect();
        }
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
        let requests = self
            .module(file)
            .requests
            .iter()
            .filter(|request| request.kind != RequestKind::SideEffect);
        requests
            .map(|request| request.specifier)
            .filter(|&specifier| self.imported_module(file, specifier).is_err())
            .collect()
    }
}
