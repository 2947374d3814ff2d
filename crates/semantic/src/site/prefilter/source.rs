//! The hazards that a value can have, by its type.

use super::Hazards;
use crate::{Access, Limit, PropertyFlags, Semantics, TypeFlags, TypeId};

pub(super) fn hazards(sema: &mut Semantics, ty: TypeId) -> Hazards {
    let ty = sema.constraint(ty);
    let members = sema.union_members(ty);
    let of_member = |member| match member {
        TypeId::NUMBER => Hazards::ENUM,
        _ if sema.is(member, TypeFlags::PRIMITIVE | TypeFlags::NEVER) => Hazards::empty(),
        _ => (Hazards::all() - Hazards::FUNCTION) | of_part(sema, member, 0),
    };
    members.into_iter().map(of_member).collect()
}

/// Those of a function, if the type holds one. Most data does not.
fn of_part(sema: &mut Semantics, ty: TypeId, depth: u8) -> Hazards {
    if sema.is(ty, TypeFlags::OPEN | TypeFlags::UNRESOLVED) {
        return Hazards::FUNCTION;
    }
    if !sema.is(ty, TypeFlags::STRUCTURED) || usize::from(depth) > Limit::TypeDepth.value() {
        return Hazards::empty();
    }
    let find = |sema: &mut Semantics| {
        if holds_function(sema, ty, depth) { Hazards::FUNCTION } else { Hazards::empty() }
    };
    sema.memo(|caches| &mut caches.source_hazards, (ty, depth), find)
}

fn holds_function(sema: &mut Semantics, ty: TypeId, depth: u8) -> bool {
    let holds = |sema: &mut Semantics, part, depth| !of_part(sema, part, depth).is_empty();
    if sema.is(ty, TypeFlags::UNION) {
        return sema.union_members(ty).into_iter().any(|member| holds(sema, member, depth));
    }
    if sema.is(ty, TypeFlags::INTERSECTION) {
        return sema.intersection_members(ty).into_iter().any(|part| holds(sema, part, depth));
    }
    if sema.is_collection(ty) {
        let item = sema.type_at(ty, &[Access::Item]).ok().flatten();
        return item.is_none_or(|item| holds(sema, item, depth + 1));
    }
    // The platform's objects all have methods, and below the top they meet only their own kind.
    if sema.instance_of(ty).is_some_and(|symbol| sema.is_library(symbol.file)) {
        return depth == 0
            || sema.type_arguments(ty).iter().any(|&part| holds(sema, part, depth + 1));
    }
    let shape = sema.shape(ty);
    shape.has_signatures()
        || shape.incomplete.is_some()
        || shape.properties.values().any(|property| property.flags.contains(PropertyFlags::METHOD))
        || shape.properties.values().any(|property| {
            let part = sema.property_type(property);
            holds(sema, part, depth + 1)
        })
        || shape.indexes.iter().any(|index| {
            let part = sema.checker.force(index.value);
            holds(sema, part, depth + 1)
        })
}
