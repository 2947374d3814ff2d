//! The writes that can give a place a value which breaks its use.

use soundcheck_symbols::{FunctionKind, Occurrence};

use super::deferral::{is_cancelled_by, is_unrelated};
use super::place::{Place, Root};
use super::reliance::{Need, Reliance};
use crate::checks::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Reset {
    pub target: NodeRef,
    pub ty: TypeId,
    pub confidence: Confidence,
}

/// What some code leaves in the place, if it writes to it.
pub(super) enum Change {
    Reset(Reset),
    /// A value that is not known to break the use.
    Set,
}

/// A function's own calls and pauses, in the order in which they finish.
pub(super) fn events(module: &Module, container: NodeId) -> Vec<NodeId> {
    steps(module, container, |node| {
        matches!(module.kind(node), Kind::Call { .. } | Kind::New { .. }) || is_pause(module, node)
    })
}

/// An `await`, a `yield`, or the subject of a `for await`.
pub(super) fn is_pause(module: &Module, node: NodeId) -> bool {
    matches!(module.kind(node), Kind::Await(_) | Kind::Yield { .. })
        || module.parent(node).is_some_and(|outer| matches!(module.kind(outer), Kind::ForOf { subject, is_await: true, .. } if subject == node))
}

fn steps(module: &Module, container: NodeId, is_step: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
    let is_own = |inner| !matches!(module.kind(inner), Kind::Function(_) | Kind::Class(_));
    let mut steps: Vec<_> =
        module.subtree_where(container, is_own).filter(|&node| is_step(node)).collect();
    steps.sort_by_key(|&step| (module.span(step).end, std::cmp::Reverse(step)));
    steps
}

pub(super) struct Search<'r> {
    reliance: &'r Reliance,
    narrowed: TypeId,
    /// The calls that the search is inside, each with its function.
    stack: Vec<(NodeRef, NodeRef)>,
    entered: usize,
}

impl<'r> Search<'r> {
    pub(super) fn new(reliance: &'r Reliance, narrowed: TypeId) -> Self {
        Self { reliance, narrowed, stack: Vec::new(), entered: 0 }
    }

    /// `places` are the names that the place has in the calling code.
    pub(super) fn change_by_call(
        &mut self,
        sema: &mut Semantics,
        call: NodeRef,
        places: &[Place],
    ) -> Option<Change> {
        if self.stack.len() >= Limit::CallDepth.value()
            || !places.iter().any(|place| place.may_reach(sema, call))
        {
            return None;
        }
        let (module, invocation) = (sema.module(call.file), sema.invocation(call)?);
        let by_callback = invocation.arguments.iter().find_map(|&argument| {
            module.as_function(argument)?;
            let change = self.change_in(sema, call, call.to(argument), places)?;
            super::deferral::runs_at_once(sema, call, call.to(argument))
                .then(|| change.at_most(Confidence::Likely))
        });
        if let [target, .., merged] = invocation.arguments[..]
            && sema.has_effect(call, Effects::MERGES)
        {
            return self.change_by_write(sema, call.to(target), Some(merged), places);
        }
        let callee = call.to(invocation.callee);
        let own = sema.implementation(callee);
        let Some(function) = own.or_else(|| only_implementation(sema, callee, places)) else {
            return by_callback;
        };
        let most = if own.is_some() { Confidence::Proven } else { Confidence::Likely };
        let home = sema.module(function.file);
        let receiver = Access::of(module, invocation.callee).map(|(object, _)| object);
        let mut bound = vec![(receiver, Root::this_in(home, function))];
        for (&argument, &parameter) in
            invocation.positional(module).iter().zip(syntax::parameters(home, function.node))
        {
            let symbol = home
                .declared_symbol(parameter)
                .filter(|&own| !home.symbol(own).flags.contains(SymbolFlags::ASSIGNED));
            bound.push((
                Some(argument),
                symbol.map(|symbol| Root::Variable(function.file.symbol(symbol))),
            ));
        }
        // Another run of a function has variables and a `this` of its own.
        let is_outside = |sema: &Semantics, place: &Place| match place.root {
            Root::This(binder) => {
                binder.file == function.file
                    && binder != function
                    && receiver.is_none()
                    && home.contains(binder.node, function.node)
            }
            Root::Variable(symbol) => sema
                .declarations(symbol)
                .iter()
                .all(|own| own.file != function.file || !home.contains(function.node, own.node)),
        };
        let mut inner: Vec<_> =
            places.iter().filter(|place| is_outside(sema, place)).cloned().collect();
        for (operand, root) in bound {
            let Some((outer, root)) =
                operand.and_then(|operand| Place::of(sema, call.to(operand))).zip(root)
            else {
                continue;
            };
            let rests = places
                .iter()
                .filter_map(|place| place.below(&outer))
                .filter(|rest| !rest.is_empty());
            inner.extend(rests.map(|rest| Place { root, names: rest.into() }));
        }
        self.change_in(sema, call, function, &inner)
            .map(|change| change.at_most(most))
            .or(by_callback)
    }

