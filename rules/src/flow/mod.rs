//! Where values flow, where they come from, and what is done to them afterwards.

mod clause;
mod demand;
mod site;

pub use clause::Clause;
pub use site::{Site, Slot};
