//! Traces a value back through variables, members and calls, as far as the code shows.

use std::collections::VecDeque;

use soundcheck_compat::{Checker, NodeRef, TypeId};
use soundcheck_symbols::{Kind, Modifiers, Module, Name, NodeId, SymbolFlags, SymbolId, UnaryOp};

use super::callee::{
    Invocation, calls_in, declared_member, implementation, returned_values, value_declaration,
    wrapped,
};
use super::library::MethodCall;
use super::path::{Access, Path, settled, type_along};
use super::reach::Effect;
use super::slot::passes_on;
use super::summary::field_accesses;
use super::variables::{assignment_to, dominates, precedes};
use crate::rule::Checked;

/// An expression or function that has the traced value at the end of `path`.
#[derive(Clone, PartialEq)]
pub(crate) struct Origin {
    pub node: NodeRef,
    pub path: Path,
    /// The calls whose results the trace has entered, each with its function.
    calls: Vec<(NodeRef, NodeRef)>,
}

/// Where to look for the arguments of a parameter.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Callers {
    None,
    InFile,
    InProject,
}

pub(crate) enum Seen<T> {
    Found(T),
    /// Nothing behind this origin matters.
    Opaque,
    Through,
}

impl Origin {
    pub(crate) fn of(node: NodeRef, path: &[Access]) -> Self {
        Self { node, path: path.into(), calls: Vec::new() }
    }

    /// An origin in the code that the calls of an effect lead to.
    pub(super) fn along(effect: &Effect, node: NodeRef, path: &[Access]) -> Self {
        let mut calls: Vec<_> = effect.frames().map(|it| (it.call, it.function)).collect();
        calls.reverse();
        Self { node, path: path.into(), calls }
    }

    /// The type that the traced value has here.
    pub(crate) fn ty(&self, checker: &mut Checker) -> Checked<Option<TypeId>> {
        let whole = checker.type_of_expression(self.node);
        let part = type_along(checker, whole, &self.path)?;
        Ok(part.map(|part| {
            let part = settled(checker, part);
            checker.non_nullable(part)
        }))
    }

    /// False where the trace ends here. A copy of a list counts, for the sake of its items.
    pub(super) fn has_predecessor(&self, checker: &mut Checker, callers: Callers) -> bool {
        let mut queue = VecDeque::new();
        Step { checker, from: self, callers, queue: &mut queue }.take();
        let module = checker.module(self.node.file);
        !queue.is_empty() || MethodCall::at(module, self.node.node).is_some_and(|it| it.copies())
    }

    /// Shows `look` this origin and then those behind it, the nearest first.
    pub(crate) fn search<T>(
        self,
        checker: &mut Checker,
        callers: Callers,
        mut look: impl FnMut(&mut Checker, &Self) -> Seen<T>,
    ) -> Option<T> {
        let budget = if callers == Callers::InProject { 160 } else { 32 };
        let mut queue = VecDeque::from([self]);
        for _ in 0..budget {
            let from = queue.pop_front()?;
            match look(checker, &from) {
                Seen::Found(found) => return Some(found),
                Seen::Opaque => {}
                Seen::Through => Step { checker, from: &from, callers, queue: &mut queue }.take(),
            }
        }
        None
    }
}

/// One step back from an origin.
struct Step<'s, 'p> {
    checker: &'s mut Checker<'p>,
    from: &'s Origin,
    callers: Callers,
    queue: &'s mut VecDeque<Origin>,
}

fn within(access: Access, path: &[Access]) -> Path {
    std::iter::once(access).chain(path.iter().copied()).collect()
}

impl Step<'_, '_> {
    fn reach(&mut self, node: NodeRef, path: &[Access]) {
        self.queue.push_back(Origin { node, path: path.into(), calls: self.from.calls.clone() });
    }

    fn take(&mut self) {
        let Origin { node: at, path, .. } = self.from;
        let module = self.checker.module(at.file);
        match module.kind(at.node) {
            Kind::Await(inner)
            | Kind::Cast { operand: inner, .. }
            | Kind::Satisfies { operand: inner, .. } => self.reach(at.to(inner), path),
            Kind::Ident(used) => {
                if !used.symbol.is_some_and(|symbol| self.assigned(module, symbol)) {
                    self.named();
                }
            }
            Kind::Member { .. } | Kind::Index { .. } => self.access(module),
            Kind::ObjectLiteral(_) | Kind::JsxAttributes(_) => self.object(module),
            Kind::ArrayLiteral(elements) => self.array(module, module.list(elements)),
            Kind::Call { .. } => self.call(module),
            Kind::Function(_) => {
                if let [Access::Result, rest @ ..] = &path[..] {
                    for value in returned_values(module, at.node) {
                        self.reach(at.to(value), rest);
                    }
                }
            }
            _ => {
                for operand in module.children(at.node).filter(|&it| passes_on(module, at.node, it))
                {
                    self.reach(at.to(operand), path);
                }
            }
        }
    }

