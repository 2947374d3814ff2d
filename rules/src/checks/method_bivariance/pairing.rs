//! Whether the project's calls keep a narrowed method to its own values.
//!
//! A table of handlers or providers pairs each implementation with the values that it made or asked
//! for, which the types cannot say. Its calls are then in sight, and none brings anything unfit.

use crate::checks::prelude::*;
use crate::common::bivariance::{Call, Evidence, Narrowed};
use crate::common::misfits::may_misfit;
use crate::common::usage::is_imported;

pub(super) fn is_paired(sema: &mut Semantics, narrowed: &Narrowed, evidence: &Evidence) -> bool {
    if evidence.reliance.is_none() || matches!(evidence.call, Call::Never | Call::Misfits(_)) {
        return false;
    }
    let [own, wanted] = [narrowed.own, narrowed.wanted].map(|id| sema.signature(id).declaration);
    // A body in use that reads nothing which a value may lack has only its annotation wrong.
    let has_body = own.is_some_and(|own| syntax::body(sema.module(own.file), own.node).is_some());
    let is_tolerant = own != wanted && evidence.reliance.failure().is_none() && has_body;
    let drops_null = sema.some_member(narrowed.passed, TypeFlags::NULL)
        && !sema.some_member(narrowed.taken, TypeFlags::NULL);
    if is_tolerant && !drops_null && own.is_some_and(|own| is_imported(sema, own.file)) {
        return true;
    }
    let wide = calls_of(sema, wanted);
    // `Queue<unknown>` stands for any queue, in code that only keeps it.
    let is_erased = narrowed.passed == TypeId::UNKNOWN && evidence.call == Call::OutOfSight;
    if is_erased && !calls_of(sema, own).is_empty() && (own == wanted || wide.is_empty()) {
        return true;
    }
    if wide.is_empty() {
        // The contract is only a checklist for a class that is used under its own type.
        return evidence.call == Call::OutOfSight && calls_of(sema, own).len() > 1;
    }
    // Among many callers, some pass what is meant for another implementation.
    const MANY: usize = 3;
    let is_unconnected =
        !drops_null && evidence.call == Call::OutOfSight && evidence.reliance.failure().is_none();
    is_unconnected && wide.len() >= MANY
        || wide.into_iter().all(|call| {
            match sema
                .invocation(call)
                .and_then(|given| given.arguments.get(narrowed.position).copied())
            {
                Some(argument) => !may_misfit(sema, call.to(argument), narrowed.taken),
                None => {
                    is_tolerant
                        || sema.is_assignable(TypeId::UNDEFINED, narrowed.taken) != Answer::No
                }
            }
        })
}

/// The calls that name a method, but for those through `super`.
fn calls_of(sema: &mut Semantics, method: Option<NodeRef>) -> Vec<NodeRef> {
    let accesses = method.map(|method| sema.accesses_of(method, |_| true));
    let call_of = |access: NodeRef| {
        let module = sema.module(access.file);
        let (object, _) = Access::of(module, access.node)?;
        sema.call_of(access).filter(|_| module.kind(object) != Kind::Super)
    };
    accesses.into_iter().flatten().filter_map(call_of).collect()
}
