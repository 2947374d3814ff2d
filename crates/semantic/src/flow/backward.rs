//! The backward search: the expressions that a value comes from.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use soundcheck_symbols::{FunctionKind, Kind, Modifiers, Module, NodeId, SymbolFlags, SymbolId};

use crate::syntax::{
    assigned_value, body, enclosing_class, evaluates_to, parameters, returned_values, write_to,
};
use crate::{
    Access, Checked, Effects, Limit, NodeRef, Path, Returns, Route, Scope, Semantics, Slot, TypeId,
    Use,
};

/// An expression, function or class that has the traced value at the end of `path`. A `for...in`
/// statement is the source of its keys.
#[derive(Clone)]
pub struct Source {
    pub node: NodeRef,
    pub path: Path,
    /// The sources between the start and this one.
    pub route: Route,
}

impl Source {
    /// The type that the traced value has here.
    pub fn ty(&self, sema: &mut Semantics) -> Checked<Option<TypeId>> {
        let whole = match sema.kind(self.node) {
            Kind::ForIn { .. } => TypeId::STRING,
            Kind::Function(_) | Kind::Class(_) | Kind::Binding { .. } => {
                sema.declared_type(self.node)
            }
            _ => sema.type_of(self.node),
        };
        Ok(sema.type_at(whole, &self.path)?.map(|part| sema.promised(part)))
    }
}

/// What a search does with a source.
pub enum Visit<T> {
    Found(T),
    /// Nothing behind this source matters.
    Skip,
    Enter,
    /// Goes on if all that is behind this source is in sight, and otherwise ends with this.
    EnterOr(T),
}

/// A backward search that has yet to run.
pub struct Trace {
    start: Source,
    scope: Scope,
}

impl Trace {
    pub fn new(value: NodeRef, path: &[Access], scope: Scope) -> Self {
        Self { start: Source { node: value, path: path.into(), route: Route::default() }, scope }
    }

    /// Starts beside a use, so that parameters lead to the calls by which the use was reached.
    pub fn beside(used: &Use, value: NodeRef, path: &[Access]) -> Self {
        let start = Source { node: value, path: path.into(), route: used.route.context() };
        Self { start, scope: Scope::Callees }
    }

    /// Shows `visit` the start and then the sources behind it, the nearest first.
    pub fn find<T>(
        self,
        sema: &mut Semantics,
        mut visit: impl FnMut(&mut Semantics, &Source) -> Visit<T>,
    ) -> Option<T> {
        sema.nested(|sema| {
            let (mut queue, mut seen) = (VecDeque::from([self.start]), FxHashSet::default());
            while let Some(source) = queue.pop_front() {
                if !seen.insert((source.node, source.path.clone(), source.route.innermost_call())) {
                    continue;
                }
                if !sema.within(Limit::FlowSteps, seen.len()) {
                    break;
                }
                let fallback = match visit(sema, &source) {
                    Visit::Found(found) => return Some(found),
                    Visit::Skip => continue,
                    Visit::Enter => None,
                    Visit::EnterOr(fallback) => Some(fallback),
                };
                let (route, scope) = (source.route.through(source.node), self.scope);
                let mut step = Step { sema, scope, route, queue: &mut queue, is_complete: true };
                let is_complete =
                    step.expand(source.node, &source.path).is_some() && step.is_complete;
                if fallback.is_some() && !is_complete {
                    return fallback;
                }
            }
            None
        })
    }
}

/// Whether a node is `this.props`.
pub(super) fn is_props(module: &Module, node: NodeId) -> bool {
    matches!(module.kind(node), Kind::Member { object, name, .. } if name == "props" && module.kind(object) == Kind::This)
}

/// One step back from a source. Its methods give `None` where nothing lies behind.
struct Step<'s, 'c, 'p> {
    sema: &'s mut Semantics<'c, 'p>,
    scope: Scope,
    route: Route,
    queue: &'s mut VecDeque<Source>,
    /// No value comes from out of sight.
    is_complete: bool,
}

