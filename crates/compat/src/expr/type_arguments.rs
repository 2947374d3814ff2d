//! Inferring a call's type arguments, and what its arguments see of that while it is under way.

use soundcheck_symbols::{Kind, Modifiers};

use super::CheckMode;
use super::calls::CallResolution;
use crate::infer::{Inference, Priority};
use crate::{
    Cause, Checker, Deferred, ElementKind, MapperId, NodeRef, Shape, Signature, SignatureId,
    SignatureKind, Type, TypeFlags, TypeId, Types,
};

impl Checker<'_> {
    /// Lends out the inference of a trial. Meanwhile that trial seems to have none.
    fn with_inference<V>(
        &mut self,
        trial: Option<usize>,
        work: impl FnOnce(&mut Self, &mut Inference) -> V,
    ) -> Option<V> {
        let mut inference = self.expressions.trials[trial?].inference.take()?;
        let value = work(self, &mut inference);
        self.expressions.trials[trial?].inference = Some(inference);
        Some(value)
    }

    fn current_trial(&self) -> Option<usize> {
        self.expressions.trials.len().checked_sub(1)
    }

    /// Adds to the inference of the call around `node`.
    pub(super) fn infer_at(
        &mut self,
        node: NodeRef,
        source: TypeId,
        target: TypeId,
        priority: Priority,
    ) {
        self.with_inference(self.trial_around(node), |this, inference| {
            this.infer(inference, source, target, priority)
        });
    }

    /// A callback in a literal teaches those after it, before the whole literal is inferred from.
    /// See the compiler's `inferFromIntraExpressionSites`.
    pub(super) fn infer_from_part(&mut self, part: NodeRef, ty: TypeId) {
        if let Some(target) = self.contextual_type(part) {
            self.infer_at(part, ty, target, Priority::empty());
        }
    }

    pub(super) fn note_array_literal(&mut self, literal: NodeRef, ty: TypeId) {
        self.with_inference(self.trial_around(literal), |_, inference| {
            inference.array_literals.push(ty)
        });
    }

    /// `ty` with what the call around `node` has inferred so far.
    pub(super) fn inferred_at(&mut self, node: NodeRef, ty: TypeId) -> TypeId {
        self.with_inference(self.trial_around(node), |this, inference| {
            this.instantiate_inferred(inference, ty)
        })
        .unwrap_or(ty)
    }

    /// The same, and for good.
    pub(super) fn fixed_at(&mut self, node: NodeRef, ty: TypeId) -> TypeId {
        self.with_inference(self.trial_around(node), |this, inference| {
            this.instantiate_fixing(inference, ty)
        })
        .unwrap_or(ty)
    }

    /// Replaces the type variables at the top of a contextual type with what is known of them.
    /// See the compiler's `instantiateContextualType`.
    pub(super) fn instantiated_context(
        &mut self,
        node: NodeRef,
        ty: TypeId,
        for_signature: bool,
    ) -> TypeId {
        let Some(at) =
            self.maybe(ty, TypeFlags::INSTANTIABLE).then(|| self.trial_around(node)).flatten()
        else {
            return ty;
        };
        let inferred =
            self.with_inference(Some(at).filter(|_| for_signature), |this, inference| {
                let knows = inference.candidates.iter().any(|candidate| {
                    !candidate.is_empty() || this.parameter_default(candidate.parameter).is_some()
                });
                knows.then(|| {
                    this.map_variables(ty, &mut |this, variable| {
                        this.instantiate_inferred(inference, variable)
                    })
                })
            });
        if let Some(inferred) = inferred.flatten().filter(|&ty| !self.is(ty, TypeFlags::TOP)) {
            return inferred;
        }
        let mapper = self.expressions.trials[at].from_result;
        let expected =
            self.map_variables(ty, &mut |this, variable| this.instantiate(variable, mapper));
        let members = self.union_members(expected);
        match members.contains(&TypeId::TRUE) && members.contains(&TypeId::FALSE) {
            _ if mapper == MapperId::EMPTY || self.is(expected, TypeFlags::TOP) => ty,
            true => self.without(expected, TypeFlags::BOOLEAN_LITERAL),
            false => expected,
        }
    }

    fn map_variables(
        &mut self,
        ty: TypeId,
        map: &mut dyn FnMut(&mut Self, TypeId) -> TypeId,
    ) -> TypeId {
        match self.get(ty) {
            Type::Union(_) => self
                .map_context(ty, |this, member| Some(this.map_variables(member, map)))
                .unwrap_or(TypeId::NEVER),
            Type::Intersection(members) => {
                let members: Types = self
                    .list(members)
                    .iter()
                    .map(|&member| self.map_variables(member, map))
                    .collect();
                self.intersection(&members)
            }
            _ if self.is(ty, TypeFlags::INSTANTIABLE) => map(self, ty),
            _ => ty,
        }
    }

    /// Whether what is inferred for this type is inferred as under `as const`.
    /// See the compiler's `isConstTypeVariable`.
    pub(super) fn is_const_variable(&mut self, ty: TypeId) -> bool {
        let parts: Types = match self.get(ty) {
            Type::Parameter { .. } => {
                return self.parameter_modifiers(ty).contains(Modifiers::CONST);
            }
            Type::Union(members) | Type::Intersection(members) => {
                Types::from_slice(self.slice(members))
            }
            Type::IndexedAccess { object, .. } => Types::from_slice(&[object]),
            Type::Conditional { .. } => self.constraint(ty).into_iter().collect(),
            Type::Mapped { .. } => self
                .mapped_syntax(ty)
                .map(|syntax| self.modifiers_type(syntax))
                .into_iter()
                .collect(),
            _ => self
                .tuple_elements(ty)
                .iter()
                .filter(|element| element.kind == ElementKind::Variadic)
                .map(|element| element.ty)
                .collect(),
        };
        self.nested(|this| Ok(parts.iter().any(|&ty| this.is_const_variable(ty)))).unwrap_or(false)
    }

    /// What is expected of the result counts until an argument says better.
    pub(super) fn infer_from_result(
        &mut self,
        resolution: &CallResolution,
        candidate: SignatureId,
    ) {
        let Some(expected) = resolution
            .expected
            .filter(|_| !matches!(self.kind(resolution.call), Kind::JsxElement { .. }))
        else {
            return;
        };
        let (result, parameters) =
            (self.return_type(candidate), self.signature(candidate).type_parameters.clone());
        if !self.is(result, TypeFlags::HAS_PARAMETERS) {
            return;
        }
        let outer = self.trial_around(resolution.call).map(|at| &self.expressions.trials[at]);
        let outer = outer
            .and_then(|trial| Some((trial.inference.as_ref()?, trial.from_result)))
            .filter(|_| self.is(expected, TypeFlags::HAS_PARAMETERS));
        let (source, hint) = match outer.map(|(inference, mapper)| (inference.clone(), mapper)) {
            None => (expected, expected),
            Some((mut inference, from_result)) => {
                let mut undecided = Inference { no_default: true, ..inference.clone() };
                undecided.forget_choices();
                let hint = self.instantiate(expected, from_result);
                (
                    self.instantiate_fixing(&mut undecided, expected),
                    self.instantiate_fixing(&mut inference, hint),
                )
            }
        };
        if !self.is_destructured(resolution.call) {
            let source = self.with_own_parameters_free(source);
            self.with_inference(self.current_trial(), |this, inference| {
                this.infer(inference, source, result, Priority::RETURN_TYPE)
            });
        }
        // Only literals, tuples and callbacks among the arguments heed the hint.
        if resolution.arguments.is_empty() || hint.cause().is_some() {
            return;
        }
        let mut hinted = Inference::new(&parameters, Some(candidate));
        self.infer(&mut hinted, hint, result, Priority::empty());
        hinted.candidates.retain(|candidate| !candidate.is_empty());
        let parameters: Types =
            hinted.candidates.iter().map(|candidate| candidate.parameter).collect();
        let arguments = self.inferred_types(&mut hinted);
        let mapper = self.mapper_of(&parameters, &arguments);
        self.expressions.trials.last_mut().into_iter().for_each(|trial| trial.from_result = mapper);
    }

    /// A generic function type as a plain one, so that its type parameters can be inferred as such.
    fn with_own_parameters_free(&mut self, ty: TypeId) -> TypeId {
        let Some(id) = self
            .single_call(ty)
            .filter(|&signature| !self.signature(signature).type_parameters.is_empty())
        else {
            return ty;
        };
        let applied = self.apply_signature(id, &self.signature(id).type_parameters);
        self.function_type(applied)
    }

    /// Gives the positions that were left for a second pass, which `only` then names.
    /// See the compiler's `inferTypeArguments`.
    pub(super) fn infer_from_arguments(
        &mut self,
        resolution: &CallResolution,
        candidate: SignatureId,
        skips: CheckMode,
        only: Option<&[usize]>,
    ) -> Result<Vec<usize>, Cause> {
        let (signature, trial, arguments) =
            (self.signature(candidate), self.current_trial(), resolution.arguments);
        let rest = self.generic_rest(&signature, arguments.len());
        if only.is_none() {
            self.infer_from_shape_of_call(resolution, &signature, rest)?;
        }
        let (mode, mut left_over) = (CheckMode::TRIAL | CheckMode::INFERS | skips, Vec::new());
        let count = rest.map_or(arguments.len(), |(start, _)| start + 1);
        for position in (0..count)
            .filter(|position| only.is_none_or(|only| only.binary_search(position).is_ok()))
        {
            let gathers = rest.filter(|&(start, _)| start == position).map(|rest| rest.1);
            let target =
                gathers.or_else(|| self.parameter_for(resolution.call, candidate, position));
            let Some(target) = target
                .filter(|&ty| self.is(ty, TypeFlags::HAS_PARAMETERS | TypeFlags::HAS_UNRESOLVED))
            else {
                continue;
            };
            let skipped = self.expressions.skipped;
            let source = match gathers {
                Some(_) => self.rest_argument_type(&arguments[position..], target, mode)?,
                None => self.argument_type(arguments[position], target, mode),
            };
            left_over.extend(
                (self.expressions.skipped != skipped && !skips.is_empty()).then_some(position),
            );
            self.with_inference(trial, |this, inference| {
                this.infer(inference, source, target, Priority::empty())
            });
        }
        Ok(left_over)
    }

    /// The number of arguments, and the receiver.
    fn infer_from_shape_of_call(
        &mut self,
        resolution: &CallResolution,
        signature: &Signature,
        rest: Option<(usize, TypeId)>,
    ) -> Result<(), Cause> {
        let this = signature
            .this
            .map(|receiver| self.force(receiver))
            .filter(|&ty| self.is(ty, TypeFlags::HAS_PARAMETERS));
        let receiver = this.map(|_| self.receiver_of(resolution.call)).transpose()?;
        self.with_inference(self.current_trial(), |checker, inference| {
            if let Some((start, rest)) = rest
                && let Some(at) = inference.position(rest)
                && !resolution.arguments[start..]
                    .iter()
                    .any(|argument| matches!(argument, super::arguments::Argument::Spread(_)))
            {
                inference.candidates[at].implied_arity = Some(resolution.arguments.len() - start);
            }
            if let Some((receiver, this)) = receiver.zip(this) {
                checker.infer(inference, receiver, this, Priority::empty());
            }
        });
        Ok(())
    }

    /// The candidate on trial, with what is inferred so far.
    pub(super) fn applied_candidate(&mut self, candidate: SignatureId) -> SignatureId {
        let Some(arguments) = self.with_inference(self.current_trial(), Self::inferred_types)
        else {
            return candidate;
        };
        let applied = self.apply_signature(candidate, &arguments);
        let adopted =
            self.expressions.trials.last().map(|trial| trial.adopted.clone()).unwrap_or_default();
        if adopted.is_empty() {
            return applied;
        }
        let result = self.return_type(applied);
        let Some((inner, kind)) = self.single_signature(result) else { return applied };
        let generic = self.add_signature(Signature {
            type_parameters: adopted,
            ..Signature::clone(&self.signature(inner))
        });
        let returns = Deferred::Known(self.type_with_signature(generic, kind));
        self.add_signature(Signature { returns, ..Signature::clone(&self.signature(applied)) })
    }

    /// The compiler's `getSingleSignature`.
    fn single_signature(&mut self, ty: TypeId) -> Option<(SignatureId, SignatureKind)> {
        if !self.is(ty, TypeFlags::OBJECT) {
            return None;
        }
        let [calls, constructs] = [SignatureKind::Call, SignatureKind::Construct]
            .map(|signature| self.signatures(ty, signature).unwrap_or_default());
        match (&calls[..], &constructs[..]) {
            (&[only], []) => Some((only, SignatureKind::Call)),
            ([], &[only]) => Some((only, SignatureKind::Construct)),
            _ => None,
        }
    }

    fn type_with_signature(&mut self, id: SignatureId, kind: SignatureKind) -> TypeId {
        match kind {
            SignatureKind::Call => self.function_type(id),
            SignatureKind::Construct => {
                self.synthetic(Shape { constructs: vec![id], ..Shape::default() })
            }
        }
    }

    /// A generic function that is passed for a plain one is instantiated to suit it.
    /// See the compiler's `instantiateTypeWithSingleGenericCallSignature`.
    pub(super) fn instantiated_for_context(
        &mut self,
        node: NodeRef,
        ty: TypeId,
        mode: CheckMode,
    ) -> TypeId {
        let is_generic = |this: &Self, id| !this.signature(id).type_parameters.is_empty();
        let own = mode
            .intersects(CheckMode::INFERS | CheckMode::SKIPS_GENERICS)
            .then(|| self.single_signature(ty))
            .flatten();
        let Some((own, kind)) = own.filter(|&(ty, _)| is_generic(self, ty)) else { return ty };
        let Some(expected) = self.contextual_type(node) else { return ty };
        let expected = self.instantiated_context(node, expected, false);
        let expected = self.without(expected, TypeFlags::NULLABLE);
        let wanted = self
            .single_signature(expected)
            .filter(|&(expected, other)| other == kind && !is_generic(self, expected));
        let Some((wanted, _)) = wanted.filter(|_| self.shape(expected).properties.is_empty())
        else {
            return ty;
        };
        if mode.contains(CheckMode::SKIPS_GENERICS) {
            self.expressions.skipped += 1;
            return TypeId::ANY_FUNCTION;
        }
        let Some(at) = self.trial_around(node) else { return ty };
        let fitted = self.with_inference(Some(at), |this, inference| {
            this.adopt_parameters(at, inference, own, wanted)
                .unwrap_or_else(|| this.instantiate_in_context_of(own, wanted, Some(inference)))
        });
        fitted.map_or(ty, |signature| self.type_with_signature(signature, kind))
    }

    /// In `compose(identity)`, the resulting function becomes generic in the argument's parameters.
    fn adopt_parameters(
        &mut self,
        trial: usize,
        inference: &mut Inference,
        own: SignatureId,
        wanted: SignatureId,
    ) -> Option<SignatureId> {
        let result = self.return_type(inference.signature?);
        let (returned, _) = self.single_signature(result)?;
        let parameters = self.signature(own).type_parameters.clone();
        if !self.signature(returned).type_parameters.is_empty()
            || inference.candidates.iter().all(|candidate| !candidate.is_empty())
            || parameters
                .iter()
                .any(|parameter| self.expressions.trials[trial].adopted.contains(parameter))
        {
            return None;
        }
        let applied = self.apply_signature(own, &parameters);
        let mut found = Inference::new(
            &inference.candidates.iter().map(|candidate| candidate.parameter).collect::<Types>(),
            None,
        );
        for (source, target) in
            self.parameter_pairs(&self.signature(applied), &self.signature(wanted))
        {
            self.infer_contravariantly(&mut found, source, target);
        }
        if found.candidates.iter().all(|candidate| candidate.is_empty()) {
            return None;
        }
        let (source, target) = (self.return_type(applied), self.return_type(wanted));
        self.infer(&mut found, source, target, Priority::empty());
        if inference
            .candidates
            .iter()
            .zip(&found.candidates)
            .any(|(old, new)| !old.is_empty() && !new.is_empty())
        {
            return None;
        }
        for (old, new) in
            inference.candidates.iter_mut().zip(found.candidates).filter(|(_, new)| !new.is_empty())
        {
            *old = new;
        }
        self.expressions.trials[trial].adopted.extend(parameters);
        Some(applied)
    }
}
