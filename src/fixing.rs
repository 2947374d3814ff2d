//! `--fix` and `--diff`.
//!
//! Fixes are applied in memory, and the project is linted again until none is left, since one may
//! overlap or uncover another. Only then is each file written, once.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use similar::TextDiff;
use soundcheck_diagnostics::frames::printable;
use soundcheck_diagnostics::report::Problem;
use soundcheck_diagnostics::{Fix, SafeEdits, counted};
use soundcheck_symbols::{decode, splice};

use crate::files::write_if_unchanged;
use crate::progress::Progress;
use crate::run::{self, Run, Selection};

/// Ends the work if two fixes should keep undoing each other.
const MOST_ROUNDS: usize = 20;

/// The fixed files, and those that could not be fixed, by their names in the report.
#[derive(Default)]
pub struct Fixed {
    files: BTreeMap<String, FixedFile>,
    failures: BTreeMap<String, String>,
}

struct FixedFile {
    path: PathBuf,
    original: Vec<u8>,
    bytes: Vec<u8>,
    fixes: usize,
}

impl Fixed {
    /// The run that is returned has seen the fixed texts.
    pub fn in_memory(mut run: Run, selection: &Selection) -> anyhow::Result<(Self, Run)> {
        let mut fixed = Self::default();
        for _ in 0..MOST_ROUNDS {
            if !fixed.apply_round(&mut run) {
                break;
            }
            run = lint_again(run, selection)?;
            let broken = run
                .report
                .problems
                .iter()
                .filter(|problem| fixed.files.contains_key(&problem.file));
            let broken = broken.map(|problem| {
                let cause = &problem.message;
                (
                    problem.file.clone(),
                    format!("a fix would break it, please report that ({cause})"),
                )
            });
            let failures = broken.collect();
            run = fixed.give_up(failures, run, selection)?;
        }
        Ok((fixed, run))
    }

    /// Says whether it changed a text.
    fn apply_round(&mut self, run: &mut Run) -> bool {
        let mut by_file = BTreeMap::<_, Vec<_>>::new();
        for finding in
            run.report.findings.iter().filter(|finding| !self.failures.contains_key(&finding.file))
        {
            by_file.entry(&finding.file).or_default().extend(finding.safe_fix());
        }
        let mut texts = Vec::new();
        for file in &run.files {
            let Some(fixes) = by_file.get(&file.name).filter(|fixes| !fixes.is_empty()) else {
                continue;
            };
            let linted = run.workspace.source(&file.name).unwrap_or_default();
            let known = self.files.remove(&file.name);
            let opened = known.map_or_else(|| FixedFile::read(file.path.clone()), Ok);
            match opened.and_then(|mut own| Ok((own.apply(linted, fixes)?, own))) {
                Ok((text, own)) => {
                    texts.push((&file.path, Some(text)));
                    self.files.insert(file.name.clone(), own);
                }
                Err(error) => {
                    texts.push((&file.path, None));
                    self.failures.insert(file.name.clone(), format!("{error:#}"));
                }
            }
        }
        let has_changed = !texts.is_empty();
        for (path, text) in texts {
            run.workspace.set_text(path, text);
        }
        has_changed
    }

    /// Goes back to what the disk holds for these files.
    fn give_up(
        &mut self,
        failures: BTreeMap<String, String>,
        mut run: Run,
        selection: &Selection,
    ) -> anyhow::Result<Run> {
        if failures.is_empty() {
            return Ok(run);
        }
        for file in failures.keys().filter_map(|name| self.files.remove(name)) {
            run.workspace.set_text(&file.path, None);
        }
        self.failures.extend(failures);
        lint_again(run, selection)
    }

    pub fn write(mut self, run: Run, selection: &Selection) -> anyhow::Result<Run> {
        let failures = self.files.iter().filter_map(|(name, file)| {
            let error = write_if_unchanged(&file.path, &file.original, &file.bytes).err()?;
            Some((name.clone(), error.to_string()))
        });
        let mut run = self.give_up(failures.collect(), run, selection)?;
        run.notices.push(format!("applied {}", self.totals()));
        run.report.problems.extend(self.problems());
        run.report.problems.sort();
        Ok(run)
    }

    /// "3 fixes in 2 files".
    pub fn totals(&self) -> String {
        let fixes: usize = self.files.values().map(|file| file.fixes).sum();
        let noun = if fixes == 1 { "fix" } else { "fixes" };
        format!("{fixes} safe {noun} in {}", counted(self.files.len(), "file"))
    }

    pub fn problems(&self) -> impl Iterator<Item = Problem> {
        self.failures.iter().map(|(file, cause)| Problem {
            file: file.clone(),
            message: format!("it was not fixed: {cause}"),
        })
    }

    /// In the unified format, which `git apply` and `patch -p1` take for files in UTF-8.
    pub fn diff(&self) -> String {
        let text = |bytes: &Vec<u8>| {
            let utf8 = str::from_utf8(bytes).ok().filter(|text| !text.contains('\0'));
            utf8.map_or_else(|| decode(bytes.clone()).unwrap_or_default(), str::to_owned)
        };
        let file_diff = |(name, file): (&String, &FixedFile)| {
            let (old, new) = (text(&file.original), text(&file.bytes));
            // A tab ends a name that has a space in it.
            let end = if name.contains(' ') { "\t" } else { "" };
            let [from, to] = ["a", "b"].map(|side| format!("{side}/{}{end}", printable(name)));
            TextDiff::from_lines(&old, &new).unified_diff().header(&from, &to).to_string()
        };
        self.files.iter().map(file_diff).collect()
    }
}

impl FixedFile {
    fn read(path: PathBuf) -> anyhow::Result<Self> {
        let original = fs::read(&path).context("it cannot be read again")?;
        Ok(Self { path, bytes: original.clone(), original, fixes: 0 })
    }

    /// `linted` is the text that the fixes were made for. Gives the new text.
    fn apply(&mut self, linted: &str, fixes: &[&Fix]) -> anyhow::Result<String> {
        ensure!(decode(self.bytes.clone())? == linted, "it has changed since it was read");
        let chosen = SafeEdits::choose(linted, fixes.iter().copied());
        self.bytes = splice(&self.bytes, &chosen.edits)?;
        self.fixes += chosen.fixes;
        Ok(decode(self.bytes.clone())?)
    }
}

fn lint_again(run: Run, selection: &Selection) -> anyhow::Result<Run> {
    let baseline = selection.read_baseline()?;
    Ok(Progress::during(|progress| {
        run::check(selection, run.workspace, run.settings, baseline, progress)
    }))
}
