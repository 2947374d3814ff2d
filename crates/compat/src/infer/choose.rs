//! Choosing a type argument among its candidates.

use soundcheck_symbols::Modifiers;

use super::{Candidates, Inference, Priority};
use crate::{
    Answer, Cause, Checker, MapperId, Relation, ShapeFlags, SignatureId, Type, TypeFlags, TypeId,
    Types,
};

impl Checker<'_> {
    pub(crate) fn inferred_types(&mut self, inference: &mut Inference) -> Types {
        (0..inference.candidates.len())
            .map(|position| self.inferred_type(inference, position))
            .collect()
    }

    /// Instantiates `ty` with today's choices, which later candidates may still change.
    pub(crate) fn instantiate_inferred(&mut self, inference: &mut Inference, ty: TypeId) -> TypeId {
        let mapper = self.choices_for(inference, ty);
        self.instantiate(ty, mapper)
    }

    /// Instantiates `ty`, and fixes the type parameters in it.
    pub(crate) fn instantiate_fixing(&mut self, inference: &mut Inference, ty: TypeId) -> TypeId {
        for position in 0..inference.candidates.len() {
            if !inference.candidates[position].is_fixed
                && self.mentions(ty, inference.candidates[position].parameter)
            {
                inference.forget_choices();
                inference.candidates[position].is_fixed = true;
            }
        }
        self.instantiate_inferred(inference, ty)
    }

    fn choices_for(&mut self, inference: &mut Inference, ty: TypeId) -> MapperId {
        let mut pairs = Vec::new();
        for position in 0..inference.candidates.len() {
            let parameter = inference.candidates[position].parameter;
            if self.mentions(ty, parameter) {
                pairs.push((parameter, self.inferred_type(inference, position)));
            }
        }
        self.extended(inference.outer, &pairs)
    }

    pub(crate) fn inferred_type(&mut self, inference: &mut Inference, position: usize) -> TypeId {
        if let Some(chosen) = inference.candidates[position].chosen {
            return chosen;
        }
        // Constraints and defaults may speak of this very parameter.
        inference.candidates[position].chosen = Some(TypeId::UNKNOWN);
        let chosen = self.choose(inference, position).unwrap_or_else(TypeId::unresolved);
        inference.candidates[position].chosen = Some(chosen);
        chosen
    }

    /// The compiler's `getInferredType`.
    fn choose(&mut self, inference: &mut Inference, position: usize) -> Result<TypeId, Cause> {
        let known = inference.candidates[position].clone();
        known.lower.iter().chain(&known.upper).try_for_each(|bound| bound.resolved().map(drop))?;
        let (preferred, fallback) = match inference.signature {
            None => (self.type_from_candidates(&known), None),
            Some(signature) if !known.is_empty() => {
                self.preferences(inference, &known, signature)?
            }
            Some(_) if inference.no_default => (Some(TypeId::UNINFERRED), None),
            Some(_) => (
                self.parameter_default(known.parameter)
                    .map(|default| self.instantiate_inferred(inference, default)),
                None,
            ),
        };
        inference.candidates[position].chosen = preferred.or(Some(TypeId::UNKNOWN));
        let Some(constraint) = self.parameter_constraint(known.parameter) else {
            return Ok(preferred.unwrap_or(TypeId::UNKNOWN));
        };
        if let Some(only) = preferred.filter(|_| inference.is_trusted && self.must_meet(&known)) {
            return Ok(only);
        }
        let constraint = self.instantiate_inferred(inference, constraint);
        for candidate in preferred.into_iter().chain(fallback) {
            let (own, bound) = (self.stale(candidate), self.with_this(constraint, candidate));
            match self.meets_constraint(own, bound) {
                Answer::Yes => return Ok(candidate),
                Answer::Unknown(cause) => return Err(cause),
                Answer::No if known.priority == Priority::RETURN_TYPE => {
                    let fitting = self.filter_union(candidate, |this, member| {
                        this.is_assignable(member, bound) == Answer::Yes
                    });
                    if fitting != TypeId::NEVER {
                        return Ok(fitting);
                    }
                }
                Answer::No => {}
            }
        }
        Ok(constraint)
    }

    /// Whether the call would not compile if its one candidate failed the constraint. Checking that
    /// is most of what a schema's or a router's declaration costs.
    fn must_meet(&self, known: &Candidates) -> bool {
        let is_object = |ty| {
            self.is(ty, TypeFlags::OBJECT | TypeFlags::INTERSECTION)
                && !self.is(ty, TypeFlags::NON_INFERRABLE)
        };
        matches!(known.lower[..], [only] if is_object(only))
            && known.upper.is_empty()
            && known.priority.is_empty()
            && known.is_top_level
    }

    /// The choice where no signature is involved. See the compiler's `getTypeFromInference`.
    pub(super) fn type_from_candidates(&mut self, known: &Candidates) -> Option<TypeId> {
        match (&known.lower[..], &known.upper[..]) {
            ([], []) => None,
            ([], upper) => Some(self.intersection(upper)),
            (lower, _) => Some(self.union_of_supertypes(lower)),
        }
    }

    /// The choices from the lower and from the upper bounds, the better one first.
    fn preferences(
        &mut self,
        inference: &Inference,
        known: &Candidates,
        signature: SignatureId,
    ) -> Result<(Option<TypeId>, Option<TypeId>), Cause> {
        let lower = if known.lower.is_empty() {
            None
        } else {
            Some(self.covariant_inference(inference, known, signature)?)
        };
        let upper = match known.upper[..] {
            [] => return Ok((lower, None)),
            _ if known.priority.intersects(Priority::COMBINES) => self.intersection(&known.upper),
            _ => self.leftmost_by_subtype(&known.upper, |best, next| (next, best))?,
        };
        let Some(lower) = lower.filter(|&ty| !self.is(ty, TypeFlags::NEVER | TypeFlags::ANY))
        else {
            return Ok((Some(upper), lower));
        };
        let mut bounded: Types = known.lower.clone();
        for other in
            inference.candidates.iter().filter(|candidate| candidate.parameter != known.parameter)
        {
            if self.parameter_constraint(other.parameter) == Some(known.parameter) {
                bounded.extend_from_slice(&other.lower);
            }
        }
        let suits =
            Answer::any(known.upper.iter().map(|&ty| self.is_assignable(lower, ty))).and(|| {
                Answer::all(bounded.iter().map(|&ty| {
                    let ty = self.stale(ty);
                    self.is_assignable(ty, lower)
                }))
            });
        Ok(if suits.decided()? { (Some(lower), Some(upper)) } else { (Some(upper), Some(lower)) })
    }

    /// The compiler's `getCovariantInference`.
    fn covariant_inference(
        &mut self,
        inference: &Inference,
        known: &Candidates,
        signature: SignatureId,
    ) -> Result<TypeId, Cause> {
        let is_literal = |this: &mut Self, ty: TypeId| {
            this.has_shape_flag(ty, ShapeFlags::LITERAL)
                || inference.array_literals.contains(&ty)
                || (this.is_array(ty) && this.is(ty, TypeFlags::HAS_LITERAL_OBJECT))
        };
        let (literals, mut candidates): (Types, Types) =
            known.lower.iter().copied().partition(|&ty| is_literal(self, ty));
        if !literals.is_empty() {
            candidates.push(self.union_of_supertypes(&literals));
        }
        let keeps_literals = self.keeps_literals(known.parameter);
        let returned = self
            .predicate(signature)
            .map_or_else(|| Some(self.return_type(signature)), |guard| guard.ty);
        let is_returned = returned.is_some_and(|ty| self.is_at_top_level(ty, known.parameter));
        if keeps_literals {
            candidates.iter_mut().for_each(|ty| *ty = self.regular(*ty));
        } else if known.is_top_level && (known.is_fixed || !is_returned) {
            candidates.iter_mut().for_each(|ty| *ty = self.widen_literal(*ty));
        }
        let common = match known.priority.intersects(Priority::COMBINES) {
            true => self.union_of_supertypes(&candidates),
            false => self.common_supertype(&candidates)?,
        };
        Ok(self.widen(common))
    }

    /// A `const` parameter, or one constrained to primitives.
    /// See the compiler's `hasPrimitiveConstraint`.
    pub(crate) fn keeps_literals(&mut self, parameter: TypeId) -> bool {
        let primitives = TypeFlags::PRIMITIVE | TypeFlags::KEY_OF;
        self.parameter_modifiers(parameter).contains(Modifiers::CONST)
            || self.parameter_constraint(parameter).is_some_and(|constraint| {
                let constraint = self.either_branch(constraint);
                self.maybe(constraint, primitives)
            })
    }

    /// The compiler's `getCommonSupertype`.
    fn common_supertype(&mut self, candidates: &[TypeId]) -> Result<TypeId, Cause> {
        if let [only] = *candidates {
            return Ok(only);
        }
        let mut present: Types =
            candidates.iter().map(|&ty| self.without(ty, TypeFlags::NULLABLE)).collect();
        present.retain(|ty| *ty != TypeId::NEVER);
        let bases: Types = present.iter().map(|&ty| self.base_of_literal(ty)).collect();
        let share_a_base =
            bases.iter().zip(&present).all(|(&base, &own)| base != own && base == bases[0]);
        let mut all = Types::from_slice(&[if share_a_base {
            self.union(&present)
        } else {
            self.leftmost_by_subtype(&present, |best, next| (best, next))?
        }]);
        all.extend(candidates.iter().map(|&candidate| {
            self.filter_union(candidate, |this, member| this.is(member, TypeFlags::NULLABLE))
        }));
        Ok(self.union(&all))
    }

    /// The leftmost type that no later one replaces. `order` gives the pair that must be subtypes.
    /// See the compiler's `getSingleCommonSupertype`.
    fn leftmost_by_subtype(
        &mut self,
        types: &[TypeId],
        order: fn(TypeId, TypeId) -> (TypeId, TypeId),
    ) -> Result<TypeId, Cause> {
        types[1..].iter().try_fold(types[0], |best, &next| {
            let (source, target) = order(best, next);
            let replaces = self.relate(Relation::StrictSubtype, source, target).or(|| {
                self.relate(Relation::Subtype, source, target)
                    .and(|| !self.relate(Relation::StrictSubtype, target, source))
            });
            Ok(if replaces.decided()? { next } else { best })
        })
    }

    /// Whether `parameter` is `ty`, one of its members, or one of its branches.
    /// See the compiler's `isTypeParameterAtTopLevel`.
    pub(super) fn is_at_top_level(&mut self, ty: TypeId, parameter: TypeId) -> bool {
        match (self.get(ty), self.conditional_syntax(ty)) {
            (Type::Union(members) | Type::Intersection(members), _) => {
                self.list(members).iter().any(|&member| self.is_at_top_level(member, parameter))
            }
            (_, Some(syntax)) => [syntax.then, syntax.otherwise].into_iter().any(|branch| {
                let branch = self.part_of(syntax, branch);
                self.union_members(branch).contains(&parameter)
            }),
            _ => ty == parameter,
        }
    }
}
