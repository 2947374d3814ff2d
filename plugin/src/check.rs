//! One module's check: through the index if it can be used, else alone.

use std::io::ErrorKind;
use std::time::Duration;

use soundcheck_diagnostics::Finding;
use soundcheck_diagnostics::baseline::Baseline;
use soundcheck_index::paths::AbsolutePath;
use soundcheck_index::{FILE, FOLDER, Recipe, Snapshot, TextFile};
use soundcheck_rules::RuleSet;
use soundcheck_symbols::{Module, ParseError, Role, parse};

use crate::disk::Disk;
use crate::indexed::{self, Failure};
use crate::options::Options;
use crate::snapshot_host::SnapshotHost;
use crate::{Input, alone, names};

const CONFIG_FILE: &str = "soundcheck.json";
/// How often a project that never had an index hears of it.
const REMINDER_PERIOD: Duration = Duration::from_secs(10);

/// What every way of checking a module works with.
pub struct Job<'a> {
    pub input: &'a Input<'a>,
    pub options: Options,
    pub working_folder: AbsolutePath,
    pub disk: Disk<'a>,
    /// The paths that the module may have, the most likely first.
    pub paths: Vec<String>,
}

#[derive(Default)]
pub struct Verdict {
    pub findings: Vec<Finding>,
    /// What was not checked, and why.
    pub notices: Vec<String>,
}

/// An error is a fault in the options or in a file that they name.
pub fn check(input: &Input) -> Result<Verdict, String> {
    let working_folder = AbsolutePath::new(input.working_folder);
    let job = Job {
        input,
        options: Options::parse(input.options)?,
        paths: names::candidates(input, &working_folder),
        working_folder,
        disk: Disk::new(input.mount),
    };
    if job.options.index == Some(false) {
        return alone::check(&job);
    }
    let notice = match job.disk.open(FILE) {
        Ok(file) => match indexed::check(&job, file) {
            Ok(verdict) => return Ok(verdict),
            Err(Failure::Settings(error)) => return Err(error),
            Err(Failure::Index(error)) => Some(job.fallback_notice(&error.to_string())),
        },
        Err(error) if error.kind() == ErrorKind::NotFound => job.missing_index_notice(),
        Err(error) => Some(job.fallback_notice(&format!("cannot be read ({error})"))),
    };
    let mut verdict = alone::check(&job)?;
    verdict.notices.extend(notice);
    Ok(verdict)
}

impl Job<'_> {
    /// The file that the `config` option names, else the working folder's `soundcheck.json`.
    pub fn config_file(&self) -> Result<Option<TextFile>, String> {
        match &self.options.config {
            Some(path) => self.read(path).map(Some),
            None => match self.disk.metadata(CONFIG_FILE) {
                Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
                _ => self.read(CONFIG_FILE).map(Some),
            },
        }
    }

    /// The file that the `baseline` option names.
    pub fn baseline_file(&self) -> Result<Option<TextFile>, String> {
        self.options.baseline.as_deref().map(|path| self.read(path)).transpose()
    }

    /// `None` for a file that is ignored.
    pub fn rules_for(&self, path: &str, recipe: &Recipe) -> Result<Option<RuleSet>, String> {
        let config = recipe.config(&self.working_folder)?;
        let path = self.working_folder.join(path).relative_to(&recipe.folder(&self.working_folder));
        Ok((!config.is_ignored(&path)).then(|| config.rules_for(&path)))
    }

    /// Checks the module's text as the file at `path` in the snapshot's project.
    pub fn lint(
        &self,
        path: &str,
        rules: &RuleSet,
        mut snapshot: Snapshot,
        edited: Vec<TextFile>,
    ) -> Result<Verdict, String> {
        let module = match self.parse(path) {
            Ok(module) => module,
            // The host has parsed the same text, so the fault is ours and must not stop the build.
            Err(error) => {
                let notice = format!("{path} was not checked: {}", error.message);
                return Ok(Verdict { findings: Vec::new(), notices: vec![notice] });
            }
        };
        let baseline = snapshot.baseline.take();
        let host = SnapshotHost::new(snapshot, module, edited, &self.working_folder);
        let mut verdict = Verdict { findings: host.lint_target(rules), notices: Vec::new() };
        if let Some(baseline) = baseline.filter(|_| !verdict.findings.is_empty()) {
            self.apply_baseline(&mut verdict, &baseline)?;
        }
        Ok(verdict)
    }

    fn parse(&self, path: &str) -> Result<Module, ParseError> {
        let parse_as = |path: &str| parse(path, self.input.text.to_owned(), Role::Source);
        parse_as(path).or_else(|error| match self.input.file_name {
            // With no name, only a try tells whether the code has JSX.
            None => parse_as(&format!("{path}x")),
            Some(_) => Err(error),
        })
    }

    fn apply_baseline(&self, verdict: &mut Verdict, file: &TextFile) -> Result<(), String> {
        let baseline =
            Baseline::parse(&file.text).map_err(|error| format!("{}: {error}", file.path))?;
        let folder = self.working_folder.join(&file.path).parent();
        let key_of = |path: &str| self.working_folder.join(path).relative_to(&folder);
        verdict.notices.extend(baseline.apply(&mut verdict.findings, key_of).notice(&file.path));
        Ok(())
    }

    fn read(&self, path: &str) -> Result<TextFile, String> {
        let path = self.working_folder.spell(path);
        match self.disk.read_text(&path) {
            Ok(text) => Ok(TextFile { path, text }),
            Err(error) if error.kind() == ErrorKind::Other => Err(format!(
                "cannot read {path}: {error}. `soundcheck index` can read it for the plugin"
            )),
            Err(error) => Err(format!("cannot read {path}: {error}")),
        }
    }

    fn fallback_notice(&self, fault: &str) -> String {
        format!(
            "{} was checked alone, without its imports, because the index {FILE} {fault}. \
             Run `soundcheck index`.",
            self.paths[0]
        )
    }

    /// A project that never had an index is told once per build, not once per module.
    fn missing_index_notice(&self) -> Option<String> {
        let had_index = || self.disk.metadata(&format!("{FOLDER}/.gitignore")).is_ok();
        if self.options.index == Some(true) || had_index() {
            return Some(self.fallback_notice("is missing"));
        }
        let matters = self.input.text.contains("import");
        (matters && self.disk.take_turn(FOLDER, REMINDER_PERIOD)).then(|| {
            "there is no index, so each module is checked alone, without its imports. \
             Run `soundcheck index`, or set the option `\"index\": false`."
                .to_owned()
        })
    }
}
