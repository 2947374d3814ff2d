use crate::checks::prelude::*;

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

It leaves alone fresh literals, and an origin whose property fits or is absent.

Where the hidden property is a union that only partly misfits, the finding is `possible`.",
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
        fix: "Copy the properties that you mean into a new object.",
        fixed: "
interface Track { title: string }
interface Tagged { title: string; genre?: string }

const row = { title: \"Intro\", genre: 12 };
const track: Track = { title: row.title };
const tagged: Tagged = track;
tagged.genre?.toLowerCase();",
        limits: "
The origin is traced through variables, members, fields, results and parameters, in any file of the
project. A value that comes from outside has no visible origin.",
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
    confidence: Confidence,
    value: NodeRef,
    path: Path,
    target: TypeId,
    origin: Source,
    hidden: Property,
    wanted: Property,
}

impl Violation for Resurfaced {
    fn kind(&self) -> &'static str {
        "optional"
    }

    fn is_usual_in_tests(&self) -> bool {
        true
    }

    fn confidence(&self) -> Confidence {
        self.confidence
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let (name, key) = (sema.quote(self.value, &self.path), sema.key_text(self.wanted.key));
        let target = sema.spell(self.target, self.value, "its new type");
        let [has, expected] = [(self.hidden, "one type"), (self.wanted, "another type")].map(
            |(property, fallback)| {
                let ty = sema.property_type(&property);
                let ty = sema.without(ty, TypeFlags::UNDEFINED);
                sema.spell(ty, property.declaration, fallback)
            },
        );
        let hops: Vec<_> =
            std::iter::once(self.origin.node).chain(self.origin.route.hops()).collect();
        Description::new(
            format!("{name} has a hidden property `{key}` of type {has}, which readers of {target} take for {expected}."),
            "Copy the properties that you mean into a new object.",
        )
        .see(self.hidden.declaration.unwrap_or(self.origin.node), format!("`{key}` is {has} here"))
        .see_route(sema, &hops, self.value)
        .see(self.wanted.declaration, format!("it comes back as {expected} here"))
    }
}

impl Rule for ResurfacedProperty {
    fn hazards(&self, _kinds: &[&str]) -> Hazards {
        Hazards::OPTIONAL
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        if matches!(site.kind, SiteKind::Literal | SiteKind::Cast)
            || matches!(
                cx.module.kind(site.value.node),
                Kind::Function(_) | Kind::New { .. } | Kind::This
            )
        {
            return Ok(());
        }
        if let Some(found) =
            site.find_in_parts(cx.sema, |sema, part| Ok(self.find(sema, site, part)))?
        {
            cx.report(site.value.node, found);
        }
        Ok(())
    }
}

impl ResurfacedProperty {
    fn find(&self, sema: &mut Semantics, site: &Site, part: &Part) -> Option<Resurfaced> {
        let mut unlisted = site.absent_optionals(sema, part);
        // The property can only come back from another declaration of that name.
        unlisted.retain(|property| {
            property.key.name().is_some_and(|name| {
                !self.allow.matches(name.as_str())
                    && sema
                        .members_named(name)
                        .iter()
                        .any(|&member| Some(member) != property.declaration)
            })
        });
        if unlisted.is_empty() {
            return None;
        }
        Trace::new(site.value, &part.path, Scope::Callers).find(sema, |sema, origin| {
            let Ok(Some(ty)) = origin.ty(sema) else { return Visit::Enter };
            let ty = sema.non_nullable(ty);
            if ty == part.source {
                return Visit::Enter;
            }
            // Guards and casts on the way can rule an origin out.
            if sema.is_assignable(ty, part.source) != Answer::Yes {
                return Visit::Skip;
            }
            // Readers of a union see the member that the origin fits.
            let fits_a_member = site.declared_targets(sema).iter().any(|&target| {
                let Ok(Some(place)) = sema.type_at(target, &part.path) else { return false };
                let ty = sema.widen(ty);
                sema.is(place, TypeFlags::STRUCTURED)
                    && sema.is_assignable(ty, place) == Answer::Yes
                    && place != part.target
            });
            if fits_a_member {
                return Visit::Skip;
            }
            if let Some((hidden, wanted)) =
                unlisted.iter().find_map(|wanted| Some((clash(sema, ty, wanted)?, *wanted)))
            {
                let (value, path, target) = (site.value, part.path.clone(), part.target);
                let confidence = if may_fit(sema, &hidden, &wanted) {
                    Confidence::Possible
                } else {
                    Confidence::Proven
                };
                return Visit::Found(Resurfaced {
                    confidence,
                    value,
                    path,
                    target,
                    origin: origin.clone(),
                    hidden,
                    wanted,
                });
            }
            let is_literal =
                matches!(sema.kind(origin.node), Kind::ObjectLiteral(_)) && origin.path.is_empty();
            // What a literal sets itself replaces what its spreads bring.
            let is_settled = is_literal
                && unlisted
                    .iter()
                    .any(|wanted| sema.declared_property(ty, wanted.key).found().is_some());
            if is_settled { Visit::Skip } else { Visit::Enter }
        })
    }
}

/// The property of `origin` that has the name of `wanted` and does not fit it.
fn clash(sema: &mut Semantics, origin: TypeId, wanted: &Property) -> Option<Property> {
    let hidden = sema.declared_property(origin, wanted.key).found()?;
    let (has, expected) = (sema.property_type(&hidden), sema.property_type(wanted));
    let (has, expected) = (sema.widen(has), sema.union(&[expected, TypeId::UNDEFINED]));
    // A literal that was widened to `string` may well be one of the expected strings.
    let loosest = sema.base_of_literal(expected);
    let fits = sema.is_assignable(has, expected).or(|| sema.is_assignable(has, loosest));
    let is_open = sema.is(expected, TypeFlags::HAS_PARAMETERS)
        || sema.is(has, TypeFlags::TOP | TypeFlags::HAS_PARAMETERS);
    // `token?: never` only tells one member of a union from another.
    (fits == Answer::No && !is_open && expected != TypeId::UNDEFINED).then_some(hidden)
}

/// Whether the hidden property is a union, some of whose members do fit.
fn may_fit(sema: &mut Semantics, hidden: &Property, wanted: &Property) -> bool {
    let (has, expected) = (sema.property_type(hidden), sema.property_type(wanted));
    let has = sema.non_nullable(has);
    sema.union_members(has)
        .into_iter()
        .any(|member| sema.is_assignable(member, expected) == Answer::Yes)
        && has != TypeId::NEVER
}
