//! A value that is shared under another type, and the writes that its first holder will see.

use soundcheck_semantic::syntax::overloads_before;

use crate::checks::prelude::*;
use crate::violation::forward_hops;

/// A write through the new alias, as a violation keeps it.
pub(crate) struct AliasedWrite {
    pub node: NodeRef,
    pub path: Path,
    pub hops: Vec<NodeRef>,
    pub confidence: Confidence,
}

impl AliasedWrite {
    pub(crate) fn new(write: &Write, sharing: Sharing) -> Self {
        let confidence = match sharing {
            Sharing::Shared if write.used.route.is_indirect => Confidence::Likely,
            Sharing::Shared => Confidence::Proven,
            _ => Confidence::Possible,
        };
        Self {
            node: write.node,
            path: write.path(),
            hops: forward_hops(&write.used.route),
            confidence,
        }
    }
}

/// Whether a site's value can be an object that somebody else holds.
pub(crate) fn may_be_shared(sema: &Semantics, site: &Site) -> bool {
    matches!(
        sema.kind(site.value),
        Kind::Ident(_)
            | Kind::This
            | Kind::Member { .. }
            | Kind::Index { .. }
            | Kind::Call { .. }
            | Kind::Await(_)
    )
}

/// Reports the most certain write among `uses` that `judge` objects to, outside the functions in
/// `allow`. Says whether it objected to any.
pub(crate) fn report_write<V: Violation>(
    cx: &mut Context,
    site: &Site,
    uses: &[Use],
    allow: &NamePatterns,
    judge: fn(&mut Semantics, &Site, &Write, Sharing) -> Checked<Option<V>>,
) -> Checked<bool> {
    let (mut outcome, mut best) = (Ok(false), None::<V>);
    for used in uses {
        for write in used.writes(cx.sema) {
            let sharing = cx.sema.sharing(site.value, &used.path);
            if sharing == Sharing::Fresh {
                continue;
            }
            // The types of the platform and of dependencies refine each other's properties, and their
            // setters convert.
            let sharing = if is_foreign_property(cx.sema, &write)
                || is_one_of_several(cx.sema, site, used)
                || is_opened_by_cast(cx.module, site, used)
            {
                Sharing::Unread
            } else {
                sharing
            };
            match judge(cx.sema, site, &write, sharing) {
                Ok(Some(_))
                    if writer(cx.sema, &write).is_some_and(|name| allow.matches(name.as_str())) =>
                {
                    outcome = Ok(true);
                }
                Ok(Some(found))
                    if best.as_ref().is_none_or(|best| best.confidence() < found.confidence()) =>
                {
                    best = Some(found);
                }
                Ok(_) => {}
                Err(cause) => outcome = Err(cause),
            }
        }
    }
    let Some(best) = best else { return outcome };
    cx.report(site.value.node, best);
    Ok(true)
}

/// A cast of a whole tree, or of an argument for another file, is there to allow the edit.
fn is_opened_by_cast(module: &Module, site: &Site, used: &Use) -> bool {
    let Slot::Cast(cast) = site.slot else { return false };
    !used.path.is_empty()
        || matches!(Slot::of(module, cast), Some(Slot::Argument { .. }))
            && !used.route.calls().any(|(_, function)| function.file == site.value.file)
}

/// Whether the alias may as well be another value: the other branch of a condition, or another
/// result of a function. What picks the value mostly picks what is written too.
fn is_one_of_several(sema: &Semantics, site: &Site, used: &Use) -> bool {
    let module = sema.module(site.value.file);
    let is_branch = module.parent(site.value.node).is_some_and(|parent| {
        matches!(module.kind(parent), Kind::Conditional { then, otherwise, .. }
            if [then, otherwise].iter().all(|&branch| module.name(branch).is_some() || matches!(module.kind(branch), Kind::Call { .. })))
    });
    is_branch
        || used.route.hops().any(|hop| {
            let module = sema.module(hop.file);
            let Some(Slot::Return(function)) = Slot::of(module, hop.node) else { return false };
            let is_other = |&result: &NodeId| {
                syntax::local_declaration(module, result).is_some_and(|other| {
                    matches!(module.kind(other), Kind::Parameter { .. })
                        && Some(other) != syntax::local_declaration(module, hop.node)
                })
            };
            syntax::returned_values(module, function).iter().any(is_other)
        })
}

