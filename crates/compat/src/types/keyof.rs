//! `keyof`.

use crate::{Checker, Type, TypeFlags, TypeId, Types};

impl Checker<'_> {
    /// The compiler's `getIndexType`.
    pub fn key_of(&mut self, ty: TypeId) -> TypeId {
        self.memo(
            |this| &mut this.types.keys,
            ty,
            |this| {
                let ty = this.reduced(ty);
                if this.defers_keys(ty) {
                    this.intern(Type::KeyOf(ty))
                } else {
                    this.compute_keys(ty)
                }
            },
        )
    }

    /// The compiler's `shouldDeferIndexType`.
    fn defers_keys(&mut self, ty: TypeId) -> bool {
        match self.get(ty) {
            Type::Mapped { .. } => {
                self.is_generic_mapped(ty)
                    && self.mapped_syntax(ty).is_some_and(|syntax| syntax.rename.is_some())
            }
            Type::Intersection(members) => {
                self.maybe(ty, TypeFlags::OPEN)
                    && self.slice(members).contains(&TypeId::EMPTY_OBJECT)
            }
            Type::NoInfer(_) => false,
            _ => self.is(ty, TypeFlags::OPEN) || self.is_generic_tuple(ty),
        }
    }

    fn compute_keys(&mut self, ty: TypeId) -> TypeId {
        match self.get(ty) {
            Type::Unresolved(_) => ty,
            _ if ty == TypeId::WILDCARD => ty,
            Type::Any | Type::Never => TypeId::PROPERTY_KEY,
            Type::Unknown => TypeId::NEVER,
            Type::NoInfer(operand) => {
                let keys = self.key_of(operand);
                self.no_infer(keys)
            }
            Type::Union(members) => {
                let keys: Types =
                    self.list(members).iter().map(|&member| self.key_of(member)).collect();
                self.intersection(&keys)
            }
            Type::Intersection(members) => {
                let keys: Types =
                    self.list(members).iter().map(|&member| self.key_of(member)).collect();
                self.union(&keys)
            }
            Type::Mapped { .. } => self.mapped_keys(ty),
            _ => {
                let apparent = self.apparent(ty);
                self.member_keys(apparent)
            }
        }
    }

    /// `keyof` without what string index signatures add.
    pub(crate) fn named_keys(&mut self, ty: TypeId) -> TypeId {
        let keys = self.key_of(ty);
        if !self.is(ty, TypeFlags::OBJECT) || !self.some_member(keys, TypeFlags::STRING) {
            return keys;
        }
        let shape = self.shape(ty);
        let mut keys: Types =
            shape.properties.values().map(|property| self.key_type(property)).collect();
        keys.extend(
            shape
                .indexes
                .iter()
                .map(|index| index.key)
                .filter(|&key| !self.is(key, TypeFlags::STRING_LIKE)),
        );
        self.union(&keys)
    }

    /// The compiler's `getLiteralTypeFromProperties`.
    fn member_keys(&mut self, ty: TypeId) -> TypeId {
        let shape = self.shape(ty);
        if let Some(cause) = shape.incomplete {
            return TypeId::unresolved(cause);
        }
        let mut keys: Types =
            shape.properties.values().map(|property| self.key_type(property)).collect();
        for index in shape.indexes.iter().filter(|_| !self.is_enum_object(ty)) {
            keys.push(index.key);
            if index.key == TypeId::STRING {
                keys.push(TypeId::NUMBER);
            }
        }
        self.union(&keys)
    }
}
