//! The members of a class or interface that narrow a parameter of what they override.

use super::bivariance::Narrowed;
use crate::checks::prelude::*;

/// A member that narrows a parameter of the member that it overrides or implements.
pub(crate) struct Override {
    pub narrowed: Narrowed,
    pub own: Property,
    /// The type after `extends` or `implements`.
    pub base: TypeId,
    /// The member's declaration, or the clause if the member is inherited.
    pub place: NodeId,
}

/// The overrides of a class or interface, each member once, and whether all could be decided.
pub(crate) fn overrides(cx: &mut Context, owner: NodeId) -> (Vec<Override>, Checked) {
    let (mut found, mut outcome) = (Vec::<Override>::new(), Ok(()));
    let is_static = |&member: &NodeId| cx.module.modifiers(member).contains(Modifiers::STATIC);
    let has_statics = cx.module.members(owner).iter().any(is_static);
    for clause in HeritageClause::all_of(cx.module, cx.at(owner)) {
        let statics = has_statics.then(|| clause.static_types(cx.sema)).flatten();
        let sides = [(clause.instance_types(cx.sema), false), (statics, true)];
        for (types, is_static) in sides {
            let Some((own, base)) = types else { continue };
            outcome = outcome.and(base.resolved().map(drop));
            for key in keys_to_check(cx.sema, &clause, base, is_static) {
                match cx.sema.check(|sema| check_member(sema, &clause, key, own, base)) {
                    Ok(Some(new))
                        if found.iter().all(|old| old.own.declaration != new.own.declaration) =>
                    {
                        found.push(new);
                    }
                    other => outcome = outcome.and(other.map(drop)),
                }
            }
        }
    }
    (found, outcome)
}

/// The members that the owner declares, and those that it inherits for an interface that it implements.
fn keys_to_check(
    sema: &mut Semantics,
    clause: &HeritageClause,
    base: TypeId,
    is_static: bool,
) -> Vec<PropertyKey> {
    if clause.is_implements {
        return sema.shape(base).properties.keys().copied().collect();
    }
    let module = sema.module(clause.owner.file);
    let statics = module.members(clause.owner.node).iter().copied();
    let members: Vec<_> = match is_static {
        true => {
            statics.filter(|&member| module.modifiers(member).contains(Modifiers::STATIC)).collect()
        }
        false => syntax::instance_members(module, clause.owner.node).collect(),
    };
    members.into_iter().filter_map(|member| sema.member_key(clause.owner.to(member))).collect()
}

fn check_member(
    sema: &mut Semantics,
    clause: &HeritageClause,
    key: PropertyKey,
    owner: TypeId,
    base: TypeId,
) -> Checked<Option<Override>> {
    let Some(wanted) = sema.declared_property(base, key).decided()? else { return Ok(None) };
    let own = sema.declared_property(owner, key).found();
    let Some(own) = own.filter(|own| own.declaration != wanted.declaration) else {
        return Ok(None);
    };
    let [source, target] = [own, wanted].map(|property| {
        let ty = sema.property_type(&property);
        sema.without(ty, TypeFlags::NULLABLE)
    });
    let is_method = own.flags.contains(PropertyFlags::METHOD);
    let Some(narrowed) =
        Narrowed::find(sema, source, target)?.filter(|found| found.is_direct || !is_method)
    else {
        return Ok(None);
    };
    let is_declared_here = |member: &NodeRef| {
        member.file == clause.owner.file
            && sema.module(member.file).contains(clause.owner.node, member.node)
    };
    let place = own.declaration.filter(is_declared_here).unwrap_or(clause.base).node;
    let narrowed = Narrowed { member: narrowed.member.or(Some(own)), ..narrowed };
    Ok(Some(Override { narrowed, own, base, place }))
}
