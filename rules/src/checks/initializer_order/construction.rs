//! What the base classes do to `this` before a subclass's fields are set up.

use rustc_hash::FxHashSet;
use soundcheck_semantic::syntax::{
    constructor, instance_members, local_declaration, parameters, path_up, test_of,
};
use soundcheck_symbols::{AssignOp, FunctionKind, UnaryOp};

use crate::checks::prelude::*;

/// What runs before `super()` returns, in order.
#[derive(Default)]
pub(super) struct Construction {
    pub accesses: Vec<EarlyAccess>,
    /// The calls of `Object.assign(this, ...)`.
    pub merges: Vec<NodeRef>,
}

/// A use of `this.name` that runs before `super()` returns.
#[derive(Clone, Copy)]
pub(super) struct EarlyAccess {
    pub name: Name,
    pub place: NodeRef,
    /// The whole assignment, if the access stores a value.
    pub assignment: Option<NodeId>,
    /// The function or field initializer that holds it.
    pub within: NodeRef,
    /// The call in a base's constructor or field initializer that leads here.
    pub trigger: NodeRef,
}

/// `classes` is the subclass and then its ancestors.
pub(super) fn construction(sema: &mut Semantics, classes: &[NodeRef]) -> Construction {
    let mut walk =
        Walk { sema, classes, entered: FxHashSet::default(), found: Construction::default() };
    for (level, class) in classes.iter().enumerate().skip(1).rev() {
        let module = walk.sema.module(class.file);
        let fields = instance_members(module, class.node).filter(|&member| {
            matches!(module.kind(member), Kind::Property { initializer: Some(_), .. })
        });
        for member in fields.chain(constructor(module, class.node)) {
            walk.run(Frame { code: class.to(member), level, trigger: None, depth: 0 });
        }
    }
    walk.found
}

struct Walk<'w, 'c, 'p> {
    sema: &'w mut Semantics<'c, 'p>,
    classes: &'w [NodeRef],
    entered: FxHashSet<NodeRef>,
    found: Construction,
}

#[derive(Clone, Copy)]
struct Frame {
    code: NodeRef,
    /// The position in `classes` of the class that holds the code.
    level: usize,
    trigger: Option<NodeRef>,
    depth: usize,
}

