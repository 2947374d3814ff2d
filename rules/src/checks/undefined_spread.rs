use soundcheck_symbols::{AssignOp, UnaryOp};

use crate::checks::prelude::*;

pub(crate) const ABOUT: About = About {
    name: "undefined-spread",
    level: Level::Warn,
    summary: "A spread that overwrites a required property with `undefined`",
    kinds: &[
        RuleKind::on(
            "undefined",
            "The optional property is visibly given a value that may be `undefined`",
        ),
        RuleKind::optional("optional", "Any optional property spread over a required one"),
    ],
    manual: Manual {
        what: "
A spread whose optional property lands on a required one from earlier in the same literal, where
that property is visibly set to `undefined`, or to a value that may be `undefined`. The value is
traced through variables, fields, results and parameters, and through state that is stored in a
property anywhere in the project.

It leaves alone a property that is set again after the spread, a result whose type admits
`undefined` there, and projects with `exactOptionalPropertyTypes`.

A parameter that is optional, but that every call passes, gives a `possible` finding.",
        why: "
The compiler assumes that an optional property is either absent or has a value, so it gives the
result the required type. But a property that holds `undefined` is copied like any other, and
replaces the default.",
        failing: "
const defaults = { host: \"localhost\", port: 80 };
function address(options: Partial<typeof defaults>) {
  const { host, port } = { ...defaults, ...options };
  return `${host}:${port.toFixed()}`;
}
address({ port: undefined });",
        fix: "Apply each default with `??` or in a pattern, or turn on `exactOptionalPropertyTypes`.",
        fixed: "
const defaults = { host: \"localhost\", port: 80 };
function address(options: Partial<typeof defaults>) {
  const { host = defaults.host, port = defaults.port } = options;
  return `${host}:${port.toFixed()}`;
}
address({ port: undefined });",
        limits: "
`Object.assign` is not checked.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct UndefinedSpread {
    /// Names of properties that may be overwritten so. `*` stands for any text.
    #[serde(default)]
    allow: NamePatterns,
}

struct Overwrite {
    operand: NodeRef,
    key: Name,
    /// The earlier member that gives the property, and the type that it gives.
    required: (NodeRef, TypeId),
    evidence: Option<(Source, Confidence)>,
}

impl Violation for Overwrite {
    fn kind(&self) -> &'static str {
        if self.evidence.is_some() { "undefined" } else { "optional" }
    }

    fn is_usual_in_tests(&self) -> bool {
        true
    }

    fn confidence(&self) -> Confidence {
        self.evidence.as_ref().map_or(Confidence::Likely, |&(_, confidence)| confidence)
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let (place, key) = (sema.quote(self.operand, &[Access::Key(self.key)]), self.key);
        let required = sema.base_of_literal(self.required.1);
        let required = sema.spell(required, self.operand, "that it has a value");
        let verb = if self.evidence.is_some() { "can be" } else { "is optional, so it may be" };
        let help = format!(
            "Give `{key}` its default after the spread, with `??`, or leave the key out where it has no value."
        );
        let source = self.evidence.as_ref().map(|(source, _)| source);
        let hops: Vec<_> = source.into_iter().flat_map(|source| source.route.hops()).collect();
        Description::new(
            format!("{place} {verb} set to `undefined`, which then overwrites the earlier `{key}`, though the result's type says {required}."),
            help,
        )
        .see(source.map(|source| source.node), format!("`{key}` may get `undefined` here"))
        .see_route(sema, &hops, self.operand)
        .see(self.required.0, format!("this `{key}` is overwritten"))
    }
}

impl Rule for UndefinedSpread {
    fn nodes(&self) -> Nodes {
        Nodes::SPREAD
    }

    fn check_node(&self, cx: &mut Context, spread: NodeId) -> Checked {
        let (module, options) = (cx.module, cx.sema.options());
        let (Kind::Spread(operand), Some(literal)) = (module.kind(spread), module.parent(spread))
        else {
            return Ok(());
        };
        let members = module.members(literal);
        let Ok(position @ 1..) = members.binary_search(&spread) else { return Ok(()) };
        if !cx.sema.within(Limit::Neighbors, members.len())
            || options.exact_optional_property_types
            || !options.strict_null_checks
        {
            return Ok(());
        }
        let operand = cx.at(operand);
        if let Some(overwrite) = self.in_generic_merge(cx.sema, operand, members[position - 1]) {
            cx.report(spread, overwrite);
            return Ok(());
        }
        let mut best = None;
        for optional in optional_properties(cx.sema, operand)? {
            let Some(name) = optional.key.name().filter(|name| !self.allow.matches(name.as_str()))
            else {
                continue;
            };
            let Some(required) = given(cx, &members[..position], name)? else { continue };
            if given(cx, &members[position + 1..], name)?.is_some()
                || !is_relied_on(cx, literal, name, required.1)?
            {
                continue;
            }
            let evidence = undefined_origin(cx.sema, operand, name, Scope::Stored);
            let overwrite = Overwrite { operand, key: name, required, evidence };
            let rank =
                |found: &Overwrite| found.evidence.as_ref().map(|&(_, confidence)| confidence);
            if best.as_ref().is_none_or(|best| rank(best) < rank(&overwrite)) {
                best = Some(overwrite);
            }
        }
        if let Some(overwrite) = best {
            cx.report(spread, overwrite);
        }
        Ok(())
    }
}

impl UndefinedSpread {
    /// In `{ ...base, ...patch }` with a `Partial<T>`, only the callers show the keys.
    fn in_generic_merge(
        &self,
        sema: &mut Semantics,
        operand: NodeRef,
        earlier: NodeId,
    ) -> Option<Overwrite> {
        let Kind::Spread(base) = sema.kind(operand.to(earlier)) else { return None };
        let ty = sema.type_of(operand);
        let ty = sema.non_nullable(ty);
        if !sema.is_generic(ty)
            || !sema
                .declaration_of(ty)
                .is_some_and(|mapped| matches!(sema.kind(mapped), Kind::MappedType { .. }))
        {
            return None;
        }
        Trace::new(operand, &[], Scope::Callers).find(sema, |sema, origin| {
            let module = sema.module(origin.node.file);
            let members =
                module.members(origin.node.node).iter().filter(|_| origin.path.is_empty());
            let mut keys = members
                .filter_map(|&member| module.name(member))
                .filter(|key| !self.allow.matches(key.as_str()));
            let found = keys.find_map(|key| {
                let evidence = Some(undefined_origin(sema, origin.node, key, Scope::Callers)?);
                let required = (operand.to(earlier), required_origin(sema, operand.to(base), key)?);
                Some(Overwrite { operand, key, required, evidence })
            });
            found.map_or(Visit::Enter, Visit::Found)
        })
    }
}

/// The type of the property in the first origin that has it, if that rules out `undefined`.
fn required_origin(sema: &mut Semantics, base: NodeRef, key: Name) -> Option<TypeId> {
    let trace = Trace::new(base, &[Access::Key(key)], Scope::Callers);
    let ty = trace.find(sema, |sema, origin| {
        origin.ty(sema).ok().flatten().map_or(Visit::Enter, Visit::Found)
    });
    ty.filter(|&ty| !sema.some_member(ty, TypeFlags::VOID_LIKE | TypeFlags::TOP))
}

fn optional_properties(sema: &mut Semantics, operand: NodeRef) -> Checked<Vec<Property>> {
    let ty = sema.type_of(operand).resolved()?;
    let ty = sema.constraint(ty);
    let ty = sema.without(ty, TypeFlags::PRIMITIVE);
    Ok(sema
        .shape(ty)
        .properties
        .values()
        .filter(|property| property.is_optional())
        .copied()
        .collect())
}

/// The last of these members that always gives the property, and the type that it gives.
fn given(cx: &mut Context, members: &[NodeId], name: Name) -> Checked<Option<(NodeRef, TypeId)>> {
    for &member in members.iter().rev() {
        let ty = match cx.module.kind(member) {
            Kind::Spread(operand) => {
                let ty = cx.sema.type_of(cx.at(operand));
                let property = cx.sema.property(ty, PropertyKey::Name(name)).decided()?;
                let Some(property) = property.filter(|property| !property.is_optional()) else {
                    continue;
                };
                cx.sema.property_type(&property)
            }
            _ if cx.module.name(member) != Some(name) => continue,
            Kind::PropertyAssignment { value, .. } => cx.sema.type_of(cx.at(value)),
            _ => cx.sema.declared_type(cx.at(member)),
        };
        return Ok(Some((cx.at(member), ty.resolved()?)));
    }
    Ok(None)
}

/// Whether neither the earlier value nor the literal's place admits `undefined`.
fn is_relied_on(cx: &mut Context, literal: NodeId, name: Name, earlier: TypeId) -> Checked<bool> {
    let admitting = TypeFlags::VOID_LIKE | TypeFlags::TOP;
    if cx.sema.some_member(earlier, admitting) || gets_a_default(cx.module, literal, name) {
        return Ok(false);
    }
    let Some(expected) = cx.sema.contextual_type(cx.at(literal)) else { return Ok(true) };
    let wanted = cx.sema.type_at(expected, &[Access::Key(name)])?;
    Ok(wanted.is_none_or(|wanted| !cx.sema.some_member(wanted, admitting)))
}

/// The value, perhaps `undefined`, that the property is visibly given.
fn undefined_origin(
    sema: &mut Semantics,
    operand: NodeRef,
    name: Name,
    scope: Scope,
) -> Option<(Source, Confidence)> {
    let mut best = None;
    let proven = Trace::new(operand, &[Access::Key(name)], scope).find(sema, |sema, origin| {
        if !origin.path.is_empty() {
            return Visit::Enter;
        }
        let ty = origin.ty(sema).ok().flatten();
        let confidence = match ty {
            Some(TypeId::UNDEFINED) if !origin.route.is_indirect => {
                return Visit::Found(origin.clone());
            }
            Some(ty) if !sema.some_member(ty, TypeFlags::UNDEFINED) => return Visit::Skip,
            Some(_)
                if is_always_passed(sema, origin.node) || has_tested_sibling(sema, origin.node) =>
            {
                Confidence::Possible
            }
            Some(_) => Confidence::Likely,
            None => return Visit::Skip,
        };
        if best.as_ref().is_none_or(|&(_, known)| known < confidence) {
            best = Some((origin.clone(), confidence));
        }
        Visit::Skip
    });
    proven.map(|source| (source, Confidence::Proven)).or(best)
}

/// `if (found.id) ... found.title`: optional properties often come together.
fn has_tested_sibling(sema: &mut Semantics, value: NodeRef) -> bool {
    let module = sema.module(value.file);
    Access::of(module, value.node).is_some_and(|(object, _)| {
        sema.guards(value)
            .into_iter()
            .filter_map(|guard| Access::of(module, guard.test))
            .any(|(tested, _)| sema.is_same_reference(value.to(tested), value.to(object)))
    })
}

/// Whether all values of an expression are in sight, and none can be `undefined`.
fn is_always_passed(sema: &mut Semantics, value: NodeRef) -> bool {
    let missing =
        Trace::new(value, &[], Scope::Callers).find(sema, |sema, source| match source.ty(sema) {
            Ok(Some(ty)) if !sema.some_member(ty, TypeFlags::UNDEFINED | TypeFlags::TOP) => {
                Visit::Skip
            }
            Ok(Some(_))
                if source.path.is_empty() && matches!(sema.kind(source.node), Kind::Ident(_)) =>
            {
                Visit::EnterOr(())
            }
            _ => Visit::Found(()),
        });
    missing.is_none()
}

/// Whether the literal is taken apart at once by a pattern that gives the property a default, or
/// its variable is first used to test the property.
fn gets_a_default(module: &Module, literal: NodeId, name: Name) -> bool {
    let Some(Slot::Declaration(variable)) = Slot::of(module, literal) else { return false };
    let first = module.declared_symbol(variable).and_then(|symbol| module.uses(symbol).first());
    let read =
        first.and_then(|&used| module.parent(used)).filter(|&read| module.name(read) == Some(name));
    let is_tested = read.and_then(|read| module.parent(read)).is_some_and(|test| {
        matches!(
            module.kind(test),
            Kind::Unary { operator: UnaryOp::Bang, .. }
                | Kind::Assign { operator: AssignOp::NullishAssign | AssignOp::OrAssign, .. }
        )
    });
    let elements =
        module.name_node(variable).into_iter().flat_map(|pattern| module.children(pattern));
    is_tested || elements.map(|element| module.kind(element)).any(|element| {
        matches!(element, Kind::PatternElement { key: Some(key), default: Some(_), .. } if module.name(key) == Some(name))
    })
}
