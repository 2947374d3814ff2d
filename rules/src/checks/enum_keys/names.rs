//! A string enum's names, in a place where its values are meant.

use soundcheck_symbols::Span;

use super::{Listing, Named};
use crate::checks::prelude::*;

struct Mistaken {
    enumeration: NodeRef,
    /// One whose value is no name.
    member: EnumMember,
    /// What is looked up, unless the names themselves are taken for values.
    sought: Option<NodeRef>,
    /// What shows that a value is meant.
    evidence: NodeRef,
    /// The `Object.keys` call.
    keys: Option<NodeRef>,
}

impl Violation for Mistaken {
    fn kind(&self) -> &'static str {
        "names"
    }

    fn confidence(&self) -> Confidence {
        Confidence::Proven
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let name = sema.quote(self.enumeration, &[]);
        let module = sema.module(self.enumeration.file);
        let values = format!("Object.values<string>({})", module.source(self.enumeration.node));
        let edit = self.keys.and_then(|call| {
            let callee = module.children(call.node).next()?;
            let (end, method) = (module.span(callee).end, module.name(callee)?);
            let text = if self.sought.is_some() { "values<string>" } else { "values" };
            Some((Span { start: end - method.as_str().len() as u32, end }, text.to_owned()))
        });
        let description = match self.sought.map(|sought| sema.quote(sought, &[])) {
            Some(sought) => Description::new(
                format!(
                    "{sought} is meant as a value of {name}, but this looks for it among the names, which differ."
                ),
                format!("Search the values, with `{values}.includes`."),
            ),
            None => Description::new(
                format!(
                    "This lists the names of {name}, but they are taken for its values, which differ."
                ),
                "List the values, with `Object.values`.",
            ),
        };
        let evidence = Some(self.evidence).filter(|&evidence| Some(evidence) != self.sought);
        description
            .see(evidence, format!("it is taken for a value of {name} here"))
            .see(self.member.node, "this member's value is not a name")
            .suggest("Use `Object.values`", edit)
    }
}

/// A member whose value no name spells, unless the enum maps numbers back to names.
fn unnamed_member(named: &Named) -> Option<EnumMember> {
    let names: rustc_hash::FxHashSet<_> =
        named.members.iter().map(|member| Literal::String(member.name)).collect();
    let mut members = named.members.iter().copied();
    members.find(|member| {
        !member.is_numeric() && member.value.is_some_and(|value| !names.contains(&value))
    })
}

pub(super) fn check_test(cx: &mut Context, named: &Named, test: NodeId, sought: NodeRef) {
    if let Some(member) = unnamed_member(named)
        && let Some(evidence) = taken_for_value(cx.sema, named, sought)
    {
        let sought = Some(sought);
        cx.report(test, Mistaken { enumeration: named.node, member, sought, evidence, keys: None });
    }
}

pub(super) fn check_listing(cx: &mut Context, named: &Named, listing: &Listing) {
    let Some(member) = unnamed_member(named) else { return };
    let sema = &mut *cx.sema;
    let lookup = listing.uses.iter().filter(|used| used.path.is_empty()).find_map(|used| {
        let UseKind::MethodCall(call) = used.kind else { return None };
        let library = sema.library_call(used.node.to(call))?;
        let sought =
            library.arguments.first().filter(|_| library.effects.contains(Effects::LOOKS_UP))?;
        let sought = used.node.to(*sought);
        Some((Some(sought), taken_for_value(sema, named, sought)?))
    });
    let found = lookup.or_else(|| {
        listing.casts.iter().find_map(|&(cast, is_item)| {
            let ty = sema.type_of(cast);
            let item = if is_item { ty } else { sema.array_element(ty)? };
            (sema.enum_of(item) == Some(named.symbol)).then_some((None, cast))
        })
    });
    if let Some((sought, evidence)) = found {
        let keys = listing.returns.map(|_| cx.at(listing.node));
        cx.report(
            listing.node,
            Mistaken { enumeration: named.node, member, sought, evidence, keys },
        );
    }
}

/// The type, the cast or the type predicate that makes a value of the enum of `sought`.
fn taken_for_value(sema: &mut Semantics, named: &Named, sought: NodeRef) -> Option<NodeRef> {
    let module = sema.module(sought.file);
    let inner = sought.to(syntax::without_assertions(module, sought.node));
    let is_enum = |sema: &mut Semantics, ty| {
        let ty = sema.non_nullable(ty);
        sema.enum_of(ty) == Some(named.symbol)
    };
    let ty = sema.type_of(inner);
    let is_value_alone = |value| {
        let is_name = |member: &EnumMember| value == Literal::String(member.name);
        named.members.iter().any(|member| member.value == Some(value))
            && !named.members.iter().any(is_name)
    };
    let is_value = sema.literal_value(ty).map_or_else(|| is_enum(sema, ty), is_value_alone);
    if is_value {
        return Some(sought);
    }
    let scope = module.enclosing_function(sought.node).unwrap_or(NodeId::ROOT);
    let (mut evidence, mut is_name) = (None, false);
    for node in module.subtree(scope) {
        let is_sought = |sema: &mut Semantics, other| {
            sema.is_same_reference(inner, sought.to(syntax::without_assertions(module, other)))
        };
        let annotation = match module.kind(node) {
            Kind::Cast { operand, annotation } if is_sought(sema, operand) => annotation,
            Kind::TypePredicate { parameter, annotation: Some(annotation), .. }
                if module.parent(node) == Some(scope)
                    && syntax::local_symbol(module, inner.node).is_some()
                    && parameter == module.name(inner.node) =>
            {
                annotation
            }
            // `Level[text]` turns a name into its value.
            Kind::Index { object, index, .. } if is_sought(sema, index) => {
                is_name |= Named::at(sema, sought.to(object))
                    .is_some_and(|own| own.symbol == named.symbol);
                continue;
            }
            _ => continue,
        };
        let ty = sema.declared_type(sought.to(annotation));
        evidence = evidence.or(is_enum(sema, ty).then_some(sought.to(node)));
    }
    evidence.filter(|_| !is_name)
}
