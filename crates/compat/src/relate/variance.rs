//! Two instantiations of one generic, compared by the variance of its parameters.
//!
//! Variance is measured as in the compiler's `getVariancesWorker`, by comparing instantiations with
//! marker types. Generics that refer to each other are measured as one group, in which a variance
//! that is still being measured is taken on trust. The outcome depends on where that starts, so a
//! group is always measured from its least symbol.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use soundcheck_symbols::{Modifiers, Role};

use super::{Relater, Relation, Step};
use crate::budget::Cost;
use crate::memo::GiveUp;
use crate::{Answer, Cause, Checker, Global, Marker, SymbolRef, Type, TypeFlags, TypeId, Types};

bitflags::bitflags! {
    /// Neither direction means invariant, and both mean bivariant.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Variance: u8 {
        const COVARIANT = 1;
        const CONTRAVARIANT = 1 << 1;
        /// The argument has no effect at all.
        const INDEPENDENT = 1 << 2;
        /// The measurement proves nothing, either way.
        const UNMEASURABLE = 1 << 3;
        /// The members may fit where the measurement says that they do not.
        const UNRELIABLE = 1 << 4;
        /// We could not finish the measurement. It comes with `UNMEASURABLE`.
        const UNDECIDED = 1 << 5;
    }
}

impl GiveUp for Variance {
    fn give_up(_: Cause) -> Self {
        Self::UNMEASURABLE | Self::UNDECIDED
    }
}

type Subject = (SymbolRef, Relation);

#[derive(Default)]
pub(super) struct Measurements {
    known: FxHashMap<Subject, (Rc<[Variance]>, Cost)>,
    /// Each with its depth.
    in_progress: Vec<(Subject, u32)>,
    /// The finished members of unfinished groups, each with the depth of the one that it waits for.
    provisional: Vec<(Subject, Rc<[Variance]>, u32)>,
    /// The instantiations with markers that are being compared, which must go member by member.
    marked: Vec<TypeId>,
}

