//! The evidence that an element can be absent, and the checks that rule that out.

use soundcheck_semantic::syntax::{
    assigned_value, constant_value, local_declaration, local_symbol, test_of,
};
use soundcheck_symbols::{BinaryOp, UnaryOp};

use super::failure::{is_guarded, is_same_value};
use crate::checks::prelude::*;

/// Every page has these elements.
const PAGE_TAGS: [&str; 4] = ["html", "head", "body", "script"];

pub(super) struct Absence {
    pub reason: Reason,
    /// The call or literal that shows it.
    pub source: Source,
    pub confidence: Confidence,
    /// The expressions that a check may name to rule it out.
    pub subjects: Vec<NodeRef>,
}

#[derive(Clone, Copy)]
pub(super) enum Reason {
    /// The method of this name may find nothing.
    NoMatch(Name),
    NoSeparator,
    EmptyLiteral,
    /// The method of this name may give `-1`.
    NotFound(Name),
    /// The index is `-1`, or starts so.
    MinusOne,
    /// The record is filled at run time.
    UnsetKey,
    /// With the key, if one that is missing is in sight.
    UnknownKey(Option<Name>),
}

impl Absence {
    pub(super) fn new(reason: Reason, source: &Source, confidence: Confidence) -> Self {
        let subjects = source.route.hops().chain([source.node]).collect();
        Self { reason, source: source.clone(), confidence, subjects }
    }

    /// Whether `undefined` is a mistake even where it is only handed on.
    pub(super) fn is_enough_to_pass_on(&self) -> bool {
        !matches!(self.reason, Reason::NoSeparator | Reason::EmptyLiteral | Reason::UnsetKey)
    }

    /// Why `list` may have no item at `position`.
    pub(super) fn in_list(sema: &mut Semantics, list: NodeRef, position: usize) -> Option<Self> {
        let path = [Access::position(position)];
        Trace::new(list, &path, Scope::Callers).find(sema, |sema, source| {
            let module = sema.module(source.node.file);
            if source.path.len() != 1 || is_added_to(sema, source.node) {
                return Visit::Skip;
            }
            let (reason, confidence) = match module.kind(source.node.node) {
                Kind::ArrayLiteral(items) if items.is_empty() && is_fallback(module, source.node.node) => {
                    (Reason::EmptyLiteral, Confidence::Likely)
                }
                Kind::ArrayLiteral(items) if module.list(items).len() == 1 => return Visit::Enter,
                Kind::ArrayLiteral(_) | Kind::Cast { .. } => return Visit::Skip,
                Kind::Call { callee, .. } => {
                    let Some(call) = sema.library_call(source.node) else { return Visit::Enter };
                    let is_of_page = call.arguments.first().is_some_and(
                        |&tag| matches!(module.kind(tag), Kind::String(tag) if PAGE_TAGS.contains(&tag.as_str())),
                    );
                    match module.name(callee) {
                        Some(name) if call.effects.contains(Effects::MAY_BE_EMPTY) && !is_of_page => {
                            let confidence = match only_tidies(sema, source.node, call) {
                                true => Confidence::Possible,
                                false => Confidence::Likely,
                            };
                            (Reason::NoMatch(name), confidence)
                        }
                        _ if call.effects.contains(Effects::SPLITS) && position > 0 && source.path[..] == path => {
                            (Reason::NoSeparator, Confidence::Likely)
                        }
                        _ if call.effects.contains(Effects::APPENDS) => return Visit::Skip,
                        // The search would go on to the callback's results, but the length is the list's.
                        _ if call.returns == Returns::Results => {
                            let mapped = call.receiver.and_then(|items| Self::in_list(sema, source.node.to(items), position));
                            return mapped.map_or(Visit::Skip, |mut absence| {
                                absence.subjects.extend(source.route.hops());
                                // Text that is parsed part by part has a format that its reader knows.
                                if matches!(absence.reason, Reason::NoSeparator) {
                                    absence.confidence = Confidence::Possible;
                                }
                                Visit::Found(absence)
                            });
                        }
                        _ => return Visit::Enter,
                    }
                }
                _ => return Visit::Enter,
            };
            Visit::Found(Self::new(reason, source, confidence))
        })
    }

