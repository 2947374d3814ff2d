//! The load-order analysis: what a module reads before the module that declares it has run.
//!
//! A module runs after its imports, except for one that is already being loaded further up. So an
//! import can be missing only if it leads back to its importer, and whether it is missing depends
//! on where the program enters the cycle. The analysis goes in three steps, the cheapest first:
//!
//! 1. It lists the imported names in the code that runs as the module loads, and in the functions
//!    which that code calls.
//! 2. It keeps those whose module is in one strongly connected component with this one.
//! 3. It loads the program from each of its entries, as a module loader would, and compares when
//!    the reader and the declaration run.

mod graph;

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use soundcheck_symbols::{FunctionKind, Kind, Modifiers, Module, NodeId, SymbolFlags, SymbolId};

use self::graph::{LoadGraph, Run, has_code, is_component, is_emitted};
use crate::syntax::{constant_value, constructor, local_symbol};
use crate::{Effects, FileId, Limit, NodeRef, Outcome, Semantics, Slot, SymbolRef};

pub struct EarlyRead {
    /// The name in this module's top-level code, or the call there that leads to it.
    pub trigger: NodeId,
    /// The imported name, or the member of an imported namespace.
    pub read: NodeRef,
    /// The `Import` in the file of the read.
    pub import: NodeRef,
    pub declaration: NodeRef,
    /// The read is behind a condition.
    pub is_conditional: bool,
    /// An entry under which the read fails.
    pub entry: FileId,
    /// The imports that lead from that entry to this module.
    pub chain: Vec<NodeRef>,
    pub fails_under: Entries,
}

/// Among the entries that load a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entries {
    All,
    /// One that loads about as many modules as any.
    Main,
    /// Only smaller ones, which may be dead code or be loaded by their path after the main one.
    Lesser,
}

impl Semantics<'_, '_> {
    /// The reads that fail as a file loads. Tests set up their own order, so they are no entries.
    pub fn early_reads(&mut self, file: FileId, is_test: fn(&Module) -> bool) -> Vec<EarlyRead> {
        let (module, program) = (self.module(file), self.checker.program);
        if module.static_imports.is_empty() || module.is_declaration_file || is_component(module) {
            return Vec::new();
        }
        let graph = program.extension::<LoadGraph>();
        let mut found = Vec::new();
        let (mut entered, mut pending) =
            (FxHashSet::default(), VecDeque::from([(file.node(NodeId::ROOT), None, false)]));
        while let Some((code, call, is_guarded)) = pending.pop_front() {
            let home = self.module(code.file);
            for node in self.evaluated(code) {
                let (at, trigger) = (code.to(node), call.unwrap_or(node));
                let imported = self.import_of(at);
                if let Some((_, target)) = imported
                    && !(has_code(program, target) && graph.is_cycle(program, code.file, target))
                {
                    continue;
                }
                let is_called = home.parent(node).is_some_and(|parent| match home.kind(parent) {
                    Kind::Call { callee, .. } | Kind::New { callee, .. } => callee == node,
                    kind => matches!(kind, Kind::Decorator(_)),
                });
                if imported.is_none() && !is_called {
                    continue;
                }
                let Ok(symbol) = self.resolve(at, SymbolFlags::VALUE) else { continue };
                let is_conditional = |sema: &mut Self| is_guarded || sema.is_conditional(at);
                if let Some((import, _)) = imported
                    && let Some(declaration) = self.initialized_by(symbol)
                    && let runs = graph.runs(program, is_test)
                    && let Some((run, fails_under)) = failure(runs, file.node(trigger), declaration)
                {
                    let by = |file: FileId| run.loaded.get(&file)?.by;
                    let mut chain: Vec<_> =
                        std::iter::successors(by(file), |import| by(import.file)).collect();
                    chain.reverse();
                    found.push(EarlyRead {
                        trigger,
                        read: at,
                        import,
                        declaration,
                        is_conditional: is_conditional(self),
                        entry: run.entry,
                        chain,
                        fails_under,
                    });
                } else if is_called && has_code(program, symbol.file) {
                    for called in self.code_of(symbol) {
                        if entered.insert(called) && self.within(Limit::FlowSteps, entered.len()) {
                            pending.push_back((called, Some(trigger), is_conditional(self)));
                        }
                    }
                }
            }
        }
        found
    }

    /// The names and paths that running `code` evaluates at once.
    fn evaluated(&mut self, code: NodeRef) -> Vec<NodeId> {
        let module = self.module(code.file);
        let (mut names, mut pending) = (Vec::new(), vec![code.node]);
        let is_eager = |&child: &NodeId| {
            matches!(module.kind(child), Kind::Decorator(_) | Kind::ComputedKey(_))
        };
        while let Some(node) = pending.pop() {
            match module.kind(node) {
                Kind::Ident(used) if used.symbol.is_some() => names.push(node),
                Kind::Member { object, .. } if local_symbol(module, object).is_some() => {
                    names.extend([object, node]);
                }
                Kind::TypeQuery { .. }
                | Kind::TypeLiteral(_)
                | Kind::TypeAlias { .. }
                | Kind::Interface { .. } => {}
                _ if module.modifiers(node).contains(Modifiers::DECLARE) => {}
                Kind::Function(id) if node == code.node || self.runs_at_once(code.to(node)) => {
                    let function = module.function(id);
                    let Some(body) = function.body else { continue };
                    // What follows an `await` runs when the modules have loaded.
                    let awaits = |&statement: &NodeId| {
                        function.modifiers.contains(Modifiers::ASYNC)
                            && module
                                .subtree(statement)
                                .any(|inner| matches!(module.kind(inner), Kind::Await(_)))
                    };
                    let statements = match module.kind(body) {
                        _ if function.modifiers.contains(Modifiers::GENERATOR) => &[],
                        Kind::Block(all) => module.list(all),
                        _ => std::slice::from_ref(&body),
                    };
                    pending.extend(statements.iter().take_while(|&statement| !awaits(statement)));
                }
                Kind::Function(id) => {
                    let parameters = module.list(module.function(id).parameters).iter().copied();
                    let owners = parameters.chain([node]);
                    pending
                        .extend(owners.flat_map(|owner| module.children(owner)).filter(is_eager));
                }
                Kind::Property { modifiers, .. } if !modifiers.contains(Modifiers::STATIC) => {
                    pending.extend(module.children(node).filter(is_eager));
                }
                _ => pending.extend(module.children(node)),
            }
        }
        names.sort_unstable();
        names
    }

