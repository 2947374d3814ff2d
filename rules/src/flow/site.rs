//! Flow sites: the places where a value is taken for one of another type.

use std::cell::OnceCell;

use soundcheck_compat::{Checker, NodeRef, TypeFlags, TypeId, Types};
use soundcheck_symbols::{AssignOp, BinaryOp, FunctionKind, Kind, List, Module, NodeId};

use super::demand::demands;
use super::reach::{Effect, effects_on};

/// What receives a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    /// The initializer or default value of a `Variable`, `Parameter`, `Property` or
    /// `PatternElement`.
    Declaration(NodeId),
    /// The target of `=`, `??=`, `||=` or `&&=`.
    Assignment(NodeId),
    Argument {
        call: NodeId,
        position: usize,
    },
    /// The result of this function.
    Return(NodeId),
    Yield,
    /// A `PropertyAssignment` or a method of an object literal.
    Member {
        literal: NodeId,
        member: NodeId,
    },
    Element {
        literal: NodeId,
        position: usize,
    },
    /// An attribute of a JSX element or, without `attribute`, a child.
    Attribute {
        element: NodeId,
        attribute: Option<NodeId>,
    },
    /// The annotation of a `satisfies`.
    Satisfies(NodeId),
    /// A `Cast` node. Only [`Site::of_cast`] has this slot.
    Cast(NodeId),
}

/// Whether `parent` may evaluate to its operand `child`.
pub(crate) fn passes_on(module: &Module, parent: NodeId, child: NodeId) -> bool {
    match module.kind(parent) {
        Kind::Conditional { test, .. } => child != test,
        Kind::Binary { operator: BinaryOp::LogicalAnd, right, .. } => child == right,
        Kind::Binary { operator: BinaryOp::LogicalOr | BinaryOp::NullishCoalescing, .. }
        | Kind::NonNull(_)
        | Kind::AsConst(_) => true,
        Kind::Sequence(all) => module.list(all).last() == Some(&child),
        _ => false,
    }
}

/// The largest expression that may evaluate to `value`.
pub(crate) fn outermost(module: &Module, mut value: NodeId) -> NodeId {
    while let Some(parent) = module.parent(value).filter(|&it| passes_on(module, it, value)) {
        value = parent;
    }
    value
}

/// Whether the assignment stores its right side as it is.
pub(crate) fn is_plain(operator: AssignOp) -> bool {
    use AssignOp::{AndAssign, Assign, NullishAssign, OrAssign};
    matches!(operator, Assign | AndAssign | OrAssign | NullishAssign)
}

impl Slot {
    /// Where the value of any expression goes.
    pub(crate) fn of(module: &Module, value: NodeId) -> Option<Self> {
        let value = outermost(module, value);
        let parent = module.parent(value)?;
        let position_in = |list: List| module.list(list).binary_search(&value).ok();
        Some(match module.kind(parent) {
            Kind::Variable { initializer: given, .. }
            | Kind::Parameter { initializer: given, .. }
            | Kind::Property { initializer: given, .. }
            | Kind::PatternElement { default: given, .. }
                if given == Some(value) =>
            {
                Self::Declaration(parent)
            }
            Kind::Assign { operator, target, .. } if target != value && is_plain(operator) => {
                Self::Assignment(target)
            }
            Kind::Call { arguments, .. } | Kind::New { arguments, .. } => {
                Self::Argument { call: parent, position: position_in(arguments)? }
            }
            Kind::Return(_) => Self::Return(module.enclosing_function(parent)?),
            Kind::Function(id) if module.function(id).body == Some(value) => Self::Return(parent),
            Kind::Yield { delegates: false, .. } => Self::Yield,
            Kind::PropertyAssignment { key, .. } if key != value => {
                let literal = module.parent(parent)?;
                match module.kind(literal) {
                    Kind::JsxAttributes(_) => Self::Attribute {
                        element: module.parent(literal)?,
                        attribute: Some(parent),
                    },
                    _ => Self::Member { literal, member: parent },
                }
            }
            Kind::ObjectLiteral(_) if module.as_function(value)?.kind == FunctionKind::Method => {
                Self::Member { literal: parent, member: value }
            }
            Kind::ArrayLiteral(elements) => {
                Self::Element { literal: parent, position: position_in(elements)? }
            }
            Kind::JsxElement { tag: Some(_), children, .. } if position_in(children).is_some() => {
                Self::Attribute { element: parent, attribute: None }
            }
            Kind::Satisfies { operand, annotation } if operand == value => {
                Self::Satisfies(annotation)
            }
            _ => return None,
        })
    }