    /// Why `index` may be `-1`.
    pub(super) fn of_index(sema: &mut Semantics, index: NodeRef) -> Option<Self> {
        let module = sema.module(index.file);
        // A search is nearly always next to its use, and most indexes are counters or keys.
        let value = match local_declaration(module, index.node).map(|own| module.kind(own)) {
            Some(Kind::Variable { initializer, .. }) => initializer?,
            _ => index.node,
        };
        let is_reassigned = value != index.node && constant_value(module, index.node).is_none();
        let is_candidate = match module.kind(value) {
            Kind::Call { .. } => !is_reassigned,
            _ => is_minus_one(module, value) && !is_counter(module, index.node),
        };
        if !is_candidate {
            return None;
        }
        Trace::new(index, &[], Scope::Callees).find(sema, |sema, source| {
            match sema.kind(source.node) {
                _ if !source.path.is_empty() => Visit::Skip,
                Kind::Call { callee, .. } if sema.has_effect(source.node, Effects::SEARCHES) => {
                    let Some(name) = sema.name(source.node.to(callee)) else { return Visit::Skip };
                    Visit::Found(Self::new(Reason::NotFound(name), source, Confidence::Likely))
                }
                _ if source.node == index.to(value) && is_minus_one(module, value) => {
                    Visit::Found(Self::new(Reason::MinusOne, source, Confidence::Likely))
                }
                Kind::Call { .. } | Kind::Ident(_) => Visit::Enter,
                _ => Visit::Skip,
            }
        })
    }

    /// Whether the code checks the list, the index or the key before it uses the element.
    pub(super) fn is_ruled_out(
        &self,
        sema: &mut Semantics,
        element: NodeRef,
        used: Option<NodeRef>,
    ) -> bool {
        // A check of what is searched, as `list.includes(item)`, counts as one of the result.
        let call = sema.library_call(self.source.node);
        let searched = call.and_then(|call| call.receiver).map(|list| self.source.node.to(list));
        let places = self.subjects.iter().copied().chain([element]).chain(used);
        let is_check = |sema: &mut Semantics, node: NodeRef| {
            let module = sema.module(node.file);
            // `if (index)` names the search through its constant, and checks nothing.
            if node.file == self.source.node.file
                && module.contains(self.source.node.node, node.node)
            {
                return false;
            }
            let is_subject =
                self.subjects.iter().any(|&subject| is_same_value(sema, node, subject));
            is_subject && !is_bare_test(module, node.node)
                || is_same_value(sema, node, element)
                || searched.is_some_and(|list| is_same_value(sema, node, list))
                    && is_asked(module, node.node)
        };
        places.collect::<Vec<_>>().into_iter().any(|place| is_guarded(sema, place, is_check))
            || self
                .subjects
                .iter()
                .any(|&subject| is_compared_earlier(sema.module(subject.file), subject.node))
    }
}

pub(super) fn is_minus_one(module: &Module, value: NodeId) -> bool {
    matches!(module.kind(value), Kind::Unary { operator: UnaryOp::Minus, operand } if module.kind(operand) == Kind::Number(1.0))
}

/// Whether a variable is counted up, as against being set to a position that was found.
fn is_counter(module: &Module, name: NodeId) -> bool {
    let uses = local_symbol(module, name).map_or(&[][..], |symbol| module.uses(symbol));
    uses.iter().any(|&used| {
        syntax::write_to(module, used).is_some() && assigned_value(module, used).is_none()
    })
}

/// A filter that tidies a list and is not meant to empty it: one that looks at positions, as in
/// dropping repeats, or `text.split(",").filter(Boolean)`.
fn only_tidies(sema: &mut Semantics, at: NodeRef, call: LibraryCall) -> bool {
    let module = sema.module(at.file);
    call.arguments.first().is_some_and(|&test| syntax::parameters(module, test).len() > 1)
        || call.receiver.is_some_and(|parts| sema.has_effect(at.to(parts), Effects::SPLITS))
}

/// Whether `[]` stands in for a list that is not there, as against one that is yet to be filled.
fn is_fallback(module: &Module, literal: NodeId) -> bool {
    module.parent(literal).is_some_and(|parent| {
        is_filled_by_matches(module, parent)
            || matches!(
                module.kind(parent),
                Kind::Binary { .. }
                    | Kind::Conditional { .. }
                    | Kind::Return(_)
                    | Kind::Call { .. }
                    | Kind::Parameter { .. }
                    | Kind::PatternElement { .. }
            )
    })
}

