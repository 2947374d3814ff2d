use soundcheck_compat::{SignatureId, SignatureKind};

use crate::checks::prelude::*;
use crate::flow::{Callers, Interest, Origin, Pair, Path, Seen, quote, spell};

pub(crate) const ABOUT: About = About {
    name: "forgotten-parameter",
    level: Level::Error,
    summary: "A function whose optional parameter is dropped by one type and filled by the next",
    kinds: &[
        RuleKind::on("refilled", "A hidden optional parameter that is fed a value of another type"),
        RuleKind::optional("any-rest", "A required parameter that only a rest of `any` promises"),
    ],
    manual: Manual {
        what: "
A function that flows to a type with more parameters than its own type shows, where the function
that it visibly came from has an optional, defaulted or rest parameter in that position, and that
parameter does not take what will be passed.

It leaves alone wrappers, and functions that just take fewer parameters than they are offered.",
        why: "
A function with an optional parameter fits a type without it, and that type fits one with any
further parameters. Each step is safe alone. Together they hand the function an argument of a type
that it never agreed to, such as the index that `map` passes.",
        failing: "
function banner(title: string, rule = \"-\") {
  return title + rule.repeat(3);
}
const format: (title: string) => string = banner;
export const lines = [\"News\"].map(format);",
        mend: "Wrap the function, so that only the arguments that you mean get through.",
        mended: "
function banner(title: string, rule = \"-\") {
  return title + rule.repeat(3);
}
const format: (title: string) => string = banner;
export const lines = [\"News\"].map((title) => format(title));",
        limits: "
The origin is traced through variables, members, fields and results in any file, and through
parameters to the calls in the same file. Overloaded functions are not judged.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ForgottenParameter {
    /// Names of parameters that cope with any argument. `*` stands for any text.
    #[serde(default)]
    allow: NamePatterns,
}

struct Unpromised {
    value: NodeRef,
    path: Path,
    target: TypeId,
    /// The signature that has the parameter.
    taker: SignatureId,
    position: usize,
    taken: TypeId,
    /// The type that hides the parameter, and what is passed for it all the same.
    refill: Option<(TypeId, TypeId)>,
}

impl Hazard for Unpromised {
    fn kind(&self) -> &'static str {
        if self.refill.is_some() { "refilled" } else { "any-rest" }
    }

    fn describe(&self, checker: &mut Checker) -> Description {
        let name = quote(checker, self.value) + &spell(&self.path);
        let parameter = checker.parameter_name(self.taker, self.position);
        let (taken, target) = (checker.print(self.taken), checker.print(self.target));
        let signature = checker.signature(self.taker);
        let declared = signature.parameters.get(self.position).or(signature.parameters.last());
        let declared = declared.and_then(|it| it.declaration);
        let Some((source, passed)) = self.refill else {
            return Description::new(
                format!("This function needs `{parameter}: {taken}`, but a caller of `{target}` may pass anything for it, or nothing."),
                "List the parameters in the callback's type, or make this one optional and `unknown`.",
            )
            .see(declared, "required here");
        };
        let (source, passed) = (checker.print(source), checker.print(passed));
        Description::new(
            format!(
                "`{name}` has an optional parameter `{parameter}` of type `{taken}` that its type `{source}` hides. As a `{target}` it is passed `{passed}` for it."
            ),
            "Wrap it in an arrow function that passes on only the arguments that you mean.",
        )
        .see(declared, format!("`{parameter}` is declared here"))
    }
}

impl Rule for ForgottenParameter {
    fn nodes(&self) -> Nodes {
        Nodes::SITE
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        let is_literal = cx.module.as_function(site.value.node).is_some();
        let wants_any_rest = cx.wants("any-rest");
        if is_literal && !wants_any_rest
            || site.is_only_compared(cx.module)
            || !site.leaves(cx.checker, Openings::PARAMETERS)
        {
            return Ok(());
        }
        let interest =
            if wants_any_rest { Interest::Parameters } else { Interest::TracedParameters };
        let found = site.find_in_pairs(cx.checker, interest, |checker, pair| {
            let (Some(own), Some(wanted)) =
                (only_call(checker, pair.source), only_call(checker, pair.target))
            else {
                return Ok(None);
            };
            let refilled = refilled(checker, site.value, pair, own, wanted);
            Ok(refilled.or_else(|| {
                wants_any_rest.then(|| any_rest(checker, site.value, pair, own, wanted))?
            }))
        })?;
        if let Some(found) = found
            && !self.allow.matches(&cx.checker.parameter_name(found.taker, found.position))
        {
            cx.report(site.value.node, found);
        }
        Ok(())
    }
}

fn only_call(checker: &mut Checker, ty: TypeId) -> Option<SignatureId> {
    if !checker.is(ty, TypeFlags::OBJECT) {
        return None;
    }
    let all = checker.signatures(ty, SignatureKind::Call).ok()?;
    all.first().copied().filter(|_| all.len() == 1)
}

fn refilled(
    checker: &mut Checker,
    value: NodeRef,
    pair: &Pair,
    own: SignatureId,
    wanted: SignatureId,
) -> Option<Unpromised> {
    let (own, wanted) = (checker.signature(own), checker.signature(wanted));
    let hidden = own.parameters.len()..checker.parameter_count(&wanted);
    if own.has_rest || hidden.is_empty() {
        return None;
    }
    Origin::of(value, &pair.path).search(checker, Callers::InFile, |checker, origin| {
        let ty = origin.ty(checker).ok().flatten();
        let Some(taker) = ty.and_then(|it| only_call(checker, it)) else { return Seen::Through };
        let erased = checker.erased(taker);
        let signature = checker.signature(erased);
        for position in hidden.clone().filter(|&it| it >= signature.required) {
            if let Some(taken) = checker.type_at(&signature, position)
                && let Some(passed) = checker.type_at(&wanted, position)
                && !checker.every_member(passed, TypeFlags::VOID_LIKE)
                && checker.is_assignable(passed, taken).decided() == Ok(false)
            {
                let (path, refill) = (pair.path.clone(), Some((pair.source, passed)));
                let taken = checker.without(taken, TypeFlags::UNDEFINED);
                return Seen::Found(Unpromised {
                    value,
                    path,
                    target: pair.target,
                    taker,
                    position,
                    taken,
                    refill,
                });
            }
        }
        // From a type that shows these parameters, the fault would lie further back.
        if signature.parameters.len() >= hidden.end { Seen::Opaque } else { Seen::Through }
    })
}

fn any_rest(
    checker: &mut Checker,
    value: NodeRef,
    pair: &Pair,
    taker: SignatureId,
    wanted: SignatureId,
) -> Option<Unpromised> {
    let (own, wanted) = (checker.signature(taker), checker.signature(wanted));
    let rest = checker.rest_type(&wanted)?;
    let is_any = rest == TypeId::ANY || checker.array_element(rest) == Some(TypeId::ANY);
    // As a constraint, `(...args: any[]) => any` only says "some function".
    let declaration = wanted.declaration.and_then(|it| checker.parent(it));
    let is_bound =
        declaration.is_some_and(|it| matches!(checker.kind(it), Kind::TypeParameter { .. }));
    let position = wanted.plain_count();
    if !is_any || is_bound || checker.min_arguments(&own) <= position {
        return None;
    }
    let taken = checker
        .type_at(&own, position)
        .filter(|&it| !checker.is(it, TypeFlags::TOP | TypeFlags::UNRESOLVED))?;
    let (path, target) = (pair.path.clone(), pair.target);
    Some(Unpromised { value, path, target, taker, position, taken, refill: None })
}
