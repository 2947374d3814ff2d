//! Workflow commands that GitHub Actions shows as annotations.

use std::env;
use std::path::Path;

use soundcheck_diagnostics::frames::printable;
use soundcheck_diagnostics::report::Report;
use soundcheck_diagnostics::{Finding, Position};

use soundcheck_project::paths;

pub fn render(report: &Report) -> String {
    let folder = folder_in_repository().unwrap_or_default();
    let findings = report.findings.iter().map(|finding| annotation(finding, &folder));
    let problems = report.problems.iter().map(|problem| {
        let file = property(&format!("{folder}{}", problem.file));
        let message = data(&format!("{}: {}", problem.file, problem.message));
        format!("::error file={file},title=soundcheck::{message}\n")
    });
    findings.chain(problems).collect()
}

/// GitHub reads paths from the repository's root, and a step may run in a folder below it.
fn folder_in_repository() -> Option<String> {
    let root = paths::real_prefix(Path::new(&env::var_os("GITHUB_WORKSPACE")?));
    let here = paths::real_prefix(Path::new("."));
    (here != root && here.starts_with(&root)).then(|| paths::display(&here, &root) + "/")
}

fn annotation(finding: &Finding, folder: &str) -> String {
    let Finding { rule, severity, file, start, end, .. } = finding;
    // The job's log shows the message without the properties, so it names the place again.
    let mut message = located(file, *start, &finding.message);
    for related in &finding.related {
        message += &format!("\n{}", located(&related.file, related.start, &related.message));
    }
    message += &format!("\nhelp: {}", finding.help);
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

fn located(file: &str, Position { line, column }: Position, message: &str) -> String {
    format!("{file}:{line}:{column}: {message}")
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
