//! `soundcheck rules`.

use std::process::ExitCode;

use serde::Serialize;
use soundcheck_rules::{Level, RuleInfo, all_rules};
use tabled::builder::Builder;
use tabled::settings::Style;

use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// The form of the list
    #[arg(long, short, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Pretty,
    Json,
}

#[derive(Serialize)]
struct ListedRule {
    name: &'static str,
    level: Level,
    summary: &'static str,
    kinds: Vec<ListedKind>,
}

#[derive(Serialize)]
struct ListedKind {
    name: &'static str,
    optional: bool,
    summary: &'static str,
}

pub fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let rules: Vec<_> = all_rules().iter().map(listed).collect();
    let text = match args.format {
        Format::Pretty => table(&rules),
        Format::Json => serde_json::to_string_pretty(&rules)?,
    };
    terminal::print(&(text + "\n"))?;
    Ok(ExitCode::SUCCESS)
}

fn listed(rule: &RuleInfo) -> ListedRule {
    let kinds = rule.kinds().iter();
    let kinds = kinds.map(|kind| ListedKind {
        name: kind.name,
        optional: kind.optional,
        summary: kind.summary,
    });
    ListedRule {
        name: rule.name(),
        level: rule.level(),
        summary: rule.summary(),
        kinds: kinds.collect(),
    }
}

/// It has no right border, which would wrap every row in a narrow terminal.
fn table(rules: &[ListedRule]) -> String {
    let mut builder = Builder::new();
    builder.push_record(["Rule", "Level", "Reports"]);
    for rule in rules {
        builder.push_record([rule.name, rule.level.as_str(), rule.summary]);
    }
    let table = builder.build().with(Style::psql()).to_string();
    table.lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use testing_table::assert_table;

    use super::*;

    #[test]
    fn each_rule_is_a_row() {
        let rule = |name, level, summary| ListedRule { name, level, summary, kinds: Vec::new() };
        assert_table!(
            table(&[rule("first-rule", Level::Error, "A hazard"), rule("b", Level::Off, "More")]),
            " Rule       | Level | Reports"
            "------------+-------+----------"
            " first-rule | error | A hazard"
            " b          | off   | More"
        );
    }
}
