//! `T[K]`.

use super::fixed_length;
use crate::{Answer, Checker, Lookup, PropertyKey, Type, TypeFlags, TypeId, Types};

impl Checker<'_> {
    /// As in the compiler, a key that the object lacks gives `unknown`.
    pub fn indexed_access(&mut self, object: TypeId, index: TypeId) -> TypeId {
        self.try_indexed_access(object, index).unwrap_or(TypeId::UNKNOWN)
    }

    /// The compiler's `getIndexedAccessTypeOrUndefined`.
    pub fn try_indexed_access(&mut self, object: TypeId, index: TypeId) -> Option<TypeId> {
        if let Some(settled) =
            [object, index].into_iter().find(|&ty| ty == TypeId::WILDCARD || ty.cause().is_some())
        {
            return Some(settled);
        }
        self.memo(
            |this| &mut this.types.accesses,
            (object, index),
            |this| this.compute_access(object, index),
        )
    }

    fn compute_access(&mut self, object: TypeId, index: TypeId) -> Option<TypeId> {
        let object = self.reduced(object);
        let mut index = self.regular(index);
        if self.is_generic_index(index) && self.is_dictionary(object) {
            let base = self.base_constraint(index);
            if self.every_member(base, TypeFlags::STRING_LIKE | TypeFlags::NUMBER_LIKE) {
                index = TypeId::STRING;
            }
        }
        if self.is_generic_index(index)
            || (self.is_generic_object(object) && !self.is_fixed_position(object, index))
        {
            let is_top = self.is(object, TypeFlags::TOP);
            return Some(if is_top {
                object
            } else {
                self.intern(Type::IndexedAccess { object, index })
            });
        }
        let types: Option<Types> =
            self.union_members(index).iter().map(|&key| self.access_by_key(object, key)).collect();
        Some(self.union(&types?))
    }

    /// Has a string index signature and nothing else.
    /// See the compiler's `isStringIndexSignatureOnlyType`.
    fn is_dictionary(&mut self, ty: TypeId) -> bool {
        if !self.is(ty, TypeFlags::OBJECT) || self.is_generic_mapped(ty) {
            return false;
        }
        let shape = self.shape(ty);
        shape.incomplete.is_none()
            && shape.properties.is_empty()
            && matches!(shape.indexes[..], [only] if only.key == TypeId::STRING)
    }

    fn is_fixed_position(&mut self, object: TypeId, index: TypeId) -> bool {
        let elements = self.tuple_elements(object);
        let fixed = elements.iter().filter(|element| !element.is_variable()).count() as f64;
        let position = |ty| self.key_of_type(ty)?.name()?.as_number();
        self.union_members(index)
            .iter()
            .all(|&member| position(member).is_some_and(|at| (0.0..fixed).contains(&at)))
    }

    /// The type under one key that is neither a union nor generic.
    /// See the compiler's `getPropertyTypeForIndexType`.
    pub(crate) fn access_by_key(&mut self, object: TypeId, key: TypeId) -> Option<TypeId> {
        if self.is(object, TypeFlags::ANY | TypeFlags::NEVER | TypeFlags::UNRESOLVED) {
            return Some(object);
        }
        if let Some(name) = self.key_of_type(key) {
            match self.property(object, name) {
                // In a dictionary, `toString` is a key like any other.
                Lookup::Found(_)
                    if self.declared_property(object, name) == Lookup::Absent
                        && self.is_dictionary(object) => {}
                Lookup::Found(property) => return Some(self.property_type(&property)),
                Lookup::Unknown(cause) => return Some(TypeId::unresolved(cause)),
                Lookup::Absent => {}
            }
            if let Some(element) = self.element_past_fixed(object, name) {
                return Some(element);
            }
        }
        let is_key =
            self.maybe(key, TypeFlags::PRESENT_PRIMITIVE | TypeFlags::ANY | TypeFlags::NEVER);
        let index = if is_key { self.index_for(object, key) } else { Lookup::Absent };
        match index.or_else(|| {
            if is_key { self.index_for(object, TypeId::STRING) } else { Lookup::Absent }
        }) {
            Lookup::Found(index) => Some(self.force(index.value)),
            Lookup::Unknown(cause) => Some(TypeId::unresolved(cause)),
            Lookup::Absent => self.is(key, TypeFlags::NEVER | TypeFlags::ANY).then_some(key),
        }
    }

    pub(crate) fn element_past_fixed(
        &mut self,
        object: TypeId,
        key: PropertyKey,
    ) -> Option<TypeId> {
        if !self.union_members(object).iter().all(|&member| self.is_tuple(member))
            || key.name()?.as_number()? < 0.0
        {
            return None;
        }
        Some(self.map_union(object, |this, tuple| {
            let elements = this.tuple_elements(tuple);
            match &elements[fixed_length(&elements)..] {
                [] => TypeId::UNDEFINED,
                rest => this.union_of_elements(rest),
            }
        }))
    }

    /// A generic access or conditional type in a form that relates more easily, for reading.
    pub(crate) fn simplified(&mut self, ty: TypeId) -> TypeId {
        self.simplified_as(ty, Self::union)
    }

    /// The same for writing, where a choice of keys demands all of their types.
    pub(crate) fn simplified_for_writing(&mut self, ty: TypeId) -> TypeId {
        self.simplified_as(ty, Self::intersection)
    }

    fn simplified_as(&mut self, ty: TypeId, join: fn(&mut Self, &[TypeId]) -> TypeId) -> TypeId {
        match self.get(ty) {
            Type::IndexedAccess { object, index } => self.nested(|this| {
                let (object, index) =
                    (this.simplified_as(object, join), this.simplified_as(index, join));
                this.simplified_access(object, index, join).unwrap_or(ty)
            }),
            Type::Conditional { .. } => self.simplified_conditional(ty),
            _ => ty,
        }
    }

    /// The compiler's `getSimplifiedIndexedAccessType`.
    fn simplified_access(
        &mut self,
        object: TypeId,
        index: TypeId,
        join: fn(&mut Self, &[TypeId]) -> TypeId,
    ) -> Option<TypeId> {
        let each = |pairs: &mut dyn Iterator<Item = (TypeId, TypeId)>, this: &mut Self| -> Types {
            let access = |(object, index)| {
                let access = this.indexed_access(object, index);
                this.simplified_as(access, join)
            };
            pairs.map(access).collect()
        };
        if let Type::Union(keys) = self.get(index) {
            let types = each(&mut self.list(keys).iter().map(|&key| (object, key)), self);
            return Some(join(self, &types));
        }
        if !self.is(index, TypeFlags::INSTANTIABLE)
            && let Type::Union(members) | Type::Intersection(members) = self.get(object)
            && !self.slice(members).contains(&TypeId::EMPTY_OBJECT)
        {
            let types = each(&mut self.list(members).iter().map(|&member| (member, index)), self);
            return Some(if self.is(object, TypeFlags::UNION) {
                join(self, &types)
            } else {
                self.intersection(&types)
            });
        }
        if self.is_generic_tuple(object) && self.is(index, TypeFlags::NUMBER_LIKE) {
            let elements = self.tuple_elements(object);
            let start = if index == TypeId::NUMBER { 0 } else { fixed_length(&elements) };
            let types: Types = elements[start..]
                .iter()
                .map(|element| self.union_of_elements(&[*element]))
                .collect();
            return Some(join(self, &types));
        }
        if self.is_generic_mapped(object) && self.keeps_keys(object) == Answer::Yes {
            let value = self.substitute_key(object, index);
            return Some(self.map_union(value, |this, member| this.simplified_as(member, join)));
        }
        None
    }
}
