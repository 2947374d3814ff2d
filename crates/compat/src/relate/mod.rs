//! The one relation algorithm, after the compiler's `checkTypeRelatedTo`. A [`Relation`] says how strict
//! it is.
//!
//! A pair is normalized, and settled at once if it is primitive. Otherwise it goes through the cache
//! and the guard on recursion in `recursion`, and is taken apart: unions and intersections first, then
//! generic types by their constraints, then two instantiations of one generic by variance, and last
//! object types member by member.
//!
//! Answers have three values. Where all parts must fit, no beats unknown; where one is enough, yes
//! does. A step that cannot be decided never hands over to a fallback that could give a definite no,
//! since the step itself might have said yes.
//!
//! No reason is built on the way. [`Checker::explain`] runs a failed comparison again, and collects the
//! steps down to the pair at fault.

mod common_properties;
mod generics;
mod identity;
mod indexes;
mod objects;
mod primitives;
mod reason;
mod recursion;
mod signatures;
mod soundness;
mod tags;
mod tuples;
mod unions;
mod variance;

pub use reason::{Fault, Reason, Step};
pub use variance::Variance;

use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::budget::Cost;
use crate::memo::{Memo, NodeMemo};
use crate::{Answer, Cause, Checker, Literal, PropertyKey, SymbolRef, Type, TypeFlags, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// What the compiler accepts.
    Assignable,
    /// What it accepts in an assertion or a comparison.
    Comparable,
    /// Assignable, with contravariant methods, invariant mutable slots, and `readonly` kept.
    Sound,
    /// For a pair that is assignable, the first of those three alone. It skips what the compiler
    /// checks, so it is cheap, and its reason is about a parameter.
    SoundParameters,
    /// The compiler's own, for choosing overloads and for narrowing.
    Subtype,
    /// The compiler's own, for reducing unions.
    StrictSubtype,
    Identical,
}

impl Relation {
    /// `any` fits everything, and `number` fits an enum.
    fn is_lenient(self) -> bool {
        matches!(self, Self::Assignable | Self::Comparable | Self::Sound | Self::SoundParameters)
    }

    fn is_subtyping(self) -> bool {
        matches!(self, Self::Subtype | Self::StrictSubtype)
    }

    fn checks_parameters(self) -> bool {
        matches!(self, Self::Sound | Self::SoundParameters)
    }

    fn checks_writes(self) -> bool {
        self == Self::Sound
    }
}

/// Whether a pair is one part of a comparison with an intersection, whose whole gets some checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum IntersectionState {
    None,
    Source,
    Target,
}

type Pair = (TypeId, TypeId, IntersectionState);

#[derive(Default)]
pub(crate) struct RelationCaches {
    answers: FxHashMap<(Relation, Pair), (Answer, Variance, Cost)>,
    variances: variance::Measurements,
    /// What has made the current measurement of variance doubtful.
    unreliability: Variance,
    covariant_this: NodeMemo<SymbolRef, Answer>,
    weak: Memo<TypeId, Answer>,
    constraints_met: Memo<(TypeId, TypeId), Answer>,
    discriminants: Memo<(TypeId, PropertyKey), Result<bool, Cause>>,
    tags: Memo<TypeId, Result<Option<Rc<tags::Tags>>, Cause>>,
    written_tags: Memo<TypeId, Result<Option<(PropertyKey, Literal)>, Cause>>,
    stale: FxHashMap<TypeId, TypeId>,
}

/// The state of one comparison.
pub(crate) struct Relater<'c, 'p> {
    checker: &'c mut Checker<'p>,
    relation: Relation,
    path: recursion::Path,
    /// The place of the object types whose members are being compared, which their parts share.
    state: IntersectionState,
    explains: bool,
    /// Why the last pair failed, innermost step first.
    reason: Option<Reason>,
}

impl<'p> Deref for Relater<'_, 'p> {
    type Target = Checker<'p>;

    fn deref(&self) -> &Self::Target {
        self.checker
    }
}

impl DerefMut for Relater<'_, '_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.checker
    }
}

impl<'p> Checker<'p> {
    /// The compiler's `isTypeRelatedTo`.
    pub fn relate(&mut self, relation: Relation, source: TypeId, target: TypeId) -> Answer {
        // The compiler says so before it finds out whether the intersection is empty.
        if relation.is_lenient()
            && source == TypeId::ANY
            && self.is(target, TypeFlags::INTERSECTION)
        {
            return Answer::Yes;
        }
        self.relater(relation).related(source, target)
    }

    pub fn is_assignable(&mut self, source: TypeId, target: TypeId) -> Answer {
        self.relate(Relation::Assignable, source, target)
    }

