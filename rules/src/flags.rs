//! Recognises numbers that are put together from the members of one enum.

use soundcheck_compat::{Checker, NodeRef, SymbolRef, TypeFlags};
use soundcheck_symbols::{AssignOp, BinaryOp, Kind, Module, SymbolFlags, SymbolId, UnaryOp};

use crate::flow::{Access, Callers, Origin, Seen};

/// Whether the number at `path` visibly comes from the enum's members, bit operations on them and
/// zero, and from nothing else that is in sight.
pub(crate) fn is_made_of(
    checker: &mut Checker,
    value: NodeRef,
    path: &[Access],
    enumeration: SymbolRef,
) -> bool {
    Flags { enumeration, budget: 64 }.make_up(checker, value, path)
}

struct Flags {
    enumeration: SymbolRef,
    budget: u32,
}

impl Flags {
    fn make_up(&mut self, checker: &mut Checker, value: NodeRef, path: &[Access]) -> bool {
        let mut is_any_known = false;
        let foreign =
            Origin::of(value, path).search(checker, Callers::None, |checker, origin| match origin
                .path
                .is_empty()
                .then(|| self.judge(checker, origin.node))
                .flatten()
            {
                Some(true) => {
                    is_any_known = true;
                    Seen::Opaque
                }
                Some(false) => Seen::Found(()),
                None => Seen::Through,
            });
        is_any_known && foreign.is_none()
    }

    /// `None` where the answer lies further back.
    fn judge(&mut self, checker: &mut Checker, value: NodeRef) -> Option<bool> {
        // What is too long to read to its end gets the benefit of the doubt.
        let Some(budget) = self.budget.checked_sub(1) else { return Some(true) };
        self.budget = budget;
        let ty = checker.type_of_expression(value);
        let ty = checker.non_nullable(ty);
        if checker.enum_of(ty).is_some() || checker.is(ty, TypeFlags::UNRESOLVED) {
            return Some(checker.enum_of(ty).is_none_or(|it| it == self.enumeration));
        }
        let kind = checker.kind(value);
        let module = checker.module(value.file);
        let mut is_flags = |operand| self.make_up(checker, value.to(operand), &[]);
        match kind {
            Kind::Number(number) => Some(number == 0.0),
            Kind::Ident(used) => {
                used.symbol.is_some_and(|it| is_counted(module, it)).then_some(false)
            }
            Kind::Unary { operator: UnaryOp::Tilde, operand } => Some(is_flags(operand)),
            // A mask leaves only its own bits.
            Kind::Binary { operator: BinaryOp::BitAnd, left, right }
            | Kind::Assign { operator: AssignOp::BitAndAssign, target: left, value: right } => {
                Some(is_flags(right) || is_flags(left))
            }
            Kind::Binary { operator: BinaryOp::BitOr | BinaryOp::BitXor, left, right }
            | Kind::Assign {
                operator: AssignOp::BitOrAssign | AssignOp::BitXorAssign,
                target: left,
                value: right,
            } => Some(is_flags(right) && is_flags(left)),
            Kind::Binary {
                operator: BinaryOp::LShift | BinaryOp::RShift | BinaryOp::ZeroFillRShift,
                left,
                ..
            } => Some(is_flags(left)),
            Kind::Binary {
                operator: BinaryOp::LogicalAnd | BinaryOp::LogicalOr | BinaryOp::NullishCoalescing,
                ..
            } => None,
            Kind::Binary { .. } | Kind::Unary { .. } | Kind::Update(_) => Some(false),
            _ => None,
        }
    }
}

/// Whether a variable is changed by arithmetic anywhere.
fn is_counted(module: &Module, symbol: SymbolId) -> bool {
    use AssignOp::{AddAssign, DivAssign, ModAssign, MulAssign, SubAssign};
    module.symbol(symbol).flags.contains(SymbolFlags::ASSIGNED)
        && module.uses(symbol).iter().any(|&name| {
            match module.parent(name).map(|it| module.kind(it)) {
                Some(Kind::Assign {
                    operator: AddAssign | SubAssign | MulAssign | DivAssign | ModAssign,
                    target,
                    ..
                }) => target == name,
                parent => matches!(parent, Some(Kind::Update(_))),
            }
        })
}
