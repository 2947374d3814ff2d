//! The variables and fields that a value is read from, or made of, within one file.

use soundcheck_symbols::{Kind, Module, Name, NodeId, SymbolFlags, SymbolId};

use super::library::MethodCall;
use super::slot::passes_on;
use super::variables::assignment_to;

#[derive(Clone, Copy, PartialEq)]
enum Root {
    Variable(SymbolId),
    Field(Name),
}

/// Whether two expressions are read from, or made of, the same variable or field.
pub(super) fn share_a_root(module: &Module, one: NodeId, other: NodeId) -> bool {
    let others = roots(module, other);
    roots(module, one).iter().any(|root| others.contains(root))
}

fn roots(module: &Module, value: NodeId) -> Vec<Root> {
    const MAX_STEPS: usize = 64;
    let (mut roots, mut pending) = (Vec::new(), vec![value]);
    for _ in 0..MAX_STEPS {
        let Some(node) = pending.pop() else { break };
        match module.kind(node) {
            Kind::Ident(used) => {
                if let Some(symbol) = used.symbol.filter(|&it| !roots.contains(&Root::Variable(it)))
                {
                    roots.push(Root::Variable(symbol));
                    pending.extend(values_of(module, symbol));
                }
            }
            Kind::Member { object, name, .. } if module.kind(object) == Kind::This => {
                roots.push(Root::Field(name));
            }
            Kind::Member { name, .. } if name == "length" || name == "size" => {}
            Kind::New { callee, .. }
                if !matches!(module.source(callee), "Array" | "Map" | "Set") => {}
            Kind::Member { object: inner, .. }
            | Kind::Index { object: inner, .. }
            | Kind::Cast { operand: inner, .. }
            | Kind::Await(inner)
            | Kind::Spread(inner) => pending.push(inner),
            Kind::Call { arguments, .. } | Kind::New { arguments, .. } => {
                pending.extend(module.list(arguments));
                pending.extend(MethodCall::at(module, node).map(|it| it.receiver));
            }
            Kind::ArrayLiteral(all) => pending.extend(module.list(all)),
            Kind::ObjectLiteral(all) => pending.extend(
                module.list(all).iter().filter(|&&it| matches!(module.kind(it), Kind::Spread(_))),
            ),
            _ => pending.extend(module.children(node).filter(|&it| passes_on(module, node, it))),
        }
    }
    roots
}

/// The expressions that a variable gets its value, or a part of whose value it gets, from.
fn values_of(module: &Module, symbol: SymbolId) -> Vec<NodeId> {
    let declared = module.symbol(symbol);
    let mut values: Vec<_> =
        declared.declarations.first().and_then(|&it| taken_apart(module, it)).into_iter().collect();
    if declared.flags.contains(SymbolFlags::ASSIGNED) {
        values.extend(
            module.uses(symbol).iter().filter_map(|&it| Some(assignment_to(module, it)?.1)),
        );
    }
    values
}

fn taken_apart(module: &Module, binding: NodeId) -> Option<NodeId> {
    let is_pattern = |&it: &NodeId| {
        matches!(
            module.kind(it),
            Kind::PatternElement { .. } | Kind::ObjectPattern(_) | Kind::ArrayPattern(_)
        )
    };
    let owner = module.ancestors(binding).find(|it| !is_pattern(it))?;
    let around = module.parent(owner)?;
    match (module.kind(owner), module.kind(around)) {
        (Kind::Variable { .. }, Kind::ForOf { subject, .. } | Kind::ForIn { subject, .. }) => {
            Some(subject)
        }
        (Kind::Variable { initializer, .. }, _) => initializer,
        (Kind::Parameter { .. }, _) => MethodCall::at(module, module.parent(around)?)
            .filter(MethodCall::visits)
            .map(|it| it.receiver),
        _ => None,
    }
}
