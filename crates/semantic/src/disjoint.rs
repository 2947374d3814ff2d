//! Whether two types plainly have no value in common.

use crate::{Answer, Limit, Relation, Semantics, TypeFlags, TypeId};

impl Semantics<'_, '_> {
    /// That two object types are not comparable is too little, since a method's parameter deep
    /// inside can cause it. They must differ in their data, or each need what the other lacks.
    pub fn are_disjoint(&mut self, one: TypeId, other: TypeId) -> bool {
        self.are_disjoint_at(one, other, 0)
    }

    fn are_disjoint_at(&mut self, one: TypeId, other: TypeId, depth: usize) -> bool {
        let is_comparable = self
            .relate(Relation::Comparable, one, other)
            .or(|| self.relate(Relation::Comparable, other, one));
        if is_comparable != Answer::No || depth >= Limit::CallDepth.value() {
            return false;
        }
        let others = self.union_members(other);
        self.union_members(one)
            .into_iter()
            .all(|one| others.iter().all(|&other| self.differ(one, other, depth + 1)))
    }

    fn differ(&mut self, one: TypeId, other: TypeId, depth: usize) -> bool {
        let is_open =
            |ty| self.intersection_members(ty).iter().any(|&part| self.is(part, TypeFlags::OPEN));
        if is_open(one) || is_open(other) {
            return false;
        }
        // An enum member is its value, and a brand is its primitive.
        let [ours, theirs] = [one, other].map(|ty| {
            self.intersection_members(ty)
                .into_iter()
                .find(|&part| self.is(part, TypeFlags::PRIMITIVE))
        });
        if let Some((ours, theirs)) = ours.zip(theirs) {
            return match self.literal_value(ours).zip(self.literal_value(theirs)) {
                Some((ours, theirs)) => ours != theirs,
                None if (ours, theirs) == (one, other) => {
                    let sorts = [TypeFlags::STRING_LIKE, TypeFlags::NUMBER_LIKE];
                    !sorts.into_iter().any(|sort| self.is(ours, sort) && self.is(theirs, sort))
                }
                None => self.are_disjoint_at(ours, theirs, depth),
            };
        }
        if let Some(primitive) = ours.or(theirs) {
            // A string fits `ArrayLike<T>` for the right `T`.
            let object = if ours.is_some() { other } else { one };
            return self.is(primitive, TypeFlags::NULLABLE)
                || !self.is(object, TypeFlags::HAS_PARAMETERS)
                || self.shape(object).properties.is_empty()
                || self.lacks(primitive, object);
        }
        if self.instance_of(one).is_some_and(|generic| self.instance_of(other) == Some(generic)) {
            let (ours, theirs) = (self.type_arguments(one), self.type_arguments(other));
            return ours
                .iter()
                .zip(theirs.iter())
                .any(|(&one, &other)| self.are_disjoint_at(one, other, depth));
        }
        if self.lacks(one, other) && self.lacks(other, one) {
            return true;
        }
        let (ours, theirs) = (self.shape(one), self.shape(other));
        ours.properties.iter().any(|(key, ours)| {
            theirs.properties.get(key).is_some_and(|theirs| {
                let (one, other) = (self.property_type(ours), self.property_type(theirs));
                self.are_disjoint_at(one, other, depth)
            })
        })
    }

    /// Whether `wanted` requires a property that `ty` does not list.
    pub fn lacks(&mut self, ty: TypeId, wanted: TypeId) -> bool {
        let required = self.shape(wanted);
        let mut required = required.properties.values().filter(|property| !property.is_optional());
        required.any(|property| self.checker.member_type(ty, property.key).exists() == Answer::No)
    }
}
