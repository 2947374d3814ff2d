//! The report for people: a code frame per finding, then the totals.

use soundcheck_diagnostics::frames::{Frames, Palette, printable};
use soundcheck_diagnostics::report::Report;

use super::counts;
use crate::terminal::counted;

/// `text_of` gives the text of a file that the report names.
pub fn render<'a>(
    report: &'a Report,
    text_of: impl Fn(&str) -> Option<&'a str>,
    palette: Palette,
) -> String {
    let Palette { error, strong, .. } = palette;
    let mut text = Frames::new(&report.findings, text_of, palette).to_string();
    for problem in &report.problems {
        let (file, message) = (printable(&problem.file), printable(&problem.message));
        text += &format!("{error}error{error:#}: {strong}{file}{strong:#}: {message}\n\n");
    }
    text += &format!("{strong}{}{strong:#}\n", totals(report));
    if !report.findings.is_empty() {
        let rows = report.findings.iter().map(|finding| (finding.rule.as_str(), finding.severity));
        text += &(counts::table(rows) + "\n");
    }
    text
}

fn totals(report: &Report) -> String {
    let summary = &report.summary;
    let found = match (summary.errors, summary.warnings) {
        (0, 0) => "No findings".to_owned(),
        (errors, warnings) => {
            format!("{} and {}", counted(errors, "error"), counted(warnings, "warning"))
        }
    };
    let mut line = format!("{found} in {}", counted(summary.files, "file"));
    let hidden = [(summary.suppressed, "suppressed"), (summary.baselined, "in the baseline")];
    let hidden = hidden.iter().filter(|(count, _)| *count > 0);
    let hidden: Vec<_> = hidden.map(|(count, how)| format!("{count} {how}")).collect();
    if !hidden.is_empty() {
        line += &format!(" ({})", hidden.join(", "));
    }
    if !report.problems.is_empty() {
        line += &format!("; {} left the run incomplete", counted(report.problems.len(), "problem"));
    }
    line + "."
}
