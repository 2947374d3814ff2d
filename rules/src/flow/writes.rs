//! The writes among a value's effects, and what each one stores.

use soundcheck_compat::{Answer, Checker, NodeRef, Property, PropertyKey, TypeFlags, TypeId};
use soundcheck_symbols::{Kind, Name, NodeId};

use super::guards::Guarded;
use super::library::MethodCall;
use super::origin::{Callers, Origin, Seen};
use super::path::{Access, Path, collection_arguments, in_objects, type_along};
use super::reach::Effect;
use super::slot::is_plain;
use super::stored::{Scene, exact_type, passed_for};
use super::summary::Action;
use crate::rule::Checked;

/// One thing that is put into, or taken out of, a part of the value.
pub(crate) struct Write<'e> {
    pub effect: &'e Effect,
    /// The assignment or call.
    pub node: NodeRef,
    /// The expression for the object that is changed.
    pub receiver: NodeRef,
    pub place: Place,
    pub stored: Stored,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    /// A property or index that is assigned.
    Member(Access),
    /// An item that a method of an array, set or map adds.
    Item,
    MapKey,
}

#[derive(Clone, Copy)]
pub(crate) enum Stored {
    /// An expression, or a `Spread` of them.
    Value(NodeRef),
    Type(TypeId),
    Deleted,
    Unknown,
}

impl Effect {
    pub(crate) fn writes(&self, checker: &mut Checker) -> Vec<Write<'_>> {
        let module = checker.module(self.file);
        let write = |node, receiver, place, stored| {
            let (node, receiver) = (self.file.node(node), self.file.node(receiver));
            Write { effect: self, node, receiver, place, stored }
        };
        let value = |node: NodeId| Stored::Value(self.file.node(node));
        match self.action {
            Action::Change(target) => {
                let Some((receiver, access)) = Access::of(module, target) else {
                    return Vec::new();
                };
                let access = self.chosen_key(checker, target).unwrap_or(access);
                let is_target = |&it: &NodeId| !matches!(module.kind(it), Kind::NonNull(_));
                let node = module.ancestors(target).find(is_target).unwrap_or(target);
                let stored = match module.kind(node) {
                    Kind::Assign { operator, value: it, .. } if is_plain(operator) => value(it),
                    Kind::Assign { .. } | Kind::Update(_) => value(node),
                    Kind::Unary { .. } => Stored::Deleted,
                    _ => Stored::Unknown,
                };
                vec![write(node, receiver, Place::Member(access), stored)]
            }
            Action::Method(call) => {
                let Some(method) = MethodCall::at(module, call) else { return Vec::new() };
                let key = method.arguments.first().filter(|_| method.name == "set");
                let items = method.stored().iter().map(|&it| (Place::Item, it));
                let all = items.chain(key.map(|&it| (Place::MapKey, it)));
                all.map(|(place, it)| write(call, method.receiver, place, value(it))).collect()
            }
            Action::Merge(call) => {
                let arguments = MethodCall::at(module, call).map_or(&[][..], |it| it.arguments);
                let Some((&receiver, sources)) = arguments.split_first() else { return Vec::new() };
                let members = sources.iter().flat_map(|&it| self.merged(checker, it));
                members
                    .map(|(key, stored)| write(call, receiver, Place::Member(key), stored))
                    .collect()
            }
            Action::Call(_) | Action::Escape(_) => Vec::new(),
        }
    }

    /// The key of `object[key]`, where its type or the caller's argument leaves one choice.
    fn chosen_key(&self, checker: &mut Checker, target: NodeId) -> Option<Access> {
        let Kind::Index { index, .. } = checker.kind(self.file.node(target)) else { return None };
        let key = passed_for(checker, self.file.node(index), self.frame.as_deref());
        let ty = checker.type_of_expression(key);
        checker.key_of_type(ty)?.name().map(Access::Key)
    }

    /// The members that `Object.assign` copies from one of its sources.
    fn merged(&self, checker: &mut Checker, source: NodeId) -> Vec<(Access, Stored)> {
        let source = passed_for(checker, self.file.node(source), self.frame.as_deref());
        let ty = exact_type(checker, source);
        let shape = checker.shape(ty);
        let member =
            |it: &Property| Some((Access::Key(it.key.name()?), Stored::Type(checker.force(it.ty))));
        shape.properties.values().filter_map(member).collect()
    }
}

