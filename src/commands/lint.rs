//! `soundcheck [PATH...]`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;
use soundcheck_diagnostics::counted;
use soundcheck_diagnostics::frames::Palette;
use soundcheck_diagnostics::report::{Problem, Summary};

use super::{EXIT_FINDINGS, EXIT_INCOMPLETE};
use crate::baseline_file::BaselineFile;
use crate::files::write_atomically;
use crate::fixing::Fixed;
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

    /// Apply the safe fixes, then report what is left
    #[arg(long, conflicts_with_all = ["watch", "write_baseline"])]
    fix: bool,

    /// Print what --fix would change instead of the report, and write nothing
    #[arg(long, conflicts_with_all = ["watch", "write_baseline", "format", "output"])]
    diff: bool,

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
        None if args.diff => return diff(&args),
        None if args.fix => {
            let (fixed, run) = Fixed::in_memory(run::lint(&args.selection)?, &args.selection)?;
            fixed.write(run, &args.selection)?
        }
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

/// Nothing is fixed, so the exit code is that of a plain run.
fn diff(args: &Args) -> anyhow::Result<ExitCode> {
    let run = run::lint(&args.selection)?;
    let (summary, mut problems) = (run.report.summary.clone(), run.report.problems.clone());
    let (fixed, _) = Fixed::in_memory(run, &args.selection)?;
    terminal::print_source(&fixed.diff())?;
    problems.extend(fixed.problems());
    terminal::problems(&problems);
    if !args.quiet {
        terminal::note(&format!("`--fix` would apply {}", fixed.totals()));
    }
    Ok(exit_code(args, &summary, &problems))
}

fn report(args: &Args, run: &mut Run) -> anyhow::Result<ExitCode> {
    let summary = run.report.summary.clone();
    if args.quiet {
        run.report.remove_warnings();
        run.notices.clear();
    }
    let mut timings = std::mem::take(&mut run.timings);
    timings.phase("report", || write_reports(args, run))?;
    if args.timings {
        crate::timings::print(&timings);
    }
    Ok(exit_code(args, &summary, &run.report.problems))
}

fn exit_code(args: &Args, summary: &Summary, problems: &[Problem]) -> ExitCode {
    let warnings = summary.warnings - summary.excused;
    let exceeded_limit = args.max_warnings.filter(|&limit| warnings > limit);
    if let Some(limit) = exceeded_limit {
        let warnings = counted(warnings, "warning");
        terminal::error(&format!("too many warnings: {warnings}, and --max-warnings is {limit}"));
    }
    if !problems.is_empty() {
        ExitCode::from(EXIT_INCOMPLETE)
    } else if summary.errors > 0 || exceeded_limit.is_some() {
        ExitCode::from(EXIT_FINDINGS)
    } else {
        ExitCode::SUCCESS
    }
}

fn write_reports(args: &Args, run: &Run) -> anyhow::Result<()> {
    let shown = if args.output.is_some() { Format::Pretty } else { args.format };
    let render = |format, palette| render(format, run, palette, args.selection.verbose);
    terminal::print(&render(shown, terminal::stdout_palette()))?;
    if shown != Format::Pretty {
        // A program reads that report, so a person would not learn why the exit code is 2.
        terminal::problems(&run.report.problems);
    }
    for notice in &run.notices {
        terminal::note(notice);
    }
    match &args.output {
        Some(path) => write_atomically(path, render(args.format, Palette::default()).as_bytes()),
        None => Ok(()),
    }
}
