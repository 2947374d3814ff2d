//! Interning: equal data gets one id.

use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use soundcheck_symbols::{Kind, Name};

use super::order::sort_key;
use super::tuple::ElementInfo;
use crate::{
    Cause, Checker, Deferred, Literal, MapperId, NameList, Origin, ParameterOrigin, Property,
    Shape, ShapeFlags, ShapeId, Signature, SignatureId, Type, TypeFlags, TypeId, TypeList,
};

/// Interned slices, each with all the flags of its items.
pub(super) struct Slices<T> {
    /// It keeps the hashes, so growing reads no slice again.
    items: IndexMap<Rc<[T]>, TypeFlags, FxBuildHasher>,
}

impl<T> Default for Slices<T> {
    fn default() -> Self {
        Self { items: IndexMap::default() }
    }
}

impl<T: Copy + Eq + Hash> Slices<T> {
    pub fn intern(&mut self, slice: &[T], flags: impl FnOnce() -> TypeFlags) -> u32 {
        let known = self.items.get_index_of(slice);
        known.unwrap_or_else(|| self.items.insert_full(slice.into(), flags()).0) as u32
    }

    pub fn get(&self, id: u32) -> &Rc<[T]> {
        self.items.get_index(id as usize).expect("ids come from `intern`").0
    }

    fn flags(&self, id: u32) -> TypeFlags {
        self.items[id as usize]
    }
}

#[derive(Default)]
pub(crate) struct Store {
    types: Vec<Type>,
    flags: Vec<TypeFlags>,
    sort_keys: Vec<u64>,
    /// How deeply each type nests other types.
    heights: Vec<u16>,
    ids: FxHashMap<Type, TypeId>,
    lists: Slices<TypeId>,
    names: Slices<Name>,
    pub(super) layouts: Slices<ElementInfo>,
    /// The pair `(WILDCARD, x)` says what happens to parameters that have no pair: they become the
    /// wildcard too if `x` is, and lose their constraints otherwise.
    mappers: Slices<(TypeId, TypeId)>,
    shapes: Vec<Rc<Shape>>,
    shape_ids: FxHashMap<Rc<Shape>, TypeId>,
    signatures: IndexSet<Rc<Signature>, FxBuildHasher>,
}

impl Store {
    /// The order is that of the constants of [`TypeId`] and [`MapperId`].
    pub fn new() -> Self {
        let mut store = Self::default();
        let boolean = |value| Type::Literal { value: Literal::Boolean(value), fresh: false };
        #[rustfmt::skip]
        let intrinsics = [
            Type::Any, Type::Unknown, Type::Never, Type::Undefined, Type::Undefined, Type::Null, Type::String,
            Type::Number, Type::BigInt, boolean(false), boolean(true), Type::Symbol, Type::Void,
            Type::NonPrimitive, Type::Any, Type::Never,
        ];
        intrinsics.into_iter().for_each(|ty| _ = store.push(ty, None));
        for members in
            [&[TypeId::FALSE, TypeId::TRUE][..], &[TypeId::STRING, TypeId::NUMBER, TypeId::SYMBOL]]
        {
            let members = store.list(members);
            store.push(Type::Union(members), None);
        }
        store.synthetic(Shape::default());
        store.push_shape(Rc::default());
        Cause::ALL.into_iter().for_each(|cause| _ = store.push(Type::Unresolved(cause), None));
        for marked in [TypeId::UNINFERRED, TypeId::ANY_FUNCTION] {
            store.flags[marked.0 as usize] |= TypeFlags::NON_INFERRABLE;
        }
        for pairs in [
            &[][..],
            &[(TypeId::WILDCARD, TypeId::WILDCARD)],
            &[(TypeId::WILDCARD, TypeId::UNKNOWN)],
        ] {
            store.mappers.intern(pairs, TypeFlags::empty);
        }
        store
    }

