//! Whether somebody else still holds a value that flows, and so would see a write to it.

use soundcheck_compat::{Checker, NodeRef, Reason, Relation, Type, TypeFlags, TypeId};
use soundcheck_symbols::{FunctionKind, Kind, Module, NodeId, SymbolFlags, SymbolId};

use super::callee::{Invocation, declared_member, implementation, returned_values};
use super::interest::Interest;
use super::library::MethodCall;
use super::slot::{Slot, passes_on};
use super::summary::Action;
use super::writes::Write;
use super::{Openings, Site};
use crate::context::Context;
use crate::name_patterns::NamePatterns;
use crate::rule::{Checked, Hazard};
use crate::syntax::overloads_before;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sharing {
    /// Also a value of which we cannot tell.
    Fresh,
    /// A new object, whose members are another's.
    Members,
    Whole,
}

impl Site {
    /// Reports the first write that `judge` objects to, outside the functions in `allow`. Says
    /// whether it objected to any.
    pub(crate) fn report_write<H: Hazard>(
        &self,
        cx: &mut Context,
        allow: &NamePatterns,
        judge: fn(&mut Checker, &Site, &Write) -> Checked<Option<H>>,
    ) -> Checked<bool> {
        if let Some(items) = self.of_visited(cx.checker) {
            return items.report_write(cx, allow, judge);
        }
        let mut outcome = Ok(false);
        for write in self.shared_writes(cx.checker) {
            let is_allowed = write.writer(cx.checker).is_some_and(|it| allow.matches(it.as_str()));
            match judge(cx.checker, self, &write) {
                Ok(Some(_)) if is_allowed => outcome = Ok(true),
                Ok(Some(hazard)) => {
                    cx.report(self.value.node, hazard);
                    return Ok(true);
                }
                Ok(None) => {}
                Err(cause) => outcome = Err(cause),
            }
        }
        outcome
    }

