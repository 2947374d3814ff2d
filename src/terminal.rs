//! Standard output and standard error: colour and closed pipes.

use std::env;
use std::io::{self, IsTerminal, Write};

use anstream::{AutoStream, ColorChoice};
use anstyle::Style;
use anyhow::Context;
use soundcheck_diagnostics::frames::{Frames, Palette, printable};
use soundcheck_diagnostics::report::Problem;

pub fn stdout_palette() -> Palette {
    match AutoStream::choice(&io::stdout()) {
        ColorChoice::Never => Palette::default(),
        _ => Palette::COLOURED,
    }
}

/// `anstream` reads `NO_COLOR` and `CLICOLOR_FORCE`; Node.js tools use `FORCE_COLOR` instead.
pub fn honour_force_color() {
    let value = |name| env::var_os(name).filter(|value| !value.is_empty());
    match (value("NO_COLOR"), value("FORCE_COLOR")) {
        (None, Some(force)) if force == "0" || force == "false" => {
            ColorChoice::Never.write_global()
        }
        (None, Some(_)) => ColorChoice::Always.write_global(),
        _ => {}
    }
}

/// Writes to standard output. A reader that has gone away, as `head` does, is not an error.
pub fn print(text: &str) -> anyhow::Result<()> {
    // Text reaches here unstyled unless colour is wanted, so nothing needs stripping.
    let mut stdout = AutoStream::always(io::stdout().lock());
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Does nothing where the output goes to a file or a program.
pub fn clear_screen() {
    if io::stdout().is_terminal() {
        let _ = print("\x1b[2J\x1b[H");
    }
}

/// Exact for a program, but on a terminal users' code must not command it.
pub fn print_source(text: &str) -> anyhow::Result<()> {
    if !io::stdout().is_terminal() {
        return print(text);
    }
    print(&String::from_iter(
        text.lines().map(|line| format!("{}\n", printable(&line.replace('\t', "    ")))),
    ))
}

pub fn problems<'p>(problems: impl IntoIterator<Item = &'p Problem>) {
    for problem in problems {
        error(&format!("{}: {}", problem.file, problem.message));
    }
}

/// Code frames on standard error, in colour if that is wanted there.
pub fn frames(frames: &Frames) {
    let _ = anstream::stderr().write_all(frames.to_string().as_bytes());
}

pub fn error(message: &str) {
    tell(Palette::COLOURED.error, "error", message);
}

pub fn note(message: &str) {
    tell(Palette::COLOURED.frame, "note", message);
}

fn tell(style: Style, label: &str, message: &str) {
    let line = format!("{style}{label}{style:#}: {}\n", printable(message));
    // There is nowhere left to report a failure of standard error.
    let _ = anstream::stderr().write_all(line.as_bytes());
}
