//! Call and construct signatures.

use soundcheck_symbols::{FunctionKind, Modifiers};

use super::{Fault, Relater, Relation, Step, Variance};
use crate::{
    Answer, Checker, Deferred, MapperId, Predicate, Signature, SignatureId, SignatureKind, Type,
    TypeFlags, TypeId, Types,
};

/// Where two signatures meet.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Top,
    /// As parameters of signatures whose parameters are contravariant.
    StrictCallback,
    /// As parameters of methods, where the callback's result may go either way.
    BivariantCallback,
}

/// Two signatures under comparison, with the types that they belong to.
#[derive(Clone, Copy)]
struct Meeting {
    owners: (TypeId, TypeId),
    source: SignatureId,
    target: SignatureId,
    place: Place,
}

impl Checker<'_> {
    /// The call signature of a type that has no other member.
    pub fn single_call(&mut self, ty: TypeId) -> Option<SignatureId> {
        if !self.is(ty, TypeFlags::OBJECT) {
            return None;
        }
        let [only] = self.signatures(ty, SignatureKind::Call).ok()?[..] else { return None };
        let shape = self.shape(ty);
        (shape.properties.is_empty() && shape.constructs.is_empty() && shape.indexes.is_empty())
            .then_some(only)
    }

    /// The signature with its declared type parameters for their unconstrained copies, so that
    /// comparing a generic method with a recursive result meets the same pair again.
    fn canonical_signature(&mut self, id: SignatureId) -> SignatureId {
        let copies = self.signature(id).type_parameters.clone();
        let original = |&copy: &TypeId| {
            let Type::Parameter { origin, .. } = self.get(copy) else { return copy };
            let original = self.parameter_under(origin, MapperId::EMPTY);
            if self.parameter_constraint(original).is_some() { copy } else { original }
        };
        let originals: Types = copies.iter().map(original).collect();
        if originals == copies { id } else { self.apply_signature(id, &originals) }
    }

    /// `(...args: any[]) => any` and its kin, which every function fits.
    fn is_top_signature(&mut self, id: SignatureId) -> bool {
        let signature = self.signature(id);
        let is_open = |this: &Self, ty| this.is(ty, TypeFlags::ANY | TypeFlags::NEVER);
        signature.type_parameters.is_empty()
            && signature.parameters.len() == 1
            && signature.this.is_none_or(|this| self.force(this) == TypeId::ANY)
            && self.rest_type(&signature).is_some_and(|rest| {
                let (element, returned) =
                    (self.array_element(rest).unwrap_or(rest), self.return_type(id));
                is_open(self, element) && self.is(returned, TypeFlags::TOP)
            })
    }

    /// Whether the compiler lets this signature's parameters be narrowed.
    fn is_bivariant(&self, signature: &Signature) -> bool {
        !self.options.strict_function_types || self.is_method(signature)
    }

    /// Constructors count, as the compiler treats them alike.
    pub fn is_method(&self, signature: &Signature) -> bool {
        let function =
            signature.declaration.and_then(|it| self.module(it.file).as_function(it.node));
        function
            .is_some_and(|it| matches!(it.kind, FunctionKind::Method | FunctionKind::Constructor))
    }

    /// A parameter that is a function only because a type argument is, which makes it no callback.
    fn is_generic_parameter(&mut self, signature: &Signature, position: usize) -> bool {
        let Some(Deferred::Declared(node, _)) =
            signature.parameters.get(position).or(signature.parameters.last()).map(|it| it.ty)
        else {
            return false;
        };
        let declared = self.type_of_declaration(node);
        let declared = if position < signature.plain_count() {
            declared
        } else {
            self.array_element(declared).unwrap_or(declared)
        };
        self.is_generic(declared)
    }
}

