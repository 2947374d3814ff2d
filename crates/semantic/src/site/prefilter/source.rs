//! The hazards that a value can have, by its type.

use super::{Hazards, evidence};
use crate::{Access, Limit, Property, PropertyFlags, Semantics, TypeFlags, TypeId};

pub(super) fn hazards(sema: &mut Semantics, ty: TypeId, wanted: Hazards) -> Hazards {
    let ty = sema.constraint(ty);
    let members = sema.union_members(ty);
    let of_member = |member| match member {
        TypeId::NUMBER => Hazards::ENUM,
        _ if sema.is(member, TypeFlags::PRIMITIVE | TypeFlags::NEVER) => Hazards::empty(),
        _ if !wanted.intersects(Hazards::FUNCTION) => Hazards::all(),
        _ => (Hazards::all() - Hazards::FUNCTION) | of_functions(sema, member, 0),
    };
    wanted & members.into_iter().map(of_member).collect()
}

/// Those of the functions that a type holds. Most data holds none.
fn of_functions(sema: &mut Semantics, ty: TypeId, depth: u8) -> Hazards {
    if sema.is(ty, TypeFlags::OPEN | TypeFlags::UNRESOLVED) {
        return if depth == 0 { Hazards::FUNCTION } else { Hazards::empty() };
    }
    if !sema.is(ty, TypeFlags::STRUCTURED) || usize::from(depth) > Limit::TypeDepth.value() {
        return Hazards::empty();
    }
    sema.memo(|caches| &mut caches.source_hazards, (ty, depth), |sema| read(sema, ty, depth))
}

fn read(sema: &mut Semantics, ty: TypeId, depth: u8) -> Hazards {
    if sema.is(ty, TypeFlags::UNION | TypeFlags::INTERSECTION) {
        let is_union = sema.is(ty, TypeFlags::UNION);
        let parts = if is_union { sema.union_members(ty) } else { sema.intersection_members(ty) };
        return until_all(parts.into_iter().map(|part| of_functions(sema, part, depth)));
    }
    if sema.is_collection(ty) {
        let item = sema.type_at(ty, &[Access::Item]).ok().flatten();
        return item.map_or(Hazards::FUNCTION, |item| of_functions(sema, item, depth + 1));
    }
    // The platform's objects all have methods, and below the top they meet only their own kind.
    if sema.instance_of(ty).is_some_and(|symbol| sema.is_library(symbol.file)) {
        let held = sema.type_arguments(ty);
        let held = held.iter().map(|&part| of_functions(sema, part, depth + 1));
        return if depth == 0 { Hazards::FUNCTION } else { until_all(held) };
    }
    let shape = sema.shape(ty);
    if shape.incomplete.is_some() || shape.properties.len() > Limit::Declarations.value() {
        return Hazards::FUNCTION;
    }
    let mut found = Hazards::empty();
    for &id in shape.calls.iter().chain(&shape.constructs) {
        found |= match sema.signature(id).declaration {
            Some(function) => {
                (evidence::of_function(sema, function) | evidence::of_result(sema, function))
                    & Hazards::FUNCTION
            }
            None => Hazards::FUNCTION,
        };
    }
    let indexed: Vec<_> =
        shape.indexes.iter().map(|index| sema.checker.force(index.value)).collect();
    found |= until_all(indexed.into_iter().map(|part| of_functions(sema, part, depth + 1)));
    until_all(
        std::iter::once(found)
            .chain(shape.properties.values().map(|own| of_property(sema, own, depth))),
    )
}

fn of_property(sema: &mut Semantics, property: &Property, depth: u8) -> Hazards {
    match property.declaration.filter(|_| property.flags.contains(PropertyFlags::METHOD)) {
        Some(method) => evidence::of_function(sema, method),
        None => {
            let ty = sema.property_type(property);
            of_functions(sema, ty, depth + 1)
        }
    }
}

/// Reads no more parts once both hazards are found.
fn until_all(mut parts: impl Iterator<Item = Hazards>) -> Hazards {
    let mut found = Hazards::empty();
    while found != Hazards::FUNCTION
        && let Some(part) = parts.next()
    {
        found |= part;
    }
    found
}
