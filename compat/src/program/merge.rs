//! The pre-scan that merges declarations across files.

use soundcheck_symbols::{Name, SymbolFlags, SymbolId};

use super::Program;
use crate::{FileId, SymbolRef};

/// The compiler rejects these pairs. Kept apart, each file at least sees its own.
fn conflict(first: SymbolFlags, second: SymbolFlags) -> bool {
    let one_way = |a: SymbolFlags, b: SymbolFlags| {
        (a.contains(SymbolFlags::TYPE_ALIAS) && b.intersects(SymbolFlags::TYPE))
            || (a.contains(SymbolFlags::CLASS)
                && b.intersects(SymbolFlags::CLASS | SymbolFlags::VARIABLE))
            || (a.intersects(SymbolFlags::VALUE)
                && b.contains(SymbolFlags::VARIABLE)
                && !b.contains(SymbolFlags::AMBIENT))
    };
    one_way(first, second) || one_way(second, first)
}

impl Program<'_> {
    pub(super) fn merge_files(&mut self, files: &[FileId]) {
        for &file in files {
            let module = self.module(file);
            module.reopened().iter().for_each(|&symbol| self.merge_blocks(file.symbol(symbol)));
            module.globals().iter().for_each(|&symbol| self.add_global(file.symbol(symbol)));
            if !module.is_module {
                module
                    .ambient_modules()
                    .iter()
                    .for_each(|&symbol| self.add_ambient(file.symbol(symbol)));
            }
        }
        for &file in files {
            let module = self.module(file);
            if let Some(name) = module.global_alias() {
                self.globals.entry(name).or_insert(file.symbol(SymbolId::MODULE));
            }
            if module.is_module {
                module
                    .ambient_modules()
                    .iter()
                    .for_each(|&symbol| self.augment(file.symbol(symbol)));
            }
        }
    }

    fn add_global(&mut self, symbol: SymbolRef) {
        let known = *self.globals.entry(self.symbol(symbol).name).or_insert(symbol);
        self.merge(known, symbol);
    }

    fn add_ambient(&mut self, symbol: SymbolRef) {
        let name = self.symbol(symbol).name;
        let known = *self.ambient_modules.entry(name).or_insert(symbol);
        if known == symbol && name.as_str().contains('*') {
            self.ambient_patterns.push((name, symbol));
        }
        self.merge(known, symbol);
    }

    /// An augmentation merges with the declaration itself, even where the module only re-exports it.
    fn augment(&mut self, block: SymbolRef) {
        let Ok(module) = self.imported_module(block.file, self.symbol(block).name) else { return };
        let target = self.whole_module(module, SymbolFlags::NAMESPACE).unwrap_or(module);
        for (name, symbol) in self.own_exports(block) {
            let meaning = self.symbol(symbol).flags & SymbolFlags::ANY_MEANING;
            let meaning = if meaning.intersects(SymbolFlags::TYPE) {
                SymbolFlags::TYPE
            } else {
                SymbolFlags::ANY_MEANING
            };
            if let Ok(existing) = self.export(target, name, meaning) {
                self.merge(existing, symbol);
            }
        }
        self.join(self.canonical(target), block);
    }

    fn merge(&mut self, into: SymbolRef, symbol: SymbolRef) {
        let (into, symbol) = (self.canonical(into), self.canonical(symbol));
        if into == symbol || conflict(self.flags(into), self.flags(symbol)) {
            return;
        }
        let exports = self.own_exports(symbol);
        let pairs: Vec<_> = exports
            .into_iter()
            .filter_map(|(name, new)| Some((self.listed(into, name).next()?, new)))
            .collect();
        self.join(into, symbol);
        pairs.into_iter().for_each(|(known, new)| self.merge(known, new));
    }

    fn join(&mut self, into: SymbolRef, symbol: SymbolRef) {
        let added = self.merged_parts.remove(&symbol).unwrap_or_else(|| vec![symbol]);
        self.merged_into.extend(added.iter().map(|&part| (part, into)));
        self.merged_parts.entry(into).or_insert_with(|| vec![into]).extend(added);
    }

    fn merge_blocks(&mut self, owner: SymbolRef) {
        let mut first = rustc_hash::FxHashMap::default();
        for (name, symbol) in self.own_exports(owner) {
            self.merge(*first.entry(name).or_insert(symbol), symbol);
        }
    }

    fn own_exports(&self, owner: SymbolRef) -> Vec<(Name, SymbolRef)> {
        let mut all = Vec::new();
        for (file, container) in self.containers(owner) {
            for (&name, symbols) in &container.exports {
                all.extend(symbols.iter().map(|&symbol| (name, file.symbol(symbol))));
            }
        }
        all
    }
}
