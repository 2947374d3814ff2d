//! What one condition says of a reference.

use soundcheck_symbols::{BinaryOp, Chain, Kind, UnaryOp};

use super::conditions::MAX_ALIASES;
use super::effects::Effect;
use super::paths::{Segment, aliased_value, destructured, operand_of};
use super::{Facts, Narrowed, Reference};
use crate::{
    Answer, Checker, Global, Literal, Lookup, NodeRef, Predicate, PropertyKey, Relation, TypeFlags,
    TypeId,
};

#[derive(Clone, Copy)]
pub(super) struct Guard<'r> {
    pub reference: &'r Reference,
    /// How many constants the condition was followed through.
    aliases: u32,
}

impl<'r> Guard<'r> {
    pub fn new(reference: &'r Reference) -> Self {
        Self { reference, aliases: 0 }
    }
}

/// A property of the reference that tells the members of its union apart.
#[derive(Clone, Copy)]
pub(super) struct Discriminant {
    key: PropertyKey,
    /// It is read with `?.`.
    is_optional: bool,
}

impl Checker<'_> {
    /// The type where `test` is truthy, or where it is falsy. See the compiler's `narrowType`.
    pub(super) fn narrow(
        &mut self,
        guard: Guard,
        ty: TypeId,
        test: NodeRef,
        holds: bool,
    ) -> Narrowed {
        self.nested(|this| match this.kind(test) {
            Kind::Unary { operator: UnaryOp::Bang, operand } => {
                this.narrow(guard, ty, test.to(operand), !holds)
            }
            Kind::NonNull(operand) | Kind::Satisfies { operand, .. } => {
                this.narrow(guard, ty, test.to(operand), holds)
            }
            Kind::Sequence(items) => match this.module(test.file).list(items).last() {
                Some(&last) => this.narrow(guard, ty, test.to(last), holds),
                None => Ok(ty),
            },
            Kind::Assign { operator, target, value } => {
                let ty = if operator.may_short_circuit() {
                    ty
                } else {
                    this.narrow(guard, ty, test.to(value), holds)?
                };
                this.narrow_by_truthiness(guard, ty, test.to(target), holds)
            }
            Kind::Binary { operator, left, right } => {
                this.narrow_by_operator(guard, ty, operator, [test.to(left), test.to(right)], holds)
            }
            Kind::Call { .. } => this.narrow_by_call(guard, ty, test, holds),
            Kind::Ident(_)
                if guard.reference.is_constant
                    && guard.aliases < MAX_ALIASES
                    && !this.is_reference(guard.reference, test) =>
            {
                let ty = this.narrow_by_truthiness(guard, ty, test, holds)?;
                match aliased_value(this.module(test.file), test.node) {
                    Some(value) => this.narrow(
                        Guard { aliases: guard.aliases + 1, ..guard },
                        ty,
                        test.to(value),
                        holds,
                    ),
                    None => Ok(ty),
                }
            }
            _ => this.narrow_by_truthiness(guard, ty, test, holds),
        })
    }

    /// The compiler's `narrowTypeByBinaryExpression`.
    fn narrow_by_operator(
        &mut self,
        guard: Guard,
        ty: TypeId,
        operator: BinaryOp,
        [left, right]: [NodeRef; 2],
        holds: bool,
    ) -> Narrowed {
        match operator {
            BinaryOp::LogicalAnd | BinaryOp::LogicalOr => {
                let by_left = self.narrow(guard, ty, left, holds)?;
                if holds == (operator == BinaryOp::LogicalAnd) {
                    return self.narrow(guard, by_left, right, holds);
                }
                let passed = self.narrow(guard, ty, left, !holds)?;
                let by_right = self.narrow(guard, passed, right, holds)?;
                Ok(if by_left == ty { ty } else { self.union(&[by_left, by_right]) })
            }
            BinaryOp::EqEq | BinaryOp::EqEqEq | BinaryOp::NotEq | BinaryOp::NotEqEq => {
                let is_equal = holds == matches!(operator, BinaryOp::EqEq | BinaryOp::EqEqEq);
                let is_strict = matches!(operator, BinaryOp::EqEqEq | BinaryOp::NotEqEq);
                self.narrow_by_comparison(guard, ty, [left, right], is_strict, is_equal)
            }
            BinaryOp::InstanceOf if self.is_reference(guard.reference, left) => {
                self.narrow_by_instanceof(ty, right, holds)
            }
            BinaryOp::InstanceOf if holds => self.present_if_chained(guard, ty, left),
            BinaryOp::In if self.is_reference(guard.reference, right) => {
                self.narrow_by_in(ty, left, holds)
            }
            _ => Ok(ty),
        }
    }

    fn narrow_by_truthiness(
        &mut self,
        guard: Guard,
        ty: TypeId,
        test: NodeRef,
        holds: bool,
    ) -> Narrowed {
        self.narrow_by_facts(guard, ty, test, if holds { Facts::TRUTHY } else { Facts::FALSY })
    }

    pub(super) fn narrow_by_presence(
        &mut self,
        guard: Guard,
        ty: TypeId,
        test: NodeRef,
        holds: bool,
    ) -> Narrowed {
        self.narrow_by_facts(guard, ty, test, Facts::PRESENT.when(holds))
    }

    fn narrow_by_facts(
        &mut self,
        guard: Guard,
        ty: TypeId,
        test: NodeRef,
        facts: Facts,
    ) -> Narrowed {
        if self.is_reference(guard.reference, test) {
            return self.assuming(ty, facts);
        }
        let is_present = !facts.intersects(Facts::FALSY | Facts::UNDEFINED);
        let ty = if is_present { self.present_if_chained(guard, ty, test)? } else { ty };
        self.narrow_by_discriminant(guard, ty, test, |this, value| this.with_facts(value, facts))
    }

    /// Whether `node` is an optional chain that goes through the reference.
    /// See the compiler's `optionalChainContainsReference`.
    pub(super) fn is_chained_through(&mut self, guard: Guard, node: NodeRef) -> bool {
        let mut link = operand_of(self.module(node.file), node.node);
        while let Kind::Member { object, chain, .. }
        | Kind::Index { object, chain, .. }
        | Kind::Call { callee: object, chain, .. } = self.kind(node.to(link))
            && chain != Chain::None
        {
            if self.is_reference(guard.reference, node.to(object)) {
                return self.options.strict_null_checks;
            }
            link = object;
        }
        false
    }

    /// The type where `node` is known not to be `undefined`.
    pub(super) fn present_if_chained(
        &mut self,
        guard: Guard,
        ty: TypeId,
        node: NodeRef,
    ) -> Narrowed {
        if self.is_chained_through(guard, node) {
            self.assuming(ty, Facts::PRESENT)
        } else {
            Ok(ty)
        }
    }

    /// The property of the reference that `node` reads, or that it was destructured from.
    /// See the compiler's `getCandidateDiscriminantPropertyAccess`.
    fn property_read(&mut self, guard: Guard, node: NodeRef) -> Option<Discriminant> {
        let module = self.module(node.file);
        let node = node.to(operand_of(module, node.node));
        if let Some(part) = destructured(module, node.node) {
            let whole = self.flows.paths.child(None, Segment::Pattern(node.to(part.pattern)));
            let is_of_reference = whole == guard.reference.path
                || part.source.is_some_and(|source| {
                    guard.reference.is_constant
                        && self.is_reference(guard.reference, node.to(source))
                });
            let key = is_of_reference.then(|| self.key_of_element(node.to(part.element)))?.ok()?;
            return Some(Discriminant { key, is_optional: false });
        }
        let access = aliased_value(module, node.node)
            .filter(|_| guard.reference.is_constant)
            .map_or(node, |value| node.to(value));
        let (Kind::Member { object, chain, .. } | Kind::Index { object, chain, .. }) =
            self.kind(access)
        else {
            return None;
        };
        let key = self
            .is_reference(guard.reference, node.to(object))
            .then(|| self.accessed_key(access))??;
        Some(Discriminant { key, is_optional: chain != Chain::None })
    }

    pub(crate) fn may_be_discriminant(&mut self, union: TypeId, key: PropertyKey) -> bool {
        // An unresolved property may be one, and using it then fails.
        let compute = |this: &mut Self| {
            Ok(this.is_discriminant(union, key)
                || this.union_members(union).iter().any(|&member| {
                    match this.member_type(member, key) {
                        Lookup::Found(ty) => ty.cause().is_some(),
                        Lookup::Unknown(cause) => cause != crate::Cause::MissingLibrary,
                        Lookup::Absent => false,
                    }
                }))
        };
        self.memo(|this| &mut this.flows.discriminants, (union, key), compute).unwrap_or(true)
    }

    pub(super) fn discriminant(
        &mut self,
        guard: Guard,
        ty: TypeId,
        node: NodeRef,
    ) -> Option<Discriminant> {
        let declared = guard.reference.declared;
        if !self.is(declared, TypeFlags::UNION) && !self.is(ty, TypeFlags::UNION) {
            return None;
        }
        let read = self.property_read(guard, node)?;
        let union = if self.is(declared, TypeFlags::UNION) && self.is_subset(ty, declared) {
            declared
        } else {
            ty
        };
        (self.is(union, TypeFlags::UNION) && self.may_be_discriminant(union, read.key))
            .then_some(read)
    }

    /// The members with these tags, if `node` reads the tag that a wide union is indexed by.
    pub(super) fn members_by_tags(
        &mut self,
        guard: Guard,
        ty: TypeId,
        node: NodeRef,
        tags: &[TypeId],
    ) -> Option<TypeId> {
        let key = self.property_read(guard, node).filter(|_| !tags.is_empty())?.key;
        let members: Option<crate::Types> =
            tags.iter().map(|&tag| self.member_tagged(ty, key, tag)).collect();
        Some(self.union(&members?))
    }

    /// If `node` reads a discriminant, keeps the members in which it can be what `narrow` leaves.
    /// See the compiler's `narrowTypeByDiscriminant`.
    pub(super) fn narrow_by_discriminant(
        &mut self,
        guard: Guard,
        ty: TypeId,
        node: NodeRef,
        narrow: impl FnOnce(&mut Self, TypeId) -> Narrowed,
    ) -> Narrowed {
        let Some(Discriminant { key, is_optional }) = self.discriminant(guard, ty, node) else {
            return Ok(ty);
        };
        let present = self.without(ty, TypeFlags::NULLABLE);
        let Some(property) = self.property(present, key).decided()? else { return Ok(ty) };
        let value = self.property_type(&property);
        let value = if is_optional && present != ty { self.or_undefined(value) } else { value };
        let left = narrow(self, value.resolved()?)?;
        self.try_filter(ty, |this, member| match this.member_type(member, key) {
            _ if left == TypeId::NEVER => Answer::No,
            Lookup::Found(TypeId::NEVER) => Answer::No,
            Lookup::Found(own) => this.overlaps(own, left),
            Lookup::Absent => Answer::Yes,
            Lookup::Unknown(cause) => Answer::Unknown(cause),
        })
    }

    pub(super) fn overlaps(&mut self, first: TypeId, second: TypeId) -> Answer {
        self.relate(Relation::Comparable, first, second)
            .or(|| self.relate(Relation::Comparable, second, first))
    }

    /// The compiler's `narrowTypeByInKeyword`.
    fn narrow_by_in(&mut self, ty: TypeId, key: NodeRef, holds: bool) -> Narrowed {
        if let Kind::PrivateKey(_) = self.kind(key) {
            let PropertyKey::Private(_, class) = self.key_of_node(key)? else { return Ok(ty) };
            let Some(symbol) = self.program.declared_symbol(class) else { return Ok(ty) };
            let instance = self.declared_type(symbol);
            return self.narrow_to_class(ty, instance, holds);
        }
        let key_type = self.type_of_expression(key).resolved()?;
        let Some(key) = self.key_of_type(key_type) else { return Ok(ty) };
        let members = self.union_members(ty);
        if Answer::any(members.iter().map(|&member| self.allows_presence(member, key, true)))
            .decided()?
        {
            return self.try_filter(ty, |this, member| this.allows_presence(member, key, holds));
        }
        if !holds {
            return Ok(ty);
        }
        let key_type = self.regular(key_type);
        let record = self.global_type(Global::Record, &[key_type, TypeId::UNKNOWN]);
        Ok(self.intersection(&[ty, record]))
    }

    /// The compiler's `isTypePresencePossible`.
    fn allows_presence(&mut self, ty: TypeId, key: PropertyKey, is_present: bool) -> Answer {
        match self.property(ty, key) {
            Lookup::Found(property) => (is_present || property.is_optional()).into(),
            Lookup::Unknown(cause) => Answer::Unknown(cause),
            Lookup::Absent => Answer::from(!is_present).or(|| self.member_type(ty, key).exists()),
        }
    }

    /// Whether any operand of the call has to do with the reference. It spares typing the callee.
    /// See the compiler's `hasMatchingArgument`.
    fn has_matching_argument(&mut self, guard: Guard, call: NodeRef) -> bool {
        let Kind::Call { callee, arguments, .. } = self.kind(call) else { return false };
        let receiver = match self.kind(call.to(callee)) {
            Kind::Member { object, .. } | Kind::Index { object, .. } => Some(object),
            _ => None,
        };
        self.module(call.file).list(arguments).iter().chain(&receiver).any(|&operand| {
            let operand = call.to(operand);
            self.is_reference(guard.reference, operand) || self.is_chained_through(guard, operand)
        })
    }

    fn narrow_by_call(&mut self, guard: Guard, ty: TypeId, call: NodeRef, holds: bool) -> Narrowed {
        let is_chain =
            matches!(self.kind(call), Kind::Call { chain: Chain::Start | Chain::Continue, .. });
        let ty = if holds { self.present_if_chained(guard, ty, call)? } else { ty };
        if (holds || !is_chain)
            && self.has_matching_argument(guard, call)
            && let Effect::Predicate(predicate @ Predicate { asserts: false, .. }) =
                self.effect_of(call)?
        {
            return self.narrow_by_predicate(guard, ty, call, predicate, holds);
        }
        Ok(ty)
    }

    pub(super) fn narrow_by_assertion(
        &mut self,
        guard: Guard,
        ty: TypeId,
        call: NodeRef,
    ) -> Narrowed {
        let predicate = match self.effect_of(call) {
            Ok(Effect::Predicate(predicate)) if predicate.asserts => predicate,
            Err(cause) if self.may_be_asserted(guard, ty, call) => return Err(cause),
            _ => return Ok(ty),
        };
        match (predicate.ty, self.predicate_operand(call, predicate)) {
            (None, Some(condition)) => self.narrow(guard, ty, condition, true),
            _ => self.narrow_by_predicate(guard, ty, call, predicate, true),
        }
    }

    /// Whether the call would narrow the reference if it were an assertion of some kind.
    fn may_be_asserted(&mut self, guard: Guard, ty: TypeId, call: NodeRef) -> bool {
        let Kind::Call { arguments, .. } = self.kind(call) else { return false };
        self.has_matching_argument(guard, call)
            || self.module(call.file).list(arguments).iter().any(|&argument| {
                let argument = call.to(argument);
                self.discriminant(guard, ty, argument).is_some()
                    || self.narrow(guard, ty, argument, true) != Ok(ty)
            })
    }

    /// The compiler's `narrowTypeByTypePredicate`.
    fn narrow_by_predicate(
        &mut self,
        guard: Guard,
        ty: TypeId,
        call: NodeRef,
        predicate: Predicate,
        holds: bool,
    ) -> Narrowed {
        let Some((candidate, operand)) = predicate.ty.zip(self.predicate_operand(call, predicate))
        else {
            return Ok(ty);
        };
        if self.is_reference(guard.reference, operand) {
            return self.narrow_to(ty, candidate, holds);
        }
        let rules_out_undefined = self.is_chained_through(guard, operand)
            && match holds {
                true => !self.may_be(candidate, Facts::UNDEFINED).decided()?,
                false => self.every_member(candidate.resolved()?, TypeFlags::NULLABLE),
            };
        let ty = if rules_out_undefined { self.assuming(ty, Facts::PRESENT)? } else { ty };
        self.narrow_by_discriminant(guard, ty, operand, |this, value| {
            this.narrow_to(value, candidate, holds)
        })
    }

    /// The value of a `true` or `false` that a condition is compared with.
    pub(super) fn boolean_literal(&self, node: NodeRef) -> Option<bool> {
        match crate::declared::literal_of(self.kind(node))? {
            Literal::Boolean(value) => Some(value),
            _ => None,
        }
    }
}
