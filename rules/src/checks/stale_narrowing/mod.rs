//! The check goes from the cheapest evidence to the most expensive: a name that is tested and later
//! relied on (`reliance.rs`), a call, pause or deferral between the two (here and `deferral.rs`),
//! and a write that can run then and whose value breaks the use (`resets.rs`).

mod deferral;
mod place;
mod reliance;
mod resets;

use rustc_hash::{FxHashMap, FxHashSet};

use self::place::Place;
use self::reliance::Reliance;
use self::resets::{Change, Reset, Search};
use crate::checks::prelude::*;
use crate::common::test_code::is_test;

pub(crate) const ABOUT: About = About {
    name: "stale-narrowing",
    level: Level::Warn,
    summary: "A narrowed variable or field that is reset before it is used",
    kinds: &[
        RuleKind::on("call", "A call between the check and the use resets it"),
        RuleKind::on("await", "Other code can reset it during an `await` or `yield`"),
        RuleKind::on(
            "callback",
            "A `!` in a callback that runs later repeats a check from outside",
        ),
    ],
    manual: Manual {
        what: "
A variable or field that a check or an assignment has narrowed, and that is used as narrowed after
code in sight may have given it a value that breaks this use. The reset is in a function that is
called in between, or in one that can run during an `await` or before a deferred callback.

It leaves alone a place that nothing resets, one that is checked or set again, and a callback that
the resetting code cancels.

A finding is `possible` where something in sight speaks against it: the call's result or another
flag is checked first, the reset depends on the call's arguments, or the code is a test.",
        why: "
The compiler keeps a narrowing across calls and `await`, since it does not look at what other
functions assign. In a callback it drops the narrowing, and a `!` brings it back unchecked.",
        failing: "
export class Player {
  track: { title: string } | undefined;
  stop() {
    this.track = undefined;
  }
  skip() {
    if (!this.track) return;
    this.stop();
    console.log(`Skipped ${this.track.title}`);
  }
}",
        fix: "Keep the value in a constant before the call or the wait, or check it again afterwards.",
        fixed: "
export class Player {
  track: { title: string } | undefined;
  stop() {
    this.track = undefined;
  }
  skip() {
    const { track } = this;
    if (!track) return;
    this.stop();
    console.log(`Skipped ${track.title}`);
  }
}",
        limits: "
Calls are followed four deep, and not through events, or an interface with several
implementations. Only the 256 calls before a use count. Elements with computed keys are
not tracked. Whether the resetting code does run during a wait is not checked. Only the first use
after each call or wait is reported.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct StaleNarrowing {}

/// What lets other code run between the check and the use.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Gap {
    Call(NodeId),
    Pause(NodeId),
    Callback(NodeId),
}

struct Stale {
    value: NodeRef,
    gap: Gap,
    reset: Reset,
}

impl Violation for Stale {
    fn kind(&self) -> &'static str {
        match self.gap {
            Gap::Call(_) => "call",
            Gap::Pause(_) => "await",
            Gap::Callback(_) => "callback",
        }
    }

    fn confidence(&self) -> Confidence {
        self.reset.confidence
    }

    fn cause(&self) -> Option<NodeRef> {
        (!matches!(self.gap, Gap::Call(_))).then_some(self.reset.target)
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let module = sema.module(self.value.file);
        let value = sema.quote(self.value, &[]);
        let stored = sema.base_of_literal(self.reset.ty);
        let stored = sema.spell(stored, None, "a value of another type");
        let home = sema.module(self.reset.target.file);
        let mut functions = home
            .ancestors(self.reset.target.node)
            .filter(|&outer| home.as_function(outer).is_some());
        let name = functions.next().and_then(|function| {
            home.name(function).or_else(|| {
                Slot::of(home, function)
                    .filter(|slot| !matches!(slot, Slot::Argument { .. }))?
                    .name(home)
            })
        });
        let resetter = name.map_or("other code".to_owned(), |name| format!("`{name}`"));
        let (message, help, gap, note) = match self.gap {
            Gap::Call(call) => {
                let callee = module.children(call).next().and_then(|callee| module.name(callee));
                let callee = callee.map_or("a call".to_owned(), |name| format!("`{name}`"));
                let verb =
                    if self.reset.confidence == Confidence::Proven { "sets" } else { "can set" };
                (
                    format!(
                        "{value} is still taken as narrowed here, but {callee} {verb} it to {stored} first."
                    ),
                    format!("Keep {value} in a constant before the call, or check it again after."),
                    Some(call),
                    "this call leads to the reset",
                )
            }
            Gap::Pause(pause) => (
                format!(
                    "{value} is still taken as narrowed here, but {resetter} can set it to {stored} while this function waits."
                ),
                format!("Keep {value} in a constant before the wait, or check it again after."),
                Some(pause),
                "other code runs during this wait",
            ),
            Gap::Callback(_) => (
                format!(
                    "{value} was narrowed outside this callback, but {resetter} can set it to {stored} before the callback runs."
                ),
                format!("Check {value} inside the callback, or keep it in a constant outside."),
                None,
                "",
            ),
        };
        let mentions = |sema: &mut Semantics, guard: &Condition| {
            guard.outcome != Outcome::Returned
                && module
                    .subtree(guard.test)
                    .any(|node| sema.is_same_reference(self.value, self.value.to(node)))
        };
        let check = sema.guards(self.value).into_iter().find(|guard| mentions(sema, guard));
        Description::new(message, help)
            .see(check.map(|guard| self.value.to(guard.test)), "it is checked here")
            .see(gap.map(|gap| self.value.to(gap)), note)
            .see(self.reset.target, "it is reset here")
            .suggest("Use `?.`", reliance::optional_call_edit(module, self.value.node))
    }
}

