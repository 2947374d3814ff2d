//! Call and construct signatures.

use soundcheck_symbols::{FunctionKind, Modifiers};

use super::{Fault, Relater, Relation, Step, Variance};
use crate::{
    Answer, Checker, Deferred, MapperId, Predicate, Signature, SignatureId, SignatureKind, Type,
    TypeFlags, TypeId, Types,
};

/// Where two signatures meet.
#[derive(Clone, Copy, PartialEq)]
enum SignatureMode {
    Top,
    /// As parameters of signatures whose parameters are contravariant.
    StrictCallback,
    /// As parameters of methods, where the callback's result may go either way.
    BivariantCallback,
}

/// Two signatures under comparison, with the types that they belong to.
#[derive(Clone, Copy)]
struct SignaturePair {
    owners: (TypeId, TypeId),
    source: SignatureId,
    target: SignatureId,
    mode: SignatureMode,
}

impl Checker<'_> {
    /// The call signature of a type that has no other member.
    /// See the compiler's `getSingleCallSignature`.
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
    /// See the compiler's `getCanonicalSignature`.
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
    /// See the compiler's `isTopSignature`.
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
        let function = signature
            .declaration
            .and_then(|declaration| self.module(declaration.file).as_function(declaration.node));
        function.is_some_and(|function| {
            matches!(function.kind, FunctionKind::Method | FunctionKind::Constructor)
        })
    }

    /// A parameter that is a function only because a type argument is, which makes it no callback.
    /// See the compiler's `isInstantiatedGenericParameter`.
    fn is_generic_parameter(&mut self, signature: &Signature, position: usize) -> bool {
        let Some(Deferred::Declared(node, _)) = signature
            .parameters
            .get(position)
            .or(signature.parameters.last())
            .map(|parameter| parameter.ty)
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
    /// The compiler's `signaturesRelatedTo`.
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
        let pair = |own, wanted| SignaturePair {
            owners: (source, target),
            source: own,
            target: wanted,
            mode: SignatureMode::Top,
        };
        let erased_fit = |this: &mut Self, own, wanted| {
            let erased = pair(this.erased(own), this.erased(wanted));
            this.signature_fits(erased)
        };
        match (&own[..], wanted) {
            _ if own.len() == wanted.len() && self.have_same_declaration(source, target) => {
                Answer::all(
                    own.iter().zip(wanted).map(|(&own, &wanted)| erased_fit(self, own, wanted)),
                )
            }
            (&[mut own], &[wanted]) if self.relation != Relation::Comparable => {
                if !self.signature(wanted).type_parameters.is_empty()
                    && self.predicate(wanted).is_none()
                {
                    own = self.with_contextual_type_parameters(own);
                }
                self.signature_fits(pair(own, wanted))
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

    /// The compiler's `constructorVisibilitiesAreCompatible`.
    fn constructor_is_usable(&self, own: SignatureId, wanted: SignatureId) -> bool {
        let (own, wanted) = (self.signature(own), self.signature(wanted));
        let visibility = |signature: &Signature| {
            let modifiers = signature
                .declaration
                .map(|declaration| self.module(declaration.file).modifiers(declaration.node))?;
            Some(
                2 * u8::from(modifiers.contains(Modifiers::PRIVATE))
                    + u8::from(modifiers.contains(Modifiers::PROTECTED)),
            )
        };
        (!own.is_abstract || wanted.is_abstract)
            && visibility(&own).zip(visibility(&wanted)).is_none_or(|(own, wanted)| own <= wanted)
    }

    /// Two instantiations of one declaration.
    fn have_same_declaration(&self, source: TypeId, target: TypeId) -> bool {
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

    /// The compiler's `compareSignaturesRelated`.
    fn signature_fits(&mut self, mut pair: SignaturePair) -> Answer {
        let (owner, other) = pair.owners;
        if pair.source == pair.target && !self.is(owner, TypeFlags::HAS_UNRESOLVED) {
            return Answer::Yes;
        }
        if self.relation == Relation::SoundParameters && !self.is_open_to_narrowing(pair) {
            return self.result_holds_no_narrowing(pair);
        }
        let ranks_tops = self.relation.is_subtyping()
            && pair.mode == SignatureMode::Top
            && self.is_top_signature(pair.source);
        match (ranks_tops, self.is_top_signature(pair.target)) {
            (false, true) => return Answer::Yes,
            (true, false) => return Answer::No,
            _ => {}
        }
        let (own, wanted) = (self.signature(pair.source), self.signature(pair.target));
        let unknown_rest =
            [&own, &wanted].into_iter().find_map(|signature| self.rest_type(signature)?.cause());
        if let Some(cause) = unknown_rest {
            return Answer::Unknown(cause);
        }
        let arity_fits =
            self.arity_fits(&own, &wanted).or(|| self.fail(owner, other, Fault::Arity));
        arity_fits.and(|| {
            if !own.type_parameters.is_empty() && own.type_parameters != wanted.type_parameters {
                pair.target = self.canonical_signature(pair.target);
                pair.source = self.instantiate_in_context_of(pair.source, pair.target, None);
            }
            if self.relation == Relation::SoundParameters {
                return self.parameters_fit(pair).and(|| self.result_holds_no_narrowing(pair));
            }
            self.this_parameter_fits(pair)
                .and(|| self.parameters_fit(pair))
                .and(|| self.result_fits(pair))
        })
    }

    fn is_open_to_narrowing(&self, pair: SignaturePair) -> bool {
        let wanted = self.signature(pair.target);
        self.is_bivariant(&wanted)
            && !wanted.parameters.is_empty()
            && !self.tolerates_narrowing(pair)
    }

    /// The results of methods and generic functions lead through most of a library, so only those
    /// of plain functions are searched.
    fn result_holds_no_narrowing(&mut self, pair: SignaturePair) -> Answer {
        let is_plain = |id| {
            let signature = self.signature(id);
            signature.type_parameters.is_empty() && !self.is_method(&signature)
        };
        if is_plain(pair.source) && is_plain(pair.target) {
            self.result_fits(pair)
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
    fn tolerates_narrowing(&self, pair: SignaturePair) -> bool {
        let wanted = self.signature(pair.target);
        pair.mode == SignatureMode::Top
            && self.is_bivariant(&wanted)
            && (!self.relation.checks_parameters()
                || self.may_narrow_on_purpose(&self.signature(pair.source), &wanted))
    }

    fn this_parameter_fits(&mut self, pair: SignaturePair) -> Answer {
        let (Some(own), Some(wanted)) =
            (self.signature(pair.source).this, self.signature(pair.target).this)
        else {
            return Answer::Yes;
        };
        let (own, wanted) = (self.force(own), self.force(wanted));
        let is_bivariant =
            pair.mode != SignatureMode::Top || self.is_bivariant(&self.signature(pair.target));
        Answer::from(own == TypeId::VOID)
            .or(|| Answer::from(is_bivariant).and(|| self.related(own, wanted)))
            .or(|| self.related_through(Step::This, wanted, own))
    }

    fn parameters_fit(&mut self, pair: SignaturePair) -> Answer {
        let (own, wanted) = (self.signature(pair.source), self.signature(pair.target));
        let counts = [self.parameter_count(&own), self.parameter_count(&wanted)];
        let spread = self.non_array_rest(&own).or_else(|| self.non_array_rest(&wanted));
        spread.into_iter().for_each(|rest| self.report_unreliable(rest, Variance::UNRELIABLE));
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
            let answer = self.parameter_fits(pair, position, passed, taken);
            let bivariant = pair.mode == SignatureMode::Top && self.is_bivariant(&wanted);
            self.through(
                Step::Parameter {
                    position,
                    source: pair.source,
                    target: pair.target,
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
        pair: SignaturePair,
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
        let is_tolerant = self.tolerates_narrowing(pair);
        if let Some((source, target)) = self.as_callbacks(pair, position, passed, taken) {
            let mode = if is_tolerant {
                SignatureMode::BivariantCallback
            } else {
                SignatureMode::StrictCallback
            };
            return self.signature_fits(SignaturePair {
                owners: (passed, taken),
                source,
                target,
                mode,
            });
        }
        let (own, wanted) = (self.signature(pair.source), self.signature(pair.target));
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
        pair: SignaturePair,
        position: usize,
        passed: TypeId,
        taken: TypeId,
    ) -> Option<(SignatureId, SignatureId)> {
        let nullability =
            |ty| [TypeFlags::UNDEFINED, TypeFlags::NULL].map(|flag| self.some_member(ty, flag));
        if pair.mode != SignatureMode::Top || nullability(passed) != nullability(taken) {
            return None;
        }
        let mut callback_in = |ty, signature| {
            let present = self.without(ty, TypeFlags::NULLABLE);
            let (callback, signature) = (self.single_call(present)?, self.signature(signature));
            (!self.is_generic_parameter(&signature, position) && self.predicate(callback).is_none())
                .then_some(callback)
        };
        Some((callback_in(passed, pair.target)?, callback_in(taken, pair.source)?))
    }

    fn result_fits(&mut self, pair: SignaturePair) -> Answer {
        let wanted = self.return_type(pair.target);
        if wanted == TypeId::VOID || self.is(wanted, TypeFlags::ANY) {
            return Answer::Yes;
        }
        if let Some(guard) = self.predicate(pair.target) {
            return self.predicate_fits(pair, guard);
        }
        let own = self.return_type(pair.source);
        let reversed = Answer::from(pair.mode == SignatureMode::BivariantCallback)
            .and(|| self.related(wanted, own));
        reversed.or(|| self.related_through(Step::Return, own, wanted))
    }

    /// The compiler's `compareTypePredicateRelatedTo`.
    fn predicate_fits(&mut self, pair: SignaturePair, wanted: Predicate) -> Answer {
        match self
            .predicate(pair.source)
            .filter(|own| (own.asserts, own.parameter) == (wanted.asserts, wanted.parameter))
        {
            Some(Predicate { ty: Some(own), .. }) if wanted.ty.is_some() => {
                self.related_through(Step::Return, own, wanted.ty.unwrap_or(own))
            }
            _ => self.fail(pair.owners.0, pair.owners.1, Fault::Predicate),
        }
    }
}
