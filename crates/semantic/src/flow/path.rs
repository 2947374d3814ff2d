//! Access paths into a value, such as `.rows[0].cells`, and the types at their ends.

use smallvec::SmallVec;
use soundcheck_compat::{Type, UniqueSymbol};
use soundcheck_symbols::{Kind, Module, Name, NodeId};

use crate::{
    Checked, Global, Literal, Lookup, NodeRef, PropertyKey, Semantics, TypeFlags, TypeId, Types,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    Key(Name),
    Symbol(UniqueSymbol),
    /// Any element of an array or set, or any value of a map or record.
    Item,
    /// What a function returns.
    Result,
}

pub type Path = SmallVec<[Access; 4]>;

impl Access {
    pub fn position(position: usize) -> Self {
        Self::Key(Name::of_number(position as f64))
    }

    pub fn of_key(key: PropertyKey) -> Self {
        match key {
            PropertyKey::Name(name) | PropertyKey::Private(name, _) => Self::Key(name),
            PropertyKey::Symbol(symbol) => Self::Symbol(symbol),
        }
    }

    /// The object of a `Member` or `Index` node, and the way into it.
    pub fn of(module: &Module, node: NodeId) -> Option<(NodeId, Self)> {
        match module.kind(node) {
            Kind::Member { object, name, .. } => Some((object, Self::Key(name))),
            Kind::Index { object, index, .. } => Some(match module.kind(index) {
                Kind::String(name) => (object, Self::Key(name)),
                Kind::Number(value) => (object, Self::Key(Name::of_number(value))),
                _ => (object, Self::Item),
            }),
            _ => None,
        }
    }

    /// The way from a pattern's value to one of its elements. A rest element has none.
    pub fn of_element(module: &Module, element: NodeId) -> Option<Self> {
        match (module.kind(element), module.kind(module.parent(element)?)) {
            (Kind::PatternElement { is_rest: true, .. }, _) => None,
            (Kind::PatternElement { key: Some(key), .. }, _) => {
                Some(module.name(key).map_or(Self::Item, Self::Key))
            }
            (_, Kind::ArrayPattern(all)) => {
                module.list(all).binary_search(&element).ok().map(Self::position)
            }
            _ => None,
        }
    }

    pub fn name(self) -> Option<Name> {
        let Self::Key(name) = self else { return None };
        Some(name)
    }

    /// Whether the two may lead to the same place.
    pub(crate) fn overlaps(self, other: Self) -> bool {
        match (self, other) {
            (Self::Key(name), Self::Item) | (Self::Item, Self::Key(name)) => {
                name.as_number().is_some()
            }
            _ => self == other,
        }
    }

    pub(crate) fn before(self, path: &[Self]) -> Path {
        std::iter::once(self).chain(path.iter().copied()).collect()
    }

    pub(crate) fn after(self, path: &[Self]) -> Path {
        path.iter().copied().chain([self]).collect()
    }
}

impl Semantics<'_, '_> {
    /// For `object[key]`, each name that the key's type allows, if it lists them. Else `way`.
    pub(super) fn ways_into(&mut self, access: NodeRef, way: Access) -> Vec<Access> {
        let (Access::Item, Kind::Index { index, .. }) = (way, self.kind(access)) else {
            return vec![way];
        };
        let key = self.type_of(access.to(index));
        let name_of = |member| match self.literal_value(member)? {
            Literal::String(name) => Some(Access::Key(name)),
            _ => None,
        };
        self.union_members(key).into_iter().map(name_of).collect::<Option<_>>().unwrap_or(vec![way])
    }

    /// The type at the end of `path`, if the type has such a place. Promises are looked through.
    pub fn type_at(&mut self, mut ty: TypeId, path: &[Access]) -> Checked<Option<TypeId>> {
        for &access in path {
            let inner = self.in_objects(ty, |sema, object| match access {
                Access::Key(name) => {
                    sema.checker.member_type(object, PropertyKey::Name(name)).decided()
                }
                Access::Symbol(key) => {
                    sema.checker.member_type(object, PropertyKey::Symbol(key)).decided()
                }
                Access::Item => Ok(sema.item_type(object)),
                Access::Result => {
                    Ok(sema.call_signatures(object)?.pop().map(|last| sema.return_type(last)))
                }
            })?;
            let Some(inner) = inner else { return Ok(None) };
            ty = inner;
        }
        ty.resolved().map(Some)
    }

    /// What a promise resolves to, or any other type itself.
    pub(crate) fn promised(&mut self, ty: TypeId) -> TypeId {
        if self.is_global_type(ty, Global::Promise) { self.type_arguments(ty)[0] } else { ty }
    }

    /// The union of what `part` finds in each kind of object that a value of this type may be.
    pub(super) fn in_objects(
        &mut self,
        ty: TypeId,
        mut part: impl FnMut(&mut Self, TypeId) -> Checked<Option<TypeId>>,
    ) -> Checked<Option<TypeId>> {
        let ty = self.constraint(ty).resolved()?;
        let mut found = Types::new();
        for member in self.union_members(ty) {
            let member = self.promised(member.resolved()?);
            if self.is(member, TypeFlags::STRUCTURED) {
                found.extend(part(self, member)?);
            }
        }
        (!found.is_empty()).then(|| self.union(&found).resolved()).transpose()
    }

    fn item_type(&mut self, ty: TypeId) -> Option<TypeId> {
        if let Some(item) = self.collection_arguments(ty).pop().or_else(|| self.array_element(ty)) {
            return Some(item);
        }
        if let Lookup::Found(index) = self.checker.index_for(ty, TypeId::NUMBER) {
            return Some(self.checker.force(index.value));
        }
        // A record over a finite set of keys has properties in place of an index signature.
        let Type::Mapped { .. } = self.checker.get(ty) else { return None };
        let shape = self.shape(ty);
        let mut values = shape.properties.values().map(|property| self.checker.force(property.ty));
        values.next().filter(|&first| values.all(|value| value == first))
    }
}
