//! `--watch`: one workspace, linted again after each change.

use std::io;
use std::process::ExitCode;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use soundcheck_project::{Signal, WatchedFiles, Watcher, Workspace};

use crate::progress::Progress;
use crate::run::{self, Run, Selection};
use crate::settings::Settings;
use crate::{files, terminal};

/// A save or a checkout is many events. A run waits for a pause, but not for ever.
const PAUSE: Duration = Duration::from_millis(30);
const LONGEST_WAIT: Duration = Duration::from_secs(1);

/// Ends only if the first run fails. A later failure is printed, and the next change may fix it.
pub fn run(
    selection: &Selection,
    load_settings: impl Fn() -> anyhow::Result<Settings>,
    report: impl Fn(&mut Run) -> anyhow::Result<()>,
) -> anyhow::Result<ExitCode> {
    let folder = run::current_folder()?;
    let configuration_files = || {
        let (config, baseline) = (selection.config.as_deref(), selection.baseline.as_deref());
        WatchedFiles::new(Settings::files_with_baseline(config, baseline, &folder))
    };
    let (sender, signals) = mpsc::channel();
    let mut watcher = Watcher::new(move |signal| _ = sender.send(signal));
    let mut configuration = configuration_files();
    let mut first = run::lint_with(selection, load_settings()?)?;
    report(&mut first)?;
    let (mut workspace, mut settings) = (first.workspace, Ok(first.settings));
    loop {
        watcher.follow(&workspace, &configuration);
        wait(&signals, &mut watcher, &workspace, &configuration)?;
        let has_new_sources = workspace.refresh();
        if configuration.has_changed() {
            configuration = configuration_files();
            settings = load_settings().map(Arc::new).map_err(|error| format!("{error:#}"));
            if let Ok(settings) = &settings {
                workspace.select(selection.named_paths(), settings.ignore_test());
            }
        } else if !has_new_sources {
            continue;
        }
        let inputs = (settings.clone().map_err(anyhow::Error::msg)).and_then(|settings| {
            workspace.ensure_files()?;
            Ok((settings, selection.read_baseline()?))
        });
        let outcome = match inputs {
            Ok((settings, baseline)) => {
                let check =
                    |progress: &_| run::check(selection, workspace, settings, baseline, progress);
                let mut run = Progress::during(check);
                let reported = report(&mut run);
                workspace = run.workspace;
                reported
            }
            Err(error) => Err(error),
        };
        outcome.unwrap_or_else(|error| terminal::error(&format!("{error:#}")));
    }
}

fn wait(
    signals: &mpsc::Receiver<Signal>,
    watcher: &mut Watcher,
    workspace: &Workspace,
    configuration: &WatchedFiles,
) -> anyhow::Result<()> {
    while !watcher.concerns(&signals.recv()?, workspace, configuration) {}
    let start = Instant::now();
    while start.elapsed() < LONGEST_WAIT
        && let Ok(signal) = signals.recv_timeout(PAUSE)
    {
        watcher.concerns(&signal, workspace, configuration);
    }
    Ok(())
}

pub fn exit_when_stdin_closes() {
    std::thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        let _paused = files::pause_writes();
        std::process::exit(0);
    });
}
