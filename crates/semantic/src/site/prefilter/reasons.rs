//! Whether a site is worth what it costs to type its place.

use soundcheck_symbols::{Kind, Name, SymbolFlags};

use super::{Hazards, Room};
use crate::library::{effects_by_name, may_visit_items};
use crate::syntax::local_declaration;
use crate::{Effects, Limit, NodeRef, Semantics, Site, SiteKind, Slot};

impl Site {
    /// Which hazards within `bound` are worth what it costs to type the place.
    pub(super) fn reasons_to_type_target(
        &self,
        sema: &mut Semantics,
        bound: Hazards,
        shown: Hazards,
    ) -> Hazards {
        let at = self.value;
        let (mut slot, mut is_nested) = (self.slot, false);
        let module = sema.module(at.file);
        loop {
            let outer = match slot {
                Slot::Member { literal, .. } | Slot::Element { literal, .. } => literal,
                Slot::Return(function)
                    if module
                        .as_function(function)
                        .is_some_and(|syntax| syntax.return_type.is_none()) =>
                {
                    function
                }
                _ => break,
            };
            let Some(next) = Slot::of(module, outer) else { break };
            (slot, is_nested) = (next, true);
        }
        // A number is everywhere, so it is a reason only where the place is at hand.
        let from_value = (shown - Hazards::ENUM) | (bound & Hazards::SHARED);
        let by_name = |sema: &mut Semantics, name: Option<Name>| {
            name.map_or(bound, |name| {
                bound & (Room::of_members(sema, name, None).own - Hazards::SHARED)
            })
        };
        match slot {
            Slot::Argument { call, position } => {
                let Some(callee) = module.children(call).next().map(|callee| at.to(callee)) else {
                    return bound;
                };
                let symbol = sema.resolve(callee, SymbolFlags::VALUE);
                match (module.kind(callee.node), symbol) {
                    (_, Ok(symbol)) if !sema.is_source(symbol.file) => {
                        if is_nested {
                            from_value
                        } else {
                            from_value | shown
                        }
                    }
                    (Kind::Member { object, name, .. }, Err(_)) => {
                        let effects = effects_by_name(name);
                        let own = bound
                            & (Room::of_members(sema, name, Some(position)).own - Hazards::SHARED);
                        match effects {
                            // These take a callback's result, or anything at all.
                            Some(effects)
                                if module.as_function(at.node).is_some()
                                    && !is_nested
                                    && !effects.intersects(
                                        Effects::LOOPS | Effects::LISTENS | Effects::IS_TIMER,
                                    ) =>
                            {
                                let is_loose = !sema.options().strict_function_types;
                                own | if is_loose {
                                    bound & Hazards::PARAMETERS
                                } else {
                                    Hazards::empty()
                                }
                            }
                            Some(_) if !is_nested && may_visit_items(name) => bound,
                            _ if !is_nested && is_at_hand(sema, at.to(object), 0) => {
                                // The library's collections take what the project declares.
                                let is_declared =
                                    effects.is_some() || !sema.members_named(name).is_empty();
                                if is_declared { bound } else { from_value | shown }
                            }
                            _ => own | from_value,
                        }
                    }
                    _ => bound,
                }
            }
            Slot::Attribute { attribute: None, .. } if self.kind != SiteKind::Value => bound,
            // A child is an element or a text, unless it shows that it is a function.
            Slot::Attribute { attribute: None, .. } => shown & Hazards::FUNCTION,
            Slot::Attribute { attribute: Some(attribute), .. } => {
                from_value | by_name(sema, module.name(attribute))
            }
            Slot::Assignment(target) if !is_at_hand(sema, at.to(target), 0) => {
                from_value | by_name(sema, module.name(target))
            }
            _ => bound,
        }
    }
}

/// Whether an expression's type can be read from declarations, with no call to resolve.
pub(super) fn is_at_hand(sema: &mut Semantics, value: NodeRef, depth: usize) -> bool {
    let module = sema.module(value.file);
    let inner = match module.kind(value.node) {
        Kind::Member { object, .. } | Kind::Index { object, .. } | Kind::NonNull(object) => object,
        Kind::Call { type_arguments, .. } => return !type_arguments.is_empty(),
        Kind::Await(_) | Kind::TaggedTemplate { .. } => return false,
        Kind::Ident(_) => match local_declaration(module, value.node)
            .map(|declaration| module.kind(declaration))
        {
            Some(Kind::Variable { annotation: None, initializer: Some(initializer), .. }) => {
                initializer
            }
            Some(Kind::Parameter { annotation: None, .. } | Kind::PatternElement { .. }) => {
                return false;
            }
            _ => return true,
        },
        _ => return true,
    };
    depth <= Limit::PathLength.value() && is_at_hand(sema, value.to(inner), depth + 1)
}
