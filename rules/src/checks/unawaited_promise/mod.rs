mod misuse;
mod promises;

use soundcheck_semantic::syntax::{
    constant_value, is_async, local_symbol, own_nodes, parameters, returned_values,
};
use soundcheck_symbols::{BinaryOp, Chain, Span};

use self::misuse::{Misuse, only_reports};
use self::promises::Promised;
use crate::checks::prelude::*;
use crate::common::rejection::{catches_its_failure, ends_in_catch, never_waits, only_resolves};

pub(crate) const ABOUT: About = About {
    name: "unawaited-promise",
    level: Level::Warn,
    summary: "A promise that is taken for its result, or that escapes its `try`",
    kinds: &[
        RuleKind::on("condition", "A promise that is tested for truth, or compared with a constant"),
        RuleKind::on("predicate", "A promise as the answer to `filter`, `find`, `some` or `every`"),
        RuleKind::on("value", "A promise that is indexed, spread, enumerated or turned into text"),
        RuleKind::on("try", "A promise that is returned past the `catch` or `finally` around it"),
    ],
    manual: Manual {
        what: "
The promise of a call, used at once or through a variable, where the code means its result: in a
condition, as the answer of a predicate, with an index, in a spread or in a string. It also reports a
promise that is returned from a `try` without `await`, so that the `catch` never sees it fail or the
`finally` runs before it is done.

It leaves alone a test for the presence of an optional or stored promise, a returned promise that has
its own `.catch(...)` or cannot reject, and a `catch` that only throws again.

The finding is `possible` where the result could not be falsy either, where the callee neither waits nor
throws, where the tested promise is awaited afterwards, where the `catch` only reports the error and throws it
again, and where a function that is not `async` may mean its `try` for the code that throws at once.",
        why: "
A promise is an object, so it is truthy, equals no constant and has no keys, whatever it resolves to.
The compiler reports only the plain `if (promise)`. A permission check without its `await` lets
everybody in.",
        failing: "
async function isAdmin(user: string) {
  return user === \"root\";
}
export async function dropTables(user: string) {
  if (!isAdmin(user)) throw new Error(\"not allowed\");
}",
        fix: "Add the `await`. For a predicate, await all answers with `Promise.all` first, and then test them.",
        fixed: "
async function isAdmin(user: string) {
  return user === \"root\";
}
export async function dropTables(user: string) {
  if (!(await isAdmin(user))) throw new Error(\"not allowed\");
}",
        limits: "
Only `Promise`, `PromiseLike` and their subtypes count. A promise that nothing uses is left to
`no-floating-promises`, which ESLint and oxlint have.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct UnawaitedPromise {}

struct Unawaited {
    /// The expression that is misused, or the predicate.
    place: NodeRef,
    /// The call that makes the promise.
    call: Option<NodeRef>,
    function: Option<NodeRef>,
    misuse: Misuse,
    confidence: Confidence,
}

impl Violation for Unawaited {
    fn kind(&self) -> &'static str {
        match self.misuse {
            Misuse::Tested | Misuse::Compared => "condition",
            Misuse::Predicate(_) | Misuse::Items(_) => "predicate",
            Misuse::Indexed | Misuse::Converted => "value",
            Misuse::SkipsCatch(_) | Misuse::SkipsFinally(_) => "try",
        }
    }

    fn confidence(&self) -> Confidence {
        self.confidence
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let subject = sema.quote(self.place, &[]);
        let message = match self.misuse {
            Misuse::Tested => format!(
                "{subject} gives a promise, which is truthy whatever it resolves to, so this test does not see the result."
            ),
            Misuse::Compared => format!(
                "{subject} gives a promise, so this tests the promise and not its result, and always goes the same way."
            ),
            Misuse::Indexed => format!(
                "{subject} gives a promise, so this index reads from the promise and not from its result, and finds `undefined`."
            ),
            Misuse::Converted => format!(
                "{subject} gives a promise, which has none of its result's properties or text, so the result is lost here."
            ),
            Misuse::Predicate(method) => format!(
                "This predicate returns a promise, which `{method}` takes for `true` whatever it resolves to."
            ),
            Misuse::Items(method) => format!(
                "The items that `{method}` tests here are promises, so it does not see what they resolve to."
            ),
            Misuse::SkipsCatch(_) => format!(
                "{subject} is returned without `await`, so the `catch` around it does not run when the promise rejects."
            ),
            Misuse::SkipsFinally(_) => format!(
                "{subject} is returned without `await`, so the `finally` around it runs before the work is done."
            ),
        };
        let edit = self.call.and_then(|call| with_await(sema.module(call.file), call.node));
        // A variable that is assigned elsewhere too keeps the type of a promise.
        let module = sema.module(self.place.file);
        let is_one_of_several = local_symbol(module, self.place.node)
            .is_some_and(|symbol| module.symbol(symbol).flags.contains(SymbolFlags::ASSIGNED));
        let help = match (self.misuse, &edit) {
            (Misuse::Predicate(method) | Misuse::Items(method), _) => format!(
                "Get the answers first, with `await Promise.all(items.map(...))`, and let `{method}` test those."
            ),
            (_, Some(_)) => "Put `await` before the call.".to_owned(),
            (_, None) => "Make the function `async` and put `await` before the call, or go on in `.then(...)`.".to_owned(),
        };
        let description = Description::new(message, help)
            .see(self.function.filter(|&own| own != self.place), "this function returns a promise")
            .see(self.call.filter(|&call| call != self.place), "the promise is made here")
            .suggest("Add `await`", edit.filter(|_| !is_one_of_several));
        match self.misuse {
            Misuse::SkipsCatch(clause) => {
                description.see(self.place.to(clause), "this does not see the failure")
            }
            Misuse::SkipsFinally(block) => description.see(self.place.to(block), "this runs first"),
            _ => description,
        }
    }
}

/// The edit that awaits a call, if its place allows an `await`.
fn with_await(module: &Module, call: NodeId) -> Option<(Span, String)> {
    let can_wait = match module.enclosing_function(call) {
        Some(function) => module.modifiers(function).contains(Modifiers::ASYNC),
        None => module.is_module && syntax::enclosing_class(module, call).is_none(),
    };
    let (span, text) = (module.span(call), module.source(call));
    can_wait.then_some(match module.kind(module.parent(call)?) {
        Kind::Index { .. } | Kind::Unary { .. } => (span, format!("(await {text})")),
        _ => (Span { end: span.start, ..span }, "await ".to_owned()),
    })
}

impl Rule for UnawaitedPromise {
    fn nodes(&self) -> Nodes {
        Nodes::CALL | Nodes::NEW
    }

    fn check_node(&self, cx: &mut Context, call: NodeId) -> Checked {
        check_predicate(cx, call)?;
        let (module, at) = (cx.module, cx.at(call));
        let names = stored_names(module, call);
        let reads = names.iter().filter(|&&name| syntax::write_to(module, name).is_none());
        let places = std::iter::once(&call).chain(reads);
        let mut misuses = places.filter_map(|&place| Some((place, Misuse::of(module, place)?)));
        let Some(first) = misuses.next() else { return Ok(()) };
        if first.1 == Misuse::Converted && names.is_empty() && !first.1.is_confirmed(cx.sema, at) {
            return Ok(());
        }
        let Some(promised) = Promised::by_call(cx.sema, at)? else { return Ok(()) };
        for (place, misuse) in std::iter::once(first).chain(misuses) {
            let place = cx.at(place);
            let is_waited_for = || names.iter().any(|&name| is_handled(module, name));
            let confidence = match misuse {
                _ if !misuse.is_confirmed(cx.sema, place) => None,
                _ if place != at && !holds_only_promises(cx.sema, place, call) => None,
                Misuse::SkipsCatch(_) | Misuse::SkipsFinally(_) if is_waited_for() => None,
                Misuse::SkipsCatch(_) | Misuse::SkipsFinally(_) => {
                    escape_confidence(cx.sema, at, &promised, misuse)
                }
                _ if !promised.is_always && is_waited_for() => None,
                Misuse::Compared if is_presence_test(module, call, place.node) => None,
                // The code goes on to use it as the promise that it is.
                Misuse::Tested
                    if names.iter().any(|&name| name > place.node && is_resolved(module, name)) =>
                {
                    Some(Confidence::Possible)
                }
                _ => promised.confidence_as_value(cx.sema, misuse),
            };
            if let Some(confidence) = confidence {
                let (call, function) = (Some(at), promised.function);
                cx.report(place.node, Unawaited { place, call, function, misuse, confidence });
                break;
            }
        }
        Ok(())
    }
}

/// The uses of the local variable that a value is stored in.
fn stored_names(module: &Module, value: NodeId) -> &[NodeId] {
    let symbol = match Slot::of(module, value) {
        Some(Slot::Declaration(variable))
            if matches!(module.kind(variable), Kind::Variable { .. }) =>
        {
            module.declared_symbol(variable)
        }
        Some(Slot::Assignment(target)) => local_symbol(module, target),
        _ => None,
    };
    symbol.map_or(&[], |symbol| module.uses(symbol))
}

/// Whether a variable can hold nothing but promises at `name`, and that of `call` is the last of
/// them. Otherwise a test is one for presence, or has its finding from another call.
fn holds_only_promises(sema: &mut Semantics, name: NodeRef, call: NodeId) -> bool {
    let module = sema.module(name.file);
    if constant_value(module, name.node) == Some(call) {
        return true;
    }
    let value_of = |target| match module.kind(module.parent(target)?) {
        Kind::Variable { initializer, .. } => initializer,
        _ => syntax::assigned_value(module, target),
    };
    let values: Option<Vec<_>> = match constant_value(module, name.node) {
        Some(value) => Some(vec![value]),
        None => {
            let definitions = sema.definitions(name, None);
            definitions
                .writes
                .iter()
                .map(|&target| value_of(target).filter(|_| !definitions.from_entry))
                .collect()
        }
    };
    let calls: Vec<_> = values
        .into_iter()
        .flatten()
        .flat_map(|value| match module.kind(value) {
            Kind::Conditional { then, otherwise, .. } => vec![then, otherwise],
            _ => vec![value],
        })
        .collect();
    calls.last() == Some(&call)
        && calls.into_iter().all(|own| {
            Promised::by_call(sema, name.to(own))
                .is_ok_and(|found| found.is_some_and(|found| found.is_always))
        })
}

/// Whether the code knows at this name that it may have a promise.
fn is_handled(module: &Module, name: NodeId) -> bool {
    module.parent(name).is_some_and(|parent| match module.kind(parent) {
        Kind::Await(_) | Kind::Member { .. } | Kind::Call { .. } => true,
        kind => Nodes::of(kind).intersects(Nodes::INSTANCEOF | Nodes::TYPEOF),
    })
}

/// `owner?.load() ?? other` asks whether there is an owner.
fn is_presence_test(module: &Module, call: NodeId, place: NodeId) -> bool {
    !matches!(module.kind(call), Kind::Call { chain: Chain::None, .. } | Kind::New { .. })
        && module.parent(place).is_some_and(|test| {
            matches!(module.kind(test), Kind::Binary { operator: BinaryOp::NullishCoalescing, .. })
                || module.children(test).any(|operand| syntax::is_nullish(module, operand))
        })
}

fn is_resolved(module: &Module, name: NodeId) -> bool {
    module.parent(name).is_some_and(|parent| match module.kind(parent) {
        Kind::Member { name, .. } => may_have_effect(name, Effects::CHAINS),
        kind => matches!(kind, Kind::Await(_)),
    })
}

/// How sure it is that a `try` is meant for the promise that is returned from it.
fn escape_confidence(
    sema: &mut Semantics,
    call: NodeRef,
    promised: &Promised,
    misuse: Misuse,
) -> Option<Confidence> {
    let module = sema.module(call.file);
    let (Misuse::SkipsCatch(clause) | Misuse::SkipsFinally(clause)) = misuse else { return None };
    let is_settled = sema.library_call(call).is_some_and(|library| {
        library.returns == Returns::Argument || library.effects.contains(Effects::REJECTS)
    });
    let cannot_fail = |sema: &mut Semantics| {
        ends_in_catch(sema, call)
            || only_resolves(sema, call)
            || promised.function.is_some_and(|function| {
                is_async(sema.module(function.file), function.node)
                    && catches_its_failure(sema, function)
            })
    };
    // A type that allows a promise does not show that one comes.
    let is_only_allowed = !promised.is_always
        && promised
            .function
            .is_none_or(|own| syntax::body(sema.module(own.file), own.node).is_none());
    if is_settled || is_only_allowed || matches!(misuse, Misuse::SkipsCatch(_)) && cannot_fail(sema)
    {
        return None;
    }
    // Nothing else in the `try` can throw, so it can only be meant for the promise.
    let block = module.children(module.parent(clause)?).next()?;
    let is_alone = module.subtree(block).all(|node| {
        node == call.node
            || !matches!(
                module.kind(node),
                Kind::Call { .. } | Kind::New { .. } | Kind::Await(_) | Kind::Throw(_)
            )
    });
    let caller = module.enclosing_function(call.node)?;
    let converts_throw =
        module.subtree(clause).any(|node| sema.has_effect(call.to(node), Effects::REJECTS));
    Some(match is_async(module, caller) {
        _ if only_reports(module, clause) => Confidence::Possible,
        _ if is_alone && promised.is_async => Confidence::Proven,
        _ if promised.function.is_some_and(|own| is_done_at_once(sema, own)) => {
            Confidence::Possible
        }
        true => Confidence::Likely,
        false if is_alone && promised.is_always && !converts_throw => Confidence::Likely,
        false => Confidence::Possible,
    })
}

/// A returned value of unknown type may well be a promise.
fn is_done_at_once(sema: &mut Semantics, function: NodeRef) -> bool {
    let values = returned_values(sema.module(function.file), function.node);
    never_waits(sema, function)
        && values.into_iter().all(|value| sema.type_of(function.to(value)).resolved().is_ok())
}

/// Reports `items.filter(async ...)`, and `items.map(async ...).filter(Boolean)`.
fn check_predicate(cx: &mut Context, call: NodeId) -> Checked {
    let module = cx.module;
    let Kind::Call { callee, arguments, .. } = module.kind(call) else { return Ok(()) };
    let (Kind::Member { object, name, .. }, Some(&predicate)) =
        (module.kind(callee), module.list(arguments).first())
    else {
        return Ok(());
    };
    if !may_have_effect(name, Effects::TESTS) {
        return Ok(());
    }
    let place = cx.at(predicate);
    let found = match Promised::by_function(cx.sema, place)? {
        Some(promised) => Some((promised, Misuse::Predicate(name))),
        None => mapped_promises(cx, object, predicate)?.map(|items| (items, Misuse::Items(name))),
    };
    if let Some((promised, misuse)) = found
        && cx.sema.has_effect(cx.at(call), Effects::TESTS)
        && let Some(confidence) = promised.confidence_as_value(cx.sema, misuse)
    {
        let function = promised.function;
        let span = syntax::function_head(module, predicate);
        cx.report_range(
            predicate,
            span,
            Unawaited { place, call: None, function, misuse, confidence },
        );
    }
    Ok(())
}

/// The promises that a `map` puts in `list`, if the predicate only tests each item itself.
fn mapped_promises(cx: &mut Context, list: NodeId, predicate: NodeId) -> Checked<Option<Promised>> {
    let module = cx.module;
    let list = constant_value(module, list).unwrap_or(list);
    let Kind::Call { arguments, .. } = module.kind(list) else { return Ok(None) };
    let tests_item = match parameters(module, predicate).first() {
        Some(&item) => own_nodes(module, predicate).any(|node| {
            local_symbol(module, node)
                .is_some_and(|used| Some(used) == module.declared_symbol(item))
                && (matches!(Misuse::of(module, node), Some(Misuse::Tested | Misuse::Compared))
                    || returned_values(module, predicate).contains(&node))
        }),
        None => module
            .name(predicate)
            .is_some_and(|name| may_have_effect(name, Effects::TESTS_ARGUMENT)),
    };
    let Some(&mapper) = module.list(arguments).first().filter(|_| tests_item) else {
        return Ok(None);
    };
    let promised = Promised::by_function(cx.sema, cx.at(mapper))?.filter(|items| items.is_always);
    Ok(promised.filter(|_| {
        cx.sema.library_call(cx.at(list)).is_some_and(|call| call.returns == Returns::Results)
    }))
}
