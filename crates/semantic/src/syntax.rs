//! Questions about the tree that need no types.

use soundcheck_symbols::{
    AssignOp, BinaryOp, FunctionKind, Kind, Modifiers, Module, NodeId, Span, SymbolFlags, SymbolId,
    UnaryOp,
};

/// The range that stands for a node in a report: a declaration's name, or else all of it.
pub fn headline(module: &Module, node: NodeId) -> Span {
    let whole = module.span(node);
    if let Kind::TypeParameter { name, modifiers, .. } = module.kind(node)
        && modifiers.is_empty()
    {
        return Span { end: whole.end.min(whole.start + name.as_str().len() as u32), ..whole };
    }
    let name = module.name_node(node).map(|name| module.span(name));
    name.filter(|name| name.start < name.end).unwrap_or(whole)
}

/// The range of a function up to its body, or the usual range of any other node.
pub fn function_head(module: &Module, node: NodeId) -> Span {
    let whole = module.span(node);
    match module
        .as_function(node)
        .filter(|function| function.name.is_none())
        .and_then(|function| function.body)
    {
        Some(body) => {
            let head = &module.text[whole.start as usize..module.span(body).start as usize];
            Span { end: whole.start + head.trim_end().len() as u32, ..whole }
        }
        None => headline(module, node),
    }
}

/// Each ancestor, from the parent outwards, with its child that leads to `node`.
pub fn path_up(module: &Module, node: NodeId) -> impl Iterator<Item = (NodeId, NodeId)> {
    module
        .ancestors(node)
        .scan(node, |child, parent| Some((parent, std::mem::replace(child, parent))))
}

/// The symbol of this module that a name in a type refers to.
pub fn named_type(module: &Module, node: NodeId) -> Option<SymbolId> {
    let Kind::EntityName { used, .. } = module.kind(node) else { return None };
    used.symbol
}

/// Whether a type reference is one of those after an interface's `extends` or a class's `implements`.
pub fn is_heritage(module: &Module, reference: NodeId) -> bool {
    module.parent(reference).is_some_and(|owner| match module.kind(owner) {
        Kind::Interface { .. } => true,
        Kind::Class(id) => module.list(module.class(id).implements).contains(&reference),
        _ => false,
    })
}

/// Whether a node is in a `declare module "name"` block.
pub fn is_in_ambient_module(module: &Module, node: NodeId) -> bool {
    let mut blocks = module.ambient_modules().iter().map(|&block| module.symbol(block));
    blocks.any(|block| block.declarations.iter().any(|&outer| module.contains(outer, node)))
}

/// Whether a declaration is written to merge with others that the project may not hold.
pub fn is_augmentation(module: &Module, node: NodeId) -> bool {
    (module.is_declaration_file && !module.is_module)
        || module
            .ancestors(node)
            .any(|outer| matches!(module.kind(outer), Kind::Namespace { name: None, .. }))
        || is_in_ambient_module(module, node)
}

/// The overload signatures that come before a function's implementation.
pub fn overloads_before(module: &Module, node: NodeId) -> Vec<NodeId> {
    let Some(function) = module.as_function(node).filter(|function| function.body.is_some()) else {
        return Vec::new();
    };
    let siblings = match (function.kind, module.parent(node), module.declared_symbol(node)) {
        (FunctionKind::Declaration, _, Some(symbol)) => &module.symbol(symbol).declarations[..],
        (FunctionKind::Method | FunctionKind::Constructor, Some(owner), _) => module.members(owner),
        _ => return Vec::new(),
    };
    let identity = |node| {
        let key = module.name_node(node).map(|key| module.source(key));
        (key, module.modifiers(node).contains(Modifiers::STATIC))
    };
    let is_overload = |&&other: &&NodeId| {
        module.as_function(other).is_some_and(|function| function.body.is_none())
            && identity(other) == identity(node)
    };
    let earlier = &siblings[..siblings.partition_point(|&other| other < node)];
    earlier.iter().rev().take_while(is_overload).copied().collect()
}

/// The parameters of a function, and none for any other node.
pub fn parameters(module: &Module, function: NodeId) -> &[NodeId] {
    module.as_function(function).map_or(&[], |function| module.list(function.parameters))
}

pub fn body(module: &Module, function: NodeId) -> Option<NodeId> {
    module.as_function(function)?.body
}

/// The nodes of a function's body, without those inside other functions.
pub fn own_nodes(module: &Module, function: NodeId) -> impl Iterator<Item = NodeId> {
    let inside = move |body| {
        let nodes = module.subtree_where(body, |inner| module.as_function(inner).is_none());
        nodes.take(if module.as_function(body).is_some() { 1 } else { usize::MAX })
    };
    body(module, function).into_iter().flat_map(inside)
}

