//! Tells the expressions whose type is written somewhere from those that need inference.

use soundcheck_compat::{Checker, NodeRef, SignatureKind};
use soundcheck_symbols::{Kind, Module, NodeId};

use super::callee::value_declaration;
use super::slot::Slot;

/// Whether the type of an expression or pattern can be had without resolving a generic call.
pub(crate) fn is_cheap(checker: &mut Checker, value: NodeRef) -> bool {
    is_cheap_within(checker, value, 16)
}

fn is_cheap_within(checker: &mut Checker, mut at: NodeRef, hops: u32) -> bool {
    for left in (0..hops).rev() {
        let module = checker.module(at.file);
        at.node = match module.kind(at.node) {
            Kind::Ident(_) | Kind::Member { .. } if let Some(declaration) = named(checker, at) => {
                at.file = declaration.file;
                declaration.node
            }
            Kind::Binding { .. }
            | Kind::PatternElement { .. }
            | Kind::ObjectPattern(_)
            | Kind::ArrayPattern(_) => module.parent(at.node).unwrap_or(at.node),
            Kind::Variable { annotation: None, initializer: Some(inner), .. }
            | Kind::Member { object: inner, .. }
            | Kind::Index { object: inner, .. }
            | Kind::NonNull(inner)
            | Kind::Await(inner) => inner,
            Kind::Variable { annotation: None, .. } => {
                match module.parent(at.node).map(|it| module.kind(it)) {
                    Some(Kind::ForOf { subject, .. }) => subject,
                    _ => return true,
                }
            }
            Kind::Parameter { annotation: None, .. } => {
                let call =
                    module.parent(at.node).and_then(|function| typing_call(module, function));
                return call.is_none_or(|it| infers_nothing(checker, at.to(it), left));
            }
            Kind::Call { .. } | Kind::New { .. } => return infers_nothing(checker, at, left),
            Kind::TaggedTemplate { .. } | Kind::Yield { .. } => return false,
            _ => return true,
        };
    }
    false
}

/// The declaration behind a name, or behind a member of something imported.
fn named(checker: &mut Checker, at: NodeRef) -> Option<NodeRef> {
    let module = checker.module(at.file);
    let first = module.children(at.node).next().unwrap_or(at.node);
    let Kind::Ident(used) = module.kind(first) else { return None };
    let declaration = *module.symbol(used.symbol?).declarations.first()?;
    match module.kind(declaration) {
        Kind::Import { .. } => value_declaration(checker, at),
        _ => (first == at.node).then(|| at.to(declaration)),
    }
}

/// The call that gives a function literal the types of its parameters.
fn typing_call(module: &Module, mut function: NodeId) -> Option<NodeId> {
    loop {
        match Slot::of(module, function)?.root(module)? {
            Slot::Argument { call, .. } => return Some(call),
            Slot::Return(outer) if module.as_function(outer)?.return_type.is_none() => {
                function = outer
            }
            _ => return None,
        }
    }
}

fn infers_nothing(checker: &mut Checker, call: NodeRef, hops: u32) -> bool {
    let (callee, type_arguments, kind) = match checker.kind(call) {
        Kind::Call { callee, type_arguments, .. } => (callee, type_arguments, SignatureKind::Call),
        Kind::New { callee, type_arguments, .. } => {
            (callee, type_arguments, SignatureKind::Construct)
        }
        _ => return true,
    };
    if !is_cheap_within(checker, call.to(callee), hops) {
        return false;
    }
    if !type_arguments.is_empty() {
        // To choose among overloads, the body of a callback has to be typed.
        let module = checker.module(call.file);
        return module.children(call.node).all(|it| module.as_function(it).is_none());
    }
    let callee = checker.type_of_expression(call.to(callee));
    let callee = checker.non_nullable(callee);
    let all = checker.signatures(callee, kind).unwrap_or_default();
    all.into_iter().all(|it| checker.signature(it).type_parameters.is_empty())
}
