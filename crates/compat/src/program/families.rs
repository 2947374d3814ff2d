//! Globals and ambient modules, merged one name at a time on first use.
//!
//! The files' outlines say who declares each name, so a library file that declares nothing of
//! interest is never parsed.

use std::sync::OnceLock;

use smallvec::SmallVec;
use soundcheck_symbols::{Module, Name, ScopeId, ScopeKind, SymbolId};

use super::Program;
use super::merge::Merges;
use crate::{FileId, SymbolRef};

/// The outermost declaration around a symbol. Only symbols of one family merge with each other,
/// augmentations aside.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Family {
    Global(Name),
    AmbientModule(Name),
    /// All that a file keeps to itself or exports.
    File(FileId),
}

#[derive(Default)]
pub(super) struct Members {
    files: SmallVec<[FileId; 2]>,
    merged: OnceLock<Box<Merged>>,
}

pub(super) struct Merged {
    /// The first declaration of the global or ambient module.
    pub first: Option<SymbolRef>,
    pub merges: Merges,
}

impl Program<'_> {
    pub(super) fn index_files(&mut self, files: &[FileId]) {
        let host = self.host;
        let mut augmenting = Vec::new();
        let mut outlines: Vec<_> = files.iter().map(|&file| (file, host.outline(file))).collect();
        let names = outlines.iter().map(|(_, outline)| 1 + outline.globals.len());
        self.families.reserve(names.sum());
        // As in the compiler's `initializeTypeChecker`, `declare global` comes after all scripts.
        outlines.sort_by_key(|(_, outline)| outline.is_module);
        for (file, outline) in outlines {
            self.enrol(Family::File(file), file);
            outline.globals.iter().for_each(|&name| self.enrol(Family::Global(name), file));
            if let Some(name) = outline.global_alias {
                self.global_aliases.entry(name).or_insert(file);
            }
            if !outline.is_module {
                outline.ambient_modules.iter().for_each(|&name| self.enrol_ambient(name, file));
            } else if !outline.ambient_modules.is_empty() {
                augmenting.push(file);
            }
        }
        for file in augmenting {
            let blocks = self.module(file).ambient_modules();
            blocks.iter().for_each(|&block| self.augment(file.symbol(block)));
        }
    }

    fn enrol(&mut self, family: Family, file: FileId) {
        let files = &mut self.families.entry(family).or_default().files;
        if files.last() != Some(&file) {
            files.push(file);
        }
    }

    fn enrol_ambient(&mut self, name: Name, file: FileId) {
        let family = Family::AmbientModule(name);
        if name.as_str().contains('*') && !self.families.contains_key(&family) {
            self.ambient_patterns.push(name);
        }
        self.enrol(family, file);
    }

    pub(super) fn global_symbol(&self, name: Name) -> Option<SymbolRef> {
        let declared = self.merged(Family::Global(name)).and_then(|merged| merged.first);
        declared.or_else(|| Some(self.global_aliases.get(&name)?.symbol(SymbolId::MODULE)))
    }

    pub(super) fn ambient_module(&self, name: Name) -> Option<SymbolRef> {
        self.merged(Family::AmbientModule(name))?.first
    }

    pub(super) fn merges_around(&self, symbol: SymbolRef) -> Option<&Merges> {
        let module = self.module(symbol.file);
        match family_of(module, symbol) {
            Family::File(_) if module.reopened().is_empty() => None,
            family => self.merged(family).map(|merged| &merged.merges),
        }
    }

    fn merged(&self, family: Family) -> Option<&Merged> {
        let members = self.families.get(&family)?;
        Some(members.merged.get_or_init(|| Box::new(self.merge_family(family, &members.files))))
    }

    /// Works in a program without families, so that no merge ever waits for another.
    fn merge_family(&self, family: Family, files: &[FileId]) -> Merged {
        let mut scratch = Program::new(self.host, &[], self.options.clone());
        let mut first = None;
        for &file in files {
            let module = self.module(file);
            let reopened = module.reopened().iter().map(|&symbol| file.symbol(symbol));
            for owner in reopened.filter(|&owner| family_of(module, owner) == family) {
                scratch.merge_blocks(owner);
            }
            for head in heads(module, family) {
                scratch.merge(*first.get_or_insert(file.symbol(head)), file.symbol(head));
            }
        }
        Merged { first, merges: scratch.merges }
    }
}

/// The symbols in this module that bear the family's name.
fn heads(module: &Module, family: Family) -> SmallVec<[SymbolId; 2]> {
    match family {
        Family::Global(name) => module.globals_named(name).into(),
        Family::AmbientModule(name) => {
            let blocks = module.ambient_modules().iter().copied();
            blocks.filter(|&block| module.symbol(block).name == name).collect()
        }
        Family::File(_) => SmallVec::new(),
    }
}

fn family_of(module: &Module, symbol: SymbolRef) -> Family {
    let mut id = symbol.symbol;
    loop {
        let (name, scope) = (module.symbol(id).name, module.symbol(id).scope);
        if !module.is_module {
            if module.ambient_modules().binary_search(&id).is_ok() {
                return Family::AmbientModule(name);
            }
            if scope == ScopeId::TOP && id != SymbolId::MODULE {
                return Family::Global(name);
            }
        }
        match module.scope(scope).kind {
            ScopeKind::Namespace(owner) => id = owner,
            ScopeKind::Global => return Family::Global(name),
            _ => return Family::File(symbol.file),
        }
    }
}
