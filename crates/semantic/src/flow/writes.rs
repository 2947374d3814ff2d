//! The writes among the uses of a value, and what each one stores.

use soundcheck_compat::{Element, ElementKind};
use soundcheck_symbols::{Kind, NodeId};

use crate::syntax::{assigned_value, write_to};
use crate::{
    Access, Checked, Effects, Limit, NodeRef, Path, Property, PropertyFlags, PropertyKey, Returns,
    Semantics, Shape, Trace, TypeFlags, TypeId, Use, UseKind, Visit,
};

/// One thing that is put into, or taken out of, a part of the value.
pub struct Write<'u> {
    pub used: &'u Use,
    /// The assignment or call.
    pub node: NodeRef,
    pub place: Place,
    pub stored: Stored,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    /// A property or index that is assigned.
    Member(Access),
    /// An item that a method of an array, set or map adds.
    Item,
    MapKey,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Stored {
    /// An expression, or the part of one that a spread or `Object.assign` takes.
    Value(NodeRef, Option<Access>),
    Deleted,
    Unknown,
}

impl Use {
    pub fn writes(&self, sema: &mut Semantics) -> Vec<Write<'_>> {
        let (at, module) = (self.node, sema.module(self.node.file));
        let write = |node, place, stored| Write { used: self, node: at.to(node), place, stored };
        let value = |node| match module.kind(node) {
            Kind::Spread(list) => Stored::Value(at.to(list), Some(Access::Item)),
            _ => Stored::Value(at.to(node), None),
        };
        match self.kind {
            UseKind::Write(target) => {
                let (Some((_, access)), Some(node)) =
                    (Access::of(module, target), write_to(module, target))
                else {
                    return Vec::new();
                };
                let stored = match module.kind(node) {
                    Kind::Assign { .. } | Kind::Update(_) => {
                        value(assigned_value(module, target).unwrap_or(node))
                    }
                    Kind::Unary { .. } => Stored::Deleted,
                    _ => Stored::Unknown,
                };
                vec![write(
                    node,
                    Place::Member(self.chosen_key(sema, target).unwrap_or(access)),
                    stored,
                )]
            }
            UseKind::MethodCall(call) => {
                let Some(library) = sema.library_call(at.to(call)) else { return Vec::new() };
                let key = library
                    .arguments
                    .first()
                    .filter(|_| library.effects.contains(Effects::ADDS_KEY));
                let items =
                    library.stored.iter().map(|&item| write(call, Place::Item, value(item)));
                items.chain(key.map(|&key| write(call, Place::MapKey, value(key)))).collect()
            }
            UseKind::Merge(call) => {
                let arguments =
                    sema.library_call(at.to(call)).map_or(&[][..], |call| call.arguments);
                let mut writes = Vec::new();
                for &merged in arguments.iter().skip(1) {
                    let ty = self.passed_type(sema, at.to(merged));
                    writes.extend(sema.shape(ty).properties.keys().map(|&key| {
                        let key = Access::of_key(key);
                        write(call, Place::Member(key), Stored::Value(at.to(merged), Some(key)))
                    }));
                }
                writes
            }
            _ => Vec::new(),
        }
    }

    /// The key of `object[key]`, where its type or the caller's argument leaves one choice.
    fn chosen_key(&self, sema: &mut Semantics, target: NodeId) -> Option<Access> {
        let Kind::Index { index, .. } = sema.kind(self.node.to(target)) else { return None };
        let ty = self.passed_type(sema, self.node.to(index));
        sema.checker.key_of_type(ty).map(Access::of_key)
    }

    /// The type of an expression beside this use, or of the argument that it stands for.
    fn passed_type(&self, sema: &mut Semantics, value: NodeRef) -> TypeId {
        let passed = Trace::beside(self, value, &[]).find(sema, |sema, source| {
            let module = sema.module(source.node.file);
            let declaration = crate::syntax::local_declaration(module, source.node.node);
            match declaration.map(|declaration| module.kind(declaration)) {
                Some(Kind::Parameter { .. }) => Visit::EnterOr(source.node),
                _ => Visit::Found(source.node),
            }
        });
        sema.literal_type(passed.unwrap_or(value))
    }
}

