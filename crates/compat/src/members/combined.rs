//! The members of unions and intersections.

use std::rc::Rc;

use smallvec::SmallVec;

use crate::types::Elements;
use crate::{
    Answer, Cause, Checker, Deferred, Element, ElementKind, IndexInfo, Lookup, Property,
    PropertyFlags, PropertyKey, Relation, Shape, ShapeFlags, Signature, SignatureId, SignatureKind,
    Type, TypeFlags, TypeId, Types,
};

const WIDE_RESULT: usize = 8;

type Parts = SmallVec<[Property; 4]>;

impl Checker<'_> {
    /// The members of a union or intersection, each as the type whose properties it has.
    fn apparent_members(&mut self, ty: TypeId) -> Types {
        match self.get(ty) {
            Type::Intersection(members) => {
                self.list(members).iter().map(|&it| self.apparent_for(it, ty)).collect()
            }
            _ => self
                .union_members(ty)
                .iter()
                .map(|&it| self.reduced_apparent(it))
                .filter(|&it| it != TypeId::NEVER)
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
            match declared.map_or_else(|| self.stand_in(member, key), |it| Ok(Some(it)))? {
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
            Lookup::Found(it)
                if self.is_tuple(part) && it.flags.contains(PropertyFlags::METHOD) =>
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
    fn stand_in(&mut self, member: TypeId, key: PropertyKey) -> Result<Option<Property>, Cause> {
        let is_literal = matches!(self.get(member), Type::Synthetic(it) if self.synthetic_shape(it).flags.contains(ShapeFlags::LITERAL));
        let ty = match self.element_past_fixed(member, key) {
            None => {
                self.member_type(member, key).decided()?.or(is_literal.then_some(TypeId::UNDEFINED))
            }
            element => element,
        };
        Ok(ty.map(|ty| Property::new(key, PropertyFlags::empty(), ty)))
    }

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
                && parts.iter().any(|it| it.declaration != first.declaration)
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
            match self.declared_property(ty, key) {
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
        let Some(earlier) = indexes.iter_mut().find(|it| it.key == index.key) else {
            return indexes.push(*index);
        };
        let both = [self.force(earlier.value), self.force(index.value)];
        earlier.value = Deferred::Known(self.intersection(&both));
        earlier.readonly &= index.readonly;
    }

    /// A mixin constructor, `new (...args: any[]) => T`, adds its `T` to what the others make.
    fn intersected_constructors(&mut self, members: &[Rc<Shape>]) -> Vec<SignatureId> {
        let constructors: Vec<_> = members.iter().filter(|it| !it.constructs.is_empty()).collect();
        let mut is_mixin: Vec<_> = constructors
            .iter()
            .map(|it| matches!(it.constructs[..], [only] if self.is_mixin(only)))
            .collect();
        if let (true, Some(first)) = (is_mixin.iter().all(|&it| it), is_mixin.first_mut()) {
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

    fn is_mixin(&mut self, id: SignatureId) -> bool {
        let signature = self.signature(id);
        signature.type_parameters.is_empty()
            && signature.parameters.len() == 1
            && self
                .rest_type(&signature)
                .is_some_and(|rest| self.array_element(rest).unwrap_or(rest) == TypeId::ANY)
    }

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
                .map(|it| it.indexes.iter().find(|other| other.key == index.key))
                .collect();
            let Some(all) = all else { continue };
            let values: Types = all.iter().map(|it| self.force(it.value)).collect();
            let (value, readonly) =
                (Deferred::Known(self.union(&values)), all.iter().any(|it| it.readonly));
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

    /// The signatures that can be called on whichever member the value is. The compiler's
    /// `getUnionSignatures`.
    fn union_signatures(&mut self, lists: &[&[SignatureId]]) -> Result<Vec<SignatureId>, Cause> {
        if lists.is_empty() || lists.iter().any(|list| list.is_empty()) {
            return Ok(Vec::new());
        }
        let mut common = Vec::new();
        for (position, list) in lists.iter().enumerate() {
            for &signature in *list {
                if self.matching_signature(&common, signature, false)?.is_none()
                    && let Some(matches) = self.matching_signatures(lists, signature, position)?
                {
                    common.push(matches.into_iter().try_fold(signature, |joined, other| {
                        self.join_signatures(joined, other, true)
                    })?);
                }
            }
        }
        if !common.is_empty() {
            return Ok(common);
        }
        let mut overloaded = lists.iter().filter(|list| list.len() > 1);
        let (leading, None) = (overloaded.next().unwrap_or(&lists[0]), overloaded.next()) else {
            return Err(Cause::Unsupported);
        };
        let join_others = |&first: &SignatureId| {
            let mut others = lists.iter().filter(|&list| list != leading);
            others.try_fold(first, |joined, list| self.join_signatures(joined, list[0], false))
        };
        leading.iter().map(join_others).collect()
    }

    /// For each list, a signature that takes the calls of this one from the list at `position`. The
    /// compiler's `findMatchingSignatures`.
    fn matching_signatures(
        &mut self,
        lists: &[&[SignatureId]],
        signature: SignatureId,
        position: usize,
    ) -> Result<Option<Vec<SignatureId>>, Cause> {
        let is_generic = !self.signature(signature).type_parameters.is_empty();
        if is_generic && position > 0 {
            return Ok(None);
        }
        let mut matches = Vec::new();
        for (_, list) in lists.iter().enumerate().filter(|&(at, _)| at != position) {
            let found = match self.matching_signature(list, signature, false)? {
                None if !is_generic => self.matching_signature(list, signature, true)?,
                exact => exact,
            };
            let Some(found) = found else { return Ok(None) };
            matches.push(found);
        }
        Ok(Some(matches))
    }

    /// A partial match may have further optional parameters, and wider ones.
    fn matching_signature(
        &mut self,
        list: &[SignatureId],
        wanted: SignatureId,
        is_partial: bool,
    ) -> Result<Option<SignatureId>, Cause> {
        for &own in list {
            let matches = if is_partial {
                self.takes_calls_of(own, wanted)
            } else {
                Answer::from(own == wanted).or(|| self.same_parameters(wanted, own))
            };
            if matches.decided()? {
                return Ok(Some(own));
            }
        }
        Ok(None)
    }

    fn takes_calls_of(&mut self, own: SignatureId, wanted: SignatureId) -> Answer {
        let (own, wanted) = (self.signature(own), self.signature(wanted));
        if !own.type_parameters.is_empty() || self.min_arguments(&own) > self.min_arguments(&wanted)
        {
            return Answer::No;
        }
        Answer::all((0..self.parameter_count(&wanted)).map(|position| {
            let [taken, passed] = [&own, &wanted]
                .map(|signature| self.type_at(signature, position).unwrap_or(TypeId::ANY));
            self.relate(Relation::Subtype, passed, taken)
        }))
    }

    /// Takes what both take, and returns what either returns.
    fn join_signatures(
        &mut self,
        left: SignatureId,
        mut right: SignatureId,
        is_twin: bool,
    ) -> Result<SignatureId, Cause> {
        if left == right {
            return Ok(left);
        }
        let first = self.signature(left);
        let mut type_parameters = first.type_parameters.clone();
        match self.signature(right).type_parameters.len() {
            _ if type_parameters.is_empty() => {
                type_parameters = self.signature(right).type_parameters.clone()
            }
            0 => {}
            count if count == type_parameters.len() => {
                right = self.apply_signature(right, &type_parameters)
            }
            _ => return Err(Cause::Unsupported),
        }
        let returned = [self.return_type(left), self.return_type(right)];
        // Reducing at each of many joins would take cubic time, and changes no value of the union.
        let is_wide = self.union_members(returned[0]).len() > WIDE_RESULT;
        let returned =
            if is_wide { self.union(&returned) } else { self.union_of_supertypes(&returned) };
        let joined = if is_twin {
            let is_guard = self.predicate(left).is_some_and(|it| self.predicate(right) == Some(it));
            Signature {
                returns: if is_guard { first.returns } else { Deferred::Known(returned) },
                ..Signature::clone(&first)
            }
        } else {
            let parameters = self.intersected_parameters(&first, &self.signature(right));
            Signature {
                declaration: first.declaration,
                type_parameters,
                outer: first.outer,
                ..self.plain_signature(parameters, returned)
            }
        };
        Ok(self.add_signature(joined))
    }

    fn intersected_parameters(&mut self, left: &Signature, right: &Signature) -> TypeId {
        let required = self.min_arguments(left).max(self.min_arguments(right));
        let has_rest = [self.has_variable_rest(left), self.has_variable_rest(right)];
        let fixed = (self.parameter_count(left) - usize::from(has_rest[0]))
            .max(self.parameter_count(right) - usize::from(has_rest[1]));
        let element = |position| {
            let both = [left, right].map(|it| {
                self.type_at(it, position).map_or(TypeId::UNKNOWN, |it| self.reduced(it))
            });
            let kind = match position {
                _ if position == fixed => ElementKind::Rest,
                _ if position < required => ElementKind::Required,
                _ => ElementKind::Optional,
            };
            Element::new(kind, self.intersection(&both))
        };
        let elements: Elements =
            (0..fixed + usize::from(has_rest.contains(&true))).map(element).collect();
        self.tuple(&elements, false)
    }
}
