//! What the syntax of a function says about the promise that it returns.

use soundcheck_compat::{Checker, Global, NodeRef, SignatureKind};
use soundcheck_symbols::{FunctionKind, Kind, Modifiers, Module, Name, NodeId, Role, Span};

use crate::flow::{MethodCall, declared_member, implementation, is_cheap, returned_values};
use crate::syntax::{headline, path_up};

pub(crate) fn is_async(module: &Module, function: NodeId) -> bool {
    module.modifiers(function) & (Modifiers::ASYNC | Modifiers::GENERATOR) == Modifiers::ASYNC
}

/// False where it is cheap to see that a function with a body, or a field, gives no promise.
pub(crate) fn may_return_promise(checker: &mut Checker, node: NodeRef) -> bool {
    let module = checker.module(node.file);
    let function = match module.kind(node.node) {
        Kind::Property { initializer: Some(value), .. } => value,
        _ => node.node,
    };
    let Some(syntax) = module.as_function(function) else { return false };
    match syntax.return_type {
        _ if syntax.body.is_none() || syntax.kind == FunctionKind::Getter => false,
        _ if is_async(module, function) => true,
        Some(annotation) => module.source(annotation).contains("Promise"),
        None => returned_values(module, function)
            .into_iter()
            .any(|it| makes_promise(checker, node.to(it))),
    }
}

/// Whether an expression is a call that is declared to give a promise, or may evaluate to one.
fn makes_promise(checker: &mut Checker, value: NodeRef) -> bool {
    let module = checker.module(value.file);
    let is_call = |&it: &NodeId| {
        matches!(module.kind(it), Kind::Call { .. } | Kind::New { .. } | Kind::ImportCall(_))
    };
    let is_choice = |it| matches!(module.kind(it), Kind::Conditional { .. } | Kind::Binary { .. });
    let operands = module.subtree_where(value.node, is_choice).take(if is_choice(value.node) {
        usize::MAX
    } else {
        1
    });
    operands.filter(is_call).any(|call| {
        let (Kind::Call { callee, .. } | Kind::New { callee, .. }) = module.kind(call) else {
            return true;
        };
        let callee = value.to(callee);
        if matches!(
            module.name(callee.node).map(Name::as_str),
            Some("Promise" | "then" | "catch" | "finally")
        ) {
            return true;
        }
        if !is_cheap(checker, callee) {
            return false;
        }
        let ty = checker.type_of_expression(callee);
        let ty = checker.non_nullable(ty);
        let first =
            checker.signatures(ty, SignatureKind::Call).unwrap_or_default().first().copied();
        first
            .map(|it| checker.return_type(it))
            .is_some_and(|it| checker.is_global_type(it, Global::Promise))
    })
}

/// The range of a function up to its body, or the usual range of any other node.
pub(crate) fn function_head(module: &Module, node: NodeId) -> Span {
    let whole = module.span(node);
    match module.as_function(node).filter(|it| it.name.is_none()).and_then(|it| it.body) {
        Some(body) => {
            let head = &module.text[whole.start as usize..module.span(body).start as usize];
            Span { end: whole.start + head.trim_end().len() as u32, ..whole }
        }
        None => headline(module, node),
    }
}

/// Whether all that a function waits for is in a `try` with a `catch` or ends in `.catch(...)`, or
/// it only forwards a promise of which nothing is known.
pub(crate) fn catches_its_failure(checker: &mut Checker, function: NodeRef) -> bool {
    is_settled(checker, function, 0)
}

fn is_settled(checker: &mut Checker, function: NodeRef, depth: u32) -> bool {
    let module = checker.module(function.file);
    let Some(body) = module.as_function(function.node).and_then(|it| it.body) else { return false };
    if !is_async(module, function.node) {
        let values = returned_values(module, function.node);
        return !values.is_empty()
            && values.into_iter().all(|it| {
                only_resolves(module, it)
                    || cannot_reject(checker, function.to(it), depth).is_some()
                    || depth == 0 && is_opaque_call(checker, function.to(it))
            });
    }
    let mut is_guarded = ends_in_catch(module, body);
    for node in module.subtree_where(body, |it| module.as_function(it).is_none()) {
        let is_safe = match module.kind(node) {
            Kind::Try { handler: Some(_), .. } => true,
            Kind::Await(_) if is_in_try(module, body, node) => true,
            // A pause guards nothing: what follows it may still throw.
            Kind::Await(promise) => {
                cannot_reject(checker, function.to(promise), depth) == Some(Safety::Caught)
            }
            Kind::Throw(_) | Kind::ForOf { is_await: true, .. } => is_in_try(module, body, node),
            _ => continue,
        };
        if !is_safe {
            return false;
        }
        is_guarded = true;
    }
    is_guarded
}

