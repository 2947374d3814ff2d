//! What a function expression keeps of the narrowing around it.

use smallvec::SmallVec;
use soundcheck_symbols::{FunctionKind, Kind, Module, NodeId, ScopeId, SymbolFlags, VariableKind};

use super::Reference;
use super::build::container_of;
use super::paths::root_of;
use crate::{Checker, Lookup, NodeRef, SymbolRef, TypeId};

/// A function that is made where it stands, so that it cannot run before what precedes it.
fn is_closure(module: &Module, node: NodeId) -> bool {
    module.as_function(node).is_some_and(|function| match function.kind {
        FunctionKind::Arrow | FunctionKind::Expression => true,
        FunctionKind::Method | FunctionKind::Getter | FunctionKind::Setter => module
            .parent(node)
            .is_some_and(|owner| module.as_class(owner).is_none_or(|class| class.is_expression)),
        _ => false,
    })
}

impl Checker<'_> {
    /// The type of `node` where its container starts.
    pub(super) fn captured_type(&mut self, reference: Reference, node: NodeRef) -> TypeId {
        let module = self.module(node.file);
        let Kind::Ident(used) = module.kind(node.node) else { return reference.initial };
        let Some(symbol) = used.symbol else { return reference.initial };
        let (declaration, flags) =
            (module.symbol(symbol).declarations[0], module.symbol(symbol).flags);
        if container_of(module, declaration) == reference.container.node {
            return reference.initial;
        }
        let is_settled = flags.intersects(SymbolFlags::VARIABLE | SymbolFlags::PARAMETER)
            && match flags.contains(SymbolFlags::CONST) {
                true => !reference.evolves,
                false => self.is_past_last_assignment(node.file.symbol(symbol), node.node),
            };
        if is_settled {
            self.type_from_outside(reference, node.to(declaration), node)
        } else {
            reference.unnarrowed()
        }
    }

    /// Follows a reference from the function that declares it into each closure on the way to `node`.
    pub(super) fn type_from_outside(
        &mut self,
        reference: Reference,
        declaration: NodeRef,
        node: NodeRef,
    ) -> TypeId {
        let module = self.module(node.file);
        let (mut closures, mut container) = (SmallVec::<[_; 4]>::new(), reference.container.node);
        while !module.contains(container, declaration.node) && is_closure(module, container) {
            let outer = container_of(module, container);
            closures.push((container, outer));
            container = outer;
        }
        let is_home = module.contains(container, declaration.node);
        let start = if is_home { reference.initial } else { reference.unnarrowed() };
        closures.into_iter().rev().fold(start, |initial, (closure, outer)| {
            self.type_at_node(
                Reference { container: node.to(outer), initial, ..reference },
                node,
                closure,
            )
        })
    }

    /// The compiler's `isPastLastAssignment`.
    fn is_past_last_assignment(&mut self, symbol: SymbolRef, at: NodeId) -> bool {
        let module = self.module(symbol.file);
        let declared = module.symbol(symbol.symbol);
        let is_var = module
            .ancestors(declared.declarations[0])
            .find(|&ancestor| {
                matches!(module.kind(ancestor), Kind::Variable { .. } | Kind::Parameter { .. })
            })
            .is_some_and(|node| {
                matches!(module.kind(node), Kind::Variable { kind: VariableKind::Var, .. })
            });
        let is_global = declared.scope == ScopeId::TOP && !module.is_module;
        if is_var || is_global || declared.flags.contains(SymbolFlags::EXPORTED) {
            return false;
        }
        !declared.flags.contains(SymbolFlags::ASSIGNED)
            || self
                .last_assignment(symbol)
                .is_some_and(|last| at > last && !module.contains(last, at))
    }

    /// The outermost statement that holds the last assignment, unless another function assigns too.
    fn last_assignment(&mut self, symbol: SymbolRef) -> Option<NodeId> {
        if let Some(&known) = self.flows.last_assignments.get(&symbol) {
            return known;
        }
        let module = self.module(symbol.file);
        let declaration = module.symbol(symbol.symbol).declarations[0];
        let home = module.enclosing_function(declaration);
        let mut writes = module
            .uses(symbol.symbol)
            .iter()
            .filter(|&&used| self.is_written(symbol.file.node(used)));
        let last = writes.try_fold(declaration, |_, &write| {
            let statements = module.ancestors(write).take_while(|&ancestor| ancestor > declaration);
            let outermost =
                statements.filter(|&node| !matches!(module.kind(node), Kind::Block(_))).last();
            (module.enclosing_function(write) == home).then_some(outermost.unwrap_or(write))
        });
        self.flows.last_assignments.insert(symbol, last);
        last
    }

    /// Whether it is `this`, a name that is never assigned, or a `readonly` path from one.
    /// See the compiler's `isConstantReference`.
    pub(super) fn is_constant_reference(&mut self, mut node: NodeRef) -> bool {
        let module = self.module(node.file);
        if let Kind::Ident(used) = module.kind(root_of(module, node.node))
            && used
                .symbol
                .is_some_and(|symbol| module.symbol(symbol).flags.contains(SymbolFlags::ASSIGNED))
        {
            return false;
        }
        while let Kind::Member { object, .. } | Kind::Index { object, .. } = module.kind(node.node)
        {
            let owner = self.type_of_expression(node.to(object));
            let owner = self.without(owner, crate::TypeFlags::NULLABLE);
            match self.accessed_key(node).map(|key| self.property(owner, key)) {
                Some(Lookup::Found(property)) if property.is_readonly() => node = node.to(object),
                _ => return false,
            }
        }
        true
    }
}
