//! The uses that rely on a narrowing, found by syntax alone, and the values that break them.

use rustc_hash::{FxHashMap, FxHashSet};
use soundcheck_symbols::{BinaryOp, Chain, Span, UnaryOp};

use crate::checks::prelude::*;

pub(super) struct Reliance {
    pub value: NodeRef,
    pub need: Need,
    /// It is written with `!` or a cast.
    pub is_asserted: bool,
    pub is_in_loop: bool,
    /// Its own file assigns something of that name.
    pub is_written_nearby: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    /// It is called, iterated, indexed or taken apart.
    Presence,
    /// It is computed with or printed, which goes wrong without throwing.
    Operand,
    /// Whether it is read with `?.` comes second.
    Member(Name, bool),
    /// It must fit the type of its slot.
    Fit,
}

/// The uses of names that were tested or assigned before.
pub(super) fn candidates(sema: &mut Semantics, file: FileId) -> Vec<Reliance> {
    let module = sema.module(file);
    let (mut narrowed_at, mut written) = (FxHashMap::default(), FxHashSet::default());
    let (mut found, mut last_event) = (Vec::new(), NodeId::ROOT);
    for node in module.nodes() {
        let name = match module.kind(node) {
            Kind::Member { name, .. } => name,
            Kind::Ident(soundcheck_symbols::Use { name, symbol: Some(symbol), .. })
            | Kind::Binding { name, symbol }
                if module
                    .symbol(symbol)
                    .flags
                    .intersects(SymbolFlags::ASSIGNED | SymbolFlags::ALIAS) =>
            {
                name
            }
            Kind::Call { .. } | Kind::New { .. } | Kind::Await(_) | Kind::Yield { .. } => {
                last_event = node;
                continue;
            }
            _ => continue,
        };
        if syntax::write_to(module, node).is_some() {
            let literal =
                syntax::assigned_value(module, node).map_or(&[][..], |value| module.members(value));
            written.extend(literal.iter().filter_map(|&member| module.name(member)).chain([name]));
            narrowed_at.insert(name, node);
            continue;
        }
        if let Some(&at) = narrowed_at.get(&name)
            && let Some((need, is_asserted)) = need_of(module, node)
            && (is_asserted || module.enclosing_function(node).is_none_or(|function| function < at))
        {
            let mut around =
                module.ancestors(node).take_while(|&outer| module.as_function(outer).is_none());
            let is_in_loop = around.any(|outer| {
                matches!(
                    module.kind(outer),
                    Kind::For { .. }
                        | Kind::ForOf { .. }
                        | Kind::ForIn { .. }
                        | Kind::DoWhile { .. }
                )
            });
            if is_asserted || is_in_loop || module.enclosing_function(node) < Some(last_event) {
                found.push((
                    name,
                    Reliance {
                        value: file.node(node),
                        need,
                        is_asserted,
                        is_in_loop,
                        is_written_nearby: true,
                    },
                ));
            }
        }
        if may_narrow(module, node) {
            narrowed_at.insert(name, node);
        }
    }
    found.retain_mut(|(name, reliance)| match module.kind(reliance.value.node) {
        Kind::Ident(_) => is_shared_variable(sema, reliance.value),
        _ => {
            reliance.is_written_nearby = written.contains(name);
            true
        }
    });
    found.into_iter().map(|(_, reliance)| reliance).collect()
}

/// Whether a function other than the one that uses a variable assigns it.
fn is_shared_variable(sema: &mut Semantics, name: NodeRef) -> bool {
    let Ok(symbol) = sema.resolve(name, SymbolFlags::VALUE) else { return false };
    if !sema.symbol_flags(symbol).contains(SymbolFlags::ASSIGNED) {
        return false;
    }
    let (home, own) = (sema.module(symbol.file), sema.flow_container(name));
    let uses = sema.limited(Limit::FlowSteps, home.uses(symbol.symbol));
    uses.iter().any(|&used| {
        syntax::write_to(home, used).is_some() && sema.flow_container(symbol.file.node(used)) != own
    })
}

fn may_narrow(module: &Module, reference: NodeId) -> bool {
    let mut around = syntax::path_up(module, reference).take(3);
    around
        .find_map(|(parent, child)| match module.kind(parent) {
            // `state.kind === "open"`, `isOpen(state)` and `assert(state)` narrow `state`.
            Kind::Member { .. } if child == reference => None,
            Kind::Call { callee, .. } if child == reference && callee != child => None,
            Kind::ExpressionStatement(_)
            | Kind::Unary { operator: UnaryOp::Bang | UnaryOp::TypeOf, .. } => Some(true),
            Kind::Variable { pattern, initializer, .. } => {
                Some(pattern == child && initializer.is_some())
            }
            Kind::Binary { operator, .. } => Some(!is_arithmetic(operator)),
            _ => Some(syntax::test_of(module, parent) == Some(child)),
        })
        .unwrap_or(false)
}

