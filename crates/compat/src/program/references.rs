//! An index of the names in the project's own files, for going from a declaration to its uses.
//!
//! Only spellings are indexed, since few of them are ever asked about. A query resolves the
//! candidates that have the right spelling.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use soundcheck_symbols::{
    Imported, Kind, Modifiers, Module, Name, Role, SymbolFlags, SymbolId, Use,
};

use super::Program;
use crate::{FileId, NodeRef, SymbolRef};

/// An exported name. Most files export a `default`, so that name comes with its file.
type Spelling = (Name, Option<FileId>);
type Nodes = SmallVec<[NodeRef; 2]>;

#[derive(Default)]
pub(super) struct NameIndex {
    /// The names that a file does not declare itself: imported ones, globals and qualified names.
    outside_names: FxHashMap<Spelling, Nodes>,
    /// The other spellings under which exports pass a name on.
    renames: FxHashMap<Spelling, Vec<Spelling>>,
    members: FxHashMap<Name, Nodes>,
    accesses: FxHashMap<Name, Nodes>,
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
        let index = self.name_index();
        for spelling in index.spellings_of(exported_as(own.name, symbol.file)) {
            let names = index.outside_names.get(&spelling).into_iter().flatten();
            let candidates = names.chain(self.accesses_named(spelling.0));
            found.extend(candidates.filter(|&&name| self.resolve(name, meaning) == Ok(symbol)));
        }
        found
    }

    /// The members of that name in the project's classes, interfaces, types and object literals.
    pub fn members_named(&self, name: Name) -> &[NodeRef] {
        self.name_index().members.get(&name).map_or(&[], |nodes| nodes)
    }

    /// The `Member` nodes and pattern elements in the project that name a member of that name.
    pub fn accesses_named(&self, name: Name) -> &[NodeRef] {
        self.name_index().accesses.get(&name).map_or(&[], |nodes| nodes)
    }

    fn name_index(&self) -> &NameIndex {
        self.name_index.get_or_init(|| {
            let mut index = NameIndex::default();
            for &file in self.files.iter().filter(|&&file| self.host.role(file) == Role::Source) {
                self.index_names(&mut index, file);
                self.index_renames(&mut index, file);
            }
            index
        })
    }

    fn index_names(&self, index: &mut NameIndex, file: FileId) {
        let module = self.module(file);
        let mut imports = FxHashMap::default();
        for node in module.nodes() {
            let (table, name) = match module.kind(node) {
                Kind::Member { name, .. } => (&mut index.accesses, Some(name)),
                Kind::PatternElement { key: Some(key), .. } => {
                    (&mut index.accesses, module.name(key))
                }
                Kind::Key(name) | Kind::NumericKey(name) | Kind::PrivateKey(name) => {
                    let member = module.parent(node).filter(|&member| {
                        !matches!(module.kind(member), Kind::PatternElement { .. })
                    });
                    index.members.entry(name).or_default().extend(member.map(|id| file.node(id)));
                    continue;
                }
                Kind::Parameter { modifiers, .. } if modifiers.contains(Modifiers::PROPERTY) => {
                    (&mut index.members, module.name(node))
                }
                kind => {
                    let spelling = match kind {
                        Kind::QualifiedName { name, .. } => Some((name, None)),
                        Kind::Ident(used) | Kind::EntityName { used, .. } => match used.symbol {
                            None => Some((used.name, None)),
                            Some(local) if is_alias(module, local) => *imports
                                .entry(local)
                                .or_insert_with(|| self.imported_as(file, local)),
                            Some(_) => None,
                        },
                        _ => None,
                    };
                    if let Some(spelling) = spelling {
                        index.outside_names.entry(spelling).or_default().push(file.node(node));
                    }
                    continue;
                }
            };
            if let Some(name) = name {
                table.entry(name).or_default().push(file.node(node));
            }
        }
    }

    fn index_renames(&self, index: &mut NameIndex, file: FileId) {
        let module = self.module(file);
        let exports = module.containers(SymbolId::MODULE).iter().flat_map(|block| &block.exports);
        for (&name, symbols) in exports {
            for &exported in symbols {
                let local = aliased_local(module, exported).unwrap_or(exported);
                let declared = exported_as(module.symbol(local).name, file);
                let original = self.imported_as(file, local).unwrap_or(declared);
                if original != exported_as(name, file) {
                    index.renames.entry(original).or_default().push(exported_as(name, file));
                }
            }
        }
    }

    fn imported_as(&self, file: FileId, alias: SymbolId) -> Option<Spelling> {
        let module = self.module(file);
        let Kind::Import { specifier, imported } =
            module.kind(*module.symbol(alias).declarations.first()?)
        else {
            return None;
        };
        match imported {
            Imported::Named(name) if name != "default" => Some((name, None)),
            Imported::Named(_) | Imported::Default => {
                Some((Name::new("default"), self.host.resolve(file, specifier)))
            }
            Imported::Namespace | Imported::Require => None,
        }
    }
}

impl NameIndex {
    fn spellings_of(&self, first: Spelling) -> IndexSet<Spelling, FxBuildHasher> {
        let mut all = IndexSet::from_iter([first]);
        let mut next = 0;
        while let Some(spelling) = all.get_index(next) {
            all.extend(self.renames.get(spelling).into_iter().flatten().copied());
            next += 1;
        }
        all
    }
}

fn exported_as(name: Name, file: FileId) -> Spelling {
    (name, (name == "default").then_some(file))
}

fn is_alias(module: &Module, symbol: SymbolId) -> bool {
    module.symbol(symbol).flags.contains(SymbolFlags::ALIAS)
}

/// The `a` of `export { a as b }`.
fn aliased_local(module: &Module, exported: SymbolId) -> Option<SymbolId> {
    let Kind::LocalAlias(path) = module.kind(*module.symbol(exported).declarations.first()?) else {
        return None;
    };
    let Kind::EntityName { used: Use { symbol, .. }, .. } = module.kind(path) else { return None };
    symbol
}