impl Write<'_> {
    /// The path from the value that is followed to the place that is written.
    pub fn path(&self) -> Path {
        match self.place {
            Place::Member(access) => access.after(&self.used.path),
            _ => self.used.path.clone(),
        }
    }

    /// What the written place holds, where the value that is followed has type `whole`.
    pub fn place_type(&self, sema: &mut Semantics, whole: TypeId) -> Checked<Option<TypeId>> {
        let Some(object) = sema.type_at(whole, &self.used.path)? else { return Ok(None) };
        match (self.place, self.stored) {
            // An index signature promises no key.
            (Place::Member(_), Stored::Deleted) => {
                Ok(self.property(sema, object)?.map(|property| sema.property_type(&property)))
            }
            (Place::Member(access), _) => sema.type_at(object, &[access]),
            _ => sema.in_objects(object, |sema, ty| {
                Ok(match (self.place, &sema.collection_arguments(ty)[..]) {
                    (Place::MapKey, &[key, _]) => Some(key),
                    (Place::Item, _) if sema.is_collection(ty) => {
                        sema.type_at(ty, &[Access::Item])?
                    }
                    _ => None,
                })
            }),
        }
    }

    fn property(&self, sema: &mut Semantics, object: TypeId) -> Checked<Option<Property>> {
        let Place::Member(Access::Key(name)) = self.place else { return Ok(None) };
        let object = sema.non_nullable(object);
        sema.property(object, PropertyKey::Name(name)).decided()
    }

    /// Whether a value of type `whole` has the written place as `readonly`, and its declaration.
    pub fn is_readonly_in(
        &self,
        sema: &mut Semantics,
        whole: TypeId,
    ) -> Checked<Option<(bool, Option<NodeRef>)>> {
        let Place::Member(access) = self.place else { return Ok(None) };
        let Some(object) = sema.type_at(whole, &self.used.path)? else { return Ok(None) };
        if let Some(property) = self.property(sema, object)? {
            return Ok(Some((property.is_readonly(), property.declaration)));
        }
        let key = access.name().map(|name| sema.checker.type_of_key(PropertyKey::Name(name)));
        let object = sema.non_nullable(object);
        let object = sema.checker.apparent(object);
        if let Some(index) =
            sema.checker.index_for(object, key.unwrap_or(TypeId::NUMBER)).decided()?
        {
            return Ok(Some((index.readonly, None)));
        }
        // A computed key may name any property, so all of them must agree.
        let shape = sema.shape(object);
        let mut all =
            shape.properties.values().filter(|_| key.is_none()).map(Property::is_readonly);
        Ok(all.next().filter(|&first| all.all(|other| other == first)).map(|first| (first, None)))
    }

    /// Whether `place`, the write or a part of it, can run on a value of type `whole`. `uses` are
    /// the value's, among which are those in the guards of the write.
    pub fn can_run(
        &self,
        sema: &mut Semantics,
        uses: &[Use],
        whole: TypeId,
        place: NodeRef,
    ) -> Checked<bool> {
        if let UseKind::Write(target) = self.used.kind
            && let Some(holds) = self.place_type(sema, whole)?
            && sema.narrowed_assuming(self.node.to(target), holds, place) == TypeId::NEVER
            && holds != TypeId::NEVER
        {
            return Ok(false);
        }
        let (module, guards) =
            (sema.module(place.file), sema.checker.conditions(place, Limit::Neighbors.value()));
        let is_in_guard = |used: &&Use| {
            used.node.file == place.file
                && used.route.innermost_call() == self.used.route.innermost_call()
                && guards.iter().any(|guard| module.contains(guard.test, used.node.node))
        };
        for used in uses.iter().filter(is_in_guard) {
            if let Some(part) =
                sema.type_at(whole, &used.path)?.filter(|&part| part != TypeId::NEVER)
                && sema.narrowed_assuming(used.node, part, place) == TypeId::NEVER
            {
                return Ok(false);
            }
        }
        let Some(object) = sema.type_at(whole, &self.used.path)? else { return Ok(false) };
        let seen = sema.type_of(self.used.node).resolved()?;
        if sema.is(seen, TypeFlags::HAS_PARAMETERS) && self.used.route.innermost_call().is_some() {
            return Ok(true);
        }
        let object = sema.non_nullable(object);
        let members = sema.union_members(object).into_iter();
        crate::Answer::any(members.map(|member| sema.is_assignable(member, seen))).decided()
    }
}

impl Semantics<'_, '_> {
    /// An expression's type with its literals as they are written, whatever its place widens them to.
    pub fn literal_type(&mut self, value: NodeRef) -> TypeId {
        self.literal_type_at(value, 0)
    }

    fn literal_type_at(&mut self, value: NodeRef, depth: usize) -> TypeId {
        let module = self.module(value.file);
        let plain_member = |&member: &NodeId| match module.kind(member) {
            Kind::PropertyAssignment { key, value, .. } => Some((module.name(key)?, value)),
            _ => None,
        };
        let is_spread = |&element: &NodeId| matches!(module.kind(element), Kind::Spread(_));
        match module.kind(value.node) {
            Kind::ObjectLiteral(all)
                if let Some(members) =
                    module.list(all).iter().map(plain_member).collect::<Option<Vec<_>>>()
                    && self.within(Limit::Nesting, depth) =>
            {
                let mut shape = Shape::default();
                for (name, inner) in members {
                    let ty = self.literal_type_at(value.to(inner), depth + 1);
                    shape.add(Property::new(PropertyKey::Name(name), PropertyFlags::empty(), ty));
                }
                self.checker.synthetic(shape)
            }
            Kind::ArrayLiteral(all)
                if !module.list(all).iter().any(is_spread)
                    && self.within(Limit::Nesting, depth) =>
            {
                let types = module
                    .list(all)
                    .iter()
                    .map(|&inner| self.literal_type_at(value.to(inner), depth + 1));
                let elements: Vec<_> =
                    types.map(|ty| Element::new(ElementKind::Required, ty)).collect();
                self.checker.tuple(&elements, false)
            }
            // An empty collection takes its type arguments from its place.
            Kind::New { arguments, type_arguments, .. }
                if arguments.is_empty()
                    && type_arguments.is_empty()
                    && self
                        .library_call(value)
                        .is_some_and(|call| call.returns == Returns::ArgumentCopy) =>
            {
                TypeId::NEVER
            }
            Kind::Function(_) | Kind::Class(_) => self.declared_type(value),
            Kind::ForIn { .. } => TypeId::STRING,
            _ => {
                let ty = self.type_of(value);
                let ty = self.widen(ty);
                self.checker.regular(ty)
            }
        }
    }
}
