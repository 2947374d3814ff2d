//! `soundcheck server`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::Context;
use clap::ValueHint;
use serde::Deserialize;
use serde_json::Value;
use soundcheck_compat::Checker;
use soundcheck_diagnostics::Finding;
use soundcheck_project::{Request, Target};
use soundcheck_rules::{Semantics, find_rule, lint_file};
use soundcheck_server::{Linter, Setup, serve};

use crate::baseline_file::BaselineFile;
use crate::settings::Settings;

/// The client's `initializationOptions` have the same keys, and win. Paths start at each workspace
/// folder.
#[derive(clap::Args, Deserialize)]
pub struct Args {
    /// Use this configuration instead of the nearest soundcheck.json
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    config: Option<PathBuf>,

    /// Use this tsconfig instead of each file's nearest
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    tsconfig: Option<PathBuf>,

    /// Do not show the findings recorded in FILE
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    baseline: Option<PathBuf>,

    /// How many threads to use [default: one per core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,

    /// Many clients pass this. There is no other transport.
    #[arg(long = "stdio", hide = true)]
    #[serde(skip)]
    _stdio: bool,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let is_shut_down = serve(|options| args.with(options))?;
    Ok(if is_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

impl Args {
    fn with(self, options: &Value) -> anyhow::Result<Self> {
        // Lua has no empty object but the empty list.
        if !options.is_object() {
            return Ok(self);
        }
        let options = Self::deserialize(options).context("bad initializationOptions")?;
        Ok(Self {
            config: options.config.or(self.config),
            tsconfig: options.tsconfig.or(self.tsconfig),
            baseline: options.baseline.or(self.baseline),
            threads: options.threads.or(self.threads),
            ..self
        })
    }
}

impl Setup for Args {
    fn configuration_files(&self, folder: &Path) -> Vec<PathBuf> {
        Settings::files_with_baseline(self.config.as_deref(), self.baseline.as_deref(), folder)
    }

    fn linter(&self, folder: &Path) -> anyhow::Result<Arc<dyn Linter>> {
        // A baseline may be recorded later, and another folder may have none.
        let baseline =
            self.baseline.as_ref().map(|path| folder.join(path)).filter(|path| path.exists());
        Ok(Arc::new(Configured {
            settings: Settings::load(self.config.as_deref(), folder)?,
            baseline: baseline.as_deref().map(BaselineFile::read).transpose()?,
        }))
    }

    fn request(&self, folder: &Path) -> Request {
        Request { tsconfig: self.tsconfig.clone(), threads: self.threads, ..Request::new(folder) }
    }

    fn manual(&self, rule: &str) -> Option<String> {
        Some(find_rule(rule).ok()?.manual())
    }
}

struct Configured {
    settings: Settings,
    baseline: Option<BaselineFile>,
}

impl Linter for Configured {
    fn is_ignored(&self, file: &Path) -> bool {
        self.settings.is_ignored(file)
    }

    fn lint(&self, checker: &mut Checker, target: Target) -> Vec<Finding> {
        let rules = self.settings.rules_for(target.path);
        let mut findings =
            lint_file(&mut Semantics::new(checker), target.file, &rules, &str::to_owned).findings;
        if let Some(baseline) = &self.baseline {
            baseline.apply_to_file(target.path, &mut findings);
        }
        findings
    }
}