    /// Whether an inferred type argument suits its constraint. Where that depends on itself, as
    /// through a method `<T extends Self>`, it holds provisionally.
    pub(crate) fn meets_constraint(&mut self, argument: TypeId, constraint: TypeId) -> Answer {
        let key = (argument, constraint);
        let is_under_way = self.relations.constraints_met.is_in_progress(&key);
        let answer = self.memo(
            |this| &mut this.relations.constraints_met,
            key,
            |this| this.is_assignable(argument, constraint),
        );
        if is_under_way { Answer::Yes } else { answer }
    }

    /// Why the answer is no. This repeats the work, so it is for findings only.
    pub fn explain(
        &mut self,
        relation: Relation,
        source: TypeId,
        target: TypeId,
    ) -> Option<Reason> {
        self.start_query();
        if self.relate(relation, source, target) != Answer::No {
            return None;
        }
        let mut relater = Relater { explains: true, ..self.relater(relation) };
        let found =
            (relater.related(source, target) == Answer::No).then_some(relater.reason).flatten();
        let mut reason =
            found.unwrap_or(Reason { steps: Vec::new(), source, target, fault: Fault::Mismatch });
        reason.steps.reverse();
        Some(reason)
    }

    fn relater(&mut self, relation: Relation) -> Relater<'_, 'p> {
        Relater {
            checker: self,
            relation,
            path: recursion::Path::default(),
            state: IntersectionState::None,
            explains: false,
            reason: None,
        }
    }

    /// The form in which a type is compared. See the compiler's `getNormalizedType`.
    fn normalized(&mut self, ty: TypeId, simplify: fn(&mut Self, TypeId) -> TypeId) -> TypeId {
        let next = match self.get(ty) {
            Type::Literal { fresh: true, .. } | Type::EnumMember { fresh: true, .. } => {
                return self.regular(ty);
            }
            Type::Union(_) => return self.reduced(ty),
            Type::Intersection(members)
                if self.maybe(ty, TypeFlags::INDEXED_ACCESS | TypeFlags::CONDITIONAL)
                    && self.slice(members).iter().any(|&member| {
                        member == TypeId::EMPTY_OBJECT || self.is(member, TypeFlags::NULLABLE)
                    }) =>
            {
                let members: crate::Types =
                    self.list(members).iter().map(|&member| simplify(self, member)).collect();
                self.intersection(&members)
            }
            Type::Intersection(_) => return self.reduced(ty),
            Type::NoInfer(operand) => operand,
            Type::Reference { target, .. } if self.is(ty, TypeFlags::HAS_LAZY) => {
                let arguments = self.type_arguments(ty);
                return self.reference(target, &arguments);
            }
            Type::Reference { target, arguments } if self.slice(arguments).is_empty() => {
                self.sole_base(target).unwrap_or(ty)
            }
            Type::IndexedAccess { .. } | Type::Conditional { .. } => simplify(self, ty),
            _ => return ty,
        };
        if next == ty { ty } else { self.nested(|this| this.normalized(next, simplify)) }
    }
}

impl Relater<'_, '_> {
    fn related(&mut self, source: TypeId, target: TypeId) -> Answer {
        self.related_in(source, target, self.state)
    }

    fn related_in(&mut self, source: TypeId, target: TypeId, state: IntersectionState) -> Answer {
        self.reason = None;
        let outer = std::mem::replace(&mut self.state, IntersectionState::None);
        let answer = self.compare(source, target, state);
        self.state = outer;
        match answer {
            Answer::No if self.explains && self.reason.is_none() => {
                return self.fail(source, target, Fault::Mismatch);
            }
            Answer::No => {}
            _ => self.reason = None,
        }
        answer
    }

    fn is_same(&self, source: TypeId, target: TypeId) -> bool {
        source == target && !self.is(source, TypeFlags::HAS_UNRESOLVED)
    }

