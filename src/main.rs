//! The `soundcheck` command line.

mod baseline_file;
mod changes;
mod commands;
mod files;
mod fixing;
mod indexing;
mod progress;
mod report;
mod run;
mod settings;
mod terminal;
mod timings;
mod watch;

use std::process::ExitCode;

use clap::Parser;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    terminal::honour_force_color();
    commands::Cli::parse().run().unwrap_or_else(|error| {
        terminal::error(&format!("{error:#}"));
        ExitCode::from(commands::EXIT_INCOMPLETE)
    })
}
