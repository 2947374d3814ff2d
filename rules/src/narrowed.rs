//! Finds the parameter that the compiler accepts only because it compares both ways.

use soundcheck_compat::{
    Answer, Checker, Fault, NodeRef, Property, Relation, SignatureId, Step, TypeFlags, TypeId,
};
use soundcheck_symbols::{Name, NodeId, Span};

use crate::context::Context;
use crate::flow::Site;
use crate::rule::Checked;

/// Methods that take an event's name, and are often declared for some names only.
const EVENT_METHODS: [&str; 5] = ["on", "once", "off", "emit", "listeners"];

#[derive(Clone, Copy)]
pub(crate) struct Narrowed {
    pub position: usize,
    pub own: SignatureId,
    pub wanted: SignatureId,
    /// What a caller may pass.
    pub passed: TypeId,
    /// What the function can take.
    pub taken: TypeId,
    /// The member that holds the function, if it is one.
    pub member: Option<Property>,
    /// The function is the compared value itself, and not something inside it.
    pub is_direct: bool,
}

impl Narrowed {
    pub(crate) fn find(
        checker: &mut Checker,
        source: TypeId,
        target: TypeId,
    ) -> Checked<Option<Self>> {
        if checker.relate(Relation::SoundParameters, source, target).decided()? {
            return Ok(None);
        }
        let source = checker.stale(source);
        if checker.is_assignable(source, target) == Answer::No {
            return Ok(None);
        }
        let Some(reason) = checker.explain(Relation::SoundParameters, source, target) else {
            return Ok(None);
        };
        let mut member = None;
        for (depth, &step) in reason.steps.iter().enumerate() {
            match step {
                Step::Property { source, .. } => member = Some(source),
                Step::Parameter {
                    position,
                    source: own,
                    target: wanted,
                    passed,
                    taken,
                    bivariant: true,
                } if passed != TypeId::ANY
                    && !checker.is_assignable(passed, taken).decided()? =>
                {
                    return Ok(Some(Self {
                        position,
                        own,
                        wanted,
                        passed,
                        taken,
                        member,
                        is_direct: depth == 0,
                    }));
                }
                _ => {}
            }
        }
        Ok(None)
    }

    /// The narrowing at a flow site.
    pub(crate) fn at_site(checker: &mut Checker, site: &Site) -> Checked<Option<(Self, TypeId)>> {
        if !site.may_narrow(checker)? {
            return Ok(None);
        }
        let source = site.source(checker).resolved()?;
        let Some(target) = site.target(checker) else { return Ok(None) };
        let found = Self::find(checker, source, target)?;
        Ok(found.filter(|it| !it.refines_an_event(checker)).map(|it| (it, target)))
    }

    /// Whether the contract is a method, as against a function type without `strictFunctionTypes`.
    pub(crate) fn is_method(&self, checker: &Checker) -> bool {
        checker.is_method(&checker.signature(self.wanted))
    }

    /// `on(event: "data", ...)` over `on(event: string, ...)`.
    pub(crate) fn refines_an_event(&self, checker: &mut Checker) -> bool {
        let names = TypeFlags::STRING_LITERAL | TypeFlags::UNIQUE_SYMBOL | TypeFlags::KEY_OF;
        let Some(method) = checker.signature(self.own).declaration else { return false };
        let name = checker.module(method.file).name(method.node).map_or("", Name::as_str);
        let is_eventful = EVENT_METHODS.contains(&name)
            || name.contains("Listener")
            || checker.overloads(method).len() > 1;
        let first = |checker: &mut Checker, id| {
            checker.type_at(&checker.signature(id), 0).map(|it| checker.base_constraint(it))
        };
        is_eventful
            && first(checker, self.own).is_some_and(|it| checker.every_member(it, names))
            && first(checker, self.wanted)
                .is_some_and(|it| checker.some_member(it, TypeFlags::STRING | TypeFlags::ANY))
    }

    pub(crate) fn own_parameter(&self, checker: &Checker) -> Option<NodeRef> {
        parameter_at(checker, self.own, self.position)
    }

    pub(crate) fn wanted_parameter(&self, checker: &Checker) -> Option<NodeRef> {
        parameter_at(checker, self.wanted, self.position)
    }

    /// The range of the narrowed parameter, if it is written inside `node`.
    pub(crate) fn span_within(&self, cx: &Context, node: NodeId) -> Option<Span> {
        let parameter = self
            .own_parameter(cx.checker)
            .filter(|it| it.file == cx.file && cx.module.contains(node, it.node))?;
        Some(cx.module.span(parameter.node))
    }

    /// For example "takes only `Insured` for `p`, but a caller holding a `Courier` may pass a
    /// `Parcel`, which has no `policy`".
    pub(crate) fn describe(&self, checker: &mut Checker, caller: &str) -> String {
        let name = checker.parameter_name(self.own, self.position);
        let (passed, taken) = (checker.print(self.passed), checker.print(self.taken));
        let present = checker.without(self.passed, TypeFlags::UNDEFINED);
        let is_optional = checker
            .signature(self.wanted)
            .parameters
            .get(self.position)
            .is_some_and(|it| it.optional);
        if is_optional && checker.is_assignable(present, self.taken) == Answer::Yes {
            return format!(
                "requires `{name}` of type `{taken}`, but {caller} may leave it out, so that it is `undefined`"
            );
        }
        let detail = match checker.explain(Relation::Assignable, self.passed, self.taken) {
            Some(reason) => match reason.fault {
                Fault::MissingProperty(it)
                    if reason.steps.is_empty() && reason.source == self.passed =>
                {
                    format!(", which has no `{}`", checker.print_key(it.key))
                }
                Fault::Mismatch if reason.steps.is_empty() && reason.source == self.passed => {
                    String::new()
                }
                Fault::Mismatch if reason.steps.is_empty() => {
                    format!(", which may be `{}`", checker.print(reason.source))
                }
                _ => format!(" ({})", checker.describe(&reason)),
            },
            None => String::new(),
        };
        format!(
            "takes only `{taken}` for `{name}`, but {caller} may pass {}{detail}",
            with_article(&passed)
        )
    }
}

pub(crate) fn with_article(type_text: &str) -> String {
    let article =
        if type_text.starts_with(|first: char| "AEIOUaeiou".contains(first)) { "an" } else { "a" };
    format!("{article} `{type_text}`")
}

fn parameter_at(checker: &Checker, id: SignatureId, position: usize) -> Option<NodeRef> {
    let signature = checker.signature(id);
    signature.parameters.get(position).or(signature.parameters.last())?.declaration
}
