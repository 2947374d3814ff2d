//! Follows imports and references from file to file.

use std::ffi::OsString;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use soundcheck_compat::{FileId, JSX_RUNTIME};
use soundcheck_symbols::{Modes, Name, Outline, Reference, Role};

use super::files::{File, Files};
use super::jsx_pragma::JsxPragma;
use super::layout::{Context, Layout};
use super::memo::Memo;
use super::options::ModuleResolution;
use super::paths::{self, Language};
use super::resolve::{Format, Packages, ProjectPaths, Resolved, is_relative};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Link {
    To(FileId),
    Untyped,
    Missing,
}

/// Where a file's imports and references lead.
#[derive(Default, PartialEq, Eq)]
pub struct Links {
    pub imports: rustc_hash::FxHashMap<Name, Link>,
    /// Referenced files, then imported ones, in the order of the text.
    pub successors: Vec<FileId>,
    /// The names in `/// <reference lib>`, which each project looks up in its own TypeScript.
    pub libraries: Vec<String>,
    pub missing_references: Vec<String>,
}

/// With the package rules, all that a file's links depend on besides the disk.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct LinkOptions {
    pub paths: ProjectPaths,
    pub jsx_import_source: Option<String>,
    pub module_format: Format,
    pub keeps_import_calls: bool,
}

type FolderLinks = Memo<(Name, Format, bool), Link>;

/// The links of files under one set of options.
pub struct LinkCache {
    pub packages: Arc<Packages>,
    pub options: LinkOptions,
    by_file: Memo<FileId, Arc<OnceLock<Arc<Links>>>>,
    /// Files in one folder resolve a specifier alike.
    by_folder: Memo<OsString, Arc<FolderLinks>>,
    redirected: Memo<Name, bool>,
}

impl LinkCache {
    pub fn new(packages: Arc<Packages>, options: LinkOptions) -> Self {
        let (by_file, by_folder, redirected) = Default::default();
        Self { packages, options, by_file, by_folder, redirected }
    }

    pub fn forget(&self, file: FileId) -> Option<Arc<Links>> {
        self.by_file.remove(&file)?.get().cloned()
    }
}

#[derive(Clone, Copy)]
pub struct Loader<'w> {
    pub files: &'w Files,
    pub layout: &'w Layout,
}

impl<'w> Loader<'w> {
    pub fn file(self, path: &Path) -> FileId {
        let is_own = !paths::is_in_node_modules(path) && Language::of(path) != Some(Language::Json);
        self.files.id(path, if is_own { Role::Source } else { Role::Dependency })
    }

    /// A source file of another project is resolved by that project's options.
    pub fn context_of(self, file: FileId, importer: &Arc<Context>) -> Arc<Context> {
        let File { path, role, .. } = self.files.get(file);
        let is_foreign = *role == Role::Source && !importer.config.files().contains(path);
        let owner = is_foreign.then(|| self.layout.owner(path)).flatten();
        owner.map_or_else(|| importer.clone(), |owner| self.layout.context(&owner))
    }

