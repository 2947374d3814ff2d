//! Builds the part of a graph that expressions make, and notes which paths each node concerns.

use soundcheck_symbols::{AssignOp, BinaryOp, Chain, Kind, NodeId, UnaryOp};

use super::build::{Branches, Builder, is_inlined};
use super::graph::{Flow, FlowId};
use super::paths::{PathId, Segment, aliased_value, destructured, operand_of, root_of};

/// The compiler follows a condition through this many constants.
pub(super) const MAX_ALIASES: u32 = 5;

/// Where control goes if a condition holds, and where if it fails.
type Outcomes = (FlowId, FlowId);

fn logical(operator: AssignOp) -> Option<BinaryOp> {
    operator.to_update().filter(|update| update.may_short_circuit())
}

impl Builder<'_> {
    pub fn expression(&mut self, node: NodeId) {
        match self.module.kind(node) {
            Kind::Ident(_) | Kind::This | Kind::Super | Kind::ImportMeta | Kind::Function(_) => {
                self.place(node)
            }
            Kind::Member { object, .. } => self.expression(object),
            Kind::Index { object, index, chain } => {
                self.expression(object);
                self.within_chain(node, chain, |this| this.expression(index));
            }
            Kind::Call { callee, arguments, .. }
                if self.module.as_function(callee).is_some() && is_inlined(self.module, callee) =>
            {
                self.list(arguments);
                self.inline(callee);
            }
            Kind::Call { callee, arguments, chain, .. } => {
                self.expression(callee);
                self.within_chain(node, chain, |this| this.list(arguments));
                if let Kind::Member { object, name, .. } = self.module.kind(callee)
                    && matches!(self.module.kind(object), Kind::Ident(_))
                    && (name == "push" || name == "unshift")
                {
                    self.growth(node, object);
                }
            }
            Kind::Conditional { test, then, otherwise } => self.choice(test, then, Some(otherwise)),
            Kind::Binary { operator, left, right } if operator.may_short_circuit() => {
                let skipped = self.left_operand(operator, left);
                self.place_literal(right);
                self.expression(right);
                self.current = self.graph.join(&[skipped, self.current]);
            }
            Kind::Assign { operator, target, value } => {
                self.assignment(node, operator, target, value)
            }
            Kind::Update(target) | Kind::Unary { operator: UnaryOp::Delete, operand: target } => {
                self.pattern(target, true);
            }
            Kind::Sequence(items) => {
                self.module.list(items).iter().for_each(|&item| self.statement_value(item));
            }
            Kind::Class(_) => {
                self.place(node);
                self.children(node);
            }
            _ => self.children(node),
        }
    }

    pub fn statement_value(&mut self, value: NodeId) {
        self.expression(value);
        if let Kind::Call { callee, .. } = self.module.kind(value)
            && let Kind::Ident(_) | Kind::This | Kind::Super =
                self.module.kind(root_of(self.module, callee))
            && self.module.kind(callee) != Kind::Super
        {
            self.current = self.graph.add(Flow::Call(value), self.current);
            self.note_tests(value, &[self.current]);
        }
    }

    /// What follows a `?.` runs only where its operand is present.
    fn within_chain(&mut self, mut link: NodeId, chain: Chain, build: impl FnOnce(&mut Self)) {
        if chain == Chain::None {
            return build(self);
        }
        let before = self.current;
        while let Kind::Member { object, chain, .. }
        | Kind::Index { object, chain, .. }
        | Kind::Call { callee: object, chain, .. } = self.module.kind(link)
        {
            if chain == Chain::Start {
                self.current = self.presence(object).0;
            }
            if chain != Chain::Continue {
                break;
            }
            link = object;
        }
        let guarded = self.current;
        build(self);
        self.current =
            if self.current == guarded { before } else { self.graph.join(&[before, self.current]) };
    }

    /// Goes on to the right operand, and gives the path that skips it.
    fn left_operand(&mut self, operator: BinaryOp, left: NodeId) -> FlowId {
        let (holds, fails) = if operator == BinaryOp::NullishCoalescing {
            self.expression(left);
            self.presence(left)
        } else {
            self.condition(left)
        };
        let (taken, skipped) =
            if operator == BinaryOp::LogicalAnd { (holds, fails) } else { (fails, holds) };
        self.current = taken;
        skipped
    }

    pub fn condition(&mut self, test: NodeId) -> Outcomes {
        match self.module.kind(test) {
            Kind::Boolean(true) => (self.current, FlowId::UNREACHABLE),
            Kind::Boolean(false) => (FlowId::UNREACHABLE, self.current),
            Kind::Unary { operator: UnaryOp::Bang, operand } => {
                let (holds, fails) = self.condition(operand);
                (fails, holds)
            }
            Kind::Binary { operator, left, right } if operator.may_short_circuit() => {
                let skipped = self.left_operand(operator, left);
                let (holds, fails) = self.condition(right);
                match operator {
                    BinaryOp::LogicalAnd => (holds, self.graph.join(&[skipped, fails])),
                    _ => (self.graph.join(&[skipped, holds]), fails),
                }
            }
            _ => {
                self.expression(test);
                self.outcomes(test, |holds| Flow::Truthy { test, holds })
            }
        }
    }

    pub fn presence(&mut self, test: NodeId) -> Outcomes {
        self.outcomes(test, |holds| Flow::Present { test, holds })
    }

    fn outcomes(&mut self, test: NodeId, flow: impl Fn(bool) -> Flow) -> Outcomes {
        let both = [true, false].map(|holds| self.graph.add(flow(holds), self.current));
        self.note_tests(test, &both);
        both.into()
    }

    fn assignment(&mut self, node: NodeId, operator: AssignOp, target: NodeId, value: NodeId) {
        if let Kind::ObjectPattern(_) | Kind::ArrayPattern(_) = self.module.kind(target) {
            self.expression(value);
            return self.pattern(target, true);
        }
        let skipped = match logical(operator) {
            Some(operator) => self.left_operand(operator, target),
            None => {
                self.expression(target);
                FlowId::UNREACHABLE
            }
        };
        self.place_literal(value);
        self.expression(value);
        self.write(target);
        if let Kind::Index { object, .. } = self.module.kind(target)
            && matches!(self.module.kind(object), Kind::Ident(_))
        {
            self.growth(node, object);
        }
        self.current = self.graph.join(&[skipped, self.current]);
    }

    /// The leaves of a pattern, which count as written if `writes` says so.
    pub fn pattern(&mut self, node: NodeId, writes: bool) {
        match self.module.kind(node) {
            Kind::ObjectPattern(elements) | Kind::ArrayPattern(elements) => {
                self.module
                    .list(elements)
                    .iter()
                    .for_each(|&element| self.pattern(element, writes));
            }
            Kind::PatternElement { key, target, default, .. } => {
                self.optional(key);
                self.perhaps(default);
                self.pattern(target, writes);
            }
            _ => {
                self.expression(node);
                if writes {
                    self.write(node);
                }
            }
        }
    }

    fn write(&mut self, target: NodeId) {
        self.change(Flow::Write(operand_of(self.module, target)), target);
    }

    fn growth(&mut self, node: NodeId, array: NodeId) {
        let Kind::Ident(used) = self.module.kind(array) else { return };
        if used
            .symbol
            .is_some_and(|symbol| crate::expr::evolving_start(self.module, symbol).is_some())
        {
            self.change(Flow::Growth(node), array);
        }
    }

    fn change(&mut self, flow: Flow, target: NodeId) {
        let Some(path) = self.path(target).filter(|_| self.current != FlowId::UNREACHABLE) else {
            return;
        };
        self.current = self.graph.add(flow, self.current);
        self.throws.iter_mut().for_each(|thrown| thrown.push(self.current));
        let heads = self.loop_heads();
        let writes = &mut self.graph.mentioned.entry(path).or_default().writes;
        let last = writes.last().copied();
        writes.extend(heads.into_iter().filter(|&head| Some(head) > last));
        writes.push(self.current);
    }

    fn path(&mut self, node: NodeId) -> Option<PathId> {
        self.paths.of(self.module, self.file.node(node))
    }

    /// Notes every path that `test` may narrow.
    pub fn note_tests(&mut self, test: NodeId, flows: &[FlowId]) {
        if flows[0] != FlowId::UNREACHABLE {
            self.note_operands(test, &Branches::from_slice(flows), 0);
        }
    }

    fn note_operands(&mut self, test: NodeId, flows: &Branches, aliases: u32) {
        let mut pending = smallvec::SmallVec::<[NodeId; 8]>::from_slice(&[test]);
        while let Some(node) = pending.pop() {
            match self.module.kind(node) {
                Kind::Unary { operand, .. }
                | Kind::NonNull(operand)
                | Kind::Satisfies { operand, .. } => {
                    pending.push(operand);
                }
                Kind::Binary { left, right, .. }
                | Kind::Assign { target: left, value: right, .. } => {
                    pending.extend([left, right]);
                }
                Kind::Sequence(items) => pending.extend(self.module.list(items).last().copied()),
                Kind::Call { callee, arguments, .. } => {
                    let is_method = !matches!(self.module.kind(callee), Kind::Ident(_));
                    let is_optional =
                        matches!(self.module.kind(node), Kind::Call { chain: Chain::Start, .. });
                    pending.extend((is_method || is_optional).then_some(callee));
                    pending.extend_from_slice(self.module.list(arguments));
                }
                Kind::Member { object, .. } | Kind::Index { object, .. } => {
                    self.note_node(node, flows);
                    pending.push(object);
                }
                Kind::This | Kind::Super => self.note_node(node, flows),
                Kind::Ident(_) => self.note_name(node, flows, aliases),
                _ => {}
            }
        }
    }

    fn note_name(&mut self, name: NodeId, flows: &Branches, aliases: u32) {
        self.note_node(name, flows);
        if let Some(part) = destructured(self.module, name) {
            let whole = self.paths.child(None, Segment::Pattern(self.file.node(part.pattern)));
            self.note_path(whole, flows);
            part.source.into_iter().for_each(|source| self.note_node(source, flows));
        } else if let Some(value) =
            aliased_value(self.module, name).filter(|_| aliases < MAX_ALIASES)
        {
            self.note_operands(value, flows, aliases + 1);
        }
    }

    fn note_node(&mut self, node: NodeId, flows: &[FlowId]) {
        if let Some(path) = self.path(node) {
            self.note_path(path, flows);
        }
    }

    fn note_path(&mut self, path: PathId, flows: &[FlowId]) {
        let tests = &mut self.graph.mentioned.entry(path).or_default().tests;
        if tests.last() != flows.last() {
            tests.extend_from_slice(flows);
        }
    }
}
