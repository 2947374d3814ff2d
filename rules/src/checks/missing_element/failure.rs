//! The use of an element that goes wrong when the element is `undefined`.

use soundcheck_semantic::syntax::{is_null_filtered, outermost, test_of};
use soundcheck_symbols::{BinaryOp, Chain, UnaryOp};

use crate::checks::prelude::*;
use crate::common::reliance::is_defaulted;
use crate::common::reliance::is_optional_access;

#[derive(Clone, Copy)]
pub(super) enum Failure {
    /// This expression has the element, and is read from, called or iterated.
    Throws(NodeRef),
    /// This expression has it, and is computed with or passed on as a value.
    Spreads(NodeRef),
    Writes,
    Splices,
}

impl Failure {
    pub(super) fn place(self) -> Option<NodeRef> {
        let (Self::Throws(place) | Self::Spreads(place)) = self else { return None };
        Some(place)
    }
}

/// The first use that needs the element, unless one before it shows that the code expects none.
/// With `counts_passing`, it is enough that the element goes to a place that takes no `undefined`.
pub(super) fn failing_use(
    sema: &mut Semantics,
    element: NodeRef,
    counts_passing: bool,
) -> Option<Failure> {
    let mut uses = sema.uses(element, Scope::Callees);
    uses.retain(|used| used.path.is_empty() && !is_filtered(sema, used));
    let tests: Vec<_> = uses
        .iter()
        .map(|used| used.node)
        .filter(|&node| is_tested(sema.module(node.file), node.node))
        .collect();
    let mut passed = None;
    for used in &uses {
        let way = || std::iter::once(used.node).chain(used.route.hops());
        let module = sema.module(used.node.file);
        let is_checked = way()
            .any(|node| tests.iter().any(|test| test.file == node.file && test.node <= node.node))
            || way().any(|node| is_defaulted(sema, node) || is_asserted(sema, node));
        match used.kind {
            _ if is_checked => {}
            UseKind::Read(access) | UseKind::Write(access) | UseKind::Call(access)
                if !is_optional_access(module, access) =>
            {
                return Some(Failure::Throws(used.node));
            }
            UseKind::Operand if is_iterated(module, used.node.node) => {
                return Some(Failure::Throws(used.node));
            }
            UseKind::Operand if is_computed_with(module, used.node.node) => {
                passed = passed.or(Some(Failure::Spreads(used.node)));
            }
            UseKind::Escape
                if counts_passing
                    && passed.is_none()
                    && !is_held(sema, used)
                    && needs_value(sema, used.node) =>
            {
                passed = Some(Failure::Spreads(used.node));
            }
            _ => {}
        }
    }
    passed.filter(|_| tests.is_empty())
}

/// Whether the element was put in a literal or a collection, which is what goes on from there.
fn is_held(sema: &mut Semantics, used: &Use) -> bool {
    used.route.hops().filter(|&hop| hop != used.node).any(|hop| {
        match Slot::of(sema.module(hop.file), hop.node) {
            Some(Slot::Member { .. } | Slot::Element { .. } | Slot::Attribute { .. }) => true,
            Some(Slot::Argument { call, .. }) => {
                sema.library_call(hop.to(call)).is_some_and(|call| !call.stored.is_empty())
            }
            _ => false,
        }
    })
}

/// Whether a `??`, `||`, `!` or a parameter's default lies on the way to the use.
fn is_filtered(sema: &Semantics, used: &Use) -> bool {
    std::iter::once(used.node).chain(used.route.hops()).any(|node| {
        let module = sema.module(node.file);
        let declaration = syntax::local_declaration(module, node.node).map(|own| module.kind(own));
        is_null_filtered(module, node.node)
            || matches!(
                declaration,
                Some(
                    Kind::Parameter { initializer: Some(_), .. }
                        | Kind::PatternElement { default: Some(_), .. }
                )
            )
    })
}

fn is_tested(module: &Module, value: NodeId) -> bool {
    use BinaryOp::{EqEq, EqEqEq, InstanceOf, NotEq, NotEqEq};
    let whole = outermost(module, value);
    module.parent(whole).is_some_and(|parent| match module.kind(parent) {
        Kind::Unary { operator: UnaryOp::Bang | UnaryOp::TypeOf, .. }
        | Kind::Binary { operator: EqEq | EqEqEq | NotEq | NotEqEq | InstanceOf, .. } => true,
        Kind::Member { chain: Chain::Start, .. } => is_tested(module, parent),
        _ => test_of(module, parent) == Some(whole),
    })
}

/// Whether a guard on the way names the value, as `isUser(first)` or `assert(first)` does.
fn is_asserted(sema: &mut Semantics, value: NodeRef) -> bool {
    is_guarded(sema, value, |sema, tested| is_same_value(sema, tested, value))
}

/// Whether a check that comes before `place` has a node that `is_wanted` accepts.
pub(super) fn is_guarded(
    sema: &mut Semantics,
    place: NodeRef,
    mut is_wanted: impl FnMut(&mut Semantics, NodeRef) -> bool,
) -> bool {
    sema.guards(place).into_iter().any(|guard| {
        let mut nodes = sema.tested_nodes(place.to(guard.test)).into_iter();
        nodes.any(|node| is_wanted(sema, place.to(node))) && sema.is_check(place.file, guard)
    })
}

/// Whether two expressions are one reference, or the same call or index written twice.
pub(super) fn is_same_value(sema: &mut Semantics, one: NodeRef, other: NodeRef) -> bool {
    let module = sema.module(one.file);
    match module.kind(one.node) {
        Kind::Call { .. } | Kind::Index { .. } => {
            one.file == other.file && module.source(one.node) == module.source(other.node)
        }
        Kind::Ident(_) | Kind::Member { .. } => sema.is_same_reference(one, other),
        _ => false,
    }
}

fn is_iterated(module: &Module, value: NodeId) -> bool {
    module.parent(value).is_some_and(|parent| match module.kind(parent) {
        Kind::ForOf { .. } => true,
        Kind::Spread(_) => {
            module.parent(parent).is_some_and(|list| module.members(list).is_empty())
        }
        _ => false,
    })
}

/// Arithmetic, which makes `NaN` of `undefined`.
fn is_computed_with(module: &Module, value: NodeId) -> bool {
    use BinaryOp::{Add, Div, Mul, Sub};
    module.parent(value).is_some_and(|parent| match module.kind(parent) {
        Kind::Binary { operator, .. } => matches!(operator, Add | Sub | Mul | Div),
        Kind::Assign { operator, .. } => !syntax::is_plain(operator),
        _ => false,
    })
}

/// Whether a value is an argument or a result whose declared type has no room for `undefined`.
fn needs_value(sema: &mut Semantics, value: NodeRef) -> bool {
    let module = sema.module(value.file);
    let is_declared = match Slot::of(module, value.node) {
        _ if matches!(module.kind(value.node), Kind::ObjectLiteral(_) | Kind::ArrayLiteral(_)) => {
            false
        }
        Some(Slot::Argument { .. }) => true,
        Some(Slot::Return(function)) => {
            sema.options().strict_null_checks
                && module.as_function(function).is_some_and(|own| own.return_type.is_some())
        }
        _ => false,
    };
    let Some(site) = Site::at(sema, value).filter(|_| is_declared) else { return false };
    let admitting = TypeFlags::VOID_LIKE | TypeFlags::TOP | TypeFlags::OPEN | TypeFlags::UNRESOLVED;
    let targets = site.declared_targets(sema);
    !targets.is_empty()
        && !site.is_only_compared(sema)
        && targets.iter().all(|&target| !sema.is(target, admitting))
}
