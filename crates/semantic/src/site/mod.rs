//! Sites: the places where a value is taken for one of another type.
//!
//! Every argument, initializer, assignment, result and member of a literal is a site, and nearly
//! all are harmless. A [`Site`] works out its types when a rule first asks, and shares them among
//! the rules. `prefilter/` rules most sites out before that, `declared.rs` finds a target without
//! resolving the call around it, and `parts.rs` lines up the members of the two types.

mod declared;
mod parts;
mod prefilter;
mod slot;

use std::cell::OnceCell;

use soundcheck_symbols::{Kind, NodeId};

use crate::library::may_visit_items;
use crate::syntax::{is_null_filtered, outermost, parameters};
use crate::{Cause, Effects, NodeRef, Scope, Semantics, TypeFlags, TypeId, Types, Use};
pub use parts::Part;
pub use prefilter::Hazards;
pub(crate) use prefilter::{NameUse, Room};
pub use slot::Slot;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SiteKind {
    /// An expression other than a literal, or a method of an object literal.
    Value,
    /// An object literal. Its members are sites too, so most rules have no use for it.
    Literal,
    /// The operand of a spread into this literal, which is what fills the slot.
    Spread(NodeId),
    /// The operand of a cast.
    Cast,
    /// A collection whose items go to a callback's parameter, or to a call as spread arguments.
    Items,
}

pub struct Site {
    pub value: NodeRef,
    pub slot: Slot,
    pub kind: SiteKind,
    source: OnceCell<TypeId>,
    target: OnceCell<Option<TypeId>>,
    declared_targets: OnceCell<Types>,
    uses: OnceCell<(Vec<Use>, Option<Cause>)>,
}

impl Site {
    /// The site of which this node is the value. An expression that can only be a string, a boolean
    /// or a constant is none.
    pub fn at(sema: &mut Semantics, value: NodeRef) -> Option<Self> {
        let module = sema.module(value.file);
        let kind = match module.kind(value.node) {
            Kind::Ident(used) if used.symbol.is_none() && used.name == "undefined" => return None,
            Kind::Binary { operator, .. } if prefilter::is_arithmetic(operator) => SiteKind::Value,
            Kind::Unary { operand, .. } if !matches!(module.kind(operand), Kind::Number(_)) => {
                SiteKind::Value
            }
            Kind::Function(id) if module.function(id).body.is_some() => SiteKind::Value,
            Kind::Ident(_)
            | Kind::This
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
            | Kind::Class(_) => SiteKind::Value,
            Kind::ObjectLiteral(members) if !members.is_empty() => SiteKind::Literal,
            Kind::ArrayLiteral(_)
            | Kind::Conditional { .. }
            | Kind::Binary { .. }
            | Kind::NonNull(_) => {
                return Self::of_operand(sema, value);
            }
            _ => return None,
        };
        match Slot::of(module, value.node) {
            Some(slot) => slot.may_have_type(module).then(|| Self::new(value, slot, kind)),
            None => Self::of_operand(sema, value),
        }
    }

    fn of_operand(sema: &mut Semantics, value: NodeRef) -> Option<Self> {
        let module = sema.module(value.file);
        let parent = module.parent(value.node)?;
        let around = module.parent(parent)?;
        let slot = match (module.kind(parent), module.kind(around)) {
            (Kind::Cast { .. }, _) => {
                return Some(Self::new(value, Slot::Cast(parent), SiteKind::Cast));
            }
            (Kind::Member { name, .. }, Kind::Call { callee, .. })
                if callee == parent && may_visit_items(name) =>
            {
                return Self::of_visited(sema, value, value.to(around));
            }
            (Kind::Spread(_), Kind::Call { .. } | Kind::New { .. }) => {
                return Some(Self::new(value, Slot::of(module, parent)?, SiteKind::Items));
            }
            (Kind::Spread(_), Kind::JsxAttributes(_)) => {
                Slot::Attribute { element: module.parent(around)?, attribute: None }
            }
            (Kind::Spread(_), _) => Slot::of(module, around)?,
            _ => return None,
        };
        slot.may_have_type(module).then(|| Self::new(value, slot, SiteKind::Spread(around)))
    }

