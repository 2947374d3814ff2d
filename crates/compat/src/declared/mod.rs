//! The types that declarations spell out.
//!
//! A type node is read once, in terms of the type parameters around it, and a use with type arguments
//! instantiates that result. A symbol has a type as a type name (`declared_type`) and another as a
//! value (`type_of_symbol`). A declaration without an annotation is passed on to `expr`.
//!
//! Reading stops at the edge of an object type: its members, and a signature's parameters and result,
//! are [`Deferred`](crate::Deferred) until someone forces them. That keeps large libraries cheap and
//! lets types refer to each other. An alias that recurs through an array, a tuple or a type argument
//! has no such edge, so `recursion` makes that argument lazy.
//!
//! `environment` finds the type parameters that a node can depend on. Keeping only those in its mapper
//! makes more instantiations the same type.

mod annotation;
mod enums;
mod environment;
mod heritage;
mod parameters;
mod recursion;
mod signatures;
mod symbols;

pub(crate) use annotation::literal_of;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use soundcheck_symbols::Name;

use crate::memo::{Memo, NodeMemo};
use crate::{Answer, Cause, Literal, MapperId, NodeRef, SignatureId, SymbolRef, TypeId, Types};

#[derive(Default)]
pub(crate) struct DeclaredCaches {
    annotations: NodeMemo<NodeRef, TypeId>,
    declarations: NodeMemo<NodeRef, TypeId>,
    returns: NodeMemo<NodeRef, TypeId>,
    declared_types: NodeMemo<SymbolRef, TypeId>,
    values: NodeMemo<SymbolRef, TypeId>,
    bases: NodeMemo<SymbolRef, Rc<[TypeId]>>,
    constants: NodeMemo<NodeRef, Result<Option<Literal>, Cause>>,
    enum_names: NodeMemo<SymbolRef, Result<Rc<FxHashMap<Literal, Name>>, Cause>>,
    parameters: FxHashMap<NodeRef, TypeId>,
    parameter_lists: FxHashMap<SymbolRef, Rc<[TypeId]>>,
    member_parameters: FxHashMap<SymbolRef, Types>,
    derivations: Memo<(SymbolRef, SymbolRef), Answer>,
    infer_parameters: FxHashMap<NodeRef, Rc<[TypeId]>>,
    signatures: FxHashMap<NodeRef, SignatureId>,
    reference_mappers: Memo<TypeId, Result<MapperId, Cause>>,
    uses_this: NodeMemo<SymbolRef, Result<bool, Cause>>,
    eager_aliases: FxHashMap<NodeRef, Rc<[NodeRef]>>,
}
