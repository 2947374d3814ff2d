//! The places where a promise would be a mistake, told by syntax alone.

use soundcheck_semantic::syntax::{is_async, local_symbol, outermost, path_up, test_of};
use soundcheck_symbols::{AssignOp, BinaryOp, UnaryOp};

use crate::checks::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Misuse {
    Tested,
    /// With a constant, or with `null` by `??`.
    Compared,
    Indexed,
    /// Into text, or into its own properties.
    Converted,
    /// It is the answer of a predicate for the method of this name.
    Predicate(Name),
    /// It is an item that the method of this name tests.
    Items(Name),
    SkipsCatch(NodeId),
    SkipsFinally(NodeId),
}

const CONVERSIONS: Effects = Effects::CONVERTS.union(Effects::TESTS_ARGUMENT);

impl Misuse {
    /// What would go wrong if `value` were a promise.
    pub(super) fn of(module: &Module, value: NodeId) -> Option<Self> {
        use BinaryOp::{
            Add, EqEq, EqEqEq, In, LogicalAnd, LogicalOr, NotEq, NotEqEq, NullishCoalescing,
        };
        let parent = module.parent(value)?;
        match module.kind(parent) {
            Kind::Unary { operator: UnaryOp::Bang, .. } => Some(Self::Tested),
            Kind::Binary { operator: NullishCoalescing, left, .. } if left == value => {
                Some(Self::Compared)
            }
            Kind::Binary { operator: EqEq | EqEqEq | NotEq | NotEqEq, left, right } => {
                is_constant(module, if left == value { right } else { left })
                    .then_some(Self::Compared)
            }
            Kind::Switch { .. } => None,
            _ if test_of(module, parent) == Some(value) => Some(Self::Tested),
            Kind::Binary { operator: LogicalAnd | LogicalOr | NullishCoalescing, .. }
            | Kind::Conditional { .. }
            | Kind::NonNull(_) => Self::of(module, parent).filter(|&outer| outer != Self::Compared),
            Kind::Index { object, index, .. } if object == value => {
                (!matches!(module.kind(index), Kind::String(_) | Kind::Member { .. }))
                    .then_some(Self::Indexed)
            }
            Kind::Binary { operator: In, left, right } if right == value => {
                (!matches!(module.kind(left), Kind::String(key) if key == "then"))
                    .then_some(Self::Converted)
            }
            Kind::Binary { operator: Add, .. }
            | Kind::Assign { operator: AssignOp::AddAssign, .. }
            | Kind::ForIn { .. } => Some(Self::Converted),
            Kind::Template { .. } => Some(Self::Converted),
            Kind::Spread(_) => {
                let literal = module.kind(module.parent(parent)?);
                matches!(literal, Kind::ObjectLiteral(_) | Kind::JsxAttributes(_))
                    .then_some(Self::Converted)
            }
            Kind::Call { callee, arguments, .. }
                if module.list(arguments).first() == Some(&value) =>
            {
                let name =
                    module.name(callee).filter(|&name| may_have_effect(name, CONVERSIONS))?;
                let is_test = may_have_effect(name, Effects::TESTS_ARGUMENT);
                Some(if is_test { Self::Tested } else { Self::Converted })
            }
            Kind::Return(_) => Self::of_return(module, parent),
            _ => None,
        }
    }

    /// Where the misuse rests on a callee's name, whether that is the library's function.
    pub(super) fn is_confirmed(self, sema: &mut Semantics, value: NodeRef) -> bool {
        let module = sema.module(value.file);
        match module.parent(outermost(module, value.node)) {
            Some(call)
                if matches!(module.kind(call), Kind::Call { .. })
                    && matches!(self, Self::Converted) =>
            {
                sema.has_effect(value.to(call), CONVERSIONS)
            }
            _ => true,
        }
    }

    fn of_return(module: &Module, statement: NodeId) -> Option<Self> {
        let mut around = path_up(module, statement)
            .take_while(|&(outer, _)| module.as_function(outer).is_none());
        let found = around.find_map(|(outer, child)| {
            let Kind::Try { block, handler, finalizer } = module.kind(outer) else { return None };
            let handler =
                handler.filter(|&clause| child == block && !only_rethrows(module, clause));
            let finalizer =
                finalizer.filter(|&last| last != child && module.children(last).next().is_some());
            handler.map(Self::SkipsCatch).or(finalizer.map(Self::SkipsFinally))
        })?;
        // An async generator awaits what it returns.
        let function = module.enclosing_function(statement)?;
        let is_generator = module.modifiers(function).contains(Modifiers::GENERATOR);
        // Without `async`, a `finally` is the usual way to restore state after the synchronous part.
        let is_meant = matches!(found, Self::SkipsCatch(_)) || is_async(module, function);
        (is_meant && !is_generator).then_some(found)
    }
}

fn is_constant(module: &Module, node: NodeId) -> bool {
    match module.kind(node) {
        Kind::Null | Kind::Boolean(_) | Kind::String(_) | Kind::Number(_) => true,
        Kind::Ident(used) => used.symbol.is_none() && used.name == "undefined",
        _ => false,
    }
}

fn only_rethrows(module: &Module, clause: NodeId) -> bool {
    statements_before_rethrow(module, clause).is_some_and(|before| before.is_empty())
}

/// Whether a `catch` only hands the error to some calls, as to a logger, and throws it again.
pub(super) fn only_reports(module: &Module, clause: NodeId) -> bool {
    let is_report = |&statement: &NodeId| {
        matches!(module.kind(statement), Kind::ExpressionStatement(call) if matches!(module.kind(call), Kind::Call { .. }))
            && module.subtree(statement).any(|name| is_caught(module, clause, name))
    };
    statements_before_rethrow(module, clause).is_some_and(|before| before.iter().all(is_report))
}

fn statements_before_rethrow(module: &Module, clause: NodeId) -> Option<Vec<NodeId>> {
    let Kind::Catch { body, .. } = module.kind(clause) else { return None };
    let rethrows = |statement| matches!(module.kind(statement), Kind::Throw(thrown) if is_caught(module, clause, thrown));
    let count = module.children(body).position(rethrows)?;
    Some(module.children(body).take(count).collect())
}

fn is_caught(module: &Module, clause: NodeId, name: NodeId) -> bool {
    matches!(module.kind(clause), Kind::Catch { variable: Some(variable), .. }
        if local_symbol(module, name).is_some_and(|used| Some(used) == module.declared_symbol(variable)))
}
