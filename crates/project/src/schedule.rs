//! Cuts the files to check into batches, and checks those in parallel.
//!
//! A batch is a run of neighbouring files of one project, which mostly need the same types, and it
//! gets a checker of its own. That bounds memory. The cuts depend on the files alone, not on the
//! number of threads or their timing.

use std::cmp::Reverse;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use soundcheck_compat::{Checker, FileId, Host, Program};
use soundcheck_symbols::Module;

use super::notices::{self, Gap};
use super::project::Project;
use super::{threads, timings};

/// A fresh checker works out common types again, so a batch should not be small; there should be
/// enough batches to keep threads busy; and a checker's memory grows with its batch.
const MIN_BATCH_BYTES: usize = 128 << 10;
const MAX_BATCH_BYTES: usize = 2 << 20;
const BATCHES_PER_RUN: usize = 4;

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

/// The largest come first, so that the last to finish is a small one.
pub fn batches(projects: &[Project]) -> Vec<Batch> {
    let size = |project: &Project, file: FileId| project.store.get(file).bytes();
    let sizes =
        projects.iter().flat_map(|project| project.targets.iter().map(|&file| size(project, file)));
    let limit = (sizes.sum::<usize>() / BATCHES_PER_RUN).clamp(MIN_BATCH_BYTES, MAX_BATCH_BYTES);
    let mut batches: Vec<(usize, Batch)> = Vec::new();
    for (index, project) in projects.iter().enumerate() {
        for &file in project.targets {
            match batches.last_mut() {
                Some((bytes, batch)) if batch.project == index && *bytes < limit => {
                    batch.files.push(file);
                    *bytes += size(project, file);
                }
                _ => {
                    batches.push((size(project, file), Batch { project: index, files: vec![file] }))
                }
            }
        }
    }
    batches.sort_by_key(|(bytes, _)| Reverse(*bytes));
    batches.into_iter().map(|(_, batch)| batch).collect()
}

/// One list for each batch, in their order. It must be called on the pool.
pub fn run<T: Send>(
    projects: &[Project],
    batches: &[Batch],
    check: &(impl Fn(&mut Checker, Target) -> T + Sync),
) -> Vec<Vec<Checked<T>>> {
    let programs = Vec::from_iter(projects.iter().map(|_| OnceLock::new()));
    let next = AtomicUsize::new(0);
    let take = || {
        let index = next.fetch_add(1, Ordering::Relaxed);
        let batch = batches.get(index)?;
        Some((index, check_batch(&projects[batch.project], &programs[batch.project], batch, check)))
    };
    let by_thread = rayon::broadcast(|_| Vec::from_iter(std::iter::from_fn(take)));
    let mut done: Vec<_> = by_thread.into_iter().flatten().collect();
    done.sort_unstable_by_key(|(index, _)| *index);
    done.into_iter().map(|(_, checked)| checked).collect()
}

fn check_batch<'p, T>(
    project: &'p Project,
    program: &OnceLock<Program<'p>>,
    batch: &Batch,
    check: &impl Fn(&mut Checker, Target) -> T,
) -> Vec<Checked<T>> {
    let mut checker = None;
    let mut check_file = |file: FileId| {
        let (module, stored) = (project.module(file), project.store.get(file));
        if let Some(failure) = stored.failure() {
            return Err(failure.to_owned());
        }
        threads::catch_panic(|| {
            let program = program
                .get_or_init(|| Program::new(project, project.files, project.options.clone()));
            // A panic drops the checker, whose caches may be half written.
            let mut own = checker.take().unwrap_or_else(|| Checker::new(program));
            let result = check(&mut own, Target { file, module, path: &stored.path });
            checker = Some(own);
            (result, notices::gaps(project, program, file))
        })
    };
    let timed = |&file: &FileId| {
        let (outcome, time) = timings::on_this_thread(|| check_file(file));
        Checked { file, outcome, time }
    };
    batch.files.iter().map(timed).collect()
}
