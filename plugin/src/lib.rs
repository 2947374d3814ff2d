//! The SWC plugin. A host starts it anew for each module, so nothing here outlives one.

#[cfg(target_family = "wasm")]
mod abi;
mod alone;
mod check;
mod disk;
mod indexed;
mod links;
mod names;
mod options;
mod output;
mod snapshot_host;

use std::path::Path;

pub use names::is_checked;
pub use output::{Message, Output};

/// What the host tells of one module.
pub struct Input<'a> {
    pub file_name: Option<&'a str>,
    pub is_turbopack: bool,
    pub text: &'a str,
    /// As JSON.
    pub options: Option<&'a str>,
    /// As the host's system names it.
    pub working_folder: &'a str,
    /// Where this module can read the working folder.
    pub mount: &'a Path,
}

pub fn run(input: &Input) -> Output {
    match check::check(input) {
        Ok(verdict) => Output::new(&verdict, input),
        Err(error) => Output::failure(&error),
    }
}
