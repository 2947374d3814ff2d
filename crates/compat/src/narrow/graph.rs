//! The control flow of one function, with its dominator tree.

use rustc_hash::FxHashMap;
use soundcheck_symbols::NodeId;

use super::paths::PathId;

/// But for a loop's back edges, a node's number is higher than those of all nodes before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct FlowId(u32);

impl FlowId {
    pub const START: Self = Self(0);
    pub const UNREACHABLE: Self = Self(u32::MAX);
}

/// Some flow nodes, read with [`Graph::edges`].
#[derive(Clone, Copy, Default)]
pub(super) struct Edges {
    start: u32,
    end: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Flow {
    Start,
    Join(Edges),
    /// The edges are those that lead back to it.
    Loop(Edges),
    Truthy {
        test: NodeId,
        holds: bool,
    },
    /// The operand of `??` or `?.` is, or is not, something other than `null` and `undefined`.
    Present {
        test: NodeId,
        holds: bool,
    },
    /// A `Binding` or an expression is written.
    Write(NodeId),
    /// A `push`, `unshift` or element assignment, which may grow an evolving array.
    Growth(NodeId),
    /// A call statement, which may assert something or never return.
    Call(NodeId),
    /// One of these cases was chosen. With an empty range, none was.
    Cases {
        switch: NodeId,
        start: u32,
        end: u32,
    },
}

struct Node {
    flow: Flow,
    /// The nearest node on every path to this one. Only a join has other predecessors.
    dominator: FlowId,
    /// A further dominator, placed so that any of them is found in logarithmic time.
    shortcut: FlowId,
    depth: u32,
}

/// The nodes that may change what is known of a path, in order.
#[derive(Default)]
pub(super) struct Mentions {
    pub tests: Vec<FlowId>,
    /// These also concern every longer path.
    pub writes: Vec<FlowId>,
}

pub(super) struct Graph {
    nodes: Vec<Node>,
    edges: Vec<FlowId>,
    /// Where names and functions are evaluated, and where bodies end, unless that is the start.
    pub places: Vec<(NodeId, FlowId)>,
    pub mentioned: FxHashMap<PathId, Mentions>,
    /// Where a constructor returns.
    pub exit: FlowId,
}

impl Graph {
    pub fn new() -> Self {
        let start = FlowId::START;
        Self {
            nodes: vec![Node { flow: Flow::Start, dominator: start, shortcut: start, depth: 0 }],
            edges: Vec::new(),
            places: Vec::new(),
            mentioned: FxHashMap::default(),
            exit: start,
        }
    }

    fn node(&self, id: FlowId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    pub fn flow(&self, id: FlowId) -> Flow {
        self.node(id).flow
    }

    pub fn dominator(&self, id: FlowId) -> FlowId {
        self.node(id).dominator
    }

    pub fn edges(&self, edges: Edges) -> &[FlowId] {
        &self.edges[edges.start as usize..edges.end as usize]
    }

    pub fn mentions(&self, path: PathId) -> bool {
        self.mentioned.contains_key(&path)
    }

    pub fn flow_at(&self, node: NodeId) -> FlowId {
        let found = self.places.binary_search_by_key(&node, |place| place.0);
        found.map_or(FlowId::START, |at| self.places[at].1)
    }

    pub fn add(&mut self, flow: Flow, dominator: FlowId) -> FlowId {
        if dominator == FlowId::UNREACHABLE {
            return dominator;
        }
        let parent = self.node(dominator);
        let (near, far) = (self.node(parent.shortcut), self.node(parent.shortcut).shortcut);
        let is_even = parent.depth - near.depth == near.depth - self.node(far).depth;
        let shortcut = if is_even { far } else { dominator };
        self.nodes.push(Node { flow, dominator, shortcut, depth: parent.depth + 1 });
        FlowId(self.nodes.len() as u32 - 1)
    }

    pub fn join(&mut self, branches: &[FlowId]) -> FlowId {
        let edges = self.add_edges(branches);
        match *self.edges(edges) {
            [] => FlowId::UNREACHABLE,
            [only] => only,
            [first, ref others @ ..] => {
                let common = others.iter().fold(first, |a, &b| self.common_dominator(a, b));
                self.add(Flow::Join(edges), common)
            }
        }
    }

    pub fn close_loop(&mut self, head: FlowId, back: &[FlowId]) {
        if head != FlowId::UNREACHABLE {
            self.nodes[head.0 as usize].flow = Flow::Loop(self.add_edges(back));
        }
    }

    fn add_edges(&mut self, branches: &[FlowId]) -> Edges {
        let start = self.edges.len();
        for &branch in branches {
            if branch != FlowId::UNREACHABLE && self.edges[start..].last() != Some(&branch) {
                self.edges.push(branch);
            }
        }
        Edges { start: start as u32, end: self.edges.len() as u32 }
    }

    fn common_dominator(&self, mut first: FlowId, mut second: FlowId) -> FlowId {
        while first != second {
            let (low, high) = (first.min(second), first.max(second));
            let climbed = self.earliest_dominator(high, low);
            (first, second) = (low, if climbed == low { low } else { self.dominator(climbed) });
        }
        first
    }

    /// The earliest dominator of `from`, or `from` itself, that is not before `bound`.
    fn earliest_dominator(&self, mut from: FlowId, bound: FlowId) -> FlowId {
        while from != bound {
            let node = self.node(from);
            from = match (node.shortcut >= bound, node.dominator >= bound) {
                (true, _) => node.shortcut,
                (false, true) => node.dominator,
                (false, false) => break,
            };
        }
        from
    }

    /// The nearest node back from `at` that is one of `mentions`, or a join of paths through one.
    pub fn relevant(&self, mut at: FlowId, mentions: &[FlowId]) -> FlowId {
        while let Some(&last) =
            mentions[..mentions.partition_point(|&mention| mention <= at)].last()
        {
            let found = self.earliest_dominator(at, last);
            if found == last || matches!(self.flow(found), Flow::Join(_)) {
                return found;
            }
            at = self.dominator(found);
        }
        FlowId::START
    }
}
