//! Builds a function's graph from its statements.

use smallvec::SmallVec;
use soundcheck_symbols::{FunctionKind, Kind, List, Modifiers, Module, Name, NodeId, VariableKind};

use super::graph::{Edges, Flow, FlowId, Graph};
use super::paths::Paths;
use crate::{FileId, NodeRef};

pub(super) type Branches = SmallVec<[FlowId; 4]>;

/// A statement that `break` can leave.
#[derive(Default)]
struct Exit {
    label: Option<Name>,
    /// The head of a loop.
    head: Option<FlowId>,
    breaks: Branches,
    continues: Branches,
}

pub(super) struct Builder<'b> {
    pub module: &'b Module,
    pub file: FileId,
    pub paths: &'b mut Paths,
    pub graph: Graph,
    pub current: FlowId,
    exits: Vec<Exit>,
    returns: Branches,
    /// The states in which the innermost `try` may be left by an exception.
    pub throws: Option<Branches>,
    /// A `finally` block is being built again, for the paths that go on after it.
    is_repeat: bool,
}

/// A function that runs where it stands, and so is part of the flow around it.
pub(super) fn is_inlined(module: &Module, node: NodeId) -> bool {
    module.parent(node).is_some_and(
        |parent| matches!(module.kind(parent), Kind::Call { callee, .. } if callee == node),
    ) && !module.modifiers(node).intersects(Modifiers::ASYNC | Modifiers::GENERATOR)
}

/// The function, field, namespace or file whose flow a node is part of.
pub(super) fn container_of(module: &Module, node: NodeId) -> NodeId {
    let is_container = |&ancestor: &NodeId| match module.kind(ancestor) {
        Kind::Function(_) => !is_inlined(module, ancestor),
        Kind::Property { initializer, .. } => initializer.is_some(),
        Kind::Namespace { .. } => true,
        _ => false,
    };
    module.ancestors(node).find(is_container).unwrap_or(NodeId::ROOT)
}

pub(super) fn build(module: &Module, container: NodeRef, paths: &mut Paths) -> Graph {
    let mut builder = Builder {
        module,
        file: container.file,
        paths,
        graph: Graph::new(),
        current: FlowId::START,
        exits: Vec::new(),
        returns: Branches::new(),
        throws: None,
        is_repeat: false,
    };
    match module.as_function(container.node) {
        Some(function) if function.kind == FunctionKind::Constructor => {
            builder.inline(container.node);
            builder.graph.exit = builder.current;
        }
        Some(_) => builder.function_parts(container.node),
        None => builder.children(container.node),
    }
    builder.graph.places.sort_by_key(|place| place.0);
    builder.graph
}