impl Step<'_, '_, '_> {
    fn reach(&mut self, node: NodeRef, path: &[Access]) -> Option<()> {
        self.reach_on(self.route.clone(), node, path)
    }

    fn reach_on(&mut self, route: Route, node: NodeRef, path: &[Access]) -> Option<()> {
        if self.sema.within(Limit::PathLength, path.len()) {
            self.queue.push_back(Source { node, path: path.into(), route });
        } else {
            self.is_complete = false;
        }
        Some(())
    }

    /// Notes one of several ways back, which may have led nowhere.
    fn branch(&mut self, way: impl FnOnce(&mut Self) -> Option<()>) {
        let is_in_sight = way(self).is_some();
        self.is_complete &= is_in_sight;
    }

    fn expand(&mut self, at: NodeRef, path: &[Access]) -> Option<()> {
        let module = self.sema.module(at.file);
        match module.kind(at.node) {
            Kind::Await(inner)
            | Kind::Cast { operand: inner, .. }
            | Kind::Satisfies { operand: inner, .. }
            | Kind::Instantiation { operand: inner, .. } => self.reach(at.to(inner), path),
            Kind::Assign { target, .. } => self.reach(at.to(assigned_value(module, target)?), path),
            Kind::Ident(used) => match used.symbol.filter(|&symbol| is_variable(module, symbol)) {
                Some(symbol) => self.variable(at, symbol, path),
                None => self.named(at, path),
            },
            Kind::Member { .. } | Kind::Index { .. } => {
                self.named(at, path).or_else(|| self.access(at, path))
            }
            Kind::Binding { .. } | Kind::ObjectPattern(_) => self.bound(at, path.into()),
            Kind::ObjectLiteral(_) | Kind::JsxAttributes(_) => self.object(at, path),
            Kind::ArrayLiteral(elements) => self.array(at, module.list(elements), path),
            Kind::Call { .. } | Kind::New { .. } => self.call(at, path),
            Kind::Function(_) => {
                let [Access::Result, rest @ ..] = path else { return None };
                self.results(self.route.clone(), at, rest)
            }
            _ => {
                let operands = module.children(at.node);
                let operands = operands.filter(|&operand| evaluates_to(module, at.node, operand));
                operands.filter_map(|operand| self.reach(at.to(operand), path)).last()
            }
        }
    }

    fn results(&mut self, route: Route, function: NodeRef, path: &[Access]) -> Option<()> {
        let module = self.sema.module(function.file);
        if module.modifiers(function.node).contains(Modifiers::GENERATOR) {
            return None;
        }
        let values = returned_values(module, function.node).into_iter();
        values.filter_map(|value| self.reach_on(route.clone(), function.to(value), path)).last()
    }

    fn variable(&mut self, name: NodeRef, symbol: SymbolId, path: &[Access]) -> Option<()> {
        let module = self.sema.module(name.file);
        let declared = module.symbol(symbol);
        let binding = name.to(*declared.declarations.first()?);
        let is_assigned = declared.flags.contains(SymbolFlags::ASSIGNED);
        if let [Access::Item, rest @ ..] = path {
            self.added_items(name, symbol, rest);
        }
        let key = path.first().and_then(|access| access.name());
        if !is_assigned && key.is_none() {
            return self.bound(binding, path.into());
        }
        let definitions = self.sema.definitions(name, key);
        let mut writes = definitions.writes.to_vec();
        if definitions.from_entry
            && self.sema.flow_container(binding) != self.sema.flow_container(name)
        {
            let uses = self.sema.limited(Limit::FlowSteps, module.uses(symbol));
            writes.extend(uses.iter().filter(|&&used| write_to(module, used).is_some()));
        }
        // `if (options.port === undefined) delete options.port` is taken to do its job.
        if writes.iter().any(|&target| is_deleted(module, target)) {
            return Some(());
        }
        for target in writes.into_iter().map(|target| name.to(target)) {
            let is_property = Access::of(module, target.node).is_some();
            self.branch(|step| step.written(target, &path[usize::from(is_property)..]));
        }
        let has_value = !matches!(self.sema.parent(binding).map(|owner| self.sema.kind(owner)),
            Some(Kind::Variable { initializer: None, .. }) if is_assigned);
        if definitions.from_entry && has_value && !self.is_emptied(name, symbol, key.is_some()) {
            self.branch(|step| step.bound(binding, path.into()));
        }
        Some(())
    }

    /// Whether `delete name[key]` comes before, which may have removed any property.
    fn is_emptied(&mut self, name: NodeRef, symbol: SymbolId, is_keyed: bool) -> bool {
        let module = self.sema.module(name.file);
        let uses = module.uses(symbol);
        let earlier = uses[..uses.partition_point(|&used| used < name.node)].iter();
        let accesses =
            earlier.rev().take(Limit::FlowSteps.value()).filter_map(|&used| module.parent(used));
        let mut computed = accesses
            .filter(|&access| matches!(Access::of(module, access), Some((_, Access::Item))));
        is_keyed && computed.any(|access| is_deleted(module, access))
    }

    /// Follows what `push`, `add` or an element assignment puts in a variable's collection.
    fn added_items(&mut self, name: NodeRef, symbol: SymbolId, path: &[Access]) {
        let module = self.sema.module(name.file);
        for &used in self.sema.limited(Limit::FlowSteps, module.uses(symbol)) {
            let Some(access) = module.parent(used) else { continue };
            let added = match (Access::of(module, access), module.parent(access)) {
                (Some((object, _)), _) if object != used => continue,
                (Some((_, Access::Item)), _) => Vec::from_iter(assigned_value(module, access)),
                (Some(_), Some(call)) => {
                    let library = self.sema.library_call(name.to(call));
                    let library = library.filter(|library| library.receiver == Some(used));
                    library.map_or(Vec::new(), |library| library.stored.to_vec())
                }
                _ => continue,
            };
            added.into_iter().for_each(|value| _ = self.element(name.to(value), path));
        }
    }

    fn element(&mut self, element: NodeRef, path: &[Access]) -> Option<()> {
        match self.sema.kind(element) {
            Kind::Spread(list) => self.reach(element.to(list), &Access::Item.before(path)),
            _ => self.reach(element, path),
        }
    }

    /// Follows a write to the binding or the expression `target`.
    fn written(&mut self, target: NodeRef, path: &[Access]) -> Option<()> {
        let module = self.sema.module(target.file);
        if let Some(value) = assigned_value(module, target.node) {
            return self.reach(target.to(value), path);
        }
        match write_to(module, target.node).map(|write| (write, module.kind(write))) {
            Some((write, Kind::Assign { .. } | Kind::Update(_))) => {
                self.reach(target.to(write), path)
            }
            Some((_, Kind::Unary { .. })) => Some(()),
            _ => self.bound(target, path.into()),
        }
    }

    /// Follows a name, or a member of a namespace, to its declaration.
    fn named(&mut self, name: NodeRef, path: &[Access]) -> Option<()> {
        let symbol = self.sema.resolve(name, SymbolFlags::VALUE).ok()?;
        let mut declarations = self.sema.declarations(symbol).into_iter();
        declarations.find_map(|declaration| match self.sema.kind(declaration) {
            _ if self.sema.module(declaration.file).is_declaration_file => None,
            Kind::ExportValue(value) => self.reach(declaration.to(value), path),
            Kind::Binding { .. } => self.bound(declaration, path.into()),
            Kind::Class(_) => self.reach(declaration, path),
            _ if self.sema.has_code(declaration) => self.reach(declaration, path),
            _ => None,
        })
    }

    /// Climbs from a binding through its patterns to what they take apart.
    fn bound(&mut self, mut pattern: NodeRef, mut path: Path) -> Option<()> {
        let module = self.sema.module(pattern.file);
        loop {
            let owner = pattern.to(module.parent(pattern.node)?);
            let around = module.parent(owner.node)?;
            match (module.kind(owner.node), module.kind(around)) {
                (Kind::PatternElement { default, .. }, _) => {
                    default.into_iter().for_each(|value| _ = self.reach(pattern.to(value), &path));
                    match Access::of_element(module, owner.node) {
                        Some(_) if self.by_declaration(owner, &path).is_some() => return Some(()),
                        Some(access) => path.insert(0, access),
                        None if is_left_in_rest(module, around, &path) => {}
                        None => return None,
                    }
                    pattern.node = around;
                }
                (
                    Kind::Variable { initializer: Some(value), .. } | Kind::Assign { value, .. },
                    _,
                ) => {
                    return self.reach(pattern.to(value), &path);
                }
                (Kind::Variable { .. }, Kind::ForOf { subject, .. })
                | (Kind::ForOf { subject, .. }, _) => {
                    return self.reach(pattern.to(subject), &Access::Item.before(&path));
                }
                (Kind::Variable { .. }, Kind::ForIn { .. }) => {
                    return self.reach(pattern.to(around), &path);
                }
                (Kind::ForIn { .. }, _) => return self.reach(owner, &path),
                (Kind::Parameter { .. }, _) => return self.parameter(owner, &path),
                _ => return None,
            }
        }
    }

    fn parameter(&mut self, parameter: NodeRef, path: &[Access]) -> Option<()> {
        let module = self.sema.module(parameter.file);
        let function = self.sema.parent(parameter)?;
        let position = parameters(module, function.node).binary_search(&parameter.node).ok()?;
        let Kind::Parameter { modifiers, initializer, .. } = module.kind(parameter.node) else {
            return None;
        };
        if let Some(Slot::Argument { call, position: 0 }) = Slot::of(module, function.node)
            && let Some(library) = self.sema.library_call(function.to(call))
            && library.item_parameters.contains(&position)
        {
            return self.reach(function.to(library.receiver?), &Access::Item.before(path));
        }
        for (call, route) in self.calls_of(function, function)? {
            let caller = self.sema.module(call.file);
            let Some(invocation) = self.sema.invocation(call) else { continue };
            let positional = invocation.positional(caller);
            let outer = std::mem::replace(&mut self.route, route);
            match (positional.get(position), path) {
                (_, [Access::Item, rest @ ..]) if modifiers.contains(Modifiers::REST) => {
                    let gathered = invocation.arguments.iter().skip(position);
                    gathered.for_each(|&argument| _ = self.element(call.to(argument), rest));
                }
                _ if modifiers.contains(Modifiers::REST) => self.is_complete = false,
                (Some(&argument), _) => _ = self.reach(call.to(argument), path),
                (None, _) if positional.len() < invocation.arguments.len() => {
                    self.is_complete = false
                }
                (None, _) => self.branch(|step| step.reach(parameter.to(initializer?), path)),
            }
            self.route = outer;
        }
        if !self.is_complete {
            initializer.into_iter().for_each(|value| _ = self.reach(parameter.to(value), path));
        }
        Some(())
    }

    /// The call by which the search entered `entered`, or else all calls of `function`.
    fn calls_of(&mut self, entered: NodeRef, function: NodeRef) -> Option<Vec<(NodeRef, Route)>> {
        if let Some(call) = self.route.leaving(entered) {
            return Some(vec![call]);
        }
        let callers = (self.scope >= Scope::Callers).then(|| self.sema.callers(function))?;
        self.is_complete &= callers.is_complete && !callers.calls.is_empty();
        Some(callers.calls.iter().map(|&call| (call, self.route.clone())).collect())
    }

    fn access(&mut self, access: NodeRef, path: &[Access]) -> Option<()> {
        let module = self.sema.module(access.file);
        let (object, way) = Access::of(module, access.node)?;
        if is_props(module, access.node)
            && let Some(class) = enclosing_class(module, access.node).map(|class| access.to(class))
            && self
                .sema
                .written_property(access)
                .is_none_or(|field| !self.sema.is_source(field.file))
        {
            for (element, route) in self.calls_of(class, class)? {
                if let Kind::JsxElement { attributes, .. } = self.sema.kind(element) {
                    self.reach_on(route, element.to(attributes), path);
                }
            }
            return Some(());
        }
        if matches!(module.kind(object), Kind::This | Kind::Super) {
            let member = self.sema.accessed_property(access)?.declaration?;
            return self.member(member, path);
        }
        self.by_declaration(access, path).or_else(|| {
            let ways = self.sema.ways_into(access, way).into_iter();
            ways.filter_map(|way| self.reach(access.to(object), &way.before(path))).last()
        })
    }

    /// Goes from an access straight to a member that has code, wherever the object comes from.
    /// With [`Scope::Stored`] it also adds all that is stored in any other member.
    fn by_declaration(&mut self, access: NodeRef, path: &[Access]) -> Option<()> {
        let name = match self.sema.kind(access) {
            Kind::PatternElement { key, .. } => self.sema.name(access.to(key?))?,
            _ => Access::of(self.sema.module(access.file), access.node)?.1.name()?,
        };
        if self.scope < Scope::Stored && self.sema.members_with_code(name).is_empty() {
            return None;
        }
        let member = self.sema.accessed_property(access)?.declaration?;
        if self.sema.overloads(member).into_iter().any(|overload| self.sema.has_code(overload)) {
            return self.member(member, path);
        }
        if self.scope == Scope::Stored
            && self.sema.module(member.file).role == soundcheck_symbols::Role::Source
        {
            let outer = self.route.clone();
            self.route = outer.indirect();
            self.stored_in(member, path);
            self.route = outer;
        }
        None
    }

    /// Follows a member of a class or literal to its code, or to all that is stored in it.
    fn member(&mut self, member: NodeRef, path: &[Access]) -> Option<()> {
        let module = self.sema.module(member.file);
        match module.kind(member.node) {
            _ if module.is_declaration_file => None,
            Kind::Function(id) => {
                let mut overloads = self.sema.overloads(member).into_iter();
                let code = overloads
                    .find(|code| body(self.sema.module(code.file), code.node).is_some())?;
                match module.function(id).kind {
                    FunctionKind::Getter => self.results(self.route.clone(), code, path),
                    FunctionKind::Setter => None,
                    _ => self.reach(code, path),
                }
            }
            Kind::PropertyAssignment { value, .. } => self.reach(member.to(value), path),
            Kind::Property { initializer, .. } => {
                let initial = initializer.and_then(|value| self.reach(member.to(value), path));
                self.stored_in(member, path).or(initial)
            }
            Kind::Parameter { .. } => {
                self.branch(|step| step.parameter(member, path));
                self.stored_in(member, path).or(Some(()))
            }
            _ => None,
        }
    }

    /// Follows the assignments to a property, and with [`Scope::Stored`] the literals that have it.
    fn stored_in(&mut self, member: NodeRef, path: &[Access]) -> Option<()> {
        let is_anywhere = self.scope == Scope::Stored;
        let program = self.sema.checker.program;
        let is_write = |access: NodeRef| {
            (is_anywhere || access.file == member.file)
                && write_to(program.module(access.file), access.node).is_some()
        };
        let mut found = None;
        for target in self.sema.accesses_of(member, is_write) {
            self.branch(|step| step.written(target, path));
            found = Some(());
        }
        let literals = self.sema.members_named(self.sema.name(member)?);
        for &written in
            self.sema.limited(Limit::FlowSteps, if is_anywhere { literals } else { &[] })
        {
            if let Kind::PropertyAssignment { value, .. } = self.sema.kind(written)
                && self.sema.contextual_member(written) == Some(member)
            {
                found = self.reach(written.to(value), path);
            }
        }
        found
    }

    fn object(&mut self, literal: NodeRef, path: &[Access]) -> Option<()> {
        let module = self.sema.module(literal.file);
        let (first, rest) =
            path.split_first().map_or((None, path), |(first, rest)| (Some(*first), rest));
        for &member in module.members(literal.node).iter().rev() {
            let name = module
                .name(member)
                .or_else(|| first.and_then(|_| self.sema.member_key(literal.to(member))?.name()));
            let is_wanted = first.is_some() && name.map(Access::Key) == first;
            match module.kind(member) {
                Kind::Spread(operand) => _ = self.reach(literal.to(operand), path),
                _ if is_wanted || first == Some(Access::Item) => {
                    self.branch(|step| step.member(literal.to(member), rest));
                }
                _ => {}
            }
            if is_wanted {
                break;
            }
        }
        // The object itself is new, whatever it was copied from.
        first.map(drop)
    }

    fn array(&mut self, literal: NodeRef, elements: &[NodeId], path: &[Access]) -> Option<()> {
        let [first, rest @ ..] = path else { return None };
        let mut is_shifted = false;
        for (position, &element) in self.sema.limited(Limit::FlowSteps, elements).iter().enumerate()
        {
            is_shifted |= matches!(self.sema.kind(literal.to(element)), Kind::Spread(_));
            if first.overlaps(if is_shifted { Access::Item } else { Access::position(position) }) {
                self.element(literal.to(element), rest);
            }
        }
        Some(())
    }

    fn call(&mut self, call: NodeRef, path: &[Access]) -> Option<()> {
        if let Some(library) = self.sema.library_call(call)
            && !library.effects.contains(Effects::INVOKES)
        {
            let receiver = library.receiver.map(|receiver| call.to(receiver));
            let argument = library.arguments.first().map(|&argument| call.to(argument));
            let item = path.split_first().filter(|(first, _)| first.overlaps(Access::Item));
            let item = item.map(|(_, rest)| rest);
            return match library.returns {
                Returns::Receiver => self.reach(receiver?, path),
                Returns::Item => self.reach(receiver?, &Access::Item.before(path)),
                Returns::Copy => self.reach(receiver?, &Access::Item.before(item?)),
                Returns::Results => self.reach(argument?, &Access::Result.before(item?)),
                Returns::Argument if library.effects.contains(Effects::MERGES) => library
                    .arguments
                    .iter()
                    .filter_map(|&merged| self.reach(call.to(merged), path))
                    .last(),
                Returns::Argument => self.reach(argument?, path),
                Returns::ArgumentCopy | Returns::Values => {
                    self.reach(argument?, &Access::Item.before(item?))
                }
                _ => None,
            };
        }
        if let Kind::New { .. } = self.sema.kind(call) {
            let (key, rest) = path.split_first()?;
            let instance = self.sema.type_of(call);
            let key = crate::PropertyKey::Name(key.name()?);
            let member = self.sema.property(instance, key).found()?.declaration?;
            let callee = self.sema.invocation(call)?.callee;
            if let Some(constructor) = self.sema.implementation(call.to(callee)) {
                self.route = self.route.entering(call, constructor);
            }
            return self.member(member, rest);
        }
        let invocation = self.sema.invocation(call)?;
        match self.sema.implementation(call.to(invocation.callee)) {
            // A recursive call adds nothing to what its first round finds.
            Some(_) if self.route.calls().any(|(outer, _)| outer == call) => Some(()),
            Some(function) => self.results(self.route.entering(call, function), function, path),
            None => {
                let argument = *invocation.arguments.first()?;
                self.sema.returns_its_argument(call.to(invocation.callee))?;
                self.reach(call.to(argument), path)
            }
        }
    }
}

