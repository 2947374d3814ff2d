//! The types that declarations spell out.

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

use crate::checker::Memo;
use crate::{Cause, Literal, MapperId, NodeRef, SignatureId, SymbolRef, TypeId};

#[derive(Default)]
pub(crate) struct DeclaredCaches {
    annotations: Memo<NodeRef, TypeId>,
    declarations: Memo<NodeRef, TypeId>,
    returns: Memo<NodeRef, TypeId>,
    declared_types: Memo<SymbolRef, TypeId>,
    values: Memo<SymbolRef, TypeId>,
    bases: Memo<SymbolRef, Rc<[TypeId]>>,
    constants: Memo<NodeRef, Result<Option<Literal>, Cause>>,
    enum_names: FxHashMap<(SymbolRef, Literal), Name>,
    parameters: FxHashMap<NodeRef, TypeId>,
    parameter_lists: FxHashMap<SymbolRef, Rc<[TypeId]>>,
    infer_parameters: FxHashMap<NodeRef, Rc<[TypeId]>>,
    signatures: FxHashMap<NodeRef, SignatureId>,
    reference_mappers: Memo<TypeId, Result<MapperId, Cause>>,
    uses_this: Memo<SymbolRef, Result<bool, Cause>>,
    eager_aliases: FxHashMap<NodeRef, Rc<[NodeRef]>>,
}
