//! A call's arguments, by the positions that they fill.

use smallvec::SmallVec;
use soundcheck_symbols::{Kind, NodeId};

use super::{CheckMode, Typed};
use crate::types::Elements;
use crate::{
    Cause, Checker, Element, ElementKind, Global, Literal, NodeRef, Signature, SignatureId,
    TypeFlags, TypeId,
};

#[derive(Clone, Copy)]
pub(super) enum Argument {
    Written(NodeRef),
    /// An element of a spread tuple, or a template's strings.
    Value(TypeId),
    /// Any number of values, out of something of this type.
    Spread(TypeId),
}

pub(super) type Arguments = SmallVec<[Argument; 4]>;

impl<'p> Checker<'p> {
    fn written_arguments(&self, call: NodeRef) -> &'p [NodeId] {
        match self.kind(call) {
            Kind::Call { arguments, .. }
            | Kind::New { arguments, .. }
            | Kind::TaggedTemplate { arguments, .. } => self.module(call.file).list(arguments),
            _ => &[],
        }
    }

    /// The compiler's `getEffectiveCallArguments`.
    pub(super) fn arguments_of(&mut self, call: NodeRef) -> Result<Arguments, Cause> {
        self.arguments_among(call, self.written_arguments(call))
    }

    fn arguments_among(&mut self, call: NodeRef, written: &[NodeId]) -> Result<Arguments, Cause> {
        let mut arguments = Arguments::new();
        match self.kind(call) {
            Kind::TaggedTemplate { .. } => {
                arguments.push(Argument::Value(self.global_type(Global::TemplateStringsArray, &[])))
            }
            Kind::JsxElement { attributes, .. } => {
                arguments.push(Argument::Written(call.to(attributes)))
            }
            _ => {}
        }
        for &argument in written {
            let Kind::Spread(operand) = self.kind(call.to(argument)) else {
                arguments.push(Argument::Written(call.to(argument)));
                continue;
            };
            let spread = self.type_of_expression(call.to(operand)).resolved()?;
            if !self.is_tuple(spread) {
                arguments.push(Argument::Spread(spread));
            }
            for element in self.tuple_elements(spread) {
                arguments.push(match element.kind {
                    ElementKind::Variadic => Argument::Spread(element.ty),
                    ElementKind::Rest => Argument::Spread(self.array_of(element.ty, false)),
                    _ => Argument::Value(element.ty),
                });
            }
        }
        Ok(arguments)
    }

    /// The compiler's `hasCorrectArity`.
    pub(super) fn has_correct_arity(&mut self, id: SignatureId, arguments: &[Argument]) -> bool {
        let signature = self.signature(id);
        let spread = arguments.iter().position(|argument| matches!(argument, Argument::Spread(_)));
        let count = spread.unwrap_or(arguments.len());
        let has_room = count + usize::from(spread.is_some()) <= self.parameter_count(&signature)
            || self.has_variable_rest(&signature);
        has_room
            && ((count >= signature.required && !signature.has_rest)
                || count >= self.min_arguments(&signature))
    }

    /// What a signature takes at a position of this call.
    pub(super) fn parameter_for(
        &mut self,
        call: NodeRef,
        id: SignatureId,
        position: usize,
    ) -> Option<TypeId> {
        match self.kind(call) {
            Kind::JsxElement { tag, .. } => {
                Some(self.props_of(call.to(tag?), id).unwrap_or_else(TypeId::unresolved))
            }
            _ => self.type_at(&self.signature(id), position),
        }
    }

    /// The compiler's `getContextualTypeForArgument`.
    pub(super) fn argument_context(&mut self, call: NodeRef, argument: NodeRef) -> Option<TypeId> {
        self.find_argument_context(call, argument)
            .unwrap_or_else(|cause| Some(TypeId::unresolved(cause)))
    }

    fn find_argument_context(
        &mut self,
        call: NodeRef,
        argument: NodeRef,
    ) -> Result<Option<TypeId>, Cause> {
        let written = self.written_arguments(call);
        let before = &written[..written.partition_point(|&other| other < argument.node)];
        let position = match self.kind(call) {
            Kind::JsxElement { .. } => 0,
            Kind::Call { callee, .. }
                if self.takes_its_arguments(call.to(callee), before.len()) =>
            {
                return Ok(None);
            }
            _ => self.arguments_among(call, before)?.len(),
        };
        if let Some(trial) = self.expressions.trials.iter().rfind(|trial| trial.call == call) {
            return Ok(self.parameter_for(call, trial.signature, position));
        }
        // A lone candidate needs no resolving to tell what does not depend on its type arguments.
        if let [only] = self.candidates(call)?[..] {
            let ty = self.parameter_for(call, only, position);
            if self.signature(only).type_parameters.is_empty()
                || !ty.is_some_and(|taken| self.is(taken, TypeFlags::HAS_PARAMETERS))
            {
                return Ok(ty);
            }
        }
        Ok(match self.resolve_from_within(call)? {
            Some(signature) => self.parameter_for(call, signature, position),
            None => Some(TypeId::ANY),
        })
    }

    /// The callee is a function expression whose parameter there gets its type from the argument.
    fn takes_its_arguments(&self, callee: NodeRef, position: usize) -> bool {
        let module = self.module(callee.file);
        let parameter = module
            .as_function(callee.node)
            .and_then(|function| module.list(function.parameters).get(position));
        parameter.is_some_and(|&node| {
            matches!(module.kind(node), Kind::Parameter { annotation: None, .. })
        })
    }

    /// The type of one argument on trial for a parameter of type `expected`.
    /// See the compiler's `checkExpressionWithContextualType`.
    pub(super) fn argument_type(
        &mut self,
        argument: Argument,
        expected: TypeId,
        mode: CheckMode,
    ) -> TypeId {
        match argument {
            Argument::Value(ty) => ty,
            Argument::Spread(ty) => self.element_of_iterable(ty, false),
            Argument::Written(node) => {
                let ty = self.type_in_mode(node, mode);
                if !self.some_member(ty, TypeFlags::FRESH) {
                    return ty;
                }
                let expected = self.instantiated_context(node, expected, false);
                if self.expects_literal(expected, ty) { self.regular(ty) } else { ty }
            }
        }
    }

    /// Where a rest parameter that is no plain array starts among these arguments, and its type.
    pub(super) fn generic_rest(
        &mut self,
        signature: &Signature,
        count: usize,
    ) -> Option<(usize, TypeId)> {
        let rest = self.non_array_rest(signature)?;
        Some(((self.parameter_count(signature) - 1).min(count), rest))
    }

    /// The arguments that such a rest parameter takes, as one list.
    /// See the compiler's `getSpreadArgumentType`.
    pub(super) fn rest_argument_type(
        &mut self,
        arguments: &[Argument],
        rest: TypeId,
        mode: CheckMode,
    ) -> Typed {
        let is_const = self.is_const_variable(rest);
        if let [Argument::Spread(only)] = *arguments {
            let bound = self.base_constraint(only);
            if self.is(only, TypeFlags::ANY)
                || self.is_mutable_list(bound)
                || self.is_generic_mapped(only)
            {
                return Ok(only);
            }
        }
        let mut elements = Elements::new();
        for (position, &argument) in arguments.iter().enumerate() {
            if let Argument::Spread(spread) = argument {
                elements.push(self.element_for_spread(spread)?);
                continue;
            }
            let index = self.literal(Literal::number(position as f64));
            let expected = match self.is_tuple(rest) {
                true => self
                    .tuple_context(rest, Some(position), Some(arguments.len() - position))
                    .unwrap_or(TypeId::UNKNOWN),
                false => self.indexed_access(rest, index),
            };
            let ty = self.argument_type(argument, expected, mode);
            let keeps = is_const || self.maybe(expected, TypeFlags::PRIMITIVE | TypeFlags::KEY_OF);
            let ty = if keeps {
                self.regular(ty)
            } else {
                self.widen_unless_expected(ty, Some(expected))
            };
            elements.push(Element::new(ElementKind::Required, ty));
        }
        let bound = self.base_constraint(rest);
        let readonly = is_const
            && !self.union_members(bound).iter().any(|&member| self.is_mutable_list(member));
        Ok(self.tuple(&elements, readonly))
    }

    /// The type of the `this` that a call passes. See the compiler's `getThisArgumentOfCall`.
    pub(super) fn receiver_of(&mut self, call: NodeRef) -> Typed {
        let (Kind::Call { callee, .. } | Kind::TaggedTemplate { tag: callee, .. }) =
            self.kind(call)
        else {
            return Ok(TypeId::VOID);
        };
        let callee =
            if let Kind::NonNull(inner) = self.kind(call.to(callee)) { inner } else { callee };
        match self.kind(call.to(callee)) {
            Kind::Member { object, .. } | Kind::Index { object, .. } => {
                Ok(self.chain_operand(call.to(object))?.0)
            }
            _ => Ok(TypeId::VOID),
        }
    }
}