impl Relater<'_, '_> {
    pub(super) fn signatures_fit(
        &mut self,
        source: TypeId,
        target: TypeId,
        kind: SignatureKind,
    ) -> Answer {
        if source == TypeId::ANY_FUNCTION || target == TypeId::ANY_FUNCTION {
            return (source == TypeId::ANY_FUNCTION).into();
        }
        let shape = self.shape(target);
        let wanted = shape.signatures(kind);
        if wanted.is_empty() {
            return Answer::Yes;
        }
        let own = match self.signatures(source, kind) {
            Ok(own) if own.is_empty() => {
                return self.fail(source, target, Fault::MissingSignature(kind));
            }
            Ok(own) => own,
            Err(cause) => return Answer::Unknown(cause),
        };
        if kind == SignatureKind::Construct && !self.constructor_is_usable(own[0], wanted[0]) {
            return self.fail(source, target, Fault::Constructor);
        }
        let meeting = |own, wanted| Meeting {
            owners: (source, target),
            source: own,
            target: wanted,
            place: Place::Top,
        };
        let erased_fit = |this: &mut Self, own, wanted| {
            let erased = meeting(this.erased(own), this.erased(wanted));
            this.signature_fits(erased)
        };
        match (&own[..], wanted) {
            _ if own.len() == wanted.len() && self.are_twins(source, target) => Answer::all(
                own.iter().zip(wanted).map(|(&own, &wanted)| erased_fit(self, own, wanted)),
            ),
            (&[mut own], &[wanted]) if self.relation != Relation::Comparable => {
                if !self.signature(wanted).type_parameters.is_empty()
                    && self.predicate(wanted).is_none()
                {
                    own = self.with_contextual_type_parameters(own);
                }
                self.signature_fits(meeting(own, wanted))
            }
            _ => Answer::all(wanted.iter().map(|&wanted| {
                // The reason that remains is the last one tried: that of the overload which the
                // compiler accepts, or else of the first.
                let accepted = own.iter().filter(|_| self.explains).copied().collect::<Vec<_>>();
                let accepted = accepted.into_iter().find(|&own| {
                    self.under(Relation::Assignable, |this| erased_fit(this, own, wanted))
                        == Answer::Yes
                });
                Answer::any(
                    own.iter()
                        .rev()
                        .copied()
                        .chain(accepted)
                        .map(|own| erased_fit(self, own, wanted)),
                )
            })),
        }
    }

    fn constructor_is_usable(&self, own: SignatureId, wanted: SignatureId) -> bool {
        let (own, wanted) = (self.signature(own), self.signature(wanted));
        let secrecy = |it: &Signature| {
            let modifiers = it.declaration.map(|it| self.module(it.file).modifiers(it.node))?;
            Some(
                2 * u8::from(modifiers.contains(Modifiers::PRIVATE))
                    + u8::from(modifiers.contains(Modifiers::PROTECTED)),
            )
        };
        (!own.is_abstract || wanted.is_abstract)
            && secrecy(&own).zip(secrecy(&wanted)).is_none_or(|(own, wanted)| own <= wanted)
    }

    /// Two instantiations of one declaration.
    fn are_twins(&self, source: TypeId, target: TypeId) -> bool {
        match (self.get(source), self.get(target)) {
            (Type::Reference { target: own, .. }, Type::Reference { target: wanted, .. }) => {
                own == wanted
            }
            (
                Type::Object { origin: own, mapper: first },
                Type::Object { origin: wanted, mapper: second },
            ) => own == wanted && !self.is_identity(first) && !self.is_identity(second),
            _ => false,
        }
    }

