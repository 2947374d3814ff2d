//! The conditions before a cast that speak for it.

use soundcheck_semantic::syntax::{constant_value, local_symbol, taker_of};
use soundcheck_symbols::{AssignOp, BinaryOp};

use super::backing::Assertion;
use crate::checks::prelude::*;

impl Assertion {
    /// Whether a condition before the cast tests the operand, what it is read from, or a part of it.
    pub(super) fn is_checked(&self, sema: &mut Semantics) -> bool {
        let module = sema.module(self.node.file);
        let relatives = relatives(sema, self.value);
        sema.guards(self.node).into_iter().any(|guard| {
            let test = self.node.to(guard.test);
            let is_presence = |node: NodeId| node == guard.test && guard.outcome != Outcome::Switched;
            sema.tested_nodes(test).into_iter().any(|node| {
                matches!(module.kind(node), Kind::Ident(_) | Kind::Member { .. } | Kind::Index { .. })
                    && [Some(node), destructured_from(module, node)].into_iter().flatten().any(|tested| {
                        relatives.iter().any(|&relative| sema.is_same_reference(relative, self.node.to(tested)))
                    })
                    // That a value is there says nothing of its kind.
                    && (!is_presence(node) || self.only_drops_null(sema) && sema.is_same_reference(self.value, self.node.to(node)))
            }) && sema.is_check(test.file, guard)
        })
    }

    /// Whether a condition before the cast calls something with its relatives, as `has(key)` does.
    pub(super) fn is_asked_before(&self, sema: &mut Semantics) -> bool {
        let (module, relatives) = (sema.module(self.node.file), relatives(sema, self.value));
        sema.guards(self.node).into_iter().any(|guard| {
            let calls = module
                .subtree(guard.test)
                .filter(|&node| matches!(module.kind(node), Kind::Call { .. }));
            calls.flat_map(|call| module.subtree(call)).any(|node| {
                relatives
                    .iter()
                    .any(|&relative| sema.is_same_reference(relative, self.node.to(node)))
            }) && sema.is_check(self.node.file, guard)
        })
    }

    /// Whether the cast drops the `null` of a call that a condition before it has made too, as
    /// `hasUser()` calls `getUser()`.
    fn is_looked_up_before(&self, sema: &mut Semantics) -> bool {
        let module = sema.module(self.node.file);
        let made = constant_value(module, self.value.node).unwrap_or(self.value.node);
        let called = |sema: &mut Semantics, call: NodeRef| match sema.kind(call) {
            Kind::Call { callee, .. } => sema.implementation(call.to(callee)),
            _ => None,
        };
        let Some(getter) = called(sema, self.node.to(made)) else { return false };
        self.only_drops_null(sema)
            && sema.guards(self.node).into_iter().any(|guard| {
                called(sema, self.node.to(guard.test)).is_some_and(|test| {
                    let home = sema.module(test.file);
                    let results = syntax::returned_values(home, test.node);
                    let mut nodes = results.iter().flat_map(|&result| home.subtree(result));
                    test == getter || nodes.any(|node| called(sema, test.to(node)) == Some(getter))
                })
            })
    }

    /// Whether something other than a test of the operand has settled its type.
    pub(super) fn is_settled(&self, sema: &mut Semantics) -> bool {
        self.is_tagged(sema)
            || self.is_filtered(sema)
            || self.is_normalised(sema)
            || self.fills_a_parameter(sema)
            || self.is_looked_up_before(sema)
            || self.is_asked_for(sema)
    }

