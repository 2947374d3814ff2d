//! Runs a function on types in place of values, to see how it ends for one kind of argument.
//!
//! Each parameter is assumed to have one type, usually one member of a union. A condition is then
//! true, false, free (it can go either way, whatever the arguments), or not understood. The walk
//! takes the branches that are left, once each, and notes every `return` and `throw` on them. Behind
//! a condition that is not understood, an exit is not certain.

mod truth;
mod values;

use soundcheck_symbols::{BinaryOp, Kind, Module, NodeId, UnaryOp};

use self::truth::Truth;
use crate::syntax::body;
use crate::{Condition, Limit, NodeRef, Outcome, Semantics, TypeId};

pub struct Assumptions<'a> {
    /// By position. Nothing is known of a parameter with `None`, or of one that is assigned.
    pub parameters: &'a [Option<TypeId>],
    /// By position, whether the parameter tells the cases apart. A condition that mentions none of
    /// those is free.
    pub is_telling: &'a [bool],
    /// What each call has for `arguments`, if that is known.
    pub arguments: Option<&'a [TypeId]>,
    pub reading: Reading,
}

/// An object may have more than its type lists, and a type guard may refuse values of its type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    /// What happens to a value that has just what its type lists.
    Typical,
    /// What happens to every value of the type.
    Universal,
}

#[derive(Clone, Copy)]
pub struct Exit {
    /// The value that is returned, or else the statement or the function's body.
    pub node: NodeId,
    pub way: Way,
    /// Every condition on the way to it is understood.
    pub is_certain: bool,
    /// No free condition is on the way to it.
    pub is_forced: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    /// With the value's type where the assumptions give it, and whether it is truthy.
    Returns(Option<TypeId>, Option<bool>),
    /// A bare `return`, or the end of the body.
    Ends,
    Throws,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Never,
    Unsure,
    Free,
    Forced,
}

impl Reach {
    fn past(self, test: Truth, holds: bool) -> Self {
        self.min(match test {
            Truth::Is(value) if value == holds => Self::Forced,
            Truth::Is(_) => Self::Never,
            Truth::Free => Self::Free,
            Truth::Unknown => Self::Unsure,
        })
    }
}

impl Semantics<'_, '_> {
    /// The ways in which a function can end under these assumptions, in source order.
    pub fn exits(&mut self, function: NodeRef, assumptions: &Assumptions) -> Vec<Exit> {
        let module = self.module(function.file);
        let Some(body) = body(module, function.node) else { return Vec::new() };
        let (exits, breaks) = Default::default();
        let mut walk = Walk {
            sema: self,
            module,
            function,
            assumptions,
            exits,
            breaks,
            depth: 0,
            followed: 0,
        };
        if let Kind::Block(_) = module.kind(body) {
            let end = walk.statement(body, Reach::Forced);
            walk.exit(body, Way::Ends, end);
        } else {
            walk.result(body, Reach::Forced);
        }
        walk.exits
    }
}

struct Walk<'w, 'c, 'p> {
    sema: &'w mut Semantics<'c, 'p>,
    module: &'p Module,
    function: NodeRef,
    assumptions: &'w Assumptions<'w>,
    exits: Vec<Exit>,
    /// The `break`s and `continue`s whose statement has not ended yet.
    breaks: Vec<Reach>,
    /// How many constants an expression was followed through.
    depth: usize,
    /// How many names were followed in all.
    followed: usize,
}