impl Checker<'_> {
    /// The variance of each outer and own parameter of a class or interface, or each own parameter
    /// of an alias: declared, else measured once.
    pub fn variances(
        &mut self,
        generic: SymbolRef,
        relation: Relation,
    ) -> Result<Rc<[Variance]>, Cause> {
        if [Global::Array, Global::ReadonlyArray]
            .into_iter()
            .any(|array| self.global_symbol(array) == Ok(generic))
        {
            return Ok(Rc::new([Variance::COVARIANT]));
        }
        let is_own_measure = relation.checks_parameters() && !self.is_library(generic.file);
        let relation = if is_own_measure { relation } else { Relation::Assignable };
        self.variances_of((generic, relation))
    }

    fn variances_of(&mut self, subject: Subject) -> Result<Rc<[Variance]>, Cause> {
        let all = &self.relations.variances;
        if let Some((variances, cost)) = all.known.get(&subject).cloned() {
            return self.charge(cost).map(|()| variances);
        }
        if let Some(&(_, depth)) = all.in_progress.iter().find(|entry| entry.0 == subject) {
            self.depend_on(depth);
            return Err(Cause::Circular);
        }
        if let Some((_, variances, depth)) =
            all.provisional.iter().find(|entry| entry.0 == subject).cloned()
        {
            self.depend_on(depth);
            return Ok(variances);
        }
        let (start, is_outermost) = (all.provisional.len(), all.in_progress.is_empty());
        let (outer, depth) = (self.enter()?, self.depth());
        self.relations.variances.in_progress.push((subject, depth));
        let variances = match is_outermost {
            true => self.reentrant(|this| this.measure(subject)),
            false => self.measure(subject),
        };
        let (waits_for, cost) = (self.unfinished(), self.leave(outer));
        let all = &mut self.relations.variances;
        all.in_progress.pop();
        all.provisional.push((subject, variances.clone(), depth));
        match (cost, waits_for) {
            (Some(cost), _) => return self.finish_group(start, subject, cost),
            (_, Some(depth)) if all.in_progress.iter().any(|entry| entry.1 == depth) => {
                all.provisional[start..].iter_mut().for_each(|entry| entry.2 = depth);
            }
            _ => all.provisional.truncate(start),
        }
        Ok(variances)
    }

    /// The group is what has become provisional since `start`.
    fn finish_group(
        &mut self,
        start: usize,
        root: Subject,
        cost: Cost,
    ) -> Result<Rc<[Variance]>, Cause> {
        let group = self.relations.variances.provisional.split_off(start);
        let least = group.iter().map(|entry| entry.0).min_by(|left, right| {
            self.compare_symbols(left.0, right.0).then((left.1 as u8).cmp(&(right.1 as u8)))
        });
        if let Some(least) = least.filter(|&least| least != root) {
            self.variances_of(least)?;
        }
        let known = &mut self.relations.variances.known;
        for (subject, variances, _) in group {
            known.entry(subject).or_insert((variances, cost.without_steps()));
        }
        Ok(known[&root].0.clone())
    }

    fn measure(&mut self, (generic, relation): Subject) -> Rc<[Variance]> {
        let declared = self.declared_type(generic);
        let parameters = match self.get(declared) {
            Type::Reference { target, arguments } if target == generic => self.list(arguments),
            _ => self.own_parameters(generic),
        };
        let (unreliability, marked) =
            (self.relations.unreliability, self.relations.variances.marked.len());
        let measure = |&parameter: &TypeId| {
            let variance =
                self.on_own_budget(|this| this.variance_of(declared, parameter, relation));
            self.relations.variances.marked.truncate(marked);
            variance
        };
        let variances = parameters.iter().map(measure).collect();
        self.relations.unreliability = unreliability;
        variances
    }

    /// The type with each marker for the parameter. These are compared member by member from now on.
    /// See the compiler's `createMarkerType`.
    fn marked(&mut self, declared: TypeId, parameter: TypeId) -> [TypeId; 3] {
        [Marker::Super, Marker::Sub, Marker::Other].map(|marker| {
            let marker = self.marker(marker);
            let mapper = self.mapper([(parameter, marker)]);
            let marked = self.instantiate(declared, mapper);
            self.relations.variances.marked.push(marked);
            marked
        })
    }

    fn variance_of(&mut self, declared: TypeId, parameter: TypeId, relation: Relation) -> Variance {
        let modifiers = self.parameter_modifiers(parameter);
        match (modifiers.contains(Modifiers::IN), modifiers.contains(Modifiers::OUT)) {
            (true, true) => return Variance::empty(),
            (true, false) => return Variance::CONTRAVARIANT,
            (false, true) => return Variance::COVARIANT,
            (false, false) => {}
        }
        let [above, below, other] = self.marked(declared, parameter);
        self.relations.unreliability = Variance::empty();
        let mut holds = |source, target, variance| match self.relate(relation, source, target) {
            Answer::Yes => variance,
            Answer::No => Variance::empty(),
            Answer::Unknown(_) => Variance::UNMEASURABLE | Variance::UNDECIDED,
        };
        let mut variance =
            holds(below, above, Variance::COVARIANT) | holds(above, below, Variance::CONTRAVARIANT);
        if variance == Variance::COVARIANT | Variance::CONTRAVARIANT {
            variance |= holds(other, above, Variance::INDEPENDENT);
        }
        variance | self.relations.unreliability
    }
}

impl Relater<'_, '_> {
    /// Notes that a comparison of this type tells little about the variance of a marker in it.
    pub(super) fn report_unreliable(&mut self, ty: TypeId, flags: Variance) {
        if self.is(ty, TypeFlags::HAS_MARKER) {
            self.relations.unreliability |= flags;
        }
    }

