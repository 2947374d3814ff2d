use soundcheck_compat::{Reason, Step};

use crate::checks::prelude::*;
use crate::flow::{Path, Place, Protection, Stored, Write, quote, spell, type_along};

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
passes.

It leaves alone fresh values and copies, read-only targets, and callees that only read or reorder.",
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
        mend: "Pass a copy, widen the original's type, or let the callee take a `readonly` type and return a new value.",
        mended: "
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
    source: TypeId,
    target: TypeId,
    evidence: Evidence,
}

enum Evidence {
    Write(BadWrite),
    Types(Reason),
}

struct BadWrite {
    node: NodeRef,
    path: Path,
    place: Place,
    holds: TypeId,
    /// `None` for a `delete`.
    stored: Option<TypeId>,
}

impl Hazard for Widening {
    fn kind(&self) -> &'static str {
        if matches!(self.evidence, Evidence::Write(_)) { "write" } else { "no-write" }
    }

    fn describe(&self, checker: &mut Checker) -> Description {
        let name = quote(checker, self.value);
        let (source, target) = (checker.print(self.source), checker.print(self.target));
        let shared = format!("`{name}` has type `{source}` but is shared as `{target}`");
        let help = "Share a copy, widen the original's type, or make the wider type `readonly`.";
        let write = match &self.evidence {
            Evidence::Write(write) => write,
            Evidence::Types(reason) => {
                let (stored, holds) = (checker.print(reason.source), checker.print(reason.target));
                let way = reason.steps.iter().take_while(|&step| *step != Step::Write);
                let properties: Vec<_> = way
                    .filter_map(|step| match step {
                        Step::Property { source, .. } => Some(*source),
                        _ => None,
                    })
                    .collect();
                let place: String =
                    properties.iter().map(|it| format!(".{}", checker.print_key(it.key))).collect();
                let message = format!(
                    "{shared}, which would let `{stored}` be written where readers of `{name}{place}` expect `{holds}`."
                );
                let declaration = properties.last().and_then(|it| it.declaration);
                return Description::new(message, help)
                    .see(declaration, "declared with the narrower type");
            }
        };
        let (place, holds) = (format!("{name}{}", spell(&write.path)), checker.print(write.holds));
        let deed = match (write.stored.map(|it| checker.print(it)), write.place) {
            (None, _) => format!("`{place}` is deleted"),
            (Some(stored), Place::Member(_)) => format!("`{place}` is set to `{stored}`"),
            (Some(stored), Place::Item) => format!("`{stored}` is added to `{place}`"),
            (Some(stored), Place::MapKey) => format!("the key `{stored}` is added to `{place}`"),
        };
        let message =
            format!("{shared}, through which {deed}. Its readers still expect `{holds}`.");
        Description::new(message, help).see(write.node, format!("{deed} here"))
    }
}

impl Rule for MutableCovariance {
    fn nodes(&self) -> Nodes {
        Nodes::SITE | Nodes::SPREAD | Nodes::CAST
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let at = cx.at(node);
        let site = Site::of_spread(cx.module, at).or_else(|| Site::of_cast(cx.module, at));
        site.map_or(Ok(()), |site| site.report_write(cx, &self.allow, judge).map(drop))
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        if !site.report_write(cx, &self.allow, judge)?
            && cx.wants("no-write")
            && let Some((source, target, reason)) = site.unsoundness(cx.checker)?
            && reason.steps.contains(&Step::Write)
            && !reason.steps.iter().any(|step| matches!(step, Step::Parameter { .. }))
            && reason.target != TypeId::NEVER
        {
            let evidence = Evidence::Types(reason);
            cx.report(site.value.node, Widening { value: site.value, source, target, evidence });
        }
        Ok(())
    }
}

fn judge(checker: &mut Checker, site: &Site, write: &Write) -> Checked<Option<Widening>> {
    let source = site.source(checker).resolved()?;
    let Some(holds) = write.slot_in(checker, source)? else { return Ok(None) };
    // `{ found: null }` and `{ rows: [] }` get types that their author does not mean.
    let is_placeholder = checker.every_member(holds, TypeFlags::NULLABLE | TypeFlags::NEVER)
        || checker.array_element(holds) == Some(TypeId::NEVER);
    if is_placeholder || site.demands(checker) == [source] {
        return Ok(None);
    }
    for stored in write.stored_types(checker, holds) {
        // Only the callee knows what its type parameters stand for.
        if write.effect.frame.is_some() && checker.is(stored, TypeFlags::HAS_PARAMETERS) {
            continue;
        }
        if checker.is_assignable(stored, holds).decided()?
            || fits_before_narrowing(checker, site, write, stored)?
            || !write.can_run(checker, source)?
            || write.stores_only(checker, holds)
        {
            continue;
        }
        let Some(target) = widened_view(checker, site, write, stored)? else { continue };
        let stored = (!matches!(write.stored, Stored::Deleted)).then_some(stored);
        let write =
            BadWrite { node: write.node, path: write.path(), place: write.place, holds, stored };
        return Ok(Some(Widening {
            value: site.value,
            source,
            target,
            evidence: Evidence::Write(write),
        }));
    }
    Ok(None)
}

/// A guard narrows a variable for a while. What it is declared to hold is what counts.
fn fits_before_narrowing(
    checker: &mut Checker,
    site: &Site,
    write: &Write,
    stored: TypeId,
) -> Checked<bool> {
    if !matches!(
        checker.kind(site.value),
        Kind::Ident(_) | Kind::Member { .. } | Kind::Index { .. }
    ) {
        return Ok(false);
    }
    let declared = checker.type_of_write_target(site.value);
    match write.slot_in(checker, declared)? {
        Some(holds) => checker.is_assignable(stored, holds).decided(),
        None => Ok(true),
    }
}

/// The type by which this site admits the write. If none does, a later site is at fault.
fn widened_view(
    checker: &mut Checker,
    site: &Site,
    write: &Write,
    stored: TypeId,
) -> Checked<Option<TypeId>> {
    for view in site.views(checker, write)? {
        let admits = match write.stored {
            Stored::Deleted => {
                type_along(checker, view, &write.path())?.map(|it| checker.or_undefined(it))
            }
            _ => write.slot_in(checker, view)?,
        };
        if let Some(admits) = admits
            && !matches!(write.protection(checker, view)?, Some(Protection::Readonly(_)))
            && checker.is_assignable(stored, admits).decided()?
            && !is_deliberate(checker, site, write, view, admits)?
        {
            return Ok(Some(view));
        }
    }
    Ok(None)
}

/// A cast that is there to force the write through, or that is no upcast at all.
fn is_deliberate(
    checker: &mut Checker,
    site: &Site,
    write: &Write,
    view: TypeId,
    admits: TypeId,
) -> Checked<bool> {
    let Slot::Cast(cast) = site.slot else { return Ok(false) };
    let source = site.source(checker);
    Ok(checker.is(admits, TypeFlags::TOP)
        || matches!(write.stored, Stored::Deleted)
        || write.place != Place::Item && write.receiver == site.value.to(cast)
        || !checker.is_assignable(source, view).decided()?)
}
