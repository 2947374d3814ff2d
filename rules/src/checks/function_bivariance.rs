use soundcheck_semantic::syntax::headline;

use crate::checks::prelude::*;
use crate::common::bivariance::{Call, Evidence, Narrowed};
use crate::common::overrides::overrides;

pub(crate) const ABOUT: About = About {
    name: "function-bivariance",
    level: Level::Error,
    summary: "A callback that takes less than it is passed, without `strictFunctionTypes`",
    kinds: &[RuleKind::on(
        "callback",
        "A function with a narrower parameter than its type promises",
    )],
    manual: Manual {
        what:
            "
A function that narrows a parameter of the function type that it flows to, in a project that has
`strictFunctionTypes` off. Where the option is on, the compiler checks this and the rule is silent.

Such a project has chosen to allow this, so a finding is only `possible` unless the unfit argument is
in sight: a value that is passed, or an `undefined` or `null` that the function reads from.",
        why: "
Without the option, a handler of one kind of event passes for a handler of all events, and fails on
the first of another kind.",
        failing: "
// @strictFunctionTypes: false
interface Signal { at: number }
interface Click extends Signal { button: string }

function listen(handler: (signal: Signal) => void) { handler({ at: 0 }); }
listen((click: Click) => click.button.toUpperCase());",
        fix: "Accept the wider type and check it, then turn `strictFunctionTypes` on.",
        fixed: "
// @strictFunctionTypes: false
interface Signal { at: number }

function listen(handler: (signal: Signal) => void) { handler({ at: 0 }); }
listen((signal) => \"button\" in signal && String(signal.button).toUpperCase());",
        limits: "A function that flows to a method is reported by `method-bivariance`.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct FunctionBivariance {}

struct NarrowedCallback {
    narrowed: Narrowed,
    evidence: Evidence,
    /// The function can take all that it is passed but `null` or `undefined`.
    drops_null: bool,
    /// It is written in the call, for this one purpose.
    is_argument: bool,
    contract: Option<NodeRef>,
}

impl Violation for NarrowedCallback {
    fn kind(&self) -> &'static str {
        "callback"
    }

    fn is_usual_in_tests(&self) -> bool {
        true
    }

    fn confidence(&self) -> Confidence {
        let Evidence { reliance, call } = &self.evidence;
        match call {
            Call::Misfits(_) if reliance.failure().is_some() => Confidence::Proven,
            Call::Misfits(_) if !reliance.is_none() => Confidence::Likely,
            Call::MayMisfit(_) if self.drops_null && reliance.failure().is_some() => {
                Confidence::Likely
            }
            Call::OutOfSight
                if self.is_argument && self.drops_null && reliance.failure().is_some() =>
            {
                Confidence::Likely
            }
            _ => Confidence::Possible,
        }
    }

    fn cause(&self) -> Option<NodeRef> {
        self.contract
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let narrowed = &self.narrowed;
        let name = narrowed.member.map_or("This function".to_owned(), |member| {
            format!("`{}`", sema.key_text(member.key))
        });
        let wanted = narrowed.wanted_parameter(sema);
        let passed = sema.spell(narrowed.passed, wanted, "the wider type");
        let description = Description::new(
            format!("{name} {}.", narrowed.describe(sema, "its caller")),
            format!(
                "Accept {passed} and check it in the function. `strictFunctionTypes` makes the compiler find these."
            ),
        );
        narrowed.prove(
            sema,
            &self.evidence,
            description.see(wanted, format!("callers may pass {passed} here")),
        )
    }
}

fn report(cx: &mut Context, node: NodeId, narrowed: Narrowed, evidence: Evidence) {
    let span = narrowed.span_within(cx, node).unwrap_or(headline(cx.module, node));
    let present = cx.sema.non_nullable(narrowed.passed);
    let drops_null = cx.sema.is_assignable(present, narrowed.taken) == Answer::Yes;
    let contract = cx.sema.signature(narrowed.wanted).declaration.filter(|_| !drops_null);
    let is_argument = cx.module.as_function(node).is_some()
        && matches!(Slot::of(cx.module, node), Some(Slot::Argument { .. }));
    cx.report_range(
        node,
        span,
        NarrowedCallback { narrowed, evidence, is_argument, drops_null, contract },
    );
}

impl Rule for FunctionBivariance {
    fn nodes(&self) -> Nodes {
        Nodes::CLASS | Nodes::INTERFACE
    }

    fn hazards(&self, _kinds: &[&str]) -> Hazards {
        Hazards::PARAMETERS
    }

    fn has_remote_causes(&self) -> bool {
        true
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        if cx.sema.options().strict_function_types {
            return Ok(());
        }
        let (found, outcome) = overrides(cx, node);
        for member in found {
            if !cx.sema.is_method(member.narrowed.wanted) {
                let evidence = member.narrowed.evidence_in_class(cx.sema, cx.at(node));
                report(cx, member.place, member.narrowed, evidence);
            }
        }
        outcome
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        if !cx.sema.options().strict_function_types
            && site.kind == SiteKind::Value
            && let Some((narrowed, _)) = Narrowed::at_site(cx.sema, site)?
            && !cx.sema.is_method(narrowed.wanted)
        {
            let evidence = narrowed.evidence_at_site(cx.sema, site);
            report(cx, site.value.node, narrowed, evidence);
        }
        Ok(())
    }
}
