//! Where a module uses each name that may lead out of it, for going from a declaration to its uses.
//!
//! The index depends on the one module alone, so it outlasts edits to all others.

use rustc_hash::FxHashMap;

use crate::{Imported, Kind, Modifiers, Module, Name, NodeId, SymbolFlags, SymbolId, Use};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Occurrence {
    /// A member of a class, an interface, a type or an object literal.
    Member(Name),
    /// A `Member` node or a pattern element.
    Access(Name),
    /// A global, a qualified name, or a use of what is imported under that name.
    Outside(Name),
    /// A use of the default import of that specifier.
    DefaultImport(Name),
}

#[derive(Default)]
pub(crate) struct NameIndex {
    /// Two columns, sorted by key.
    keys: Box<[u64]>,
    nodes: Box<[NodeId]>,
    renames: Box<[(Occurrence, Name)]>,
}

impl Occurrence {
    fn key(self) -> u64 {
        let (class, name) = match self {
            Self::Member(name) => (0, name),
            Self::Access(name) => (1, name),
            Self::Outside(name) => (2, name),
            Self::DefaultImport(specifier) => (3, specifier),
        };
        u64::from(name.number()) << 2 | class
    }
}

impl Module {
    /// In source order.
    pub fn occurrences(&self, occurrence: Occurrence) -> &[NodeId] {
        let (index, key) = (self.name_index(), occurrence.key());
        let start = index.keys.partition_point(|&other| other < key);
        &index.nodes[start..start + index.keys[start..].partition_point(|&other| other == key)]
    }

    /// Each export that passes on a declaration or an import under another name, and that name.
    /// A declaration of this module counts as [`Occurrence::Outside`].
    pub fn renames(&self) -> &[(Occurrence, Name)] {
        &self.name_index().renames
    }

    fn name_index(&self) -> &NameIndex {
        self.names.get_or_init(|| {
            let mut imports = FxHashMap::default();
            let found = self.nodes().filter_map(|node| self.occurrence_at(node, &mut imports));
            let mut rows = Vec::from_iter(found.map(|(occurrence, node)| (occurrence.key(), node)));
            rows.sort_unstable();
            let (keys, nodes): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
            NameIndex { keys: keys.into(), nodes: nodes.into(), renames: self.find_renames() }
        })
    }

    fn occurrence_at(
        &self,
        node: NodeId,
        imports: &mut FxHashMap<SymbolId, Option<Occurrence>>,
    ) -> Option<(Occurrence, NodeId)> {
        let occurrence = match self.kind(node) {
            Kind::Member { name, .. } => Occurrence::Access(name),
            Kind::PatternElement { key, .. } => Occurrence::Access(self.name(key?)?),
            Kind::Key(name) | Kind::NumericKey(name) | Kind::PrivateKey(name) => {
                let is_member =
                    |&owner: &NodeId| !matches!(self.kind(owner), Kind::PatternElement { .. });
                return Some((Occurrence::Member(name), self.parent(node).filter(is_member)?));
            }
            Kind::Parameter { modifiers, .. } if modifiers.contains(Modifiers::PROPERTY) => {
                Occurrence::Member(self.name(node)?)
            }
            Kind::QualifiedName { name, .. } => Occurrence::Outside(name),
            Kind::Ident(used) | Kind::EntityName { used, .. } => match used.symbol {
                None => Occurrence::Outside(used.name),
                Some(local) if self.symbol(local).flags.contains(SymbolFlags::ALIAS) => {
                    (*imports.entry(local).or_insert_with(|| self.imported_as(local)))?
                }
                Some(_) => return None,
            },
            _ => return None,
        };
        Some((occurrence, node))
    }

    fn find_renames(&self) -> Box<[(Occurrence, Name)]> {
        let exports = self.containers(SymbolId::MODULE).iter().flat_map(|block| &block.exports);
        let each =
            exports.flat_map(|(&name, symbols)| symbols.iter().map(move |&symbol| (symbol, name)));
        let original = |exported| {
            let local = self.aliased_local(exported).unwrap_or(exported);
            self.imported_as(local).unwrap_or(Occurrence::Outside(self.symbol(local).name))
        };
        let renames = each.map(|(exported, name)| (original(exported), name));
        renames.filter(|&(original, name)| original != Occurrence::Outside(name)).collect()
    }

    fn imported_as(&self, alias: SymbolId) -> Option<Occurrence> {
        let Kind::Import { specifier, imported } =
            self.kind(*self.symbol(alias).declarations.first()?)
        else {
            return None;
        };
        match imported {
            Imported::Named(name) if name != "default" => Some(Occurrence::Outside(name)),
            Imported::Named(_) | Imported::Default => Some(Occurrence::DefaultImport(specifier)),
            Imported::Namespace | Imported::Require => None,
        }
    }

    /// The `a` of `export { a as b }`.
    fn aliased_local(&self, exported: SymbolId) -> Option<SymbolId> {
        let Kind::LocalAlias(path) = self.kind(*self.symbol(exported).declarations.first()?) else {
            return None;
        };
        let Kind::EntityName { used: Use { symbol, .. }, .. } = self.kind(path) else {
            return None;
        };
        symbol
    }
}
