//! A run's report, in each format.

mod counts;
mod github;
mod pretty;
mod sarif;

use soundcheck_diagnostics::frames::Palette;

use crate::run::Run;

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Pretty,
    Json,
    Sarif,
    Github,
}

pub fn render(format: Format, run: &Run, palette: Palette) -> String {
    match format {
        Format::Pretty => pretty::render(&run.report, |file| run.workspace.source(file), palette),
        Format::Json => run.report.to_json(),
        Format::Sarif => sarif::render(&run.report),
        Format::Github => github::render(&run.report),
    }
}