impl Write<'_> {
    /// The name of the function that holds the write.
    pub(crate) fn writer(&self, checker: &Checker) -> Option<Name> {
        let module = checker.module(self.node.file);
        let function = module.enclosing_function(self.node.node)?;
        module.name(function).or_else(|| module.name(module.parent(function)?))
    }

    /// The path from the value that is followed to the place that is written.
    pub(crate) fn path(&self) -> Path {
        let last = if let Place::Member(access) = self.place { Some(access) } else { None };
        self.effect.path.iter().copied().chain(last).collect()
    }

    /// What the written place holds, where the value that is followed has type `whole`.
    pub(crate) fn slot_in(&self, checker: &mut Checker, whole: TypeId) -> Checked<Option<TypeId>> {
        let Some(object) = type_along(checker, whole, &self.effect.path)? else { return Ok(None) };
        if let (Stored::Deleted, Place::Member(access)) = (self.stored, self.place) {
            // An index signature promises no key.
            let Access::Key(name) = access else { return Ok(None) };
            let object = checker.non_nullable(object);
            let property = checker.property(object, PropertyKey::Name(name)).decided()?;
            return Ok(property.map(|it| checker.property_type(&it)));
        }
        if let Place::Member(access) = self.place {
            return type_along(checker, object, &[access]);
        }
        in_objects(checker, object, |checker, ty| {
            Ok(match (self.place, &collection_arguments(checker, ty)[..]) {
                (Place::MapKey, &[key, _]) => Some(key),
                (Place::MapKey, _) => None,
                (_, &[.., item]) => Some(item),
                _ if checker.is_array_or_tuple(ty) => type_along(checker, ty, &[Access::Item])?,
                _ => None,
            })
        })
    }

    /// How a value of type `whole` declares the property that is written, if it has one.
    pub(crate) fn protection(
        &self,
        checker: &mut Checker,
        whole: TypeId,
    ) -> Checked<Option<Protection>> {
        let Place::Member(access) = self.place else { return Ok(None) };
        let Some(object) = type_along(checker, whole, &self.effect.path)? else { return Ok(None) };
        let object = checker.non_nullable(object);
        Protection::of(checker, object, access)
    }

    fn guarded(&self, holds: TypeId) -> Option<Guarded> {
        let Action::Change(target) = self.effect.action else { return None };
        Some(Guarded { target: self.node.to(target), holds })
    }

    /// False where a guard keeps a value of type `whole` from the write.
    pub(crate) fn can_run(&self, checker: &mut Checker, whole: TypeId) -> Checked<bool> {
        let holds = self.slot_in(checker, whole)?;
        if holds
            .and_then(|it| self.guarded(it))
            .is_some_and(|it| it.is_skipped(checker, self.node.node))
        {
            return Ok(false);
        }
        let Some(object) = type_along(checker, whole, &self.effect.path)? else { return Ok(false) };
        let seen = checker.type_of_expression(self.receiver).resolved()?;
        if checker.is(seen, TypeFlags::HAS_PARAMETERS) && self.effect.frame.is_some() {
            return Ok(true);
        }
        let members = checker.union_members(object);
        let objects: Vec<_> =
            members.iter().filter(|&&it| !checker.is(it, TypeFlags::NULLABLE)).collect();
        Answer::any(objects.into_iter().map(|&it| checker.is_assignable(it, seen))).decided()
    }

    /// Whether all that the stored value visibly comes from fits `holds`, as where the callee copies
    /// from a second argument that has the narrow type too.
    pub(crate) fn stores_only(&self, checker: &mut Checker, holds: TypeId) -> bool {
        let Stored::Value(value) = self.stored else { return false };
        let start = match checker.kind(value) {
            Kind::Spread(list) => Origin::along(self.effect, value.to(list), &[Access::Item]),
            _ => Origin::along(self.effect, value, &[]),
        };
        let misfit = start.search(checker, Callers::None, |checker, origin| {
            let whole = exact_type(checker, origin.node);
            match type_along(checker, whole, &origin.path) {
                Ok(Some(ty)) if ty == TypeId::ANY => Seen::Found(()),
                Ok(Some(ty)) if checker.is_assignable(ty, holds) == Answer::Yes => Seen::Opaque,
                _ if origin.path.is_empty()
                    && matches!(checker.kind(origin.node), Kind::ObjectLiteral(_)) =>
                {
                    Seen::Found(())
                }
                _ if origin.has_predecessor(checker, Callers::None) => Seen::Through,
                _ => Seen::Found(()),
            }
        });
        misfit.is_none()
    }

    /// The type of each new value that the write may store. What it only moves around is left out.
    pub(crate) fn stored_types(&self, checker: &mut Checker, holds: TypeId) -> Vec<TypeId> {
        match self.stored {
            Stored::Value(value) => {
                let value = self.guarded(holds).map_or(value, |it| it.live_branch(checker, value));
                let frame = self.effect.frame.as_deref();
                Scene { value, container: self.receiver, frame }.types(checker)
            }
            Stored::Type(ty) => vec![ty],
            Stored::Deleted => vec![TypeId::UNDEFINED],
            Stored::Unknown => Vec::new(),
        }
    }
}

pub(crate) enum Protection {
    /// With the declaration of the property, if there is one.
    Readonly(Option<NodeRef>),
    Mutable,
}

impl Protection {
    fn new(is_readonly: bool, declaration: Option<NodeRef>) -> Self {
        if is_readonly { Self::Readonly(declaration) } else { Self::Mutable }
    }

    fn of(checker: &mut Checker, object: TypeId, access: Access) -> Checked<Option<Self>> {
        let mut key = TypeId::NUMBER;
        if let Access::Key(name) = access {
            if let Some(it) = checker.property(object, PropertyKey::Name(name)).decided()? {
                return Ok(Some(Self::new(it.is_readonly(), it.declaration)));
            }
            key = checker.type_of_key(PropertyKey::Name(name));
        }
        let object = checker.apparent(object);
        if let Some(index) = checker.index_for(object, key).decided()? {
            return Ok(Some(Self::new(index.readonly, None)));
        }
        // A computed key may name any property, so all of them must agree.
        let shape = checker.shape(object);
        let mut all =
            shape.properties.values().filter(|_| access == Access::Item).map(Property::is_readonly);
        Ok(all.next().filter(|&first| all.all(|it| it == first)).map(|it| Self::new(it, None)))
    }
}
