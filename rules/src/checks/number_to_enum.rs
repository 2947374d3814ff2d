use soundcheck_compat::Type;

use crate::checks::prelude::*;
use crate::flags::is_made_of;
use crate::flow::{Access, Interest, Path, quote, spell};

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
which says that it is meant.",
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
        mend: "Check that the number is a member before you use it as one.",
        mended: "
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
}

impl Hazard for Stray {
    fn kind(&self) -> &'static str {
        if self.is_compared { "comparison" } else { "flow" }
    }

    fn describe(&self, checker: &mut Checker) -> Description {
        let value = quote(checker, self.value) + &spell(&self.path);
        let name = checker.program.symbol(self.enumeration).name;
        let description = if self.is_compared {
            Description::new(
                format!(
                    "`{value}` is a plain `number` but is compared with a `{name}`. The test changes its meaning when the members are renumbered."
                ),
                format!("Give the value the type `{name}` where it enters the program."),
            )
        } else {
            Description::new(
                format!(
                    "`{value}` is a plain `number` but is taken for a `{name}`. If it is none of the members, a lookup or `switch` on it finds nothing."
                ),
                format!(
                    "Check that it is a member of `{name}` first, or give it that type from the start."
                ),
            )
        };
        let declaration = checker.program.declarations(self.enumeration).first().copied();
        description.see(declaration, format!("`{name}` is declared here"))
    }
}

impl Rule for NumberToEnum {
    fn nodes(&self) -> Nodes {
        Nodes::SITE | Nodes::COMPARISON | Nodes::SPREAD
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        let (left, right) = match (module.kind(node), module.parent(node).map(|it| module.kind(it)))
        {
            (Kind::Spread(_), _) => {
                return Site::of_spread(module, cx.at(node))
                    .map_or(Ok(()), |it| self.check_parts(cx, &it));
            }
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
            let (value, other) = (cx.at(number), cx.checker.type_of_expression(cx.at(other)));
            if let Some(enumeration) = self.numeric_enum(cx.checker, other)
                && is_plain_number(cx.checker.type_of_expression(value), cx.checker)
                && !is_made_of(cx.checker, value, &[], enumeration)
            {
                cx.report(
                    number,
                    Stray { value, path: Path::new(), enumeration, is_compared: true },
                );
            }
        }
        Ok(())
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        let items = site.of_visited(cx.checker);
        let site = items.as_ref().unwrap_or(site);
        if cx.module.as_function(site.value.node).is_some()
            || site.is_only_compared(cx.module)
            || !site.leaves(cx.checker, Openings::NUMERIC_ENUM)
        {
            return Ok(());
        }
        let is_open = TypeFlags::NUMBER | TypeFlags::TOP | TypeFlags::UNRESOLVED;
        if site.supply(cx.checker).is_some_and(|it| !cx.checker.some_member(it, is_open))
            || !site.demands(cx.checker).iter().any(|&it| cx.checker.is(it, TypeFlags::ENUM_MEMBER))
        {
            return self.check_parts(cx, site);
        }
        if is_plain_number(site.source(cx.checker).resolved()?, cx.checker)
            && let Some(target) = site.target(cx.checker)
            && let Some(stray) = self.stray(cx.checker, site.value, &[], target.resolved()?)
        {
            cx.report(site.value.node, stray);
        }
        Ok(())
    }
}

impl NumberToEnum {
    fn check_parts(&self, cx: &mut Context, site: &Site) -> Checked {
        let found = site.find_in_pairs(cx.checker, Interest::Data, |checker, pair| {
            let is_stray = is_plain_number(pair.source, checker)
                && !site.is_overwritten(checker, pair.path.first().copied());
            Ok(is_stray.then(|| self.stray(checker, site.value, &pair.path, pair.target)).flatten())
        })?;
        if let Some(stray) = found {
            cx.report(site.value.node, stray);
        }
        Ok(())
    }

    fn stray(
        &self,
        checker: &mut Checker,
        value: NodeRef,
        path: &[Access],
        target: TypeId,
    ) -> Option<Stray> {
        let enumeration = self.numeric_enum(checker, target)?;
        let is_known =
            is_made_of(checker, value, path, enumeration) || is_tested(checker, value, enumeration);
        (!is_known).then(|| Stray { value, path: path.into(), enumeration, is_compared: false })
    }

    /// The enum through which alone a number gets into this type.
    fn numeric_enum(&self, checker: &Checker, ty: TypeId) -> Option<SymbolRef> {
        let members = checker.union_members(ty);
        let owner = members.iter().find_map(|&it| match checker.get(it) {
            Type::EnumMember { owner, .. } if checker.is(it, TypeFlags::NUMBER_LIKE) => Some(owner),
            _ => None,
        })?;
        let is_allowed = self.allow.matches(checker.program.symbol(owner).name.as_str());
        (!is_allowed && !members.contains(&TypeId::NUMBER)).then_some(owner)
    }
}

fn is_plain_number(ty: TypeId, checker: &Checker) -> bool {
    checker.some_member(ty, TypeFlags::NUMBER)
}

/// Whether a condition before the value, in its function, names both it and the enum.
fn is_tested(checker: &Checker, value: NodeRef, enumeration: SymbolRef) -> bool {
    let module = checker.module(value.file);
    let name = checker.program.symbol(enumeration).name;
    let scope = module
        .ancestors(value.node)
        .filter(|&it| module.as_function(it).is_some())
        .last()
        .unwrap_or(NodeId::ROOT);
    let names_both = |test: NodeId| {
        module.subtree(test).any(|it| module.name(it) == Some(name))
            && module.subtree(test).any(|it| module.source(it) == module.source(value.node))
    };
    module.subtree(scope).take_while(|&it| it < value.node).any(|node| match module.kind(node) {
        Kind::If { test, .. }
        | Kind::Conditional { test, .. }
        | Kind::For { test: Some(test), .. } => {
            !module.contains(test, value.node) && names_both(test)
        }
        Kind::Case { test: Some(test), .. } => {
            module.contains(node, value.node)
                && module.subtree(test).any(|it| module.name(it) == Some(name))
        }
        _ => false,
    })
}
