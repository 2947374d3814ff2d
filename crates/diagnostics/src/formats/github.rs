//! Workflow commands that GitHub Actions shows as annotations.

use std::cmp::Reverse;

use super::causes::{causes, importance};
use super::totals;
use crate::frames::{footnotes, place_name, printable};
use crate::report::Report;
use crate::{Finding, Position};

/// GitHub shows this many annotations of each level per step. The rest are only in the log.
const MOST_SHOWN: usize = 10;

/// `folder` leads from the repository's root to the report's paths, and is empty or ends in `/`.
pub fn render(report: &Report, folder: &str) -> String {
    let problems = report.problems.iter().map(|problem| {
        let file = property(&format!("{folder}{}", problem.file));
        let message = data(&format!("{}: {}", problem.file, problem.message));
        format!("::error file={file},title=soundcheck::{message}\n")
    });
    let findings = ranked(&report.findings).map(|finding| annotation(finding, folder));
    let summary = &report.summary;
    let is_cut = summary.warnings.max(summary.errors + report.problems.len()) > MOST_SHOWN;
    let total = is_cut.then(|| {
        format!(
            "::notice title=soundcheck::{}. GitHub shows the first {MOST_SHOWN} of each level; \
             this step's log has them all.\n",
            totals(summary)
        )
    });
    problems.chain(findings).chain(total).collect()
}

/// Within each severity, every cause comes once before any comes again, and the surest first.
fn ranked(findings: &[Finding]) -> impl Iterator<Item = &Finding> {
    let mut ranked = Vec::new();
    for cause in causes(findings) {
        ranked.push((cause.main, false));
        ranked.extend(cause.others.into_iter().map(|finding| (finding, true)));
    }
    ranked.sort_by_key(|&(finding, repeats)| {
        (Reverse(finding.severity), repeats, Reverse(importance(finding)), finding)
    });
    ranked.into_iter().map(|(finding, _)| finding)
}

fn annotation(finding: &Finding, folder: &str) -> String {
    let Finding { rule, severity, file, start, end, .. } = finding;
    // The job's log shows the message without the properties, so it names the place again.
    let mut message = located(file, *start, &finding.message);
    for related in &finding.related {
        message += &format!("\n{}", located(&related.file, related.start, &related.message));
    }
    message.extend(footnotes(finding).map(|(label, text)| format!("\n{label}: {text}")));
    format!(
        "::{} file={},line={},col={},endLine={},endColumn={},title=soundcheck({rule})::{}\n",
        severity.as_str(),
        property(&format!("{folder}{file}")),
        start.line,
        start.column,
        end.line,
        end.column,
        data(&message),
    )
}

fn located(file: &str, position: Position, message: &str) -> String {
    format!("{}: {message}", place_name(file, position))
}

fn data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_cannot_end_a_command_or_start_another() {
        assert_eq!(data("100%0A\r\n::error::\u{1b}"), r"100%250A%0D%0A::error::\u{1b}");
        assert_eq!(property("a,b::c%\n.ts"), "a%2Cb%3A%3Ac%25%0A.ts");
    }
}
