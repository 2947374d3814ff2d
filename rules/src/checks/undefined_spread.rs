use soundcheck_compat::{Property, PropertyKey};

use crate::checks::prelude::*;
use crate::flow::{Access, Callers, Origin, Seen, quote, type_along};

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
traced through variables, fields and results, and through a parameter to its calls in any file.

It leaves alone a property that is set again after the spread, a result whose type admits
`undefined` there, and projects with `exactOptionalPropertyTypes`.",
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
        mend: "Apply each default with `??` or in a pattern, or turn on `exactOptionalPropertyTypes`.",
        mended: "
const defaults = { host: \"localhost\", port: 80 };
function address(options: Partial<typeof defaults>) {
  const { host = defaults.host, port = defaults.port } = options;
  return `${host}:${port.toFixed()}`;
}
address({ port: undefined });",
        limits: "`Object.assign` is not checked. Only the first calls of a widely used function are read.",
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
    evidence: Option<NodeRef>,
}

impl Hazard for Overwrite {
    fn kind(&self) -> &'static str {
        if self.evidence.is_some() { "undefined" } else { "optional" }
    }

    fn describe(&self, checker: &mut Checker) -> Description {
        let (name, key) = (quote(checker, self.operand), self.key);
        let required = checker.widen_literal(self.required.1);
        let required = checker.print(required);
        let verb = if self.evidence.is_some() { "can be" } else { "is optional, so it may be" };
        Description::new(
            format!(
                "`{name}.{key}` {verb} set to `undefined`. This spread then overwrites the earlier `{key}` with it, though the result's type says `{required}`."
            ),
            format!("Write `{key}: {name}.{key} ?? …` after the spread, or leave the key out where it has no value."),
        )
        .see(self.evidence, format!("`{key}` may get `undefined` here"))
        .see(self.required.0, format!("this `{key}` is overwritten"))
    }
}

impl Rule for UndefinedSpread {
    fn nodes(&self) -> Nodes {
        Nodes::SPREAD
    }

    fn check_node(&self, cx: &mut Context, spread: NodeId) -> Checked {
        let (module, options) = (cx.module, cx.checker.options);
        let (Kind::Spread(operand), Some(literal)) = (module.kind(spread), module.parent(spread))
        else {
            return Ok(());
        };
        let members = module.members(literal);
        let Ok(position @ 1..) = members.binary_search(&spread) else { return Ok(()) };
        const MAX_MEMBERS: usize = 256;
        if members.len() > MAX_MEMBERS
            || options.exact_optional_property_types
            || !options.strict_null_checks
        {
            return Ok(());
        }
        let operand = cx.at(operand);
        if let Some(overwrite) = self.in_generic_merge(cx.checker, operand, members[position - 1]) {
            cx.report(spread, overwrite);
            return Ok(());
        }
        let mut unproven = None;
        for optional in optional_properties(cx.checker, operand)? {
            let Some(name) = optional.key.name().filter(|it| !self.allow.matches(it.as_str()))
            else {
                continue;
            };
            let Some(required) = given(cx, &members[..position], name)? else { continue };
            if given(cx, &members[position + 1..], name)?.is_some()
                || !is_relied_on(cx, literal, name, required.1)?
            {
                continue;
            }
            let evidence = undefined_origin(cx.checker, operand, name);
            let overwrite = Overwrite { operand, key: name, required, evidence };
            if evidence.is_some() {
                cx.report(spread, overwrite);
                return Ok(());
            }
            unproven = unproven.or(Some(overwrite));
        }
        if let Some(overwrite) = unproven {
            cx.report(spread, overwrite);
        }
        Ok(())
    }
}

impl UndefinedSpread {
    /// In `{ ...base, ...patch }` with a `Partial<T>`, only the callers show the keys.
    fn in_generic_merge(
        &self,
        checker: &mut Checker,
        operand: NodeRef,
        earlier: NodeId,
    ) -> Option<Overwrite> {
        let Kind::Spread(base) = checker.kind(operand.to(earlier)) else { return None };
        let ty = checker.type_of_expression(operand);
        let ty = checker.non_nullable(ty);
        if !checker.is_generic_mapped(ty) {
            return None;
        }
        Origin::of(operand, &[]).search(checker, Callers::InProject, |checker, origin| {
            let module = checker.module(origin.node.file);
            let members =
                module.members(origin.node.node).iter().filter(|_| origin.path.is_empty());
            let found = members.filter_map(|&it| module.name(it)).find_map(|key| {
                let evidence = undefined_origin(checker, origin.node, key)
                    .filter(|_| !self.allow.matches(key.as_str()))?;
                let required =
                    (operand.to(earlier), required_origin(checker, operand.to(base), key)?);
                Some(Overwrite { operand, key, required, evidence: Some(evidence) })
            });
            found.map_or(Seen::Through, Seen::Found)
        })
    }
}