impl Builder<'_> {
    pub fn place(&mut self, node: NodeId) {
        if self.current != FlowId::START && !self.is_repeat {
            self.graph.places.push((node, self.current));
        }
    }

    /// A literal holds no name that would be placed, and clients ask whether it is reached.
    pub fn place_literal(&mut self, node: NodeId) {
        let is_name = |inner| matches!(self.module.kind(inner), Kind::Ident(_) | Kind::This);
        if !matches!(self.module.kind(node), Kind::Block(_))
            && !self.module.subtree(node).any(is_name)
        {
            self.place(node);
        }
    }

    /// The heads of the loops around the current place.
    pub fn loop_heads(&self) -> Branches {
        self.exits
            .iter()
            .filter_map(|exit| exit.head)
            .filter(|&head| head != FlowId::UNREACHABLE)
            .collect()
    }

    pub fn children(&mut self, node: NodeId) {
        self.module.children(node).for_each(|child| self.visit(child));
    }

    pub fn list(&mut self, list: List) {
        self.module.list(list).iter().for_each(|&item| self.visit(item));
    }

    pub fn optional(&mut self, node: Option<NodeId>) {
        node.into_iter().for_each(|node| self.visit(node));
    }

    fn function_parts(&mut self, node: NodeId) {
        let Some(function) = self.module.as_function(node) else { return };
        self.list(function.parameters);
        if let Some(body) = function.body {
            self.visit(body);
            if matches!(self.module.kind(body), Kind::Block(_)) {
                self.place(body);
            }
        }
    }

    /// Runs a function here, and goes on from where it returns.
    pub fn inline(&mut self, function: NodeId) {
        let outer = std::mem::take(&mut self.returns);
        self.function_parts(function);
        let mut ends = std::mem::replace(&mut self.returns, outer);
        ends.push(self.current);
        self.current = self.graph.join(&ends);
    }

    pub fn visit(&mut self, node: NodeId) {
        match self.module.kind(node) {
            Kind::Block(statements) | Kind::Variables(statements) => self.list(statements),
            Kind::Variable { kind, pattern, annotation, initializer } => {
                self.optional(annotation.filter(|_| self.current != FlowId::START));
                self.optional(initializer);
                // An unannotated constant already has the type of its value.
                let is_plain = kind == VariableKind::Const && annotation.is_none();
                let is_array = initializer.is_some_and(|value| {
                    self.module.kind(value) == Kind::ArrayLiteral(List::EMPTY)
                });
                self.pattern(pattern, initializer.is_some() && (!is_plain || is_array));
            }
            Kind::Parameter { pattern, initializer, .. } => {
                self.perhaps(initializer);
                self.pattern(pattern, false);
            }
            Kind::ExpressionStatement(value) => self.statement_value(value),
            Kind::If { test, then, otherwise } => self.choice(test, then, otherwise),
            Kind::For { .. } | Kind::DoWhile { .. } | Kind::ForIn { .. } | Kind::ForOf { .. } => {
                self.repetition(node, None);
            }
            Kind::Labeled { label, body } => self.labeled(label, body),
            Kind::Switch { subject, cases } => self.switch(node, subject, cases),
            Kind::Try { block, handler, finalizer } => self.attempt(block, handler, finalizer),
            Kind::Return(value) => {
                self.place(node);
                self.optional(value);
                self.returns.push(std::mem::replace(&mut self.current, FlowId::UNREACHABLE));
            }
            Kind::Throw(value) => {
                self.visit(value);
                self.current = FlowId::UNREACHABLE;
            }
            Kind::Break(label) => self.jump(label, false),
            Kind::Continue(label) => self.jump(label, true),
            Kind::Namespace { .. }
            | Kind::Interface { .. }
            | Kind::Import { .. }
            | Kind::Property { initializer: Some(_), .. } => {}
            _ => self.expression(node),
        }
    }

    pub fn choice(&mut self, test: NodeId, then: NodeId, otherwise: Option<NodeId>) {
        let (holds, fails) = self.condition(test);
        self.current = holds;
        self.place_literal(then);
        self.visit(then);
        let after = std::mem::replace(&mut self.current, fails);
        otherwise.into_iter().for_each(|branch| self.place_literal(branch));
        self.optional(otherwise);
        self.current = self.graph.join(&[after, self.current]);
    }

    /// A default value, which may or may not be evaluated.
    pub fn perhaps(&mut self, value: Option<NodeId>) {
        let before = self.current;
        self.optional(value);
        self.current = self.graph.join(&[before, self.current]);
    }

    fn jump(&mut self, label: Option<Name>, continues: bool) {
        let from = std::mem::replace(&mut self.current, FlowId::UNREACHABLE);
        let is_target = |exit: &&mut Exit| match label {
            Some(_) => exit.label == label,
            None => exit.head.is_some() || (!continues && exit.label.is_none()),
        };
        if let Some(exit) = self.exits.iter_mut().rev().find(is_target) {
            if continues { exit.continues.push(from) } else { exit.breaks.push(from) }
        }
    }

    fn leave(&mut self, end: FlowId) {
        let mut ends = self.exits.pop().unwrap_or_default().breaks;
        ends.push(end);
        self.current = self.graph.join(&ends);
    }

    fn labeled(&mut self, label: Name, body: NodeId) {
        if let Kind::For { .. } | Kind::DoWhile { .. } | Kind::ForIn { .. } | Kind::ForOf { .. } =
            self.module.kind(body)
        {
            return self.repetition(body, Some(label));
        }
        self.exits.push(Exit { label: Some(label), ..Exit::default() });
        self.visit(body);
        self.leave(self.current);
    }

    fn repetition(&mut self, node: NodeId, label: Option<Name>) {
        let kind = self.module.kind(node);
        match kind {
            Kind::For { initializer, .. } => self.optional(initializer),
            Kind::ForIn { subject, .. } | Kind::ForOf { subject, .. } => self.visit(subject),
            _ => {}
        }
        let head = self.graph.add(Flow::Loop(Edges::default()), self.current);
        self.current = head;
        self.exits.push(Exit { label, head: Some(head), ..Exit::default() });
        let mut end = head;
        match kind {
            Kind::For { test, update, body, .. } => {
                (self.current, end) =
                    test.map_or((head, FlowId::UNREACHABLE), |test| self.condition(test));
                self.loop_body(body);
                self.optional(update);
            }
            Kind::DoWhile { body, test } => {
                self.loop_body(body);
                (self.current, end) = self.condition(test);
            }
            Kind::ForIn { target, body, .. } | Kind::ForOf { target, body, .. } => {
                if let Kind::ForIn { subject, .. } = kind {
                    self.current = self.presence(subject).0;
                }
                match self.module.kind(target) {
                    Kind::Variable { kind, pattern, .. } => {
                        self.pattern(pattern, kind != VariableKind::Const)
                    }
                    _ => self.pattern(target, true),
                }
                self.loop_body(body);
            }
            _ => {}
        }
        self.graph.close_loop(head, &[self.current]);
        self.leave(end);
    }

    fn loop_body(&mut self, body: NodeId) {
        self.visit(body);
        let continues = self.exits.last_mut().map(|exit| std::mem::take(&mut exit.continues));
        let mut ends = continues.unwrap_or_default();
        ends.push(self.current);
        self.current = self.graph.join(&ends);
    }

    fn switch(&mut self, switch: NodeId, subject: NodeId, cases: List) {
        self.visit(subject);
        let (before, cases) = (self.current, self.module.list(cases));
        self.exits.push(Exit::default());
        let (mut start, mut fallen, mut has_default) = (0, FlowId::UNREACHABLE, false);
        for (end, &case) in (1..).zip(cases) {
            let Kind::Case { test, body } = self.module.kind(case) else { continue };
            has_default |= test.is_none();
            self.current = before;
            self.optional(test);
            if !self.module.list(body).is_empty() || end as usize == cases.len() {
                let chosen = self.cases(switch, before, start, end);
                self.current = self.graph.join(&[chosen, fallen]);
                self.list(body);
                (start, fallen) = (end, self.current);
            }
        }
        let missed =
            if has_default { FlowId::UNREACHABLE } else { self.cases(switch, before, 0, 0) };
        let end = self.graph.join(&[fallen, missed]);
        self.leave(end);
    }

    fn cases(&mut self, switch: NodeId, before: FlowId, start: u32, end: u32) -> FlowId {
        let flow = self.graph.add(Flow::Cases { switch, start, end }, before);
        let Kind::Switch { subject, cases } = self.module.kind(switch) else { return flow };
        self.note_tests(subject, &[flow]);
        if self.module.kind(subject) == Kind::Boolean(true) {
            for &case in self.module.list(cases) {
                if let Kind::Case { test: Some(test), .. } = self.module.kind(case) {
                    self.note_tests(test, &[flow]);
                }
            }
        }
        flow
    }

    /// Builds `node`, and gives every state that an exception in it may leave.
    fn guarded(&mut self, node: NodeId) -> Branches {
        let outer = self.throws.replace(Branches::from_slice(&[self.current]));
        self.visit(node);
        let thrown = std::mem::replace(&mut self.throws, outer).unwrap_or_default();
        self.throws.iter_mut().for_each(|outer| outer.extend_from_slice(&thrown[1..]));
        thrown
    }

    fn attempt(&mut self, block: NodeId, handler: Option<NodeId>, finalizer: Option<NodeId>) {
        let mut abrupt = self.guarded(block);
        let mut ends = Branches::from_slice(&[self.current]);
        if let Some(handler) = handler {
            self.current = self.graph.join(&abrupt);
            abrupt = self.guarded(handler);
            ends.push(self.current);
        }
        let normal = self.graph.join(&ends);
        self.current = normal;
        let Some(finalizer) = finalizer else { return };
        if !self.is_repeat {
            abrupt.push(normal);
            self.current = self.graph.join(&abrupt);
            self.visit(finalizer);
        }
        let was_repeat = std::mem::replace(&mut self.is_repeat, true);
        self.current = normal;
        self.visit(finalizer);
        self.is_repeat = was_repeat;
    }
}
