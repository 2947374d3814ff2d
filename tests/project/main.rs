//! Runs the binary on small projects laid out on disk.

mod assignable;
#[cfg(unix)]
mod compiler;
mod components;
mod determinism;
mod discovery;
mod encodings;
#[cfg(unix)]
mod history;
mod libraries;
mod limits;
mod mutation;
mod notes;
mod resolution;
mod sandbox;
mod tsconfig;
mod watch;
mod workspace;
