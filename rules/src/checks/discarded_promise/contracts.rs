//! Which function types ignore their result, and which give a promise.

use soundcheck_semantic::syntax::{is_async, returned_values};

use crate::checks::prelude::*;

/// A call signature of the type, if the result of each one is ignored.
pub(super) fn returning_void(sema: &mut Semantics, ty: TypeId) -> Checked<Option<SignatureId>> {
    let ty = sema.non_nullable(ty);
    let mut all = Vec::new();
    for member in sema.union_members(ty) {
        all.extend(sema.call_signatures(member)?);
    }
    Ok(all.first().copied().filter(|_| all.iter().all(|&id| ignores_result(sema, id))))
}

pub(super) fn ignores_result(sema: &mut Semantics, id: SignatureId) -> bool {
    match sema.return_type(id) {
        // The DOM declares its handlers as `(this: Target, event: Event) => any`.
        TypeId::ANY => {
            let signature = sema.signature(id);
            signature.declaration.is_some_and(|handler| sema.is_library(handler.file))
                && signature.this.is_some()
                && signature.parameters.len() == 1
                && !signature.has_rest
        }
        result => result == TypeId::VOID,
    }
}

/// A call signature of the type, if each one may return a promise.
pub(super) fn returning_promise(sema: &mut Semantics, ty: TypeId) -> Checked<Option<SignatureId>> {
    let all = sema.call_signatures(ty)?;
    for &signature in &all {
        let declaration = sema.signature(signature).declaration;
        if declaration.is_some_and(|function| is_async(sema.module(function.file), function.node)) {
            continue;
        }
        let result = sema.return_type(signature).resolved()?;
        if is_promise(sema, result) {
            continue;
        }
        // `void | Promise<void>` and `ReactNode` allow a promise. Only a body shows that one comes.
        let has_promise = sema
            .union_members(result)
            .iter()
            .any(|&member| sema.is_global_type(member, Global::Promise));
        let Some(function) = declaration.filter(|_| has_promise) else { return Ok(None) };
        let gives_promise =
            returned_values(sema.module(function.file), function.node).into_iter().any(|value| {
                let ty = sema.type_of(function.to(value));
                is_promise(sema, ty)
            });
        if !gives_promise {
            return Ok(None);
        }
    }
    Ok(all.first().copied())
}

fn is_promise(sema: &mut Semantics, ty: TypeId) -> bool {
    let ty = sema.non_nullable(ty);
    ty != TypeId::NEVER
        && sema.union_members(ty).iter().all(|&member| sema.is_global_type(member, Global::Promise))
}

/// The first clause of a class or interface in which the member returns `void`, with that type and
/// signature.
pub(super) fn inherited_contract(
    sema: &mut Semantics,
    owner: NodeRef,
    key: PropertyKey,
) -> Checked<Option<(NodeRef, TypeId, SignatureId)>> {
    for clause in HeritageClause::all_of(sema.module(owner.file), owner) {
        if let Some((_, base)) = clause.instance_types(sema)
            && let Some(ty) = sema.type_at(base, &[Access::of_key(key)])?
            && let Some(contract) = returning_void(sema, ty)?
        {
            return Ok(Some((clause.base, base, contract)));
        }
    }
    Ok(None)
}

/// Whether one of these uses calls the function at `path`, and its promise is then waited for.
pub(super) fn is_awaited(sema: &mut Semantics, uses: &[Use], path: &[Access]) -> bool {
    uses.iter().filter(|used| used.path[..] == *path).any(|used| {
        let UseKind::Call(call) = used.kind else { return false };
        let results = sema.uses(used.node.to(call), Scope::Callers);
        results.iter().filter(|result| result.path.is_empty()).any(|result| match result.kind {
            UseKind::Await => true,
            UseKind::MethodCall(call) => sema.has_effect(result.node.to(call), Effects::CHAINS),
            UseKind::Escape => {
                sema.parent(result.node).is_some_and(|call| sema.has_effect(call, Effects::CHAINS))
            }
            _ => false,
        })
    })
}

/// Whether a function comes from a wrapper such as `debounce`, which has the type of its argument
/// and need not return that one's promise.
pub(super) fn is_wrapped(sema: &mut Semantics, function: NodeRef) -> bool {
    let module = sema.module(function.file);
    let value = syntax::constant_value(module, function.node).unwrap_or(function.node);
    let Kind::Call { callee, .. } = module.kind(value) else { return false };
    let wrapper = sema.type_of(function.to(callee));
    sema.call_signatures(wrapper).unwrap_or_default().into_iter().any(|id| {
        let result = sema.return_type(id);
        sema.is(result, TypeFlags::PARAMETER)
    })
}
