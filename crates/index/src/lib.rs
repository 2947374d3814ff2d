//! The project index, which the command line writes and the SWC plugin reads.
//!
//! It holds each module's findings under a hash of its text, so that an unchanged module costs
//! three small reads. A snapshot of all sources and resolutions serves modules edited since.

mod contents;
mod file;
pub mod paths;
mod recipe;

pub use contents::{
    Entry, Link, Project, Snapshot, SourceFile, Stamp, StoredOutline, TextFile, Watched, text_hash,
};
pub use file::{IndexError, Reader, encode};
pub use recipe::Recipe;

/// Below the working folder, which is all that a plugin can see. It is not in `node_modules`,
/// because that may be a link.
pub const FOLDER: &str = ".soundcheck";
pub const FILE: &str = ".soundcheck/index";
