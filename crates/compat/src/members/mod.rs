//! The members of a type: all of them as a [`Shape`], or one by its key without the others.
//!
//! Most questions are about one property, and a type such as `HTMLElement` has hundreds. So a look-up
//! in a class or interface goes through the members that each ancestor lists (`written`) and
//! instantiates only the one that it finds, and `ancestry` rules out an absent key for a whole chain.
//! A full shape is built for those who need every member, as a relation does of its target.
//!
//! Unions and intersections combine the members of their parts (`combined`). Functions, classes, enums
//! and modules have members as values (`values`).
//!
//! A shape with an unresolved base, spread or key is incomplete. What it lists is certain, and what it
//! lacks is unknown, which is why a [`Lookup`] has three outcomes.

mod ancestry;
mod combined;
mod computed;
mod union_signatures;
mod values;
mod written;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use soundcheck_symbols::{NodeId, SymbolFlags, SymbolId};

use crate::memo::{GiveUp, Memo, NodeMemo};
use crate::types::{fixed_length, min_length};
use crate::{
    Answer, Cause, Checker, Deferred, ElementKind, FileId, Global, IndexInfo, Literal, Lookup,
    NodeRef, Origin, Property, PropertyFlags, PropertyKey, Relation, Shape, SignatureId,
    SignatureKind, SymbolRef, Type, TypeFlags, TypeId, Types,
};

/// A mapped type over template keys can have dozens.
const MAX_UNCACHED_INDEXES: usize = 2;

#[derive(Default)]
pub(crate) struct MemberCaches {
    indexes: Memo<(TypeId, TypeId), Lookup<IndexInfo>>,
    shapes: Memo<TypeId, Rc<Shape>>,
    ancestries: ancestry::Ancestries,
    instances: NodeMemo<SymbolRef, Rc<Shape>>,
    callable: NodeMemo<SymbolRef, Result<bool, Cause>>,
    properties: Memo<(TypeId, PropertyKey), Lookup<Property>>,

    builtin_keys: Memo<PropertyKey, Result<bool, Cause>>,
    combined_values: Memo<(TypeId, PropertyKey), TypeId>,
    written: NodeMemo<(NodeRef, written::Side), Rc<Shape>>,
    /// For each method or accessor that shares its key with others, all of them.
    overloads: FxHashMap<NodeRef, SmallVec<[NodeRef; 2]>>,
    /// Each file's assignments of the form `name.key = value`.
    expandos: FxHashMap<FileId, FxHashMap<SymbolId, Vec<NodeId>>>,
}

