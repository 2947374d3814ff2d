//! Unions and intersections on either side.

use super::{IntersectionState, Relater, Relation};
use crate::{Answer, Lookup, Property, ShapeFlags, Type, TypeFlags, TypeId, Types};

/// The compiler's limit on the combinations of discriminants that it tries.
const MAX_COMBINATIONS: usize = 25;

impl Relater<'_, '_> {
    /// The compiler's `unionOrIntersectionRelatedTo`.
    pub(super) fn union_or_intersection(
        &mut self,
        source: TypeId,
        target: TypeId,
        state: IntersectionState,
    ) -> Answer {
        match (self.get(source), self.get(target)) {
            (Type::Union(members), _) => {
                let members = self.list(members);
                if self.relation == Relation::Comparable {
                    return Answer::any(
                        members.iter().map(|&member| self.related_in(member, target, state)),
                    );
                }
                Answer::all(members.iter().map(|&member| self.related_in(member, target, state)))
            }
            (_, Type::Union(_)) => self.fits_some_member(source, target, state),
            (_, Type::Intersection(members)) => Answer::all(
                self.list(members)
                    .iter()
                    .map(|&member| self.related_in(source, member, IntersectionState::Target)),
            ),
            _ => self.some_part_fits(source, target),
        }
    }

    /// The compiler's `someTypeRelatedToType`.
    fn some_part_fits(&mut self, source: TypeId, target: TypeId) -> Answer {
        if self.relation == Relation::Comparable && self.is(target, TypeFlags::PRIMITIVE) {
            let bound = self.base_constraint(source);
            if !self.is(bound, TypeFlags::INTERSECTION) {
                return Answer::from(bound != TypeId::NEVER)
                    .and(|| self.related(bound, target).or(|| self.related(target, bound)));
            }
        }
        let parts = self.intersection_members(source);
        self.quietly(|this| {
            Answer::any(
                parts.iter().map(|&part| this.related_in(part, target, IntersectionState::Source)),
            )
        })
    }

    /// The compiler's `typeRelatedToSomeType`.
    fn fits_some_member(
        &mut self,
        source: TypeId,
        target: TypeId,
        state: IntersectionState,
    ) -> Answer {
        let members = self.union_members(target);
        let fresh = if self.is(source, TypeFlags::LITERAL) { self.fresh(source) } else { source };
        if !self.is(source, TypeFlags::HAS_UNRESOLVED)
            && (self.contains_type(&members, source)
                || (fresh != source && self.contains_type(&members, fresh)))
        {
            return Answer::Yes;
        }
        let source = self.stale(source);
        let answer = self.quietly(|this| {
            let likely = this.likely_members(source, target);
            let tried = this.union_members(likely);
            let is_object = this.is(source, TypeFlags::OBJECT);
            Answer::any(tried.iter().map(|&member| {
                Answer::from(!is_object || !this.is(member, TypeFlags::PRIMITIVE))
                    .and(|| this.related_in(source, member, state))
            }))
        });
        if answer == Answer::No
            && self.explains
            && let Some(closest) = self.best_matching_member(source, target)
        {
            // Only its reason is wanted.
            _ = self.related(source, closest);
        }
        answer
    }

    /// The part of a union that `source` could fit, where that is quick to tell.
    fn likely_members(&mut self, source: TypeId, union: TypeId) -> TypeId {
        let has_only_units = !self.some_member(
            union,
            TypeFlags::STRUCTURED
                | TypeFlags::INSTANTIABLE
                | TypeFlags::STRING
                | TypeFlags::ENUM_MEMBER,
        );
        if has_only_units
            && self.is(source, TypeFlags::STRING_LITERAL)
            && !self.is(source, TypeFlags::ENUM_MEMBER)
        {
            return TypeId::NEVER;
        }
        if self.is(source, TypeFlags::OBJECT) {
            self.member_like(union, source).unwrap_or(union)
        } else {
            union
        }
    }

    /// The member that the author most likely meant. See the compiler's `getBestMatchingType`.
    fn best_matching_member(&mut self, source: TypeId, target: TypeId) -> Option<TypeId> {
        let likely = self.likely_members(source, target);
        let members = self.union_members(likely);
        if !self.is(source, TypeFlags::OBJECT | TypeFlags::INTERSECTION) {
            return None;
        }
        if self.relation.checks_parameters() {
            return members
                .iter()
                .copied()
                .find(|&member| self.is_assignable(source, member) == Answer::Yes);
        }
        let shape = self.shape(source);
        let likeness = |&member: &TypeId| {
            let other = self.shape(member);
            let mut score = usize::from(shape.has_signatures() && other.has_signatures());
            for (own, wanted) in shape
                .properties
                .values()
                .filter_map(|own| Some((own, other.properties.get(&own.key)?)))
            {
                let (own, wanted) = (self.property_type(own), self.property_type(wanted));
                score += if self.is_literal_type(wanted)
                    && self.is_assignable(own, wanted) == Answer::Yes
                {
                    100
                } else {
                    1
                };
            }
            (score, member)
        };
        let best = members.iter().map(likeness).max_by_key(|&(score, _)| score);
        best.filter(|&(score, _)| score > 0).map(|(_, member)| member)
    }

