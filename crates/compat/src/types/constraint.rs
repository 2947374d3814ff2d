//! What is known of a type that still waits for type arguments.

use crate::{Cause, Checker, Global, Type, TypeFlags, TypeId, Types};

impl Checker<'_> {
    /// Its members or its meaning as a key are not known yet.
    pub fn is_generic(&mut self, ty: TypeId) -> bool {
        self.is_generic_object(ty) || self.is_generic_index(ty)
    }

    /// The compiler's `isGenericObjectType`.
    pub fn is_generic_object(&mut self, ty: TypeId) -> bool {
        if !self.is(ty, TypeFlags::HAS_PARAMETERS) {
            return false;
        }
        match self.get(ty) {
            Type::Union(members) | Type::Intersection(members) => {
                self.list(members).iter().any(|&member| self.is_generic_object(member))
            }
            Type::NoInfer(operand) => self.is_generic_object(operand),
            _ => {
                self.is(ty, TypeFlags::OPEN)
                    || self.is_generic_tuple(ty)
                    || self.is_generic_mapped(ty)
            }
        }
    }

    /// The compiler's `isGenericIndexType`.
    pub fn is_generic_index(&self, ty: TypeId) -> bool {
        if !self.is(ty, TypeFlags::HAS_PARAMETERS) {
            return false;
        }
        match self.get(ty) {
            Type::Union(members) | Type::Intersection(members) => {
                self.slice(members).iter().any(|&member| self.is_generic_index(member))
            }
            Type::NoInfer(operand) => self.is_generic_index(operand),
            _ => self.is(ty, TypeFlags::INSTANTIABLE) && !self.is_pattern(ty),
        }
    }

    /// One step towards the base constraint. See the compiler's `getConstraintOfType`.
    pub fn constraint(&mut self, ty: TypeId) -> Option<TypeId> {
        match self.get(ty) {
            Type::Parameter { .. } => self.parameter_constraint(ty),
            Type::IndexedAccess { object, index } => {
                self.nested(|this| this.access_constraint(object, index))
            }
            Type::Conditional { .. } => {
                self.distributed_constraint(ty).or_else(|| Some(self.either_branch(ty)))
            }
            Type::NoInfer(operand) => Some(operand),
            _ => Some(self.base_constraint(ty)).filter(|&base| base != ty),
        }
    }

    /// The compiler's `getConstraintFromIndexedAccess`.
    fn access_constraint(&mut self, object: TypeId, index: TypeId) -> Option<TypeId> {
        if self.is_generic_index(index) && self.is_plainly_mapped(object) {
            return Some(self.substitute_key(object, index));
        }
        if let Some(narrower) = self.simplified_or_constraint(index)
            && let Some(access) = self.try_indexed_access(object, narrower)
        {
            return Some(access);
        }
        let narrower = self.simplified_or_constraint(object)?;
        self.try_indexed_access(narrower, index)
    }

    pub(super) fn simplified_or_constraint(&mut self, ty: TypeId) -> Option<TypeId> {
        let simplified = self.simplified(ty);
        if simplified == ty {
            self.constraint(ty).filter(|&bound| bound != ty)
        } else {
            Some(simplified)
        }
    }

    /// The type with no type variable at its top, which is `unknown` for an unconstrained one.
    /// See the compiler's `getBaseConstraintOfType`.
    pub fn base_constraint(&mut self, ty: TypeId) -> TypeId {
        let can_change =
            self.is(ty, TypeFlags::INSTANTIABLE | TypeFlags::COMPOUND) || self.is_generic_tuple(ty);
        if !can_change || !self.is(ty, TypeFlags::HAS_PARAMETERS) {
            return ty;
        }
        self.memo(
            |this| &mut this.types.base_constraints,
            ty,
            |this| {
                let simplified = this.simplified(ty);
                this.compute_base_constraint(simplified).unwrap_or_else(TypeId::unresolved)
            },
        )
    }

    /// The base constraint where there is one, else the type.
    pub fn constraint_or_self(&mut self, ty: TypeId) -> TypeId {
        Some(self.base_constraint(ty)).filter(|&base| base != TypeId::UNKNOWN).unwrap_or(ty)
    }

    fn base_constraints(&mut self, types: &[TypeId]) -> Types {
        types.iter().map(|&ty| self.base_constraint(ty)).collect()
    }

    fn compute_base_constraint(&mut self, ty: TypeId) -> Result<TypeId, Cause> {
        Ok(match self.get(ty) {
            Type::Union(members) => {
                let bases = self.base_constraints(&self.list(members));
                self.union(&bases)
            }
            Type::Intersection(members) => {
                let bases = self.base_constraints(&self.list(members));
                self.intersection(&bases)
            }
            Type::KeyOf(_) => TypeId::PROPERTY_KEY,
            Type::Template { texts, parts } => {
                let bases = self.base_constraints(&self.list(parts));
                if bases.contains(&TypeId::UNKNOWN) {
                    TypeId::STRING
                } else {
                    self.template(&self.names(texts), &bases)
                }
            }
            Type::StringMapping { casing, operand } => match self.base_constraint(operand) {
                base if base == TypeId::UNKNOWN || base == operand => TypeId::STRING,
                base => self.string_mapping(casing, base),
            },
            Type::IndexedAccess { object, index }
                if !(self.is_generic_index(index) && self.is_plainly_mapped(object)) =>
            {
                let (object, index) = (
                    self.base_constraint(object).resolved()?,
                    self.base_constraint(index).resolved()?,
                );
                match self.try_indexed_access(object, index) {
                    Some(access) if access != ty => self.base_constraint(access),
                    _ => TypeId::UNKNOWN,
                }
            }
            Type::Tuple { readonly, .. } => {
                let mut elements = self.tuple_elements(ty);
                for element in elements
                    .iter_mut()
                    .filter(|element| element.kind == crate::ElementKind::Variadic)
                {
                    let base = self.base_constraint(element.ty);
                    if self.union_members(base).iter().all(|&member| {
                        self.is_array_or_tuple(member) && !self.is_generic_tuple(member)
                    }) {
                        element.ty = base;
                    }
                }
                self.tuple(&elements, readonly)
            }
            _ if self.is(ty, TypeFlags::OPEN) => {
                self.constraint(ty).map_or(TypeId::UNKNOWN, |bound| self.base_constraint(bound))
            }
            _ => ty,
        })
    }

    /// The type whose members a value of this type has: `String` for `string`, the constraint for
    /// a type parameter.
    pub fn apparent(&mut self, ty: TypeId) -> TypeId {
        self.apparent_for(ty, ty)
    }

    /// The compiler's `getApparentType`.
    pub(crate) fn apparent_for(&mut self, ty: TypeId, this: TypeId) -> TypeId {
        use TypeFlags as F;
        let base = if self.is(ty, F::INSTANTIABLE) { self.base_constraint(ty) } else { ty };
        let wrapper = match self.flags(base) {
            flags if flags.intersects(F::STRING_LIKE) => Global::String,
            flags if flags.intersects(F::NUMBER_LIKE) => Global::Number,
            flags if flags.intersects(F::BIGINT_LIKE) => Global::BigInt,
            flags if flags.intersects(F::SYMBOL_LIKE) => Global::Symbol,
            flags if flags.contains(F::BOOLEAN_LITERAL) || base == TypeId::BOOLEAN => {
                Global::Boolean
            }
            flags if flags.contains(F::NON_PRIMITIVE) => return TypeId::EMPTY_OBJECT,
            flags if flags.contains(F::UNKNOWN) && !self.options.strict_null_checks => {
                return TypeId::EMPTY_OBJECT;
            }
            _ if matches!(self.get(base), Type::Mapped { .. }) => {
                return self.apparent_mapped(base);
            }
            _ if base != this => return self.with_this(base, this),
            _ => return base,
        };
        // A library older than `bigint` gives it no members.
        if wrapper == Global::BigInt && self.global_symbol(wrapper).is_err() {
            TypeId::EMPTY_OBJECT
        } else {
            self.global_type(wrapper, &[])
        }
    }
}