fn is_arithmetic(operator: BinaryOp) -> bool {
    matches!(
        operator,
        BinaryOp::Add
            | BinaryOp::Sub
            | BinaryOp::Mul
            | BinaryOp::Div
            | BinaryOp::Mod
            | BinaryOp::Exp
    )
}

/// What a use needs of a value, and whether it has a `!`.
fn need_of(module: &Module, value: NodeId) -> Option<(Need, bool)> {
    let asserted = module
        .parent(value)
        .filter(|&outer| matches!(module.kind(outer), Kind::NonNull(_) | Kind::Cast { .. }));
    let value = asserted.unwrap_or(value);
    let parent = module.parent(value)?;
    let need = match module.kind(parent) {
        Kind::Member { name, chain, .. } => Need::Member(name, chain == Chain::Start),
        Kind::Index { object: needed, chain: Chain::None | Chain::Continue, .. }
        | Kind::Call { callee: needed, chain: Chain::None | Chain::Continue, .. }
        | Kind::New { callee: needed, .. }
        | Kind::ForOf { subject: needed, .. }
            if needed == value =>
        {
            Need::Presence
        }
        Kind::Binary { operator, .. } if is_arithmetic(operator) => Need::Operand,
        Kind::Template { .. } => Need::Operand,
        Kind::Spread(_)
            if !matches!(
                module.kind(module.parent(parent)?),
                Kind::ObjectLiteral(_) | Kind::JsxAttributes(_)
            ) =>
        {
            Need::Presence
        }
        Kind::Variable { pattern, .. } if pattern != value && module.name(pattern).is_none() => {
            Need::Presence
        }
        // A copy needs what its first use needs.
        Kind::Variable { pattern, annotation: None, .. } if pattern != value => {
            let first = *module.uses(module.declared_symbol(pattern)?).first()?;
            let is_copied = matches!(
                module.kind(module.parent(first)?),
                Kind::Variable { .. } | Kind::NonNull(_) | Kind::Cast { .. }
            );
            let need = (!is_copied).then(|| need_of(module, first))??.0;
            Some(need).filter(|&need| need != Need::Fit)?
        }
        _ if syntax::outermost(module, value) != value => return None,
        _ => match Slot::of(module, value)? {
            Slot::Argument { .. } | Slot::Return(_) | Slot::Declaration(_) => Need::Fit,
            _ => return None,
        },
    };
    Some((need, asserted.is_some()))
}

impl Reliance {
    /// Whether the use goes wrong for a value of this type, which is no union.
    pub(super) fn breaks_on(&self, sema: &mut Semantics, ty: TypeId) -> bool {
        let is_absent = sema.is(ty, TypeFlags::NULLABLE);
        match self.need {
            Need::Presence | Need::Operand => is_absent,
            Need::Member(_, is_optional) if is_absent => !is_optional,
            Need::Member(name, _) => {
                matches!(sema.property(ty, PropertyKey::Name(name)), Lookup::Absent)
                    && sema.type_at(ty, &[Access::Key(name)]) == Ok(None)
            }
            Need::Fit => {
                self.wanted(sema).is_some_and(|wanted| sema.is_assignable(ty, wanted) == Answer::No)
            }
        }
    }

    /// The type of the slot, unless that is inferred from the value.
    fn wanted(&self, sema: &mut Semantics) -> Option<TypeId> {
        let module = sema.module(self.value.file);
        let is_written = match Slot::of(module, self.value.node)? {
            Slot::Argument { call, .. } => {
                let id = sema.resolved_signature(self.value.to(call)).ok()??;
                let callee = sema.signature(id).declaration?;
                sema.module(callee.file).type_parameters(callee.node).is_empty()
                    && matches!(module.kind(call), Kind::Call { .. })
                    && !sema.has_effect(self.value.to(call), Effects::LOOKS_UP)
            }
            Slot::Return(function) => module.as_function(function)?.return_type.is_some(),
            Slot::Declaration(variable) => matches!(module.kind(variable), Kind::Variable { .. }),
            _ => false,
        };
        sema.contextual_type(self.value.to(syntax::outermost(module, self.value.node)))
            .filter(|_| is_written)
    }
}

/// Turns the statement `value!.method()` into `value?.method()`.
pub(super) fn optional_call_edit(module: &Module, value: NodeId) -> Option<(Span, String)> {
    let around: Vec<_> =
        module.ancestors(value).take(4).map(|outer| (outer, module.kind(outer))).collect();
    let [
        (assertion, Kind::NonNull(_)),
        (member, Kind::Member { .. }),
        (_, Kind::Call { callee, .. }),
        (_, Kind::ExpressionStatement(_) | Kind::Function(_)),
    ] = around[..]
    else {
        return None;
    };
    let end = module.span(assertion).end;
    (callee == member && module.text.get(end as usize..)?.starts_with('.'))
        .then(|| (Span { start: end - 1, end }, "?".to_owned()))
}
