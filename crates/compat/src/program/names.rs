//! What a name or a dotted path refers to.

use soundcheck_symbols::{Kind, Name, ScopeKind, SymbolFlags, SymbolId, Use};

use super::Program;
use super::exports::{Found, Trail};
use crate::{Cause, FileId, NodeRef, SymbolRef};

impl Program<'_> {
    /// The declaration behind an `Ident`, `EntityName`, `QualifiedName` or a `Member` of a
    /// namespace, with imports followed. [`Checker::resolve`](crate::Checker::resolve) caches it.
    pub fn resolve(&self, path: NodeRef, meaning: SymbolFlags) -> Found {
        self.find_path(path, meaning, &mut Trail::default())
    }

    pub fn resolve_use(&self, file: FileId, used: Use, meaning: SymbolFlags) -> Found {
        self.find_use(file, used, meaning, &mut Trail::default())
    }

    pub fn global(&self, name: Name, meaning: SymbolFlags) -> Found {
        self.find_global(name, meaning, &mut Trail::default())
    }

    fn find_global(&self, name: Name, meaning: SymbolFlags, trail: &mut Trail) -> Found {
        let missing = if self.has_prelude { Cause::MissingLibrary } else { Cause::UnresolvedName };
        let symbol = self.global_symbol(name).ok_or(missing)?;
        if symbol.symbol == SymbolId::MODULE {
            return self.find_whole(symbol, meaning, trail);
        }
        self.follow(symbol, meaning, trail).map_err(|_| missing)
    }

    /// Whether this is the global of that name.
    pub fn is_global(&self, symbol: SymbolRef, name: &str) -> bool {
        let own = self.symbol(symbol).name;
        own == name
            && self.global_symbol(own).is_some_and(|global| self.canonical(global) == symbol)
    }

    pub(super) fn find_path(
        &self,
        path: NodeRef,
        meaning: SymbolFlags,
        trail: &mut Trail,
    ) -> Found {
        let module = self.module(path.file);
        match module.kind(path.node) {
            Kind::Ident(used) | Kind::EntityName { used, .. } => {
                self.find_use(path.file, used, meaning, trail)
            }
            Kind::QualifiedName { left: Some(left), name }
            | Kind::Member { object: left, name, .. } => {
                match self.find_path(path.to(left), SymbolFlags::NAMESPACE, trail) {
                    Ok(owner) => self.find_export(owner, name, meaning, trail),
                    Err(_) if module.name(left).is_some_and(|left| left == "globalThis") => {
                        self.find_global(name, meaning, trail)
                    }
                    failed => failed,
                }
            }
            Kind::QualifiedName { left: None, name } => {
                let specifier =
                    module.ancestors(path.node).find_map(|outer| match module.kind(outer) {
                        Kind::ImportType { specifier, .. } => Some(specifier),
                        _ => None,
                    });
                let owner =
                    self.imported_module(path.file, specifier.ok_or(Cause::Unsupported)?)?;
                self.find_export(owner, name, meaning, trail)
            }
            _ => Err(Cause::Unsupported),
        }
    }

    fn find_use(&self, file: FileId, used: Use, meaning: SymbolFlags, trail: &mut Trail) -> Found {
        if let Some(shared) = self.find_in_other_blocks(file, used, meaning, trail) {
            return Ok(shared);
        }
        match used.symbol.map(|symbol| self.follow(file.symbol(symbol), meaning, trail)) {
            // An import that lacks this meaning does not hide a global that has it.
            Some(Err(Cause::UnresolvedName)) if !self.is_broken_import(file, used, trail) => {
                self.find_global(used.name, meaning, trail)
            }
            Some(found) => found,
            None => self.find_global(used.name, meaning, trail),
        }
    }

    fn is_broken_import(&self, file: FileId, used: Use, trail: &mut Trail) -> bool {
        used.symbol.is_some_and(|symbol| {
            self.follow(file.symbol(symbol), SymbolFlags::ANY_MEANING, trail).is_err()
        })
    }

    /// A namespace's block also sees what its other blocks export, before anything further out.
    fn find_in_other_blocks(
        &self,
        file: FileId,
        used: Use,
        meaning: SymbolFlags,
        trail: &mut Trail,
    ) -> Option<SymbolRef> {
        let module = self.module(file);
        let bound_in = used.symbol.map(|symbol| module.symbol(symbol).scope);
        let mut id = used.scope;
        while module.scope(id).in_namespace && Some(id) != bound_in {
            if let ScopeKind::Namespace(owner) = module.scope(id).kind {
                // Re-exports are not in scope.
                let mut declared = self.listed(file.symbol(owner), used.name);
                if let Some(found) = declared.find(|&symbol| self.flags(symbol).intersects(meaning))
                {
                    return self.follow(found, meaning, trail).ok();
                }
            }
            id = module.scope(id).parent?;
        }
        None
    }
}
