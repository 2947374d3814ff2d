//! Runs the binary on small projects laid out on disk.

mod assignable;
mod determinism;
mod discovery;
mod encodings;
mod libraries;
mod limits;
mod mutation;
mod resolution;
mod sandbox;
mod tsconfig;
