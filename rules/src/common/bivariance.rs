//! Finds the parameter that the compiler accepts only because it compares both ways.

use soundcheck_symbols::{Role, Span};

use super::aliasing::path_of;
use super::misfits::is_concrete;
use super::reliance::Reliance;
use crate::checks::prelude::*;

#[derive(Clone)]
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
    /// From the compared value to the function.
    pub path: Path,
    /// The function is the compared value itself, and not something inside it.
    pub is_direct: bool,
}

/// What the code shows of the function's parameter, and of the calls through the wider type.
#[derive(Clone)]
pub(crate) struct Evidence {
    pub reliance: Reliance,
    pub call: Call,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Call {
    /// All uses of the value are in sight, and none passes the function anything unfit.
    Never,
    OutOfSight,
    /// This argument has the wider type.
    MayMisfit(NodeRef),
    /// This argument is a value, made in sight, that the function cannot take.
    Misfits(NodeRef),
}

impl Narrowed {
    pub(crate) fn find(
        sema: &mut Semantics,
        source: TypeId,
        target: TypeId,
    ) -> Checked<Option<Self>> {
        if sema.relate(Relation::SoundParameters, source, target).decided()? {
            return Ok(None);
        }
        let source = sema.without_freshness(source);
        let is_accepted = sema.is_assignable(source, target) != Answer::No;
        let reason = is_accepted.then(|| sema.explain(Relation::SoundParameters, source, target));
        let Some(Reason { steps, .. }) = reason.flatten() else { return Ok(None) };
        let mut member = None;
        for (depth, &step) in steps.iter().enumerate() {
            match step {
                Step::Property { source, .. } => member = Some(source),
                Step::Parameter {
                    position,
                    source: own,
                    target: wanted,
                    passed,
                    taken,
                    bivariant: true,
                } if passed != TypeId::ANY && !sema.is_assignable(passed, taken).decided()? => {
                    let (path, is_direct) = (path_of(&steps), depth == 0);
                    let found =
                        Self { position, own, wanted, passed, taken, member, path, is_direct };
                    return Ok(Some(found).filter(|found| {
                        !found.is_contextual(sema) && !found.refines_an_event(sema)
                    }));
                }
                _ => {}
            }
        }
        Ok(None)
    }

    /// The narrowing at a site, and the site's target.
    pub(crate) fn at_site(sema: &mut Semantics, site: &Site) -> Checked<Option<(Self, TypeId)>> {
        let module = sema.module(site.value.file);
        let is_checked = module.as_function(site.value.node).is_some()
            && sema.options().strict_function_types
            && matches!(site.slot, Slot::Argument { .. } | Slot::Return(_));
        if is_checked || !matches!(site.kind, SiteKind::Value | SiteKind::Cast) {
            return Ok(None);
        }
        let source = site.source(sema).resolved()?;
        let is_made_here =
            matches!(module.kind(site.value.node), Kind::Call { .. } | Kind::New { .. });
        let mut may_narrow = false;
        for &declared in site.declared_targets(sema) {
            let bound = sema.constraint(declared.resolved()?);
            may_narrow = may_narrow
                || sema.is(bound, TypeFlags::STRUCTURED)
                    && !(is_made_here && is_plain_foreign_instance(sema, source, bound))
                    && sema.relate(Relation::SoundParameters, source, bound) != Answer::Yes
                    && may_fit(sema, source, bound);
        }
        let Some(target) = may_narrow.then(|| site.target(sema)).flatten() else { return Ok(None) };
        let found = Self::find(sema, source, target)?;
        // A dependency's function that makes a value for its own kind of place leaves nothing to fix.
        let is_moot = |sema: &mut Semantics, found: &Self| {
            is_made_here && found.is_within_dependencies(sema) || site.is_only_compared(sema)
        };
        Ok(found.filter(|found| !is_moot(sema, found)).map(|found| (found, target)))
    }

    /// A parameter with neither annotation nor default takes whatever its place passes.
    fn is_contextual(&self, sema: &Semantics) -> bool {
        self.own_parameter(sema).is_some_and(|parameter| {
            matches!(
                sema.kind(parameter),
                Kind::Parameter { annotation: None, initializer: None, .. }
            )
        })
    }

    /// Whether both functions are methods of classes, and not the same one.
    fn is_of_a_class(&self, sema: &Semantics) -> bool {
        let [own, wanted] = [self.own, self.wanted].map(|id| {
            let class = sema.signature(id).declaration.and_then(|method| sema.parent(method));
            class.filter(|&class| matches!(sema.kind(class), Kind::Class(_)))
        });
        own.is_some() && wanted.is_some() && own != wanted
    }

    fn is_within_dependencies(&self, sema: &Semantics) -> bool {
        [self.own, self.wanted].into_iter().all(|id| {
            let declaration = sema.signature(id).declaration;
            declaration.is_some_and(|function| sema.module(function.file).role == Role::Dependency)
        })
    }