impl Rule for StaleNarrowing {
    fn nodes(&self) -> Nodes {
        Nodes::FILE
    }

    fn has_remote_causes(&self) -> bool {
        true
    }

    fn check_node(&self, cx: &mut Context, _: NodeId) -> Checked {
        let (mut events, mut reported) = (FxHashMap::default(), FxHashSet::default());
        let mut result = Ok(());
        for reliance in reliance::candidates(cx.sema, cx.file) {
            let container = cx.sema.flow_container(reliance.value).node;
            let (events, count) = events
                .entry(container)
                .or_insert_with(|| (resets::events(cx.module, container), 0));
            *count += 1;
            let mut found = None;
            let checked = cx.sema.check(|sema| {
                if sema.within(Limit::FlowSteps, *count) {
                    found = find(sema, &reliance, events);
                }
                Ok(())
            });
            result = result.and(checked);
            if let Some((place, mut stale)) = found
                && reported.insert((place, stale.gap))
            {
                if is_test(cx.module) && !matches!(stale.gap, Gap::Call(_)) {
                    stale.reset.confidence = Confidence::Possible;
                }
                cx.report(reliance.value.node, stale);
            }
        }
        result
    }
}

fn find(sema: &mut Semantics, reliance: &Reliance, events: &[NodeId]) -> Option<(Place, Stale)> {
    let (value, module) = (reliance.value, sema.module(reliance.value.file));
    let place = Place::of(sema, value)?;
    let is_pause = |event| resets::is_pause(module, event);
    let is_shared = reliance.is_written_nearby || place.is_kept(sema);
    let end = module.span(value.node).end;
    let next = events.partition_point(|&event| module.span(event).end <= end);
    let reach = Limit::Neighbors.value();
    let events = &events[next.saturating_sub(reach)..events.len().min(next + reach)];
    let may_matter = |&event: &NodeId| {
        !module.contains(event, value.node)
            && (event < value.node || reliance.is_in_loop)
            && (is_pause(event) && is_shared || place.may_reach(sema, value.to(event)))
    };
    let mut between: Vec<_> = events.iter().copied().filter(may_matter).collect();
    if between.is_empty() && !reliance.is_asserted {
        return None;
    }
    let is_from_entry = sema.since_last_check(value, value, &mut between);
    // Where some path has no check, only an assertion can rely on one from further out.
    let may_be_stale = if is_from_entry { reliance.is_asserted } else { !between.is_empty() };
    if !may_be_stale {
        return None;
    }
    // In a loop, what stands after the use has run before what stands in front of it.
    between.sort_by_key(|&event| event < value.node);
    let declared = sema.declared_type(value).resolved().ok()?;
    let mut narrowed = sema.type_of(value).resolved().ok()?;
    let mut closures = Vec::new();
    if reliance.is_asserted && is_from_entry && sema.some_member(narrowed, TypeFlags::NULLABLE) {
        (narrowed, closures) = deferral::narrowed_outside(sema, value, &place, declared)?;
    }
    if narrowed == declared || narrowed == TypeId::NEVER {
        return None;
    }
    let mut search = Search::new(reliance, narrowed);
    let (mut by_call, mut pause) = (None, None);
    for &event in sema.limited(Limit::Neighbors, &between) {
        if is_pause(event) {
            pause = Some(event);
            continue;
        }
        match search.change_by_call(sema, value.to(event), std::slice::from_ref(&place)) {
            Some(Change::Reset(reset)) => by_call = Some((Gap::Call(event), reset)),
            Some(Change::Set) => (by_call, pause, closures) = (None, None, Vec::new()),
            None => {}
        }
    }
    let (gap, mut reset) = by_call.or_else(|| {
        let deferred = closures.iter().find_map(|&closure| {
            let (confidence, is_cancellable) = deferral::deferral(sema, closure, &place)?;
            Some((Gap::Callback(closure.node), confidence, Some(closure), is_cancellable))
        });
        let paused = pause.map(|pause| (Gap::Pause(pause), Confidence::Likely, None, false));
        let (gap, confidence, closure, is_cancellable) = paused.or(deferred)?;
        let mut reset = search.reset_elsewhere(sema, &place, closure, is_cancellable)?;
        reset.confidence = reset.confidence.min(confidence);
        Some((gap, reset))
    })?;
    if is_checked_by_proxy(sema, value, gap, &reset) {
        reset.confidence = Confidence::Possible;
    }
    Some((place, Stale { value, gap, reset }))
}

