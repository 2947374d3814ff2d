//! Records whose keys are all in one literal, and keys that it lacks.

use soundcheck_semantic::syntax::{assigned_value, local_symbol};
use soundcheck_symbols::Occurrence;

use super::absence::{Absence, Reason};
use super::inputs::is_input;
use crate::checks::prelude::*;

impl Absence {
    /// Why `element`, which is `record[key]`, may find nothing.
    pub(super) fn in_record(
        sema: &mut Semantics,
        element: NodeRef,
        record: NodeRef,
        key: NodeRef,
    ) -> Option<Self> {
        if matches!(
            sema.kind(key),
            Kind::String(_) | Kind::Update(_) | Kind::Binary { .. } | Kind::Cast { .. }
        ) {
            return None;
        }
        let table =
            Trace::new(record, &[], Scope::Callees).find(sema, |sema, source| {
                match sema.kind(source.node) {
                    Kind::Ident(_) | Kind::ObjectLiteral(_) | Kind::AsConst(_)
                        if !source.path.is_empty() =>
                    {
                        Visit::Enter
                    }
                    _ if !source.path.is_empty() => Visit::Skip,
                    Kind::Call { .. } if is_built_from_entries(sema, source.node) => {
                        Visit::Found(source.clone())
                    }
                    Kind::ObjectLiteral(_) => Visit::Found(source.clone()),
                    Kind::Member { object, .. }
                        if !is_known_object(sema.module(source.node.file), object) =>
                    {
                        Visit::Skip
                    }
                    Kind::Call { .. } if !sema.has_effect(source.node, Effects::FREEZES) => {
                        Visit::Skip
                    }
                    _ => Visit::Enter,
                }
            })?;
        let (own, ty) = (sema.type_of(element), sema.type_of(key));
        if sema.some_member(own, TypeFlags::UNDEFINED)
            || !sema.every_member(ty, TypeFlags::STRING_LIKE | TypeFlags::NUMBER_LIKE)
        {
            return None;
        }
        let module = sema.module(key.file);
        let mut subjects = vec![key];
        let is_literal = matches!(sema.kind(table.node), Kind::ObjectLiteral(_));
        let starts_empty = sema.module(table.node.file).members(table.node.node).is_empty();
        if starts_empty && !(is_literal && is_fixed(sema, &table)) {
            let is_sparse = is_input(module, key.node)
                && // A numbered side table is mostly read behind a flag that says it has the entry.
 (sema.is(ty, TypeFlags::STRING) || sema.is(ty, TypeFlags::NUMBER) && sema.guards(element).is_empty())
                && !is_set_beside(module, element.node, key.node);
            return is_sparse.then(|| Self {
                subjects,
                ..Self::new(Reason::UnsetKey, &table, Confidence::Likely)
            });
        }
        let (name, confidence) = match listed_keys(sema, table.node) {
            None => (Some(forgotten_constant(sema, table.node)?), Confidence::Likely),
            Some(listed) if listed.is_empty() => (None, Confidence::Proven),
            Some(listed) => {
                let (name, source) = unlisted_key(sema, key, &listed)?;
                subjects.extend(source.route.hops());
                let confidence = match name {
                    Some(_) => Confidence::Proven,
                    // A number is mostly a counter or a code that the table was written for.
                    None if sema.is(ty, TypeFlags::NUMBER) && !is_input(module, key.node) => {
                        Confidence::Possible
                    }
                    None if is_enumerated_beside(sema, record) => Confidence::Possible,
                    None => Confidence::Likely,
                };
                (name, confidence)
            }
        };
        is_fixed(sema, &table)
            .then(|| Self { subjects, ..Self::new(Reason::UnknownKey(name), &table, confidence) })
    }
}

/// `this`, or a constant that is an object literal.
fn is_known_object(module: &Module, object: NodeId) -> bool {
    let value = syntax::constant_value(module, object).unwrap_or(object);
    matches!(module.kind(value), Kind::This | Kind::ObjectLiteral(_) | Kind::AsConst(_))
}

/// `Object.fromEntries(...)` or `Object.create(null)`.
fn is_built_from_entries(sema: &mut Semantics, call: NodeRef) -> bool {
    sema.has_effect(call, Effects::UNCHECKED) && !sema.has_effect(call, Effects::PARSES)
}

/// Whether the function of the key stores something under it, or first hands it to a call that may.
fn is_set_beside(module: &Module, element: NodeId, key: NodeId) -> bool {
    let uses = local_symbol(module, key).map_or(&[][..], |symbol| module.uses(symbol));
    uses.iter().filter_map(|&name| module.parent(name)).any(|parent| match module.kind(parent) {
        Kind::Index { .. } => assigned_value(module, parent).is_some(),
        Kind::Call { .. } => parent < element,
        _ => false,
    })
}