/// The `return` values of a function, or an arrow's expression.
pub fn returned_values(module: &Module, function: NodeId) -> Vec<NodeId> {
    let values =
        body(module, function).map(|body| soundcheck_compat::returned_values(module, body));
    values.into_iter().flatten().flatten().collect()
}

pub fn is_async(module: &Module, function: NodeId) -> bool {
    module.modifiers(function) & (Modifiers::ASYNC | Modifiers::GENERATOR) == Modifiers::ASYNC
}

/// A class's or interface's own instance members, parameter properties included.
pub fn instance_members(module: &Module, owner: NodeId) -> impl Iterator<Item = NodeId> {
    module.members(owner).iter().flat_map(move |member| {
        let (candidates, required) = match module.as_function(*member) {
            Some(function) if function.kind == FunctionKind::Constructor => {
                (module.list(function.parameters), Modifiers::PROPERTY)
            }
            _ => (std::slice::from_ref(member), Modifiers::empty()),
        };
        candidates.iter().copied().filter(move |&candidate| {
            let modifiers = module.modifiers(candidate);
            modifiers.contains(required)
                && !modifiers.contains(Modifiers::STATIC)
                && !matches!(module.kind(candidate), Kind::StaticBlock(_))
        })
    })
}

/// A class's constructor, unless it has none or only its signatures.
pub fn constructor(module: &Module, class: NodeId) -> Option<NodeId> {
    module.members(class).iter().copied().find(|&member| {
        module.as_function(member).is_some_and(|function| {
            function.kind == FunctionKind::Constructor && function.body.is_some()
        })
    })
}

/// Whether a node has a `this` of its own.
pub fn binds_this(module: &Module, node: NodeId) -> bool {
    match module.kind(node) {
        Kind::Function(id) => module.function(id).kind != FunctionKind::Arrow,
        Kind::Property { .. } | Kind::StaticBlock(_) => true,
        _ => false,
    }
}

/// The class whose instance, or static side, `this` is at a node.
pub fn enclosing_class(module: &Module, node: NodeId) -> Option<NodeId> {
    let member = module.ancestors(node).find(|&outer| binds_this(module, outer))?;
    module.parent(member).filter(|&owner| module.as_class(owner).is_some())
}

/// Whether `parent` may evaluate to its operand `child`.
pub fn evaluates_to(module: &Module, parent: NodeId, child: NodeId) -> bool {
    match module.kind(parent) {
        Kind::Conditional { test, .. } => child != test,
        Kind::Binary { operator: BinaryOp::LogicalAnd, right, .. } => child == right,
        Kind::Binary { operator: BinaryOp::LogicalOr | BinaryOp::NullishCoalescing, .. }
        | Kind::NonNull(_)
        | Kind::AsConst(_) => true,
        Kind::Sequence(all) => module.list(all).last() == Some(&child),
        _ => false,
    }
}

/// The largest expression that may evaluate to `value`.
pub fn outermost(module: &Module, value: NodeId) -> NodeId {
    let around = path_up(module, value);
    let around = around.take_while(|&(parent, child)| evaluates_to(module, parent, child));
    around.last().map_or(value, |(parent, _)| parent)
}

/// Whether a `??`, `||` or `!` lets the value go on only if it is neither `null` nor `undefined`.
pub fn is_null_filtered(module: &Module, value: NodeId) -> bool {
    let around = path_up(module, value);
    let mut around = around.take_while(|&(parent, child)| evaluates_to(module, parent, child));
    around.any(|(parent, child)| match module.kind(parent) {
        Kind::Binary { left, .. } => left == child,
        kind => matches!(kind, Kind::NonNull(_)),
    })
}

/// The part of a branching node that decides whether the rest of it runs.
pub fn test_of(module: &Module, node: NodeId) -> Option<NodeId> {
    match module.kind(node) {
        Kind::If { test, .. }
        | Kind::Conditional { test, .. }
        | Kind::DoWhile { test, .. }
        | Kind::Switch { subject: test, .. } => Some(test),
        Kind::For { test, .. } => test,
        Kind::Binary { operator, left, .. } if operator.may_short_circuit() => Some(left),
        _ => None,
    }
}

/// Whether an assignment stores its right side as it is.
pub fn is_plain(operator: AssignOp) -> bool {
    use AssignOp::{AndAssign, Assign, NullishAssign, OrAssign};
    matches!(operator, Assign | AndAssign | OrAssign | NullishAssign)
}