    /// The writes from here on that the value's earlier holder will see.
    fn shared_writes(&self, checker: &mut Checker) -> Vec<Write<'_>> {
        if !may_be_shared(checker.kind(self.value))
            || !self.leaves(checker, Openings::WRITABLE)
            || !self.may_widen(checker)
        {
            return Vec::new();
        }
        let effects = self.effects(checker).iter();
        let mut writes: Vec<_> = effects.flat_map(|effect| effect.writes(checker)).collect();
        if !writes.is_empty() {
            let sharing = self.sharing(checker);
            let needed = |write: &Write| {
                if write.effect.path.is_empty() { Sharing::Whole } else { Sharing::Members }
            };
            writes.retain(|write| sharing >= needed(write));
        }
        writes
    }

    /// False where it is cheap to see that the site keeps the value's type. For an argument it is
    /// cheaper to see what the callee does.
    fn may_widen(&self, checker: &mut Checker) -> bool {
        let module = checker.module(self.value.file);
        let root = self.slot.root(module);
        if matches!(root, Some(Slot::Argument { .. } | Slot::Attribute { .. })) {
            return match module.kind(self.value.node) {
                Kind::Call { .. } => self.sharing(checker) != Sharing::Fresh,
                _ => self
                    .supply(checker)
                    .is_none_or(|it| !checker.every_member(it, TypeFlags::PRIMITIVE)),
            };
        }
        let demands = self.demands(checker);
        let is_local = !matches!(root, Some(Slot::Return(_))) && self.is_cheap(checker);
        let may_be_written = |&it: &TypeId| {
            checker.is(it, TypeFlags::STRUCTURED)
                && (Interest::Containers.covers(checker, it, 0)
                    || is_local && matches!(checker.get(it), Type::Reference { .. }))
        };
        demands.iter().any(may_be_written) && self.sharing(checker) != Sharing::Fresh && {
            let source = self.source(checker);
            checker.union_members(source).iter().any(|it| !demands.contains(it))
        }
    }

    /// The types that this site may be said to give the value on its way to `write`: the target,
    /// and the callee's own parameter, whose constraint counts if the target is inferred.
    pub(crate) fn views(&self, checker: &mut Checker, write: &Write) -> Checked<Vec<TypeId>> {
        let mut views = Vec::from_iter(self.target(checker).map(TypeId::resolved).transpose()?);
        if let (Slot::Argument { call, .. }, Some(first)) =
            (self.slot, write.effect.frames().last())
            && first.call == self.value.to(call)
            && overloads_before(checker.module(first.function.file), first.function.node).is_empty()
        {
            let declared = checker.type_of_declaration(first.parameter);
            let bound = checker.constraint_or_self(declared);
            views.extend(Some(bound).filter(|&it| !checker.is(it, TypeFlags::HAS_PARAMETERS)));
        }
        Ok(views)
    }

    /// The source, the target, and why the flow is unsound, for a shared value that may be written
    /// out of our sight. A callee that is seen to only read it is no such case.
    pub(crate) fn unsoundness(
        &self,
        checker: &mut Checker,
    ) -> Checked<Option<(TypeId, TypeId, Reason)>> {
        let root = self.slot.root(checker.module(self.value.file));
        if !may_be_shared(checker.kind(self.value)) || matches!(root, Some(Slot::Satisfies(_))) {
            return Ok(None);
        }
        let source = self.source(checker).resolved()?;
        if !checker.some_member(source, TypeFlags::STRUCTURED) {
            return Ok(None);
        }
        let Some(target) = self.target(checker) else { return Ok(None) };
        if checker.relate(Relation::Sound, source, target).decided()?
            || !checker.is_assignable(source, target).decided()?
            || self.sharing(checker) != Sharing::Whole
            || matches!(root, Some(Slot::Argument { .. } | Slot::Attribute { .. }))
                && !self.escapes(checker)
        {
            return Ok(None);
        }
        Ok(checker.explain(Relation::Sound, source, target).map(|reason| (source, target, reason)))
    }

    fn escapes(&self, checker: &mut Checker) -> bool {
        self.effects(checker).iter().filter(|it| it.path.is_empty()).any(|effect| {
            let Action::Escape(node) = effect.action else { return false };
            !is_read_by_library(checker, effect.file.node(node))
        })
    }

    fn sharing(&self, checker: &mut Checker) -> Sharing {
        let module = checker.module(self.value.file);
        let reordered = MethodCall::at(module, self.value.node).filter(MethodCall::gives_receiver);
        let name = reordered.map_or(self.value.node, |it| it.receiver);
        let Some((symbol, initializer, is_annotated)) = variable(module, name) else {
            return sharing(checker, self.value, 0);
        };
        let made = sharing(checker, self.value.to(initializer), 0);
        let is_handed_over = module.enclosing_function(initializer).is_some()
            && match self.slot.root(module) {
                Some(Slot::Return(_)) => true,
                Some(Slot::Assignment(target)) => !matches!(module.kind(target), Kind::Ident(_)),
                Some(Slot::Argument { call, .. }) => {
                    module.children(call).next().is_some_and(|it| module.kind(it) == Kind::Super)
                }
                _ => false,
            };
        let is_scratch_copy = !is_annotated
            && (made == Sharing::Members || MethodCall::at(module, initializer).is_some());
        if (is_handed_over || is_scratch_copy) && is_last_use(module, symbol, name) {
            made
        } else {
            Sharing::Whole
        }
    }
}

fn may_be_shared(kind: Kind) -> bool {
    matches!(
        kind,
        Kind::Ident(_)
            | Kind::This
            | Kind::Member { .. }
            | Kind::Index { .. }
            | Kind::Call { .. }
            | Kind::Await(_)
    )
}

/// Whether this is an argument that one of the standard library's functions does not keep.
fn is_read_by_library(checker: &mut Checker, argument: NodeRef) -> bool {
    let module = checker.module(argument.file);
    let Some(Slot::Argument { call, .. }) = Slot::of(module, argument.node) else { return false };
    let signature = checker.resolved_signature(argument.to(call)).ok().flatten();
    let declaration = signature.and_then(|it| checker.signature(it).declaration);
    declaration.is_some_and(|it| checker.is_library(it.file))
        && MethodCall::at(module, call).is_none_or(|it| it.stored().is_empty())
}

/// The symbol and initializer of a name's variable, and whether it has an annotation.
fn variable(module: &Module, name: NodeId) -> Option<(SymbolId, NodeId, bool)> {
    let Kind::Ident(used) = module.kind(name) else { return None };
    let declaration = module.parent(*module.symbol(used.symbol?).declarations.first()?)?;
    let Kind::Variable { initializer, annotation, .. } = module.kind(declaration) else {
        return None;
    };
    Some((used.symbol?, initializer?, annotation.is_some()))
}

