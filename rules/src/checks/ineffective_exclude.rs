use soundcheck_symbols::Span;

use crate::checks::prelude::*;
use crate::common::typos::{likeness, words};
use crate::common::usage::is_imported;
use crate::spelling::is_near_miss;
use soundcheck_semantic::syntax::{named_type, path_up};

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
or omitting a key that it has itself omitted. Excluding `null`, `undefined` or `false` from any other
type that does not hold it is a `possible` finding. So is an `Exclude` in the last member of a union, which
only says that this member stands for all other values, an `Exclude<string, ...>` written on a parameter or
property of an imported file, and an `Omit` on another file's type
that has no key with a word of the omitted one.",
        why: "
`Exclude` only drops whole members of a union, so `Exclude<string, \"admin\">` is `string`. `Omit`
accepts any key, so after a typo or a rename the property that was meant to go is still there.",
        failing: "
interface Account {
  email: string;
  passwordHash: string;
}
export type PublicAccount = Omit<Account, \"passwordhash\">;",
        fix: "
Name a member or key that exists. To rule out one value of `string` or `number`, check for it at
run time.",
        fixed: "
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
    flaw: Flaw,
    /// The second type argument.
    removed: NodeRef,
    is_harmless: bool,
}

enum Flaw {
    /// `survivor` is something that was to go, and still fits the result.
    NothingExcluded {
        excluded: TypeId,
        survivor: Option<TypeId>,
    },
    AbsentKey {
        key: Name,
        meant: Option<Name>,
        /// Other keys are removed, and this one is too short for its likeness to mean much.
        may_be_precaution: bool,
    },
    LostKey(Name),
}

impl Violation for Ineffective {
    fn kind(&self) -> &'static str {
        match self.flaw {
            Flaw::NothingExcluded { .. } => "exclude",
            Flaw::AbsentKey { .. } => "omit",
            Flaw::LostKey(_) => "union",
        }
    }

    fn confidence(&self) -> Confidence {
        match self.flaw {
            _ if self.is_harmless => Confidence::Possible,
            Flaw::AbsentKey { may_be_precaution: true, .. } => Confidence::Possible,
            Flaw::LostKey(_) => Confidence::Likely,
            _ => Confidence::Proven,
        }
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let subject = sema.declared_type(self.subject);
        let subject = sema.spell(subject, self.subject, "this type");
        let declaration = named_declaration(sema, self.subject);
        let description = match self.flaw {
            Flaw::NothingExcluded { survivor: Some(survivor), .. } => Description::new(
                format!(
                    "`Exclude` removes nothing from {subject}: {} still fits the result.",
                    sema.spell(survivor, self.removed, "what was to go")
                ),
                "`Exclude` only drops whole members of a union. List the allowed values, or check at run time.",
            ),
            Flaw::NothingExcluded { excluded, .. } => Description::new(
                format!(
                    "`Exclude` removes nothing: no member of {subject} is assignable to {}.",
                    sema.spell(excluded, self.removed, "the excluded type")
                ),
                "Name a member of the union, or remove the `Exclude`. To remove a property, use `Omit`.",
            ),
            Flaw::AbsentKey { key, meant: Some(meant), .. } => Description::new(
                format!("{subject} has no key `{key}` to omit, and `{meant}` stays in the result."),
                format!("Write `\"{meant}\"`, if that is the key to omit."),
            )
            .suggest(format!("Omit `{meant}`"), respelled(sema, self.removed, key, meant)),
            Flaw::AbsentKey { key, meant: None, .. } => Description::new(
                format!("{subject} has no key `{key}`, so `Omit` removes nothing."),
                "Name a key that the type has, or remove the `Omit`.",
            ),
            Flaw::LostKey(key) => Description::new(
                format!(
                    "`Omit` keeps only the keys that all of {subject} share, so `{key}` is no longer required."
                ),
                "Omit from each member: `T extends unknown ? Omit<T, K> : never`.",
            ),
        };
        description.see(declaration, "the type is declared here")
    }
}

