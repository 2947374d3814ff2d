//! The type predicate that a function has without declaring it.

use soundcheck_symbols::{FunctionKind, Kind, Modifiers, SymbolFlags};

use super::Reference;
use super::build::container_of;
use super::guards::Guard;
use crate::expr::returned_values;
use crate::{Cause, Checker, NodeRef, Predicate, TypeId};

impl Checker<'_> {
    pub(crate) fn inferred_predicate(&mut self, function: NodeRef) -> Option<Predicate> {
        match self.memo(
            |this| &mut this.flows.predicates,
            function,
            |this| Ok(this.find_predicate(function)),
        ) {
            Ok(predicate) => predicate,
            Err(Cause::Circular) => None,
            Err(cause) => Some(Predicate {
                asserts: false,
                parameter: Some(0),
                ty: Some(TypeId::unresolved(cause)),
            }),
        }
    }

    /// The compiler's `getTypePredicateFromBody`.
    fn find_predicate(&mut self, node: NodeRef) -> Option<Predicate> {
        let module = self.module(node.file);
        let function = module.as_function(node.node)?;
        if function.parameters.is_empty()
            || function.modifiers.intersects(Modifiers::ASYNC | Modifiers::GENERATOR)
            || matches!(function.kind, FunctionKind::Constructor | FunctionKind::Setter)
        {
            return None;
        }
        let [Some(test)] = returned_values(module, function.body?)[..] else { return None };
        let (position, ty) = module.list(function.parameters).iter().enumerate().find_map(
            |(position, &parameter)| {
                let binding = module
                    .name_node(parameter)
                    .filter(|_| !module.modifiers(parameter).contains(Modifiers::REST))?;
                let Kind::Binding { symbol, .. } = module.kind(binding) else { return None };
                if module.symbol(symbol).flags.contains(SymbolFlags::ASSIGNED) {
                    return None;
                }
                let refined = self.refinement(node.to(binding), node.to(test));
                Some((position, refined.unwrap_or_else(|cause| Some(TypeId::unresolved(cause)))?))
            },
        )?;
        let ty = match self.return_type_of(node) {
            TypeId::BOOLEAN => ty,
            returned => returned.cause().map(|_| returned)?,
        };
        Some(Predicate { asserts: false, parameter: Some(position), ty: Some(ty) })
    }

    /// The type that a parameter has exactly when `test` holds.
    /// See the compiler's `checkIfExpressionRefinesParameter`.
    fn refinement(&mut self, binding: NodeRef, test: NodeRef) -> Result<Option<TypeId>, Cause> {
        let module = self.module(test.file);
        let declared = self.type_of_binding(binding);
        let Some(path) =
            self.flows.paths.of(module, binding).filter(|_| declared != TypeId::BOOLEAN)
        else {
            return Ok(None);
        };
        let reference =
            Reference::constant(test.to(container_of(module, test.node)), path, declared);
        let statement =
            module.parent(test.node).filter(|&test| matches!(module.kind(test), Kind::Return(_)));
        let before = |this: &mut Self, initial| match statement {
            Some(statement) => {
                this.type_at_node(Reference { initial, ..reference }, binding, statement)
            }
            None => initial,
        };
        let start = before(self, declared.resolved()?);
        let refined = self.narrow(Guard::new(&reference), start, test, true)?.resolved()?;
        if refined == declared {
            return Ok(None);
        }
        let start = before(self, refined);
        let left = self.narrow(Guard::new(&reference), start, test, false)?;
        Ok((self.reduced(left).resolved()? == TypeId::NEVER).then_some(refined))
    }
}
