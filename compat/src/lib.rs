//! The compatibility core: types, relations, expression types and narrowing.
