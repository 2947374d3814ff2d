//! One worker's types and caches, and the one guard on recursion and work.

use std::any::Any;
use std::cell::Cell;
use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use soundcheck_symbols::{Kind, Module, Name, Role, ScopeId, SymbolFlags, Use};

use crate::declared::DeclaredCaches;
use crate::expr::ExpressionCaches;
use crate::members::MemberCaches;
use crate::narrow::FlowCaches;
use crate::relate::RelationCaches;
use crate::types::{Store, TypeCaches};
use crate::{
    Answer, Cause, CompilerOptions, FileId, Lookup, NodeRef, Program, Shape, SymbolRef, TypeId,
};

/// A level takes about 2 KB of a Wasm host's stack, which may have only 512 KB.
const MAX_DEPTH: u32 = if cfg!(target_family = "wasm") { 128 } else { 300 };
const MAX_STEPS: u32 = 100_000;
const REMEMBERED_MODULES: usize = 1024;

type Remembered<'p> = (FileId, &'p Module);

pub struct Checker<'p> {
    pub program: &'p Program<'p>,
    pub options: &'p CompilerOptions,
    pub(crate) store: Store,
    pub(crate) types: TypeCaches,
    pub(crate) declared: DeclaredCaches,
    pub(crate) members: MemberCaches,
    pub(crate) relations: RelationCaches,
    pub(crate) expressions: ExpressionCaches,
    pub(crate) flows: FlowCaches,
    pub(crate) printed_unions: FxHashMap<(TypeId, usize), String>,
    /// The host is behind a trait and a once-cell, which is too slow for every look at a node.
    modules: Box<[Cell<Option<Remembered<'p>>>; REMEMBERED_MODULES]>,
    imports: FxHashMap<(SymbolRef, Name, SymbolFlags), Result<SymbolRef, Cause>>,
    extensions: Vec<Box<dyn Any>>,
    depth: u32,
    steps: u32,
    is_on_own_budget: bool,
    /// The least depth of an unfinished computation that the current one has run into, or zero
    /// after a budget ran out. A result that rests on either is not cached.
    rests_on: u32,
    /// What was started at this depth or less may be started again. See [`Self::reentrant`].
    barrier: u32,
}

#[derive(Clone)]
pub(crate) enum Slot<V> {
    Started { depth: u32 },
    Done(V),
}

pub(crate) type Memo<K, V> = FxHashMap<K, Slot<V>>;

/// A result that can stand for "we could not work this out".
pub(crate) trait GiveUp {
    fn give_up(cause: Cause) -> Self;
}

impl GiveUp for TypeId {
    fn give_up(cause: Cause) -> Self {
        Self::unresolved(cause)
    }
}

impl GiveUp for Answer {
    fn give_up(cause: Cause) -> Self {
        Self::Unknown(cause)
    }
}

impl<T> GiveUp for Lookup<T> {
    fn give_up(cause: Cause) -> Self {
        Self::Unknown(cause)
    }
}

impl<T> GiveUp for Result<T, Cause> {
    fn give_up(cause: Cause) -> Self {
        Err(cause)
    }
}

impl<T: GiveUp> GiveUp for Option<T> {
    fn give_up(cause: Cause) -> Self {
        Some(T::give_up(cause))
    }
}

impl GiveUp for Rc<[TypeId]> {
    fn give_up(cause: Cause) -> Self {
        Rc::new([TypeId::unresolved(cause)])
    }
}

impl GiveUp for Rc<Shape> {
    fn give_up(cause: Cause) -> Self {
        Rc::new(Shape { incomplete: Some(cause), ..Shape::default() })
    }
}

impl<'p> Checker<'p> {
    pub fn new(program: &'p Program<'p>) -> Self {
        Self {
            program,
            options: &program.options,
            store: Store::new(),
            types: TypeCaches::default(),
            declared: DeclaredCaches::default(),
            members: MemberCaches::default(),
            relations: RelationCaches::default(),
            expressions: ExpressionCaches::default(),
            flows: FlowCaches::default(),
            printed_unions: FxHashMap::default(),
            modules: Box::new([const { Cell::new(None) }; REMEMBERED_MODULES]),
            imports: FxHashMap::default(),
            extensions: Vec::new(),
            depth: 0,
            steps: 0,
            is_on_own_budget: false,
            rests_on: u32::MAX,
            barrier: 0,
        }
    }