    /// The operand is a call whose flags rule out each result that does not fit.
    fn is_asked_for(&self, sema: &mut Semantics) -> bool {
        let Kind::Call { callee, .. } = sema.kind(self.value) else { return false };
        let is_union = sema.is(self.source, TypeFlags::UNION);
        let Some(function) = is_union.then(|| sema.implementation(self.value.to(callee))).flatten()
        else {
            return false;
        };
        let module = sema.module(function.file);
        let (mut results, mut is_any_ruled_out) =
            (syntax::returned_values(module, function.node), false);
        while let Some(result) = results.pop() {
            if let Kind::Conditional { then, otherwise, .. } = module.kind(result) {
                results.extend([then, otherwise]);
                continue;
            }
            let is_ruled_out = sema.guards(function.to(result)).into_iter().any(|guard| {
                let opposite = match flag_value(sema, self.value, function, guard.test) {
                    Some(true) => Outcome::Falsy,
                    Some(false) => Outcome::Truthy,
                    None => return false,
                };
                guard.is_certain && guard.outcome == opposite
            });
            is_any_ruled_out |= is_ruled_out;
            if !is_ruled_out
                && let ty = sema.type_of(function.to(result))
                && sema.is_assignable(ty, self.target) != Answer::Yes
            {
                return false;
            }
        }
        is_any_ruled_out
    }

    /// One parameter says what another is, as in `switch (kind) { case "book": item as Book }`.
    fn is_tagged(&self, sema: &mut Semantics) -> bool {
        let module = sema.module(self.node.file);
        let Some(function) = taker_of(module, self.value.node) else { return false };
        let forms = sema.non_nullable(self.source);
        sema.is(forms, TypeFlags::UNION)
            && !self.only_drops_null(sema)
            && sema.guards(self.node).into_iter().any(|guard| {
                let tag =
                    match module.kind(guard.test) {
                        Kind::Binary {
                            operator: BinaryOp::EqEq | BinaryOp::EqEqEq, left, ..
                        } if guard.outcome == Outcome::Truthy => left,
                        _ if guard.outcome == Outcome::Switched => guard.test,
                        _ => return false,
                    };
                taker_of(module, tag) == Some(function)
            })
    }

    /// The operand comes from an item of a list that `filter` has just been through.
    fn is_filtered(&self, sema: &mut Semantics) -> bool {
        let module = sema.module(self.node.file);
        relatives(sema, self.value).into_iter().any(|name| {
            let slot = taker_of(module, name.node).and_then(|callback| Slot::of(module, callback));
            let Some(Slot::Argument { call, .. }) = slot else { return false };
            let list = sema.library_call(name.to(call)).and_then(|call| call.receiver);
            list.is_some_and(|list| {
                sema.has_effect(
                    name.to(constant_value(module, list).unwrap_or(list)),
                    Effects::TESTS,
                )
            })
        })
    }

    /// An earlier statement of a function replaces a value that would not do, as
    /// `if (!options.port) options.port = 80` does.
    fn is_normalised(&self, sema: &mut Semantics) -> bool {
        let module = sema.module(self.node.file);
        let mut places = vec![self.value];
        places.extend(destructured_from(module, self.value.node).map(|whole| self.node.to(whole)));
        let names = relatives(sema, self.value);
        let symbols = names.iter().filter_map(|name| local_symbol(module, name.node));
        let earlier =
            symbols.flat_map(|symbol| module.uses(symbol)).filter(|&&name| name < self.node.node);
        let paths = earlier.take(Limit::Neighbors.value()).flat_map(|&name| {
            std::iter::successors(Some(name), |&inner| {
                module.parent(inner).filter(|&outer| {
                    Access::of(module, outer).is_some_and(|(object, _)| object == inner)
                })
            })
        });
        paths.into_iter().any(|target| {
            let Some(write) = syntax::write_to(module, target) else { return false };
            let (object, target) =
                (Access::of(module, target).map(|(object, _)| object), self.node.to(target));
            let is_about = sema.is_same_reference(self.value, target)
                || object.is_some_and(|object| {
                    places.iter().any(|&place| sema.is_same_reference(place, target.to(object)))
                        && (places.len() == 1
                            || module.name(target.node) == module.name(self.value.node))
                });
            is_about
                && module
                    .enclosing_function(write)
                    .is_some_and(|function| module.contains(function, self.node.node))
                && is_default(sema, target, write)
        })
    }

