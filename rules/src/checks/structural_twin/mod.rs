mod aliases;

use soundcheck_symbols::Role;

use self::aliases::{alias_chain, declared_annotation, written_target};
use crate::checks::prelude::*;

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
        fix: "Give each type a brand. If the two mean the same, declare one in terms of the other.",
        fixed: "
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

impl Violation for Twins {
    fn kind(&self) -> &'static str {
        if self.primitive.is_some() { "primitive" } else { "object" }
    }

    fn confidence(&self) -> Confidence {
        Confidence::Likely
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let value = sema.quote(self.value, &[]);
        let (source, target) = (sema.symbol_name(self.source), sema.symbol_name(self.target));
        let likeness = match self.primitive {
            Some(primitive) => format!("both are {}", sema.spell(primitive, None, "one primitive")),
            None => "they have the same members".to_owned(),
        };
        let declaration = |symbol| sema.type_declarations(symbol).first().copied();
        Description::new(
            format!("{value} has type `{source}` but is taken for the unrelated `{target}`, only because {likeness}."),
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
        if site.kind != SiteKind::Value || cx.module.as_function(site.value.node).is_some() {
            return Ok(());
        }
        let sema = &mut *cx.sema;
        let mut found = site.find_in_parts(sema, |sema, part| {
            let is_whole = part.path.iter().all(|&access| access == Access::Item);
            if is_whole {
                object_twins(sema, site.value, part.source, part.target)
            } else {
                Ok(None)
            }
        })?;
        found = found.or_else(|| primitive_twins(sema, site));
        let is_allowed = |symbol| self.allow.matches(sema.symbol_name(symbol).as_str());
        let is_own = |symbol: SymbolRef| sema.module(symbol.file).role == Role::Source;
        if let Some(twins) = found.filter(|twins| {
            !is_allowed(twins.source)
                && !is_allowed(twins.target)
                && (is_own(twins.source) || is_own(twins.target))
        }) {
            cx.report(site.value.node, twins);
        }
        Ok(())
    }
}

fn name_of(sema: &mut Semantics, ty: TypeId) -> Option<SymbolRef> {
    let is_literal = sema
        .declaration_of(ty)
        .is_some_and(|alias| !matches!(sema.kind(alias), Kind::MappedType { .. }));
    sema.instance_of(ty).or_else(|| Some(sema.alias_of(ty).filter(|_| is_literal)?.0))
}

fn object_twins(
    sema: &mut Semantics,
    value: NodeRef,
    own: TypeId,
    wanted: TypeId,
) -> Checked<Option<Twins>> {
    let (Some(source), Some(target)) = (name_of(sema, own), name_of(sema, wanted)) else {
        return Ok(None);
    };
    // One name declared twice, as by two packages, is one idea.
    if sema.symbol_name(source) == sema.symbol_name(target) {
        return Ok(None);
    }
    let (one, other) = (sema.shape(own), sema.shape(wanted));
    let has_same_keys = !one.properties.is_empty()
        && one.properties.len() == other.properties.len()
        && one.properties.values().all(|own| {
            other
                .properties
                .get(&own.key)
                .is_some_and(|twin| twin.is_readonly() == own.is_readonly())
        });
    let are_twins = has_same_keys
        && !are_relatives(sema, source, target)
        && Answer::all(
            [(own, wanted), (wanted, own)].map(|(from, to)| sema.is_assignable(from, to)),
        )
        .decided()?;
    Ok(are_twins.then_some(Twins { value, source, target, primitive: None }))
}

/// Whether one extends or implements the other, at any distance.
fn are_relatives(sema: &mut Semantics, one: SymbolRef, other: SymbolRef) -> bool {
    sema.supertypes(one).contains(&other) || sema.supertypes(other).contains(&one)
}

fn primitive_twins(sema: &mut Semantics, site: &Site) -> Option<Twins> {
    let plain = TypeFlags::STRING | TypeFlags::NUMBER | TypeFlags::BIGINT | TypeFlags::SYMBOL;
    let primitive = *site.declared_targets(sema).iter().find(|&&target| sema.is(target, plain))?;
    let own =
        declared_annotation(sema, site.value).map(|annotation| alias_chain(sema, annotation))?;
    let source = *own.first()?;
    let wanted = written_target(sema, site).map(|annotation| alias_chain(sema, annotation))?;
    let target = *wanted.first()?;
    let are_twins = !own.contains(&target)
        && !wanted.contains(&source)
        && [source, target].iter().all(|&alias| sema.named_type(alias) == primitive);
    are_twins.then_some(Twins { value: site.value, source, target, primitive: Some(primitive) })
}
