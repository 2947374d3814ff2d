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
