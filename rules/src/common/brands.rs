//! Brands: the members that tag a type, and that no value has at run time.

use crate::checks::prelude::*;

/// The type without the parts of its intersections that only tag it, and whether there were any.
pub(crate) fn without_brands(sema: &mut Semantics, ty: TypeId) -> (TypeId, bool) {
    let (mut members, mut is_branded) = (Types::new(), false);
    for member in sema.union_members(ty) {
        let parts = sema.intersection_members(member);
        let is_primitive = parts.iter().any(|&part| sema.is(part, TypeFlags::PRESENT_PRIMITIVE));
        let mut is_tag =
            |part| sema.is(part, TypeFlags::OBJECT) && (is_primitive || is_phantom(sema, part));
        let kept: Vec<_> = parts.iter().copied().filter(|&part| !is_tag(part)).collect();
        is_branded |= kept.len() == 1 && parts.len() > 1;
        members.push(if let [only] = kept[..] { only } else { member });
    }
    (sema.union(&members), is_branded)
}

/// An object type whose members all have a symbol for a key, or can have one value at most.
fn is_phantom(sema: &mut Semantics, ty: TypeId) -> bool {
    let shape = sema.shape(ty);
    !shape.properties.is_empty()
        && !shape.has_signatures()
        && shape.properties.values().all(|property| {
            let ty = sema.property_type(property);
            property.key.name().is_none()
                || sema.is(ty, TypeFlags::UNIT | TypeFlags::NEVER | TypeFlags::VOID)
        })
}
