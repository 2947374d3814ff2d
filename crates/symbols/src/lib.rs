//! Turns one SWC module into a compact tree with its scopes, declarations, imports and exports.
//!
//! SWC's AST is lowered once and dropped. What remains is immutable, so all workers share it.

mod binder;
mod cursor;
mod decode;
mod header;
mod limits;
mod lower;
mod module;
mod name;
mod names;
mod outline;
mod parse;
mod syntax;
mod table;

pub use decode::{decode, splice};
pub use module::{Modes, Module, Reference, Request, RequestKind, Role, StaticImport};
pub use name::Name;
pub use names::Occurrence;
pub use outline::{Outline, Part};
pub use parse::{ParseError, parse};
pub use swc_ecma_ast::{AssignOp, BinaryOp, UnaryOp};
pub use syntax::*;
pub use table::{Container, Scope, ScopeId, ScopeKind, Symbol, SymbolFlags, SymbolId};
