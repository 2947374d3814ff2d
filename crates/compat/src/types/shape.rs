//! The members of object types. Their types are [`Deferred`] until somebody asks.

use std::hash::{Hash, Hasher};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use soundcheck_symbols::Name;

use crate::{
    Cause, Lookup, MapperId, NodeRef, SignatureId, SymbolRef, TypeId, Types, UniqueSymbol,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PropertyKey {
    Name(Name),
    Symbol(UniqueSymbol),
    /// A `#name`, which is a different key in each class.
    Private(Name, NodeRef),
}

impl PropertyKey {
    pub fn named(name: &str) -> Self {
        Self::Name(Name::new(name))
    }

    pub fn index(position: usize) -> Self {
        Self::Name(Name::of_number(position as f64))
    }

    pub fn name(self) -> Option<Name> {
        let Self::Name(name) = self else { return None };
        Some(name)
    }
}

/// A type that is worked out by `Checker::force`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Deferred {
    Known(TypeId),
    /// The type of a declaration: a field, parameter, accessor or method, or a type node.
    Declared(NodeRef, MapperId),
    /// What a function returns.
    Returned(NodeRef, MapperId),
    /// The index signature that a member with a computed key adds.
    Siblings {
        member: NodeRef,
        mapper: MapperId,
    },
    /// The value of an exported symbol.
    Value(SymbolRef),
    /// What a mapped type gives for a key.
    Mapped {
        owner: TypeId,
        key: TypeId,
    },
    /// The property of a union or intersection, made of those of its members.
    Combined {
        owner: TypeId,
        key: PropertyKey,
    },
    /// What a homomorphic mapped type must be applied to, for a property to have type `source`.
    Unmapped {
        source: TypeId,
        mapped: TypeId,
    },
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct PropertyFlags: u16 {
        const OPTIONAL = 1;
        const READONLY = 1 << 1;
        const PRIVATE = 1 << 2;
        const PROTECTED = 1 << 3;
        const METHOD = 1 << 4;
        const ACCESSOR = 1 << 5;
        const ABSTRACT = 1 << 6;
        /// The key is written as a number, which `keyof` keeps.
        const NUMERIC = 1 << 7;
        /// Made required by `-?`, so its type loses `undefined`.
        const STRIPS_UNDEFINED = 1 << 8;

        const NON_PUBLIC = Self::PRIVATE.bits() | Self::PROTECTED.bits();
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Property {
    pub key: PropertyKey,
    pub flags: PropertyFlags,
    pub declaration: Option<NodeRef>,
    /// Without the `undefined` that `?` adds. `Checker::property_type` adds it.
    pub ty: Deferred,
}

impl Property {
    pub fn new(key: PropertyKey, flags: PropertyFlags, ty: TypeId) -> Self {
        Self { key, flags, declaration: None, ty: Deferred::Known(ty) }
    }

    pub fn is_optional(&self) -> bool {
        self.flags.contains(PropertyFlags::OPTIONAL)
    }

    pub fn is_readonly(&self) -> bool {
        self.flags.contains(PropertyFlags::READONLY)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IndexInfo {
    pub key: TypeId,
    pub value: Deferred,
    pub readonly: bool,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct ShapeFlags: u8 {
        /// The type of an object literal, before it is widened.
        const LITERAL = 1;
        /// A literal that is still checked for excess properties.
        const FRESH = 1 << 1;
        const JSX_ATTRIBUTES = 1 << 2;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SignatureKind {
    Call,
    Construct,
}

#[derive(Clone, Debug, Default)]
pub struct Shape {
    pub properties: IndexMap<PropertyKey, Property, FxBuildHasher>,
    pub calls: Vec<SignatureId>,
    pub constructs: Vec<SignatureId>,
    pub indexes: Vec<IndexInfo>,
    /// Why there may be more members than these.
    pub incomplete: Option<Cause>,
    /// Where the prelude has trimmed it and says how: each is a list of names, parted by spaces.
    pub omitted: Vec<Name>,
    pub flags: ShapeFlags,
    /// The expression that a synthetic shape is the type of.
    pub origin: Option<NodeRef>,
}

/// The order of the properties counts.
impl PartialEq for Shape {
    fn eq(&self, other: &Self) -> bool {
        self.head() == other.head() && self.properties.values().eq(other.properties.values())
    }
}

impl Eq for Shape {}

impl Hash for Shape {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.head().hash(hasher);
        self.properties.values().for_each(|property| (property.key, property.ty).hash(hasher));
    }
}

impl Shape {
    /// All but the properties.
    fn head(&self) -> impl Eq + Hash {
        let signatures = (&self.calls, &self.constructs, &self.indexes);
        (self.origin, self.flags, self.incomplete, &self.omitted, signatures)
    }

    pub fn add(&mut self, property: Property) {
        self.properties.insert(property.key, property);
    }

    /// Takes on what is unknown about a shape whose members this one includes.
    pub(crate) fn include_gaps(&mut self, other: &Self) {
        let Some(cause) = other.incomplete else { return };
        if other.omitted.is_empty() || (self.incomplete.is_some() && self.omitted.is_empty()) {
            self.omitted.clear();
        } else {
            self.omitted.extend(&other.omitted);
        }
        self.incomplete =
            self.incomplete.filter(|&own| own != Cause::MissingLibrary).or(Some(cause));
    }

    pub(crate) fn omitted_names(&self) -> impl Iterator<Item = &'static str> {
        self.omitted.iter().flat_map(|list| list.as_str().split(' '))
    }

    pub fn lookup(&self, key: PropertyKey) -> Lookup<Property> {
        match (self.properties.get(&key), self.incomplete) {
            (Some(property), _) => Lookup::Found(*property),
            (None, Some(Cause::MissingLibrary)) if !self.may_omit(key) => Lookup::Absent,
            (None, cause) => cause.map_or(Lookup::Absent, Lookup::Unknown),
        }
    }

    fn may_omit(&self, key: PropertyKey) -> bool {
        self.omitted.is_empty()
            || matches!(key, PropertyKey::Name(name) | PropertyKey::Symbol(UniqueSymbol::WellKnown(name))
                if self.omitted_names().any(|omitted| name == omitted))
    }

    /// Why there may be more call, construct or index signatures. The prelude trims only properties.
    pub fn unknown_signatures(&self) -> Option<Cause> {
        self.incomplete.filter(|&cause| cause != Cause::MissingLibrary || self.is_bare())
    }

    pub fn signatures(&self, kind: SignatureKind) -> &[SignatureId] {
        match kind {
            SignatureKind::Call => &self.calls,
            SignatureKind::Construct => &self.constructs,
        }
    }

    pub fn has_signatures(&self) -> bool {
        !self.calls.is_empty() || !self.constructs.is_empty()
    }

    /// Has no member that we know of.
    pub fn is_bare(&self) -> bool {
        self.properties.is_empty() && self.indexes.is_empty() && !self.has_signatures()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Parameter {
    pub declaration: Option<NodeRef>,
    /// Written with `?` or a default value.
    pub optional: bool,
    /// Without the `undefined` that being optional adds. A rest parameter has the whole array type.
    pub ty: Deferred,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Predicate {
    pub asserts: bool,
    /// The parameter's position, or `None` for `this`.
    pub parameter: Option<usize>,
    pub ty: Option<TypeId>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub declaration: Option<NodeRef>,
    pub type_parameters: Types,
    /// What the type parameters around the declaration stand for.
    pub outer: MapperId,
    pub this: Option<Deferred>,
    pub parameters: Vec<Parameter>,
    /// The last parameter is a rest parameter.
    pub has_rest: bool,
    /// The number of parameters up to the last required one.
    pub required: usize,
    pub returns: Deferred,
    pub is_abstract: bool,
}