    fn signature_fits(&mut self, mut meeting: Meeting) -> Answer {
        let (owner, other) = meeting.owners;
        if meeting.source == meeting.target && !self.is(owner, TypeFlags::HAS_UNRESOLVED) {
            return Answer::Yes;
        }
        if self.relation == Relation::SoundParameters && !self.is_open_to_narrowing(meeting) {
            return self.result_holds_no_narrowing(meeting);
        }
        let ranks_tops = self.relation.is_subtyping()
            && meeting.place == Place::Top
            && self.is_top_signature(meeting.source);
        match (ranks_tops, self.is_top_signature(meeting.target)) {
            (false, true) => return Answer::Yes,
            (true, false) => return Answer::No,
            _ => {}
        }
        let (own, wanted) = (self.signature(meeting.source), self.signature(meeting.target));
        let unknown_rest = [&own, &wanted].into_iter().find_map(|it| self.rest_type(it)?.cause());
        if let Some(cause) = unknown_rest {
            return Answer::Unknown(cause);
        }
        let arity_fits =
            self.arity_fits(&own, &wanted).or(|| self.fail(owner, other, Fault::Arity));
        arity_fits.and(|| {
            if !own.type_parameters.is_empty() && own.type_parameters != wanted.type_parameters {
                meeting.target = self.canonical_signature(meeting.target);
                meeting.source = self.instantiate_like(meeting.source, meeting.target, None);
            }
            if self.relation == Relation::SoundParameters {
                return self
                    .parameters_fit(meeting)
                    .and(|| self.result_holds_no_narrowing(meeting));
            }
            self.receiver_fits(meeting)
                .and(|| self.parameters_fit(meeting))
                .and(|| self.result_fits(meeting))
        })
    }

    fn is_open_to_narrowing(&self, meeting: Meeting) -> bool {
        let wanted = self.signature(meeting.target);
        self.is_bivariant(&wanted)
            && !wanted.parameters.is_empty()
            && !self.tolerates_narrowing(meeting)
    }

    /// The results of methods and generic functions lead through most of a library, so only those
    /// of plain functions are searched.
    fn result_holds_no_narrowing(&mut self, meeting: Meeting) -> Answer {
        let is_plain = |id| {
            let signature = self.signature(id);
            signature.type_parameters.is_empty() && !self.is_method(&signature)
        };
        if is_plain(meeting.source) && is_plain(meeting.target) {
            self.result_fits(meeting)
        } else {
            Answer::Yes
        }
    }

    fn arity_fits(&mut self, own: &Signature, wanted: &Signature) -> Answer {
        if self.has_variable_rest(wanted) {
            return Answer::Yes;
        }
        let passed = self.parameter_count(wanted);
        if self.relation == Relation::StrictSubtype {
            return (!self.has_variable_rest(own) && self.parameter_count(own) <= passed).into();
        }
        // A parameter may be left out if its type turns out to be `void`.
        Answer::all((passed..self.min_arguments(own)).map(|position| {
            let ty = self.type_at(own, position).unwrap_or(TypeId::ANY);
            ty.cause().map_or(self.some_member(ty, TypeFlags::VOID).into(), Answer::Unknown)
        }))
    }

    /// Whether a parameter of the source may be narrower than the target's, in this relation.
    fn tolerates_narrowing(&self, meeting: Meeting) -> bool {
        let wanted = self.signature(meeting.target);
        meeting.place == Place::Top
            && self.is_bivariant(&wanted)
            && (!self.relation.checks_parameters()
                || self.may_narrow_on_purpose(&self.signature(meeting.source), &wanted))
    }

    fn receiver_fits(&mut self, meeting: Meeting) -> Answer {
        let (Some(own), Some(wanted)) =
            (self.signature(meeting.source).this, self.signature(meeting.target).this)
        else {
            return Answer::Yes;
        };
        let (own, wanted) = (self.force(own), self.force(wanted));
        let is_bivariant =
            meeting.place != Place::Top || self.is_bivariant(&self.signature(meeting.target));
        Answer::from(own == TypeId::VOID)
            .or(|| Answer::from(is_bivariant).and(|| self.related(own, wanted)))
            .or(|| self.related_through(Step::This, wanted, own))
    }

    fn parameters_fit(&mut self, meeting: Meeting) -> Answer {
        let (own, wanted) = (self.signature(meeting.source), self.signature(meeting.target));
        let counts = [self.parameter_count(&own), self.parameter_count(&wanted)];
        let spread = self.non_array_rest(&own).or_else(|| self.non_array_rest(&wanted));
        spread.into_iter().for_each(|rest| self.doubt(rest, Variance::UNRELIABLE));
        let count =
            if spread.is_some() { counts[0].min(counts[1]) } else { counts[0].max(counts[1]) };
        Answer::all((0..count).map(|position| {
            let mut type_in = |signature| match spread {
                Some(_) if position + 1 == count => {
                    let rest = self.parameters_from(signature, position, false);
                    Some(if self.array_element(rest) == Some(TypeId::ANY) {
                        TypeId::ANY
                    } else {
                        rest
                    })
                }
                _ => self.type_at(signature, position),
            };
            let (Some(taken), Some(passed)) = (type_in(&own), type_in(&wanted)) else {
                return Answer::Yes;
            };
            let answer = self.parameter_fits(meeting, position, passed, taken);
            let bivariant = meeting.place == Place::Top && self.is_bivariant(&wanted);
            self.through(
                Step::Parameter {
                    position,
                    source: meeting.source,
                    target: meeting.target,
                    passed,
                    taken,
                    bivariant,
                },
                answer,
            )
        }))
    }