/// The type of the property in the first origin that has it, if that rules out `undefined`.
fn required_origin(checker: &mut Checker, base: NodeRef, key: Name) -> Option<TypeId> {
    let ty = Origin::of(base, &[Access::Key(key)]).search(
        checker,
        Callers::InProject,
        |checker, origin| {
            let whole = checker.type_of_expression(origin.node);
            type_along(checker, whole, &origin.path)
                .ok()
                .flatten()
                .map_or(Seen::Through, Seen::Found)
        },
    );
    ty.filter(|&it| !checker.some_member(it, TypeFlags::VOID_LIKE | TypeFlags::TOP))
}

fn optional_properties(checker: &mut Checker, operand: NodeRef) -> Checked<Vec<Property>> {
    let ty = checker.type_of_expression(operand).resolved()?;
    let ty = checker.constraint_or_self(ty);
    let ty = checker.without(ty, TypeFlags::PRIMITIVE);
    Ok(checker.shape(ty).properties.values().filter(|it| it.is_optional()).copied().collect())
}

/// The last of these members that always gives the property, and the type that it gives.
fn given(cx: &mut Context, members: &[NodeId], name: Name) -> Checked<Option<(NodeRef, TypeId)>> {
    for &member in members.iter().rev() {
        let ty = match cx.module.kind(member) {
            Kind::Spread(operand) => {
                let ty = cx.checker.type_of_expression(cx.at(operand));
                let property = cx.checker.property(ty, PropertyKey::Name(name)).decided()?;
                let Some(property) = property.filter(|it| !it.is_optional()) else { continue };
                cx.checker.property_type(&property)
            }
            _ if cx.module.name(member) != Some(name) => continue,
            Kind::PropertyAssignment { value, .. } => cx.checker.type_of_expression(cx.at(value)),
            _ => cx.checker.type_of_declaration(cx.at(member)),
        };
        return Ok(Some((cx.at(member), ty.resolved()?)));
    }
    Ok(None)
}

/// Whether neither the earlier value nor the literal's place admits `undefined`.
fn is_relied_on(cx: &mut Context, literal: NodeId, name: Name, earlier: TypeId) -> Checked<bool> {
    let admitting = TypeFlags::VOID_LIKE | TypeFlags::TOP;
    if cx.checker.some_member(earlier, admitting) || gets_a_default(cx.module, literal, name) {
        return Ok(false);
    }
    let Some(expected) = cx.checker.expected_type(cx.at(literal)) else { return Ok(true) };
    let wanted = type_along(cx.checker, expected, &[Access::Key(name)])?;
    Ok(wanted.is_none_or(|it| !cx.checker.some_member(it, admitting)))
}

/// The value, perhaps `undefined`, that the property is visibly given.
fn undefined_origin(checker: &mut Checker, operand: NodeRef, name: Name) -> Option<NodeRef> {
    Origin::of(operand, &[Access::Key(name)]).search(
        checker,
        Callers::InProject,
        |checker, origin| {
            if !origin.path.is_empty() {
                return Seen::Through;
            }
            let ty = checker.type_of_expression(origin.node);
            if checker.some_member(ty, TypeFlags::UNDEFINED) {
                Seen::Found(origin.node)
            } else {
                Seen::Opaque
            }
        },
    )
}

/// Whether the literal is taken apart at once, by a pattern that gives the property a default.
fn gets_a_default(module: &Module, literal: NodeId, name: Name) -> bool {
    let Some(Slot::Declaration(variable)) = Slot::of(module, literal) else { return false };
    let elements =
        module.name_node(variable).into_iter().flat_map(|pattern| module.children(pattern));
    elements.map(|it| module.kind(it)).any(|element| {
        matches!(element, Kind::PatternElement { key: Some(key), default: Some(_), .. } if module.name(key) == Some(name))
    })
}
