//! Narrowing: what guards and assignments say of a reference at one place.
//!
//! A function gets a control-flow [`graph::Graph`] when a reference in it is first typed. References are
//! interned as [`paths::PathId`]s, and the graph lists the nodes that mention each. Most references are
//! mentioned nowhere, and keep their declared type without a walk.
//!
//! The compiler walks back through every flow node. Here the dominator tree lets `walk` jump from one
//! mention to the one before, stopping only at joins that a mention flows into. The type at each such
//! node is cached. A loop is entered with the type from before it, and what was worked out under that
//! assumption is dropped when the loop is done.
//!
//! `guards` and its neighbours say what one condition does to a type, and `assignments` what a write
//! does. Behind a guard that is not understood the type is unresolved, since the declared type could
//! be too wide.

mod assignments;
mod build;
mod candidates;
mod closures;
mod conditions;
mod effects;
mod equality;
mod facts;
mod graph;
mod guards;
mod paths;
mod predicates;
mod queries;
mod switches;
mod walk;

pub(crate) use facts::Facts;
pub(crate) use paths::destructured;
pub use queries::{Condition, Definitions, Outcome};

use std::rc::Rc;

use rustc_hash::FxHashMap;
use soundcheck_symbols::{Kind, NodeId};

use self::graph::{FlowId, Graph};
use self::paths::{PathId, Paths, Segment};
use crate::memo::{Memo, NodeMemo};
use crate::{Answer, Cause, Checker, NodeRef, Predicate, PropertyKey, SymbolRef, TypeId, Types};

type Narrowed = Result<TypeId, Cause>;

#[derive(Default)]
pub(crate) struct FlowCaches {
    paths: Paths,
    graphs: FxHashMap<NodeRef, Rc<Graph>>,
    walks: walk::WalkCaches,
    last_assignments: FxHashMap<SymbolRef, Option<NodeId>>,
    discriminants: Memo<(TypeId, PropertyKey), Result<bool, Cause>>,
    non_nullable: Memo<TypeId, TypeId>,
    /// By type, candidate, and whether heritage decides.
    candidates: Memo<(TypeId, TypeId, bool), Narrowed>,
    effects: NodeMemo<NodeRef, Result<effects::Effect, Cause>>,
    exhaustive: NodeMemo<NodeRef, Answer>,
    case_types: NodeMemo<NodeRef, Rc<[TypeId]>>,
    predicates: NodeMemo<NodeRef, Result<Option<Predicate>, Cause>>,
}

/// A variable, or a path of members, whose type is wanted.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Reference {
    /// The function or file whose graph is walked.
    container: NodeRef,
    path: PathId,
    declared: TypeId,
    /// Its type where the container starts.
    initial: TypeId,
    /// Declared without a type, it has that of what was last assigned.
    evolves: bool,
    /// Nothing can change it, so a condition that was stored in a constant still holds.
    is_constant: bool,
}