    /// Follows the assignments to a variable, or to the traced property of it, that come before
    /// this use. Says whether they hide what it was declared with.
    fn assigned(&mut self, module: &Module, symbol: SymbolId) -> bool {
        const MAX_USES: usize = 64;
        let Origin { node: at, path, .. } = self.from;
        let is_assigned = module.symbol(symbol).flags.contains(SymbolFlags::ASSIGNED);
        if !is_assigned && path.is_empty() {
            return false;
        }
        let uses = module.uses(symbol);
        let earlier = &uses[..uses.partition_point(|&it| it < at.node)];
        for &name in earlier.iter().rev().take(MAX_USES) {
            let part = module.parent(name).and_then(|it| Some((it, Access::of(module, it)?)));
            let (target, rest) = match (part, &path[..]) {
                (Some((access, (object, way))), [first, rest @ ..]) if object == name => {
                    if is_deleted(module, access) && (way == *first || way == Access::Item) {
                        return true;
                    }
                    if way != *first {
                        continue;
                    }
                    (access, rest)
                }
                _ => (name, &path[..]),
            };
            let given = assignment_to(module, target).filter(|it| precedes(module, it.0, at.node));
            if let Some((assignment, value)) = given {
                self.reach(at.to(value), rest);
                if dominates(module, assignment, at.node) {
                    return true;
                }
            }
        }
        earlier.len() > MAX_USES && is_assigned
    }

    /// Follows a name, or a member of a namespace, to its declaration.
    fn named(&mut self) -> bool {
        let Origin { node: at, path, .. } = self.from;
        let Some(declaration) = value_declaration(self.checker, *at) else { return false };
        match self.checker.kind(declaration) {
            Kind::ExportValue(value) => self.reach(declaration.to(value), path),
            Kind::Binding { .. } => _ = self.bound(declaration, path.clone()),
            _ => {}
        }
        true
    }

    /// Climbs from a binding through its patterns to what they take apart.
    fn bound(&mut self, mut pattern: NodeRef, mut path: Path) -> Option<()> {
        let module = self.checker.module(pattern.file);
        loop {
            let owner = module.parent(pattern.node)?;
            match (module.kind(owner), module.kind(module.parent(owner)?)) {
                (Kind::PatternElement { default, .. }, _) => {
                    let whole = module.parent(owner)?;
                    match Access::of_element(module, owner) {
                        Some(access) => path.insert(0, access),
                        None if is_left_in_rest(module, whole, &path) => {}
                        None => return None,
                    }
                    if let Some(default) = default {
                        self.reach(pattern.to(default), &path[1..]);
                    }
                    pattern.node = whole;
                }
                (Kind::Variable { initializer: Some(value), .. }, _) => {
                    self.reach(pattern.to(value), &path);
                    return Some(());
                }
                (Kind::Variable { .. }, Kind::ForOf { subject, .. }) => {
                    self.reach(pattern.to(subject), &within(Access::Item, &path));
                    return Some(());
                }
                (Kind::Parameter { .. }, _) => return self.parameter(pattern.to(owner), &path),
                _ => return None,
            }
        }
    }

    fn parameter(&mut self, parameter: NodeRef, path: &[Access]) -> Option<()> {
        let module = self.checker.module(parameter.file);
        let function = parameter.to(module.parent(parameter.node)?);
        let all = module.list(module.as_function(function.node)?.parameters);
        let position = all.binary_search(&parameter.node).ok()?;
        if module.modifiers(parameter.node).contains(Modifiers::REST) {
            return None;
        }
        if let Kind::Parameter { initializer: Some(default), .. } = module.kind(parameter.node)
            && self.callers != Callers::None
        {
            self.reach(parameter.to(default), path);
        }
        let visit = MethodCall::at(module, module.parent(function.node)?);
        if let Some(visit) = visit.filter(|it| {
            position == 0 && it.visits() && it.arguments.first() == Some(&function.node)
        }) {
            self.reach(function.to(visit.receiver), &within(Access::Item, path));
            return Some(());
        }
        let mut calls = self.from.calls.clone();
        let sites = match calls.pop_if(|it| it.1 == function) {
            Some((call, _)) => vec![call],
            None => self.calls_of(function),
        };
        for call in sites {
            let module = self.checker.module(call.file);
            let argument = Invocation::at(module, call.node)
                .and_then(|it| it.placed(module).get(position).copied());
            let origin =
                |node| Origin { node: call.to(node), path: path.into(), calls: calls.clone() };
            self.queue.extend(argument.map(origin));
        }
        Some(())
    }

