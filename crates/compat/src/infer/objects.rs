//! Inference between object types, tuples and signatures.

use soundcheck_symbols::FunctionKind;

use super::{Inferrer, Priority};
use crate::types::{fixed_length, min_length};
use crate::{
    Answer, Element, ElementKind, IndexInfo, Lookup, Shape, SignatureId, SignatureKind, Type,
    TypeFlags, TypeId, Types,
};

impl Inferrer<'_, '_> {
    /// The compiler's `inferFromObjectTypes`.
    pub(super) fn objects(&mut self, source: TypeId, target: TypeId) {
        if let (Type::Reference { target: own, .. }, Type::Reference { target: generic, .. }) =
            (self.get(source), self.get(target))
            && (own == generic || (self.is_array(source) && self.is_array(target)))
        {
            let (own, wanted) = (self.type_arguments(source), self.type_arguments(target));
            return self.arguments(generic, &own, &wanted);
        }
        if self.mapped_target(source, target) {
            return;
        }
        if self.is_array_or_tuple(source) && self.is_array_or_tuple(target) {
            return self.lists(source, target);
        }
        let (own, wanted) = (self.shape(source), self.shape(target));
        if let Some(cause) =
            wanted.incomplete.filter(|&cause| cause != crate::Cause::MissingLibrary)
        {
            return self.mark_unresolved(Some(target), cause);
        }
        if self.has_unmatched_property(source, &wanted, true)
            && self.has_unmatched_property(target, &own, false)
        {
            return;
        }
        self.properties(source, &wanted);
        for kind in [SignatureKind::Call, SignatureKind::Construct] {
            let (own, wanted) = (own.signatures(kind), wanted.signatures(kind));
            for (position, &signature) in wanted.iter().enumerate().filter(|_| !own.is_empty()) {
                self.signatures(
                    own[(own.len() + position).saturating_sub(wanted.len())],
                    signature,
                );
            }
        }
        wanted.indexes.iter().for_each(|index| self.index(source, &own, index));
    }

    /// Whether `ty` lacks a property that `shape` requires, or has another tag in it.
    /// See the compiler's `getUnmatchedProperty`.
    fn has_unmatched_property(
        &mut self,
        ty: TypeId,
        shape: &Shape,
        match_discriminants: bool,
    ) -> bool {
        shape.properties.values().filter(|property| !property.is_optional()).any(
            |wanted| match self.property(ty, wanted.key) {
                Lookup::Found(own)
                    if match_discriminants
                        && !wanted.flags.contains(crate::PropertyFlags::METHOD) =>
                {
                    let tag = self.property_type(wanted);
                    self.is(tag, TypeFlags::UNIT) && {
                        let own = self.property_type(&own);
                        !self.is(own, TypeFlags::ANY | TypeFlags::UNRESOLVED)
                            && self.regular(own) != self.regular(tag)
                    }
                }
                found => found == Lookup::Absent,
            },
        )
    }

    /// The compiler's `inferFromProperties`.
    fn properties(&mut self, source: TypeId, wanted: &Shape) {
        for property in wanted.properties.values() {
            let found = self.property(source, property.key);
            if found == Lookup::Absent {
                continue;
            }
            let target = self.property_type(property);
            if self.is(target, TypeFlags::HAS_PARAMETERS | TypeFlags::HAS_UNRESOLVED) {
                let own = found.decided().map_or_else(TypeId::unresolved, |own| {
                    own.map_or(target, |own| self.property_type(&own))
                });
                let (own, target) = (self.without_missing(own), self.without_missing(target));
                self.from(own, target);
            }
        }
    }

    /// The compiler's `inferFromSignature`.
    fn signatures(&mut self, source: SignatureId, target: SignatureId) {
        let is_generic = !self.signature(target).type_parameters.is_empty();
        let source = if is_generic { self.with_contextual_type_parameters(source) } else { source };
        let (source, target) = (self.base_signature(source), self.erased(target));
        let (own, wanted) = (self.signature(source), self.signature(target));
        let kind = wanted
            .declaration
            .and_then(|declaration| self.module(declaration.file).as_function(declaration.node))
            .map(|declaration| declaration.kind);
        let was_bivariant = self.is_bivariant;
        self.is_bivariant |= matches!(kind, Some(FunctionKind::Method | FunctionKind::Constructor));
        let is_strict =
            self.options.strict_function_types || self.priority.contains(Priority::ALWAYS_STRICT);
        for (own, wanted) in self.parameter_pairs(&own, &wanted) {
            if is_strict { self.contravariantly(own, wanted) } else { self.from(own, wanted) }
        }
        self.is_bivariant = was_bivariant;
        if let Some((own, wanted)) = self.result_pair(source, target) {
            self.from(own, wanted);
        }
    }

