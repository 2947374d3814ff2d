//! Loads the projects of a run, and checks their files in parallel.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::{Context as _, bail};
use rayon::ThreadPool;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use soundcheck_compat::{Checker, FileId, Host, Program};
use soundcheck_symbols::Module;

use super::closure::Project;
use super::context::Contexts;
use super::discover::{Discovery, discover};
use super::files::{File, Files};
use super::loader::Loader;
use super::memo::keep;
use super::plan::{Choice, load_projects};
use super::tsconfig::{TsConfig, TsConfigs, config_file};
use super::{Problem, Request, notices, paths, threads};

/// A fresh checker works out common types again, so a batch should not be small; there should be
/// enough batches to keep threads busy; and a checker's memory grows with its batch.
const MIN_BATCH_BYTES: usize = 128 << 10;
const MAX_BATCH_BYTES: usize = 2 << 20;
const BATCHES_PER_RUN: usize = 4;

pub struct Workspace {
    pool: &'static ThreadPool,
    files: &'static Files,
    projects: &'static [Project],
    problems: Vec<Problem>,
    by_display_path: OnceLock<FxHashMap<&'static str, &'static File>>,
}

/// A file to check.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub file: FileId,
    /// Its `path` is relative to the current folder, with `/`.
    pub module: &'a Module,
    pub path: &'a Path,
}

pub struct Run<T> {
    /// One for each file that was checked, sorted by path.
    pub results: Vec<T>,
    pub problems: Vec<Problem>,
    /// Lines for stderr on what could not be resolved.
    pub notices: Vec<String>,
}

struct Batch<'a> {
    project: &'static Project,
    program: &'a OnceLock<Program<'static>>,
    files: Vec<FileId>,
    bytes: usize,
}

/// A file's display path, and either its result with its unresolved imports or what went wrong.
type Checked<T> = (&'static str, Result<(T, Vec<String>), String>);

impl Workspace {
    pub fn load(request: &Request) -> anyhow::Result<Self> {
        Self::load_with(request, None)
    }

    /// Reads the request's first path as if `appendix` stood at its end.
    pub fn load_with(request: &Request, appendix: Option<String>) -> anyhow::Result<Self> {
        let current = dunce::canonicalize(".").context("cannot open the current folder")?;
        let first = request.paths.first().map(|path| paths::real_prefix(&current.join(path)));
        let files = Files::new(current, first.zip(appendix));
        let configs = keep(TsConfigs::default());
        let chosen = request.tsconfig.map(|path| read_chosen(configs, &files, path)).transpose()?;
        let loader = keep(Loader::new(files, Contexts::new(configs, chosen)));
        let pool = keep(threads::start_pool(request.threads)?);
        let choice = if request.paths.is_empty() { Choice::ByTsConfig } else { Choice::ByUser };
        let (found, mut projects) = pool.install(|| {
            let found = discover(&starts(request, loader), request.is_ignored);
            let projects = load_projects(loader, &found.files, choice);
            (found, projects)
        });
        projects.retain(|project| !project.targets.is_empty());
        if projects.is_empty() && found.failures.is_empty() {
            bail!(nothing_matched(request, &found));
        }
        let problems = problems(loader, &found, &projects);
        let (files, projects) = (&loader.files, projects.leak());
        Ok(Self { pool, files, projects, problems, by_display_path: OnceLock::new() })
    }

    pub fn projects(&self) -> &[Project] {
        self.projects
    }

    pub fn target_count(&self) -> usize {
        let targets = self.projects.iter().flat_map(|project| &project.targets);
        targets.filter(|&&file| self.files.get(file).failure().is_none()).count()
    }

    /// The text of any file that a finding may point into, by its `Module::path`.
    pub fn source(&self, display_path: &str) -> Option<&str> {
        let opened = self.files.iter().filter(|file| file.outline().is_some());
        let index = || opened.map(|file| (file.name.as_str(), file)).collect();
        self.by_display_path.get_or_init(index).get(display_path)?.text()
    }

    /// Calls `check` for each file. Which files share a checker depends on the projects alone,
    /// so the outcome is the same for any number of threads.
    pub fn check<T: Send>(&self, check: impl Fn(&mut Checker, Target) -> T + Sync) -> Run<T> {
        let programs = Vec::from_iter(self.projects.iter().map(|_| OnceLock::new())).leak();
        let total: usize =
            self.projects.iter().flat_map(|it| self.sizes(it)).map(|(_, size)| size).sum();
        let limit = (total / BATCHES_PER_RUN).clamp(MIN_BATCH_BYTES, MAX_BATCH_BYTES);
        let mut batches: Vec<Batch> = (self.projects.iter().zip(&*programs))
            .flat_map(|(project, program)| self.batches(project, program, limit))
            .collect();
        batches.sort_by_key(|batch| Reverse(batch.bytes));
        let mut checked: Vec<Checked<T>> = self.pool.install(|| {
            batches
                .iter()
                .par_bridge()
                .flat_map_iter(|batch| self.check_batch(batch, &check))
                .collect()
        });
        checked.sort_unstable_by_key(|(path, _)| *path);
        let (mut results, mut problems) = (Vec::new(), self.problems.clone());
        let mut missing = BTreeSet::new();
        for (path, outcome) in checked {
            match outcome {
                Ok((result, unresolved)) => {
                    results.push(result);
                    missing.extend(unresolved);
                }
                Err(message) => problems.push(Problem { file: path.to_owned(), message }),
            }
        }
        problems.sort();
        Run { results, problems, notices: notices::notices(self.projects, self.files, missing) }
    }

    fn sizes(&self, project: &'static Project) -> impl Iterator<Item = (FileId, usize)> {
        project.targets.iter().filter_map(|&file| Some((file, self.files.get(file).text()?.len())))
    }

    fn batches<'a>(
        &self,
        project: &'static Project,
        program: &'a OnceLock<Program<'static>>,
        limit: usize,
    ) -> Vec<Batch<'a>> {
        let mut batches: Vec<Batch> = Vec::new();
        for (file, bytes) in self.sizes(project) {
            match batches.last_mut() {
                Some(batch) if batch.bytes < limit => {
                    batch.files.push(file);
                    batch.bytes += bytes;
                }
                _ => batches.push(Batch { project, program, files: vec![file], bytes }),
            }
        }
        batches
    }

    fn check_batch<T>(
        &self,
        batch: &Batch,
        check: &impl Fn(&mut Checker, Target) -> T,
    ) -> Vec<Checked<T>> {
        let project = batch.project;
        let new_program = || Program::new(project, &project.files, project.options.clone());
        let mut checker = None;
        let check_file = |&file: &FileId| {
            let target =
                Target { file, module: project.module(file), path: &self.files.get(file).path };
            let outcome = threads::fenced(|| {
                let program = batch.program.get_or_init(new_program);
                // A panic drops the checker, whose caches may be half written.
                let mut own = checker.take().unwrap_or_else(|| Checker::new(program));
                let result = check(&mut own, target);
                checker = Some(own);
                (result, notices::missing_from(project, program, file))
            });
            (target.module.path.as_str(), outcome)
        };
        batch.files.iter().map(check_file).collect()
    }
}

