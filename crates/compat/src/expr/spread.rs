//! `...` in object literals and in object patterns.

use super::Typed;
use crate::narrow::Facts;
use crate::{
    Answer, Checker, Deferred, Global, IndexInfo, NodeRef, Property, PropertyFlags, PropertyKey,
    Shape, TypeFlags, TypeId, Types,
};

impl Checker<'_> {
    /// The type of `{ ...left, ...right }`, written at `origin`.
    /// See the compiler's `getSpreadType`.
    pub(super) fn spread(
        &mut self,
        left: TypeId,
        right: TypeId,
        origin: NodeRef,
        readonly: bool,
    ) -> Typed {
        let right = self.reduced(right).resolved()?;
        if let Some(top) = [left, right].into_iter().find(|&ty| self.is(ty, TypeFlags::TOP)) {
            return Ok(top);
        }
        let right = self.merged_if_optional(right);
        self.spend(self.union_members(left).len() * self.union_members(right).len())?;
        self.try_map(left, |this, left| {
            this.try_map(right, |this, right| this.spread_one(left, right, origin, readonly))
        })
    }

    fn adds_nothing(&mut self, ty: TypeId) -> bool {
        self.is(ty, TypeFlags::PRIMITIVE | TypeFlags::NON_PRIMITIVE | TypeFlags::KEY_OF)
            || self.is_empty_anonymous(ty)
    }

    /// `condition && { a }` spreads as `{ a? }`.
    /// See the compiler's `tryMergeUnionOfObjectTypeAndEmptyObject`.
    fn merged_if_optional(&mut self, ty: TypeId) -> TypeId {
        let filled = self.filter_union(ty, |this, member| !this.adds_nothing(member));
        if filled == ty
            || !self.is(ty, TypeFlags::UNION)
            || self.is(filled, TypeFlags::UNION)
            || self.is_generic_object(filled)
        {
            return ty;
        }
        let mut shape = self.spreadable(filled, false);
        shape
            .properties
            .values_mut()
            .for_each(|property| property.flags |= PropertyFlags::OPTIONAL);
        self.synthetic(shape)
    }

    fn spread_one(
        &mut self,
        left: TypeId,
        right: TypeId,
        origin: NodeRef,
        readonly: bool,
    ) -> Typed {
        if self.is(right, TypeFlags::PRIMITIVE | TypeFlags::NON_PRIMITIVE | TypeFlags::KEY_OF) {
            return Ok(left);
        }
        let is_generic = self.is_generic_object(right);
        if is_generic || self.is_generic_object(left) {
            if self.is_empty_anonymous(left) {
                return Ok(right);
            }
            let mut parts = Types::from_slice(&self.intersection_members(left));
            match parts.last_mut() {
                Some(last) if !is_generic && !self.is_generic_object(*last) => {
                    *last = self.spread_one(*last, right, origin, readonly)?
                }
                _ => parts.push(right),
            }
            return Ok(self.intersection(&parts));
        }
        let (mut shape, later) =
            (self.spreadable(left, readonly), self.spreadable(right, readonly));
        shape.indexes = if left == TypeId::EMPTY_OBJECT {
            later.indexes
        } else {
            self.common_indexes(&shape.indexes, &later.indexes)
        };
        shape.incomplete = shape.incomplete.or(later.incomplete);
        for hidden in self.shape(right).properties.values() {
            if hidden.flags.intersects(PropertyFlags::NON_PUBLIC) {
                shape.properties.shift_remove(&hidden.key);
            }
        }
        for property in shape.properties.values_mut() {
            // A member that we cannot see may overwrite this one.
            property.ty = later
                .incomplete
                .map_or(property.ty, |cause| Deferred::Known(TypeId::unresolved(cause)));
        }
        for &property in later.properties.values() {
            let merged = match shape.properties.get(&property.key) {
                Some(earlier) if property.is_optional() => {
                    let own = self.property_type(&property);
                    let both = [self.property_type(earlier), self.without_optionality(own)];
                    Property { ty: Deferred::Known(self.union_of_supertypes(&both)), ..*earlier }
                }
                _ => property,
            };
            shape.add(merged);
        }
        (shape.flags, shape.origin) = (self.literal_flags(origin), Some(origin));
        Ok(self.synthetic(shape))
    }

    fn common_indexes(&mut self, left: &[IndexInfo], right: &[IndexInfo]) -> Vec<IndexInfo> {
        let united = |own: &IndexInfo| {
            let other = right.iter().find(|index| index.key == own.key)?;
            let both = [self.force(own.value), self.force(other.value)];
            Some(IndexInfo { value: Deferred::Known(self.union(&both)), ..*own })
        };
        left.iter().filter_map(united).collect()
    }

    /// What a copy of the value has: its own public properties.
    fn spreadable(&mut self, ty: TypeId, readonly: bool) -> Shape {
        let source = self.shape(ty);
        let mut shape = Shape {
            indexes: source.indexes.iter().map(|&index| IndexInfo { readonly, ..index }).collect(),
            incomplete: source.incomplete,
            ..Shape::default()
        };
        shape.properties.reserve(source.properties.len());
        for property in source.properties.values().filter(|property| self.is_copied(property)) {
            let mut flags = property.flags - PropertyFlags::ACCESSOR;
            flags.set(PropertyFlags::READONLY, readonly);
            shape.add(Property { flags, ..*property });
        }
        shape
    }

    /// The compiler's `isSpreadableProperty`.
    fn is_copied(&self, property: &Property) -> bool {
        let is_on_prototype =
            property.flags.intersects(PropertyFlags::METHOD | PropertyFlags::ACCESSOR)
                && property
                    .declaration
                    .and_then(|declaration| self.parent(declaration))
                    .is_some_and(|node| self.module(node.file).as_class(node.node).is_some());
        !is_on_prototype && !property.flags.intersects(PropertyFlags::NON_PUBLIC)
    }

    /// What `...rest` gets of a value once these keys are taken. See the compiler's `getRestType`.
    pub(super) fn rest_of(&mut self, ty: TypeId, taken: TypeId) -> Typed {
        let present = self.try_filter(ty, |this, member| {
            Answer::from(!this.is(member, TypeFlags::NULLABLE))
                .and(|| this.may_be(member, Facts::PRESENT))
        })?;
        self.try_map(present, |this, member| {
            if this.is_generic_object(member) || this.is_generic_index(taken) {
                return Ok(if taken == TypeId::NEVER {
                    member
                } else {
                    this.global_type(Global::Omit, &[member, taken])
                });
            }
            let mut shape = this.spreadable(member, false);
            shape.properties.retain(|&key, _| {
                let key = this.type_of_key(key);
                this.is_assignable(key, taken) != Answer::Yes
            });
            Ok(this.synthetic(shape))
        })
    }

    /// What `import()` gives for a module that is one `export =` value.
    pub(super) fn with_default_export(&mut self, value: TypeId) -> Typed {
        let mut shape = self.spreadable(value.resolved()?, false);
        shape.add(Property::new(PropertyKey::named("default"), PropertyFlags::empty(), value));
        Ok(self.synthetic(shape))
    }
}
