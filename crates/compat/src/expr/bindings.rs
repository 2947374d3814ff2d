//! The types of variables, parameters and fields that have no annotation.

use soundcheck_symbols::{
    FunctionKind, Kind, List, Modifiers, Module, NodeId, SymbolFlags, SymbolId, VariableKind,
};

use super::Typed;
use crate::{Cause, Checker, Global, NodeRef, SymbolRef, TypeFlags, TypeId};

/// What a variable starts with whose type follows from what is later put into it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Evolving {
    Value,
    Array,
}

pub(crate) fn evolving_start(module: &Module, symbol: SymbolId) -> Option<Evolving> {
    let symbol = module.symbol(symbol);
    if symbol.flags & (SymbolFlags::VARIABLE | SymbolFlags::EXPORTED | SymbolFlags::AMBIENT)
        != SymbolFlags::VARIABLE
    {
        return None;
    }
    let variable = module.parent(symbol.declarations[0])?;
    let Kind::Variable { kind, annotation: None, initializer, .. } = module.kind(variable) else {
        return None;
    };
    let is_listed = matches!(module.kind(module.parent(variable)?), Kind::Variables(_));
    match initializer.map(|value| module.kind(value)) {
        Some(Kind::ArrayLiteral(List::EMPTY)) => Some(Evolving::Array),
        _ if kind == VariableKind::Const || !is_listed => None,
        None | Some(Kind::Null) => Some(Evolving::Value),
        Some(Kind::Ident(used)) if used.name == "undefined" => Some(Evolving::Value),
        _ => None,
    }
}

fn is_symbol_call(module: &Module, node: NodeId) -> bool {
    let Kind::Call { mut callee, .. } = module.kind(node) else { return false };
    if let Kind::Member { object, name, .. } = module.kind(callee)
        && name == "for"
    {
        callee = object;
    }
    matches!(module.kind(callee), Kind::Ident(used) if used.name == "Symbol" && used.symbol.is_none())
}