    /// The receiver of `forEach` or the like, if the callback declares what it takes.
    fn of_visited(sema: &mut Semantics, collection: NodeRef, call: NodeRef) -> Option<Self> {
        let callback = call.to(*sema.invocation(call)?.arguments.first()?);
        let function = sema.implementation(callback)?;
        let parameter =
            function.to(*parameters(sema.module(function.file), function.node).first()?);
        let Kind::Parameter { annotation: Some(_), .. } = sema.kind(parameter) else { return None };
        sema.library_call(call).filter(|library| library.item_parameters.contains(&0))?;
        let item = sema.declared_type(parameter);
        let site = Self::new(collection, Slot::Visitor(callback.node), SiteKind::Items);
        site.declared_targets
            .get_or_init(|| Types::from_slice(&[sema.checker.array_of(item, true)]));
        Some(site)
    }

    fn new(value: NodeRef, slot: Slot, kind: SiteKind) -> Self {
        let (source, target, declared_targets, uses) = Default::default();
        Self { value, slot, kind, source, target, declared_targets, uses }
    }

    /// The expression that fills the slot.
    fn filler(&self) -> NodeRef {
        match self.kind {
            SiteKind::Spread(literal) => self.value.to(literal),
            _ => self.value,
        }
    }

    /// The value's type, less the `null` and `undefined` that a `??`, `||` or `!` holds back.
    pub fn source(&self, sema: &mut Semantics) -> TypeId {
        *self.source.get_or_init(|| {
            sema.checker.start_query();
            let ty = sema.type_of(self.value);
            let is_filtered = is_null_filtered(sema.module(self.value.file), self.value.node);
            if is_filtered { sema.without(ty, TypeFlags::NULLABLE) } else { ty }
        })
    }

    /// What the slot is declared to take, with unions taken apart. Type parameters of a callee stay.
    pub fn declared_targets(&self, sema: &mut Semantics) -> &[TypeId] {
        self.declared_targets.get_or_init(|| {
            let checker = &mut *sema.checker;
            checker.start_query();
            let (SiteKind::Items, Slot::Argument { call, position }) = (self.kind, self.slot)
            else {
                return declared::declared_targets(checker, self.filler());
            };
            let items = declared::parameters(checker, self.value.to(call), position);
            items.into_iter().flatten().map(|item| checker.array_of(item, true)).collect()
        })
    }

    /// The type that the slot asks for. For an argument this resolves the call, so ask last.
    pub fn target(&self, sema: &mut Semantics) -> Option<TypeId> {
        *self.target.get_or_init(|| {
            if self.kind == SiteKind::Items {
                let [only] = *self.declared_targets(sema) else { return None };
                return Some(only);
            }
            sema.checker.start_query();
            let whole = outermost(sema.module(self.value.file), self.filler().node);
            sema.contextual_type(self.value.to(whole))
        })
    }

    /// What is done to the value from here on.
    pub fn uses(&self, sema: &mut Semantics) -> &[Use] {
        let (uses, doubt) = self.uses.get_or_init(|| {
            let start =
                if let Slot::Cast(cast) = self.slot { self.value.to(cast) } else { self.value };
            let outer = sema.doubt.take();
            (sema.uses(start, Scope::Callers), std::mem::replace(&mut sema.doubt, outer))
        });
        sema.doubt = sema.doubt.or(*doubt);
        uses
    }

    /// Whether the value is passed only to be looked up or removed, as to `removeEventListener`.
    pub fn is_only_compared(&self, sema: &mut Semantics) -> bool {
        matches!(self.slot, Slot::Argument { call, .. } if sema.has_effect(self.value.to(call), Effects::LOOKS_UP))
    }
}