impl Checker<'_> {
    /// The type of a name, `this` or a member access at its place.
    pub(crate) fn narrowed(&mut self, node: NodeRef, declared: TypeId) -> TypeId {
        self.narrowed_from(node, declared, declared, false)
    }

    /// The same, for a reference that starts as `initial` where it is declared.
    pub(crate) fn narrowed_from(
        &mut self,
        node: NodeRef,
        declared: TypeId,
        initial: TypeId,
        evolves: bool,
    ) -> TypeId {
        if declared.cause().is_some() {
            return declared;
        }
        let module = self.module(node.file);
        let Some(path) = self.flows.paths.of(module, node) else { return declared };
        let container = node.to(build::container_of(module, node.node));
        let mut reference =
            Reference { container, path, declared, initial, evolves, is_constant: false };
        reference.initial = self.captured_type(reference, node);
        let root = paths::root_of(module, node.node);
        let narrowed = self.type_at_node(reference, node, root);
        let is_asserted =
            matches!(self.parent(node).map(|parent| self.kind(parent)), Some(Kind::NonNull(_)));
        if is_asserted && self.every_member(narrowed, crate::TypeFlags::NULLABLE) {
            return declared;
        }
        narrowed
    }

    /// The type that `object.name` would have where `object` is written.
    pub(crate) fn narrowed_member(
        &mut self,
        object: NodeRef,
        name: soundcheck_symbols::Name,
        declared: TypeId,
    ) -> TypeId {
        let module = self.module(object.file);
        let Some(owner) = self.flows.paths.of(module, object) else { return declared };
        let path = self.flows.paths.child(Some(owner), Segment::Name(name));
        let container = object.to(build::container_of(module, object.node));
        let reference =
            Reference { is_constant: false, ..Reference::constant(container, path, declared) };
        self.type_at_node(reference, object, paths::root_of(module, object.node))
    }

    /// What the checks on names that were destructured together leave of the union they came from.
    pub(crate) fn narrowed_whole(
        &mut self,
        pattern: NodeRef,
        whole: TypeId,
        at: NodeRef,
    ) -> TypeId {
        let path = self.flows.paths.child(None, Segment::Pattern(pattern));
        let container = at.to(build::container_of(self.module(at.file), at.node));
        let mut reference = Reference::constant(container, path, whole);
        reference.initial = self.type_from_outside(reference, pattern, at);
        self.type_at_node(reference, at, at.node)
    }

    /// What a constructor has assigned to a field by the time that it returns.
    pub(crate) fn assigned_in_constructor(
        &mut self,
        constructor: NodeRef,
        name: soundcheck_symbols::Name,
    ) -> TypeId {
        let this = self.flows.paths.child(None, Segment::This);
        let path = self.flows.paths.child(Some(this), Segment::Name(name));
        let reference = Reference {
            initial: TypeId::UNDEFINED,
            evolves: true,
            ..Reference::constant(constructor, path, TypeId::ANY)
        };
        let graph = self.graph(constructor);
        self.type_at_flow(reference, &graph, graph.exit)
    }

    /// `reference` is written as `node`, and its type is wanted where `place` is evaluated.
    fn type_at_node(&mut self, mut reference: Reference, node: NodeRef, place: NodeId) -> TypeId {
        let graph = self.graph(reference.container);
        if !graph.mentions(reference.path) {
            return reference.initial;
        }
        reference.is_constant = reference.is_constant || self.is_constant_reference(node);
        self.type_at_flow(reference, &graph, graph.flow_at(place))
    }

    fn graph(&mut self, container: NodeRef) -> Rc<Graph> {
        let module = self.module(container.file);
        let FlowCaches { graphs, paths, .. } = &mut self.flows;
        graphs
            .entry(container)
            .or_insert_with(|| Rc::new(build::build(module, container, paths)))
            .clone()
    }

    /// Whether control can run off the end of a function's body.
    pub(crate) fn reaches_end(&mut self, function: NodeRef, body: NodeId) -> Answer {
        let module = self.module(function.file);
        if let Kind::Block(statements) = module.kind(body)
            && let Some(&last) = module.list(statements).last()
            && matches!(module.kind(last), Kind::Return(_) | Kind::Throw(_))
        {
            return Answer::No;
        }
        let container = function.to(build::container_of(module, body));
        let graph = self.graph(container);
        self.is_reached(container, &graph, graph.flow_at(body), FlowId::START)
    }

    fn is_reference(&mut self, reference: &Reference, node: NodeRef) -> bool {
        self.flows.paths.of(self.module(node.file), node) == Some(reference.path)
    }

    pub(crate) fn try_filter(
        &mut self,
        ty: TypeId,
        mut keep: impl FnMut(&mut Self, TypeId) -> Answer,
    ) -> Narrowed {
        let members = self.union_members(ty.resolved()?);
        let mut kept = Types::new();
        for &member in members.iter() {
            if keep(self, member).decided()? {
                kept.push(member);
            }
        }
        Ok(if kept.len() == members.len() { ty } else { self.union_of_sorted(&kept) })
    }

    pub(crate) fn try_map(
        &mut self,
        ty: TypeId,
        mut map: impl FnMut(&mut Self, TypeId) -> Narrowed,
    ) -> Narrowed {
        self.map_union(ty.resolved()?, |this, member| {
            map(this, member).unwrap_or_else(TypeId::unresolved)
        })
        .resolved()
    }

    /// Whether every member of `ty` is a member of `whole`.
    pub(crate) fn is_subset(&mut self, ty: TypeId, whole: TypeId) -> bool {
        let all = self.union_members(whole);
        // Both lists are in one order, so a member mostly lies just after the one before it.
        let mut rest = all.iter();
        ty == whole
            || ty == TypeId::NEVER
            || self.union_members(ty).iter().all(|&ty| {
                rest.any(|&member| member == ty) || {
                    let regular = self.regular(ty);
                    self.contains_type(&all, ty) || self.contains_type(&all, regular)
                }
            })
    }
}

impl Reference {
    /// Its type in a function that may run at any time. A parameter's default has been applied by then.
    fn unnarrowed(&self) -> TypeId {
        if self.evolves { self.declared } else { self.initial }
    }

    fn constant(container: NodeRef, path: PathId, declared: TypeId) -> Self {
        Self { container, path, declared, initial: declared, evolves: false, is_constant: true }
    }
}