/// The assignment, update, `delete`, pattern element or loop that writes to `target`.
pub fn write_to(module: &Module, target: NodeId) -> Option<NodeId> {
    let is_assertion =
        |&(parent, _): &(NodeId, NodeId)| matches!(module.kind(parent), Kind::NonNull(_));
    let (parent, child) = path_up(module, target).find(|step| !is_assertion(step))?;
    match module.kind(parent) {
        Kind::Assign { target, .. }
        | Kind::PatternElement { target, .. }
        | Kind::ForIn { target, .. }
        | Kind::ForOf { target, .. } => (target == child).then_some(parent),
        Kind::Update(_) | Kind::Unary { operator: UnaryOp::Delete, .. } => Some(parent),
        _ => None,
    }
}

/// The value that a plain assignment gives `target`.
pub fn assigned_value(module: &Module, target: NodeId) -> Option<NodeId> {
    match module.kind(write_to(module, target)?) {
        Kind::Assign { operator, value, .. } if is_plain(operator) => Some(value),
        _ => None,
    }
}

/// Whether an expression is `null`, `undefined` or `void 0`.
pub fn is_nullish(module: &Module, value: NodeId) -> bool {
    match module.kind(value) {
        Kind::Null | Kind::Unary { operator: UnaryOp::Void, .. } => true,
        Kind::Ident(used) => used.symbol.is_none() && used.name == "undefined",
        _ => false,
    }
}

/// Whether `target` is deleted, or assigned `null` or `undefined`.
pub fn is_cleared(module: &Module, target: NodeId) -> bool {
    write_to(module, target).is_some_and(|write| match module.kind(write) {
        Kind::Assign { operator: AssignOp::Assign, mut value, .. } => {
            while let Kind::Assign { value: inner, .. } = module.kind(value) {
                value = inner;
            }
            is_nullish(module, value)
        }
        kind => matches!(kind, Kind::Unary { .. }),
    })
}

/// The expression inside any casts, `!` and `satisfies`.
pub fn without_assertions(module: &Module, mut value: NodeId) -> NodeId {
    while let Kind::Cast { operand, .. }
    | Kind::Satisfies { operand, .. }
    | Kind::NonNull(operand) = module.kind(value)
    {
        value = operand;
    }
    value
}

/// The items of `[...].includes`, where the list stands there or is a constant with `as const`.
pub fn listed_items(module: &Module, callee: NodeId) -> Option<&[NodeId]> {
    let Kind::Member { object, name, .. } = module.kind(callee) else { return None };
    let object = without_assertions(module, object);
    let list = match module.kind(constant_value(module, object).unwrap_or(object)) {
        Kind::AsConst(list) => list,
        _ => object,
    };
    let Kind::ArrayLiteral(items) = module.kind(list) else { return None };
    (name == "includes").then(|| module.list(items))
}

/// Whether a `Variables` statement is a `using`, which the tree holds as a constant.
pub fn is_using(module: &Module, variables: NodeId) -> bool {
    module.source(variables).split_whitespace().next() == Some("using")
}

/// The symbol that this module binds an `Ident` to.
pub fn local_symbol(module: &Module, name: NodeId) -> Option<SymbolId> {
    let Kind::Ident(used) = module.kind(name) else { return None };
    used.symbol
}

/// The `Variable`, `Parameter` or `PatternElement` that declares a name of this module.
pub fn local_declaration(module: &Module, name: NodeId) -> Option<NodeId> {
    let binding = *module.symbol(local_symbol(module, name)?).declarations.first()?;
    module.parent(binding).filter(|_| matches!(module.kind(binding), Kind::Binding { .. }))
}

/// The initializer of the variable that a name refers to, unless it is assigned again.
pub fn constant_value(module: &Module, name: NodeId) -> Option<NodeId> {
    let is_assigned =
        module.symbol(local_symbol(module, name)?).flags.contains(SymbolFlags::ASSIGNED);
    match module.kind(local_declaration(module, name)?) {
        Kind::Variable { initializer, .. } if !is_assigned => initializer,
        _ => None,
    }
}

/// The function of which a name is a parameter, or a part of one.
pub fn taker_of(module: &Module, name: NodeId) -> Option<NodeId> {
    let declaration = local_declaration(module, name)?;
    let mut around = std::iter::once(declaration).chain(module.ancestors(declaration));
    let owner = around.find(|&outer| {
        matches!(module.kind(outer), Kind::Parameter { .. } | Kind::Variable { .. })
    })?;
    module.parent(owner).filter(|_| matches!(module.kind(owner), Kind::Parameter { .. }))
}
