//! The members of functions, classes, enums and namespaces as values.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use soundcheck_symbols::{
    AssignOp, FunctionKind, Kind, Modifiers, Module, Name, NodeId, SymbolFlags, SymbolId,
};

use super::written::Side;
use crate::{
    Cause, Checker, Deferred, IndexInfo, Lookup, NodeRef, Origin, Property, PropertyFlags,
    PropertyKey, Shape, Signature, SignatureId, SymbolRef, TypeFlags, TypeId, Types,
};

fn expandos(module: &Module) -> FxHashMap<SymbolId, Vec<NodeId>> {
    let mut found = FxHashMap::<_, Vec<_>>::default();
    for node in module.nodes() {
        if let Kind::Assign { operator: AssignOp::Assign, target, .. } = module.kind(node)
            && let Kind::Member { object, .. } | Kind::Index { object, .. } = module.kind(target)
            && let Kind::Ident(used) = module.kind(object)
            && let Some(symbol) = used.symbol
            && module.enclosing_function(node)
                == module.enclosing_function(module.symbol(symbol).declarations[0])
        {
            found.entry(symbol).or_default().push(node);
        }
    }
    found
}

impl Checker<'_> {
    /// In terms of the type parameters around the declaration.
    /// See the compiler's `resolveAnonymousTypeMembers`.
    pub(super) fn anonymous_shape(&mut self, origin: Origin) -> Rc<Shape> {
        let mut shape = Shape::default();
        match origin {
            Origin::TypeLiteral(node) => return self.written_shape(node, Side::Instance),
            // Its other properties are found by name. With one listed, it is known to have no signatures.
            Origin::GlobalThis => {
                shape.add(Property::new(
                    PropertyKey::named("globalThis"),
                    PropertyFlags::READONLY,
                    self.global_this(),
                ));
                shape.incomplete = Some(Cause::MissingLibrary);
            }
            Origin::Value(symbol) => self.value_members(&mut shape, symbol),
            Origin::Function(node) => {
                let overloads = self.overloads(node);
                let is_constructor = self
                    .module(node.file)
                    .as_function(node.node)
                    .is_some_and(|function| function.kind == FunctionKind::ConstructorType);
                *(if is_constructor { &mut shape.constructs } else { &mut shape.calls }) =
                    self.visible_signatures(&overloads);
                if let Some(variable) = self
                    .parent(node)
                    .filter(|&parent| matches!(self.kind(parent), Kind::Variable { .. }))
                {
                    self.add_expandos(&mut shape, variable);
                }
            }
        }
        Rc::new(shape)
    }

    fn value_members(&mut self, shape: &mut Shape, symbol: SymbolRef) {
        if let Some((class, _)) = self.class_declaration(symbol) {
            *shape = Shape::clone(&self.written_shape(class, Side::Static));
        }
        let (names, incomplete) = self.program.export_names(symbol);
        shape.incomplete = shape.incomplete.or(incomplete);
        for name in names {
            match self.exported_property(symbol, name) {
                Lookup::Found(property) => shape.add(property),
                Lookup::Unknown(cause) => shape.incomplete = Some(cause),
                Lookup::Absent => {}
            }
        }
        let mut functions = self.program.declarations(symbol);
        functions.retain(|node| matches!(self.kind(*node), Kind::Function(_)));
        shape.calls = self.visible_signatures(&functions);
        functions.last().into_iter().for_each(|&function| self.add_expandos(shape, function));
        if self.symbol_flags(symbol).contains(SymbolFlags::ENUM) {
            let members = self.declared_type(symbol);
            if self.some_member(members, TypeFlags::NUMBER_LIKE) {
                shape.indexes.push(IndexInfo {
                    key: TypeId::NUMBER,
                    value: Deferred::Known(TypeId::STRING),
                    readonly: true,
                });
            }
        }
        self.add_class_side(shape, symbol);
    }

    fn add_class_side(&mut self, shape: &mut Shape, symbol: SymbolRef) {
        let Some((class, _)) = self.class_declaration(symbol) else { return };
        let anything = Types::from_elem(TypeId::ANY, self.own_parameters(symbol).len());
        let prototype = self.apply_symbol(symbol, &anything);
        shape.add(Property::new(
            PropertyKey::named("prototype"),
            PropertyFlags::empty(),
            prototype,
        ));
        if let Some(base) = self.base_constructor(symbol) {
            let calls = std::mem::take(&mut shape.calls);
            self.inherit(shape, base);
            shape.calls = calls;
        }
        shape.constructs = self.constructors(symbol, class).unwrap_or_else(|cause| {
            shape.incomplete = Some(cause);
            Vec::new()
        });
    }

    /// The compiler's `getDefaultConstructSignatures`.
    fn constructors(
        &mut self,
        symbol: SymbolRef,
        class: NodeRef,
    ) -> Result<Vec<SignatureId>, Cause> {
        let module = self.module(class.file);
        let is_constructor = |&&member: &&NodeId| {
            module
                .as_function(member)
                .is_some_and(|function| function.kind == FunctionKind::Constructor)
        };
        let written: Vec<_> = module
            .members(class.node)
            .iter()
            .filter(is_constructor)
            .map(|&member| class.to(member))
            .collect();
        if !written.is_empty() {
            return Ok(self.visible_signatures(&written));
        }
        let (plain, inherited) = (self.declared_signature(class), self.base_constructors(symbol)?);
        if inherited.is_empty() {
            return Ok(vec![plain]);
        }
        let plain = self.signature(plain);
        let adopt = |inherited| {
            self.add_signature(Signature {
                type_parameters: plain.type_parameters.clone(),
                outer: plain.outer,
                returns: plain.returns,
                is_abstract: module.modifiers(class.node).contains(Modifiers::ABSTRACT),
                ..Signature::clone(&self.signature(inherited))
            })
        };
        Ok(inherited.into_iter().map(adopt).collect())
    }

    /// The properties that assignments such as `render.cache = ...` give a function.
    fn add_expandos(&mut self, shape: &mut Shape, declaration: NodeRef) {
        let module = self.module(declaration.file);
        let Some(symbol) =
            module.declared_symbol(declaration.node).filter(|_| !module.is_declaration_file)
        else {
            return;
        };
        let in_file =
            self.members.expandos.entry(declaration.file).or_insert_with(|| expandos(module));
        for assignment in in_file.get(&symbol).cloned().unwrap_or_default() {
            let Kind::Assign { target, .. } = module.kind(assignment) else { continue };
            let Some(key) = module.name(target).map(PropertyKey::Name) else {
                shape.incomplete = Some(Cause::ComputedKey);
                continue;
            };
            let (node, outer) = (declaration.to(assignment), self.outer_parameters(declaration));
            let ty = Deferred::Declared(node, self.mapper_of(&outer, &outer));
            shape.properties.entry(key).or_insert(Property {
                key,
                flags: PropertyFlags::empty(),
                declaration: Some(node),
                ty,
            });
        }
    }

    pub(super) fn exported_property(&mut self, owner: SymbolRef, name: Name) -> Lookup<Property> {
        match self.export(owner, name, SymbolFlags::VALUE) {
            Ok(symbol) => Lookup::Found(self.symbol_as_property(name, symbol)),
            Err(Cause::UnresolvedName) => Lookup::Absent,
            Err(cause) => Lookup::Unknown(cause),
        }
    }

    pub(super) fn global_property(&mut self, key: PropertyKey) -> Lookup<Property> {
        let Some(name) = key.name() else { return Lookup::Absent };
        match self.program.global(name, SymbolFlags::VALUE) {
            _ if name == "globalThis" => {
                Lookup::Found(Property::new(key, PropertyFlags::READONLY, self.global_this()))
            }
            Ok(symbol) => Lookup::Found(self.symbol_as_property(name, symbol)),
            Err(Cause::UnresolvedName) => Lookup::Absent,
            Err(cause) => Lookup::Unknown(cause),
        }
    }

    fn symbol_as_property(&self, name: Name, symbol: SymbolRef) -> Property {
        let mut flags = PropertyFlags::empty();
        flags.set(
            PropertyFlags::READONLY,
            self.symbol_flags(symbol).intersects(SymbolFlags::CONST | SymbolFlags::ENUM_MEMBER),
        );
        let declaration =
            self.program.symbol(symbol).declarations.first().map(|&node| symbol.file.node(node));
        Property { key: PropertyKey::Name(name), flags, declaration, ty: Deferred::Value(symbol) }
    }
}
