//! Function expressions, and the parameter types that their place gives them.

use std::rc::Rc;

use soundcheck_symbols::{BinaryOp, FunctionKind, Kind, Modifiers, Module, NodeId};

use super::CheckMode;
use super::receiver::uses_own_this;
use super::returns::{returned_values, yielded_values};
use crate::infer::Priority;
use crate::{
    Answer, Cause, Checker, Deferred, Element, ElementKind, NodeRef, Signature, SignatureId,
    SignatureKind, TypeFlags, TypeId, Types,
};

/// What a function's place gives it. The first to be worked out holds for good, as in the compiler.
#[derive(Default)]
pub(super) struct ContextualParameters {
    this: Option<TypeId>,
    /// Nothing for a parameter that has an annotation, or that its place does not pass.
    parameters: Vec<Option<TypeId>>,
    /// The union of tuples that all parameters come from, if they do.
    tuples: Option<TypeId>,
    /// Those of a generic contextual signature, which the function takes over.
    type_parameters: Types,
}

fn is_bare(module: &Module, parameter: NodeId) -> bool {
    matches!(module.kind(parameter), Kind::Parameter { annotation: None, .. })
}

impl Checker<'_> {
    /// Whether the expression holds a function whose type depends on what its place expects.
    /// See the compiler's `isContextSensitive`.
    pub(super) fn is_context_sensitive(&mut self, node: NodeRef) -> bool {
        let module = self.module(node.file);
        let parts: smallvec::SmallVec<[NodeId; 8]> = match module.kind(node.node) {
            Kind::Function(_)
            | Kind::ObjectLiteral(_)
            | Kind::ArrayLiteral(_)
            | Kind::JsxAttributes(_) => {
                let compute = |this: &mut Self| Ok(this.has_sensitive_part(node));
                return self
                    .memo(|this| &mut this.expressions.sensitive, node, compute)
                    .unwrap_or(true);
            }
            Kind::PropertyAssignment { value, .. } | Kind::Yield { operand: Some(value), .. } => {
                smallvec::smallvec![value]
            }
            Kind::Conditional { then, otherwise, .. } => smallvec::smallvec![then, otherwise],
            Kind::Binary {
                operator: BinaryOp::LogicalOr | BinaryOp::NullishCoalescing,
                left,
                right,
            } => smallvec::smallvec![right, left],
            _ => return false,
        };
        self.some_is_sensitive(node, parts)
    }

    fn some_is_sensitive(&mut self, at: NodeRef, parts: impl IntoIterator<Item = NodeId>) -> bool {
        self.nested(|this| Ok(parts.into_iter().any(|node| this.is_context_sensitive(at.to(node)))))
            .unwrap_or(true)
    }

    fn has_sensitive_part(&mut self, node: NodeRef) -> bool {
        let module = self.module(node.file);
        let Some(function) = module.as_function(node.node) else {
            let children = self.jsx_children(node).iter().copied();
            return self.some_is_sensitive(node, module.children(node.node).chain(children));
        };
        let is_accessor = matches!(function.kind, FunctionKind::Getter | FunctionKind::Setter);
        let Some(body) =
            function.body.filter(|_| function.type_parameters.is_empty() && !is_accessor)
        else {
            return false;
        };
        module.list(function.parameters).iter().any(|&parameter| is_bare(module, parameter))
            || (function.this_type.is_none() && uses_own_this(module, node.node))
            || (function.return_type.is_none()
                && self
                    .some_is_sensitive(node, returned_values(module, body).into_iter().flatten()))
            || (function.modifiers.contains(Modifiers::GENERATOR)
                && self.some_is_sensitive(
                    node,
                    yielded_values(module, body).map(|signature| signature.0),
                ))
    }

    pub(super) fn type_of_callback(&mut self, node: NodeRef, mode: CheckMode) -> TypeId {
        if mode.contains(CheckMode::SKIPS_CALLBACKS) && self.is_context_sensitive(node) {
            self.expressions.skipped += 1;
            return TypeId::ANY_FUNCTION;
        }
        if mode.contains(CheckMode::INFERS) {
            self.check_in_inference(node);
        }
        self.type_of_function(node)
    }

    /// The compiler's `contextuallyCheckFunctionExpressionOrObjectLiteralMethod`.
    fn check_in_inference(&mut self, function: NodeRef) {
        let context = self.contextual_signature(function);
        if let Ok(context) = context {
            self.expressions.first_contexts.entry(function).or_insert(context);
        }
        let known = context.unwrap_or_default();
        known.into_iter().for_each(|tuples| self.infer_from_annotations(function, tuples));
        if self.is_context_sensitive(function) {
            self.assign_context(function, context);
        }
        // Its result may be inferred from, and must be typed while the inference can be seen.
        if known
            .map(|signature| self.return_type(signature))
            .is_some_and(|ty| self.is(ty, TypeFlags::HAS_PARAMETERS))
        {
            self.return_type_of(function);
        }
    }

    /// Annotated parameters speak before the others fix any type argument.
    /// See the compiler's `inferFromAnnotatedParametersAndReturn`.
    fn infer_from_annotations(&mut self, node: NodeRef, context: SignatureId) {
        let module = self.module(node.file);
        let Some(function) =
            module.as_function(node.node).filter(|function| function.type_parameters.is_empty())
        else {
            return;
        };
        let (own, wanted) = (self.declared_signature(node), self.signature(context));
        let own = self.signature(own);
        if !self.is_context_sensitive(node) && wanted.parameters.len() <= own.parameters.len() {
            return;
        }
        for (position, &parameter) in
            module.list(function.parameters).iter().enumerate().take(own.plain_count())
        {
            if !is_bare(module, parameter)
                && let Some(target) = self.type_at(&wanted, position)
            {
                let source = self.parameter_type(&own.parameters[position]);
                self.infer_at(node, source, target, Priority::empty());
            }
        }
        if function.return_type.is_some() {
            let (source, target) = (self.return_type_of(node), self.return_type(context));
            self.infer_at(node, source, target, Priority::empty());
        }
    }

    fn assigned_context(&mut self, function: NodeRef) -> Rc<ContextualParameters> {
        if let Some(known) = self.expressions.callbacks.get(&function) {
            return known.clone();
        }
        if let Some(Kind::Call { callee, arguments, .. }) =
            self.parent(function).map(|parent| self.kind(parent))
            && callee == function.node
        {
            return Rc::new(
                self.parameters_from_arguments(
                    function,
                    self.module(function.file).list(arguments),
                ),
            );
        }
        let is_generic = !self.module(function.file).type_parameters(function.node).is_empty();
        let context = if is_generic { Ok(None) } else { self.contextual_signature(function) };
        self.assign_context(function, context)
    }

    /// A function that is called at once gets the types of its arguments.
    fn parameters_from_arguments(
        &mut self,
        function: NodeRef,
        arguments: &[NodeId],
    ) -> ContextualParameters {
        let module = self.module(function.file);
        let parameters = module
            .as_function(function.node)
            .map_or(&[][..], |function| module.list(function.parameters));
        let is_spread = |&parameter: &NodeId| {
            matches!(module.kind(parameter), Kind::Spread(_))
                || module.modifiers(parameter).contains(Modifiers::REST)
        };
        let passed = |position: usize| {
            if arguments.iter().chain(parameters).any(is_spread) {
                return Some(TypeId::unresolved(Cause::Unsupported));
            }
            let ty = self.context_free_type(function.to(*arguments.get(position)?));
            Some(self.widen_literal(ty))
        };
        ContextualParameters {
            parameters: (0..parameters.len()).map(passed).collect(),
            ..ContextualParameters::default()
        }
    }

    fn assign_context(
        &mut self,
        function: NodeRef,
        context: Result<Option<SignatureId>, Cause>,
    ) -> Rc<ContextualParameters> {
        if let Some(known) = self.expressions.callbacks.get(&function) {
            return known.clone();
        }
        let assigned_context = Rc::new(match context {
            Ok(Some(context)) if self.signature(context).declaration != Some(function) => {
                self.parameters_from_context(function, &self.signature(context))
            }
            Ok(_) => ContextualParameters::default(),
            Err(cause) => {
                let unresolved = Some(TypeId::unresolved(cause));
                let count = self
                    .module(function.file)
                    .as_function(function.node)
                    .map_or(0, |node| self.module(function.file).list(node.parameters).len());
                ContextualParameters {
                    this: unresolved,
                    parameters: vec![unresolved; count],
                    ..ContextualParameters::default()
                }
            }
        });
        let is_passing = |expected: &Option<TypeId>| {
            matches!(expected.and_then(TypeId::cause), Some(Cause::Circular | Cause::Budget))
        };
        if !assigned_context.parameters.iter().chain([&assigned_context.this]).any(is_passing) {
            self.expressions.callbacks.insert(function, assigned_context.clone());
        }
        assigned_context
    }

    /// The compiler's `assignContextualParameterTypes`.
    fn parameters_from_context(
        &mut self,
        node: NodeRef,
        context: &Signature,
    ) -> ContextualParameters {
        let module = self.module(node.file);
        let Some(function) = module.as_function(node.node) else {
            return ContextualParameters::default();
        };
        let mut assigned_context = ContextualParameters {
            type_parameters: context.type_parameters.clone(),
            ..ContextualParameters::default()
        };
        let mut context = context.clone();
        if let Some(rest) =
            self.rest_type(&context).filter(|&rest| self.is(rest, TypeFlags::PARAMETER))
        {
            let rest = Deferred::Known(self.inferred_at(node, rest));
            context.parameters.last_mut().into_iter().for_each(|parameter| parameter.ty = rest);
        }
        if let Some(this) = context
            .this
            .filter(|_| function.this_type.is_none() && uses_own_this(module, node.node))
        {
            let this = self.force(this);
            assigned_context.this = Some(self.fixed_at(node, this));
        }
        for (position, &parameter) in module.list(function.parameters).iter().enumerate() {
            let ty = match module.modifiers(parameter).contains(Modifiers::REST) {
                _ if !is_bare(module, parameter) => None,
                true => Some(self.parameters_from(&context, position, false)),
                false => self.type_at(&context, position),
            };
            assigned_context.parameters.push(ty.map(|parameter| self.fixed_at(node, parameter)));
        }
        assigned_context.tuples = self
            .rest_type(&context)
            .filter(|&rest| context.parameters.len() == 1 && self.is(rest, TypeFlags::UNION));
        assigned_context.tuples =
            assigned_context.tuples.map(|tuples| self.inferred_at(node, tuples));
        assigned_context
    }

    /// The compiler's `getContextuallyTypedParameterType`.
    pub(super) fn contextual_parameter_type(
        &mut self,
        function: NodeRef,
        parameter: NodeRef,
    ) -> Option<TypeId> {
        let module = self.module(function.file);
        let parameters = module.list(
            module
                .as_function(function.node)
                .filter(|function| function.body.is_some())?
                .parameters,
        );
        *self
            .assigned_context(function)
            .parameters
            .get(parameters.binary_search(&parameter.node).ok()?)?
    }

    pub(super) fn contextual_this_type(&mut self, function: NodeRef) -> Option<TypeId> {
        self.assigned_context(function).this
    }

    pub(super) fn contextual_tuples(&mut self, function: NodeRef) -> Option<TypeId> {
        self.assigned_context(function).tuples
    }

    /// The signature of a function expression as the generic one that its place makes of it, as in
    /// the compiler's `assignContextualParameterTypes`.
    pub(crate) fn with_contextual_type_parameters(&mut self, id: SignatureId) -> SignatureId {
        let mut signature = Signature::clone(&self.signature(id));
        let Some(function) = signature.declaration.filter(|&function| {
            let module = self.module(function.file);
            let parameters = module
                .as_function(function.node)
                .filter(|function| function.body.is_some())
                .map(|function| function.parameters);
            signature.type_parameters.is_empty()
                && parameters.is_some_and(|list| {
                    module.list(list).iter().any(|&parameter| is_bare(module, parameter))
                })
        }) else {
            return id;
        };
        signature.type_parameters = self.assigned_context(function).type_parameters.clone();
        if signature.type_parameters.is_empty() {
            return id;
        }
        for parameter in &mut signature.parameters {
            parameter.ty = Deferred::Known(self.force(parameter.ty));
        }
        signature.returns = Deferred::Known(self.return_type(id));
        self.add_signature(signature)
    }

    /// The one signature that a function expression's place expects of it.
    /// See the compiler's `getContextualSignature`.
    pub(super) fn contextual_signature(
        &mut self,
        function: NodeRef,
    ) -> Result<Option<SignatureId>, Cause> {
        let Some(expected) = self.apparent_context(function, true) else { return Ok(None) };
        let mut found = Vec::new();
        for &member in self.union_members(expected.resolved()?).iter() {
            if self.is(member, TypeFlags::OBJECT | TypeFlags::INTERSECTION) {
                found.extend(self.fitting_signature(member, function)?);
            }
        }
        let [first, ref others @ ..] = found[..] else { return Ok(None) };
        if others.is_empty() {
            return Ok(Some(first));
        }
        if !Answer::all(others.iter().map(|&other| self.same_parameters(first, other))).decided()? {
            return Ok(None);
        }
        let results: Types = found.iter().map(|&signature| self.return_type(signature)).collect();
        let returns = Deferred::Known(self.union(&results));
        Ok(Some(
            self.add_signature(Signature { returns, ..Signature::clone(&self.signature(first)) }),
        ))
    }

    /// The compiler's `getContextualCallSignature`.
    fn fitting_signature(
        &mut self,
        ty: TypeId,
        function: NodeRef,
    ) -> Result<Option<SignatureId>, Cause> {
        let own = self.declared_signature(function);
        let required = self.signature(own).required;
        let mut signatures = self.signatures(ty, SignatureKind::Call)?;
        signatures.retain(|&id| {
            let signature = self.signature(id);
            self.has_variable_rest(&signature) || self.parameter_count(&signature) >= required
        });
        match signatures[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            _ if !self.options.no_implicit_any => Ok(None),
            _ => self.intersected_signature(&signatures),
        }
    }

    /// What a function must take to serve as each of these overloads.
    /// See the compiler's `getIntersectedSignatures`.
    fn intersected_signature(
        &mut self,
        overloads: &[SignatureId],
    ) -> Result<Option<SignatureId>, Cause> {
        let parameters = self.signature(overloads[0]).type_parameters.clone();
        if overloads
            .iter()
            .any(|&signature| self.signature(signature).type_parameters.len() != parameters.len())
        {
            return Ok(None);
        }
        let applied: Vec<_> = overloads
            .iter()
            .map(|&signature| self.apply_signature(signature, &parameters))
            .collect();
        let signatures: Vec<_> =
            applied.iter().map(|&signature| self.signature(signature)).collect();
        let count =
            signatures.iter().map(|signature| self.parameter_count(signature)).max().unwrap_or(0);
        let has_rest = signatures.iter().any(|signature| self.has_variable_rest(signature));
        let element = |position| {
            let types: Types = signatures
                .iter()
                .map(|signature| self.type_at(signature, position).unwrap_or(TypeId::UNDEFINED))
                .collect();
            let kind = if has_rest && position + 1 == count {
                ElementKind::Rest
            } else {
                ElementKind::Required
            };
            Element::new(kind, self.union(&types))
        };
        let elements: Vec<_> = (0..count).map(element).collect();
        let results: Types = applied.iter().map(|&signature| self.return_type(signature)).collect();
        let (list, returns) = (self.tuple(&elements, false), self.intersection(&results));
        let signature = self.plain_signature(list, returns);
        Ok(Some(self.add_signature(signature)))
    }
}
