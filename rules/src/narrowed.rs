//! Finds the parameter that the compiler accepts only because it compares both ways.

use soundcheck_compat::{
    Answer, Checker, Fault, NodeRef, Property, PropertyFlags, Relation, SignatureId, Step,
    TypeFlags, TypeId,
};
use soundcheck_symbols::{FunctionKind, Kind, Modifiers, Name, NodeId, Span};

use crate::context::Context;
use crate::flow::{Clause, Site, Slot};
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
    is_direct: bool,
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
        if !checker.is_assignable(source, target).decided()? {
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
        if !may_narrow(checker, site) {
            return Ok(None);
        }
        let source = site.source(checker).resolved()?;
        if !checker.maybe(source, TypeFlags::OBJECT) {
            return Ok(None);
        }
        let Some(target) = site.target(checker) else { return Ok(None) };
        let found = Self::find(checker, source, target)?;
        Ok(found.filter(|it| !it.refines_an_event(checker)).map(|it| (it, target)))
    }

    /// Whether the contract is a method, as against a function type without `strictFunctionTypes`.
    pub(crate) fn is_method(&self, checker: &Checker) -> bool {
        let declaration = checker.signature(self.wanted).declaration;
        declaration
            .and_then(|it| checker.module(it.file).as_function(it.node))
            .is_some_and(|it| it.kind == FunctionKind::Method)
    }

    /// `on(event: "data", ...)` over `on(event: string, ...)`.
    fn refines_an_event(&self, checker: &mut Checker) -> bool {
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

/// Rules out, without resolving a call, the sites where no parameter can be narrowed.
fn may_narrow(checker: &mut Checker, site: &Site) -> bool {
    let module = checker.module(site.value.file);
    if let Some(function) = module.as_function(site.value.node) {
        let is_typed =
            |&it: &NodeId| matches!(module.kind(it), Kind::Parameter { annotation: Some(_), .. });
        let meets_a_function_type = matches!(site.slot, Slot::Argument { .. } | Slot::Return(_));
        return module.list(function.parameters).iter().any(is_typed)
            && !(meets_a_function_type && checker.options.strict_function_types);
    }
    site.demands(checker)
        .iter()
        .any(|&it| checker.maybe(it, TypeFlags::OBJECT | TypeFlags::OPEN | TypeFlags::UNRESOLVED))
}

/// A member that narrows a parameter of the member that it overrides or implements.
pub(crate) struct Override {
    pub narrowed: Narrowed,
    pub own: Property,
    /// The type after `extends` or `implements`.
    pub base: TypeId,
    /// The member's declaration, or the clause if the member is inherited.
    pub place: NodeId,
}

/// The overrides of a class or interface, each member once. The first doubt comes with them.
pub(crate) fn overrides(cx: &mut Context, owner: NodeId) -> (Vec<Override>, Checked) {
    let (mut found, mut doubt) = (Vec::<Override>::new(), Ok(()));
    for clause in Clause::all_of(cx.module, cx.at(owner)) {
        for (own, base) in sides(cx.checker, &clause) {
            doubt = doubt.and(base.resolved().map(drop));
            for property in members_to_check(cx.checker, &clause, own, base) {
                cx.checker.start_query();
                match check_member(cx, &clause, &property, base) {
                    Ok(Some(new))
                        if found.iter().all(|it| it.own.declaration != new.own.declaration) =>
                    {
                        found.push(new)
                    }
                    other => doubt = doubt.and(other.map(drop)),
                }
            }
        }
    }
    (found, doubt)
}

/// The instance types, and for a class that extends another and has static methods, the classes too.
fn sides(checker: &mut Checker, clause: &Clause) -> Vec<(TypeId, TypeId)> {
    let mut sides: Vec<_> =
        clause.source(checker).zip(clause.target(checker)).into_iter().collect();
    let module = checker.module(clause.owner.file);
    let has_statics = module
        .members(clause.owner.node)
        .iter()
        .any(|&it| module.modifiers(it).contains(Modifiers::STATIC));
    if let Some(class) = checker
        .program
        .declared_symbol(clause.owner)
        .filter(|_| has_statics && !clause.is_implements)
    {
        sides.extend(
            checker.base_constructor(class).map(|base| (checker.type_of_symbol(class), base)),
        );
    }
    sides
}

/// The members that the owner declares, and those that it inherits for an interface that it implements.
fn members_to_check(
    checker: &mut Checker,
    clause: &Clause,
    own: TypeId,
    base: TypeId,
) -> Vec<Property> {
    let Some(owner) = checker.program.declared_symbol(clause.owner) else { return Vec::new() };
    let this = checker.this_type(owner);
    if clause.is_implements {
        let (own, wanted) = (checker.with_this(own, this), checker.shape(base));
        return wanted
            .properties
            .keys()
            .filter_map(|&key| checker.declared_property(own, key).found())
            .collect();
    }
    let is_instance = checker.declared_type(owner) == own;
    let shape = if is_instance { checker.instance_members(owner) } else { checker.shape(own) };
    shape
        .properties
        .values()
        .filter(|it| is_declared_in(checker, it, clause.owner))
        .copied()
        .collect()
}

fn is_declared_in(checker: &Checker, property: &Property, owner: NodeRef) -> bool {
    property.declaration.is_some_and(|it| {
        it.file == owner.file && checker.module(it.file).contains(owner.node, it.node)
    })
}

fn check_member(
    cx: &mut Context,
    clause: &Clause,
    own: &Property,
    base: TypeId,
) -> Checked<Option<Override>> {
    let Some(wanted) = cx.checker.declared_property(base, own.key).decided()? else {
        return Ok(None);
    };
    if wanted.declaration == own.declaration {
        return Ok(None);
    }
    let [source, target] = [own, &wanted].map(|it| {
        let ty = cx.checker.property_type(it);
        cx.checker.without(ty, TypeFlags::NULLABLE)
    });
    let is_method = own.flags.contains(PropertyFlags::METHOD);
    let [source, target] = if is_method {
        [source, target].map(|it| cx.checker.parameters_only(it))
    } else {
        [source, target]
    };
    let found = Narrowed::find(cx.checker, source, target)?;
    let Some(narrowed) =
        found.filter(|it| (it.is_direct || !is_method) && !it.refines_an_event(cx.checker))
    else {
        return Ok(None);
    };
    let place = own
        .declaration
        .filter(|_| is_declared_in(cx.checker, own, clause.owner))
        .unwrap_or(clause.base)
        .node;
    let narrowed = Narrowed { member: narrowed.member.or(Some(*own)), ..narrowed };
    Ok(Some(Override { narrowed, own: *own, base, place }))
}
