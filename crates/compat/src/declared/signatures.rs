//! Signatures, and their parameters by position.

use soundcheck_symbols::{FunctionKind, Kind, List, Modifiers, NodeId};

use crate::types::{Elements, fixed_length};
use crate::{
    Checker, Deferred, Element, ElementKind, MapperId, NodeRef, Parameter, Predicate, Shape,
    Signature, SignatureId, Type, TypeFlags, TypeId, Types,
};

impl Checker<'_> {
    /// The signature that one function node declares. A constructor's is generic in the class's
    /// type parameters, and returns an instance. See the compiler's `getSignatureFromDeclaration`.
    pub fn declared_signature(&mut self, node: NodeRef) -> SignatureId {
        if let Some(&known) = self.declared.signatures.get(&node) {
            return known;
        }
        let signature = self.read_signature(node);
        let id = self.add_signature(signature);
        self.declared.signatures.insert(node, id);
        id
    }

    fn read_signature(&mut self, node: NodeRef) -> Signature {
        let module = self.module(node.file);
        let function = module.as_function(node.node);
        let is_constructor =
            function.is_none_or(|function| function.kind == FunctionKind::Constructor);
        let owner = if is_constructor && function.is_some() {
            self.parent(node).unwrap_or(node)
        } else {
            node
        };
        let (outer, type_parameters) = (self.environment(&[owner]), self.parameters_of(owner));
        let inner = self.extended(
            outer,
            &type_parameters.iter().map(|&parameter| (parameter, parameter)).collect::<Vec<_>>(),
        );
        let nodes = module.list(function.map_or(List::EMPTY, |function| function.parameters));
        let is_optional = |node: NodeId| {
            module.modifiers(node).contains(Modifiers::OPTIONAL)
                || matches!(module.kind(node), Kind::Parameter { initializer: Some(_), .. })
        };
        let is_rest = |node: NodeId| module.modifiers(node).contains(Modifiers::REST);
        let parameter = |&parameter: &NodeId| Parameter {
            declaration: Some(node.to(parameter)),
            optional: is_optional(parameter),
            ty: Deferred::Declared(node.to(parameter), inner),
        };
        Signature {
            declaration: function.map(|_| node),
            type_parameters,
            outer,
            this: function
                .and_then(|function| function.this_type)
                .map(|annotation| Deferred::Declared(node.to(annotation), inner)),
            parameters: nodes.iter().map(parameter).collect(),
            has_rest: nodes.last().is_some_and(|&last| is_rest(last)),
            required: nodes
                .iter()
                .rposition(|&entry| !is_optional(entry) && !is_rest(entry))
                .map_or(0, |last| last + 1),
            returns: match self.program.declared_symbol(owner).filter(|_| is_constructor) {
                Some(class) => {
                    let own = self.own_parameters(class);
                    Deferred::Known(self.apply_symbol(class, &own))
                }
                None => Deferred::Returned(node, inner),
            },
            is_abstract: module.modifiers(owner.node).contains(Modifiers::ABSTRACT),
        }
    }

    /// The signatures that callers see: an implementation is hidden by its overloads.
    pub(crate) fn visible_signatures(&mut self, overloads: &[NodeRef]) -> Vec<SignatureId> {
        let has_body = |this: &Self, node: NodeRef| {
            this.module(node.file)
                .as_function(node.node)
                .is_some_and(|function| function.body.is_some())
        };
        let is_hidden = |this: &Self, at: usize| {
            at > 0
                && has_body(this, overloads[at])
                && this.parent(overloads[at]) == this.parent(overloads[at - 1])
        };
        let visible: Vec<_> = (0..overloads.len()).filter(|&at| !is_hidden(self, at)).collect();
        visible.into_iter().map(|at| self.declared_signature(overloads[at])).collect()
    }

    pub fn return_type(&mut self, id: SignatureId) -> TypeId {
        self.force(self.signature(id).returns)
    }

    pub fn predicate(&mut self, id: SignatureId) -> Option<Predicate> {
        let Deferred::Returned(node, mapper) = self.signature(id).returns else { return None };
        let module = self.module(node.file);
        let function = module.as_function(node.node)?;
        let predicate = match function.return_type.map(|annotation| module.kind(annotation)) {
            None => self.inferred_predicate(node)?,
            Some(Kind::TypePredicate { asserts, parameter, annotation }) => Predicate {
                asserts,
                parameter: parameter.and_then(|name| {
                    module
                        .list(function.parameters)
                        .iter()
                        .position(|&parameter| module.name(parameter) == Some(name))
                }),
                ty: annotation.map(|annotation| self.type_of_annotation(node.to(annotation))),
            },
            Some(_) => return None,
        };
        Some(Predicate { ty: predicate.ty.map(|ty| self.instantiate(ty, mapper)), ..predicate })
    }

    /// The signature with `any` for each of its type parameters.
    /// See the compiler's `getErasedSignature`.
    pub fn erased(&mut self, id: SignatureId) -> SignatureId {
        let count = self.signature(id).type_parameters.len();
        self.apply_signature(id, &Types::from_elem(TypeId::ANY, count))
    }

    /// The signature with its constraint for each of its type parameters.
    /// See the compiler's `getBaseSignature`.
    pub(crate) fn base_signature(&mut self, id: SignatureId) -> SignatureId {
        let parameters = self.signature(id).type_parameters.clone();
        let mut bases: Types = parameters
            .iter()
            .map(|&parameter| self.parameter_constraint(parameter).unwrap_or(TypeId::UNKNOWN))
            .collect();
        let to_bases = self.mapper_of(&parameters, &bases);
        let to_any = self.mapper(parameters.iter().map(|&parameter| (parameter, TypeId::ANY)));
        for mapper in
            std::iter::repeat_n(to_bases, parameters.len().saturating_sub(1)).chain([to_any])
        {
            bases.iter_mut().for_each(|base| *base = self.instantiate(*base, mapper));
        }
        self.apply_signature(id, &bases)
    }

    pub(crate) fn takes_type_arguments(&mut self, id: SignatureId, count: usize) -> bool {
        let signature = self.signature(id);
        signature.type_parameters.get(count..).is_some_and(|rest| {
            rest.iter().all(|&parameter| self.parameter_default(parameter).is_some())
        })
    }

    /// `value<A, B>`: the value with those of its signatures that take the arguments, applied.
    /// See the compiler's `getInstantiationExpressionType`.
    pub(crate) fn with_type_arguments(
        &mut self,
        value: TypeId,
        at: NodeRef,
        written: List,
    ) -> TypeId {
        if written.is_empty() {
            return value;
        }
        let arguments = self.types_of_annotations(at, written);
        self.map_union(value, |this, member| {
            if !this.is(member, TypeFlags::STRUCTURED | TypeFlags::OPEN) {
                return member;
            }
            let apparent = this.apparent(member);
            let mut shape = Shape::clone(&this.shape(apparent));
            for signatures in [&mut shape.calls, &mut shape.constructs] {
                signatures
                    .retain(|&signature| this.takes_type_arguments(signature, arguments.len()));
                signatures.iter_mut().for_each(|signature| {
                    *signature = this.apply_signature(*signature, &arguments)
                });
            }
            this.synthetic(shape)
        })
    }

    /// An object type with this one call signature.
    pub fn function_type(&mut self, signature: SignatureId) -> TypeId {
        self.synthetic(Shape { calls: vec![signature], ..Shape::default() })
    }

    /// A signature that no declaration spells out, whose parameters are the elements of `list`.
    pub(crate) fn plain_signature(&mut self, list: TypeId, returns: TypeId) -> Signature {
        Signature {
            declaration: None,
            type_parameters: Types::new(),
            outer: MapperId::EMPTY,
            this: None,
            parameters: vec![Parameter {
                declaration: None,
                optional: false,
                ty: Deferred::Known(list),
            }],
            has_rest: true,
            required: 0,
            returns: Deferred::Known(returns),
            is_abstract: false,
        }
    }

    /// What a caller may pass for a parameter.
    pub fn parameter_type(&mut self, parameter: &Parameter) -> TypeId {
        let ty = self.force(parameter.ty);
        if parameter.optional { self.or_undefined(ty) } else { ty }
    }

    /// The declared type of the rest parameter.
    pub fn rest_type(&mut self, signature: &Signature) -> Option<TypeId> {
        signature.parameters.last().filter(|_| signature.has_rest).map(|rest| self.force(rest.ty))
    }

    /// What the rest parameter stands for: a tuple's elements, or one variable element.
    fn rest_elements(&mut self, signature: &Signature) -> Elements {
        match self.rest_type(signature) {
            None => Elements::new(),
            Some(rest) if self.is_array_or_tuple(rest) => self.list_elements(rest),
            Some(TypeId::ANY) => smallvec::smallvec![Element::new(ElementKind::Rest, TypeId::ANY)],
            Some(rest) => smallvec::smallvec![Element::new(ElementKind::Variadic, rest)],
        }
    }

    /// The number of positions, where all that a variable rest takes counts as one.
    /// See the compiler's `getParameterCount`.
    pub fn parameter_count(&mut self, signature: &Signature) -> usize {
        let rest = self.rest_elements(signature);
        signature.plain_count() + (fixed_length(&rest) + 1).min(rest.len())
    }

    /// Whether it takes any number of arguments.
    pub fn has_variable_rest(&mut self, signature: &Signature) -> bool {
        self.rest_elements(signature).iter().any(Element::is_variable)
    }

    /// The number of arguments that a call must have. A last parameter of type `void` may be left out.
    /// See the compiler's `getMinArgumentCount`.
    pub fn min_arguments(&mut self, signature: &Signature) -> usize {
        let mut count = self.required_positions(signature);
        while count > 0
            && self
                .type_at(signature, count - 1)
                .is_some_and(|ty| self.some_member(ty, TypeFlags::VOID))
        {
            count -= 1;
        }
        count
    }

    fn required_positions(&mut self, signature: &Signature) -> usize {
        match self
            .rest_elements(signature)
            .iter()
            .take_while(|element| element.kind == ElementKind::Required)
            .count()
        {
            0 => signature.required,
            in_rest => signature.plain_count() + in_rest,
        }
    }

    /// The type of the argument at a position, if the signature takes one there.
    /// See the compiler's `tryGetTypeAtPosition`.
    pub fn type_at(&mut self, signature: &Signature, position: usize) -> Option<TypeId> {
        let Some(offset) = position.checked_sub(signature.plain_count()) else {
            return Some(self.parameter_type(&signature.parameters[position]));
        };
        let rest = self.rest_type(signature)?;
        if let Some(element) = self.array_element(rest) {
            return Some(element);
        }
        let elements = self.tuple_elements(rest);
        if self.is_tuple(rest)
            && offset >= elements.len()
            && fixed_length(&elements) == elements.len()
        {
            return None;
        }
        let index = self.literal(crate::Literal::number(offset as f64));
        Some(self.indexed_access(rest, index))
    }

    /// The variable part of the parameters, as an array or tuple or as the generic type itself.
    /// See the compiler's `getEffectiveRestType`.
    pub(crate) fn variable_rest(&mut self, signature: &Signature) -> Option<TypeId> {
        let elements = self.rest_elements(signature);
        let variable =
            Some(&elements[fixed_length(&elements)..]).filter(|element| !element.is_empty())?;
        match (variable, self.rest_type(signature)?) {
            ([Element { kind: ElementKind::Variadic, ty, .. }], _) => Some(*ty),
            (_, rest) if matches!(self.get(rest), Type::Reference { .. }) => Some(rest),
            _ => Some(self.tuple(variable, false)),
        }
    }

    /// The variable part, unless it is a plain array. See the compiler's `getNonArrayRestType`.
    pub(crate) fn non_array_rest(&mut self, signature: &Signature) -> Option<TypeId> {
        self.variable_rest(signature).filter(|&rest| !self.is_array(rest))
    }

    /// The parameters from a position on, as one tuple or array.
    /// See the compiler's `getRestTypeAtPosition`.
    pub fn parameters_from(
        &mut self,
        signature: &Signature,
        start: usize,
        readonly: bool,
    ) -> TypeId {
        let (count, required) = (self.parameter_count(signature), self.min_arguments(signature));
        let rest = self.variable_rest(signature);
        match rest {
            Some(rest) if start + 1 == count => return rest,
            Some(rest) if start >= count => {
                let element = self.indexed_access(rest, TypeId::NUMBER);
                return self.array_of(element, false);
            }
            _ => {}
        }
        let element = |position| match rest {
            Some(rest) if position + 1 == count => Element::new(ElementKind::Variadic, rest),
            _ => {
                let kind =
                    if position < required { ElementKind::Required } else { ElementKind::Optional };
                Element::new(kind, self.type_at(signature, position).unwrap_or(TypeId::ANY))
            }
        };
        let elements: Elements = (start..count).map(element).collect();
        self.tuple(&elements, readonly)
    }
}

impl Signature {
    /// The number of parameters before the rest parameter.
    pub fn plain_count(&self) -> usize {
        self.parameters.len() - usize::from(self.has_rest)
    }
}
