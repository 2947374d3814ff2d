//! Decides which files are checked and in which project, and loads those projects.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use soundcheck_compat::FileId;
use soundcheck_diagnostics::report::Skipped;
use soundcheck_symbols::Role;

use super::Request;
use super::discover::{Discovery, discover, discover_within};
use super::graph::Graph;
use super::loader::Loader;
use super::paths;
use super::timings::Timings;
use super::tsconfig::TsConfig;

/// A folder with more entries than this and no tsconfig is not taken for one project.
const MAX_LOOSE_ENTRIES: usize = 20_000;

type Groups = IndexMap<Arc<TsConfig>, Vec<FileId>>;

#[derive(Default)]
pub struct Plan {
    /// Each has a file to check.
    pub projects: Vec<Graph>,
    /// What could not be listed or read, with the cause.
    pub failures: Vec<(PathBuf, String)>,
    pub skipped: BTreeMap<Skipped, usize>,
    /// Each tsconfig with a project reference that does not exist, and that reference.
    pub missing_references: BTreeSet<(PathBuf, PathBuf)>,
    /// Some project's files depend on which of them are modules. See [`loose_files`].
    pub has_loose_files: bool,
}

impl Plan {
    pub fn new(loader: Loader, request: &Request, timings: &mut Timings) -> Self {
        let mut plan = Self::default();
        let (found, owners) = timings.phase("find files", || {
            let found = plan.find_files(loader, request);
            let owners: Vec<_> =
                found.files.par_iter().map(|path| loader.layout.owner(path)).collect();
            (found, owners)
        });
        timings.phase("read and resolve", || {
            plan.load_projects(loader, request, &found.files, owners)
        });
        plan.count_gitignored(request, &found);
        plan.failures = found.failures;
        plan.settle_targets(loader);
        plan
    }

    fn skip(&mut self, reason: Skipped, count: usize) {
        if count > 0 {
            *self.skipped.entry(reason).or_default() += count;
        }
    }

    fn find_files(&mut self, loader: Loader, request: &Request) -> Discovery {
        let mut found = discover(&loader.layout.disk, &starts(loader, request));
        self.skip(Skipped::OtherLanguage, found.unsupported);
        found.failures.retain(|(path, _)| !(request.is_ignored)(path));
        for path in std::mem::take(&mut found.files) {
            match ((request.is_ignored)(&path), paths::is_lintable(&path)) {
                (false, true) => found.files.push(path),
                (false, false) => self.skip(Skipped::Javascript, 1),
                (true, is_lintable) => self.skip(Skipped::Ignored, is_lintable.into()),
            }
        }
        found
    }

    fn load_projects(
        &mut self,
        loader: Loader,
        request: &Request,
        files: &[PathBuf],
        owners: Vec<Option<Arc<TsConfig>>>,
    ) {
        let layout = loader.layout;
        // A named file is checked even if its tsconfig leaves it out.
        let is_named = request.paths.is_some();
        let (mut members, mut outsiders, mut loose) = <(Groups, Groups, Groups)>::default();
        let (mut unowned, mut heads) = (Vec::new(), FxHashSet::default());
        for (path, owner) in files.iter().zip(owners) {
            let file = loader.files.id(path, Role::Source);
            heads.extend(layout.nearest(path));
            if let Some(owner) = owner {
                members.entry(owner).or_default().push(file);
            } else if let Some(nearest) = layout.nearest(path) {
                let mut hosts = possible_importers(loader, &nearest, path);
                let fallback = hosts[0].clone();
                hosts.retain(|host| is_named || !host.excludes(path));
                hosts.iter().for_each(|host| _ = members.entry(host.clone()).or_default());
                unowned.push((file, hosts, fallback));
            } else {
                let config = layout.configs.default_for(paths::folder_of(path));
                loose.entry(config).or_default().push(file);
            }
        }
        self.projects = load(loader, &members, |_, _| Vec::new());
        for (file, hosts, fallback) in unowned {
            let importer = (hosts.iter().filter_map(|host| members.get_index_of(host)))
                .find(|&index| self.projects[index].links.contains_key(&file));
            match importer {
                Some(index) => self.projects[index].targets.push(file),
                None if is_named => outsiders.entry(fallback).or_default().push(file),
                None => self.skip(Skipped::NotInTsconfig, 1),
            }
        }
        // These get a project of their own, so that their globals do not reach the members.
        self.projects.extend(load(loader, &outsiders, |_, targets| targets.to_vec()));
        self.has_loose_files = is_named && !loose.is_empty();
        let others =
            if self.has_loose_files { loose_files(loader, request) } else { Groups::default() };
        self.projects.extend(load(loader, &loose, |config, targets| {
            let mut roots = [targets, others.get(config).map_or(&[], Vec::as_slice)].concat();
            roots.sort_by_key(|&file| loader.files.get(file).path.as_os_str());
            roots
        }));
        heads.iter().for_each(|head| self.note_missing_references(loader, head));
    }

