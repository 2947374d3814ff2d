//! What a function without a return annotation returns and yields.

use smallvec::SmallVec;
use soundcheck_symbols::{FunctionKind, Kind, Modifiers, Module, NodeId};

use super::iteration::Iteration;
use super::{CheckMode, Typed};
use crate::{Answer, Cause, Checker, Global, NodeRef, TypeFlags, TypeId, Types};

/// The operand of each `return` in a body, or an arrow's expression.
pub fn returned_values(module: &Module, body: NodeId) -> SmallVec<[Option<NodeId>; 4]> {
    if !matches!(module.kind(body), Kind::Block(_)) {
        return smallvec::smallvec![Some(body)];
    }
    #[rustfmt::skip]
    let holds_statements = |node| matches!(module.kind(node),
        Kind::Block(_) | Kind::If { .. } | Kind::For { .. } | Kind::DoWhile { .. } | Kind::ForIn { .. }
        | Kind::ForOf { .. } | Kind::Switch { .. } | Kind::Case { .. } | Kind::Try { .. }
        | Kind::Catch { .. } | Kind::Labeled { .. });
    let operand =
        |node| if let Kind::Return(value) = module.kind(node) { Some(value) } else { None };
    module.subtree_where(body, holds_statements).filter_map(operand).collect()
}

/// The operand of each `yield` in a body, and whether it is a `yield*`.
pub(super) fn yielded_values(
    module: &Module,
    body: NodeId,
) -> impl Iterator<Item = (NodeId, Option<NodeId>, bool)> {
    let is_own = move |node| module.as_function(node).is_none();
    module.subtree_where(body, is_own).filter_map(|node| match module.kind(node) {
        Kind::Yield { operand, delegates } => Some((node, operand, delegates)),
        _ => None,
    })
}