    pub(super) fn by_reference_variance(
        &mut self,
        source: TypeId,
        target: TypeId,
    ) -> Option<Answer> {
        let (Type::Reference { target: generic, .. }, Type::Reference { target: other, .. }) =
            (self.get(source), self.get(target))
        else {
            return None;
        };
        if generic != other || self.is_array(source) {
            return None;
        }
        let (own, wanted) = (self.type_arguments(source), self.type_arguments(target));
        let answer = self.by_variance(generic, (source, target), &own, &wanted)?;
        let containers = [Global::Map, Global::Set, Global::WeakMap, Global::WeakSet];
        if self.relation.checks_writes()
            && containers.into_iter().any(|container| self.global_symbol(container) == Ok(generic))
        {
            let writes = (0..self.own_parameters(generic).len()).map(|position| {
                let answer = self.write_fits(own[position], wanted[position]);
                self.through(Step::TypeArgument(position), answer)
            });
            return Some(answer.and(|| Answer::all(writes)));
        }
        Some(answer)
    }

    pub(super) fn by_alias_variance(&mut self, source: TypeId, target: TypeId) -> Option<Answer> {
        let is_same_syntax = match (self.get(source), self.get(target)) {
            (Type::Object { origin: own, .. }, Type::Object { origin: wanted, .. }) => {
                own == wanted
            }
            (Type::Mapped { node: own, .. }, Type::Mapped { node: wanted, .. })
            | (Type::Conditional { node: own, .. }, Type::Conditional { node: wanted, .. }) => {
                own == wanted
            }
            _ => false,
        };
        let ((alias, own), (_, wanted)): ((_, Types), (_, Types)) =
            is_same_syntax.then(|| self.alias_of(source).zip(self.alias_of(target)))??;
        if own.is_empty() || !self.outer_parameters_of(alias).is_empty() {
            return None;
        }
        let answer = self.by_variance(alias, (source, target), &own, &wanted)?;
        // By variance a `Record<string, V>` has any keys that are asked for.
        let is_mapped = matches!(self.get(source), Type::Mapped { .. });
        let is_open_question = (answer == Answer::No || (answer == Answer::Yes && is_mapped))
            && self.relation == Relation::Assignable
            && self.is(source, TypeFlags::OBJECT)
            && !self.is(source, TypeFlags::HAS_PARAMETERS)
            && !self.is(target, TypeFlags::HAS_PARAMETERS);
        // The compiler forgets an alias once another alias names the type, and then goes by the members.
        if is_open_question
            && self.quietly(|this| this.objects(source, target, this.state)) == !answer
        {
            return Some(Answer::Unknown(Cause::Unsupported));
        }
        Some(answer)
    }

