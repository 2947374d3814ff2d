//! The members that a class, interface or type literal lists.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use soundcheck_symbols::{FunctionKind, Kind, Modifiers};

use crate::{
    Cause, Checker, Deferred, IndexInfo, Literal, MapperId, NodeRef, Property, PropertyFlags,
    PropertyKey, Shape, SymbolRef, TypeFlags, TypeId, UniqueSymbol,
};

/// The member by which the prelude says that it trimmed an interface.
const INCOMPLETE_MARK: &str = "__incomplete";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Instance,
    Static,
}

type Overloads = SmallVec<[NodeRef; 2]>;

/// What can be settled only once all members are read.
#[derive(Default)]
struct Postponed {
    /// By the first of them.
    overloads: FxHashMap<NodeRef, Overloads>,
    /// The members whose computed key is no single name.
    computed: Vec<NodeRef>,
}

fn property_flags(modifiers: Modifiers) -> PropertyFlags {
    let pairs = [
        (Modifiers::OPTIONAL, PropertyFlags::OPTIONAL),
        (Modifiers::READONLY, PropertyFlags::READONLY),
        (Modifiers::PRIVATE, PropertyFlags::PRIVATE),
        (Modifiers::PROTECTED, PropertyFlags::PROTECTED),
        (Modifiers::ABSTRACT, PropertyFlags::ABSTRACT),
    ];
    pairs.into_iter().filter(|pair| modifiers.contains(pair.0)).map(|pair| pair.1).collect()
}

