//! All that a rule may ask about a program.
//!
//! [`Semantics`] is the facade between the compatibility core and the rules. The rules do not
//! depend on the core's crate, and this one does not export `Checker`, so a rule cannot reset a
//! budget, keep a cache or build a type behind the facade's back.
//!
//! | To learn | Ask | In |
//! | --- | --- | --- |
//! | What a name means, what type a node has, what a type holds | [`Semantics`] | `queries.rs` |
//! | Where a value is taken for another type | [`Site`], [`Part`] | `site/` |
//! | What a class or interface extends | [`HeritageClause`] | `heritage.rs` |
//! | Where a value goes | [`Semantics::uses`], [`Use::writes`] | `flow/forward.rs` |
//! | Where a value comes from | [`Trace`] | `flow/backward.rs` |
//! | What a call runs, and who calls a function | [`Semantics::implementation`], [`Semantics::callers`] | `flow/calls.rs` |
//! | What was checked on the way to a node | [`Semantics::guards`] | `flow/guards.rs` |
//! | How a function ends, given its arguments' types | [`Semantics::exits`] | `assume/` |
//! | What is read before its module has run | [`Semantics::early_reads`] | `load/` |
//! | What an enum holds, and what may hold one | [`Semantics::enum_members`] | `enums.rs` |
//! | What a library function does | [`Semantics::library_call`] | `library/` |
//! | How far to look | [`Limit`] | `limits.rs` |
//! | How to name a type or a value in a message | [`Semantics::spell`], [`Semantics::quote`] | `spelling.rs` |
//! | What needs no types | [`syntax`] | `syntax.rs` |
//!
//! No answer depends on what was asked before. A cached result is the one that computing it again
//! would give, and it brings along whether it reached a limit.

mod assume;
mod disjoint;
mod enums;
mod flow;
mod heritage;
mod library;
mod limits;
mod load;
mod model;
mod queries;
mod site;
mod spelling;
pub mod syntax;

pub use assume::{Assumptions, Exit, Reading, Way};
pub use enums::EnumMember;
pub use flow::{
    Access, Callers, Invocation, Path, Place, Route, Scope, Sharing, Source, Stored, Trace, Use,
    UseKind, Visit, Write,
};
pub use heritage::HeritageClause;
pub use library::{Effects, LibraryCall, Receiver, Returns, may_have_effect, may_visit_items};
pub use limits::Limit;
pub use load::{EarlyRead, Entries};
pub use model::{Checked, Semantics};
pub use site::{Hazards, Part, Site, SiteKind, Slot};
pub use soundcheck_compat::{
    Answer, Cause, CompilerOptions, Condition, Definitions, Fault, FileId, Global, Literal, Lookup,
    NodeRef, Outcome, Property, PropertyFlags, PropertyKey, Reason, Relation, Shape, Signature,
    SignatureId, SignatureKind, Step, SymbolRef, TypeFlags, TypeId, Types, UniqueSymbol,
};
