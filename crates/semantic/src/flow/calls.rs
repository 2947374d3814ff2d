//! The call graph: from a call to the code that it runs, and from a function to its calls.
//!
//! Both are flow searches. A callee is traced back to a function, and a function is followed
//! forward to where it is called.

use std::borrow::Cow;
use std::rc::Rc;

use soundcheck_symbols::{FunctionKind, Kind, Module, Name, NodeId, SymbolFlags};

use crate::syntax::{body, constructor, enclosing_class};
use crate::{Effects, NodeRef, Scope, Semantics, Trace, UseKind, Visit};

/// A call, `new` or JSX element, with `f.call(receiver, ...)` read as `f(...)`.
pub struct Invocation<'p> {
    pub callee: NodeId,
    /// The attributes of a JSX element are its one argument.
    pub arguments: Cow<'p, [NodeId]>,
}

impl Invocation<'_> {
    /// The arguments whose position is certain: those before any spread.
    pub fn positional(&self, module: &Module) -> &[NodeId] {
        let is_spread = |&argument: &NodeId| matches!(module.kind(argument), Kind::Spread(_));
        &self.arguments[..self.arguments.iter().position(is_spread).unwrap_or(self.arguments.len())]
    }
}

pub struct Callers {
    /// The calls, or for a getter the reads.
    pub calls: Vec<NodeRef>,
    /// No other code can call the function.
    pub is_complete: bool,
}

