//! The questions about names, types and members.

use std::rc::Rc;

use smallvec::SmallVec;
use soundcheck_compat::Type;
use soundcheck_symbols::{Kind, Module, Name, NodeId, Role, SymbolFlags, Use};

use crate::{
    Answer, Checked, CompilerOptions, Definitions, FileId, Global, Literal, Lookup, NodeRef,
    Property, PropertyKey, Reason, Relation, Semantics, Shape, Signature, SignatureId,
    SignatureKind, SymbolRef, TypeFlags, TypeId, Types,
};

/// `name(arguments) -> Result = the.core.method;`, for the methods that take `$self`.
macro_rules! forward {
    ([$($borrow:tt)*] $($(#[$doc:meta])* $name:ident($($argument:ident: $ty:ty),*) -> $result:ty = $($target:ident).+;)*) => {
        forward!(@each [$($borrow)*] $([$(#[$doc])* $name($($argument: $ty),*) -> $result = $($target).+])*);
    };
    (@each $borrow:tt $($method:tt)*) => { impl<'p> Semantics<'_, 'p> { $(forward!(@one $borrow $method);)* } };
    (@one [$($borrow:tt)*] [$(#[$doc:meta])* $name:ident($($argument:ident: $ty:ty),*) -> $result:ty = $($target:ident).+]) => {
        $(#[$doc])*
        pub fn $name($($borrow)* self, $($argument: $ty),*) -> $result {
            self.checker.$($target).+($($argument),*)
        }
    };
}

// Files, names and declarations.
forward! { [&]
    module(file: FileId) -> &'p Module = module;
    kind(node: NodeRef) -> Kind = kind;
    parent(node: NodeRef) -> Option<NodeRef> = parent;
    is_library(file: FileId) -> bool = is_library;
    imported_file(from: FileId, specifier: Name) -> Option<FileId> = program.imported_file;
    importers(file: FileId) -> &'p [FileId] = program.importers;
    dependents(file: FileId) -> Vec<FileId> = program.dependents;
    unresolved_imports(file: FileId) -> Vec<Name> = program.unresolved_imports;
    declared_symbol(declaration: NodeRef) -> Option<SymbolRef> = program.declared_symbol;
    symbol_flags(symbol: SymbolRef) -> SymbolFlags = program.flags;
    declarations(symbol: SymbolRef) -> SmallVec<[NodeRef; 2]> = program.declarations;
    /// The classes, interfaces, aliases and enums among a symbol's declarations.
    type_declarations(symbol: SymbolRef) -> SmallVec<[NodeRef; 2]> = type_declarations;
    is_global(symbol: SymbolRef, name: &str) -> bool = program.is_global;
    /// The names in the project that refer to a symbol, those in its own file first.
    references(symbol: SymbolRef, meaning: SymbolFlags) -> Vec<NodeRef> = program.references;
    /// The members of that name in the project's classes, interfaces, types and object literals.
    members_named(name: Name) -> &'p [NodeRef] = program.members_named;
    /// The function, field initializer, namespace or file that evaluates a node.
    flow_container(node: NodeRef) -> NodeRef = flow_container;
}

// The kinds of a type.
forward! { [&]
    is(ty: TypeId, flags: TypeFlags) -> bool = is;
    some_member(ty: TypeId, flags: TypeFlags) -> bool = some_member;
    every_member(ty: TypeId, flags: TypeFlags) -> bool = every_member;
    literal_value(ty: TypeId) -> Option<Literal> = literal_value;
    /// The enum that every member of the type belongs to.
    enum_of(ty: TypeId) -> Option<SymbolRef> = enum_of;
    signature(id: SignatureId) -> Rc<Signature> = signature;
}

forward! { [&mut]
    /// The declaration behind a name or a path through namespaces, with imports followed.
    resolve(name: NodeRef, meaning: SymbolFlags) -> Checked<SymbolRef> = resolve;
    /// The type of an expression at its place, narrowed.
    type_of(expression: NodeRef) -> TypeId = type_of_expression;
    /// The type that an expression's place asks for. For an argument this resolves the call.
    contextual_type(expression: NodeRef) -> Option<TypeId> = expected_type;
    /// The type that a class, interface, alias or enum declares.
    named_type(symbol: SymbolRef) -> TypeId = declared_type;
    resolved_signature(call: NodeRef) -> Checked<Option<SignatureId>> = resolved_signature;
    /// The property that a member or element access names, if it names one.
    accessed_key(access: NodeRef) -> Option<PropertyKey> = accessed_key;

    relate(relation: Relation, source: TypeId, target: TypeId) -> Answer = relate;
    is_assignable(source: TypeId, target: TypeId) -> Answer = is_assignable;
    /// Why a relation does not hold. This repeats the work, so it is for findings.
    explain(relation: Relation, source: TypeId, target: TypeId) -> Option<Reason> = explain;

    union(types: &[TypeId]) -> TypeId = union;
    /// Drops the members that have one of these flags.
    without(ty: TypeId, flags: TypeFlags) -> TypeId = without;
    non_nullable(ty: TypeId) -> TypeId = non_nullable;
    /// The base constraint of a type variable, or any other type itself.
    constraint(ty: TypeId) -> TypeId = constraint_or_self;
    /// The type that a variable gets from a value of this type.
    widen(ty: TypeId) -> TypeId = widen;
    /// The type of an object literal, no longer checked for excess properties.
    without_freshness(ty: TypeId) -> TypeId = stale;
    /// `"a"` becomes `string`, and an enum member its enum.
    base_of_literal(ty: TypeId) -> TypeId = base_of_literal;
    awaited(ty: TypeId) -> TypeId = awaited;
    key_of(ty: TypeId) -> TypeId = key_of;
    array_element(ty: TypeId) -> Option<TypeId> = array_element;
    type_arguments(ty: TypeId) -> Rc<[TypeId]> = type_arguments;
    is_global_type(ty: TypeId, global: Global) -> bool = is_global_type;
    /// Whether its members, or its meaning as a key, wait for a type argument.
    is_generic(ty: TypeId) -> bool = is_generic;

    /// All members of an object type.
    shape(ty: TypeId) -> Rc<Shape> = shape;
    /// The property that `value.key` reads, those of `Function` and `Object` included.
    property(ty: TypeId, key: PropertyKey) -> Lookup<Property> = property;
    /// A property that the type itself declares or inherits.
    declared_property(ty: TypeId, key: PropertyKey) -> Lookup<Property> = declared_property;
    /// What reading the property gives, with the `undefined` of an optional one.
    property_type(property: &Property) -> TypeId = property_type;
    /// The type of the argument at a position, if the signature takes one there.
    parameter_type(signature: &Signature, position: usize) -> Option<TypeId> = type_at;
    return_type(id: SignatureId) -> TypeId = return_type;

    /// Whether control can get from the one node to the other, within one run of their function.
    may_follow(earlier: NodeRef, later: NodeRef) -> bool = may_follow;
    /// The writes to `reference`, or to its property `key`, that reach it.
    definitions(reference: NodeRef, key: Option<Name>) -> Definitions = definitions;
    /// What the guards before `place` leave of `reference`, were it declared as `assumed`.
    narrowed_assuming(reference: NodeRef, assumed: TypeId, place: NodeRef) -> TypeId = narrowed_assuming;
    /// Keeps the `nodes` that can run between the last test of `reference`, or write to it, and
    /// `place`. Says whether some path from the start of the function has neither.
    since_last_check(reference: NodeRef, place: NodeRef, nodes: &mut Vec<NodeId>) -> bool = since_last_check;
    is_same_reference(one: NodeRef, other: NodeRef) -> bool = is_same_reference;
}

impl<'p> Semantics<'_, 'p> {
    pub fn options(&self) -> &'p CompilerOptions {
        self.checker.options
    }

    /// Whether a file is the project's own, and has code that runs.
    pub fn is_source(&self, file: FileId) -> bool {
        let module = self.module(file);
        module.role == Role::Source && !module.is_declaration_file
    }

    pub fn name(&self, node: NodeRef) -> Option<Name> {
        self.module(node.file).name(node.node)
    }

    pub fn symbol_name(&self, symbol: SymbolRef) -> Name {
        self.checker.program.symbol(symbol).name
    }

    /// Whether a `TypeReference` refers to one of these global types.
    pub fn names_global_type(&mut self, reference: NodeRef, names: &[&str]) -> bool {
        let Kind::TypeReference { name, .. } = self.kind(reference) else { return false };
        let name = reference.to(name);
        let Some(text) = self.name(name).filter(|text| names.contains(&text.as_str())) else {
            return false;
        };
        self.resolve(name, SymbolFlags::TYPE)
            .is_ok_and(|symbol| self.is_global(symbol, text.as_str()))
    }

    /// What a name would mean as a type where an `Ident` or a `Binding` spells it.
    pub fn resolve_as_type(&self, name: NodeRef) -> Option<SymbolRef> {
        let module = self.module(name.file);
        let (text, scope) = match module.kind(name.node) {
            Kind::Ident(used) => (used.name, used.scope),
            Kind::Binding { name, symbol } => (name, module.symbol(symbol).scope),
            _ => return None,
        };
        let symbol = module.lookup(scope, text, SymbolFlags::TYPE);
        let used = Use { name: text, scope, symbol };
        self.checker.program.resolve_use(name.file, used, SymbolFlags::TYPE).ok()
    }

    /// The type of an annotation or a declaration, or that of a reference before any narrowing.
    /// For a pattern it is that of the value which the pattern takes apart.
    pub fn declared_type(&mut self, node: NodeRef) -> TypeId {
        match self.kind(node) {
            Kind::TypeParameter { .. } => self.checker.type_parameter(node),
            Kind::ObjectPattern(_) | Kind::ArrayPattern(_) => self.checker.value_for_pattern(node),
            Kind::Class(_) => match self.declared_symbol(node) {
                Some(class) => self.checker.type_of_symbol(class),
                None => self.type_of(node),
            },
            Kind::Ident(_) | Kind::Binding { .. } | Kind::Member { .. } | Kind::Index { .. } => {
                self.checker.type_of_write_target(node)
            }
            _ => self.checker.type_of_declaration(node),
        }
    }

    /// The signature that one function node declares, whatever overloads it has.
    pub fn declared_signature(&mut self, function: NodeRef) -> SignatureId {
        self.checker.declared_signature(function)
    }

    /// The members of a union, or the type itself.
    pub fn union_members(&self, ty: TypeId) -> Types {
        self.checker.union_members(ty).iter().copied().collect()
    }

    pub fn intersection_members(&self, ty: TypeId) -> Types {
        self.checker.intersection_members(ty).iter().copied().collect()
    }

    /// The class or interface that a type is an instance of.
    pub fn instance_of(&self, ty: TypeId) -> Option<SymbolRef> {
        let Type::Reference { target, .. } = self.checker.get(ty) else { return None };
        Some(target)
    }

    /// The alias whose body an object, mapped or conditional type is, with its arguments.
    pub fn alias_of(&mut self, ty: TypeId) -> Option<(SymbolRef, Types)> {
        self.checker.alias_of(ty)
    }

    /// The class, interface, alias, enum, type parameter or mapped type that declares a type.
    pub fn declaration_of(&mut self, ty: TypeId) -> Option<NodeRef> {
        match self.checker.get(ty) {
            Type::Mapped { node, .. } => Some(node),
            _ => self.checker.declaration_of(ty),
        }
    }

    /// The type with `replacement` for each type parameter of a class, interface or function.
    pub fn substitute(&mut self, ty: TypeId, owner: NodeRef, replacement: TypeId) -> TypeId {
        let parameters = self.module(owner.file).type_parameters(owner.node).iter();
        let pairs: Vec<_> = parameters
            .map(|&parameter| (self.checker.type_parameter(owner.to(parameter)), replacement))
            .collect();
        let mapper = self.checker.mapper(pairs);
        self.checker.instantiate(ty, mapper)
    }

    /// The call signatures of a type, `null` and `undefined` aside.
    pub fn call_signatures(&mut self, ty: TypeId) -> Checked<Vec<SignatureId>> {
        let ty = self.constraint(ty.resolved()?);
        let ty = self.non_nullable(ty);
        if !self.is(ty, TypeFlags::STRUCTURED) {
            return Ok(Vec::new());
        }
        self.checker.signatures(ty, SignatureKind::Call)
    }

    /// The key of a member of a class, interface or literal.
    pub fn member_key(&mut self, member: NodeRef) -> Option<PropertyKey> {
        let key = member.to(self.module(member.file).name_node(member.node)?);
        match self.kind(key) {
            Kind::Binding { name, .. } => Some(PropertyKey::Name(name)),
            _ => self.checker.key_of_node(key).ok(),
        }
    }

    /// The property that a `Member`, an `Index` or an element of an object pattern reads.
    pub fn accessed_property(&mut self, access: NodeRef) -> Option<Property> {
        let (owner, key) = match self.kind(access) {
            Kind::Member { object, .. } | Kind::Index { object, .. } => {
                let key = self.accessed_key(access)?;
                (self.type_of(access.to(object)), key)
            }
            Kind::PatternElement { key: Some(key), .. } => {
                let key = self.checker.key_of_node(access.to(key)).ok()?;
                (self.declared_type(self.parent(access)?), key)
            }
            _ => return None,
        };
        let owner = self.non_nullable(owner);
        self.property(owner, key).found()
    }

    /// Whether the compiler compares this signature's parameters both ways, whatever the options.
    pub fn is_method(&self, id: SignatureId) -> bool {
        self.checker.is_method(&self.signature(id))
    }

    /// `{ bivarianceHack(event: E): void }["bivarianceHack"]`, under any name.
    pub fn is_bivariance_hack(&self, method: NodeRef) -> bool {
        self.checker.is_bivariance_hack(method)
    }

    /// The methods or accessors that share a key with this function, in order, or else it alone.
    pub fn overloads(&mut self, function: NodeRef) -> Vec<NodeRef> {
        self.checker.overloads(function).into_iter().collect()
    }
}
