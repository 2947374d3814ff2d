//! Aliases that recur through a type argument, as in `type Json = string | Json[]`.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use soundcheck_symbols::{Kind, Modifiers, SymbolFlags};

use crate::{Checker, Deferred, MapperId, NodeRef, Type, TypeId};

/// Syntax whose parts are only evaluated when somebody looks inside.
fn is_deferred(kind: Kind) -> bool {
    matches!(kind, Kind::TypeLiteral(_) | Kind::Function(_))
}

impl Checker<'_> {
    /// An argument of an array, tuple, class or interface: lazy if it leads back to its alias.
    pub(super) fn type_argument(&mut self, node: NodeRef) -> TypeId {
        self.argument_of(node, node)
    }

    /// The same for an argument of `user` that may be written elsewhere, as a default is.
    /// See the compiler's `isDeferredTypeReferenceNode`.
    pub(super) fn argument_of(&mut self, user: NodeRef, node: NodeRef) -> TypeId {
        let module = self.module(user.file);
        let mut around =
            module.ancestors(user.node).take_while(|&outer| !is_deferred(module.kind(outer)));
        match around.find(|&outer| matches!(module.kind(outer), Kind::TypeAlias { .. })) {
            Some(alias) if self.leads_to(node, user.to(alias)) => {
                let mapper = self.environment(&[node]);
                self.intern(Type::Lazy { node, mapper })
            }
            _ => self.type_of_annotation(node),
        }
    }

    pub(crate) fn force_lazy(&mut self, node: NodeRef, mapper: MapperId) -> TypeId {
        let ty = self.force(Deferred::Declared(node, mapper));
        let is_optional = self.parent(node).is_some_and(|parent| {
            self.module(parent.file).modifiers(parent.node).contains(Modifiers::OPTIONAL)
        });
        if is_optional { self.or_missing(ty) } else { ty }
    }

    fn leads_to(&mut self, start: NodeRef, alias: NodeRef) -> bool {
        let mut pending = self.aliases_in(start);
        let mut seen = FxHashSet::default();
        while let Some(next) = pending.pop() {
            if next == alias {
                return true;
            }
            if seen.insert(next) {
                pending.extend_from_slice(&self.aliases_in_alias(next));
            }
        }
        false
    }

    fn aliases_in_alias(&mut self, alias: NodeRef) -> Rc<[NodeRef]> {
        if let Some(known) = self.declared.eager_aliases.get(&alias) {
            return known.clone();
        }
        let aliases: Rc<[_]> = self.aliases_in(alias).into();
        self.declared.eager_aliases.insert(alias, aliases.clone());
        aliases
    }

    /// The aliases that evaluating this node may evaluate.
    fn aliases_in(&mut self, node: NodeRef) -> Vec<NodeRef> {
        let module = self.module(node.file);
        if is_deferred(module.kind(node.node)) {
            return Vec::new();
        }
        let alias_at = |inner| {
            let Kind::TypeReference { name, .. } = module.kind(inner) else { return None };
            let symbol = self.resolve(node.to(name), SymbolFlags::TYPE).ok()?;
            self.type_declarations(symbol)
                .into_iter()
                .find(|&declaration| matches!(self.kind(declaration), Kind::TypeAlias { .. }))
        };
        module
            .subtree_where(node.node, |inner| !is_deferred(module.kind(inner)))
            .filter_map(alias_at)
            .collect()
    }
}
