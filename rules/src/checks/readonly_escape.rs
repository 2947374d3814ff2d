use soundcheck_symbols::{Change, FunctionKind};

use crate::checks::prelude::*;
use crate::common::aliasing::{
    AliasedWrite, may_be_shared, path_of, report_write, unsoundness, views,
};

pub(crate) const ABOUT: About = About {
    name: "readonly-escape",
    level: Level::Error,
    summary: "A `readonly` property that is written through a mutable alias",
    kinds: &[
        RuleKind::on("write", "The alias or the callee writes the property"),
        RuleKind::optional("no-write", "The same flow, where no write is seen"),
    ],
    manual: Manual {
        what: "
An object with a `readonly` property, a `readonly` index signature or a getter without a setter,
that flows to a type in which that property is mutable, after which the property is assigned,
updated or deleted. The write is followed through variables, fields, destructuring and calls, into
any file of the project.

It leaves alone copies, callees that only read, a cast that removes `readonly` on purpose, and a
constructor that hands out `this` to be filled in.

A target that is spelled with `-readonly` is as deliberate as a cast, and gives a `possible` finding.",
        why: "
The compiler ignores `readonly` when it compares two object types. Code that relies on the value
staying the same sees it change, and if the object is frozen or has only a getter, the write throws.",
        failing: "
interface Quota { limit: number }
function raise(quota: Quota) {
  quota.limit += 1;
}
const standard: Readonly<Quota> = Object.freeze({ limit: 5 });
raise(standard);",
        fix: "Pass a copy, or let the callee take the `readonly` type and return a new value.",
        fixed: "
interface Quota { limit: number }
function raised(quota: Readonly<Quota>): Quota {
  return { limit: quota.limit + 1 };
}
const standard: Readonly<Quota> = Object.freeze({ limit: 5 });
export const premium = raised(standard);",
        limits: "
Writes in a dependency, behind a cast, or behind a callback or interface whose implementation is not
in sight are not seen. A field is followed in the file of its class and in the one that fills it.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ReadonlyEscape {
    /// Names of functions whose writes are accepted. `*` stands for any text.
    #[serde(default)]
    allow: NamePatterns,
}

struct Escape {
    value: NodeRef,
    target: TypeId,
    path: Path,
    declaration: Option<NodeRef>,
    write: Option<AliasedWrite>,
}

impl Violation for Escape {
    fn kind(&self) -> &'static str {
        if self.write.is_some() { "write" } else { "no-write" }
    }

    fn is_usual_in_tests(&self) -> bool {
        true
    }

    fn confidence(&self) -> Confidence {
        self.write.as_ref().map_or(Confidence::Likely, |write| write.confidence)
    }

    fn cause(&self) -> Option<NodeRef> {
        self.write.as_ref().map(|write| write.node)
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let (place, target) = (
            sema.quote(self.value, &self.path),
            sema.spell(self.target, self.value, "its new type"),
        );
        let deed = if self.write.is_some() { "it is written" } else { "it may be written" };
        Description::new(
            format!("{place} is readonly, but is mutable in {target}, through which {deed}."),
            "Share a copy, or make the property `readonly` in the target too.",
        )
        .see(self.declaration, "the property is declared here")
        .see_route(sema, self.write.as_ref().map_or(&[], |write| &write.hops), self.value)
        .see(self.cause(), "written here")
    }
}

impl Rule for ReadonlyEscape {
    fn hazards(&self, kinds: &[&str]) -> Hazards {
        if kinds.contains(&"no-write") { Hazards::WRITE | Hazards::ALIAS } else { Hazards::WRITE }
    }

    fn has_remote_causes(&self) -> bool {
        true
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        if site.kind == SiteKind::Cast
            || !may_be_shared(cx.sema, site)
            || is_under_construction(cx.module, site.value.node)
        {
            return Ok(());
        }
        let uses = site.uses(cx.sema);
        if !report_write(cx, site, uses, &self.allow, judge)?
            && cx.wants("no-write")
            && let Some((_, target, reason)) = unsoundness(cx.sema, site)?
            && let Fault::LostReadonly(lost) = reason.fault
            && let mut path = path_of(&reason.steps)
            && path.len() == reason.steps.len()
        {
            path.push(Access::of_key(lost.key));
            let (value, declaration) = (site.value, lost.declaration);
            cx.report(value.node, Escape { value, target, path, declaration, write: None });
        }
        Ok(())
    }

    fn supersedes(&self) -> &'static [&'static str] {
        &["mutable-covariance"]
    }
}

fn is_under_construction(module: &Module, value: NodeId) -> bool {
    let function =
        module.enclosing_function(value).and_then(|function| module.as_function(function));
    module.kind(value) == Kind::This
        && function.is_some_and(|function| function.kind == FunctionKind::Constructor)
}

fn judge(
    sema: &mut Semantics,
    site: &Site,
    write: &Write,
    sharing: Sharing,
) -> Checked<Option<Escape>> {
    let source = site.source(sema).resolved()?;
    let Some((true, declaration)) = write.is_readonly_in(sema, source)? else { return Ok(None) };
    let place = if let Stored::Value(value, _) = write.stored { value } else { write.node };
    let uses = site.uses(sema);
    if !write.can_run(sema, uses, source, place)? {
        return Ok(None);
    }
    for target in views(sema, site, write)? {
        if let Some((false, _)) = write.is_readonly_in(sema, target)? {
            let is_meant = sema
                .type_at(target, &write.used.path)?
                .is_some_and(|object| strips_readonly(sema, object));
            let aliased =
                AliasedWrite::new(write, if is_meant { Sharing::Unread } else { sharing });
            return Ok(Some(Escape {
                value: site.value,
                target,
                path: write.path(),
                declaration,
                write: Some(aliased),
            }));
        }
    }
    Ok(None)
}

fn strips_readonly(sema: &mut Semantics, ty: TypeId) -> bool {
    let parts: Vec<_> = sema
        .union_members(ty)
        .into_iter()
        .flat_map(|member| sema.intersection_members(member))
        .collect();
    parts.into_iter().any(|part| {
        let declaration = sema.declaration_of(part).map(|declaration| sema.kind(declaration));
        matches!(declaration, Some(Kind::MappedType { readonly: Change::Remove, .. }))
    })
}
