//! How far the analyses look. Reaching a limit leaves a check undecided, and the report counts it.

use crate::{Cause, Semantics};

#[derive(Clone, Copy, Debug)]
pub enum Limit {
    /// The expressions that one search for the uses or the sources of a value visits.
    FlowSteps,
    /// How deep inside a value, or inside the objects around it, a part is followed.
    PathLength,
    /// Searches that start other searches, and other recursion over the code.
    Nesting,
    /// The calls, one inside another, through which the effect of a call is followed.
    CallDepth,
    /// The pairs of parts of a source and a target type that are compared.
    Parts,
    /// The conditions before a node, and the members or alternatives beside one.
    Neighbors,
    /// The classes and interfaces above one.
    Ancestors,
    /// The files that are searched for a finding that a comment at its cause suppresses.
    Dependents,
    /// How far into a type the pre-filter looks.
    TypeDepth,
    /// A union with more members is a family of types, as of syntax nodes, and no bag of options.
    Family,
    /// The declarations that the pre-filter reads for one value, and the members of one type.
    Declarations,
}

impl Limit {
    pub const fn value(self) -> usize {
        match self {
            Self::FlowSteps => 512,
            Self::PathLength => 5,
            Self::Nesting => 8,
            Self::TypeDepth => 3,
            Self::Family => 6,
            Self::Declarations => 48,
            Self::CallDepth => 4,
            Self::Parts | Self::Neighbors => 256,
            Self::Ancestors => 64,
            Self::Dependents => 2048,
        }
    }
}

impl Semantics<'_, '_> {
    /// Whether `count` is below the limit. If it is not, the current check is undecided.
    pub fn within(&mut self, limit: Limit, count: usize) -> bool {
        let is_within = count < limit.value();
        if !is_within {
            self.doubt = self.doubt.or(Some(Cause::Budget));
        }
        is_within
    }

    /// The first items that the limit allows.
    pub fn limited<'i, T>(&mut self, limit: Limit, items: &'i [T]) -> &'i [T] {
        if self.within(limit, items.len()) { items } else { &items[..limit.value()] }
    }
}