    /// `on(event: "data", ...)` over `on(event: string, ...)`: the first parameter names an event.
    fn refines_an_event(&self, sema: &mut Semantics) -> bool {
        let names = TypeFlags::STRING_LITERAL | TypeFlags::UNIQUE_SYMBOL | TypeFlags::KEY_OF;
        let (own, wanted) = (sema.signature(self.own), sema.signature(self.wanted));
        let mut first = |signature| {
            let ty = sema.parameter_type(signature, 0)?;
            Some(sema.constraint(ty))
        };
        let (Some(own_name), Some(wanted_name)) = (first(&own), first(&wanted)) else {
            return false;
        };
        if !sema.every_member(own_name, names)
            || !sema.some_member(wanted_name, TypeFlags::STRING | TypeFlags::ANY)
        {
            return false;
        }
        let takes_listener = sema.parameter_type(&wanted, 1).is_some_and(|second| {
            second == TypeId::ANY
                || sema.is_global_type(second, Global::Function)
                || sema
                    .union_members(second)
                    .into_iter()
                    .any(|member| sema.call_signatures(member).is_ok_and(|all| !all.is_empty()))
        });
        takes_listener
            || sema.some_member(wanted_name, TypeFlags::SYMBOL)
            || own.declaration.is_some_and(|method| sema.overloads(method).len() > 1)
    }

    pub(crate) fn own_parameter(&self, sema: &Semantics) -> Option<NodeRef> {
        parameter_at(sema, self.own, self.position)
    }

    pub(crate) fn wanted_parameter(&self, sema: &Semantics) -> Option<NodeRef> {
        parameter_at(sema, self.wanted, self.position)
    }

    /// The range of the narrowed parameter, if it is written inside `node`.
    pub(crate) fn span_within(&self, cx: &Context, node: NodeId) -> Option<Span> {
        let parameter = self.own_parameter(cx.sema)?;
        let is_inside = parameter.file == cx.file && cx.module.contains(node, parameter.node);
        is_inside.then(|| cx.module.span(parameter.node))
    }

    fn reliance(&self, sema: &mut Semantics) -> Reliance {
        // A generic class's own code knows nothing of its type argument, but those who read it do.
        let is_generic =
            sema.signature(self.own).declaration == sema.signature(self.wanted).declaration;
        match self.own_parameter(sema).filter(|_| !is_generic) {
            Some(parameter) => Reliance::of_parameter(sema, parameter, self.passed, self.taken),
            None => Reliance::Assumed,
        }
    }

    pub(crate) fn evidence_at_site(&self, sema: &mut Semantics, site: &Site) -> Evidence {
        let mut call = Call::Never;
        for used in site.uses(sema).iter().filter(|used| self.path.starts_with(&used.path)) {
            let found = match used.kind {
                UseKind::Call(node) if used.path == self.path => {
                    self.judge_call(sema, used.node.to(node), used)
                }
                // The narrowing of an override is reported where it is declared.
                UseKind::Escape
                    if used.route.calls().next().is_some() && self.is_of_a_class(sema) =>
                {
                    continue;
                }
                UseKind::Escape => Call::OutOfSight,
                _ => continue,
            };
            call = call.or_worse(found);
        }
        // The plain form of the trap is a value that nothing uses yet.
        let is_unused = site.uses(sema).is_empty()
            && matches!(
                site.slot,
                Slot::Declaration(_) | Slot::Assignment(_) | Slot::Member { .. }
            );
        Evidence {
            reliance: self.reliance(sema),
            call: if is_unused { Call::OutOfSight } else { call },
        }
    }

    /// For a member of `class`, which is taken for its base wherever the base is asked for.
    pub(crate) fn evidence_in_class(&self, sema: &mut Semantics, class: NodeRef) -> Evidence {
        let (reliance, mut call) = (self.reliance(sema), Call::OutOfSight);
        if reliance.failure().is_some() {
            let callers = sema.uses(class, Scope::Callers);
            for instance in callers.iter().filter(|used| used.path.is_empty()) {
                let UseKind::Call(created) = instance.kind else { continue };
                for used in sema.uses(instance.node.to(created), Scope::Callees) {
                    if let (UseKind::Call(node), Some(member)) = (used.kind, self.member)
                        && used.path[..] == [Access::of_key(member.key)]
                    {
                        call = call.or_worse(self.judge_call(sema, used.node.to(node), &used));
                    }
                }
            }
        }
        Evidence { reliance, call }
    }