    /// `None` leaves it to the members. See the compiler's `relateVariances`.
    fn by_variance(
        &mut self,
        generic: SymbolRef,
        (source, target): (TypeId, TypeId),
        own: &[TypeId],
        wanted: &[TypeId],
    ) -> Option<Answer> {
        let marked = &self.relations.variances.marked;
        if marked.contains(&source) || marked.contains(&target) {
            return None;
        }
        let relation = self.relation;
        let is_trivial = |(&own, &wanted): (&TypeId, &TypeId)| {
            own == wanted || self.is(own, TypeFlags::ANY) || self.is(wanted, TypeFlags::ANY)
        };
        // Measuring a package's generic may lead through all of the package, and `any` suits every
        // variance. Only a member that is computed from the argument could tell otherwise.
        let is_plain = |&ty: &TypeId| {
            !self.is(ty, TypeFlags::NEVER | TypeFlags::HAS_MARKER | TypeFlags::HAS_UNRESOLVED)
        };
        let is_bound = relation == Relation::Assignable
            && matches!(self.get(source), Type::Reference { .. })
            && self.module(generic.file).role == Role::Dependency
            && own
                .iter()
                .zip(wanted)
                .all(|(own, wanted)| own == wanted || is_plain(own) && is_plain(wanted));
        if (relation == Relation::SoundParameters || is_bound)
            && own.iter().zip(wanted).all(is_trivial)
        {
            return Some(Answer::Yes);
        }
        let variances = match self.variances(generic, relation) {
            Ok(variances) => variances,
            Err(Cause::Circular) => return Some(Answer::Yes),
            Err(cause) => return Some(Answer::Unknown(cause)),
        };
        let arguments = || variances.iter().zip(own.iter().zip(wanted));
        let fit = arguments().enumerate().map(|(position, (&variance, (&own, &wanted)))| {
            let answer = self.argument_fits(variance, own, wanted);
            self.through(Step::TypeArgument(position), answer)
        });
        let answer = Answer::all(fit);
        let is_unreliable = variances
            .iter()
            .any(|variance| variance.intersects(Variance::UNMEASURABLE | Variance::UNRELIABLE));
        let ignores_a_result = arguments().any(|(&variance, (_, &wanted))| {
            variance == Variance::COVARIANT && wanted == TypeId::VOID
        });
        // An unknown stays one: arguments that do fit settle the matter whatever the members say.
        if answer == Answer::No && (is_unreliable || ignores_a_result) {
            // `any` suits every variance, though it may not suit the members.
            let relies_on_any = arguments().any(|(variance, (&own, &wanted))| {
                variance.contains(Variance::UNDECIDED)
                    && (own == TypeId::ANY) != (wanted == TypeId::ANY)
            });
            if relies_on_any && self.is(target, TypeFlags::OBJECT) {
                let by_members = self.members_fit(source, target, self.state, |_| true);
                return Some(by_members.or(|| Answer::Unknown(Cause::Inference)));
            }
            return None;
        }
        if answer == Answer::No && self.explains && !self.is_library(generic.file) {
            self.explain_by_members(source, target);
        }
        Some(answer)
    }

    /// Whether a type whose members come from `base` still fits it, though its `this` is narrower.
    pub(super) fn is_this_covariant(&mut self, base: SymbolRef) -> bool {
        let measure = |this: &mut Checker| {
            let (declared, receiver) = (this.declared_type(base), this.this_type(base));
            let declared = this.with_this(declared, receiver);
            let (unreliability, marked) =
                (this.relations.unreliability, this.relations.variances.marked.len());
            let [above, below, _] = this.marked(declared, receiver);
            let answer = this.is_assignable(below, above);
            this.relations.unreliability = unreliability;
            this.relations.variances.marked.truncate(marked);
            answer
        };
        self.checker.memo(|this| &mut this.relations.covariant_this, base, measure) == Answer::Yes
    }

    /// The member at fault tells more than the type argument does.
    fn explain_by_members(&mut self, source: TypeId, target: TypeId) {
        let by_argument = self.reason.take();
        if !self.is(target, TypeFlags::OBJECT)
            || self.members_fit(source, target, super::IntersectionState::None, |_| true)
                != Answer::No
        {
            self.reason = by_argument;
        }
    }

    /// The compiler's `typeArgumentsRelatedTo`.
    fn argument_fits(&mut self, variance: Variance, own: TypeId, wanted: TypeId) -> Answer {
        if variance.contains(Variance::INDEPENDENT) {
            return Answer::Yes;
        }
        if variance.contains(Variance::UNMEASURABLE) {
            self.report_unreliable(own, Variance::UNMEASURABLE);
            return self.relate(Relation::Identical, own, wanted);
        }

        self.report_unreliable(own, variance & Variance::UNRELIABLE);
        match (variance.contains(Variance::COVARIANT), variance.contains(Variance::CONTRAVARIANT)) {
            (true, false) => self.related(own, wanted),
            (false, true) => self.related(wanted, own),
            (true, true) => self.related(wanted, own).or(|| self.related(own, wanted)),
            (false, false) => self.related(own, wanted).and(|| self.related(wanted, own)),
        }
    }
}
