use soundcheck_compat::{Answer, PropertyKey, Relation};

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
and an `Omit` in which only some keys are absent and none is a near miss. It also allows a
precaution on another file's type: excluding a keyword type, such as `null`, that it does not hold,
or omitting a key that it has itself omitted.",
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
    /// The first type argument.
    subject: NodeRef,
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
        let subject = name_of(checker, self.subject);
        let declaration = named_declaration(checker, self.subject);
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

/// The type spelt out, or its name where that would be long.
fn name_of(checker: &mut Checker, annotation: NodeRef) -> String {
    const LONGEST: usize = 60;
    let ty = checker.type_of_annotation(annotation);
    let printed = checker.print(ty);
    match checker.kind(annotation) {
        Kind::TypeReference { name, arguments } if printed.len() > LONGEST => {
            let name = checker.module(annotation.file).source(name);
            if arguments.is_empty() { name.to_owned() } else { format!("{name}<…>") }
        }
        _ => printed,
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
        // Keys computed with `keyof` may rightly have none in common with another type's.
        let is_keyof = |module: &Module, node| matches!(module.kind(node), Kind::KeyOf(_));
        if !cx.checker.is_library(symbol.file)
            || is_written_in(cx.checker, cx.file.node(removed), 0, &is_keyof)
        {
            return Ok(());
        }
        let whole = cx.checker.type_of_annotation(cx.at(subject)).resolved()?;
        let part = cx.checker.type_of_annotation(cx.at(removed)).resolved()?;
        let fault = match utility {
            "Exclude" => check_exclude(cx.checker, whole, part)?,
            _ => check_omit(cx, whole, part)?,
        };
        if let Some(fault) = fault.filter(|fault| !is_precaution(cx, subject, removed, fault)) {
            cx.report(node, Ineffective { subject: cx.at(subject), fault });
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

/// Whether a node of the annotation, or of an alias or base that it names, passes the test.
fn is_written_in(
    checker: &mut Checker,
    annotation: NodeRef,
    depth: u32,
    test: &impl Fn(&Module, NodeId) -> bool,
) -> bool {
    const MAX_ALIASES: u32 = 3;
    let module = checker.module(annotation.file);
    let mut nodes = module
        .subtree_where(annotation.node, |it| !matches!(module.kind(it), Kind::TypeLiteral(_)));
    nodes.any(|node| {
        let mut parts = named_declaration(checker, annotation.to(node))
            .filter(|it| depth < MAX_ALIASES && !checker.is_library(it.file))
            .map(|it| definition(checker.module(it.file), it))
            .unwrap_or_default()
            .into_iter();
        test(module, node) || parts.any(|part| is_written_in(checker, part, depth + 1, test))
    })
}

fn named_declaration(checker: &mut Checker, reference: NodeRef) -> Option<NodeRef> {
    let Kind::TypeReference { name, .. } = checker.kind(reference) else { return None };
    let symbol = checker.resolve(reference.to(name), SymbolFlags::TYPE).ok()?;
    checker.type_declarations(symbol).first().copied()
}

fn definition(module: &Module, declaration: NodeRef) -> Vec<NodeRef> {
    match module.kind(declaration.node) {
        Kind::TypeAlias { body, .. } => vec![declaration.to(body)],
        Kind::Interface { extends, .. } => {
            module.list(extends).iter().map(|&it| declaration.to(it)).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether the author only makes sure of what a type declared elsewhere already guarantees.
fn is_precaution(cx: &mut Context, subject: NodeId, removed: NodeId, fault: &Fault) -> bool {
    let (module, subject) = (cx.module, cx.at(subject));
    let is_foreign = |it| {
        let declaration = named_declaration(cx.checker, subject.to(it));
        declaration.is_some_and(|it| it.file != subject.file && !cx.checker.is_library(it.file))
    };
    if !module.subtree(subject.node).any(is_foreign) {
        return false;
    }
    match *fault {
        Fault::NothingExcluded { survivor: None, .. } => module
            .subtree(removed)
            .all(|it| matches!(module.kind(it), Kind::Keyword(_) | Kind::UnionType(_))),
        Fault::AbsentKey { key, meant: None } => {
            let omits_it = |module: &Module, node| match module.kind(node) {
                Kind::TypeReference { name, arguments } if module.source(name) == "Omit" => {
                    let mut keys =
                        module.list(arguments).iter().skip(1).flat_map(|&it| module.subtree(it));
                    keys.any(|it| module.kind(it) == Kind::String(key))
                }
                _ => false,
            };
            is_written_in(cx.checker, subject, 0, &omits_it)
        }
        _ => false,
    }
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
    let mut survivors = checker.union_members(excluded).to_vec();
    survivors.retain(|&it| checker.relate(Relation::Assignable, it, subject).decided() == Ok(true));
    // A union's order depends on what else has been checked.
    let survivor = survivors.into_iter().min_by_key(|&it| checker.print(it));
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
        return Ok(absent
            .iter()
            .min_by_key(|key| key.as_str())
            .map(|&key| Fault::AbsentKey { key, meant: None }));
    }
    if shapes.len() == 1 || !cx.wants("union") {
        return Ok(None);
    }
    let is_unshared = |key| shapes.iter().any(|shape| shape.lookup(key).decided() == Ok(None));
    let lost = kept.filter(|(_, property)| !property.is_optional() && is_unshared(property.key));
    Ok(lost.map(|it| it.0).min_by_key(|name| name.as_str()).map(Fault::LostKey))
}
