//! Recognizes numbers that are put together from the members of one enum.

use soundcheck_symbols::{AssignOp, BinaryOp, UnaryOp};

use crate::checks::prelude::*;

/// Whether the number at `path` visibly comes from the enum's members, bit operations on them and
/// zero, and from nothing else that is in sight.
pub(super) fn is_made_of(
    sema: &mut Semantics,
    value: NodeRef,
    path: &[Access],
    enumeration: SymbolRef,
) -> bool {
    Flags { enumeration, entered: Vec::new() }.make_up(sema, value, path)
}

/// Whether an enum is declared with shifts, so that most numbers are some set of its members.
pub(super) fn is_set_of_flags(sema: &mut Semantics, enumeration: SymbolRef) -> bool {
    sema.enum_members(enumeration).iter().any(|member| {
        let module = sema.module(member.node.file);
        let mut nodes = module.children(member.node.node);
        nodes.any(|value| {
            matches!(module.kind(value), Kind::Binary { operator: BinaryOp::LShift, .. })
        })
    })
}

struct Flags {
    enumeration: SymbolRef,
    /// The operations that have been read. One that is met again, as in a loop, adds nothing.
    entered: Vec<NodeRef>,
}

impl Flags {
    fn make_up(&mut self, sema: &mut Semantics, value: NodeRef, path: &[Access]) -> bool {
        let mut is_any_known = false;
        let foreign =
            Trace::new(value, path, Scope::Callees).find(sema, |sema, source| {
                match source.path.is_empty().then(|| self.judge(sema, source.node)).flatten() {
                    Some(true) => {
                        is_any_known = true;
                        Visit::Skip
                    }
                    Some(false) => Visit::Found(()),
                    None => Visit::Enter,
                }
            });
        is_any_known && foreign.is_none()
    }

    /// `None` where the answer lies further back.
    fn judge(&mut self, sema: &mut Semantics, value: NodeRef) -> Option<bool> {
        use AssignOp::{BitAndAssign, BitOrAssign, BitXorAssign};
        let ty = sema.type_of(value);
        let ty = sema.non_nullable(ty);
        if sema.enum_of(ty).is_some() || sema.is(ty, TypeFlags::UNRESOLVED) {
            return Some(sema.enum_of(ty).is_none_or(|owner| owner == self.enumeration));
        }
        let module = sema.module(value.file);
        let is_operation = |node| match module.kind(node) {
            Kind::Binary { operator, .. } => !operator.may_short_circuit(),
            Kind::Assign { operator, .. } => !syntax::is_plain(operator),
            kind => matches!(kind, Kind::Unary { .. } | Kind::Update(_)),
        };
        if !is_operation(value.node) {
            return if let Kind::Number(number) = module.kind(value.node) {
                Some(number == 0.0)
            } else {
                None
            };
        }
        // What is too long to read to its end gets the benefit of the doubt.
        if self.entered.contains(&value)
            || !sema.within(Limit::Neighbors, self.entered.len())
            || !sema.can_nest()
        {
            return Some(true);
        }
        self.entered.push(value);
        let mut is_flags = |operand| self.make_up(sema, value.to(operand), &[]);
        Some(match module.kind(value.node) {
            Kind::Unary { operator: UnaryOp::Tilde, operand } => is_flags(operand),
            // A mask leaves only its own bits.
            Kind::Binary { operator: BinaryOp::BitAnd, left, right }
            | Kind::Assign { operator: BitAndAssign, target: left, value: right } => {
                is_flags(right) || is_flags(left)
            }
            Kind::Binary { operator: BinaryOp::BitOr | BinaryOp::BitXor, left, right }
            | Kind::Assign { operator: BitOrAssign | BitXorAssign, target: left, value: right } => {
                is_flags(right) && is_flags(left)
            }
            Kind::Binary {
                operator: BinaryOp::LShift | BinaryOp::RShift | BinaryOp::ZeroFillRShift,
                left,
                ..
            } => is_flags(left),
            _ => false,
        })
    }
}