impl<'p> Semantics<'_, 'p> {
    pub fn invocation(&mut self, call: NodeRef) -> Option<Invocation<'p>> {
        let module = self.module(call.file);
        let (callee, arguments) = match module.kind(call.node) {
            Kind::Call { callee, arguments, .. } | Kind::New { callee, arguments, .. } => {
                (callee, module.list(arguments))
            }
            Kind::JsxElement { tag, attributes, .. } => {
                return Some(Invocation { callee: tag?, arguments: vec![attributes].into() });
            }
            _ => return None,
        };
        Some(match module.kind(callee) {
            Kind::Member { object, .. } if self.has_effect(call, Effects::INVOKES) => {
                Invocation { callee: object, arguments: arguments.get(1..)?.into() }
            }
            _ => Invocation { callee, arguments: arguments.into() },
        })
    }

    /// The call of which a node is the callee.
    pub fn call_of(&self, callee: NodeRef) -> Option<NodeRef> {
        self.parent(callee).filter(
            |&call| matches!(self.kind(call), Kind::Call { callee: own, .. } if own == callee.node),
        )
    }

    /// The function with a body that calling `callee` runs. For a class, that is its constructor.
    pub fn implementation(&mut self, callee: NodeRef) -> Option<NodeRef> {
        let definition = self.definition(callee)?;
        if !matches!(self.kind(definition), Kind::Class(_)) {
            return Some(definition);
        }
        let mut classes = self.class_chain(definition).into_iter();
        classes.find_map(|class| Some(class.to(constructor(self.module(class.file), class.node)?)))
    }

    /// The function with a body, or the class, that an expression visibly is.
    pub fn definition(&mut self, value: NodeRef) -> Option<NodeRef> {
        self.memo(|caches| &mut caches.definitions, value, |sema| sema.find_definition(value))
    }

    fn find_definition(&mut self, value: NodeRef) -> Option<NodeRef> {
        let module = self.module(value.file);
        match module.kind(value.node) {
            Kind::Super => {
                let class = value.to(enclosing_class(module, value.node)?);
                return self.class_chain(class).get(1).copied();
            }
            // Most methods are a library's, and this spares working out their objects.
            Kind::Member { name, .. }
                if self.has_prefilters
                    && self.members_named(name).is_empty()
                    && self.resolve(value, SymbolFlags::VALUE).is_err() =>
            {
                return None;
            }
            Kind::Member { .. } if self.is_foreign_member(value) => return None,
            _ => {}
        }
        Trace::new(value, &[], Scope::Callees).find(self, |sema, source| {
            match sema.kind(source.node) {
                Kind::Function(_) | Kind::Class(_) if source.path.is_empty() => {
                    Visit::Found(source.node)
                }
                // With more arguments, `bind` moves the parameters from their places.
                Kind::Call { arguments, .. }
                    if source.path.is_empty()
                        && sema.module(source.node.file).list(arguments).len() == 1 =>
                {
                    let bound = sema.bound_function(source.node);
                    bound
                        .and_then(|function| sema.definition(function))
                        .map_or(Visit::Enter, Visit::Found)
                }
                _ => Visit::Enter,
            }
        })
    }

    /// The `f` of `f.bind(...)`.
    pub fn bound_function(&mut self, call: NodeRef) -> Option<NodeRef> {
        let library =
            self.has_effect(call, Effects::SETS_THIS).then(|| self.library_call(call))??;
        library
            .receiver
            .filter(|_| library.effects.contains(Effects::BINDS))
            .map(|function| call.to(function))
    }

    /// Whether an access names a method of a library or a dependency.
    fn is_foreign_member(&mut self, access: NodeRef) -> bool {
        let member = self.accessed_property(access).and_then(|property| property.declaration);
        member.is_some_and(|member| {
            !self.is_source(member.file) && matches!(self.kind(member), Kind::Function(_))
        })
    }

    pub fn callers(&mut self, function: NodeRef) -> Rc<Callers> {
        self.memo(
            |caches| &mut caches.callers,
            function,
            |sema| Rc::new(sema.find_callers(function)),
        )
    }

    fn find_callers(&mut self, function: NodeRef) -> Callers {
        let kind = self.module(function.file).as_function(function.node).map(|syntax| syntax.kind);
        let start = match kind {
            Some(FunctionKind::Getter) => {
                return Callers { calls: self.accesses_of(function, |_| true), is_complete: false };
            }
            Some(FunctionKind::Constructor) => self.parent(function).unwrap_or(function),
            _ => function,
        };
        // A method can also be called through the interfaces and bases that declare it.
        let mut callers =
            Callers { calls: Vec::new(), is_complete: kind != Some(FunctionKind::Method) };
        for used in self.uses(start, Scope::Callers).iter().filter(|used| used.path.is_empty()) {
            match used.kind {
                UseKind::Call(call) => callers.calls.push(used.node.to(call)),
                UseKind::MethodCall(call)
                    if self.has_effect(used.node.to(call), Effects::INVOKES) =>
                {
                    callers.calls.push(used.node.to(call));
                }
                UseKind::Escape | UseKind::MethodCall(_) => callers.is_complete = false,
                _ => {}
            }
        }
        callers
    }

    /// The project's members of that name that are, or are set to, a function.
    pub fn members_with_code(&mut self, name: Name) -> Rc<[NodeRef]> {
        let find = |sema: &mut Self| {
            let members = sema.members_named(name).iter().copied();
            members.filter(|&member| sema.has_code(member)).collect()
        };
        self.memo(|caches| &mut caches.members_with_code, name, find)
    }

    pub(super) fn has_code(&self, member: NodeRef) -> bool {
        let module = self.module(member.file);
        let value = match module.kind(member.node) {
            Kind::Property { initializer: Some(value), .. }
            | Kind::PropertyAssignment { value, .. } => value,
            _ => member.node,
        };
        let declared = match module.kind(value) {
            Kind::Ident(used) => used.symbol.map(|symbol| module.symbol(symbol).flags),
            _ => None,
        };
        body(module, value).is_some()
            || declared.is_some_and(|flags| flags.contains(SymbolFlags::FUNCTION))
    }

    /// The accesses and pattern elements in the project that name this very member.
    pub fn accesses_of(
        &mut self,
        member: NodeRef,
        is_candidate: impl Fn(NodeRef) -> bool,
    ) -> Vec<NodeRef> {
        let Some(name) = self.name(member) else { return Vec::new() };
        let named = self.checker.program.accesses_named(name).iter().copied();
        let named: Vec<_> = named.filter(|&access| is_candidate(access)).collect();
        let mut found = self.limited(crate::Limit::FlowSteps, &named).to_vec();
        let first = self.overloads(member).first().copied().unwrap_or(member);
        found.retain(|&access| {
            let declaration = self.accessed_property(access).and_then(|found| found.declaration);
            declaration == Some(member) || declaration == Some(first)
        });
        found
    }
}
