//! Follows imports and references from file to file.

use std::ffi::OsString;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;
use soundcheck_compat::{FileId, JSX_RUNTIME};
use soundcheck_symbols::{Name, Outline, Reference, RequestKind, Role};

use super::context::{Context, Contexts};
use super::files::Files;
use super::memo::{Memo, keep};
use super::paths;
use super::resolve::{Format, Resolved};
use super::typescript::Installation;

/// A file, and the settings under which its imports are resolved.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Node {
    pub file: FileId,
    pub context: Context,
}

#[derive(Clone, Copy)]
pub enum Link {
    To(Node),
    Untyped,
    Missing,
}

/// Where a file's imports and references lead.
#[derive(Default)]
pub struct Links {
    pub imports: FxHashMap<Name, Link>,
    /// Referenced files, then imported ones, in the order of the text.
    pub successors: Vec<Node>,
    /// The names in `/// <reference lib>`, which each project looks up in its own TypeScript.
    pub libraries: Vec<String>,
    pub missing_references: Vec<String>,
}

#[derive(Default)]
struct Slot {
    is_queued: AtomicBool,
    links: OnceLock<Links>,
}

type FolderCache = Memo<(Name, Format), Link>;

pub struct Loader {
    pub files: Files,
    pub contexts: Contexts,
    slots: Memo<Node, &'static Slot>,
    /// Files in one folder resolve a specifier alike.
    by_folder: Memo<(Context, OsString), &'static FolderCache>,
}

impl Loader {
    pub fn new(files: Files, contexts: Contexts) -> Self {
        Self { files, contexts, slots: Memo::default(), by_folder: Memo::default() }
    }

    /// Loads all that `node` leads to on the pool's threads, so that later walks find it ready.
    pub fn prefetch<'s>(
        &'s self,
        scope: &rayon::Scope<'s>,
        node: Node,
        typescript: Option<&'static Installation>,
    ) {
        if self.slot(node).is_queued.swap(true, Ordering::Relaxed) {
            return;
        }
        scope.spawn(move |scope| {
            let links = self.links(node);
            for next in self.successors(node, links, typescript) {
                self.prefetch(scope, next, typescript);
            }
        });
    }

    pub fn successors(
        &self,
        node: Node,
        links: &'static Links,
        typescript: Option<&'static Installation>,
    ) -> impl DoubleEndedIterator<Item = Node> {
        let libraries = links.libraries.iter().filter_map(move |name| typescript?.library(name));
        let libraries = libraries.map(move |path| self.library(&path, node.context));
        libraries.chain(links.successors.iter().copied())
    }

    pub fn library(&self, path: &Path, user: Context) -> Node {
        Node { file: self.files.id(path, Role::Library), context: self.contexts.for_packages(user) }
    }

    pub fn node(&self, path: &Path, importer: Context) -> Node {
        let role = if paths::is_in_node_modules(path) { Role::Dependency } else { Role::Source };
        Node { file: self.files.id(path, role), context: self.contexts.of_import(importer, path) }
    }

    fn slot(&self, node: Node) -> &'static Slot {
        self.slots.get(&node, || keep(Slot::default()))
    }

    pub fn links(&self, node: Node) -> &'static Links {
        self.slot(node).links.get_or_init(|| {
            let outline = self.files.open(node.file, |path| self.contexts.is_forced_module(path));
            outline.map(|outline| self.follow(node, outline)).unwrap_or_default()
        })
    }

    fn follow(&self, node: Node, outline: &Outline) -> Links {
        let mut links = Links::default();
        let (path, context) = (&self.files.get(node.file).path, node.context);
        for reference in &outline.references {
            self.follow_reference(path, context, reference, &mut links);
        }
        let folder = (context, paths::folder_of(path).as_os_str().to_owned());
        let cache = self.by_folder.get(&folder, || keep(Memo::default()));
        let resolver = self.contexts.resolver(context);
        let formats = [RequestKind::Import, RequestKind::Require]
            .map(|kind| self.contexts.format(context, path, kind));
        let written = outline.requests.iter().map(|it| (it.specifier, it.specifier, it.kind));
        let runtime = self.jsx_runtime(node);
        let implied = runtime.map(|it| (Name::new(JSX_RUNTIME), it, RequestKind::Import));
        for (key, specifier, kind) in written.chain(implied) {
            let format = formats[usize::from(kind == RequestKind::Require)];
            let link = cache.get(&(specifier, format), || {
                self.link(resolver.resolve(path, specifier.as_str(), format), context)
            });
            if let Link::To(next) = link {
                links.successors.push(next);
            }
            links.imports.insert(key, link);
        }
        links
    }

    fn follow_reference(
        &self,
        from: &Path,
        context: Context,
        reference: &Reference,
        links: &mut Links,
    ) {
        let (written, resolved) = match reference {
            Reference::Lib(name) => return links.libraries.push(name.clone()),
            Reference::Types(name) => {
                (name, self.contexts.resolver(context).resolve_types(from, name))
            }
            Reference::Path(written) => {
                let path = paths::join(paths::folder_of(from), written);
                (written, self.contexts.resolver(context).resolve_reference(&path))
            }
        };
        match self.link(resolved, context) {
            Link::To(next) => links.successors.push(next),
            Link::Untyped => {}
            Link::Missing => links.missing_references.push(written.clone()),
        }
    }

    pub fn link(&self, resolved: Resolved, importer: Context) -> Link {
        match resolved {
            Resolved::File(path) => Link::To(self.node(&path, importer)),
            Resolved::Untyped => Link::Untyped,
            Resolved::Missing => Link::Missing,
        }
    }

    fn jsx_runtime(&self, node: Node) -> Option<Name> {
        let Context::Project(config) = node.context else { return None };
        let file = self.files.get(node.file);
        let text = file.text().filter(|_| paths::ends_with(&file.path, ".tsx"))?;
        if pragma(text, "@jsxRuntime") == Some("classic") {
            return None;
        }
        let source = (pragma(text, "@jsxImportSource").map(str::to_owned))
            .or_else(|| self.contexts.options(config).jsx_import_source())?;
        Some(Name::new(&format!("{source}/jsx-runtime")))
    }
}

/// The word after `name` in a block comment at the top of the file.
fn pragma<'t>(mut text: &'t str, name: &str) -> Option<&'t str> {
    loop {
        text = text.trim_start();
        if text.starts_with("//") || text.starts_with("#!") {
            text = text.split_once(['\n', '\r'])?.1;
            continue;
        }
        let (comment, rest) = text.strip_prefix("/*")?.split_once("*/")?;
        if let Some((_, after)) = comment.split_once(name) {
            return after.split_whitespace().next();
        }
        text = rest;
    }
}
