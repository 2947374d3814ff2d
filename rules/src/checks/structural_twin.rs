use soundcheck_compat::{Answer, Type};
use soundcheck_symbols::Role;

use crate::aliases::{alias_chain, declared_annotation, written_target};
use crate::checks::prelude::*;
use crate::flow::{Access, Interest, quote};

pub(crate) const ABOUT: About = About {
    name: "structural-twin",
    level: Level::Off,
    summary: "A value of one named type taken for an unrelated type of the same shape",
    kinds: &[
        RuleKind::on(
            "object",
            "Two unrelated classes, interfaces or aliases with identical members",
        ),
        RuleKind::on("primitive", "Two aliases of one primitive"),
    ],
    manual: Manual {
        what: "
A value whose type has a name, flowing to a type with another name and exactly the same members; or
a value declared with one alias of a primitive, flowing to a place declared with another.

It leaves alone types of which one extends, implements or is an alias of the other, branded types,
fresh literals, two types of the same name, and the primitive itself on either side.

It is off in `recommended`, because much code declares one shape twice on purpose, for instance on
the two sides of a module's boundary.",
        why: "
Types are compared by their members, never by their names. Two names for different things, such as
a user's id and an order's id, are one type to the compiler, and a mix-up passes.",
        failing: "
type UserId = string;
type OrderId = string;
declare function cancel(order: OrderId): void;

export function leave(user: UserId) {
  cancel(user);
}",
        mend: "Give each type a brand. If the two mean the same, declare one in terms of the other.",
        mended: "
type UserId = string & { readonly brand: \"user\" };
type OrderId = string & { readonly brand: \"order\" };
declare function cancel(order: OrderId): void;
declare function orderOf(user: UserId): OrderId;

export function leave(user: UserId) {
  cancel(orderOf(user));
}",
        limits: "
An alias of a primitive is known only from an annotation: that of the variable, parameter, property
or function that the value comes from. Types that only dependencies declare are not compared.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct StructuralTwin {
    /// Names of types that may stand for their twins, on either side. `*` stands for any text.
    #[serde(default)]
    allow: NamePatterns,
}

struct Twins {
    value: NodeRef,
    source: SymbolRef,
    target: SymbolRef,
    primitive: Option<TypeId>,
}

impl Hazard for Twins {
    fn kind(&self) -> &'static str {
        if self.primitive.is_some() { "primitive" } else { "object" }
    }

    fn describe(&self, checker: &mut Checker) -> Description {
        let program = checker.program;
        let value = quote(checker, self.value);
        let (source, target) = (program.symbol(self.source).name, program.symbol(self.target).name);
        let likeness = match self.primitive {
            Some(primitive) => format!("both are `{}`", checker.print(primitive)),
            None => "they have the same members".to_owned(),
        };
        let declaration = |symbol| checker.type_declarations(symbol).first().copied();
        Description::new(
            format!("`{value}` has type `{source}` but is taken for the unrelated `{target}`, only because {likeness}. If they mean different things, this is a mix-up."),
            "Brand the two types, or declare one in terms of the other.",
        )
        .see(declaration(self.source), format!("`{source}` is declared here"))
        .see(declaration(self.target), format!("`{target}` is declared here"))
    }
}

impl Rule for StructuralTwin {
    fn nodes(&self) -> Nodes {
        Nodes::SITE
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        if cx.module.as_function(site.value.node).is_some() {
            return Ok(());
        }
        let checker = &mut *cx.checker;
        let mut found = site.find_in_pairs(checker, Interest::Data, |checker, pair| {
            let is_whole = pair.path.iter().all(|&it| it == Access::Item);
            if is_whole {
                object_twins(checker, site.value, pair.source, pair.target)
            } else {
                Ok(None)
            }
        })?;
        found = found.or_else(|| primitive_twins(checker, site));
        let is_allowed = |it| self.allow.matches(checker.program.symbol(it).name.as_str());
        let is_own = |it: SymbolRef| checker.module(it.file).role == Role::Source;
        if let Some(twins) = found.filter(|it| {
            !is_allowed(it.source)
                && !is_allowed(it.target)
                && (is_own(it.source) || is_own(it.target))
        }) {
            cx.report(site.value.node, twins);
        }
        Ok(())
    }
}

fn name_of(checker: &mut Checker, ty: TypeId) -> Option<SymbolRef> {
    match checker.get(ty) {
        Type::Reference { target, .. } => Some(target),
        Type::Object { .. } => checker.alias_of(ty).map(|alias| alias.0),
        _ => None,
    }
}

fn object_twins(
    checker: &mut Checker,
    value: NodeRef,
    own: TypeId,
    wanted: TypeId,
) -> Checked<Option<Twins>> {
    let (Some(source), Some(target)) = (name_of(checker, own), name_of(checker, wanted)) else {
        return Ok(None);
    };
    // One name declared twice, as by two packages, is one idea.
    if checker.program.symbol(source).name == checker.program.symbol(target).name {
        return Ok(None);
    }
    let (one, other) = (checker.shape(own), checker.shape(wanted));
    let has_same_keys = !one.properties.is_empty()
        && one.properties.len() == other.properties.len()
        && one.properties.values().all(|it| {
            other.properties.get(&it.key).is_some_and(|twin| twin.is_readonly() == it.is_readonly())
        });
    let are_twins = has_same_keys
        && !are_relatives(checker, source, target)
        && Answer::all(
            [(own, wanted), (wanted, own)].map(|(from, to)| checker.is_assignable(from, to)),
        )
        .decided()?;
    Ok(are_twins.then_some(Twins { value, source, target, primitive: None }))
}

/// Whether one extends or implements the other, at any distance.
fn are_relatives(checker: &mut Checker, one: SymbolRef, other: SymbolRef) -> bool {
    lineage(checker, one).contains(&other) || lineage(checker, other).contains(&one)
}

fn lineage(checker: &mut Checker, symbol: SymbolRef) -> Vec<SymbolRef> {
    let (mut all, mut next) = (vec![symbol], 0);
    while let Some(&symbol) = all.get(next) {
        for declaration in checker.type_declarations(symbol) {
            for clause in Clause::all_of(checker.module(declaration.file), declaration) {
                let base = clause.target(checker).and_then(|it| name_of(checker, it));
                all.extend(base.filter(|it| !all.contains(it)));
            }
        }
        next += 1;
    }
    all
}

fn primitive_twins(checker: &mut Checker, site: &Site) -> Option<Twins> {
    let plain = TypeFlags::STRING | TypeFlags::NUMBER | TypeFlags::BIGINT | TypeFlags::SYMBOL;
    let primitive = *site.demands(checker).iter().find(|&&it| checker.is(it, plain))?;
    let own = declared_annotation(checker, site.value).map(|it| alias_chain(checker, it))?;
    let source = *own.first()?;
    let wanted = written_target(checker, site).map(|it| alias_chain(checker, it))?;
    let target = *wanted.first()?;
    let are_twins = !own.contains(&target)
        && !wanted.contains(&source)
        && [source, target].iter().all(|&it| checker.declared_type(it) == primitive);
    are_twins.then_some(Twins { value: site.value, source, target, primitive: Some(primitive) })
}
