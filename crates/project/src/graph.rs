//! The import graph of one project: the files that the compiler would see under one tsconfig.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use soundcheck_compat::{CompilerOptions, FileId};
use soundcheck_symbols::{Name, Role};

use super::copies;
use super::layout::Context;
use super::loader::{Link, Links, Loader};
use super::memo::Memo;
use super::options::ModuleResolution;
use super::resolve::Format;
use super::typescript::library_rank;
use super::words::WordIndex;

pub struct Graph {
    pub context: Arc<Context>,
    pub options: CompilerOptions,
    /// In the compiler's order: libraries first, and each other file after those that it imports.
    pub files: Vec<FileId>,
    /// The files to check, sorted by path.
    pub targets: Vec<FileId>,
    /// The entries of `types` that lead nowhere.
    pub missing_types: Vec<String>,
    /// Also holds the files that could not be read or have no types, which `files` leaves out.
    pub links: FxHashMap<FileId, Arc<Links>>,
    /// Built on first use, and again after an edit.
    pub words: OnceLock<WordIndex>,
    /// For each file of a package that is installed twice, the copy that is used.
    originals: FxHashMap<FileId, FileId>,
}

impl Graph {
    /// `extra_roots` are in the project although its tsconfig does not take them in.
    pub fn load(loader: Loader, context: Arc<Context>, extra_roots: &[FileId]) -> Self {
        let (roots, missing_types) = roots(loader, &context, extra_roots);
        let walk = Walk { loader, project: &context, queued: Memo::default() };
        rayon::scope(|scope| roots.iter().for_each(|&file| walk.prefetch(scope, file, &context)));
        let (mut files, links) = walk.in_order(&roots);

        let store = loader.files;
        files.retain(|&file| store.get(file).is_usable());
        let originals = copies::originals(store, &loader.layout.disk, &files);
        files.retain(|file| !originals.contains_key(file));
        let (mut libraries, others): (Vec<_>, Vec<_>) =
            files.into_iter().partition(|&file| store.get(file).role == Role::Library);
        libraries.sort_by_cached_key(|&file| library_rank(&store.get(file).path));
        let parts = |&file: &FileId| {
            [file].into_iter().chain(store.get(file).other_parts().iter().copied())
        };
        Self {
            options: context.options().for_checker(),
            files: libraries.iter().flat_map(parts).chain(others).collect(),
            targets: Vec::new(),
            context,
            missing_types,
            links,
            words: OnceLock::new(),
            originals,
        }
    }

    pub fn link(&self, from: FileId, specifier: Name) -> Option<Link> {
        Some(match *self.links.get(&from)?.imports.get(&specifier)? {
            Link::To(file) => Link::To(*self.originals.get(&file).unwrap_or(&file)),
            other => other,
        })
    }
}

/// Where the walk starts, and the entries of `types` that were not found.
fn roots(loader: Loader, context: &Context, extra: &[FileId]) -> (Vec<FileId>, Vec<String>) {
    let (config, options) = (&context.config, context.options());
    let mut roots: Vec<_> = match &context.typescript {
        _ if config.layer.flag("noLib") == Some(true) => Vec::new(),
        Some(typescript) => {
            let paths: Vec<PathBuf> = match config.layer.texts("lib") {
                Some(names) => names.iter().filter_map(|name| typescript.library(name)).collect(),
                None => Vec::from_iter(typescript.default_library(options.target().as_deref())),
            };
            paths.iter().map(|path| loader.files.id(path, Role::Library)).collect()
        }
        None => vec![loader.files.prelude()],
    };
    roots.extend(config.files().iter().map(|path| loader.file(path)));
    roots.extend(extra);

    let (resolver, mut missing) = (loader.layout.resolver(&context.links), Vec::new());
    let is_node = options.module_resolution() == ModuleResolution::Node16;
    let format = if is_node { Format::Require } else { Format::Import };
    let without_typescript = || context.typescript.is_none().then(|| vec!["*".to_owned()]);
    for entry in options.types().or_else(without_typescript).unwrap_or_default() {
        let is_all = entry == "*";
        for name in if is_all { resolver.paths.all_types(resolver.disk) } else { vec![entry] } {
            match loader.link(resolver.resolve_types(&config.folder, &name, format)) {
                Link::To(file) => roots.push(file),
                _ if is_all => {}
                _ => missing.push(name),
            }
        }
    }
    (roots, missing)
}

struct Walk<'a> {
    loader: Loader<'a>,
    project: &'a Arc<Context>,
    queued: Memo<FileId, ()>,
}

impl Walk<'_> {
    /// Reads and resolves all that `file` leads to in parallel, so that the walk finds it ready.
    fn prefetch<'s>(&'s self, scope: &rayon::Scope<'s>, file: FileId, importer: &Arc<Context>) {
        if self.queued.insert_new(file, ()) {
            let context = self.context_of(file, importer);
            scope.spawn(move |scope| {
                let links = self.loader.links(file, &context);
                self.successors(&links).for_each(|next| self.prefetch(scope, next, &context));
            });
        }
    }

    /// Depth first and without recursion, as a chain of imports can be of any length.
    fn in_order(&self, roots: &[FileId]) -> (Vec<FileId>, FxHashMap<FileId, Arc<Links>>) {
        let (mut order, mut seen) = (Vec::new(), FxHashMap::default());
        let mut open = vec![(None, self.project.clone(), Vec::from(roots).into_iter())];
        while let Some((file, context, successors)) = open.last_mut() {
            let Some(next) = successors.find(|next| !seen.contains_key(next)) else {
                order.extend(*file);
                open.pop();
                continue;
            };
            let context = self.context_of(next, context);
            let links = self.loader.links(next, &context);
            open.push((
                Some(next),
                context,
                self.successors(&links).collect::<Vec<_>>().into_iter(),
            ));
            seen.insert(next, links);
        }
        (order, seen)
    }

    fn context_of(&self, file: FileId, importer: &Arc<Context>) -> Arc<Context> {
        match self.loader.files.get(file).role {
            Role::Source => self.loader.context_of(file, importer),
            _ => self.project.clone(),
        }
    }

    fn successors<'l>(&'l self, links: &'l Links) -> impl Iterator<Item = FileId> {
        let typescript = self.project.typescript.as_deref();
        let libraries = links.libraries.iter().filter_map(move |name| typescript?.library(name));
        let libraries = libraries.map(|path| self.loader.files.id(&path, Role::Library));
        libraries.chain(links.successors.iter().copied())
    }
}
