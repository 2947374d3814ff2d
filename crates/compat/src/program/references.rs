//! Finds the uses of a name in the project's own files, for going from a declaration to its uses.
//!
//! Each module indexes its own spellings, and the host says which modules may have one. So a query
//! parses few files, and an edit leaves the other files' indexes standing. The candidates that
//! have the right spelling are then resolved.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use soundcheck_symbols::{Name, Occurrence, Role, SymbolFlags};

use super::Program;
use crate::{FileId, NodeRef, Position, SymbolRef};

/// An exported name. Most files export a `default`, so that name comes with its file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Spelling {
    Named(Name),
    DefaultOf(FileId),
}

pub(super) struct ResolvedUses {
    by_symbol: FxHashMap<SymbolRef, Vec<NodeRef>>,
    /// The spellings under which the name is passed on.
    renames: Vec<Spelling>,
}

impl Program<'_> {
    /// The names in the project's own files that refer to a symbol, those in its own file first.
    pub fn references(&self, symbol: SymbolRef, meaning: SymbolFlags) -> Vec<NodeRef> {
        let mut found = Vec::new();
        for part in self.parts(symbol) {
            let uses = self.module(part.file).uses(part.symbol);
            found.extend(uses.iter().map(|&name| part.file.node(name)));
        }
        let own = self.symbol(symbol);
        if self.module(symbol.file).is_module
            && !self.flags(symbol).intersects(SymbolFlags::EXPORTED | SymbolFlags::AMBIENT)
            && own.name != "default"
        {
            return found;
        }
        let mut spellings =
            IndexSet::<_, FxBuildHasher>::from_iter([exported_as(own.name, symbol.file)]);
        let mut next = 0;
        while let Some(&spelling) = spellings.get_index(next) {
            let uses = self.resolved_uses(spelling, meaning);
            found.extend(uses.by_symbol.get(&symbol).into_iter().flatten());
            spellings.extend(&uses.renames);
            next += 1;
        }
        found
    }

    /// Many modules export a `make` or a `map`, so each spelling is resolved once for them all.
    fn resolved_uses(&self, spelling: Spelling, meaning: SymbolFlags) -> &ResolvedUses {
        self.resolved_uses.get((spelling, meaning), || {
            let (names, renames) = match spelling {
                Spelling::Named(name) => self.uses_of_name(name),
                Spelling::DefaultOf(file) => self.uses_of_default(file),
            };
            let mut by_symbol = FxHashMap::<_, Vec<_>>::default();
            for name in names {
                if let Ok(symbol) = self.resolve(name, meaning) {
                    by_symbol.entry(symbol).or_default().push(name);
                }
            }
            ResolvedUses { by_symbol, renames }
        })
    }

    /// The members of that name in the project's classes, interfaces, types and object literals.
    pub fn members_named(&self, name: Name) -> &[NodeRef] {
        let member = Occurrence::Member(name);
        self.occurrences
            .get(member, || self.find(member, &self.files_with(name, Position::NotAfterDot)))
    }

    /// The `Member` nodes and pattern elements in the project that name a member of that name.
    pub fn accesses_named(&self, name: Name) -> &[NodeRef] {
        let access = Occurrence::Access(name);
        self.occurrences
            .get(access, || self.find(access, &self.files_with(name, Position::Anywhere)))
    }

    /// The names that may refer to an export, and the spellings under which it is passed on.
    fn uses_of_name(&self, name: Name) -> (Vec<NodeRef>, Vec<Spelling>) {
        let (outside, files) =
            (Occurrence::Outside(name), self.files_with(name, Position::Anywhere));
        let mut names = self.find(outside, &files);
        names.extend(self.accesses_named(name));
        (names, files.iter().flat_map(|&file| self.renames(file, outside)).collect())
    }

    fn uses_of_default(&self, exporter: FileId) -> (Vec<NodeRef>, Vec<Spelling>) {
        let default = Name::new("default");
        let (mut names, mut renames) = (Vec::new(), Vec::new());
        let mut importers = self.importers(exporter).to_vec();
        importers.dedup();
        for file in importers {
            let specifiers = self.module(file).requests.iter().map(|request| request.specifier);
            for specifier in
                specifiers.filter(|&specifier| self.host.link(file, specifier) == Some(exporter))
            {
                names.extend(self.find(Occurrence::DefaultImport(specifier), &[file]));
                renames.extend(self.renames(file, Occurrence::DefaultImport(specifier)));
            }
        }
        names.extend(
            self.find(Occurrence::Access(default), &self.files_with(default, Position::AfterDot)),
        );
        (names, renames)
    }

    fn renames(&self, file: FileId, original: Occurrence) -> impl Iterator<Item = Spelling> {
        let renames = self.module(file).renames().iter().filter(move |rename| rename.0 == original);
        renames.map(move |&(_, name)| exported_as(name, file))
    }

    fn find(&self, occurrence: Occurrence, files: &[FileId]) -> Vec<NodeRef> {
        let in_file = |&file: &FileId| {
            self.module(file).occurrences(occurrence).iter().map(move |&node| file.node(node))
        };
        files.iter().flat_map(in_file).collect()
    }

    /// The project's files that may have the name there. None is parsed for this.
    pub fn files_with(&self, name: Name, position: Position) -> Vec<FileId> {
        self.host.files_with(name, position).unwrap_or_else(|| {
            self.files
                .iter()
                .copied()
                .filter(|&file| self.host.role(file) == Role::Source)
                .collect()
        })
    }
}

fn exported_as(name: Name, file: FileId) -> Spelling {
    if name == "default" { Spelling::DefaultOf(file) } else { Spelling::Named(name) }
}