    /// The last change that a function makes before its call returns.
    fn change_in(
        &mut self,
        sema: &mut Semantics,
        call: NodeRef,
        function: NodeRef,
        places: &[Place],
    ) -> Option<Change> {
        let module = sema.module(function.file);
        self.entered += 1;
        if places.is_empty()
            || module.modifiers(function.node).contains(Modifiers::GENERATOR)
            || self.stack.iter().any(|&(_, outer)| outer == function)
            || !sema.within(Limit::Neighbors, self.entered)
        {
            return None;
        }
        let is_awaited = sema
            .parent(call)
            .is_some_and(|outer| matches!(sema.kind(outer), Kind::Await(_) | Kind::Return(_)));
        let is_step = |node| {
            matches!(
                module.kind(node),
                Kind::Call { .. }
                    | Kind::Await(_)
                    | Kind::Assign { .. }
                    | Kind::Unary { operator: soundcheck_symbols::UnaryOp::Delete, .. }
            )
        };
        self.stack.push((call, function));
        let mut last = None;
        for step in steps(module, function.node, is_step) {
            let change = match module.kind(step) {
                Kind::Await(_) if is_awaited => continue,
                Kind::Await(_) => break,
                Kind::Assign { target, .. } | Kind::Unary { operand: target, .. } => self
                    .change_by_write(
                        sema,
                        function.to(target),
                        syntax::assigned_value(module, target),
                        places,
                    ),
                _ => self.change_by_call(sema, function.to(step), places),
            };
            last = match change {
                Some(Change::Reset(_)) if ends_in_throw(module, step) => last,
                Some(reset @ Change::Reset(_)) => {
                    Some(reset.at_most(sureness(sema, function.to(step), places)))
                }
                change => change.or(last),
            };
        }
        self.stack.pop();
        last
    }

    fn change_by_write(
        &self,
        sema: &mut Semantics,
        target: NodeRef,
        mut value: Option<NodeId>,
        places: &[Place],
    ) -> Option<Change> {
        let module = sema.module(target.file);
        let written = Place::of(sema, target)?;
        let rest = places.iter().find_map(|place| place.below(&written))?;

        // `this.state = { user: null }` resets `this.state.user`.
        for &name in rest {
            let members = value.map_or(&[][..], |literal| module.members(literal));
            value = members
                .last()
                .filter(|_| members.iter().all(|&member| module.name(member).is_some()))
                .and_then(|_| {
                    members.iter().find_map(|&member| match module.kind(member) {
                        Kind::PropertyAssignment { value, .. }
                            if module.name(member) == Some(name) =>
                        {
                            Some(value)
                        }
                        _ => None,
                    })
                });
        }
        let ty = match value {
            Some(value) => self.type_given(sema, target.to(value)),
            None if rest.is_empty() && syntax::is_cleared(module, target.node) => TypeId::UNDEFINED,
            None => return Some(Change::Set),
        };
        Some(self.reset(sema, target, ty).map_or(Change::Set, Change::Reset))
    }

    /// The type of a value, or of the argument that it stands for.
    fn type_given(&self, sema: &mut Semantics, mut value: NodeRef) -> TypeId {
        for &(call, function) in self.stack.iter().rev() {
            let module = sema.module(function.file);
            let declaration = syntax::local_declaration(module, value.node);
            let position = syntax::parameters(module, function.node)
                .iter()
                .position(|&own| Some(own) == declaration);
            match position
                .and_then(|position| sema.invocation(call)?.arguments.get(position).copied())
            {
                Some(argument) => value = call.to(argument),
                None => break,
            }
        }
        sema.type_of(value)
    }

