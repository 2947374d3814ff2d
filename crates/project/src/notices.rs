//! Tells the user which types could not be loaded, and how to fix that: one line for each cause.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rustc_hash::FxHashSet;
use soundcheck_compat::{FileId, Host, Program};
use soundcheck_symbols::{Name, RequestKind, Role};

use super::loader::{Link, Loader};
use super::paths;
use super::plan::Plan;
use super::project::Project;
use super::resolve::{is_relative, is_remote, node_modules_above, split_package_name};

const NAMES_SHOWN: usize = 3;

/// An import or reference of a checked file that gives it no types.
pub struct Gap {
    specifier: String,
    /// A file of the imported package, and what that file imports in vain.
    inner: Option<(FileId, Name)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    NotInstalled,
    NodeTypes,
    BrokenPackage,
    NoSuchEntry,
    NoSuchFile,
    NoSuchAlias,
    Virtual,
    Remote,
    Base,
}

impl Cause {
    fn advice(self) -> &'static str {
        match self {
            Self::NotInstalled => "install the project's dependencies",
            Self::NodeTypes => "install @types/node and list \"node\" in the tsconfig's `types`",
            Self::BrokenPackage => {
                "run the package's code generator, or install its peer dependencies"
            }
            Self::NoSuchEntry => {
                "the package is there without that file, so build it, or check `moduleResolution` against its `exports`"
            }
            Self::NoSuchFile => "create or generate the missing files",
            Self::NoSuchAlias => {
                "check the tsconfig's `paths`, or generate the files that it maps to"
            }
            Self::Virtual => {
                "generate the framework's types, or declare the module in a file that the tsconfig includes"
            }
            Self::Remote => "modules that Deno downloads are not supported",
            Self::Base => "install or generate the tsconfig that is extended",
        }
    }
}

/// The gaps of one checked file.
pub fn gaps(project: &Project, program: &Program, file: FileId) -> Vec<Gap> {
    let gap = |specifier: &str, inner| Gap { specifier: specifier.to_owned(), inner };
    let mut gaps = Vec::new();
    for (specifier, link) in used_imports(project, file) {
        match link {
            Link::Missing if program.imported_module(file, specifier).is_err() => {
                gaps.push(gap(specifier.as_str(), None));
            }
            Link::To(entry) if project.role(entry) == Role::Dependency => {
                let inner = missing_near_entry(project, program, entry);
                gaps.extend(inner.map(|_| gap(specifier.as_str(), inner)));
            }
            _ => {}
        }
    }
    let references =
        project.graph.links.get(&file).into_iter().flat_map(|links| &links.missing_references);
    gaps.extend(references.map(|name| gap(name, None)));
    gaps
}

fn used_imports(project: &Project, file: FileId) -> impl Iterator<Item = (Name, Link)> {
    let requests =
        project.store.get(file).outline().into_iter().flat_map(|outline| &outline.requests);
    requests.filter(|request| request.kind != RequestKind::SideEffect).filter_map(move |request| {
        Some((request.specifier, project.graph.link(file, request.specifier)?))
    })
}

/// Looks at a package's entry file, and at the file to which that merely forwards. Deeper down,
/// many packages name optional peers that nobody misses.
fn missing_near_entry(
    project: &Project,
    program: &Program,
    entry: FileId,
) -> Option<(FileId, Name)> {
    let forwarded = |&file: &FileId| match used_imports(project, file).collect::<Vec<_>>()[..] {
        [(_, Link::To(next))] => Some(next),
        _ => None,
    };
    std::iter::successors(Some(entry), forwarded).take(3).find_map(|file| {
        let mut missing = used_imports(project, file).filter(|(_, link)| *link == Link::Missing);
        Some((file, missing.find(|&(name, _)| program.imported_module(file, name).is_err())?.0))
    })
}

/// For each cause and name, the files that need it.
#[derive(Default)]
pub struct Notices {
    importers: BTreeMap<Cause, BTreeMap<String, BTreeSet<String>>>,
    unloaded: BTreeSet<(String, String)>,
    /// Each missing project reference, and the tsconfig that has it.
    references: Vec<(String, String)>,
    lacks_typescript: bool,
}

impl Notices {
    pub(crate) fn new(loader: Loader, plan: &Plan) -> Self {
        let (mut notices, files) = (Self::default(), loader.files);
        for graph in &plan.projects {
            let config = &graph.context.config;
            let name = files.display(&config.path);
            for base in &config.layer.missing_bases {
                notices.note(Cause::Base, format!("`{}`", base.escape_debug()), &name);
            }
            for entry in &graph.missing_types {
                notices.add_missing(loader, &config.path, &name, entry);
            }
            notices.lacks_typescript |= graph.context.typescript.is_none();
        }
        let display = |(config, reference): &(_, _)| {
            (files.display(Path::new(reference)), files.display(Path::new(config)))
        };
        notices.references = plan.missing_references.iter().map(display).collect();

        // A checked file that fails is a problem instead.
        let targets: FxHashSet<_> = plan.projects.iter().flat_map(|graph| &graph.targets).collect();
        let read = plan.projects.iter().flat_map(|graph| graph.links.keys());
        for file in read.filter(|file| !targets.contains(file)).map(|&file| files.get(file)) {
            notices
                .unloaded
                .extend(file.failure().map(|cause| (file.name.clone(), cause.to_owned())));
            let skipped = file.skipped_statements();
            notices
                .unloaded
                .extend(skipped.map(|cause| (format!("a statement of {}", file.name), cause)));
        }
        notices
    }

