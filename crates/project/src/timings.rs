//! Where the time of a run went.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use cpu_time::{ProcessTime, ThreadTime};

#[derive(Clone, Default)]
pub struct Timings {
    /// In the order that they ran.
    pub phases: Vec<Phase>,
    /// The processor time for checking each file, with all that was parsed and typed for it.
    pub files: Vec<(String, Duration)>,
    /// The time of each rule. A type counts for the rule that first asked for it.
    pub rules: BTreeMap<&'static str, Duration>,
    /// The processor time that each thread spent on checking.
    pub threads: Vec<Duration>,
}

#[derive(Clone)]
pub struct Phase {
    pub name: &'static str,
    pub wall: Duration,
    /// Summed over all threads.
    pub processor: Duration,
}

impl Timings {
    pub fn phase<T>(&mut self, name: &'static str, work: impl FnOnce() -> T) -> T {
        let now = || ProcessTime::try_now().map(|time| time.as_duration()).unwrap_or_default();
        let (wall, processor) = (Instant::now(), now());
        let result = work();
        let processor = now().saturating_sub(processor);
        self.phases.push(Phase { name, wall: wall.elapsed(), processor });
        result
    }
}

/// Runs `work`, and gives the processor time that this thread spent on it.
pub fn on_this_thread<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let now = || ThreadTime::try_now().map(|time| time.as_duration()).unwrap_or_default();
    let start = now();
    (work(), now().saturating_sub(start))
}