impl Walk<'_, '_, '_> {
    fn exit(&mut self, node: NodeId, way: Way, reach: Reach) -> Reach {
        if reach != Reach::Never {
            let (is_certain, is_forced) = (reach >= Reach::Free, reach == Reach::Forced);
            self.exits.push(Exit { node, way, is_certain, is_forced });
        }
        Reach::Never
    }

    fn result(&mut self, value: NodeId, reach: Reach) -> Reach {
        match self.module.kind(value) {
            _ if reach == Reach::Never => reach,
            Kind::Conditional { test, then, otherwise } => {
                let test = self.truth(test);
                self.result(then, reach.past(test, true));
                self.result(otherwise, reach.past(test, false))
            }
            _ => {
                let truth =
                    if let Truth::Is(truth) = self.truth(value) { Some(truth) } else { None };
                let way = Way::Returns(self.value(value), truth);
                self.exit(value, way, reach)
            }
        }
    }

    fn statements(&mut self, all: &[NodeId], reach: Reach) -> Reach {
        all.iter().fold(reach, |reach, &statement| self.statement(statement, reach))
    }

    /// How surely control gets past a statement.
    fn statement(&mut self, node: NodeId, reach: Reach) -> Reach {
        let module = self.module;
        let jumps = (self.exits.len(), self.breaks.len());
        let after = match module.kind(node) {
            _ if reach == Reach::Never => return reach,
            Kind::Block(all) => return self.statements(module.list(all), reach),
            Kind::Return(Some(value)) => return self.result(value, reach),
            Kind::Return(None) => return self.exit(node, Way::Ends, reach),
            Kind::Throw(_) => return self.exit(node, Way::Throws, reach),
            Kind::Break(None) => {
                self.breaks.push(reach);
                return Reach::Never;
            }
            Kind::Break(_) | Kind::Continue(_) => {
                self.breaks.push(Reach::Unsure);
                return Reach::Never;
            }
            Kind::ExpressionStatement(value) => return self.effect(value, reach),
            Kind::If { test, then, otherwise } => {
                let test = self.truth(test);
                let other = reach.past(test, false);
                let taken = self.statement(then, reach.past(test, true));
                taken.max(otherwise.map_or(other, |otherwise| self.statement(otherwise, other)))
            }
            Kind::Switch { subject, cases } => self.switch(subject, module.list(cases), reach),
            Kind::Try { block, handler, finalizer } => {
                let mut after = self.statement(block, reach);
                if let Some(Kind::Catch { body, .. }) = handler.map(|handler| module.kind(handler))
                {
                    after = after.max(self.statement(body, reach.min(Reach::Free)));
                }
                let last = finalizer.map_or(reach, |finalizer| self.statement(finalizer, reach));
                after.min(last)
            }
            Kind::For { body, .. }
            | Kind::ForIn { body, .. }
            | Kind::ForOf { body, .. }
            | Kind::DoWhile { body, .. }
            | Kind::Labeled { body, .. } => {
                self.statement(body, reach.min(Reach::Unsure));
                self.breaks.truncate(jumps.1);
                reach.min(Reach::Unsure)
            }
            _ => reach,
        };
        // Where no branch leaves, it does not matter which was taken.
        if after != Reach::Never && jumps == (self.exits.len(), self.breaks.len()) {
            return reach;
        }
        after
    }

    /// A call statement may never return, or may check the arguments.
    fn effect(&mut self, value: NodeId, reach: Reach) -> Reach {
        let at = self.function.to(value);
        if !matches!(self.module.kind(value), Kind::Call { .. }) {
            return reach;
        }
        // Code after a call that never returns would be dead, so only the last is typed.
        let statement = self.module.parent(value);
        let siblings = match statement
            .and_then(|own| self.module.parent(own))
            .map(|outer| self.module.kind(outer))
        {
            Some(Kind::Block(all) | Kind::Case { body: all, .. }) => self.module.list(all),
            _ => &[],
        };
        let is_last = siblings.last().is_none_or(|&last| Some(last) == statement);
        if is_last && self.sema.type_of(at) == TypeId::NEVER {
            return self.exit(value, Way::Throws, reach);
        }
        let check = Condition { test: value, outcome: Outcome::Returned, is_certain: true };
        if self.is_dependent(value) && self.sema.is_check(at.file, check) {
            self.exit(value, Way::Throws, Reach::Unsure);
            return Reach::Unsure;
        }
        reach
    }

    fn switch(&mut self, subject: NodeId, cases: &[NodeId], reach: Reach) -> Reach {
        let module = self.module;
        let (mut unmatched, mut entries) = (reach, Vec::new());
        for &case in cases {
            let Kind::Case { test, body } = module.kind(case) else { continue };
            let matches = test.map(|label| match module.kind(subject) {
                Kind::Boolean(true) => self.truth(label),
                _ => self.comparison(BinaryOp::EqEqEq, subject, label),
            });
            entries.push((matches.map(|matches| unmatched.past(matches, true)), body));
            unmatched = matches.map_or(unmatched, |matches| unmatched.past(matches, false));
        }
        let outer = self.breaks.len();
        let mut falling = Reach::Never;
        for &(entry, body) in &entries {
            falling = self.statements(module.list(body), falling.max(entry.unwrap_or(unmatched)));
        }
        // Cases that are free may still be exhaustive.
        let skipped = match unmatched {
            _ if entries.iter().any(|(entry, _)| entry.is_none()) => Reach::Never,
            Reach::Free => Reach::Unsure,
            _ => unmatched,
        };
        self.breaks.drain(outer..).fold(falling.max(skipped), Reach::max)
    }

    /// Follows a name to its value, unless too many lead to one another.
    fn deeper<T>(&mut self, unknown: T, follow: impl FnOnce(&mut Self) -> T) -> T {
        self.followed += 1;
        if self.depth >= Limit::PathLength.value()
            || !self.sema.within(Limit::FlowSteps, self.followed)
        {
            return unknown;
        }
        self.depth += 1;
        let found = follow(self);
        self.depth -= 1;
        found
    }

    fn typeof_operand(&self, node: NodeId) -> Option<NodeId> {
        match self.module.kind(self.aliased(node).unwrap_or(node)) {
            Kind::Unary { operator: UnaryOp::TypeOf, operand } => Some(operand),
            _ => None,
        }
    }
}