impl Checker<'_> {
    /// All members of an object type, union or intersection. Other types have none: see
    /// [`Self::apparent`]. See the compiler's `resolveStructuredTypeMembers`.
    pub fn shape(&mut self, ty: TypeId) -> Rc<Shape> {
        match self.get(ty) {
            Type::Synthetic(shape) => self.synthetic_shape(shape).clone(),
            Type::Unresolved(cause) => GiveUp::give_up(cause),
            _ if !self.is(ty, TypeFlags::STRUCTURED) => self.shape(TypeId::EMPTY_OBJECT),
            _ => self.memo(
                |this| &mut this.members.shapes,
                ty,
                |this| this.compute_shape(ty).unwrap_or_else(GiveUp::give_up),
            ),
        }
    }

    fn compute_shape(&mut self, ty: TypeId) -> Result<Rc<Shape>, Cause> {
        let (generic, mapper) = match self.get(ty) {
            Type::Reference { target, .. } => {
                (self.instance_members(target), self.reference_mapper(ty)?)
            }
            Type::Object { origin, mapper } => (self.anonymous_shape(origin), mapper),
            Type::Mapped { .. } => return Ok(Rc::new(self.mapped_shape(ty))),
            Type::Tuple { .. } => (Rc::new(self.tuple_members(ty)), crate::MapperId::EMPTY),
            Type::Union(_) => return Ok(Rc::new(self.union_shape(ty))),
            _ => return Ok(Rc::new(self.intersection_shape(ty))),
        };
        let bases = self.inherited_from(ty);
        if bases.is_empty() && self.is_identity(mapper) {
            return Ok(generic);
        }
        let mut shape = self.instantiate_shape(&generic, mapper);
        match self.get(ty) {
            Type::Reference { target, .. } if self.is_too_deep_to_list(target) => {
                shape.incomplete = Some(Cause::Budget)
            }
            _ => bases.into_iter().for_each(|base| self.inherit(&mut shape, base)),
        }
        Ok(Rc::new(shape))
    }

    fn inherited_from(&mut self, ty: TypeId) -> Types {
        let Type::Tuple { readonly, .. } = self.get(ty) else { return self.bases_of_reference(ty) };
        let elements = self.tuple_elements(ty);
        let element = self.union_of_elements(&elements);
        let array = self.array_of(element, readonly);
        Types::from_slice(&[self.with_this(array, ty)])
    }

    fn inherit(&mut self, shape: &mut Shape, base: TypeId) {
        if base == TypeId::ANY {
            return shape.indexes.push(IndexInfo {
                key: TypeId::STRING,
                value: Deferred::Known(base),
                readonly: false,
            });
        }
        let base = self.apparent(base);
        let inherited = self.shape(base);
        shape.properties.reserve(inherited.properties.len());
        for property in inherited.properties.values() {
            shape.properties.entry(property.key).or_insert(*property);
        }
        shape.calls.extend(&inherited.calls);
        shape.constructs.extend(&inherited.constructs);
        for index in &inherited.indexes {
            if shape.indexes.iter().all(|own| own.key != index.key) {
                shape.indexes.push(*index);
            }
        }
        shape.include_gaps(&inherited);
    }

    /// The numbered properties and `length`.
    fn tuple_members(&mut self, ty: TypeId) -> Shape {
        let (elements, mut shape) = (self.tuple_elements(ty), Shape::default());
        let access = if self.is_readonly_list(ty) {
            PropertyFlags::READONLY
        } else {
            PropertyFlags::empty()
        };
        let fixed = fixed_length(&elements);
        for (position, element) in elements[..fixed].iter().enumerate() {
            let mut flags = access;
            flags.set(PropertyFlags::OPTIONAL, element.kind == ElementKind::Optional);
            shape.add(Property::new(PropertyKey::index(position), flags, element.ty));
        }
        let lengths: Types = match fixed == elements.len() {
            true => (min_length(&elements)..=fixed)
                .map(|length| self.literal(Literal::number(length as f64)))
                .collect(),
            false => Types::from_slice(&[TypeId::NUMBER]),
        };
        shape.add(Property::new(PropertyKey::named("length"), access, self.union(&lengths)));
        shape
    }

    /// The property that `value.key` reads, those of `Function` and `Object` included.
    /// See the compiler's `getPropertyOfType`.
    pub fn property(&mut self, ty: TypeId, key: PropertyKey) -> Lookup<Property> {
        let ty = self.reduced_apparent(ty);
        self.declared_property(ty, key).or_else(|| self.builtin_property(ty, key))
    }

    pub fn reduced_apparent(&mut self, ty: TypeId) -> TypeId {
        let reduced = self.reduced(ty);
        let apparent = self.apparent(reduced);
        if apparent == reduced { apparent } else { self.reduced(apparent) }
    }

    /// Whether `Object` or one of the function types may have this property. Few keys are theirs.
    fn may_be_builtin(&mut self, key: PropertyKey) -> bool {
        let compute = |this: &mut Self| {
            let owners = [
                Global::Object,
                Global::Function,
                Global::CallableFunction,
                Global::NewableFunction,
            ];
            Ok(owners.into_iter().any(|global| {
                let owner = this.global_type(global, &[]);
                this.declared_property(owner, key) != Lookup::Absent
            }))
        };
        self.memo(|this| &mut this.members.builtin_keys, key, compute).unwrap_or(true)
    }

    fn builtin_property(&mut self, ty: TypeId, key: PropertyKey) -> Lookup<Property> {
        if !self.is(ty, TypeFlags::OBJECT | TypeFlags::INTERSECTION) || !self.may_be_builtin(key) {
            return Lookup::Absent;
        }
        let has =
            |this: &mut Self, kind| this.signatures(ty, kind).is_ok_and(|all| !all.is_empty());
        let function = match (
            has(self, SignatureKind::Call) || ty == TypeId::ANY_FUNCTION,
            has(self, SignatureKind::Construct),
        ) {
            (false, false) => None,
            _ if !self.options.strict_bind_call_apply => Some(Global::Function),
            (true, _) => Some(Global::CallableFunction),
            (false, true) => Some(Global::NewableFunction),
        };
        let function = function.map(|global| {
            if self.global_symbol(global).is_ok() { global } else { Global::Function }
        });
        function.into_iter().chain([Global::Object]).fold(Lookup::Absent, |found, global| {
            found.or_else(|| {
                let owner = self.global_type(global, &[]);
                self.declared_property(owner, key)
            })
        })
    }

    /// A property that an object type, union or intersection declares or inherits.
    pub fn declared_property(&mut self, ty: TypeId, key: PropertyKey) -> Lookup<Property> {
        match self.get(ty) {
            // That is the same for every instantiation, and would fill the cache.
            Type::Reference { target, .. } if self.plainly_lacks(target, key) => Lookup::Absent,
            Type::Reference { target, .. } => match self.own_property(ty, target, key) {
                found @ Lookup::Found(_) => found,
                own => self.memo(
                    |this| &mut this.members.properties,
                    (ty, key),
                    |this| this.inherited_property(ty, target, key, own),
                ),
            },
            Type::Union(_) | Type::Intersection(_) => self.memo(
                |this| &mut this.members.properties,
                (ty, key),
                |this| this.combined_property(ty, key),
            ),
            Type::Object { origin: Origin::GlobalThis, .. } => self.global_property(key),
            Type::Object { origin: Origin::Value(owner), .. }
                if !self
                    .symbol_flags(owner)
                    .intersects(SymbolFlags::FUNCTION | SymbolFlags::CLASS) =>
            {
                key.name().map_or(Lookup::Absent, |name| self.exported_property(owner, name))
            }
            _ => self.shape(ty).lookup(key),
        }
    }

    /// This is quick, and an entry for each instantiation and key would outweigh all other caches.
    fn own_property(
        &mut self,
        ty: TypeId,
        target: SymbolRef,
        key: PropertyKey,
    ) -> Lookup<Property> {
        let found = self.instance_members(target).lookup(key);
        let Lookup::Found(property) = found else { return found };
        self.reference_mapper(ty).map_or_else(Lookup::Unknown, |mapper| {
            Lookup::Found(self.instantiate_property(&property, mapper))
        })
    }

    /// `found` is what the type's own members gave.
    fn inherited_property(
        &mut self,
        mut ty: TypeId,
        target: SymbolRef,
        key: PropertyKey,
        mut found: Lookup<Property>,
    ) -> Lookup<Property> {
        match self.ancestors_without(target, key) {
            Ok(None) => return Lookup::Absent,
            // Those between the type and the owner are passed without an entry in the cache.
            Ok(Some(count)) => {
                for _ in 1..count {
                    let [base] = self.bases_of_reference(ty)[..] else { break };
                    if !matches!(self.get(base), Type::Reference { .. }) {
                        break;
                    }
                    ty = base;
                }
            }
            Err(cause) => return Lookup::Unknown(cause),
        }
        for base in self.bases_of_reference(ty) {
            let base = self.apparent(base);
            match self.declared_property(base, key) {
                Lookup::Absent => {}
                // What the prelude leaves out never overrides what it has.
                Lookup::Found(_) if matches!(found, Lookup::Unknown(cause) if cause != Cause::MissingLibrary) =>
                {
                    return found;
                }
                inherited @ Lookup::Found(_) => return inherited,
                unknown => found = unknown,
            }
        }
        found
    }

    /// What reading the property gives, with the `undefined` of an optional one.
    pub fn property_type(&mut self, property: &Property) -> TypeId {
        let ty = self.force(property.ty);
        match property.flags {
            flags if flags.contains(PropertyFlags::OPTIONAL) => self.or_missing(ty),
            flags if flags.contains(PropertyFlags::STRIPS_UNDEFINED) => {
                self.without_optionality(ty)
            }
            _ => ty,
        }
    }

    /// What `value.key` reads, through an index signature if need be.
    pub fn member_type(&mut self, ty: TypeId, key: PropertyKey) -> Lookup<TypeId> {
        match self.property(ty, key) {
            Lookup::Found(property) => Lookup::Found(self.property_type(&property)),
            Lookup::Unknown(cause) => Lookup::Unknown(cause),
            Lookup::Absent => {
                let key = self.type_of_key(key);
                match self.index_for(ty, key) {
                    Lookup::Found(index) => Lookup::Found(self.force(index.value)),
                    Lookup::Unknown(cause) => Lookup::Unknown(cause),
                    Lookup::Absent => Lookup::Absent,
                }
            }
        }
    }

    /// Fails where an incomplete type may have more of them.
    /// See the compiler's `getSignaturesOfType`.
    pub fn signatures(
        &mut self,
        ty: TypeId,
        kind: SignatureKind,
    ) -> Result<Vec<SignatureId>, Cause> {
        let ty = self.reduced_apparent(ty).resolved()?;
        if let Type::Reference { target, .. } = self.get(ty)
            && !self.may_have_signatures(target)
        {
            return Ok(Vec::new());
        }
        let shape = self.shape(ty);
        shape.unknown_signatures().map_or_else(|| Ok(shape.signatures(kind).to_vec()), Err)
    }

    /// Spares building the shape of the many interfaces that cannot be called.
    fn may_have_signatures(&mut self, target: SymbolRef) -> bool {
        let compute = |this: &mut Self| {
            let own = this.instance_members(target);
            Ok(own.has_signatures()
                || own.unknown_signatures().is_some()
                || this.bases(target).iter().any(|&base| match this.get(base) {
                    Type::Reference { target, .. } => this.may_have_signatures(target),
                    _ => true,
                }))
        };
        self.memo(|this| &mut this.members.callable, target, compute).unwrap_or(true)
    }

    /// A type that an index signature can have for its key.
    /// See the compiler's `isValidIndexKeyType`.
    pub(crate) fn is_index_key(&mut self, ty: TypeId) -> bool {
        match self.get(ty) {
            Type::String | Type::Number | Type::Symbol => true,
            Type::Intersection(members) => {
                !self.is_generic(ty)
                    && self.list(members).iter().any(|&member| self.is_index_key(member))
            }
            _ => self.is_pattern(ty),
        }
    }

    /// Whether an index signature for `index` covers `key`.
    /// See the compiler's `isApplicableIndexType`.
    pub(crate) fn index_covers(&mut self, index: TypeId, key: TypeId) -> Answer {
        // Most keys are names, and a type may have many of them and many index signatures.
        if let Type::Literal { value: Literal::String(text), .. } = self.get(key) {
            match self.get(index) {
                Type::String => return Answer::Yes,
                Type::Symbol => return Answer::No,
                Type::Number => return text.as_number().is_some().into(),
                Type::Template { .. } => return self.matches_pattern(key, index),
                _ => {}
            }
        }
        if self.is(key, TypeFlags::TEMPLATE)
            && self.is(index, TypeFlags::TEMPLATE)
            && self.is_pattern(key)
        {
            return Answer::from(key == index).or(|| self.matches_pattern(key, index));
        }
        let is_numeric_text = match self.get(key) {
            Type::Template { texts, parts } => {
                self.slice(parts)[..] == [TypeId::NUMBER]
                    && self.names(texts).iter().all(|&text| text == "")
            }
            _ => {
                matches!(self.literal_value(key), Some(Literal::String(text)) if text.as_number().is_some())
            }
        };
        Answer::from(index == TypeId::NUMBER && is_numeric_text)
            .or(|| self.relate(Relation::Assignable, key, index))
            .or(|| {
                Answer::from(index == TypeId::STRING)
                    .and(|| self.relate(Relation::Assignable, key, TypeId::NUMBER))
            })
    }

    /// The index signature that covers a key. One for `string` counts only when no other does.
    /// See the compiler's `getApplicableIndexInfo`.
    pub fn index_for(&mut self, ty: TypeId, key: TypeId) -> Lookup<IndexInfo> {
        if let Some(element) =
            self.array_element(ty).filter(|_| self.is(key, TypeFlags::NUMBER_LIKE))
        {
            let readonly = self.is_readonly_list(ty);
            return Lookup::Found(IndexInfo {
                key: TypeId::NUMBER,
                value: Deferred::Known(element),
                readonly,
            });
        }
        let ty = self.reduced_apparent(ty);
        let shape = self.shape(ty);
        if shape.indexes.len() > MAX_UNCACHED_INDEXES {
            return self.memo(
                |this| &mut this.members.indexes,
                (ty, key),
                |this| this.covering_index(&shape, key),
            );
        }
        self.covering_index(&shape, key)
    }

    fn covering_index(&mut self, shape: &Shape, key: TypeId) -> Lookup<IndexInfo> {
        let mut covering = SmallVec::<[_; 2]>::from_slice(&shape.indexes);
        covering.retain(|index| self.index_covers(index.key, key) == Answer::Yes);
        if covering.len() > 1 {
            covering.retain(|index| index.key != TypeId::STRING);
        }
        match covering[..] {
            [] => shape.unknown_signatures().map_or(Lookup::Absent, Lookup::Unknown),
            [only] => Lookup::Found(only),
            [first, ..] => {
                let values: Types = covering.iter().map(|index| self.force(index.value)).collect();
                Lookup::Found(IndexInfo {
                    value: Deferred::Known(self.intersection(&values)),
                    ..first
                })
            }
        }
    }
}
