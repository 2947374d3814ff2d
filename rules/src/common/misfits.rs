//! Whether a value that does not fit a type is in sight.

use crate::checks::prelude::*;

/// Whether an expression makes its value, so that its type is all there is to it.
pub(crate) fn is_concrete(module: &Module, value: NodeId) -> bool {
    match module.kind(value) {
        Kind::ObjectLiteral(members) => !module
            .list(members)
            .iter()
            .any(|&member| matches!(module.kind(member), Kind::Spread(_))),
        kind => matches!(
            kind,
            Kind::New { .. } | Kind::String(_) | Kind::Number(_) | Kind::Boolean(_) | Kind::Null
        ),
    }
}

/// Whether a value is made unfit in its file or by what that calls, or is whatever code outside the project likes.
pub(crate) fn may_misfit(sema: &mut Semantics, value: NodeRef, wanted: TypeId) -> bool {
    let found = Trace::new(value, &[], Scope::Callers).find(sema, |sema, source| {
        let is_near = source.node.file == value.file || source.route.calls().next().is_some();
        let ty = is_near.then(|| source.ty(sema).ok().flatten());
        let Some(ty) = ty.flatten() else { return Visit::Skip };
        let is_made_here =
            source.path.is_empty() && is_concrete(sema.module(source.node.file), source.node.node);
        let ty = if is_made_here { sema.literal_type(source.node) } else { ty };
        match sema.is_assignable(ty, wanted) {
            Answer::No if is_made_here || is_outside_input(sema, source.node) => Visit::Found(()),
            Answer::No => Visit::Enter,
            _ => Visit::Skip,
        }
    });
    found.is_some()
}

/// A value that the file only declares, or a parameter of a function that nothing calls yet.
fn is_outside_input(sema: &mut Semantics, value: NodeRef) -> bool {
    let module = sema.module(value.file);
    if let Kind::Call { callee, .. } = module.kind(value.node) {
        let declared =
            syntax::local_symbol(module, callee).map(|symbol| module.symbol(symbol).flags);
        return declared.is_some_and(|flags| flags.contains(SymbolFlags::AMBIENT));
    }
    let Some(declaration) = syntax::local_declaration(module, value.node) else { return false };
    match (module.kind(declaration), module.parent(declaration)) {
        (Kind::Variable { initializer: None, annotation: Some(_), .. }, _) => {
            module.enclosing_function(declaration).is_none()
        }
        (Kind::Parameter { .. }, Some(function)) => {
            let is_named = module.declared_symbol(function).is_some()
                || matches!(Slot::of(module, function), Some(Slot::Declaration(_)));
            is_named && sema.callers(value.to(function)).calls.is_empty()
        }
        _ => false,
    }
}