    /// The compiler's `inferFromIndexTypes`.
    fn index(&mut self, source: TypeId, own: &Shape, wanted: &IndexInfo) {
        let target = self.force(wanted.value);
        if self.implies_index(source) {
            let mut values: Types = own.incomplete.map(TypeId::unresolved).into_iter().collect();
            for property in own.properties.values() {
                let key = self.key_type(property);
                if self.index_covers(wanted.key, key) == Answer::Yes {
                    let value = self.property_type(property);
                    values.push(if property.is_optional() {
                        self.without_optionality(value)
                    } else {
                        value
                    });
                }
            }
            for index in &own.indexes {
                if self.index_covers(wanted.key, index.key) == Answer::Yes {
                    values.push(self.force(index.value));
                }
            }
            if !values.is_empty() {
                let values = self.union(&values);
                self.from(values, target);
            }
        }
        if let Lookup::Found(index) = self.index_for(source, wanted.key) {
            let value = self.force(index.value);
            self.from(value, target);
        }
    }

    fn lists(&mut self, source: TypeId, target: TypeId) {
        let (own, wanted) = (self.list_elements(source), self.list_elements(target));
        if !self.is_tuple(target) {
            let element = self.union_of_elements(&own);
            return self.from(element, wanted[0].ty);
        }
        if self.is_tuple(source) && are_tuples_unrelated(&own, &wanted) {
            return;
        }
        if own.iter().map(|element| element.kind).eq(wanted.iter().map(|element| element.kind)) {
            return own.iter().zip(&wanted).for_each(|(own, wanted)| self.from(own.ty, wanted.ty));
        }
        let trailing = |all: &[Element]| {
            all[fixed_length(all)..]
                .iter()
                .rev()
                .take_while(|element| !element.is_variable())
                .count()
        };
        let start = fixed_length(&own).min(fixed_length(&wanted));
        let own_trailing =
            if fixed_length(&own) == own.len() { own.len() - start } else { trailing(&own) };
        let end = own_trailing.min(trailing(&wanted));
        own.iter().zip(&wanted).take(start).for_each(|(own, wanted)| self.from(own.ty, wanted.ty));
        let ends_optional =
            wanted.last().is_some_and(|element| element.kind == ElementKind::Optional);
        self.tuple_middles(
            &own[start..own.len() - end],
            &wanted[start..wanted.len() - end],
            ends_optional,
        );
        own.iter()
            .rev()
            .zip(wanted.iter().rev())
            .take(end)
            .for_each(|(own, wanted)| self.from(own.ty, wanted.ty));
    }

    /// What remains of two tuples between their fixed starts and ends.
    fn tuple_middles(&mut self, own: &[Element], wanted: &[Element], is_speculative: bool) {
        use ElementKind::{Rest, Variadic};
        match (own, wanted) {
            ([Element { kind: Rest, ty, .. }], _) => {
                for element in wanted {
                    let own =
                        if element.kind == Variadic { self.array_of(*ty, false) } else { *ty };
                    self.from(own, element.ty);
                }
            }
            (_, [first, second]) if first.is_variable() && second.is_variable() => {
                let split = match (first.kind, second.kind) {
                    (Variadic, Variadic) => self
                        .inference
                        .position(first.ty)
                        .and_then(|at| self.inference.candidates[at].implied_arity),
                    (Variadic, _) => self.constrained_length(first.ty),
                    _ => self
                        .constrained_length(second.ty)
                        .and_then(|length| own.len().checked_sub(length)),
                };
                let Some(split) = split else { return };
                let ((front, back), fixed) =
                    (own.split_at(split.min(own.len())), fixed_length(own));
                self.tuple_middles(front, &[*first], false);
                // However many of its elements the front takes, a rest element has more.
                if split > fixed && fixed < own.len() {
                    let rest = Element::new(Rest, self.union_of_elements(&own[fixed..]));
                    return self.tuple_middles(&[rest], &[*second], false);
                }
                self.tuple_middles(back, &[*second], false);
            }
            (_, [Element { kind: Variadic, ty, .. }]) => {
                let slice = self.tuple(own, false);
                self.with_priority(
                    if is_speculative { Priority::SPECULATIVE_TUPLE } else { Priority::empty() },
                    slice,
                    *ty,
                );
            }
            ([_, ..], [Element { kind: Rest, ty, .. }]) => {
                let element = self.union_of_elements(own);
                self.from(element, *ty);
            }
            _ => {}
        }
    }

    fn constrained_length(&mut self, parameter: TypeId) -> Option<usize> {
        let constraint = self.base_constraint(parameter);
        let elements = self.tuple_elements(constraint);
        (self.is_tuple(constraint) && fixed_length(&elements) == elements.len())
            .then_some(elements.len())
    }
}

/// The compiler's `tupleTypesDefinitelyUnrelated`.
fn are_tuples_unrelated(own: &[Element], wanted: &[Element]) -> bool {
    let is_open = |all: &[Element]| all.iter().any(Element::is_variable);
    let is_generic = wanted.iter().any(|element| element.kind == ElementKind::Variadic);
    (!is_generic && min_length(wanted) > min_length(own))
        || (!is_open(wanted) && (is_open(own) || wanted.len() < own.len()))
}
