//! Conditional types.

use soundcheck_symbols::{Kind, Modifiers};

use crate::infer::{Inference, Priority};
use crate::{
    Answer, Cause, Checker, Deferred, MapperId, NodeRef, Relation, Type, TypeFlags, TypeId, Types,
};

/// The compiler's limit on a conditional type that recurs in its last step.
const MAX_TAIL_CALLS: usize = 1000;

#[derive(Clone, Copy)]
pub(crate) struct ConditionalSyntax {
    pub node: NodeRef,
    pub check: NodeRef,
    pub extends: NodeRef,
    pub then: NodeRef,
    pub otherwise: NodeRef,
    pub mapper: MapperId,
}

enum Decision {
    Deferred,
    Settled(TypeId),
    Branch(NodeRef, MapperId),
    /// `any` takes both branches.
    Both(MapperId),
}

/// Why a conditional type is evaluated.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Value,
    /// The checked type is a constraint, so the true branch counts wherever a subtype may take it.
    Constraint,
}

impl Checker<'_> {
    pub(crate) fn conditional_syntax(&self, ty: TypeId) -> Option<ConditionalSyntax> {
        let Type::Conditional { node, mapper } = self.get(ty) else { return None };
        self.conditional_at(node, mapper)
    }

    fn conditional_at(&self, node: NodeRef, mapper: MapperId) -> Option<ConditionalSyntax> {
        let Kind::ConditionalType { check, extends, then, otherwise } = self.kind(node) else {
            return None;
        };
        let [check, extends, then, otherwise] =
            [check, extends, then, otherwise].map(|part| node.to(part));
        Some(ConditionalSyntax { node, check, extends, then, otherwise, mapper })
    }

    pub(crate) fn part_of(&mut self, syntax: ConditionalSyntax, part: NodeRef) -> TypeId {
        self.force(Deferred::Declared(part, syntax.mapper))
    }

    /// The naked type parameter that the type distributes over.
    pub(crate) fn distributed_parameter(&mut self, syntax: ConditionalSyntax) -> Option<TypeId> {
        Some(self.type_of_annotation(syntax.check))
            .filter(|&check| self.is(check, TypeFlags::PARAMETER))
    }

    pub(crate) fn conditional(&mut self, node: NodeRef, mapper: MapperId) -> TypeId {
        self.distribute_conditional(node, mapper, Purpose::Value)
    }

    /// The compiler's `getConditionalTypeInstantiation`.
    fn distribute_conditional(
        &mut self,
        node: NodeRef,
        mapper: MapperId,
        purpose: Purpose,
    ) -> TypeId {
        let Some(syntax) = self.conditional_at(node, mapper) else {
            return TypeId::unresolved(Cause::Unsupported);
        };
        let Some((parameter, argument)) = self.distribution(syntax) else {
            return self.evaluate(syntax, purpose);
        };
        self.map_union(argument, |this, member| {
            let mapper = this.extended(mapper, &[(parameter, member)]);
            this.evaluate(ConditionalSyntax { mapper, ..syntax }, purpose)
        })
    }

    fn distribution(&mut self, syntax: ConditionalSyntax) -> Option<(TypeId, TypeId)> {
        let parameter = self.distributed_parameter(syntax)?;
        let argument = self.instantiate(parameter, syntax.mapper);
        let reduced = self.reduced(argument);
        (reduced != argument || self.is(reduced, TypeFlags::UNION | TypeFlags::NEVER))
            .then_some((parameter, reduced))
    }

    /// The compiler's `getConditionalType`.
    fn evaluate(&mut self, mut syntax: ConditionalSyntax, purpose: Purpose) -> TypeId {
        let mut results = Types::new();
        for _ in 0..MAX_TAIL_CALLS {
            let (branch, mapper) = match self.decide(syntax, purpose) {
                Err(cause) => return TypeId::unresolved(cause),
                Ok(Decision::Settled(ty)) => return ty,
                Ok(Decision::Branch(branch, mapper)) => (branch, mapper),
                Ok(Decision::Both(mapper)) => {
                    results.push(self.force(Deferred::Declared(syntax.then, mapper)));
                    (syntax.otherwise, syntax.mapper)
                }
                Ok(Decision::Deferred) => {
                    results.push(
                        self.intern(Type::Conditional { node: syntax.node, mapper: syntax.mapper }),
                    );
                    return self.union(&results);
                }
            };
            let branch = self.type_of_annotation(branch);
            let Some(next) = self.tail_call(branch, mapper) else {
                results.push(self.instantiate(branch, mapper));
                return self.union(&results);
            };
            syntax = next;
        }
        TypeId::unresolved(Cause::Budget)
    }

    /// A branch that is itself a conditional type continues the loop, and needs no stack.
    fn tail_call(&mut self, branch: TypeId, mapper: MapperId) -> Option<ConditionalSyntax> {
        let next = self.conditional_syntax(branch)?;
        let next = ConditionalSyntax { mapper: self.compose(next.mapper, mapper), ..next };
        self.distribution(next).is_none().then_some(next)
    }

    fn decide(&mut self, syntax: ConditionalSyntax, purpose: Purpose) -> Result<Decision, Cause> {
        self.spend(1)?;
        let check = self.part_of(syntax, syntax.check).resolved()?;
        let extends = self.part_of(syntax, syntax.extends).resolved()?;
        if check == TypeId::WILDCARD || extends == TypeId::WILDCARD {
            return Ok(Decision::Settled(TypeId::WILDCARD));
        }
        if self.is_deferred_on(syntax, check) {
            return Ok(Decision::Deferred);
        }
        let mapper = self.with_inferences(syntax, Some(check), extends);
        let extends = self.force(Deferred::Declared(syntax.extends, mapper)).resolved()?;
        if self.is_deferred_on(syntax, extends) {
            return Ok(Decision::Deferred);
        }
        if self.is(extends, TypeFlags::TOP) {
            return Ok(Decision::Branch(syntax.then, mapper));
        }
        if self.is(check, TypeFlags::ANY) {
            return Ok(Decision::Both(mapper));
        }
        if !self.assignable_under(MapperId::PERMISSIVE, check, extends)? {
            let overlaps = purpose == Purpose::Constraint && self.some_fits(extends, check)?;
            return Ok(if overlaps {
                Decision::Both(mapper)
            } else {
                Decision::Branch(syntax.otherwise, syntax.mapper)
            });
        }
        let always = self.assignable_under(MapperId::RESTRICTIVE, check, extends)?;
        Ok(if always { Decision::Branch(syntax.then, mapper) } else { Decision::Deferred })
    }

    fn some_fits(&mut self, options: TypeId, target: TypeId) -> Result<bool, Cause> {
        for &option in self.union_members(options).iter().filter(|&&option| option != TypeId::NEVER)
        {
            if self.assignable_under(MapperId::PERMISSIVE, option, target)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn assignable_under(
        &mut self,
        mapper: MapperId,
        source: TypeId,
        target: TypeId,
    ) -> Result<bool, Cause> {
        let (source, target) = (self.instantiate(source, mapper), self.instantiate(target, mapper));
        self.relate(Relation::Assignable, source, target).decided()
    }

    /// `[T] extends [U]` waits for `T` just as `T extends U` does.
    fn is_deferred_on(&mut self, syntax: ConditionalSyntax, ty: TypeId) -> bool {
        if !self.is(ty, TypeFlags::HAS_PARAMETERS) {
            return false;
        }
        let module = self.module(syntax.node.file);
        let plain_length = |part: NodeRef| {
            let Kind::TupleType(elements) = module.kind(part.node) else { return None };
            let elements = module.list(elements);
            let is_plain = |&element| {
                !module.modifiers(element).intersects(Modifiers::OPTIONAL | Modifiers::REST)
            };
            elements.iter().all(is_plain).then_some(elements.len())
        };
        let is_wrapped = plain_length(syntax.check)
            .is_some_and(|length| plain_length(syntax.extends) == Some(length));
        self.is_generic(ty)
            || (is_wrapped && self.tuple_elements(ty).iter().any(|ty| self.is_generic(ty.ty)))
    }

    /// The conditional type's mapper, with a value for each of its `infer` parameters.
    fn with_inferences(
        &mut self,
        syntax: ConditionalSyntax,
        check: Option<TypeId>,
        extends: TypeId,
    ) -> MapperId {
        let parameters = self.infer_parameters(syntax.node);
        if parameters.is_empty() {
            return syntax.mapper;
        }
        let mut inference = Inference::new(&parameters, None);
        inference.outer = syntax.mapper;
        if let Some(check) = check {
            self.infer(
                &mut inference,
                check,
                extends,
                Priority::NO_CONSTRAINTS | Priority::ALWAYS_STRICT,
            );
        }
        let pairs: Vec<_> = (0..parameters.len())
            .map(|at| (parameters[at], self.inferred_type(&mut inference, at)))
            .collect();
        self.extended(syntax.mapper, &pairs)
    }

    /// The true branch, where each `infer` parameter is what can be said of it without the argument.
    /// See the compiler's `getInferredTrueTypeFromConditionalType`.
    pub(crate) fn true_branch(&mut self, syntax: ConditionalSyntax) -> TypeId {
        let extends = self.part_of(syntax, syntax.extends);
        let check = self.part_of(syntax, syntax.check);
        let check = Some(check).filter(|&ty| !self.is_deferred_on(syntax, ty));
        let mapper = self.with_inferences(syntax, check, extends);
        let branch = self.force(Deferred::Declared(syntax.then, mapper));
        // In `T extends U ? T : X` the true branch is also a `U`.
        if self.type_of_annotation(syntax.then) == self.type_of_annotation(syntax.check) {
            let extends = self.force(Deferred::Declared(syntax.extends, mapper));
            if !self.is(extends, TypeFlags::TOP) {
                return self.intersection(&[extends, branch]);
            }
        }
        branch
    }

    /// The true branch of `T extends U ? ...` or `[T] extends [U] ? ...`, with `U & T` for `T`.
    pub(crate) fn narrowed_true_branch(&mut self, syntax: ConditionalSyntax) -> Option<TypeId> {
        let mut tested = [syntax.check, syntax.extends].map(|part| self.type_of_annotation(part));
        if let [[check], [extends]] =
            tested.map(|ty| self.tuple_elements(ty)).each_ref().map(|elements| &elements[..])
        {
            tested = [check.ty, extends.ty];
        }
        let parameter = Some(tested[0]).filter(|&ty| self.is(ty, TypeFlags::PARAMETER))?;
        let [check, extends] = tested.map(|ty| self.instantiate(ty, syntax.mapper));
        if self.is(extends, TypeFlags::TOP) {
            return None;
        }
        let narrowed = self.intersection(&[extends, check]);
        let mapper = self.extended(syntax.mapper, &[(parameter, narrowed)]);
        Some(self.force(Deferred::Declared(syntax.then, mapper)))
    }

    /// The compiler's `getDefaultConstraintOfConditionalType`.
    pub(crate) fn either_branch(&mut self, ty: TypeId) -> TypeId {
        let Some(syntax) = self.conditional_syntax(ty) else { return ty };
        match (self.true_branch(syntax), self.part_of(syntax, syntax.otherwise)) {
            (TypeId::ANY, other) | (other, TypeId::ANY) => other,
            (then, otherwise) => self.union(&[then, otherwise]),
        }
    }

    /// The type applied to the constraint of the parameter that it distributes over.
    /// See the compiler's `getConstraintOfDistributiveConditionalType`.
    pub(crate) fn distributed_constraint(&mut self, ty: TypeId) -> Option<TypeId> {
        let syntax = self.conditional_syntax(ty)?;
        let parameter = self.distributed_parameter(syntax)?;
        let check = self.instantiate(parameter, syntax.mapper);
        let constraint = self.simplified_or_constraint(check)?;
        let mapper = self.extended(syntax.mapper, &[(parameter, constraint)]);
        let applied = self
            .nested(|this| this.distribute_conditional(syntax.node, mapper, Purpose::Constraint));
        (!self.is(applied, TypeFlags::NEVER)).then_some(applied)
    }

    /// `T extends U ? T : never` and its opposite, where the test is known to pass or to fail.
    /// See the compiler's `getSimplifiedConditionalType`.
    pub(super) fn simplified_conditional(&mut self, ty: TypeId) -> TypeId {
        let Some(syntax) = self.conditional_syntax(ty) else { return ty };
        let is_never =
            |part| matches!(self.kind(part), Kind::Keyword(soundcheck_symbols::Keyword::Never));
        let (kept, keeps_matches) = match (is_never(syntax.then), is_never(syntax.otherwise)) {
            (false, true) => (syntax.then, true),
            (true, false) => (syntax.otherwise, false),
            _ => return ty,
        };
        let check = self.part_of(syntax, syntax.check);
        if self.part_of(syntax, kept) != check {
            return ty;
        }
        let extends = self.part_of(syntax, syntax.extends);
        let passes = self
            .assignable_under(MapperId::RESTRICTIVE, check, extends)
            .map_or(Answer::No, Answer::from);
        let is_disjoint = self.intersection(&[check, extends]) == TypeId::NEVER;
        match (passes == Answer::Yes, is_disjoint) {
            (false, false) => ty,
            (passes, _) if passes == keeps_matches => check,
            _ => TypeId::NEVER,
        }
    }
}