fn is_foreign_property(sema: &mut Semantics, write: &Write) -> bool {
    let UseKind::Write(target) = write.used.kind else { return false };
    let declaration =
        sema.accessed_property(write.node.to(target)).and_then(|property| property.declaration);
    if declaration
        .is_some_and(|member| sema.module(member.file).role == soundcheck_symbols::Role::Dependency)
    {
        return true;
    }
    let owner = declaration
        .filter(|member| sema.is_library(member.file))
        .and_then(|member| sema.declared_symbol(sema.parent(member)?));
    owner.is_some_and(|owner| is_platform_class(sema, owner))
}

/// Whether a class or interface is one of the DOM's elements, events or their like.
pub(crate) fn is_platform_class(sema: &mut Semantics, symbol: SymbolRef) -> bool {
    let bases = sema.supertypes(symbol);
    bases
        .into_iter()
        .any(|base| sema.is_global(base, "EventTarget") || sema.is_global(base, "Event"))
}

/// The name of the function that holds a write.
fn writer(sema: &Semantics, write: &Write) -> Option<Name> {
    let module = sema.module(write.node.file);
    let function = module.enclosing_function(write.node.node)?;
    module.name(function).or_else(|| module.name(module.parent(function)?))
}

/// The types that a site may be said to give the value on its way to `write`: the target, and the
/// callee's own parameter, whose constraint counts if the target is inferred.
pub(crate) fn views(sema: &mut Semantics, site: &Site, write: &Write) -> Checked<Vec<TypeId>> {
    let mut views = Vec::from_iter(site.target(sema).map(TypeId::resolved).transpose()?);
    if let (Slot::Argument { call, .. }, Some((entered, function))) =
        (site.slot, write.used.route.calls().last())
        && entered == site.value.to(call)
        && let module = sema.module(function.file)
        && overloads_before(module, function.node).is_empty()
        && let Some(invocation) = sema.invocation(entered)
        && let Some(position) =
            invocation.arguments.iter().position(|&argument| argument == site.value.node)
        && let Some(&parameter) = syntax::parameters(module, function.node).get(position)
    {
        let declared = sema.declared_type(function.to(parameter));
        let bound = sema.constraint(declared);
        views.extend(Some(bound).filter(|&bound| !sema.is(bound, TypeFlags::HAS_PARAMETERS)));
    }
    Ok(views)
}

/// The source, the target, and why the flow is unsound, for a shared value that may be written out
/// of sight. A callee that is seen to only read it is no such case.
pub(crate) fn unsoundness(
    sema: &mut Semantics,
    site: &Site,
) -> Checked<Option<(TypeId, TypeId, Reason)>> {
    let root = site.slot.root(sema.module(site.value.file));
    if site.kind != SiteKind::Value || matches!(root, Some(Slot::Satisfies(_))) {
        return Ok(None);
    }
    let source = site.source(sema).resolved()?;
    let Some(target) =
        site.target(sema).filter(|_| sema.some_member(source, TypeFlags::STRUCTURED))
    else {
        return Ok(None);
    };
    if sema.relate(Relation::Sound, source, target).decided()?
        || !sema.is_assignable(source, target).decided()?
        || sema.sharing(site.value, &[]) == Sharing::Fresh
        || matches!(root, Some(Slot::Argument { .. } | Slot::Attribute { .. }))
            && !escapes(sema, site)
    {
        return Ok(None);
    }
    Ok(sema.explain(Relation::Sound, source, target).map(|reason| (source, target, reason)))
}

fn escapes(sema: &mut Semantics, site: &Site) -> bool {
    let mut escapes =
        site.uses(sema).iter().filter(|used| used.path.is_empty() && used.kind == UseKind::Escape);
    escapes.any(|used| !is_read_by_library(sema, used.node))
}

/// Whether this is an argument that one of the standard library's functions does not keep.
fn is_read_by_library(sema: &mut Semantics, argument: NodeRef) -> bool {
    let module = sema.module(argument.file);
    let Some(Slot::Argument { call, .. }) = Slot::of(module, argument.node) else { return false };
    let signature = sema.resolved_signature(argument.to(call)).ok().flatten();
    let declaration = signature.and_then(|id| sema.signature(id).declaration);
    declaration.is_some_and(|function| sema.is_library(function.file))
        && sema.library_call(argument.to(call)).is_none_or(|library| library.stored.is_empty())
}

/// The path that a relation's steps take into a value, as far as they are accesses.
pub(crate) fn path_of(steps: &[Step]) -> Path {
    let access = |step: &Step| match step {
        Step::Property { source, .. } => Some(Access::of_key(source.key)),
        Step::Element(_) | Step::Index(_) | Step::TypeArgument(_) => Some(Access::Item),
        Step::Return => Some(Access::Result),
        _ => None,
    };
    steps.iter().map_while(access).collect()
}
