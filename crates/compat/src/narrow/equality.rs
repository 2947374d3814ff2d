//! Narrowing by `===`, `==` and their opposites.

use soundcheck_symbols::{Kind, Name, UnaryOp};

use super::guards::Guard;
use super::{Facts, Narrowed};
use crate::{Answer, Checker, NodeRef, PropertyKey, Type, TypeFlags, TypeId};

impl Checker<'_> {
    pub(super) fn narrow_by_comparison(
        &mut self,
        guard: Guard,
        mut ty: TypeId,
        [left, right]: [NodeRef; 2],
        is_strict: bool,
        is_equal: bool,
    ) -> Narrowed {
        let sides = [(left, right), (right, left)];
        for (own, other) in sides {
            if let (Kind::Unary { operator: UnaryOp::TypeOf, operand }, Kind::String(text)) =
                (self.kind(own), self.kind(other))
            {
                return self.narrow_by_typeof(guard, ty, own.to(operand), text, is_equal);
            }
            if self.is_reference(guard.reference, own) {
                let value = self.type_of_expression(other);
                return self.narrow_by_value(ty, value, is_strict, is_equal);
            }
        }
        for (own, other) in sides {
            if self.is_chained_through(guard, own) {
                let value = self.type_of_expression(other).resolved()?;
                let absent = if is_strict { TypeFlags::UNDEFINED } else { TypeFlags::NULLABLE };
                let is_present = match is_equal {
                    true => !self.some_member(value, absent | TypeFlags::TOP),
                    false => self.every_member(value, absent),
                };
                ty = if is_present { self.assuming(ty, Facts::PRESENT)? } else { ty };
            }
        }
        for (own, other) in sides {
            if self.discriminant(guard, ty, own).is_some() {
                let value = self.type_of_expression(other);
                if is_strict && let Some(tagged) = self.members_by_tags(guard, ty, own, &[value]) {
                    return Ok(if is_equal {
                        tagged
                    } else {
                        self.filter_union(ty, |_, member| member != tagged)
                    });
                }
                return self.narrow_by_discriminant(guard, ty, own, |this, tag| {
                    this.narrow_by_value(tag, value, is_strict, is_equal)
                });
            }
            match (self.kind(own), self.boolean_literal(other)) {
                (Kind::Member { object, name, .. }, _)
                    if is_equal
                        && name == "constructor"
                        && self.is_reference(guard.reference, own.to(object)) =>
                {
                    return self.narrow_by_constructor(ty, other);
                }
                (Kind::Member { .. } | Kind::Index { .. }, _) | (_, None) => {}
                (_, Some(value)) => return self.narrow(guard, ty, own, value == is_equal),
            }
        }
        Ok(ty)
    }

    /// The compiler's `narrowTypeByTypeof`.
    fn narrow_by_typeof(
        &mut self,
        guard: Guard,
        ty: TypeId,
        operand: NodeRef,
        text: Name,
        holds: bool,
    ) -> Narrowed {
        let narrow = |this: &mut Self, ty| match holds {
            true => this.with_typeof(ty, text),
            false => this.assuming(ty, Facts::of_typeof(text).when(false)),
        };
        if self.is_reference(guard.reference, operand) {
            return narrow(self, ty);
        }
        let ty = if holds != (text == "undefined") {
            self.present_if_chained(guard, ty, operand)?
        } else {
            ty
        };
        self.narrow_by_discriminant(guard, ty, operand, narrow)
    }

    /// The compiler's `narrowTypeByEquality`.
    fn narrow_by_value(
        &mut self,
        ty: TypeId,
        value: TypeId,
        is_strict: bool,
        is_equal: bool,
    ) -> Narrowed {
        use TypeFlags as F;
        if self.is(ty, F::ANY) {
            return Ok(ty);
        }
        if self.is(value.resolved()?, F::NULLABLE) {
            let facts = match value {
                _ if !self.options.strict_null_checks => return Ok(ty),
                _ if !is_strict => Facts::NULLISH,
                TypeId::NULL => Facts::NULL,
                _ => Facts::UNDEFINED,
            };
            return self.assuming(ty, facts.when(is_equal));
        }
        if !is_equal {
            return if self.is(value, F::UNIT) { self.without_unit(ty, value) } else { Ok(ty) };
        }
        let is_open = ty == TypeId::UNKNOWN
            || self.union_members(ty).iter().any(|&member| self.is_empty_anonymous(member));
        if is_strict && is_open {
            let is_primitive = self.is(value, F::PRIMITIVE | F::NON_PRIMITIVE)
                || value == TypeId::BOOLEAN
                || self.enum_of(value).is_some();
            if is_primitive || self.is_empty_anonymous(value) {
                return Ok(value);
            }
            if self.is(value, F::OBJECT) {
                return Ok(TypeId::NON_PRIMITIVE);
            }
        }
        let coerces =
            !is_strict && (self.is(value, F::NUMBER | F::STRING) || value == TypeId::BOOLEAN);
        let kept = self.try_filter(ty, |this, member| {
            Answer::from(coerces && this.is(member, F::NUMBER | F::STRING | F::BOOLEAN_LITERAL))
                .or(|| this.overlaps(member, value))
        })?;
        Ok(self.with_literals_of(kept, value))
    }

    pub(super) fn without_unit(&mut self, ty: TypeId, units: TypeId) -> Narrowed {
        let are_plain = self.every_member(units, TypeFlags::LITERAL)
            && !self.some_member(units, TypeFlags::ENUM_MEMBER);
        let units = self.regular(units);
        self.try_filter(ty, |this, member| {
            if are_plain
                && this.is(member, TypeFlags::LITERAL)
                && !this.is(member, TypeFlags::ENUM_MEMBER)
            {
                return (!this.is_subset(member, units)).into();
            }
            let bound = this.base_constraint(member);
            let is_unit = !this.is(bound, TypeFlags::UNION) && this.maybe(bound, TypeFlags::UNIT);
            !Answer::from(is_unit).and(|| this.overlaps(member, units))
        })
    }

    /// Replaces `string`, `number` and `bigint` with what `values` has of each.
    /// See the compiler's `replacePrimitivesWithLiterals`.
    pub(super) fn with_literals_of(&mut self, ty: TypeId, values: TypeId) -> TypeId {
        use TypeFlags as F;
        if !self.some_member(values, (F::LITERAL | F::STRING_LIKE) - F::STRING - F::BOOLEAN_LITERAL)
        {
            return ty;
        }
        self.map_union(ty, |this, member| {
            let kin = match this.get(member) {
                Type::String => F::STRING_LIKE,
                Type::Number => F::NUMBER | F::NUMBER_LITERAL,
                Type::BigInt => F::BIGINT_LIKE,
                _ if this.is_pattern(member)
                    && !this.some_member(values, F::STRING_LIKE - F::STRING_LITERAL) =>
                {
                    F::STRING_LITERAL
                }
                _ => return member,
            };
            this.filter_union(values, |this, value| this.is(value, kin))
        })
    }

    /// `x.constructor === C`. See the compiler's `narrowTypeByConstructor`.
    fn narrow_by_constructor(&mut self, ty: TypeId, class: NodeRef) -> Narrowed {
        let constructor = self.type_of_expression(class);
        let prototype =
            self.member_type(constructor.resolved()?, PropertyKey::named("prototype")).decided()?;
        let Some(instance) = prototype.filter(|&ty| {
            !self.is(ty, TypeFlags::ANY) && !self.is_global_type(ty, crate::Global::Object)
        }) else {
            return Ok(ty);
        };
        if self.is(ty, TypeFlags::ANY) {
            return Ok(instance);
        }
        self.try_filter(ty, |this, member| match (this.class_of(member), this.class_of(instance)) {
            (None, None) => this.relate(crate::Relation::Subtype, member, instance),
            (own, wanted) => (own == wanted).into(),
        })
    }
}
