use soundcheck_compat::{Answer, PropertyKey, Relation, Type};

use crate::checks::prelude::*;
use crate::spelling::is_near_miss;
use crate::syntax::named_type;

pub(crate) const ABOUT: About = About {
    name: "ineffective-exclude",
    level: Level::Error,
    summary: "An `Exclude` or `Omit` that does not remove what it names",
    kinds: &[
        RuleKind::on("exclude", "An `Exclude` that removes nothing"),
        RuleKind::on("omit", "An `Omit` of a key that the type lacks"),
        RuleKind::optional(
            "union",
            "An `Omit` on a union, which also drops every key that is not shared",
        ),
    ],
    manual: Manual {
        what: "
`Exclude<T, U>` where no member of `T` is assignable to `U`, and `Omit<T, K>` where `T` has none of
the keys, or lacks one that is a near miss of a key that it has.

It leaves alone open type parameters, a type with an index signature, keys computed with `keyof`,
and an `Omit` in which only some keys are absent and none is a near miss.",
        why: "
`Exclude` only drops whole members of a union, so `Exclude<string, \"admin\">` is `string`. `Omit`
accepts any key, so after a typo or a rename the property that was meant to go is still there.",
        failing: "
interface Account {
  email: string;
  passwordHash: string;
}
export type PublicAccount = Omit<Account, \"passwordhash\">;",
        mend: "
Name a member or key that exists. To rule out one value of `string` or `number`, check for it at
run time.",
        mended: "
interface Account {
  email: string;
  passwordHash: string;
}
export type PublicAccount = Omit<Account, \"passwordHash\">;",
        limits: "
Only the standard `Exclude` and `Omit` are checked, where they are written. An alias that wraps one
is not checked at its uses.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct IneffectiveExclude {}

struct Ineffective {
    subject: TypeId,
    fault: Fault,
}

enum Fault {
    /// `survivor` is something that was to go, and still fits the result.
    NothingExcluded {
        excluded: TypeId,
        survivor: Option<TypeId>,
    },
    AbsentKey {
        key: Name,
        meant: Option<Name>,
    },
    LostKey(Name),
}

impl Hazard for Ineffective {
    fn kind(&self) -> &'static str {
        match self.fault {
            Fault::NothingExcluded { .. } => "exclude",
            Fault::AbsentKey { .. } => "omit",
            Fault::LostKey(_) => "union",
        }
    }

    fn describe(&self, checker: &mut Checker) -> Description {
        let subject = checker.print(self.subject);
        let declaration = match checker.get(self.subject) {
            Type::Reference { target, .. } => Some(target),
            _ => checker.alias_of(self.subject).map(|(alias, _)| alias),
        };
        let declaration = declaration.and_then(|it| checker.type_declarations(it).first().copied());
        let description = match self.fault {
            Fault::NothingExcluded { survivor: Some(survivor), .. } => Description::new(
                format!(
                    "`Exclude` removes nothing from `{subject}`: `{}` still fits the result.",
                    checker.print(survivor)
                ),
                "`Exclude` only drops whole members of a union. List the allowed values, or check at run time.",
            ),
            Fault::NothingExcluded { excluded, .. } => Description::new(
                format!(
                    "`Exclude` removes nothing: no member of `{subject}` is assignable to `{}`.",
                    checker.print(excluded)
                ),
                "Name a member of the union, or remove the `Exclude`. To remove a property, use `Omit`.",
            ),
            Fault::AbsentKey { key, meant: Some(meant) } => Description::new(
                format!(
                    "`{subject}` has no key `{key}` to omit, and `{meant}` stays in the result."
                ),
                format!("Write `\"{meant}\"`, if that is the key to omit."),
            ),
            Fault::AbsentKey { key, meant: None } => Description::new(
                format!("`{subject}` has no key `{key}`, so `Omit` removes nothing."),
                "Name a key that the type has, or remove the `Omit`.",
            ),
            Fault::LostKey(key) => Description::new(
                format!(
                    "`Omit` keeps only the keys that all of `{subject}` share, so `{key}` is no longer required."
                ),
                "Omit from each member: `T extends unknown ? Omit<T, K> : never`.",
            ),
        };
        description.see(declaration, "the type is declared here")
    }
}

impl Rule for IneffectiveExclude {
    fn nodes(&self) -> Nodes {
        Nodes::TYPE_REFERENCE
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        let Kind::TypeReference { name, arguments } = module.kind(node) else { return Ok(()) };
        let &[subject, removed] = module.list(arguments) else { return Ok(()) };
        let Some(utility @ ("Exclude" | "Omit")) = module.name(name).map(Name::as_str) else {
            return Ok(());
        };
        if is_open(module, removed) || (utility == "Exclude" && is_open(module, subject)) {
            return Ok(());
        }
        let symbol = cx.checker.resolve(cx.at(name), SymbolFlags::TYPE)?;
        if !cx.checker.is_library(symbol.file) || lists_keys(cx.checker, cx.file.node(removed), 0) {
            return Ok(());
        }
        let subject = cx.checker.type_of_annotation(cx.at(subject)).resolved()?;
        let removed = cx.checker.type_of_annotation(cx.at(removed)).resolved()?;
        let fault = match utility {
            "Exclude" => check_exclude(cx.checker, subject, removed)?,
            _ => check_omit(cx, subject, removed)?,
        };
        if let Some(fault) = fault {
            cx.report(node, Ineffective { subject, fault });
        }
        Ok(())
    }
}

fn is_open(module: &Module, annotation: NodeId) -> bool {
    module.subtree(annotation).any(|node| {
        module.kind(node) == Kind::ThisType
            || named_type(module, node)
                .is_some_and(|it| module.symbol(it).flags.contains(SymbolFlags::TYPE_PARAMETER))
    })
}

/// Whether the type is computed with `keyof`. Such a set may rightly share nothing with another.
fn lists_keys(checker: &mut Checker, annotation: NodeRef, depth: u32) -> bool {
    const MAX_ALIASES: u32 = 3;
    let module = checker.module(annotation.file);
    module.subtree(annotation.node).any(|node| match module.kind(node) {
        Kind::KeyOf(_) => true,
        Kind::TypeReference { name, .. } if depth < MAX_ALIASES => {
            let alias = checker.resolve(annotation.to(name), SymbolFlags::TYPE).ok();
            let alias = alias.and_then(|it| checker.type_declarations(it).first().copied());
            alias.is_some_and(|alias| match checker.kind(alias) {
                Kind::TypeAlias { body, .. } => lists_keys(checker, alias.to(body), depth + 1),
                _ => false,
            })
        }
        _ => false,
    })
}

fn check_exclude(
    checker: &mut Checker,
    subject: TypeId,
    excluded: TypeId,
) -> Checked<Option<Fault>> {
    let is_vacuous = |it| checker.is(it, TypeFlags::ANY | TypeFlags::NEVER);
    let ignores_null =
        !checker.options.strict_null_checks && checker.every_member(excluded, TypeFlags::NULLABLE);
    if is_vacuous(subject)
        || is_vacuous(excluded)
        || ignores_null
        || checker.is_generic(subject)
        || checker.is_generic(excluded)
    {
        return Ok(None);
    }
    for &member in checker.union_members(subject).iter() {
        if checker.relate(Relation::Assignable, member, excluded).decided()? {
            return Ok(None);
        }
    }
    let members = checker.union_members(excluded);
    let survivor = members
        .iter()
        .copied()
        .find(|&it| checker.relate(Relation::Assignable, it, subject).decided() == Ok(true));
    Ok(Some(Fault::NothingExcluded { excluded, survivor }))
}

fn check_omit(cx: &mut Context, subject: TypeId, keys: TypeId) -> Checked<Option<Fault>> {
    let checker = &mut *cx.checker;
    let names = checker
        .union_members(keys)
        .iter()
        .map(|&it| checker.key_of_type(it)?.name())
        .collect::<Option<Vec<_>>>();
    let Some(mut omitted) = names else { return Ok(None) };
    if checker.is_generic_object(subject) || !checker.every_member(subject, TypeFlags::STRUCTURED) {
        return Ok(None);
    }
    let shapes: Vec<_> =
        checker.union_members(subject).iter().map(|&it| checker.shape(it)).collect();
    if shapes.iter().any(|shape| !shape.indexes.is_empty()) {
        return Ok(None);
    }
    // A union's order depends on what else this checker has seen.
    omitted.sort_by_key(|name| name.as_str());
    let mut absent = Vec::new();
    for &key in &omitted {
        if !Answer::any(shapes.iter().map(|it| it.lookup(PropertyKey::Name(key)).exists()))
            .decided()?
        {
            absent.push(key);
        }
    }
    let kept = shapes.iter().flat_map(|shape| shape.properties.values());
    let kept = kept
        .filter_map(|it| Some((it.key.name()?, it)))
        .filter(|(name, _)| !omitted.contains(name));
    for &key in &absent {
        let near =
            kept.clone().map(|it| it.0).filter(|name| is_near_miss(key.as_str(), name.as_str()));
        if let Some(meant) = near.min_by_key(|name| name.as_str()) {
            return Ok(Some(Fault::AbsentKey { key, meant: Some(meant) }));
        }
    }
    if absent.len() == omitted.len() && kept.clone().next().is_some() {
        return Ok(absent.first().map(|&key| Fault::AbsentKey { key, meant: None }));
    }
    if shapes.len() == 1 || !cx.wants("union") {
        return Ok(None);
    }
    let is_unshared = |key| shapes.iter().any(|shape| shape.lookup(key).decided() == Ok(None));
    let lost = kept.filter(|(_, property)| !property.is_optional() && is_unshared(property.key));
    Ok(lost.map(|it| it.0).min_by_key(|name| name.as_str()).map(Fault::LostKey))
}
