//! Follows imports, exports and re-exports to a declaration.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use soundcheck_symbols::{Container, Imported, Kind, Name, SymbolFlags, SymbolId};

use super::Program;
use crate::{Cause, FileId, SymbolRef};

pub(super) type Found = Result<SymbolRef, Cause>;

/// Longer chains of aliases are taken for cycles.
const MAX_ALIASES: u32 = 100;

/// The aliases and `export *` edges that one search is on, or has tried in vain.
#[derive(Default)]
pub(super) struct Trail {
    depth: u32,
    taken: FxHashSet<(SymbolRef, Option<Name>, SymbolFlags)>,
}

impl Trail {
    fn take(
        &mut self,
        edge: (SymbolRef, Option<Name>, SymbolFlags),
        search: impl FnOnce(&mut Self) -> Found,
    ) -> Found {
        if self.depth >= MAX_ALIASES || !self.taken.insert(edge) {
            return Err(Cause::Circular);
        }
        self.depth += 1;
        let found = search(self);
        self.depth -= 1;
        found.inspect(|_| _ = self.taken.remove(&edge))
    }
}

impl<'h> Program<'h> {
    pub fn imported_module(&self, from: FileId, specifier: Name) -> Found {
        let is_relative = matches!(specifier.as_str().split('/').next(), Some("." | ".."));
        if !is_relative && let Some(ambient) = self.ambient_module(specifier) {
            return Ok(ambient);
        }
        if let Some(file) = self.host.resolve(from, specifier) {
            return Ok(file.symbol(SymbolId::MODULE));
        }
        let text = specifier.as_str();
        let matching = self.ambient_patterns.iter().filter_map(|&pattern| {
            let (prefix, suffix) = pattern.as_str().split_once('*')?;
            text.strip_prefix(prefix)?.ends_with(suffix).then_some((prefix.len(), pattern))
        });
        matching
            .rev()
            .max_by_key(|&(length, _)| length)
            .and_then(|(_, pattern)| self.ambient_module(pattern))
            .ok_or(Cause::UnresolvedImport)
    }

    /// What `owner`, a module, namespace or enum, exports under that name and meaning.
    pub fn export(&self, owner: SymbolRef, name: Name, meaning: SymbolFlags) -> Found {
        self.find_export(owner, name, meaning, &mut Trail::default())
    }

    /// The module's `export =`, or else the module itself.
    pub(crate) fn whole_module(&self, module: SymbolRef, meaning: SymbolFlags) -> Found {
        self.find_whole(module, meaning, &mut Trail::default())
    }

    /// All exported names, and why there may be more.
    pub(crate) fn export_names(
        &self,
        owner: SymbolRef,
    ) -> (IndexSet<Name, FxBuildHasher>, Option<Cause>) {
        let (mut names, mut incomplete) = (IndexSet::default(), None);
        let mut modules: IndexSet<_, FxBuildHasher> = IndexSet::from_iter([owner]);
        let mut next = 0;
        while let Some(&module) = modules.get_index(next) {
            for (file, container) in self.containers(module) {
                names.extend(
                    container.exports.keys().filter(|&&name| next == 0 || name != "default"),
                );
                for &star in &container.stars {
                    match self.imported_module(file, star) {
                        Ok(source) => _ = modules.insert(source),
                        Err(cause) => incomplete = Some(cause),
                    }
                }
            }
            next += 1;
        }
        (names, incomplete)
    }

    pub(super) fn containers(
        &self,
        owner: SymbolRef,
    ) -> impl Iterator<Item = (FileId, &'h Container)> {
        self.parts(owner).into_iter().flat_map(|part| {
            self.module(part.file)
                .containers(part.symbol)
                .iter()
                .map(move |container| (part.file, container))
        })
    }

    /// The symbols that `owner` itself lists under `name`, aliases not followed.
    pub(super) fn listed(&self, owner: SymbolRef, name: Name) -> impl Iterator<Item = SymbolRef> {
        self.containers(owner).flat_map(move |(file, container)| {
            container
                .exports
                .get(&name)
                .into_iter()
                .flatten()
                .map(move |&symbol| file.symbol(symbol))
        })
    }

    fn assigned(&self, module: SymbolRef) -> Option<SymbolRef> {
        self.containers(module).find_map(|(file, container)| Some(file.symbol(container.assigned?)))
    }

