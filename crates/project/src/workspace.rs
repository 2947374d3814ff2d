//! The owner of all that is loaded, and the way to change it.
//!
//! State comes in three layers, and a change drops only those that it reaches:
//!
//! | Layer | Holds | Dropped when |
//! | --- | --- | --- |
//! | [`Files`] | Texts, outlines and trees | That one file changes |
//! | [`Layout`] | tsconfigs and resolved imports | A file comes or goes, or a configuration changes |
//! | [`Plan`] | Each project's files, and those to check | A file's imports change |
//!
//! Types belong to checkers, which live for one call of [`Workspace::check`]. So nothing that was
//! worked out from an old text can outlast it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, bail};
use rayon::ThreadPool;
use rayon::prelude::*;
use soundcheck_compat::{Checker, FileId};
use soundcheck_diagnostics::report::Skipped;
use soundcheck_symbols::{Module, Role};

use super::files::{self, Files};
use super::layout::Layout;
use super::loader::Loader;
use super::notices::Notices;
use super::plan::Plan;
use super::project::Project;
use super::schedule::{self, Batch, Checkers, Target};
use super::timings::Timings;
use super::{Problem, Request, paths, threads};

pub struct Workspace {
    pool: ThreadPool,
    request: Request,
    files: Files,
    layout: Layout,
    plan: Plan,
    /// Of the last load.
    timings: Timings,
}

pub struct Run<T> {
    /// One for each file that was checked, sorted by path.
    pub results: Vec<T>,
    pub problems: Vec<Problem>,
    pub skipped: BTreeMap<Skipped, usize>,
    /// What could not be resolved.
    pub notices: Notices,
    pub timings: Timings,
}

impl Workspace {
    pub fn load(request: Request) -> anyhow::Result<Self> {
        Self::load_with_unsaved(request, [])
    }

    /// Like [`Self::load`] and then [`Self::set_text`] for each of the texts.
    pub fn load_with_unsaved(
        request: Request,
        unsaved: impl IntoIterator<Item = (PathBuf, String)>,
    ) -> anyhow::Result<Self> {
        let folder = dunce::canonicalize(&request.folder)
            .with_context(|| format!("cannot open {}", request.folder.display()))?;
        let real = |(path, text)| (paths::real_prefix(&folder.join(path)), text);
        let unsaved = unsaved.into_iter().map(real).collect();
        let files = Files::new(folder, unsaved);
        let (pool, layout) = (threads::start_pool(request.threads)?, new_layout(&request, &files));
        let (plan, timings) = Default::default();
        let mut workspace = Self { pool, request, files, layout, plan, timings };
        workspace.replan();
        Ok(workspace)
    }

    /// Fails if the request names a tsconfig that cannot be used, or matches no file.
    pub fn ensure_files(&self) -> anyhow::Result<()> {
        if let Some((path, fault)) =
            self.layout.chosen.as_ref().and_then(|config| config.fault.as_ref())
        {
            bail!("{}: {fault}", self.files.display(path));
        }
        if !self.plan.projects.is_empty() || !self.plan.failures.is_empty() {
            return Ok(());
        }
        if let Some(notice) = Notices::new(self.loader(), &self.plan).about_references() {
            bail!("no file matched: {notice}");
        }
        if self.plan.skipped.contains_key(&Skipped::NotInTsconfig) {
            bail!(
                "no file matched: the tsconfig's `files`, `include` and `exclude` leave out every \
                 TypeScript file here; name a path to check it anyway"
            );
        }
        let named: Vec<_> =
            self.request.paths.iter().flatten().map(|path| path.to_string_lossy()).collect();
        let place =
            if named.is_empty() { "the current folder".to_owned() } else { named.join(", ") };
        bail!(
            "no file matched: found no .ts, .tsx, .mts or .cts file, and no component with \
             TypeScript, in {place} that is not ignored"
        )
    }

    /// The real path of the folder that names are relative to.
    pub fn folder(&self) -> &Path {
        &self.files.folder
    }

