//! What a value's type becomes when it is stored.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::{
    Checker, Deferred, Property, PropertyFlags, PropertyKey, Shape, ShapeFlags, Type, TypeFlags,
    TypeId, Types,
};

const LITERAL_KINDS: [(TypeFlags, TypeFlags); 4] = [
    (TypeFlags::STRING, TypeFlags::STRING_LITERAL),
    (TypeFlags::NUMBER, TypeFlags::NUMBER_LITERAL),
    (TypeFlags::BIGINT, TypeFlags::BIGINT_LITERAL),
    (TypeFlags::SYMBOL, TypeFlags::UNIQUE_SYMBOL),
];

impl Checker<'_> {
    /// The type that a variable gets from a value of this type: object literals lose their
    /// freshness, and those in one union gain each other's keys. Primitive literals stay.
    /// See the compiler's `getWidenedType`.
    pub fn widen(&mut self, ty: TypeId) -> TypeId {
        if !self.options.strict_null_checks {
            if self.is(ty, TypeFlags::NULLABLE) {
                return TypeId::ANY;
            }
            if self.array_element(ty).is_some_and(|ty| self.is(ty, TypeFlags::NULLABLE)) {
                return self.array_of(TypeId::ANY, false);
            }
            let mut elements = self.tuple_elements(ty);
            if elements.iter().any(|element| self.is(element.ty, TypeFlags::NULLABLE)) {
                elements.iter_mut().for_each(|element| element.ty = self.widen(element.ty));
                let readonly = self.is_readonly_list(ty);
                return self.tuple(&elements, readonly);
            }
        }
        if !self.is(ty, TypeFlags::HAS_LITERAL_OBJECT) {
            return ty;
        }
        self.memo(|this| &mut this.expressions.widened, ty, |this| this.widen_parts(ty))
    }

    fn widen_parts(&mut self, ty: TypeId) -> TypeId {
        let widen_all = |this: &mut Self, types: &[TypeId]| {
            types.iter().map(|&ty| this.widen(ty)).collect::<Types>()
        };
        match self.get(ty) {
            Type::Union(members) => self.widen_among(ty, &self.list(members)),
            Type::Synthetic(_) => self.widen_among(ty, &[]),
            Type::Intersection(members) => {
                let members = widen_all(self, &self.list(members));
                self.intersection(&members)
            }
            Type::Reference { target, arguments } if self.is_array(ty) => {
                let arguments = widen_all(self, &self.list(arguments));
                self.reference(target, &arguments)
            }
            Type::Tuple { readonly, .. } => {
                let mut elements = self.tuple_elements(ty);
                elements.iter_mut().for_each(|element| element.ty = self.widen(element.ty));
                self.tuple(&elements, readonly)
            }
            _ => ty,
        }
    }

    /// `siblings` are the types that the same place has in the other members of a union.
    fn widen_among(&mut self, ty: TypeId, siblings: &[TypeId]) -> TypeId {
        let shapes: Vec<_> = siblings
            .iter()
            .copied()
            .filter(|&sibling| self.has_shape_flag(sibling, ShapeFlags::LITERAL))
            .collect();
        let shapes: Vec<_> = shapes.into_iter().map(|shape| self.shape(shape)).collect();
        if let Err(cause) = self.spend(shapes.len() * shapes.len() / 64) {
            return TypeId::unresolved(cause);
        }
        let keys: IndexSet<PropertyKey, FxBuildHasher> = shapes
            .iter()
            .filter(|shape| !self.has_spread(shape))
            .flat_map(|shape| shape.properties.keys().copied())
            .collect();
        let widened = self.map_union(ty, |this, member| {
            match this.has_shape_flag(member, ShapeFlags::LITERAL) {
                true => this.nested(|this| this.widen_object(member, &shapes, &keys)),
                false
                    if this.is(member, TypeFlags::NULLABLE) && member != ty
                        || this.is_synthetic(member) =>
                {
                    member
                }
                false => this.widen(member),
            }
        });
        let has_empty =
            self.union_members(widened).iter().any(|&member| self.is_empty_anonymous(member));
        if has_empty { self.union_of_supertypes(&self.union_members(widened)) } else { widened }
    }

    fn is_synthetic(&self, ty: TypeId) -> bool {
        matches!(self.get(ty), Type::Synthetic(_))
    }

    fn has_spread(&self, shape: &Shape) -> bool {
        shape.origin.is_some_and(|origin| {
            let module = self.module(origin.file);
            module
                .members(origin.node)
                .iter()
                .any(|&member| matches!(module.kind(member), soundcheck_symbols::Kind::Spread(_)))
        })
    }

    /// The compiler's `getWidenedTypeOfObjectLiteral`.
    fn widen_object(
        &mut self,
        ty: TypeId,
        siblings: &[std::rc::Rc<Shape>],
        keys: &IndexSet<PropertyKey, FxBuildHasher>,
    ) -> TypeId {
        let mut shape = Shape::clone(&self.shape(ty));
        shape.flags = ShapeFlags::empty();
        for property in shape.properties.values_mut() {
            let Deferred::Known(own) = property.ty else { continue };
            let is_nested = siblings.len() > 1 && self.is(own, TypeFlags::HAS_LITERAL_OBJECT);
            property.ty = Deferred::Known(if is_nested {
                let mut nested_siblings = Types::new();
                for other in
                    siblings.iter().filter_map(|sibling| sibling.properties.get(&property.key))
                {
                    let other = self.property_type(other);
                    nested_siblings.extend_from_slice(&self.union_members(other));
                }
                self.widen_among(own, &nested_siblings)
            } else {
                self.widen(own)
            });
        }
        for index in &mut shape.indexes {
            if let Deferred::Known(value) = &mut index.value {
                *value = self.widen(*value);
            }
        }
        let absent = if self.options.exact_optional_property_types {
            TypeId::MISSING
        } else {
            TypeId::UNDEFINED
        };
        for &key in keys {
            shape.properties.entry(key).or_insert(Property::new(
                key,
                PropertyFlags::OPTIONAL,
                absent,
            ));
        }
        self.synthetic(shape)
    }

    /// Widens fresh literals and unique symbols.
    pub(super) fn widen_units(&mut self, ty: TypeId) -> TypeId {
        let ty = self.widen_literal(ty);
        if !self.some_member(ty, TypeFlags::UNIQUE_SYMBOL) {
            return ty;
        }
        self.map_union(ty, |this, member| {
            if this.is(member, TypeFlags::UNIQUE_SYMBOL) { TypeId::SYMBOL } else { member }
        })
    }

    /// Keeps a literal type only where its place expects one of its kind.
    /// See the compiler's `getWidenedLiteralLikeTypeForContextualType`.
    pub(super) fn widen_unless_expected(&mut self, ty: TypeId, expected: Option<TypeId>) -> TypeId {
        let ty = match expected {
            Some(expected) if expected.cause().is_some() && self.widen_units(ty) != ty => expected,
            Some(expected) if self.expects_literal(expected, ty) => ty,
            _ => self.widen_units(ty),
        };
        self.regular(ty)
    }

    /// The compiler's `isLiteralOfContextualType`.
    pub(super) fn expects_literal(&mut self, expected: TypeId, ty: TypeId) -> bool {
        use TypeFlags as F;
        match self.get(expected) {
            Type::Union(members) | Type::Intersection(members) => {
                self.list(members).iter().any(|&member| self.expects_literal(member, ty))
            }
            _ if self.is(expected, F::OPEN) => {
                let bound = self.base_constraint(expected);
                LITERAL_KINDS
                    .iter()
                    .any(|&(wide, literal)| self.maybe(bound, wide) && self.maybe(ty, literal))
                    || (!self.maybe(bound, F::OPEN) && self.expects_literal(bound, ty))
            }
            _ if self.is(expected, F::KEY_OF | F::TEMPLATE | F::STRING_MAPPING) => {
                self.maybe(ty, F::STRING_LITERAL)
            }
            _ => self.maybe(ty, self.flags(expected) & (F::LITERAL | F::UNIQUE_SYMBOL)),
        }
    }
}