    /// The slot of the outermost literal that this one is part of, else this one.
    pub(crate) fn root(mut self, module: &Module) -> Option<Self> {
        while let Self::Member { literal, .. } | Self::Element { literal, .. } = self {
            self = Self::of(module, literal)?;
        }
        Some(self)
    }

    /// False where syntax alone shows that the slot takes its type from the value.
    pub(crate) fn may_have_type(self, module: &Module) -> bool {
        match self {
            Self::Declaration(declaration) => match module.kind(declaration) {
                Kind::Variable { annotation, .. } | Kind::Property { annotation, .. } => {
                    annotation.is_some()
                }
                _ => true,
            },
            Self::Return(function) => module.as_function(function).is_some_and(|it| {
                it.return_type.is_some()
                    || it.kind != FunctionKind::Declaration && is_expected(module, function)
            }),
            Self::Member { literal, .. } | Self::Element { literal, .. } => {
                is_expected(module, literal)
            }
            _ => true,
        }
    }
}

/// Whether the place of this expression may give it a type.
fn is_expected(module: &Module, value: NodeId) -> bool {
    match module.parent(outermost(module, value)).map(|parent| (parent, module.kind(parent))) {
        Some((_, Kind::Cast { .. })) => true,
        Some((spread, Kind::Spread(_))) => module.parent(spread).is_some_and(|literal| {
            matches!(module.kind(literal), Kind::JsxAttributes(_)) || is_expected(module, literal)
        }),
        _ => Slot::of(module, value).is_some_and(|slot| slot.may_have_type(module)),
    }
}

/// One value that flows. Its types are worked out when a rule first asks.
pub(crate) struct Site {
    /// An expression, or a method of an object literal.
    pub value: NodeRef,
    pub slot: Slot,
    /// The literal that the value is spread into, which is what fills the slot.
    pub spread_into: Option<NodeId>,
    source: OnceCell<TypeId>,
    target: OnceCell<Option<TypeId>>,
    demands: OnceCell<Types>,
    effects: OnceCell<Vec<Effect>>,
}

impl Site {
    /// The site of which this node is the value. A fresh literal is none, though its members are,
    /// and neither is an expression that can only be a string, a boolean or a constant.
    pub(crate) fn at(module: &Module, value: NodeRef) -> Option<Self> {
        let flows = match module.kind(value.node) {
            Kind::Ident(used) => used.symbol.is_some() || used.name != "undefined",
            Kind::Binary { operator, .. } => is_arithmetic(operator),
            Kind::Unary { operand, .. } => !matches!(module.kind(operand), Kind::Number(_)),
            Kind::Function(id) => module.function(id).body.is_some(),
            Kind::This
            | Kind::Member { .. }
            | Kind::Index { .. }
            | Kind::Call { .. }
            | Kind::New { .. }
            | Kind::TaggedTemplate { .. }
            | Kind::Update(_)
            | Kind::Assign { .. }
            | Kind::Await(_)
            | Kind::Cast { .. }
            | Kind::Satisfies { .. }
            | Kind::Instantiation { .. }
            | Kind::Class(_) => true,
            _ => false,
        };
        if flows { Self::of_any(module, value) } else { None }
    }

