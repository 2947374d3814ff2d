//! Findings and what is made of them: code frames, fingerprints, baselines and reports.

pub mod baseline;
mod finding;
mod fingerprint;
pub mod frames;
mod input_error;
mod position;
pub mod report;

pub use finding::{Confidence, Edit, FileOutcome, Finding, Fix, Related, Severity};
pub use fingerprint::Fingerprints;
pub use input_error::InputError;
pub use position::{LineIndex, Position};
