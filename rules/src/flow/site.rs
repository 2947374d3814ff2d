//! Flow sites: the places where a value is taken for one of another type.

use std::cell::OnceCell;

use soundcheck_compat::{Checker, NodeRef, TypeFlags, TypeId, Types};
use soundcheck_symbols::{BinaryOp, Kind, Module, NodeId};

use super::callee::first_parameter;
use super::demand::demands;
use super::library::{MethodCall, only_looks_up};
use super::openings::Openings;
use super::price::is_cheap;
use super::reach::{Effect, effects_on};
use super::slot::{Slot, is_guarded, outermost};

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
    is_cheap: OnceCell<bool>,
    supply: OnceCell<Option<TypeId>>,
    pub(super) openings: OnceCell<Openings>,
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

    /// Where this site is the callback of `forEach` or the like, the collection, whose items flow
    /// to the callback's parameter.
    pub(crate) fn of_visited(&self, checker: &mut Checker) -> Option<Self> {
        let Slot::Argument { call, position: 0 } = self.slot else { return None };
        let method =
            MethodCall::at(checker.module(self.value.file), call).filter(MethodCall::visits)?;
        let parameter = first_parameter(checker, self.value)?;
        let Kind::Parameter { annotation: Some(_), .. } = checker.kind(parameter) else {
            return None;
        };
        let item = checker.type_of_declaration(parameter);
        let target = checker.array_of(item, true);
        let site = Self::new(self.value.to(method.receiver), Slot::Visitor(self.value.node), None);
        Some(Self {
            target: Some(target).into(),
            demands: Types::from_slice(&[target]).into(),
            ..site
        })
    }

    /// Whether the value is passed only to be looked up or removed, as to `removeEventListener`.
    pub(crate) fn is_only_compared(&self, module: &Module) -> bool {
        matches!(self.slot, Slot::Argument { call, .. } if only_looks_up(module, call))
    }

    fn new(value: NodeRef, slot: Slot, spread_into: Option<NodeId>) -> Self {
        let (source, target, demands, effects, is_cheap, supply, openings) = Default::default();
        Self {
            value,
            slot,
            spread_into,
            source,
            target,
            demands,
            effects,
            is_cheap,
            supply,
            openings,
        }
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

    /// Whether the source's type can be had without resolving a generic call.
    pub(crate) fn is_cheap(&self, checker: &mut Checker) -> bool {
        *self.is_cheap.get_or_init(|| is_cheap(checker, self.value))
    }

    /// A type that covers the source, if one is cheap to have. A variable's is not narrowed, which
    /// would cost more than all the rest.
    pub(crate) fn supply(&self, checker: &mut Checker) -> Option<TypeId> {
        *self.supply.get_or_init(|| {
            let ty = match checker.kind(self.value) {
                Kind::Function(_) => return None,
                _ if !self.is_cheap(checker) => return None,
                Kind::Ident(_) => checker.type_of_write_target(self.value),
                _ => self.source(checker),
            };
            Some(checker.constraint_or_self(ty))
        })
    }

    /// What the slot is declared to take, under any overload and before any inference, with unions
    /// taken apart. It is cheap, so use it to rule a site out. It is empty where the types of both
    /// the value and the callee are inferred, as in the middle of a pipeline.
    pub(crate) fn demands(&self, checker: &mut Checker) -> &[TypeId] {
        self.demands.get_or_init(|| {
            let module = checker.module(self.value.file);
            if let Some(Slot::Argument { call, .. }) = self.slot.root(module)
                && let Kind::Call { callee, .. } = module.kind(call)
                && !self.is_cheap(checker)
                && !is_cheap(checker, self.value.to(callee))
            {
                return Types::new();
            }
            demands(checker, self.filler())
        })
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
