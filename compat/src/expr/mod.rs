//! The types of expressions.

use soundcheck_symbols::{Kind, Modifiers, SymbolFlags};

use crate::declared::literal_of;
use crate::{
    Cause, Checker, Lookup, NodeRef, Predicate, PropertyKey, SignatureId, TypeFlags, TypeId,
};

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

    /// What `await` makes of a value of this type.
    pub fn awaited(&mut self, _ty: TypeId) -> TypeId {
        UNSUPPORTED
    }

    /// What `for...of`, or `for await...of`, takes out of a value of this type.
    pub fn iterated(&mut self, ty: TypeId, _is_async: bool) -> TypeId {
        self.array_element(ty).unwrap_or(UNSUPPORTED)
    }

    pub fn non_nullable(&mut self, ty: TypeId) -> TypeId {
        self.without(ty, TypeFlags::NULLABLE)
    }

    /// The instantiated signature of a call, `new`, tagged template or JSX element. An `any`
    /// callee has none.
    pub fn resolved_signature(&mut self, _call: NodeRef) -> Result<Option<SignatureId>, Cause> {
        Err(Cause::Unsupported)
    }

    /// The type that an expression's place asks for.
    pub fn expected_type(&mut self, _expression: NodeRef) -> Option<TypeId> {
        Some(UNSUPPORTED)
    }

    /// The declared type of what an assignment writes.
    pub fn type_of_write_target(&mut self, target: NodeRef) -> TypeId {
        self.type_of_expression(target)
    }
}
