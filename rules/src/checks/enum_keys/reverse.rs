//! A numeric enum that is listed with the entries which map its values back to names.

use soundcheck_symbols::{BinaryOp, Span, UnaryOp};

use super::{Listing, Named};
use crate::checks::prelude::*;

struct Doubled {
    listing: NodeRef,
    enumeration: NodeRef,
    member: EnumMember,
    returns: Option<Returns>,
    /// The filter keeps every member, which that for values does not if some are strings.
    is_fixable: bool,
    confidence: Confidence,
}

impl Violation for Doubled {
    fn kind(&self) -> &'static str {
        "reverse"
    }

    fn confidence(&self) -> Confidence {
        self.confidence
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let name = sema.quote(self.enumeration, &[]);
        let (listed, filter) = match self.returns {
            Some(Returns::Values) => {
                ("its names as well as its values", "(value) => typeof value === \"number\"")
            }
            Some(Returns::Entries) => {
                ("each member twice, once in reverse", "([key]) => Number.isNaN(Number(key))")
            }
            _ => ("its numbers as well as its names", "(key) => Number.isNaN(Number(key))"),
        };
        let message = format!("{name} is a numeric enum, so this lists {listed}.");
        let end = sema.module(self.listing.file).span(self.listing.node).end;
        let description = match self.returns {
            None => Description::new(
                message,
                "Skip each key for which `!Number.isNaN(Number(key))`, or give the members string values.",
            ),
            Some(_) => Description::new(
                message,
                format!("Add `.filter({filter})`, or give the members string values."),
            )
            .suggest(
                "Filter out the reverse entries",
                self.is_fixable.then(|| (Span { start: end, end }, format!(".filter({filter})"))),
            ),
        };
        description
            .see(self.member.node, "this member also gets an entry from its value to its name")
    }
}

pub(super) fn check(cx: &mut Context, named: &Named, listing: &Listing) {
    let Some(&member) = named.members.iter().find(|member| member.is_numeric()) else { return };
    let mut fates = Vec::new();
    let mut copied = Vec::new();
    if let Some(Slot::Argument { call, .. }) = Slot::of(cx.module, listing.node)
        && cx
            .sema
            .library_call(cx.at(call))
            .is_some_and(|library| library.returns == Returns::ArgumentCopy)
    {
        copied = cx.sema.uses(cx.at(call), Scope::Callees);
    }
    for used in listing.uses.iter().chain(&copied) {
        fates.extend(fate(cx.sema, listing, used));
    }
    let confidence = match fates.into_iter().max().unwrap_or(Fate::Used) {
        Fate::Sorted => return,
        Fate::Searched => Confidence::Possible,
        Fate::Used => Confidence::Likely,
    };
    let (at, returns) = (cx.at(listing.node), listing.returns);
    let is_fixable =
        returns != Some(Returns::Values) || named.members.iter().all(EnumMember::is_numeric);
    cx.report(
        listing.node,
        Doubled { listing: at, enumeration: named.node, member, returns, is_fixable, confidence },
    );
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    Used,
    /// A name is looked up in it, and so a reverse entry is found only for odd input.
    Searched,
    /// The reverse entries are told from the others, or do no harm.
    Sorted,
}

fn fate(sema: &mut Semantics, listing: &Listing, used: &Use) -> Option<Fate> {
    let module = sema.module(used.node.file);
    if !used.path.is_empty() {
        let callback =
            module.enclosing_function(used.node.node).and_then(|own| Slot::of(module, own));
        let is_filter = matches!(callback, Some(Slot::Argument { call, .. }) if sema.has_effect(used.node.to(call), Effects::TESTS));
        return (is_filter || is_tested(module, used.node.node, true)).then_some(Fate::Sorted);
    }
    match used.kind {
        UseKind::MethodCall(call) => {
            let library = sema.library_call(used.node.to(call))?;
            if library.effects.contains(Effects::LOOKS_UP) {
                let sought = sema.type_of(
                    used.node.to(syntax::without_assertions(module, *library.arguments.first()?)),
                );
                let is_number =
                    sema.every_member(sought, TypeFlags::NUMBER_LIKE | TypeFlags::NULLABLE);
                return Some(match listing.returns {
                    Some(Returns::Values) if is_number => Fate::Sorted,
                    Some(Returns::Values) => Fate::Used,
                    _ => Fate::Searched,
                });
            }
            if library.returns == Returns::Results {
                let is_filter = |sema: &mut Semantics, later: &Use| matches!(later.kind, UseKind::MethodCall(call) if sema.has_effect(later.node.to(call), Effects::TESTS));
                let later = sema.uses(used.node.to(call), Scope::Callees);
                return later
                    .iter()
                    .any(|later| later.path.is_empty() && is_filter(sema, later))
                    .then_some(Fate::Sorted);
            }
            let is_cut = library.returns == Returns::Copy
                && library.item_parameters.is_empty()
                && !library.arguments.is_empty();
            (is_cut || library.effects.contains(Effects::TESTS)).then_some(Fate::Sorted)
        }
        UseKind::Read(length) => {
            let is_halved = matches!(
                module.kind(module.parent(length)?),
                Kind::Binary {
                    operator: BinaryOp::Div | BinaryOp::RShift | BinaryOp::ZeroFillRShift,
                    ..
                }
            );
            is_halved.then_some(Fate::Sorted)
        }
        // With more arguments, a function out of sight may filter or search it: `pickBy(all, test)`.
        UseKind::Escape => match Slot::of(module, used.node.node)? {
            Slot::Argument { call, position } => {
                (sema.invocation(used.node.to(call))?.arguments.len() > position + 1)
                    .then_some(Fate::Searched)
            }
            _ => None,
        },
        _ => None,
    }
}

/// Whether an item, or a constant that is computed from it, has a say in a condition.
fn is_tested(module: &Module, item: NodeId, follows_constants: bool) -> bool {
    let mut around =
        syntax::path_up(module, item).take_while(|&(outer, _)| module.as_function(outer).is_none());
    around.any(|(outer, child)| match module.kind(outer) {
        Kind::Unary { operator: UnaryOp::TypeOf, .. } => true,
        Kind::Variable { pattern, .. } if follows_constants => {
            let names =
                module.declared_symbol(pattern).map_or(&[][..], |symbol| module.uses(symbol));
            names.iter().any(|&name| is_tested(module, name, false))
        }
        _ => syntax::test_of(module, outer) == Some(child),
    })
}
