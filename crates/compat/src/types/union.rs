//! Unions in normal form.

use std::ops::Deref;
use std::rc::Rc;

use crate::{Answer, Cause, Checker, Relation, Type, TypeFlags, TypeId, Types};

/// Dropping subtypes compares every two members, and changes no value, so a wider union is left as it is.
const MAX_REDUCED: usize = 64;

/// A union's members, or any other type alone.
pub enum Members {
    One([TypeId; 1]),
    Many(Rc<[TypeId]>),
}

impl Deref for Members {
    type Target = [TypeId];

    fn deref(&self) -> &[TypeId] {
        match self {
            Self::One(one) => one,
            Self::Many(many) => many,
        }
    }
}

impl Checker<'_> {
    pub fn union_members(&self, ty: TypeId) -> Members {
        match self.get(ty) {
            Type::Union(members) => Members::Many(self.list(members)),
            _ => Members::One([ty]),
        }
    }

    pub fn intersection_members(&self, ty: TypeId) -> Members {
        match self.get(ty) {
            Type::Intersection(members) => Members::Many(self.list(members)),
            _ => Members::One([ty]),
        }
    }

    pub fn some_member(&self, ty: TypeId, flags: TypeFlags) -> bool {
        match self.get(ty) {
            Type::Union(members) => self.list_flags(members).intersects(flags),
            _ => self.is(ty, flags),
        }
    }

    pub fn every_member(&self, ty: TypeId, flags: TypeFlags) -> bool {
        match self.get(ty) {
            Type::Union(members) => {
                self.slice(members).iter().all(|&member| self.is(member, flags))
            }
            _ => self.is(ty, flags),
        }
    }

    /// Whether the type has one of these flags, looking into unions and intersections.
    pub fn maybe(&self, ty: TypeId, flags: TypeFlags) -> bool {
        match self.get(ty) {
            Type::Union(members) | Type::Intersection(members) => {
                let present = self.list_flags(members);
                (present - TypeFlags::COMPOUND).intersects(flags)
                    || (present.intersects(TypeFlags::COMPOUND)
                        && self.slice(members).iter().any(|&member| self.maybe(member, flags)))
            }
            _ => self.is(ty, flags),
        }
    }

    /// `never` has no members, so it stays. See the compiler's `mapType`.
    pub fn map_union(
        &mut self,
        ty: TypeId,
        mut map: impl FnMut(&mut Self, TypeId) -> TypeId,
    ) -> TypeId {
        match self.get(ty) {
            Type::Never => ty,
            Type::Union(members) => {
                let members = self.list(members);
                let mapped: Types = members.iter().map(|&member| map(self, member)).collect();
                if mapped[..] == members[..] { ty } else { self.union(&mapped) }
            }
            _ => map(self, ty),
        }
    }

    /// The compiler's `filterType`.
    pub fn filter_union(
        &mut self,
        ty: TypeId,
        mut keep: impl FnMut(&mut Self, TypeId) -> bool,
    ) -> TypeId {
        let members = self.union_members(ty);
        let kept: Types = members.iter().copied().filter(|&member| keep(self, member)).collect();
        if kept.len() == members.len() { ty } else { self.union_of_sorted(&kept) }
    }

    /// Drops the members that have one of these flags.
    pub fn without(&mut self, ty: TypeId, flags: TypeFlags) -> TypeId {
        if self.some_member(ty, flags) {
            self.filter_union(ty, |this, member| !this.is(member, flags))
        } else {
            ty
        }
    }

    /// Adds `undefined`, where the options make that mean something.
    pub fn or_undefined(&mut self, ty: TypeId) -> TypeId {
        if self.options.strict_null_checks { self.union(&[ty, TypeId::UNDEFINED]) } else { ty }
    }

    /// What reading an optional property or tuple element of this type gives.
    pub fn or_missing(&mut self, ty: TypeId) -> TypeId {
        if self.options.exact_optional_property_types {
            self.union(&[ty, TypeId::MISSING])
        } else {
            self.or_undefined(ty)
        }
    }

    /// What can be written to an optional property that reads as this type.
    pub fn without_missing(&mut self, ty: TypeId) -> TypeId {
        if self.options.exact_optional_property_types {
            self.filter_union(ty, |_, member| member != TypeId::MISSING)
        } else {
            ty
        }
    }

    /// What `-?` leaves of an optional property's type.
    pub(crate) fn without_optionality(&mut self, ty: TypeId) -> TypeId {
        if self.options.exact_optional_property_types {
            self.without_missing(ty)
        } else if self.options.strict_null_checks {
            self.without(ty, TypeFlags::VOID_LIKE)
        } else {
            ty
        }
    }

    /// The compiler's `getUnionType`.
    pub fn union(&mut self, types: &[TypeId]) -> TypeId {
        match *types {
            [only] => return only,
            [first, second] if first == second => return first,
            _ => {}
        }
        let mut members = Types::new();
        for &ty in types {
            match self.get(ty) {
                Type::Union(inner) => members.extend_from_slice(self.slice(inner)),
                Type::Never => {}
                _ => members.push(ty),
            }
        }
        members.sort_by_key(|member| member.0);
        members.dedup();
        match members[..] {
            [] if types.contains(&TypeId::UNINFERRED) => return TypeId::UNINFERRED,
            [] => return TypeId::NEVER,
            [only] => return only,
            _ => {}
        }
        if let Some(&known) = self.types.unions.get(&members) {
            return known;
        }
        let present: TypeFlags = members.iter().map(|&member| self.flags(member)).collect();
        if present.intersects(TypeFlags::TOP | TypeFlags::UNRESOLVED) {
            return absorbing(&members);
        }
        let mut sorted = members.clone();
        self.sort_types(&mut sorted);
        self.drop_covered(&mut sorted, present);
        let union = self.union_of_sorted(&sorted);
        // Matching a pattern needs the relation, which may have given up.
        if !present.intersects(TypeFlags::TEMPLATE | TypeFlags::STRING_MAPPING) {
            self.types.unions.insert(members, union);
        }
        union
    }

    pub(crate) fn union_of_sorted(&mut self, members: &[TypeId]) -> TypeId {
        match *members {
            [] => TypeId::NEVER,
            [only] => only,
            _ => {
                let members = self.intern_list(members);
                self.intern(Type::Union(members))
            }
        }
    }

    /// Drops the literals and other members whose values another member plainly has.
    /// See the compiler's `removeRedundantLiteralTypes`.
    fn drop_covered(&mut self, members: &mut Types, present: TypeFlags) {
        use TypeFlags as F;
        let mut covered = F::empty();
        covered.set(F::STRING_LIKE - F::STRING, present.contains(F::STRING));
        covered.set(F::NUMBER_LITERAL, present.contains(F::NUMBER));
        covered.set(F::BIGINT_LITERAL, present.contains(F::BIGINT));
        covered.set(F::UNIQUE_SYMBOL, present.contains(F::SYMBOL));
        if !self.options.strict_null_checks {
            if members.iter().all(|&member| self.is(member, F::NULLABLE)) {
                return members.retain(|member| *member == TypeId::NULL);
            }
            covered |= F::NULLABLE;
        }
        if present.intersects(covered) {
            members.retain(|member| !self.is(*member, covered));
        }
        if members.starts_with(&[TypeId::UNDEFINED, TypeId::MISSING]) {
            members.remove(1);
        }
        if present.contains(F::FRESH) {
            let all = members.clone();
            members.retain(|member| {
                let regular = self.regular(*member);
                regular == *member || !self.contains_type(&all, regular)
            });
        }
        if present.contains(F::STRING_LITERAL)
            && present.intersects(F::TEMPLATE | F::STRING_MAPPING)
        {
            let patterns: Types =
                members.iter().copied().filter(|&member| self.is_pattern(member)).collect();
            members.retain(|member| {
                !self.is(*member, F::STRING_LITERAL)
                    || !patterns
                        .iter()
                        .any(|&pattern| self.matches_pattern(*member, pattern) == Answer::Yes)
            });
        }
    }

    /// The union without the members that are subtypes of others, as in the type of `a ? b : c`.
    /// A single type stays as it is.
    pub fn union_of_supertypes(&mut self, types: &[TypeId]) -> TypeId {
        if let [only] = *types {
            return only;
        }
        let union = self.union(types);
        if types.len() == 1 || !(2..=MAX_REDUCED).contains(&self.union_members(union).len()) {
            return union;
        }
        // The compiler's `getUnionTypeWorker` gives back a named union as it is if nothing is added to
        // it. Unions have no names here, and a lone one mostly has one.
        let mut unions = types.iter().copied().filter(|&ty| self.is(ty, TypeFlags::UNION));
        let lone = unions.next().filter(|&first| unions.all(|other| other == first));
        if lone == Some(union) {
            return union;
        }
        let reduced = self.memo(
            |this| &mut this.types.supertypes,
            union,
            |this| this.without_subtypes(union),
        );
        lone.filter(|&lone| self.is_subset(reduced, lone)).unwrap_or(reduced)
    }

    /// The compiler's `removeSubtypes`.
    fn without_subtypes(&mut self, union: TypeId) -> TypeId {
        let mut members = self.union_members(union).to_vec();
        if members.contains(&TypeId::VOID) {
            members.retain(|&member| !self.is(member, TypeFlags::UNDEFINED));
        }
        let has_empty_object = members.iter().any(|&member| self.is_empty_anonymous(member));
        for position in (0..members.len()).rev() {
            let source = members[position];
            if !has_empty_object
                && !self.is(source, TypeFlags::STRUCTURED | TypeFlags::INSTANTIABLE)
            {
                continue;
            }
            if let Err(cause) = self.spend(members.len() / 8) {
                return TypeId::unresolved(cause);
            }
            let others = members.iter().filter(|&&target| target != source);
            match Answer::any(others.map(|&target| self.is_absorbed_by(source, target))) {
                Answer::Yes => _ = members.remove(position),
                Answer::Unknown(Cause::Budget) => return TypeId::unresolved(Cause::Budget),
                // Keeping a member that could go changes no value of the union.
                _ => {}
            }
        }
        self.union_of_sorted(&members)
    }

    fn is_absorbed_by(&mut self, source: TypeId, target: TypeId) -> Answer {
        if let (Some(derived), Some(base)) = (self.class_of(source), self.class_of(target))
            && self.derives_from(derived, base) == Answer::No
        {
            return Answer::No;
        }
        self.relate(Relation::StrictSubtype, source, target)
    }
}

/// An unresolved member might be `any`, so it takes over the union too.
fn absorbing(members: &[TypeId]) -> TypeId {
    let strongest = [TypeId::WILDCARD, TypeId::ANY].into_iter().find(|top| members.contains(top));
    strongest
        .or_else(|| members.iter().copied().find(|ty| ty.cause().is_some()))
        .unwrap_or(TypeId::UNKNOWN)
}