    fn reset(&self, sema: &mut Semantics, target: NodeRef, ty: TypeId) -> Option<Reset> {
        let members = sema.union_members(ty.resolved().ok()?);
        let breaks = |&member: &TypeId| {
            !sema.is(member, TypeFlags::TOP | TypeFlags::OPEN | TypeFlags::NEVER)
                && sema.is_assignable(member, self.narrowed) == Answer::No
                && self.reliance.breaks_on(sema, member)
        };
        let breaking: Types = members.iter().copied().filter(breaks).collect();
        let confidence = match breaking.len() {
            0 => return None,
            count if count < members.len() => Confidence::Possible,
            _ if matches!(self.reliance.need, Need::Fit | Need::Operand) => Confidence::Likely,
            _ => Confidence::Proven,
        };
        Some(Reset { target, ty: sema.union(&breaking), confidence })
    }

    /// The surest reset that can run while the use waits, or before its `closure` is called.
    pub(super) fn reset_elsewhere(
        &self,
        sema: &mut Semantics,
        place: &Place,
        closure: Option<NodeRef>,
        is_cancellable: bool,
    ) -> Option<Reset> {
        let value = self.reliance.value;
        let targets = writes(sema, value, place)?;
        let mut best: Option<Reset> = None;
        for &target in &targets {
            let (module, container) = (sema.module(target.file), sema.flow_container(target));
            let is_around =
                container.file == value.file && module.contains(container.node, value.node);
            let can_run = match module.as_function(container.node) {
                _ if is_around => closure.is_some_and(|closure| {
                    target.node > closure.node && sema.may_follow(closure, target)
                }),
                Some(function) => {
                    function.kind != FunctionKind::Constructor
                        && !is_unrelated(sema, place, value, container)
                }
                None => false,
            };
            let is_set_again = |other: &NodeRef| {
                other.file == target.file
                    && other.node > target.node
                    && sema.may_follow(target, *other)
            };
            if !can_run || targets.iter().any(is_set_again) {
                continue;
            }
            let ty = match syntax::assigned_value(module, target.node) {
                Some(stored) => sema.type_of(target.to(stored)),
                None if syntax::is_cleared(module, target.node) => TypeId::UNDEFINED,
                None => continue,
            };
            if let Some(mut reset) = self.reset(sema, target, ty)
                && let Some(kinship) = kinship(sema, place, value, target)
                && !closure.is_some_and(|closure| {
                    is_cancelled_by(sema, closure, container, is_cancellable)
                })
            {
                let is_next = is_around && kinship == Confidence::Proven;
                reset.confidence = reset.confidence.min(kinship).min(if is_next {
                    Confidence::Proven
                } else {
                    Confidence::Likely
                });
                best = best.filter(|best| best.confidence >= reset.confidence).or(Some(reset));
            }
        }
        best
    }
}

impl Change {
    fn at_most(self, most: Confidence) -> Self {
        match self {
            Self::Reset(reset) => {
                Self::Reset(Reset { confidence: reset.confidence.min(most), ..reset })
            }
            Self::Set => self,
        }
    }
}

/// The project's one implementation of an interface's method, whose receiver holds the place.
fn only_implementation(sema: &mut Semantics, callee: NodeRef, places: &[Place]) -> Option<NodeRef> {
    let (receiver, _) = Access::of(sema.module(callee.file), callee.node)?;
    let receiver = Place::of(sema, callee.to(receiver))?;
    places.iter().find(|place| place.below(&receiver).is_some_and(|rest| !rest.is_empty()))?;
    let member =
        sema.accessed_property(callee)?.declaration.filter(|own| sema.is_source(own.file))?;
    let [only] = sema.implementations(member, |_, _| true)[..] else { return None };
    syntax::body(sema.module(only.file), only.node).map(|_| only)
}

