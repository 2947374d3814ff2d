//! Inference of type arguments, for calls, generic signatures and `infer`.
//!
//! It has two phases. [`Checker::infer`] walks a source and a target side by side, and where the target
//! is a type parameter, notes the source as a candidate: a lower bound in a covariant position, an
//! upper bound in a contravariant one. Each candidate has a [`Priority`], and only the best count.
//! [`Checker::inferred_type`] then chooses among them, widens literals, and falls back on the default
//! or the constraint.
//!
//! The phases alternate in a call. A callback's parameters need a choice before its result can add
//! candidates, and a type parameter that was used in that way is fixed: later candidates are ignored.
//!
//! An unresolved part of either side may hide a candidate, so it makes every type parameter that it
//! could reach unresolved.

mod choose;
mod mapped;
mod objects;
mod unions;
mod walk;

use rustc_hash::FxHashMap;

use crate::types::TypeStack;
use crate::{Checker, MapperId, Signature, SignatureId, TypeFlags, TypeId, Types};

bitflags::bitflags! {
    /// Where a candidate came from. Only those with the lowest value count.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    pub(crate) struct Priority: u16 {
        /// A bare type parameter in a union.
        const NAKED = 1;
        const SPECULATIVE_TUPLE = 1 << 1;
        const HOMOMORPHIC = 1 << 2;
        const PARTIAL_HOMOMORPHIC = 1 << 3;
        const MAPPED_KEYS = 1 << 4;
        const CONTRAVARIANT_CONDITIONAL = 1 << 5;
        /// From the type that a call's result is expected to have.
        const RETURN_TYPE = 1 << 6;
        const LITERAL_KEYS = 1 << 7;
        /// The constraints of type parameters in the source are left alone.
        const NO_CONSTRAINTS = 1 << 8;
        /// Parameters are contravariant whatever the options say.
        const ALWAYS_STRICT = 1 << 9;
        const NONE_YET = 1 << 10;

        /// Candidates of these kinds are united instead of competing.
        const COMBINES = Self::RETURN_TYPE.bits() | Self::MAPPED_KEYS.bits() | Self::LITERAL_KEYS.bits();
    }
}

/// What is known of one type parameter.
#[derive(Clone, Debug)]
pub(crate) struct Candidates {
    pub parameter: TypeId,
    /// Types that the parameter must accept.
    pub lower: Types,
    /// Types that it must fit.
    pub upper: Types,
    pub priority: Priority,
    /// Every candidate was inferred for the parameter at the top of its target.
    pub is_top_level: bool,
    /// It has been used, so no later candidate can change it.
    pub is_fixed: bool,
    pub chosen: Option<TypeId>,
    /// For a rest parameter's type, how many arguments the call has for it.
    pub implied_arity: Option<usize>,
}

impl Candidates {
    pub fn is_empty(&self) -> bool {
        self.lower.is_empty() && self.upper.is_empty()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Inference {
    pub candidates: Vec<Candidates>,
    /// With a signature, literals widen and defaults apply.
    pub signature: Option<SignatureId>,
    /// What the type parameters around these stand for in their constraints.
    pub outer: MapperId,
    /// A parameter without candidates becomes [`TypeId::UNINFERRED`] instead of its default.
    pub no_default: bool,
    /// No other overload is left, so the arguments are known to fit.
    pub is_trusted: bool,
    /// The types of the array literals among the arguments, which a type does not show by itself.
    pub array_literals: Types,
}

impl Inference {
    pub fn new(parameters: &[TypeId], signature: Option<SignatureId>) -> Self {
        let fresh = |&parameter| Candidates {
            parameter,
            lower: Types::new(),
            upper: Types::new(),
            priority: Priority::NONE_YET,
            is_top_level: true,
            is_fixed: false,
            chosen: None,
            implied_arity: None,
        };
        Self {
            candidates: parameters.iter().map(fresh).collect(),
            signature,
            outer: MapperId::EMPTY,
            no_default: false,
            is_trusted: false,
            array_literals: Types::new(),
        }
    }

    pub fn position(&self, parameter: TypeId) -> Option<usize> {
        self.candidates.iter().position(|candidate| candidate.parameter == parameter)
    }

    /// Drops the choices that new candidates may change.
    pub fn forget_choices(&mut self) {
        self.candidates
            .iter_mut()
            .filter(|candidate| !candidate.is_fixed)
            .for_each(|candidate| candidate.chosen = None);
    }
}

/// One walk over a source and a target.
struct Inferrer<'c, 'p> {
    checker: &'c mut Checker<'p>,
    inference: &'c mut Inference,
    original_target: TypeId,
    priority: Priority,
    /// The best priority of a candidate found since this was reset, or `None` after a cycle.
    best: Option<Priority>,
    is_contravariant: bool,
    is_bivariant: bool,
    visited: FxHashMap<(TypeId, TypeId), Option<Priority>>,
    sources: TypeStack,
    targets: TypeStack,
}

impl<'p> std::ops::Deref for Inferrer<'_, 'p> {
    type Target = Checker<'p>;

    fn deref(&self) -> &Self::Target {
        self.checker
    }
}

impl std::ops::DerefMut for Inferrer<'_, '_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.checker
    }
}

