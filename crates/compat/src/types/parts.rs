//! A type's data as a flat sequence without ids, for `order` to compare.

use super::order::literal_key;
use crate::{
    Checker, Deferred, Literal, MapperId, NodeRef, Origin, ParameterOrigin, PropertyKey, Shape,
    SignatureId, SymbolRef, Type, TypeId, TypeList, UniqueSymbol,
};
use smallvec::SmallVec;
use soundcheck_symbols::Name;

/// One piece of a type's data. A number precedes each choice and each list, so the first pieces in
/// which two types differ are of one variant.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Number(usize),
    Text(Name),
    Node(NodeRef),
    Symbol(SymbolRef),
    Type(TypeId),
}

pub(super) fn parts_of(checker: &Checker, ty: TypeId) -> SmallVec<[Part; 16]> {
    let mut parts = Parts { checker, all: SmallVec::new() };
    parts.of_type(ty);
    parts.all
}

pub(super) fn list_parts(types: &[TypeId]) -> impl Iterator<Item = Part> {
    std::iter::once(Part::Number(types.len())).chain(types.iter().map(|&ty| Part::Type(ty)))
}

struct Parts<'c, 'p> {
    checker: &'c Checker<'p>,
    all: SmallVec<[Part; 16]>,
}

impl Parts<'_, '_> {
    fn number(&mut self, number: impl Into<usize>) {
        self.all.push(Part::Number(number.into()));
    }

    fn variant(&mut self, tag: u8, parts: &[Part]) {
        self.number(tag);
        self.all.extend_from_slice(parts);
    }

    fn optional_node(&mut self, node: Option<NodeRef>) {
        self.variant(node.is_some().into(), node.map(Part::Node).as_slice());
    }

    fn types(&mut self, types: &[TypeId]) {
        self.all.extend(list_parts(types));
    }

    fn list(&mut self, list: TypeList) {
        self.types(self.checker.slice(list));
    }

    fn texts(&mut self, texts: &[Name]) {
        self.number(texts.len());
        self.all.extend(texts.iter().map(|&text| Part::Text(text)));
    }

    fn mapper(&mut self, mapper: MapperId) {
        let pairs = self.checker.pairs(mapper);
        self.number(pairs.len());
        self.all.extend(pairs.iter().flat_map(|&(from, to)| [Part::Type(from), Part::Type(to)]));
    }

    fn under(&mut self, tag: u8, node: NodeRef, mapper: MapperId) {
        self.variant(tag, &[Part::Node(node)]);
        self.mapper(mapper);
    }

    fn of_type(&mut self, ty: TypeId) {
        match self.checker.get(ty) {
            Type::Literal { value, fresh } => {
                if let Literal::String(text) | Literal::Number(text) | Literal::BigInt(text) = value
                {
                    self.all.push(Part::Text(text));
                }
                self.number(fresh);
            }
            Type::EnumMember { owner, name, value, fresh } => {
                // By value, as enums mostly list their members.
                let key = value.map_or(0, literal_key);
                self.all.push(Part::Symbol(owner));
                self.variant(
                    0,
                    &[key >> 32, key & 0xffff_ffff].map(|half| Part::Number(half as usize)),
                );
                self.all.push(Part::Text(name));
                self.number(fresh);
            }
            Type::UniqueSymbol(symbol) => self.key(PropertyKey::Symbol(symbol)),
            Type::Union(members) | Type::Intersection(members) => self.list(members),
            Type::Reference { target, arguments } => {
                self.all.push(Part::Symbol(target));
                self.list(arguments);
            }
            Type::Tuple { elements, layout, readonly } => {
                self.number(readonly);
                self.list(elements);
                for &(kind, label) in self.checker.store.layouts.get(layout.0).iter() {
                    self.number(kind as u8);
                    self.texts(label.as_slice());
                }
            }
            Type::Object { origin, mapper } => {
                match origin {
                    Origin::Value(symbol) => self.variant(0, &[Part::Symbol(symbol)]),
                    Origin::TypeLiteral(node) | Origin::Function(node) => {
                        self.variant(1, &[Part::Node(node)]);
                    }
                    Origin::GlobalThis => self.variant(2, &[]),
                }
                self.mapper(mapper);
            }
            Type::Mapped { node, mapper }
            | Type::Conditional { node, mapper }
            | Type::Lazy { node, mapper } => self.under(0, node, mapper),
            Type::Synthetic(shape) => self.shape(self.checker.synthetic_shape(shape)),
            Type::Parameter { origin, mapper } => {
                match origin {
                    ParameterOrigin::Declared(node) => self.variant(0, &[Part::Node(node)]),
                    ParameterOrigin::This(owner) => self.variant(1, &[Part::Symbol(owner)]),
                    ParameterOrigin::Unconstrained(ty) => self.variant(2, &[Part::Type(ty)]),
                    ParameterOrigin::Marker(marker) => self.variant(3 + marker as u8, &[]),
                }
                self.mapper(mapper);
            }
            Type::KeyOf(operand) | Type::NoInfer(operand) => self.types(&[operand]),
            Type::IndexedAccess { object, index } => self.types(&[object, index]),
            Type::Template { texts, parts } => {
                self.texts(&self.checker.names(texts));
                self.list(parts);
            }
            Type::StringMapping { casing, operand } => {
                self.variant(casing as u8, &[Part::Type(operand)]);
            }
            _ => {}
        }
    }

