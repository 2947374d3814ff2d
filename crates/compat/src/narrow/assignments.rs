//! What writing to a reference makes of its type.

use soundcheck_symbols::{AssignOp, Kind, List, UnaryOp};

use super::walk::State;
use super::{Narrowed, Reference};
use crate::{Answer, Checker, NodeRef, TypeFlags, TypeId, Types};

impl Checker<'_> {
    /// Whether the value written depends on the value before, as in `x += 1`.
    pub(crate) fn is_updated(&self, target: NodeRef) -> bool {
        match self.parent(target).map(|parent| (parent, self.kind(parent))) {
            Some((outer, Kind::NonNull(_))) => self.is_updated(outer),
            Some((_, Kind::Update(_))) => true,
            Some((_, Kind::Assign { operator, target: written, .. })) => {
                written == target.node
                    && operator != AssignOp::Assign
                    && !operator.may_short_circuit()
            }
            _ => false,
        }
    }

    /// `before` is there for an update. See the compiler's `getTypeAtFlowAssignment`.
    pub(super) fn after_write(
        &mut self,
        reference: &Reference,
        target: NodeRef,
        before: Option<State>,
    ) -> State {
        if !self.is_reference(reference, target) {
            return State::Known(reference.declared);
        }
        if let Some(before) = before {
            let before = self.finalized(before);
            return State::Known(self.base_of_literal(before));
        }
        if reference.evolves {
            return self.evolved(reference, target);
        }
        if !self.is(reference.declared, TypeFlags::UNION) {
            return State::Known(reference.declared);
        }
        let assigned = self.value_written_to(target);
        State::Known(
            self.assignment_reduced(reference.declared, assigned)
                .unwrap_or_else(TypeId::unresolved),
        )
    }

    fn evolved(&mut self, reference: &Reference, target: NodeRef) -> State {
        if let Some(Kind::Variable { initializer: Some(value), .. } | Kind::Assign { value, .. }) =
            self.parent(target).map(|parent| self.kind(parent))
            && self.kind(target.to(value)) == Kind::ArrayLiteral(List::EMPTY)
        {
            return State::Growing(TypeId::NEVER);
        }
        let assigned = self.value_written_to(target);
        let assigned = self.widen_literal(assigned);
        let fits = self.is_assignable(assigned, reference.declared) != Answer::No;
        State::Known(if fits { self.stale(assigned) } else { reference.declared })
    }

    fn value_written_to(&mut self, target: NodeRef) -> TypeId {
        match self.parent(target).map(|parent| (parent, self.kind(parent))) {
            Some((outer, Kind::NonNull(_))) => self.value_written_to(outer),
            Some((_, Kind::Unary { operator: UnaryOp::Delete, .. })) => TypeId::UNDEFINED,
            _ if matches!(self.kind(target), Kind::Binding { .. }) => self.initial_value(target),
            _ => self.value_for_pattern(target),
        }
    }

    /// The members of a declared union that a value of type `assigned` may be.
    /// See the compiler's `getAssignmentReducedType`.
    fn assignment_reduced(&mut self, declared: TypeId, assigned: TypeId) -> Narrowed {
        if assigned.resolved()? == declared || assigned == TypeId::NEVER {
            return Ok(assigned);
        }
        let values = self.union_members(assigned);
        let kept = self.try_filter(declared, |this, member| {
            Answer::any(values.iter().map(|&value| this.is_assignable(value, member)))
        })?;
        if !self.is_assignable(assigned, kept).decided()? {
            return Ok(declared);
        }
        let is_fresh = self.flags(assigned).contains(TypeFlags::FRESH | TypeFlags::BOOLEAN_LITERAL);
        Ok(if is_fresh { self.map_union(kept, Self::fresh) } else { kept })
    }

    /// The compiler's `getTypeAtFlowArrayMutation`.
    pub(super) fn after_growth(&mut self, node: NodeRef, before: State) -> State {
        let State::Growing(element) = before else { return before };
        let values = match self.kind(node) {
            Kind::Call { arguments, .. } => self.module(node.file).list(arguments),
            Kind::Assign { value, .. } => &[value],
            _ => &[],
        };
        let mut elements = Types::from_slice(&[element]);
        for &value in values {
            let added = self.context_free_type(node.to(value));
            let added = self.base_of_literal(added);
            let added = self.stale(added);
            // Each object literal has a type of its own, and like ones would pile up.
            let is_known = self.is(added, TypeFlags::HAS_LITERAL_OBJECT)
                && self.union_members(element).iter().any(|&member| {
                    self.relate(crate::Relation::Identical, member, added) == Answer::Yes
                });
            elements.extend((!is_known).then_some(added));
        }
        State::Growing(self.union(&elements))
    }
}
