//! The graph of the imports that are left at run time, its cycles, and the order in which it loads.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use soundcheck_compat::Program;
use soundcheck_symbols::{Kind, Modes, Module, NodeId, StaticImport, SymbolFlags, SymbolId};

use crate::{FileId, Limit, NodeRef, SymbolRef};

/// The module that is loaded, and the import that loads it.
type Edge = (FileId, NodeId);

/// It is filled on demand, so that a module outside any cycle costs only what it imports.
#[derive(Default)]
pub(super) struct LoadGraph {
    state: Mutex<State>,
    runs: OnceLock<Vec<Run>>,
}

#[derive(Default)]
struct State {
    edges: FxHashMap<FileId, Arc<[Edge]>>,
    /// The modules of one strongly connected component have one representative.
    components: FxHashMap<FileId, FileId>,
}

/// What loading one entry does.
pub(super) struct Run {
    pub entry: FileId,
    pub loaded: FxHashMap<FileId, Loaded>,
    /// How many modules have run when the first one loads others that are out of sight.
    pub known: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Loaded {
    /// How many modules have run before this one.
    pub position: usize,
    /// The import that started to load it.
    pub by: Option<NodeRef>,
}

impl LoadGraph {
    /// Whether `imported`, which `importer` imports, leads back to it.
    pub fn is_cycle(&self, program: &Program, importer: FileId, imported: FileId) -> bool {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let component = state.component(program, imported);
        state.components.get(&importer) == Some(&component)
    }

    pub fn runs(&self, program: &Program, is_test: fn(&Module) -> bool) -> &[Run] {
        self.runs.get_or_init(|| {
            let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
            let ships = |&file: &FileId| has_code(program, file) && !is_test(program.module(file));
            let files: Vec<_> = program.own_files().filter(ships).collect();
            let lazy = files.iter().map(|&file| (file, lazy_imports(program, file))).collect();
            let entries = state.entries(program, &files, &lazy);
            let blind =
                files.into_iter().filter(|&file| loads_unseen(program.module(file))).collect();
            entries.into_iter().map(|entry| state.run(program, entry, &lazy, &blind)).collect()
        })
    }
}

type LazyImports = FxHashMap<FileId, Vec<FileId>>;

impl State {
    fn edges(&mut self, program: &Program, file: FileId) -> Arc<[Edge]> {
        self.edges.entry(file).or_insert_with(|| runtime_imports(program, file)).clone()
    }

    /// Gabow's path-based search, with a stack of its own.
    fn component(&mut self, program: &Program, start: FileId) -> FileId {
        if let Some(&known) = self.components.get(&start) {
            return known;
        }
        let mut numbers = FxHashMap::from_iter([(start, 0)]);
        let (mut open, mut bounds) = (vec![start], vec![0]);
        let mut stack = vec![(start, self.edges(program, start), 0)];
        while let Some((file, edges, next)) = stack.last_mut() {
            let (file, edge) = (*file, edges.get(*next).copied());
            *next += 1;
            match edge.map(|(target, _)| (target, numbers.get(&target).copied())) {
                Some((target, _)) if self.components.contains_key(&target) => {}
                Some((_, Some(number))) => {
                    bounds.truncate(bounds.partition_point(|&bound| bound <= number));
                }
                Some((target, None)) => {
                    numbers.insert(target, open.len());
                    bounds.push(open.len());
                    open.push(target);
                    stack.push((target, self.edges(program, target), 0));
                }
                None => {
                    stack.pop();
                    if let Some(first) = bounds.pop_if(|bound| *bound == numbers[&file]) {
                        self.components.extend(open.drain(first..).map(|member| (member, file)));
                    }
                }
            }
        }
        start
    }

    /// The modules that nothing outside their own cycle loads, the likeliest entries first. Of a
    /// cycle that has an `index` or `main`, only that counts.
    fn entries(&mut self, program: &Program, files: &[FileId], lazy: &LazyImports) -> Vec<FileId> {
        let mut imported = FxHashSet::default();
        for &file in files {
            let (own, edges) = (self.component(program, file), self.edges(program, file));
            for target in edges.iter().map(|edge| edge.0).chain(lazy[&file].iter().copied()) {
                imported.extend(Some(self.component(program, target)).filter(|&to| to != own));
            }
        }
        let is_front = |file: FileId| {
            let name = program.module(file).path.rsplit('/').next().unwrap_or_default();
            matches!(name.split('.').next(), Some("index" | "main"))
        };
        let fronts = files.iter().filter(|&&file| is_front(file));
        let fronted: FxHashSet<_> = fronts.map(|file| self.components[file]).collect();
        let mut entries = files.to_vec();
        entries.retain(|&file| {
            let component = &self.components[&file];
            !imported.contains(component)
                && !self.edges[&file].is_empty()
                && !is_component(program.module(file))
                && (is_front(file) || !fronted.contains(component))
        });
        entries.sort_by_cached_key(|&file| {
            let path = &program.module(file).path;
            (path.matches('/').count(), !is_front(file), path)
        });
        entries.truncate(Limit::Neighbors.value());
        entries
    }

