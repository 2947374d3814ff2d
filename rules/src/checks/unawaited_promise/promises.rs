//! Which calls and functions give a promise.
//!
//! Nearly none of those in a condition do. So the declaration of the callee is read first, and a
//! call is resolved only if that leaves room for a promise.

use soundcheck_semantic::syntax::{is_async, returned_values};
use soundcheck_symbols::Chain;

use super::misuse::Misuse;
use crate::checks::prelude::*;

pub(super) struct Promised {
    /// The project's function that makes the promise.
    pub function: Option<NodeRef>,
    /// That function is `async`, so it never throws at once.
    pub is_async: bool,
    /// The value is never anything but a promise.
    pub is_always: bool,
    /// The function may hand out a stored promise, and so perhaps none.
    is_stored: bool,
    /// It may return nothing, as against being skipped by a `?.`.
    is_optional: bool,
    ty: TypeId,
}

impl Promised {
    pub(super) fn by_call(sema: &mut Semantics, call: NodeRef) -> Checked<Option<Self>> {
        let (signature, chain) = match sema.kind(call) {
            Kind::New { .. } if sema.has_effect(call, Effects::RUNS_EXECUTOR) => {
                (None, Chain::None)
            }
            Kind::Call { callee, chain, .. } if may_return_promise(sema, call.to(callee)) => {
                let callee = sema.type_of(call.to(callee));
                match sema.call_signatures(callee)?[..] {
                    [only] if sema.signature(only).type_parameters.is_empty() => {
                        (Some(only), chain)
                    }
                    _ => (sema.resolved_signature(call)?, chain),
                }
            }
            _ => return Ok(None),
        };
        let ty = match signature {
            Some(signature) if chain == Chain::None => sema.return_type(signature),
            _ => sema.type_of(call),
        };
        Ok(Self::of(sema, signature, ty.resolved()?))
    }

    /// What a function literal, or a function that an expression names, returns.
    pub(super) fn by_function(sema: &mut Semantics, value: NodeRef) -> Checked<Option<Self>> {
        let may_promise = match sema.kind(value) {
            Kind::Function(_) => sema.may_give_promise(value),
            Kind::Ident(_) | Kind::Member { .. } | Kind::Call { .. } => {
                may_return_promise(sema, value)
            }
            _ => false,
        };
        if !may_promise {
            return Ok(None);
        }
        let ty = sema.type_of(value);
        let [signature] = sema.call_signatures(ty)?[..] else { return Ok(None) };
        let result = sema.return_type(signature).resolved()?;
        Ok(Self::of(sema, Some(signature), result))
    }

    fn of(sema: &mut Semantics, signature: Option<SignatureId>, ty: TypeId) -> Option<Self> {
        let members = sema.union_members(ty);
        let promises = members.iter().filter(|&&member| is_promise(sema, member)).count();
        let function = signature.and_then(|id| sema.signature(id).declaration);
        let is_async = function.is_some_and(|own| is_async(sema.module(own.file), own.node));
        let is_stored = !is_async
            && function.is_some_and(|function| {
                let module = sema.module(function.file);
                returned_values(module, function.node).into_iter().any(|value| {
                    matches!(
                        module.kind(value),
                        Kind::Member { .. }
                            | Kind::Index { .. }
                            | Kind::NonNull(_)
                            | Kind::Cast { .. }
                    )
                })
            });
        let function = function.filter(|own| sema.is_source(own.file));
        let result = signature.map_or(ty, |id| sema.return_type(id));
        let is_optional = sema.some_member(result, TypeFlags::VOID_LIKE | TypeFlags::NULL);
        let is_always = promises == members.len();
        (promises > 0).then_some(Self { function, is_async, is_always, is_stored, is_optional, ty })
    }

    /// How sure it is that code which takes the promise for a plain value means its result.
    pub(super) fn confidence_as_value(
        &self,
        sema: &mut Semantics,
        misuse: Misuse,
    ) -> Option<Confidence> {
        let members = sema.union_members(self.ty);
        let promise = members.into_iter().find(|&member| is_promise(sema, member))?;
        let result = sema.awaited(promise);
        let is_answer = sema.some_member(result, TypeFlags::BOOLEAN_LITERAL);
        let sure =
            if self.is_async && self.is_always { Confidence::Proven } else { Confidence::Likely };
        let may_be_falsy = TypeFlags::PRIMITIVE.difference(TypeFlags::VOID)
            | TypeFlags::TOP
            | TypeFlags::OPEN
            | TypeFlags::UNRESOLVED;
        match misuse {
            Misuse::Indexed | Misuse::Converted => {
                let present = sema.non_nullable(self.ty);
                // A subtype of `Promise` may have properties of its own.
                let mut members = sema.union_members(present).into_iter();
                members.all(|member| sema.is_global_type(member, Global::Promise)).then_some(sure)
            }
            // `Promise<boolean> | undefined` is tested for presence, and `boolean | Promise<boolean>` is not.
            Misuse::Tested | Misuse::Predicate(_) if !self.is_always => {
                (is_answer && !self.is_optional).then_some(sure)
            }
            _ if !self.is_always || self.is_stored && !is_answer => None,
            Misuse::Predicate(_) => Some(sure),
            _ if sema.some_member(result, may_be_falsy) => Some(sure),
            _ => Some(Confidence::Possible),
        }
    }
}

fn is_promise(sema: &mut Semantics, ty: TypeId) -> bool {
    sema.is_global_type(ty, Global::Promise)
        || sema.is(ty, TypeFlags::OBJECT | TypeFlags::INTERSECTION) && {
            let result = sema.awaited(ty);
            result != ty && result.resolved().is_ok()
        }
}

/// False where the declaration of a callee rules a promise out.
fn may_return_promise(sema: &mut Semantics, callee: NodeRef) -> bool {
    if !sema.has_prefilters() {
        return true;
    }
    let ty = sema.type_of(callee);
    sema.call_signatures(ty).unwrap_or_default().into_iter().any(|id| {
        sema.signature(id).declaration.is_none_or(|function| sema.may_give_promise(function))
    })
}
