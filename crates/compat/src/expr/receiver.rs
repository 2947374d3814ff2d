//! `this`, `super` and `new.target`.

use soundcheck_symbols::{FunctionKind, Kind, Modifiers, Module, NodeId};

use super::Typed;
use crate::{Cause, Checker, Global, NodeRef, Type, TypeFlags, TypeId};

/// The function or class member that gives `this` its meaning at a node.
/// See the compiler's `getThisContainer`.
fn this_container(module: &Module, node: NodeId) -> Option<NodeId> {
    let mut inner = node;
    module.ancestors(node).find(|&outer| {
        let is_head = matches!(module.kind(inner), Kind::ComputedKey(_) | Kind::Decorator(_));
        inner = outer;
        !is_head
            && match module.kind(outer) {
                Kind::Function(id) => !matches!(
                    module.function(id).kind,
                    FunctionKind::Arrow
                        | FunctionKind::FunctionType
                        | FunctionKind::ConstructorType
                ),
                kind => matches!(kind, Kind::Property { .. } | Kind::StaticBlock(_)),
            }
    })
}

/// Whether a function has a `this` of its own that its body uses.
pub(super) fn uses_own_this(module: &Module, function: NodeId) -> bool {
    let shares_this = |node| match module.kind(node) {
        Kind::Function(id) => module.function(id).kind == FunctionKind::Arrow,
        kind => !matches!(kind, Kind::Class(_)),
    };
    !shares_this(function)
        && module
            .subtree_where(function, shares_this)
            .any(|inner| matches!(module.kind(inner), Kind::This))
}

impl Checker<'_> {
    /// The type of `this` or `super` before any narrowing.
    pub(crate) fn declared_receiver(&mut self, node: NodeRef) -> TypeId {
        let module = self.module(node.file);
        let receiver = match this_container(module, node.node).map(|container| node.to(container)) {
            Some(binder) if self.kind(node) == Kind::Super => self.super_in(binder, node),
            Some(binder) => self.this_in(binder),
            None if module.is_module => Ok(TypeId::UNDEFINED),
            None => Ok(self.global_this()),
        };
        receiver.unwrap_or_else(TypeId::unresolved)
    }

    fn is_static(&self, member: NodeRef) -> bool {
        matches!(self.kind(member), Kind::StaticBlock(_))
            || self.module(member.file).modifiers(member.node).contains(Modifiers::STATIC)
    }

    /// The compiler's `tryGetThisTypeAt`.
    fn this_in(&mut self, binder: NodeRef) -> Typed {
        let module = self.module(binder.file);
        if let Some(annotation) =
            module.as_function(binder.node).and_then(|function| function.this_type)
        {
            return Ok(self.type_of_annotation(binder.to(annotation)));
        }
        let owner = self.parent(binder).ok_or(Cause::Unsupported)?;
        if let Kind::Class(_) | Kind::Interface { .. } = self.kind(owner) {
            let class = self.program.declared_symbol(owner).ok_or(Cause::Unsupported)?;
            return Ok(if self.is_static(binder) {
                self.type_of_symbol(class)
            } else {
                self.this_type(class)
            });
        }
        if let Some(assigned_context) = self.contextual_this_type(binder) {
            return Ok(assigned_context);
        }
        match self.kind(owner) {
            _ if !self.options.no_implicit_this => Ok(TypeId::ANY),
            Kind::ObjectLiteral(_) => self.this_of_literal(owner),
            Kind::PropertyAssignment { .. } => {
                self.this_of_literal(self.parent(owner).ok_or(Cause::Unsupported)?)
            }
            Kind::Assign { target, .. } => match module.kind(target) {
                Kind::Member { object, .. } | Kind::Index { object, .. } => {
                    let object = self.type_of_expression(binder.to(object));
                    Ok(self.widen(object))
                }
                _ => Ok(TypeId::ANY),
            },
            _ => Ok(TypeId::ANY),
        }
    }

    /// What a `ThisType` marker around the literal says, else what its place expects, else itself.
    /// See the compiler's `getContextualThisParameterType`.
    fn this_of_literal(&mut self, literal: NodeRef) -> Typed {
        let expected = self.literal_context(literal);
        let (mut context, mut inner) = (expected, literal);
        while let Some(ty) = context {
            if let Some(marked) = self.this_marker(ty.resolved()?) {
                return Ok(self.fixed_at(literal, marked));
            }
            let member = self
                .parent(inner)
                .filter(|&parent| matches!(self.kind(parent), Kind::PropertyAssignment { .. }));
            let Some(outer) = member.and_then(|member| self.parent(member)) else { break };
            (context, inner) = (self.literal_context(outer), outer);
        }
        if let Some(trial) = self.trial_around(literal) {
            self.expressions.this_on_trial.push((self.expressions.trials[trial].call, literal));
        }
        let ty = match expected {
            Some(expected) => self.without(expected, TypeFlags::NULLABLE),
            None => self.type_of_expression(literal),
        };
        Ok(self.widen(ty))
    }

    fn this_marker(&mut self, ty: TypeId) -> Option<TypeId> {
        match self.get(ty) {
            Type::Union(members) | Type::Intersection(members) => {
                self.list(members).iter().find_map(|&member| self.this_marker(member))
            }
            _ if self.is_global_type(ty, Global::ThisType) => {
                self.type_arguments(ty).first().copied()
            }
            _ => None,
        }
    }

    /// The compiler's `checkSuperExpression`.
    fn super_in(&mut self, binder: NodeRef, node: NodeRef) -> Typed {
        let Some(class) =
            self.parent(binder).and_then(|parent| self.program.declared_symbol(parent))
        else {
            return Ok(TypeId::ANY);
        };
        let is_called =
            self.parent(node).is_some_and(|parent| matches!(self.kind(parent), Kind::Call { .. }));
        if is_called || self.is_static(binder) {
            return self.base_constructor(class).ok_or(Cause::Unsupported);
        }
        let base = *self.bases(class).first().ok_or(Cause::Unsupported)?;
        let this = self.this_type(class);
        Ok(self.with_this(base, this))
    }

    /// The class whose constructor holds this node.
    pub(super) fn constructed_class(&self, node: NodeRef) -> Result<crate::SymbolRef, Cause> {
        let module = self.module(node.file);
        let class = this_container(module, node.node)
            .and_then(|node| module.parent(node))
            .filter(|&node| module.as_class(node).is_some());
        class
            .and_then(|class| self.program.declared_symbol(node.to(class)))
            .ok_or(Cause::Unsupported)
    }

    pub(super) fn type_of_new_target(&mut self, node: NodeRef) -> Typed {
        Ok(self.type_of_symbol(self.constructed_class(node)?))
    }
}
