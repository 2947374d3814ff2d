//! Decides which project checks each file, and loads those projects.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use rayon::prelude::*;
use soundcheck_compat::FileId;
use soundcheck_symbols::Role;

use super::closure::{Project, Roots};
use super::loader::Loader;
use super::paths;
use super::tsconfig::TsConfig;

type Groups = IndexMap<&'static TsConfig, Vec<FileId>>;

#[derive(Clone, Copy, PartialEq)]
pub enum Choice {
    /// Every file is checked, even one that its tsconfig leaves out.
    ByUser,
    ByTsConfig,
}

/// `files` must be sorted. Some of the projects may end up without a file to check.
pub fn load_projects(loader: &'static Loader, files: &[PathBuf], choice: Choice) -> Vec<Project> {
    let contexts = &loader.contexts;
    let owners: Vec<_> = files.par_iter().map(|path| contexts.owner(path)).collect();
    let (mut members, mut guests) = (Groups::default(), Groups::default());
    let mut strays = Vec::new();
    for (path, owner) in files.iter().zip(owners) {
        let file = loader.files.id(path, Role::Source);
        if let Some(owner) = owner {
            members.entry(owner).or_default().push(file);
        } else if let Some(nearest) = contexts.nearest(path) {
            let hosts = possible_hosts(loader, nearest, path);
            for &host in hosts.iter().filter(|it| choice == Choice::ByUser || !it.excludes(path)) {
                members.entry(host).or_default();
            }
            strays.push((file, path, hosts));
        } else {
            guests.entry(contexts.configs.stand_in(paths::folder_of(path))).or_default().push(file);
        }
    }
    let mut projects = load(loader, &members, false);
    for (file, path, hosts) in strays {
        let importer = (hosts.iter())
            .filter(|host| choice == Choice::ByUser || !host.excludes(path))
            .filter_map(|host| members.get_index_of(host))
            .find(|&index| projects[index].links.contains_key(&file));
        match importer {
            Some(index) => projects[index].targets.push(file),
            None if choice == Choice::ByUser => guests.entry(hosts[0]).or_default().push(file),
            None => {}
        }
    }
    // Guests get a project of their own, so that their globals do not reach the members.
    projects.extend(load(loader, &guests, true));
    for project in &mut projects {
        project.targets.sort_by_key(|&file| loader.files.get(file).path.as_os_str());
    }
    projects
}

/// The projects that may import a file which none takes in, likeliest first. Never empty.
fn possible_hosts(
    loader: &Loader,
    nearest: &'static TsConfig,
    file: &Path,
) -> Vec<&'static TsConfig> {
    let family = loader.contexts.configs.family(nearest).iter().copied();
    let is_around =
        |config: &&TsConfig| *config == nearest || paths::is_inside(file, &config.folder);
    let hosts: Vec<_> = family.filter(is_around).filter(|config| !config.is_solution()).collect();
    if hosts.is_empty() { vec![nearest] } else { hosts }
}

fn load(loader: &'static Loader, groups: &Groups, are_guests: bool) -> Vec<Project> {
    let groups: Vec<_> = groups.iter().collect();
    let roots: Vec<Roots> = rayon::scope(|scope| {
        let start = |&(&config, targets): &(&&'static TsConfig, &Vec<FileId>)| {
            let roots = Roots::new(loader, config, if are_guests { targets } else { &[] });
            roots.prefetch(loader, scope);
            roots
        };
        groups.par_iter().map(start).collect()
    });
    let finish = |(roots, (_, targets)): (Roots, (_, &Vec<FileId>))| {
        let mut project = Project::new(loader, roots);
        project.targets.clone_from(targets);
        project
    };
    roots.into_par_iter().zip(groups).map(finish).collect()
}
