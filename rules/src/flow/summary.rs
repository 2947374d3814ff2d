//! What one function or class does with a parameter, variable or field. A summary is made from
//! syntax when it is first needed, and names the calls and other holders that the value goes on to.

use std::rc::Rc;

use smallvec::SmallVec;
use soundcheck_compat::{Checker, FileId, NodeRef};
use soundcheck_symbols::{Keyword, Kind, Modifiers, Module, Name, NodeId, SymbolFlags, UnaryOp};

use super::cache::{Mentions, cache};
use super::callee::declared_member;
use super::library::MethodCall;
use super::path::Access;
use super::price::is_cheap;
use super::receiver::class_around;
use super::slot::{Slot, outermost};
use super::variables::readers;

/// Something that has a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Holder {
    Expression(NodeRef),
    /// A `Binding`, or a name that an assignment gives a value.
    Variable(NodeRef),
    Parameter(NodeRef),
    /// A field, as the code of one file uses it.
    Field {
        class: NodeRef,
        name: Name,
        file: FileId,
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
    Argument {
        call: NodeId,
        argument: NodeId,
    },
    /// The value is the first argument of this callback.
    Visitor(NodeId),
    Return(NodeId),
    /// The value is that of this exported `Binding`.
    Export(NodeId),
}

pub(super) struct Use {
    pub moves: Moves,
    pub end: End,
}

type Moves = SmallVec<[Move; 4]>;

impl Holder {
    pub(super) fn file(self) -> FileId {
        match self {
            Self::Expression(node) | Self::Variable(node) | Self::Parameter(node) => node.file,
            Self::Field { file, .. } => file,
        }
    }

    pub(super) fn summary(self, checker: &mut Checker) -> Rc<[Use]> {
        if let Some(known) = cache(checker).summaries.get(&self) {
            return known.clone();
        }
        let file = self.file();
        let mut walk = Walk { module: checker.module(file), file, uses: Vec::new() };
        match self {
            Self::Expression(at) => walk.follow(at.node, Moves::new()),
            Self::Variable(at) => walk.variable(at.node),
            Self::Parameter(at) => walk.parameter(at.node),
            Self::Field { class, name, .. } => {
                for access in field_accesses(checker, file, class, name) {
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

/// The accesses of a field of `class` in one file.
pub(super) fn field_accesses(
    checker: &mut Checker,
    file: FileId,
    class: NodeRef,
    name: Name,
) -> Vec<NodeId> {
    const MAX_ACCESSES: usize = 256;
    let (module, home) = (checker.module(file), checker.module(class.file));
    let mentions = Mentions::of(checker, file);
    let is_own = |&&access: &&NodeId| {
        let Kind::Member { object, .. } = module.kind(access) else { return false };
        if module.kind(object) == Kind::This
            && class_around(module, access).map(|it| file.node(it)) == Some(class)
        {
            return true;
        }
        is_cheap(checker, file.node(object))
            && declared_member(checker, file.node(access))
                .is_some_and(|it| it.file == class.file && home.contains(class.node, it.node))
    };
    mentions.named(name).iter().take(MAX_ACCESSES).filter(is_own).copied().collect()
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

fn is_primitive(annotation: Kind) -> bool {
    matches!(
        annotation,
        Kind::Keyword(Keyword::String | Keyword::Number | Keyword::Boolean | Keyword::BigInt)
    )
}

fn then(moves: &Moves, next: Move) -> Moves {
    moves.iter().copied().chain([next]).collect()
}

struct Walk<'m> {
    module: &'m Module,
    file: FileId,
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
            self.end(&Moves::new(), End::Export(name));
        }
        for reader in readers(module, symbol, given) {
            self.follow(reader, Moves::new());
        }
    }

    fn parameter(&mut self, parameter: NodeId) {
        let Kind::Parameter { pattern, modifiers, annotation, .. } = self.module.kind(parameter)
        else {
            return;
        };
        if annotation.is_some_and(|it| is_primitive(self.module.kind(it))) {
            return;
        }
        self.store(pattern, Moves::new());
        if modifiers.contains(Modifiers::PROPERTY) {
            self.field(parameter, self.module.name(parameter), &Moves::new());
        }
    }

    /// Stores the value in the field `name` of the class around `within`.
    fn field(&mut self, within: NodeId, name: Option<Name>, moves: &Moves) {
        self.act(moves, Action::Escape(within));
        if let (Some(class), Some(name)) = (class_around(self.module, within), name) {
            self.end(
                moves,
                End::Holder(Holder::Field { class: self.file.node(class), name, file: self.file }),
            );
        }
    }

    /// Puts the value in a pattern, a variable, or a place inside another value.
    fn store(&mut self, target: NodeId, moves: Moves) {
        let module = self.module;
        match module.kind(target) {
            _ if moves.len() > Self::MAX_MOVES => {}
            Kind::Binding { .. } | Kind::Ident(_) => {
                self.end(&moves, End::Holder(Holder::Variable(self.file.node(target))));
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
        self.act(moves, Action::Method(call));
        if let Some(&callback) = method.arguments.first().filter(|_| method.visits()) {
            self.end(&then(moves, Move::Into(Access::Item)), End::Visitor(callback));
        }
        if method.gives_item() {
            self.follow(call, then(moves, Move::Into(Access::Item)));
        } else if method.copies() {
            self.follow(call, then(moves, Move::Copy));
        } else if method.gives_receiver() {
            self.end(moves, End::Holder(Holder::Expression(self.file.node(call))));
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
                    self.end(&moves, End::Holder(Holder::Parameter(self.file.node(declaration))));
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
            Slot::Attribute { .. }
            | Slot::Yield
            | Slot::Satisfies(_)
            | Slot::Cast(_)
            | Slot::Visitor(_) => {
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
            Some(method) if position == 1 && method.name == "reduce" => {
                self.end(&moves, End::Visitor(method.arguments[0]));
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