    /// Like [`Self::at`], but for any expression.
    pub(crate) fn of_any(module: &Module, value: NodeRef) -> Option<Self> {
        let slot = Slot::of(module, value.node).filter(|slot| slot.may_have_type(module))?;
        Some(Self::new(value, slot, None))
    }

    /// The operand of a `Spread`, which takes its members to where the literal goes.
    pub(crate) fn of_spread(module: &Module, spread: NodeRef) -> Option<Self> {
        let Kind::Spread(operand) = module.kind(spread.node) else { return None };
        let literal = module.parent(spread.node)?;
        let slot = match module.kind(literal) {
            Kind::JsxAttributes(_) => {
                Slot::Attribute { element: module.parent(literal)?, attribute: None }
            }
            Kind::ObjectLiteral(_) | Kind::ArrayLiteral(_) => Slot::of(module, literal)?,
            _ => return None,
        };
        slot.may_have_type(module).then(|| Self::new(spread.to(operand), slot, Some(literal)))
    }

    /// The operand of a `Cast`, for the rules to which even an upcast matters.
    pub(crate) fn of_cast(module: &Module, cast: NodeRef) -> Option<Self> {
        let Kind::Cast { operand, .. } = module.kind(cast.node) else { return None };
        Some(Self::new(cast.to(operand), Slot::Cast(cast.node), None))
    }

    fn new(value: NodeRef, slot: Slot, spread_into: Option<NodeId>) -> Self {
        let (source, target, demands, effects) = Default::default();
        Self { value, slot, spread_into, source, target, demands, effects }
    }

    fn filler(&self) -> NodeRef {
        self.spread_into.map_or(self.value, |literal| self.value.to(literal))
    }

    /// What is done to the value from here on.
    pub(crate) fn effects(&self, checker: &mut Checker) -> &[Effect] {
        let alias = if let Slot::Cast(cast) = self.slot { self.value.to(cast) } else { self.value };
        self.effects.get_or_init(|| effects_on(checker, alias))
    }

    /// The value's type, less the `null` and `undefined` that a `??`, `||` or `!` holds back.
    pub(crate) fn source(&self, checker: &mut Checker) -> TypeId {
        *self.source.get_or_init(|| {
            checker.start_query();
            let module = checker.module(self.value.file);
            let ty = checker.type_of_expression(self.value);
            if is_guarded(module, self.value.node) {
                checker.without(ty, TypeFlags::NULLABLE)
            } else {
                ty
            }
        })
    }

    /// What the slot is declared to take, under any overload and before any inference, with unions
    /// taken apart. It is cheap, so use it to rule a site out.
    pub(crate) fn demands(&self, checker: &mut Checker) -> &[TypeId] {
        self.demands.get_or_init(|| demands(checker, self.filler()))
    }

    /// The type that the slot asks for. For an argument this resolves the call, so ask last.
    pub(crate) fn target(&self, checker: &mut Checker) -> Option<TypeId> {
        *self.target.get_or_init(|| {
            checker.start_query();
            let whole = outermost(checker.module(self.value.file), self.filler().node);
            checker.expected_type(self.value.to(whole))
        })
    }
}

fn is_arithmetic(operator: BinaryOp) -> bool {
    use BinaryOp::*;
    matches!(
        operator,
        Add | Sub
            | Mul
            | Div
            | Mod
            | Exp
            | BitAnd
            | BitOr
            | BitXor
            | LShift
            | RShift
            | ZeroFillRShift
    )
}

/// Whether the value goes on only if it is neither `null` nor `undefined`.
pub(super) fn is_guarded(module: &Module, mut value: NodeId) -> bool {
    while let Some(parent) = module.parent(value).filter(|&it| passes_on(module, it, value)) {
        match module.kind(parent) {
            Kind::NonNull(_) => return true,
            Kind::Binary { left, .. } if left == value => return true,
            _ => value = parent,
        }
    }
    false
}
