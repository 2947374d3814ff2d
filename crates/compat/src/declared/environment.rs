//! The type parameters that a deferred type closes over.

use soundcheck_symbols::{FunctionKind, Kind, Modifiers, Module, NodeId, ScopeId, SymbolFlags};

use crate::{
    Cause, Checker, MapperId, NodeRef, ParameterOrigin, SymbolRef, Type, TypeFlags, TypeId, Types,
};

impl Checker<'_> {
    /// The `this` type of a class or interface.
    pub fn this_type(&mut self, owner: SymbolRef) -> TypeId {
        self.intern(Type::Parameter {
            origin: ParameterOrigin::This(owner),
            mapper: MapperId::EMPTY,
        })
    }

    /// What the type `this` means at a node.
    pub fn this_type_at(&mut self, node: NodeRef) -> Option<TypeId> {
        let module = self.module(node.file);
        let owner = module.ancestors(node.node).find(|&ancestor| {
            matches!(module.kind(ancestor), Kind::Class(_) | Kind::Interface { .. })
        })?;
        Some(self.this_type(self.program.declared_symbol(node.to(owner))?))
    }

    /// All type parameters in scope around a node, `this` types included, outermost first.
    /// See the compiler's `getOuterTypeParameters`.
    pub(crate) fn outer_parameters(&mut self, node: NodeRef) -> Types {
        let module = self.module(node.file);
        let (mut found, mut inner) = (Types::new(), node.node);
        for outer in module.ancestors(node.node) {
            let mut here: Types = module
                .type_parameters(outer)
                .iter()
                .map(|&parameter| self.type_parameter(node.to(parameter)))
                .collect();
            match module.kind(outer) {
                Kind::MappedType { parameter, .. } if parameter != inner => {
                    here.push(self.type_parameter(node.to(parameter)))
                }
                Kind::ConditionalType { extends, then, .. }
                    if inner == extends || inner == then =>
                {
                    here.extend_from_slice(&self.infer_parameters(node.to(outer)));
                }
                Kind::Class(_) | Kind::Interface { .. }
                    if !module.modifiers(inner).contains(Modifiers::STATIC) =>
                {
                    here.extend(
                        self.program
                            .declared_symbol(node.to(outer))
                            .map(|owner| self.this_type(owner)),
                    );
                }
                Kind::Class(_) => here.clear(),
                _ => {}
            }
            found.insert_from_slice(0, &here);
            inner = outer;
        }
        found
    }

    /// The parameters around a class or interface, which its references carry as arguments too.
    pub(crate) fn outer_parameters_of(&mut self, symbol: SymbolRef) -> Types {
        let part = self.module(symbol.file).symbol(symbol.symbol);
        match part.declarations.first() {
            Some(&first) if part.scope != ScopeId::TOP => {
                self.outer_parameters(symbol.file.node(first))
            }
            _ => Types::new(),
        }
    }

    /// The identity mapper over the outer parameters that these sibling nodes can depend on.
    /// Leaving out the others lets more instantiations be one type.
    /// See the compiler's `isTypeParameterPossiblyReferenced`.
    pub(crate) fn environment(&mut self, nodes: &[NodeRef]) -> MapperId {
        let Some(&first) = nodes.first() else { return MapperId::EMPTY };
        let mut parameters = self.outer_parameters(first);
        let is_alias_body = self
            .parent(first)
            .is_some_and(|parent| matches!(self.kind(parent), Kind::TypeAlias { .. }));
        if !parameters.is_empty() && !is_alias_body {
            let mut named = Types::new();
            if nodes.iter().all(|&node| self.collect_named(node, &mut named)) {
                parameters.retain(|parameter| named.contains(parameter));
            }
        }
        self.mapper_of(&parameters, &parameters)
    }

    /// Adds the type parameters that the node names. Fails if it can depend on others too.
    fn collect_named(&mut self, node: NodeRef, named: &mut Types) -> bool {
        let module = self.module(node.file);
        let body = module.as_function(node.node).and_then(|function| function.body);
        if !is_spelled_out(module, node.node) {
            return false;
        }
        for inner in module.subtree(node.node).take_while(|&inner| Some(inner) != body) {
            let symbol = match module.kind(inner) {
                Kind::EntityName { used, .. } | Kind::Ident(used) => used.symbol,
                Kind::TypeParameter { symbol, .. } => Some(symbol),
                Kind::This | Kind::ThisType => {
                    named.extend(self.this_type_at(node.to(inner)));
                    continue;
                }
                _ => continue,
            };
            let Some(symbol) = symbol.map(|symbol| module.symbol(symbol)) else { continue };
            if symbol.flags.contains(SymbolFlags::TYPE_PARAMETER) {
                named.push(self.type_parameter(node.to(symbol.declarations[0])));
            } else if symbol.scope != ScopeId::TOP
                && module.enclosing_function(symbol.declarations[0]).is_some()
            {
                return false;
            }
        }
        true
    }

    /// Maps the parameters of a reference's target, and its `this`, to what the reference gives.
    pub(crate) fn reference_mapper(&mut self, ty: TypeId) -> Result<MapperId, Cause> {
        let Type::Reference { target, .. } = self.get(ty) else { return Ok(MapperId::EMPTY) };
        self.memo(
            |this| &mut this.declared.reference_mappers,
            ty,
            |this| {
                let parameters = this.member_parameters(target);
                let mut arguments = Types::from_slice(&this.type_arguments(ty));
                arguments.push(ty);
                Ok(this.mapper_of(&parameters, &arguments))
            },
        )
    }

    /// The outer and own parameters of a class or interface, and last its `this`.
    pub(crate) fn member_parameters(&mut self, target: SymbolRef) -> Types {
        if let Some(known) = self.declared.member_parameters.get(&target) {
            return known.clone();
        }
        let mut parameters = self.outer_parameters_of(target);
        parameters.extend_from_slice(&self.own_parameters(target));
        parameters.push(self.this_type(target));
        self.declared.member_parameters.insert(target, parameters.clone());
        parameters
    }

    /// The type whose members have `this` for their `this` type.
    /// See the compiler's `getTypeWithThisArgument`.
    pub fn with_this(&mut self, ty: TypeId, this: TypeId) -> TypeId {
        match self.get(ty) {
            Type::Reference { target, arguments } if self.uses_this(target) => {
                let mut arguments = Types::from_slice(self.slice(arguments));
                if arguments.len() == self.member_parameters(target).len() {
                    return ty;
                }
                arguments.push(this);
                self.reference(target, &arguments)
            }
            Type::Intersection(members) if self.maybe(ty, TypeFlags::OBJECT) => {
                let members: Types =
                    self.list(members).iter().map(|&member| self.with_this(member, this)).collect();
                self.kept_intersection(&members)
            }
            _ => ty,
        }
    }

    /// Whether a member's type, own or inherited, can depend on `this`.
    /// See the compiler's `isThislessInterface`.
    fn uses_this(&mut self, target: SymbolRef) -> bool {
        let compute = |this: &mut Self| {
            let declarations = this.type_declarations(target);
            Ok(declarations
                .iter()
                .any(|declaration| shows_this(this.module(declaration.file), declaration.node))
                || this.bases(target).iter().any(|&base| match this.get(base) {
                    Type::Reference { target, .. } => this.uses_this(target),
                    _ => true,
                }))
        };
        self.memo(|this| &mut this.declared.uses_this, target, compute).unwrap_or(true)
    }
}

/// Whether `this` is named in a declaration, outside the bodies that no type is inferred from.
fn shows_this(module: &Module, declaration: NodeId) -> bool {
    let is_hidden_body = |node| {
        module.parent(node).is_some_and(|owner| {
            module.as_function(owner).is_some_and(|function| {
                function.body == Some(node)
                    && (function.kind == FunctionKind::Constructor
                        || function.return_type.is_some())
            })
        })
    };
    module
        .subtree_where(declaration, |node| !is_hidden_body(node))
        .any(|node| matches!(module.kind(node), Kind::ThisType | Kind::This | Kind::Super))
}

/// No part of the node's type is inferred from expressions.
fn is_spelled_out(module: &Module, node: NodeId) -> bool {
    let Some(function) = module.as_function(node).filter(|function| function.body.is_some()) else {
        return module.as_class(node).is_none();
    };
    let is_annotated =
        |&parameter| matches!(module.kind(parameter), Kind::Parameter { annotation: Some(_), .. });
    (function.return_type.is_some() || function.kind == FunctionKind::Setter)
        && module.list(function.parameters).iter().all(is_annotated)
}
