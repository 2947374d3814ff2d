//! Tells the user, in a line, what could not be resolved and how to mend that.

use std::collections::BTreeSet;

use soundcheck_compat::{FileId, Host, Program};
use soundcheck_symbols::RequestKind;

use super::closure::Project;
use super::files::Files;
use super::loader::Link;
use super::resolve::is_relative;

const NAMES_SHOWN: usize = 3;

/// The imports and references of a checked file that lead nowhere.
pub fn missing_from(project: &Project, program: &Program, file: FileId) -> Vec<String> {
    let imports = (project.module(file).requests.iter())
        .filter(|request| request.kind != RequestKind::SideEffect)
        .map(|request| request.specifier)
        .filter(|&name| matches!(project.link(file, name), Some(Link::Missing)))
        .filter(|&name| program.imported_module(file, name).is_err())
        .map(|name| name.as_str().to_owned());
    let references = project.links.get(&file).into_iter().flat_map(|it| &it.missing_references);
    imports.chain(references.cloned()).collect()
}

pub fn notices(projects: &[Project], files: &Files, mut missing: BTreeSet<String>) -> Vec<String> {
    for project in projects {
        let layer = &project.config.layer;
        missing.extend(project.missing_types.iter().chain(&layer.missing_bases).cloned());
        let absent = layer.references.iter().filter(|path| !path.is_file());
        missing.extend(absent.map(|path| format!("./{}", files.display(path))));
    }
    let lacks_typescript = projects.iter().any(|project| project.uses_prelude);
    [unresolved(&missing, lacks_typescript), unloaded(projects, files)]
        .into_iter()
        .flatten()
        .collect()
}

fn unresolved(missing: &BTreeSet<String>, lacks_typescript: bool) -> Option<String> {
    let mut subjects = Vec::new();
    let mut mends = Vec::new();
    if lacks_typescript {
        subjects.push("TypeScript's library (a small built-in one stands in)".to_owned());
        mends.push("run `npm install --save-dev typescript`");
    }
    subjects
        .extend(missing.iter().take(NAMES_SHOWN).map(|name| format!("`{}`", name.escape_debug())));
    if missing.len() > NAMES_SHOWN {
        subjects.push(format!("{} more", missing.len() - NAMES_SHOWN));
    }
    mends.extend(missing.iter().map(|name| mend_for(name)).collect::<BTreeSet<_>>());
    (!subjects.is_empty()).then(|| {
        let (subjects, mends) = (in_words(&subjects), mends.join("; "));
        format!("could not resolve {subjects}, so findings may be missed; {mends}")
    })
}

fn mend_for(specifier: &str) -> &'static str {
    let is_built_in = nodejs_built_in_modules::is_nodejs_builtin_module(specifier);
    if is_built_in || specifier == "node" || specifier.starts_with("node:") {
        "install @types/node and list \"node\" in the tsconfig's `types`"
    } else if is_relative(specifier) {
        "create or generate the missing files"
    } else {
        "install the project's dependencies, or check the tsconfig's `paths`"
    }
}

fn in_words(items: &[String]) -> String {
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// Files that are read only for their types. A checked file that fails is a problem instead.
fn unloaded(projects: &[Project], files: &Files) -> Option<String> {
    let has_failed = |file: &&FileId| files.get(**file).failure().is_some();
    let checked: Vec<_> = projects.iter().flat_map(|it| &it.targets).filter(has_failed).collect();
    let failures: BTreeSet<_> = (projects.iter().flat_map(|project| project.links.keys()))
        .filter(|file| has_failed(file) && !checked.contains(file))
        .filter_map(|&file| Some((&files.get(file).name, files.get(file).failure()?)))
        .collect();
    let (path, cause) = failures.first()?;
    let others = match failures.len() - 1 {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    Some(format!("could not load the types in {path} ({cause}){others}, so findings may be missed"))
}
