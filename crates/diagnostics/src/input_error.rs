//! The error for settings that a user wrote or stored.

use std::fmt;

use crate::Position;

/// A fault in a configuration, a baseline, a plugin's options or a flag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    /// Where the fault is, if it is in a text.
    pub position: Option<Position>,
    pub message: String,
}

impl InputError {
    pub fn new(message: String) -> Self {
        Self { position: None, message }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Position { line, column }) = self.position {
            write!(f, "{line}:{column}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for InputError {}
