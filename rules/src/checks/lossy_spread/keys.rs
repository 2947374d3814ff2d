//! A spread that gives its target nothing.

use super::Copying;
use crate::checks::prelude::*;
use crate::common::reliance::is_inspected;
use crate::common::test_code::is_test;
use crate::common::typos::likeness;

pub(super) struct Unwanted {
    operand: NodeRef,
    target: TypeId,
    mistake: Mistake,
    confidence: Confidence,
}

enum Mistake {
    NotCalled,
    /// The first of the keys, none of which the target has.
    Unknown(Name),
    /// The target wants `key`, which the value has inside `outer`.
    Nested {
        outer: Name,
        key: Name,
    },
}

impl Violation for Unwanted {
    fn kind(&self) -> &'static str {
        "keys"
    }

    fn confidence(&self) -> Confidence {
        self.confidence
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let subject = sema.quote(self.operand, &[]);
        let target = sema.spell(self.target, None, "the target");
        let declaration = sema.declaration_of(self.target).filter(|own| sema.is_source(own.file));
        let description = match self.mistake {
            Mistake::NotCalled => Description::new(
                format!("{subject} is a function, so spreading it copies nothing."),
                "Call it, and spread its result.",
            ),
            Mistake::Unknown(key) => Description::new(
                format!(
                    "{subject} is spread here, but {target} has none of its keys, such as `{key}`, so it sets nothing."
                ),
                "Give the properties under the names that the target has, or remove the spread.",
            ),
            Mistake::Nested { outer, key } => Description::new(
                format!(
                    "{subject} has `{key}` only inside `{outer}`, which {target} does not take, so this spread leaves `{key}` unset."
                ),
                format!(
                    "Pass {} as `{key}`.",
                    sema.quote(self.operand, &[Access::Key(outer), Access::Key(key)])
                ),
            ),
        };
        description.see(declaration, "these are the keys that count")
    }
}

impl Unwanted {
    pub(super) fn of(sema: &mut Semantics, copying: Copying) -> Checked<Option<Self>> {
        let operand = copying.original;
        let ty = sema.type_of(operand).resolved()?;
        let ty = sema.without(ty, TypeFlags::PRIMITIVE);
        let is_test = is_test(sema.module(operand.file));
        let confidence = if is_test { Confidence::Possible } else { Confidence::Likely };
        let mut given = Vec::new();
        for member in sema.union_members(ty) {
            let Some(shape) = closed_shape(sema, member) else { return Ok(None) };
            if member == ty && !shape.calls.is_empty() && shape.properties.is_empty() {
                return Ok(Some(Self {
                    operand,
                    target: ty,
                    mistake: Mistake::NotCalled,
                    confidence,
                }));
            }
            given.extend(shape.properties.values().copied());
        }
        let Some(first) = given.iter().find_map(|property| property.key.name()) else {
            return Ok(None);
        };
        let Some(site) = Site::at(sema, copying.copy) else { return Ok(None) };
        if site.kind != SiteKind::Literal {
            return Ok(None);
        }
        let targets = site.declared_targets(sema).iter().copied();
        let targets: Types =
            targets.filter(|&target| !sema.is(target, TypeFlags::PRIMITIVE)).collect();
        let [target] = targets[..] else { return Ok(None) };
        let is_taken = |sema: &mut Semantics, property: &Property| {
            sema.declared_property(target, property.key) != Lookup::Absent
        };
        if given.iter().any(|property| !property.is_optional() && is_taken(sema, property)) {
            return Ok(None);
        }
        let Some(wanted) = closed_shape(sema, target) else { return Ok(None) };
        // The spread can only be meant for a key that nothing else fills.
        let optional = wanted.properties.values().filter(|property| property.is_optional());
        let mut unset: Vec<_> = optional.filter_map(|property| property.key.name()).collect();
        unset.retain(|&key| {
            given.iter().all(|own| own.key.name() != Some(key)) && !copying.has_otherwise(sema, key)
        });
        // A misspelt key is for `excess-property-typo`.
        let is_misspelt =
            |own: Name| unset.iter().any(|key| likeness(own.as_str(), key.as_str()).is_some());
        if given.iter().filter_map(|property| property.key.name()).any(is_misspelt) {
            return Ok(None);
        }
        let mistake = match nested_key(sema, &given, target, &unset) {
            Some(nested) => nested,
            None if unset.is_empty() || given.iter().any(|own| is_taken(sema, own)) => {
                return Ok(None);
            }
            None => Mistake::Unknown(first),
        };
        // A literal in a spread is the way to give the platform a key that its types lack.
        let module = sema.module(operand.file);
        let is_written = |node| matches!(module.kind(node), Kind::ObjectLiteral(_));
        if matches!(mistake, Mistake::Unknown(_))
            && module.children(operand.node).any(is_written)
            && sema.declaration_of(target).is_some_and(|own| sema.is_library(own.file))
        {
            return Ok(None);
        }
        // Code that is handed the whole object may forward what its type does not name.
        let is_forwarded = site.uses(sema).iter().any(|used| {
            used.path.is_empty()
                && match used.kind {
                    UseKind::Escape => used.route.calls().next().is_some(),
                    kind => kind == UseKind::Operand && !is_inspected(sema, used.node),
                }
        });
        // A dependency's types often lag behind what it takes.
        let is_foreign = wanted.properties.values().any(|property| {
            property
                .declaration
                .is_some_and(|own| !sema.is_source(own.file) && !sema.is_library(own.file))
        });
        let confidence = if is_forwarded || is_foreign { Confidence::Possible } else { confidence };
        Ok(Some(Self { operand, target, mistake, confidence }))
    }
}

/// The members of an object type, if it can have no others.
fn closed_shape(sema: &mut Semantics, ty: TypeId) -> Option<std::rc::Rc<Shape>> {
    let is_object =
        sema.is(ty, TypeFlags::OBJECT | TypeFlags::INTERSECTION) && !sema.is_generic(ty);
    let shape = is_object.then(|| sema.shape(ty))?;
    (shape.incomplete.is_none() && shape.indexes.is_empty()).then_some(shape)
}

/// An unset key of the target whose very type is found one level down in the spread value.
fn nested_key(
    sema: &mut Semantics,
    given: &[Property],
    target: TypeId,
    unset: &[Name],
) -> Option<Mistake> {
    let required = given.iter().filter(|property| !property.is_optional());
    required.into_iter().find_map(|property| {
        let (outer, inner) = (property.key.name()?, sema.property_type(property));
        let key = unset.iter().copied().find(|&key| {
            let [found, wanted] = [inner, target].map(|owner| {
                let ty = sema.type_at(owner, &[Access::Key(key)]).ok().flatten()?;
                Some(sema.non_nullable(ty))
            });
            found.is_some() && found == wanted
        })?;
        Some(Mistake::Nested { outer, key })
    })
}
