//! The order of a union's members, after the compiler's `compareTypes`.
//!
//! Ids depend on what was checked before, so the order uses only what a type is made of: its kind,
//! then its name or value, then where it is declared, then its parts. Each type has a sort key with
//! its kind and the start of its name, which decides most comparisons.

use std::cmp::Ordering;

use smallvec::SmallVec;
use soundcheck_symbols::Name;

use crate::{
    Checker, Deferred, FileId, Literal, MapperId, NodeRef, Origin, ParameterOrigin, PropertyKey,
    Shape, SignatureId, SymbolRef, Type, TypeId, TypeList, UniqueSymbol,
};

/// Up to this many members, a scan is quicker than a binary search.
const MAX_SCANNED: usize = 32;

/// One piece of a type's data. A number precedes each choice and each list, so the first pieces in
/// which two types differ are of one variant.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Number(usize),
    Text(Name),
    Node(NodeRef),
    Symbol(SymbolRef),
    Type(TypeId),
}

/// The order of the compiler's `TypeFlags`.
fn rank(ty: Type) -> u8 {
    match ty {
        Type::Unresolved(_) => 0,
        Type::Any => 1,
        Type::Unknown => 2,
        Type::Undefined => 3,
        Type::Null => 4,
        Type::Void => 5,
        Type::String => 6,
        Type::Number => 7,
        Type::BigInt => 8,
        Type::Symbol => 9,
        Type::Literal { value: Literal::String(_), .. } => 10,
        Type::Literal { value: Literal::Number(_), .. } => 11,
        Type::Literal { value: Literal::BigInt(_), .. } => 12,
        Type::Literal { value: Literal::Boolean(_), .. } => 13,
        Type::UniqueSymbol(_) => 14,
        Type::EnumMember { .. } => 15,
        Type::NonPrimitive => 16,
        Type::Never => 17,
        Type::Parameter { .. } => 18,
        Type::Reference { .. } => 19,
        Type::Tuple { .. } => 20,
        Type::Object { .. } => 21,
        Type::Mapped { .. } => 22,
        Type::Synthetic(_) => 23,
        Type::KeyOf(_) => 24,
        Type::Template { .. } => 25,
        Type::StringMapping { .. } => 26,
        Type::NoInfer(_) => 27,
        Type::IndexedAccess { .. } => 28,
        Type::Conditional { .. } => 29,
        Type::Union(_) => 30,
        Type::Intersection(_) => 31,
        Type::Lazy { .. } => 32,
    }
}

fn text_key(text: &str) -> u64 {
    let (mut bytes, length) = ([0; 8], text.len().min(8));
    bytes[..length].copy_from_slice(&text.as_bytes()[..length]);
    u64::from_be_bytes(bytes)
}

fn literal_key(value: Literal) -> u64 {
    match value.as_number() {
        Some(number) if number.is_sign_negative() => !number.to_bits(),
        Some(number) => number.to_bits() | 1 << 63,
        None => text_key(value.text()),
    }
}

/// `name` is that of the class, interface or enum, if the type has one.
pub(super) fn sort_key(ty: Type, name: Option<Name>) -> u64 {
    let detail = match ty {
        Type::Literal { value, .. } => literal_key(value),
        _ => name.map_or(0, |name| text_key(name.as_str())),
    };
    u64::from(rank(ty)) << 56 | detail >> 8
}

impl Checker<'_> {
    /// A total order that is the same in every checker.
    pub fn compare_types(&self, mut left: TypeId, mut right: TypeId) -> Ordering {
        while left != right {
            let order = self.sort_key(left).cmp(&self.sort_key(right));
            if order.is_ne() {
                return order;
            }
            match self.first_difference(left, right) {
                Some((Part::Type(own), Part::Type(other))) => (left, right) = (own, other),
                Some((own, other)) => return self.compare_parts(own, other),
                // Only built-in types, whose ids are fixed, have the same data.
                None => break,
            }
        }
        left.0.cmp(&right.0)
    }

    /// Puts types in the order of a union's members, and drops repeats.
    pub fn sort_types(&self, types: &mut crate::Types) {
        types.sort_by(|&left, &right| self.compare_types(left, right));
        types.dedup();
    }

    /// Whether `ty` is among `members`, which are in a union's order.
    pub fn contains_type(&self, members: &[TypeId], ty: TypeId) -> bool {
        if members.len() <= MAX_SCANNED {
            return members.contains(&ty);
        }
        members.binary_search_by(|&member| self.compare_types(member, ty)).is_ok()
    }

    pub(crate) fn compare_symbols(&self, left: SymbolRef, right: SymbolRef) -> Ordering {
        let name = |symbol| self.program.symbol(symbol).name.as_str();
        (name(left).cmp(name(right)))
            .then_with(|| self.compare_files(left.file, right.file))
            .then(left.symbol.cmp(&right.symbol))
    }

    /// Paths are read from their end, which is the same from any current folder. The pieces of one
    /// library file share its path.
    fn compare_files(&self, left: FileId, right: FileId) -> Ordering {
        if left == right {
            return Ordering::Equal;
        }
        let (left, right) = (self.module(left), self.module(right));
        left.path
            .bytes()
            .rev()
            .cmp(right.path.bytes().rev())
            .then_with(|| left.text.cmp(&right.text))
    }

    fn compare_parts(&self, left: Part, right: Part) -> Ordering {
        match (left, right) {
            (Part::Number(left), Part::Number(right)) => left.cmp(&right),
            (Part::Text(left), Part::Text(right)) => left.as_str().cmp(right.as_str()),
            (Part::Symbol(left), Part::Symbol(right)) => self.compare_symbols(left, right),
            (Part::Node(left), Part::Node(right)) => {
                self.compare_files(left.file, right.file).then(left.node.cmp(&right.node))
            }
            _ => unreachable!("the parts before these two chose their variant"),
        }
    }

    fn first_difference(&self, left: TypeId, right: TypeId) -> Option<(Part, Part)> {
        if let Some((own, other)) = self.origin_node(left).zip(self.origin_node(right))
            && own != other
        {
            return Some((Part::Node(own), Part::Node(other)));
        }
        let [left, right] = [left, right].map(|ty| {
            let mut parts = Parts { checker: self, all: SmallVec::new() };
            parts.of_type(ty);
            parts.all
        });
        left.iter().copied().zip(right.iter().copied()).find(|(own, other)| own != other)
    }

    /// The first part of an anonymous type, which spares listing the others.
    fn origin_node(&self, ty: TypeId) -> Option<NodeRef> {
        match self.get(ty) {
            Type::Object { origin: Origin::TypeLiteral(node) | Origin::Function(node), .. } => {
                Some(node)
            }
            Type::Synthetic(shape) => self.synthetic_shape(shape).origin,
            _ => None,
        }
    }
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
        self.number(types.len());
        self.all.extend(types.iter().map(|&ty| Part::Type(ty)));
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
