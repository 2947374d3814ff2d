//! One lint of the chosen files, for every command that needs findings.

use std::env;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Context;
use clap::ValueHint;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rustc_hash::FxHashSet;
use soundcheck_compat::Host;
use soundcheck_diagnostics::counted;
use soundcheck_diagnostics::report::{Problem, Report};
use soundcheck_rules::{Config, Level, Preset, Semantics, find_rule, lint_file};

use crate::baseline_file::BaselineFile;
use crate::commands::RuleName;
use crate::progress::Progress;
use crate::settings::Settings;
use soundcheck_project::{Request, Timings, Workspace};

/// The flags that decide which findings there are.
#[derive(Clone, clap::Args)]
pub struct Selection {
    /// Files, folders and globs to lint [default: the current folder, as its tsconfig.json selects]
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,

    /// The rules to start from; `strict` adds the possible findings, `all` every rule and kind too
    #[arg(long, value_name = "NAME", value_parser = preset_parser())]
    pub preset: Option<Preset>,

    /// Set a rule to off, warn or error, whatever the configuration says (repeatable)
    #[arg(long = "rule", value_name = "NAME=LEVEL", value_parser = parse_rule_level)]
    pub levels: Vec<(String, Level)>,

    /// Run these rules alone
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = RuleName)]
    #[arg(hide_possible_values = true)]
    pub only: Vec<String>,

    /// Use this configuration instead of the nearest soundcheck.json
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub config: Option<PathBuf>,

    /// Use this tsconfig instead of each file's nearest
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub tsconfig: Option<PathBuf>,

    /// How many threads to use [default: one per core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,

    /// Do not report the findings recorded in FILE
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub baseline: Option<PathBuf>,

    /// Fold nothing in the pretty report, and list every name in notes
    #[arg(long)]
    pub verbose: bool,

    /// Examine every site in full. This is for tests, and must change no finding
    #[arg(long, hide = true)]
    pub no_prefilters: bool,

    #[arg(skip)]
    pub times_rules: bool,
}

impl Selection {
    pub fn named_paths(&self) -> Option<Vec<PathBuf>> {
        (!self.paths.is_empty()).then(|| self.paths.clone())
    }

    pub fn read_baseline(&self) -> anyhow::Result<Option<BaselineFile>> {
        self.baseline.as_deref().map(BaselineFile::read).transpose()
    }

    fn apply_to(&self, config: &mut Config) -> anyhow::Result<()> {
        if let Some(preset) = self.preset {
            config.set_preset(preset);
        }
        for (rule, level) in &self.levels {
            config.set_level(rule, *level)?;
        }
        if !self.only.is_empty() {
            config.restrict_to(&self.only)?;
        }
        Ok(())
    }
}

fn preset_parser() -> impl TypedValueParser<Value = Preset> {
    PossibleValuesParser::new(Preset::ALL.map(Preset::as_str))
        .try_map(|name| name.parse::<Preset>())
}

fn parse_rule_level(text: &str) -> anyhow::Result<(String, Level)> {
    let (name, level) =
        text.split_once('=').context("expected NAME=off, NAME=warn or NAME=error")?;
    Ok((find_rule(name.trim())?.name().to_owned(), level.trim().parse()?))
}

pub struct Run {
    /// Without the findings that `--baseline` holds.
    pub report: Report,
    /// The files that were linted to the end, sorted by their paths in the report.
    pub files: Vec<LintedFile>,
    /// Lines for standard error.
    pub notices: Vec<String>,
    pub workspace: Workspace,
    pub settings: Arc<Settings>,
    pub timings: Timings,
}

pub struct LintedFile {
    /// As the report names it.
    pub name: String,
    /// Absolute.
    pub path: PathBuf,
    /// The fingerprints of its findings that are below the confidence.
    pub hidden: Vec<String>,
}

pub fn current_folder() -> anyhow::Result<PathBuf> {
    env::current_dir().context("cannot find the current folder")
}

pub fn lint(selection: &Selection) -> anyhow::Result<Run> {
    lint_with(selection, settings(selection)?)
}

pub fn settings(selection: &Selection) -> anyhow::Result<Settings> {
    let mut settings = Settings::load(selection.config.as_deref(), &current_folder()?)?;
    selection.apply_to(&mut settings.config)?;
    Ok(settings)
}

/// `settings` already has the selection's preset and rules.
pub fn lint_with(selection: &Selection, settings: Settings) -> anyhow::Result<Run> {
    // Read first, so that a bad baseline does not cost a whole run.
    let (settings, baseline) = (Arc::new(settings), selection.read_baseline()?);
    Progress::during(|progress| {
        let workspace = Workspace::load(Request {
            folder: current_folder()?,
            paths: selection.named_paths(),
            tsconfig: selection.tsconfig.clone(),
            threads: selection.threads,
            is_ignored: settings.ignore_test(),
        })?;
        workspace.ensure_files()?;
        Ok(check(selection, workspace, settings, baseline, progress))
    })
}

pub fn check(
    selection: &Selection,
    workspace: Workspace,
    settings: Arc<Settings>,
    baseline: Option<BaselineFile>,
    progress: &Progress,
) -> Run {
    progress.start_linting(workspace.target_count());
    let checked = workspace.check(|checker, target| {
        let mut rules = settings.rules_for(target.path);
        rules.is_timed = selection.times_rules;
        let sema = Semantics::new(checker);
        let mut sema = if selection.no_prefilters { sema.without_prefilters() } else { sema };
        let outcome = lint_file(&mut sema, target.file, &rules, &str::to_owned);
        progress.file_done();
        let (name, path) = (target.module.path.clone(), target.path.to_owned());
        (LintedFile { name, path, hidden: outcome.hidden.clone() }, outcome)
    });
    let (files, outcomes): (_, Vec<_>) = checked.results.into_iter().unzip();
    let mut timings = checked.timings;
    for (rule, time) in outcomes.iter().flat_map(|outcome| &outcome.rule_times) {
        *timings.rules.entry(rule).or_default() += *time;
    }
    let problems = checked.problems.into_iter();
    let problems = problems.map(|problem| Problem { file: problem.file, message: problem.message });
    let mut report = Report::new(outcomes, problems.collect());
    report.summary.skipped = checked.skipped;
    let notices = checked.notices.lines(selection.verbose);
    let mut run = Run { report, files, notices, workspace, settings, timings };
    run.notices.extend(loose_functions_notice(&run));
    if let Some(baseline) = baseline {
        baseline.apply(&mut run, selection.verbose);
    }
    run
}

/// The option is one cause for all that `function-bivariance` could report, so it is said once.
fn loose_functions_notice(run: &Run) -> Option<String> {
    let projects = run.workspace.projects();
    let loose: FxHashSet<_> =
        (projects.iter().filter(|project| !project.options.strict_function_types))
            .flat_map(|project| project.targets.iter().map(|&file| project.path(file)))
            .collect();
    let mut affected = run.files.iter().filter(|file| {
        loose.contains(file.name.as_str())
            && run.settings.rules_for(&file.path).reports("function-bivariance", "callback")
    });
    let first = &affected.next()?.name;
    let others = match affected.count() {
        0 => String::new(),
        count => format!(" and {}", counted(count, "other file")),
    };
    Some(format!(
        "`strictFunctionTypes` is off for {first}{others}, so the compiler accepts callbacks that \
         take less than they are passed; turn it on in the tsconfig"
    ))
}
