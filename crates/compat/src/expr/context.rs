//! Contextual types: what the place of an expression expects of it.

use soundcheck_symbols::{
    AssignOp, BinaryOp, FunctionKind, Kind, Modifiers, NodeId, SymbolFlags, Use,
};

use crate::{Checker, Global, NodeRef, Origin, Type, TypeFlags, TypeId};

impl Checker<'_> {
    /// The type that an expression's place asks for, once every call around it is resolved.
    /// A destructuring pattern without an annotation asks for none.
    pub fn expected_type(&mut self, expression: NodeRef) -> Option<TypeId> {
        if self.is_destructured(expression) { None } else { self.contextual_type(expression) }
    }

    /// Whether all that is expected of the expression is the form of a pattern.
    pub(super) fn is_destructured(&self, mut node: NodeRef) -> bool {
        while let Some(parent) = self.parent(node) {
            match self.kind(parent) {
                Kind::Variable { pattern, annotation: None, .. }
                | Kind::Assign { target: pattern, .. } => {
                    return matches!(
                        self.kind(node.to(pattern)),
                        Kind::ObjectPattern(_) | Kind::ArrayPattern(_)
                    );
                }
                Kind::Await(_)
                | Kind::NonNull(_)
                | Kind::Conditional { .. }
                | Kind::Binary { .. } => {}
                Kind::ArrayLiteral(_)
                | Kind::ObjectLiteral(_)
                | Kind::PropertyAssignment { .. } => {}
                _ => return false,
            }
            node = parent;
        }
        false
    }

    /// Inside a call that is being resolved, it is in terms of the candidate on trial.
    pub(super) fn contextual_type(&mut self, node: NodeRef) -> Option<TypeId> {
        self.context_for(node, false)
    }

    /// `for_signature` says that a callback is asking, for which what is inferred so far counts.
    fn context_for(&mut self, node: NodeRef, for_signature: bool) -> Option<TypeId> {
        self.nested(|this| this.find_context(node, for_signature))
    }

    /// The compiler's `getContextualType`.
    fn find_context(&mut self, node: NodeRef, for_signature: bool) -> Option<TypeId> {
        let parent = self.parent(node)?;
        let is = |child: NodeId| child == node.node;
        match self.kind(parent) {
            Kind::Variable { annotation: Some(annotation), .. }
            | Kind::Parameter { annotation: Some(annotation), .. }
            | Kind::Property { annotation: Some(annotation), .. }
            | Kind::Cast { annotation, .. }
            | Kind::Satisfies { annotation, .. } => {
                Some(self.type_of_annotation(node.to(annotation)))
            }
            Kind::Variable { pattern, .. } => self.pattern_context(node.to(pattern)),
            Kind::Property { modifiers, .. } if modifiers.contains(Modifiers::STATIC) => {
                self.member_context(parent, for_signature)
            }
            Kind::Parameter { pattern, .. } => self
                .contextual_parameter_type(self.parent(parent)?, parent)
                .or_else(|| self.pattern_context(node.to(pattern))),
            Kind::PatternElement { default: Some(default), target, .. } if is(default) => {
                self.pattern_context(node.to(target)).or_else(|| self.default_context(parent))
            }
            Kind::Assign { operator, target, value } if is(value) => {
                self.assignment_context(operator, node.to(target))
            }
            Kind::Return(_) => {
                self.expected_result(node.to(self.module(node.file).enclosing_function(node.node)?))
            }
            Kind::Function(_) => self.expected_result(parent),
            Kind::Yield { delegates, .. } => self.yield_context(parent, delegates),
            Kind::Await(_) => {
                let expected = self.context_for(parent, for_signature)?;
                Some(self.or_promise(expected))
            }
            Kind::Call { callee, .. }
            | Kind::New { callee, .. }
            | Kind::TaggedTemplate { tag: callee, .. }
                if !is(callee) =>
            {
                self.argument_context(parent, node)
            }
            Kind::JsxElement { attributes, .. } if is(attributes) => {
                self.argument_context(parent, node)
            }
            Kind::JsxElement { tag, attributes, .. } if !tag.is_some_and(is) => {
                self.child_context(node.to(attributes), node, for_signature)
            }
            Kind::PropertyAssignment { value, .. } if is(value) => {
                self.member_context(parent, for_signature)
            }
            Kind::ObjectLiteral(_) => self.member_context(node, for_signature),
            Kind::ArrayLiteral(elements) => {
                let list = self.apparent_context(parent, for_signature)?;
                self.element_context(list, parent, elements, node.node)
            }
            Kind::Spread(_) => {
                let literal = self.parent(parent).filter(|&parent| {
                    matches!(self.kind(parent), Kind::ObjectLiteral(_) | Kind::JsxAttributes(_))
                })?;
                self.context_for(literal, for_signature)
            }
            Kind::Binary {
                operator: BinaryOp::LogicalOr | BinaryOp::NullishCoalescing,
                left,
                right,
            } if is(right) => {
                let expected = self
                    .context_for(parent, for_signature)
                    .filter(|_| !self.is_destructured(parent));
                expected.or_else(|| Some(self.type_of_expression(node.to(left))))
            }
            Kind::Binary { operator: BinaryOp::LogicalAnd, left: test, .. }
            | Kind::Conditional { test, .. }
                if is(test) =>
            {
                None
            }
            Kind::Binary { operator, .. } if operator.may_short_circuit() => {
                self.context_for(parent, for_signature)
            }
            Kind::Sequence(items)
                if self.module(node.file).list(items).last() != Some(&node.node) =>
            {
                None
            }
            Kind::Conditional { .. } | Kind::Sequence(_) | Kind::NonNull(_) | Kind::AsConst(_) => {
                self.context_for(parent, for_signature)
            }
            _ => None,
        }
    }

    fn pattern_context(&mut self, pattern: NodeRef) -> Option<TypeId> {
        matches!(self.kind(pattern), Kind::ObjectPattern(_) | Kind::ArrayPattern(_))
            .then(|| self.implied_type(pattern, false))
    }

    /// What a default value stands in for. See the compiler's `getContextualTypeForBindingElement`.
    fn default_context(&mut self, element: NodeRef) -> Option<TypeId> {
        let pattern = self.parent(element)?;
        let owner = self.parent(pattern)?;
        let whole = match self.kind(owner) {
            Kind::Parameter { annotation: None, .. } => {
                self.contextual_parameter_type(self.parent(owner)?, owner)?
            }
            Kind::PatternElement { .. } => self.nested(|this| this.default_context(owner))?,
            _ => self.value_for_pattern(pattern),
        };
        self.part_for_element(element, whole).ok()
    }

    fn assignment_context(&mut self, operator: AssignOp, target: NodeRef) -> Option<TypeId> {
        if operator != AssignOp::Assign && !operator.may_short_circuit() {
            return None;
        }
        match self.kind(target) {
            Kind::ObjectPattern(_) | Kind::ArrayPattern(_) => self.pattern_context(target),
            Kind::Ident(Use { symbol: Some(symbol), .. })
                if self.options.no_implicit_any
                    && super::evolving_start(self.module(target.file), symbol).is_some() =>
            {
                None
            }
            Kind::Member { object, .. }
                if self.is_declared_by_assignment(target, target.to(object)) =>
            {
                None
            }
            _ => Some(self.type_of_write_target(target)),
        }
    }

    /// The property gets its type from the assignments to it, so it has none to offer them.
    fn is_declared_by_assignment(&mut self, target: NodeRef, object: NodeRef) -> bool {
        let owner = self.type_of_expression(object);
        let is_function = match self.get(owner) {
            Type::Object { origin: Origin::Value(symbol), .. } => {
                self.symbol_flags(symbol).contains(SymbolFlags::FUNCTION)
            }
            ty => matches!(ty, Type::Object { origin: Origin::Function(_), .. }),
        };
        if !is_function && self.kind(object) != Kind::This {
            return false;
        }
        let property = self.accessed_key(target).and_then(|key| self.property(owner, key).found());
        property.and_then(|property| property.declaration).is_some_and(|node| {
            matches!(
                self.kind(node),
                Kind::Assign { .. } | Kind::Property { annotation: None, initializer: None, .. }
            )
        })
    }

    /// What a function is annotated or expected to return.
    /// See the compiler's `getContextualReturnType`.
    pub(super) fn contextual_return_type(&mut self, node: NodeRef) -> Option<TypeId> {
        let function = self.module(node.file).as_function(node.node)?;
        if function.return_type.is_some() {
            return Some(self.return_type_of(node));
        }
        let parent = self.parent(node)?;
        match (function.kind, self.kind(parent)) {
            (_, Kind::Call { callee, .. }) if callee == node.node => self.contextual_type(parent),
            (FunctionKind::Arrow | FunctionKind::Expression, _)
            | (FunctionKind::Method, Kind::ObjectLiteral(_)) => {
                let signature = self.contextual_signature(node);
                // The compiler gives a function its context once, so later overloads come too late.
                if self.expressions.first_contexts.get(&node) == Some(&None)
                    && self.trial_around(node).is_some()
                {
                    return None;
                }
                let expected = match signature {
                    // What was inferred from this very function says nothing about it.
                    Ok(Some(own)) if self.signature(own).declaration == Some(node) => {
                        let first = (*self.expressions.first_contexts.get(&node)?)?;
                        (self.signature(first).declaration != Some(node))
                            .then(|| self.return_type(first))
                    }
                    Ok(signature) => Some(self.return_type(signature?)),
                    Err(cause) => Some(TypeId::unresolved(cause)),
                }?;
                let is_async = function.modifiers & (Modifiers::ASYNC | Modifiers::GENERATOR)
                    == Modifiers::ASYNC;
                Some(if is_async { self.possible_promises(expected) } else { expected })
            }
            _ => None,
        }
    }

    /// What is expected of the operand of a `return`.
    /// See the compiler's `getContextualTypeForReturnExpression`.
    pub(super) fn expected_result(&mut self, function: NodeRef) -> Option<TypeId> {
        let modifiers = self.module(function.file).modifiers(function.node);
        let expected = match modifiers.contains(Modifiers::GENERATOR) {
            true => self.expected_iteration(function).map_or_else(
                |cause| Some(TypeId::unresolved(cause)),
                |expected| Some(expected?.returns),
            )?,
            false => self.contextual_return_type(function)?,
        };
        Some(if modifiers.contains(Modifiers::ASYNC) {
            self.or_promise(expected)
        } else {
            expected
        })
    }

    /// The members of an expected result that an async function can return.
    fn possible_promises(&mut self, expected: TypeId) -> TypeId {
        let open = TypeFlags::TOP | TypeFlags::VOID | TypeFlags::OPEN | TypeFlags::UNRESOLVED;
        self.filter_union(expected, |this, member| {
            this.is(member, open) || this.promised(member) != Ok(None)
        })
    }

    fn or_promise(&mut self, ty: TypeId) -> TypeId {
        let value = self.unwrapped(ty);
        let promise = self.global_type(Global::PromiseLike, &[value]);
        self.union(&[value, promise])
    }

    /// The compiler's `getContextualTypeForYieldOperand`.
    fn yield_context(&mut self, site: NodeRef, delegates: bool) -> Option<TypeId> {
        let module = self.module(site.file);
        let function = module.enclosing_function(site.node)?;
        let expected = match self.expected_iteration(site.to(function)) {
            Ok(expected) => expected?,
            Err(cause) => return Some(TypeId::unresolved(cause)),
        };
        if !delegates {
            return Some(expected.yields);
        }
        let arguments = [
            expected.yields,
            self.contextual_type(site).unwrap_or(TypeId::UNINFERRED),
            expected.takes,
        ];
        let mut options = [TypeId::NEVER, self.global_type(Global::Generator, &arguments)];
        if module.modifiers(function).contains(Modifiers::ASYNC) {
            options[0] = self.global_type(Global::AsyncGenerator, &arguments);
        }
        Some(self.union(&options))
    }

    /// The contextual type as one whose members can be read, and for an object literal only
    /// those members of a union that its tags allow.
    /// See the compiler's `getApparentTypeOfContextualType`.
    pub(super) fn apparent_context(
        &mut self,
        node: NodeRef,
        for_signature: bool,
    ) -> Option<TypeId> {
        let is_inferring = for_signature && self.mode_at(node).contains(super::CheckMode::INFERS);
        if is_inferring || matches!(self.kind(node), Kind::Function(_)) {
            return self.find_apparent_context(node, for_signature);
        }
        self.literal_context(node)
    }

    pub(super) fn literal_context(&mut self, literal: NodeRef) -> Option<TypeId> {
        let trial = self.trial_around(literal).map_or(0, |at| self.expressions.trials[at].number);
        self.memo(
            |this| &mut this.expressions.literal_contexts,
            (literal, trial),
            |this| this.find_apparent_context(literal, false),
        )
    }

    fn find_apparent_context(&mut self, node: NodeRef, for_signature: bool) -> Option<TypeId> {
        let expected = self.context_for(node, for_signature)?;
        let expected = self.instantiated_context(node, expected, for_signature);
        let expected = self.member_by_written_tag(node, expected).unwrap_or(expected);
        let apparent = self.map_context(expected, |this, member| {
            let is_kept = matches!(this.get(member), Type::Mapped { .. })
                || this.is(member, TypeFlags::PRIMITIVE);
            Some(if is_kept { member } else { this.apparent(member) })
                .filter(|&ty| ty != TypeId::UNKNOWN || member == expected)
        })?;
        Some(match self.kind(node) {
            Kind::ObjectLiteral(_) | Kind::JsxAttributes(_)
                if self.is(apparent, TypeFlags::UNION) =>
            {
                self.discriminated(node, apparent)
            }
            _ => apparent,
        })
    }
}
