//! `soundcheck explain RULE`.

use std::process::ExitCode;

use soundcheck_rules::find_rule;

use super::RuleName;
use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// A name from `soundcheck rules`
    #[arg(value_parser = RuleName, hide_possible_values = true)]
    rule: String,
}

pub fn run(args: &Args) -> anyhow::Result<ExitCode> {
    terminal::print(&find_rule(&args.rule)?.manual())?;
    Ok(ExitCode::SUCCESS)
}
