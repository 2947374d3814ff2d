//! What `index --watch` says after a change: only what the run before did not.
//!
//! A bundler compiles the edited file alone, so this is where its importers' findings show.

use rustc_hash::FxHashSet;
use soundcheck_diagnostics::frames::{Frames, Palette};
use soundcheck_diagnostics::report::Problem;
use soundcheck_diagnostics::{Finding, counted};

use crate::run::Run;
use crate::terminal;

/// A checkout may bring thousands.
const MOST_FRAMES: usize = 20;

/// What the last run had.
pub struct Seen {
    /// Files and fingerprints.
    findings: FxHashSet<(String, String)>,
    problems: Vec<Problem>,
    notices: Vec<String>,
}

fn identity(finding: &Finding) -> (String, String) {
    (finding.file.clone(), finding.fingerprint.clone())
}

impl Seen {
    pub fn of(run: &Run) -> Self {
        Self {
            findings: run.report.findings.iter().map(identity).collect(),
            problems: run.report.problems.clone(),
            notices: run.notices.clone(),
        }
    }

    pub fn tell_changes(&mut self, run: &Run) {
        let mut now = Self::of(run);
        // A half-typed file has not lost its findings.
        let is_broken = |file: &str| run.report.problems.iter().any(|problem| problem.file == file);
        now.findings.extend(self.findings.iter().filter(|(file, _)| is_broken(file)).cloned());

        let is_new = |finding: &&Finding| !self.findings.contains(&identity(finding));
        let mut new: Vec<_> = run.report.findings.iter().filter(is_new).collect();
        new.sort_by_key(|finding| (finding.severity, finding.confidence));
        let shown = new[new.len().saturating_sub(MOST_FRAMES)..].iter().copied();
        terminal::frames(&Frames::new(shown, |file| run.workspace.source(file), Palette::COLOURED));
        terminal::problems(now.problems.iter().filter(|problem| !self.problems.contains(problem)));
        for notice in now.notices.iter().filter(|notice| !self.notices.contains(notice)) {
            terminal::note(notice);
        }
        let gone = self.findings.difference(&now.findings).count();
        if new.len() + gone > 0 {
            let cut = if new.len() > MOST_FRAMES {
                format!(" ({MOST_FRAMES} shown)")
            } else {
                String::new()
            };
            let (new, total) = (counted(new.len(), "new finding"), run.report.findings.len());
            terminal::note(&format!(
                "Soundcheck has {new}{cut} and {gone} gone, so {total} in all"
            ));
        }
        *self = now;
    }
}
