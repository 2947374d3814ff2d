//! `soundcheck index`.

use std::cell::RefCell;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, anyhow, ensure};
use clap::ValueHint;
use soundcheck_diagnostics::counted;
use soundcheck_index::paths::AbsolutePath;
use soundcheck_index::{FILE, FOLDER, Recipe, Snapshot, TextFile, encode};

use super::EXIT_INCOMPLETE;
use crate::changes::Seen;
use crate::files::write_atomically;
use crate::indexing;
use crate::run::{self, Run, Selection};
use crate::settings::Settings;
use crate::terminal;
use crate::watch;
use soundcheck_project::read_text;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: Selection,

    /// The plugin's options: an object with the keys of soundcheck.json, laid over that file
    #[arg(long, value_name = "JSON")]
    options: Option<String>,

    /// Also write the JSON report to FILE
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    report: Option<PathBuf>,

    /// Write the index again after each change
    #[arg(long, short)]
    watch: bool,

    /// With --watch, end when standard input closes, as it does when the parent process ends
    #[arg(long, requires = "watch")]
    until_stdin_closes: bool,

    /// With --watch, leave out the first run's notes and errors
    #[arg(long, requires = "watch")]
    changes_only: bool,
}

pub fn run(args: &Args) -> anyhow::Result<ExitCode> {
    if !args.watch {
        let (recipe, settings) = recipe(args)?;
        let run = run::lint_with(&args.selection, settings)?;
        write(args, &recipe, &run)?;
        tell_all(&run);
        announce(&run)?;
        let is_complete = run.report.problems.is_empty();
        // The process ends here, and freeing all that was loaded would only delay that.
        std::mem::forget(run);
        return Ok(if is_complete { ExitCode::SUCCESS } else { EXIT_INCOMPLETE.into() });
    }
    if args.until_stdin_closes {
        watch::exit_when_stdin_closes();
    }
    // Made first, so that the new folder does not count as a change.
    prepare_folder()?;
    let last_recipe = RefCell::new(None);
    let settings = || {
        let (recipe, settings) = recipe(args)?;
        last_recipe.replace(Some(recipe));
        Ok(settings)
    };
    let seen = RefCell::new(None::<Seen>);
    watch::run(&args.selection, settings, |run| {
        write(args, last_recipe.borrow().as_ref().expect("the settings come first"), run)?;
        match &mut *seen.borrow_mut() {
            Some(seen) => seen.tell_changes(run),
            first => {
                *first = Some(Seen::of(run));
                if !args.changes_only {
                    tell_all(run);
                }
            }
        }
        announce(run)
    })
}

fn recipe(args: &Args) -> anyhow::Result<(Recipe, Settings)> {
    let current_folder = run::current_folder()?;
    let working_folder = AbsolutePath::new(&current_folder.to_string_lossy());
    let read = |path: &Path| read_file(path, &working_folder);
    let selection = &args.selection;

    let mut settings = Settings::load(selection.config.as_deref(), &current_folder)?;
    let recipe = Recipe {
        file: settings.path.as_deref().map(read).transpose()?,
        options: args.options.clone(),
        preset: selection.preset.map(|preset| preset.as_str().to_owned()),
        levels: (selection.levels.iter())
            .map(|(rule, level)| (rule.clone(), level.as_str().to_owned()))
            .collect(),
        only: selection.only.clone(),
        baseline: selection.baseline.as_deref().map(|path| spell(path, &working_folder)),
    };
    settings.config = recipe.config(&working_folder).map_err(|error| anyhow!(error))?;
    Ok((recipe, settings))
}

fn write(args: &Args, recipe: &Recipe, run: &Run) -> anyhow::Result<()> {
    let working_folder = AbsolutePath::new(&run::current_folder()?.to_string_lossy());
    let read = |path| read_file(path, &working_folder);
    let baseline = args.selection.baseline.as_deref().map(read).transpose()?;
    let snapshot = Snapshot { baseline, ..indexing::snapshot(&run.workspace) };
    write_index(&encode(recipe, &indexing::entries(&snapshot, run), &snapshot))?;
    if let Some(path) = &args.report {
        write_atomically(path, run.report.to_json().as_bytes())?;
    }
    Ok(())
}

fn tell_all(run: &Run) {
    terminal::problems(&run.report.problems);
    for notice in &run.notices {
        terminal::note(notice);
    }
}

/// The plugin's helper takes this line as the sign that there is a new index.
fn announce(run: &Run) -> anyhow::Result<()> {
    terminal::print(&format!("Indexed {} in {FILE}.\n", counted(run.files.len(), "file")))
}

fn spell(path: &Path, working_folder: &AbsolutePath) -> String {
    working_folder.spell(&path.to_string_lossy())
}

fn read_file(path: &Path, working_folder: &AbsolutePath) -> anyhow::Result<TextFile> {
    let text = read_text(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(TextFile { path: spell(path, working_folder), text })
}

fn write_index(bytes: &[u8]) -> anyhow::Result<()> {
    prepare_folder()?;
    write_atomically(Path::new(FILE), bytes)
}

fn prepare_folder() -> anyhow::Result<()> {
    for path in [FOLDER, FILE] {
        let is_link = fs::symlink_metadata(path).is_ok_and(|metadata| metadata.is_symlink());
        ensure!(!is_link, "{path} is a symbolic link, which the plugin cannot follow");
    }
    // Writing it again would be a change, and set off the next run of `--watch`.
    let gitignore = Path::new(FOLDER).join(".gitignore");
    if gitignore.exists() { Ok(()) } else { write_atomically(&gitignore, b"*\n") }
}