    /// `T & U`, or a `T` against a union, may fit only once its constraints are put together.
    /// See the compiler's `getEffectiveConstraintOfIntersection`.
    pub(super) fn by_effective_constraint(
        &mut self,
        source: TypeId,
        target: TypeId,
        state: IntersectionState,
    ) -> Answer {
        let to_union = self.is(target, TypeFlags::UNION);
        let applies = self.is(source, TypeFlags::INTERSECTION)
            || (to_union && self.is(source, TypeFlags::PARAMETER));
        if !applies || !self.maybe(source, TypeFlags::INSTANTIABLE) {
            return Answer::No;
        }
        let mut bounds = Types::new();
        for &part in self.intersection_members(source).iter() {
            if self.is(part, TypeFlags::INSTANTIABLE) {
                let mut bound = self.constraint(part);
                while let Some(open) = bound.filter(|&ty| {
                    self.is(ty, TypeFlags::PARAMETER | TypeFlags::KEY_OF | TypeFlags::CONDITIONAL)
                }) {
                    if let Err(cause) = self.spend(1000) {
                        return Answer::Unknown(cause);
                    }
                    bound = self.constraint(open);
                }
                bounds.extend(bound.into_iter().chain(bound.filter(|_| to_union).map(|_| part)));
            } else if self.is(part, TypeFlags::PRIMITIVE | TypeFlags::NON_PRIMITIVE)
                || part == TypeId::EMPTY_OBJECT
            {
                bounds.push(part);
            }
        }
        let joint = self.intersection(&bounds);
        let joint = self.normalized(joint, crate::Checker::simplified);
        let is_domain = |&member: &TypeId| {
            member == TypeId::EMPTY_OBJECT
                || self.is(
                    member,
                    (TypeFlags::PRIMITIVE | TypeFlags::NON_PRIMITIVE) - TypeFlags::INSTANTIABLE,
                )
        };
        let adds_nothing = !to_union && !self.intersection_members(source).iter().any(is_domain);
        if bounds.is_empty() || adds_nothing || self.union_members(joint).contains(&source) {
            return Answer::No;
        }
        self.quietly(|this| this.related_in(joint, target, state))
    }

    /// Parts can fit one by one while the properties of the whole do not.
    pub(super) fn combined_properties_fit(
        &mut self,
        source: TypeId,
        target: TypeId,
        state: IntersectionState,
    ) -> Answer {
        if state != IntersectionState::Target
            && self.is(target, TypeFlags::INTERSECTION)
            && self.is(source, TypeFlags::OBJECT | TypeFlags::INTERSECTION)
            && !self.is_generic_object(target)
        {
            let is_fresh = self.has_shape_flag(source, ShapeFlags::FRESH);
            let indexes = |this: &mut Self| {
                if is_fresh {
                    this.indexes(source, target, IntersectionState::None)
                } else {
                    Answer::Yes
                }
            };
            // An array's methods were compared with that part, and say nothing of the others.
            let list = self
                .intersection_members(target)
                .iter()
                .copied()
                .find(|&member| self.is_array_or_tuple(member));
            let settled = self.shape(list.unwrap_or(TypeId::EMPTY_OBJECT));
            let is_open = |property: &Property| {
                !(property.flags.contains(crate::PropertyFlags::METHOD)
                    && settled.properties.contains_key(&property.key))
            };
            return self
                .properties_fit(source, target, IntersectionState::None, is_open)
                .and(|| indexes(self));
        }
        if self.is(source, TypeFlags::INTERSECTION)
            && self.is(target, TypeFlags::OBJECT)
            && !self.is(source, TypeFlags::NON_INFERRABLE)
            && !self.intersection_members(source).contains(&target)
            && !self.is_generic_mapped(target)
            && !self.is_array_or_tuple(target)
        {
            return self.properties_fit(source, target, state, Property::is_optional);
        }
        Answer::Yes
    }

    /// `{ kind: "a" | "b" }` fits `{ kind: "a" } | { kind: "b" }`, though it fits neither member.
    /// See the compiler's `typeRelatedToDiscriminatedType`.
    pub(super) fn fits_by_discriminants(&mut self, source: TypeId, union: TypeId) -> Answer {
        let union = self.filter_union(union, |this, member| {
            this.is(member, TypeFlags::OBJECT | TypeFlags::INTERSECTION)
        });
        if !self.is(union, TypeFlags::UNION) {
            return Answer::No;
        }
        let mut discriminants = Vec::new();
        for property in self.shape(source).properties.values() {
            if self.is_discriminant(union, property.key) {
                let ty = self.writable_type(property);
                discriminants.push((*property, self.union_members(ty)));
            }
        }
        let combinations = discriminants
            .iter()
            .fold(1_usize, |count, (_, values)| count.saturating_mul(values.len()));
        if discriminants.is_empty() || combinations > MAX_COMBINATIONS {
            return Answer::No;
        }
        let (members, mut matched) = (self.union_members(union), Types::new());
        for combination in 0..combinations {
            let before = matched.len();
            for &member in members.iter() {
                let mut digits = combination;
                let fits = discriminants.iter().map(|(property, values)| {
                    let value = values[digits % values.len()];
                    digits /= values.len();
                    self.discriminant_fits(property, value, member)
                });
                match Answer::all(fits) {
                    Answer::Yes => matched.push(member),
                    Answer::No => {}
                    unknown => return unknown,
                }
            }
            if matched.len() == before {
                return Answer::No;
            }
        }
        self.sort_types(&mut matched);
        let is_other = |property: &Property| {
            discriminants.iter().all(|(discriminant, _)| discriminant.key != property.key)
        };
        Answer::all(
            matched
                .into_iter()
                .map(|member| self.members_fit(source, member, IntersectionState::None, is_other)),
        )
    }

    fn discriminant_fits(&mut self, property: &Property, value: TypeId, member: TypeId) -> Answer {
        match self.checker.property(member, property.key) {
            Lookup::Found(wanted) => {
                let mut flags = property.flags;
                flags.set(
                    crate::PropertyFlags::OPTIONAL,
                    property.is_optional() && !self.options.strict_null_checks,
                );
                let own = Property { flags, ty: crate::Deferred::Known(value), ..*property };
                self.property_fits((value, member), &own, &wanted, IntersectionState::None)
            }
            other => other.exists(),
        }
    }
}
