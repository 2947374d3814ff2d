//! One project, as the core and the index see it.

use std::borrow::Cow;

use rayon::prelude::*;
use soundcheck_compat::{CompilerOptions, FileId, Host, Position};
use soundcheck_symbols::{Module, Name, Outline, Role};

use super::files::Files;
use super::graph::Graph;
use super::loader::Link;
use super::words::WordIndex;

#[derive(Clone, Copy)]
pub struct Project<'w> {
    pub options: &'w CompilerOptions,
    /// Every file that the project sees, in the compiler's order: libraries first, and each other
    /// file after those that it imports.
    pub files: &'w [FileId],
    /// The files to check, sorted by path.
    pub targets: &'w [FileId],
    pub(crate) graph: &'w Graph,
    pub(crate) store: &'w Files,
}

impl<'w> Project<'w> {
    pub(crate) fn new(graph: &'w Graph, store: &'w Files) -> Self {
        let Graph { options, files, targets, .. } = graph;
        Self { options, files, targets, graph, store }
    }

    /// A file's or library part's own TypeScript, and the number of lines before it.
    pub fn own_text(&self, file: FileId) -> (String, usize) {
        self.store.get(file).own_text()
    }

    /// Where a file's specifiers lead, in no fixed order. It parses nothing.
    pub fn imports(&self, from: FileId) -> impl Iterator<Item = (Name, FileId)> + use<'w> {
        let Self { graph, store, .. } = *self;
        let specifiers = graph.links.get(&from).into_iter().flat_map(|links| links.imports.keys());
        specifiers.filter_map(move |&specifier| {
            let Link::To(file) = graph.link(from, specifier)? else { return None };
            let opened = store.get(file);
            (opened.is_usable() && opened.failure().is_none()).then_some((specifier, file))
        })
    }
}

impl Host for Project<'_> {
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

    fn link(&self, from: FileId, specifier: Name) -> Option<FileId> {
        let Link::To(file) = self.graph.link(from, specifier)? else { return None };
        self.store.get(file).is_usable().then_some(file)
    }

    fn resolve(&self, from: FileId, specifier: Name) -> Option<FileId> {
        let file = self.link(from, specifier)?;
        // Only parsing shows whether the file is of use.
        self.module(file);
        self.store.get(file).failure().is_none().then_some(file)
    }

    fn files_with(&self, name: Name, position: Position) -> Option<Vec<FileId>> {
        let index = self.graph.words.get_or_init(|| {
            let sources = self.files.iter().filter(|&&file| self.role(file) == Role::Source);
            WordIndex::new(&Vec::from_iter(
                sources.map(|&file| (file, self.store.get(file).words())),
            ))
        });
        let files = index.files_with(name.as_str(), position);
        // The caller is about to search them all, and in a run over few files other threads are idle.
        let unparsed =
            Vec::from_iter(files.iter().filter(|&&file| !self.store.get(file).is_parsed()));
        if unparsed.len() > 1 && rayon::current_thread_index().is_some() {
            unparsed.par_iter().for_each(|&&file| _ = self.module(file).renames());
        }
        Some(files)
    }
}
