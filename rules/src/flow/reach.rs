//! Follows a value through summaries, across functions and files, to all that is done to it.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use soundcheck_compat::{Checker, FileId, NodeRef};
use soundcheck_symbols::{Kind, Modifiers, NodeId};

use super::callee::{Invocation, calls_in, first_parameter, implementation, imports_in};
use super::path::{Access, Path};
use super::summary::{Action, End, Holder, Move};

/// Something done to the value, or to a part of it.
pub(crate) struct Effect {
    pub file: FileId,
    pub action: Action,
    /// From the value to the part.
    pub path: Path,
    /// The innermost call that the value was passed to on its way here.
    pub frame: Option<Rc<Frame>>,
}

pub(crate) struct Frame {
    pub call: NodeRef,
    pub argument: NodeId,
    pub function: NodeRef,
    pub parameter: NodeRef,
    pub outer: Option<Rc<Frame>>,
}

impl Effect {
    /// The calls that lead here, from the innermost outwards.
    pub(crate) fn frames(&self) -> impl Iterator<Item = &Frame> {
        std::iter::successors(self.frame.as_deref(), |frame| frame.outer.as_deref())
    }
}

/// How what a holder has relates to the value that we follow.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Position {
    path: Path,
    /// The new objects around that part, the outermost last.
    wrappers: SmallVec<[Move; 4]>,
}

impl Position {
    const MAX_LENGTH: usize = 4;

    /// `None` once the moves have led away from the value.
    fn after(&self, moves: &[Move]) -> Option<Self> {
        let mut next = self.clone();
        for &step in moves {
            match step {
                Move::Into(access) => next.enter(access)?,
                _ => next.wrappers.push(step),
            }
        }
        (next.path.len().max(next.wrappers.len()) <= Self::MAX_LENGTH).then_some(next)
    }

    fn enter(&mut self, access: Access) -> Option<()> {
        while let Some(wrapper) = self.wrappers.pop() {
            if let Move::Wrap(place) = wrapper {
                return place.meets(access).then_some(());
            }
        }
        self.path.push(access);
        Some(())
    }
}

struct Search {
    /// The file that the value starts in.
    home: FileId,
    /// A value is followed out to unknown callers only once, and not after a call has returned it.
    is_published: bool,
    queue: VecDeque<(Holder, Position, Option<Rc<Frame>>)>,
    seen: FxHashSet<(Holder, Position)>,
    effects: Vec<Effect>,
}

/// What is done to the value of an expression from there on, the nearest effects first.
pub(crate) fn effects_on(checker: &mut Checker, value: NodeRef) -> Vec<Effect> {
    effects_from(checker, Holder::Expression(value))
}

/// Like [`effects_on`], for what a binding or an assigned name is given.
pub(crate) fn effects_on_variable(checker: &mut Checker, name: NodeRef) -> Vec<Effect> {
    effects_from(checker, Holder::Variable(name))
}

fn effects_from(checker: &mut Checker, start: Holder) -> Vec<Effect> {
    const MAX_USES: usize = 400;
    let mut search = Search {
        home: start.file(),
        is_published: false,
        queue: VecDeque::new(),
        seen: FxHashSet::default(),
        effects: Vec::new(),
    };
    search.queue.push_back((start, Position::default(), None));
    let mut budget = MAX_USES;
    while let Some((holder, position, frame)) = search.queue.pop_front() {
        let uses = holder.summary(checker);
        for used in uses.iter().take(budget) {
            if let Some(position) = position.after(&used.moves) {
                search.arrive(checker, holder.file(), used.end, position, &frame);
            }
        }
        budget = budget.saturating_sub(uses.len().max(1));
        if budget == 0 {
            break;
        }
    }
    search.effects
}

impl Search {
    fn visit(&mut self, holder: Holder, position: Position, frame: Option<Rc<Frame>>) {
        if self.seen.insert((holder, position.clone())) {
            self.queue.push_back((holder, position, frame));
        }
    }