    /// Whether a function is called where it stands, or by a method such as `map`.
    fn runs_at_once(&mut self, function: NodeRef) -> bool {
        let module = self.module(function.file);
        let is_import = |name| self.import_of(function.to(name)).is_some();
        match Slot::of(module, function.node) {
            Some(Slot::Argument { call, position: 0 }) => {
                module.subtree(function.node).any(is_import)
                    && self.library_call(function.to(call)).is_some_and(|library| {
                        !library.item_parameters.is_empty()
                            || library.effects.contains(Effects::RUNS_EXECUTOR)
                    })
            }
            _ => module.parent(function.node).is_some_and(
                |parent| matches!(module.kind(parent), Kind::Call { callee, .. } if callee == function.node),
            ),
        }
    }

    /// The `Import` behind `name` or `namespace.name`, and the file that it names.
    fn import_of(&self, name: NodeRef) -> Option<(NodeRef, FileId)> {
        let module = self.module(name.file);
        let root = match module.kind(name.node) {
            Kind::Member { object, .. } => object,
            _ => name.node,
        };
        let import = *module.symbol(local_symbol(module, root)?).declarations.first()?;
        let Kind::Import { specifier, .. } = module.kind(import) else { return None };
        Some((name.to(import), self.imported_file(name.file, specifier)?))
    }

    /// The top-level declaration that must run before a symbol has its value. Functions are hoisted.
    fn initialized_by(&self, symbol: SymbolRef) -> Option<NodeRef> {
        let program = self.checker.program;
        let flags = self.symbol_flags(symbol);
        let is_ready = SymbolFlags::FUNCTION | SymbolFlags::ENUM_MEMBER;
        if symbol.symbol == SymbolId::MODULE
            || flags.intersects(is_ready)
            || !has_code(program, symbol.file)
            || !is_emitted(program, symbol)
        {
            return None;
        }
        let module = self.module(symbol.file);
        let mut values = self.declarations(symbol).into_iter().filter(|&declaration| {
            !matches!(self.kind(declaration), Kind::Interface { .. } | Kind::TypeAlias { .. })
        });
        let first = values.next().filter(|first| first.file == symbol.file)?;
        let mut around = module.ancestors(first.node);
        (!around.any(|outer| matches!(module.kind(outer), Kind::Namespace { .. }))).then_some(first)
    }

    /// What calling a top-level function, or constructing a class, runs.
    fn code_of(&self, symbol: SymbolRef) -> Vec<NodeRef> {
        let mut code = Vec::new();
        for declaration in self.declarations(symbol) {
            let module = self.module(declaration.file);
            let is_fixed = !self.symbol_flags(symbol).contains(SymbolFlags::ASSIGNED);
            let value = match module.parent(declaration.node).map(|owner| module.kind(owner)) {
                Some(Kind::Variable { initializer: Some(value), .. }) if is_fixed => value,
                _ => declaration.node,
            };
            let fields = module.as_class(value).into_iter().flat_map(|_| module.members(value));
            let fields = fields.filter_map(|&member| match module.kind(member) {
                Kind::Property { modifiers, initializer: Some(value), .. }
                    if !modifiers.contains(Modifiers::STATIC) =>
                {
                    module.as_function(value).is_none().then_some(value)
                }
                _ => None,
            });
            let function = module.as_function(value).filter(|own| own.kind != FunctionKind::Getter);
            let all = fields.chain(constructor(module, value)).chain(function.map(|_| value));
            code.extend(all.map(|node| declaration.to(node)));
        }
        code
    }

    fn is_conditional(&mut self, read: NodeRef) -> bool {
        let module = self.module(read.file);
        let is_constant = |test| {
            let value = constant_value(module, test).unwrap_or(test);
            matches!(module.kind(value), Kind::Boolean(_))
        };
        let guards = self.checker.conditions(read, Limit::Neighbors.value());
        guards.iter().any(|guard| guard.outcome != Outcome::Returned && !is_constant(guard.test))
            || module
                .ancestors(read.node)
                .any(|outer| matches!(module.kind(outer), Kind::Try { .. }))
    }
}

/// The largest run in which `reader` runs before `declaration`.
fn failure(runs: &[Run], reader: NodeRef, declaration: NodeRef) -> Option<(&Run, Entries)> {
    let fails = |run: &&Run| match run.loaded.get(&declaration.file) {
        _ if declaration.file == reader.file => declaration.node > reader.node,
        _ if run.loaded[&reader.file].position > run.known => false,
        declared => declared.is_some_and(|own| own.position > run.loaded[&reader.file].position),
    };
    let loading = || runs.iter().filter(|run| run.loaded.contains_key(&reader.file));
    let failing = loading().filter(fails).rev().max_by_key(|run| run.loaded.len())?;
    let entries = if loading().all(|run| fails(&run)) {
        Entries::All
    } else if loading().all(|run| failing.loaded.len() * 10 >= run.loaded.len() * 9) {
        Entries::Main
    } else {
        Entries::Lesser
    };
    Some((failing, entries))
}
