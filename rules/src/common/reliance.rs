//! Whether code relies on a type that its value need not have.
//!
//! The value has type `actual`, and the code takes it for `claimed`. Each use of the value is judged
//! with the type that it really has at that place, after the guards on the way.

use soundcheck_semantic::syntax::{outermost, test_of};
use soundcheck_symbols::{AssignOp, BinaryOp, Chain, UnaryOp};

use crate::checks::prelude::*;

#[derive(Clone)]
pub(crate) enum Reliance {
    /// Every use works for the actual type too.
    None,
    /// The value is computed with, or goes out of sight, as the claimed type.
    Assumed,
    /// This use reads a member that may be missing, or reads from what may be nullish.
    Fails(Box<Use>),
}

impl Reliance {
    pub(crate) fn of(sema: &mut Semantics, uses: &[Use], actual: TypeId, claimed: TypeId) -> Self {
        let mut reliance = Self::None;
        for used in uses {
            match judge(sema, used, actual, claimed) {
                Ok(Self::None) => {}
                Ok(failure @ Self::Fails(_)) => return failure,
                _ => reliance = Self::Assumed,
            }
        }
        reliance
    }

    /// How a function's body relies on the type of a parameter. One without a body may do anything.
    pub(crate) fn of_parameter(
        sema: &mut Semantics,
        parameter: NodeRef,
        actual: TypeId,
        claimed: TypeId,
    ) -> Self {
        let module = sema.module(parameter.file);
        let function = module.parent(parameter.node);
        if function.and_then(|function| syntax::body(module, function)).is_none()
            || module.modifiers(parameter.node).contains(Modifiers::REST)
        {
            return Self::Assumed;
        }
        let uses = sema.uses(parameter, Scope::Callees);
        Self::of(sema, &uses, actual, claimed)
    }

    pub(crate) fn is_none(&self) -> bool {
        matches!(self, Self::None)
    }

    /// The access that fails.
    pub(crate) fn failure(&self) -> Option<NodeRef> {
        let Self::Fails(used) = self else { return None };
        match used.kind {
            UseKind::Read(node) | UseKind::Call(node) | UseKind::Write(node) => {
                Some(used.node.to(node))
            }
            _ => Some(used.node),
        }
    }
}

fn judge(sema: &mut Semantics, used: &Use, actual: TypeId, claimed: TypeId) -> Checked<Reliance> {
    if is_tested_on_the_way(sema, used, actual, claimed) {
        return Ok(Reliance::None);
    }
    let (claimed, is_missing_anyway) = part_of(sema, claimed, &used.path)?;
    let (actual, is_missing) = part_of(sema, actual, &used.path)?;
    // Without `strictNullChecks`, the type cannot say so.
    let is_missing = is_missing && !is_missing_anyway && !sema.options().strict_null_checks;
    let actual = sema.narrowed_assuming(used.node, actual, used.node).resolved()?;
    if !is_missing && sema.is_assignable(actual, claimed).decided()? {
        return Ok(Reliance::None);
    }
    let module = sema.module(used.node.file);
    let is_nullish = is_missing
        || sema.some_member(actual, TypeFlags::NULLABLE | TypeFlags::UNKNOWN)
            && !sema.some_member(claimed, TypeFlags::NULLABLE);
    let fails = match used.kind {
        UseKind::Read(access) | UseKind::Write(access) | UseKind::Call(access) => {
            is_nullish
                && !is_optional_access(module, access)
                && !is_tested_before(sema, used)
                && !is_defaulted(sema, used.node)
        }
        UseKind::Operand => {
            let tolerates = is_inspected(sema, used.node);
            return Ok(if tolerates { Reliance::None } else { Reliance::Assumed });
        }
        UseKind::Escape | UseKind::Merge(_) => {
            let mut fits = false;
            for value in std::iter::once(used.node).chain(used.route.hops()) {
                fits = fits || !is_missing && accepts(sema, value, actual)?;
            }
            return Ok(if fits { Reliance::None } else { Reliance::Assumed });
        }
        UseKind::MethodCall(_) | UseKind::Await => false,
    };
    Ok(if fails { Reliance::Fails(Box::new(used.clone())) } else { Reliance::None })
}

/// Whether an access or a call is written with `?.`.
pub(crate) fn is_optional_access(module: &Module, access: NodeId) -> bool {
    matches!(
        module.kind(access),
        Kind::Member { chain: Chain::Start, .. }
            | Kind::Index { chain: Chain::Start, .. }
            | Kind::Call { chain: Chain::Start, .. }
    )
}