    /// The compiler's `isRelatedTo`.
    fn compare(&mut self, source: TypeId, target: TypeId, state: IntersectionState) -> Answer {
        if self.is_same(source, target) {
            return Answer::Yes;
        }
        let source = self.normalized(source, Checker::simplified);
        let target = self.normalized(target, Checker::simplified_for_writing);
        if self.is_same(source, target) {
            return Answer::Yes;
        }
        if let Some(cause) = source.cause().or(target.cause()) {
            let always = self.relation.is_lenient()
                && (self.is(target, TypeFlags::TOP) || self.is(source, TypeFlags::NEVER));
            return if always { Answer::Yes } else { Answer::Unknown(cause) };
        }
        if self.relation == Relation::Identical {
            return self.identical(source, target);
        }
        let target = match self.without_needless_nullables(source, target) {
            same if same == target => target,
            present => self.normalized(present, Checker::simplified_for_writing),
        };
        let is_reversible =
            self.relation == Relation::Comparable && !self.is(target, TypeFlags::NEVER);
        if self.is_same(source, target)
            || self.is_simply_related(source, target)
            || (is_reversible && self.is_simply_related(target, source))
        {
            return Answer::Yes;
        }
        let has_structure = TypeFlags::STRUCTURED | TypeFlags::INSTANTIABLE;
        if !self.is(target, has_structure)
            && (!self.is(source, has_structure) || self.is(source, TypeFlags::OBJECT))
        {
            return Answer::No;
        }
        if self.is(source, TypeFlags::OBJECT) && self.is(target, TypeFlags::PRIMITIVE) {
            return Answer::No;
        }
        // These cannot recur, and are quicker to compare than to cache.
        if self.is(source, TypeFlags::PRIMITIVE - TypeFlags::INSTANTIABLE) {
            match self.get(target) {
                Type::Union(_) => return self.union_or_intersection(source, target, state),
                Type::Template { .. } => return self.matches_pattern(source, target),
                _ => {}
            }
        }
        if !self.explains
            && self.relation != Relation::SoundParameters
            && self.have_other_tags(source, target)
        {
            return Answer::No;
        }
        let whole_checks = match state {
            IntersectionState::Target => Answer::Yes,
            _ => {
                self.has_no_excess(source, target).and(|| self.has_common_property(source, target))
            }
        };
        whole_checks.and(|| self.guarded((source, target, state)))
    }

    /// A value that is never `null` or `undefined` fits `T | undefined` just when it fits `T`.
    fn without_needless_nullables(&self, source: TypeId, target: TypeId) -> TypeId {
        let Type::Union(members) = self.get(target) else { return target };
        let is_present = self.is(
            source,
            TypeFlags::PRESENT_PRIMITIVE | TypeFlags::OBJECT | TypeFlags::NON_PRIMITIVE,
        );
        match self.slice(members)[..] {
            [.., before, last]
                if is_present
                    && self.is(before, TypeFlags::NULLABLE)
                    && !self.is(last, TypeFlags::NULLABLE) =>
            {
                let others = &self.slice(members)[..self.slice(members).len() - 1];
                if others.iter().all(|&ty| self.is(ty, TypeFlags::NULLABLE)) {
                    last
                } else {
                    target
                }
            }
            _ => target,
        }
    }

    /// Compares two types by what they are made of. See the compiler's `structuredTypeRelatedTo`.
    fn structured(&mut self, (source, target, state): Pair) -> Answer {
        if self.relation == Relation::Identical {
            return self.identical_structure(source, target);
        }
        let by_parts = self
            .by_parts(source, target, state)
            .or(|| self.by_effective_constraint(source, target, state));
        by_parts.and(|| self.combined_properties_fit(source, target, state))
    }

    /// The compiler's `structuredTypeRelatedToWorker`.
    fn by_parts(&mut self, source: TypeId, target: TypeId, state: IntersectionState) -> Answer {
        if !self.is(source, TypeFlags::COMPOUND) && !self.is(target, TypeFlags::COMPOUND) {
            return self.by_kind(source, target, state);
        }
        self.union_or_intersection(source, target, state).or(|| {
            let may_fit_otherwise = self.is(source, TypeFlags::INSTANTIABLE)
                || (self.is(source, TypeFlags::OBJECT) && self.is(target, TypeFlags::UNION))
                || (self.is(source, TypeFlags::INTERSECTION)
                    && self.is(
                        target,
                        TypeFlags::OBJECT | TypeFlags::UNION | TypeFlags::INSTANTIABLE,
                    ));
            if may_fit_otherwise { self.by_kind(source, target, state) } else { Answer::No }
        })
    }

    fn inside<T>(&mut self, state: IntersectionState, compare: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.state, state);
        let answer = compare(self);
        self.state = outer;
        answer
    }

    fn by_kind(&mut self, source: TypeId, target: TypeId, state: IntersectionState) -> Answer {
        if let Some(settled) = self.inside(state, |this| this.by_alias_variance(source, target)) {
            return settled;
        }
        self.fits_generic_target(source, target, state).or(|| {
            match self.is(source, TypeFlags::INSTANTIABLE) {
                true => self.of_generic_source(source, target, state),
                false => self.inside(state, |this| this.objects(source, target, state)),
            }
        })
    }
}
