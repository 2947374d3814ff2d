use crate::checks::prelude::*;
use crate::narrowed::Narrowed;
use crate::overrides::overrides;
use crate::syntax::headline;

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
`strictFunctionTypes` off. Where the option is on, the compiler checks this and the rule is silent.",
        why: "
Without the option, a handler of one kind of event passes for a handler of all events, and fails on
the first of another kind.",
        failing: "
// @strictFunctionTypes: false
interface Signal { at: number }
interface Click extends Signal { button: string }

function listen(handler: (signal: Signal) => void) { handler({ at: 0 }); }
listen((click: Click) => click.button.toUpperCase());",
        mend: "Accept the wider type and check it, then turn `strictFunctionTypes` on.",
        mended: "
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

struct NarrowedCallback(Narrowed);

impl Hazard for NarrowedCallback {
    fn kind(&self) -> &'static str {
        "callback"
    }

    fn describe(&self, checker: &mut Checker) -> Description {
        let name = self
            .0
            .member
            .map_or("This function".to_owned(), |it| format!("`{}`", checker.print_key(it.key)));
        let passed = checker.print(self.0.passed);
        Description::new(
            format!("{name} {}.", self.0.describe(checker, "its caller")),
            format!("Accept `{passed}` and check it in the function. `strictFunctionTypes` makes the compiler find these."),
        )
        .see(self.0.wanted_parameter(checker), format!("callers may pass `{passed}` here"))
    }
}

fn report(cx: &mut Context, node: NodeId, narrowed: Narrowed) {
    if !narrowed.is_method(cx.checker) {
        let span = narrowed.span_within(cx, node).unwrap_or(headline(cx.module, node));
        cx.report_caused_by(node, span, NarrowedCallback(narrowed));
    }
}

impl Rule for FunctionBivariance {
    fn nodes(&self) -> Nodes {
        Nodes::CLASS | Nodes::INTERFACE | Nodes::SITE
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        if cx.checker.options.strict_function_types {
            return Ok(());
        }
        let (found, doubt) = overrides(cx, node);
        for it in found {
            report(cx, it.place, it.narrowed);
        }
        doubt
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        if !cx.checker.options.strict_function_types
            && let Some((narrowed, _)) = Narrowed::at_site(cx.checker, site)?
        {
            report(cx, site.value.node, narrowed);
        }
        Ok(())
    }
}
