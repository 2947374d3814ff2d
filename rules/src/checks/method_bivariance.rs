use soundcheck_symbols::{FunctionKind, Keyword};

use crate::checks::prelude::*;
use crate::narrowed::{Narrowed, with_article};
use crate::overrides::overrides;
use crate::syntax::{headline, is_augmentation};

pub(crate) const ABOUT: About = About {
    name: "method-bivariance",
    level: Level::Error,
    summary: "A method that takes less than its callers may pass",
    kinds: &[
        RuleKind::on("override", "In a subclass, an `implements` or an interface's `extends`"),
        RuleKind::on("literal", "In an object literal"),
        RuleKind::on(
            "flow",
            "In any other value that flows, such as a `Sink<Dog>` taken for a `Sink<Animal>`",
        ),
        RuleKind::optional("signature", "Any method signature that is open to this"),
    ],
    manual: Manual {
        what: "
A method that the compiler accepts only because it compares the parameters of methods in both
directions: one that narrows a parameter, or requires an optional one.

It leaves alone wider or fewer parameters, a default value that covers an optional parameter,
`any`, the `bivarianceHack` idiom, event-style overloads that refine a `string` name, and the
standard library's own methods, which `mutable-covariance` covers. A faulty override is reported
where it is declared, and not again where its class is used.",
        why: "
`strictFunctionTypes` does not apply to methods. A caller that holds the wider type may pass a
value that the method cannot handle, and nothing complains until it reads a member that is not
there.",
        failing: "
interface Parcel { grams: number }
interface Insured extends Parcel { policy: string }

class Courier { ship(parcel: Parcel) { return parcel.grams; } }
class Premium extends Courier {
  override ship(parcel: Insured) { return parcel.policy.length; }
}
const courier: Courier = new Premium();
courier.ship({ grams: 20 });",
        mend: "
Accept the wider type and check it, or make the base generic in what it takes. If you declare the
member as a property, `ship: (parcel: Parcel) => number`, the compiler checks it from then on.",
        mended: "
interface Parcel { grams: number }
interface Insured extends Parcel { policy: string }

abstract class Courier<Cargo extends Parcel> { abstract ship: (parcel: Cargo) => number }
export class Premium extends Courier<Insured> {
  ship = (parcel: Insured) => parcel.policy.length;
}",
        limits: "
Only the first narrowed parameter of a method or value is reported. An `in` or `out` annotation on
a type parameter is believed. Constructors are not compared, since nobody calls one through its
base class, and nor are the objects that methods return, or what a generic call makes
for a `return`.",
    },
};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct MethodBivariance {
    /// Names of methods that may narrow their parameters. `*` stands for any text.
    #[serde(default)]
    allow: NamePatterns,
}

struct NarrowedMethod {
    kind: &'static str,
    narrowed: Narrowed,
    /// The type through which callers reach the method.
    holder: Option<TypeId>,
}

impl Hazard for NarrowedMethod {
    fn kind(&self) -> &'static str {
        self.kind
    }

    fn describe(&self, checker: &mut Checker) -> Description {
        let narrowed = &self.narrowed;
        let name = method_name(checker, narrowed)
            .map_or("This method".to_owned(), |name| format!("`{name}`"));
        let caller = match self.holder {
            Some(holder) => format!("a caller holding {}", with_article(&checker.print(holder))),
            None => "a caller".to_owned(),
        };
        let (passed, taken) = (checker.print(narrowed.passed), checker.print(narrowed.taken));
        let (own, wanted) = (narrowed.own_parameter(checker), narrowed.wanted_parameter(checker));
        let help = match self.kind {
            "flow" => "Keep the value's own type, or hand it on as a type that lacks this method."
                .to_owned(),
            _ => format!(
                "Accept `{passed}` and check it in the method, or make the contract generic in what it takes."
            ),
        };
        let description =
            Description::new(format!("{name} {}.", narrowed.describe(checker, &caller)), help);
        let is_elsewhere = self.kind == "flow" && own != wanted;
        description
            .see(wanted, format!("callers may pass `{passed}` here"))
            .see(own.filter(|_| is_elsewhere), format!("only `{taken}` is taken here"))
    }
}

