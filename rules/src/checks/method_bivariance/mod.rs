mod pairing;

use soundcheck_semantic::syntax::{headline, is_augmentation};
use soundcheck_symbols::{FunctionKind, Keyword};

use self::pairing::is_paired;
use crate::checks::prelude::*;
use crate::common::bivariance::{Call, Evidence, Narrowed};
use crate::common::overrides::overrides;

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
where it is declared, and not again where its class is used.

A finding is only `possible` where the body does not rely on what it narrows, where a generic value is
new, where the code that gets the value never makes an unfit call, or where the method is nested in the
value or is a dependency's and no call through the wider type is in sight. So is one whose wider
method the project does call, but never with a value that is seen not to fit, one that is only
called under its own type, and one in an imported file whose body reads nothing that a value may lack.",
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
        fix: "
Accept the wider type and check it, or make the base generic in what it takes. If you declare the
member as a property, `ship: (parcel: Parcel) => number`, the compiler checks it from then on.",
        fixed: "
interface Parcel { grams: number }
interface Insured extends Parcel { policy: string }

abstract class Courier<Cargo extends Parcel> { abstract ship: (parcel: Cargo) => number }
export class Premium extends Courier<Insured> {
  ship = (parcel: Insured) => parcel.policy.length;
}",
        limits: "
Only the first narrowed parameter of a method or value is reported. An `in` or `out` annotation on
a type parameter is believed. Constructors are not compared, since nobody calls one through its
base class, and nor are the objects that methods return.",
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
    evidence: Evidence,
    /// Nothing but a call through the wider type would make it a hazard.
    needs_call: bool,
    is_paired: bool,
    /// The type through which callers reach the method.
    holder: Option<TypeId>,
    contract: Option<NodeRef>,
    place: NodeRef,
}

impl Violation for NarrowedMethod {
    fn kind(&self) -> &'static str {
        self.kind
    }

    fn is_usual_in_tests(&self) -> bool {
        true
    }

    fn confidence(&self) -> Confidence {
        let Evidence { reliance, call } = &self.evidence;
        match call {
            _ if reliance.is_none() || self.is_paired => Confidence::Possible,
            Call::Misfits(_) if reliance.failure().is_some() => Confidence::Proven,
            Call::Never => Confidence::Possible,
            Call::OutOfSight if self.needs_call => Confidence::Possible,
            _ => Confidence::Likely,
        }
    }

    fn cause(&self) -> Option<NodeRef> {
        self.contract
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let narrowed = &self.narrowed;
        let name = method_name(sema, narrowed)
            .map_or("This method".to_owned(), |name| format!("`{name}`"));
        let holder = self
            .holder
            .map(|holder| sema.spell(holder, self.place, ""))
            .filter(|text| (1..28).contains(&text.len()));
        let caller =
            holder.map_or("a caller".to_owned(), |holder| format!("a caller holding {holder}"));
        let (own, wanted) = (narrowed.own_parameter(sema), narrowed.wanted_parameter(sema));
        let (passed, taken) = (
            sema.spell(narrowed.passed, wanted, "the wider type"),
            sema.spell(narrowed.taken, own, "the narrower type"),
        );
        let help = match self.kind {
            "flow" => "Keep the value's own type, or hand it on as a type that lacks this method."
                .to_owned(),
            _ => format!(
                "Accept {passed} and check it in the method, or make the contract generic in what it takes."
            ),
        };
        let description =
            Description::new(format!("{name} {}.", narrowed.describe(sema, &caller)), help)
                .see(wanted, format!("callers may pass {passed} here"))
                .see(
                    own.filter(|_| self.kind == "flow" && own != wanted),
                    format!("only {taken} is taken here"),
                );
        narrowed.prove(sema, &self.evidence, description)
    }
}

struct OpenSignature(Name);

impl Violation for OpenSignature {
    fn kind(&self) -> &'static str {
        "signature"
    }

    fn confidence(&self) -> Confidence {
        Confidence::Likely
    }

    fn describe(&self, _: &mut Semantics) -> Description {
        let name = self.0;
        Description::new(
            format!(
                "`{name}` is declared as a method, so the compiler accepts an implementation that takes less than callers may pass."
            ),
            format!("Declare `{name}` as a property with a function type."),
        )
    }
}

fn method_name(sema: &Semantics, narrowed: &Narrowed) -> Option<String> {
    let declared = sema.signature(narrowed.wanted).declaration.and_then(|method| sema.name(method));
    narrowed
        .member
        .map(|member| sema.key_text(member.key))
        .or(declared.map(|name| name.to_string()))
}

impl MethodBivariance {
    fn is_reported(&self, sema: &Semantics, narrowed: &Narrowed) -> bool {
        sema.is_method(narrowed.wanted)
            && !method_name(sema, narrowed).is_some_and(|name| self.allow.matches(&name))
    }

    fn check_signature(&self, cx: &mut Context, node: NodeId) {
        let module = cx.module;
        let Some(function) = module
            .as_function(node)
            .filter(|function| function.kind == FunctionKind::Method && function.body.is_none())
        else {
            return;
        };
        let can_narrow = |&parameter: &NodeId| matches!(module.kind(parameter), Kind::Parameter { annotation: Some(ty), .. } if !matches!(module.kind(ty), Kind::Keyword(Keyword::Any | Keyword::Never)));
        let is_contract = function.modifiers.contains(Modifiers::ABSTRACT)
            || module.parent(node).is_some_and(|owner| module.as_class(owner).is_none());
        if is_contract
            && module.list(function.parameters).iter().any(can_narrow)
            && let Some(name) = module.name(node).filter(|name| !self.allow.matches(name.as_str()))
            && !cx.sema.is_bivariance_hack(cx.at(node))
            && !is_augmentation(module, node)
            && cx.sema.overloads(cx.at(node))[0] == cx.at(node)
        {
            cx.report(node, OpenSignature(name));
        }
    }
}

