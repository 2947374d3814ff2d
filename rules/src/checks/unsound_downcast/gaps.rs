//! An object that is built in steps, before its cast or after it.

use soundcheck_semantic::syntax::constant_value;

use super::backing::Assertion;
use crate::checks::prelude::*;

/// What the target requires and the object is not made with.
pub(super) struct Gaps {
    /// There are some, and assignments fill them all.
    pub is_closed: bool,
    pub first_open: Option<Property>,
}

impl Assertion {
    /// The gaps of an operand that names a constant's object literal.
    pub(super) fn gaps_before(&self, sema: &mut Semantics) -> Option<Gaps> {
        let module = sema.module(self.node.file);
        let literal = constant_value(module, self.value.node)
            .filter(|&value| matches!(module.kind(value), Kind::ObjectLiteral(_)))?;
        let literal = self.node.to(literal);
        let uses = sema.uses(literal, Scope::Callees);
        Some(self.gaps(sema, &uses, literal))
    }

    /// The gaps of the object that is `made` there, given its uses.
    pub(super) fn gaps(&self, sema: &mut Semantics, uses: &[Use], made: NodeRef) -> Gaps {
        let mut written = Vec::new();
        for used in uses.iter().filter(|used| used.path.is_empty()) {
            written
                .extend(used.writes(sema).iter().filter_map(|write| write.path().first().copied()));
        }
        if written.contains(&Access::Item) && matches!(sema.kind(made), Kind::ObjectLiteral(_)) {
            return Gaps { is_closed: true, first_open: None };
        }
        let source = sema.type_of(made);
        let (source, wanted) = (sema.non_nullable(source), sema.shape(self.target));
        let required = wanted.properties.values().filter(|property| !property.is_optional());
        let missing: Vec<_> = required
            .filter(|property| sema.property(source, property.key) == Lookup::Absent)
            .collect();
        let open = missing.iter().find(|property| !written.contains(&Access::of_key(property.key)));
        Gaps {
            is_closed: !missing.is_empty() && open.is_none(),
            first_open: open.map(|&&open| open),
        }
    }
}
