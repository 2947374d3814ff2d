use soundcheck_compat::{Answer, Property, Relation};

use crate::checks::prelude::*;
use crate::flow::{Interest, Pair};
use crate::typos::{Likeness, likeness};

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
        mend: "Correct the key. With `satisfies` or an annotation on the literal, the compiler catches the next one.",
        mended: "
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
    target: TypeId,
    written: Property,
    meant: Property,
}

impl Hazard for Typo {
    fn kind(&self) -> &'static str {
        "typo"
    }

    fn describe(&self, checker: &mut Checker) -> Description {
        let (written, meant) =
            (checker.print_key(self.written.key), checker.print_key(self.meant.key));
        let target = checker.print(self.target);
        Description::new(
            format!("`{target}` has no property `{written}`, so that value is ignored and the optional `{meant}` stays unset."),
            format!("Rename `{written}` to `{meant}`."),
        )
        .see(self.written.declaration, format!("`{written}` is written here"))
        .see(self.meant.declaration, format!("`{meant}` is declared here"))
    }
}

impl Rule for ExcessPropertyTypo {
    fn nodes(&self) -> Nodes {
        Nodes::SITE | Nodes::SPREAD | Nodes::CAST | Nodes::OBJECT_LITERAL
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let at = cx.at(node);
        let site = match cx.module.kind(node) {
            Kind::Spread(_) => Site::of_spread(cx.module, at),
            Kind::Cast { .. } => Site::of_cast(cx.module, at),
            _ => Site::of_any(cx.module, at).filter(|site| is_unchecked(cx.checker, site)),
        };
        site.map_or(Ok(()), |site| self.check_site(cx, &site))
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        let items = site.of_visited(cx.checker);
        let site = items.as_ref().unwrap_or(site);
        // What a function literal returns is a site of its own.
        if cx.module.as_function(site.value.node).is_some()
            || !site.leaves(cx.checker, Openings::OPTIONAL_PROPERTY)
        {
            return Ok(());
        }
        let found = site.find_in_pairs(cx.checker, Interest::Data, |checker, pair| {
            Ok(self.find(checker, site, pair))
        })?;
        if let Some(typo) = found {
            let is_inside =
                |it: &NodeRef| it.file == cx.file && cx.module.contains(site.value.node, it.node);
            let key = typo.written.declaration.filter(is_inside);
            cx.report(key.unwrap_or(site.value).node, typo);
        }
        Ok(())
    }
}

/// Whether a literal escapes the compiler's check: as an inferred result, or for a type parameter.
fn is_unchecked(checker: &mut Checker, literal: &Site) -> bool {
    let module = checker.module(literal.value.file);
    match (literal.slot, literal.slot.root(module)) {
        _ if module.members(literal.value.node).is_empty() => false,
        (_, Some(Slot::Return(function))) => {
            module.as_function(function).is_some_and(|it| it.return_type.is_none())
        }
        (Slot::Argument { .. }, _) => {
            literal.demands(checker).iter().any(|&it| checker.is(it, TypeFlags::PARAMETER))
        }
        _ => false,
    }
}

impl ExcessPropertyTypo {
    fn find(&self, checker: &mut Checker, site: &Site, pair: &Pair) -> Option<Typo> {
        let absent = pair.absent_optionals(checker, site);
        if absent.is_empty() {
            return None;
        }
        let (own, wanted) = (checker.shape(pair.source), checker.shape(pair.target));
        // The compiler itself rejects an object that shares no key with a type of optional ones.
        let is_exempt = site.spread_into.is_some() || matches!(site.slot, Slot::Cast(_));
        if !is_exempt && !own.properties.keys().any(|it| wanted.properties.contains_key(it)) {
            return None;
        }
        let is_extra =
            |it: &&Property| !wanted.properties.contains_key(&it.key) && !it.is_optional();
        let mut extra = own
            .properties
            .values()
            .filter(is_extra)
            .filter(|_| wanted.incomplete.is_none() && wanted.indexes.is_empty());
        extra.find_map(|written| {
            let name = written.key.name().filter(|it| !self.allow.matches(it.as_str()))?;
            let meant = absent.iter().find(|meant| is_typo(checker, name, written, meant))?;
            Some(Typo { target: pair.target, written: *written, meant: *meant })
        })
    }
}

fn is_typo(checker: &mut Checker, name: Name, written: &Property, meant: &Property) -> bool {
    let Some(likeness) = meant.key.name().and_then(|it| likeness(name.as_str(), it.as_str()))
    else {
        return false;
    };
    let Some(owner) = written.declaration.and_then(|it| checker.parent(it)) else { return false };
    let is_literal = matches!(checker.kind(owner), Kind::ObjectLiteral(_) | Kind::JsxAttributes(_));
    if checker.module(owner.file).is_declaration_file
        || !is_literal && likeness != Likeness::SameLetters
    {
        return false;
    }
    let (has, expected) = (checker.property_type(written), checker.property_type(meant));
    let (has, expected) = (checker.widen(has), checker.base_of_literal(expected));
    likeness == Likeness::SameLetters
        || checker.relate(Relation::Comparable, has, expected) != Answer::No
}
