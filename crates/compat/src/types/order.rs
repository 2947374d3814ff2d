//! The order of a union's members, after the compiler's `compareTypes`.
//!
//! Ids depend on what was checked before, so the order uses only what a type is made of: its kind,
//! then its name or value, then where it is declared, then its parts. Each type has a sort key with
//! its kind and the start of its name, which decides most comparisons.

use std::cmp::Ordering;

use soundcheck_symbols::Name;

use super::parts::{Part, list_parts, parts_of};
use crate::{Checker, FileId, Literal, NodeRef, Origin, SymbolRef, Type, TypeId};

/// Up to this many members, a scan is quicker than a binary search.
const MAX_SCANNED: usize = 32;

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

pub(super) fn literal_key(value: Literal) -> u64 {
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

fn first_unequal(
    left: impl Iterator<Item = Part>,
    right: impl Iterator<Item = Part>,
) -> Option<(Part, Part)> {
    left.zip(right).find(|(own, other)| own != other)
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
        // Wide unions are mostly of intersections, whose parts need no listing.
        if let (Type::Intersection(own), Type::Intersection(other)) =
            (self.get(left), self.get(right))
        {
            return first_unequal(list_parts(self.slice(own)), list_parts(self.slice(other)));
        }
        let (own, other) = (parts_of(self, left), parts_of(self, right));
        first_unequal(own.iter().copied(), other.iter().copied())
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
