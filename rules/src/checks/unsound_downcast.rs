use soundcheck_compat::{Answer, Fault, Reason, Relation};

use crate::checks::prelude::*;
use crate::key_casts::{KeyCast, unlaundered};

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
        RuleKind::optional("from-any", "From `any`"),
        RuleKind::optional("to-any", "To `any`"),
        RuleKind::optional("from-unknown", "From `unknown`"),
        RuleKind::optional("branding", "From a primitive to its brand"),
    ],
    manual: Manual {
        what: "
`value as T` or `<T>value`, where the type that the value has at that place is not assignable to
`T`.

It leaves alone upcasts, `as const`, an operand that is already narrowed to the target, a literal
that fits the target, and the keys of a constant object cast to `keyof` its type.",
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
        mend: "
Narrow with a check that runs: `typeof`, `instanceof`, `in`, a discriminant or a type guard. For
a literal, write `satisfies` or annotate the variable.",
        mended: "
interface Account { name: string }
interface Admin extends Account { rights: string[] }

export function canDelete(account: Account | Admin) {
  return \"rights\" in account && account.rights.includes(\"delete\");
}",
        limits: "
The rule knows what the compiler knows. A cast that is right for a reason outside the types is
reported too; suppress it with a comment that gives the reason. A non-null assertion, `value!`, is
not reported.",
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
    source: TypeId,
    target: TypeId,
    annotation: NodeRef,
}

const NARROW: &str = "Narrow with a check that runs (`typeof`, `instanceof`, `in` or a type guard), or correct the declared type.";

impl Hazard for Cast {
    fn kind(&self) -> &'static str {
        self.kind
    }

    fn describe(&self, checker: &mut Checker) -> Description {
        let (source, target) = (checker.print(self.source), self.target_text(checker));
        let reason = checker.explain(Relation::Assignable, self.source, self.target);
        let detail = reason.as_ref().map_or(String::new(), |reason| self.detail(checker, reason));
        let (message, help) = match self.kind {
            "to-any" => (
                format!(
                    "This cast of `{source}` to `any` turns off every later check of the value."
                ),
                "Keep the type, or widen it to `unknown`.",
            ),
            "from-any" | "from-unknown" => (
                format!(
                    "Nothing checks that this `{source}` is a `{target}`, so any value gets through."
                ),
                "Validate the value with a type guard or a schema.",
            ),
            "branding" => (
                format!(
                    "Any `{source}` becomes a `{target}` here, whether or not it has what the brand stands for."
                ),
                "Make the brand in one function that checks the value.",
            ),
            "incomplete-literal" => (
                format!(
                    "This literal is no complete `{target}`{detail}. Reading what is missing gives `undefined`."
                ),
                "Add what is missing and annotate the type instead, or use `Partial` until the value is complete.",
            ),
            "type-parameter" => (
                format!(
                    "`{source}` is cast to `{target}`, which the caller chooses, and may be a narrower type than this value has."
                ),
                "Use the wider type, or let the caller supply the value.",
            ),
            "laundered" => (
                format!(
                    "This double cast turns `{source}` into `{target}` with no check at all{detail}."
                ),
                "Convert or validate the value instead.",
            ),
            _ => (
                format!(
                    "`{source}` is cast to `{target}`, which it need not be at run time{detail}."
                ),
                NARROW,
            ),
        };
        let description = Description::new(message, help);
        match reason.map(|it| it.fault) {
            Some(Fault::MissingProperty(it) | Fault::OptionalProperty(it)) => description
                .see(it.declaration, format!("`{}` is required here", checker.print_key(it.key))),
            _ => description
                .see(checker.declaration_of(self.target), format!("`{target}` is declared here")),
        }
    }
}

impl Cast {
    /// The name that the author wrote says more than the union that it may stand for.
    fn target_text(&self, checker: &mut Checker) -> String {
        let module = checker.module(self.annotation.file);
        match module.kind(self.annotation.node) {
            Kind::TypeReference { name, arguments } if arguments.is_empty() => {
                module.source(name).split_whitespace().collect()
            }
            _ => checker.print(self.target),
        }
    }

