//! Choosing among overloads. The code is taken to compile, so the last candidate left is the one.

use soundcheck_symbols::{Kind, Modifiers};

use super::arguments::Argument;
use super::{CheckMode, Typed};
use crate::infer::Inference;
use crate::{
    Answer, Cause, Checker, MapperId, NodeRef, Relation, SignatureId, Type, TypeFlags, TypeId,
    Types,
};

type Resolved = Result<Option<SignatureId>, Cause>;

/// One candidate being tried for a call. The arguments see it as their context.
pub(super) struct Trial {
    pub call: NodeRef,
    /// Tells this trial from every other.
    pub number: u32,
    pub signature: SignatureId,
    pub inference: Option<Inference>,
    /// What the type expected of the result says of the type parameters.
    pub from_result: MapperId,
    /// The type parameters of generic arguments that the resulting function takes over.
    pub adopted: Types,
    pub has_const_parameter: bool,
}

/// The resolution of one call.
pub(super) struct CallResolution<'a> {
    pub call: NodeRef,
    pub arguments: &'a [Argument],
    /// What is expected of the result.
    pub expected: Option<TypeId>,
    /// What the first pass leaves out. Once a candidate has reached the second, nothing is.
    pub skips: CheckMode,
}

impl Checker<'_> {
    /// The instantiated signature of a call, `new`, tagged template or JSX element. An `any`
    /// callee has none. See the compiler's `getResolvedSignature`.
    pub fn resolved_signature(&mut self, call: NodeRef) -> Result<Option<SignatureId>, Cause> {
        let candidates = self.candidates(call)?;
        match candidates[..] {
            [] => Ok(None),
            [only] if self.signature(only).type_parameters.is_empty() => Ok(Some(only)),
            _ => self.memo(
                |this| &mut this.expressions.signatures,
                call,
                |this| {
                    let resolved = this.resolve_call(call, &candidates);
                    this.forget_trial_this(call);
                    resolved
                },
            ),
        }
    }

    /// Resolves a call for the sake of something in its arguments. That may well be needed again
    /// on the way, which is no cycle: by then the call offers it a context.
    pub(super) fn resolve_from_within(&mut self, call: NodeRef) -> Resolved {
        if self.expressions.asked_from_within.contains(&call) {
            return self.resolved_signature(call);
        }
        self.expressions.asked_from_within.push(call);
        let resolved = self.reentrant(|this| this.resolved_signature(call));
        self.expressions.asked_from_within.pop();
        resolved
    }

    /// The compiler checks the bodies of a literal's methods once more after the call is resolved,
    /// and their `this` may then be narrower. What was inferred from them stays.
    fn forget_trial_this(&mut self, call: NodeRef) {
        let mut literals: Vec<_> =
            self.expressions.this_on_trial.extract_if(.., |entry| entry.0 == call).collect();
        literals.dedup();
        for (_, literal) in literals {
            for node in self.module(literal.file).subtree(literal.node) {
                self.expressions.types.forget(&literal.to(node));
            }
        }
    }

    fn cached_signature(&self, call: NodeRef) -> Option<Resolved> {
        self.expressions.signatures.finished(&call).copied()
    }

    pub(super) fn type_of_call(&mut self, call: NodeRef, mode: CheckMode) -> Typed {
        let callee = match self.kind(call) {
            Kind::Call { callee, .. } if self.kind(call.to(callee)) == Kind::Super => {
                return Ok(TypeId::VOID);
            }
            Kind::Call { callee, .. }
            | Kind::New { callee, .. }
            | Kind::TaggedTemplate { tag: callee, .. } => call.to(callee),
            _ => return Err(Cause::Unsupported),
        };
        if let Some(owner) = self.symbol_owner(call) {
            return Ok(self.unique_symbol(owner));
        }
        let candidates = self.candidates(call)?;
        if mode.contains(CheckMode::SKIPS_GENERICS)
            && self.cached_signature(call).is_none()
            && candidates.iter().any(|&candidate| self.makes_generic_function(candidate))
        {
            self.expressions.skipped += 1;
            return Ok(TypeId::UNINFERRED);
        }
        let result = match self.common_result(&candidates) {
            Some(result) => result,
            None => match self.resolved_signature(call)? {
                Some(signature) => self.return_type(signature),
                None if self.type_of_expression(callee) == TypeId::NEVER => TypeId::NEVER,
                None => TypeId::ANY,
            },
        };
        let may_stop = self.chain_operand(callee)?.1;
        Ok(if may_stop { self.or_undefined(result) } else { result })
    }

    /// The result, where it is the same whichever candidate and type arguments are chosen.
    fn common_result(&mut self, candidates: &[SignatureId]) -> Option<TypeId> {
        let result = self.return_type(*candidates.first()?);
        let is_common = |&id: &SignatureId| {
            self.return_type(id) == result
                && (self.signature(id).type_parameters.is_empty()
                    || !self.is(result, TypeFlags::HAS_PARAMETERS))
        };
        candidates.iter().all(is_common).then_some(result)
    }

    /// The compiler's `isGenericFunctionReturningFunction`.
    fn makes_generic_function(&mut self, id: SignatureId) -> bool {
        !self.signature(id).type_parameters.is_empty() && {
            let result = self.return_type(id);
            matches!(self.get(result), Type::Object { .. } | Type::Synthetic(_))
                && !self.shape(result).calls.is_empty()
        }
    }

    /// The compiler's `chooseOverload`.
    fn resolve_call(&mut self, call: NodeRef, candidates: &[SignatureId]) -> Resolved {
        let is_generic = candidates
            .iter()
            .any(|&signature| !self.signature(signature).type_parameters.is_empty());
        let expected = if is_generic { self.contextual_type(call) } else { None };
        // Asking for that may have resolved a call around this one, and so this one too.
        if let Some(resolved) = self.cached_signature(call) {
            return resolved;
        }
        let arguments = self.arguments_of(call)?;
        let mut resolution = CallResolution {
            call,
            arguments: &arguments,
            expected,
            skips: CheckMode::SKIPS_CALLBACKS,
        };
        let last = candidates.len() - 1;
        let relations = [Relation::Subtype, Relation::Assignable].into_iter().filter(|_| last > 0);
        for (relation, count) in relations.zip([candidates.len(), last]) {
            for &candidate in &candidates[..count] {
                if let Some(chosen) =
                    self.try_candidate(&mut resolution, candidate, Some(relation))?
                {
                    return Ok(Some(chosen));
                }
            }
        }
        self.try_candidate(&mut resolution, candidates[last], None)
    }

    /// Without a relation, the candidate is taken on trust.
    fn try_candidate(
        &mut self,
        resolution: &mut CallResolution,
        candidate: SignatureId,
        relation: Option<Relation>,
    ) -> Resolved {
        let parameters = self.signature(candidate).type_parameters.clone();
        let has_const_parameter = parameters
            .iter()
            .any(|&parameter| self.parameter_modifiers(parameter).contains(Modifiers::CONST));
        self.on_trial(resolution.call, candidate, has_const_parameter, |this| {
            let trial = this.expressions.trials.last_mut();
            if let Some(inference) = trial.and_then(|trial| trial.inference.as_mut()) {
                inference.is_trusted = relation.is_none();
            }
            this.run_trial(resolution, candidate, relation)
        })
    }

    fn on_trial<V>(
        &mut self,
        call: NodeRef,
        signature: SignatureId,
        has_const_parameter: bool,
        work: impl FnOnce(&mut Self) -> V,
    ) -> V {
        let parameters = &self.signature(signature).type_parameters;
        self.expressions.trial_count += 1;
        self.expressions.trials.push(Trial {
            call,
            number: self.expressions.trial_count,
            signature,
            inference: (!parameters.is_empty())
                .then(|| Inference::new(parameters, Some(signature))),
            from_result: MapperId::EMPTY,
            adopted: Types::new(),
            has_const_parameter,
        });
        let value = work(self);
        self.expressions.trials.pop();
        value
    }

    fn run_trial(
        &mut self,
        resolution: &mut CallResolution,
        candidate: SignatureId,
        relation: Option<Relation>,
    ) -> Resolved {
        let is_generic = !self.signature(candidate).type_parameters.is_empty();
        let (mut left_over, skipped) = (Vec::new(), self.expressions.skipped);
        if is_generic {
            self.infer_from_result(resolution, candidate);
            left_over = self.infer_from_arguments(
                resolution,
                candidate,
                resolution.skips | CheckMode::SKIPS_GENERICS,
                None,
            )?;
        }
        if let Some(relation) = relation {
            let skips = if left_over.is_empty() {
                resolution.skips
            } else {
                resolution.skips | CheckMode::SKIPS_GENERICS
            };
            let applied = self.applied_candidate(candidate);
            if !self.is_applicable(resolution, applied, relation, skips).decided()? {
                return Ok(None);
            }
            if self.expressions.skipped == skipped {
                return Ok(Some(applied));
            }
        }
        resolution.skips = CheckMode::empty();
        if !left_over.is_empty() {
            self.infer_from_arguments(resolution, candidate, CheckMode::empty(), Some(&left_over))?;
        }
        let applied = self.applied_candidate(candidate);
        let fits = relation.map_or(Answer::Yes, |relation| {
            self.is_applicable(resolution, applied, relation, CheckMode::empty())
        });
        Ok(fits.decided()?.then_some(applied))
    }

    /// Checks the arguments against an instantiated candidate, in a trial of its own.
    /// See the compiler's `getSignatureApplicabilityError`.
    fn is_applicable(
        &mut self,
        resolution: &CallResolution,
        applied: SignatureId,
        relation: Relation,
        skips: CheckMode,
    ) -> Answer {
        let has_const_parameter =
            self.expressions.trials.last().is_some_and(|trial| trial.has_const_parameter);
        self.on_trial(resolution.call, applied, has_const_parameter, |this| {
            this.this_argument_fits(resolution.call, applied, relation)
                .and(|| this.arguments_fit(resolution, applied, relation, CheckMode::TRIAL | skips))
        })
    }

    fn this_argument_fits(
        &mut self,
        call: NodeRef,
        applied: SignatureId,
        relation: Relation,
    ) -> Answer {
        match self.signature(applied).this.map(|signature| self.force(signature)) {
            Some(wanted)
                if wanted != TypeId::VOID && matches!(self.kind(call), Kind::Call { .. }) =>
            {
                self.receiver_of(call)
                    .map_or_else(Answer::Unknown, |own| self.relate(relation, own, wanted))
            }
            _ => Answer::Yes,
        }
    }

    fn arguments_fit(
        &mut self,
        resolution: &CallResolution,
        applied: SignatureId,
        relation: Relation,
        mode: CheckMode,
    ) -> Answer {
        let (signature, arguments) = (self.signature(applied), resolution.arguments);
        let is_jsx = matches!(self.kind(resolution.call), Kind::JsxElement { .. });
        if signature.has_rest && !is_jsx && !self.has_correct_arity(applied, arguments) {
            return Answer::No;
        }
        let rest = self.generic_rest(&signature, arguments.len()).filter(|_| !is_jsx);
        let plain = &arguments[..rest.map_or(arguments.len(), |argument| argument.0)];
        let each = Answer::all(plain.iter().enumerate().map(|(position, &argument)| {
            let wanted =
                self.parameter_for(resolution.call, applied, position).unwrap_or(TypeId::ANY);
            if self.is(wanted, TypeFlags::ANY) {
                return Answer::Yes;
            }
            let skipped = self.expressions.skipped;
            let own = self.argument_type(argument, wanted, mode);
            let own = if self.expressions.skipped == skipped { own } else { self.stale(own) };
            self.relate(relation, own, wanted)
        }));
        each.and(|| match rest {
            Some((start, rest)) => self
                .rest_argument_type(&arguments[start..], rest, mode)
                .map_or_else(Answer::Unknown, |own| self.relate(relation, own, rest)),
            None => Answer::Yes,
        })
    }

    /// The innermost trial among whose arguments this node is.
    pub(super) fn trial_around(&self, node: NodeRef) -> Option<usize> {
        let module = self.module(node.file);
        let around = self.expressions.trials.iter().enumerate().filter(|(_, trial)| {
            trial.call.file == node.file
                && trial.call != node
                && module.contains(trial.call.node, node.node)
        });
        around.max_by_key(|(_, ancestor)| ancestor.call.node).map(|(at, _)| at)
    }

    /// The mode for what a function returns, which is first typed when somebody asks.
    pub(super) fn mode_at(&self, node: NodeRef) -> CheckMode {
        match self.trial_around(node).map(|at| self.expressions.trials[at].inference.is_some()) {
            Some(true) => CheckMode::TRIAL | CheckMode::INFERS,
            Some(false) => CheckMode::TRIAL,
            None => CheckMode::empty(),
        }
    }
}
