//! Merges declarations of one name, within a file and across files.

use rustc_hash::FxHashMap;
use soundcheck_symbols::{Name, SymbolFlags};

use super::Program;
use crate::SymbolRef;

#[derive(Default)]
pub(super) struct Merges {
    /// For each symbol that merged into another, that other.
    into: FxHashMap<SymbolRef, SymbolRef>,
    /// For each symbol that others merged into, all of them, itself first.
    parts: FxHashMap<SymbolRef, Vec<SymbolRef>>,
}

impl Merges {
    pub fn canonical(&self, symbol: SymbolRef) -> SymbolRef {
        self.into.get(&symbol).copied().unwrap_or(symbol)
    }

    pub fn involves(&self, symbol: SymbolRef) -> bool {
        self.into.contains_key(&symbol) || self.parts.contains_key(&symbol)
    }

    pub fn parts(&self, canonical: SymbolRef) -> Option<&[SymbolRef]> {
        self.parts.get(&canonical).map(Vec::as_slice)
    }
}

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
    /// An augmentation merges with the declaration itself, even where the module only re-exports it.
    /// See the compiler's `mergeModuleAugmentation`.
    pub(super) fn augment(&mut self, block: SymbolRef) {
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

    /// The compiler's `mergeSymbol`.
    pub(super) fn merge(&mut self, into: SymbolRef, symbol: SymbolRef) {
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
        let (known, added) = (self.parts(into), self.parts(symbol));
        self.merges.into.extend(added.iter().map(|&part| (part, into)));
        self.merges.parts.remove(&symbol);
        self.merges.parts.entry(into).or_insert_with(|| known.into_vec()).extend(added);
    }

    pub(super) fn merge_blocks(&mut self, owner: SymbolRef) {
        let mut first = FxHashMap::default();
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
