mod backing;
mod conditions;
mod gaps;

use self::backing::{Assertion, Backing, expects_a_miss};
use crate::checks::prelude::*;
use crate::common::aliasing::path_of;
use crate::common::brands::without_brands;
use crate::common::key_casts::{KeyCast, unlaundered};
use crate::common::misfits::is_concrete;

pub(crate) const ABOUT: About = About {
    name: "unsound-downcast",
    level: Level::Warn,
    summary: "A type assertion that claims more than is known",
    kinds: &[
        RuleKind::on("downcast", "To a type that the operand is not assignable to"),
        RuleKind::on(
            "laundered",
            "The same through `as unknown` or `as any`, which silences the compiler",
        ),
        RuleKind::on("incomplete-literal", "An object literal that lacks a required property"),
        RuleKind::on("type-parameter", "To a type parameter, which the caller chooses"),
        RuleKind::optional("from-any", "From `any`, also inside a list, a record or a promise"),
        RuleKind::optional("to-any", "To `any`"),
        RuleKind::optional("from-unknown", "From `unknown`"),
        RuleKind::optional("branding", "From a primitive to its brand"),
    ],
    manual: Manual {
        what: "
`value as T` or `<T>value`, where the type that the value has at that place is not assignable to
`T`.

It leaves alone upcasts, `as const`, an operand that is already narrowed to the target, a literal
that fits the target, and the keys of a constant object cast to `keyof` its type.

A cast that drops `undefined` with no check is shown. These are only `possible` findings:

- in a test, or behind a condition on the operand, on what that is read from, or on the same call;
- of a parameter whose form another parameter names, or of a result whose form a flag picks;
- after a statement that gives the operand a default, or of an item that `filter` has let through;
- of the target of an assignment, or of one string literal to another;
- between the DOM's elements or events, of `this.constructor`, or of a filtered list;
- to a brand, to `never`, or from or to a type that says nothing, such as `Record<string, unknown>`;
- of a string that is an enum member's value, or of a literal that other statements complete;
- of a dependency's object to the project's extension of it, as for a request that middleware adds to;
- between a number and a string, for a function of the standard library such as `parseInt`;
- where every value that reaches the cast fits, or no use relies on it;
- of a value that the code works out itself or hands straight to a dependency, if no use in sight fails.",
        why: "
An assertion checks nothing at run time, and the compiler asks only that the two types overlap.
When the value is something else, the program fails later and elsewhere.",
        failing: "
interface Account { name: string }
interface Admin extends Account { rights: string[] }

function canDelete(account: Account) {
  return (account as Admin).rights.includes(\"delete\");
}
canDelete({ name: \"guest\" });",
        fix: "
Narrow with a check that runs: `typeof`, `instanceof`, `in`, a discriminant or a type guard. For
a literal, write `satisfies` or annotate the variable.",
        fixed: "
interface Account { name: string }
interface Admin extends Account { rights: string[] }

export function canDelete(account: Account | Admin) {
  return \"rights\" in account && account.rights.includes(\"delete\");
}",
        limits: "
What a condition before a cast concludes is not checked. A cast that is right for a reason that the code
does not show is reported; suppress it with a comment that gives the reason. A non-null assertion,
`value!`, is not reported.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct UnsoundDowncast {
    /// Names of types that anything may be cast to. `*` stands for any text.
    #[serde(default)]
    allow: NamePatterns,
}

struct Cast {
    kind: &'static str,
    assertion: Assertion,
    annotation: NodeRef,
    backing: Backing,
    /// The variable whose type would settle this cast and all others of it.
    variable: Option<NodeRef>,
}

impl Violation for Cast {
    fn kind(&self) -> &'static str {
        self.kind
    }

    fn confidence(&self) -> Confidence {
        match self.backing {
            Backing::Backed => Confidence::Possible,
            Backing::Unbacked(_) => Confidence::Likely,
            Backing::Refuted(..) => Confidence::Proven,
        }
    }

    fn cause(&self) -> Option<NodeRef> {
        self.variable
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let Assertion { value, source, target, .. } = self.assertion;
        let (name, claimed) = (sema.quote(value, &[]), self.target_text(sema));
        let mut reason = sema.explain(Relation::Assignable, source, target);
        // The first member that the type leaves optional may be one that the object does have.
        if let Some(Reason { fault: Fault::OptionalProperty(lost), steps, .. }) = &mut reason
            && steps.is_empty()
            && let Some(open) = self.assertion.gaps_before(sema).and_then(|gaps| gaps.first_open)
        {
            *lost = open;
        }
        let flaw = self.flaw(sema, reason.as_ref());
        let (message, help) = match self.kind {
            "to-any" => (
                format!("This cast of {name} to `any` turns off every later check of the value."),
                "Keep the type, or widen it to `unknown`.",
            ),
            "from-any" | "from-unknown" => (
                format!(
                    "{name} is {}, and nothing checks that it is {claimed}.",
                    sema.spell(source, None, "untyped")
                ),
                "Validate the value with a type guard or a schema.",
            ),
            "branding" => (
                format!(
                    "{name} becomes {claimed} here, whether or not it has what the brand stands for."
                ),
                "Make the brand in one function that checks the value.",
            ),
            "incomplete-literal" => (
                format!(
                    "This literal is cast to {claimed} but {flaw}, so reading that can give `undefined`."
                ),
                "Add what is missing and annotate the type instead, or use `Partial` until the value is complete.",
            ),
            "type-parameter" if self.starts_at_this(sema) => (
                format!(
                    "{name} is cast to {claimed}, which a subclass can narrow, and nothing checks that the value fits."
                ),
                "Name the member's own type, and give a value that fits it.",
            ),
            "type-parameter" if !self.assertion.only_drops_null(sema) => (
                format!(
                    "{name} is cast to {claimed}, which the caller chooses, and which may be narrower than what this value is."
                ),
                "Use the wider type, or let the caller supply the value.",
            ),
            "laundered" => (
                format!(
                    "{name} {flaw}, but this double cast makes it {claimed} with no check at all."
                ),
                "Convert or validate the value instead.",
            ),
            _ if sema.non_nullable(source) != source
                && reason
                    .as_ref()
                    .is_some_and(|reason| sema.is(reason.source, TypeFlags::NULLABLE)) =>
            {
                (
                    format!("{name} {flaw}, but is cast to {claimed} anyway."),
                    "Handle the missing value with `??`, an early return or an error that says what is missing.",
                )
            }
            _ => (
                format!("{name} {flaw}, but is cast to {claimed} anyway."),
                "Narrow with a check that runs (`typeof`, `instanceof`, `in` or a type guard), or correct the declared type.",
            ),
        };
        let description = Description::new(message, help);
        match (&self.backing, reason.map(|reason| reason.fault)) {
            (Backing::Refuted(source, failure), _) => description
                .see(source.node, format!("this value is not {claimed}"))
                .see_route(sema, &source.route.hops().collect::<Vec<_>>(), value)
                .see(*failure, "this fails for it"),
            (_, Some(Fault::MissingProperty(lost) | Fault::OptionalProperty(lost))) => description
                .see(lost.declaration, format!("`{}` is required here", sema.key_text(lost.key))),
            (Backing::Unbacked(Some(failure)), _) => {
                description.see(*failure, "this relies on the cast")
            }
            _ => description,
        }
    }
}

impl Cast {
    /// What the author wrote says more than the type that it stands for.
    fn target_text(&self, sema: &mut Semantics) -> String {
        const LONGEST: usize = 50;
        let module = sema.module(self.annotation.file);
        let written = module.source(self.annotation.node);
        match module.kind(self.annotation.node) {
            _ if written.len() <= LONGEST
                && !written.contains(['\n', '`', '{'])
                && !written.contains("...") =>
            {
                format!("`{written}`")
            }
            _ => sema.spell(self.assertion.target, self.annotation, "a narrower type"),
        }
    }

    /// Whether the target is `this`, or is indexed from it.
    fn starts_at_this(&self, sema: &Semantics) -> bool {
        let module = sema.module(self.annotation.file);
        let mut owner = self.annotation.node;
        while let Kind::IndexedAccessType { object, .. } = module.kind(owner) {
            owner = object;
        }
        module.kind(owner) == Kind::ThisType
    }

    /// What keeps the value from being the target, as in "may be `undefined`".
    fn flaw(&self, sema: &mut Semantics, reason: Option<&Reason>) -> String {
        let Assertion { value, source, .. } = self.assertion;
        let path = reason.map(|reason| path_of(&reason.steps)).unwrap_or_default();
        let inner = path.iter().rev().find_map(|access| access.name());
        let is_exact = is_concrete(sema.module(value.file), value.node);
        // A fault in a signature is not one of the value's own members.
        let reason = reason
            .filter(|reason| path.len() == reason.steps.len() && !path.contains(&Access::Result));
        match (reason, inner) {
            _ if syntax::is_nullish(sema.module(value.file), value.node) => {
                "is no value".to_owned()
            }
            (
                Some(&Reason {
                    fault: Fault::MissingProperty(lost) | Fault::OptionalProperty(lost),
                    ..
                }),
                _,
            ) => {
                let verb = if is_exact && path.is_empty() { "has no" } else { "may lack" };
                let place = match inner {
                    Some(name) => format!(" in `{name}`"),
                    None if !path.is_empty() => " in its items".to_owned(),
                    None => String::new(),
                };
                format!("{verb} `{}`{place}", sema.key_text(lost.key))
            }
            (Some(reason), Some(name)) if path.len() == reason.steps.len() => {
                let place =
                    if path.last() == Some(&Access::Item) { "among the items of" } else { "for" };
                format!(
                    "may have {} {place} `{name}`",
                    sema.spell(reason.source, value, "another type")
                )
            }
            (Some(reason), None)
                if reason.steps.is_empty() && sema.is(reason.source, TypeFlags::NULLABLE) =>
            {
                format!("may be {}", sema.spell(reason.source, value, "missing"))
            }
            _ if sema.is(source, TypeFlags::STRING | TypeFlags::NUMBER) => {
                format!("may be any {}", sema.spell(source, None, "value"))
            }
            (Some(reason), None)
                if reason.steps.is_empty()
                    && sema.is(source, TypeFlags::UNION)
                    && !sema.is(reason.source, TypeFlags::UNION) =>
            {
                format!("may be {}", sema.spell(reason.source, value, "something else"))
            }
            _ => match sema.spell(source, value, "") {
                text if text.is_empty() => "has a wider type".to_owned(),
                text => format!("has the type {text}"),
            },
        }
    }
}

impl Rule for UnsoundDowncast {
    fn nodes(&self) -> Nodes {
        Nodes::CAST
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        let Kind::Cast { operand, annotation } = module.kind(node) else { return Ok(()) };
        let is_inner_half = module
            .parent(node)
            .is_some_and(|outer| matches!(module.kind(outer), Kind::Cast { .. }))
            && unlaundered(module, node) != node;
        let name = if let Kind::TypeReference { name, .. } = module.kind(annotation) {
            module.source(name)
        } else {
            module.source(annotation)
        };
        if is_inner_half || self.allow.matches(name) {
            return Ok(());
        }
        let target = cx.sema.declared_type(cx.at(annotation)).resolved()?;
        if target == TypeId::UNKNOWN || (target == TypeId::ANY && !cx.wants("to-any")) {
            return Ok(());
        }
        let value = unlaundered(module, operand);
        let source = cx.sema.type_of(cx.at(value)).resolved()?;
        let source = cx.sema.without_freshness(source);
        let kind = match (source, target) {
            (TypeId::ANY | TypeId::NEVER, TypeId::ANY) => return Ok(()),
            (_, TypeId::ANY) => "to-any",
            (TypeId::ANY, _) => "from-any",
            _ if fits(cx.sema, source, target).decided()? => {
                if !cx.wants("from-any") || !hides_any(cx.sema, source, target) {
                    return Ok(());
                }
                "from-any"
            }
            _ if casts_exact_keys(cx, node) => return Ok(()),
            (TypeId::UNKNOWN, _) => "from-unknown",
            _ if is_branding(cx.sema, source, target) => "branding",
            _ if value != operand => "laundered",
            _ => plain_kind(cx, value, source, target),
        };
        if !cx.wants(kind) {
            return Ok(());
        }
        // In `(value as T) ?? other`, or with a test of the result, a missing value is handled.
        let is_handled = syntax::is_null_filtered(module, node)
            && !matches!(
                module.parent(node).map(|outer| module.kind(outer)),
                Some(Kind::NonNull(_))
            )
            || cx.sema.some_member(source, TypeFlags::NULLABLE)
                && expects_a_miss(cx.sema, cx.at(node));
        let present = cx.sema.non_nullable(source);
        let is_harmless =
            is_handled && present != source && fits(cx.sema, present, target) == Answer::Yes;
        let source = if is_handled && !is_harmless { present } else { source };
        let assertion = Assertion { node: cx.at(node), value: cx.at(value), source, target };
        // Whoever turns an optional kind on wants to see it.
        let is_optional = ABOUT.kinds.iter().any(|own| own.name == kind && own.optional);
        let backing = match () {
            _ if is_optional => Backing::Unbacked(None),
            _ if is_harmless => Backing::Backed,
            _ => assertion.backing(cx.sema),
        };
        let is_recast = |&name: &NodeId| {
            name != value
                && module
                    .parent(name)
                    .is_some_and(|cast| module.source(cast) == module.source(node))
        };
        let uses =
            syntax::local_symbol(module, value).map_or(&[][..], |symbol| module.uses(symbol));
        let variable = syntax::local_declaration(module, value)
            .filter(|_| uses.iter().take(Limit::Neighbors.value()).any(is_recast));
        let (annotation, variable) = (cx.at(annotation), variable.map(|variable| cx.at(variable)));
        cx.report(node, Cast { kind, assertion, annotation, backing, variable });
        Ok(())
    }
}

/// An extra property is no hazard, also in a literal that is inside an array or a union.
fn fits(sema: &mut Semantics, source: TypeId, target: TypeId) -> Answer {
    sema.is_assignable(source, target).or(|| {
        Answer::from(sema.is(source, TypeFlags::HAS_LITERAL_OBJECT)).and(|| {
            let stored = sema.widen(source);
            sema.is_assignable(stored, target)
        })
    })
}

/// Whether the source fits only because it holds `any` where the target holds a real type.
fn hides_any(sema: &mut Semantics, mut source: TypeId, mut target: TypeId) -> bool {
    for _ in 0..Limit::PathLength.value() {
        let [own, wanted] = [source, target].map(|ty| {
            let ty = sema.non_nullable(ty);
            let item = sema.type_at(ty, &[Access::Item]).ok().flatten();
            Some(sema.awaited(ty)).filter(|&awaited| awaited != ty).or(item)
        });
        let (Some(own), Some(wanted)) = (own, wanted) else { break };
        if own == TypeId::ANY {
            return !sema.is(wanted, TypeFlags::TOP);
        }
        (source, target) = (own, wanted);
    }
    false
}

fn casts_exact_keys(cx: &mut Context, node: NodeId) -> bool {
    KeyCast::at(cx.sema, cx.at(node))
        .is_some_and(|cast| cast.is_exact(cx.sema) && cast.covers_subject(cx.sema))
}

/// Whether the target is the operand's primitive with a tag that exists only in types.
fn is_branding(sema: &mut Semantics, source: TypeId, target: TypeId) -> bool {
    let (unbranded, is_branded) = without_brands(sema, target);
    is_branded
        && sema.some_member(unbranded, TypeFlags::PRESENT_PRIMITIVE)
        && sema.is_assignable(source, unbranded) == Answer::Yes
}

fn plain_kind(cx: &mut Context, value: NodeId, source: TypeId, target: TypeId) -> &'static str {
    let present = cx.sema.without(target, TypeFlags::NULLABLE);
    let element = cx.sema.array_element(present).unwrap_or(present);
    let mut parts = cx
        .sema
        .union_members(element)
        .into_iter()
        .flat_map(|member| cx.sema.intersection_members(member));
    if parts.any(|part| cx.sema.is(part, TypeFlags::VARIABLE)) {
        return "type-parameter";
    }
    let is_literal =
        matches!(cx.module.kind(value), Kind::ObjectLiteral(_) | Kind::ArrayLiteral(_));
    let fault = is_literal
        .then(|| cx.sema.explain(Relation::Assignable, source, target))
        .flatten()
        .map(|reason| reason.fault);
    if matches!(fault, Some(Fault::MissingProperty(_))) { "incomplete-literal" } else { "downcast" }
}
