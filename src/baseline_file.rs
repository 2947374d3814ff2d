//! `--baseline` and `--write-baseline`: a baseline on disk, set against a run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use rustc_hash::FxHashMap;
use soundcheck_diagnostics::baseline::{Baseline, Entry};
use soundcheck_rules::find_rule;

use crate::files::{real_folder_of, write_atomically};
use crate::run::Run;
use crate::terminal::counted;
use soundcheck_project::{paths, read_text};

/// How many files the notice about outdated entries names.
const FILES_NAMED: usize = 5;

pub struct BaselineFile {
    path: PathBuf,
    folder: PathBuf,
    baseline: Baseline,
}

impl BaselineFile {
    pub fn read(path: &Path) -> anyhow::Result<Self> {
        let name = path.display();
        if !path.exists() {
            bail!("there is no baseline at {name}; record one with `--write-baseline {name}`");
        }
        let text = read_text(path).with_context(|| format!("cannot read {name}"))?;
        let baseline = Baseline::parse(&text).with_context(|| name.to_string())?;
        Self::new(path, baseline)
    }

    /// A file that is not a baseline is an error, since writing over it would lose its content.
    pub fn read_for_update(path: &Path) -> anyhow::Result<Self> {
        if !path.is_file() {
            return Self::new(path, Baseline::default());
        }
        Self::read(path).with_context(|| {
            format!("will not write over {} (delete it to start anew)", path.display())
        })
    }

    fn new(path: &Path, baseline: Baseline) -> anyhow::Result<Self> {
        Ok(Self { path: path.to_owned(), folder: real_folder_of(path)?, baseline })
    }

    /// Takes the recorded findings out of the run's report, and tells of entries that are left over.
    pub fn apply(mut self, run: &mut Run) {
        let keys = self.keys(run);
        run.report.remove_baselined(|finding| {
            keys.get(&finding.file).and_then(|file| self.baseline.remove(file, finding)).is_some()
        });
        let is_covered = coverage(&self.folder, run);
        self.baseline.retain(is_covered);
        run.notices.extend(self.outdated_notice());
    }

    /// Replaces the entries that the run covers with its findings, which then leave its report.
    pub fn record(mut self, run: &mut Run) -> anyhow::Result<()> {
        let keys = self.keys(run);
        {
            let is_covered = coverage(&self.folder, run);
            self.baseline.retain(|file, entry| !is_covered(file, entry));
        }
        let kept = self.baseline.entries().count();
        run.report.remove_baselined(|finding| {
            keys.get(&finding.file)
                .map(|file| self.baseline.insert(file.clone(), finding))
                .is_some()
        });
        write_atomically(&self.path, self.baseline.to_json().as_bytes())?;

        let recorded = counted(run.report.summary.baselined, "finding");
        let mut notice = format!("recorded {recorded} in {}", self.path.display());
        if kept > 0 {
            notice += &format!(", and kept {kept} of files or rules that this run left out");
        }
        run.notices.push(notice);
        Ok(())
    }

    /// Each linted file's name in the baseline, by its name in the report.
    fn keys(&self, run: &Run) -> FxHashMap<String, String> {
        let files = run.files.iter();
        files.map(|file| (file.name.clone(), paths::display(&file.path, &self.folder))).collect()
    }

    fn outdated_notice(&self) -> Option<String> {
        let mut counts = BTreeMap::<_, usize>::new();
        for (file, entry) in self.baseline.entries() {
            *counts.entry((file, &entry.rule)).or_default() += 1;
        }
        let entries = match counts.values().sum() {
            0 => return None,
            1 => "1 baseline entry no longer matches".to_owned(),
            count => format!("{count} baseline entries no longer match"),
        };
        let named = counts.keys().take(FILES_NAMED).map(|(file, rule)| format!("{rule} in {file}"));
        let more = (counts.len() > FILES_NAMED).then(|| "and more".to_owned());
        let places = named.chain(more).collect::<Vec<_>>().join(", ");
        let name = self.path.display();
        Some(format!("{entries} a finding ({places}); prune with `--write-baseline {name}`"))
    }
}

/// Whether the run would have found an entry's finding, were it still there. It says nothing of
/// files and rules that it left out, unless they are gone for good.
fn coverage(folder: &Path, run: &Run) -> impl Fn(&str, &Entry) -> bool {
    let linted: FxHashMap<_, _> = (run.files.iter())
        .map(|file| (paths::display(&file.path, folder), run.settings.rules_for(&file.path)))
        .collect();
    move |file, entry| {
        let Some(active) = linted.get(file) else {
            return folder.join(file).try_exists().is_ok_and(|exists| !exists);
        };
        active.reports(&entry.rule, &entry.kind) || !is_known(entry)
    }
}

fn is_known(entry: &Entry) -> bool {
    find_rule(&entry.rule).is_ok_and(|rule| rule.kinds().iter().any(|kind| kind.name == entry.kind))
}
