//! When the compiler takes two types for the same.

use super::{IntersectionState, Relater, Relation};
use crate::{
    Answer, Checker, PropertyFlags, Shape, SignatureId, SignatureKind, Type, TypeFlags, TypeId,
};

impl Checker<'_> {
    /// Whether two signatures take the same arguments.
    pub(crate) fn same_parameters(&mut self, left: SignatureId, right: SignatureId) -> Answer {
        let mut relater = self.relater(Relation::Identical);
        relater
            .aligned(left, right)
            .map_or(Answer::No, |left| relater.identical_parameters(left, right))
    }
}

impl Relater<'_, '_> {
    pub(super) fn identical(&mut self, source: TypeId, target: TypeId) -> Answer {
        let kind = |ty| self.flags(ty) - TypeFlags::INHERITED;
        if kind(source) != kind(target) {
            return Answer::No;
        }
        if !self.is(source, TypeFlags::STRUCTURED | TypeFlags::INSTANTIABLE) {
            return (self.get(source) == self.get(target)).into();
        }
        self.guarded((source, target, IntersectionState::None))
    }

    pub(super) fn identical_structure(&mut self, source: TypeId, target: TypeId) -> Answer {
        match (self.get(source), self.get(target)) {
            (Type::Union(own), Type::Union(other))
            | (Type::Intersection(own), Type::Intersection(other)) => {
                let (own, other) = (self.list(own), self.list(other));
                self.each_matches_some(&own, &other).and(|| self.each_matches_some(&other, &own))
            }
            (Type::KeyOf(own), Type::KeyOf(other)) => self.related(own, other),
            (
                Type::IndexedAccess { object, index },
                Type::IndexedAccess { object: other, index: other_index },
            ) => self.pairwise(&[object, index], &[other, other_index]),
            (
                Type::Template { texts, parts },
                Type::Template { texts: other_texts, parts: other },
            ) => Answer::from(texts == other_texts)
                .and(|| self.pairwise(&self.list(parts), &self.list(other))),
            (
                Type::StringMapping { casing, operand },
                Type::StringMapping { casing: other_casing, operand: other },
            ) => Answer::from(casing == other_casing).and(|| self.related(operand, other)),
            (Type::Conditional { .. }, _) => self.identical_conditionals(source, target),
            _ if self.is(source, TypeFlags::OBJECT) => self.identical_objects(source, target),
            _ => Answer::No,
        }
    }

    fn pairwise(&mut self, own: &[TypeId], other: &[TypeId]) -> Answer {
        Answer::from(own.len() == other.len()).and(|| {
            Answer::all(own.iter().zip(other).map(|(&own, &other)| self.related(own, other)))
        })
    }

    /// The compiler's `eachTypeRelatedToSomeType`.
    fn each_matches_some(&mut self, own: &[TypeId], other: &[TypeId]) -> Answer {
        Answer::all(
            own.iter().map(|&own| Answer::any(other.iter().map(|&other| self.related(own, other)))),
        )
    }

    fn identical_conditionals(&mut self, source: TypeId, target: TypeId) -> Answer {
        let (Some(own), Some(other)) =
            (self.conditional_syntax(source), self.conditional_syntax(target))
        else {
            return Answer::No;
        };
        if self.distributed_parameter(own).is_some() != self.distributed_parameter(other).is_some()
        {
            return Answer::No;
        }
        let [own, other] = [own, other].map(|syntax| {
            [syntax.check, syntax.extends, syntax.then, syntax.otherwise]
                .map(|part| self.part_of(syntax, part))
        });
        self.pairwise(&own, &other)
    }

    fn identical_objects(&mut self, source: TypeId, target: TypeId) -> Answer {
        if self.is_generic_mapped(source) || self.is_generic_mapped(target) {
            return self.generic_mapped_types(source, target);
        }
        if self.is_array_or_tuple(source) && self.is_array_or_tuple(target) {
            let (own, other) = (self.list_elements(source), self.list_elements(target));
            let is_alike = self.is_readonly_list(source) == self.is_readonly_list(target)
                && own
                    .iter()
                    .map(|element| element.kind)
                    .eq(other.iter().map(|element| element.kind));
            return Answer::from(is_alike).and(|| {
                Answer::all(
                    own.iter().zip(&other).map(|(own, other)| self.related(own.ty, other.ty)),
                )
            });
        }
        if let Some(settled) = self.by_reference_variance(source, target) {
            return settled;
        }
        let (own, other) = (self.shape(source), self.shape(target));
        match own.incomplete.or(other.incomplete) {
            Some(cause) => Answer::Unknown(cause),
            None => self.identical_shapes(&own, &other),
        }
    }

