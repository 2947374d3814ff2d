//! Tuples in normal form.

use smallvec::SmallVec;
use soundcheck_symbols::Name;

use crate::{Cause, Checker, LayoutId, Type, TypeFlags, TypeId, Types};

/// The compiler's own limit.
const MAX_ELEMENTS: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ElementKind {
    Required,
    Optional,
    /// `...T[]`, where the element's type is `T`.
    Rest,
    /// `...T`, where `T` is still generic.
    Variadic,
}

pub(super) type ElementInfo = (ElementKind, Option<Name>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Element {
    pub kind: ElementKind,
    pub label: Option<Name>,
    /// An optional element's type includes `undefined`.
    pub ty: TypeId,
}

impl Element {
    pub fn new(kind: ElementKind, ty: TypeId) -> Self {
        Self { kind, label: None, ty }
    }

    /// Stands for any number of elements.
    pub fn is_variable(&self) -> bool {
        matches!(self.kind, ElementKind::Rest | ElementKind::Variadic)
    }

    pub(crate) fn counts_for_length(&self) -> bool {
        matches!(self.kind, ElementKind::Required | ElementKind::Variadic)
    }
}

pub(crate) type Elements = SmallVec<[Element; 4]>;

impl Checker<'_> {
    /// Empty for anything but a tuple.
    pub fn tuple_elements(&mut self, ty: TypeId) -> Elements {
        let Type::Tuple { layout, .. } = self.get(ty) else { return Elements::new() };
        let types = self.type_arguments(ty);
        self.laid_out(layout, &types)
    }

    pub(super) fn laid_out(&self, layout: LayoutId, types: &[TypeId]) -> Elements {
        let infos = self.store.layouts.get(layout.0).iter();
        infos.zip(types).map(|(&(kind, label), &ty)| Element { kind, label, ty }).collect()
    }

    /// An array counts as a tuple of one rest element.
    pub fn list_elements(&mut self, ty: TypeId) -> Elements {
        match self.array_element(ty) {
            Some(element) => smallvec::smallvec![Element::new(ElementKind::Rest, element)],
            None => self.tuple_elements(ty),
        }
    }

    pub fn is_generic_tuple(&self, ty: TypeId) -> bool {
        let Type::Tuple { layout, .. } = self.get(ty) else { return false };
        self.store.layouts.get(layout.0).iter().any(|&(kind, _)| kind == ElementKind::Variadic)
    }

    /// The union of what these elements can be.
    pub fn union_of_elements(&mut self, elements: &[Element]) -> TypeId {
        let types: Types = elements.iter().map(|element| self.element_value(element)).collect();
        self.union(&types)
    }

    fn element_value(&mut self, element: &Element) -> TypeId {
        if element.kind == ElementKind::Variadic {
            self.indexed_access(element.ty, TypeId::NUMBER)
        } else {
            element.ty
        }
    }

    /// The compiler's `createNormalizedTupleType`.
    pub fn tuple(&mut self, elements: &[Element], readonly: bool) -> TypeId {
        let is_spread_of = |this: &Self, element: &Element, flags| {
            element.kind == ElementKind::Variadic && this.is(element.ty, flags)
        };
        if let Some(spread) =
            elements.iter().find(|element| is_spread_of(self, element, TypeFlags::UNRESOLVED))
        {
            return spread.ty;
        }
        if let Some(at) = elements
            .iter()
            .position(|element| is_spread_of(self, element, TypeFlags::UNION | TypeFlags::NEVER))
        {
            let mut elements = elements.to_vec();
            return self.map_union(elements[at].ty, |this, member| {
                elements[at].ty = member;
                this.nested(|this| this.tuple(&elements, readonly))
            });
        }
        let mut flat = Elements::new();
        for &element in elements {
            self.spread_into(&mut flat, element);
        }
        if flat.len() > MAX_ELEMENTS || self.spend(flat.len() / 16).is_err() {
            return TypeId::unresolved(Cause::Budget);
        }
        self.normalize_kinds(&mut flat);
        if let [Element { kind: ElementKind::Rest, ty, .. }] = flat[..] {
            return self.array_of(ty, readonly);
        }
        let infos: SmallVec<[ElementInfo; 8]> =
            flat.iter().map(|element| (element.kind, element.label)).collect();
        let layout = LayoutId(self.store.layouts.intern(&infos, TypeFlags::empty));
        let elements = self.intern_list(&flat.iter().map(|element| element.ty).collect::<Types>());
        self.intern(Type::Tuple { elements, layout, readonly })
    }

    fn spread_into(&mut self, flat: &mut Elements, element: Element) {
        let ty = element.ty;
        match element.kind {
            ElementKind::Optional if !matches!(self.get(ty), Type::Lazy { .. }) => {
                flat.push(Element { ty: self.or_missing(ty), ..element });
            }
            ElementKind::Variadic if self.is_tuple(ty) => flat.extend(self.tuple_elements(ty)),
            ElementKind::Variadic
                if !self.is(ty, TypeFlags::OPEN) && !self.is_generic_mapped(ty) =>
            {
                let ty = self.spread_element(ty);
                flat.push(Element { kind: ElementKind::Rest, ty, ..element });
            }
            _ => flat.push(element),
        }
    }

    /// Spreading what is no list, as a mapped type over `any` is, gives `any`.
    fn spread_element(&mut self, ty: TypeId) -> TypeId {
        if self.is(ty, TypeFlags::ANY) {
            return ty;
        }
        let any_list = self.array_of(TypeId::ANY, true);
        match self.is_assignable(ty, any_list).decided() {
            Ok(true) => self.indexed_access(ty, TypeId::NUMBER),
            Ok(false) => TypeId::ANY,
            Err(cause) => TypeId::unresolved(cause),
        }
    }

    /// No optional element precedes a required one, and at most one rest element remains.
    fn normalize_kinds(&mut self, flat: &mut Elements) {
        let last_required =
            flat.iter().rposition(|element| element.kind == ElementKind::Required).unwrap_or(0);
        for element in flat
            .iter_mut()
            .take(last_required)
            .filter(|element| element.kind == ElementKind::Optional)
        {
            element.kind = ElementKind::Required;
        }
        let first_rest = flat.iter().position(|element| element.kind == ElementKind::Rest);
        let last_loose = flat
            .iter()
            .rposition(|element| matches!(element.kind, ElementKind::Rest | ElementKind::Optional));
        if let (Some(first), Some(last)) = (first_rest, last_loose)
            && first < last
        {
            flat[first].ty = self.union_of_elements(&flat[first..=last]);
            flat.drain(first + 1..=last);
        }
    }

    /// The tuple without its first `start` and last `end` elements.
    /// See the compiler's `sliceTupleType`.
    pub fn slice_tuple(&mut self, elements: &[Element], start: usize, end: usize) -> TypeId {
        let fixed = fixed_length(elements);
        if start > fixed && fixed < elements.len() {
            let rest = self.union_of_elements(&elements[fixed..]);
            return self.array_of(rest, false);
        }
        self.tuple(
            elements.get(start..elements.len().saturating_sub(end)).unwrap_or_default(),
            false,
        )
    }
}

/// The number of elements before the first variable one.
pub(crate) fn fixed_length(elements: &[Element]) -> usize {
    elements.iter().take_while(|element| !element.is_variable()).count()
}

pub(crate) fn min_length(elements: &[Element]) -> usize {
    elements.iter().filter(|element| element.counts_for_length()).count()
}