    fn push(&mut self, ty: Type, name: Option<Name>) -> TypeId {
        let id = TypeId(self.types.len() as u32);
        self.flags.push(self.flags_of(ty));
        self.sort_keys.push(sort_key(ty, name));
        self.heights.push(self.height_of(ty));
        self.types.push(ty);
        self.ids.entry(ty).or_insert(id);
        id
    }

    fn list(&mut self, types: &[TypeId]) -> TypeList {
        TypeList(
            self.lists.intern(types, || types.iter().map(|ty| self.flags[ty.0 as usize]).collect()),
        )
    }

    fn synthetic(&mut self, shape: Shape) -> TypeId {
        let next = TypeId(self.types.len() as u32);
        match self.shape_ids.entry(Rc::new(shape)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(entry) => {
                let shape = entry.key().clone();
                entry.insert(next);
                self.push_shape(shape)
            }
        }
    }

    fn push_shape(&mut self, shape: Rc<Shape>) -> TypeId {
        self.shapes.push(shape);
        self.push(Type::Synthetic(ShapeId(self.shapes.len() as u32 - 1)), None)
    }

    fn height_of(&self, ty: Type) -> u16 {
        let height = |part: TypeId| self.heights[part.0 as usize];
        let tallest = match ty {
            Type::Union(list)
            | Type::Intersection(list)
            | Type::Reference { arguments: list, .. }
            | Type::Tuple { elements: list, .. }
            | Type::Template { parts: list, .. } => {
                self.lists.get(list.0).iter().copied().map(height).max()
            }
            Type::Object { mapper, .. }
            | Type::Mapped { mapper, .. }
            | Type::Conditional { mapper, .. }
            | Type::Parameter { mapper, .. }
            | Type::Lazy { mapper, .. } => {
                self.mappers.get(mapper.0).iter().map(|&(_, value)| height(value)).max()
            }
            Type::KeyOf(operand) | Type::NoInfer(operand) | Type::StringMapping { operand, .. } => {
                Some(height(operand))
            }
            Type::IndexedAccess { object, index } => Some(height(object).max(height(index))),
            Type::Synthetic(shape) => {
                let known = |property: &Property| match property.ty {
                    Deferred::Known(value) => Some(height(value)),
                    _ => None,
                };
                self.shapes[shape.0 as usize].properties.values().filter_map(known).max()
            }
            _ => None,
        };
        tallest.map_or(0, |height| height.saturating_add(1))
    }

    fn inherited(&self, ty: TypeId) -> TypeFlags {
        self.flags[ty.0 as usize] & (TypeFlags::INHERITED - TypeFlags::HAS_LAZY)
    }

    /// What a type has by closing over a mapper.
    fn captured(&self, mapper: MapperId) -> TypeFlags {
        self.mappers.flags(mapper.0)
            & (TypeFlags::INHERITED - TypeFlags::HAS_LITERAL_OBJECT - TypeFlags::HAS_LAZY)
    }

