//! What one function or class does with a parameter, variable or field. A summary is made from
//! syntax when it is first needed, and names the calls and other holders that the value goes on to.

use std::rc::Rc;

use smallvec::SmallVec;
use soundcheck_compat::{Checker, NodeRef};
use soundcheck_symbols::{Kind, Modifiers, Module, Name, NodeId, SymbolFlags, UnaryOp};

use super::cache::{Mentions, cache};
use super::callee::declared_member;
use super::library::MethodCall;
use super::path::Access;
use super::receiver::class_around;
use super::site::{Slot, outermost};
use super::variables::readers;

/// Something that has a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Holder {
    Expression(NodeRef),
    /// A `Binding`, or a name that an assignment gives a value.
    Variable(NodeRef),
    Parameter(NodeRef),
    Field {
        class: NodeRef,
        name: Name,
    },
}

/// One step from a value to a related one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Move {
    Into(Access),
    /// To a new object that holds the value there.
    Wrap(Access),
    /// To a new object with the same members.
    Copy,
}

/// What is done to a value. The nodes are in the holder's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    /// This `Member` or `Index` of the value is assigned, updated or deleted.
    Change(NodeId),
    /// The value is the receiver of this call.
    Method(NodeId),
    /// The value is the target of this `Object.assign`.
    Merge(NodeId),
    /// The value is the callee of this call.
    Call(NodeId),
    /// The value goes where we do not see all that is done to it.
    Escape(NodeId),
}

#[derive(Clone, Copy)]
pub(super) enum End {
    Action(Action),
    Holder(Holder),
    Argument { call: NodeId, argument: NodeId },
    Return(NodeId),
}

pub(super) struct Use {
    pub moves: Moves,
    pub end: End,
}

type Moves = SmallVec<[Move; 4]>;

impl Holder {
    pub(super) fn place(self) -> NodeRef {
        let (Self::Expression(node)
        | Self::Variable(node)
        | Self::Parameter(node)
        | Self::Field { class: node, .. }) = self;
        node
    }

    pub(super) fn summary(self, checker: &mut Checker) -> Rc<[Use]> {
        if let Some(known) = cache(checker).summaries.get(&self) {
            return known.clone();
        }
        let at = self.place();
        let mut walk = Walk { module: checker.module(at.file), at, uses: Vec::new() };
        match self {
            Self::Expression(_) => walk.follow(at.node, Moves::new()),
            Self::Variable(_) => walk.variable(at.node),
            Self::Parameter(_) => walk.parameter(at.node),
            Self::Field { class, name } => {
                for access in field_accesses(checker, class, name) {
                    walk.follow(access, Moves::new());
                }
            }
        }
        let uses: Rc<[Use]> = walk.uses.into();
        if !matches!(self, Self::Expression(_)) {
            cache(checker).summaries.insert(self, uses.clone());
        }
        uses
    }
}

/// The accesses of a field in the file of its class.
pub(super) fn field_accesses(checker: &mut Checker, class: NodeRef, name: Name) -> Vec<NodeId> {
    let module = checker.module(class.file);
    let mentions = Mentions::of(checker, class.file);
    let is_own = |&&access: &&NodeId| {
        let Kind::Member { object, .. } = module.kind(access) else { return false };
        if module.kind(object) == Kind::This && class_around(module, access) == Some(class.node) {
            return true;
        }
        declared_member(checker, class.to(access))
            .is_some_and(|it| it.file == class.file && module.contains(class.node, it.node))
    };
    mentions.named(name).iter().filter(is_own).copied().collect()
}

/// Whether a `Member` or `Index` node is assigned, updated or deleted.
fn is_changed(module: &Module, access: NodeId) -> bool {
    let access = module
        .parent(access)
        .filter(|&it| matches!(module.kind(it), Kind::NonNull(_)))
        .unwrap_or(access);
    module.parent(access).is_some_and(|parent| match module.kind(parent) {
        Kind::Assign { target, .. }
        | Kind::PatternElement { target, .. }
        | Kind::ForIn { target, .. }
        | Kind::ForOf { target, .. } => target == access,
        Kind::Update(_) | Kind::Unary { operator: UnaryOp::Delete, .. } => true,
        _ => false,
    })
}

fn then(moves: &Moves, next: Move) -> Moves {
    moves.iter().copied().chain([next]).collect()
}

struct Walk<'m> {
    module: &'m Module,
    /// Any node of the file.
    at: NodeRef,
    uses: Vec<Use>,
}

