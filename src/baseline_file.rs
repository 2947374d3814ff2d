//! `--baseline` and `--write-baseline`: a baseline on disk, set against a run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use rustc_hash::{FxHashMap, FxHashSet};
use soundcheck_diagnostics::baseline::{Applied, Baseline, Entry};
use soundcheck_diagnostics::{Finding, counted};
use soundcheck_project::{paths, read_text};
use soundcheck_rules::{RuleSet, all_rules, find_rule};

use crate::files::{real_folder_of, write_atomically};
use crate::run::{Run, Selection};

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
            let mut baseline = Baseline::default();
            baseline.rules.extend(rule_names());
            return Self::new(path, baseline);
        }
        Self::read(path).with_context(|| {
            format!("will not write over {} (delete it to start anew)", path.display())
        })
    }

    fn new(path: &Path, baseline: Baseline) -> anyhow::Result<Self> {
        Ok(Self { path: path.to_owned(), folder: real_folder_of(path)?, baseline })
    }

    /// Takes the recorded findings out of the run's report, and tells of entries that are left over.
    pub fn apply(mut self, run: &mut Run, is_verbose: bool) {
        let keys = self.keys(run);
        let found: FxHashSet<_> = (run.report.findings.iter())
            .map(|finding| (keys[&finding.file].clone(), finding.fingerprint.clone()))
            .collect();
        let applied = self.baseline.apply(&mut run.report.findings, |file| keys[file].clone());
        run.report.count_baseline(&applied);
        run.notices.extend(applied.notice(&self.path.to_string_lossy()));

        let coverage = Coverage::of(run, &self.folder);
        self.baseline.retain(|file, fingerprint, entry| {
            !found.contains(&(file.to_owned(), fingerprint.to_owned()))
                && coverage.has_entry(file, fingerprint, entry)
        });
        run.notices.extend(self.outdated_notice(is_verbose));
    }

    /// Takes the recorded findings out of one file's. `file` is absolute.
    pub fn apply_to_file(&self, file: &Path, findings: &mut Vec<Finding>) {
        self.baseline.apply(findings, |_| paths::display(file, &self.folder));
    }

    /// Replaces the entries that the run covers with its findings, which then leave its report.
    pub fn record(mut self, run: &mut Run, selection: &Selection) -> anyhow::Result<()> {
        let coverage = Coverage::of(run, &self.folder);
        // After a run over a part, a newer rule's findings in the other files are still unrecorded.
        if selection.paths.is_empty()
            || self.baseline.entries().all(|(file, _)| coverage.has_file(file))
        {
            let is_selected =
                |rule: &String| selection.only.is_empty() || selection.only.contains(rule);
            self.baseline.rules.extend(rule_names().filter(is_selected));
        }
        self.baseline.rules.retain(|rule| find_rule(rule).is_ok());
        self.baseline
            .retain(|file, fingerprint, entry| !coverage.has_entry(file, fingerprint, entry));
        let kept = self.baseline.entries().count();

        let keys = self.keys(run);
        let recorded = run.report.findings.len();
        for finding in run.report.findings.drain(..) {
            self.baseline.insert(keys[&finding.file].clone(), &finding);
        }
        run.report.count_baseline(&Applied { recorded, ..Applied::default() });
        write_atomically(&self.path, self.baseline.to_json().as_bytes())?;

        let mut notice =
            format!("recorded {} in {}", counted(recorded, "finding"), self.path.display());
        if kept > 0 {
            notice += &format!(", and kept {kept} that this run left out or hid");
        }
        run.notices.push(notice);
        Ok(())
    }

    /// Each linted file's name in the baseline, by its name in the report.
    fn keys(&self, run: &Run) -> FxHashMap<String, String> {
        let files = run.files.iter();
        files.map(|file| (file.name.clone(), paths::display(&file.path, &self.folder))).collect()
    }

    fn outdated_notice(&self, is_verbose: bool) -> Option<String> {
        let mut counts = BTreeMap::<_, usize>::new();
        for (file, entry) in self.baseline.entries() {
            *counts.entry((file, &entry.rule)).or_default() += 1;
        }
        let entries = match counts.values().sum() {
            0 => return None,
            1 => "1 baseline entry no longer matches".to_owned(),
            count => format!("{count} baseline entries no longer match"),
        };
        let most = if is_verbose { counts.len() } else { FILES_NAMED };
        let named = counts.keys().take(most).map(|(file, rule)| format!("{rule} in {file}"));
        let more = (counts.len() > most).then(|| "and more".to_owned());
        let places = named.chain(more).collect::<Vec<_>>().join(", ");
        let name = self.path.display();
        Some(format!("{entries} a finding ({places}); prune with `--write-baseline {name}`"))
    }
}

/// What a run would have reported, were it still there. It says nothing of findings that it hid,
/// or of files and rules that it left out, unless they are gone for good.
struct Coverage<'a> {
    folder: &'a Path,
    /// Each file's rules and hidden fingerprints, by its name in the baseline.
    linted: FxHashMap<String, (RuleSet, FxHashSet<&'a str>)>,
}

impl<'a> Coverage<'a> {
    fn of(run: &'a Run, folder: &'a Path) -> Self {
        let linted = run.files.iter().map(|file| {
            let hidden = file.hidden.iter().map(String::as_str).collect();
            (paths::display(&file.path, folder), (run.settings.rules_for(&file.path), hidden))
        });
        Self { folder, linted: linted.collect() }
    }

    fn has_file(&self, file: &str) -> bool {
        self.linted.contains_key(file)
            || self.folder.join(file).try_exists().is_ok_and(|exists| !exists)
    }

    fn has_entry(&self, file: &str, fingerprint: &str, entry: &Entry) -> bool {
        let Some((rules, hidden)) = self.linted.get(file) else { return self.has_file(file) };
        !hidden.contains(fingerprint)
            && (rules.reports(&entry.rule, &entry.kind) || !is_known(entry))
    }
}

fn rule_names() -> impl Iterator<Item = String> {
    all_rules().iter().map(|rule| rule.name().to_owned())
}

fn is_known(entry: &Entry) -> bool {
    find_rule(&entry.rule).is_ok_and(|rule| rule.kinds().iter().any(|kind| kind.name == entry.kind))
}