    /// What the reason adds to "the one is not the other".
    fn detail(&self, checker: &mut Checker, reason: &Reason) -> String {
        let is_whole = reason.source == checker.regular(self.source);
        match reason.fault {
            _ if !reason.steps.is_empty() => format!(" ({})", checker.describe(reason)),
            Fault::Mismatch if is_whole || !checker.is(self.source, TypeFlags::UNION) => {
                String::new()
            }
            Fault::Mismatch => format!(": it may be `{}`", checker.print(reason.source)),
            Fault::MissingProperty(it) if is_whole => {
                format!(": it has no `{}`", checker.print_key(it.key))
            }
            _ => format!(": {}", checker.describe_fault(reason)),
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
        let is_inner_half =
            module.parent(node).is_some_and(|it| matches!(module.kind(it), Kind::Cast { .. }))
                && unlaundered(module, node) != node;
        let name = if let Kind::TypeReference { name, .. } = module.kind(annotation) {
            module.source(name)
        } else {
            module.source(annotation)
        };
        if is_inner_half || self.allow.matches(name) {
            return Ok(());
        }
        let target = cx.checker.type_of_annotation(cx.at(annotation)).resolved()?;
        if target == TypeId::UNKNOWN || (target == TypeId::ANY && !cx.wants("to-any")) {
            return Ok(());
        }
        let value = unlaundered(module, operand);
        let source = cx.checker.type_of_expression(cx.at(value)).resolved()?;
        let source = cx.checker.stale(source);
        let kind = match (source, target) {
            (TypeId::ANY | TypeId::NEVER, TypeId::ANY) => return Ok(()),
            (_, TypeId::ANY) => "to-any",
            (TypeId::ANY, _) => "from-any",
            _ if fits(cx.checker, source, target).decided()? || casts_exact_keys(cx, node) => {
                return Ok(());
            }
            (TypeId::UNKNOWN, _) => "from-unknown",
            _ if is_branding(cx.checker, source, target) => "branding",
            _ if value != operand => "laundered",
            _ => plain_kind(cx, value, source, target),
        };
        cx.report(node, Cast { kind, source, target, annotation: cx.at(annotation) });
        Ok(())
    }
}

/// An extra property is no hazard, also in a literal that is inside an array or a union.
fn fits(checker: &mut Checker, source: TypeId, target: TypeId) -> Answer {
    checker.is_assignable(source, target).or(|| {
        Answer::from(checker.is(source, TypeFlags::HAS_LITERAL_OBJECT)).and(|| {
            let stored = checker.widen(source);
            checker.is_assignable(stored, target)
        })
    })
}

fn casts_exact_keys(cx: &mut Context, node: NodeId) -> bool {
    KeyCast::at(cx.checker, cx.at(node))
        .is_some_and(|cast| cast.is_exact(cx.checker) && cast.covers_subject(cx.checker))
}

/// Whether the target is the operand's primitive with a tag that exists only in types.
fn is_branding(checker: &mut Checker, source: TypeId, target: TypeId) -> bool {
    let mut is_branded = false;
    let unbranded = checker.map_union(target, |checker, member| {
        let parts = checker.intersection_members(member);
        let primitive =
            parts.iter().copied().find(|&it| checker.is(it, TypeFlags::PRESENT_PRIMITIVE));
        let is_tagged =
            primitive.is_some() && parts.iter().any(|&it| checker.is(it, TypeFlags::OBJECT));
        is_branded |= is_tagged;
        primitive.filter(|_| is_tagged).unwrap_or(member)
    });
    is_branded && checker.is_assignable(source, unbranded) == Answer::Yes
}

fn plain_kind(cx: &mut Context, value: NodeId, source: TypeId, target: TypeId) -> &'static str {
    let present = cx.checker.without(target, TypeFlags::NULLABLE);
    let element = cx.checker.array_element(present).unwrap_or(present);
    if cx.checker.maybe(element, TypeFlags::VARIABLE) {
        return "type-parameter";
    }
    let is_literal =
        matches!(cx.module.kind(value), Kind::ObjectLiteral(_) | Kind::ArrayLiteral(_));
    let fault = is_literal
        .then(|| cx.checker.explain(Relation::Assignable, source, target))
        .flatten()
        .map(|it| it.fault);
    if matches!(fault, Some(Fault::MissingProperty(_))) { "incomplete-literal" } else { "downcast" }
}
