//! Detects generics that expand without end, as the compiler's `isDeeplyNestedType` does.
//!
//! The compiler counts an instantiation only if its id is higher than the last one's, which tells a
//! growing type from one that was written out and is being taken apart. Ids depend on what was
//! checked before, so the types' heights serve here.

use smallvec::SmallVec;

use crate::{
    Checker, LayoutId, NodeRef, Origin, ParameterOrigin, SymbolRef, Type, TypeFlags, TypeId,
};

/// What all instantiations of one piece of syntax share.
#[derive(Clone, Copy, PartialEq)]
enum RecursionIdentity {
    Symbol(SymbolRef),
    Node(NodeRef),
    Tuple(LayoutId),
    Type(TypeId),
}

#[derive(Clone, Copy)]
struct Level {
    ty: TypeId,
    identity: RecursionIdentity,
    height: u16,
    /// How many types with this identity, up to this one, are at least as tall as the one before.
    repeats: u16,
}

/// The types that a recursive walk is inside. An intersection has a level for each member.
#[derive(Default)]
pub(crate) struct TypeStack {
    levels: SmallVec<[Level; 4]>,
}

impl TypeStack {
    pub fn len(&self) -> usize {
        self.levels.len()
    }

    pub fn truncate(&mut self, length: usize) {
        self.levels.truncate(length);
    }

    pub fn top(&self) -> Option<TypeId> {
        self.levels.last().map(|level| level.ty)
    }

    /// Whether the type on top is at least the `limit`th of a growing series.
    pub fn is_deeply_nested(&self, limit: u16) -> bool {
        let top = self.levels.iter().rev().take_while(|level| Some(level.ty) == self.top());
        top.map(|level| level.repeats).any(|repeats| repeats >= limit)
    }

    pub fn push(&mut self, checker: &mut Checker, ty: TypeId) {
        let (start, height) = (self.levels.len(), checker.height(ty));
        for &member in checker.intersection_members(ty).iter() {
            let identity = checker.recursion_identity(member);
            let repeats = match self.levels.iter().rposition(|level| level.identity == identity) {
                Some(last) if last >= start => continue,
                Some(last) => {
                    self.levels[last].repeats + u16::from(height >= self.levels[last].height)
                }
                None => 1,
            };
            self.levels.push(Level { ty, identity, height, repeats });
        }
    }
}

impl Checker<'_> {
    /// The compiler's `getRecursionIdentity`, with `getMappedTargetWithSymbol`.
    fn recursion_identity(&mut self, mut ty: TypeId) -> RecursionIdentity {
        loop {
            ty = match self.get(ty) {
                Type::Reference { target, .. }
                | Type::Object { origin: Origin::Value(target), .. } => {
                    return RecursionIdentity::Symbol(target);
                }
                Type::Object {
                    origin: Origin::TypeLiteral(node) | Origin::Function(node), ..
                }
                | Type::Conditional { node, .. }
                | Type::Parameter { origin: ParameterOrigin::Declared(node), .. } => {
                    return RecursionIdentity::Node(node);
                }
                Type::Tuple { layout, .. } => return RecursionIdentity::Tuple(layout),
                Type::IndexedAccess { object, .. } => object,
                Type::Mapped { node, .. } => {
                    let source = self.mapped_syntax(ty).map(|syntax| self.modifiers_type(syntax));
                    match source.filter(|&source| self.height(source) < self.height(ty)) {
                        Some(source) if self.is(source, TypeFlags::OBJECT) => source,
                        _ => return RecursionIdentity::Node(node),
                    }
                }
                _ => return RecursionIdentity::Type(ty),
            };
        }
    }
}
