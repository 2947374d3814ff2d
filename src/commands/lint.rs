//! `soundcheck [PATH...]`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;
use soundcheck_diagnostics::counted;
use soundcheck_diagnostics::frames::Palette;

use super::{EXIT_FINDINGS, EXIT_INCOMPLETE};
use crate::baseline_file::BaselineFile;
use crate::files::write_atomically;
use crate::report::{Format, render};
use crate::run::{self, Run, Selection};
use crate::{terminal, watch};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: Selection,

    /// Record today's findings in FILE, and exit with 0
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    write_baseline: Option<PathBuf>,

    /// The form of the report
    #[arg(long, short, value_enum, default_value_t)]
    format: Format,

    /// Write the report to FILE; the pretty report still goes to the terminal
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Exit with 1 when there are more than N warnings
    #[arg(long, value_name = "N")]
    max_warnings: Option<usize>,

    /// Report errors only; warnings still count towards --max-warnings
    #[arg(long, short)]
    quiet: bool,

    /// Lint again after each change
    #[arg(long, short, conflicts_with = "write_baseline")]
    watch: bool,

    /// Print the time by phase and by rule, and the slowest files, on standard error
    #[arg(long)]
    timings: bool,
}

pub fn run(mut args: Args) -> anyhow::Result<ExitCode> {
    args.selection.times_rules = args.timings;
    if args.watch {
        let settings = || run::settings(&args.selection);
        return watch::run(&args.selection, settings, |run| {
            if args.format == Format::Pretty || args.output.is_some() {
                terminal::clear_screen();
            }
            let reported = report(&args, run);
            terminal::note("watching for changes; press Ctrl+C to stop");
            reported.map(drop)
        });
    }
    let mut run = match &args.write_baseline {
        None => run::lint(&args.selection)?,
        Some(path) => {
            let baseline = BaselineFile::read_for_update(path)?;
            // What an older baseline holds must be recorded again.
            args.selection.baseline = None;
            let mut run = run::lint(&args.selection)?;
            baseline.record(&mut run, &args.selection)?;
            run
        }
    };
    let code = report(&args, &mut run);
    // The process ends here, and freeing all that was loaded would only delay that.
    std::mem::forget(run);
    code
}

fn report(args: &Args, run: &mut Run) -> anyhow::Result<ExitCode> {
    let warnings = run.report.summary.warnings - run.report.summary.excused;
    if args.quiet {
        run.report.remove_warnings();
        run.notices.clear();
    }
    let mut timings = std::mem::take(&mut run.timings);
    timings.phase("report", || write_reports(args, run))?;
    if args.timings {
        crate::timings::print(&timings);
    }

    let exceeded_limit = args.max_warnings.filter(|&limit| warnings > limit);
    if let Some(limit) = exceeded_limit {
        let warnings = counted(warnings, "warning");
        terminal::error(&format!("too many warnings: {warnings}, and --max-warnings is {limit}"));
    }
    Ok(if !run.report.problems.is_empty() {
        ExitCode::from(EXIT_INCOMPLETE)
    } else if run.report.summary.errors > 0 || exceeded_limit.is_some() {
        ExitCode::from(EXIT_FINDINGS)
    } else {
        ExitCode::SUCCESS
    })
}

fn write_reports(args: &Args, run: &Run) -> anyhow::Result<()> {
    let shown = if args.output.is_some() { Format::Pretty } else { args.format };
    let render = |format, palette| render(format, run, palette, args.selection.verbose);
    terminal::print(&render(shown, terminal::stdout_palette()))?;
    if shown != Format::Pretty {
        // A program reads that report, so a person would not learn why the exit code is 2.
        for problem in &run.report.problems {
            terminal::error(&format!("{}: {}", problem.file, problem.message));
        }
    }
    for notice in &run.notices {
        terminal::note(notice);
    }
    match &args.output {
        Some(path) => write_atomically(path, render(args.format, Palette::default()).as_bytes()),
        None => Ok(()),
    }
}