fn respelled(sema: &Semantics, keys: NodeRef, key: Name, meant: Name) -> Option<(Span, String)> {
    let module = sema.module(keys.file);
    let literal =
        module.subtree(keys.node).find(|&inner| module.kind(inner) == Kind::String(key))?;
    Some((module.span(literal), module.source(literal).replace(key.as_str(), meant.as_str())))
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
        let symbol = cx.sema.resolve(cx.at(name), SymbolFlags::TYPE)?;
        // Keys computed with `keyof` may rightly have none in common with another type's.
        let is_keyof = |sema: &mut Semantics, node| matches!(sema.kind(node), Kind::KeyOf(_));
        if !cx.sema.is_library(symbol.file) || is_written_in(cx.sema, cx.at(removed), &is_keyof) {
            return Ok(());
        }
        let whole = cx.sema.declared_type(cx.at(subject)).resolved()?;
        let part = cx.sema.declared_type(cx.at(removed)).resolved()?;
        let flaw = match utility {
            "Exclude" => check_exclude(cx.sema, whole, part)?,
            _ => check_omit(cx, whole, part)?,
        };
        if let Some(flaw) = flaw.filter(|flaw| !is_precaution(cx, subject, removed, flaw)) {
            let is_harmless = is_harmless(cx, node, subject, whole, &flaw);
            cx.report(
                node,
                Ineffective { subject: cx.at(subject), flaw, removed: cx.at(removed), is_harmless },
            );
        }
        Ok(())
    }
}

fn is_open(module: &Module, annotation: NodeId) -> bool {
    module.subtree(annotation).any(|node| {
        module.kind(node) == Kind::ThisType
            || named_type(module, node).is_some_and(|symbol| {
                module.symbol(symbol).flags.contains(SymbolFlags::TYPE_PARAMETER)
            })
    })
}

/// Whether a node of the annotation, or of an alias or base that it names, passes the test.
fn is_written_in(
    sema: &mut Semantics,
    annotation: NodeRef,
    test: &impl Fn(&mut Semantics, NodeRef) -> bool,
) -> bool {
    let (mut pending, mut next) = (vec![annotation], 0);
    while let Some(&part) = pending.get(next).filter(|_| sema.within(Limit::Ancestors, next)) {
        let module = sema.module(part.file);
        for node in module
            .subtree_where(part.node, |inner| !matches!(module.kind(inner), Kind::TypeLiteral(_)))
        {
            if test(sema, part.to(node)) {
                return true;
            }
            let named =
                named_declaration(sema, part.to(node)).filter(|named| !sema.is_library(named.file));
            let mut parts =
                named.map(|named| definition(sema.module(named.file), named)).unwrap_or_default();
            parts.retain(|part| !pending.contains(part));
            pending.extend(parts);
        }
        next += 1;
    }
    false
}

fn named_declaration(sema: &mut Semantics, reference: NodeRef) -> Option<NodeRef> {
    let Kind::TypeReference { name, .. } = sema.kind(reference) else { return None };
    let symbol = sema.resolve(reference.to(name), SymbolFlags::TYPE).ok()?;
    sema.type_declarations(symbol).first().copied()
}

