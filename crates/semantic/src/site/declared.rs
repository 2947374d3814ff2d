//! What a place is declared to take, under any overload and before any inference.
//!
//! Resolving a generic call is the most expensive question there is. A callee's type parameter
//! becomes the argument's own type, so only what is declared around it can differ from the value.

use soundcheck_compat::{Checker, NodeRef, PropertyKey, SignatureKind, TypeFlags, TypeId, Types};
use soundcheck_symbols::{Kind, Modifiers, NodeId};

use super::Slot;
use crate::syntax::outermost;

/// The members of each type that `value` may be asked to have. Type parameters of the callee stay.
pub(super) fn declared_targets(checker: &mut Checker, value: NodeRef) -> Types {
    let mut members = Types::new();
    for ty in declared(checker, value) {
        let earlier = members.len();
        let ty = if checker.is_tagged_union(ty) { tagged_part(checker, value, ty) } else { ty };
        for &member in checker.union_members(ty).iter() {
            if !members[..earlier].contains(&member) {
                members.push(member);
            }
        }
    }
    members
}

/// Of a wide union, only the member with the value's tag counts.
fn tagged_part(checker: &mut Checker, value: NodeRef, union: TypeId) -> TypeId {
    match checker.type_of_expression(value) {
        own if own == union => TypeId::NEVER,
        own => checker.member_like(union, own).unwrap_or(union),
    }
}

fn declared(checker: &mut Checker, value: NodeRef) -> Types {
    let module = checker.module(value.file);
    let whole = value.to(outermost(module, value.node));
    let known = match Slot::of(module, value.node) {
        Some(Slot::Argument { call, position }) => parameters(checker, value.to(call), position),
        Some(Slot::Member { literal, member }) => {
            let key = module.name_node(member).map(|key| checker.key_of_node(value.to(key)));
            key.and_then(Result::ok).map(|key| members(checker, value.to(literal), key))
        }
        Some(Slot::Element { literal, position }) => {
            Some(elements(checker, value.to(literal), position))
        }
        Some(Slot::Attribute { element, attribute: Some(attribute) }) => module
            .name(attribute)
            .and_then(|name| attributes(checker, value.to(element), PropertyKey::Name(name))),
        Some(Slot::Return(function)) => results(checker, value.to(function)),
        _ => None,
    };
    known.unwrap_or_else(|| checker.expected_type(whole).into_iter().collect())
}

/// `None` for a call of `super`.
pub(super) fn parameters(checker: &mut Checker, call: NodeRef, position: usize) -> Option<Types> {
    let module = checker.module(call.file);
    let (callee, kind, type_arguments, arguments) = match module.kind(call.node) {
        Kind::Call { callee, type_arguments, arguments, .. } => {
            (callee, SignatureKind::Call, type_arguments, arguments)
        }
        Kind::New { callee, type_arguments, arguments } => {
            (callee, SignatureKind::Construct, type_arguments, arguments)
        }
        _ => return None,
    };
    if module.kind(callee) == Kind::Super {
        return None;
    }
    let arguments = module.list(arguments);
    let is_spread = |&argument: &NodeId| matches!(module.kind(argument), Kind::Spread(_));
    let count = (!arguments.iter().any(is_spread)).then_some(arguments.len());
    let callee = checker.type_of_expression(call.to(callee));
    let callee = checker.non_nullable(callee);
    let callee = checker.apparent(callee);
    let given = checker.types_of_annotations(call, type_arguments);
    let mut types = Types::new();
    for mut id in checker.signatures(callee, kind).unwrap_or_default() {
        if !given.is_empty() {
            let parameters = checker.signature(id).type_parameters.clone();
            if parameters.len() < given.len() {
                continue;
            }
            let filled = checker.fill_arguments(&parameters, &given);
            id = checker.apply_signature(id, &filled);
        }
        let signature = checker.signature(id);
        let most = if signature.has_rest { usize::MAX } else { signature.parameters.len() };
        if count.is_none_or(|count| (signature.required..=most).contains(&count)) {
            types.extend(checker.type_at(&signature, position));
        }
    }
    Some(types)
}

/// `None` for an element of the page, and for a component that is generic or no function.
fn attributes(checker: &mut Checker, element: NodeRef, key: PropertyKey) -> Option<Types> {
    let Kind::JsxElement { tag: Some(tag), .. } = checker.kind(element) else { return None };
    let component = checker.type_of_expression(element.to(tag));
    let first = *checker.signatures(component, SignatureKind::Call).ok()?.first()?;
    let first = Some(checker.signature(first)).filter(|first| first.type_parameters.is_empty())?;
    let props = checker.type_at(&first, 0)?;
    checker.member_type(props, key).found().map(|ty| Types::from_slice(&[ty]))
}

fn objects(checker: &mut Checker, value: NodeRef) -> Types {
    let mut all = declared_targets(checker, value);
    all.iter_mut().for_each(|ty| *ty = checker.constraint_or_self(*ty));
    all.retain(|ty| checker.is(*ty, TypeFlags::STRUCTURED));
    all
}

fn members(checker: &mut Checker, literal: NodeRef, key: PropertyKey) -> Types {
    let owners = objects(checker, literal);
    owners.into_iter().filter_map(|owner| checker.member_type(owner, key).found()).collect()
}

fn elements(checker: &mut Checker, literal: NodeRef, position: usize) -> Types {
    let mut types = Types::new();
    for list in objects(checker, literal) {
        let element = checker.member_type(list, PropertyKey::index(position)).found();
        types.push(element.unwrap_or_else(|| checker.iterated(list, false)));
    }
    types
}

/// `None` where the function declares its result.
fn results(checker: &mut Checker, function: NodeRef) -> Option<Types> {
    let syntax = checker.module(function.file).as_function(function.node)?;
    if syntax.return_type.is_some() {
        return None;
    }
    let mut types = Types::new();
    for contract in objects(checker, function) {
        for id in checker.signatures(contract, SignatureKind::Call).unwrap_or_default() {
            let result: TypeId = checker.return_type(id);
            let is_async = syntax.modifiers.contains(Modifiers::ASYNC);
            types.push(if is_async { checker.awaited(result) } else { result });
        }
    }
    Some(types)
}
