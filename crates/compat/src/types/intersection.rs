//! Intersections in normal form: distributed over unions, and `never` where plainly empty.

use crate::{
    Answer, Cause, Checker, Origin, PropertyFlags, PropertyKey, Relation, Type, TypeFlags, TypeId,
    Types,
};

/// No value is in two of these.
const DOMAINS: [TypeFlags; 8] = [
    TypeFlags::STRING_LIKE,
    TypeFlags::NUMBER_LIKE,
    TypeFlags::BIGINT_LIKE,
    TypeFlags::SYMBOL_LIKE,
    TypeFlags::BOOLEAN_LITERAL,
    TypeFlags::VOID_LIKE,
    TypeFlags::NULL,
    TypeFlags::NON_PRIMITIVE,
];

impl Checker<'_> {
    pub fn intersection(&mut self, types: &[TypeId]) -> TypeId {
        if let [only] = *types {
            return only;
        }
        let key = self.intern_list(types);
        self.memo(|this| &mut this.types.intersections, key, |this| this.intersect(types))
    }

    /// `string & {}` as written, which is kept so that it does not absorb literals in a union.
    pub(crate) fn kept_intersection(&mut self, types: &[TypeId]) -> TypeId {
        let members = self.intern_list(types);
        self.intern(Type::Intersection(members))
    }

    /// `{}`, however it came about, but not an empty interface.
    /// See the compiler's `isEmptyAnonymousObjectType`.
    pub fn is_empty_anonymous(&mut self, ty: TypeId) -> bool {
        match self.get(ty) {
            Type::Synthetic(shape) => {
                let shape = self.synthetic_shape(shape);
                ty != TypeId::ANY_FUNCTION && shape.is_bare() && shape.incomplete.is_none()
            }
            Type::Object { origin: Origin::TypeLiteral(node), .. } => {
                self.module(node.file).members(node.node).is_empty()
            }
            _ => false,
        }
    }

    /// The compiler's `getIntersectionType`.
    fn intersect(&mut self, types: &[TypeId]) -> TypeId {
        let mut members = Types::new();
        for &ty in types {
            for &member in self.intersection_members(ty).iter() {
                let member = self.regular(member);
                let member =
                    if self.is_empty_anonymous(member) { TypeId::EMPTY_OBJECT } else { member };
                let is_new =
                    !members.contains(&member) || self.is(member, TypeFlags::HAS_UNRESOLVED);
                if is_new && member != TypeId::UNKNOWN {
                    members.push(member);
                }
            }
        }
        let present: TypeFlags = members.iter().map(|&member| self.flags(member)).collect();
        if let Some(settled) = self.trivial_intersection(&members, present) {
            return settled;
        }
        self.drop_implied(&mut members, present);
        match members[..] {
            [] => TypeId::UNKNOWN,
            [only] => only,
            _ if present.contains(TypeFlags::UNION) => self.distribute(&members),
            [first, second] => {
                let reduced =
                    self.constrained(first, second).or_else(|| self.constrained(second, first));
                reduced.unwrap_or_else(|| self.kept_intersection(&members))
            }
            _ => self.kept_intersection(&members),
        }
    }

    fn trivial_intersection(&mut self, members: &[TypeId], present: TypeFlags) -> Option<TypeId> {
        use TypeFlags as F;
        if present.contains(F::NEVER) {
            return Some(if members.contains(&TypeId::UNINFERRED) {
                TypeId::UNINFERRED
            } else {
                TypeId::NEVER
            });
        }
        let strict = self.options.strict_null_checks;
        let units =
            members.iter().filter(|&&member| self.is(member, F::UNIT - F::UNDEFINED)).count();
        if DOMAINS.iter().filter(|&&domain| present.intersects(domain)).count() > 1
            || units > 1
            || (strict && present.intersects(F::NULLABLE) && present.contains(F::OBJECT))
            || self.literal_misses_pattern(members, present)
        {
            return Some(TypeId::NEVER);
        }
        if present.contains(F::UNRESOLVED) {
            return members.iter().copied().find(|member| member.cause().is_some());
        }
        if present.contains(F::ANY) {
            return Some(if members.contains(&TypeId::WILDCARD) {
                TypeId::WILDCARD
            } else {
                TypeId::ANY
            });
        }
        if !strict && present.intersects(F::NULLABLE) {
            let nullable =
                if present.contains(F::UNDEFINED) { TypeId::UNDEFINED } else { TypeId::NULL };
            return Some(if members.contains(&TypeId::EMPTY_OBJECT) {
                TypeId::NEVER
            } else {
                nullable
            });
        }
        None
    }

    fn literal_misses_pattern(&mut self, members: &[TypeId], present: TypeFlags) -> bool {
        if !present.intersects(TypeFlags::TEMPLATE | TypeFlags::STRING_MAPPING) {
            return false;
        }
        let Some(&literal) =
            members.iter().find(|&&member| self.is(member, TypeFlags::STRING_LITERAL))
        else {
            return false;
        };
        members.iter().any(|&member| {
            self.is_pattern(member) && self.matches_pattern(literal, member) == Answer::No
        })
    }

    /// Drops the members that say nothing beside the others, such as `string` beside `"a"`.
    /// See the compiler's `removeRedundantSupertypes`.
    fn drop_implied(&mut self, members: &mut Types, present: TypeFlags) {
        use TypeFlags as F;
        let mut implied = F::empty();
        implied.set(F::STRING, present.intersects(F::STRING_LIKE - F::STRING));
        implied.set(F::NUMBER, present.contains(F::NUMBER_LITERAL));
        implied.set(F::BIGINT, present.contains(F::BIGINT_LITERAL));
        implied.set(F::SYMBOL, present.contains(F::UNIQUE_SYMBOL));
        implied.set(F::VOID, present.contains(F::UNDEFINED));
        let is_present = members.iter().any(|&member| {
            member != TypeId::EMPTY_OBJECT
                && self.is(member, F::PRESENT_PRIMITIVE | F::OBJECT | F::NON_PRIMITIVE)
        });
        let has_missing = members.contains(&TypeId::MISSING);
        members.retain(|&mut member| {
            !(self.is(member, implied)
                || (member == TypeId::EMPTY_OBJECT && is_present)
                || (member == TypeId::UNDEFINED && has_missing)
                || (present.contains(F::STRING_LITERAL) && self.is_pattern(member)))
        });
    }

    /// `T & string` is `T` or `never` when the constraint of `T` already decides.
    fn constrained(&mut self, variable: TypeId, other: TypeId) -> Option<TypeId> {
        let is_simple = |this: &Self, ty| {
            this.is(ty, TypeFlags::PRIMITIVE | TypeFlags::NON_PRIMITIVE)
                || ty == TypeId::EMPTY_OBJECT
        };
        if !self.is(variable, TypeFlags::VARIABLE)
            || !is_simple(self, other)
            || self.is_generic(other)
        {
            return None;
        }
        let constraint = self.base_constraint(variable);
        let options = self.union_members(constraint);
        if !options.iter().all(|&option| is_simple(self, option)) {
            return None;
        }
        let mut fits =
            |source, target| self.relate(Relation::StrictSubtype, source, target) == Answer::Yes;
        if fits(constraint, other) {
            return Some(variable);
        }
        (!options.iter().any(|&option| fits(option, other)) && !fits(other, constraint))
            .then_some(TypeId::NEVER)
    }

    fn distribute(&mut self, members: &[TypeId]) -> TypeId {
        let mut product = members[0];
        for &next in &members[1..] {
            product = self.intersect_unions(product, next).unwrap_or_else(TypeId::unresolved);
        }
        product
    }

    fn intersect_unions(&mut self, left: TypeId, right: TypeId) -> Result<TypeId, Cause> {
        let (lefts, rights) = (self.union_members(left), self.union_members(right));
        let is_plain = |ty: &TypeId| self.is(*ty, TypeFlags::UNIT - TypeFlags::UNDEFINED);
        if lefts.iter().all(is_plain) && rights.iter().all(is_plain) {
            return Ok(self.filter_union(left, |this, member| this.contains_type(&rights, member)));
        }
        self.spend(lefts.len() * rights.len() / 4)?;
        let pairs = lefts.iter().flat_map(|&left| rights.iter().map(move |&right| [left, right]));
        let products: Types = pairs.map(|pair| self.intersect(&pair)).collect();
        Ok(self.union(&products))
    }

    /// Drops the intersections that no value has, because a discriminant or private member clashes.
    /// See the compiler's `getReducedType`.
    pub fn reduced(&mut self, ty: TypeId) -> TypeId {
        if !self.some_member(ty, TypeFlags::INTERSECTION) {
            return ty;
        }
        let reduced = self.memo(
            |this| &mut this.types.reduced,
            ty,
            |this| match this.get(ty) {
                Type::Union(_) => this.map_union(ty, Self::reduced),
                _ => this.has_clash(ty).map_or_else(TypeId::unresolved, |clash| {
                    if clash { TypeId::NEVER } else { ty }
                }),
            },
        );
        // The compiler, too, takes an intersection as it is while it examines its members.
        if reduced.cause() == Some(Cause::Circular) { ty } else { reduced }
    }

    fn has_clash(&mut self, intersection: TypeId) -> Result<bool, Cause> {
        let members = self.intersection_members(intersection);
        let mut objects: Types = members.iter().map(|&member| self.apparent(member)).collect();
        objects.retain(|member| self.is(*member, TypeFlags::OBJECT));
        if objects.len() < 2 {
            return Ok(false);
        }
        let shapes: Vec<_> = objects.into_iter().map(|member| self.shape(member)).collect();
        for (position, shape) in shapes.iter().enumerate().skip(1) {
            for &key in shape.properties.keys() {
                if shapes[..position].iter().any(|shape| shape.properties.contains_key(&key))
                    && self.clashes(&shapes, key)?
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The compiler's `isNeverReducedProperty`.
    fn clashes(
        &mut self,
        shapes: &[std::rc::Rc<crate::Shape>],
        key: PropertyKey,
    ) -> Result<bool, Cause> {
        let properties: Vec<_> =
            shapes.iter().filter_map(|shape| shape.properties.get(&key)).collect();
        if properties.iter().any(|property| property.flags.contains(PropertyFlags::PRIVATE)) {
            return Ok(properties
                .iter()
                .any(|property| property.declaration != properties[0].declaration));
        }
        if properties.iter().all(|property| property.is_optional())
            || properties.iter().any(|property| property.flags.contains(PropertyFlags::METHOD))
        {
            return Ok(false);
        }
        let types: Types = properties.iter().map(|property| self.property_type(property)).collect();
        if !types.iter().any(|&ty| self.is_literal_type(ty) || self.is_pattern(ty))
            || types.contains(&TypeId::NEVER)
        {
            return Ok(false);
        }
        Ok(self.intersection(&types).resolved()? == TypeId::NEVER)
    }
}
