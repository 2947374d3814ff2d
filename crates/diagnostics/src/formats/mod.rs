//! A report as text: for people, for code scanning services, and for GitHub Actions.

mod causes;
mod counts;
pub mod github;
pub mod pretty;
pub mod sarif;
#[cfg(test)]
mod tests;

use crate::counted;
use crate::report::Summary;

/// "1 error and 2 warnings in 3 files".
fn totals(summary: &Summary) -> String {
    let files = counted(summary.files, "file");
    match (summary.errors, summary.warnings) {
        (0, 0) => format!("No findings in {files}"),
        (errors, warnings) => {
            format!("{} and {} in {files}", counted(errors, "error"), counted(warnings, "warning"))
        }
    }
}