/// The writes to a variable, or to a property of any object.
fn writes(sema: &mut Semantics, value: NodeRef, place: &Place) -> Option<Vec<NodeRef>> {
    let mut targets: Vec<_> = match place.root {
        Root::Variable(symbol) if place.names.is_empty() => {
            let uses = sema.module(symbol.file).uses(symbol.symbol);
            sema.limited(Limit::FlowSteps, uses)
                .iter()
                .map(|&used| symbol.file.node(used))
                .collect()
        }
        _ => {
            let member = sema.accessed_property(value)?.declaration?;
            let files = [value.file, member.file];
            let files =
                &files[..1 + usize::from(member.file != value.file && sema.is_source(member.file))];
            let mut accesses = Vec::new();
            for &file in files {
                let module = sema.module(file);
                let named = module.occurrences(Occurrence::Access(*place.names.last()?)).iter();
                let written = named.filter(|&&access| syntax::write_to(module, access).is_some());
                accesses.extend(written.map(|&access| file.node(access)));
            }
            let accesses = sema.limited(Limit::FlowSteps, &accesses).iter().copied();
            accesses
                .filter(|&access| {
                    sema.accessed_property(access)
                        .is_some_and(|own| own.declaration == Some(member))
                })
                .collect()
        }
    };
    targets.retain(|target| syntax::write_to(sema.module(target.file), target.node).is_some());
    Some(targets)
}

/// How sure it is that a write to the same property is a write to the same object.
fn kinship(
    sema: &mut Semantics,
    place: &Place,
    value: NodeRef,
    target: NodeRef,
) -> Option<Confidence> {
    let written = Place::of(sema, target)?;
    let is_kept = place.is_kept(sema);
    let is_parameter = |place: &Place| matches!(place.root, Root::Variable(symbol) if sema.symbol_flags(symbol).contains(SymbolFlags::PARAMETER));
    let is_of_any_object = written.names.len() == 1
        && (matches!(written.root, Root::This(_)) || is_parameter(&written));
    match (place.root, written.root) {
        _ if *place == written => Some(Confidence::Proven),
        (Root::This(_), Root::This(_)) if place.names == written.names => Some(Confidence::Likely),
        _ if !is_of_any_object => None,
        _ if is_kept || is_parameter(place) && target.file == value.file => {
            Some(Confidence::Likely)
        }
        _ => is_parameter(place).then_some(Confidence::Possible),
    }
}

/// How sure it is that a function gets to a step. A test of the place itself is known to pass.
fn sureness(sema: &mut Semantics, step: NodeRef, places: &[Place]) -> Confidence {
    let (module, function) = (sema.module(step.file), sema.flow_container(step));
    let mut around = module.ancestors(step.node).take_while(|&outer| outer != function.node);
    let is_rare = around.any(|outer| {
        matches!(module.kind(outer), Kind::Catch { .. } | Kind::ForOf { .. } | Kind::ForIn { .. })
    });
    let mut confidence = if is_rare { Confidence::Likely } else { Confidence::Proven };
    for guard in sema.guards(step) {
        if guard.outcome == Outcome::Returned || !module.contains(function.node, guard.test) {
            continue;
        }
        let is_parameter = |name| {
            syntax::local_declaration(module, name)
                .is_some_and(|own| module.parent(own) == Some(function.node))
        };
        let tested = Place::of(sema, step.to(guard.test)).filter(|tested| places.contains(tested));
        let holds_place = |name| {
            Place::of(sema, step.to(name))
                .is_some_and(|own| places.iter().any(|place| place.root == own.root))
        };
        confidence = confidence.min(match (tested, guard.outcome) {
            (Some(_), Outcome::Truthy | Outcome::Present) => Confidence::Proven,
            (Some(_), _) => Confidence::Possible,
            _ if module.subtree(guard.test).filter(|&name| is_parameter(name)).all(holds_place) => {
                Confidence::Likely
            }
            _ => Confidence::Possible,
        });
    }
    confidence
}

/// Whether the block that a step is in ends by throwing, so that the caller does not go on.
fn ends_in_throw(module: &Module, step: NodeId) -> bool {
    let block = module.ancestors(step).find_map(|outer| match module.kind(outer) {
        Kind::Block(statements) | Kind::Case { body: statements, .. } => {
            module.list(statements).last()
        }
        _ => None,
    });
    block.is_some_and(|&last| matches!(module.kind(last), Kind::Throw(_)))
}