    /// The compiler's `propertiesIdenticalTo`.
    fn identical_shapes(&mut self, own: &Shape, other: &Shape) -> Answer {
        let counts = |shape: &Shape| {
            (shape.properties.len(), shape.calls.len(), shape.constructs.len(), shape.indexes.len())
        };
        if counts(own) != counts(other) {
            return Answer::No;
        }
        let significant =
            PropertyFlags::OPTIONAL | PropertyFlags::READONLY | PropertyFlags::NON_PUBLIC;
        let properties = own.properties.values().map(|own| match other.properties.get(&own.key) {
            Some(other) if own.flags & significant != other.flags & significant => Answer::No,
            Some(other)
                if own.flags.intersects(PropertyFlags::NON_PUBLIC)
                    && own.declaration != other.declaration =>
            {
                Answer::No
            }
            Some(other) => {
                let (own, other) = (self.property_type(own), self.property_type(other));
                self.related(own, other)
            }
            None => Answer::No,
        });
        let kinds = [SignatureKind::Call, SignatureKind::Construct];
        let signatures = kinds
            .into_iter()
            .flat_map(|kind| own.signatures(kind).iter().zip(other.signatures(kind)));
        Answer::all(properties)
            .and(|| {
                Answer::all(signatures.map(|(&own, &other)| self.identical_signatures(own, other)))
            })
            .and(|| {
                Answer::all(own.indexes.iter().map(|own| {
                    match other
                        .indexes
                        .iter()
                        .find(|index| (index.key, index.readonly) == (own.key, own.readonly))
                    {
                        Some(other) => {
                            let (own, other) = (self.force(own.value), self.force(other.value));
                            self.related(own, other)
                        }
                        None => Answer::No,
                    }
                }))
            })
    }

    /// `own` in terms of the other's type parameters, if theirs agree.
    /// See the compiler's `compareTypeParametersIdentical`.
    fn aligned(&mut self, own: SignatureId, other: SignatureId) -> Option<SignatureId> {
        let (parameters, others) = (
            self.signature(own).type_parameters.clone(),
            self.signature(other).type_parameters.clone(),
        );
        let mapper = self.mapper_of(&parameters, &others);
        let mut agree = |(&own, &other): (&TypeId, &TypeId)| {
            let [own, other] = [own, other]
                .map(|parameter| self.parameter_constraint(parameter).unwrap_or(TypeId::UNKNOWN));
            let own = self.instantiate(own, mapper);
            self.related(own, other) != Answer::No
        };
        (parameters.len() == others.len() && parameters.iter().zip(&others).all(&mut agree))
            .then(|| self.apply_signature(own, &others))
    }

    fn identical_parameters(&mut self, own: SignatureId, other: SignatureId) -> Answer {
        let [own, other] = [self.signature(own), self.signature(other)]
            .map(|signature| self.parameters_from(&signature, 0, false));
        self.related(own, other)
    }

    /// The compiler's `compareSignaturesIdentical`.
    fn identical_signatures(&mut self, own: SignatureId, other: SignatureId) -> Answer {
        let Some(own) = self.aligned(own, other) else { return Answer::No };
        self.identical_parameters(own, other).and(|| {
            let guards = [own, other].map(|signature| self.predicate(signature));
            let form = |at: usize| guards[at].map(|guard| (guard.asserts, guard.parameter));
            let [own, other] = [(own, 0), (other, 1)].map(|(signature, at)| {
                guards[at].and_then(|guard| guard.ty).unwrap_or_else(|| self.return_type(signature))
            });
            Answer::from(form(0) == form(1)).and(|| self.related(own, other))
        })
    }
}
