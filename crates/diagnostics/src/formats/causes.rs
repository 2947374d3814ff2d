//! Findings that share a cause, and how much each cause matters.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::{Confidence, Finding, Severity};

/// What there is to read once, however many places it shows at.
pub struct Cause<'a> {
    /// The most important of the findings, and the first among equals.
    pub main: &'a Finding,
    pub others: Vec<&'a Finding>,
}

/// Greater is more important.
pub fn importance(finding: &Finding) -> (Severity, Confidence) {
    (finding.severity, finding.confidence)
}

/// In the report order of their main findings. Findings of different severities stay apart, so
/// that the errors of a run are never listed under a warning, or the reverse.
pub fn causes(findings: &[Finding]) -> Vec<Cause<'_>> {
    let mut groups = FxHashMap::<_, Vec<_>>::default();
    for finding in findings {
        groups.entry((&finding.rule, finding.severity, &finding.cause)).or_default().push(finding);
    }
    let causes = groups.into_values().filter_map(|mut others| {
        let main = (0..others.len()).min_by_key(|&place| Reverse(others[place].confidence))?;
        Some(Cause { main: others.remove(main), others })
    });
    let mut causes: Vec<_> = causes.collect();
    causes.sort_by_key(|cause| cause.main);
    causes
}