    pub(crate) fn add(&mut self, loader: Loader, importer: FileId, gap: &Gap) {
        let file = loader.files.get(importer);
        let Some((holder, inner)) = gap.inner else {
            return self.add_missing(loader, &file.path, &file.name, &gap.specifier);
        };
        let (package, inner) = (split_package_name(&gap.specifier).0, inner.as_str());
        let scope =
            loader.layout.disk.package_scope(paths::folder_of(&loader.files.get(holder).path));
        let peer = split_package_name(inner).0;
        if scope
            .is_some_and(|scope| scope.manifest.peer_dependencies_meta[peer]["optional"] == true)
        {
            return;
        }
        let cause = cause_by_name(inner).filter(|&cause| cause == Cause::NodeTypes);
        let (package, inner) = (package.escape_debug(), inner.escape_debug());
        let subject = format!("the types of `{package}` (they need `{inner}`)");
        self.note(cause.unwrap_or(Cause::BrokenPackage), subject, &file.name);
    }

    fn add_missing(&mut self, loader: Loader, path: &Path, importer: &str, specifier: &str) {
        let (layout, folder) = (loader.layout, paths::folder_of(path));
        let mapped = layout.mapped_by_deno(path, specifier);
        let package = split_package_name(specifier).0;
        let is_aliased = || {
            let config = layout.owner(path).or_else(|| layout.nearest(path));
            config.is_some_and(|config| {
                layout.context(&config).links.options.paths.claims(&layout.disk, specifier)
            })
        };
        let is_installed = || {
            let mut folders = node_modules_above(&layout.disk, folder);
            folders.any(|packages| layout.disk.is_folder(&paths::join(&packages, package)))
        };
        let (cause, name) = match cause_by_name(mapped.as_deref().unwrap_or(specifier)) {
            // Files in other folders spell the same path differently.
            Some(Cause::NoSuchFile) if mapped.is_none() => {
                (Cause::NoSuchFile, loader.files.display(&paths::join(folder, specifier)))
            }
            Some(cause @ (Cause::Remote | Cause::NodeTypes)) => (cause, specifier.to_owned()),
            _ if is_aliased() => (Cause::NoSuchAlias, specifier.to_owned()),
            Some(cause) => (cause, specifier.to_owned()),
            None if is_installed() => (Cause::NoSuchEntry, specifier.to_owned()),
            None => (Cause::NotInstalled, package.to_owned()),
        };
        self.note(cause, format!("`{}`", name.escape_debug()), importer);
    }

    fn note(&mut self, cause: Cause, subject: String, importer: &str) {
        let names = self.importers.entry(cause).or_default();
        names.entry(subject).or_default().insert(importer.to_owned());
    }

    /// Unless it is `verbose`, each line names only what most files need.
    pub fn lines(&self, verbose: bool) -> Vec<String> {
        let shown = if verbose { usize::MAX } else { NAMES_SHOWN };
        let mut lines = Vec::new();
        if self.lacks_typescript {
            lines.push(line(
                "resolve TypeScript's library (a small built-in one stands in)",
                "run `npm install --save-dev typescript`",
            ));
        }
        lines.extend(missing_references(&self.references, shown));
        for (cause, names) in &self.importers {
            let mut names = Vec::from_iter(names);
            names.sort_by_key(|(_, importers)| Reverse(importers.len()));
            let subjects = names.iter().filter_map(|(name, importers)| {
                Some(match (importers.first()?, importers.len()) {
                    (first, 1) => format!("{name} in {first}"),
                    (first, count) => format!("{name} in {count} files such as {first}"),
                })
            });
            lines.push(line(&format!("resolve {}", list(subjects, shown)), cause.advice()));
        }
        if !self.unloaded.is_empty() {
            let files = self.unloaded.iter().map(|(path, cause)| format!("{path} ({cause})"));
            let files = list(files, if verbose { shown } else { 1 });
            lines.push(format!("could not load the types in {files}, so findings may be missed"));
        }
        lines
    }

    pub(crate) fn about_references(&self) -> Option<String> {
        missing_references(&self.references, NAMES_SHOWN)
    }
}

fn missing_references(references: &[(String, String)], shown: usize) -> Option<String> {
    let subjects = references.iter().map(|(path, config)| format!("{path} of {config}"));
    let advice = "generate it with the framework's own command, or remove the reference";
    (!references.is_empty())
        .then(|| line(&format!("find the project reference {}", list(subjects, shown)), advice))
}

fn cause_by_name(specifier: &str) -> Option<Cause> {
    let is_built_in = nodejs_built_in_modules::is_nodejs_builtin_module(specifier);
    if is_built_in || specifier == "node" || specifier.starts_with("node:") {
        Some(Cause::NodeTypes)
    } else if is_relative(specifier) {
        Some(Cause::NoSuchFile)
    } else if is_remote(specifier) {
        Some(Cause::Remote)
    } else if specifier.starts_with("@/") || specifier.starts_with("~/") {
        Some(Cause::NoSuchAlias)
    } else if specifier.starts_with(['#', '$', '~'])
        || (specifier.contains(':') && !specifier.starts_with("npm:"))
    {
        Some(Cause::Virtual)
    } else {
        None
    }
}

fn line(failure: &str, advice: &str) -> String {
    format!("could not {failure}, so findings may be missed; {advice}")
}

fn list(items: impl Iterator<Item = String>, shown: usize) -> String {
    let mut items = Vec::from_iter(items);
    let more = items.len().saturating_sub(shown);
    items.truncate(shown);
    items.extend((more > 0).then(|| format!("{more} more")));
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}
