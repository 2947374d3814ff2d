//! Which assignment a use of a variable sees, judged by position alone.

use soundcheck_symbols::{AssignOp, Kind, Module, NodeId, SymbolFlags, SymbolId};

/// The `=` that has this node for its target, and its value.
pub(super) fn assignment_to(module: &Module, target: NodeId) -> Option<(NodeId, NodeId)> {
    let parent = module.parent(target)?;
    match module.kind(parent) {
        Kind::Assign { operator: AssignOp::Assign, target: written, value }
            if written == target =>
        {
            Some((parent, value))
        }
        _ => None,
    }
}

/// Whether `earlier` ends before `later` starts.
pub(super) fn precedes(module: &Module, earlier: NodeId, later: NodeId) -> bool {
    earlier < later && !module.contains(earlier, later)
}

/// Whether the statement that holds `earlier` runs on every way to `later`.
pub(super) fn dominates(module: &Module, earlier: NodeId, later: NodeId) -> bool {
    let statement = module.parent(earlier);
    let statement = statement.filter(|&it| matches!(module.kind(it), Kind::ExpressionStatement(_)));
    precedes(module, earlier, later)
        && statement.and_then(|it| module.parent(it)).is_some_and(|block| {
            matches!(module.kind(block), Kind::Block(_) | Kind::Root(_) | Kind::Case { .. })
                && module.contains(block, later)
        })
}

/// The uses of a variable that may read what the binding or assignment `given` put there.
pub(super) fn readers(module: &Module, symbol: SymbolId, given: NodeId) -> Vec<NodeId> {
    const MAX_ASSIGNMENTS: usize = 16;
    const WINDOW: usize = 64;
    let uses = module.uses(symbol);
    let is_value = |&it: &NodeId| matches!(module.kind(it), Kind::Ident(_));
    if !module.symbol(symbol).flags.contains(SymbolFlags::ASSIGNED) {
        return uses.iter().copied().filter(is_value).collect();
    }
    // Only nearby uses are read, so that many assignments to one variable stay linear.
    let here = uses.partition_point(|&it| it < given);
    let all = uses[here.saturating_sub(WINDOW / 4)..].iter().copied().take(WINDOW).filter(is_value);
    let assignments = all.clone().filter_map(|it| assignment_to(module, it));
    let later: Vec<_> = assignments.filter(|it| it.0 > given).take(MAX_ASSIGNMENTS).collect();
    // `if (shared) list = list.slice()` is taken to guard what follows.
    let is_remade =
        |value| module.subtree(value).any(|it| module.uses(symbol).binary_search(&it).is_ok());
    let later: Vec<_> = later.into_iter().map(|(at, value)| (at, is_remade(value))).collect();
    let home = module.enclosing_function(given);
    let sees_it = |&reader: &NodeId| {
        let is_replaced = later.iter().any(|&(at, is_remade)| {
            dominates(module, at, reader) || is_remade && precedes(module, at, reader)
        });
        !is_replaced
            && (precedes(module, given, reader) || module.enclosing_function(reader) != home)
    };
    all.filter(sees_it).collect()
}