impl<'p> Checker<'p> {
    /// Gathers what `source` says of the inference's type parameters in `target`.
    /// See the compiler's `inferTypes`.
    pub(crate) fn infer(
        &mut self,
        inference: &mut Inference,
        source: TypeId,
        target: TypeId,
        priority: Priority,
    ) {
        if self.is(target, TypeFlags::HAS_PARAMETERS | TypeFlags::HAS_UNRESOLVED) {
            self.walk(inference, target, priority).from(source, target);
        }
    }

    /// The same for two parameter types.
    pub(crate) fn infer_contravariantly(
        &mut self,
        inference: &mut Inference,
        source: TypeId,
        target: TypeId,
    ) {
        self.walk(inference, target, Priority::empty()).contravariantly(source, target);
    }

    fn walk<'c>(
        &'c mut self,
        inference: &'c mut Inference,
        original_target: TypeId,
        priority: Priority,
    ) -> Inferrer<'c, 'p> {
        Inferrer {
            checker: self,
            inference,
            original_target,
            priority,
            best: Some(Priority::NONE_YET),
            is_contravariant: false,
            is_bivariant: false,
            visited: FxHashMap::default(),
            sources: TypeStack::default(),
            targets: TypeStack::default(),
        }
    }

    /// Instantiates a generic signature so that it takes what `context` passes. Within a call,
    /// `outer` is that call's inference, whose parameters this fixes as it needs them.
    /// See the compiler's `instantiateSignatureInContextOf`.
    pub(crate) fn instantiate_in_context_of(
        &mut self,
        generic: SignatureId,
        context: SignatureId,
        mut outer: Option<&mut Inference>,
    ) -> SignatureId {
        let (own, wanted) = (self.signature(generic), self.signature(context));
        let mut inference = Inference::new(&own.type_parameters, Some(generic));
        for (passed, taken) in self.parameter_pairs(&wanted, &own) {
            let passed =
                outer.as_deref_mut().map_or(passed, |outer| self.instantiate_fixing(outer, passed));
            self.infer(&mut inference, passed, taken, Priority::empty());
        }
        if outer.is_none()
            && let Some((expected, returned)) = self.result_pair(context, generic)
        {
            self.infer(&mut inference, expected, returned, Priority::RETURN_TYPE);
        }
        let arguments = self.inferred_types(&mut inference);
        self.apply_signature(generic, &arguments)
    }

    /// The parameter types that correspond, the rest of `target` against all that remains of `source`.
    /// See the compiler's `applyToParameterTypes`.
    pub(crate) fn parameter_pairs(
        &mut self,
        source: &Signature,
        target: &Signature,
    ) -> Vec<(TypeId, TypeId)> {
        let (source_rest, target_rest) = (self.variable_rest(source), self.variable_rest(target));
        let plain = self.parameter_count(target) - usize::from(target_rest.is_some());
        let count =
            if source_rest.is_some() { plain } else { plain.min(self.parameter_count(source)) };
        let mut pairs: Vec<_> = source
            .this
            .zip(target.this)
            .map(|(own, other)| (self.force(own), self.force(other)))
            .into_iter()
            .collect();
        pairs.extend((0..count).filter_map(|position| {
            self.type_at(source, position).zip(self.type_at(target, position))
        }));
        if let Some(rest) = target_rest {
            pairs.push((self.parameters_from(source, count, false), rest));
        }
        pairs
    }

    /// The results that correspond, if the target's can teach anything.
    /// See the compiler's `applyToReturnTypes`.
    fn result_pair(
        &mut self,
        source: SignatureId,
        target: SignatureId,
    ) -> Option<(TypeId, TypeId)> {
        if let Some(wanted) = self.predicate(target)
            && let Some(own) = self.predicate(source)
            && (own.asserts, own.parameter) == (wanted.asserts, wanted.parameter)
            && let Some(pair) = own.ty.zip(wanted.ty)
        {
            return Some(pair);
        }
        let wanted = self.return_type(target);
        self.is(wanted, TypeFlags::HAS_PARAMETERS | TypeFlags::HAS_UNRESOLVED)
            .then(|| (self.return_type(source), wanted))
    }
}