    fn note(&mut self, file: FileId, action: Action, at: &Position, frame: &Option<Rc<Frame>>) {
        let is_held = || !at.wrappers.contains(&Move::Copy);
        if at.wrappers.is_empty() || matches!(action, Action::Escape(_)) && is_held() {
            self.effects.push(Effect { file, action, path: at.path.clone(), frame: frame.clone() });
        }
    }

    fn arrive(
        &mut self,
        checker: &mut Checker,
        file: FileId,
        end: End,
        position: Position,
        frame: &Option<Rc<Frame>>,
    ) {
        match end {
            End::Action(action) => self.note(file, action, &position, frame),
            End::Holder(holder) => {
                if let Holder::Field { class, name, .. } = holder {
                    self.visit(
                        Holder::Field { class, name, file: self.home },
                        position.clone(),
                        frame.clone(),
                    );
                }
                self.visit(holder, position, frame.clone());
            }
            End::Argument { call, argument } => {
                self.pass(checker, file.node(call), argument, position, frame)
            }
            End::Visitor(callback) => {
                if let Some(parameter) = first_parameter(checker, file.node(callback)) {
                    self.visit(Holder::Parameter(parameter), position, frame.clone());
                }
            }
            End::Return(function) => match frame.as_deref() {
                Some(entered) if entered.function == file.node(function) => {
                    self.is_published |= entered.outer.is_none();
                    self.visit(Holder::Expression(entered.call), position, entered.outer.clone());
                }
                _ => self.publish(checker, file.node(function), position, frame),
            },
            End::Export(name) => self.publish(checker, file.node(name), position, frame),
        }
    }

    fn pass(
        &mut self,
        checker: &mut Checker,
        call: NodeRef,
        argument: NodeId,
        mut position: Position,
        frame: &Option<Rc<Frame>>,
    ) {
        let Some((function, parameter)) = receiver_of(checker, call, argument) else {
            return self.note(call.file, Action::Escape(argument), &position, frame);
        };
        if checker.module(parameter.file).modifiers(parameter.node).contains(Modifiers::REST) {
            position.wrappers.push(Move::Wrap(Access::Item));
        }
        let frame = Frame { call, argument, function, parameter, outer: frame.clone() };
        self.visit(Holder::Parameter(parameter), position, Some(Rc::new(frame)));
    }

    /// Follows the value to whoever calls the function that returns it, or imports the variable.
    fn publish(
        &mut self,
        checker: &mut Checker,
        giver: NodeRef,
        position: Position,
        frame: &Option<Rc<Frame>>,
    ) {
        self.note(giver.file, Action::Escape(giver.node), &position, frame);
        if !position.path.is_empty() || std::mem::replace(&mut self.is_published, true) {
            return;
        }
        let mut files = vec![giver.file];
        if frame.is_none() {
            files.extend(checker.program.importers(giver.file));
        }
        for file in files {
            let readers = match checker.kind(giver) {
                Kind::Function(_) => calls_in(checker, file, giver),
                _ => imports_in(checker, file, giver),
            };
            for reader in readers {
                self.visit(Holder::Expression(reader), position.clone(), frame.clone());
            }
        }
    }
}

/// The function that a call runs, and its parameter that takes `argument`.
fn receiver_of(
    checker: &mut Checker,
    call: NodeRef,
    argument: NodeId,
) -> Option<(NodeRef, NodeRef)> {
    let module = checker.module(call.file);
    let invocation = Invocation::at(module, call.node)?;
    let position = invocation.placed(module).binary_search(&argument).ok()?;
    let function = implementation(checker, call.to(invocation.callee))?;
    let home = checker.module(function.file);
    let parameters = home.list(home.as_function(function.node)?.parameters);
    let rest = parameters.last().filter(|&&it| home.modifiers(it).contains(Modifiers::REST));
    Some((function, function.to(*parameters.get(position).or(rest)?)))
}
