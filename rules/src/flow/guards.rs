//! Conditions on what a place holds, decided for a place whose type is narrower than its code knows.

use soundcheck_compat::{Answer, Checker, NodeRef, Relation, TypeFlags, TypeId};
use soundcheck_symbols::{AssignOp, BinaryOp, Kind, Module, NodeId, UnaryOp};

use crate::syntax::path_up;

/// The target of a write, which really holds a value of type `holds`.
#[derive(Clone, Copy)]
pub(super) struct Guarded {
    pub target: NodeRef,
    pub holds: TypeId,
}

impl Guarded {
    /// Whether an operator, a branch or an early exit keeps the assignment from running.
    pub(super) fn is_skipped(self, checker: &mut Checker, assignment: NodeId) -> bool {
        let module = checker.module(self.target.file);
        let fills_gap = matches!(
            module.kind(assignment),
            Kind::Assign { operator: AssignOp::NullishAssign | AssignOp::OrAssign, .. }
        );
        if fills_gap && self.is_present(checker) {
            return true;
        }
        let mut way =
            path_up(module, assignment).take_while(|it| module.as_function(it.0).is_none());
        way.any(|(parent, child)| match module.kind(parent) {
            Kind::If { test, then, .. } if child != test => {
                self.decide(checker, test) == Some(child != then)
            }
            Kind::Block(all) => self.exits_before(checker, module.list(all), child),
            _ => false,
        })
    }

    fn exits_before(self, checker: &mut Checker, statements: &[NodeId], last: NodeId) -> bool {
        const MAX_STATEMENTS: usize = 16;
        let module = checker.module(self.target.file);
        let earlier = &statements[..statements.partition_point(|&it| it < last)];
        earlier.iter().rev().take(MAX_STATEMENTS).any(|&statement| match module.kind(statement) {
            Kind::If { test, then, .. } => {
                exits(module, then) && self.decide(checker, test) == Some(true)
            }
            _ => false,
        })
    }

    /// The branch of a conditional expression that is taken, or the expression itself.
    pub(super) fn live_branch(self, checker: &mut Checker, mut value: NodeRef) -> NodeRef {
        while let Kind::Conditional { test, then, otherwise } = checker.kind(value)
            && let Some(holds) = self.decide(checker, test)
        {
            value.node = if holds { then } else { otherwise };
        }
        value
    }

    fn is_present(self, checker: &Checker) -> bool {
        !checker.some_member(self.holds, TypeFlags::NULLABLE | TypeFlags::TOP)
    }

    fn decide(self, checker: &mut Checker, test: NodeId) -> Option<bool> {
        use BinaryOp::{EqEq, EqEqEq, LogicalAnd, LogicalOr, NotEq, NotEqEq};
        let module = checker.module(self.target.file);
        match module.kind(test) {
            Kind::Unary { operator: UnaryOp::Bang, operand } => {
                self.decide(checker, operand).map(|it| !it)
            }
            Kind::Binary { operator: operator @ (LogicalAnd | LogicalOr), left, right } => {
                let settles = Some(operator == LogicalOr);
                let (left, right) = (self.decide(checker, left), self.decide(checker, right));
                if left == settles || right == settles { settles } else { left.and(right) }
            }
            Kind::Binary {
                operator: operator @ (EqEq | EqEqEq | NotEq | NotEqEq),
                left,
                right,
            } => Some(self.equals(checker, left, right)? == matches!(operator, EqEq | EqEqEq)),
            _ => (self.reads(module, test) && self.is_present(checker)).then_some(true),
        }
    }

    fn equals(self, checker: &mut Checker, left: NodeId, right: NodeId) -> Option<bool> {
        let module = checker.module(self.target.file);
        if let (Kind::Unary { operator: UnaryOp::TypeOf, operand }, Kind::String(name)) =
            (module.kind(left), module.kind(right))
        {
            let flags = match name.as_str() {
                _ if !self.reads(module, operand) => return None,
                "string" => TypeFlags::STRING_LIKE,
                "number" => TypeFlags::NUMBER_LIKE,
                "boolean" => TypeFlags::BOOLEAN_LITERAL,
                "undefined" => TypeFlags::VOID_LIKE,
                "object" => TypeFlags::OBJECT | TypeFlags::NULL,
                _ => return None,
            };
            let may_be = checker.maybe(self.holds, flags);
            return (may_be == checker.every_member(self.holds, flags)).then_some(may_be);
        }
        if !self.reads(module, left) {
            return None;
        }
        let other = checker.type_of_expression(self.target.to(right));
        let is_apart = match checker.is(other, TypeFlags::NULLABLE) {
            true => self.is_present(checker),
            false => checker.relate(Relation::Comparable, other, self.holds) == Answer::No,
        };
        is_apart.then_some(false)
    }

    /// Whether an expression is the target, or a variable that was read from it.
    fn reads(self, module: &Module, value: NodeId) -> bool {
        let initializer = || {
            let Kind::Ident(used) = module.kind(value) else { return None };
            let declaration = module.parent(*module.symbol(used.symbol?).declarations.first()?)?;
            let Kind::Variable { initializer, .. } = module.kind(declaration) else { return None };
            initializer
        };
        module.source(initializer().unwrap_or(value)) == module.source(self.target.node)
    }
}

fn exits(module: &Module, statement: NodeId) -> bool {
    let last = match module.kind(statement) {
        Kind::Block(all) => module.list(all).last().copied().unwrap_or(statement),
        _ => statement,
    };
    matches!(
        module.kind(last),
        Kind::Return(_) | Kind::Continue(_) | Kind::Break(_) | Kind::Throw(_)
    )
}
