//! Whether the code that is handed a value may write to it, by a summary of each parameter.

use std::rc::Rc;

use soundcheck_symbols::{Kind, Name, SymbolFlags};

use super::evidence::function_of;
use super::reasons::is_at_hand;
use crate::library::may_keep_argument;
use crate::syntax::parameters;
use crate::{
    Access, Limit, NodeRef, PropertyFlags, Scope, Semantics, Site, Slot, TypeFlags, TypeId, UseKind,
};

impl Site {
    pub(super) fn may_be_written(&self, sema: &mut Semantics) -> bool {
        let (at, module) = (self.value, sema.module(self.value.file));
        let (mut slot, mut key) = (self.slot, None);
        while let Slot::Member { literal, .. } | Slot::Element { literal, .. } = slot {
            key = slot.name(module);
            let Some(outer) = Slot::of(module, literal) else { return true };
            slot = outer;
        }
        let (call, position) = match slot {
            Slot::Argument { call, position } => (call, position),
            Slot::Attribute { element, attribute } => {
                key = attribute.and_then(|attribute| module.name(attribute));
                (element, 0)
            }
            // A call's result is new, or was shared where the callee returned it.
            Slot::Return(_) | Slot::Assignment(_) => {
                return !matches!(module.kind(at.node), Kind::Call { .. } | Kind::Await(_))
                    && (slot != self.slot
                        || self
                            .declared_targets(sema)
                            .iter()
                            .any(|&target| is_writable(sema, target, 0)));
            }
            _ => return true,
        };
        let callee = match module.kind(call) {
            Kind::Call { callee, .. }
            | Kind::New { callee, .. }
            | Kind::JsxElement { tag: Some(callee), .. } => at.to(callee),
            _ => return false,
        };
        let written = match module.kind(callee.node) {
            Kind::Member { object, name, .. }
                if may_keep_argument(name) && is_at_hand(sema, at.to(object), 0) =>
            {
                return true;
            }
            Kind::Member { name, .. } if sema.resolve(callee, SymbolFlags::VALUE).is_err() => {
                written_by_methods(sema, name, position)
            }
            _ => match sema.implementation(callee) {
                // A class component has its props in `this.props`.
                _ if matches!(slot, Slot::Attribute { .. })
                    && sema
                        .definition(callee)
                        .is_some_and(|class| matches!(sema.kind(class), Kind::Class(_))) =>
                {
                    return true;
                }
                Some(function) => written_by(sema, function, position),
                None => return false,
            },
        };
        written
            .iter()
            .any(|part| part.zip(key).is_none_or(|(part, key)| part.overlaps(Access::Key(key))))
    }
}

/// Whether a type has a place that can be assigned, or a collection, in itself or in a member.
fn is_writable(sema: &mut Semantics, ty: TypeId, depth: u8) -> bool {
    let ty = sema.non_nullable(ty);
    if !sema.is(ty, TypeFlags::STRUCTURED) || sema.is_collection(ty) {
        return sema.is_collection(ty) || sema.is(ty, TypeFlags::UNRESOLVED);
    }
    let shape = sema.shape(ty);
    !shape.indexes.is_empty()
        || shape.properties.values().any(|property| {
            let is_method = property
                .declaration
                .is_some_and(|member| matches!(sema.kind(member), Kind::Function(_)));
            let is_named = property.key.name().is_some();
            !is_method
                && is_named
                && (!property.is_readonly()
                    || depth == 0 && {
                        let inner = sema.property_type(property);
                        is_writable(sema, inner, depth + 1)
                    })
        })
}

/// Whether one of the targets lets a place be written that one of the sources has under another
/// type, or as `readonly`. A subclass that is taken for its base mostly has none.
pub(super) fn has_gap(sema: &mut Semantics, sources: &[TypeId], targets: &[TypeId]) -> bool {
    any_gap(sema, sources, targets, 0)
}

fn any_gap(sema: &mut Semantics, sources: &[TypeId], targets: &[TypeId], depth: u8) -> bool {
    let is_object = |sema: &Semantics, ty| {
        !sema.is(ty, TypeFlags::PRIMITIVE | TypeFlags::TOP | TypeFlags::NEVER)
    };
    sources.len() * targets.len() > Limit::Neighbors.value()
        || sources.iter().any(|&source| {
            targets.iter().any(|&target| {
                // As in `call`, whose parameters are those of the function that it runs.
                if sema.is(target, TypeFlags::INDEXED_ACCESS | TypeFlags::CONDITIONAL) {
                    return true;
                }
                let (source, target) = (sema.constraint(source), sema.constraint(target));
                let find = |sema: &mut Semantics| is_gap(sema, source, target, depth);
                source != target
                    && is_object(sema, source)
                    && is_object(sema, target)
                    && sema.memo(|caches| &mut caches.gaps, (source, target, depth), find)
            })
        })
}

