//! The signatures that a call may mean, in the order in which they are tried.

use std::rc::Rc;

use soundcheck_symbols::{Keyword, Kind, List};

use crate::{
    Answer, Cause, Checker, Global, NodeRef, SignatureId, SignatureKind, TypeFlags, TypeId, Types,
};

impl Checker<'_> {
    /// Those that take as many arguments as the call has, with written type arguments applied.
    /// An untyped callee has none.
    pub(super) fn candidates(&mut self, call: NodeRef) -> Result<Rc<[SignatureId]>, Cause> {
        self.memo(|this| &mut this.expressions.candidates, call, |this| this.find_candidates(call))
    }

    fn find_candidates(&mut self, call: NodeRef) -> Result<Rc<[SignatureId]>, Cause> {
        let (mut signatures, type_arguments) = self.callee_signatures(call)?;
        let is_typed = !signatures.is_empty();
        if signatures.len() > 1 {
            signatures = self.in_trial_order(signatures);
            if !matches!(self.kind(call), Kind::JsxElement { .. }) {
                let arguments = self.arguments_of(call)?;
                signatures.retain(|&signature| self.has_correct_arity(signature, &arguments));
            }
        }
        if !type_arguments.is_empty() {
            let written = self.types_of_annotations(call, type_arguments);
            signatures.retain(|&signature| self.takes_type_arguments(signature, written.len()));
            if signatures.len() > 1 {
                let mut accepting = Vec::new();
                for signature in signatures {
                    if self.accepts_type_arguments(signature, &written).decided()? {
                        accepting.push(signature);
                    }
                }

                signatures = accepting;
            }
            signatures
                .iter_mut()
                .for_each(|signature| *signature = self.apply_signature(*signature, &written));
        }
        if is_typed && signatures.is_empty() {
            Err(Cause::Inference)
        } else {
            Ok(signatures.into())
        }
    }

    /// The compiler's `checkTypeArguments`.
    fn accepts_type_arguments(&mut self, id: SignatureId, written: &[TypeId]) -> Answer {
        let parameters = self.signature(id).type_parameters.clone();
        let arguments = self.fill_arguments(&parameters, written);
        let mapper = self.mapper_of(&parameters, &arguments);
        Answer::all(parameters.iter().zip(written).map(|(&parameter, &argument)| {
            let Some(constraint) = self.parameter_constraint(parameter) else { return Answer::Yes };
            let constraint = self.instantiate(constraint, mapper);
            self.is_assignable(argument, constraint)
        }))
    }

    fn callee_signatures(&mut self, call: NodeRef) -> Result<(Vec<SignatureId>, List), Cause> {
        let (callee, type_arguments, kind) = match self.kind(call) {
            Kind::Call { callee, .. } if self.kind(call.to(callee)) == Kind::Super => {
                return Ok((self.base_constructors(self.constructed_class(call)?)?, List::EMPTY));
            }
            Kind::JsxElement { tag, type_arguments, .. } => {
                return Ok((
                    tag.map_or(Ok(Vec::new()), |node| self.tag_signatures(call.to(node)))?,
                    type_arguments,
                ));
            }
            Kind::Call { callee, type_arguments, .. }
            | Kind::TaggedTemplate { tag: callee, type_arguments, .. } => {
                (call.to(callee), type_arguments, SignatureKind::Call)
            }
            Kind::New { callee, type_arguments, .. } => {
                (call.to(callee), type_arguments, SignatureKind::Construct)
            }
            _ => return Err(Cause::Unsupported),
        };
        let ty = self.type_of_expression(callee);
        let ty = self.without(ty, TypeFlags::NULLABLE | TypeFlags::VOID);
        let ty = if self.is(ty, TypeFlags::UNION) {
            self.method_of_joined_arrays(callee).unwrap_or(ty)
        } else {
            ty
        };
        let signatures = self.signatures(ty, kind)?;
        if signatures.is_empty() && !self.is_untyped(ty, kind) {
            return Err(Cause::Unsupported);
        }
        Ok((signatures, type_arguments))
    }

    /// The compiler's `isUntypedFunctionCall`.
    fn is_untyped(&mut self, callee: TypeId, kind: SignatureKind) -> bool {
        let (apparent, function) = (self.apparent(callee), self.global_type(Global::Function, &[]));
        self.is(apparent, TypeFlags::ANY | TypeFlags::NEVER)
            || (kind == SignatureKind::Call
                && !self.is(apparent, TypeFlags::UNION)
                && self.is_assignable(callee, function) == Answer::Yes)
    }

    /// The overloaded generic methods of `A[] | B[]` cannot be joined, so those of `(A | B)[]` serve.
    fn method_of_joined_arrays(&mut self, callee: NodeRef) -> Option<TypeId> {
        let Kind::Member { object, name, .. } = self.kind(callee) else { return None };
        let (owner, _) = self.chain_operand(callee.to(object)).ok()?;
        let lists = self.union_members(owner);
        if !lists.iter().all(|&member| self.is_array_or_tuple(member)) {
            return None;
        }
        let elements: Types =
            lists.iter().map(|&member| self.indexed_access(member, TypeId::NUMBER)).collect();
        let (element, readonly) =
            (self.union(&elements), lists.iter().any(|&member| self.is_readonly_list(member)));
        let joined = self.array_of(element, readonly);
        let method = self.member_type(joined, crate::PropertyKey::Name(name)).found()?;
        (self.signatures(method, SignatureKind::Call).ok()?.len() > 1).then_some(method)
    }

    /// Of merged declarations the later come first, and before all those with a literal parameter.
    /// See the compiler's `reorderCandidates`.
    fn in_trial_order(&self, signatures: Vec<SignatureId>) -> Vec<SignatureId> {
        let (mut special, mut ordered) = (Vec::new(), Vec::with_capacity(signatures.len()));
        let (mut last, mut start, mut next) = ((None, None), 0, 0);
        for id in signatures {
            let declaration = self.signature(id).declaration;
            let block = declaration.and_then(|declaration| self.parent(declaration));
            let owner = declaration.and_then(|declaration| {
                self.program
                    .declared_symbol(declaration)
                    .or_else(|| self.program.declared_symbol(block?))
            });
            if (block, owner) != last {
                if owner.is_none() || owner != last.1 {
                    start = ordered.len();
                }
                (last, next) = ((block, owner), start);
            }
            if declaration.is_some_and(|declaration| self.has_literal_parameter(declaration)) {
                special.push(id);
            } else {
                ordered.insert(next, id);
                next += 1;
            }
        }
        ordered.splice(..0, special);
        ordered
    }

    fn has_literal_parameter(&self, function: NodeRef) -> bool {
        let module = self.module(function.file);
        module.as_function(function.node).is_some_and(|function| {
            module.list(function.parameters).iter().any(|&parameter| {
                matches!(module.kind(parameter), Kind::Parameter { annotation: Some(annotation), .. }
                    if matches!(module.kind(annotation), Kind::LiteralType(_) | Kind::Keyword(Keyword::Null)))
            })
        })
    }
}
