//! Checks files in parallel.
//!
//! A new checker works out common types again, which is expensive, and neighbouring files mostly
//! need the same types. So the files are put in order of project and path, each thread starts on
//! a stretch of its own, and it keeps its checker from file to file. A thread that runs out takes
//! the second half of the longest stretch that is left, so the work divides down to single files.
//!
//! Which files share a checker thus depends on timing. Findings must not, and a test sees to that.

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use soundcheck_compat::{Checker, FileId, Host, Program};
use soundcheck_symbols::Module;

use super::notices::{self, Gap};
use super::project::Project;
use super::{threads, timings};

/// A checker's memory grows with the code that it has seen, so it is replaced after this much.
const BYTES_PER_CHECKER: usize = 4 << 20;

/// A file to check.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub file: FileId,
    /// Its `path` is relative to the workspace's folder, with `/`.
    pub module: &'a Module,
    pub path: &'a Path,
}

/// Files that share a checker, in the order that they are checked.
#[derive(Clone, Debug)]
pub struct Batch {
    /// An index into [`crate::Workspace::projects`].
    pub project: usize,
    pub files: Vec<FileId>,
}

pub struct Checked<T> {
    pub file: FileId,
    pub outcome: Result<(T, Vec<Gap>), String>,
    pub time: Duration,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Checkers {
    PerThread,
    PerBatch,
}

/// One list for each thread. It must be called on the pool.
pub fn run<T: Send>(
    projects: &[Project],
    batches: &[Batch],
    checkers: Checkers,
    check: &(impl Fn(&mut Checker, Target) -> T + Sync),
) -> Vec<Vec<Checked<T>>> {
    let bytes = |batch: &Batch| -> usize {
        batch.files.iter().map(|&file| projects[batch.project].store.get(file).bytes()).sum()
    };
    let queue = Mutex::new(Queue::new(batches.iter().map(bytes), rayon::current_num_threads()));
    // Each batch holds on to its project's program, which is thus freed after the last of them.
    let shared = Vec::from_iter(projects.iter().map(|_| Arc::new(OnceLock::new())));
    let programs =
        Vec::from_iter(batches.iter().map(|batch| Mutex::new(Some(shared[batch.project].clone()))));
    drop(shared);
    rayon::broadcast(|thread| {
        let take = || {
            let index = lock(&queue).next(thread.index())?;
            Some((&batches[index], lock(&programs[index]).take()?))
        };
        let (mut done, mut next) = (Vec::new(), take());
        while let Some((first, program)) = next.take() {
            let mut worker =
                Worker { project: &projects[first.project], program: &program, checker: None };
            let (mut batch, mut seen) = (first, 0);
            loop {
                done.extend(batch.files.iter().map(|&file| worker.check(file, check)));
                seen += bytes(batch);
                next = take();
                let keeps_checker = checkers == Checkers::PerThread && seen < BYTES_PER_CHECKER;
                match next.take_if(|(other, _)| keeps_checker && other.project == first.project) {
                    Some((other, _)) => batch = other,
                    None => break,
                }
            }
        }
        done
    })
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Hands out the numbers of the batches.
struct Queue {
    /// The size of all batches before each, and then of all.
    offsets: Vec<usize>,
    /// What is left for each thread.
    stretches: Vec<Range<usize>>,
}

impl Queue {
    fn new(sizes: impl Iterator<Item = usize>, threads: usize) -> Self {
        let mut offsets = vec![0];
        sizes.for_each(|size| offsets.push(offsets[offsets.len() - 1] + size.max(1)));
        let total = offsets[offsets.len() - 1];
        let cut =
            |thread: usize| offsets.partition_point(|&offset| offset * threads < total * thread);
        let stretches = (0..threads).map(|thread| cut(thread)..cut(thread + 1)).collect();
        Self { offsets, stretches }
    }

    fn next(&mut self, thread: usize) -> Option<usize> {
        if self.stretches[thread].is_empty() {
            let offsets = &self.offsets;
            let size = |stretch: &&mut Range<usize>| offsets[stretch.end] - offsets[stretch.start];
            let longest = self
                .stretches
                .iter_mut()
                .max_by_key(size)
                .filter(|longest| longest.start < longest.end)?;
            let middle = offsets[longest.start].midpoint(offsets[longest.end]);
            let cut = offsets.partition_point(|&offset| offset < middle).min(longest.end - 1);
            let taken = cut..std::mem::replace(&mut longest.end, cut);
            self.stretches[thread] = taken;
        }
        self.stretches[thread].next()
    }
}

struct Worker<'p, 'w> {
    project: &'w Project<'w>,
    program: &'p OnceLock<Program<'w>>,
    checker: Option<Checker<'p>>,
}

impl Worker<'_, '_> {
    fn check<T>(&mut self, file: FileId, check: impl Fn(&mut Checker, Target) -> T) -> Checked<T> {
        let project = self.project;
        let (module, stored) = (project.module(file), project.store.get(file));
        let work = || {
            let new = || Program::new(project, project.files, project.options.clone());
            let program = self.program.get_or_init(new);
            // A panic drops the checker, whose caches may be half written.
            let mut checker = self.checker.take().unwrap_or_else(|| Checker::new(program));
            let result = check(&mut checker, Target { file, module, path: &stored.path });
            self.checker = Some(checker);
            (result, notices::gaps(project, program, file))
        };
        let (outcome, time) = match stored.failure() {
            Some(failure) => (Err(failure.to_owned()), Duration::ZERO),
            None => timings::on_this_thread(|| threads::catch_panic(work)),
        };
        Checked { file, outcome, time }
    }
}

#[cfg(test)]
mod tests {
    use super::Queue;

    #[test]
    fn a_thread_takes_its_own_stretch_and_then_half_of_the_longest() {
        let mut queue = Queue::new([1; 8].into_iter(), 2);
        assert_eq!(queue.next(1), Some(4));
        assert_eq!(Vec::from_iter(std::iter::from_fn(|| queue.next(0))), [0, 1, 2, 3, 6, 7, 5]);
        assert_eq!(queue.next(1), None);
    }

    #[test]
    fn each_batch_is_handed_out_once_whatever_the_sizes_and_threads() {
        for (sizes, threads) in
            [(&[][..], 3), (&[0, 0, 900, 1, 0], 2), (&[900, 1], 16), (&[1, 900], 1)]
        {
            let mut queue = Queue::new(sizes.iter().copied(), threads);
            let mut taken = Vec::from_iter((0..).map_while(|turn| queue.next(turn * 7 % threads)));
            taken.sort_unstable();
            assert_eq!(taken, Vec::from_iter(0..sizes.len()));
        }
    }
}
