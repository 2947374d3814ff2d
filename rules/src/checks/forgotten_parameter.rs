use soundcheck_symbols::Span;

use crate::checks::prelude::*;
use crate::common::reliance::Reliance;
use crate::common::typos::words;

pub(crate) const ABOUT: About = About {
    name: "forgotten-parameter",
    level: Level::Error,
    summary: "An optional parameter that is filled by accident, as by the index of `map` or by an event",
    kinds: &[
        RuleKind::on("refilled", "A hidden optional parameter that is fed a value of another type"),
        RuleKind::on("index", "An optional number that gets the index from `map`, `forEach` or the like"),
        RuleKind::optional("any-rest", "A required parameter that only a rest of `any` promises"),
    ],
    manual: Manual {
        what: "
A function that flows to a type with more parameters than its own type shows, where the function
that it visibly came from has an optional, defaulted or rest parameter in that position, and that
parameter does not take what will be passed. And a named function whose optional number gets the
index of an array method: the type fits, and the meaning does not.

It leaves alone wrappers, functions that just take fewer parameters than they are offered, and a
parameter that is named as an index. A parameter that the body does not rely on is a `possible` finding.",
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
        fix: "Wrap the function, so that only the arguments that you mean get through.",
        fixed: "
function banner(title: string, rule = \"-\") {
  return title + rule.repeat(3);
}
const format: (title: string) => string = banner;
export const lines = [\"News\"].map((title) => format(title));",
        limits: "
The function is traced through variables, members, fields, results, parameters and props, in any file
of the project. Overloaded functions are not judged.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ForgottenParameter {
    /// Names of parameters that cope with any argument. `*` stands for any text.
    #[serde(default)]
    allow: NamePatterns,
}

/// The words by which a parameter says that it wants an index.
const INDEX_WORDS: [&str; 9] = ["i", "j", "n", "ix", "idx", "index", "key", "pos", "position"];

struct Unpromised {
    value: NodeRef,
    path: Path,
    /// The signature that has the parameter.
    taker: SignatureId,
    position: usize,
    taken: TypeId,
    filler: Filler,
    confidence: Confidence,
    /// The declaration of `taker`.
    function: Option<NodeRef>,
    /// How many arguments the function is meant to get.
    meant: usize,
}

enum Filler {
    /// What is passed for a hidden parameter, and the route from its function to here.
    Refilled(TypeId, Vec<NodeRef>),
    Index(Name),
    AnyRest,
}

impl Violation for Unpromised {
    fn kind(&self) -> &'static str {
        match self.filler {
            Filler::Refilled(..) => "refilled",
            Filler::Index(_) => "index",
            Filler::AnyRest => "any-rest",
        }
    }

    fn confidence(&self) -> Confidence {
        self.confidence
    }

    fn cause(&self) -> Option<NodeRef> {
        self.function.filter(|_| !matches!(self.filler, Filler::Index(_)))
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let name = sema.quote(self.value, &self.path);
        let parameter = sema.parameter_text(self.taker, self.position);
        let signature = sema.signature(self.taker);
        let declared = signature.parameters.get(self.position).or(signature.parameters.last());
        let declared = declared.and_then(|parameter| parameter.declaration);
        let taken = sema.spell(self.taken, declared, "another type");
        let (message, hops) = match &self.filler {
            Filler::AnyRest => {
                return Description::new(
                    format!("This function needs {taken} for {parameter}, but its callers may pass anything for it, or nothing."),
                    "List the parameters in the callback's type, or make this one optional and `unknown`.",
                )
                .see(declared, "required here");
            }
            Filler::Index(method) => (
                format!(
                    "`{method}` passes each item's index to {name}, which takes it for its optional {parameter}."
                ),
                &[][..],
            ),
            Filler::Refilled(passed, hops) => {
                let passed = sema.spell(*passed, None, "another value");
                (
                    format!(
                        "{name} has an optional {parameter} that its type hides, and can be passed {passed} there in place of {taken}."
                    ),
                    &hops[..],
                )
            }
        };
        let wrapper = self.wrapper(sema);
        let help = match &wrapper {
            Some((_, text)) if text.len() <= 80 => {
                format!("Pass on only the arguments that you mean: `{text}`.")
            }
            _ => "Wrap it in an arrow function that passes on only the arguments that you mean."
                .to_owned(),
        };
        Description::new(message, help)
            .see(declared, format!("{parameter} is declared here"))
            .see_route(sema, hops, self.value)
            .suggest("Wrap it in an arrow function", wrapper)
    }
}

impl Unpromised {
    fn wrapper(&self, sema: &mut Semantics) -> Option<(Span, String)> {
        let module = sema.module(self.value.file);
        let is_reference =
            matches!(module.kind(self.value.node), Kind::Ident(_) | Kind::Member { .. });
        let function = module.source(self.value.node);
        let names =
            ["item", "other"].get(..self.meant).filter(|_| is_reference && self.path.is_empty())?;
        let is_free = module
            .subtree(self.value.node)
            .all(|inner| module.name(inner).is_none_or(|name| !names.contains(&name.as_str())));
        let ty = sema.type_of(self.value);
        let (arguments, call) =
            (names.join(", "), if sema.some_member(ty, TypeFlags::NULLABLE) { "?." } else { "" });
        is_free.then(|| {
            (
                module.span(self.value.node),
                format!("({arguments}) => {function}{call}({arguments})"),
            )
        })
    }
}

impl Rule for ForgottenParameter {
    fn hazards(&self, _kinds: &[&str]) -> Hazards {
        Hazards::PARAMETERS
    }

    fn has_remote_causes(&self) -> bool {
        true
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        let is_literal = cx.module.as_function(site.value.node).is_some();
        let wants_any_rest = cx.wants("any-rest");
        if site.kind != SiteKind::Value || is_literal && !wants_any_rest {
            return Ok(());
        }
        let found = site.find_in_parts(cx.sema, |sema, part| {
            let (Some(own), Some(wanted)) =
                (only_call(sema, part.source), only_call(sema, part.target))
            else {
                return Ok(None);
            };
            let traced = (!is_literal).then(|| refilled(sema, site, part, own, wanted)).flatten();
            Ok(traced.or_else(|| {
                wants_any_rest.then(|| any_rest(sema, site.value, part, own, wanted))?
            }))
        })?;
        if let Some(found) = found
            && !self
                .allow
                .matches(cx.sema.parameter_text(found.taker, found.position).trim_matches('`'))
            && !site.is_only_compared(cx.sema)
        {
            cx.report(site.value.node, found);
        }
        Ok(())
    }
}

fn only_call(sema: &mut Semantics, ty: TypeId) -> Option<SignatureId> {
    let [only] = sema.call_signatures(ty).ok()?[..] else { return None };
    Some(only)
}

/// The array method that a site is the callback of, and the position at which it passes the index.
fn index_position(sema: &mut Semantics, site: &Site) -> Option<(Name, usize)> {
    let Slot::Argument { call, position: 0 } = site.slot else { return None };
    let library = sema.library_call(site.value.to(call))?;
    let ([item], Some(receiver)) = (library.item_parameters, library.receiver) else { return None };
    let collection = sema.type_of(site.value.to(receiver));
    let collection = sema.non_nullable(collection);
    let method = site.slot.name(sema.module(site.value.file))?;
    sema.collection_arguments(collection).is_empty().then_some((method, item + 1))
}

fn refilled(
    sema: &mut Semantics,
    site: &Site,
    part: &Part,
    own: SignatureId,
    wanted: SignatureId,
) -> Option<Unpromised> {
    let (own, wanted) = (sema.signature(own), sema.signature(wanted));
    let index = part.path.is_empty().then(|| index_position(sema, site)).flatten();
    let hidden = own.parameters.len()..wanted.parameters.len();
    if own.has_rest
        || hidden.is_empty() && index.is_none_or(|(_, position)| position < own.required)
    {
        return None;
    }
    Trace::new(site.value, &part.path, Scope::Callers).find(sema, |sema, source| {
        if !syntax::overloads_before(sema.module(source.node.file), source.node.node).is_empty() {
            return Visit::Skip;
        }
        let ty = source.ty(sema).ok().flatten();
        let Some(taker) = ty.and_then(|ty| only_call(sema, ty)) else { return Visit::Enter };
        let signature = sema.signature(taker);
        for position in signature.required..wanted.parameters.len() {
            let (Some(taken), Some(passed)) =
                (sema.parameter_type(&signature, position), sema.parameter_type(&wanted, position))
            else {
                continue;
            };
            let taken = signature
                .declaration
                .map_or(taken, |function| sema.substitute(taken, function, TypeId::ANY));
            let parameter =
                signature.parameters.get(position).and_then(|parameter| parameter.declaration);
            let filler = match index {
                _ if hidden.contains(&position)
                    && !sema.every_member(passed, TypeFlags::VOID_LIKE | TypeFlags::ANY)
                    && sema.is_assignable(passed, taken) == Answer::No =>
                {
                    Filler::Refilled(
                        passed,
                        std::iter::once(source.node).chain(source.route.hops()).collect(),
                    )
                }
                Some((method, index))
                    if index == position
                        && sema.some_member(taken, TypeFlags::NUMBER)
                        && !wants_index(sema, parameter) =>
                {
                    Filler::Index(method)
                }
                _ => continue,
            };
            let taken = sema.without(taken, TypeFlags::UNDEFINED);
            let confidence = parameter
                .map_or(Confidence::Proven, |parameter| harm(sema, parameter, passed, taken));
            let meant = if let Filler::Index(_) = filler { position } else { own.parameters.len() };
            let (value, path, function) = (site.value, part.path.clone(), signature.declaration);
            let found = Unpromised {
                value,
                path,
                taker,
                position,
                taken,
                filler,
                confidence,
                function,
                meant,
            };
            // Inside a literal, the member itself is the better place to show.
            let is_literal =
                matches!(sema.kind(source.node), Kind::ObjectLiteral(_) | Kind::JsxAttributes(_));
            return if is_literal { Visit::EnterOr(found) } else { Visit::Found(found) };
        }
        // From a type that shows these parameters, the fault would lie further back.
        if signature.parameters.len() >= hidden.end { Visit::Skip } else { Visit::Enter }
    })
}

fn wants_index(sema: &Semantics, parameter: Option<NodeRef>) -> bool {
    let name = parameter.and_then(|parameter| sema.name(parameter));
    name.is_none_or(|name| {
        words(name.as_str()).iter().any(|word| INDEX_WORDS.contains(&word.as_str()))
    })
}

/// An object in place of another does no harm unless the body reads what it lacks. A flag or a
/// number changes the function's course wherever it is used.
fn harm(sema: &mut Semantics, parameter: NodeRef, passed: TypeId, taken: TypeId) -> Confidence {
    let module = sema.module(parameter.file);
    let has_body =
        module.parent(parameter.node).and_then(|function| syntax::body(module, function)).is_some();
    let is_harmless = sets_no_option(sema, passed, taken)
        || has_body
            && match sema.every_member(taken, TypeFlags::STRUCTURED | TypeFlags::NULLABLE) {
                true => Reliance::of_parameter(sema, parameter, passed, taken).is_none(),
                false => sema.uses(parameter, Scope::Callees).is_empty(),
            };
    if is_harmless { Confidence::Possible } else { Confidence::Proven }
}

/// Whether an object is taken for options that are all optional, and has none of them.
fn sets_no_option(sema: &mut Semantics, passed: TypeId, taken: TypeId) -> bool {
    let options = sema.shape(taken);
    sema.every_member(passed, TypeFlags::STRUCTURED)
        && !options.properties.is_empty()
        && options.properties.values().all(|option| {
            option.is_optional() && sema.property(passed, option.key) == Lookup::Absent
        })
}

fn any_rest(
    sema: &mut Semantics,
    value: NodeRef,
    part: &Part,
    taker: SignatureId,
    wanted: SignatureId,
) -> Option<Unpromised> {
    let (own, wanted) = (sema.signature(taker), sema.signature(wanted));
    let position = wanted.plain_count();
    // As a constraint, `(...args: any[]) => any` only says "some function".
    let owner = wanted.declaration.and_then(|function| sema.parent(function));
    let is_bound =
        owner.is_some_and(|owner| matches!(sema.kind(owner), Kind::TypeParameter { .. }));
    if !wanted.has_rest
        || sema.parameter_type(&wanted, position) != Some(TypeId::ANY)
        || is_bound
        || own.required <= position
    {
        return None;
    }
    let taken = sema.parameter_type(&own, position);
    let taken = taken.filter(|&taken| {
        !sema.is(taken, TypeFlags::TOP | TypeFlags::UNRESOLVED | TypeFlags::VOID)
    })?;
    let (path, filler, confidence) = (part.path.clone(), Filler::AnyRest, Confidence::Likely);
    Some(Unpromised {
        value,
        path,
        taker,
        position,
        taken,
        filler,
        confidence,
        function: None,
        meant: 0,
    })
}
