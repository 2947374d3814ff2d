//! What a write stores, traced back through the calls that lead to it.

use soundcheck_semantic::syntax::{evaluates_to, is_null_filtered};

use crate::checks::prelude::*;

/// The type of a new value that the write stores and that `holds` rules out. What it only moves
/// around inside the shared value is left out. The flag says that only the declared type misfits,
/// and all that this call takes from its other arguments fits.
pub(super) fn misfit(
    sema: &mut Semantics,
    site: &Site,
    write: &Write,
    (value, part): (NodeRef, Option<Access>),
    holds: TypeId,
) -> Checked<Option<(TypeId, bool)>> {
    let (source, uses) = (site.source(sema), site.uses(sema));
    let seen = sema.literal_type(value);
    let Some(seen) = sema.type_at(seen, part.as_slice())? else { return Ok(None) };
    if keeps_its_place(sema, write, value, seen) || !write.can_run(sema, uses, source, value)? {
        return Ok(None);
    }
    let (mut is_read_elsewhere, mut outcome) = (false, Ok(()));
    let found = Trace::beside(write.used, value, part.as_slice()).find(sema, |sema, from| {
        let module = sema.module(from.node.file);
        let is_branch = from.node.file == value.file
            && from.route.hops().all(|hop| {
                hop.file == value.file
                    && module.children(hop.node).any(|inner| evaluates_to(module, hop.node, inner))
            });
        if is_branch && write.can_run(sema, uses, source, from.node) == Ok(false) {
            return Visit::Skip;
        }
        let ty = sema.literal_type(from.node);
        let ty = match sema.type_at(ty, &from.path) {
            Ok(Some(ty)) => ty,
            other => {
                outcome = outcome.and(other.map(drop));
                return Visit::Enter;
            }
        };
        let is_filtered = from
            .route
            .hops()
            .chain([from.node])
            .any(|hop| is_null_filtered(sema.module(hop.file), hop.node));
        let ty = if is_filtered && from.path.is_empty() { sema.non_nullable(ty) } else { ty };
        let ty = passing_guards(sema, ty, seen);
        let is_generic =
            from.route.calls().next().is_some() && sema.is(ty, TypeFlags::HAS_PARAMETERS);
        match sema.is_assignable(ty, holds) {
            Answer::Yes => {
                is_read_elsewhere |= !from.path.is_empty()
                    && !is_derived(sema, site, from.node)
                    && from.path.len() > part.iter().len();
                Visit::Skip
            }
            _ if is_moved(sema, site, from, ty) => Visit::Skip,
            // Only the callee knows what its type parameters stand for.
            _ if is_generic => Visit::Enter,
            Answer::No
                if from.path.is_empty()
                    && matches!(module.kind(from.node.node), Kind::ArrayLiteral(_)) =>
            {
                match misfit_items(sema, site, write, from, holds) {
                    Ok(true) => Visit::Found(ty),
                    _ => Visit::Skip,
                }
            }
            Answer::No => Visit::EnterOr(ty),
            Answer::Unknown(cause) => {
                outcome = Err(cause);
                Visit::Enter
            }
        }
    });
    match found {
        Some(stored) => Ok(Some((stored, is_sorted_out(sema, value, seen)))),
        None if is_read_elsewhere && !sema.is(seen, TypeFlags::HAS_PARAMETERS) => {
            Ok(Some((seen, true)))
        }
        None => outcome.map(|()| None),
    }
}

/// `list[to] = list[from]` stores an item of that very list. In generic code, `own[key] = other[key]`
/// stores what belongs under that key, whichever it is.
fn keeps_its_place(sema: &mut Semantics, write: &Write, value: NodeRef, seen: TypeId) -> bool {
    let UseKind::Write(target) = write.used.kind else { return false };
    let (Kind::Index { object: own, index: key, .. }, Kind::Index { object, index, .. }) =
        (sema.kind(write.node.to(target)), sema.kind(value))
    else {
        return false;
    };
    let list = sema.type_of(write.node.to(own));
    sema.array_element(list).is_some()
        && sema.is_same_reference(write.node.to(own), value.to(object))
        || sema.is(seen, TypeFlags::HAS_PARAMETERS)
            && sema.is_same_reference(write.node.to(key), value.to(index))
}

/// Whether generic code compares the value first, which its types do not follow.
fn is_sorted_out(sema: &mut Semantics, value: NodeRef, seen: TypeId) -> bool {
    let module = sema.module(value.file);
    sema.is(seen, TypeFlags::HAS_PARAMETERS)
        && sema.guards(value).into_iter().any(|guard| {
            Nodes::of(module.kind(guard.test)).intersects(Nodes::COMPARISON)
                && module
                    .children(guard.test)
                    .any(|operand| sema.is_same_reference(value, value.to(operand)))
        })
}

/// Whether a list that is made in the write has an item that does not fit, as in `[...old, added]`.
fn misfit_items(
    sema: &mut Semantics,
    site: &Site,
    write: &Write,
    list: &Source,
    holds: TypeId,
) -> Checked<bool> {
    let item = sema.type_at(holds, &[Access::Item])?.filter(|_| list.route.hops().next().is_none());
    let Some(item) = item else { return Ok(true) };
    Ok(misfit(sema, site, write, (list.node, Some(Access::Item)), item)?
        .is_some_and(|(_, fits)| !fits))
}

/// The members of a source's type that get past the callee's guards to a use of type `seen`.
fn passing_guards(sema: &mut Semantics, ty: TypeId, seen: TypeId) -> TypeId {
    if sema.is(seen, TypeFlags::HAS_PARAMETERS) || ty == seen {
        return ty;
    }
    let mut members = sema.union_members(ty);
    members.retain(|member| {
        sema.is_assignable(*member, seen) != Answer::No
            || sema.is_assignable(seen, *member) == Answer::Yes && seen != TypeId::NEVER
    });
    sema.union(&members)
}

/// Whether an expression holds a use of the shared value.
fn is_derived(sema: &mut Semantics, site: &Site, value: NodeRef) -> bool {
    let module = sema.module(value.file);
    let mut uses = site.uses(sema).iter().flat_map(|used| used.route.hops().chain([used.node]));
    value == site.value
        || uses.any(|used| used.file == value.file && module.contains(value.node, used.node))
}

/// Whether a source is an object that is made of what the shared value holds, as a copy is.
fn is_moved(sema: &mut Semantics, site: &Site, from: &Source, ty: TypeId) -> bool {
    let module = sema.module(from.node.file);
    match module.kind(from.node.node) {
        Kind::ObjectLiteral(members) => module.list(members).iter().any(|&member| {
            matches!(module.kind(member), Kind::Spread(_))
                && is_derived(sema, site, from.node.to(member))
        }),
        Kind::Call { .. } => {
            !sema.every_member(ty, TypeFlags::PRIMITIVE) && is_derived(sema, site, from.node)
        }
        _ => false,
    }
}
