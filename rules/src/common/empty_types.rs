//! Whether a class or interface has any members.

use soundcheck_semantic::syntax::instance_members;

use crate::checks::prelude::*;

/// Whether none of the declarations of a class or interface lists an instance member.
pub(crate) fn adds_nothing(sema: &Semantics, symbol: SymbolRef) -> bool {
    let mut declarations = sema.type_declarations(symbol).into_iter();
    declarations.all(|owner| instance_members(sema.module(owner.file), owner.node).next().is_none())
}

/// Whether a class or interface has no instance member, own or inherited.
pub(crate) fn is_memberless(sema: &mut Semantics, symbol: SymbolRef) -> Checked<bool> {
    // Most types have a base that lists members, which spares working out their shapes.
    let (mut lineage, mut next) = (vec![symbol], 0);
    while let Some(&current) = lineage.get(next) {
        if !sema.within(Limit::Ancestors, next) || !adds_nothing(sema, current) {
            return Ok(false);
        }
        for base in sema.bases(current) {
            match sema.instance_of(base) {
                Some(base) if !lineage.contains(&base) => lineage.push(base),
                None if sema.is_generic(base) => return Ok(false),
                _ => {}
            }
        }
        next += 1;
    }
    let ty = sema.named_type(symbol);
    let shape = sema.shape(ty);
    match shape.incomplete {
        Some(cause) if shape.is_bare() => Err(cause),
        _ => Ok(shape.is_bare()),
    }
}

/// The names that use a class or interface in a type, or after `instanceof`.
pub(crate) fn type_uses(sema: &Semantics, symbol: SymbolRef) -> Vec<NodeRef> {
    let mut names = sema.references(symbol, SymbolFlags::TYPE);
    names.retain(|&name| match sema.parent(name).map(|parent| sema.kind(parent)) {
        Some(Kind::Binary {
            operator: soundcheck_symbols::BinaryOp::InstanceOf, right, ..
        }) => right == name.node,
        parent => matches!(parent, Some(Kind::TypeReference { .. } | Kind::ImportType { .. })),
    });
    names
}
