//! Discriminated unions, indexed so that a wide one costs no more per question than a narrow one.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use soundcheck_symbols::Kind;

use crate::{Cause, Checker, Literal, Lookup, PropertyKey, Type, TypeFlags, TypeId, Types};

/// Below this many members, trying each is as quick.
const WIDE: usize = 10;

/// The members of a union by the literal that they have under one key.
pub(super) struct Tags {
    key: PropertyKey,
    members: FxHashMap<TypeId, TypeId>,
}

impl Checker<'_> {
    /// Whether the members of a union differ in this property, with a literal among its types.
    /// See the compiler's `isDiscriminantProperty`.
    pub fn is_discriminant(&mut self, union: TypeId, key: PropertyKey) -> bool {
        let compute = |this: &mut Self| {
            let mut types = Types::new();
            for &member in this.union_members(union).iter() {
                if let Lookup::Found(property) = this.property(member, key) {
                    types.push(this.property_type(&property));
                }
            }
            Ok(types.iter().any(|&ty| ty != types[0])
                && types.iter().any(|&ty| this.is_literal_type(ty) || this.is_pattern(ty))
                && !types.iter().any(|&ty| this.is_generic(ty)))
        };
        self.memo(|this| &mut this.relations.discriminants, (union, key), compute) == Ok(true)
    }

    /// The one member of a wide union whose tag is `tag`, where every member has its own tag under `key`.
    /// See the compiler's `getConstituentTypeForKeyType`.
    pub fn member_tagged(
        &mut self,
        union: TypeId,
        key: PropertyKey,
        tag: TypeId,
    ) -> Option<TypeId> {
        let tags = self.tags(union).filter(|tags| tags.key == key)?;
        tags.members.get(&self.regular(tag)).copied()
    }

    /// The member of a wide union that has the same tag as `source`.
    /// See the compiler's `getMatchingUnionConstituentForType`.
    pub fn member_like(&mut self, union: TypeId, source: TypeId) -> Option<TypeId> {
        let key = self.tags(union)?.key;
        let tag = self.tag_of(source, key)?;
        self.member_tagged(union, key, tag)
    }

    /// Whether this is a wide union in which every member has a tag of its own.
    pub fn is_tagged_union(&mut self, ty: TypeId) -> bool {
        self.tags(ty).is_some()
    }

    /// The compiler's `getKeyPropertyName`.
    fn tags(&mut self, union: TypeId) -> Option<Rc<Tags>> {
        let members = self.union_members(union);
        if members.len() < WIDE
            || !self.some_member(union, TypeFlags::OBJECT | TypeFlags::INTERSECTION)
        {
            return None;
        }
        let compute = |this: &mut Self| -> Result<_, Cause> {
            let first = this.shape(members[members.len() - 1]);
            Ok(first.properties.keys().find_map(|&key| this.tags_under(&members, key)).map(Rc::new))
        };
        self.memo(|this| &mut this.relations.tags, union, compute).ok()?
    }

    /// Whether two plain object types differ in a tag, as the nodes of a syntax tree do. Narrowing
    /// asks that of every pair of members, and the answers would crowd the relation's cache.
    pub(super) fn have_other_tags(&mut self, source: TypeId, target: TypeId) -> bool {
        let is_plain = |this: &Self, ty| match this.get(ty) {
            Type::Reference { arguments, .. } => this.slice(arguments).is_empty(),
            other => {
                matches!(other, Type::Intersection(_)) && !this.is(ty, TypeFlags::HAS_PARAMETERS)
            }
        };
        is_plain(self, source)
            && is_plain(self, target)
            && self.written_tag(target).is_some_and(|(key, wanted)| {
                self.written_tag(source).is_some_and(|own| own.0 == key && own.1 != wanted)
            })
    }

    /// The first required property that is declared as one string, or one member of an enum.
    fn written_tag(&mut self, ty: TypeId) -> Option<(PropertyKey, Literal)> {
        let compute = |this: &mut Self| -> Result<_, Cause> {
            let shape = this.shape(ty);
            Ok(shape.properties.values().filter(|property| !property.is_optional()).find_map(
                |property| {
                    let member = property.declaration?;
                    let Kind::Property { annotation: Some(annotation), .. } = this.kind(member)
                    else {
                        return None;
                    };
                    let is_written = match this.kind(member.to(annotation)) {
                        Kind::TypeReference { name, arguments } => {
                            arguments.is_empty()
                                && matches!(this.kind(member.to(name)), Kind::Member { .. })
                        }
                        kind => matches!(kind, Kind::LiteralType(_)),
                    };
                    let tag = is_written.then(|| this.property_type(property))?;
                    match this.get(tag) {
                        Type::Literal { value, .. }
                        | Type::EnumMember { value: Some(value), .. } => {
                            Some((property.key, value))
                        }
                        _ => None,
                    }
                },
            ))
        };
        self.memo(|this| &mut this.relations.written_tags, ty, compute).ok()?
    }

    fn tags_under(&mut self, members: &[TypeId], key: PropertyKey) -> Option<Tags> {
        let mut by_tag = FxHashMap::default();
        for &member in members {
            if by_tag.insert(self.tag_of(member, key)?, member).is_some() {
                return None;
            }
        }
        Some(Tags { key, members: by_tag })
    }

    fn tag_of(&mut self, ty: TypeId, key: PropertyKey) -> Option<TypeId> {
        let property = self.property(ty, key).found()?;
        let tag = self.property_type(&property);
        self.is(tag, TypeFlags::LITERAL).then(|| self.regular(tag))
    }
}
