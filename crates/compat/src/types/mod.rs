//! What a type is, and the operations that make types out of types.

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
