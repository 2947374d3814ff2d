//! `--timings`: where the time went, on standard error.

use std::cmp::Reverse;
use std::fmt::Write as _;
use std::io::{self, Write as _};
use std::time::Duration;

use soundcheck_diagnostics::frames::printable;
use soundcheck_project::Timings;

const FILES_SHOWN: usize = 10;

pub fn print(timings: &Timings) {
    let mut text = format!("\n{:>10}{:>12}  phase\n", "wall", "processor");
    let phases = timings.phases.iter().map(|phase| (phase.wall, phase.processor, phase.name));
    let total = phases.clone().fold((Duration::ZERO, Duration::ZERO, "total"), |sum, phase| {
        (sum.0 + phase.0, sum.1 + phase.1, sum.2)
    });
    for (wall, processor, name) in phases.chain([total]) {
        let _ = writeln!(text, "{:>10}{:>12}  {name}", milliseconds(wall), milliseconds(processor));
    }
    text += &table("rule", timings.rules.iter().map(|(&rule, &time)| (rule, time)), usize::MAX);
    text += &table(
        "slowest files",
        timings.files.iter().map(|(file, time)| (file.as_str(), *time)),
        FILES_SHOWN,
    );
    // With more threads than cores, this tells what that many cores would give.
    let (busiest, all) = (timings.threads.iter().max(), timings.threads.iter().sum());
    let _ = writeln!(
        text,
        "\nChecking took {} of processor time on {}, and {} on the busiest.",
        milliseconds(all),
        soundcheck_diagnostics::counted(timings.threads.len(), "thread"),
        milliseconds(busiest.copied().unwrap_or_default()),
    );
    // There is nowhere left to report a failure of standard error.
    let _ = io::stderr().write_all(text.as_bytes());
}

fn table<'r>(title: &str, rows: impl Iterator<Item = (&'r str, Duration)>, shown: usize) -> String {
    let mut rows = Vec::from_iter(rows);
    rows.sort_by_key(|(_, time)| Reverse(*time));
    let mut text = format!("\n{:>22}  {title}\n", "time");
    for (name, time) in rows.into_iter().take(shown) {
        let _ = writeln!(text, "{:>22}  {}", milliseconds(time), printable(name));
    }
    text
}

fn milliseconds(time: Duration) -> String {
    format!("{:.1} ms", time.as_secs_f64() * 1000.0)
}