fn definition(module: &Module, declaration: NodeRef) -> Vec<NodeRef> {
    match module.kind(declaration.node) {
        Kind::TypeAlias { body, .. } => vec![declaration.to(body)],
        Kind::Interface { extends, .. } => {
            module.list(extends).iter().map(|&base| declaration.to(base)).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether an annotation names a type of another file.
fn is_foreign(sema: &mut Semantics, annotation: NodeRef) -> bool {
    sema.module(annotation.file).subtree(annotation.node).any(|node| {
        let declaration = named_declaration(sema, annotation.to(node));
        declaration
            .is_some_and(|named| named.file != annotation.file && !sema.is_library(named.file))
    })
}

/// Whether the result is what its author wants all the same.
fn is_harmless(
    cx: &mut Context,
    node: NodeId,
    subject: NodeId,
    whole: TypeId,
    flaw: &Flaw,
) -> bool {
    let module = cx.module;
    match *flaw {
        // The last member of a union stands for all that the others do not take. In a signature
        // that is in use, `Exclude<string, Reserved>` is a remark for its readers.
        Flaw::NothingExcluded { survivor: Some(_), .. } => {
            let is_last = |(outer, member)| matches!(module.kind(outer), Kind::UnionType(all) if module.list(all).last() == Some(&member));
            let is_inline = |outer| {
                matches!(module.kind(outer), Kind::Parameter { .. } | Kind::Property { .. })
            };
            path_up(module, node).any(is_last)
                || matches!(module.kind(subject), Kind::Keyword(_))
                    && module.parent(node).is_some_and(is_inline)
                    && is_imported(cx.sema, cx.file)
        }
        Flaw::NothingExcluded { excluded, .. } => {
            cx.sema.every_member(excluded, TypeFlags::NULLABLE | TypeFlags::BOOLEAN_LITERAL)
        }
        // Another file has dropped the key, and has none that it may have been renamed to.
        Flaw::AbsentKey { key, meant: None, .. } => {
            let (key, shape) = (words(key.as_str()), cx.sema.shape(whole));
            let mut kept = shape.properties.keys().filter_map(|kept| kept.name());
            is_foreign(cx.sema, cx.file.node(subject))
                && !kept.any(|kept| {
                    words(kept.as_str()).iter().any(|word| {
                        key.iter().any(|own| own.starts_with(word) || word.starts_with(own))
                    })
                })
        }
        _ => false,
    }
}

/// Whether the author only makes sure of what a type declared elsewhere already guarantees.
fn is_precaution(cx: &mut Context, subject: NodeId, removed: NodeId, flaw: &Flaw) -> bool {
    let (module, subject) = (cx.module, cx.at(subject));
    if !is_foreign(cx.sema, subject) {
        return false;
    }
    match *flaw {
        Flaw::NothingExcluded { survivor: None, .. } => module
            .subtree(removed)
            .all(|node| matches!(module.kind(node), Kind::Keyword(_) | Kind::UnionType(_))),
        Flaw::AbsentKey { key, meant: None, .. } => {
            let omits_it = |sema: &mut Semantics, node: NodeRef| {
                let module = sema.module(node.file);
                let mut keys =
                    module.children(node.node).skip(2).flat_map(|keys| module.subtree(keys));
                sema.names_global_type(node, &["Omit"])
                    && keys.any(|inner| module.kind(inner) == Kind::String(key))
            };
            is_written_in(cx.sema, subject, &omits_it)
        }
        _ => false,
    }
}

fn check_exclude(sema: &mut Semantics, subject: TypeId, excluded: TypeId) -> Checked<Option<Flaw>> {
    let is_vacuous = |ty| sema.is(ty, TypeFlags::ANY | TypeFlags::NEVER);
    let ignores_null =
        !sema.options().strict_null_checks && sema.every_member(excluded, TypeFlags::NULLABLE);
    if is_vacuous(subject)
        || is_vacuous(excluded)
        || ignores_null
        || sema.is_generic(subject)
        || sema.is_generic(excluded)
    {
        return Ok(None);
    }
    for &member in sema.union_members(subject).iter() {
        if sema.relate(Relation::Assignable, member, excluded).decided()? {
            return Ok(None);
        }
    }
    let mut members = sema.union_members(excluded).into_iter();
    let survivor = members.find(|&member| sema.is_assignable(member, subject) == Answer::Yes);
    Ok(Some(Flaw::NothingExcluded { excluded, survivor }))
}

fn check_omit(cx: &mut Context, subject: TypeId, keys: TypeId) -> Checked<Option<Flaw>> {
    let sema = &mut *cx.sema;
    let key_name = |&key: &TypeId| Some(Name::new(sema.literal_value(key)?.text()));
    let names = sema.union_members(keys).iter().map(key_name).collect::<Option<Vec<_>>>();
    let Some(mut omitted) = names else { return Ok(None) };
    if sema.is_generic(subject) || !sema.every_member(subject, TypeFlags::STRUCTURED) {
        return Ok(None);
    }
    let shapes: Vec<_> =
        sema.union_members(subject).iter().map(|&member| sema.shape(member)).collect();
    if shapes.iter().any(|shape| !shape.indexes.is_empty()) {
        return Ok(None);
    }
    omitted.sort_by_key(|name| name.as_str());
    let mut absent = Vec::new();
    for &key in &omitted {
        if !Answer::any(shapes.iter().map(|shape| shape.lookup(PropertyKey::Name(key)).exists()))
            .decided()?
        {
            absent.push(key);
        }
    }
    let kept = shapes.iter().flat_map(|shape| shape.properties.values());
    let kept = kept
        .filter_map(|property| Some((property.key.name()?, property)))
        .filter(|(name, _)| !omitted.contains(name));
    for &key in &absent {
        let near = kept
            .clone()
            .map(|(name, _)| name)
            .filter(|name| is_near_miss(key.as_str(), name.as_str()));
        if let Some(meant) = near.min_by_key(|name| name.as_str()) {
            const SHORT: usize = 4;
            let may_be_precaution = absent.len() < omitted.len()
                && key.as_str().len() <= SHORT
                && likeness(key.as_str(), meant.as_str()).is_none();
            return Ok(Some(Flaw::AbsentKey { key, meant: Some(meant), may_be_precaution }));
        }
    }
    if absent.len() == omitted.len() && kept.clone().next().is_some() {
        return Ok(absent.iter().min_by_key(|key| key.as_str()).map(|&key| Flaw::AbsentKey {
            key,
            meant: None,
            may_be_precaution: false,
        }));
    }
    if shapes.len() == 1 || !cx.wants("union") {
        return Ok(None);
    }
    let is_unshared = |key| shapes.iter().any(|shape| shape.lookup(key).decided() == Ok(None));
    let lost = kept.filter(|(_, property)| !property.is_optional() && is_unshared(property.key));
    Ok(lost.map(|(name, _)| name).min_by_key(|name| name.as_str()).map(Flaw::LostKey))
}
