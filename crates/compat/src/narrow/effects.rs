//! Calls that guard, assert or never return, and the paths that they cut.

use rustc_hash::FxHashSet;
use soundcheck_symbols::{BinaryOp, Kind, SymbolFlags};

use super::graph::{Flow, FlowId, Graph};
use crate::{
    Answer, Cause, Checker, Deferred, Lookup, NodeRef, Predicate, SignatureId, SignatureKind,
    TypeFlags, TypeId,
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effect {
    None,
    Diverges,
    Predicate(Predicate),
}

impl Checker<'_> {
    pub(super) fn effect_of(&mut self, call: NodeRef) -> Result<Effect, Cause> {
        self.memo(|this| &mut this.flows.effects, call, |this| this.find_effect(call))
    }

    /// The compiler's `getEffectsSignature`.
    fn find_effect(&mut self, call: NodeRef) -> Result<Effect, Cause> {
        let Kind::Call { callee, .. } = self.kind(call) else { return Ok(Effect::None) };
        let is_statement = matches!(
            self.parent(call).map(|parent| self.kind(parent)),
            Some(Kind::ExpressionStatement(_))
        );
        let callee = match is_statement {
            true => self.explicit_type(call.to(callee)),
            false => Ok(Some(self.type_of_expression(call.to(callee)))),
        };
        let callee = match callee.and_then(|ty| ty.map(TypeId::resolved).transpose()) {
            Ok(Some(callee)) => self.without(callee, TypeFlags::NULLABLE),
            // The standard library has no assertion functions, and none that never return.
            Err(Cause::MissingLibrary) if is_statement && !self.is_process_call(call) => {
                return Ok(Effect::None);
            }
            other => return other.map(|_| Effect::None),
        };
        if !is_statement && let Some(guard) = self.guard_of_union(callee) {
            return Ok(Effect::Predicate(guard));
        }
        let signatures = self.signatures(callee, SignatureKind::Call)?;
        if !signatures
            .iter()
            .any(|&signature| self.signature_effect(signature, is_statement) != Ok(Effect::None))
        {
            return Ok(Effect::None);
        }
        let chosen = match signatures[..] {
            [only] if self.signature(only).type_parameters.is_empty() => Some(only),
            _ => self.resolved_signature(call)?,
        };
        chosen.map_or(Ok(Effect::None), |signature| self.signature_effect(signature, is_statement))
    }

    /// A union of guards for the same operand guards for the union of their types.
    fn guard_of_union(&mut self, callee: TypeId) -> Option<Predicate> {
        let members = Some(self.union_members(callee)).filter(|member| member.len() > 1)?;
        let guard = |&member: &TypeId| {
            let signature = self
                .single_call(member)
                .filter(|&signature| self.signature(signature).type_parameters.is_empty())?;
            self.predicate(signature)
        };
        let guards: Vec<_> = members.iter().map(guard).collect::<Option<_>>()?;
        let types: Option<crate::Types> = guards
            .iter()
            .map(|guard| guard.ty.filter(|_| guard.parameter == guards[0].parameter))
            .collect();
        Some(Predicate { ty: Some(self.union(&types?)), ..guards[0] })
    }

    /// `process.exit()` is often written where Node's types are not at hand.
    fn is_process_call(&self, call: NodeRef) -> bool {
        let module = self.module(call.file);
        matches!(module.kind(call.node), Kind::Call { callee, .. } if module.name(callee).is_some_and(|name| name == "exit"))
    }

    fn signature_effect(&mut self, id: SignatureId, is_statement: bool) -> Result<Effect, Cause> {
        let Deferred::Returned(function, _) = self.signature(id).returns else {
            return Ok(Effect::None);
        };
        let annotation = self
            .module(function.file)
            .as_function(function.node)
            .and_then(|function| function.return_type);
        Ok(
            match annotation
                .map(|annotation| (function.to(annotation), self.kind(function.to(annotation))))
            {
                Some((_, Kind::TypePredicate { asserts, .. })) if asserts != is_statement => {
                    Effect::None
                }
                Some((_, Kind::TypePredicate { .. })) => {
                    self.predicate(id).map_or(Effect::None, Effect::Predicate)
                }
                Some((node, Kind::Keyword(_)))
                    if is_statement && self.type_of_annotation(node) == TypeId::NEVER =>
                {
                    Effect::Diverges
                }
                None if !is_statement => self.predicate(id).map_or(Effect::None, Effect::Predicate),
                _ => Effect::None,
            },
        )
    }

    /// The type of a dotted name whose every part is declared with one. The compiler heeds no other
    /// callee in a statement, which keeps narrowing apart from inference.
    /// See the compiler's `getTypeOfDottedName`.
    fn explicit_type(&mut self, node: NodeRef) -> Result<Option<TypeId>, Cause> {
        match self.kind(node) {
            Kind::This | Kind::Super => Ok(Some(self.declared_receiver(node))),
            Kind::Ident(used) if used.name == "globalThis" => Ok(Some(self.global_this())),
            Kind::Ident(_) => {
                let symbol = self.resolve(node, SymbolFlags::VALUE)?;
                let is_explicit = self
                    .program
                    .declarations(symbol)
                    .iter()
                    .any(|&declaration| self.is_annotated(declaration));
                Ok(is_explicit.then(|| self.type_of_symbol(symbol)))
            }
            Kind::Member { object, .. } => {
                let owner = self.nested(|this| this.explicit_type(node.to(object)))?;
                let Some((owner, key)) = owner.zip(self.accessed_key(node)) else {
                    return Ok(None);
                };
                Ok(match self.property(owner.resolved()?, key) {
                    Lookup::Found(property)
                        if property
                            .declaration
                            .is_none_or(|declaration| self.is_annotated(declaration)) =>
                    {
                        Some(self.property_type(&property))
                    }
                    other => other.decided().map(|_| None)?,
                })
            }
            _ => Ok(None),
        }
    }

    fn is_annotated(&self, declaration: NodeRef) -> bool {
        match self.kind(declaration) {
            Kind::Binding { .. } => {
                self.parent(declaration).is_some_and(|parent| self.is_annotated(parent))
            }
            Kind::Variable { annotation, .. }
            | Kind::Parameter { annotation, .. }
            | Kind::Property { annotation, .. } => annotation.is_some(),
            Kind::PatternElement { .. } | Kind::PropertyAssignment { .. } | Kind::Assign { .. } => {
                false
            }
            _ => true,
        }
    }

    /// Whether some path leads from `since`, one of its dominators, to `at`.
    /// See the compiler's `isReachableFlowNode`.
    pub(super) fn is_reached(
        &mut self,
        container: NodeRef,
        graph: &Graph,
        at: FlowId,
        since: FlowId,
    ) -> Answer {
        let (mut answer, mut seen) = (Answer::No, FxHashSet::default());
        let mut pending = smallvec::SmallVec::<[_; 8]>::from_slice(&[(at, Answer::Yes)]);
        while let Some((next, so_far)) = pending.pop() {
            if next == FlowId::UNREACHABLE {
                continue;
            }
            if next <= since {
                answer = answer.or(|| so_far);
                if answer == Answer::Yes {
                    break;
                }
                continue;
            }
            let passes = match graph.flow(next) {
                Flow::Join(edges) => {
                    if seen.insert((next, so_far == Answer::Yes)) {
                        pending.extend(graph.edges(edges).iter().map(|&edge| (edge, so_far)));
                    }
                    continue;
                }
                Flow::Call(call) => self.returns_from(container.to(call)),
                Flow::Cases { switch, start, end } if start == end => {
                    !self.is_exhaustive(container.to(switch))
                }
                _ => Answer::Yes,
            };
            if passes != Answer::No {
                pending.push((graph.dominator(next), so_far.and(|| passes)));
            }
        }
        answer
    }

    fn returns_from(&mut self, call: NodeRef) -> Answer {
        match self.effect_of(call) {
            Err(cause) => Answer::Unknown(cause),
            Ok(Effect::Diverges) => Answer::No,
            Ok(Effect::Predicate(predicate @ Predicate { asserts: true, ty: None, .. })) => (!self
                .predicate_operand(call, predicate)
                .is_some_and(|operand| self.is_false(operand)))
            .into(),
            Ok(_) => Answer::Yes,
        }
    }

    /// The compiler's `isFalseExpression`.
    fn is_false(&self, node: NodeRef) -> bool {
        match self.kind(node) {
            Kind::Binary { operator: BinaryOp::LogicalAnd, left, right } => [left, right]
                .iter()
                .any(|&operand| self.kind(node.to(operand)) == Kind::Boolean(false)),
            kind => kind == Kind::Boolean(false),
        }
    }

    /// The argument or receiver that a predicate speaks of.
    pub(super) fn predicate_operand(&self, call: NodeRef, predicate: Predicate) -> Option<NodeRef> {
        let Kind::Call { callee, arguments, .. } = self.kind(call) else { return None };
        match (predicate.parameter, self.kind(call.to(callee))) {
            (Some(position), _) => self
                .module(call.file)
                .list(arguments)
                .get(position)
                .map(|&argument| call.to(argument)),
            (None, Kind::Member { object, .. } | Kind::Index { object, .. }) => {
                Some(call.to(object))
            }
            _ => None,
        }
    }
}