    pub(super) fn find_whole(
        &self,
        module: SymbolRef,
        meaning: SymbolFlags,
        trail: &mut Trail,
    ) -> Found {
        match self.assigned(module) {
            Some(assigned) => self.follow(assigned, meaning, trail),
            None if meaning.intersects(SymbolFlags::VALUE_MODULE) => Ok(self.canonical(module)),
            None => Err(Cause::UnresolvedName),
        }
    }

    pub(super) fn find_export(
        &self,
        owner: SymbolRef,
        name: Name,
        meaning: SymbolFlags,
        trail: &mut Trail,
    ) -> Found {
        let mut failure = Cause::UnresolvedName;
        let mut settle =
            |found: Found| found.inspect_err(|&cause| failure = failure.min(cause)).ok();
        for symbol in self.listed(owner, name) {
            if let Some(found) = settle(self.follow(symbol, meaning, trail)) {
                return Ok(found);
            }
        }
        for (file, container) in self.containers(owner) {
            let assigned = container.assigned.map(|symbol| file.symbol(symbol));
            let stars = container.stars.iter().filter(|_| name != "default");
            for source in assigned
                .map(Ok)
                .into_iter()
                .chain(stars.map(|&star| self.imported_module(file, star)))
            {
                let found =
                    source.and_then(|source| self.find_passed_on(source, name, meaning, trail));
                if let Some(found) = settle(found) {
                    return Ok(found);
                }
            }
        }
        Err(failure)
    }

    fn find_passed_on(
        &self,
        source: SymbolRef,
        name: Name,
        meaning: SymbolFlags,
        trail: &mut Trail,
    ) -> Found {
        trail.take((source, Some(name), meaning), |trail| {
            let source = self.follow(source, SymbolFlags::NAMESPACE, trail)?;
            self.find_export(source, name, meaning, trail)
        })
    }

    /// The symbol itself if it has that meaning, else what it is an alias of.
    pub(super) fn follow(
        &self,
        symbol: SymbolRef,
        meaning: SymbolFlags,
        trail: &mut Trail,
    ) -> Found {
        let symbol = self.canonical(symbol);
        let flags = self.flags(symbol);
        if flags.intersects(meaning) {
            return Ok(symbol);
        }
        if !flags.contains(SymbolFlags::ALIAS) {
            return Err(Cause::UnresolvedName);
        }
        trail.take((symbol, None, meaning), |trail| self.follow_alias(symbol, meaning, trail))
    }

    fn follow_alias(&self, alias: SymbolRef, meaning: SymbolFlags, trail: &mut Trail) -> Found {
        for declaration in self.declarations(alias) {
            match self.module(declaration.file).kind(declaration.node) {
                Kind::LocalAlias(path) | Kind::ExportValue(path) => {
                    return self.find_path(declaration.to(path), meaning, trail);
                }
                Kind::Import { specifier, imported } => {
                    let module = self.imported_module(declaration.file, specifier)?;
                    return self.find_import(alias, module, imported, meaning, trail);
                }
                _ => {}
            }
        }
        Err(Cause::UnresolvedName)
    }

    fn find_import(
        &self,
        alias: SymbolRef,
        module: SymbolRef,
        imported: Imported,
        meaning: SymbolFlags,
        trail: &mut Trail,
    ) -> Found {
        if self.containers(module).next().is_none() {
            // `declare module "name";` says nothing of the module.
            return Err(Cause::UnresolvedImport);
        }
        let default = Name::new("default");
        match imported {
            Imported::Default if self.listed(module, default).next().is_some() => {
                self.find_export(module, default, meaning, trail)
            }
            // The namespace behind `export =` may have a default of its own.
            Imported::Default
                if self
                    .assigned(module)
                    .and_then(|value| self.follow(value, SymbolFlags::NAMESPACE, trail).ok())
                    .is_some_and(|namespace| self.listed(namespace, default).next().is_some()) =>
            {
                self.find_export(module, default, meaning, trail)
            }
            Imported::Default | Imported::Namespace | Imported::Require => {
                self.find_whole(module, meaning, trail)
            }
            // It may be a property of the value behind `export =`, which only types can tell.
            Imported::Named(name)
                if meaning == SymbolFlags::VALUE && self.assigned(module).is_some() =>
            {
                self.find_export(module, name, meaning, trail).or(Ok(alias))
            }
            Imported::Named(name) => self.find_export(module, name, meaning, trail),
        }
    }
}