#[derive(PartialEq)]
enum Safety {
    Caught,
    Forwarded,
}

/// Why the promise of a call cannot reject, if that is in sight.
fn cannot_reject(checker: &mut Checker, call: NodeRef, depth: u32) -> Option<Safety> {
    const MAX_DEPTH: u32 = 2;
    let module = checker.module(call.file);
    let Kind::Call { callee, .. } = module.kind(call.node) else { return None };
    if ends_in_catch(module, call.node) {
        return Some(Safety::Caught);
    }
    let function = implementation(checker, call.to(callee)).filter(|_| depth < MAX_DEPTH)?;
    let home = checker.module(function.file);
    if is_async(home, function.node) && never_waits(home, function.node) {
        return Some(Safety::Forwarded);
    }
    let safety = if is_async(home, function.node) { Safety::Caught } else { Safety::Forwarded };
    is_settled(checker, function, depth + 1).then_some(safety)
}

/// Whether a node is in a `try` with a `catch`. Its clean-up counts too, unless that throws.
fn is_in_try(module: &Module, body: NodeId, node: NodeId) -> bool {
    let throws = matches!(module.kind(node), Kind::Throw(_));
    path_up(module, node).take_while(|it| it.1 != body).any(|(parent, child)| {
        matches!(module.kind(parent), Kind::Try { block, handler: Some(_), .. } if block == child || !throws)
    })
}

fn ends_in_catch(module: &Module, mut promise: NodeId) -> bool {
    while let Some(call) = MethodCall::at(module, promise) {
        match call.name.as_str() {
            "finally" => promise = call.receiver,
            name => return name == "catch" || name == "then" && call.arguments.len() == 2,
        }
    }
    false
}

/// A call of a method whose code is not in sight, such as `logger.info(line)`, or of a function
/// that a dependency hands out.
fn is_opaque_call(checker: &mut Checker, call: NodeRef) -> bool {
    let Kind::Call { callee, .. } = checker.kind(call) else { return false };
    let callee = call.to(callee);
    if implementation(checker, callee).is_some() {
        return false;
    }
    if let Some(member) = declared_member(checker, callee) {
        return !checker.is_library(member.file)
            && !matches!(checker.kind(member), Kind::Binding { .. });
    }
    let signature = checker.resolved_signature(call).ok().flatten();
    signature
        .and_then(|it| checker.signature(it).declaration)
        .is_some_and(|it| is_foreign_type(checker, it))
}

/// A function type or method of a dependency, as against a function that it exports.
pub(crate) fn is_foreign_type(checker: &Checker, function: NodeRef) -> bool {
    let module = checker.module(function.file);
    module.role == Role::Dependency
        && module.as_function(function.node).is_some_and(|it| it.kind != FunctionKind::Declaration)
}

/// An async function that does its work at once, so that its promise stands for nothing.
pub(crate) fn never_waits(module: &Module, function: NodeId) -> bool {
    let Some(body) = module.as_function(function).and_then(|it| it.body) else { return false };
    let defers = |it| {
        matches!(
            module.kind(it),
            Kind::Await(_)
                | Kind::Throw(_)
                | Kind::Return(Some(_))
                | Kind::ForOf { is_await: true, .. }
        )
    };
    matches!(module.kind(body), Kind::Block(all) if !all.is_empty())
        && !module.subtree_where(body, |it| module.as_function(it).is_none()).any(defers)
}

/// `new Promise((resolve) => ...)`, which has no way to reject.
fn only_resolves(module: &Module, promise: NodeId) -> bool {
    let Kind::New { arguments, .. } = module.kind(promise) else { return false };
    module.list(arguments).first().is_some_and(|&executor| {
        module.as_function(executor).is_some_and(|it| module.list(it.parameters).len() == 1)
            && !module
                .subtree(executor)
                .any(|it| matches!(module.kind(it), Kind::Throw(_) | Kind::Await(_)))
    })
}