impl Semantics<'_, '_> {
    /// `Some` for a function declared like `<F extends Function>(callback: F) => F`, which can only
    /// return a function that behaves like its argument.
    pub(super) fn returns_its_argument(&mut self, callee: NodeRef) -> Option<()> {
        let symbol = self.resolve(callee, SymbolFlags::VALUE).ok()?;
        let [function] = self.declarations(symbol)[..] else { return None };
        let signature = self.module(function.file).as_function(function.node)?.return_type;
        let result = self.declared_type(function.to(signature?));
        let parameter = *parameters(self.module(function.file), function.node).first()?;
        let is_identity = self.is(result, crate::TypeFlags::PARAMETER)
            && self.declared_type(function.to(parameter)) == result
            && self.constraint(result) != result;
        is_identity.then_some(())
    }
}

fn is_deleted(module: &Module, target: NodeId) -> bool {
    write_to(module, target).is_some_and(|write| matches!(module.kind(write), Kind::Unary { .. }))
}

fn is_variable(module: &Module, symbol: SymbolId) -> bool {
    module.symbol(symbol).flags.intersects(SymbolFlags::VARIABLE | SymbolFlags::PARAMETER)
}

/// Whether the rest element of a pattern gets the part that `path` starts with.
fn is_left_in_rest(module: &Module, pattern: NodeId, path: &[Access]) -> bool {
    match (module.kind(pattern), path.first()) {
        (Kind::ObjectPattern(all), Some(&first)) => module
            .list(all)
            .iter()
            .all(|&element| Access::of_element(module, element) != Some(first)),
        (_, first) => first == Some(&Access::Item),
    }
}
