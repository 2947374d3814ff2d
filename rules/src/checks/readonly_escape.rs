use soundcheck_compat::{Fault, Step};
use soundcheck_symbols::FunctionKind;

use crate::checks::prelude::*;
use crate::flow::{Access, Protection, Write, quote, spell};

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
constructor that hands out `this` to be filled in.",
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
        mend: "Pass a copy, or let the callee take the `readonly` type and return a new value.",
        mended: "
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
    source: TypeId,
    target: TypeId,
    path: Vec<Access>,
    declaration: Option<NodeRef>,
    write: Option<NodeRef>,
}

impl Hazard for Escape {
    fn kind(&self) -> &'static str {
        if self.write.is_some() { "write" } else { "no-write" }
    }

    fn describe(&self, checker: &mut Checker) -> Description {
        let place = quote(checker, self.value) + &spell(&self.path);
        let (source, target) = (checker.print(self.source), checker.print(self.target));
        let deed = if self.write.is_some() { "it is written" } else { "it may be written" };
        Description::new(
            format!(
                "`{place}` is readonly in `{source}` but mutable in `{target}`, through which {deed}. Such a write changes a value that others rely on, or throws if the object is frozen."
            ),
            "Share a copy, or make the property `readonly` in the target too.",
        )
        .see(self.write, "written here")
        .see(self.declaration, "the property is declared here")
    }
}

impl Rule for ReadonlyEscape {
    fn nodes(&self) -> Nodes {
        Nodes::SITE | Nodes::SPREAD
    }

    fn check_node(&self, cx: &mut Context, spread: NodeId) -> Checked {
        let site = Site::of_spread(cx.module, cx.at(spread));
        site.map_or(Ok(()), |site| site.report_write(cx, &self.allow, judge).map(drop))
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        if !is_under_construction(cx.module, site.value.node)
            && !site.report_write(cx, &self.allow, judge)?
            && cx.wants("no-write")
            && let Some((source, target, reason)) = site.unsoundness(cx.checker)?
            && let Fault::LostReadonly(lost) = reason.fault
            && let Some(mut path) = reason.steps.iter().map(access_of).collect::<Option<Vec<_>>>()
        {
            path.extend(lost.key.name().map(Access::Key));
            let (value, declaration) = (site.value, lost.declaration);
            cx.report(value.node, Escape { value, source, target, path, declaration, write: None });
        }
        Ok(())
    }

    fn supersedes(&self) -> &'static [&'static str] {
        &["mutable-covariance"]
    }
}

fn access_of(step: &Step) -> Option<Access> {
    match step {
        Step::Property { source, .. } => source.key.name().map(Access::Key),
        Step::Element(_) | Step::Index(_) | Step::TypeArgument(_) => Some(Access::Item),
        Step::Return => Some(Access::Result),
        _ => None,
    }
}

fn is_under_construction(module: &Module, value: NodeId) -> bool {
    module.kind(value) == Kind::This
        && module
            .enclosing_function(value)
            .and_then(|it| module.as_function(it))
            .is_some_and(|it| it.kind == FunctionKind::Constructor)
}

fn judge(checker: &mut Checker, site: &Site, write: &Write) -> Checked<Option<Escape>> {
    let source = site.source(checker).resolved()?;
    let Some(Protection::Readonly(declaration)) = write.protection(checker, source)? else {
        return Ok(None);
    };
    if !write.can_run(checker, source)? {
        return Ok(None);
    }
    for target in site.views(checker, write)? {
        if let Some(Protection::Mutable) = write.protection(checker, target)? {
            let (path, write) = (write.path().to_vec(), Some(write.node));
            return Ok(Some(Escape {
                value: site.value,
                source,
                target,
                path,
                declaration,
                write,
            }));
        }
    }
    Ok(None)
}
