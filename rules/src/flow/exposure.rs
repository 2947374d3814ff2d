//! Whether a parameter can be narrowed at a site, told without resolving the call around it.

use soundcheck_compat::{
    Answer, Checker, MapperId, PropertyFlags, Relation, Type, TypeFlags, TypeId, Variance,
};
use soundcheck_symbols::{Kind, Modifiers, NodeId};

use super::cache::cache;
use super::{Openings, Site, Slot};
use crate::rule::Checked;

const MAX_DEPTH: u32 = 3;

/// What it takes for a value of a type to narrow one of that type's parameters.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
pub(super) enum Exposure {
    None,
    /// A stranger with a narrower method.
    Methods,
    /// Another instantiation of the same type, such as `Sink<Dog>`.
    Sink,
}

impl Site {
    pub(crate) fn may_narrow(&self, checker: &mut Checker) -> Checked<bool> {
        let module = checker.module(self.value.file);
        if let Some(function) = module.as_function(self.value.node) {
            let is_typed = |&it: &NodeId| {
                matches!(module.kind(it), Kind::Parameter { annotation: Some(_), .. })
            };
            let is_checked = checker.options.strict_function_types
                && matches!(self.slot, Slot::Argument { .. } | Slot::Return(_));
            if is_checked || !module.list(function.parameters).iter().any(is_typed) {
                return Ok(false);
            }
        }
        if !self.leaves(checker, Openings::BIVARIANT) {
            return Ok(false);
        }
        let least = match module.kind(self.value.node) {
            _ if self.is_cheap(checker) => Exposure::Methods,
            // Nobody else holds what a generic call makes for a `return`.
            Kind::Call { .. } if matches!(self.slot, Slot::Return(_)) => return Ok(false),
            _ => Exposure::Sink,
        };
        for &demand in self.demands(checker) {
            let bound = checker.constraint_or_self(demand.resolved()?);
            let exposure = exposure(checker, bound, 0);
            if exposure < least {
                continue;
            }
            let source = self.source(checker).resolved()?;
            if source == demand || !checker.maybe(source, TypeFlags::OBJECT) {
                return Ok(false);
            }
            // Whatever the callee's type parameters become, only a sink can be hurt by them.
            let bound = if exposure == Exposure::Sink {
                bound
            } else {
                checker.instantiate(bound, MapperId::PERMISSIVE)
            };
            if checker.relate(Relation::SoundParameters, source, bound) != Answer::Yes {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn exposure(checker: &mut Checker, ty: TypeId, depth: u32) -> Exposure {
    if depth > MAX_DEPTH || !checker.is(ty, TypeFlags::STRUCTURED) {
        return Exposure::None;
    }
    if let Some(&known) = cache(checker).exposures.get(&(ty, depth)) {
        return known;
    }
    let exposure = match checker.get(ty) {
        Type::Union(members) | Type::Intersection(members) => {
            greatest(checker, &checker.list(members), depth)
        }
        Type::Tuple { .. } => of_arguments(checker, ty, depth),
        Type::Reference { target, .. } if checker.is_library(target.file) => {
            let takes_strangers = checker.own_parameters(target).is_empty();
            of_arguments(checker, ty, depth).max(if takes_strangers {
                Exposure::Methods
            } else {
                Exposure::None
            })
        }
        Type::Reference { target, .. } if !checker.own_parameters(target).is_empty() => {
            let variances =
                checker.variances(target, Relation::SoundParameters).unwrap_or_default();
            let parameters = checker.own_parameters(target);
            let takes_one = parameters.iter().rev().zip(variances.iter().rev()).any(
                |(&parameter, variance)| {
                    !variance.contains(Variance::COVARIANT)
                        && !checker.parameter_modifiers(parameter).contains(Modifiers::IN)
                },
            );
            of_arguments(checker, ty, depth).max(if takes_one {
                Exposure::Sink
            } else {
                Exposure::Methods
            })
        }
        _ => of_members(checker, ty, depth),
    };
    cache(checker).exposures.insert((ty, depth), exposure);
    exposure
}

fn greatest(checker: &mut Checker, types: &[TypeId], depth: u32) -> Exposure {
    types.iter().map(|&it| exposure(checker, it, depth)).max().unwrap_or(Exposure::None)
}

fn of_arguments(checker: &mut Checker, ty: TypeId, depth: u32) -> Exposure {
    let arguments = checker.type_arguments(ty);
    greatest(checker, &arguments, depth + 1)
}

fn of_members(checker: &mut Checker, ty: TypeId, depth: u32) -> Exposure {
    let shape = checker.shape(ty);
    let is_open = |checker: &Checker, id| {
        !checker.options.strict_function_types || checker.is_method(&checker.signature(id))
    };
    if shape.calls.iter().any(|&id| is_open(checker, id))
        || shape.properties.values().any(|it| it.flags.contains(PropertyFlags::METHOD))
    {
        return if checker.is(ty, TypeFlags::HAS_PARAMETERS) {
            Exposure::Sink
        } else {
            Exposure::Methods
        };
    }
    let mut parts: Vec<_> = shape.calls.iter().map(|&id| checker.return_type(id)).collect();
    if depth < MAX_DEPTH - 1 {
        parts.extend(
            shape
                .properties
                .values()
                .map(|it| it.ty)
                .chain(shape.indexes.iter().map(|it| it.value))
                .map(|it| checker.force(it)),
        );
    }
    greatest(checker, &parts, depth + 1)
}