impl Checker<'_> {
    pub(crate) fn inferred_return_type(&mut self, function: NodeRef) -> TypeId {
        self.infer_return(function).unwrap_or_else(TypeId::unresolved)
    }

    /// The compiler's `getReturnTypeFromBody`.
    fn infer_return(&mut self, node: NodeRef) -> Typed {
        let function = self.module(node.file).as_function(node.node).ok_or(Cause::Unsupported)?;
        let body = node.to(function.body.ok_or(Cause::Unsupported)?);
        if !self.options.no_implicit_any && self.returns_through_itself(node, body) {
            return Err(Cause::Circular);
        }
        let mode = self.mode_at(node);
        let is_async = function.modifiers.contains(Modifiers::ASYNC);
        let returned = self.returned_type(node, body, mode)?;
        if function.modifiers.contains(Modifiers::GENERATOR) {
            return self.generator_type(node, body, returned, mode);
        }
        let returned = self.widen_result(returned, |this| {
            let Some(expected) = this.contextual_return_type(node) else {
                return this.is_its_own_context(node).then_some(returned);
            };
            let expected = this.instantiated_context(node, expected, false);
            Some(if is_async { this.unwrapped(expected) } else { expected })
        });
        Ok(if is_async { self.global_type(Global::Promise, &[returned]) } else { returned })
    }

    /// In `wrap(() => 1)`, a bare `T` is inferred as the function's own type before its result is
    /// known. The compiler's `getReturnTypeFromBody` then keeps the literal.
    fn is_its_own_context(&mut self, function: NodeRef) -> bool {
        self.expressions.first_contexts.get(&function) == Some(&None)
            && matches!(self.contextual_signature(function), Ok(Some(context)) if self.signature(context).declaration == Some(function))
    }

    /// Whether a result mentions the function other than as a plain tail call. The compiler may
    /// then give up and take `any`, which compiles only without `noImplicitAny`.
    fn returns_through_itself(&self, function: NodeRef, body: NodeRef) -> bool {
        let module = self.module(function.file);
        let variable = module
            .parent(function.node)
            .filter(|&parent| matches!(module.kind(parent), Kind::Variable { .. }));
        let Some(symbol) = module.declared_symbol(variable.unwrap_or(function.node)) else {
            return false;
        };
        let is_return = |node| matches!(module.kind(node), Kind::Return(_));
        module.uses(symbol).iter().filter(|&&used| module.contains(body.node, used)).any(|&used| {
            let inside = module.ancestors(used).take_while(|&ancestor| ancestor != function.node);
            inside.skip(2).any(is_return)
        })
    }

    /// A lone literal widens unless it is expected. A union of literals stays.
    /// See the compiler's `getWidenedLiteralLikeTypeForContextualReturnTypeIfNeeded`.
    fn widen_result(
        &mut self,
        ty: TypeId,
        expected: impl FnOnce(&mut Self) -> Option<TypeId>,
    ) -> TypeId {
        if !self.is(ty, TypeFlags::FRESH | TypeFlags::UNIQUE_SYMBOL) {
            return self.widen(ty);
        }
        let expected = expected(self);
        self.widen_unless_expected(ty, expected)
    }

    /// The compiler's `checkAndAggregateReturnExpressionTypes`.
    fn returned_type(&mut self, node: NodeRef, body: NodeRef, mode: CheckMode) -> Typed {
        let module = self.module(node.file);
        let is_async = module.modifiers(node.node).contains(Modifiers::ASYNC);
        let (mut types, mut has_bare, mut recurs) = (Types::new(), false, false);
        for value in returned_values(module, body.node) {
            match value.map(|value| node.to(value)) {
                None => has_bare = true,
                Some(value) if value != body && self.is_own_call(node, value) => recurs = true,
                Some(value) => {
                    let ty = self.type_in_mode(value, mode);
                    let ty = if is_async { self.unwrapped(ty) } else { ty };
                    let ty = if is_async { self.without_awaited(ty) } else { ty };
                    let is_const = self.is(ty, TypeFlags::FRESH) && self.is_in_const_context(value);
                    types.push(if is_const { self.regular(ty) } else { ty });
                }
            }
        }
        let ends = match module.kind(body.node) {
            Kind::Block(_) => Answer::from(has_bare).or(|| self.reaches_end(node, body.node)),
            _ => Answer::No,
        };
        if types.is_empty() {
            return Ok(self.empty_result(node, ends, recurs));
        }
        if self.options.strict_null_checks && ends.decided()? {
            types.push(TypeId::UNDEFINED);
        }
        types.dedup();
        Ok(self.union_of_supertypes(&types))
    }

    /// The result of a function that returns no value.
    fn empty_result(&mut self, node: NodeRef, ends: Answer, recurs: bool) -> TypeId {
        let module = self.module(node.file);
        let is_expression = module.as_function(node.node).is_some_and(|function| {
            matches!(function.kind, FunctionKind::Arrow | FunctionKind::Expression)
        }) || self
            .parent(node)
            .is_some_and(|parent| matches!(self.kind(parent), Kind::ObjectLiteral(_)));
        if ends == Answer::No && (recurs || is_expression) {
            return TypeId::NEVER;
        }
        let wants_undefined = is_expression
            && self
                .expected_result(node)
                .is_some_and(|expected| self.some_member(expected, TypeFlags::UNDEFINED));
        if wants_undefined && self.options.strict_null_checks {
            TypeId::UNDEFINED
        } else {
            TypeId::VOID
        }
    }

    /// `return f()` inside `f` adds nothing to what `f` returns.
    fn is_own_call(&self, function: NodeRef, value: NodeRef) -> bool {
        let module = self.module(function.file);
        let call =
            if let Kind::Await(operand) = module.kind(value.node) { operand } else { value.node };
        let Kind::Call { callee, .. } = module.kind(call) else { return false };
        let Kind::Ident(soundcheck_symbols::Use { symbol: Some(symbol), .. }) = module.kind(callee)
        else {
            return false;
        };
        let variable = module.parent(function.node).filter(|&parent| {
            matches!(module.kind(parent), Kind::Variable { annotation: None, .. })
        });
        [Some(function.node), variable]
            .into_iter()
            .flatten()
            .any(|node| module.declared_symbol(node) == Some(symbol))
    }

    fn generator_type(
        &mut self,
        node: NodeRef,
        body: NodeRef,
        returned: TypeId,
        mode: CheckMode,
    ) -> Typed {
        let module = self.module(node.file);
        let is_async = module.modifiers(node.node).contains(Modifiers::ASYNC);
        let (mut yields, mut takes) = (Types::new(), Types::new());
        for (site, operand, delegates) in yielded_values(module, body.node) {
            let ty = operand
                .map_or(TypeId::UNDEFINED, |operand| self.type_in_mode(node.to(operand), mode));
            if delegates {
                let inner = self.iteration(ty, is_async)?;
                yields.push(inner.map_or(ty, |iteration| iteration.yields));
                takes.extend(inner.map(|iteration| iteration.takes));
            } else {
                yields.push(if is_async { self.awaited(ty) } else { ty });
                takes.extend(self.contextual_type(node.to(site)));
            }
        }
        let expected = self.expected_iteration(node).unwrap_or_default();
        let yields = self.union_of_supertypes(&yields);
        let arguments = [
            self.widen_result(yields, |_| expected.map(|expected| expected.yields)),
            self.widen_result(returned, |_| expected.map(|expected| expected.returns)),
            if takes.is_empty() {
                expected.map_or(TypeId::UNKNOWN, |expected| expected.takes)
            } else {
                self.intersection(&takes)
            },
        ];
        Ok(self.global_type(
            if is_async { Global::AsyncGenerator } else { Global::Generator },
            &arguments,
        ))
    }

    /// What a generator's annotation or place says that it yields, returns and takes.
    pub(super) fn expected_iteration(
        &mut self,
        function: NodeRef,
    ) -> Result<Option<Iteration>, Cause> {
        let is_async =
            self.module(function.file).modifiers(function.node).contains(Modifiers::ASYNC);
        self.contextual_return_type(function)
            .map_or(Ok(None), |expected| self.iteration(expected, is_async))
    }

    /// `delegate` is the operand of a `yield*`.
    pub(super) fn type_of_yield(
        &mut self,
        node: NodeRef,
        delegate: Option<NodeId>,
        mode: CheckMode,
    ) -> Typed {
        let module = self.module(node.file);
        let function = module.enclosing_function(node.node).ok_or(Cause::Unsupported)?;
        let Some(delegate) = delegate else {
            return Ok(self
                .expected_iteration(node.to(function))?
                .map_or(TypeId::ANY, |expected| expected.takes));
        };
        let inner = self.type_in_mode(node.to(delegate), mode - CheckMode::SKIPS);
        if inner == TypeId::NEVER {
            return Ok(inner);
        }
        let iteration =
            self.iteration(inner, module.modifiers(function).contains(Modifiers::ASYNC))?;
        Ok(iteration.ok_or(Cause::Unsupported)?.returns)
    }
}
