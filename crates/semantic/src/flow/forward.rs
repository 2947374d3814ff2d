//! The forward search: all that is done to a value, and to its parts.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use soundcheck_symbols::{
    FunctionKind, Kind, Modifiers, Module, Name, NodeId, SymbolFlags, SymbolId,
};

use crate::syntax::{
    assigned_value, local_symbol, outermost, parameters, without_assertions, write_to,
};
use crate::{
    Access, Effects, FileId, Limit, NodeRef, Path, Returns, Route, Scope, Semantics, Slot,
    SymbolRef,
};

/// Something done to the value, or to a part of it.
#[derive(Clone)]
pub struct Use {
    /// The expression or pattern that has the part.
    pub node: NodeRef,
    pub kind: UseKind,
    /// From the value to the part.
    pub path: Path,
    pub route: Route,
}

/// The nodes are in the file of the use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UseKind {
    /// This `Member`, `Index` or pattern element reads from it.
    Read(NodeId),
    /// This `Member` or `Index` of it is assigned, updated or deleted.
    Write(NodeId),
    /// It is the receiver of this call.
    MethodCall(NodeId),
    /// It is the target of this `Object.assign`.
    Merge(NodeId),
    /// It is the callee of this call, `new` or JSX element.
    Call(NodeId),
    Await,
    /// It goes where not all that is done to it is in sight.
    Escape,
    /// Its parent computes something else from it, as a condition or a template does.
    Operand,
}

/// A new object around the part that is followed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Wrapper {
    /// It holds the part at this place. The node is the member or the target that put it there.
    Holder(Access, Option<NodeRef>),
    /// It has the same members as the part.
    Copy,
}

/// How the value of an expression relates to the value that is followed.
#[derive(Clone, Default)]
struct State {
    path: Path,
    /// The outermost comes last.
    wrappers: SmallVec<[Wrapper; 2]>,
    route: Route,
}

impl State {
    /// `None` if the access leads away from the value.
    fn part(&self, access: Access) -> Option<Self> {
        let mut next = self.clone();
        while let Some(wrapper) = next.wrappers.pop() {
            if let Wrapper::Holder(place, _) = wrapper {
                return place.overlaps(access).then_some(next);
            }
        }
        next.path.push(access);
        Some(next)
    }

    fn wrapped(&self, wrapper: Wrapper) -> Self {
        let mut next = self.clone();
        if wrapper != Wrapper::Copy || next.wrappers.last() != Some(&wrapper) {
            next.wrappers.push(wrapper);
        }
        next
    }

    fn on(&self, route: Route) -> Self {
        Self { route, ..self.clone() }
    }
}

impl Semantics<'_, '_> {
    /// What is done from here on to the value of an expression, or to what a declaration or
    /// pattern holds. The nearest uses come first.
    pub fn uses(&mut self, start: NodeRef, scope: Scope) -> Vec<Use> {
        let search = |sema: &mut Self| {
            let (queue, seen, uses) = Default::default();
            let is_code = matches!(sema.kind(start), Kind::Function(_) | Kind::Class(_));
            let home = (!is_code && scope != Scope::Stored).then_some(start.file);
            let mut search = Search { sema, scope, start, home, queue, seen, uses };
            search.start(start);
            while let Some((value, state)) = search.queue.pop_front() {
                search.follow(value, state);
            }
            Some(search.uses)
        };
        self.nested(search).unwrap_or_default()
    }
}

type Visited = (NodeRef, Path, SmallVec<[Wrapper; 2]>, Option<NodeRef>);

struct Search<'s, 'c, 'p> {
    sema: &'s mut Semantics<'c, 'p>,
    scope: Scope,
    start: NodeRef,
    /// The file that the search starts in, if a field's reads in other files are likely to be
    /// those of other objects. A function is the same in all objects.
    home: Option<FileId>,
    queue: VecDeque<(NodeRef, State)>,
    seen: FxHashSet<Visited>,
    uses: Vec<Use>,
}