    /// `if (!out) out = new Point() as T` runs only for a caller who gave no value to choose `T` by.
    fn fills_a_parameter(&self, sema: &mut Semantics) -> bool {
        let module = sema.module(self.node.file);
        let Some(Slot::Assignment(target)) = Slot::of(module, self.node.node) else { return false };
        sema.is(self.target, TypeFlags::VARIABLE)
            && taker_of(module, target).is_some()
            && syntax::write_to(module, target)
                .is_some_and(|write| is_default(sema, self.node.to(target), write))
    }
}

/// The `true` or `false` that a call, or the default, gives the parameter which `name` reads.
fn flag_value(
    sema: &mut Semantics,
    call: NodeRef,
    function: NodeRef,
    name: NodeId,
) -> Option<bool> {
    let module = sema.module(function.file);
    let parameter = syntax::local_declaration(module, name)?;
    let position = syntax::parameters(module, function.node).binary_search(&parameter).ok()?;
    let given = match (sema.invocation(call)?.arguments.get(position), module.kind(parameter)) {
        (Some(&argument), _) => call.to(argument),
        (None, Kind::Parameter { initializer: Some(default), .. }) => function.to(default),
        _ => return Some(false),
    };
    let Kind::Boolean(value) = sema.kind(given) else { return None };
    Some(value)
}

/// Whether an assignment runs only after a test of its own target.
fn is_default(sema: &mut Semantics, target: NodeRef, write: NodeId) -> bool {
    let Kind::Assign { operator, .. } = sema.kind(target.to(write)) else { return false };
    matches!(operator, AssignOp::NullishAssign | AssignOp::OrAssign)
        || sema.guards(target).first().is_some_and(|guard| {
            let nodes = sema.tested_nodes(target.to(guard.test));
            guard.outcome != Outcome::Returned
                && nodes.into_iter().any(|node| sema.is_same_reference(target, target.to(node)))
        })
}

/// The operand, and the references that it is read from or computed from.
fn relatives(sema: &mut Semantics, value: NodeRef) -> Vec<NodeRef> {
    let module = sema.module(value.file);
    let (mut all, mut next) = (vec![value.node], 0);
    while let Some(&node) = all.get(next).filter(|_| next < Limit::Neighbors.value()) {
        let inner: Vec<_> = match module.kind(node) {
            Kind::Member { object, .. } => vec![object],
            Kind::Call { callee, arguments, .. } => {
                let receiver = Access::of(module, callee).map(|(object, _)| object);
                receiver.into_iter().chain(module.list(arguments).iter().copied()).collect()
            }
            Kind::Ident(_) => constant_value(module, node)
                .or_else(|| destructured_from(module, node))
                .into_iter()
                .collect(),
            Kind::Function(_) | Kind::ObjectLiteral(_) => Vec::new(),
            Kind::Cast { operand, .. } => vec![operand],
            _ => module.children(node).collect(),
        };
        for node in inner {
            all.extend(Some(node).filter(|node| !all.contains(node)));
        }
        next += 1;
    }
    let is_variable = |node| match local_symbol(module, node) {
        Some(symbol) => {
            module.symbol(symbol).flags.intersects(SymbolFlags::VARIABLE | SymbolFlags::PARAMETER)
        }
        None => matches!(module.kind(node), Kind::Member { .. } | Kind::Index { .. }),
    };
    all.into_iter().filter(|&node| is_variable(node)).map(|node| value.to(node)).collect()
}

fn destructured_from(module: &Module, name: NodeId) -> Option<NodeId> {
    let element = syntax::local_declaration(module, name)?;
    let pattern = module
        .parent(element)
        .filter(|_| matches!(module.kind(element), Kind::PatternElement { .. }))?;
    let Kind::Variable { initializer, .. } = module.kind(module.parent(pattern)?) else {
        return None;
    };
    initializer
}
