//! What a symbol means as a type and as a value, and the type of a declaration.

use smallvec::SmallVec;
use soundcheck_symbols::{FunctionKind, Imported, Keyword, Kind, SymbolFlags};

use crate::{
    Cause, Checker, Deferred, Lookup, MapperId, NodeRef, Origin, PropertyKey, SymbolRef, Type,
    TypeFlags, TypeId, Types,
};

impl Checker<'_> {
    /// The symbol's classes, interfaces, aliases and enums.
    pub fn type_declarations(&self, symbol: SymbolRef) -> SmallVec<[NodeRef; 2]> {
        let mut declarations = self.program.declarations(symbol);
        declarations.retain(|declaration| {
            matches!(
                self.kind(*declaration),
                Kind::Class(_)
                    | Kind::Interface { .. }
                    | Kind::TypeAlias { .. }
                    | Kind::Enum { .. }
            )
        });
        declarations
    }

    /// The type that a symbol names, with its own type parameters for arguments.
    /// See the compiler's `getDeclaredTypeOfSymbol`.
    pub fn declared_type(&mut self, symbol: SymbolRef) -> TypeId {
        self.memo(
            |this| &mut this.declared.declared_types,
            symbol,
            |this| {
                let declarations = this.program.declarations(symbol);
                let declared = declarations
                    .into_iter()
                    .find_map(|declaration| this.type_declared_by(symbol, declaration));
                declared.unwrap_or(TypeId::unresolved(Cause::UnresolvedName))
            },
        )
    }

    fn type_declared_by(&mut self, symbol: SymbolRef, declaration: NodeRef) -> Option<TypeId> {
        Some(match self.kind(declaration) {
            Kind::TypeAlias { body, .. } => self.type_of_annotation(declaration.to(body)),
            Kind::TypeParameter { .. } => self.type_parameter(declaration),
            Kind::Enum { .. } => self.enum_type(symbol),
            Kind::EnumMember { .. } => self.enum_member_type(declaration),
            Kind::Class(_) | Kind::Interface { .. } => {
                let parameters = self.own_parameters(symbol);
                self.apply_symbol(symbol, &parameters)
            }
            _ => return None,
        })
    }

    /// The alias whose body this object, mapped or conditional type is, with its arguments.
    pub fn alias_of(&mut self, ty: TypeId) -> Option<(SymbolRef, Types)> {
        let (Type::Object { origin: Origin::TypeLiteral(node) | Origin::Function(node), mapper }
        | Type::Mapped { node, mapper }
        | Type::Conditional { node, mapper }) = self.get(ty)
        else {
            return None;
        };
        let alias = self
            .parent(node)
            .filter(|&parent| matches!(self.kind(parent), Kind::TypeAlias { .. }))?;
        let symbol = self.program.declared_symbol(alias)?;
        Some((
            symbol,
            self.own_parameters(symbol)
                .iter()
                .map(|&parameter| self.instantiate(parameter, mapper))
                .collect(),
        ))
    }

    /// Where a class, interface, alias, enum or type parameter is declared.
    pub fn declaration_of(&mut self, ty: TypeId) -> Option<NodeRef> {
        let symbol = match self.get(ty) {
            Type::Parameter { origin: crate::ParameterOrigin::Declared(node), .. } => {
                return Some(node);
            }
            Type::Reference { target, .. } => target,
            _ => self.enum_of(ty).or_else(|| Some(self.alias_of(ty)?.0))?,
        };
        self.type_declarations(symbol).first().copied()
    }

    /// The declared type of a value, before any narrowing. See the compiler's `getTypeOfSymbol`.
    pub fn type_of_symbol(&mut self, symbol: SymbolRef) -> TypeId {
        self.memo(
            |this| &mut this.declared.values,
            symbol,
            |this| {
                let declarations = this.program.declarations(symbol);
                let value = declarations
                    .into_iter()
                    .find_map(|declaration| this.value_declared_by(symbol, declaration));
                value.unwrap_or(TypeId::unresolved(Cause::UnresolvedName))
            },
        )
    }

    fn value_declared_by(&mut self, symbol: SymbolRef, declaration: NodeRef) -> Option<TypeId> {
        let flags = self.symbol_flags(symbol);
        Some(match self.kind(declaration) {
            Kind::Binding { .. } => self.type_of_binding(declaration),
            Kind::ExportValue(_) => self.type_of_declaration(declaration),
            _ if flags.intersects(SymbolFlags::VARIABLE | SymbolFlags::PARAMETER) => return None,
            Kind::EnumMember { .. } => {
                let member = self.enum_member_type(declaration);
                self.fresh(member)
            }
            Kind::Function(id)
                if self.module(declaration.file).function(id).kind == FunctionKind::Expression =>
            {
                self.type_of_function(declaration)
            }
            Kind::Function(_)
            | Kind::Class(_)
            | Kind::Enum { .. }
            | Kind::Namespace { .. }
            | Kind::Root(_) => {
                let outer = self.outer_parameters_of(symbol);
                let mapper = self.mapper_of(&outer, &outer);
                let value = self.intern(Type::Object { origin: Origin::Value(symbol), mapper });
                match self.mixin_base(symbol) {
                    Some(base) => self.intersection(&[value, base]),
                    None => value,
                }
            }
            Kind::Import { specifier, imported: Imported::Named(name) }
                if !flags.intersects(SymbolFlags::VALUE) =>
            {
                let module = self.program.imported_module(declaration.file, specifier).ok()?;
                let whole = self
                    .type_of_symbol(self.program.whole_module(module, SymbolFlags::VALUE).ok()?);
                match self.property(whole, PropertyKey::Name(name)) {
                    Lookup::Found(property) => self.property_type(&property),
                    _ if self.is(whole, TypeFlags::ANY | TypeFlags::UNRESOLVED) => whole,
                    Lookup::Unknown(cause) => TypeId::unresolved(cause),
                    // An import of a mere type does not hide a global value.
                    Lookup::Absent => self.type_of_symbol(
                        self.program
                            .global(self.program.symbol(symbol).name, SymbolFlags::VALUE)
                            .ok()?,
                    ),
                }
            }
            _ => return None,
        })
    }

    pub fn global_this(&mut self) -> TypeId {
        self.intern(Type::Object { origin: Origin::GlobalThis, mapper: MapperId::EMPTY })
    }

    /// The type of a function type or expression, or of a method with all its overloads.
    pub fn type_of_function(&mut self, node: NodeRef) -> TypeId {
        let overloads = self.overloads(node);
        let mapper = self.environment(&overloads);
        self.intern(Type::Object { origin: Origin::Function(overloads[0]), mapper })
    }

    /// The type of a field, parameter, variable, accessor or method, without what `?` adds.
    /// Any other node is read as a type.
    pub fn type_of_declaration(&mut self, node: NodeRef) -> TypeId {
        match self.kind(node) {
            Kind::Property { annotation: Some(annotation), .. }
                if self.kind(node.to(annotation)) == Kind::Keyword(Keyword::Symbol)
                    && self.well_known_name(node).is_some() =>
            {
                self.unique_symbol(node)
            }
            Kind::Property { annotation: Some(annotation), .. }
            | Kind::Parameter { annotation: Some(annotation), .. }
            | Kind::Variable { annotation: Some(annotation), .. } => {
                self.type_of_annotation(node.to(annotation))
            }
            Kind::Function(id) => self.memo(
                |this| &mut this.declared.declarations,
                node,
                |this| match this.module(node.file).function(id).kind {
                    FunctionKind::Getter | FunctionKind::Setter => this.accessor_type(node),
                    _ => this.type_of_function(node),
                },
            ),
            Kind::Property { .. }
            | Kind::Parameter { .. }
            | Kind::Variable { .. }
            | Kind::ExportValue(_)
            | Kind::Assign { .. } => self.memo(
                |this| &mut this.declared.declarations,
                node,
                |this| this.inferred_declaration_type(node),
            ),
            _ => self.type_of_annotation(node),
        }
    }

    /// The getter's annotation, else the setter's, else what the getter returns.
    /// See the compiler's `getTypeOfAccessors`.
    fn accessor_type(&mut self, node: NodeRef) -> TypeId {
        let module = self.module(node.file);
        let (mut getter, mut written) = (None, None);
        for accessor in
            self.overloads(node).into_iter().filter(|overload| overload.file == node.file)
        {
            let Some(function) = module.as_function(accessor.node) else { continue };
            match module.list(function.parameters).first().map(|&parameter| module.kind(parameter))
            {
                Some(Kind::Parameter { annotation, .. }) => written = written.or(annotation),
                _ => (getter, written) = (Some(accessor), function.return_type.or(written)),
            }
        }
        match (written, getter) {
            (Some(annotation), _) => self.type_of_annotation(node.to(annotation)),
            (None, Some(getter)) => self.return_type_of(getter),
            (None, None) => TypeId::ANY,
        }
    }

    /// What a function is declared or inferred to return.
    pub fn return_type_of(&mut self, node: NodeRef) -> TypeId {
        let Some(function) = self.module(node.file).as_function(node.node) else {
            return TypeId::ANY;
        };
        match (function.return_type, function.body) {
            (Some(annotation), _) => self.type_of_annotation(node.to(annotation)),
            (None, None) => TypeId::ANY,
            (None, Some(_)) => self.memo(
                |this| &mut this.declared.returns,
                node,
                |this| this.inferred_return_type(node),
            ),
        }
    }

    pub fn force(&mut self, deferred: Deferred) -> TypeId {
        let (ty, mapper) = match deferred {
            Deferred::Known(ty) => return ty,
            Deferred::Value(symbol) => return self.type_of_symbol(symbol),
            Deferred::Mapped { owner, key } => return self.mapped_value(owner, key),
            Deferred::Combined { owner, key } => return self.combined_value(owner, key),
            Deferred::Unmapped { source, mapped } => {
                return self.reverse_mapped_value(source, mapped);
            }
            Deferred::Declared(node, mapper) => (self.type_of_declaration(node), mapper),
            Deferred::Siblings { member, mapper } => (
                self.nested(|this| this.siblings_value(member)).unwrap_or_else(TypeId::unresolved),
                mapper,
            ),
            Deferred::Returned(node, mapper) => (self.return_type_of(node), mapper),
        };
        self.instantiate(ty, mapper)
    }
}
