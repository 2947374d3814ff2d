//! Findings and what is made of them: code frames, fingerprints, baselines and reports.

pub mod baseline;
mod finding;
mod fingerprint;
mod fixes;
#[cfg(not(target_family = "wasm"))]
pub mod formats;
pub mod frames;
mod input_error;
mod position;
pub mod report;
mod wording;

pub use finding::{Confidence, Edit, FileOutcome, Finding, Fix, Related, Severity};
pub use fingerprint::Fingerprints;
pub use fixes::SafeEdits;
pub use input_error::InputError;
pub use position::{LineIndex, Position};
pub use wording::counted;
