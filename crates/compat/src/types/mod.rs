//! What a type is, and the operations that make types out of types.
//!
//! Types are interned data behind a 32-bit [`TypeId`], and so are lists, mappers, shapes and
//! signatures. Every constructor gives a normal form, so equal types mostly have equal ids. Ids depend
//! on what was asked before and decide nothing else: `order` sorts a union's members by what they are
//! made of, and `nesting` tells a growing type by its height.
//!
//! An object, mapped or conditional type is a node with a mapper, which gives a value to each type
//! parameter that the node can see. Instantiating it composes mappers and looks at no member. The
//! operators (`keyof`, indexed access, mapped, conditional and template types) give their result
//! where the operands allow, and otherwise a generic type that waits to be instantiated.
//!
//! An unresolved type is neither `any` nor `unknown`. It may stand for any type, so it absorbs a union,
//! and a type that holds one is not taken to equal itself.
//!
//! The compiler has two things that are left out here. A type does not remember the alias that named
//! it, except for an alias whose body is an object, mapped or conditional type. And there are no
//! substitution types: `conditional` narrows the checked type in the true branch where it matters.

mod conditional;
mod constraint;
mod flags;
mod indexed;
mod instantiate;
mod intersection;
mod keyof;
mod library;
mod literal;
mod mapped;
mod model;
mod nesting;
mod order;
mod parts;
mod shape;
mod store;
mod template;
mod tuple;
mod union;

pub(crate) use conditional::ConditionalSyntax;
pub use flags::TypeFlags;
pub use library::Global;
pub(crate) use mapped::MappedSyntax;
pub use model::*;
pub(crate) use nesting::TypeStack;
pub use shape::*;
pub(crate) use store::Store;
pub(crate) use template::number_in;
pub use tuple::{Element, ElementKind};
pub(crate) use tuple::{Elements, fixed_length, min_length};

use rustc_hash::FxHashMap;

use crate::budget::Cost;
use crate::memo::Memo;

/// A few types, kept off the heap.
pub type Types = smallvec::SmallVec<[TypeId; 8]>;

#[derive(Default)]
pub(crate) struct TypeCaches {
    instantiations: Memo<(TypeId, MapperId), TypeId>,
    signature_instantiations: FxHashMap<(SignatureId, MapperId), (SignatureId, Cost)>,
    intersections: Memo<TypeList, TypeId>,
    reduced: Memo<TypeId, TypeId>,
    supertypes: Memo<TypeId, TypeId>,
    keys: Memo<TypeId, TypeId>,
    accesses: Memo<(TypeId, TypeId), Option<TypeId>>,
    pub(crate) unmapped: Memo<(TypeId, TypeId), TypeId>,
    base_constraints: Memo<TypeId, TypeId>,
    globals: library::Globals,
    /// By the members in the order of their ids, which is quicker to find than the canonical one.
    unions: FxHashMap<Types, TypeId>,
}