    fn flags_of(&self, ty: Type) -> TypeFlags {
        use TypeFlags as F;
        let parts = |list: TypeList| self.lists.flags(list.0) & F::INHERITED;
        let freshness = |fresh| if fresh { F::FRESH } else { F::empty() };
        match ty {
            Type::Unresolved(_) => F::UNRESOLVED | F::HAS_UNRESOLVED,
            Type::Any => F::ANY,
            Type::Unknown => F::UNKNOWN,
            Type::Never => F::NEVER,
            Type::Void => F::VOID,
            Type::Undefined => F::UNDEFINED,
            Type::Null => F::NULL,
            Type::String => F::STRING,
            Type::Number => F::NUMBER,
            Type::BigInt => F::BIGINT,
            Type::Symbol => F::SYMBOL,
            Type::NonPrimitive => F::NON_PRIMITIVE,
            Type::UniqueSymbol(_) => F::UNIQUE_SYMBOL,
            Type::Literal { value, fresh } => literal_flag(value) | freshness(fresh),
            Type::EnumMember { value, fresh, .. } => {
                F::ENUM_MEMBER | value.map_or(F::COMPUTED_ENUM, literal_flag) | freshness(fresh)
            }
            Type::Union(members) => F::UNION | parts(members),
            Type::Intersection(members) => F::INTERSECTION | parts(members),
            Type::Reference { arguments: list, .. } | Type::Tuple { elements: list, .. } => {
                F::OBJECT | parts(list)
            }
            Type::Object { mapper, .. } | Type::Mapped { mapper, .. } => {
                F::OBJECT | self.captured(mapper)
            }
            Type::Synthetic(shape) => F::OBJECT | self.shape_flags(&self.shapes[shape.0 as usize]),
            Type::Parameter { origin: ParameterOrigin::Marker(_), .. } => {
                F::PARAMETER | F::HAS_PARAMETERS | F::HAS_MARKER
            }
            Type::Parameter { .. } => F::PARAMETER | F::HAS_PARAMETERS,
            Type::KeyOf(operand) => F::KEY_OF | self.inherited(operand),
            Type::IndexedAccess { object, index } => {
                F::INDEXED_ACCESS | self.inherited(object) | self.inherited(index)
            }
            Type::Conditional { mapper, .. } => F::CONDITIONAL | self.captured(mapper),
            Type::Template { parts: list, .. } => F::TEMPLATE | parts(list),
            Type::StringMapping { operand, .. } => F::STRING_MAPPING | self.inherited(operand),
            Type::NoInfer(operand) => F::NO_INFER | self.inherited(operand),
            Type::Lazy { mapper, .. } => F::HAS_LAZY | self.captured(mapper),
        }
    }

    fn shape_flags(&self, shape: &Shape) -> TypeFlags {
        let mut flags = TypeFlags::empty();
        flags.set(TypeFlags::HAS_LITERAL_OBJECT, shape.flags.contains(ShapeFlags::LITERAL));
        flags.set(TypeFlags::HAS_UNRESOLVED, shape.incomplete.is_some());
        let values = shape
            .properties
            .values()
            .map(|property| property.ty)
            .chain(shape.indexes.iter().map(|index| index.value));
        flags.extend(values.map(|ty| self.deferred_flags(ty)));
        for signature in shape.calls.iter().chain(&shape.constructs) {
            let signature = &self.signatures[signature.0 as usize];
            let parts = signature
                .parameters
                .iter()
                .map(|parameter| parameter.ty)
                .chain([signature.returns]);
            flags.extend(parts.map(|ty| self.deferred_flags(ty) - TypeFlags::HAS_LITERAL_OBJECT));
        }
        flags
    }

    fn deferred_flags(&self, deferred: Deferred) -> TypeFlags {
        match deferred {
            Deferred::Known(ty)
            | Deferred::Combined { owner: ty, .. }
            | Deferred::Mapped { owner: ty, .. } => self.inherited(ty),
            Deferred::Unmapped { source, .. } => self.inherited(source) - TypeFlags::NON_INFERRABLE,
            Deferred::Siblings { mapper, .. }
            | Deferred::Declared(_, mapper)
            | Deferred::Returned(_, mapper) => self.captured(mapper),
            Deferred::Value(_) => TypeFlags::empty(),
        }
    }
}

fn literal_flag(value: Literal) -> TypeFlags {
    match value {
        Literal::String(_) => TypeFlags::STRING_LITERAL,
        Literal::Number(_) => TypeFlags::NUMBER_LITERAL,
        Literal::BigInt(_) => TypeFlags::BIGINT_LITERAL,
        Literal::Boolean(_) => TypeFlags::BOOLEAN_LITERAL,
    }
}

