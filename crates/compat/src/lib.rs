//! The compatibility core: types, relations, expression types and narrowing.
//!
//! Everything is computed on demand by a [`Checker`], and whatever it cannot work out becomes an
//! unresolved type or an unknown [`Answer`], never a guess.

mod answer;
mod budget;
mod checker;
mod declared;
mod expr;
mod host;
mod infer;
mod members;
mod memo;
mod narrow;
mod options;
mod print;
mod program;
mod relate;
mod types;

pub use answer::{Answer, Cause, Lookup};
pub use checker::Checker;
pub use expr::returned_values;
pub use host::{FileId, Host, JSX_RUNTIME, MemoryHost, NodeRef, SymbolRef};
pub use narrow::{Condition, Definitions, Outcome};
pub use options::CompilerOptions;
pub use program::Program;
pub use relate::{Fault, Reason, Relation, Step, Variance};
pub use types::*;

use soundcheck_symbols::{Module, Role};

/// The standard library that stands in where TypeScript's own is not at hand.
pub const PRELUDE: &str = include_str!("../prelude.d.ts");
pub const PRELUDE_PATH: &str = "soundcheck:prelude.d.ts";

pub fn prelude() -> Module {
    soundcheck_symbols::parse(PRELUDE_PATH, PRELUDE.to_owned(), Role::Library)
        .expect("the prelude parses")
}
