//! A progress line for runs that are long enough to need one.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Shorter runs show nothing, which spares them a flicker.
const DELAY: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);

pub struct Progress(ProgressBar);

impl Progress {
    /// Runs `work`, with a progress line on standard error if that is a terminal.
    pub fn during<T>(work: impl FnOnce(&Self) -> T) -> T {
        let progress = Self(ProgressBar::hidden());
        if !io::stderr().is_terminal() {
            return work(&progress);
        }
        progress.show_as("{spinner} Reading files");
        let (running, finished) = mpsc::channel::<()>();
        thread::scope(|scope| {
            let bar = &progress.0;
            scope.spawn(move || draw_until(&finished, bar));
            let result = work(&progress);
            drop(running);
            result
        })
    }

    pub fn start_linting(&self, files: usize) {
        self.0.set_length(files as u64);
        self.show_as("{spinner} Linting {bar:30} {pos}/{len} files");
    }

    pub fn file_done(&self) {
        self.0.inc(1);
    }

    fn show_as(&self, template: &str) {
        self.0.set_style(ProgressStyle::with_template(template).expect("a valid template"));
    }
}

fn draw_until(finished: &mpsc::Receiver<()>, bar: &ProgressBar) {
    let still_running = |wait| finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    if still_running(DELAY) {
        bar.set_draw_target(ProgressDrawTarget::stderr());
        while still_running(REDRAW) {
            bar.tick();
        }
        bar.finish_and_clear();
    }
}