    fn parameter_fits(
        &mut self,
        meeting: Meeting,
        position: usize,
        passed: TypeId,
        taken: TypeId,
    ) -> Answer {
        if self.is_same(passed, taken) && self.relation != Relation::StrictSubtype {
            return Answer::Yes;
        }
        if self.relation == Relation::SoundParameters {
            return self.under(Relation::Assignable, |this| this.related(passed, taken));
        }
        let is_tolerant = self.tolerates_narrowing(meeting);
        if let Some((source, target)) = self.as_callbacks(meeting, position, passed, taken) {
            let place = if is_tolerant { Place::BivariantCallback } else { Place::StrictCallback };
            return self.signature_fits(Meeting { owners: (passed, taken), source, target, place });
        }
        let (own, wanted) = (self.signature(meeting.source), self.signature(meeting.target));
        // Of two otherwise equal signatures, the one that requires the parameter is the subtype.
        let is_looser = self.relation == Relation::StrictSubtype
            && (self.min_arguments(&own)..self.min_arguments(&wanted)).contains(&position)
            && self.related(taken, passed) == Answer::Yes;
        let narrowed =
            Answer::from(is_tolerant).and(|| self.quietly(|this| this.related(taken, passed)));
        Answer::from(!is_looser).and(|| narrowed.or(|| self.related(passed, taken)))
    }

    /// Two callback parameters are compared as signatures, in one direction even for methods.
    fn as_callbacks(
        &mut self,
        meeting: Meeting,
        position: usize,
        passed: TypeId,
        taken: TypeId,
    ) -> Option<(SignatureId, SignatureId)> {
        let nullability =
            |ty| [TypeFlags::UNDEFINED, TypeFlags::NULL].map(|flag| self.some_member(ty, flag));
        if meeting.place != Place::Top || nullability(passed) != nullability(taken) {
            return None;
        }
        let mut callback_in = |ty, signature| {
            let present = self.without(ty, TypeFlags::NULLABLE);
            let (callback, signature) = (self.single_call(present)?, self.signature(signature));
            (!self.is_generic_parameter(&signature, position) && self.predicate(callback).is_none())
                .then_some(callback)
        };
        Some((callback_in(passed, meeting.target)?, callback_in(taken, meeting.source)?))
    }

    fn result_fits(&mut self, meeting: Meeting) -> Answer {
        let wanted = self.return_type(meeting.target);
        if wanted == TypeId::VOID || self.is(wanted, TypeFlags::ANY) {
            return Answer::Yes;
        }
        if let Some(guard) = self.predicate(meeting.target) {
            return self.predicate_fits(meeting, guard);
        }
        let own = self.return_type(meeting.source);
        let reversed = Answer::from(meeting.place == Place::BivariantCallback)
            .and(|| self.related(wanted, own));
        reversed.or(|| self.related_through(Step::Return, own, wanted))
    }

    fn predicate_fits(&mut self, meeting: Meeting, wanted: Predicate) -> Answer {
        match self
            .predicate(meeting.source)
            .filter(|own| (own.asserts, own.parameter) == (wanted.asserts, wanted.parameter))
        {
            Some(Predicate { ty: Some(own), .. }) if wanted.ty.is_some() => {
                self.related_through(Step::Return, own, wanted.ty.unwrap_or(own))
            }
            _ => self.fail(meeting.owners.0, meeting.owners.1, Fault::Predicate),
        }
    }
}