impl Walk<'_, '_, '_> {
    fn run(&mut self, frame: Frame) {
        let module = self.sema.module(frame.code.file);
        let is_lazy = module.modifiers(frame.code.node).contains(Modifiers::GENERATOR);
        if is_lazy
            || !self.sema.within(Limit::Ancestors, frame.depth)
            || !self.entered.insert(frame.code)
        {
            return;
        }
        for node in nodes_run_at_once(self.sema, frame.code) {
            match module.kind(node) {
                Kind::Member { .. } | Kind::Call { .. } if self.is_turned_off(frame, node) => {}
                Kind::Member { object, name, .. } if module.kind(object) == Kind::This => {
                    self.access(frame, node, name, 0)
                }
                Kind::Member { object, name, .. } if module.kind(object) == Kind::Super => {
                    self.access(frame, node, name, frame.level + 1);
                }
                Kind::Call { arguments, .. }
                    if module
                        .list(arguments)
                        .first()
                        .is_some_and(|&first| module.kind(first) == Kind::This)
                        && self.sema.has_effect(frame.code.to(node), Effects::MERGES) =>
                {
                    self.found.merges.push(frame.code.to(node));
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

    /// Whether a node of a base's constructor is behind a flag that the subclass's `super` call sets
    /// the other way.
    fn is_turned_off(&mut self, frame: Frame, node: NodeId) -> bool {
        let (module, subclass) =
            (self.sema.module(frame.code.file), self.classes[frame.level.saturating_sub(1)]);
        let home = self.sema.module(subclass.file);
        let passed = |flag: NodeId| {
            let parameter = local_declaration(module, flag).filter(|_| frame.depth == 0)?;
            let position =
                parameters(module, frame.code.node).iter().position(|&own| own == parameter)?;
            let arguments = home.subtree(constructor(home, subclass.node)?).find_map(|call| {
                match home.kind(call) {
                    Kind::Call { callee, arguments, .. } if home.kind(callee) == Kind::Super => {
                        Some(home.list(arguments))
                    }
                    _ => None,
                }
            })?;
            let Kind::Boolean(value) = home.kind(*arguments.get(position)?) else { return None };
            Some(value)
        };
        path_up(module, node).any(|(parent, child)| {
            let Kind::If { test, then, .. } = module.kind(parent) else { return false };
            let holds = match module.kind(test) {
                Kind::Unary { operator: UnaryOp::Bang, operand } => {
                    passed(operand).map(|value| !value)
                }
                _ => passed(test),
            };
            child != test && holds == Some(child != then)
        })
    }

    /// Enters the method or accessor that the access runs, sought from `first_level` up, or notes it.
    fn access(&mut self, frame: Frame, node: NodeId, name: Name, first_level: usize) {
        let module = self.sema.module(frame.code.file);
        let place = frame.code.to(node);
        let trigger = frame.trigger.unwrap_or(place);
        let (runs, assignment) = match module
            .parent(node)
            .map(|parent| (parent, module.kind(parent)))
        {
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
            None => self.found.accesses.push(EarlyAccess {
                name,
                place,
                assignment,
                within: frame.code,
                trigger,
            }),
        }
    }

    fn implementation(
        &self,
        name: Name,
        kind: FunctionKind,
        first_level: usize,
    ) -> Option<(NodeRef, usize)> {
        self.classes.iter().enumerate().skip(first_level).find_map(|(level, class)| {
            let module = self.sema.module(class.file);
            let found = module.members(class.node).iter().find(|&&member| {
                module.name(member) == Some(name)
                    && module.as_function(member).is_some_and(|function| {
                        function.kind == kind
                            && function.body.is_some()
                            && !function.modifiers.contains(Modifiers::STATIC)
                    })
            });
            Some((class.to(*found?), level))
        })
    }
}

/// Leaves out callbacks, what follows an `await`, and what depends on the state of `this`, which
/// is how code tells that it runs too early.
fn nodes_run_at_once(sema: &mut Semantics, at: NodeRef) -> Vec<NodeId> {
    let (module, code) = (sema.module(at.file), at.node);
    let loop_bodies: Vec<_> =
        module.subtree(code).filter(|&node| is_loop_body(sema, at.to(node))).collect();
    let mut nodes = Vec::new();
    let mut skipped = Vec::<(NodeId, NodeId)>::new();
    let mut last: Option<NodeId> = None;
    let enters = |node| match module.kind(node) {
        Kind::Function(_) => loop_bodies.contains(&node),
        kind => !matches!(kind, Kind::Class(_) | Kind::TypeQuery { .. } | Kind::Catch { .. }),
    };
    for node in module.subtree_where(code, enters) {
        if last.is_some_and(|last| node > last && !module.contains(last, node)) {
            break;
        }
        if skipped
            .iter()
            .any(|&(whole, test)| module.contains(whole, node) && !module.contains(test, node))
        {
            continue;
        }
        if let Some(test) = test_of(module, node)
            .filter(|&test| module.subtree(test).any(|inner| module.kind(inner) == Kind::This))
        {
            skipped.retain(|&(whole, _)| module.contains(whole, node));
            skipped.push((node, test));
            if module
                .subtree_where(node, enters)
                .any(|inner| matches!(module.kind(inner), Kind::Return(_)))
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
fn is_loop_body(sema: &mut Semantics, function: NodeRef) -> bool {
    let is_arrow = sema
        .module(function.file)
        .as_function(function.node)
        .is_some_and(|syntax| syntax.kind == FunctionKind::Arrow);
    let call = sema.parent(function).filter(|_| is_arrow).and_then(|call| sema.library_call(call));
    call.is_some_and(|call| !call.item_parameters.is_empty())
}
