//! What clients may ask of the control-flow graph: guards, order and reaching definitions.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use soundcheck_symbols::{Kind, Name, NodeId};

use super::Reference;
use super::build::container_of;
use super::effects::Effect;
use super::graph::{Flow, FlowId, Graph};
use super::guards::Guard;
use super::paths::Segment;
use crate::{Checker, NodeRef, TypeId};

/// Something that control has passed on its way to a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition {
    pub test: NodeId,
    pub outcome: Outcome,
    /// False for one of several alternatives, as `a` is in the body of `if (a || b)`.
    pub is_certain: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Truthy,
    Falsy,
    /// The operand of `??` or `?.` is neither `null` nor `undefined`.
    Present,
    Nullish,
    /// The test is the subject of a `switch`, or the label of a case that was chosen.
    Switched,
    /// The test is a call statement, which may be an assertion.
    Returned,
}

/// The writes whose value a reference may still have.
#[derive(Clone, Debug, Default)]
pub struct Definitions {
    /// The `Binding` or the target of each write, to the reference or to an object that it is in.
    pub writes: SmallVec<[NodeId; 2]>,
    /// Some path from the start of the function has no write.
    pub from_entry: bool,
}

impl Checker<'_> {
    /// The function, field initializer, namespace or file in whose graph a node is.
    pub fn flow_container(&self, node: NodeRef) -> NodeRef {
        node.to(container_of(self.module(node.file), node.node))
    }

    /// The first `most` conditions that dominate a node in its own function, the nearest first.
    pub fn conditions(&mut self, node: NodeRef, most: usize) -> Vec<Condition> {
        let (graph, mut flow) = self.flow_before(node);
        let module = self.module(node.file);
        let mut found = Vec::new();
        while flow != FlowId::START && flow != FlowId::UNREACHABLE && found.len() < most {
            let mut pending = vec![flow];
            while let Some(next) = pending.pop().filter(|_| found.len() < most) {
                let mut note = |test, outcome| {
                    found.push(Condition { test, outcome, is_certain: next == flow });
                };
                match graph.flow(next) {
                    Flow::Truthy { test, holds: true } => note(test, Outcome::Truthy),
                    Flow::Truthy { test, .. } => note(test, Outcome::Falsy),
                    Flow::Present { test, holds: true } => note(test, Outcome::Present),
                    Flow::Present { test, .. } => note(test, Outcome::Nullish),
                    Flow::Call(call) => note(call, Outcome::Returned),
                    Flow::Cases { switch, start, end } => {
                        let Kind::Switch { subject, cases } = module.kind(switch) else { continue };
                        note(subject, Outcome::Switched);
                        for &case in &module.list(cases)[start as usize..end as usize] {
                            if let Kind::Case { test: Some(label), .. } = module.kind(case) {
                                note(label, Outcome::Switched);
                            }
                        }
                    }
                    Flow::Join(edges) if joins_alternatives(&graph, next) => {
                        pending.extend(graph.edges(edges));
                    }
                    _ => {}
                }
            }
            flow = graph.dominator(flow);
        }
        found
    }

    /// Whether control can get from the one node to the other, within one run of their function.
    pub fn may_follow(&mut self, earlier: NodeRef, later: NodeRef) -> bool {
        if self.flow_container(earlier) != self.flow_container(later) {
            return false;
        }
        let ((graph, from), (_, to)) = (self.flow_before(earlier), self.flow_before(later));
        if from == FlowId::UNREACHABLE || to == FlowId::UNREACHABLE {
            return false;
        }
        if from == to && earlier.node < later.node {
            return true;
        }
        let (mut pending, mut seen) = (predecessors(&graph, to).to_vec(), FxHashSet::default());
        while let Some(flow) = pending.pop() {
            if flow == from {
                return true;
            }
            if seen.insert(flow) {
                pending.extend(predecessors(&graph, flow));
            }
        }
        false
    }

    /// The definitions of `reference`, or of its property `key`, that reach it.
    pub fn definitions(&mut self, reference: NodeRef, key: Option<Name>) -> Definitions {
        let module = self.module(reference.file);
        let Some(mut path) = self.flows.paths.of(module, reference) else {
            return Definitions { from_entry: true, ..Definitions::default() };
        };
        if let Some(key) = key {
            path = self.flows.paths.child(Some(path), Segment::Name(key));
        }
        let (graph, flow) = self.flow_before(reference);
        let mentions =
            self.flows.paths.prefixes(path).filter_map(|path| graph.mentioned.get(&path));
        let mut writes: Vec<_> = mentions.flat_map(|mention| &mention.writes).copied().collect();
        if writes.is_empty() {
            return Definitions {
                from_entry: flow != FlowId::UNREACHABLE,
                ..Definitions::default()
            };
        }
        writes.sort();
        let (mut found, mut seen) = (Definitions::default(), FxHashSet::default());
        let mut pending = Vec::from_iter(Some(flow).filter(|&flow| flow != FlowId::UNREACHABLE));
        while let Some(flow) = pending.pop().map(|flow| graph.relevant(flow, &writes)) {
            match graph.flow(flow) {
                _ if !seen.insert(flow) => {}
                Flow::Start => found.from_entry = true,
                Flow::Write(target) => found.writes.push(target),
                _ => pending.extend(predecessors(&graph, flow)),
            }
        }
        found.writes.sort();
        found
    }

    /// What the guards before `place` leave of `reference`, were it declared as `assumed`.
    pub fn narrowed_assuming(
        &mut self,
        reference: NodeRef,
        assumed: TypeId,
        place: NodeRef,
    ) -> TypeId {
        let Some(path) = self.flows.paths.of(self.module(reference.file), reference) else {
            return assumed;
        };
        let (graph, flow) = self.flow_before(place);
        let reference = Reference::constant(self.flow_container(place), path, assumed);
        if flow == FlowId::UNREACHABLE {
            TypeId::NEVER
        } else {
            self.type_at_flow(reference, &graph, flow)
        }
    }

    /// What one outcome of `test` leaves of `reference`, were it declared as `assumed`.
    pub fn narrowed_by(
        &mut self,
        reference: NodeRef,
        assumed: TypeId,
        test: NodeRef,
        holds: bool,
    ) -> TypeId {
        let Some(path) = self.flows.paths.of(self.module(reference.file), reference) else {
            return assumed;
        };
        let reference = Reference::constant(self.flow_container(test), path, assumed);
        self.narrow(Guard::new(&reference), assumed, test, holds).unwrap_or_else(TypeId::unresolved)
    }

    /// Keeps the `nodes` from which control gets to `place` with no test of `reference` and no
    /// write to it on the way. Says whether that is so for the start of the function too.
    pub fn since_last_check(
        &mut self,
        reference: NodeRef,
        place: NodeRef,
        nodes: &mut Vec<NodeId>,
    ) -> bool {
        let path = self.flows.paths.of(self.module(reference.file), reference);
        let (graph, end) = self.flow_before(place);
        let mention = |path| graph.mentioned.get(&path);
        let tests = path.and_then(mention).map_or(&[][..], |mention| &mention.tests);
        let prefixes = path.into_iter().flat_map(|path| self.flows.paths.prefixes(path));
        let writes: Vec<_> = prefixes.filter_map(mention).flat_map(|own| &own.writes).collect();
        let (mut pending, mut passed) = (vec![end], FxHashSet::default());
        let mut is_looped = false;
        while let Some(flow) = pending.pop() {
            if flow == FlowId::UNREACHABLE || !passed.insert(flow) {
                is_looped |= flow == end;
                continue;
            }
            let is_check = match graph.flow(flow) {
                Flow::Write(_) => writes.contains(&&flow),
                Flow::Call(call) => {
                    tests.contains(&flow)
                        && matches!(self.effect_of(place.to(call)),
                            Ok(Effect::Predicate(predicate)) if predicate.asserts)
                }
                _ => tests.contains(&flow),
            };
            if !is_check {
                pending.extend(predecessors(&graph, flow));
            }
        }
        nodes.retain(|&node| {
            let (_, flow) = self.flow_before(place.to(node));
            passed.contains(&flow) && (flow != end || node < place.node || is_looped)
        });
        passed.contains(&FlowId::START)
    }

    /// Whether two expressions are one variable, or one path of members from it. The compiler's
    /// `isMatchingReference`.
    pub fn is_same_reference(&mut self, one: NodeRef, other: NodeRef) -> bool {
        let mut path = |node: NodeRef| {
            let module = self.module(node.file);
            self.flows.paths.of(module, node)
        };
        one.file == other.file && path(one).is_some_and(|first| path(other) == Some(first))
    }

    /// The graph that a node is in, and the state in which its evaluation starts.
    fn flow_before(&mut self, node: NodeRef) -> (Rc<Graph>, FlowId) {
        let module = self.module(node.file);
        let container = self.flow_container(node);
        let graph = self.graph(container);
        let is_placed = |&inner: &NodeId| {
            graph.flow_at(inner) != FlowId::START
                || matches!(module.kind(inner), Kind::Ident(_) | Kind::This | Kind::Function(_))
        };
        let around = std::iter::once(node.node).chain(module.ancestors(node.node));
        let mut around = around.take_while(|&outer| outer != container.node);
        let placed = around.find_map(|outer| module.subtree(outer).find(is_placed));
        let flow = placed.map_or(FlowId::START, |placed| graph.flow_at(placed));
        (graph, flow)
    }
}

fn predecessors(graph: &Graph, flow: FlowId) -> SmallVec<[FlowId; 4]> {
    match graph.flow(flow) {
        Flow::Start => SmallVec::new(),
        Flow::Join(edges) => graph.edges(edges).into(),
        Flow::Loop(back) => {
            graph.edges(back).iter().copied().chain([graph.dominator(flow)]).collect()
        }
        _ => smallvec::smallvec![graph.dominator(flow)],
    }
}

/// Whether a join is that of `a || b`, as against the end of an `if`, where both outcomes meet.
fn joins_alternatives(graph: &Graph, join: FlowId) -> bool {
    let branches = predecessors(graph, join);
    let test_of = |branch| match graph.flow(branch) {
        Flow::Truthy { test, .. } => Some(test),
        _ => None,
    };
    let is_outcome =
        |&branch: &FlowId| matches!(graph.flow(branch), Flow::Truthy { .. } | Flow::Cases { .. });
    let [first, last] = branches[..] else { return false };
    is_outcome(&last)
        && (test_of(first).is_none() || test_of(first) != test_of(last))
        && (is_outcome(&first) || matches!(graph.flow(first), Flow::Join(_)))
}