    pub fn projects(&self) -> Vec<Project<'_>> {
        self.plan.projects.iter().map(|graph| Project::new(graph, &self.files)).collect()
    }

    pub fn target_count(&self) -> usize {
        self.plan.projects.iter().map(|project| project.targets.len()).sum()
    }

    /// The text of any file that a finding may point into, by its `Module::path`.
    pub fn source(&self, name: &str) -> Option<&str> {
        let by_path =
            self.files.find(&paths::join(self.folder(), name)).map(|id| self.files.get(id));
        // The prelude has no path, and a name that is not Unicode does not lead back to its own.
        let mut all = self.files.iter().map(|(_, file)| file);
        by_path.or_else(|| all.find(|file| file.name == name && file.is_usable()))?.text()
    }

    /// Calls `check` for each file.
    pub fn check<T: Send>(&self, check: impl Fn(&mut Checker, Target) -> T + Sync) -> Run<T> {
        self.check_only(|_| true, check)
    }

    /// Like [`Self::check`], for the files whose real paths are chosen.
    pub fn check_only<T: Send>(
        &self,
        is_chosen: impl Fn(&Path) -> bool,
        check: impl Fn(&mut Checker, Target) -> T + Sync,
    ) -> Run<T> {
        let mut batches = Vec::new();
        for (project, graph) in self.plan.projects.iter().enumerate() {
            let chosen =
                graph.targets.iter().filter(|&&file| is_chosen(&self.files.get(file).path));
            batches.extend(chosen.map(|&file| Batch { project, files: vec![file] }));
        }
        self.run(&batches, Checkers::PerThread, check)
    }

    /// Like [`Self::check`], for these files alone, with a new checker for each batch. This is for
    /// tests of the promise that findings do not depend on what was checked before.
    pub fn check_batches<T: Send>(
        &self,
        batches: &[Batch],
        check: impl Fn(&mut Checker, Target) -> T + Sync,
    ) -> Run<T> {
        self.run(batches, Checkers::PerBatch, check)
    }

    fn run<T: Send>(
        &self,
        batches: &[Batch],
        checkers: Checkers,
        check: impl Fn(&mut Checker, Target) -> T + Sync,
    ) -> Run<T> {
        let (projects, mut timings) = (self.projects(), self.timings.clone());
        let targets: Vec<_> = batches.iter().flat_map(|batch| &batch.files).collect();
        let parse = || targets.par_iter().for_each(|&&file| _ = self.files.get(file).module());
        timings.phase("parse", || self.pool.install(parse));
        let run = || self.pool.install(|| schedule::run(&projects, batches, checkers, &check));
        let checked = timings.phase("check", run);
        timings.threads =
            checked.iter().map(|files| files.iter().map(|file| file.time).sum()).collect();

        let mut checked: Vec<_> = checked.into_iter().flatten().collect();
        checked.sort_unstable_by_key(|checked| &self.files.get(checked.file).name);
        let (mut results, mut problems) = (Vec::new(), self.loading_problems());
        let mut notices = Notices::new(self.loader(), &self.plan);
        for schedule::Checked { file, outcome, time } in checked {
            let name = self.files.get(file).name.clone();
            timings.files.push((name.clone(), time));
            match outcome {
                Ok((result, gaps)) => {
                    results.push(result);
                    gaps.iter().for_each(|gap| notices.add(self.loader(), file, gap));
                }
                Err(message) => _ = problems.insert(Problem { file: name, message }),
            }
        }
        let (problems, skipped) = (Vec::from_iter(problems), self.plan.skipped.clone());
        Run { results, problems, skipped, notices, timings }
    }

    fn loading_problems(&self) -> BTreeSet<Problem> {
        let faults =
            self.plan.projects.iter().filter_map(|graph| graph.context.config.fault.as_ref());
        let problem = |(path, message): &(PathBuf, String)| Problem {
            file: self.files.display(path),
            message: message.clone(),
        };
        self.plan.failures.iter().chain(faults).map(problem).collect()
    }

    /// Parses a text as a file of this name, on a thread with room for that. Nothing is kept.
    pub fn parse(&self, path: &Path, text: &str) -> Option<Module> {
        let parse = || files::parse(&path.to_string_lossy(), text.to_owned(), Role::Source).ok();
        self.pool.install(|| threads::catch_panic(parse)).ok()?
    }

    /// Asks for other files, or ignores others. The folder, the tsconfig and the threads stay.
    pub fn select(&mut self, paths: Option<Vec<PathBuf>>, is_ignored: super::IsIgnored) {
        (self.request.paths, self.request.is_ignored) = (paths, is_ignored);
        self.replan();
    }

    /// Puts a text in the place of a source file's, which need not exist on disk. `None` goes back
    /// to the disk. Says whether the workspace may now hold other files.
    pub fn set_text(&mut self, path: &Path, text: Option<String>) -> bool {
        let path = paths::real_prefix(&self.folder().join(path));
        let exists = text.is_some() || path.is_file();
        match text {
            Some(text) if self.files.unsaved.get(&path) == Some(&text) => return false,
            Some(text) => _ = self.files.unsaved.insert(path.clone(), text),
            None => _ = self.files.unsaved.remove(&path),
        }
        let has_moved = exists != self.layout.disk.is_file(&path);
        self.apply(&Vec::from_iter(self.files.find(&path)), has_moved)
    }

    /// Takes in all that has changed on disk, and says whether anything has.
    pub fn refresh(&mut self) -> bool {
        let (changed, has_moved): (Vec<_>, _) = self.pool.install(|| {
            let files = Vec::from_iter(self.files.iter()).into_par_iter();
            let changed = files.filter(|(_, file)| file.has_changed_on_disk()).map(|(id, _)| id);
            (changed.collect(), self.layout.disk.has_changed(unsaved_paths(&self.files)))
        });
        self.apply(&changed, has_moved);
        has_moved || !changed.is_empty()
    }

    fn apply(&mut self, changed: &[FileId], has_moved: bool) -> bool {
        self.timings = Timings::default();
        let is_installed = |&file: &FileId| paths::is_in_node_modules(&self.files.get(file).path);
        if changed.iter().any(is_installed) {
            // Packages change many at a time, and the old ones should not stay in memory.
            let unsaved = std::mem::take(&mut self.files.unsaved);
            self.files = Files::new(self.files.folder.clone(), unsaved);
            self.lay_out_again();
            return true;
        }
        let kinds = |files: &Files| {
            let changed = changed.iter().map(|&file| files.get(file));
            Vec::from_iter(changed.map(|file| (file.is_usable(), file.is_untyped())))
        };
        let old_kinds = kinds(&self.files);
        changed.iter().for_each(|&file| self.files.close(file));
        self.plan.projects.iter_mut().for_each(|graph| _ = graph.words.take());
        if has_moved {
            self.lay_out_again();
            return true;
        }
        let loader = self.loader();
        let relink = |&file: &FileId| {
            let caches = self.layout.link_caches();
            let known = caches.filter_map(|cache| Some((cache.forget(file)?, cache)));
            let same: Vec<_> =
                known.map(|(old, cache)| old == loader.links_in(&cache, file)).collect();
            !same.contains(&false)
        };
        let are_same: Vec<_> = self.pool.install(|| changed.par_iter().map(relink).collect());
        let has_new_links = are_same.contains(&false) || kinds(&self.files) != old_kinds;
        if has_new_links || self.plan.has_loose_files {
            self.replan();
        }
        has_new_links
    }

    fn lay_out_again(&mut self) {
        let scripts = self.files.iter().filter(|(_, file)| file.depends_on_options());
        for file in Vec::from_iter(scripts.map(|(id, _)| id)) {
            self.files.close(file);
        }
        self.layout = new_layout(&self.request, &self.files);
        self.replan();
    }

    fn replan(&mut self) {
        let mut timings = Timings::default();
        self.plan = Plan::default();
        self.plan = self.pool.install(|| Plan::new(self.loader(), &self.request, &mut timings));
        self.timings = timings;
    }

    fn loader(&self) -> Loader<'_> {
        Loader { files: &self.files, layout: &self.layout }
    }

    /// Whether a change at this path may call for [`Self::refresh`].
    pub(crate) fn depends_on(&self, path: &Path) -> bool {
        self.files.find(path).is_some()
            || self.layout.disk.depends_on(path)
            || paths::folder_of(path).ends_with("node_modules")
    }

    /// The folders of such paths. Some may not exist.
    pub(crate) fn folders(&self) -> impl Iterator<Item = PathBuf> {
        let read = self.files.iter().filter(|(_, file)| file.was_read());
        read.map(|(_, file)| paths::folder_of(&file.path).to_owned())
            .chain(self.layout.disk.folders())
    }
}

fn new_layout(request: &Request, files: &Files) -> Layout {
    let tsconfig = request.tsconfig.as_ref().map(|path| files.folder.join(path));
    Layout::new(tsconfig.as_deref(), unsaved_paths(files))
}

fn unsaved_paths(files: &Files) -> Vec<PathBuf> {
    files.unsaved.keys().cloned().collect()
}