    /// Gives the next question a full work budget.
    pub fn start_query(&mut self) {
        self.steps = 0;
    }

    /// A client's own cache, which lives as long as the types that it refers to.
    pub fn extension<T: Any + Default>(&mut self) -> &mut T {
        let position = self.extensions.iter().position(|it| it.is::<T>()).unwrap_or_else(|| {
            self.extensions.push(Box::<T>::default());
            self.extensions.len() - 1
        });
        self.extensions[position].downcast_mut().expect("it was found by its type")
    }

    pub fn module(&self, file: FileId) -> &'p Module {
        let slot = &self.modules[file.0 as usize % REMEMBERED_MODULES];
        match slot.get() {
            Some((known, module)) if known == file => module,
            _ => {
                let module = self.program.module(file);
                slot.set(Some((file, module)));
                module
            }
        }
    }

    pub fn kind(&self, node: NodeRef) -> Kind {
        self.module(node.file).kind(node.node)
    }

    pub fn parent(&self, node: NodeRef) -> Option<NodeRef> {
        Some(node.to(self.module(node.file).parent(node.node)?))
    }

    pub fn is_library(&self, file: FileId) -> bool {
        self.module(file).role == Role::Library
    }

    /// The declaration behind a name or a path through namespaces, with imports followed.
    pub fn resolve(&mut self, path: NodeRef, meaning: SymbolFlags) -> Result<SymbolRef, Cause> {
        let (program, module) = (self.program, self.module(path.file));
        let key = match module.kind(path.node) {
            Kind::Ident(Use { name, scope, symbol: Some(symbol) })
            | Kind::EntityName { used: Use { name, scope, symbol: Some(symbol) }, .. }
                if module.symbol(symbol).flags.contains(SymbolFlags::ALIAS)
                    && !module.scope(scope).in_namespace =>
            {
                (path.file.symbol(symbol), name, meaning)
            }
            Kind::QualifiedName { left: Some(left), name }
            | Kind::Member { object: left, name, .. } => {
                return match self.resolve(path.to(left), SymbolFlags::NAMESPACE) {
                    Ok(owner) => self.export(owner, name, meaning),
                    Err(_) => program.resolve(path, meaning),
                };
            }
            _ => return program.resolve(path, meaning),
        };
        *self.imports.entry(key).or_insert_with(|| program.resolve(path, meaning))
    }

    /// What a module, namespace or enum exports under that name and meaning.
    pub fn export(
        &mut self,
        owner: SymbolRef,
        name: Name,
        meaning: SymbolFlags,
    ) -> Result<SymbolRef, Cause> {
        let program = self.program;
        // The extra flag keeps these keys apart from those of imported names.
        let key = (owner, name, meaning | SymbolFlags::EXPORTED);
        *self.imports.entry(key).or_insert_with(|| program.export(owner, name, meaning))
    }

    /// The type that `name` means at the top level of `file`.
    pub fn top_level_type(&mut self, file: FileId, name: Name) -> TypeId {
        self.start_query();
        let symbol = self.module(file).lookup(ScopeId::TOP, name, SymbolFlags::TYPE);
        let found = self.program.resolve_use(
            file,
            Use { name, scope: ScopeId::TOP, symbol },
            SymbolFlags::TYPE,
        );
        found.map_or_else(TypeId::unresolved, |symbol| self.declared_type(symbol))
    }

    /// Charges the budget for work that does not recurse.
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Cause> {
        self.steps = self.steps.saturating_add(u32::try_from(steps).unwrap_or(u32::MAX));
        if self.steps > MAX_STEPS || self.depth >= MAX_DEPTH {
            // Nothing on the way here is cached, so going on would only descend again and again.
            self.steps = u32::MAX;
            self.rests_on = 0;
            return Err(Cause::Budget);
        }
        Ok(())
    }

    /// Starts one level of recursion. [`Self::leave`] ends it, and needs the value returned here.
    pub(crate) fn enter(&mut self) -> Result<u32, Cause> {
        self.spend(1)?;
        self.depth += 1;
        Ok(std::mem::replace(&mut self.rests_on, u32::MAX))
    }

    /// Ends a level, and says whether its result may be cached.
    pub(crate) fn leave(&mut self, outer: u32) -> bool {
        let is_final = self.rests_on >= self.depth;
        self.rests_on = if is_final { outer } else { outer.min(self.rests_on) };
        self.depth -= 1;
        is_final
    }

    /// Lets the current result be cached though it ran into an unfinished computation.
    pub(crate) fn ignore_cycles(&mut self) {
        if self.rests_on > 0 {
            self.rests_on = u32::MAX;
        }
    }

    pub(crate) fn depth(&self) -> u32 {
        self.depth
    }

    /// Notes that the current result leans on the unfinished computation at this depth.
    pub(crate) fn rest_on(&mut self, depth: u32) {
        self.rests_on = self.rests_on.min(depth);
    }

    /// The depth of the unfinished computation that the current level has leaned on so far.
    pub(crate) fn unfinished(&self) -> Option<u32> {
        Some(self.rests_on).filter(|&depth| depth < self.depth)
    }

    /// Lets `compute` ask again for what is under way. The caller sees to it that this ends.
    pub(crate) fn reentrant<V>(&mut self, compute: impl FnOnce(&mut Self) -> V) -> V {
        let outer = std::mem::replace(&mut self.barrier, self.depth);
        let value = compute(self);
        self.barrier = outer;
        value
    }

    /// Runs `compute` on a budget of its own, for a result that is kept even if that runs out.
    pub(crate) fn on_own_budget<V>(&mut self, compute: impl FnOnce(&mut Self) -> V) -> V {
        let (steps, rests_on) = (self.steps, self.rests_on);
        if !std::mem::replace(&mut self.is_on_own_budget, true) {
            self.steps = 0;
            let value = compute(self);
            (self.steps, self.rests_on, self.is_on_own_budget) = (steps, rests_on, false);
            return value;
        }
        compute(self)
    }

    /// Runs `compute` one level deeper, if the budget allows.
    pub(crate) fn nested<V: GiveUp>(&mut self, compute: impl FnOnce(&mut Self) -> V) -> V {
        match self.enter() {
            Ok(outer) => {
                let value = compute(self);
                self.leave(outer);
                value
            }
            Err(cause) => V::give_up(cause),
        }
    }

    /// Computes a value once. A computation that needs itself gives up as circular.
    pub(crate) fn memo<K: Copy + Eq + Hash, V: Clone + GiveUp>(
        &mut self,
        table: impl Fn(&mut Self) -> &mut Memo<K, V>,
        key: K,
        compute: impl FnOnce(&mut Self) -> V,
    ) -> V {
        let barrier = self.barrier;
        match table(self).get(&key) {
            Some(Slot::Done(value)) => return value.clone(),
            Some(&Slot::Started { depth }) if depth > barrier => {
                self.rest_on(depth);
                return V::give_up(Cause::Circular);
            }
            _ => {}
        }
        let outer = match self.enter() {
            Ok(outer) => outer,
            Err(cause) => return V::give_up(cause),
        };
        let depth = self.depth;
        table(self).insert(key, Slot::Started { depth });
        let value = compute(self);
        let is_final = self.leave(outer);
        let slot = table(self).entry(key);
        // If it was asked for again and finished meanwhile, that value is already in use.
        if let Entry::Occupied(slot) = &slot
            && let Slot::Done(first) = slot.get()
        {
            return first.clone();
        }
        match (is_final, slot) {
            (true, slot) => _ = slot.insert_entry(Slot::Done(value.clone())),
            (false, Entry::Occupied(slot)) => _ = slot.remove(),
            (false, Entry::Vacant(_)) => {}
        }
        value
    }
}