    /// Runs each module after those that it imports, and then what `import()` asks for.
    fn run(
        &mut self,
        program: &Program,
        entry: FileId,
        lazy: &LazyImports,
        blind: &FxHashSet<FileId>,
    ) -> Run {
        let (mut loaded, mut started) = (FxHashMap::default(), FxHashSet::default());
        let mut starts = std::collections::VecDeque::from([entry]);
        while let Some(start) = starts.pop_front() {
            if !started.insert(start) {
                continue;
            }
            let mut stack = vec![(start, None, self.edges(program, start), 0)];
            while let Some((file, by, edges, next)) = stack.last_mut() {
                let (file, by, edge) = (*file, *by, edges.get(*next).copied());
                *next += 1;
                match edge {
                    Some((target, import)) if started.insert(target) => {
                        let edges = self.edges(program, target);
                        stack.push((target, Some(file.node(import)), edges, 0));
                    }
                    Some(_) => {}
                    None => {
                        stack.pop();
                        loaded.insert(file, Loaded { position: loaded.len(), by });
                        starts.extend(lazy.get(&file).into_iter().flatten());
                    }
                }
            }
        }
        let loaders = loaded.iter().filter(|(file, _)| blind.contains(file));
        let known = loaders.map(|(_, own)| own.position).min().unwrap_or(usize::MAX);
        Run { entry, loaded, known }
    }
}

pub(super) fn has_code(program: &Program, file: FileId) -> bool {
    program.is_own(file) && !program.module(file).is_declaration_file
}

/// A component's script runs when it is mounted, and its template uses imports out of our sight.
pub(super) fn is_component(module: &Module) -> bool {
    matches!(module.path.rsplit('.').next(), Some("vue" | "svelte" | "astro"))
}

/// Whether a symbol has a value at run time. The compiler inlines a `const enum`.
pub(super) fn is_emitted(program: &Program, symbol: SymbolRef) -> bool {
    let flags = program.flags(symbol);
    !flags.contains(SymbolFlags::ENUM | SymbolFlags::CONST) && !flags.contains(SymbolFlags::AMBIENT)
}

/// The imports that the compiler does not elide, in order.
fn runtime_imports(program: &Program, file: FileId) -> Arc<[Edge]> {
    let module = program.module(file);
    let used = if module.static_imports.is_empty() { Vec::new() } else { used_as_values(module) };
    let is_kept = |alias: SymbolId| {
        let symbol = module.symbol(alias);
        let is_reexport = module.declared_in(symbol.scope, symbol.name) != Some(alias);
        (is_reexport || is_component(module) || used.get(alias.index()) == Some(&true))
            && program
                .aliased_value(file.symbol(alias))
                .is_some_and(|value| is_emitted(program, value))
    };
    let mut edges = Vec::<Edge>::new();
    let mut seen = FxHashSet::default();
    for &StaticImport { node, specifier, alias } in &module.static_imports {
        if let Some(target) = program.imported_file(file, specifier)
            && !seen.contains(&target)
            && alias.is_none_or(is_kept)
            && has_code(program, target)
        {
            seen.insert(target);
            edges.push((target, node));
        }
    }
    edges.into()
}

/// By the index of each imported name, whether code reads it or exports it.
fn used_as_values(module: &Module) -> Vec<bool> {
    let aliases = module.static_imports.iter().filter_map(|import| import.alias);
    let mut used = vec![false; aliases.map(SymbolId::index).max().map_or(0, |last| last + 1)];
    for node in module.nodes() {
        let (Kind::Ident(name) | Kind::EntityName { used: name, .. }) = module.kind(node) else {
            continue;
        };
        let Some(is_used @ false) = name.symbol.and_then(|symbol| used.get_mut(symbol.index()))
        else {
            continue;
        };
        let mut around = module.ancestors(node).map(|outer| module.kind(outer));
        let user =
            around.find(|kind| !matches!(kind, Kind::Member { .. } | Kind::QualifiedName { .. }));
        *is_used = match (module.kind(node), user) {
            (Kind::EntityName { .. }, user) => matches!(user, Some(Kind::LocalAlias(_))),
            (_, user) => !matches!(user, Some(Kind::TypeQuery { .. })),
        };
    }
    used
}

/// Whether top-level code has `import.meta.glob`, or a `require` of anything but a package.
fn loads_unseen(module: &Module) -> bool {
    let is_package = |argument: &NodeId| matches!(module.kind(*argument), Kind::String(specifier) if !specifier.as_str().starts_with('.'));
    let is_require =
        |name| matches!(module.kind(name), Kind::Ident(used) if used.name == "require");
    let mut nodes = module.subtree_where(NodeId::ROOT, |inner| module.as_function(inner).is_none());
    nodes.any(|node| {
        let Kind::Call { callee, arguments, .. } = module.kind(node) else { return false };
        match module.kind(callee) {
            Kind::Member { object, name, .. } => {
                module.kind(object) == Kind::ImportMeta && name == "glob"
                    || is_require(object) && name == "context"
            }
            _ => is_require(callee) && !module.list(arguments).iter().all(is_package),
        }
    })
}

fn lazy_imports(program: &Program, file: FileId) -> Vec<FileId> {
    let requests = program.module(file).requests.iter();
    let lazy =
        requests.filter(|request| request.modes.intersects(Modes::IMPORT_CALL | Modes::REQUIRE));
    let targets = lazy.filter_map(|request| program.imported_file(file, request.specifier));
    targets.filter(|&target| has_code(program, target)).collect()
}