impl Search<'_, '_, '_> {
    fn start(&mut self, start: NodeRef) {
        let (module, state) = (self.sema.module(start.file), State::default());
        let function = module.as_function(start.node).map(|function| function.kind);
        match module.kind(start.node) {
            Kind::Class(id) if !module.class(id).is_expression => {
                self.variable(start, module.class(id).symbol, &state);
            }
            _ if function == Some(FunctionKind::Declaration) => {
                match module.declared_symbol(start.node) {
                    Some(symbol) => self.variable(start, symbol, &state),
                    None => self.default_export(start, &state),
                }
            }
            _ if function == Some(FunctionKind::Method) => {
                self.field(start, &state);
                self.visit(start, state);
            }
            Kind::Binding { .. }
            | Kind::PatternElement { .. }
            | Kind::Parameter { .. }
            | Kind::Variable { .. }
            | Kind::Property { .. } => {
                self.store(start, state);
            }
            _ if write_to(module, start.node).is_some() => self.store(start, state),
            _ => self.visit(start, state),
        }
    }

    fn visit(&mut self, value: NodeRef, state: State) {
        let call = state.route.innermost_call();
        if self.sema.within(Limit::PathLength, state.path.len().max(state.wrappers.len()))
            && self.sema.within(Limit::FlowSteps, self.seen.len())
            && self.seen.insert((value, state.path.clone(), state.wrappers.clone(), call))
        {
            self.queue.push_back((value, state));
        }
    }

    fn note(&mut self, node: NodeRef, kind: UseKind, state: &State) {
        let is_held = kind == UseKind::Escape && !state.wrappers.contains(&Wrapper::Copy);
        if state.wrappers.is_empty() || is_held {
            let (path, route) = (state.path.clone(), state.route.clone());
            self.uses.push(Use { node, kind, path, route });
        }
    }

    fn escape(&mut self, node: NodeRef, state: &State) {
        self.note(node, UseKind::Escape, state);
        if self.scope == Scope::Stored
            && let Some(&Wrapper::Holder(_, Some(place))) = state.wrappers.first()
            && let Some(property) = self.sema.written_property(place)
        {
            let route = state.route.indirect();
            self.field(property, &State { path: state.path.clone(), route, ..State::default() });
        }
    }

    /// Goes on from an expression that has the value to whatever takes it.
    fn follow(&mut self, value: NodeRef, state: State) {
        let module = self.sema.module(value.file);
        let whole = outermost(module, value.node);
        let Some(parent) = module.parent(whole).map(|parent| value.to(parent)) else { return };
        match module.kind(parent.node) {
            Kind::Member { object, .. } | Kind::Index { object, .. } if object == whole => {
                self.access(value, parent, &state);
            }
            Kind::Call { callee, .. }
            | Kind::New { callee, .. }
            | Kind::JsxElement { tag: Some(callee), .. }
                if callee == whole =>
            {
                self.note(value, UseKind::Call(parent.node), &state);
            }
            Kind::Await(_) => {
                self.note(value, UseKind::Await, &state);
                self.visit(parent, state);
            }
            Kind::Satisfies { .. } | Kind::Instantiation { .. } => self.visit(parent, state),
            Kind::Spread(_) => self.spread(value, parent, &state),
            Kind::ForOf { target, subject, .. } if subject == whole => {
                self.note(value, UseKind::Operand, &state);
                state
                    .part(Access::Item)
                    .into_iter()
                    .for_each(|item| self.store(value.to(target), item));
            }
            Kind::Class(_) if module.as_function(whole).is_some() => {}
            Kind::Cast { .. } | Kind::Class(_) => self.escape(value, &state),
            Kind::ExportValue(_) => self.default_export(parent, &state),
            Kind::TypeQuery { .. } => {}
            _ => match Slot::of(module, whole) {
                Some(slot) => {
                    self.fill(value.to(whole), slot, state.on(state.route.through(value)))
                }
                None => self.note(value, UseKind::Operand, &state),
            },
        }
    }

    fn access(&mut self, value: NodeRef, access: NodeRef, state: &State) {
        let module = self.sema.module(value.file);
        let Some((_, way)) = Access::of(module, access.node) else { return };
        if write_to(module, access.node).is_some() {
            return self.note(value, UseKind::Write(access.node), state);
        }
        self.note(value, UseKind::Read(access.node), state);
        if let Some(call) = self.sema.call_of(access) {
            self.note(value, UseKind::MethodCall(call.node), state);
            if let Some(library) = self.sema.library_call(call) {
                for &position in library.item_parameters {
                    let item = state.part(Access::Item);
                    self.call_back(call, position, item);
                }
                let result = match library.returns {
                    Returns::Item => state.part(Access::Item),
                    Returns::Copy => Some(state.wrapped(Wrapper::Copy)),
                    Returns::Receiver => Some(state.clone()),
                    _ => None,
                };
                return result.into_iter().for_each(|result| self.visit(call, result));
            }
        }
        state.part(way).into_iter().for_each(|part| self.visit(access, part));
    }

    /// Gives a value to a parameter of the callback that is the first argument of a library call.
    fn call_back(&mut self, call: NodeRef, position: usize, state: Option<State>) -> Option<()> {
        let callback = *self.sema.invocation(call)?.arguments.first()?;
        let function = self.sema.implementation(call.to(callback))?;
        let parameter = parameters(self.sema.module(function.file), function.node).get(position)?;
        self.store(function.to(*parameter), state?);
        Some(())
    }

    fn spread(&mut self, value: NodeRef, spread: NodeRef, state: &State) {
        let module = self.sema.module(spread.file);
        let Some(whole) = self.sema.parent(spread) else { return };
        self.note(value, UseKind::Operand, state);
        let members = module.members(whole.node);
        let later = &members[members.partition_point(|&member| member <= spread.node)..];
        let is_kept = match state.wrappers.last() {
            Some(&Wrapper::Holder(place, _)) => {
                later.iter().all(|&member| module.name(member).map(Access::Key) != Some(place))
            }
            // A later member could replace the part that is written to.
            _ => later.is_empty(),
        };
        let copy = state.wrapped(Wrapper::Copy);
        match module.kind(whole.node) {
            Kind::ArrayLiteral(_) | Kind::ObjectLiteral(_) if is_kept => self.visit(whole, copy),
            Kind::JsxAttributes(_) if is_kept => self.pass(whole, &copy),
            _ => {}
        }
    }

    fn fill(&mut self, value: NodeRef, slot: Slot, state: State) {
        let module = self.sema.module(value.file);
        let holder = |member| {
            let place = module.name(member).map_or(Access::Item, Access::Key);
            state.wrapped(Wrapper::Holder(place, Some(value.to(member))))
        };
        match slot {
            Slot::Declaration(target) | Slot::Assignment(target) => {
                self.store(value.to(target), state)
            }
            Slot::Argument { call, position } => {
                self.argument(value, value.to(call), position, &state)
            }
            Slot::Return(function) => self.result(value, value.to(function), &state),
            Slot::Member { literal, member } => self.visit(value.to(literal), holder(member)),
            Slot::Element { literal, position } => {
                let element = Wrapper::Holder(Access::position(position), None);
                self.visit(value.to(literal), state.wrapped(element));
            }
            Slot::Attribute { attribute: Some(attribute), .. } => {
                let attributes = module.parent(attribute).unwrap_or(attribute);
                self.pass(value.to(attributes), &holder(attribute));
            }
            _ => self.escape(value, &state),
        }
    }

    fn argument(&mut self, value: NodeRef, call: NodeRef, position: usize, state: &State) {
        let Some(library) = self.sema.library_call(call) else { return self.pass(value, state) };
        let item = Wrapper::Holder(Access::Item, None);
        match (library.returns, library.receiver) {
            _ if library.effects.contains(Effects::INVOKES) => self.pass(value, state),
            (_, Some(receiver)) if library.stored.contains(&value.node) => {
                self.escape(value, state);
                self.store_within(call.to(receiver), state.wrapped(item));
            }
            _ if position == 0 && library.effects.contains(Effects::MERGES) => {
                self.note(value, UseKind::Merge(call.node), state);
            }
            _ if position == 1 && library.effects.contains(Effects::ACCUMULATES) => {
                self.call_back(call, 0, Some(state.clone()));
            }
            (Returns::Argument, _) if position == 0 => self.visit(call, state.clone()),
            (Returns::ArgumentCopy, _) => self.visit(call, state.wrapped(Wrapper::Copy)),
            (Returns::Values, _) => {
                state
                    .part(Access::Item)
                    .into_iter()
                    .for_each(|part| self.visit(call, part.wrapped(item)));
            }
            _ => self.escape(value, state),
        }
    }

    /// Takes an argument, or the attributes of a JSX element, into the callee.
    fn pass(&mut self, argument: NodeRef, state: &State) {
        if self.enter(argument, state).is_none() {
            self.escape(argument, state);
        }
    }

    fn enter(&mut self, argument: NodeRef, state: &State) -> Option<()> {
        let call = self.sema.parent(argument)?;
        let invocation = self.sema.invocation(call)?;
        let callee = call.to(invocation.callee);
        if let Kind::JsxElement { .. } = self.sema.kind(call)
            && let Some(class) = self.sema.definition(callee)
            && let Kind::Class(_) = self.sema.kind(class)
        {
            let state = state.on(state.route.entering(call, class));
            let module = self.sema.module(class.file);
            let props =
                module.subtree(class.node).filter(|&node| super::backward::is_props(module, node));
            props.for_each(|props| self.visit(class.to(props), state.clone()));
            return Some(());
        }
        if invocation.arguments.first() == Some(&argument.node)
            && self.sema.implementation(callee).is_none()
        {
            self.sema.returns_its_argument(callee)?;
            self.visit(call, state.clone());
            return Some(());
        }
        let position =
            invocation.positional(self.sema.module(call.file)).binary_search(&argument.node);
        let function = self.sema.implementation(callee)?;
        let module = self.sema.module(function.file);
        let all = parameters(module, function.node);
        let is_rest = |parameter: &&NodeId| module.modifiers(**parameter).contains(Modifiers::REST);
        let parameter = all.get(position.ok()?).or(all.last().filter(is_rest))?;
        let mut state = state.on(state.route.entering(call, function));
        if is_rest(&parameter) {
            state = state.wrapped(Wrapper::Holder(Access::Item, None));
        }
        self.store(function.to(*parameter), state);
        Some(())
    }

    fn result(&mut self, value: NodeRef, function: NodeRef, state: &State) {
        if let Some((call, route)) = state.route.leaving(function) {
            return self.visit(call, state.on(route));
        }
        self.escape(value, state);
        if self.scope < Scope::Callers || !state.path.is_empty() {
            return;
        }
        let module = self.sema.module(function.file);
        let is_start =
            function.file == self.start.file && module.contains(function.node, self.start.node);
        let is_method = module
            .as_function(function.node)
            .is_some_and(|syntax| syntax.kind == FunctionKind::Method);
        // A method that hands out a field is followed as far as the field is.
        let calls = match is_method && !is_start && self.home.is_some() {
            true => self
                .accesses(function)
                .iter()
                .filter_map(|&access| self.sema.call_of(access))
                .collect(),
            false => self.sema.callers(function).calls.clone(),
        };
        calls.into_iter().for_each(|call| self.visit(call, state.clone()));
    }

    /// Puts the value in a declaration, a pattern, a variable, or a place inside another value.
    fn store(&mut self, target: NodeRef, state: State) {
        let module = self.sema.module(target.file);
        match module.kind(target.node) {
            Kind::Binding { symbol, .. } => self.variable(target, symbol, &state),
            Kind::Ident(used) => match used.symbol {
                Some(symbol) => self.variable(target, symbol, &state),
                None => self.escape(target, &state),
            },
            Kind::Parameter { pattern, modifiers, .. } => {
                if modifiers.contains(Modifiers::PROPERTY) {
                    self.escape(target, &state);
                    self.field(target, &state);
                }
                self.store(target.to(pattern), state);
            }
            Kind::Variable { pattern: inner, .. }
            | Kind::PatternElement { target: inner, .. }
            | Kind::NonNull(inner) => self.store(target.to(inner), state),
            Kind::ObjectPattern(elements) | Kind::ArrayPattern(elements) => {
                for &element in module.list(elements) {
                    let part = match Access::of_element(module, element) {
                        Some(access) => state.part(access),
                        None => Some(state.wrapped(Wrapper::Copy)),
                    };
                    self.note(target, UseKind::Read(element), &state);
                    part.into_iter().for_each(|part| self.store(target.to(element), part));
                }
            }
            Kind::Property { .. } => {
                self.escape(target, &state);
                self.field(target, &state);
            }
            Kind::Member { object, .. } if module.kind(object) == Kind::This => {
                self.escape(target, &state);
                if let Some(field) = self.sema.written_property(target) {
                    self.field(field, &state);
                }
            }
            _ => {
                let Some((object, access)) = Access::of(module, target.node) else { return };
                let state = state.wrapped(Wrapper::Holder(access, Some(target)));
                self.escape(target, &state);
                self.store_within(target.to(object), state);
            }
        }
    }

    /// Like [`Self::store`], for an object that was there before, and so is known by its declaration.
    fn store_within(&mut self, object: NodeRef, state: State) {
        let module = self.sema.module(object.file);
        match local_symbol(module, object.node) {
            // A cursor that walks down a tree names another object at each read.
            Some(symbol) if is_cursor(module, symbol) => {}
            Some(symbol) => {
                let readers = self.readers(object.file.symbol(symbol));
                readers.iter().for_each(|&reader| self.visit(reader, state.clone()));
            }
            None if self.sema.within(Limit::PathLength, state.wrappers.len()) => {
                self.store(object, state)
            }
            None => {}
        }
    }

    /// Goes on to the names that may read what the binding or assignment `given` stored.
    fn variable(&mut self, given: NodeRef, symbol: SymbolId, state: &State) {
        if !self.sema.within(Limit::FlowSteps, self.seen.len()) {
            return;
        }
        let flags = self.sema.module(given.file).symbol(symbol).flags;
        if flags.contains(SymbolFlags::EXPORTED) {
            self.escape(given, state);
        }
        let key = match state.wrappers.last() {
            Some(Wrapper::Holder(place, _)) => place.name(),
            _ => None,
        };
        let readers = self.readers(given.file.symbol(symbol));
        for &reader in self.sema.limited(Limit::FlowSteps, &readers) {
            if !flags.contains(SymbolFlags::ASSIGNED) && key.is_none()
                || self.sees(reader, given, key)
            {
                self.visit(reader, state.clone());
            }
        }
    }

    fn sees(&mut self, reader: NodeRef, given: NodeRef, key: Option<Name>) -> bool {
        if self.sema.flow_container(reader) != self.sema.flow_container(given) {
            return true;
        }
        let module = self.sema.module(given.file);
        let definitions = self.sema.definitions(reader, key);
        let is_declaration = !matches!(module.kind(given.node), Kind::Ident(_));
        // `if (isShared) list = list.slice()` is taken to guard what follows.
        let is_remade = |&target: &NodeId| {
            let value = assigned_value(module, target).filter(|_| target > given.node);
            let symbol = local_symbol(module, target).filter(|_| target < reader.node);
            symbol.zip(value).is_some_and(|(symbol, value)| {
                module.subtree(value).any(|name| local_symbol(module, name) == Some(symbol))
            })
        };
        (definitions.writes.contains(&given.node) || is_declaration && definitions.from_entry)
            && !definitions.writes.iter().any(is_remade)
    }

    fn readers(&mut self, symbol: SymbolRef) -> Rc<[NodeRef]> {
        let everywhere = self.scope >= Scope::Callers;
        let find = |sema: &mut Semantics| {
            let mut names = if everywhere {
                sema.references(sema.checker.program.canonical(symbol), SymbolFlags::VALUE)
            } else {
                let uses = sema.module(symbol.file).uses(symbol.symbol);
                uses.iter().map(|&name| symbol.file.node(name)).collect()
            };
            names.retain(|name| {
                let module = sema.module(name.file);
                matches!(module.kind(name.node), Kind::Ident(_) | Kind::Member { .. })
                    && write_to(module, name.node).is_none()
            });
            names.into()
        };
        self.sema.memo(|caches| &mut caches.readers, (symbol, everywhere), find)
    }

    fn default_export(&mut self, export: NodeRef, state: &State) {
        self.escape(export, state);
        let module = export.file.symbol(SymbolId::MODULE);
        let symbol = self.sema.checker.export(module, Name::new("default"), SymbolFlags::VALUE);
        for &reader in symbol.map(|symbol| self.readers(symbol)).unwrap_or_default().iter() {
            self.visit(reader, state.clone());
        }
    }

    fn accesses(&mut self, member: NodeRef) -> Rc<[NodeRef]> {
        let home = self.home;
        let is_near =
            |access: NodeRef| home.is_none_or(|home| [home, member.file].contains(&access.file));
        let find = |sema: &mut Semantics| sema.accesses_of(member, is_near).into();
        self.sema.memo(|caches| &mut caches.field_accesses, (member, home), find)
    }

    fn field(&mut self, member: NodeRef, state: &State) {
        if !self.sema.within(Limit::FlowSteps, self.seen.len()) {
            return;
        }
        for &access in self.accesses(member).iter() {
            match self.sema.kind(access) {
                Kind::PatternElement { .. } => self.store(access, state.clone()),
                _ if write_to(self.sema.module(access.file), access.node).is_some() => {}
                _ => self.visit(access, state.clone()),
            }
        }
    }
}

impl Semantics<'_, '_> {
    /// The declaration in the project of the property that a member of a literal, or the target of
    /// an assignment, gives a value.
    pub fn written_property(&mut self, place: NodeRef) -> Option<NodeRef> {
        let declaration = match self.kind(place) {
            Kind::Member { .. } | Kind::Index { .. } => {
                self.accessed_property(place)?.declaration?
            }
            _ => self.contextual_member(place)?,
        };
        let role = self.module(declaration.file).role;
        (role == soundcheck_symbols::Role::Source).then_some(declaration)
    }
}

/// Whether a variable is set to a part of itself, as by `node = node[key]`.
fn is_cursor(module: &Module, symbol: SymbolId) -> bool {
    let values = module.uses(symbol).iter().filter_map(|&name| assigned_value(module, name));
    let mut objects =
        values.filter_map(|value| Access::of(module, without_assertions(module, value)));
    objects.any(|(object, _)| local_symbol(module, object) == Some(symbol))
}
