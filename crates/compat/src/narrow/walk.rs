//! The walk back from a reference through the nodes that concern it.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::graph::{Flow, FlowId, Graph};
use super::guards::Guard;
use super::paths::PathId;
use super::{Narrowed, Reference};
use crate::budget::Cost;
use crate::memo::GiveUp;
use crate::{Cause, Checker, NodeRef, TypeId, Types};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Known(TypeId),
    /// An array that started empty, with what has been put into it.
    Growing(TypeId),
}

impl GiveUp for State {
    fn give_up(cause: Cause) -> Self {
        Self::Known(TypeId::unresolved(cause))
    }
}

type Key = (Reference, FlowId);

#[derive(Default)]
pub(super) struct WalkCaches {
    mentions: FxHashMap<(NodeRef, PathId), Rc<[FlowId]>>,
    /// Each with the depth of the unfinished computation that it rests on, if there is one.
    states: FxHashMap<Key, (State, Option<u32>, Cost)>,
    /// The states that rest on one, which last only as long as it does.
    provisional: Vec<Key>,
    active: u32,
}

struct Walk<'w> {
    reference: Reference,
    graph: &'w Graph,
    mentions: &'w [FlowId],
}

impl Walk<'_> {
    fn before(&self, at: FlowId) -> FlowId {
        self.graph.relevant(self.graph.dominator(at), self.mentions)
    }
}

