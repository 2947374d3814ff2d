//! What was checked on the way to a node, by the core's control-flow graph.

use soundcheck_symbols::{Kind, NodeId};

use crate::syntax::{constant_value, own_nodes};
use crate::{Condition, FileId, Limit, NodeRef, Outcome, Semantics};

impl Semantics<'_, '_> {
    /// The conditions that dominate a node, the nearest first. Those around an enclosing function
    /// follow its own, though they may no longer hold when it runs.
    pub fn guards(&mut self, node: NodeRef) -> Vec<Condition> {
        let mut guards = Vec::new();
        let mut place = node;
        while place.node != NodeId::ROOT && self.within(Limit::Neighbors, guards.len()) {
            guards.extend(self.checker.conditions(place, Limit::Neighbors.value()));
            place = self.flow_container(place);
        }
        guards
    }

    /// The nodes of a test, and those of the constants that it names.
    pub fn tested_nodes(&self, test: NodeRef) -> Vec<NodeId> {
        let module = self.module(test.file);
        let is_flag = |&value: &NodeId| {
            matches!(
                module.kind(value),
                Kind::Binary { .. } | Kind::Unary { .. } | Kind::Call { .. } | Kind::Member { .. }
            )
        };
        let constants = module.subtree(test.node).filter_map(|name| constant_value(module, name));
        let constants = constants.filter(is_flag).flat_map(|value| module.subtree(value));
        module.subtree(test.node).chain(constants).collect()
    }

    /// Whether a condition decides anything. A call statement does only if it asserts, or if its
    /// code has a `throw`. This needs types, so ask only about the conditions that matter.
    pub fn is_check(&mut self, file: FileId, guard: Condition) -> bool {
        let Kind::Call { callee, .. } = self.kind(file.node(guard.test)) else { return true };
        if guard.outcome != Outcome::Returned {
            return true;
        }
        let ty = self.type_of(file.node(callee));
        self.call_signatures(ty).unwrap_or_default().into_iter().any(|id| {
            let throws = self.signature(id).declaration.is_some_and(|function| {
                let module = self.module(function.file);
                own_nodes(module, function.node)
                    .any(|node| matches!(module.kind(node), Kind::Throw(_)))
            });
            throws || self.checker.predicate(id).is_some_and(|predicate| predicate.asserts)
        })
    }
}
