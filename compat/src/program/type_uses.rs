//! Where the project's own files name a class or interface, as a type or after `instanceof`.

use rustc_hash::FxHashMap;
use soundcheck_symbols::{BinaryOp, Kind, Module, NodeId, Role, SymbolFlags};

use super::Program;
use crate::{FileId, NodeRef, SymbolRef};

pub(super) type TypeUses = FxHashMap<SymbolRef, Vec<NodeRef>>;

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
        let mut uses = all.get(&symbol).cloned().unwrap_or_default();
        uses.sort_by_key(|name| name.file != symbol.file);
        uses
    }

    fn find_type_uses(&self) -> TypeUses {
        let mut uses = TypeUses::default();
        for &file in self.files.iter().filter(|&&file| self.host.role(file) == Role::Source) {
            self.add_type_uses(file, &mut uses);
        }
        uses
    }

    fn add_type_uses(&self, file: FileId, uses: &mut TypeUses) {
        let module = self.module(file);
        // A path means the same wherever it starts from the same symbol.
        let mut resolved = FxHashMap::default();
        for name in module.nodes().filter_map(|node| used_name(module, node)) {
            let resolve = || {
                let symbol = self.resolve(file.node(name), SymbolFlags::TYPE).ok();
                symbol.filter(|&it| {
                    self.flags(it).intersects(SymbolFlags::CLASS | SymbolFlags::INTERFACE)
                })
            };
            let first = module.subtree(name).find_map(|node| match module.kind(node) {
                Kind::Ident(used) | Kind::EntityName { used, .. } => used.symbol,
                _ => None,
            });
            let symbol = match first {
                Some(first) if module.symbol(first).flags.contains(SymbolFlags::TYPE_PARAMETER) => {
                    None
                }
                Some(first) => {
                    *resolved.entry((first, module.source(name))).or_insert_with(resolve)
                }
                None => resolve(),
            };
            if let Some(symbol) = symbol {
                uses.entry(symbol).or_default().push(file.node(name));
            }
        }
    }
}

fn used_name(module: &Module, node: NodeId) -> Option<NodeId> {
    match module.kind(node) {
        Kind::TypeReference { name, .. }
        | Kind::Binary { operator: BinaryOp::InstanceOf, right: name, .. } => Some(name),
        Kind::ImportType { path, .. } => path,
        _ => None,
    }
}
