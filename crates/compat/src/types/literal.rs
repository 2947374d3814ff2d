//! Literal types, their freshness, and the keys that they name.

use soundcheck_symbols::Name;

use crate::{Checker, Literal, Property, PropertyFlags, PropertyKey, Type, TypeFlags, TypeId};

impl Checker<'_> {
    pub fn literal(&mut self, value: Literal) -> TypeId {
        self.intern(Type::Literal { value, fresh: false })
    }

    pub fn string_literal(&mut self, text: &str) -> TypeId {
        self.literal(Literal::String(Name::new(text)))
    }

    /// The value of a literal or of a constant enum member.
    pub fn literal_value(&self, ty: TypeId) -> Option<Literal> {
        match self.get(ty) {
            Type::Literal { value, .. } => Some(value),
            Type::EnumMember { value, .. } => value,
            _ => None,
        }
    }

    pub fn fresh(&mut self, ty: TypeId) -> TypeId {
        self.with_freshness(ty, true)
    }

    /// The type with no fresh literal at its top.
    pub fn regular(&mut self, ty: TypeId) -> TypeId {
        if self.some_member(ty, TypeFlags::FRESH) {
            self.map_union(ty, |this, member| this.with_freshness(member, false))
        } else {
            ty
        }
    }

    fn with_freshness(&mut self, ty: TypeId, fresh: bool) -> TypeId {
        match self.get(ty) {
            Type::Literal { value, .. } => self.intern(Type::Literal { value, fresh }),
            Type::EnumMember { owner, name, value, .. } => {
                self.intern(Type::EnumMember { owner, name, value, fresh })
            }
            _ => ty,
        }
    }

    /// `"a"` becomes `string`, and an enum member its enum.
    /// See the compiler's `getBaseTypeOfLiteralType`.
    pub fn base_of_literal(&mut self, ty: TypeId) -> TypeId {
        self.map_union(ty, |this, member| match this.get(member) {
            Type::EnumMember { owner, .. } => this.declared_type(owner),
            Type::Literal { value: Literal::String(_), .. }
            | Type::Template { .. }
            | Type::StringMapping { .. } => TypeId::STRING,
            Type::Literal { value: Literal::Number(_), .. } => TypeId::NUMBER,
            Type::Literal { value: Literal::BigInt(_), .. } => TypeId::BIGINT,
            Type::Literal { value: Literal::Boolean(_), .. } => TypeId::BOOLEAN,
            _ => member,
        })
    }

    /// Like [`Self::base_of_literal`], but for fresh literals alone.
    /// See the compiler's `getWidenedLiteralType`.
    pub fn widen_literal(&mut self, ty: TypeId) -> TypeId {
        if !self.some_member(ty, TypeFlags::FRESH) {
            return ty;
        }
        self.map_union(ty, |this, member| {
            if this.is(member, TypeFlags::FRESH) { this.base_of_literal(member) } else { member }
        })
    }

    /// A unit type, or a union of them.
    pub fn is_literal_type(&self, ty: TypeId) -> bool {
        self.every_member(ty, TypeFlags::UNIT)
    }

    /// The property that a value of this type selects.
    pub fn key_of_type(&self, ty: TypeId) -> Option<PropertyKey> {
        if let Type::UniqueSymbol(symbol) = self.get(ty) {
            return Some(PropertyKey::Symbol(symbol));
        }
        match self.literal_value(ty)? {
            Literal::String(name) | Literal::Number(name) => Some(PropertyKey::Name(name)),
            _ => None,
        }
    }

    pub fn type_of_key(&mut self, key: PropertyKey) -> TypeId {
        match key {
            PropertyKey::Name(name) => self.literal(Literal::String(name)),
            PropertyKey::Symbol(symbol) => self.intern(Type::UniqueSymbol(symbol)),
            PropertyKey::Private(..) => TypeId::NEVER,
        }
    }

    /// What `keyof` makes of a property. See the compiler's `getLiteralTypeFromProperty`.
    pub fn key_type(&mut self, property: &Property) -> TypeId {
        if property.flags.intersects(PropertyFlags::NON_PUBLIC) {
            return TypeId::NEVER;
        }
        if let Some(computed) =
            self.mapped_key_type(property).or_else(|| self.computed_key_type(property))
        {
            return computed;
        }
        match property.key {
            PropertyKey::Name(name) if property.flags.contains(PropertyFlags::NUMERIC) => {
                self.literal(Literal::Number(name))
            }
            key => self.type_of_key(key),
        }
    }
}
