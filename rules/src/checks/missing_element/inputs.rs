//! Whether what is searched for, or split, is a value that the code cannot know.

use soundcheck_semantic::syntax::{local_declaration, local_symbol, taker_of};

use super::absence::{Absence, Reason, is_bare_test};
use super::failure::{Failure, is_guarded};
use crate::checks::prelude::*;

pub(super) fn is_from_outside(sema: &mut Semantics, absence: &Absence, failure: Failure) -> bool {
    let (at, module) = (absence.source.node, sema.module(absence.source.node.file));
    let Some(call) = sema.library_call(at) else { return true };
    match absence.reason {
        Reason::NoSeparator => {
            let roots = std::iter::successors(call.receiver, |&text| match module.kind(text) {
                Kind::NonNull(inner) => Some(inner),
                _ => Some(Access::of(module, text)?.0),
            });
            roots.last().is_some_and(|root| is_input(module, root))
                && failure
                    .place()
                    .is_some_and(|place| sema.flow_container(place) == sema.flow_container(at))
        }
        Reason::NotFound(_) => {
            call.arguments.first().is_some_and(|&wanted| is_unknown(sema, at, wanted, failure))
        }
        _ => true,
    }
}

/// Whether nothing before a search speaks for its success.
fn is_unknown(sema: &mut Semantics, search: NodeRef, wanted: NodeId, failure: Failure) -> bool {
    let module = sema.module(search.file);
    let is_variable = |&name: &NodeId| {
        local_declaration(module, name).is_some_and(|own| {
            !module.contains(wanted, own) && module.enclosing_function(own).is_some()
        })
    };
    let names: Vec<_> = module.subtree(wanted).filter(is_variable).collect();
    let is_checked = is_guarded(sema, search, |_, tested| {
        let symbol = local_symbol(module, tested.node);
        names.is_empty()
            || names.iter().any(|&name| local_symbol(module, name) == symbol)
                && !is_bare_test(module, tested.node)
    });
    let function = module.enclosing_function(search.node);
    let is_open = |sema: &mut Semantics, name| {
        let home = local_declaration(module, name).and_then(|own| module.enclosing_function(own));
        match failure {
            // A callback that removes an object, as one that unsubscribes does, can run twice.
            Failure::Splices if home != function => {
                let ty = sema.type_of(search.to(wanted));
                name == wanted && !sema.every_member(ty, TypeFlags::PRIMITIVE | TypeFlags::TOP)
            }
            _ => taker_of(module, name).is_some(),
        }
    };
    !is_checked && (names.is_empty() || names.iter().any(|&name| is_open(sema, name)))
}

/// Whether a name is a parameter of a function that is no callback, and so whatever a caller likes.
pub(super) fn is_input(module: &Module, name: NodeId) -> bool {
    taker_of(module, name)
        .is_some_and(|function| !matches!(Slot::of(module, function), Some(Slot::Argument { .. })))
}
