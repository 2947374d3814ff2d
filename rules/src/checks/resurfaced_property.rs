use soundcheck_compat::Property;

use crate::checks::prelude::*;
use crate::flow::{Callers, Interest, Origin, Pair, Path, Seen, quote, spell};

pub(crate) const ABOUT: About = About {
    name: "resurfaced-property",
    level: Level::Error,
    summary: "A property that one type hides and the next brings back with another type",
    kinds: &[RuleKind::on(
        "optional",
        "A hidden property that returns as an optional one of another type",
    )],
    manual: Manual {
        what: "
A value that flows to a type with an optional property that its own type lacks, where the object
that it visibly came from has that property, with a type that does not fit. A spread of such a
value counts too, since it copies the hidden property.

It leaves alone fresh literals, and an origin whose property fits or is absent.",
        why: "
A type lists what an object has at least, so a narrower type hides properties without removing
them. The compiler then takes \"not listed\" for \"absent\", and lets the value fill a type in which
the same name is optional.",
        failing: "
interface Track { title: string }
interface Tagged { title: string; genre?: string }

const row = { title: \"Intro\", genre: 12 };
const track: Track = row;
const tagged: Tagged = track;
tagged.genre?.toLowerCase();",
        mend: "Copy the properties that you mean into a new object.",
        mended: "
interface Track { title: string }
interface Tagged { title: string; genre?: string }

const row = { title: \"Intro\", genre: 12 };
const track: Track = { title: row.title };
const tagged: Tagged = track;
tagged.genre?.toLowerCase();",
        limits: "
The origin is traced through variables, members, fields and results in any file, and through
parameters to the calls in the same file. A value that comes from outside has no visible origin.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ResurfacedProperty {
    /// Names of properties that may come back. `*` stands for any text.
    #[serde(default)]
    allow: NamePatterns,
}

struct Resurfaced {
    value: NodeRef,
    path: Path,
    source: TypeId,
    target: TypeId,
    origin: NodeRef,
    hidden: Property,
    wanted: Property,
}

impl Hazard for Resurfaced {
    fn kind(&self) -> &'static str {
        "optional"
    }

    fn describe(&self, checker: &mut Checker) -> Description {
        let name = quote(checker, self.value) + &spell(&self.path);
        let key = checker.print_key(self.wanted.key);
        let (source, target) = (checker.print(self.source), checker.print(self.target));
        let [has, expected] = [self.hidden, self.wanted].map(|property| {
            let ty = checker.force(property.ty);
            checker.print(ty)
        });
        Description::new(
            format!(
                "`{name}` has a property `{key}` of type `{has}` that its type `{source}` hides. Whoever reads `{key}` from the `{target}` takes it for `{expected}`."
            ),
            "Copy the properties that you mean into a new object.",
        )
        .see(self.hidden.declaration.unwrap_or(self.origin), format!("`{key}` is `{has}` here"))
        .see(self.hidden.declaration.map(|_| self.origin), "it is hidden from here on")
        .see(self.wanted.declaration, format!("it comes back as `{expected}` here"))
    }
}

impl Rule for ResurfacedProperty {
    fn nodes(&self) -> Nodes {
        Nodes::SITE | Nodes::SPREAD
    }

    fn check_node(&self, cx: &mut Context, spread: NodeId) -> Checked {
        Site::of_spread(cx.module, cx.at(spread)).map_or(Ok(()), |site| self.check_site(cx, &site))
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        let items = site.of_visited(cx.checker);
        let site = items.as_ref().unwrap_or(site);
        if matches!(
            cx.module.kind(site.value.node),
            Kind::Function(_) | Kind::New { .. } | Kind::This
        ) || !site.leaves(cx.checker, Openings::OPTIONAL_PROPERTY)
        {
            return Ok(());
        }
        let found = site.find_in_pairs(cx.checker, Interest::TracedData, |checker, pair| {
            Ok(self.find(checker, site, pair))
        })?;
        if let Some(found) = found {
            cx.report(site.value.node, found);
        }
        Ok(())
    }
}

impl ResurfacedProperty {
    fn find(&self, checker: &mut Checker, site: &Site, pair: &Pair) -> Option<Resurfaced> {
        let mut unlisted = pair.absent_optionals(checker, site).to_vec();
        unlisted.retain(|it| it.key.name().is_some_and(|name| !self.allow.matches(name.as_str())));
        if unlisted.is_empty() {
            return None;
        }
        Origin::of(site.value, &pair.path).search(checker, Callers::InFile, |checker, origin| {
            let Ok(Some(ty)) = origin.ty(checker) else { return Seen::Through };
            if ty == pair.source {
                return Seen::Through;
            }
            // Guards and casts on the way can rule an origin out.
            if checker.is_assignable(ty, pair.source).decided() != Ok(true) {
                return Seen::Opaque;
            }
            let clash =
                unlisted.iter().find_map(|wanted| Some((clash(checker, ty, wanted)?, *wanted)));
            // What a literal sets itself replaces what its spreads bring.
            let is_settled = matches!(checker.kind(origin.node), Kind::ObjectLiteral(_))
                && origin.path.is_empty()
                && unlisted
                    .iter()
                    .any(|it| checker.declared_property(ty, it.key).found().is_some());
            clash.map_or(
                if is_settled { Seen::Opaque } else { Seen::Through },
                |(hidden, wanted)| {
                    let Pair { path, source, target, .. } = pair.clone();
                    Seen::Found(Resurfaced {
                        value: site.value,
                        path,
                        source,
                        target,
                        origin: origin.node,
                        hidden,
                        wanted,
                    })
                },
            )
        })
    }
}

/// The property of `origin` that has the name of `wanted` and does not fit it.
fn clash(checker: &mut Checker, origin: TypeId, wanted: &Property) -> Option<Property> {
    let hidden = checker.declared_property(origin, wanted.key).found()?;
    let (has, expected) = (checker.force(hidden.ty), checker.property_type(wanted));
    let (has, expected) = (checker.widen(has), checker.or_undefined(expected));
    // A literal that was widened to `string` may well be one of the expected strings.
    let loosest = checker.base_of_literal(expected);
    let fits = checker.is_assignable(has, expected).or(|| checker.is_assignable(has, loosest));
    (fits.decided() == Ok(false)
        && !checker.is(expected, TypeFlags::HAS_PARAMETERS)
        && !checker.is(has, TypeFlags::TOP | TypeFlags::HAS_PARAMETERS))
    .then_some(hidden)
}