/// Whether a function around the use lists the record's keys, from which the key may well come.
fn is_enumerated_beside(sema: &mut Semantics, record: NodeRef) -> bool {
    let module = sema.module(record.file);
    let uses = local_symbol(module, record.node).map_or(&[][..], |symbol| module.uses(symbol));
    let calls = sema.limited(Limit::Neighbors, uses).iter().filter_map(|&name| module.parent(name));
    calls
        .filter(|&call| {
            module.enclosing_function(call).is_some_and(|outer| module.contains(outer, record.node))
        })
        .any(|call| {
            sema.library_call(record.to(call)).is_some_and(|call| call.returns == Returns::Keys)
        })
}

fn listed_keys(sema: &mut Semantics, table: NodeRef) -> Option<Vec<Name>> {
    let members = sema.module(table.file).members(table.node).iter();
    members.map(|&member| sema.member_key(table.to(member))?.name()).collect()
}

/// For a table whose keys are all written as `[Codes.name]`, a member of `Codes` that it leaves out.
fn forgotten_constant(sema: &mut Semantics, table: NodeRef) -> Option<Name> {
    let module = sema.module(table.file);
    let (mut owner, mut listed) = (None, Vec::new());
    for &member in module.members(table.node) {
        let Kind::ComputedKey(key) = module.kind(module.name_node(member)?) else { return None };
        let Kind::Member { object, name, .. } = module.kind(key) else { return None };
        if module.source(*owner.get_or_insert(object)) != module.source(object) {
            return None;
        }
        listed.push(name);
    }
    let constants = sema.type_of(table.to(owner?));
    let constants = sema.shape(constants);
    constants.properties.keys().filter_map(|key| key.name()).find(|name| !listed.contains(name))
}

/// Where a key comes from that is not listed, or that may be anything.
fn unlisted_key(
    sema: &mut Semantics,
    key: NodeRef,
    listed: &[Name],
) -> Option<(Option<Name>, Source)> {
    Trace::new(key, &[], Scope::Callers).find(sema, |sema, source| {
        let members = source.ty(sema).ok().flatten().map(|ty| sema.union_members(ty));
        let name_of = |ty| match sema.literal_value(ty)? {
            Literal::String(name) | Literal::Number(name) => Some(name),
            _ => None,
        };
        let names: Option<Vec<_>> = members.and_then(|all| all.into_iter().map(name_of).collect());
        let is_own_key = matches!(sema.kind(source.node), Kind::ForIn { .. })
            || sema
                .library_call(source.node)
                .is_some_and(|call| matches!(call.returns, Returns::Keys | Returns::Entries));
        match names.map(|names| names.into_iter().find(|name| !listed.contains(name))) {
            Some(None) => Visit::Skip,
            Some(name) => Visit::Found((name, source.clone())),
            None if is_own_key => Visit::Skip,
            None => Visit::EnterOr((None, source.clone())),
        }
    })
}

/// Whether a literal is all that its record ever holds.
fn is_fixed(sema: &mut Semantics, table: &Source) -> bool {
    let is_replaced = table.route.hops().any(|hop| {
        let module = sema.module(hop.file);
        match local_symbol(module, hop.node) {
            Some(symbol) => module.symbol(symbol).flags.contains(SymbolFlags::ASSIGNED),
            None => module.name(hop.node).is_some_and(|name| {
                let uses = [Occurrence::Access(name), Occurrence::Outside(name)];
                let mut uses = uses.into_iter().flat_map(|sort| module.occurrences(sort));
                uses.any(|&node| assigned_value(module, node).is_some())
            }),
        }
    });
    let module = sema.module(table.node.file);
    let is_alternative = syntax::outermost(module, table.node.node) != table.node.node
        && !matches!(
            module.parent(table.node.node).map(|parent| module.kind(parent)),
            Some(Kind::AsConst(_))
        );
    let is_default = matches!(Slot::of(module, table.node.node), Some(Slot::Declaration(owner))
        if matches!(module.kind(owner), Kind::Parameter { .. } | Kind::PatternElement { .. }));
    if is_replaced || is_alternative || is_default {
        return false;
    }
    // The search does not follow a cast, so it starts behind one.
    let start = module
        .parent(table.node.node)
        .filter(|&cast| matches!(module.kind(cast), Kind::Cast { .. }));
    let uses = sema.uses(start.map_or(table.node, |cast| table.node.to(cast)), Scope::Callers);
    uses.iter().filter(|used| used.path.is_empty()).all(|used| {
        let module = sema.module(used.node.file);
        match used.kind {
            UseKind::Write(target) => assigned_value(module, target).is_none(),
            UseKind::Merge(_) => false,
            UseKind::Escape => {
                match (Slot::of(module, used.node.node), module.parent(used.node.node)) {
                    (Some(Slot::Argument { call, .. }), _) => {
                        sema.has_effect(used.node.to(call), Effects::CONVERTS)
                    }
                    (_, parent) => !parent
                        .is_some_and(|parent| matches!(module.kind(parent), Kind::Cast { .. })),
                }
            }
            _ => true,
        }
    })
}
