//! Questions about the members of classes and interfaces that several rules ask.

use soundcheck_compat::{Cause, Checker, NodeRef, SymbolRef, Type};
use soundcheck_symbols::{FunctionKind, Kind, Modifiers, Module, NodeId, SymbolFlags};

use crate::rule::Checked;

/// A class's or interface's own instance members, parameter properties included.
pub(crate) fn instance_members(module: &Module, owner: NodeId) -> impl Iterator<Item = NodeId> {
    module.members(owner).iter().flat_map(move |member| {
        let (candidates, required) = match module.as_function(*member) {
            Some(it) if it.kind == FunctionKind::Constructor => {
                (module.list(it.parameters), Modifiers::PROPERTY)
            }
            _ => (std::slice::from_ref(member), Modifiers::empty()),
        };
        candidates.iter().copied().filter(move |&it| {
            let modifiers = module.modifiers(it);
            modifiers.contains(required)
                && !modifiers.contains(Modifiers::STATIC)
                && !matches!(module.kind(it), Kind::StaticBlock(_))
        })
    })
}

/// Whether none of the declarations of a class or interface lists an instance member.
pub(crate) fn adds_nothing(checker: &Checker, symbol: SymbolRef) -> bool {
    let mut declarations = checker.type_declarations(symbol).into_iter();
    declarations.all(|it| instance_members(checker.module(it.file), it.node).next().is_none())
}

/// Whether a class or interface has no instance member, own or inherited.
pub(crate) fn is_memberless(checker: &mut Checker, symbol: SymbolRef) -> Checked<bool> {
    const MAX_BASES: usize = 64;
    // Most types have a base that lists members, which spares working out their shapes.
    let mut lineage = vec![symbol];
    for next in 0.. {
        let Some(&current) = lineage.get(next) else { break };
        if next == MAX_BASES {
            return Err(Cause::Budget);
        }
        if !adds_nothing(checker, current) {
            return Ok(false);
        }
        for &base in checker.bases(current).iter() {
            match checker.get(base) {
                Type::Reference { target, .. } if !lineage.contains(&target) => {
                    lineage.push(target)
                }
                _ if checker.is_generic_object(base) => return Ok(false),
                _ => {}
            }
        }
    }
    let ty = checker.declared_type(symbol);
    let shape = checker.shape(ty);
    match shape.incomplete {
        Some(cause) if shape.is_bare() => Err(cause),
        _ => Ok(shape.is_bare()),
    }
}

/// A class's declaration and those of its base classes, as far as they can be named.
pub(crate) fn ancestry(checker: &mut Checker, class: NodeRef) -> Vec<NodeRef> {
    const MAX_ANCESTORS: usize = 32;
    let base_of = |&class: &NodeRef| {
        let base = checker.module(class.file).as_class(class.node)?.extends?;
        let symbol = checker.resolve(class.to(base), SymbolFlags::VALUE).ok()?;
        Some(checker.class_declaration(symbol)?.0)
    };
    std::iter::successors(Some(class), base_of).take(MAX_ANCESTORS).collect()
}

/// A class's constructor, unless it has none or only its signatures.
pub(crate) fn constructor(module: &Module, class: NodeId) -> Option<NodeId> {
    module.members(class).iter().copied().find(|&member| {
        module
            .as_function(member)
            .is_some_and(|it| it.kind == FunctionKind::Constructor && it.body.is_some())
    })
}
