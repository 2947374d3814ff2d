//! The checks for excess properties and weak types, which apply to a pair as a whole.

use super::{Fault, Relater, Relation};
use crate::{Answer, Checker, Global, Property, PropertyKey, ShapeFlags, Type, TypeFlags, TypeId};

impl Checker<'_> {
    /// Whether all its members are optional properties, of which there is at least one.
    /// See the compiler's `isWeakType`.
    fn is_weak(&mut self, ty: TypeId) -> Answer {
        self.memo(
            |this| &mut this.relations.weak,
            ty,
            |this| match this.get(ty) {
                Type::Intersection(members) => {
                    Answer::all(this.list(members).iter().map(|&member| this.is_weak(member)))
                }
                Type::Tuple { .. } => Answer::No,
                _ if !this.is(ty, TypeFlags::OBJECT) || this.has_required_property(ty) => {
                    Answer::No
                }
                _ => {
                    let shape = this.shape(ty);
                    let all_optional = !shape.has_signatures()
                        && shape.indexes.is_empty()
                        && shape.properties.values().all(Property::is_optional);
                    Answer::from(all_optional).and(|| {
                        shape.incomplete.map_or(Answer::from(!shape.is_bare()), Answer::Unknown)
                    })
                }
            },
        )
    }

    /// Spares building the shape of most classes and interfaces.
    fn has_required_property(&mut self, ty: TypeId) -> bool {
        let Type::Reference { target, .. } = self.get(ty) else { return false };
        !self.instance_members(target).properties.values().all(Property::is_optional)
            || self.bases(target).iter().any(|&base| {
                self.nested(|this| Ok(this.has_required_property(base))).unwrap_or(false)
            })
    }

    /// The compiler's `isKnownProperty`.
    fn is_known_property(&mut self, ty: TypeId, key: PropertyKey) -> Answer {
        if let Type::Union(members) | Type::Intersection(members) = self.get(ty) {
            return Answer::any(
                self.list(members).iter().map(|&member| self.is_known_property(member, key)),
            );
        }
        Answer::from(self.is(ty, TypeFlags::OBJECT)).and(|| {
            let key_type = self.type_of_key(key);
            self.declared_property(ty, key).exists().or(|| self.index_for(ty, key_type).exists())
        })
    }

    /// Whether a literal with any properties at all may be written for this type.
    fn takes_any_property(&mut self, ty: TypeId) -> bool {
        match self.get(ty) {
            Type::Union(members) => self.list(members).iter().any(|&member| {
                !self.is(member, TypeFlags::PRIMITIVE) && self.takes_any_property(member)
            }),
            Type::Intersection(members) => {
                self.list(members).iter().all(|&member| self.takes_any_property(member))
            }
            _ => {
                self.is_global_type(ty, Global::Object)
                    || self.is_generic_mapped(ty)
                    || self.shape(ty).is_bare()
            }
        }
    }
}

impl Relater<'_, '_> {
    /// The compiler's `hasExcessProperties`.
    pub(super) fn has_no_excess(&mut self, source: TypeId, target: TypeId) -> Answer {
        if !self.has_shape_flag(source, ShapeFlags::FRESH) || !self.maybe(target, TypeFlags::OBJECT)
        {
            return Answer::Yes;
        }
        let target = self.member_like(target, source).unwrap_or(target);
        if self.takes_any_property(target)
            && (self.relation.is_lenient() || !self.is(target, TypeFlags::OBJECT))
        {
            return Answer::Yes;
        }
        let shape = self.shape(source);
        let is_written = |this: &Self, property: &Property| {
            property.declaration.and_then(|declaration| this.parent(declaration)) == shape.origin
        };
        let is_free = |property: &Property| {
            shape.flags.contains(ShapeFlags::JSX_ATTRIBUTES)
                && property.key.name().is_some_and(|name| name.as_str().contains('-'))
        };
        Answer::all(shape.properties.values().map(|property| {
            Answer::from(!is_written(self, property) || is_free(property))
                .or(|| self.is_known_property(target, property.key))
                .or(|| self.fail(source, target, Fault::ExcessProperty(*property)))
        }))
    }

    /// A type of only optional properties wants at least one of them from a source that has members.
    /// See the compiler's `hasCommonProperties`.
    pub(super) fn has_common_property(&mut self, source: TypeId, target: TypeId) -> Answer {
        let objects = TypeFlags::OBJECT | TypeFlags::INTERSECTION;
        if !self.is(target, objects)
            || !(self.is(source, objects | TypeFlags::PRESENT_PRIMITIVE)
                || source == TypeId::BOOLEAN)
            || (self.relation == Relation::Comparable && !self.is(source, TypeFlags::UNIT))
            || self.is_global_type(source, Global::Object)
        {
            return Answer::Yes;
        }
        (!self.is_weak(target)).or(|| {
            let apparent = self.reduced_apparent(source);
            let (own, wanted) = (self.shape(apparent), self.shape(target));
            let is_memberless = match own.properties.is_empty() && !own.has_signatures() {
                true => own.incomplete.map_or(Answer::Yes, Answer::Unknown),
                false => Answer::No,
            };
            is_memberless
                .or(|| Answer::any(wanted.properties.keys().map(|&key| own.lookup(key).exists())))
                .or(|| self.fail(source, target, Fault::NoCommonProperty))
        })
    }
}