impl Checker<'_> {
    /// The compiler's `getFlowTypeOfReference`.
    pub(super) fn type_at_flow(
        &mut self,
        reference: Reference,
        graph: &Graph,
        at: FlowId,
    ) -> TypeId {
        if at == FlowId::UNREACHABLE {
            return reference.declared;
        }
        let mentions = self.mentions_of(reference, graph);
        let at = graph.relevant(at, &mentions);
        if at == FlowId::START {
            return reference.initial;
        }
        self.flows.walks.active += 1;
        let state = self.state_at(&Walk { reference, graph, mentions: &mentions }, at);
        self.flows.walks.active -= 1;
        if self.flows.walks.active == 0 {
            self.forget_provisional(0);
        }
        self.finalized(state)
    }

    fn mentions_of(&mut self, reference: Reference, graph: &Graph) -> Rc<[FlowId]> {
        let super::FlowCaches { walks, paths, .. } = &mut self.flows;
        let gather = || {
            let own = graph.mentioned.get(&reference.path);
            let mut all = own.map(|mentions| mentions.tests.clone()).unwrap_or_default();
            for prefix in
                paths.prefixes(reference.path).filter_map(|prefix| graph.mentioned.get(&prefix))
            {
                all.extend(&prefix.writes);
            }
            all.sort();
            all.into()
        };
        walks.mentions.entry((reference.container, reference.path)).or_insert_with(gather).clone()
    }

    fn forget_provisional(&mut self, keep: usize) {
        let WalkCaches { states, provisional, .. } = &mut self.flows.walks;
        for key in provisional.drain(keep..) {
            if states.get(&key).is_some_and(|(_, depends_on, _)| depends_on.is_some()) {
                states.remove(&key);
            }
        }
    }

    /// The compiler's `finalizeEvolvingArrayType`.
    pub(super) fn finalized(&mut self, state: State) -> TypeId {
        match state {
            State::Known(ty) => ty,
            State::Growing(TypeId::NEVER) => self.array_of(TypeId::ANY, false),
            State::Growing(element) => {
                let element = self.union_of_supertypes(&self.union_members(element));
                self.array_of(element, false)
            }
        }
    }

    fn known_state(&mut self, walk: &Walk, at: FlowId) -> Option<State> {
        if at == FlowId::START {
            return Some(State::Known(walk.reference.initial));
        }
        let &(state, depends_on, cost) = self.flows.walks.states.get(&(walk.reference, at))?;
        depends_on.into_iter().for_each(|depth| self.depend_on(depth));
        Some(self.charge(cost).map_or_else(State::give_up, |()| state))
    }

    fn remember(&mut self, key: Key, state: State, depends_on: Option<u32>, cost: Cost) {
        self.flows.walks.states.insert(key, (state, depends_on, cost));
        self.flows.walks.provisional.extend(depends_on.map(|_| key));
    }

    /// Keeps its own stack, as one function may test a name thousands of times in a row.
    fn state_at(&mut self, walk: &Walk, at: FlowId) -> State {
        self.nested(|this| {
            let (mut pending, mut state) = (vec![at], State::Known(walk.reference.declared));
            while let Some(&next) = pending.last() {
                let found = this.known_state(walk, next).or_else(|| {
                    let (found, cost) =
                        this.with_depth_needed(|this| this.step(walk, next, &mut pending));
                    this.remember((walk.reference, next), found?, this.unfinished(), cost);
                    found
                });
                if let Some(found) = found {
                    state = found;
                    pending.pop();
                }
            }
            state
        })
    }

    /// The state at a node, unless it has to add what that depends on to `pending` first.
    fn step(&mut self, walk: &Walk, at: FlowId, pending: &mut Vec<FlowId>) -> Option<State> {
        let (reference, flow) = (&walk.reference, walk.graph.flow(at));
        let inputs: SmallVec<[FlowId; 4]> = match flow {
            Flow::Join(edges) => walk
                .graph
                .edges(edges)
                .iter()
                .map(|&edge| walk.graph.relevant(edge, walk.mentions))
                .collect(),
            Flow::Write(target) if !self.is_updated(reference.container.to(target)) => {
                SmallVec::new()
            }
            _ => smallvec::smallvec![walk.before(at)],
        };
        let mut states = SmallVec::<[State; 4]>::new();
        for &input in &inputs {
            match self.known_state(walk, input) {
                Some(state) => states.push(state),
                None => pending.push(input),
            }
        }
        if states.len() < inputs.len() {
            return None;
        }
        Some(self.on_own_budget(|this| match flow {
            Flow::Join(edges) => this.join(walk, at, walk.graph.edges(edges), &states),
            Flow::Loop(back) => this.around_loop(walk, at, walk.graph.edges(back), states[0]),
            Flow::Write(target) => {
                this.after_write(reference, reference.container.to(target), states.first().copied())
            }
            Flow::Growth(node) => this.after_growth(reference.container.to(node), states[0]),
            _ => this.after_guard(reference, flow, states[0]),
        }))
    }

    fn after_guard(&mut self, reference: &Reference, flow: Flow, before: State) -> State {
        let ty = self.finalized(before);
        if ty == TypeId::NEVER || ty.cause().is_some() {
            return before;
        }
        let (guard, at) = (Guard::new(reference), reference.container);
        let narrowed: Narrowed = match flow {
            Flow::Truthy { test, holds } => self.narrow(guard, ty, at.to(test), holds),
            Flow::Present { test, holds } => self.narrow_by_presence(guard, ty, at.to(test), holds),
            Flow::Call(call) => self.narrow_by_assertion(guard, ty, at.to(call)),
            Flow::Cases { switch, start, end } => {
                self.narrow_by_cases(guard, ty, at.to(switch), start as usize..end as usize)
            }
            _ => Ok(ty),
        };
        match narrowed.and_then(TypeId::resolved) {
            Ok(narrowed) if narrowed == ty => before,
            Ok(narrowed) => State::Known(narrowed),
            Err(cause) => State::give_up(narrowing_cause(cause)),
        }
    }

    /// Only where the branches disagree does it matter whether each can be reached.
    /// See the compiler's `getTypeAtFlowBranchLabel`.
    fn join(&mut self, walk: &Walk, at: FlowId, branches: &[FlowId], states: &[State]) -> State {
        if states.iter().all(|&state| state == states[0]) {
            return states[0];
        }
        let (mut reached, mut doubtful) = (SmallVec::<[State; 4]>::new(), Vec::new());
        let since = walk.graph.dominator(at);
        for (&branch, &state) in branches.iter().zip(states) {
            if state != State::Known(TypeId::NEVER) && !reached.contains(&state) {
                match self.is_reached(walk.reference.container, walk.graph, branch, since).decided()
                {
                    Ok(is_reached) => reached.extend(is_reached.then_some(state)),
                    Err(cause) => doubtful.push((state, cause)),
                }
            }
        }
        let certain = self.united(&walk.reference, &reached);
        let changes = |&(state, _): &(State, Cause)| {
            self.united(&walk.reference, &[certain, state]) != certain
        };
        doubtful
            .into_iter()
            .find(changes)
            .map_or(certain, |(_, cause)| State::give_up(narrowing_cause(cause)))
    }

    /// While the loop's body is examined, the head has the type that it is entered with.
    /// See the compiler's `getTypeAtFlowLoopLabel`.
    fn around_loop(&mut self, walk: &Walk, head: FlowId, back: &[FlowId], entry: State) -> State {
        let Some(&back) = back.first().filter(|_| entry != State::Known(walk.reference.declared))
        else {
            return entry;
        };
        self.nested(|this| {
            let keep = this.flows.walks.provisional.len();
            this.remember((walk.reference, head), entry, Some(this.depth()), Cost::default());
            let back = walk.graph.relevant(back, walk.mentions);
            let again = this.reentrant(|this| this.state_at(walk, back));
            this.forget_provisional(keep);
            this.united(&walk.reference, &[entry, again])
        })
    }

    /// The compiler's `getUnionOrEvolvingArrayType`.
    fn united(&mut self, reference: &Reference, states: &[State]) -> State {
        let declared = reference.declared;
        let states = states.iter().copied().filter(|&state| state != State::Known(TypeId::NEVER));
        let element =
            |state| if let State::Growing(element) = state { Some(element) } else { None };
        if let Some(elements) =
            states.clone().map(element).collect::<Option<Types>>().filter(|state| !state.is_empty())
        {
            return State::Growing(self.union(&elements));
        }
        let types: Types = states.map(|state| self.finalized(state)).collect();
        if let Some(&unresolved) = types.iter().find(|ty| ty.cause().is_some()) {
            return State::Known(unresolved);
        }
        if types.contains(&declared) && declared == reference.initial {
            return State::Known(declared);
        }
        let union = match types.iter().all(|&ty| self.is_subset(ty, declared)) {
            true => self.union(&types),
            false => self.union_of_supertypes(&types),
        };
        State::Known(if declared == TypeId::UNKNOWN { self.recombined(union) } else { union })
    }
}

/// A guard that we cannot work out is a gap in narrowing, whatever the reason behind it.
fn narrowing_cause(cause: Cause) -> Cause {
    if matches!(cause, Cause::Budget | Cause::Circular) { cause } else { Cause::Narrowing }
}
