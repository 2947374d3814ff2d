//! What the base classes do to `this` before a subclass's fields are set up.

use rustc_hash::FxHashSet;
use soundcheck_compat::{Checker, NodeRef};
use soundcheck_symbols::{AssignOp, BinaryOp, FunctionKind, Kind, Modifiers, Module, Name, NodeId};

use crate::members::{constructor, instance_members};

/// A use of `this.name` that runs before `super()` returns.
#[derive(Clone, Copy)]
pub(crate) struct Access {
    pub name: Name,
    pub place: NodeRef,
    /// The whole assignment, if the access stores a value.
    pub assignment: Option<NodeId>,
    /// The function or field initializer that holds it.
    pub within: NodeRef,
    /// The call in a base's constructor or field initializer that leads here.
    pub trigger: NodeRef,
}

/// The accesses in the order in which they run. `classes` is the subclass and then its ancestors.
pub(crate) fn early_accesses(checker: &Checker, classes: &[NodeRef]) -> Vec<Access> {
    let mut walk = Walk { checker, classes, entered: FxHashSet::default(), accesses: Vec::new() };
    for (level, class) in classes.iter().enumerate().skip(1).rev() {
        let module = checker.module(class.file);
        let fields = instance_members(module, class.node)
            .filter(|&it| matches!(module.kind(it), Kind::Property { initializer: Some(_), .. }));
        for member in fields.chain(constructor(module, class.node)) {
            walk.run(Frame { code: class.to(member), level, trigger: None, depth: 0 });
        }
    }
    walk.accesses
}

struct Walk<'w, 'p> {
    checker: &'w Checker<'p>,
    classes: &'w [NodeRef],
    entered: FxHashSet<NodeRef>,
    accesses: Vec<Access>,
}

#[derive(Clone, Copy)]
struct Frame {
    code: NodeRef,
    /// The position in `classes` of the class that holds the code.
    level: usize,
    trigger: Option<NodeRef>,
    depth: u32,
}

impl Walk<'_, '_> {
    const MAX_CALL_DEPTH: u32 = 16;

    fn run(&mut self, frame: Frame) {
        let module = self.checker.module(frame.code.file);
        let is_lazy = module.modifiers(frame.code.node).contains(Modifiers::GENERATOR);
        if is_lazy || frame.depth > Self::MAX_CALL_DEPTH || !self.entered.insert(frame.code) {
            return;
        }
        for node in nodes_run_at_once(module, frame.code.node) {
            match module.kind(node) {
                Kind::Member { object, name, .. } if module.kind(object) == Kind::This => {
                    self.access(frame, node, name, 0)
                }
                Kind::Member { object, name, .. } if module.kind(object) == Kind::Super => {
                    self.access(frame, node, name, frame.level + 1);
                }
                Kind::Variable { pattern, initializer: Some(value), .. }
                    if module.kind(value) == Kind::This =>
                {
                    for element in module.children(pattern) {
                        if let Kind::PatternElement { key: Some(key), default: None, .. } =
                            module.kind(element)
                            && let Some(name) = module.name(key)
                        {
                            self.access(frame, key, name, 0);
                        }
                    }
                }
                _ => {}
            }
        }
    }

    /// Enters the method or accessor that the access runs, sought from `first_level` up, or notes it.
    fn access(&mut self, frame: Frame, node: NodeId, name: Name, first_level: usize) {
        let module = self.checker.module(frame.code.file);
        let place = frame.code.to(node);
        let trigger = frame.trigger.unwrap_or(place);
        let (runs, assignment) = match module.parent(node).map(|it| (it, module.kind(it))) {
            Some((_, Kind::Call { callee, .. })) if callee == node => (FunctionKind::Method, None),
            Some((
                whole,
                Kind::Assign {
                    operator: AssignOp::Assign | AssignOp::NullishAssign | AssignOp::OrAssign,
                    target,
                    ..
                },
            )) if target == node => (FunctionKind::Setter, Some(whole)),
            _ => (FunctionKind::Getter, None),
        };
        match self.implementation(name, runs, first_level) {
            Some((code, level)) => {
                self.run(Frame { code, level, trigger: Some(trigger), depth: frame.depth + 1 })
            }
            None => {
                self.accesses.push(Access { name, place, assignment, within: frame.code, trigger })
            }
        }
    }

    fn implementation(
        &self,
        name: Name,
        kind: FunctionKind,
        first_level: usize,
    ) -> Option<(NodeRef, usize)> {
        self.classes.iter().enumerate().skip(first_level).find_map(|(level, class)| {
            let module = self.checker.module(class.file);
            let found = module.members(class.node).iter().find(|&&member| {
                module.name(member) == Some(name)
                    && module.as_function(member).is_some_and(|it| {
                        it.kind == kind
                            && it.body.is_some()
                            && !it.modifiers.contains(Modifiers::STATIC)
                    })
            });
            Some((class.to(*found?), level))
        })
    }
}

/// Leaves out callbacks, what follows an `await`, and what depends on the state of `this`, which
/// is how code tells that it runs too early.
fn nodes_run_at_once(module: &Module, code: NodeId) -> Vec<NodeId> {
    let mut nodes = Vec::new();
    let mut skipped: Option<(NodeId, NodeId)> = None;
    let mut last: Option<NodeId> = None;
    let enters = |node| match module.kind(node) {
        Kind::Function(_) => is_loop_body(module, node),
        kind => !matches!(kind, Kind::Class(_) | Kind::TypeQuery { .. } | Kind::Catch { .. }),
    };
    for node in module.subtree_where(code, enters) {
        if last.is_some_and(|last| node > last && !module.contains(last, node)) {
            break;
        }
        if skipped.is_some_and(|(whole, test)| {
            module.contains(whole, node) && !module.contains(test, node)
        }) {
            continue;
        }
        if let Some(test) = test_of(module, node)
            .filter(|&it| module.subtree(it).any(|it| module.kind(it) == Kind::This))
        {
            skipped = Some((node, test));
            if module
                .subtree_where(node, enters)
                .any(|it| matches!(module.kind(it), Kind::Return(_)))
            {
                last = last.or(Some(node));
            }
        }
        if matches!(module.kind(node), Kind::Await(_)) {
            last = Some(node);
        }
        nodes.push(node);
    }
    nodes
}

/// An arrow function that an array method calls at once.
fn is_loop_body(module: &Module, function: NodeId) -> bool {
    const LOOPS: [&str; 8] =
        ["every", "filter", "find", "flatMap", "forEach", "map", "reduce", "some"];
    let Some(Kind::Call { callee, .. }) = module.parent(function).map(|it| module.kind(it)) else {
        return false;
    };
    module.as_function(function).is_some_and(|it| it.kind == FunctionKind::Arrow)
        && matches!(module.kind(callee), Kind::Member { name, .. } if LOOPS.contains(&name.as_str()))
}

/// The part of a branching node that decides whether the rest of it runs.
pub(crate) fn test_of(module: &Module, node: NodeId) -> Option<NodeId> {
    match module.kind(node) {
        Kind::If { test, .. }
        | Kind::Conditional { test, .. }
        | Kind::Switch { subject: test, .. } => Some(test),
        Kind::Binary {
            operator: BinaryOp::LogicalAnd | BinaryOp::LogicalOr | BinaryOp::NullishCoalescing,
            left,
            ..
        } => Some(left),
        _ => None,
    }
}
