//! One project: the files that the compiler would see under one tsconfig.

use std::borrow::Cow;
use std::path::PathBuf;

use rustc_hash::FxHashMap;
use soundcheck_compat::{CompilerOptions, FileId, Host};
use soundcheck_symbols::{Module, Name, Outline, Role};

use super::context::Context;
use super::copies;
use super::files::Files;
use super::loader::{Link, Links, Loader, Node};
use super::tsconfig::TsConfig;
use super::typescript::{Installation, library_rank};

/// Where the walk over a project starts.
pub struct Roots {
    config: &'static TsConfig,
    typescript: Option<&'static Installation>,
    nodes: Vec<Node>,
    missing_types: Vec<String>,
}

impl Roots {
    /// `guests` are checked with the project although its tsconfig does not take them in.
    pub fn new(loader: &Loader, config: &'static TsConfig, guests: &[FileId]) -> Self {
        let context = Context::Project(config);
        let typescript = loader.contexts.installation(&config.folder);
        let libraries = match typescript {
            _ if config.layer.flag("noLib") == Some(true) => Vec::new(),
            Some(typescript) => (library_files(loader, config, typescript).iter())
                .map(|path| loader.library(path, context))
                .collect(),
            None => vec![Node { file: loader.files.prelude(), context }],
        };
        let mut roots = Self { config, typescript, nodes: libraries, missing_types: Vec::new() };
        roots.nodes.extend(config.files().iter().map(|path| loader.node(path, context)));
        roots.nodes.extend(guests.iter().map(|&file| Node { file, context }));
        roots.add_types(loader);
        roots
    }

    fn add_types(&mut self, loader: &Loader) {
        let context = Context::Project(self.config);
        let resolver = loader.contexts.resolver(context);
        let without_typescript = || self.typescript.is_none().then(|| vec!["*".to_owned()]);
        let entries = loader.contexts.options(self.config).types().or_else(without_typescript);
        for entry in entries.unwrap_or_default() {
            let is_all = entry == "*";
            for name in if is_all { resolver.all_types(&self.config.folder) } else { vec![entry] } {
                match loader.link(resolver.resolve_types(&self.config.path, &name), context) {
                    Link::To(node) => self.nodes.push(node),
                    _ if is_all => {}
                    _ => self.missing_types.push(name),
                }
            }
        }
    }

    pub fn prefetch<'s>(&self, loader: &'s Loader, scope: &rayon::Scope<'s>) {
        for &node in &self.nodes {
            loader.prefetch(scope, node, self.typescript);
        }
    }
}

fn library_files(
    loader: &Loader,
    config: &'static TsConfig,
    typescript: &Installation,
) -> Vec<PathBuf> {
    match config.layer.texts("lib") {
        Some(names) => names.iter().filter_map(|name| typescript.library(name)).collect(),
        None => {
            let target = loader.contexts.options(config).target();
            Vec::from_iter(typescript.default_library(target.as_deref()))
        }
    }
}

pub struct Project {
    pub options: CompilerOptions,
    /// Every file that the project sees, in the compiler's order: libraries first, and each other
    /// file after those that it imports.
    pub files: Vec<FileId>,
    /// The files to check, sorted by path.
    pub targets: Vec<FileId>,
    pub(super) config: &'static TsConfig,
    pub(super) uses_prelude: bool,
    pub(super) missing_types: Vec<String>,
    /// Also holds the files that could not be loaded, which `files` leaves out.
    pub(super) links: FxHashMap<FileId, &'static Links>,
    originals: FxHashMap<FileId, FileId>,
    store: &'static Files,
}

impl Project {
    pub(super) fn new(loader: &'static Loader, roots: Roots) -> Self {
        let store = &loader.files;
        let (mut files, links) = walk(loader, &roots);
        files.retain(|&file| store.get(file).outline().is_some());
        let originals = copies::originals(store, &files);
        files.retain(|file| !originals.contains_key(file));
        let (mut libraries, others): (Vec<_>, Vec<_>) =
            files.into_iter().partition(|&file| store.get(file).role == Role::Library);
        libraries.sort_by_cached_key(|&file| library_rank(&store.get(file).path));
        let parts = |&file: &FileId| {
            [file].into_iter().chain(store.get(file).other_parts().iter().copied())
        };
        Self {
            options: loader.contexts.options(roots.config).for_checker(),
            files: libraries.iter().flat_map(parts).chain(others).collect(),
            targets: Vec::new(),
            config: roots.config,
            uses_prelude: roots.typescript.is_none(),
            missing_types: roots.missing_types,
            links,
            originals,
            store,
        }
    }

    /// See [`super::files::File::own_text`].
    pub fn own_text(&self, file: FileId) -> (String, usize) {
        self.store.get(file).own_text()
    }

    /// Where a file's specifiers lead, in no fixed order. It parses nothing.
    pub fn imports(&self, from: FileId) -> impl Iterator<Item = (Name, FileId)> {
        let imports = self.links.get(&from).into_iter().flat_map(|links| &links.imports);
        imports.filter_map(|(&specifier, link)| match link {
            Link::To(node) if self.store.get(node.file).failure().is_none() => {
                Some((specifier, node.file))
            }
            _ => None,
        })
    }

    pub(super) fn link(&self, from: FileId, specifier: Name) -> Option<Link> {
        let mut link = *self.links.get(&from)?.imports.get(&specifier)?;
        if let Link::To(Node { file, .. }) = &mut link {
            *file = *self.originals.get(file).unwrap_or(file);
        }
        Some(link)
    }
}

/// Depth first and without recursion, as a chain of imports can be of any length.
fn walk(loader: &Loader, roots: &Roots) -> (Vec<FileId>, FxHashMap<FileId, &'static Links>) {
    enum Step {
        Enter(Node),
        Leave(FileId),
    }
    let mut order = Vec::new();
    let mut seen = FxHashMap::default();
    let mut steps: Vec<Step> = roots.nodes.iter().rev().copied().map(Step::Enter).collect();
    while let Some(step) = steps.pop() {
        match step {
            Step::Leave(file) => order.push(file),
            Step::Enter(node) if seen.contains_key(&node.file) => {}
            Step::Enter(node) => {
                let links = loader.links(node);
                seen.insert(node.file, links);
                steps.push(Step::Leave(node.file));
                steps.extend(
                    loader.successors(node, links, roots.typescript).rev().map(Step::Enter),
                );
            }
        }
    }
    (order, seen)
}

impl Host for Project {
    fn module(&self, file: FileId) -> &Module {
        self.store.get(file).module()
    }

    fn path(&self, file: FileId) -> &str {
        &self.store.get(file).name
    }

    fn role(&self, file: FileId) -> Role {
        self.store.get(file).role
    }

    fn outline(&self, file: FileId) -> Cow<'_, Outline> {
        self.store.get(file).outline().map(Cow::Borrowed).unwrap_or_default()
    }

    fn resolve(&self, from: FileId, specifier: Name) -> Option<FileId> {
        let Link::To(node) = self.link(from, specifier)? else { return None };
        // Only parsing shows whether the file is of use.
        let file = self.store.get(node.file);
        file.module();
        file.failure().is_none().then_some(node.file)
    }
}
