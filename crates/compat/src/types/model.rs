//! Types as plain, interned data. Whatever is deferred is a node plus a mapper that gives a
//! value to each type parameter that the node can see.

use soundcheck_symbols::Name;

use crate::{Cause, NodeRef, SymbolRef};

/// Its number depends on what was checked before, so it has no order. See `Checker::compare_types`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub(crate) u32);

impl TypeId {
    pub const ANY: Self = Self(0);
    pub const UNKNOWN: Self = Self(1);
    pub const NEVER: Self = Self(2);
    pub const UNDEFINED: Self = Self(3);
    /// The `undefined` of an absent property under `exactOptionalPropertyTypes`.
    pub const MISSING: Self = Self(4);
    pub const NULL: Self = Self(5);
    pub const STRING: Self = Self(6);
    pub const NUMBER: Self = Self(7);
    pub const BIGINT: Self = Self(8);
    pub const FALSE: Self = Self(9);
    pub const TRUE: Self = Self(10);
    pub const SYMBOL: Self = Self(11);
    pub const VOID: Self = Self(12);
    /// `object`.
    pub const NON_PRIMITIVE: Self = Self(13);
    /// An `any` that stands for "whatever this type parameter becomes".
    pub const WILDCARD: Self = Self(14);
    /// A `never` that stands for "not inferred yet", and that nothing is inferred from.
    pub const UNINFERRED: Self = Self(15);
    pub const BOOLEAN: Self = Self(16);
    /// `string | number | symbol`.
    pub const PROPERTY_KEY: Self = Self(17);
    /// `{}`.
    pub const EMPTY_OBJECT: Self = Self(18);
    /// A callback whose parameters are not typed yet. It fits every function type.
    pub const ANY_FUNCTION: Self = Self(19);
    pub(super) const FIRST_UNRESOLVED: u32 = 20;

    pub const fn unresolved(cause: Cause) -> Self {
        Self(Self::FIRST_UNRESOLVED + cause as u32)
    }

    /// Why this type could not be worked out, if it could not.
    pub fn cause(self) -> Option<Cause> {
        Cause::ALL.get(self.0.checked_sub(Self::FIRST_UNRESOLVED)? as usize).copied()
    }

    pub fn resolved(self) -> Result<Self, Cause> {
        self.cause().map_or(Ok(self), Err)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeList(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NameList(pub(crate) u32);

/// The kinds of a tuple's elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LayoutId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShapeId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SignatureId(pub(crate) u32);

/// A substitution of types for type parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MapperId(pub(crate) u32);

impl MapperId {
    pub const EMPTY: Self = Self(0);
    /// Maps every type parameter to [`TypeId::WILDCARD`].
    pub const PERMISSIVE: Self = Self(1);
    /// Maps every type parameter to a twin without a constraint.
    pub const RESTRICTIVE: Self = Self(2);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    String(Name),
    /// In JavaScript's canonical spelling, which is also the property name.
    Number(Name),
    BigInt(Name),
    Boolean(bool),
}

impl Literal {
    pub fn number(value: f64) -> Self {
        Self::Number(Name::of_number(value))
    }

    pub fn as_number(self) -> Option<f64> {
        let Self::Number(spelling) = self else { return None };
        spelling.as_str().parse().ok()
    }

    pub fn text(self) -> &'static str {
        match self {
            Self::String(text) | Self::Number(text) | Self::BigInt(text) => text.as_str(),
            Self::Boolean(true) => "true",
            Self::Boolean(false) => "false",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UniqueSymbol {
    /// `Symbol.iterator` and its kin, whichever library declares them.
    WellKnown(Name),
    Declared(NodeRef),
}

/// Where an anonymous object type gets its members.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    TypeLiteral(NodeRef),
    /// A function type or expression, or the first overload of a method.
    Function(NodeRef),
    /// The value of a function, class, enum, namespace or module.
    Value(SymbolRef),
    GlobalThis,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ParameterOrigin {
    /// A `TypeParameter` node.
    Declared(NodeRef),
    /// The `this` type of a class or interface.
    This(SymbolRef),
    /// Another parameter without its constraint.
    Unconstrained(TypeId),
    Marker(Marker),
}

/// The stand-ins with which variance is measured. `Sub` extends `Super`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Marker {
    Super,
    Sub,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Casing {
    Uppercase,
    Lowercase,
    Capitalize,
    Uncapitalize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub enum Type {
    /// Neither `any` nor `unknown`: we could not work it out.
    Unresolved(Cause),
    Any,
    Unknown,
    Never,
    Void,
    Undefined,
    Null,
    String,
    Number,
    BigInt,
    Symbol,
    NonPrimitive,
    /// A fresh literal comes from an expression, and widens when it is stored.
    Literal { value: Literal, fresh: bool },
    /// A computed member has no `value`. An enum is the union of its members.
    EnumMember { owner: SymbolRef, name: Name, value: Option<Literal>, fresh: bool },
    UniqueSymbol(UniqueSymbol),
    /// In the order of `Checker::compare_types`.
    Union(TypeList),
    Intersection(TypeList),
    /// A class or interface, arrays included. Read the arguments with `type_arguments`: one for
    /// each outer and own type parameter, and perhaps one more for `this`.
    Reference { target: SymbolRef, arguments: TypeList },
    /// Read it with `tuple_elements`.
    Tuple { elements: TypeList, layout: LayoutId, readonly: bool },
    Object { origin: Origin, mapper: MapperId },
    Mapped { node: NodeRef, mapper: MapperId },
    /// An object type that no declaration spells out, such as that of an object literal.
    Synthetic(ShapeId),
    /// With a mapper, the copy that belongs to an instantiated signature or mapped type.
    Parameter { origin: ParameterOrigin, mapper: MapperId },
    KeyOf(TypeId),
    IndexedAccess { object: TypeId, index: TypeId },
    Conditional { node: NodeRef, mapper: MapperId },
    /// There is one more text than there are parts.
    Template { texts: NameList, parts: TypeList },
    StringMapping { casing: Casing, operand: TypeId },
    NoInfer(TypeId),
    /// A type argument through which an alias recurs. It is never seen outside the raw arguments
    /// of a reference or tuple.
    Lazy { node: NodeRef, mapper: MapperId },
}
