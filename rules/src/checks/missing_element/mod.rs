mod absence;
mod failure;
mod inputs;
mod records;

use soundcheck_semantic::syntax::{outermost, write_to};
use soundcheck_symbols::Chain;

use self::absence::{Absence, Reason};
use self::failure::{Failure, failing_use, is_guarded};
use self::inputs::is_from_outside;
use crate::checks::prelude::*;
use crate::common::test_code::is_test;

pub(crate) const ABOUT: About = About {
    name: "missing-element",
    level: Level::Warn,
    summary: "An unchecked use of an element that the code shows can be absent",
    kinds: &[
        RuleKind::on("empty", "An element of a list that `filter`, a DOM query, `split` or `[]` may leave too short"),
        RuleKind::on("index", "An index from `indexOf` or `findIndex`, which may be `-1`"),
        RuleKind::on("key", "A record in sight, read with a key that it may lack"),
    ],
    manual: Manual {
        what: "
An element that is used with no check, where the code in sight shows how it can be absent:

- the list comes from `filter`, from a DOM query or from an empty literal, or the element is a later
  part of a `split`;
- the index comes from `indexOf` or `findIndex`, or starts as `-1`, and reads, writes or splices;
- the record is a literal that nothing adds to, and the key is any `string`;
- the record is filled at run time, and the key is a parameter that the function does not set.

It leaves alone ordinary indexing, tests, an element behind `?.`, `??` or `!`, and code that first checks
the element, the list's length, the index or the key. It is off in projects with
`noUncheckedIndexedAccess`, where the compiler asks for a check of every element.

The finding is `possible` inside a `try`, and where the code searches or splits a value of its own making:
it mostly knows what that holds. A parameter can be anything, and a listener can be removed twice.
It is also `possible` where each caller has just tested an element of the same collection. Without
`strictNullChecks`, an element that is only returned is left alone.",
        why: "
The compiler gives `list[0]` and `record[key]` the type of an element, without `undefined`. The code
works until a search finds nothing. `splice(-1, 1)` does not even throw: it removes the last item.",
        failing: "
const printers = [{ name: \"attic\", isOnline: false }];
const first = printers.filter((printer) => printer.isOnline)[0];
export const label = first.name;",
        fix: "Use `find` or `at`, whose types say `undefined`, and handle that case. Compare an index with `-1` first.",
        fixed: "
const printers = [{ name: \"attic\", isOnline: false }];
const first = printers.find((printer) => printer.isOnline);
export const label = first?.name ?? \"none\";",
        limits: "
Any earlier check of the value is believed, even a wrong one. A record that comes from out of sight is
not judged. Where an invariant keeps the element present, say so with `!`.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct MissingElement {}

struct Missing {
    /// The `Index`, the element of a pattern, or the call that takes a position.
    element: NodeRef,
    /// Where the finding is shown.
    place: NodeRef,
    absence: Absence,
    failure: Failure,
}

impl Violation for Missing {
    fn kind(&self) -> &'static str {
        match self.absence.reason {
            Reason::NoMatch(_) | Reason::NoSeparator | Reason::EmptyLiteral => "empty",
            Reason::NotFound(_) | Reason::MinusOne => "index",
            Reason::UnknownKey(_) | Reason::UnsetKey => "key",
        }
    }

    fn confidence(&self) -> Confidence {
        match self.failure {
            Failure::Throws(_) => self.absence.confidence,
            _ => self.absence.confidence.min(Confidence::Likely),
        }
    }

    fn cause(&self) -> Option<NodeRef> {
        let record = self.absence.source.node;
        (self.kind() == "key" && record.file == self.element.file).then_some(record)
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let (when, origin, help) = match self.absence.reason {
            Reason::NoMatch(method) => (
                format!("when `{method}` finds nothing"),
                "this list may be empty",
                "Check the element first, or read from it with `?.`.",
            ),
            Reason::NoSeparator => (
                "when the text lacks the separator".to_owned(),
                "this may give only one part",
                "Check the part first, or give it a default.",
            ),
            Reason::EmptyLiteral => (
                "when the list is empty".to_owned(),
                "this list may stay empty",
                "Check the list's length first, or read from the element with `?.`.",
            ),
            Reason::NotFound(method) => (
                format!("when `{method}` finds nothing and gives `-1`"),
                "this may be `-1`",
                "Compare the index with `-1` first.",
            ),
            Reason::MinusOne => (
                "when the index is `-1`".to_owned(),
                "the index gets `-1` here",
                "Compare the index with `-1` first. For the last item, use `at(-1)`.",
            ),
            Reason::UnsetKey => (
                "for a key that was never set".to_owned(),
                "the record is filled at run time",
                "Check the element first, or use a `Map`, whose `get` says `undefined`.",
            ),
            Reason::UnknownKey(key) => (
                key.map_or("for a key that the record does not list".to_owned(), |key| {
                    format!("for the key `{:?}`", key.as_str())
                }),
                "the record has only these keys",
                "Give it a fallback with `??`, or narrow the key's type to the record's keys.",
            ),
        };
        let module = sema.module(self.element.file);
        let subject = match module.kind(self.element.node) {
            Kind::PatternElement { target, .. } => self.element.to(target),
            _ => self.element,
        };
        let subject = sema.quote(subject, &[]).replace("this value", "this element");
        let message = match self.failure {
            Failure::Throws(_) => {
                format!("{subject} is `undefined` {when}, and using it unchecked then throws.")
            }
            Failure::Spreads(_) => {
                format!("{subject} is `undefined` {when}, but is used as if it had a value.")
            }
            Failure::Writes => {
                format!("This writes to no element of the list {when}, so the value is lost.")
            }
            Failure::Splices => format!("This changes the list at its last item {when}."),
        };
        let hops: Vec<_> = self.absence.source.route.hops().collect();
        let place = self.failure.place();
        Description::new(message, help)
            .see(self.absence.source.node, origin)
            .see_route(sema, &hops, self.element)
            .see(place.filter(|&place| place != self.place), "it is used here")
    }
}

impl Rule for MissingElement {
    fn nodes(&self) -> Nodes {
        Nodes::INDEX | Nodes::VARIABLES | Nodes::CALL
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        let module = cx.module;
        if cx.sema.options().no_unchecked_indexed_access {
            return Ok(());
        }
        match module.kind(node) {
            Kind::Index { object, index, .. } => check_index(cx, node, object, index),
            Kind::Call { callee, arguments, .. } => {
                if let (Some(name), Some(&position)) =
                    (module.name(callee), module.list(arguments).first())
                    && may_have_effect(name, Effects::COUNTS_BACK)
                    // A `-1` that is written out means the end.
 && !matches!(module.kind(position), Kind::Unary { .. })
 && !is_test(module) && let Some(absence) = Absence::of_index(cx.sema, cx.at(position))
                    && cx.sema.has_effect(cx.at(node), Effects::COUNTS_BACK)
                {
                    report(cx, node, absence, Failure::Splices);
                }
            }
            _ => module.children(node).for_each(|variable| check_pattern(cx, variable)),
        }
        Ok(())
    }
}

fn check_index(cx: &mut Context, node: NodeId, object: NodeId, index: NodeId) {
    let module = cx.module;
    let is_written = write_to(module, node).is_some();
    if !is_written && !may_be_relied_on(module, node) || is_test(module) {
        return;
    }
    let (element, object, index) = (cx.at(node), cx.at(object), cx.at(index));
    let is_assigned = syntax::assigned_value(module, node).is_some();
    let absence =
        match fixed_position(module, index.node) {
            Some(_) if is_written => None,
            Some(position) => Absence::in_list(cx.sema, object, position),
            None => Absence::of_index(cx.sema, index).filter(|_| is_list(cx.sema, object)).or_else(
                || (!is_assigned).then(|| Absence::in_record(cx.sema, element, object, index))?,
            ),
        };
    let Some(absence) = absence else { return };
    // An index that starts as `-1` is mostly set by the first item, so a test for items covers it.
    let is_length = |sema: &mut Semantics, tested: NodeRef| {
        matches!(module.kind(tested.node), Kind::Member { object: list, name, .. } if name == "length" && sema.is_same_reference(tested.to(list), object))
            && module.parent(tested.node).is_some_and(|test| {
                module.children(test).any(|other| module.kind(other) == Kind::Number(0.0))
            })
    };
    // Two indexes that start so are mostly set together, and a test of one covers both.
    let is_covering = |sema: &mut Semantics, tested: NodeRef| {
        is_length(sema, tested) || absence::is_minus_one(module, tested.node)
    };
    if matches!(absence.reason, Reason::MinusOne) && is_guarded(cx.sema, element, is_covering) {
        return;
    }
    let failure = match write_to(module, node).map(|write| module.kind(write)) {
        Some(Kind::Unary { .. }) => None,
        Some(_) if is_assigned => Some(Failure::Writes),
        Some(_) => Some(Failure::Spreads(element)),
        None => failing_use(cx.sema, element, absence.is_enough_to_pass_on()),
    };
    if let Some(failure) = failure {
        report(cx, node, absence, failure);
    }
}

/// `const [first] = list`.
fn check_pattern(cx: &mut Context, variable: NodeId) {
    let module = cx.module;
    let Kind::Variable { pattern, initializer: Some(list), .. } = module.kind(variable) else {
        return;
    };
    let Kind::ArrayPattern(elements) = module.kind(pattern) else { return };
    for (position, &element) in module.list(elements).iter().enumerate() {
        if let Kind::PatternElement { default: None, is_rest: false, .. } = module.kind(element)
            && !is_test(module)
            && let Some(absence) = Absence::in_list(cx.sema, cx.at(list), position)
            && let Some(failure) = failing_use(cx.sema, cx.at(element), false)
        {
            return report(cx, element, absence, failure);
        }
    }
}

fn report(cx: &mut Context, element: NodeId, mut absence: Absence, failure: Failure) {
    let (module, element) = (cx.module, cx.at(element));
    let function = cx.sema.flow_container(element);
    // An earlier read of the same element has the finding, or checks it.
    let mut earlier = module.subtree(function.node).take_while(|&node| node < element.node);
    let is_repeated = earlier.any(|node| {
        matches!(module.kind(node), Kind::Index { .. })
            && module.source(node) == module.source(element.node)
            && (may_be_relied_on(module, node) || absence::is_bare_test(module, node))
            && cx.sema.may_follow(cx.at(node), element)
            && module
                .ancestors(node)
                .find(|&outer| is_block(module, outer))
                .is_some_and(|block| module.contains(block, element.node))
    });
    if is_repeated || absence.is_ruled_out(cx.sema, element, failure.place()) {
        return;
    }
    // A value that is only handed on needs its fallback where it is read.
    let place = failure.place().filter(|&place| {
        matches!(failure, Failure::Throws(_)) && cx.sema.flow_container(place) == function
    });
    let is_caught = syntax::path_up(module, element.node).take_while(|&(outer, _)| outer != function.node).any(|(outer, child)| {
        matches!(module.kind(outer), Kind::Try { block, handler: Some(_), .. } if block == child)
    });
    if is_caught && matches!(failure, Failure::Throws(_))
        || !is_from_outside(cx.sema, &absence, failure)
        || is_tested_by_callers(cx.sema, element, function)
    {
        absence.confidence = Confidence::Possible;
    }
    let place = place.unwrap_or(element);
    cx.report(place.node, Missing { element, place, absence, failure });
}

/// Whether every call of the function comes after a test of an element of the same collection.
fn is_tested_by_callers(sema: &mut Semantics, element: NodeRef, function: NodeRef) -> bool {
    let module = sema.module(element.file);
    let collection = |node| match module.kind(node) {
        Kind::Index { object, .. } => Some(module.source(object)),
        _ => None,
    };
    let Some(own) =
        collection(element.node).filter(|_| module.as_function(function.node).is_some())
    else {
        return false;
    };
    let callers = sema.callers(function);
    !callers.calls.is_empty()
        && callers.calls.iter().all(|&call| {
            call.file == element.file
                && is_guarded(sema, call, |_, tested| collection(tested.node) == Some(own))
        })
}

/// A record may well have the key `-1`.
fn is_list(sema: &mut Semantics, value: NodeRef) -> bool {
    let ty = sema.type_of(value);
    sema.property(ty, PropertyKey::named("length")).found().is_some()
        || sema.some_member(ty, TypeFlags::NULLABLE)
}

fn is_block(module: &Module, node: NodeId) -> bool {
    matches!(module.kind(node), Kind::Block(_) | Kind::Root(_))
}

/// The position of `list[2]`. That of `list[list.length - 1]` counts as the first, since it too
/// needs one item.
fn fixed_position(module: &Module, index: NodeId) -> Option<usize> {
    match module.kind(index) {
        Kind::Number(position) => Some(position as usize),
        Kind::Binary { operator: soundcheck_symbols::BinaryOp::Sub, left, right } => {
            let is_last = module.name(left).is_some_and(|name| name == "length")
                && module.kind(right) == Kind::Number(1.0);
            is_last.then_some(0)
        }
        _ => None,
    }
}

/// False where syntax alone shows that an element is only tested, or has a fallback.
fn may_be_relied_on(module: &Module, element: NodeId) -> bool {
    let whole = outermost(module, element);
    !syntax::is_null_filtered(module, element)
        && module.parent(whole).is_some_and(|parent| match module.kind(parent) {
            Kind::Member { chain, .. } | Kind::Index { chain, .. } => chain != Chain::Start,
            Kind::Unary { .. } | Kind::Cast { .. } => false,
            _ => syntax::test_of(module, parent) != Some(whole),
        })
}
