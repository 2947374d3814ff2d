//! The members of a class or interface that narrow a parameter of what they override.

use soundcheck_compat::{Checker, NodeRef, Property, PropertyFlags, TypeFlags, TypeId};
use soundcheck_symbols::{Modifiers, NodeId};

use crate::context::Context;
use crate::flow::Clause;
use crate::narrowed::Narrowed;
use crate::rule::Checked;

/// A member that narrows a parameter of the member that it overrides or implements.
pub(crate) struct Override {
    pub narrowed: Narrowed,
    pub own: Property,
    /// The type after `extends` or `implements`.
    pub base: TypeId,
    /// The member's declaration, or the clause if the member is inherited.
    pub place: NodeId,
}

/// The overrides of a class or interface, each member once. The first doubt comes with them.
pub(crate) fn overrides(cx: &mut Context, owner: NodeId) -> (Vec<Override>, Checked) {
    let (mut found, mut doubt) = (Vec::<Override>::new(), Ok(()));
    for clause in Clause::all_of(cx.module, cx.at(owner)) {
        for (own, base) in sides(cx.checker, &clause) {
            doubt = doubt.and(base.resolved().map(drop));
            for property in members_to_check(cx.checker, &clause, own, base) {
                cx.checker.start_query();
                match check_member(cx, &clause, &property, base) {
                    Ok(Some(new))
                        if found.iter().all(|it| it.own.declaration != new.own.declaration) =>
                    {
                        found.push(new)
                    }
                    other => doubt = doubt.and(other.map(drop)),
                }
            }
        }
    }
    (found, doubt)
}

/// The instance types, and for a class that extends another and has static methods, the classes too.
fn sides(checker: &mut Checker, clause: &Clause) -> Vec<(TypeId, TypeId)> {
    let mut sides: Vec<_> =
        clause.source(checker).zip(clause.target(checker)).into_iter().collect();
    let module = checker.module(clause.owner.file);
    let has_statics = module
        .members(clause.owner.node)
        .iter()
        .any(|&it| module.modifiers(it).contains(Modifiers::STATIC));
    if let Some(class) = checker
        .program
        .declared_symbol(clause.owner)
        .filter(|_| has_statics && !clause.is_implements)
    {
        sides.extend(
            checker.base_constructor(class).map(|base| (checker.type_of_symbol(class), base)),
        );
    }
    sides
}

/// The members that the owner declares, and those that it inherits for an interface that it implements.
fn members_to_check(
    checker: &mut Checker,
    clause: &Clause,
    own: TypeId,
    base: TypeId,
) -> Vec<Property> {
    let Some(owner) = checker.program.declared_symbol(clause.owner) else { return Vec::new() };
    let this = checker.this_type(owner);
    if clause.is_implements {
        let (own, wanted) = (checker.with_this(own, this), checker.shape(base));
        return wanted
            .properties
            .keys()
            .filter_map(|&key| checker.declared_property(own, key).found())
            .collect();
    }
    let is_instance = checker.declared_type(owner) == own;
    let shape = if is_instance { checker.instance_members(owner) } else { checker.shape(own) };
    shape
        .properties
        .values()
        .filter(|it| is_declared_in(checker, it, clause.owner))
        .copied()
        .collect()
}

fn is_declared_in(checker: &Checker, property: &Property, owner: NodeRef) -> bool {
    property.declaration.is_some_and(|it| {
        it.file == owner.file && checker.module(it.file).contains(owner.node, it.node)
    })
}

fn check_member(
    cx: &mut Context,
    clause: &Clause,
    own: &Property,
    base: TypeId,
) -> Checked<Option<Override>> {
    let Some(wanted) = cx.checker.declared_property(base, own.key).decided()? else {
        return Ok(None);
    };
    if wanted.declaration == own.declaration {
        return Ok(None);
    }
    let [source, target] = [own, &wanted].map(|it| {
        let ty = cx.checker.property_type(it);
        cx.checker.without(ty, TypeFlags::NULLABLE)
    });
    let is_method = own.flags.contains(PropertyFlags::METHOD);
    let found = Narrowed::find(cx.checker, source, target)?;
    let Some(narrowed) =
        found.filter(|it| (it.is_direct || !is_method) && !it.refines_an_event(cx.checker))
    else {
        return Ok(None);
    };
    let place = own
        .declaration
        .filter(|_| is_declared_in(cx.checker, own, clause.owner))
        .unwrap_or(clause.base)
        .node;
    let narrowed = Narrowed { member: narrowed.member.or(Some(*own)), ..narrowed };
    Ok(Some(Override { narrowed, own: *own, base, place }))
}
