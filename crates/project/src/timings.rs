//! Where the time of a run went.

use std::cmp::Reverse;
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
    /// The processor time of each batch, in the order that threads take them.
    pub batches: Vec<Duration>,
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

    /// How long the batches would take on this many cores, each taking the next when it is free.
    pub fn batches_on(&self, cores: usize) -> Duration {
        let mut busy = std::collections::BinaryHeap::from(vec![Reverse(Duration::ZERO); cores]);
        for &batch in &self.batches {
            if let Some(mut first_free) = busy.peek_mut() {
                first_free.0 += batch;
            }
        }
        busy.into_iter().map(|Reverse(time)| time).max().unwrap_or_default()
    }
}

/// Runs `work`, and gives the processor time that this thread spent on it.
pub fn on_this_thread<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let now = || ThreadTime::try_now().map(|time| time.as_duration()).unwrap_or_default();
    let start = now();
    (work(), now().saturating_sub(start))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_batch_goes_to_the_core_that_is_free_first() {
        let batches = [5, 3, 1, 1, 2].map(Duration::from_secs).to_vec();
        let timings = Timings { batches, ..Timings::default() };
        assert_eq!([1, 2, 16].map(|cores| timings.batches_on(cores).as_secs()), [12, 7, 5]);
    }
}