    fn judge_call(&self, sema: &mut Semantics, call: NodeRef, used: &Use) -> Call {
        let invocation = sema.invocation(call);
        let Some(argument) = invocation.and_then(|call| call.arguments.get(self.position).copied())
        else {
            let fits = sema.is_assignable(TypeId::UNDEFINED, self.taken) != Answer::No;
            return if fits { Call::Never } else { Call::Misfits(call) };
        };
        let argument = call.to(argument);
        let found = Trace::beside(used, argument, &[]).find(sema, |sema, source| {
            let ty = if source.path.is_empty() {
                Some(sema.literal_type(source.node))
            } else {
                source.ty(sema).ok().flatten()
            };
            match ty.map(|ty| sema.is_assignable(ty, self.taken)) {
                Some(Answer::Yes) => Visit::Skip,
                Some(Answer::No)
                    if source.path.is_empty()
                        && is_concrete(sema.module(source.node.file), source.node.node) =>
                {
                    Visit::Found(Call::Misfits(source.node))
                }
                _ => Visit::EnterOr(Call::MayMisfit(argument)),
            }
        });
        found.unwrap_or(Call::Never)
    }

    /// For example "takes only `Insured` for `p`, but `caller` may pass `Parcel`, which has no `policy`".
    pub(crate) fn describe(&self, sema: &mut Semantics, caller: &str) -> String {
        let name = sema.parameter_text(self.own, self.position);
        let [taken, passed] = sema.spell_both([
            (self.taken, self.own_parameter(sema), "a narrower type"),
            (self.passed, self.wanted_parameter(sema), "a wider type"),
        ]);
        let present = sema.without(self.passed, TypeFlags::UNDEFINED);
        let wanted = sema.signature(self.wanted);
        if wanted.parameters.get(self.position).is_some_and(|parameter| parameter.optional)
            && sema.is_assignable(present, self.taken) == Answer::Yes
        {
            return format!("requires {name}, but {caller} may leave it out");
        }
        let reason = sema.explain(Relation::Assignable, self.passed, self.taken);
        let detail =
            reason.filter(|reason| reason.steps.is_empty()).and_then(|reason| match reason.fault {
                Fault::MissingProperty(lost) if reason.source == self.passed => {
                    Some(format!(", which has no `{}`", sema.key_text(lost.key)))
                }
                Fault::OptionalProperty(lost) => {
                    Some(format!(", which may lack `{}`", sema.key_text(lost.key)))
                }
                _ => None,
            });
        let text = format!("takes only {taken} for {name}, but {caller} may pass {passed}");
        const ROOM: usize = 165;
        let detail = detail.filter(|detail| text.len() + detail.len() < ROOM);
        text + &detail.unwrap_or_default()
    }

    /// Adds the places that show the failure: the argument, and the use that it breaks.
    pub(crate) fn prove(
        &self,
        sema: &Semantics,
        evidence: &Evidence,
        description: Description,
    ) -> Description {
        let description = match evidence.call {
            Call::Misfits(value) => description.see(value, "this is passed, and does not fit"),
            Call::MayMisfit(value) => description.see(value, "this is passed, and may not fit"),
            _ => description,
        };
        let name = sema.parameter_text(self.own, self.position);
        description
            .see(evidence.reliance.failure(), format!("this relies on the narrower type of {name}"))
    }
}

impl Call {
    fn or_worse(self, other: Self) -> Self {
        let rank = |call| match call {
            Self::Never => 0,
            Self::OutOfSight => 1,
            Self::MayMisfit(_) => 2,
            Self::Misfits(_) => 3,
        };
        if rank(other) > rank(self) { other } else { self }
    }
}

fn parameter_at(sema: &Semantics, id: SignatureId, position: usize) -> Option<NodeRef> {
    let signature = sema.signature(id);
    signature.parameters.get(position).or(signature.parameters.last())?.declaration
}

/// Another overload's parameter, or another member of a union, does not fit at all.
fn may_fit(sema: &mut Semantics, source: TypeId, target: TypeId) -> bool {
    let value = sema.without_freshness(source);
    sema.is(target, TypeFlags::HAS_PARAMETERS)
        || sema
            .union_members(value)
            .into_iter()
            .any(|member| sema.is_assignable(member, target) != Answer::No)
}

/// Whether both are one generic of a dependency, and no type argument narrows a parameter. Only the
/// dependency's own methods could then, and comparing those may lead through all of it.
fn is_plain_foreign_instance(sema: &mut Semantics, source: TypeId, target: TypeId) -> bool {
    let generic = sema.instance_of(source).filter(|&own| sema.instance_of(target) == Some(own));
    generic.is_some_and(|generic| sema.module(generic.file).role == Role::Dependency) && {
        let (own, wanted) = (sema.type_arguments(source), sema.type_arguments(target));
        own.iter().zip(wanted.iter()).all(|(&own, &wanted)| {
            Narrowed::find(sema, own, wanted).is_ok_and(|found| found.is_none())
        })
    }
}
