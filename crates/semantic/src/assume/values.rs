//! The type that an expression has under the assumptions, and whether it depends on them.

use soundcheck_symbols::{BinaryOp, Chain, Kind, Modifiers, NodeId, SymbolFlags, UnaryOp};

use super::{Reading, Walk};
use crate::syntax::{
    constant_value, local_declaration, local_symbol, parameters, without_assertions,
};
use crate::{Access, Literal, Lookup, PropertyKey, TypeFlags, TypeId, Types};

impl Walk<'_, '_, '_> {
    /// The initializer of one of the function's own constants.
    pub(super) fn aliased(&self, name: NodeId) -> Option<NodeId> {
        constant_value(self.module, name)
            .filter(|&value| self.module.contains(self.function.node, value))
    }

    /// Whether what tells the cases apart may have a say in an expression.
    pub(super) fn is_dependent(&mut self, node: NodeId) -> bool {
        let module = self.module;
        module.subtree(node).any(|name| {
            let Kind::Ident(used) = module.kind(name) else { return false };
            let Some(symbol) = used.symbol.map(|symbol| module.symbol(symbol)) else {
                return used.name == "arguments";
            };
            let Some(&declaration) = symbol.declarations.first() else { return false };
            if !module.contains(self.function.node, declaration)
                || declaration == self.function.node
                || module.contains(node, declaration)
            {
                return false;
            }
            let mut owners = module.ancestors(declaration);
            let owner = owners.find(|&owner| {
                matches!(module.kind(owner), Kind::Variable { .. } | Kind::Parameter { .. })
            });
            match owner.map(|owner| (self.position(owner), module.kind(owner))) {
                _ if symbol.flags.contains(SymbolFlags::ASSIGNED) => true,
                Some((Some(position), _)) => {
                    self.assumptions.is_telling.get(position) != Some(&false)
                }
                // A list or an object may be filled later, under any condition.
                Some((_, Kind::Variable { initializer: Some(value), .. })) => {
                    matches!(
                        module.kind(value),
                        Kind::ArrayLiteral(_) | Kind::ObjectLiteral(_) | Kind::New { .. }
                    ) || self.deeper(true, |walk| walk.is_dependent(value))
                }
                _ => true,
            }
        })
    }

    fn position(&self, parameter: NodeId) -> Option<usize> {
        parameters(self.module, self.function.node).binary_search(&parameter).ok()
    }

    /// `None` where the assumptions say nothing.
    pub(super) fn value(&mut self, node: NodeId) -> Option<TypeId> {
        let (module, node) = (self.module, without_assertions(self.module, node));
        let ty = match module.kind(node) {
            Kind::Ident(_) => {
                let flags = module.symbol(local_symbol(module, node)?).flags;
                let declaration = local_declaration(module, node)?;
                let is_own = module.contains(self.function.node, declaration);
                (is_own && !flags.contains(SymbolFlags::ASSIGNED)).then_some(())?;
                self.deeper(None, |walk| walk.declared(declaration))?
            }
            Kind::Member { object, chain, .. } | Kind::Index { object, chain, .. } => {
                let key = Access::of(module, node)?.1;
                match self.arguments_at(object) {
                    Some(all) => self.argument(all, key)?,
                    None => {
                        let owner = self.value(object)?;
                        self.member(owner, key, chain != Chain::None)?
                    }
                }
            }
            Kind::Binary { operator: BinaryOp::NullishCoalescing, left, right } => {
                let left = self.value(left)?;
                match self.sema.non_nullable(left) {
                    TypeId::NEVER => self.operand(right)?,
                    present => Some(left).filter(|_| present == left)?,
                }
            }
            _ => return None,
        };
        (!self.sema.is(ty, TypeFlags::TOP | TypeFlags::UNRESOLVED | TypeFlags::NEVER)).then_some(ty)
    }

    /// The same, or else the type of an expression that the assumptions have no say in.
    pub(super) fn operand(&mut self, node: NodeId) -> Option<TypeId> {
        self.value(node).or_else(|| {
            let is_fixed = !self.is_dependent(node)
                || matches!(self.module.kind(node), Kind::Unary { operator: UnaryOp::Void, .. });
            let ty = is_fixed.then(|| self.sema.type_of(self.function.to(node)))?;
            let is_known =
                !self.sema.is(ty, TypeFlags::TOP | TypeFlags::UNRESOLVED | TypeFlags::NEVER);
            is_known.then(|| self.sema.checker.regular(ty))
        })
    }

    fn declared(&mut self, declaration: NodeId) -> Option<TypeId> {
        let module = self.module;
        let (given, default) = match module.kind(declaration) {
            Kind::Parameter { initializer, .. } => {
                ((*self.assumptions.parameters.get(self.position(declaration)?)?)?, initializer)
            }
            Kind::Variable { initializer, .. } => return self.value(initializer?),
            Kind::PatternElement { default, .. } => {
                let owner = module.parent(module.parent(declaration)?)?;
                let key = Access::of_element(module, declaration)?;
                let list = match module.kind(owner) {
                    Kind::Variable { initializer, .. } => {
                        initializer.and_then(|list| self.arguments_at(list))
                    }
                    _ => None,
                };
                let given = match list {
                    Some(all) => self.argument(all, key)?,
                    None => {
                        let whole = self.declared(owner)?;
                        self.member(whole, key, false)?
                    }
                };
                (given, default)
            }
            _ => return None,
        };
        match default {
            Some(default) if self.sema.every_member(given, TypeFlags::UNDEFINED) => {
                self.operand(default)
            }
            Some(_) if self.sema.some_member(given, TypeFlags::UNDEFINED) => None,
            _ => Some(given),
        }
    }

    /// Where in the arguments a name starts, if it is `arguments` or the rest parameter.
    fn arguments_at(&self, name: NodeId) -> Option<usize> {
        let Kind::Ident(used) = self.module.kind(name) else { return None };
        let Some(symbol) = used.symbol else { return (used.name == "arguments").then_some(0) };
        let parameter = local_declaration(self.module, name)?;
        // `args.shift()` and the like change what the positions mean.
        let is_only_read = |&used: &NodeId| {
            let outer = self.module.ancestors(used).nth(1).map(|outer| self.module.kind(outer));
            !matches!(outer, Some(Kind::Call { callee, .. }) if self.module.contains(callee, used))
        };
        (self.module.modifiers(parameter).contains(Modifiers::REST)
            && !self.module.symbol(symbol).flags.contains(SymbolFlags::ASSIGNED)
            && self.module.uses(symbol).iter().all(is_only_read))
        .then(|| self.position(parameter))?
    }

    fn argument(&mut self, start: usize, key: Access) -> Option<TypeId> {
        let given = self.assumptions.arguments?.get(start..).unwrap_or_default();
        match key.name()? {
            name if name == "length" => {
                Some(self.sema.checker.literal(Literal::number(given.len() as f64)))
            }
            name => {
                Some(given.get(name.as_number()? as usize).copied().unwrap_or(TypeId::UNDEFINED))
            }
        }
    }

    fn member(&mut self, owner: TypeId, key: Access, is_chained: bool) -> Option<TypeId> {
        let key = PropertyKey::Name(key.name()?);
        let mut found = Types::new();
        for owner in self.sema.union_members(owner) {
            if self.sema.is(owner, TypeFlags::NULLABLE) {
                found.push(is_chained.then_some(TypeId::UNDEFINED)?);
                continue;
            }
            found.push(match self.sema.checker.member_type(owner, key) {
                Lookup::Found(ty) => ty,
                Lookup::Absent if self.is_closed(owner) => TypeId::UNDEFINED,
                _ => return None,
            });
        }
        let ty = self.sema.union(&found);
        Some(self.sema.constraint(ty))
    }

    /// Whether a value is taken to have no more than its type lists.
    pub(super) fn is_closed(&mut self, ty: TypeId) -> bool {
        self.sema.is(ty, TypeFlags::PRIMITIVE)
            || self.assumptions.reading == Reading::Typical
                && self.sema.is(ty, TypeFlags::OBJECT | TypeFlags::INTERSECTION)
                && !self.sema.shape(ty).properties.is_empty()
    }
}
