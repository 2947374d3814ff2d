//! Whether a parameter can be narrowed at a site, told without resolving the call around it.

use soundcheck_compat::{
    Answer, Checker, MapperId, PropertyFlags, Relation, SymbolRef, Type, TypeFlags, TypeId,
};
use soundcheck_symbols::{FunctionKind, Kind, Modifiers, Module, NodeId};

use super::cache::cache;
use super::{Openings, Site, Slot};
use crate::rule::Checked;
use crate::syntax::named_type;

const MAX_DEPTH: u32 = 3;
const MAX_BASES: u32 = 8;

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
        if self.is_only_compared(module) || !self.leaves(checker, Openings::BIVARIANT) {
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
            let own = if is_sink(checker, target, 0) { Exposure::Sink } else { Exposure::Methods };
            of_arguments(checker, ty, depth).max(own)
        }
        _ => of_members(checker, ty, depth),
    };
    cache(checker).exposures.insert((ty, depth), exposure);
    exposure
}

/// Whether a method takes a value whose type names a type parameter without `in` or `out`. Syntax
/// tells this at a fraction of the price of measuring the variance.
fn is_sink(checker: &mut Checker, generic: SymbolRef, depth: u32) -> bool {
    if let Some(&known) = cache(checker).sinks.get(&generic) {
        return known;
    }
    let declares_one = checker
        .type_declarations(generic)
        .into_iter()
        .any(|owner| takes_own_parameter(checker.module(owner.file), owner.node));
    let is_sink = declares_one
        || depth < MAX_BASES
            && checker.bases(generic).iter().any(|&base| {
                matches!(checker.get(base), Type::Reference { target, .. } if checker.is(base, TypeFlags::HAS_PARAMETERS) && is_sink(checker, target, depth + 1))
            });
    cache(checker).sinks.insert(generic, is_sink);
    is_sink
}

fn takes_own_parameter(module: &Module, owner: NodeId) -> bool {
    let is_own = |node| {
        let declaration = named_type(module, node).map(|it| module.symbol(it).declarations[0]);
        declaration.is_some_and(|it| {
            module.type_parameters(owner).contains(&it)
                && !module.modifiers(it).intersects(Modifiers::IN | Modifiers::OUT)
        })
    };
    let methods = module
        .members(owner)
        .iter()
        .filter_map(|&it| module.as_function(it))
        .filter(|it| it.kind == FunctionKind::Method);
    let mut parameters = methods.flat_map(|method| module.list(method.parameters));
    parameters.any(|&it| {
        module.subtree_where(it, |inner| module.as_function(inner).is_none()).any(is_own)
    })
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