impl Walk<'_> {
    const MAX_MOVES: usize = 8;

    fn end(&mut self, moves: &Moves, end: End) {
        self.uses.push(Use { moves: moves.clone(), end });
    }

    fn act(&mut self, moves: &Moves, action: Action) {
        self.end(moves, End::Action(action));
    }

    fn variable(&mut self, name: NodeId) {
        let module = self.module;
        let (symbol, given) = match module.kind(name) {
            Kind::Binding { symbol, .. } => (Some(symbol), name),
            Kind::Ident(used) => (used.symbol, module.parent(name).unwrap_or(name)),
            _ => return,
        };
        let Some(symbol) = symbol else { return };
        if module.symbol(symbol).flags.contains(SymbolFlags::EXPORTED) {
            self.act(&Moves::new(), Action::Escape(name));
        }
        for reader in readers(module, symbol, given) {
            self.follow(reader, Moves::new());
        }
    }

    fn parameter(&mut self, parameter: NodeId) {
        let Kind::Parameter { pattern, modifiers, .. } = self.module.kind(parameter) else {
            return;
        };
        self.store(pattern, Moves::new());
        if modifiers.contains(Modifiers::PROPERTY) {
            self.field(parameter, self.module.name(parameter), &Moves::new());
        }
    }

    /// Stores the value in the field `name` of the class around `within`.
    fn field(&mut self, within: NodeId, name: Option<Name>, moves: &Moves) {
        self.act(moves, Action::Escape(within));
        if let (Some(class), Some(name)) = (class_around(self.module, within), name) {
            self.end(moves, End::Holder(Holder::Field { class: self.at.to(class), name }));
        }
    }

    /// Puts the value in a pattern, a variable, or a place inside another value.
    fn store(&mut self, target: NodeId, moves: Moves) {
        let module = self.module;
        match module.kind(target) {
            _ if moves.len() > Self::MAX_MOVES => {}
            Kind::Binding { .. } | Kind::Ident(_) => {
                self.end(&moves, End::Holder(Holder::Variable(self.at.to(target))));
            }
            Kind::Variable { pattern: inner, .. } | Kind::NonNull(inner) => {
                self.store(inner, moves)
            }
            Kind::ObjectPattern(elements) | Kind::ArrayPattern(elements) => {
                for &element in module.list(elements) {
                    if let Kind::PatternElement { target, .. } = module.kind(element) {
                        let next =
                            Access::of_element(module, element).map_or(Move::Copy, Move::Into);
                        self.store(target, then(&moves, next));
                    }
                }
            }
            Kind::Member { object, name, .. } if module.kind(object) == Kind::This => {
                self.field(target, Some(name), &moves);
            }
            _ => {
                self.act(&moves, Action::Escape(target));
                if let Some((object, access)) = Access::of(module, target) {
                    self.store_within(object, then(&moves, Move::Wrap(access)));
                }
            }
        }
    }

    /// Like [`Self::store`], for an object that was there before, and so is known by its declaration.
    fn store_within(&mut self, object: NodeId, moves: Moves) {
        let module = self.module;
        let place = match module.kind(object) {
            Kind::Ident(used) => {
                used.symbol.and_then(|it| module.symbol(it).declarations.first().copied())
            }
            _ => Some(object),
        };
        if let Some(place) = place {
            self.store(place, moves);
        }
    }

    fn follow(&mut self, value: NodeId, moves: Moves) {
        let module = self.module;
        let value = outermost(module, value);
        let Some(parent) = module.parent(value) else { return };
        match module.kind(parent) {
            _ if moves.len() > Self::MAX_MOVES => {}
            Kind::Member { object, .. } | Kind::Index { object, .. } if object == value => {
                self.access(parent, moves);
            }
            Kind::Call { callee, .. } if callee == value => self.act(&moves, Action::Call(parent)),
            Kind::Await(_) | Kind::Satisfies { .. } => self.follow(parent, moves),
            Kind::Spread(_) => self.spread(parent, moves),
            Kind::ForOf { target, subject, .. } if subject == value => {
                self.store(target, then(&moves, Move::Into(Access::Item)));
            }
            Kind::Cast { .. } | Kind::ExportValue(_) => self.act(&moves, Action::Escape(value)),
            _ => {
                if let Some(slot) = Slot::of(module, value) {
                    self.fill(slot, value, moves);
                }
            }
        }
    }

    fn spread(&mut self, spread: NodeId, moves: Moves) {
        let module = self.module;
        let Some(whole) = module.parent(spread) else { return };
        // A later member could replace the one that is written to.
        let is_last = module.members(whole).last() == Some(&spread);
        match module.kind(whole) {
            Kind::ArrayLiteral(_) => self.follow(whole, then(&moves, Move::Copy)),
            Kind::ObjectLiteral(_) if is_last => self.follow(whole, then(&moves, Move::Copy)),
            Kind::JsxAttributes(_) if is_last => self.attributes(whole, &then(&moves, Move::Copy)),
            _ => {}
        }
    }

    fn attributes(&mut self, attributes: NodeId, moves: &Moves) {
        if let Some(call) = self.module.parent(attributes) {
            self.end(moves, End::Argument { call, argument: attributes });
        }
    }

    fn access(&mut self, access: NodeId, moves: Moves) {
        let module = self.module;
        let Some((_, way)) = Access::of(module, access) else { return };
        if is_changed(module, access) {
            return self.act(&moves, Action::Change(access));
        }
        let call = module.parent(access).and_then(|call| match module.kind(call) {
            Kind::Call { callee, .. } if callee == access => {
                Some((call, MethodCall::at(module, call)?))
            }
            _ => None,
        });
        if let Some((call, method)) = call {
            self.method(call, method, &moves);
        }
        self.follow(access, then(&moves, Move::Into(way)));
    }

    fn method(&mut self, call: NodeId, method: MethodCall, moves: &Moves) {
        let module = self.module;
        self.act(moves, Action::Method(call));
        let visitor = method.visitor(module).and_then(|it| module.as_function(it));
        if let Some(&item) = visitor.and_then(|it| module.list(it.parameters).first()) {
            let holder = Holder::Parameter(self.at.to(item));
            self.end(&then(moves, Move::Into(Access::Item)), End::Holder(holder));
        }
        if method.gives_item() {
            self.follow(call, then(moves, Move::Into(Access::Item)));
        } else if method.copies() {
            self.follow(call, then(moves, Move::Copy));
        } else if method.gives_receiver() {
            self.end(moves, End::Holder(Holder::Expression(self.at.to(call))));
        }
    }

    fn fill(&mut self, slot: Slot, value: NodeId, moves: Moves) {
        let module = self.module;
        let key_of = |member| module.name(member).map_or(Access::Item, Access::Key);
        match slot {
            Slot::Declaration(declaration) => match module.kind(declaration) {
                Kind::Property { key, .. } => self.field(key, module.name(key), &moves),
                Kind::PatternElement { target, .. } => self.store(target, moves),
                Kind::Parameter { .. } => {
                    self.end(&moves, End::Holder(Holder::Parameter(self.at.to(declaration))));
                }
                _ => self.store(declaration, moves),
            },
            Slot::Assignment(target) => self.store(target, moves),
            Slot::Argument { call, position } => self.argument(call, position, value, moves),
            Slot::Return(function) => self.end(&moves, End::Return(function)),
            Slot::Member { literal, member } => {
                self.follow(literal, then(&moves, Move::Wrap(key_of(member))));
            }
            Slot::Element { literal, position } => {
                self.follow(literal, then(&moves, Move::Wrap(Access::position(position))));
            }
            Slot::Attribute { attribute: Some(attribute), .. } => {
                let moves = then(&moves, Move::Wrap(key_of(attribute)));
                self.attributes(module.parent(attribute).unwrap_or(attribute), &moves);
            }
            Slot::Attribute { .. } | Slot::Yield | Slot::Satisfies(_) | Slot::Cast(_) => {
                self.act(&moves, Action::Escape(value));
            }
        }
    }

    fn argument(&mut self, call: NodeId, position: usize, argument: NodeId, moves: Moves) {
        let module = self.module;
        match MethodCall::at(module, call) {
            Some(method) if position == 0 && method.is(module, "Object", "assign") => {
                self.act(&moves, Action::Merge(call));
            }
            Some(method) if method.is(module, "Object", "values") => {
                let items = then(&moves, Move::Into(Access::Item));
                self.follow(call, then(&items, Move::Wrap(Access::Item)));
            }
            method => {
                if let Some(method) = method.filter(|it| it.stored().contains(&argument)) {
                    self.store_within(method.receiver, then(&moves, Move::Wrap(Access::Item)));
                }
                self.end(&moves, End::Argument { call, argument });
            }
        }
    }
}