/// The type of a part, with `undefined` for the kinds of value that lack it, and whether any does.
fn part_of(sema: &mut Semantics, mut ty: TypeId, path: &[Access]) -> Checked<(TypeId, bool)> {
    let mut is_missing = false;
    for &access in path {
        let present = sema.constraint(ty);
        let present = sema.non_nullable(present);
        let (mut parts, members) = (Types::new(), sema.union_members(present));
        if !sema.within(Limit::Neighbors, members.len()) {
            return Err(Cause::Budget);
        }
        for member in members {
            let part = match access.name() {
                _ if sema.is(member, TypeFlags::TOP) => Some(member),
                Some(name) if !sema.is(member, TypeFlags::STRUCTURED) => {
                    let property = sema.property(member, PropertyKey::Name(name)).decided()?;
                    property.map(|property| sema.property_type(&property))
                }
                _ => sema.type_at(member, &[access])?,
            };
            is_missing |= part.is_none();
            parts.push(part.unwrap_or(TypeId::UNDEFINED));
        }
        ty = sema.union(&parts);
    }
    Ok((ty, is_missing))
}

/// The core narrows names and paths, but not a member of a cast, as in `(a as B).c && (a as B).c.d`.
fn is_tested_before(sema: &mut Semantics, used: &Use) -> bool {
    let module = sema.module(used.node.file);
    let name = module.name(used.node.node).filter(|_| !used.path.is_empty());
    name.is_some()
        && sema.guards(used.node).iter().any(|guard| {
            guard.outcome != Outcome::Returned
                && module.subtree(guard.test).any(|tested| module.name(tested) == name)
        })
}

/// Whether a guard shows the claim before the value changes hands, as in `if (a instanceof B) use(a)`.
fn is_tested_on_the_way(sema: &mut Semantics, used: &Use, actual: TypeId, claimed: TypeId) -> bool {
    used.route.hops().any(|hop| {
        let narrowed = sema.narrowed_assuming(hop, actual, hop);
        narrowed != actual && sema.is_assignable(narrowed, claimed) == Answer::Yes
    })
}

/// Whether a name was given a default before this, as by `options ??= {}`.
pub(crate) fn is_defaulted(sema: &Semantics, name: NodeRef) -> bool {
    let module = sema.module(name.file);
    let uses =
        syntax::local_symbol(module, name.node).map_or(&[][..], |symbol| module.uses(symbol));
    let mut writes = uses
        .iter()
        .filter(|&&used| used < name.node)
        .filter_map(|&used| syntax::write_to(module, used));
    writes.any(|write| {
        matches!(
            module.kind(write),
            Kind::Assign { operator: AssignOp::NullishAssign | AssignOp::OrAssign, .. }
        )
    })
}

/// Whether a value is only tested, compared or used as a key, which works for any value.
pub(crate) fn is_inspected(sema: &mut Semantics, value: NodeRef) -> bool {
    use BinaryOp::{EqEq, EqEqEq, In, InstanceOf, NotEq, NotEqEq};
    let module = sema.module(value.file);
    let whole = outermost(module, value.node);
    module.parent(whole).is_some_and(|parent| match module.kind(parent) {
        Kind::Unary { operator: UnaryOp::Bang | UnaryOp::TypeOf | UnaryOp::Void, .. }
        | Kind::Binary { operator: EqEq | EqEqEq | NotEq | NotEqEq | In | InstanceOf, .. }
        | Kind::Case { .. }
        | Kind::Template { .. }
        | Kind::ExpressionStatement(_) => true,
        // A table of known keys has nothing under another.
        Kind::Index { object, .. } => {
            let table = sema.type_of(value.to(object));
            !sema.shape(table).indexes.is_empty()
                || table == TypeId::ANY
                || is_inspected(sema, value.to(parent))
        }
        _ => test_of(module, parent) == Some(whole),
    })
}

/// Whether the place of an expression takes the actual type too.
fn accepts(sema: &mut Semantics, value: NodeRef, actual: TypeId) -> Checked<bool> {
    let module = sema.module(value.file);
    let Some(slot) = Slot::of(module, value.node) else { return Ok(false) };
    if matches!(slot, Slot::Argument { call, .. } if sema.has_effect(value.to(call), Effects::LOOKS_UP))
    {
        return Ok(true);
    }
    let actual = if syntax::is_null_filtered(module, value.node) {
        sema.non_nullable(actual)
    } else {
        actual
    };
    match sema.contextual_type(value.to(outermost(module, value.node))) {
        Some(wanted) => sema.is_assignable(actual, wanted).decided(),
        None => Ok(false),
    }
}
