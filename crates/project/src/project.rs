//! One project, as the core and the index see it.

use std::borrow::Cow;

use soundcheck_compat::{CompilerOptions, FileId, Host};
use soundcheck_symbols::{Module, Name, Outline, Role};

use super::files::Files;
use super::graph::Graph;
use super::loader::Link;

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

    fn resolve(&self, from: FileId, specifier: Name) -> Option<FileId> {
        let Link::To(id) = self.graph.link(from, specifier)? else { return None };
        let file = Some(self.store.get(id)).filter(|file| file.is_usable())?;
        // Only parsing shows whether the file is of use.
        file.module();
        file.failure().is_none().then_some(id)
    }
}
