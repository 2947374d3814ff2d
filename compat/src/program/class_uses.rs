//! Where the project's own files name a class, as a type or after `instanceof`.

use rustc_hash::FxHashMap;
use soundcheck_symbols::{BinaryOp, Kind, Module, NodeId, Role, SymbolFlags};

use super::Program;
use crate::{FileId, NodeRef, SymbolRef};

pub(super) type ClassUses = FxHashMap<SymbolRef, Vec<NodeRef>>;

impl Program<'_> {
    /// The names that refer to the class in type references and `instanceof` tests, those in its
    /// own file first.
    pub fn uses_of_class(&self, class: SymbolRef) -> Vec<NodeRef> {
        let module = self.module(class.file);
        if module.is_module && !self.flags(class).contains(SymbolFlags::EXPORTED) {
            let is_use = |&&name: &&NodeId| {
                module.parent(name).and_then(|it| used_name(module, it)) == Some(name)
            };
            return module
                .uses(class.symbol)
                .iter()
                .filter(is_use)
                .map(|&it| class.file.node(it))
                .collect();
        }
        let all = self.class_uses.get_or_init(|| self.find_class_uses());
        let mut uses = all.get(&class).cloned().unwrap_or_default();
        uses.sort_by_key(|name| name.file != class.file);
        uses
    }

    fn find_class_uses(&self) -> ClassUses {
        let mut uses = ClassUses::default();
        for &file in self.files.iter().filter(|&&file| self.host.role(file) == Role::Source) {
            self.add_class_uses(file, &mut uses);
        }
        uses
    }

    fn add_class_uses(&self, file: FileId, uses: &mut ClassUses) {
        let module = self.module(file);
        // A path means the same wherever it starts from the same symbol.
        let mut resolved = FxHashMap::default();
        for name in module.nodes().filter_map(|node| used_name(module, node)) {
            let resolve = || {
                let symbol = self.resolve(file.node(name), SymbolFlags::TYPE).ok();
                symbol.filter(|&it| self.flags(it).contains(SymbolFlags::CLASS))
            };
            let first = module.subtree(name).find_map(|node| match module.kind(node) {
                Kind::Ident(used) | Kind::EntityName { used, .. } => used.symbol,
                _ => None,
            });
            let class = match first {
                Some(first) if module.symbol(first).flags.contains(SymbolFlags::TYPE_PARAMETER) => {
                    None
                }
                Some(first) => {
                    *resolved.entry((first, module.source(name))).or_insert_with(resolve)
                }
                None => resolve(),
            };
            if let Some(class) = class {
                uses.entry(class).or_default().push(file.node(name));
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