/// Whether a condition after the gap tests something that may say if the reset has happened: the
/// result of the call, a method of `this`, or what else the resetting function assigns.
fn is_checked_by_proxy(sema: &mut Semantics, value: NodeRef, gap: Gap, reset: &Reset) -> bool {
    let (module, home) = (sema.module(value.file), sema.module(reset.target.file));
    let (Gap::Call(start) | Gap::Pause(start) | Gap::Callback(start)) = gap;
    let resetter = home.subtree(sema.flow_container(reset.target).node);
    let written: FxHashSet<_> = resetter
        .filter(|&node| syntax::write_to(home, node).is_some())
        .filter_map(|target| home.name(target))
        .collect();
    sema.guards(value).into_iter().any(|guard| {
        guard.outcome != Outcome::Returned
            && module.span(guard.test).end > module.span(start).start
            && sema.tested_nodes(value.to(guard.test)).into_iter().any(|node| {
                match module.kind(node) {
                    Kind::Call { .. } if gap == Gap::Call(node) => true,
                    Kind::Member { object, .. } if module.kind(object) == Kind::This => true,
                    Kind::Ident(_)
                        if syntax::constant_value(module, node).is_some_and(
                            |value| matches!(gap, Gap::Call(call) if module.contains(value, call)),
                        ) =>
                    {
                        true
                    }
                    _ => module.name(node).is_some_and(|name| written.contains(&name)),
                }
            })
    })
}
