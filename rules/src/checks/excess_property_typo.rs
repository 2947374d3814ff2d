use crate::checks::prelude::*;
use crate::common::typos::{Likeness, likeness};

pub(crate) const ABOUT: About = About {
    name: "excess-property-typo",
    level: Level::Error,
    summary: "A misspelt optional key that escapes the compiler's check for extra properties",
    kinds: &[RuleKind::on("typo", "An extra key that is a near miss of an absent optional key")],
    manual: Manual {
        what: "
An object with a key that its target lacks, where the target has an optional key of nearly the same
spelling and the object does not set that one. The compiler checks only a literal that is written in
place, so this covers objects that arrive through a variable, a spread, a cast, a type parameter or
an inferred return type.

A near miss differs in case, in `_` or `-`, by two swapped letters, or by one letter of a longer
word. It leaves alone unrelated keys, and series such as `offsetX` and `offsetY` or `line1` and
`line2`.",
        why: "
Extra properties are allowed and optional ones may be absent, so the misspelt setting is accepted
and then ignored. The default applies, and nothing says so.",
        failing: "
interface Dial { host: string; retries?: number }
declare function dial(options: Dial): void;

const options = { host: \"db\", retires: 4 };
dial(options);",
        fix: "Correct the key. With `satisfies` or an annotation on the literal, the compiler catches the next one.",
        fixed: "
interface Dial { host: string; retries?: number }
declare function dial(options: Dial): void;

const options = { host: \"db\", retries: 4 } satisfies Dial;
dial(options);",
        limits: "
A key that an interface or class declares is taken to be meant, unless it differs only in case or by
swapped letters. A key whose value would not fit the optional one is taken to mean something else.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ExcessPropertyTypo {
    /// Extra keys that are meant. `*` stands for any text.
    #[serde(default)]
    allow: NamePatterns,
}

struct Typo {
    value: NodeRef,
    target: TypeId,
    written: Property,
    meant: Property,
}

impl Violation for Typo {
    fn kind(&self) -> &'static str {
        "typo"
    }

    fn confidence(&self) -> Confidence {
        Confidence::Proven
    }

    fn cause(&self) -> Option<NodeRef> {
        self.written.declaration
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let (written, meant) = (sema.key_text(self.written.key), sema.key_text(self.meant.key));
        let target = sema.spell(self.target, self.value, "the target type");
        let key = self.written.declaration.filter(|member| member.file == self.value.file);
        let edit = key.and_then(|member| {
            let module = sema.module(member.file);
            let Kind::PropertyAssignment { key, value } = module.kind(member.node) else {
                return None;
            };
            let is_plain =
                meant.chars().all(|letter| letter.is_alphanumeric() || "_$".contains(letter));
            let text = if is_plain { meant.clone() } else { format!("{meant:?}") };
            let is_shorthand = module.span(key) == module.span(value);
            Some((module.span(key), if is_shorthand { format!("{text}: {written}") } else { text }))
        });
        Description::new(
            format!("{target} has no property `{written}`, so that value is ignored and the optional `{meant}` stays unset."),
            format!("Rename `{written}` to `{meant}`."),
        )
        .see(self.written.declaration, format!("`{written}` is written here"))
        .see(self.meant.declaration, format!("`{meant}` is declared here"))
        .suggest(format!("Rename `{written}` to `{meant}`"), edit)
    }
}

impl Rule for ExcessPropertyTypo {
    fn hazards(&self, _kinds: &[&str]) -> Hazards {
        Hazards::OPTIONAL
    }

    fn has_remote_causes(&self) -> bool {
        true
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        // What a function literal returns is a site of its own.
        if cx.module.as_function(site.value.node).is_some()
            || site.kind == SiteKind::Literal && !is_unchecked(cx.sema, site)
        {
            return Ok(());
        }
        let found = site.find_in_parts(cx.sema, |sema, part| Ok(self.find(sema, site, part)))?;
        if let Some(typo) = found {
            let is_inside = |key: &NodeRef| {
                key.file == cx.file && cx.module.contains(site.value.node, key.node)
            };
            let key = typo.written.declaration.filter(is_inside);
            cx.report(key.unwrap_or(site.value).node, typo);
        }
        Ok(())
    }
}

/// Whether a literal escapes the compiler's check: as an inferred result, or for a type parameter.
fn is_unchecked(sema: &mut Semantics, literal: &Site) -> bool {
    let module = sema.module(literal.value.file);
    match (literal.slot, literal.slot.root(module)) {
        (_, Some(Slot::Return(function))) => {
            module.as_function(function).is_some_and(|syntax| syntax.return_type.is_none())
        }
        (Slot::Argument { .. }, _) => literal.declared_targets(sema).iter().any(|&target| {
            // Most constraints, as that of a schema's fields, have no key to misspell.
            let bound = sema.constraint(target);
            sema.is(target, TypeFlags::PARAMETER)
                && sema
                    .union_members(bound)
                    .into_iter()
                    .any(|member| !sema.shape(member).properties.is_empty())
        }),
        _ => false,
    }
}

impl ExcessPropertyTypo {
    fn find(&self, sema: &mut Semantics, site: &Site, part: &Part) -> Option<Typo> {
        let absent = site.absent_optionals(sema, part);
        if absent.is_empty() {
            return None;
        }
        let (own, wanted) = (sema.shape(part.source), sema.shape(part.target));
        // The compiler itself rejects an object that shares no key with a type of optional ones.
        let is_exempt = matches!(site.kind, SiteKind::Spread(_) | SiteKind::Cast);
        if !is_exempt && !own.properties.keys().any(|key| wanted.properties.contains_key(key)) {
            return None;
        }
        let is_extra =
            |own: &&Property| !wanted.properties.contains_key(&own.key) && !own.is_optional();
        let mut extra = own
            .properties
            .values()
            .filter(is_extra)
            .filter(|_| wanted.incomplete.is_none() && wanted.indexes.is_empty());
        extra.find_map(|written| {
            let name = written.key.name().filter(|name| !self.allow.matches(name.as_str()))?;
            let meant = absent.iter().find(|meant| is_typo(sema, name, written, meant))?;
            Some(Typo { value: site.value, target: part.target, written: *written, meant: *meant })
        })
    }
}

fn is_typo(sema: &mut Semantics, name: Name, written: &Property, meant: &Property) -> bool {
    let Some(likeness) = meant.key.name().and_then(|meant| likeness(name.as_str(), meant.as_str()))
    else {
        return false;
    };
    let Some(owner) = written.declaration.and_then(|member| sema.parent(member)) else {
        return false;
    };
    let is_literal = matches!(sema.kind(owner), Kind::ObjectLiteral(_) | Kind::JsxAttributes(_));
    if sema.module(owner.file).is_declaration_file
        || !is_literal && likeness != Likeness::SameLetters
    {
        return false;
    }
    let (has, expected) = (sema.property_type(written), sema.property_type(meant));
    let (has, expected) = (sema.widen(has), sema.base_of_literal(expected));
    likeness == Likeness::SameLetters
        || sema.relate(Relation::Comparable, has, expected) != Answer::No
}