fn read_chosen(
    configs: &TsConfigs,
    files: &Files,
    path: &Path,
) -> anyhow::Result<&'static TsConfig> {
    let config = configs.read(&config_file(&files.current_folder.join(path)));
    if let Some((path, fault)) = &config.fault {
        bail!("{}: {fault}", files.display(path));
    }
    Ok(config)
}

fn starts(request: &Request, loader: &Loader) -> Vec<PathBuf> {
    let current = &loader.files.current_folder;
    match (request.paths, loader.contexts.chosen) {
        ([], None) => vec![current.clone()],
        ([], Some(chosen)) => {
            let inputs = loader.contexts.configs.family(chosen).iter().flat_map(|it| it.files());
            let is_elsewhere = |file: &&PathBuf| {
                !file.starts_with(&chosen.folder) && !paths::is_in_node_modules(file)
            };
            inputs.filter(is_elsewhere).cloned().chain([chosen.folder.clone()]).collect()
        }
        (paths, _) => paths.iter().map(|path| current.join(path)).collect(),
    }
}

fn nothing_matched(request: &Request, found: &Discovery) -> String {
    if !found.files.is_empty() {
        return "no file matched: the tsconfig's `files`, `include` and `exclude` leave out every \
                TypeScript file here; name a path to check it anyway"
            .to_owned();
    }
    let named: Vec<_> = request.paths.iter().map(|path| path.to_string_lossy()).collect();
    let place = if named.is_empty() { "the current folder".to_owned() } else { named.join(", ") };
    format!("no file matched: found no .ts, .tsx, .mts or .cts file in {place} that is not ignored")
}

fn problems(loader: &Loader, found: &Discovery, projects: &[Project]) -> Vec<Problem> {
    let files = &loader.files;
    let unlisted = found.failures.iter().map(|(path, message)| (path, message.as_str()));
    let configs = projects.iter().filter_map(|project| project.config.fault.as_ref());
    let targets = projects.iter().flat_map(|project| &project.targets);
    let unloaded =
        targets.filter_map(|&file| Some((&files.get(file).path, files.get(file).failure()?)));
    let all = unlisted.chain(configs.map(|(path, fault)| (path, fault.as_str()))).chain(unloaded);
    let unique: BTreeSet<_> = all
        .map(|(path, message)| Problem { file: files.display(path), message: message.to_owned() })
        .collect();
    unique.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::{Request, Workspace};

    #[test]
    fn a_panic_is_a_problem_of_its_file_alone() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["a.ts", "b.ts", "c.ts"] {
            std::fs::write(folder.path().join(name), name).unwrap();
        }
        let paths = [folder.path().to_owned()];
        let request =
            Request { paths: &paths, tsconfig: None, threads: None, is_ignored: &|_| false };
        let run = Workspace::load(&request).unwrap().check(|_, target| {
            assert!(target.module.text != "b.ts", "planted");
            target.module.text.clone()
        });
        assert_eq!(run.results, ["a.ts", "c.ts"]);
        let [problem] = &run.problems[..] else { panic!("{:?}", run.problems) };
        assert!(problem.file.ends_with("b.ts"));
        assert_eq!(problem.message, "internal error, please report it: planted");
    }
}