impl Rule for MethodBivariance {
    fn nodes(&self) -> Nodes {
        Nodes::CLASS | Nodes::INTERFACE | Nodes::FUNCTION
    }

    fn hazards(&self, _kinds: &[&str]) -> Hazards {
        Hazards::PARAMETERS
    }

    fn has_remote_causes(&self) -> bool {
        true
    }

    fn check_node(&self, cx: &mut Context, node: NodeId) -> Checked {
        if cx.module.as_function(node).is_some() {
            if cx.wants("signature") {
                self.check_signature(cx, node);
            }
            return Ok(());
        }
        let (found, outcome) = overrides(cx, node);
        for member in found {
            let (narrowed, place) = (member.narrowed, cx.at(member.place));
            if self.is_reported(cx.sema, &narrowed) {
                let span = narrowed
                    .span_within(cx, node)
                    .filter(|_| member.own.declaration == Some(place));
                let evidence = narrowed.evidence_in_class(cx.sema, cx.at(node));
                // Reading a member that the wider type lacks is the plain form, whoever declares it.
                let present = cx.sema.non_nullable(narrowed.passed);
                let is_plain = evidence.reliance.failure().is_some()
                    && cx.sema.is_assignable(present, narrowed.taken) == Answer::No
                    && !is_called_back(cx.sema, &narrowed, cx.at(node));
                let needs_call =
                    !narrowed.is_direct || !is_plain && is_for_dependency(cx.sema, &narrowed);
                let is_paired = is_paired(cx.sema, &narrowed, &evidence);
                let found = NarrowedMethod {
                    kind: "override",
                    evidence,
                    needs_call,
                    is_paired,
                    holder: Some(member.base),
                    contract: cx.sema.signature(narrowed.wanted).declaration,
                    narrowed,
                    place,
                };
                cx.report_range(place.node, span.unwrap_or(headline(cx.module, place.node)), found);
            }
        }
        outcome
    }

    fn check_site(&self, cx: &mut Context, site: &Site) -> Checked {
        let found = Narrowed::at_site(cx.sema, site)?;
        let Some((narrowed, target)) =
            found.filter(|(narrowed, _)| self.is_reported(cx.sema, narrowed))
        else {
            return Ok(());
        };
        let value = site.value.node;
        let (kind, holder) = match site.slot {
            Slot::Member { literal, .. } if narrowed.member.is_none() => {
                ("literal", cx.sema.contextual_type(cx.at(literal)))
            }
            _ => ("flow", narrowed.member.map(|_| target)),
        };
        let holder = holder.map(|holder| cx.sema.without(holder, TypeFlags::NULLABLE));
        let (own, contract) = (
            cx.sema.signature(narrowed.own).declaration,
            cx.sema.signature(narrowed.wanted).declaration,
        );
        let mut evidence = narrowed.evidence_at_site(cx.sema, site);
        // Nobody holds a new instance at the type that was inferred for it.
        if own == contract && is_inferred_instance(cx.sema, site) {
            evidence.call = Call::Never;
        }
        let is_foreign = own
            .is_some_and(|own| cx.sema.module(own.file).role != soundcheck_symbols::Role::Source);
        let needs_call = narrowed.path.len() > 1
            || is_foreign
            || is_for_dependency(cx.sema, &narrowed)
            || is_only_restated(cx.sema, site, &narrowed);
        let is_paired = is_paired(cx.sema, &narrowed, &evidence);
        let written_here =
            cx.module.as_function(value).and_then(|_| narrowed.span_within(cx, value));
        let found = NarrowedMethod {
            kind,
            narrowed,
            evidence,
            needs_call,
            is_paired,
            holder,
            contract,
            place: site.value,
        };
        cx.report_range(value, written_here.unwrap_or(cx.module.span(value)), found);
        Ok(())
    }
}

/// Whether a dependency or a declaration file has the wider method. It also makes the calls, and often passes less
/// than its types allow.
fn is_for_dependency(sema: &Semantics, narrowed: &Narrowed) -> bool {
    let contract = sema.signature(narrowed.wanted).declaration;
    contract.is_some_and(|contract| {
        let module = sema.module(contract.file);
        module.is_declaration_file && !sema.is_library(contract.file)
            || module.role == soundcheck_symbols::Role::Dependency
    })
}

/// Whether the contract's owner hands back what the class itself made: it is a provider's interface,
/// or the method compares two instances.
fn is_called_back(sema: &mut Semantics, narrowed: &Narrowed, class: NodeRef) -> bool {
    let owner = sema.signature(narrowed.wanted).declaration.and_then(|method| sema.parent(method));
    owner.is_some_and(|owner| !matches!(sema.kind(owner), Kind::Class(_)))
        || sema.instance_of(narrowed.taken) == sema.declared_symbol(class)
}

/// Whether the narrow type is no code's own demand: a generic class hands itself on, or a cast or a
/// factory's declared result spells the function's type.
fn is_only_restated(sema: &Semantics, site: &Site, narrowed: &Narrowed) -> bool {
    match sema.kind(site.value) {
        Kind::This => sema.is(narrowed.taken, TypeFlags::PARAMETER),
        Kind::Cast { .. } | Kind::Call { .. } => narrowed.is_direct,
        _ => false,
    }
}

fn is_inferred_instance(sema: &mut Semantics, site: &Site) -> bool {
    let (Kind::Call { type_arguments, .. } | Kind::New { type_arguments, .. }) =
        sema.kind(site.value)
    else {
        return false;
    };
    type_arguments.is_empty() && sema.sharing(site.value, &[]) == Sharing::Fresh
}
