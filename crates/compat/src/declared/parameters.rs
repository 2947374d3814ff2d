//! Type parameters with their constraints and defaults.

use std::rc::Rc;

use smallvec::SmallVec;
use soundcheck_symbols::{Kind, Modifiers, NodeId, SymbolFlags};

use crate::{
    Checker, Deferred, MapperId, Marker, NodeRef, ParameterOrigin, SymbolRef, Type, TypeId, Types,
};

impl Checker<'_> {
    /// The type of a `TypeParameter` node. Merged declarations share theirs.
    pub fn type_parameter(&mut self, node: NodeRef) -> TypeId {
        if let Some(&known) = self.declared.parameters.get(&node) {
            return known;
        }
        let origin = ParameterOrigin::Declared(
            self.parameter_declarations(node).first().copied().unwrap_or(node),
        );
        let parameter = self.intern(Type::Parameter { origin, mapper: MapperId::EMPTY });
        self.declared.parameters.insert(node, parameter);
        parameter
    }

    /// Every node that declares the same type parameter as this one.
    pub fn parameter_declarations(&self, node: NodeRef) -> SmallVec<[NodeRef; 2]> {
        let module = self.module(node.file);
        let merged = self.parent(node).and_then(|owner| match self.kind(owner) {
            Kind::Class(_) | Kind::Interface { .. } => {
                let position = module
                    .type_parameters(owner.node)
                    .iter()
                    .position(|&parameter| parameter == node.node)?;
                let declarations =
                    self.type_declarations(self.program.declared_symbol(owner)?).into_iter();
                let counterpart = |declaration: NodeRef| {
                    Some(
                        declaration.to(*self
                            .module(declaration.file)
                            .type_parameters(declaration.node)
                            .get(position)?),
                    )
                };
                Some(declarations.filter_map(counterpart).collect())
            }
            Kind::InferType(_) => {
                Some(self.program.declarations(self.program.declared_symbol(node)?))
            }
            _ => None,
        });
        merged.unwrap_or_else(|| smallvec::smallvec![node])
    }

    /// The type parameters that a class, interface or alias declares.
    pub fn own_parameters(&mut self, symbol: SymbolRef) -> Rc<[TypeId]> {
        if let Some(known) = self.declared.parameter_lists.get(&symbol) {
            return known.clone();
        }
        let declarations = self.type_declarations(symbol).into_iter().rev();
        let longest = declarations.max_by_key(|declaration| {
            self.module(declaration.file).type_parameters(declaration.node).len()
        });
        let parameters: Rc<[_]> =
            longest.map(|declaration| self.parameters_of(declaration)).unwrap_or_default()[..]
                .into();
        self.declared.parameter_lists.insert(symbol, parameters.clone());
        parameters
    }

    pub(crate) fn parameters_of(&mut self, declaration: NodeRef) -> Types {
        let nodes = self.module(declaration.file).type_parameters(declaration.node);
        nodes.iter().map(|&node| self.type_parameter(declaration.to(node))).collect()
    }

    pub(crate) fn infer_parameters(&mut self, conditional: NodeRef) -> Rc<[TypeId]> {
        if let Some(known) = self.declared.infer_parameters.get(&conditional) {
            return known.clone();
        }
        let module = self.module(conditional.file);
        let Kind::ConditionalType { extends, .. } = module.kind(conditional.node) else {
            return Rc::new([]);
        };
        let is_clause = |node: &NodeId| {
            module.parent(*node).is_some_and(|parent| matches!(module.kind(parent), Kind::ConditionalType { extends, .. } if extends == *node))
        };
        let mut parameters = Types::new();
        for node in module.subtree(extends) {
            if let Kind::InferType(parameter) = module.kind(node)
                && module.ancestors(parameter).find(is_clause) == Some(extends)
            {
                let parameter = self.type_parameter(conditional.to(parameter));
                if !parameters.contains(&parameter) {
                    parameters.push(parameter);
                }
            }
        }
        self.declared.infer_parameters.entry(conditional).or_insert(parameters[..].into()).clone()
    }

    /// `in`, `out` and `const`.
    pub fn parameter_modifiers(&self, parameter: TypeId) -> Modifiers {
        let Type::Parameter { origin: ParameterOrigin::Declared(node), .. } = self.get(parameter)
        else {
            return Modifiers::empty();
        };
        self.parameter_declarations(node)
            .into_iter()
            .map(|declaration| self.module(declaration.file).modifiers(declaration.node))
            .collect()
    }

    /// The compiler's `getConstraintOfTypeParameter`.
    pub fn parameter_constraint(&mut self, parameter: TypeId) -> Option<TypeId> {
        let Type::Parameter { origin, mapper } = self.get(parameter) else { return None };
        match origin {
            ParameterOrigin::This(owner) => Some(self.declared_type(owner)),
            ParameterOrigin::Marker(Marker::Sub) => Some(self.marker(Marker::Super)),
            ParameterOrigin::Marker(_) | ParameterOrigin::Unconstrained(_) => None,
            ParameterOrigin::Declared(node) => {
                let written = self.parameter_part(node, mapper, |constraint, _| constraint);
                match written.or_else(|| self.implied_constraint(node))? {
                    TypeId::ANY
                        if self.parent(node).is_some_and(|parent| {
                            matches!(self.kind(parent), Kind::MappedType { .. })
                        }) =>
                    {
                        Some(TypeId::PROPERTY_KEY)
                    }
                    TypeId::ANY => Some(TypeId::UNKNOWN),
                    constraint => Some(constraint),
                }
            }
        }
    }

    pub(crate) fn marker(&mut self, marker: Marker) -> TypeId {
        self.intern(Type::Parameter {
            origin: ParameterOrigin::Marker(marker),
            mapper: MapperId::EMPTY,
        })
    }

    pub fn parameter_default(&mut self, parameter: TypeId) -> Option<TypeId> {
        let Type::Parameter { origin: ParameterOrigin::Declared(node), mapper } =
            self.get(parameter)
        else {
            return None;
        };
        self.parameter_part(node, mapper, |_, default| default)
    }

    fn parameter_part(
        &mut self,
        node: NodeRef,
        mapper: MapperId,
        choose: fn(Option<NodeId>, Option<NodeId>) -> Option<NodeId>,
    ) -> Option<TypeId> {
        let part =
            self.parameter_declarations(node).into_iter().find_map(|declaration| {
                match self.kind(declaration) {
                    Kind::TypeParameter { constraint, default, .. } => {
                        Some(declaration.to(choose(constraint, default)?))
                    }
                    _ => None,
                }
            })?;
        if mapper == MapperId::EMPTY {
            return Some(self.type_of_annotation(part));
        }
        // A copied parameter speaks of the copies of its siblings.
        let siblings = self.parameters_of(self.parent(node)?);
        let copy = |&sibling: &TypeId| match self.get(sibling) {
            Type::Parameter { origin, .. } => (sibling, self.parameter_under(origin, mapper)),
            _ => (sibling, sibling),
        };
        let copies: Vec<_> = siblings.iter().map(copy).collect();
        let mapper = self.extended(mapper, &copies);
        Some(self.force(Deferred::Declared(part, mapper)))
    }

    /// What the place of an `infer` says of it.
    /// See the compiler's `getInferredTypeParameterConstraint`.
    fn implied_constraint(&mut self, parameter: NodeRef) -> Option<TypeId> {
        let module = self.module(parameter.file);
        let infer = self
            .parent(parameter)
            .filter(|&parent| matches!(self.kind(parent), Kind::InferType(_)))?;
        let place = self.parent(infer)?;
        match self.kind(place) {
            Kind::TemplateType { .. } => Some(TypeId::STRING),
            _ if module.modifiers(place.node).contains(Modifiers::REST) => {
                Some(self.array_of(TypeId::UNKNOWN, false))
            }
            Kind::TypeReference { name, arguments } => {
                let generic = self.resolve(place.to(name), SymbolFlags::TYPE).ok()?;
                let parameters = self.own_parameters(generic);
                let position =
                    module.list(arguments).iter().position(|&argument| argument == infer.node)?;
                let constraint = self.parameter_constraint(*parameters.get(position)?)?;
                let arguments = self.types_of_annotations(place, arguments);
                let arguments = self.fill_arguments(&parameters, &arguments);
                let mapper = self.mapper_of(&parameters, &arguments);
                Some(self.instantiate(constraint, mapper))
                    .filter(|&bound| bound != arguments[position])
            }
            _ => None,
        }
    }

    /// One argument for each parameter: those given, then the defaults.
    /// See the compiler's `fillMissingTypeArguments`.
    pub fn fill_arguments(&mut self, parameters: &[TypeId], given: &[TypeId]) -> Types {
        let mut arguments: Types = given.iter().copied().take(parameters.len()).collect();
        for &parameter in &parameters[arguments.len()..] {
            let default = self.parameter_default(parameter).unwrap_or(TypeId::UNKNOWN);
            let earlier = self.mapper_of(parameters, &arguments);
            arguments.push(self.instantiate(default, earlier));
        }
        arguments
    }
}