/// Whether a variable's list is a `filter` written out: one `if` in one loop is all that fills it.
fn is_filled_by_matches(module: &Module, variable: NodeId) -> bool {
    let Some(symbol) = module.declared_symbol(variable) else { return false };
    let scope = module.parent(variable).and_then(|statement| module.parent(statement));
    let is_loop = |node| {
        matches!(module.kind(node), Kind::For { .. } | Kind::ForOf { .. } | Kind::ForIn { .. })
    };
    let around = |name| module.ancestors(name).take_while(move |&outer| Some(outer) != scope);
    let mut in_loops = module.uses(symbol).iter().filter(|&&name| around(name).any(is_loop));
    let (Some(&name), None) = (in_loops.next(), in_loops.next()) else { return false };
    module.uses(symbol).first() == Some(&name)
        && around(name).any(|outer| matches!(module.kind(outer), Kind::If { otherwise: None, .. }))
        && module.uses(symbol).iter().filter(|&&used| is_receiver(module, used)).eq([&name])
}

fn is_receiver(module: &Module, value: NodeId) -> bool {
    let mut around = module.ancestors(value).map(|outer| (outer, module.kind(outer)));
    matches!((around.next(), around.next()), (Some((member, Kind::Member { .. })), Some((_, Kind::Call { callee, .. }))) if callee == member)
}

/// Whether some code puts items in the list that a variable or a field holds.
fn is_added_to(sema: &mut Semantics, list: NodeRef) -> bool {
    let module = sema.module(list.file);
    if local_declaration(module, list.node).is_some_and(|own| is_filled_by_matches(module, own)) {
        return false;
    }
    // What a field holds depends on when it is read, unless a getter works it out.
    if let Kind::Member { .. } = module.kind(list.node) {
        return !sema
            .accessed_property(list)
            .is_some_and(|own| own.flags.contains(PropertyFlags::ACCESSOR));
    }
    let uses = local_symbol(module, list.node).map_or(&[][..], |symbol| module.uses(symbol));
    sema.limited(Limit::FlowSteps, uses).iter().filter_map(|&name| module.parent(name)).any(
        |access| match (module.kind(access), module.parent(access)) {
            (Kind::Index { .. }, _) => assigned_value(module, access).is_some(),
            (Kind::Member { .. }, Some(call)) => {
                sema.library_call(list.to(call)).is_some_and(|call| !call.stored.is_empty())
            }
            _ => false,
        },
    )
}

/// `if (list)` and `if (!key)` say nothing of an element.
pub(super) fn is_bare_test(module: &Module, value: NodeId) -> bool {
    module.parent(value).is_some_and(|parent| {
        test_of(module, parent) == Some(value)
            && !matches!(module.kind(parent), Kind::Switch { .. })
            || matches!(
                module.kind(parent),
                Kind::Unary { operator: UnaryOp::Bang | UnaryOp::TypeOf, .. }
                    | Kind::Binary { operator: BinaryOp::LogicalAnd | BinaryOp::LogicalOr, .. }
            )
    })
}

/// Whether a method is called on the value, or a function is given it.
fn is_asked(module: &Module, value: NodeId) -> bool {
    module.ancestors(value).take(2).any(|outer| matches!(module.kind(outer), Kind::Call { .. }))
}

/// Whether a variable, or its `length`, is compared or tested before this use, on whatever path.
fn is_compared_earlier(module: &Module, name: NodeId) -> bool {
    let uses = local_symbol(module, name).map_or(&[][..], |symbol| module.uses(symbol));
    uses.iter().take_while(|&&used| used < name).filter_map(|&used| module.parent(used)).any(
        |parent| {
            let is_length = module.name(parent).is_some_and(|name| name == "length");
            let compares = |node| Nodes::of(module.kind(node)).intersects(Nodes::COMPARISON);
            compares(parent)
                || is_length
                    && (is_bare_test(module, parent) || module.parent(parent).is_some_and(compares))
        },
    )
}
