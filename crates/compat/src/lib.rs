//! The compatibility core: a lazy type checker that answers as TypeScript's does.
//!
//! A [`Program`] joins the files of one project and follows names to their declarations. A [`Checker`]
//! works out only the types that it is asked for, and reports no errors: the code is assumed to
//! compile. Whatever it cannot work out becomes an unresolved type or an unknown [`Answer`], never a
//! guess. Its caches change how long an answer takes, not what it is.
//!
//! | Module | Answers |
//! | --- | --- |
//! | `types` | What a type is, and what unions, `keyof`, mapped and conditional types give |
//! | `declared` | What an annotation or a declaration means |
//! | `members` | Which properties and signatures a type has |
//! | `relate` | Whether one type fits another, and why not |
//! | `infer` | Which type arguments make one type match another |
//! | `expr` | Which type an expression has, and which its place expects |
//! | `narrow` | What guards and assignments say of a reference |
//!
//! Where a function copies the compiler, its comment names the function in the compiler's
//! `checker.ts`. typescript-go uses the same names.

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
pub use host::{FileId, Host, JSX_RUNTIME, MemoryHost, NodeRef, Position, SymbolRef};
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
