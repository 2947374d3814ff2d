//! Where values flow, where they come from, and what is done to them afterwards.
//!
//! - [`Site`] and [`Clause`] are the places where a value or type is taken for another.
//! - Forwards: `summary` says what one function does with a value, `reach` chains summaries across
//!   files, and `writes` judges what they store.
//! - Backwards: [`Origin`] traces a value to where it was made.

mod cache;
mod callee;
mod clause;
mod demand;
mod exposure;
mod guards;
mod interest;
mod journey;
mod library;
mod openings;
mod origin;
mod pairs;
mod path;
mod price;
mod reach;
mod receiver;
mod roots;
mod sharing;
mod site;
mod slot;
mod stored;
mod summary;
mod variables;
mod writes;

pub(crate) use callee::{behind_signature, declared_member, implementation, returned_values};
pub(crate) use clause::Clause;
pub(crate) use interest::Interest;
pub(crate) use journey::Journey;
pub(crate) use library::MethodCall;
pub(crate) use openings::Openings;
pub(crate) use origin::{Callers, Origin, Seen};
pub(crate) use pairs::Pair;
pub(crate) use path::{Access, Path, quote, spell, type_along};
pub(crate) use price::is_cheap;
pub(crate) use reach::{effects_on, effects_on_variable};
pub(crate) use receiver::receiver_uses;
pub(crate) use site::Site;
pub(crate) use slot::{Slot, outermost};
pub(crate) use summary::Action;
pub(crate) use writes::{Place, Protection, Stored, Write};
