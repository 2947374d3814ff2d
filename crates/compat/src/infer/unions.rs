//! Inference to unions and intersections.

use super::{Inferrer, Priority};
use crate::{Answer, Relation, Type, TypeFlags, TypeId, Types};

impl Inferrer<'_, '_> {
    /// Infers between the members that plainly correspond, and returns what is left of both sides.
    pub(super) fn without_matching_members(
        &mut self,
        source: TypeId,
        target: TypeId,
    ) -> Option<(TypeId, TypeId)> {
        match self.get(target) {
            Type::Union(members) | Type::Intersection(members) if source == target => {
                self.list(members).iter().for_each(|&member| self.from(member, member));
                None
            }
            Type::Union(members) => {
                let (mut own, mut wanted) = (
                    Types::from_slice(&self.union_members(source)),
                    Types::from_slice(self.slice(members)),
                );
                self.take_matches(&mut own, &mut wanted, Self::is_same_or_base);
                self.take_matches(&mut own, &mut wanted, Self::is_closely_matched);
                let left = self.union(&wanted);
                if own.is_empty() {
                    self.with_priority(Priority::NAKED, source, left);
                }
                (!own.is_empty() && !wanted.is_empty()).then(|| (self.union(&own), left))
            }
            Type::Intersection(members)
                if !self.is(source, TypeFlags::UNION)
                    && self.maybe(target, TypeFlags::INSTANTIABLE) =>
            {
                let (mut own, mut wanted) = (
                    Types::from_slice(&self.intersection_members(source)),
                    Types::from_slice(self.slice(members)),
                );
                self.take_matches(&mut own, &mut wanted, |this, own, wanted| {
                    this.relate(Relation::Identical, own, wanted) == Answer::Yes
                });
                (!own.is_empty() && !wanted.is_empty())
                    .then(|| (self.intersection(&own), self.intersection(&wanted)))
            }
            // Two instantiations of one alias of an intersection correspond member by member.
            Type::Intersection(members) if self.are_similar_intersections(source, target) => {
                let own = self.intersection_members(source);
                own.iter().zip(self.list(members).iter()).for_each(|(&own, &wanted)| {
                    let own = if self.is_closely_matched(own, wanted) { own } else { source };
                    self.from(own, wanted);
                });
                None
            }
            _ => Some((source, target)),
        }
    }

    /// The compiler's `inferFromMatchingTypes`.
    fn take_matches(
        &mut self,
        own: &mut Types,
        wanted: &mut Types,
        matches: fn(&mut Self, TypeId, TypeId) -> bool,
    ) {
        let mut pairs = Vec::new();
        for &target in wanted.iter() {
            pairs.extend(
                own.iter()
                    .filter(|&&source| matches(self, source, target))
                    .map(|&source| (source, target)),
            );
        }
        pairs.iter().for_each(|&(source, target)| self.from(source, target));
        own.retain(|source| pairs.iter().all(|pair| pair.0 != *source));
        wanted.retain(|target| pairs.iter().all(|pair| pair.1 != *target));
    }

    /// The compiler's `isTypeOrBaseIdenticalTo`.
    fn is_same_or_base(&mut self, source: TypeId, target: TypeId) -> bool {
        match target {
            TypeId::MISSING => source == target,
            TypeId::STRING => self.is(source, TypeFlags::STRING | TypeFlags::STRING_LITERAL),
            TypeId::NUMBER => self.is(source, TypeFlags::NUMBER | TypeFlags::NUMBER_LITERAL),
            _ if self.is(target, TypeFlags::HAS_PARAMETERS) => source == target,
            _ => self.relate(Relation::Identical, source, target) == Answer::Yes,
        }
    }

    fn are_similar_intersections(&mut self, source: TypeId, target: TypeId) -> bool {
        let (own, wanted) = (self.intersection_members(source), self.intersection_members(target));
        own.len() == wanted.len()
            && own
                .iter()
                .zip(wanted.iter())
                .any(|(&own, &wanted)| self.is_closely_matched(own, wanted))
    }

    /// The compiler's `isTypeCloselyMatchedBy`.
    fn is_closely_matched(&mut self, source: TypeId, target: TypeId) -> bool {
        match (self.get(source), self.get(target)) {
            (Type::Reference { target: own, .. }, Type::Reference { target: wanted, .. }) => {
                own == wanted
            }
            (Type::Object { origin: own, .. }, Type::Object { origin: wanted, .. }) => {
                own == wanted
            }
            (Type::Mapped { node: own, .. }, Type::Mapped { node: wanted, .. }) => own == wanted,
            _ => false,
        }
    }

    /// A bare type parameter takes the members of the source that nothing else could use.
    /// See the compiler's `inferToMultipleTypes`.
    pub(super) fn union_target(&mut self, source: TypeId, targets: &[TypeId]) {
        let (naked, others): (Types, Types) =
            targets.iter().copied().partition(|&target| self.inference.position(target).is_some());
        let sources = self.union_members(source);
        let (mut unused, mut met_cycle) = (Types::from_slice(&sources), false);
        for target in others {
            for &member in sources.iter() {
                let outer = self.best.replace(Priority::NONE_YET);
                self.from(member, target);
                if self.best == Some(self.priority) {
                    unused.retain(|source| *source != member);
                }
                met_cycle |= self.best.is_none();
                self.best = self.best.min(outer);
            }
        }
        match naked[..] {
            [] => {
                if let Some(shared) = self.shared_variable(targets) {
                    self.with_priority(Priority::NAKED, source, shared);
                }
            }
            [only] if !met_cycle && !unused.is_empty() => {
                let unused = self.union(&unused);
                self.from(unused, only);
            }
            _ => naked
                .iter()
                .for_each(|&parameter| self.with_priority(Priority::NAKED, source, parameter)),
        }
    }

    /// The `T` of `(T & A) | (T & B)`. The compiler's `getSingleTypeVariableFromIntersectionTypes`.
    fn shared_variable(&self, targets: &[TypeId]) -> Option<TypeId> {
        let variable_in = |&target: &TypeId| {
            let Type::Intersection(members) = self.get(target) else { return None };
            self.slice(members)
                .iter()
                .copied()
                .find(|&member| self.inference.position(member).is_some())
        };
        variable_in(&targets[0])
            .filter(|&first| targets.iter().all(|target| variable_in(target) == Some(first)))
    }

    pub(super) fn intersection_target(&mut self, source: TypeId, targets: &[TypeId]) {
        let (naked, others): (Types, Types) =
            targets.iter().copied().partition(|&target| self.inference.position(target).is_some());
        others.into_iter().for_each(|target| self.from(source, target));
        if let [only] = naked[..] {
            self.with_priority(Priority::NAKED, source, only);
        }
    }

    /// The branches of a conditional type.
    pub(super) fn alternatives(&mut self, source: TypeId, targets: &[TypeId]) {
        for &target in targets {
            let added = if self.inference.position(target).is_some() {
                Priority::NAKED
            } else {
                Priority::empty()
            };
            self.with_priority(added, source, target);
        }
    }
}
