//! `--format`: hands a run to one of the report formats.

use std::env;
use std::path::Path;

use soundcheck_diagnostics::formats::{github, pretty, sarif};
use soundcheck_diagnostics::frames::Palette;
use soundcheck_project::paths;
use soundcheck_rules::{RuleInfo, all_rules};

use crate::run::Run;

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Pretty,
    Json,
    Sarif,
    Github,
}

pub fn render(format: Format, run: &Run, palette: Palette, is_verbose: bool) -> String {
    let report = &run.report;
    match format {
        Format::Pretty => {
            let sets_confidence = run.settings.config.sets_confidence();
            let options = pretty::Options { palette, is_verbose, sets_confidence };
            pretty::render(report, |file| run.workspace.source(file), options)
        }
        Format::Json => report.to_json(),
        Format::Sarif => sarif::render(report, &Vec::from_iter(all_rules().iter().map(sarif_rule))),
        Format::Github => github::render(report, &folder_in_repository().unwrap_or_default()),
    }
}

fn sarif_rule(rule: &RuleInfo) -> sarif::Rule {
    let severity = rule.level().severity();
    sarif::Rule { name: rule.name(), summary: rule.summary(), manual: rule.manual(), severity }
}

/// GitHub reads paths from the repository's root, and a step may run in a folder below it.
fn folder_in_repository() -> Option<String> {
    let root = paths::real_prefix(Path::new(&env::var_os("GITHUB_WORKSPACE")?));
    let here = paths::real_prefix(Path::new("."));
    (here != root && here.starts_with(&root)).then(|| paths::display(&here, &root) + "/")
}
