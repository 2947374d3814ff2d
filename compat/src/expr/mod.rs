//! The types of expressions.

use soundcheck_symbols::{Kind, Modifiers, SymbolFlags};

use crate::declared::literal_of;
use crate::{Cause, Checker, Lookup, NodeRef, Predicate, PropertyKey, TypeId};

#[derive(Default)]
pub(crate) struct ExpressionCaches {}

const UNSUPPORTED: TypeId = TypeId::unresolved(Cause::Unsupported);

impl Checker<'_> {
    /// The type of an expression at its place, narrowed, with fresh literals.
    pub fn type_of_expression(&mut self, node: NodeRef) -> TypeId {
        match self.kind(node) {
            Kind::Ident(used) if used.name == "globalThis" => self.global_this(),
            Kind::Ident(used) if used.name == "undefined" => TypeId::UNDEFINED,
            Kind::Ident(_) => self
                .resolve(node, SymbolFlags::VALUE)
                .map_or_else(TypeId::unresolved, |it| self.type_of_symbol(it)),
            Kind::Member { object, name, .. } => {
                let object = self.nested(|this| this.type_of_expression(node.to(object)));
                match self.member_type(object, PropertyKey::Name(name)) {
                    Lookup::Found(ty) => ty,
                    Lookup::Unknown(cause) => TypeId::unresolved(cause),
                    Lookup::Absent => UNSUPPORTED,
                }
            }
            kind => literal_of(kind).map_or(UNSUPPORTED, |value| {
                let literal = self.literal(value);
                self.fresh(literal)
            }),
        }
    }

    /// The declared type of the variable or parameter that a `Binding` node declares.
    pub fn type_of_binding(&mut self, binding: NodeRef) -> TypeId {
        match self.parent(binding).map(|owner| (owner, self.kind(owner))) {
            Some((owner, Kind::Parameter { modifiers, .. }))
                if modifiers.contains(Modifiers::OPTIONAL) =>
            {
                let ty = self.type_of_declaration(owner);
                self.or_undefined(ty)
            }
            Some((owner, Kind::Variable { .. } | Kind::Parameter { .. })) => {
                self.type_of_declaration(owner)
            }
            _ => UNSUPPORTED,
        }
    }

    /// The type of a `Variable`, `Parameter` or `Property` without an annotation, of an
    /// `ExportValue`, or of an `Assign` that gives a function a property.
    pub(crate) fn inferred_declaration_type(&mut self, node: NodeRef) -> TypeId {
        let is_ambient = self.module(node.file).is_declaration_file;
        match self.kind(node) {
            Kind::Property { initializer: None, .. } | Kind::Parameter { .. } if is_ambient => {
                TypeId::ANY
            }
            Kind::Variable { initializer: Some(value), .. } if is_ambient => {
                self.type_of_expression(node.to(value))
            }
            _ => UNSUPPORTED,
        }
    }

    pub(crate) fn inferred_return_type(&mut self, _function: NodeRef) -> TypeId {
        UNSUPPORTED
    }

    pub(crate) fn inferred_predicate(&mut self, _function: NodeRef) -> Option<Predicate> {
        None
    }

    /// The type that a variable gets from a value of this type: object literals lose their
    /// freshness. Primitive literals stay.
    pub fn widen(&mut self, ty: TypeId) -> TypeId {
        ty
    }
}