struct OpenSignature(Name);

impl Hazard for OpenSignature {
    fn kind(&self) -> &'static str {
        "signature"
    }

    fn describe(&self, _: &mut Checker) -> Description {
        let name = self.0;
        Description::new(
            format!(
                "`{name}` is declared as a method, so the compiler accepts an implementation that takes less than callers may pass."
            ),
            format!("Declare it as a property, `{name}: (...) => ...`."),
        )
    }
}

fn method_name(checker: &Checker, narrowed: &Narrowed) -> Option<String> {
    let declared = checker
        .signature(narrowed.wanted)
        .declaration
        .and_then(|it| checker.module(it.file).name(it.node));
    narrowed.member.map(|it| checker.print_key(it.key)).or(declared.map(|it| it.to_string()))
}

impl MethodBivariance {
    fn is_reported(&self, checker: &Checker, narrowed: &Narrowed) -> bool {
        narrowed.is_method(checker)
            && !method_name(checker, narrowed).is_some_and(|name| self.allow.matches(&name))
    }

    fn check_signature(&self, cx: &mut Context, node: NodeId) {
        let module = cx.module;
        let Some(function) = module
            .as_function(node)
            .filter(|it| it.kind == FunctionKind::Method && it.body.is_none())
        else {
            return;
        };
        let can_narrow = |&it: &NodeId| matches!(module.kind(it), Kind::Parameter { annotation: Some(ty), .. } if !matches!(module.kind(ty), Kind::Keyword(Keyword::Any | Keyword::Never)));
        let is_contract = function.modifiers.contains(Modifiers::ABSTRACT)
            || module.parent(node).is_some_and(|it| module.as_class(it).is_none());
        if is_contract
            && module.list(function.parameters).iter().any(can_narrow)
            && let Some(name) = module.name(node).filter(|name| !self.allow.matches(name.as_str()))
            && !cx.checker.is_bivariance_hack(cx.at(node))
            && !is_augmentation(module, node)
            && cx.checker.overloads(cx.at(node))[0] == cx.at(node)
        {
            cx.report(node, OpenSignature(name));
        }
    }
}

impl Rule for MethodBivariance {
    fn nodes(&self) -> Nodes {
        Nodes::CLASS | Nodes::INTERFACE | Nodes::FUNCTION | Nodes::CAST | Nodes::SITE
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        if let Some(upcast) = Site::of_cast(cx.module, cx.at(node)) {
            return self.check_site(cx, &upcast);
        }
        if cx.module.as_function(node).is_some() {
            if cx.wants("signature") {
                self.check_signature(cx, node);
            }
            return Ok(());
        }
        let (found, doubt) = overrides(cx, node);
        for it in found {
            let narrowed = it.narrowed;
            if self.is_reported(cx.checker, &narrowed) {
                let is_own = it.own.declaration == Some(cx.at(it.place));
                let span = narrowed
                    .span_within(cx, node)
                    .filter(|_| is_own)
                    .unwrap_or(headline(cx.module, it.place));
                cx.report_caused_by(
                    it.place,
                    span,
                    NarrowedMethod { kind: "override", narrowed, holder: Some(it.base) },
                );
            }
        }
        doubt
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        let found = Narrowed::at_site(cx.checker, site)?;
        let Some((narrowed, target)) = found.filter(|(it, _)| self.is_reported(cx.checker, it))
        else {
            return Ok(());
        };
        let value = site.value.node;
        let (kind, holder) = match site.slot {
            Slot::Member { literal, .. } if narrowed.member.is_none() => {
                ("literal", cx.checker.expected_type(cx.at(literal)))
            }
            _ => ("flow", narrowed.member.map(|_| target)),
        };
        let holder = holder.map(|it| cx.checker.without(it, TypeFlags::NULLABLE));
        let written_here =
            cx.module.as_function(value).and_then(|_| narrowed.span_within(cx, value));
        cx.report_caused_by(
            value,
            written_here.unwrap_or(cx.module.span(value)),
            NarrowedMethod { kind, narrowed, holder },
        );
        Ok(())
    }
}