/// Whether the variable is not read again once `name` has been.
fn is_last_use(module: &Module, symbol: SymbolId, name: NodeId) -> bool {
    let declared = module.symbol(symbol);
    let home = declared.declarations.first().and_then(|&it| module.enclosing_function(it));
    let leaves = |&node: &NodeId| match module.kind(node) {
        Kind::Block(all) => {
            module.list(all).last().is_some_and(|&it| matches!(module.kind(it), Kind::Return(_)))
        }
        kind => matches!(kind, Kind::Return(_) | Kind::Function(_)),
    };
    let rest = module.ancestors(name).find(leaves).unwrap_or(NodeId::ROOT);
    let uses = module.uses(symbol);
    let next = uses.get(uses.partition_point(|&it| it <= name));
    !declared.flags.contains(SymbolFlags::EXPORTED)
        && module.enclosing_function(name) == home
        && next.is_none_or(|&it| !module.contains(rest, it))
}

fn sharing(checker: &mut Checker, value: NodeRef, depth: u32) -> Sharing {
    const MAX_DEPTH: u32 = 5;
    let module = checker.module(value.file);
    let inner = |checker: &mut Checker, node| sharing(checker, value.to(node), depth + 1);
    let has_spread =
        || module.children(value.node).any(|it| matches!(module.kind(it), Kind::Spread(_)));
    match module.kind(value.node) {
        _ if depth > MAX_DEPTH => Sharing::Fresh,
        Kind::Member { .. } => match declared_member(checker, value) {
            Some(getter) if is_getter_with_body(checker, getter) => {
                of_result(checker, getter, depth)
            }
            _ => Sharing::Whole,
        },
        Kind::Ident(_) | Kind::This | Kind::Index { .. } => Sharing::Whole,
        Kind::Await(operand) | Kind::Cast { operand, .. } => inner(checker, operand),
        Kind::ArrayLiteral(_) | Kind::ObjectLiteral(_) if has_spread() => Sharing::Members,
        Kind::New { callee, arguments, .. } if matches!(module.source(callee), "Map" | "Set") => {
            let from = module.list(arguments).first().map(|&it| inner(checker, it));
            from.map_or(Sharing::Fresh, |it| it.min(Sharing::Members))
        }
        Kind::Call { .. } => of_call(checker, value, depth),
        _ => {
            let operands =
                module.children(value.node).filter(|&it| passes_on(module, value.node, it));
            operands.map(|it| inner(checker, it)).max().unwrap_or(Sharing::Fresh)
        }
    }
}

fn is_getter_with_body(checker: &Checker, member: NodeRef) -> bool {
    let function = checker.module(member.file).as_function(member.node);
    function.is_some_and(|it| it.kind == FunctionKind::Getter && it.body.is_some())
}

fn of_call(checker: &mut Checker, call: NodeRef, depth: u32) -> Sharing {
    let module = checker.module(call.file);
    let callee = Invocation::at(module, call.node).map(|it| call.to(it.callee));
    if let Some(function) = callee.and_then(|it| implementation(checker, it)) {
        return of_result(checker, function, depth);
    }
    match MethodCall::at(module, call.node) {
        // A frozen object refuses a write, whoever holds it.
        Some(method) if method.is(module, "Object", "freeze") => Sharing::Whole,
        Some(method) if matches!(method.name.as_str(), "pop" | "shift" | "splice") => {
            Sharing::Fresh
        }
        Some(method) if method.gives_item() => Sharing::Whole,
        Some(method)
            if method.copies()
                || method.is(module, "Array", "from") && method.arguments.len() == 1 =>
        {
            Sharing::Members
        }
        Some(method) if method.gives_receiver() => {
            sharing(checker, call.to(method.receiver), depth + 1)
        }
        _ => Sharing::Fresh,
    }
}

fn of_result(checker: &mut Checker, function: NodeRef, depth: u32) -> Sharing {
    const MAX_RETURNS: usize = 8;
    let module = checker.module(function.file);
    let of_value = |value: NodeId| {
        let Kind::Ident(used) = module.kind(value) else {
            return sharing(checker, function.to(value), depth + 1);
        };
        let declaration = used.symbol.and_then(|it| module.symbol(it).declarations.first());
        match variable(module, value) {
            _ if declaration.is_none() => Sharing::Fresh,
            _ if declaration.is_some_and(|&it| !module.contains(function.node, it)) => {
                Sharing::Whole
            }
            Some((_, initializer, _)) => sharing(checker, function.to(initializer), depth + 1),
            None => Sharing::Fresh,
        }
    };
    let values = returned_values(module, function.node).into_iter().take(MAX_RETURNS);
    values.map(of_value).max().unwrap_or(Sharing::Fresh)
}