    fn note_missing_references(&mut self, loader: Loader, head: &Arc<TsConfig>) {
        for config in loader.layout.configs.with_references(head).iter() {
            let absent =
                config.layer.references.iter().filter(|path| !loader.layout.disk.is_file(path));
            self.missing_references.extend(absent.map(|path| (config.path.clone(), path.clone())));
        }
    }

    /// Counts the files that a tsconfig takes in, but that the search of their folder left out.
    fn count_gitignored(&mut self, request: &Request, found: &Discovery) {
        let is_searched = |path: &&Path| {
            found.folders.iter().any(|folder| paths::is_inside(path, folder))
                && paths::is_lintable(path)
                && !paths::is_in_node_modules(path)
        };
        let inputs = self.projects.iter().flat_map(|project| project.context.config.files().iter());
        let is_unlisted = |path: &&Path| {
            found.files.binary_search_by(|file| file.as_os_str().cmp(path.as_os_str())).is_err()
        };
        let unlisted: FxHashSet<_> = inputs.filter(is_unlisted).filter(is_searched).collect();
        let count = unlisted.into_iter().filter(|path| !(request.is_ignored)(path)).count();
        self.skip(Skipped::Gitignored, count);
    }

    /// Only reading a component shows whether it has TypeScript.
    fn settle_targets(&mut self, loader: Loader) {
        let mut untyped = 0;
        for project in &mut self.projects {
            let count = project.targets.len();
            project.targets.retain(|&file| !loader.files.get(file).is_untyped());
            untyped += count - project.targets.len();
            project.targets.sort_by_key(|&file| loader.files.get(file).path.as_os_str());
        }
        self.skip(Skipped::ComponentWithoutTypescript, untyped);
        self.projects.retain(|project| !project.targets.is_empty());
    }
}

fn starts(loader: Loader, request: &Request) -> Vec<PathBuf> {
    let folder = &loader.files.folder;
    match (&request.paths, &loader.layout.chosen) {
        (None, None) => vec![folder.clone()],
        (None, Some(chosen)) => {
            let all = loader.layout.configs.with_references(chosen);
            let inputs = all.iter().flat_map(|config| config.files().iter());
            let is_elsewhere = |file: &&Path| {
                !file.starts_with(&chosen.folder) && !paths::is_in_node_modules(file)
            };
            inputs.filter(is_elsewhere).map(Path::to_owned).chain([chosen.folder.clone()]).collect()
        }
        (Some(paths), _) => paths.iter().map(|path| folder.join(path)).collect(),
    }
}

/// The projects that may import a file which none takes in, likeliest first. Never empty.
fn possible_importers(loader: Loader, nearest: &Arc<TsConfig>, file: &Path) -> Vec<Arc<TsConfig>> {
    let mut hosts = loader.layout.configs.with_references(nearest).to_vec();
    hosts.retain(|config| {
        (config == nearest || paths::is_inside(file, &config.folder)) && !config.is_solution()
    });
    if hosts.is_empty() { vec![nearest.clone()] } else { hosts }
}

/// The files without a tsconfig that a full run would see together with the named ones. Scripts
/// are left out: nothing says that they share a global scope, and a folder of unrelated scripts is
/// linted one at a time.
fn loose_files(loader: Loader, request: &Request) -> Groups {
    let layout = loader.layout;
    let found = discover_within(&layout.disk, &loader.files.folder, MAX_LOOSE_ENTRIES);
    let is_loose = |path: &PathBuf| {
        paths::is_lintable(path) && layout.nearest(path).is_none() && !(request.is_ignored)(path)
    };
    let open = |path: PathBuf| {
        let file = loader.files.id(&path, Role::Source);
        let is_shared = loader.open(file)?.is_module || paths::is_declaration(&path);
        is_shared.then(|| (layout.configs.default_for(paths::folder_of(&path)), file))
    };
    let files: Vec<_> =
        found.unwrap_or_default().into_par_iter().filter(is_loose).filter_map(open).collect();
    let mut groups = Groups::default();
    files.into_iter().for_each(|(config, file)| groups.entry(config).or_default().push(file));
    groups
}

fn load(
    loader: Loader,
    groups: &Groups,
    extra_roots: impl Fn(&Arc<TsConfig>, &[FileId]) -> Vec<FileId> + Sync,
) -> Vec<Graph> {
    let load = |(config, targets): (&Arc<TsConfig>, &Vec<FileId>)| {
        let context = loader.layout.context(config);
        let mut graph = Graph::load(loader, context, &extra_roots(config, targets));
        graph.targets.clone_from(targets);
        graph
    };
    Vec::from_iter(groups).into_par_iter().map(load).collect()
}
