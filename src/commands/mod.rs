//! The commands and their flags.

mod assignable;
mod completions;
mod explain;
mod index;
mod init;
mod lint;
mod rule_name;
mod rules;
mod server;

use std::process::ExitCode;

pub use rule_name::RuleName;

/// Error-level findings, or too many warnings.
pub const EXIT_FINDINGS: u8 = 1;
/// The job was not fully done. `clap` uses the same code for a bad flag.
pub const EXIT_INCOMPLETE: u8 = 2;

const AFTER_HELP: &str = "\
Examples:
  soundcheck                                   Lint the current project
  soundcheck src/api main.ts                   Lint some folders and files
  soundcheck --only method-bivariance          Run one rule
  soundcheck --write-baseline baseline.json    Accept today's findings...
  soundcheck --baseline baseline.json          ...and fail on new ones only
  soundcheck --format sarif --output out.sarif Write a report for code scanning
  soundcheck explain unsound-downcast          Read a rule's manual page

Exit codes:
  0  No errors, and warnings within --max-warnings
  1  Errors, or too many warnings
  2  The job was not fully done: a bad flag, configuration or file, or no file matched";

/// Finds the bugs that `tsc --strict` lets through
#[derive(clap::Parser)]
#[command(name = "soundcheck", bin_name = "soundcheck", version, after_help = AFTER_HELP)]
#[command(args_conflicts_with_subcommands = true, args_override_self = true)]
pub struct Cli {
    #[command(subcommand)]
    command: Option<Command>,

    #[command(flatten)]
    lint: lint::Args,
}

#[derive(clap::Subcommand)]
enum Command {
    /// List the rules
    Rules(rules::Args),
    /// Print a rule's manual page
    Explain(explain::Args),
    /// Write a starting soundcheck.json in the current folder
    Init,
    /// Write the project index, through which the SWC plugin sees imported types
    Index(index::Args),
    /// Run the language server on standard input and output
    Server(server::Args),
    /// Say whether one type can be assigned to another, and why not
    Assignable(assignable::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

impl Cli {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        match self.command {
            None => lint::run(self.lint),
            Some(Command::Rules(args)) => rules::run(&args),
            Some(Command::Explain(args)) => explain::run(&args),
            Some(Command::Init) => init::run(),
            Some(Command::Index(args)) => index::run(&args),
            Some(Command::Server(args)) => server::run(args),
            Some(Command::Assignable(args)) => assignable::run(&args),
            Some(Command::Completions(args)) => completions::run(&args),
        }
    }
}