impl Checker<'_> {
    /// The declared type of the variable or parameter that a `Binding` node declares.
    pub fn type_of_binding(&mut self, binding: NodeRef) -> TypeId {
        let Some(owner) = self.parent(binding) else {
            return TypeId::unresolved(Cause::Unsupported);
        };
        match self.kind(owner) {
            Kind::Parameter { modifiers, .. } if modifiers.contains(Modifiers::OPTIONAL) => {
                let ty = self.type_of_declaration(owner);
                self.or_undefined(ty)
            }
            Kind::Variable { .. } | Kind::Parameter { .. } => self.type_of_declaration(owner),
            Kind::PatternElement { default, .. } => {
                let ty = self.value_for_pattern(binding);
                // Only a written `null` or `undefined` widens to `any`, and a pattern seldom takes one.
                if default.is_none() && self.is(ty, TypeFlags::NULLABLE) {
                    return ty;
                }
                let is_const = self.is_const_binding(binding);
                let ty = if default.is_some() && !is_const { self.widen_literal(ty) } else { ty };
                self.widen(ty)
            }
            _ => TypeId::unresolved(Cause::Unsupported),
        }
    }

    /// Whether this is a parameter that its default value keeps from being `undefined`.
    pub(super) fn has_defined_default(&mut self, symbol: SymbolRef, declared: TypeId) -> bool {
        let binding = symbol.file.node(self.program.symbol(symbol).declarations[0]);
        self.some_member(declared, TypeFlags::UNDEFINED)
            && matches!(self.parent(binding).map(|parent| self.kind(parent)), Some(Kind::Parameter { initializer: Some(value), .. }) if {
                let default = self.context_free_type(binding.to(value));
                !self.some_member(default, TypeFlags::UNDEFINED)
            })
    }

    /// The type of a `Variable`, `Parameter` or `Property` without an annotation, of an
    /// `ExportValue`, or of an `Assign` that gives a function a property.
    /// See the compiler's `getWidenedTypeForVariableLikeDeclaration`.
    pub(crate) fn inferred_declaration_type(&mut self, node: NodeRef) -> TypeId {
        let ty = match self.kind(node) {
            Kind::Variable { kind, initializer, .. } => {
                self.type_of_variable(node, kind, initializer)
            }
            Kind::Parameter { .. } => Ok(self.type_of_parameter(node)),
            Kind::Property { modifiers, initializer: Some(value), .. } => {
                Ok(self.type_from_value(node.to(value), modifiers.contains(Modifiers::READONLY)))
            }
            Kind::Property { .. } => Ok(self.type_of_bare_field(node)),
            Kind::ExportValue(value) => Ok(self.type_from_value(node.to(value), true)),
            Kind::Assign { target, value, .. } => Ok(self
                .annotated_member(node.to(target))
                .unwrap_or_else(|| self.type_from_value(node.to(value), false))),
            _ => Err(Cause::Unsupported),
        };
        ty.unwrap_or_else(TypeId::unresolved)
    }

    /// What the annotation of `f` says of `f.key`. See the compiler's
    /// `getAnnotatedTypeForAssignmentDeclaration`.
    fn annotated_member(&mut self, target: NodeRef) -> Option<TypeId> {
        let Kind::Member { object, name, .. } = self.kind(target) else { return None };
        let owner = self.resolve(target.to(object), SymbolFlags::VALUE).ok()?;
        let variable = self.parent(*self.program.declarations(owner).first()?)?;
        let Kind::Variable { annotation: Some(annotation), .. } = self.kind(variable) else {
            return None;
        };
        let annotated = self.type_of_annotation(variable.to(annotation));
        self.member_type(annotated, crate::PropertyKey::Name(name)).found()
    }

    pub(super) fn type_from_value(&mut self, value: NodeRef, is_fixed: bool) -> TypeId {
        let ty = self.type_of_expression(value);
        if self.symbol_owner(value).is_some() {
            return ty;
        }
        let keeps = is_fixed && !self.is(ty, TypeFlags::UNIQUE_SYMBOL);
        let ty = if keeps || matches!(self.kind(value), Kind::Cast { .. }) {
            ty
        } else {
            self.widen_units(ty)
        };
        self.widen(ty)
    }

    /// The constant or `static readonly` field whose `unique symbol` this call of `Symbol` makes.
    pub(super) fn symbol_owner(&self, call: NodeRef) -> Option<NodeRef> {
        let owner =
            self.parent(call).filter(|_| is_symbol_call(self.module(call.file), call.node))?;
        let is_fixed = match self.kind(owner) {
            Kind::Variable { kind, pattern, .. } => {
                kind == VariableKind::Const
                    && matches!(self.kind(call.to(pattern)), Kind::Binding { .. })
            }
            Kind::Property { modifiers, .. } => {
                modifiers.contains(Modifiers::READONLY | Modifiers::STATIC)
            }
            _ => false,
        };
        is_fixed.then_some(owner)
    }

    fn type_of_variable(
        &mut self,
        node: NodeRef,
        kind: VariableKind,
        initializer: Option<NodeId>,
    ) -> Typed {
        let module = self.module(node.file);
        let evolving =
            module.declared_symbol(node.node).and_then(|symbol| evolving_start(module, symbol));
        let is_const = kind == VariableKind::Const;
        Ok(match (evolving.filter(|_| self.options.no_implicit_any), initializer) {
            (Some(Evolving::Value), _) => TypeId::ANY,
            (Some(Evolving::Array), _) => self.array_of(TypeId::ANY, false),
            (None, Some(value)) => self.type_from_value(node.to(value), is_const),
            (None, None) => {
                let ty = self.value_from_statement(node)?;
                self.widen(ty)
            }
        })
    }

    /// What a loop or a `catch` gives its variable or target.
    pub(super) fn value_from_statement(&mut self, target: NodeRef) -> Typed {
        Ok(match self.parent(target).map(|parent| self.kind(parent)) {
            Some(Kind::ForOf { subject, is_await, .. }) => {
                let subject = self.type_of_expression(target.to(subject));
                self.element_of_iterable(subject, is_await)
            }
            Some(Kind::ForIn { subject, .. }) => {
                let subject = self.type_of_expression(target.to(subject));
                let subject = self.non_nullable(subject).resolved()?;
                let keys = if self.is(subject, TypeFlags::HAS_PARAMETERS) {
                    self.key_of(subject)
                } else {
                    TypeId::STRING
                };
                match self.is(keys, TypeFlags::PARAMETER | TypeFlags::KEY_OF) {
                    true => self.global_type(Global::Extract, &[keys, TypeId::STRING]),
                    false => TypeId::STRING,
                }
            }
            Some(Kind::Catch { .. }) if self.options.use_unknown_in_catch_variables => {
                TypeId::UNKNOWN
            }
            _ => TypeId::ANY,
        })
    }

    fn type_of_parameter(&mut self, node: NodeRef) -> TypeId {
        let module = self.module(node.file);
        let (Kind::Parameter { modifiers, pattern, initializer, .. }, Some(owner)) =
            (self.kind(node), self.parent(node))
        else {
            return TypeId::ANY;
        };
        if module
            .as_function(owner.node)
            .is_some_and(|function| function.kind == FunctionKind::Setter)
        {
            return self.type_of_declaration(owner);
        }
        match (self.contextual_parameter_type(owner, node), initializer) {
            (Some(assigned_context), _) => assigned_context,
            (None, Some(value)) if matches!(module.kind(pattern), Kind::Binding { .. }) => {
                self.type_from_value(node.to(value), false)
            }
            (None, Some(value)) => {
                let ty = self.type_from_value(node.to(value), false);
                self.padded(ty, node.to(pattern))
            }
            (None, None) if modifiers.contains(Modifiers::REST) => {
                self.array_of(TypeId::ANY, false)
            }
            (None, None) => self.implied_type(node.to(pattern), true),
        }
    }

    /// A field without annotation or value has the type of what its constructor assigns.
    /// See the compiler's `getFlowTypeInConstructor`.
    fn type_of_bare_field(&mut self, field: NodeRef) -> TypeId {
        let module = self.module(field.file);
        let is_constructor = |&&member: &&NodeId| {
            module.as_function(member).is_some_and(|function| {
                function.kind == FunctionKind::Constructor && function.body.is_some()
            })
        };
        let constructor = module
            .parent(field.node)
            .and_then(|class| module.members(class).iter().find(is_constructor));
        match constructor.zip(module.name(field.node)).filter(|_| self.options.no_implicit_any) {
            _ if module.modifiers(field.node).contains(Modifiers::STATIC)
                && !module.is_declaration_file =>
            {
                TypeId::unresolved(Cause::Unsupported)
            }
            Some((&constructor, name)) => {
                let assigned = self.assigned_in_constructor(field.to(constructor), name);
                if self.every_member(assigned, TypeFlags::NULLABLE) {
                    TypeId::ANY
                } else {
                    self.widen(assigned)
                }
            }
            None => TypeId::ANY,
        }
    }
}
