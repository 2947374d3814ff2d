//! A run, in the form that the project index stores.

use std::fs;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use soundcheck_compat::{FileId, Host};
use soundcheck_diagnostics::Finding;
use soundcheck_diagnostics::baseline::Baseline;
use soundcheck_index::{Entry, Link, Snapshot, SourceFile, Watched, text_hash};
use soundcheck_symbols::Role;

use crate::run::Run;
use soundcheck_project::{Project, Workspace, paths};

/// The plugin asks the disk about each watched file whenever it meets the module.
const MOST_WATCHED: usize = 64;

/// Each file with a project that has it. A file's place here is its number in the snapshot.
type Files<'w> = IndexMap<FileId, Project<'w>>;

pub fn snapshot(workspace: &Workspace) -> Snapshot {
    let projects = workspace.projects();
    let files: Files = (projects.iter())
        .flat_map(|&project| project.files.iter().map(move |&file| (file, project)))
        .collect();
    Snapshot {
        files: files.iter().map(|(&file, project)| stored_file(file, project)).collect(),
        projects: projects.iter().map(|project| stored_project(project, &files)).collect(),
        baseline: None,
    }
}

fn stored_file(file: FileId, project: &Project) -> SourceFile {
    let (text, lines_before) = project.own_text(file);
    SourceFile {
        path: project.path(file).to_owned(),
        text,
        lines_before,
        role: project.role(file),
        outline: project.outline(file).as_ref().into(),
    }
}

fn stored_project(project: &Project, files: &Files) -> soundcheck_index::Project {
    let number = |file: &FileId| files.get_index_of(file).map(|place| place as u32);
    let links_from = |&from: &FileId| {
        project.imports(from).filter_map(move |(specifier, to)| {
            Some(Link { from: number(&from)?, specifier: specifier.to_string(), to: number(&to)? })
        })
    };
    let mut links: Vec<_> = project.files.iter().flat_map(links_from).collect();
    links.sort_unstable();
    soundcheck_index::Project {
        options: project.options.clone(),
        files: project.files.iter().filter_map(number).collect(),
        targets: project.targets.iter().filter_map(number).collect(),
        links,
    }
}

/// One entry for each file that a bundler may hand to the plugin.
pub fn entries(snapshot: &Snapshot, run: &Run) -> Vec<Entry> {
    let mut findings: FxHashMap<&str, Vec<Finding>> =
        run.files.iter().map(|file| (file.name.as_str(), Vec::new())).collect();
    for finding in &run.report.findings {
        findings.entry(&finding.file).or_default().push(finding.clone());
    }
    let sources = || snapshot.files.iter().filter(|file| is_compiled(file));
    let watchable: FxHashMap<_, _> =
        sources().filter_map(|file| Some((file.path.as_str(), watch(file)?))).collect();
    let imports = imports(snapshot);
    let baseline = snapshot.baseline.as_ref();
    let baseline = baseline.and_then(|file| Some((Baseline::parse(&file.text).ok()?, &file.path)));

    let entry = |file: &SourceFile| {
        let mut findings = findings.remove(file.path.as_str());
        let notice = (baseline.as_ref().zip(findings.as_mut()))
            .and_then(|((baseline, path), findings)| baseline.excuse(findings).notice(path));
        let related = findings.iter().flatten().flat_map(|finding| &finding.related);
        let imported = imports.get(file.path.as_str()).into_iter().flatten().copied();
        let mut seen = FxHashSet::from_iter([file.path.as_str()]);
        let paths = related.map(|related| related.file.as_str()).chain(imported);
        let watched = paths.filter(|path| seen.insert(path)).filter_map(|path| watchable.get(path));
        let watched = watched.take(MOST_WATCHED).cloned().collect();
        Entry {
            path: file.path.clone(),
            text_hash: text_hash(&file.text),
            findings,
            notice,
            watched,
        }
    };
    sources().map(entry).collect()
}

fn is_compiled(file: &SourceFile) -> bool {
    file.role != Role::Library
        && paths::is_typescript(file.path.as_ref())
        && !file.path.split('/').any(|name| name == "node_modules")
}

/// `None` for a file that the plugin cannot see.
fn watch(file: &SourceFile) -> Option<Watched> {
    let metadata = fs::metadata(&file.path).ok().filter(|_| !file.path.starts_with("../"))?;
    Some(Watched {
        path: file.path.clone(),
        stamp: (&metadata).into(),
        text_hash: text_hash(&file.text),
    })
}

fn imports(snapshot: &Snapshot) -> FxHashMap<&str, Vec<&str>> {
    let path = |file: u32| snapshot.files[file as usize].path.as_str();
    let mut imports = FxHashMap::<_, Vec<_>>::default();
    for link in snapshot.projects.iter().flat_map(|project| &project.links) {
        imports.entry(path(link.from)).or_default().push(path(link.to));
    }
    imports
}
