//! Questions about the tree that several rules ask.

use soundcheck_symbols::{FunctionKind, Kind, Modifiers, Module, NodeId, Span, SymbolId};

/// The range that stands for a node in a report: a declaration's name, or else all of it.
pub(crate) fn headline(module: &Module, node: NodeId) -> Span {
    let whole = module.span(node);
    if let Kind::TypeParameter { name, modifiers, .. } = module.kind(node)
        && modifiers.is_empty()
    {
        return Span { end: whole.end.min(whole.start + name.as_str().len() as u32), ..whole };
    }
    let name = module.name_node(node).map(|name| module.span(name));
    name.filter(|name| name.start < name.end).unwrap_or(whole)
}

/// Each ancestor, from the parent outwards, with its child that leads to `node`.
pub(crate) fn path_up(module: &Module, node: NodeId) -> impl Iterator<Item = (NodeId, NodeId)> {
    module
        .ancestors(node)
        .scan(node, |child, parent| Some((parent, std::mem::replace(child, parent))))
}

/// The symbol of this module that a name in a type refers to.
pub(crate) fn named_type(module: &Module, node: NodeId) -> Option<SymbolId> {
    let Kind::EntityName { used, .. } = module.kind(node) else { return None };
    used.symbol
}

/// Whether a type reference is one of those after an interface's `extends` or a class's `implements`.
pub(crate) fn is_heritage(module: &Module, reference: NodeId) -> bool {
    module.parent(reference).is_some_and(|owner| match module.kind(owner) {
        Kind::Interface { .. } => true,
        Kind::Class(id) => module.list(module.class(id).implements).contains(&reference),
        _ => false,
    })
}

/// Whether a node is in a `declare module "name"` block.
pub(crate) fn is_in_ambient_module(module: &Module, node: NodeId) -> bool {
    let mut blocks =
        module.ancestors(node).filter(|&it| matches!(module.kind(it), Kind::Namespace { .. }));
    blocks.any(|it| module.source(module.name_node(it).unwrap_or(it)).starts_with(['"', '\'']))
}

/// Whether a declaration is written to merge with others that the project may not hold.
pub(crate) fn is_augmentation(module: &Module, node: NodeId) -> bool {
    (module.is_declaration_file && !module.is_module)
        || module
            .ancestors(node)
            .any(|it| matches!(module.kind(it), Kind::Namespace { name: None, .. }))
        || is_in_ambient_module(module, node)
}

/// The overload signatures that come before a function's implementation.
pub(crate) fn overloads_before(module: &Module, node: NodeId) -> Vec<NodeId> {
    let Some(function) = module.as_function(node).filter(|it| it.body.is_some()) else {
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
        module.as_function(other).is_some_and(|it| it.body.is_none())
            && identity(other) == identity(node)
    };
    let earlier = &siblings[..siblings.partition_point(|&other| other < node)];
    earlier.iter().rev().take_while(is_overload).copied().collect()
}
