mod flags;

use soundcheck_symbols::{BinaryOp, UnaryOp};

use self::flags::{is_made_of, is_set_of_flags};
use crate::checks::prelude::*;
use crate::common::reliance::is_inspected;
use crate::common::usage::is_imported;

pub(crate) const ABOUT: About = About {
    name: "number-to-enum",
    level: Level::Warn,
    summary: "A plain `number` taken for a member of a numeric enum",
    kinds: &[
        RuleKind::on("flow", "A `number` that flows into a numeric enum"),
        RuleKind::optional("comparison", "A `number` that is compared with a member of one"),
    ],
    manual: Manual {
        what: "
A value of type `number` that flows into a numeric enum, by itself or as a property or element of
an object.

It leaves alone an enum that flows to `number`, bit operations on the members of one enum, a number
that an earlier condition tests against the enum, a lookup such as `map.get(code)`, and a cast,
which says that it is meant.

A number that is checked against a range first, that is only compared, or that is taken for an enum of
flags, declared with `<<`, is a `possible` finding. So is one in an imported file, unless that file
counts it, searches for it, or parses it from a value that is known to be text.",
        why: "
So that flags can be combined, the compiler takes any `number` for a numeric enum. The value need
not be a member, and then a lookup gives `undefined` and an exhaustive `switch` matches nothing.",
        failing: "
enum Gear { Low, High }
const labels: Record<Gear, string> = { [Gear.Low]: \"low\", [Gear.High]: \"high\" };

export function label(text: string) {
  const gear: Gear = Number(text);
  return labels[gear].toUpperCase();
}",
        fix: "Check that the number is a member before you use it as one.",
        fixed: "
enum Gear { Low, High }
const labels: Record<Gear, string> = { [Gear.Low]: \"low\", [Gear.High]: \"high\" };

export function label(text: string) {
  const code = Number(text);
  const gear: Gear = code in Gear ? code : Gear.Low;
  return labels[gear].toUpperCase();
}",
        limits: "
A condition counts if it names both the value and the enum; what it concludes is not checked.
`++` and `+=` on an enum are not reported.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct NumberToEnum {
    /// Names of enums that may take any number. `*` stands for any text.
    #[serde(default)]
    allow: NamePatterns,
}

struct Stray {
    value: NodeRef,
    path: Path,
    enumeration: SymbolRef,
    is_compared: bool,
    /// The declaration of the variable that holds the number.
    variable: Option<NodeRef>,
    confidence: Confidence,
}

impl Violation for Stray {
    fn kind(&self) -> &'static str {
        if self.is_compared { "comparison" } else { "flow" }
    }

    fn is_usual_in_tests(&self) -> bool {
        true
    }

    fn confidence(&self) -> Confidence {
        self.confidence
    }

    fn cause(&self) -> Option<NodeRef> {
        self.variable
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let value = sema.quote(self.value, &self.path);
        let name = sema.symbol_name(self.enumeration);
        let description = if self.is_compared {
            Description::new(
                format!(
                    "{value} is a plain `number` but is compared with `{name}`, so the test changes its meaning when the members are renumbered."
                ),
                format!("Give the value the type `{name}` where it enters the program."),
            )
        } else {
            Description::new(
                format!(
                    "{value} is a plain `number` but is taken for `{name}`, where a lookup or `switch` finds nothing unless it is a member."
                ),
                format!(
                    "Check that it is a member of `{name}` first, or give it that type from the start."
                ),
            )
        };
        let declaration = sema.declarations(self.enumeration).first().copied();
        description.see(declaration, format!("`{name}` is declared here"))
    }
}

impl Rule for NumberToEnum {
    fn nodes(&self) -> Nodes {
        Nodes::COMPARISON
    }

    fn hazards(&self, _kinds: &[&str]) -> Hazards {
        Hazards::ENUM
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        let (left, right) =
            match (module.kind(node), module.parent(node).map(|parent| module.kind(parent))) {
                _ if !cx.wants("comparison") => return Ok(()),
                (Kind::Binary { left, right, .. }, _) => (left, right),
                (Kind::Case { test: Some(test), .. }, Some(Kind::Switch { subject, cases }))
                    if module.list(cases)[0] == node =>
                {
                    (subject, test)
                }
                _ => return Ok(()),
            };
        for (number, other) in [(left, right), (right, left)] {
            let (value, other) = (cx.at(number), cx.sema.type_of(cx.at(other)));
            if let Some(enumeration) = self.numeric_enum(cx.sema, other)
                && let ty = cx.sema.type_of(value)
                && cx.sema.some_member(ty, TypeFlags::NUMBER)
                && !is_made_of(cx.sema, value, &[], enumeration)
            {
                let (path, confidence) = (Path::new(), Confidence::Likely);
                cx.report(
                    number,
                    Stray {
                        value,
                        path,
                        enumeration,
                        is_compared: true,
                        variable: None,
                        confidence,
                    },
                );
            }
        }
        Ok(())
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        if matches!(site.kind, SiteKind::Literal | SiteKind::Cast)
            || cx.module.as_function(site.value.node).is_some()
        {
            return Ok(());
        }
        let found = site.find_in_parts(cx.sema, |sema, part| Ok(self.stray(sema, site, part)))?;
        if let Some(stray) = found.filter(|_| !site.is_only_compared(cx.sema)) {
            cx.report(site.value.node, stray);
        }
        Ok(())
    }
}

impl NumberToEnum {
    fn stray(&self, sema: &mut Semantics, site: &Site, part: &Part) -> Option<Stray> {
        let enumeration =
            self.numeric_enum(sema, part.target).filter(|_| part.source == TypeId::NUMBER)?;
        let (value, path) = (site.value, part.path.clone());
        let check = check_before(sema, value, enumeration);
        if check == Some(Check::Membership)
            || site.is_overwritten(sema, path.first().copied())
            || is_made_of(sema, value, &path, enumeration)
        {
            return None;
        }
        let mut uses =
            site.uses(sema).iter().filter(|used| path.starts_with(&used.path)).peekable();
        let is_only_compared = uses.peek().is_some()
            && uses.all(|used| match used.kind {
                UseKind::Read(_) => used.path != path,
                kind => kind == UseKind::Operand && is_compared(sema, used.node),
            });
        let confidence = if check.is_some()
            || is_only_compared
            || is_set_of_flags(sema, enumeration)
            || is_imported(sema, value.file) && !is_made_up(sema, value, &path)
        {
            Confidence::Possible
        } else {
            Confidence::Likely
        };
        let variable = syntax::local_declaration(sema.module(value.file), value.node)
            .map(|declaration| value.to(declaration));
        Some(Stray { value, path, enumeration, variable, is_compared: false, confidence })
    }

    /// The enum through which alone a number gets into this type.
    fn numeric_enum(&self, sema: &Semantics, ty: TypeId) -> Option<SymbolRef> {
        let members = sema.union_members(ty);
        let numeric = members.iter().filter(|&&member| sema.is(member, TypeFlags::NUMBER_LIKE));
        let owner = numeric.filter_map(|&member| sema.enum_of(member)).next()?;
        (!self.allow.matches(sema.symbol_name(owner).as_str())
            && !members.contains(&TypeId::NUMBER))
        .then_some(owner)
    }
}

/// Whether its file parses or counts the number. One that is only handed on mostly is a member
/// under a looser type.
fn is_made_up(sema: &mut Semantics, value: NodeRef, path: &[Access]) -> bool {
    let found = Trace::new(value, path, Scope::Callers).find(sema, |sema, source| {
        let is_counted = matches!(
            sema.kind(source.node),
            Kind::Binary { operator: BinaryOp::Add | BinaryOp::Sub, .. }
                | Kind::Update(_)
                | Kind::Unary { operator: UnaryOp::Plus, .. }
        );
        let is_made = is_counted
            || sema.has_effect(source.node, Effects::READS_NUMBER | Effects::SEARCHES)
                && !is_round_trip(sema, source.node);
        match source.path.is_empty() && is_made {
            _ if source.node.file != value.file => Visit::Skip,
            true => Visit::Found(()),
            false => Visit::Enter,
        }
    });
    found.is_some()
}

/// Whether a call parses what need not be text at all. That undoes a form control's or the code's own
/// conversion of a member.
fn is_round_trip(sema: &mut Semantics, call: NodeRef) -> bool {
    let library =
        sema.library_call(call).filter(|call| call.effects.contains(Effects::READS_NUMBER));
    library.and_then(|library| library.arguments.first()).is_some_and(|&text| {
        let text = call.to(text);
        matches!(sema.kind(text), Kind::Binary { operator: BinaryOp::Add, right, .. } if sema.kind(text.to(right)) == Kind::String(Name::new("")))
            || sema.type_of(text) == TypeId::ANY
    })
}

/// A `switch` with no `default` counts on one of its cases, and a key counts on its entry.
fn is_compared(sema: &mut Semantics, value: NodeRef) -> bool {
    let module = sema.module(value.file);
    match sema.parent(value).map(|parent| sema.kind(parent)) {
        Some(Kind::Switch { cases, .. }) => module
            .list(cases)
            .iter()
            .any(|&case| matches!(module.kind(case), Kind::Case { test: None, .. })),
        Some(Kind::Index { .. }) => false,
        _ => is_inspected(sema, value),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Check {
    Range,
    /// The conditions name both the value and the enum.
    Membership,
}

fn check_before(sema: &mut Semantics, value: NodeRef, enumeration: SymbolRef) -> Option<Check> {
    use BinaryOp::{Gt, GtEq, Lt, LtEq};
    let module = sema.module(value.file);
    let (mut bounds, mut is_switched, mut has_member_label) = (0, false, false);
    for guard in sema.guards(value) {
        let nodes = sema.tested_nodes(value.to(guard.test));
        let tested: Vec<_> =
            nodes.iter().filter(|&&node| sema.is_same_reference(value, value.to(node))).collect();
        let is_switch = guard.outcome == Outcome::Switched;
        if tested.is_empty() && !is_switch || !sema.is_check(value.file, guard) {
            continue;
        }
        let names_enum = nodes
            .iter()
            .any(|&node| sema.resolve(value.to(node), SymbolFlags::VALUE) == Ok(enumeration));
        is_switched |= is_switch && !tested.is_empty();
        has_member_label |= is_switch && names_enum;
        if !tested.is_empty() && names_enum || is_switched && has_member_label {
            return Some(Check::Membership);
        }
        let comparisons = tested.into_iter().filter_map(|&node| module.parent(node));
        bounds += comparisons
            .filter(|&node| {
                matches!(module.kind(node), Kind::Binary { operator: Lt | LtEq | Gt | GtEq, .. })
            })
            .count();
    }
    (bounds >= 2).then_some(Check::Range)
}
