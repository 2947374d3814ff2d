//! The `soundcheck` binary, run as a user runs it.

mod baselines;
mod commands;
mod configuration;
mod dependencies;
mod example;
mod fixes;
mod flags;
mod release;
mod reports;
mod sandbox;
mod schemas;
mod suppressions;
mod syntax;
