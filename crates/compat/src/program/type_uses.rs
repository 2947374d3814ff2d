//! Where the project's own files name a class or interface, as a type or after `instanceof`.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use soundcheck_symbols::{
    BinaryOp, Imported, Kind, Module, Name, NodeId, Role, SymbolFlags, SymbolId, Use,
};

use super::Program;
use crate::{FileId, NodeRef, SymbolRef};

/// Only spellings are indexed, since few of them are ever asked about.
#[derive(Default)]
pub(super) struct TypeUses {
    by_spelling: FxHashMap<Name, Vec<NodeRef>>,
    /// The other names under which imports and exports pass a name on.
    renames: FxHashMap<Name, Vec<Name>>,
}

impl Program<'_> {
    /// The names that refer to a class or interface in type references and `instanceof` tests, those in its
    /// own file first.
    pub fn uses_of_type(&self, symbol: SymbolRef) -> Vec<NodeRef> {
        let module = self.module(symbol.file);
        if module.is_module && !self.flags(symbol).contains(SymbolFlags::EXPORTED) {
            let is_use = |&&name: &&NodeId| {
                module.parent(name).and_then(|it| used_name(module, it)) == Some(name)
            };
            return module
                .uses(symbol.symbol)
                .iter()
                .filter(is_use)
                .map(|&it| symbol.file.node(it))
                .collect();
        }
        let all = self.type_uses.get_or_init(|| self.find_type_uses());
        let spellings = all.spellings_of(self.symbol(symbol).name);
        let mut uses: Vec<_> =
            spellings.iter().filter_map(|it| all.by_spelling.get(it)).flatten().copied().collect();
        uses.retain(|&name| self.resolve(name, SymbolFlags::TYPE) == Ok(symbol));
        uses.sort_by_key(|name| name.file != symbol.file);
        uses
    }

    fn find_type_uses(&self) -> TypeUses {
        let mut uses = TypeUses::default();
        for &file in self.files.iter().filter(|&&file| self.host.role(file) == Role::Source) {
            uses.add(file, self.module(file));
        }
        uses
    }
}

impl TypeUses {
    fn add(&mut self, file: FileId, module: &Module) {
        for path in module.nodes().filter_map(|node| used_name(module, node)) {
            let local = match module.kind(path) {
                Kind::Ident(used) | Kind::EntityName { used, .. } => {
                    used.symbol.map(|it| module.symbol(it))
                }
                _ => None,
            };
            let Some(mut name) = module.name(path) else { continue };
            match local.map(|it| module.kind(it.declarations[0])) {
                Some(Kind::TypeParameter { .. } | Kind::TypeAlias { .. }) => continue,
                Some(declaration) => name = imported_name(declaration).unwrap_or(name),
                None => {}
            }
            self.by_spelling.entry(name).or_default().push(file.node(path));
        }
        for (&name, symbols) in
            module.containers(SymbolId::MODULE).iter().flat_map(|it| &it.exports)
        {
            for &symbol in symbols {
                let original = original_name(module, symbol);
                if original != name {
                    self.renames.entry(original).or_default().push(name);
                }
            }
        }
    }

    fn spellings_of(&self, name: Name) -> IndexSet<Name, FxBuildHasher> {
        let mut all = IndexSet::from_iter([name]);
        let mut next = 0;
        while let Some(spelling) = all.get_index(next) {
            all.extend(self.renames.get(spelling).into_iter().flatten().copied());
            next += 1;
        }
        all
    }
}

fn imported_name(declaration: Kind) -> Option<Name> {
    match declaration {
        Kind::Import { imported: Imported::Named(name), .. } => Some(name),
        Kind::Import { imported: Imported::Default, .. } => Some(Name::new("default")),
        _ => None,
    }
}

/// The name that an exported symbol is declared with, or imported under.
fn original_name(module: &Module, exported: SymbolId) -> Name {
    let mut symbol = module.symbol(exported);
    if let Kind::LocalAlias(path) = module.kind(symbol.declarations[0])
        && let Kind::EntityName { used: Use { symbol: Some(local), .. }, .. } = module.kind(path)
    {
        symbol = module.symbol(local);
    }
    imported_name(module.kind(symbol.declarations[0])).unwrap_or(symbol.name)
}

fn used_name(module: &Module, node: NodeId) -> Option<NodeId> {
    match module.kind(node) {
        Kind::TypeReference { name, .. }
        | Kind::Binary { operator: BinaryOp::InstanceOf, right: name, .. } => Some(name),
        Kind::ImportType { path, .. } => path,
        _ => None,
    }
}
