//! The members of unions and intersections.

use std::rc::Rc;

use smallvec::SmallVec;

use crate::{
    Cause, Checker, Deferred, IndexInfo, Lookup, Property, PropertyFlags, PropertyKey, Shape,
    ShapeFlags, Signature, SignatureId, SignatureKind, Type, TypeFlags, TypeId, Types,
};

type Parts = SmallVec<[Property; 4]>;

impl Checker<'_> {
    /// The members of a union or intersection, each as the type whose properties it has.
    fn apparent_members(&mut self, ty: TypeId) -> Types {
        match self.get(ty) {
            Type::Intersection(members) => {
                self.list(members).iter().map(|&member| self.apparent_for(member, ty)).collect()
            }
            _ => self
                .union_members(ty)
                .iter()
                .map(|&member| self.reduced_apparent(member))
                .filter(|&member| member != TypeId::NEVER)
                .collect(),
        }
    }

    /// What the members have under `key`. Empty where the whole does not have it.
    fn parts_of_property(&mut self, ty: TypeId, key: PropertyKey) -> Result<Parts, Cause> {
        let mut parts = Parts::new();
        let members = self.apparent_members(ty);
        if self.is(ty, TypeFlags::INTERSECTION) {
            let mut is_trimmed = false;
            for member in members {
                match self.property_of_part(member, ty, key) {
                    Lookup::Found(property) => parts.push(property),
                    Lookup::Unknown(Cause::MissingLibrary) => is_trimmed = true,
                    Lookup::Unknown(cause) => return Err(cause),
                    Lookup::Absent => {}
                }
            }
            return if is_trimmed && parts.is_empty() {
                Err(Cause::MissingLibrary)
            } else {
                Ok(parts)
            };
        }
        let mut is_declared = false;
        for member in members {
            let declared = self.property(member, key).decided()?;
            is_declared |= declared.is_some();
            match declared.map_or_else(
                || self.implicit_property(member, key),
                |property| Ok(Some(property)),
            )? {
                Some(property) => parts.push(property),
                None => return Ok(Parts::new()),
            }
        }
        Ok(if is_declared { parts } else { Parts::new() })
    }

    /// A tuple carries no `this` type, so its methods come from the array that has `whole` for one.
    fn property_of_part(
        &mut self,
        part: TypeId,
        whole: TypeId,
        key: PropertyKey,
    ) -> Lookup<Property> {
        match self.declared_property(part, key) {
            Lookup::Found(method)
                if self.is_tuple(part) && method.flags.contains(PropertyFlags::METHOD) =>
            {
                let (elements, readonly) = (self.tuple_elements(part), self.is_readonly_list(part));
                let element = self.union_of_elements(&elements);
                let array = self.array_of(element, readonly);
                let array = self.with_this(array, whole);
                self.declared_property(array, key)
            }
            other => other,
        }
    }

    /// What a member of a union gives for a property that only others declare.
    fn implicit_property(
        &mut self,
        member: TypeId,
        key: PropertyKey,
    ) -> Result<Option<Property>, Cause> {
        let is_literal = matches!(self.get(member), Type::Synthetic(shape) if self.synthetic_shape(shape).flags.contains(ShapeFlags::LITERAL));
        let ty = match self.element_past_fixed(member, key) {
            None => {
                self.member_type(member, key).decided()?.or(is_literal.then_some(TypeId::UNDEFINED))
            }
            element => element,
        };
        Ok(ty.map(|ty| Property::new(key, PropertyFlags::empty(), ty)))
    }

    /// The compiler's `createUnionOrIntersectionProperty`.
    pub(super) fn combined_property(&mut self, ty: TypeId, key: PropertyKey) -> Lookup<Property> {
        let parts = match self.parts_of_property(ty, key) {
            Ok(parts) => parts,
            Err(cause) => return Lookup::Unknown(cause),
        };
        let Some(&first) = parts.first() else { return Lookup::Absent };
        if parts.iter().all(|part| *part == first) {
            return Lookup::Found(first);
        }
        let in_some: PropertyFlags = parts.iter().map(|part| part.flags).collect();
        let in_all = parts.iter().fold(in_some, |flags, part| flags & part.flags);
        let flags = if self.is(ty, TypeFlags::UNION) {
            if in_some.intersects(PropertyFlags::NON_PUBLIC)
                && parts.iter().any(|part| part.declaration != first.declaration)
            {
                return Lookup::Absent;
            }
            in_all | (in_some & (PropertyFlags::OPTIONAL | PropertyFlags::READONLY))
        } else {
            in_all | (in_some & PropertyFlags::PRIVATE)
        };
        let flags = flags - PropertyFlags::STRIPS_UNDEFINED;
        Lookup::Found(Property { flags, ty: Deferred::Combined { owner: ty, key }, ..first })
    }

    /// The value behind [`Deferred::Combined`].
    pub(crate) fn combined_value(&mut self, owner: TypeId, key: PropertyKey) -> TypeId {
        self.memo(
            |this| &mut this.members.combined_values,
            (owner, key),
            |this| {
                let types: Types = match this.parts_of_property(owner, key) {
                    Ok(parts) => parts.iter().map(|part| this.property_type(part)).collect(),
                    Err(cause) => return TypeId::unresolved(cause),
                };
                if this.is(owner, TypeFlags::UNION) {
                    this.union(&types)
                } else {
                    this.intersection(&types)
                }
            },
        )
    }

    fn add_combined(&mut self, shape: &mut Shape, ty: TypeId, key: PropertyKey) {
        if !shape.properties.contains_key(&key) {
            match self.combined_property(ty, key) {
                Lookup::Found(property) => shape.add(property),
                Lookup::Unknown(cause) => shape.incomplete = Some(cause),
                Lookup::Absent => {}
            }
        }
    }

    fn member_shapes(&mut self, ty: TypeId) -> (Vec<Rc<Shape>>, Shape) {
        let shapes: Vec<_> =
            self.apparent_members(ty).into_iter().map(|member| self.shape(member)).collect();
        let mut whole = Shape::default();
        shapes.iter().for_each(|shape| whole.include_gaps(shape));
        (shapes, whole)
    }

    /// The compiler's `resolveIntersectionTypeMembers`.
    pub(super) fn intersection_shape(&mut self, ty: TypeId) -> Shape {
        let (members, mut shape) = self.member_shapes(ty);
        for (position, member) in members.iter().enumerate() {
            for property in member.properties.values() {
                let is_shared = |(at, other): (usize, &Rc<Shape>)| {
                    at != position && other.lookup(property.key) != Lookup::Absent
                };
                if members.iter().enumerate().any(is_shared) {
                    self.add_combined(&mut shape, ty, property.key)
                } else {
                    shape.add(*property)
                }
            }
            for &call in &member.calls {
                if !shape.calls.contains(&call) {
                    shape.calls.push(call);
                }
            }
            member.indexes.iter().for_each(|index| self.intersect_index(&mut shape.indexes, index));
        }
        shape.constructs = self.intersected_constructors(&members);
        shape
    }

    fn intersect_index(&mut self, indexes: &mut Vec<IndexInfo>, index: &IndexInfo) {
        let Some(earlier) = indexes.iter_mut().find(|other| other.key == index.key) else {
            return indexes.push(*index);
        };
        let both = [self.force(earlier.value), self.force(index.value)];
        earlier.value = Deferred::Known(self.intersection(&both));
        earlier.readonly &= index.readonly;
    }

    /// A mixin constructor, `new (...args: any[]) => T`, adds its `T` to what the others make.
    fn intersected_constructors(&mut self, members: &[Rc<Shape>]) -> Vec<SignatureId> {
        let constructors: Vec<_> =
            members.iter().filter(|member| !member.constructs.is_empty()).collect();
        let mut is_mixin: Vec<_> = constructors
            .iter()
            .map(|shape| matches!(shape.constructs[..], [only] if self.is_mixin(only)))
            .collect();
        if let (true, Some(first)) = (is_mixin.iter().all(|&mixin| mixin), is_mixin.first_mut()) {
            *first = false;
        }
        let mut signatures = Vec::new();
        for (position, member) in constructors.iter().enumerate().filter(|(at, _)| !is_mixin[*at]) {
            for &own in &member.constructs {
                if !is_mixin.contains(&true) {
                    signatures.push(own);
                    continue;
                }
                let contributors =
                    (0..constructors.len()).filter(|&at| at == position || is_mixin[at]);
                let made: Types = contributors
                    .map(|at| {
                        self.return_type(if at == position {
                            own
                        } else {
                            constructors[at].constructs[0]
                        })
                    })
                    .collect();
                let returns = Deferred::Known(self.intersection(&made));
                signatures.push(self.add_signature(Signature {
                    returns,
                    ..Signature::clone(&self.signature(own))
                }));
            }
        }
        signatures
    }

    /// The compiler's `isMixinConstructorType`.
    fn is_mixin(&mut self, id: SignatureId) -> bool {
        let signature = self.signature(id);
        signature.type_parameters.is_empty()
            && signature.parameters.len() == 1
            && self
                .rest_type(&signature)
                .is_some_and(|rest| self.array_element(rest).unwrap_or(rest) == TypeId::ANY)
    }

    /// The compiler's `resolveUnionTypeMembers`.
    pub(super) fn union_shape(&mut self, ty: TypeId) -> Shape {
        let (members, mut shape) = self.member_shapes(ty);
        for member in &members {
            member.properties.keys().for_each(|&key| self.add_combined(&mut shape, ty, key));
            if member.indexes.is_empty() {
                break;
            }
        }
        for index in members.first().map_or(&[][..], |first| &first.indexes) {
            let all: Option<Vec<_>> = members
                .iter()
                .map(|member| member.indexes.iter().find(|other| other.key == index.key))
                .collect();
            let Some(all) = all else { continue };
            let values: Types = all.iter().map(|index| self.force(index.value)).collect();
            let (value, readonly) =
                (Deferred::Known(self.union(&values)), all.iter().any(|index| index.readonly));
            shape.indexes.push(IndexInfo { key: index.key, value, readonly });
        }
        for kind in [SignatureKind::Call, SignatureKind::Construct] {
            let lists: Vec<_> = members.iter().map(|member| member.signatures(kind)).collect();
            match self.union_signatures(&lists) {
                Ok(calls) if kind == SignatureKind::Call => shape.calls = calls,
                Ok(constructs) => shape.constructs = constructs,
                Err(cause) => shape.incomplete = Some(cause),
            }
        }
        shape
    }
}