impl Checker<'_> {
    /// The property that a key node names.
    pub fn key_of_node(&mut self, key: NodeRef) -> Result<PropertyKey, Cause> {
        let module = self.module(key.file);
        match module.kind(key.node) {
            Kind::Key(name) | Kind::NumericKey(name) | Kind::Binding { name, .. } => {
                Ok(PropertyKey::Name(name))
            }
            Kind::PrivateKey(name) => {
                let class = module
                    .ancestors(key.node)
                    .find(|&ancestor| module.as_class(ancestor).is_some());
                Ok(PropertyKey::Private(name, key.to(class.ok_or(Cause::Unsupported)?)))
            }
            Kind::ComputedKey(value) => {
                if let Kind::Member { object, name, .. } = module.kind(value)
                    && matches!(module.kind(object), Kind::Ident(used) if used.name == "Symbol" && used.symbol.is_none())
                {
                    return Ok(PropertyKey::Symbol(UniqueSymbol::WellKnown(name)));
                }
                let ty = self.type_of_expression(key.to(value)).resolved()?;
                self.key_of_type(ty).ok_or(Cause::ComputedKey)
            }
            _ => Err(Cause::Unsupported),
        }
    }

    /// The enum member or number that a computed key is written with.
    pub(crate) fn computed_key_type(&mut self, property: &Property) -> Option<TypeId> {
        let declaration = property.declaration.filter(|_| property.key.name().is_some())?;
        let module = self.module(declaration.file);
        let Kind::ComputedKey(value) = module.kind(module.name_node(declaration.node)?) else {
            return None;
        };
        let ty = self.type_of_expression(declaration.to(value));
        Some(self.regular(ty)).filter(|&ty| self.is(ty, TypeFlags::LITERAL))
    }

    /// The members that the declarations of a class or interface list, inherited ones aside.
    pub fn instance_members(&mut self, target: SymbolRef) -> Rc<Shape> {
        self.memo(
            |this| &mut this.members.instances,
            target,
            |this| match this.type_declarations(target).first() {
                Some(&first) => this.written_shape(first, Side::Instance),
                None => Rc::default(),
            },
        )
    }

    /// `container` is a type literal, or the first declaration of its symbol, or a class for `Static`.
    pub(super) fn written_shape(&mut self, container: NodeRef, side: Side) -> Rc<Shape> {
        self.memo(
            |this| &mut this.members.written,
            (container, side),
            |this| {
                let (containers, mapper) = match this.program.declared_symbol(container) {
                    Some(symbol) if side == Side::Instance => {
                        let parameters = this.member_parameters(symbol);
                        (this.type_declarations(symbol), this.mapper_of(&parameters, &parameters))
                    }
                    _ => (smallvec::smallvec![container], this.environment(&[container])),
                };
                Rc::new(this.read_members(&containers, side, mapper))
            },
        )
    }

    fn read_members(&mut self, containers: &[NodeRef], side: Side, mapper: MapperId) -> Shape {
        let (mut shape, mut shared) = (Shape::default(), Postponed::default());
        for &container in containers {
            let module = self.module(container.file);
            shape.properties.reserve(module.members(container.node).len());
            for &member in module.members(container.node) {
                if module.modifiers(member).contains(Modifiers::STATIC) == (side == Side::Static) {
                    self.read_member(&mut shape, &mut shared, container.to(member), mapper);
                }
            }
        }
        self.add_computed_indexes(&mut shape, &shared.computed, mapper);
        for overloads in shared.overloads.into_values() {
            self.members
                .overloads
                .extend(overloads.iter().map(|&member| (member, overloads.clone())));
        }
        shape
    }

    fn read_member(
        &mut self,
        shape: &mut Shape,
        shared: &mut Postponed,
        member: NodeRef,
        mapper: MapperId,
    ) {
        let module = self.module(member.file);
        let flags = match (module.kind(member.node), module.as_function(member.node)) {
            (Kind::Property { annotation: Some(names), .. }, _)
                if self.is_library(member.file)
                    && module.name(member.node).is_some_and(|name| name == INCOMPLETE_MARK) =>
            {
                let names = self.type_of_annotation(member.to(names));
                if let Some(Literal::String(names)) = self.literal_value(names) {
                    shape.omitted.push(names);
                }
                shape.incomplete = Some(Cause::MissingLibrary);
                return;
            }
            (Kind::Property { .. } | Kind::Parameter { .. }, _) => PropertyFlags::empty(),
            (Kind::IndexSignature { modifiers, key: Some(key), value }, _) => {
                let value = value.map_or(Deferred::Known(TypeId::ANY), |value| {
                    Deferred::Declared(member.to(value), mapper)
                });
                return self.read_index(
                    shape,
                    member.to(key),
                    value,
                    modifiers.contains(Modifiers::READONLY),
                );
            }
            (_, Some(function)) => match function.kind {
                FunctionKind::CallSignature => {
                    return shape.calls.push(self.declared_signature(member));
                }
                FunctionKind::ConstructSignature => {
                    return shape.constructs.push(self.declared_signature(member));
                }
                FunctionKind::Constructor => {
                    let fields = module.list(function.parameters).iter().filter(|&&parameter| {
                        module.modifiers(parameter).contains(Modifiers::PROPERTY)
                    });
                    return fields.for_each(|&field| {
                        self.read_member(shape, shared, member.to(field), mapper)
                    });
                }
                FunctionKind::Getter => PropertyFlags::ACCESSOR | PropertyFlags::READONLY,
                FunctionKind::Setter => PropertyFlags::ACCESSOR,
                _ => PropertyFlags::METHOD,
            },
            _ => return,
        };
        match self.written_property(member, flags, mapper) {
            Err(Cause::ComputedKey) => shared.computed.push(member),
            Err(cause) => shape.incomplete = Some(cause),
            Ok(property) => add_or_overload(shape, &mut shared.overloads, property),
        }
    }

    fn written_property(
        &mut self,
        member: NodeRef,
        mut flags: PropertyFlags,
        mapper: MapperId,
    ) -> Result<Property, Cause> {
        let module = self.module(member.file);
        let name = module.name_node(member.node).ok_or(Cause::Unsupported)?;
        let key = self.key_of_node(member.to(name))?;

        flags |= property_flags(module.modifiers(member.node));
        flags.set(PropertyFlags::NUMERIC, matches!(module.kind(name), Kind::NumericKey(_)));
        Ok(Property {
            key,
            flags,
            declaration: Some(member),
            ty: Deferred::Declared(member, mapper),
        })
    }

    fn read_index(&mut self, shape: &mut Shape, keys: NodeRef, value: Deferred, readonly: bool) {
        let keys = self.type_of_annotation(keys);
        shape.incomplete = shape.incomplete.or(keys.cause());
        for &key in self.union_members(keys).iter() {
            if self.is_index_key(key) && shape.indexes.iter().all(|index| index.key != key) {
                shape.indexes.push(IndexInfo { key, value, readonly });
            }
        }
    }

    /// The methods or accessors that share a key with this function, in order; else it alone.
    pub fn overloads(&mut self, node: NodeRef) -> Overloads {
        let module = self.module(node.file);
        match self.parent(node).map(|owner| (owner, self.kind(owner))) {
            Some((owner, Kind::ObjectLiteral(_))) => {
                let is_twin = |&&member: &&_| {
                    member == node.node
                        || (module.as_function(member).is_some()
                            && module
                                .name(member)
                                .is_some_and(|name| module.name(node.node) == Some(name)))
                };
                if module
                    .as_function(node.node)
                    .is_some_and(|function| function.kind != FunctionKind::Method)
                {
                    return module
                        .members(owner.node)
                        .iter()
                        .filter(is_twin)
                        .map(|&member| node.to(member))
                        .collect();
                }
            }
            Some((owner, Kind::TypeLiteral(_))) => _ = self.written_shape(owner, Side::Instance),
            Some((owner, Kind::Class(_)))
                if module.modifiers(node.node).contains(Modifiers::STATIC) =>
            {
                self.written_shape(owner, Side::Static);
            }
            Some((owner, Kind::Class(_) | Kind::Interface { .. })) => {
                self.program.declared_symbol(owner).map(|symbol| self.instance_members(symbol));
            }
            _ => {}
        }
        self.members.overloads.get(&node).cloned().unwrap_or_else(|| smallvec::smallvec![node])
    }
}

/// The first declaration of a key gives its type, and later methods and accessors join it.
fn add_or_overload(
    shape: &mut Shape,
    shared: &mut FxHashMap<NodeRef, Overloads>,
    property: Property,
) {
    let Some(first) = shape.properties.get_mut(&property.key) else { return shape.add(property) };
    let kind = first.flags & property.flags & (PropertyFlags::METHOD | PropertyFlags::ACCESSOR);
    if let (false, Some(head), Some(next)) =
        (kind.is_empty(), first.declaration, property.declaration)
    {
        shared.entry(head).or_insert_with(|| smallvec::smallvec![head]).push(next);
        first.flags.set(PropertyFlags::READONLY, first.is_readonly() && property.is_readonly());
    }
}