    pub fn open(self, file: FileId) -> Option<&'w Outline> {
        self.files.open(file, |path| self.layout.module_detection(path))
    }

    pub fn links(self, file: FileId, context: &Context) -> Arc<Links> {
        let File { path, role, .. } = self.files.get(file);
        let is_shared = *role != Role::Source
            && !context.links.options.paths.is_in_root_dirs(path)
            && self.open(file).is_some_and(|outline| !self.is_redirected(outline, &context.links));
        self.links_in(if is_shared { &context.package_links } else { &context.links }, file)
    }

    fn is_redirected(self, outline: &Outline, cache: &LinkCache) -> bool {
        let redirects = |name: Name| {
            let ask = || self.layout.resolver(cache).redirects(name.as_str());
            !is_relative(name.as_str()) && cache.redirected.get(&name, ask)
        };
        outline.references.iter().any(|reference| matches!(reference, Reference::Types(_)))
            || outline.requests.iter().any(|request| redirects(request.specifier))
    }

    pub fn links_in(self, cache: &LinkCache, file: FileId) -> Arc<Links> {
        let follow = || self.open(file).map(|outline| self.follow(cache, file, outline));
        let slot = cache.by_file.get(&file, Arc::default);
        slot.get_or_init(|| Arc::new(follow().unwrap_or_default())).clone()
    }

    fn follow(self, cache: &LinkCache, file: FileId, outline: &Outline) -> Links {
        let (mut links, file) = (Links::default(), self.files.get(file));
        let runtime = jsx_runtime(file, &cache.options);
        if outline.references.is_empty() && outline.requests.is_empty() && runtime.is_none() {
            return links;
        }
        let (folder, implied) = (paths::folder_of(&file.path), self.implied_format(cache, file));
        for reference in &outline.references {
            self.follow_reference(cache, folder, implied, reference, &mut links);
        }
        let known = cache.by_folder.get(folder.as_os_str(), || Arc::new(Memo::small()));
        let resolver = self.layout.resolver(cache);
        let written = outline
            .requests
            .iter()
            .map(|request| (request.specifier, request.specifier, request.modes));
        let added = runtime.map(|specifier| (Name::new(JSX_RUNTIME), specifier, Modes::OF_FILE));
        for (key, specifier, modes) in written.chain(added) {
            let mut found = modes.iter().map(|mode| {
                let format = format_of(mode, implied, &cache.options);
                let is_explicit = mode.intersects(Modes::AS_IMPORT | Modes::AS_REQUIRE);
                let resolve = || resolver.resolve(folder, specifier.as_str(), format, is_explicit);
                known.get(&(specifier, format, is_explicit), || self.link(resolve()))
            });
            let first = found.next().unwrap_or(Link::Missing);
            let other = found.find(|&link| link != first);
            for link in [Some(first), other] {
                if let Some(Link::To(next)) = link {
                    links.successors.push(next);
                }
            }
            // The core asks by specifier alone, so one that names two files must stay unknown.
            links.imports.insert(key, if other.is_none() { first } else { Link::Untyped });
        }
        links
    }

    /// What a file's name or package.json says (`getImpliedNodeFormatForEmitWorker`).
    fn implied_format(self, cache: &LinkCache, file: &File) -> Option<Format> {
        let is_node = cache.packages.rules.resolution == ModuleResolution::Node16;
        match file.path.extension()?.to_str()? {
            "cts" | "cjs" => Some(Format::Require),
            "mts" | "mjs" => Some(Format::Import),
            _ if is_node || paths::is_in_node_modules(&file.path) => {
                let package = self.layout.disk.package_scope(paths::folder_of(&file.path));
                match package.as_ref().and_then(|package| package.manifest.module_type.as_str()) {
                    Some("module") => Some(Format::Import),
                    Some("commonjs") => Some(Format::Require),
                    _ => is_node.then_some(Format::Require),
                }
            }
            _ => None,
        }
    }

    fn follow_reference(
        self,
        cache: &LinkCache,
        folder: &Path,
        format: Option<Format>,
        reference: &Reference,
        links: &mut Links,
    ) {
        let resolver = self.layout.resolver(cache);
        let (written, resolved) = match reference {
            Reference::Lib(name) => return links.libraries.push(name.clone()),
            Reference::Types(name) => (
                name.clone(),
                resolver.resolve_types(folder, name, format.unwrap_or(Format::Import)),
            ),
            Reference::Path(written) => {
                let name =
                    if is_relative(written) { written.clone() } else { format!("./{written}") };
                (name, resolver.resolve_reference(&paths::join(folder, written)))
            }
        };
        match self.link(resolved) {
            Link::To(next) => links.successors.push(next),
            Link::Untyped => {}
            Link::Missing => links.missing_references.push(written),
        }
    }

    pub fn link(self, resolved: Resolved) -> Link {
        match resolved {
            Resolved::File(path) => Link::To(self.file(&path)),
            Resolved::Untyped => Link::Untyped,
            Resolved::Missing => Link::Missing,
        }
    }
}

/// `getEmitSyntaxForUsageLocationWorker`
fn format_of(mode: Modes, implied: Option<Format>, options: &LinkOptions) -> Format {
    match mode {
        Modes::REQUIRE | Modes::AS_REQUIRE => Format::Require,
        Modes::AS_IMPORT => Format::Import,
        Modes::IMPORT_CALL if options.keeps_import_calls => Format::Import,
        _ => implied.unwrap_or(options.module_format),
    }
}

fn jsx_runtime(file: &File, options: &LinkOptions) -> Option<Name> {
    let source = match file.jsx_pragma().filter(|_| paths::ends_with(&file.path, ".tsx"))? {
        JsxPragma::Classic => return None,
        JsxPragma::ImportSource(source) => &**source,
        JsxPragma::None => options.jsx_import_source.as_deref()?,
    };
    Some(Name::new(&format!("{source}/jsx-runtime")))
}
