//! Arrays and tuples, element by element.

use super::{Fault, Relater, Step};
use crate::types::min_length;
use crate::{Answer, Element, ElementKind, Property, PropertyFlags, PropertyKey, TypeId};

impl Relater<'_, '_> {
    /// Settles the pairs of arrays and tuples that need no look at members.
    pub(super) fn as_lists(&mut self, source: TypeId, target: TypeId) -> Option<Answer> {
        let Some(wanted) = self.array_element(target) else {
            let bound = (self.is_generic_tuple(source)
                && self.is_tuple(target)
                && !self.is_generic_tuple(target))
            .then(|| self.base_constraint(source));
            return bound.filter(|&bound| bound != source).map(|bound| self.related(bound, target));
        };
        if !self.is_array_or_tuple(source) {
            return None;
        }
        let is_writable = !self.is_readonly_list(target);
        if is_writable && self.is_readonly_list(source) {
            return Some(self.fail(source, target, Fault::ReadonlyList));
        }
        let elements = self.list_elements(source);
        let own = self.union_of_elements(&elements);
        Some(self.element_fits(None, own, wanted, is_writable))
    }

    fn element_fits(
        &mut self,
        position: Option<usize>,
        own: TypeId,
        wanted: TypeId,
        is_writable: bool,
    ) -> Answer {
        let is_writable_slot = is_writable && self.relation.checks_writes();
        let answer = self
            .related(own, wanted)
            .and(|| if is_writable_slot { self.write_fits(own, wanted) } else { Answer::Yes });
        self.through(Step::Element(position), answer)
    }

    /// An array or tuple against a tuple.
    pub(super) fn elements_fit(
        &mut self,
        source: TypeId,
        target: TypeId,
        chosen: impl Fn(&Property) -> bool,
    ) -> Answer {
        let is_writable = !self.is_readonly_list(target);
        if is_writable && self.is_readonly_list(source) {
            return self.fail(source, target, Fault::ReadonlyList);
        }
        let (own, wanted) = (self.list_elements(source), self.tuple_elements(target));
        if !lengths_fit(&own, &wanted) {
            return self.fail(source, target, Fault::Length);
        }
        let is_chosen = |position| {
            chosen(&Property::new(PropertyKey::index(position), PropertyFlags::empty(), source))
        };
        Answer::all(own.iter().enumerate().filter(|&(position, _)| is_chosen(position)).map(
            |(position, element)| {
                let Some(other) = counterpart(&wanted, position, own.len())
                    .filter(|other| kinds_fit(element, other))
                else {
                    return self.fail(source, target, Fault::Length);
                };
                let both_optional =
                    element.kind == ElementKind::Optional && other.kind == ElementKind::Optional;
                let own = if both_optional { self.without_missing(element.ty) } else { element.ty };
                let wanted = match (element.kind, other.kind) {
                    (ElementKind::Variadic, ElementKind::Rest) => self.array_of(other.ty, false),
                    (_, ElementKind::Optional) => self.without_missing(other.ty),
                    _ => other.ty,
                };
                self.element_fits(Some(position), own, wanted, is_writable)
            },
        ))
    }
}

fn lengths_fit(own: &[Element], wanted: &[Element]) -> bool {
    let has_rest = own.iter().any(|element| element.kind == ElementKind::Rest);
    let is_open = wanted.iter().any(Element::is_variable);
    (has_rest || own.len() >= min_length(wanted))
        && (is_open || (!has_rest && wanted.len() >= own.len()))
}

/// The target's element for a position of the source: counted from the end once past its rest.
fn counterpart(wanted: &[Element], position: usize, length: usize) -> Option<&Element> {
    let is_plain = |element: &&Element| element.kind != ElementKind::Rest;
    let (leading, trailing) = (
        wanted.iter().take_while(is_plain).count(),
        wanted.iter().rev().take_while(is_plain).count(),
    );
    if position < leading || !wanted.iter().any(Element::is_variable) {
        return wanted.get(position);
    }
    wanted.get(wanted.len().checked_sub(1 + (length - 1 - position).min(trailing))?)
}

fn kinds_fit(own: &Element, wanted: &Element) -> bool {
    match wanted.kind {
        ElementKind::Variadic | ElementKind::Required => own.kind == wanted.kind,
        ElementKind::Optional => own.kind != ElementKind::Variadic,
        ElementKind::Rest => true,
    }
}