    fn key(&mut self, key: PropertyKey) {
        match key {
            PropertyKey::Name(name) => self.variant(0, &[Part::Text(name)]),
            PropertyKey::Private(name, class) => {
                self.variant(1, &[Part::Text(name), Part::Node(class)]);
            }
            PropertyKey::Symbol(UniqueSymbol::WellKnown(name)) => {
                self.variant(2, &[Part::Text(name)]);
            }
            PropertyKey::Symbol(UniqueSymbol::Declared(node)) => {
                self.variant(3, &[Part::Node(node)]);
            }
        }
    }

    fn deferred(&mut self, deferred: Deferred) {
        match deferred {
            Deferred::Known(ty) => self.variant(0, &[Part::Type(ty)]),
            Deferred::Declared(node, mapper) => self.under(1, node, mapper),
            Deferred::Returned(node, mapper) => self.under(2, node, mapper),
            Deferred::Siblings { member, mapper } => self.under(3, member, mapper),
            Deferred::Value(symbol) => self.variant(4, &[Part::Symbol(symbol)]),
            Deferred::Mapped { owner, key } => self.variant(5, &[owner, key].map(Part::Type)),
            Deferred::Unmapped { source, mapped } => {
                self.variant(6, &[source, mapped].map(Part::Type));
            }
            Deferred::Combined { owner, key } => {
                self.variant(7, &[Part::Type(owner)]);
                self.key(key);
            }
        }
    }

    fn shape(&mut self, shape: &Shape) {
        self.optional_node(shape.origin);
        self.number(shape.flags.bits());
        self.number(shape.incomplete.map_or(0, |cause| cause as u8 + 1));
        self.texts(&shape.omitted);
        self.number(shape.properties.len());
        for property in shape.properties.values() {
            self.key(property.key);
            self.number(property.flags.bits());
            self.optional_node(property.declaration);
            self.deferred(property.ty);
        }
        self.number(shape.indexes.len());
        for index in &shape.indexes {
            self.variant(index.readonly.into(), &[Part::Type(index.key)]);
            self.deferred(index.value);
        }
        for signatures in [&shape.calls, &shape.constructs] {
            self.number(signatures.len());
            signatures.iter().for_each(|&signature| self.signature(signature));
        }
    }

    fn signature(&mut self, id: SignatureId) {
        let signature = self.checker.signature(id);
        self.optional_node(signature.declaration);
        self.types(&signature.type_parameters);
        self.mapper(signature.outer);
        self.number(signature.required);
        for flag in [signature.has_rest, signature.is_abstract, signature.this.is_some()] {
            self.number(flag);
        }
        signature.this.into_iter().for_each(|this| self.deferred(this));
        self.number(signature.parameters.len());
        for parameter in &signature.parameters {
            self.optional_node(parameter.declaration);
            self.number(parameter.optional);
            self.deferred(parameter.ty);
        }
        self.deferred(signature.returns);
    }
}
