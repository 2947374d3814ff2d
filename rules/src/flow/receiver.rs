//! What `this` is, and whether a function uses it.

use soundcheck_symbols::{Chain, FunctionKind, Kind, Module, NodeId};

fn binds_this(module: &Module, node: NodeId) -> bool {
    match module.kind(node) {
        Kind::Function(id) => module.function(id).kind != FunctionKind::Arrow,
        Kind::Property { .. } | Kind::StaticBlock(_) => true,
        _ => false,
    }
}

/// The class whose instance, or static side, `this` is at a node.
pub(crate) fn class_around(module: &Module, node: NodeId) -> Option<NodeId> {
    let member = module.ancestors(node).find(|&it| binds_this(module, it))?;
    module.parent(member).filter(|&owner| module.as_class(owner).is_some())
}

/// Each `this` and `super` in a function that fails without a receiver.
pub(crate) fn receiver_uses(module: &Module, function: NodeId) -> impl Iterator<Item = NodeId> {
    let is_type = |node| matches!(module.kind(node), Kind::TypeQuery { .. });
    let own = module.subtree_where(function, move |it| !binds_this(module, it) && !is_type(it));
    own.filter(|&node| {
        matches!(module.kind(node), Kind::This | Kind::Super)
            && module.parent(node).is_some_and(|parent| match module.kind(parent) {
                Kind::Member { chain, .. } | Kind::Index { chain, .. } => chain != Chain::Start,
                Kind::Unary { .. } | Kind::Binary { .. } | Kind::If { .. } => false,
                _ => true,
            })
    })
}