    fn calls_of(&mut self, function: NodeRef) -> Vec<NodeRef> {
        let mut files = Vec::new();
        if self.callers != Callers::None {
            files.push(function.file);
        }
        if self.callers == Callers::InProject {
            files.extend(self.checker.program.importers(function.file));
        }
        files.into_iter().flat_map(|file| calls_in(self.checker, file, function)).collect()
    }

    fn access(&mut self, module: &Module) {
        let Origin { node: at, path, .. } = self.from;
        let Some((object, access)) = Access::of(module, at.node) else { return };
        if self.named() {
            return;
        }
        match access {
            Access::Key(name) if module.kind(object) == Kind::This => _ = self.field(name),
            _ => self.reach(at.to(object), &within(access, path)),
        }
    }

    /// Follows `this.name` to all that its class puts there.
    fn field(&mut self, name: Name) -> Option<()> {
        let Origin { node: at, path, .. } = self.from;
        let field = declared_member(self.checker, *at)?;
        let module = self.checker.module(field.file);
        match module.kind(field.node) {
            Kind::Property { initializer: Some(value), .. } => self.reach(field.to(value), path),
            Kind::Parameter { .. } => _ = self.parameter(field, path),
            Kind::Property { .. } => {}
            _ => return None,
        }
        let class = module.ancestors(field.node).find(|&it| module.as_class(it).is_some())?;
        for access in field_accesses(self.checker, field.file, field.to(class), name) {
            if let Some((_, value)) = assignment_to(module, access) {
                self.reach(field.to(value), path);
            }
        }
        Some(())
    }

    fn object(&mut self, module: &Module) {
        let Origin { node: at, path, .. } = self.from;
        let (first, rest) = path.split_first().map_or((None, &[][..]), |it| (Some(*it.0), it.1));
        for &member in module.members(at.node).iter().rev() {
            let is_it = first.is_some() && module.name(member).map(Access::Key) == first;
            match module.kind(member) {
                Kind::Spread(operand) => self.reach(at.to(operand), path),
                _ if !is_it && first != Some(Access::Item) => {}
                Kind::PropertyAssignment { value, .. } => self.reach(at.to(value), rest),
                _ => self.reach(at.to(member), rest),
            }
            if is_it {
                return;
            }
        }
    }

    fn array(&mut self, module: &Module, elements: &[NodeId]) {
        const MAX_ELEMENTS: usize = 16;
        let Origin { node: at, path, .. } = self.from;
        let [first, rest @ ..] = &path[..] else { return };
        for (position, &element) in elements.iter().enumerate().take(MAX_ELEMENTS) {
            match module.kind(element) {
                Kind::Spread(list) => self.reach(at.to(list), &within(Access::Item, rest)),
                _ if Access::position(position).meets(*first) => self.reach(at.to(element), rest),
                _ => {}
            }
        }
    }

    fn call(&mut self, module: &Module) {
        let Origin { node: at, path, .. } = self.from;
        let Some(invocation) = Invocation::at(module, at.node) else { return };
        if let Some(inner) = wrapped(module, at.node) {
            return self.reach(at.to(inner), path);
        }
        if let Some(function) = implementation(self.checker, at.to(invocation.callee)) {
            let mut calls = self.from.calls.clone();
            calls.push((*at, function));
            let values = returned_values(self.checker.module(function.file), function.node);
            let origin =
                |node| Origin { node: function.to(node), path: path.clone(), calls: calls.clone() };
            return self.queue.extend(values.into_iter().map(origin));
        }
        match (MethodCall::at(module, at.node), &invocation.arguments[..]) {
            (Some(method), &[frozen]) if method.is(module, "Object", "freeze") => {
                self.reach(at.to(frozen), path);
            }
            (Some(method), _) if method.gives_item() => {
                self.reach(at.to(method.receiver), &within(Access::Item, path));
            }
            (Some(method), _) if method.gives_receiver() || method.copies() && !path.is_empty() => {
                self.reach(at.to(method.receiver), path);
            }
            _ => {}
        }
    }
}

fn is_deleted(module: &Module, access: NodeId) -> bool {
    let parent = module.parent(access).map(|it| module.kind(it));
    matches!(parent, Some(Kind::Unary { operator: UnaryOp::Delete, .. }))
}

/// Whether the rest element of an object pattern gets the property that `path` starts with.
fn is_left_in_rest(module: &Module, pattern: NodeId, path: &[Access]) -> bool {
    let (Kind::ObjectPattern(all), Some(&first)) = (module.kind(pattern), path.first()) else {
        return false;
    };
    module.list(all).iter().all(|&it| Access::of_element(module, it) != Some(first))
}
