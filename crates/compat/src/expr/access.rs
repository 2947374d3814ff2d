//! Names, and the members and elements that are read or written through them.

use soundcheck_symbols::{Chain, FunctionKind, Kind, SymbolFlags, Use};

use super::{CheckMode, Typed, evolving_start};
use crate::narrow::Facts;
use crate::{
    Answer, Cause, Checker, Deferred, Global, Lookup, NodeRef, Origin, Property, PropertyFlags,
    PropertyKey, Type, TypeFlags, TypeId, Types,
};

impl Checker<'_> {
    /// The compiler's `checkIdentifier`.
    pub(super) fn type_of_name(&mut self, node: NodeRef, used: Use, mode: CheckMode) -> Typed {
        if used.symbol.is_none() {
            match used.name.as_str() {
                "undefined" => return Ok(TypeId::UNDEFINED),
                "globalThis" => return Ok(self.global_this()),
                "arguments" => return Ok(self.global_type(Global::IArguments, &[])),
                _ => {}
            }
        }
        let symbol = self.resolve(node, SymbolFlags::VALUE)?;
        let declared = self.type_of_symbol(symbol).resolved()?;
        if matches!(self.get(declared), Type::Object { origin: Origin::Value(_), .. }) {
            return Ok(declared);
        }
        if self.is_written(node) {
            return Ok(if self.is_updated(node) {
                self.base_of_literal(declared)
            } else {
                declared
            });
        }
        let local = used.symbol.filter(|&local| node.file.symbol(local) == symbol);
        let evolving = local.and_then(|symbol| evolving_start(self.module(node.file), symbol));
        if evolving.is_some() && self.options.no_implicit_any {
            let start = if declared == TypeId::ANY { TypeId::UNDEFINED } else { declared };
            return Ok(if self.is_evolving_array_target(node) {
                self.grown(node, declared, start)
            } else {
                let ty = self.narrowed_from(node, declared, start, true);
                let is_asserted = self
                    .parent(node)
                    .is_some_and(|parent| matches!(self.kind(parent), Kind::NonNull(_)));
                if is_asserted { self.non_nullable(ty) } else { ty }
            });
        }
        let declared = self.narrowed_with_siblings(node).unwrap_or(declared);
        let declared = self.narrowable(node, declared, mode);
        let initial = match local
            .is_some_and(|symbol| self.has_defined_default(node.file.symbol(symbol), declared))
        {
            true => self.without(declared, TypeFlags::UNDEFINED),
            false => declared,
        };
        Ok(self.narrowed_from(node, declared, initial, false))
    }

    /// An evolving array takes anything where it grows.
    fn grown(&mut self, node: NodeRef, declared: TypeId, start: TypeId) -> TypeId {
        let ty = self.narrowed_from(node, declared, start, true);
        if self.is_array(ty) { self.array_of(TypeId::ANY, false) } else { ty }
    }

    /// The compiler's `isEvolvingArrayOperationTarget`.
    fn is_evolving_array_target(&self, node: NodeRef) -> bool {
        self.parent(node).is_some_and(|access| match self.kind(access) {
            Kind::Member { name, .. } => name == "push" || name == "unshift" || name == "length",
            Kind::Index { object, .. } => object == node.node && self.is_written(access),
            _ => false,
        })
    }

    /// Whether an assignment, a pattern or a loop writes to this expression.
    pub(crate) fn is_written(&self, node: NodeRef) -> bool {
        let Some(parent) = self.parent(node) else { return false };
        match self.kind(parent) {
            Kind::Assign { operator, target, .. } => {
                target == node.node && !operator.may_short_circuit()
            }
            Kind::PatternElement { target, .. }
            | Kind::ForIn { target, .. }
            | Kind::ForOf { target, .. } => target == node.node,
            Kind::Update(_) => true,
            Kind::NonNull(_) => self.is_written(parent),
            _ => false,
        }
    }

    /// A type variable stands for its constraint where only that matters, so that guards can
    /// take the constraint apart. See the compiler's `getNarrowableTypeForReference`.
    fn narrowable(&mut self, node: NodeRef, ty: TypeId, mode: CheckMode) -> TypeId {
        let ty = if let Type::NoInfer(operand) = self.get(ty) { operand } else { ty };
        if mode.contains(CheckMode::INFERS) || !self.maybe(ty, TypeFlags::INSTANTIABLE) {
            return ty;
        }
        let members = self.union_members(ty);
        let parts: Types =
            members.iter().flat_map(|&member| self.intersection_members(member).to_vec()).collect();
        let has_choices = parts.iter().any(|&part| {
            let bound = self.base_constraint(part);
            self.is(part, TypeFlags::INSTANTIABLE)
                && self.is(bound, TypeFlags::UNION | TypeFlags::NULLABLE)
        });
        if has_choices && self.wants_constraint(node, ty, mode) {
            self.map_union(ty, Self::constraint_or_self)
        } else {
            ty
        }
    }

    /// The compiler's `isConstraintPosition`.
    fn wants_constraint(&mut self, node: NodeRef, ty: TypeId, mode: CheckMode) -> bool {
        match self.parent(node).map(|parent| self.kind(parent)) {
            Some(Kind::Member { .. }) => true,
            Some(Kind::Call { callee, .. } | Kind::New { callee, .. }) if callee == node.node => {
                true
            }
            Some(Kind::Index { object, index, .. }) if object == node.node => {
                let (index, bound) =
                    (self.type_of_expression(node.to(index)), self.base_constraint(ty));
                !self.is_generic_index(index) || self.some_member(bound, TypeFlags::NULLABLE)
            }
            Some(Kind::Variable { annotation: None, pattern, .. })
                if self.has_rest_element(node.to(pattern)) =>
            {
                false
            }
            _ => {
                !mode.contains(CheckMode::CONTEXT_FREE)
                    && self.contextual_type(node).is_some_and(|expected| {
                        expected.cause().is_none() && !self.is_generic(expected)
                    })
            }
        }
    }

    /// The property that a member or element access names, if it names one.
    pub fn accessed_key(&mut self, access: NodeRef) -> Option<PropertyKey> {
        let module = self.module(access.file);
        match module.kind(access.node) {
            Kind::Member { name, .. } if name.as_str().starts_with('#') => {
                let declares = |&class: &_| {
                    module.as_class(class).is_some()
                        && module
                            .members(class)
                            .iter()
                            .any(|&member| module.name(member) == Some(name))
                };
                Some(PropertyKey::Private(
                    name,
                    access.to(module.ancestors(access.node).find(declares)?),
                ))
            }
            Kind::Member { name, .. } => Some(PropertyKey::Name(name)),
            Kind::Index { index, .. } => {
                let key = self.type_of_expression(access.to(index));
                self.key_of_type(key)
            }
            _ => None,
        }
    }

    /// What an access or call applies to, and whether its optional chain may stop short of it.
    pub(super) fn chain_operand(&mut self, operand: NodeRef) -> Result<(TypeId, bool), Cause> {
        let ty = self.type_of_expression(operand).resolved()?;
        if let Kind::NonNull(inner) = self.kind(operand)
            && self.continues_chain(operand)
        {
            return Ok((ty, self.chain_operand(operand.to(inner))?.1));
        }
        if self.is(ty, TypeFlags::OBJECT | TypeFlags::ANY) {
            return Ok((ty, false));
        }
        let may_stop =
            self.may_be(ty, Facts::NULLISH) == Answer::Yes && self.continues_chain(operand);
        let is_nullable = may_stop || self.some_member(ty, TypeFlags::NULLABLE | TypeFlags::VOID);
        Ok((if is_nullable { self.non_nullable(ty).resolved()? } else { ty }, may_stop))
    }

    /// Whether what is applied to `operand` has a `?.`, or follows one with no parenthesis between.
    fn continues_chain(&self, operand: NodeRef) -> bool {
        let module = self.module(operand.file);
        let Some(mut link) = module.parent(operand.node) else { return false };
        let start = module.span(link).start;
        while module.span(link).start == start {
            link = match module.kind(link) {
                Kind::Member { object, chain, .. }
                | Kind::Index { object, chain, .. }
                | Kind::Call { callee: object, chain, .. } => {
                    if chain != Chain::None {
                        return true;
                    }
                    object
                }
                Kind::NonNull(inner) => inner,
                _ => break,
            };
        }
        false
    }

    pub(super) fn type_of_access(&mut self, node: NodeRef, mode: CheckMode) -> Typed {
        let (Kind::Member { object, .. } | Kind::Index { object, .. }) = self.kind(node) else {
            return Err(Cause::Unsupported);
        };
        let (owner, may_stop) = self.chain_operand(node.to(object))?;
        if self.is(owner, TypeFlags::ANY) && matches!(self.kind(node), Kind::Member { .. }) {
            return Ok(owner);
        }
        let ty = if self.is_written(node) {
            self.accessed_type(node, owner, true)?
        } else {
            let declared = self.accessed_type(node, owner, false)?;
            let declared = self.narrowable(node, declared, mode);
            self.narrowed(node, declared)
        };
        Ok(if may_stop { self.or_undefined(ty) } else { ty })
    }

    /// The declared type of what an assignment writes.
    pub fn type_of_write_target(&mut self, target: NodeRef) -> TypeId {
        let written = match self.kind(target) {
            Kind::Ident(_) => {
                self.resolve(target, SymbolFlags::VALUE).map(|symbol| self.type_of_symbol(symbol))
            }
            Kind::Binding { .. } => Ok(self.type_of_binding(target)),
            Kind::Member { object, .. } | Kind::Index { object, .. } => self
                .chain_operand(target.to(object))
                .and_then(|(owner, _)| self.accessed_type(target, owner, true)),
            _ => Ok(self.type_of_expression(target)),
        };
        written.unwrap_or_else(TypeId::unresolved)
    }

    fn accessed_type(&mut self, node: NodeRef, owner: TypeId, writes: bool) -> Typed {
        if self.is(owner, TypeFlags::ANY | TypeFlags::NEVER) {
            return Ok(owner);
        }
        let is_called = self.parent(node).is_some_and(
            |parent| matches!(self.kind(parent), Kind::Call { callee, .. } if callee == node.node),
        );
        let owner = if writes || is_called { self.widen(owner) } else { owner };
        let Kind::Index { index, .. } = self.kind(node) else {
            let key = self.accessed_key(node).ok_or(Cause::Unsupported)?;
            return self.type_under_key(owner, key, writes);
        };
        let key = match self.is_numeric_loop_key(node.to(index)) {
            true => TypeId::NUMBER,
            false => self.type_of_expression(node.to(index)).resolved()?,
        };
        self.type_under(owner, key, writes)
    }

    /// The variable of a `for...in` over an array, which the compiler lets pass for a number.
    /// See the compiler's `isForInVariableForNumericPropertyNames`.
    fn is_numeric_loop_key(&mut self, index: NodeRef) -> bool {
        let module = self.module(index.file);
        let Kind::Ident(Use { symbol: Some(symbol), .. }) = module.kind(index.node) else {
            return false;
        };
        let Some(Kind::ForIn { subject, .. }) = module
            .ancestors(module.symbol(symbol).declarations[0])
            .nth(1)
            .map(|ancestor| module.kind(ancestor))
        else {
            return false;
        };
        let subject = self.type_of_expression(index.to(subject));
        self.is_array_or_tuple(subject)
    }

    /// `owner[key]` as an expression, for a key of any type.
    pub(super) fn type_under(&mut self, owner: TypeId, key: TypeId, writes: bool) -> Typed {
        if self.is_generic_index(key)
            || (self.is_generic_tuple(owner) && self.key_of_type(key).is_none())
        {
            return self.try_indexed_access(owner, key).ok_or(Cause::Unsupported);
        }
        let mut types = Types::new();
        for &member in self.union_members(key).iter() {
            types.push(match self.key_of_type(member) {
                Some(name) => self.type_under_key(owner, name, writes)?,
                None => {
                    let found = self.access_by_key(owner, member);
                    let found = found.or((!self.options.no_implicit_any).then_some(TypeId::ANY));
                    self.unchecked(found.ok_or(Cause::Unsupported)?, writes)
                }
            });
        }
        Ok(if writes { self.intersection(&types) } else { self.union(&types) })
    }

    pub(super) fn type_under_key(
        &mut self,
        owner: TypeId,
        key: PropertyKey,
        writes: bool,
    ) -> Typed {
        if let Some(property) = self.property(owner, key).decided()? {
            return Ok(if writes {
                self.written_type(&property)
            } else {
                self.property_type(&property)
            });
        }
        let apparent = self.reduced_apparent(owner);
        if self.is(apparent, TypeFlags::ANY | TypeFlags::NEVER) {
            return Ok(apparent);
        }
        let found = match self.element_past_fixed(apparent, key) {
            Some(element) => Lookup::Found(element),
            None => self.member_type(owner, key),
        };
        let found = found.decided()?.or((!self.options.no_implicit_any).then_some(TypeId::ANY));
        // The type does not declare it, as under `@ts-expect-error` or with an older library.
        Ok(self.unchecked(found.ok_or(Cause::UnresolvedName)?, writes))
    }

    /// What is read through an index signature.
    pub(super) fn unchecked(&mut self, ty: TypeId, writes: bool) -> TypeId {
        if self.options.no_unchecked_indexed_access && !writes { self.or_undefined(ty) } else { ty }
    }

    fn written_type(&mut self, property: &Property) -> TypeId {
        if property.flags.contains(PropertyFlags::ACCESSOR)
            && let Deferred::Declared(accessor, mapper) = property.ty
        {
            let taken = self.overloads(accessor).into_iter().find_map(|overload| {
                let module = self.module(overload.file);
                let setter = module
                    .as_function(overload.node)
                    .filter(|function| function.kind == FunctionKind::Setter)?;
                module.list(setter.parameters).first().map(|&parameter| overload.to(parameter))
            });
            if let Some(parameter) = taken {
                return self.force(Deferred::Declared(parameter, mapper));
            }
        }
        let ty = self.property_type(property);
        if property.is_optional() { self.without_missing(ty) } else { ty }
    }
}