fn is_gap(sema: &mut Semantics, source: TypeId, target: TypeId, depth: u8) -> bool {
    let is_inner_gap = |sema: &mut Semantics, own: TypeId, wanted: TypeId| {
        let (mut sources, targets) = (sema.union_members(own), sema.union_members(wanted));
        sources.retain(|member| !targets.contains(member));
        usize::from(depth) < Limit::TypeDepth.value()
            && any_gap(sema, &sources, &targets, depth + 1)
    };
    if sema.is(source, TypeFlags::UNION) || sema.is(target, TypeFlags::UNION) {
        return is_inner_gap(sema, source, target);
    }
    if !sema.is(source, TypeFlags::STRUCTURED) || !sema.is(target, TypeFlags::STRUCTURED) {
        return sema.is(source, TypeFlags::UNRESOLVED)
            || sema.is(target, TypeFlags::UNRESOLVED | TypeFlags::OPEN);
    }
    if sema.is_collection(source) || sema.is_collection(target) {
        let items = [source, target].map(|ty| sema.type_at(ty, &[Access::Item]).ok().flatten());
        return match items {
            [Some(own), Some(wanted)] if sema.checker.is_readonly_list(target) => {
                is_inner_gap(sema, own, wanted)
            }
            [own, wanted] => own.is_some() && wanted.is_some(),
        };
    }
    let (own, wanted) = (sema.shape(source), sema.shape(target));
    !wanted.indexes.is_empty()
        || !own.indexes.is_empty()
        || wanted.properties.values().any(|place| {
            let Some(held) = own.properties.get(&place.key).filter(|&held| held != place) else {
                return false;
            };
            if place.flags.contains(PropertyFlags::METHOD) {
                return false;
            }
            let (has, takes) = (sema.property_type(held), sema.property_type(place));
            match place.is_readonly() {
                true => has != takes && is_inner_gap(sema, has, takes),
                false => has != takes || held.is_readonly(),
            }
        })
}

fn written_by_methods(sema: &mut Semantics, name: Name, position: usize) -> Rc<[Option<Access>]> {
    sema.memo(
        |caches| &mut caches.method_writes,
        (name, position),
        |sema| {
            let mut parts = Vec::new();
            for &member in sema.members_with_code(name).iter() {
                if let Some(function) = function_of(sema, member) {
                    parts.extend(written_by(sema, function, position).iter());
                }
            }
            parts.into()
        },
    )
}

/// The first step to each part of an argument that the function writes to, keeps or hands back, or `None`
/// for the argument itself.
fn written_by(sema: &mut Semantics, function: NodeRef, position: usize) -> Rc<[Option<Access>]> {
    let all = parameters(sema.module(function.file), function.node);
    let Some(&parameter) = all.get(position).or(all.last()) else { return Rc::default() };
    sema.memo(
        |caches| &mut caches.writes,
        function.to(parameter),
        |sema| {
            let module = sema.module(function.file);
            let is_rest = module.modifiers(parameter).contains(soundcheck_symbols::Modifiers::REST);
            let mut parts = Vec::new();
            for used in sema.uses(function.to(parameter), Scope::Callees) {
                let is_returned = used.kind == UseKind::Escape
                    && match sema.kind(used.node) {
                        Kind::Parameter { .. } | Kind::Property { .. } => true,
                        Kind::Member { object, .. }
                            if sema.kind(used.node.to(object)) == Kind::This =>
                        {
                            true
                        }
                        _ => {
                            used.node.file == function.file
                                && Slot::of(module, used.node.node)
                                    == Some(Slot::Return(function.node))
                        }
                    };
                let is_written = match used.kind {
                    UseKind::Write(_) | UseKind::Merge(_) => true,
                    UseKind::MethodCall(_) => !used.writes(sema).is_empty(),
                    _ => false,
                };
                let part = used.path.first().copied().filter(|_| !is_rest);
                if (is_returned || is_written) && !parts.contains(&part) {
                    parts.push(part);
                }
            }
            parts.into()
        },
    )
}
