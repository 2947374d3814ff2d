mod stored;

use soundcheck_symbols::VariableKind;

use self::stored::misfit;
use crate::checks::prelude::*;
use crate::common::aliasing::{
    AliasedWrite, may_be_shared, path_of, report_write, unsoundness, views,
};

pub(crate) const ABOUT: About = About {
    name: "mutable-covariance",
    level: Level::Error,
    summary: "A collection or object shared at a wider type, and then given a value that it cannot hold",
    kinds: &[
        RuleKind::on(
            "write",
            "The alias or the callee writes a value that the original cannot hold",
        ),
        RuleKind::optional("no-write", "The same sharing, where no such write is seen"),
    ],
    manual: Manual {
        what: "
An array, `Map`, `Set` or object that flows to a wider type, after which a value that its own type
rules out is written into it. The write is followed through variables, fields, destructuring and
calls, into any file of the project. A callee that stores its argument is judged by what this call
passes. A shared constant that is stored in a property is followed to every write through that property.

It leaves alone fresh values and copies, read-only targets, and callees that only read or reorder.

A finding is only `possible` where the narrow name is a local variable that is never read again,
where all that this call stores does fit, where a condition picks the value among several, where a
dependency declares the written property, or where a cast opens a nested part to the write.",
        why: "
The compiler takes a `Date[]` for a `(Date | null)[]`, though both names then refer to one array.
What is written through the wider name is read through the narrower one, with no check.",
        failing: "
function pad(cells: (Date | null)[]) {
  cells.push(null);
}
const visits = [new Date(0)];
pad(visits);
visits.map((visit) => visit.getTime());",
        fix: "Pass a copy, widen the original's type, or let the callee take a `readonly` type and return a new value.",
        fixed: "
function padded(cells: readonly (Date | null)[]) {
  return [...cells, null];
}
const visits = [new Date(0)];
export const row = padded(visits);
visits.map((visit) => visit.getTime());",
        limits: "
Writes in a dependency, behind a cast, or behind a callback or interface whose implementation is not
in sight are not seen. A field is followed in the file of its class and in the one that fills it.
A condition in the callee counts only if it tests the type of the object or of the written place.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct MutableCovariance {
    /// Names of functions whose writes are accepted. `*` stands for any text.
    #[serde(default)]
    allow: NamePatterns,
}

struct Widening {
    value: NodeRef,
    target: TypeId,
    evidence: Evidence,
}

enum Evidence {
    Write(BadWrite),
    Types(Reason),
}

struct BadWrite {
    write: AliasedWrite,
    place: Place,
    holds: TypeId,
    /// `None` for a `delete`.
    stored: Option<TypeId>,
}

impl Violation for Widening {
    fn kind(&self) -> &'static str {
        if matches!(self.evidence, Evidence::Write(_)) { "write" } else { "no-write" }
    }

    fn is_usual_in_tests(&self) -> bool {
        true
    }

    fn confidence(&self) -> Confidence {
        if let Evidence::Write(bad) = &self.evidence {
            bad.write.confidence
        } else {
            Confidence::Likely
        }
    }

    fn cause(&self) -> Option<NodeRef> {
        if let Evidence::Write(bad) = &self.evidence { Some(bad.write.node) } else { None }
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let name = sema.quote(self.value, &[]);
        let target = Some(sema.spell(self.target, self.value, ""))
            .filter(|text| (1..32).contains(&text.len()));
        let shared = format!("{name} is shared as {}", target.as_deref().unwrap_or("a wider type"));
        let help = "Share a copy, widen the original's type, or make the wider type `readonly`.";
        let bad = match &self.evidence {
            Evidence::Write(bad) => bad,
            Evidence::Types(reason) => {
                let (stored, holds) = (
                    sema.spell(reason.source, self.value, "other values"),
                    sema.spell(reason.target, self.value, "its own"),
                );
                let place = sema.quote(self.value, &path_of(&reason.steps));
                let declaration = reason.steps.iter().rev().find_map(|step| match step {
                    Step::Property { source, .. } => source.declaration,
                    _ => None,
                });
                let message = format!(
                    "{shared}, which would let {stored} be written where readers of {place} expect {holds}."
                );
                return Description::new(message, help)
                    .see(declaration, "declared with the narrower type");
            }
        };
        let place = sema.quote(self.value, &bad.write.path);
        let written = bad.stored.unwrap_or(TypeId::UNDEFINED);
        let [stored, holds] = sema.spell_both([
            (written, Some(bad.write.node), "another kind of value"),
            (bad.holds, Some(self.value), "the narrower type"),
        ]);
        let deed = match (bad.stored.map(|_| stored), bad.place) {
            (None, _) => format!("{place} is deleted"),
            (Some(stored), Place::Member(_)) => format!("{place} is set to {stored}"),
            (Some(stored), Place::Item) => format!("{stored} is added to {place}"),
            (Some(stored), Place::MapKey) => format!("the key {stored} is added to {place}"),
        };
        let expectation = match bad.holds {
            TypeId::NEVER => "it to stay empty".to_owned(),
            _ => holds,
        };
        Description::new(
            format!("{shared}, through which {deed}, though its readers expect {expectation}."),
            help,
        )
        .see_route(sema, &bad.write.hops, self.value)
        .see(bad.write.node, format!("{deed} here"))
    }
}

impl Rule for MutableCovariance {
    fn hazards(&self, kinds: &[&str]) -> Hazards {
        if kinds.contains(&"no-write") { Hazards::WRITE | Hazards::ALIAS } else { Hazards::WRITE }
    }

    fn has_remote_causes(&self) -> bool {
        true
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        if !may_be_shared(cx.sema, site) {
            return Ok(());
        }
        let uses = site.uses(cx.sema);
        if report_write(cx, site, uses, &self.allow, judge)? {
            return Ok(());
        }
        if matches!(site.slot, Slot::Assignment(_) | Slot::Member { .. })
            && is_shared_constant(cx.sema, site.value)
        {
            let uses = cx.sema.uses(site.value, Scope::Stored);
            if report_write(cx, site, &uses, &self.allow, judge)? {
                return Ok(());
            }
        }
        if cx.wants("no-write")
            && let Some((_, target, reason)) = unsoundness(cx.sema, site)?
            && reason.steps.contains(&Step::Write)
            && !reason.steps.iter().any(|step| matches!(step, Step::Parameter { .. }))
            && reason.target != TypeId::NEVER
        {
            cx.report(
                site.value.node,
                Widening { value: site.value, target, evidence: Evidence::Types(reason) },
            );
        }
        Ok(())
    }
}

/// A list at the top of a module that is declared to stay empty, such as `const NONE: [] = []`.
fn is_shared_constant(sema: &mut Semantics, value: NodeRef) -> bool {
    let symbol = sema.resolve(value, SymbolFlags::VALUE).ok();
    let variable = symbol.and_then(|symbol| sema.parent(*sema.declarations(symbol).first()?));
    variable.is_some_and(|variable| {
        matches!(sema.kind(variable), Kind::Variable { kind: VariableKind::Const, .. })
            && sema.flow_container(variable).node == NodeId::ROOT
            && {
                let ty = sema.type_of(value);
                sema.is_collection(ty)
                    && sema.type_at(ty, &[Access::Item]) == Ok(Some(TypeId::NEVER))
            }
    })
}

fn judge(
    sema: &mut Semantics,
    site: &Site,
    write: &Write,
    sharing: Sharing,
) -> Checked<Option<Widening>> {
    let source = site.source(sema).resolved()?;
    let Some(holds) = write.place_type(sema, source)? else { return Ok(None) };
    // `{ found: null }` and `{ rows: [] }` get types that their author does not mean.
    let is_placeholder = sema.every_member(holds, TypeFlags::NULLABLE | TypeFlags::NEVER)
        || sema.array_element(holds) == Some(TypeId::NEVER);
    if is_placeholder && !is_shared_constant(sema, site.value)
        || site.declared_targets(sema).contains(&source)
    {
        return Ok(None);
    }
    let uses = site.uses(sema);
    let (stored, fits_this_call) = match write.stored {
        Stored::Value(value, part) => match misfit(sema, site, write, (value, part), holds)? {
            Some(found) => found,
            None => return Ok(None),
        },
        Stored::Deleted if write.can_run(sema, uses, source, write.node)? => {
            (TypeId::UNDEFINED, false)
        }
        _ => return Ok(None),
    };
    if sema.is_assignable(stored, holds).decided()?
        || fits_before_narrowing(sema, site, write, stored)?
    {
        return Ok(None);
    }
    let Some(target) = widened_view(sema, site, write, stored)? else { return Ok(None) };
    let aliased = AliasedWrite::new(write, if fits_this_call { Sharing::Unread } else { sharing });
    let stored = (write.stored != Stored::Deleted).then_some(stored);
    let bad = BadWrite { write: aliased, place: write.place, holds, stored };
    Ok(Some(Widening { value: site.value, target, evidence: Evidence::Write(bad) }))
}

/// A guard narrows a variable for a while. What it is declared to hold is what counts.
fn fits_before_narrowing(
    sema: &mut Semantics,
    site: &Site,
    write: &Write,
    stored: TypeId,
) -> Checked<bool> {
    if !matches!(sema.kind(site.value), Kind::Ident(_) | Kind::Member { .. } | Kind::Index { .. }) {
        return Ok(false);
    }
    let declared = sema.declared_type(site.value);
    match write.place_type(sema, declared)? {
        Some(holds) => sema.is_assignable(stored, holds).decided(),
        None => Ok(true),
    }
}

/// The type by which this site admits the write. If none does, a later site is at fault.
fn widened_view(
    sema: &mut Semantics,
    site: &Site,
    write: &Write,
    stored: TypeId,
) -> Checked<Option<TypeId>> {
    for view in views(sema, site, write)? {
        let admits = match write.stored {
            Stored::Deleted => {
                sema.type_at(view, &write.path())?.map(|ty| sema.union(&[ty, TypeId::UNDEFINED]))
            }
            _ => write.place_type(sema, view)?,
        };
        if let Some(admits) = admits
            && !matches!(write.is_readonly_in(sema, view)?, Some((true, _)))
            && sema.is_assignable(stored, admits).decided()?
            && !is_deliberate(sema, site, write, view, admits)?
        {
            return Ok(Some(view));
        }
    }
    Ok(None)
}

/// A cast that is there to force the write through, or that is no upcast at all.
fn is_deliberate(
    sema: &mut Semantics,
    site: &Site,
    write: &Write,
    view: TypeId,
    admits: TypeId,
) -> Checked<bool> {
    let Slot::Cast(cast) = site.slot else { return Ok(false) };
    let source = site.source(sema);
    Ok(sema.is(admits, TypeFlags::TOP)
        || write.stored == Stored::Deleted
        || write.place != Place::Item && write.used.node == site.value.to(cast)
        || !sema.is_assignable(source, view).decided()?)
}