impl Checker<'_> {
    pub fn get(&self, ty: TypeId) -> Type {
        self.store.types[ty.0 as usize]
    }

    pub fn flags(&self, ty: TypeId) -> TypeFlags {
        self.store.flags[ty.0 as usize]
    }

    /// Whether the type has any of these flags.
    pub fn is(&self, ty: TypeId, flags: TypeFlags) -> bool {
        self.flags(ty).intersects(flags)
    }

    pub(super) fn sort_key(&self, ty: TypeId) -> u64 {
        self.store.sort_keys[ty.0 as usize]
    }

    pub(crate) fn height(&self, ty: TypeId) -> u16 {
        self.store.heights[ty.0 as usize]
    }

    /// Interns data that is already in normal form.
    pub(crate) fn intern(&mut self, ty: Type) -> TypeId {
        match self.store.ids.get(&ty) {
            Some(&id) => id,
            None => {
                let name = match ty {
                    Type::Reference { target: owner, .. } | Type::EnumMember { owner, .. } => {
                        Some(self.module(owner.file).symbol(owner.symbol).name)
                    }
                    _ => None,
                };
                let id = self.store.push(ty, name);
                // As in the compiler's `instantiateAnonymousType`, only an alias's arguments pass this on.
                if let Type::Object { origin: Origin::TypeLiteral(node), .. } = ty
                    && self.is(id, TypeFlags::NON_INFERRABLE)
                    && !self
                        .parent(node)
                        .is_some_and(|parent| matches!(self.kind(parent), Kind::TypeAlias { .. }))
                {
                    self.store.flags[id.0 as usize] -= TypeFlags::NON_INFERRABLE;
                }
                id
            }
        }
    }

    pub fn list(&self, list: TypeList) -> Rc<[TypeId]> {
        self.slice(list).clone()
    }

    pub(crate) fn slice(&self, list: TypeList) -> &Rc<[TypeId]> {
        self.store.lists.get(list.0)
    }

    /// The flags that some type in the list has.
    pub(crate) fn list_flags(&self, list: TypeList) -> TypeFlags {
        self.store.lists.flags(list.0)
    }

    pub(crate) fn intern_list(&mut self, types: &[TypeId]) -> TypeList {
        self.store.list(types)
    }

    pub(crate) fn names(&self, list: NameList) -> Rc<[Name]> {
        self.store.names.get(list.0).clone()
    }

    pub(super) fn intern_names(&mut self, names: &[Name]) -> NameList {
        NameList(self.store.names.intern(names, TypeFlags::empty))
    }

    pub(crate) fn pairs(&self, mapper: MapperId) -> &Rc<[(TypeId, TypeId)]> {
        self.store.mappers.get(mapper.0)
    }

    pub(crate) fn mapper_flags(&self, mapper: MapperId) -> TypeFlags {
        self.store.mappers.flags(mapper.0) & TypeFlags::INHERITED
    }

    /// The first pair for a parameter counts.
    pub fn mapper(&mut self, pairs: impl IntoIterator<Item = (TypeId, TypeId)>) -> MapperId {
        let pairs: smallvec::SmallVec<[_; 8]> = pairs.into_iter().collect();
        let flags = &self.store.flags;
        MapperId(
            self.store
                .mappers
                .intern(&pairs, || pairs.iter().map(|(_, to)| flags[to.0 as usize]).collect()),
        )
    }

    /// The object type with these members.
    pub fn synthetic(&mut self, shape: Shape) -> TypeId {
        self.store.synthetic(shape)
    }

    pub(crate) fn synthetic_shape(&self, shape: ShapeId) -> &Rc<Shape> {
        &self.store.shapes[shape.0 as usize]
    }

    pub fn signature(&self, id: SignatureId) -> Rc<Signature> {
        self.store.signatures[id.0 as usize].clone()
    }

    pub(crate) fn add_signature(&mut self, signature: Signature) -> SignatureId {
        SignatureId(self.store.signatures.insert_full(Rc::new(signature)).0 as u32)
    }
}
