//! Substitution of type arguments.

use std::rc::Rc;

use crate::{
    Checker, Deferred, IndexInfo, MapperId, Parameter, ParameterOrigin, Property, Shape, Signature,
    SignatureId, SymbolRef, Type, TypeFlags, TypeId, TypeList, Types,
};

impl Checker<'_> {
    pub fn reference(&mut self, target: SymbolRef, arguments: &[TypeId]) -> TypeId {
        let arguments = self.intern_list(arguments);
        self.intern(Type::Reference { target, arguments })
    }

    /// The arguments of a reference, or the element types of a tuple.
    pub fn type_arguments(&mut self, ty: TypeId) -> Rc<[TypeId]> {
        let (Type::Reference { arguments: list, .. } | Type::Tuple { elements: list, .. }) =
            self.get(ty)
        else {
            return Rc::new([]);
        };
        let raw = self.list(list);
        if !self.is(ty, TypeFlags::HAS_LAZY) {
            return raw;
        }
        let force = |&argument: &TypeId| match self.get(argument) {
            Type::Lazy { node, mapper } => self.force_lazy(node, mapper),
            _ => argument,
        };
        raw.iter().map(force).collect()
    }

    pub fn mapper_of(&mut self, parameters: &[TypeId], arguments: &[TypeId]) -> MapperId {
        self.mapper(parameters.iter().copied().zip(arguments.iter().copied()))
    }

    /// `mapper` with these pairs added, or replacing those for the same parameters.
    pub(crate) fn extended(&mut self, mapper: MapperId, added: &[(TypeId, TypeId)]) -> MapperId {
        let mut pairs = smallvec::SmallVec::<[_; 8]>::from_slice(self.pairs(mapper));
        for &(from, to) in added {
            match pairs.iter_mut().find(|pair| pair.0 == from) {
                Some(pair) => pair.1 = to,
                None => pairs.push((from, to)),
            }
        }
        self.mapper(pairs)
    }

    /// Applies `then` to each value of `first`.
    pub(crate) fn compose(&mut self, first: MapperId, then: MapperId) -> MapperId {
        if then == MapperId::EMPTY || !self.mapper_flags(first).contains(TypeFlags::HAS_PARAMETERS)
        {
            return first;
        }
        let pairs = self.pairs(first).clone();
        let mapped: smallvec::SmallVec<[_; 8]> =
            pairs.iter().map(|&(from, to)| (from, self.instantiate(to, then))).collect();
        if mapped[..] == pairs[..] { first } else { self.mapper(mapped) }
    }

    pub(crate) fn is_identity(&self, mapper: MapperId) -> bool {
        self.pairs(mapper).iter().all(|&(from, to)| from == to && from != TypeId::WILDCARD)
    }

    fn mapped_parameter(&mut self, parameter: TypeId, mapper: MapperId) -> TypeId {
        let value_of =
            |wanted| self.pairs(mapper).iter().find(|pair| pair.0 == wanted).map(|pair| pair.1);
        match value_of(parameter).ok_or_else(|| value_of(TypeId::WILDCARD)) {
            Ok(value) | Err(Some(value @ TypeId::WILDCARD)) => value,
            Err(Some(_)) if self.parameter_constraint(parameter).is_some() => {
                self.intern(Type::Parameter {
                    origin: ParameterOrigin::Unconstrained(parameter),
                    mapper: MapperId::EMPTY,
                })
            }
            Err(_) => parameter,
        }
    }

    /// The compiler's `instantiateType`.
    pub fn instantiate(&mut self, ty: TypeId, mapper: MapperId) -> TypeId {
        if !self.is(ty, TypeFlags::HAS_PARAMETERS) || mapper == MapperId::EMPTY {
            return ty;
        }
        if self.is(ty, TypeFlags::PARAMETER) {
            return self.mapped_parameter(ty, mapper);
        }
        if self.is_identity(mapper) {
            return ty;
        }
        self.memo(
            |this| &mut this.types.instantiations,
            (ty, mapper),
            |this| this.substitute(ty, mapper),
        )
    }

    /// `None` when nothing changes.
    fn instantiate_list(&mut self, list: TypeList, mapper: MapperId) -> Option<Types> {
        let types = self.list(list);
        let mapped: Types = types.iter().map(|&ty| self.instantiate(ty, mapper)).collect();
        (mapped[..] != types[..]).then_some(mapped)
    }

    fn substitute(&mut self, ty: TypeId, mapper: MapperId) -> TypeId {
        let changed = match self.get(ty) {
            Type::Union(members) => {
                self.instantiate_list(members, mapper).map(|member| self.union(&member))
            }
            Type::Intersection(members) => {
                self.instantiate_list(members, mapper).map(|member| self.intersection(&member))
            }
            Type::Reference { target, arguments } => self
                .instantiate_list(arguments, mapper)
                .map(|arguments| self.reference(target, &arguments)),
            Type::Tuple { elements, layout, readonly } => {
                self.instantiate_list(elements, mapper).map(|types| {
                    let elements = self.laid_out(layout, &types);
                    self.tuple(&elements, readonly)
                })
            }
            Type::Template { texts, parts } => self
                .instantiate_list(parts, mapper)
                .map(|parts| self.template(&self.names(texts), &parts)),
            Type::Object { origin, mapper: own } => {
                self.changed(own, mapper).map(|mapper| self.intern(Type::Object { origin, mapper }))
            }
            Type::Lazy { node, mapper: own } => {
                self.changed(own, mapper).map(|mapper| self.intern(Type::Lazy { node, mapper }))
            }
            Type::Mapped { node, mapper: own } => {
                self.changed(own, mapper).map(|mapper| self.mapped(node, mapper))
            }
            Type::Conditional { node, mapper: own } => {
                self.changed(own, mapper).map(|mapper| self.conditional(node, mapper))
            }
            _ => Some(self.substitute_operands(ty, mapper)),
        };
        changed.unwrap_or(ty)
    }

    fn substitute_operands(&mut self, ty: TypeId, mapper: MapperId) -> TypeId {
        match self.get(ty) {
            Type::Synthetic(shape) => {
                let shape = self.instantiate_shape(&self.synthetic_shape(shape).clone(), mapper);
                self.synthetic(shape)
            }
            Type::KeyOf(operand) => {
                let operand = self.instantiate(operand, mapper);
                self.key_of(operand)
            }
            Type::IndexedAccess { object, index } => {
                let (object, index) =
                    (self.instantiate(object, mapper), self.instantiate(index, mapper));
                self.indexed_access(object, index)
            }
            Type::StringMapping { casing, operand } => {
                let operand = self.instantiate(operand, mapper);
                self.string_mapping(casing, operand)
            }
            Type::NoInfer(operand) => {
                let operand = self.instantiate(operand, mapper);
                self.no_infer(operand)
            }
            _ => ty,
        }
    }

    fn changed(&mut self, own: MapperId, mapper: MapperId) -> Option<MapperId> {
        Some(self.compose(own, mapper)).filter(|&composed| composed != own)
    }

    pub(crate) fn no_infer(&mut self, operand: TypeId) -> TypeId {
        let is_needed =
            self.is(operand, TypeFlags::HAS_PARAMETERS) && !self.is(operand, TypeFlags::NO_INFER);
        if is_needed { self.intern(Type::NoInfer(operand)) } else { operand }
    }

    pub(crate) fn instantiate_deferred(
        &mut self,
        deferred: Deferred,
        mapper: MapperId,
    ) -> Deferred {
        match deferred {
            Deferred::Known(ty) => Deferred::Known(self.instantiate(ty, mapper)),
            Deferred::Declared(node, own) => Deferred::Declared(node, self.compose(own, mapper)),
            Deferred::Returned(node, own) => Deferred::Returned(node, self.compose(own, mapper)),
            Deferred::Value(_) => deferred,
            Deferred::Siblings { member, mapper: own } => {
                Deferred::Siblings { member, mapper: self.compose(own, mapper) }
            }
            Deferred::Mapped { owner, .. }
            | Deferred::Combined { owner, .. }
            | Deferred::Unmapped { source: owner, .. } => {
                if !self.is(owner, TypeFlags::HAS_PARAMETERS) {
                    return deferred;
                }
                let ty = self.force(deferred);
                Deferred::Known(self.instantiate(ty, mapper))
            }
        }
    }

    pub(crate) fn instantiate_property(
        &mut self,
        property: &Property,
        mapper: MapperId,
    ) -> Property {
        Property { ty: self.instantiate_deferred(property.ty, mapper), ..*property }
    }

    pub(crate) fn instantiate_shape(&mut self, shape: &Shape, mapper: MapperId) -> Shape {
        let mut shape = shape.clone();
        // Neighbours mostly share a mapper, so the last composition is worth remembering.
        let mut last = (MapperId::EMPTY, MapperId::EMPTY);
        for property in shape.properties.values_mut() {
            property.ty = match property.ty {
                Deferred::Declared(node, own) => {
                    if own != last.0 {
                        last = (own, self.compose(own, mapper));
                    }
                    Deferred::Declared(node, last.1)
                }
                other => self.instantiate_deferred(other, mapper),
            };
        }
        for signature in shape.calls.iter_mut().chain(&mut shape.constructs) {
            *signature = self.instantiate_signature(*signature, mapper);
        }
        for index in &mut shape.indexes {
            *index = IndexInfo { value: self.instantiate_deferred(index.value, mapper), ..*index };
        }
        shape
    }

    /// Substitutes for the type parameters around a signature. Its own are copied, since their
    /// constraints may change. See the compiler's `instantiateSignature`.
    pub(crate) fn instantiate_signature(
        &mut self,
        id: SignatureId,
        mapper: MapperId,
    ) -> SignatureId {
        if self.is_identity(mapper) {
            return id;
        }
        self.derived_signature(id, mapper, |this, signature| {
            let copy = |&parameter: &TypeId| {
                (parameter, this.copy_parameter(parameter, signature.outer, mapper))
            };
            let copies: Vec<_> = signature.type_parameters.iter().map(copy).collect();
            let inner = this.extended(mapper, &copies);
            Signature {
                type_parameters: copies.iter().map(|copy| copy.1).collect(),
                outer: this.compose(signature.outer, mapper),
                ..this.substitute_in_signature(signature, inner)
            }
        })
    }

    /// The signature that a call with these type arguments uses.
    /// See the compiler's `getSignatureInstantiation`.
    pub fn apply_signature(&mut self, id: SignatureId, arguments: &[TypeId]) -> SignatureId {
        let parameters = self.signature(id).type_parameters.clone();
        if parameters.is_empty() {
            return id;
        }
        let arguments = self.fill_arguments(&parameters, arguments);
        // The closing pair keeps this apart from an instantiation by the same pairs.
        let pairs =
            parameters.iter().copied().zip(arguments).chain([(TypeId::NEVER, TypeId::NEVER)]);
        let mapper = self.mapper(pairs);
        self.derived_signature(id, mapper, |this, signature| {
            this.substitute_in_signature(signature, mapper)
        })
    }

    fn derived_signature(
        &mut self,
        id: SignatureId,
        mapper: MapperId,
        derive: impl FnOnce(&mut Self, &Signature) -> Signature,
    ) -> SignatureId {
        let known = self.types.signature_instantiations.get_mut(&(id, mapper));
        if let Some((known, cost)) =
            known.map(|(known, cost)| (*known, cost.claim(self.budget.payer)))
            && self.charge(cost).is_ok()
        {
            return known;
        }
        let outer = self.enter();
        let derived = derive(self, &self.signature(id));
        let derived = self.add_signature(derived);
        if let Some(cost) = outer.ok().and_then(|outer| self.leave(outer)) {
            self.types.signature_instantiations.insert((id, mapper), (derived, cost));
        }
        derived
    }

    fn substitute_in_signature(&mut self, signature: &Signature, mapper: MapperId) -> Signature {
        let parameter = |parameter: &Parameter| Parameter {
            ty: self.instantiate_deferred(parameter.ty, mapper),
            ..*parameter
        };
        Signature {
            parameters: signature.parameters.iter().map(parameter).collect(),
            type_parameters: Types::new(),
            this: signature.this.map(|this| self.instantiate_deferred(this, mapper)),
            returns: self.instantiate_deferred(signature.returns, mapper),
            ..*signature
        }
    }

    fn copy_parameter(&mut self, parameter: TypeId, outer: MapperId, mapper: MapperId) -> TypeId {
        let Type::Parameter { origin, mapper: own } = self.get(parameter) else { return parameter };
        let own = if own == MapperId::EMPTY { outer } else { own };
        let mapper = self.compose(own, mapper);
        self.parameter_under(origin, mapper)
    }

    /// A type parameter as seen where the parameters around it stand for `mapper`'s values.
    pub(crate) fn parameter_under(&mut self, origin: ParameterOrigin, mapper: MapperId) -> TypeId {
        let mapper = if self.is_identity(mapper) { MapperId::EMPTY } else { mapper };
        self.intern(Type::Parameter { origin, mapper })
    }

    /// Whether `parameter` is free in `ty`.
    pub fn mentions(&self, ty: TypeId, parameter: TypeId) -> bool {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut pending = Types::from_slice(&[ty]);
        while let Some(next) = pending.pop() {
            if next == parameter {
                return true;
            }
            if self.is(next, TypeFlags::HAS_PARAMETERS)
                && !self.is(next, TypeFlags::PARAMETER)
                && seen.insert(next)
            {
                self.push_parts(next, &mut pending);
            }
        }
        false
    }

    fn push_parts(&self, ty: TypeId, parts: &mut Types) {
        match self.get(ty) {
            Type::Union(list)
            | Type::Intersection(list)
            | Type::Reference { arguments: list, .. }
            | Type::Tuple { elements: list, .. }
            | Type::Template { parts: list, .. } => parts.extend_from_slice(self.slice(list)),
            Type::Object { mapper, .. }
            | Type::Mapped { mapper, .. }
            | Type::Conditional { mapper, .. }
            | Type::Lazy { mapper, .. } => {
                parts.extend(self.pairs(mapper).iter().map(|pair| pair.1))
            }
            Type::KeyOf(operand) | Type::NoInfer(operand) | Type::StringMapping { operand, .. } => {
                parts.push(operand)
            }
            Type::IndexedAccess { object, index } => parts.extend([object, index]),
            Type::Synthetic(shape) => {
                let shape = self.synthetic_shape(shape);
                let members = shape
                    .properties
                    .values()
                    .map(|property| property.ty)
                    .chain(shape.indexes.iter().map(|index| index.value));
                members.for_each(|member| self.push_deferred(member, parts));
                for signature in
                    shape.calls.iter().chain(&shape.constructs).map(|&id| self.signature(id))
                {
                    signature
                        .parameters
                        .iter()
                        .for_each(|parameter| self.push_deferred(parameter.ty, parts));
                    self.push_deferred(signature.returns, parts);
                }
            }
            _ => {}
        }
    }

    fn push_deferred(&self, deferred: Deferred, parts: &mut Types) {
        match deferred {
            Deferred::Siblings { mapper, .. }
            | Deferred::Declared(_, mapper)
            | Deferred::Returned(_, mapper) => {
                parts.extend(self.pairs(mapper).iter().map(|pair| pair.1));
            }
            Deferred::Known(ty)
            | Deferred::Mapped { owner: ty, .. }
            | Deferred::Combined { owner: ty, .. }
            | Deferred::Unmapped { source: ty, .. } => parts.push(ty),
            Deferred::Value(_) => {}
        }
    }
}
