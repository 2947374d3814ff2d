//! The value-flow analysis.
//!
//! It runs on demand from one expression, in either direction: [`Semantics::uses`] finds what is
//! done to a value, and [`Trace`] finds the expressions that a value comes from. Both go through
//! variables, patterns, literals, fields, props, calls, returns and imports, and both return the
//! [`Route`] that they took.
//!
//! - A search follows a *part* of a value, named by a [`Path`] of accesses. Putting a value in a
//!   literal and reading it out again cancel.
//! - Variables are flow-sensitive, by the reaching definitions of the core's control-flow graph.
//! - Calls are context-sensitive. A search that enters a function leaves it by the same call, and
//!   only one that starts inside a function goes out to all its callers.
//! - Fields of classes are matched by their declaration, whichever object has them. With
//!   [`Scope::Stored`] the properties of other types are too.
//! - Code that is not in sight ends a search, unless the library table says what it does.
//!
//! The walk is syntactic. It needs a type only to tell which member an access means.
//!
//! [`Semantics::uses`]: crate::Semantics::uses

mod backward;
mod calls;
mod escape;
mod forward;
mod guards;
mod path;
mod route;
mod writes;

pub use backward::{Source, Trace, Visit};
pub use calls::{Callers, Invocation};
pub use escape::Sharing;
pub use forward::{Use, UseKind};
pub use path::{Access, Path};
pub use route::Route;
pub use writes::{Place, Stored, Write};

/// How far from its start a search goes. Each includes the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    /// The function that it starts in, and those that are called.
    Callees,
    /// The callers of that function, and the importers of a variable.
    Callers,
    /// Every read or write of a property that the value is stored in, on any object.
    Stored,
}
