//! Destructuring.

use soundcheck_symbols::{Kind, NodeId, SymbolFlags};

use super::Typed;
use crate::declared::literal_of;
use crate::types::Elements;
use crate::{
    Cause, Checker, Element, ElementKind, NodeRef, Property, PropertyFlags, PropertyKey, Shape,
    TypeFlags, TypeId,
};

impl<'p> Checker<'p> {
    fn pattern_elements(&self, pattern: NodeRef) -> &'p [NodeId] {
        let module = self.module(pattern.file);
        match module.kind(pattern.node) {
            Kind::ObjectPattern(elements) | Kind::ArrayPattern(elements) => module.list(elements),
            Kind::Function(id) => module.list(module.function(id).parameters),
            _ => &[],
        }
    }

    pub(super) fn has_rest_element(&self, pattern: NodeRef) -> bool {
        let last = self.pattern_elements(pattern).last();
        last.is_some_and(|&node| {
            matches!(self.kind(pattern.to(node)), Kind::PatternElement { is_rest: true, .. })
        })
    }

    fn position_of(&self, element: NodeRef) -> usize {
        let siblings = self.parent(element).map_or(&[][..], |parent| self.pattern_elements(parent));
        siblings.partition_point(|&sibling| sibling < element.node)
    }

    /// A literal, an enum member or a cast, whose type needs no look at a variable.
    fn is_self_contained(&mut self, value: NodeRef) -> bool {
        match self.kind(value) {
            Kind::Cast { .. } => true,
            Kind::Unary { operand, .. } | Kind::AsConst(operand) => {
                literal_of(self.kind(value.to(operand))).is_some()
            }
            Kind::Member { .. } => self.resolve(value, SymbolFlags::ENUM_MEMBER).is_ok(),
            kind => literal_of(kind).is_some(),
        }
    }

    pub(super) fn is_const_binding(&self, binding: NodeRef) -> bool {
        let symbol = self.program.declared_symbol(binding);
        symbol.is_some_and(|symbol| self.program.symbol(symbol).flags.contains(SymbolFlags::CONST))
    }

    /// What a variable's initializer puts into one of its bindings, whatever the annotation says.
    /// The compiler's `getInitialTypeOfBindingElement`.
    pub(crate) fn initial_value(&mut self, target: NodeRef) -> TypeId {
        self.nested(|this| this.find_initial_value(target)).unwrap_or_else(TypeId::unresolved)
    }

    fn find_initial_value(&mut self, target: NodeRef) -> Typed {
        let owner = self.parent(target).ok_or(Cause::Unsupported)?;
        match self.kind(owner) {
            Kind::Variable { initializer: Some(value), .. } => {
                Ok(self.type_of_expression(target.to(value)))
            }
            Kind::PatternElement { default, .. } => {
                let whole = self.initial_value(self.parent(owner).ok_or(Cause::Unsupported)?);
                let own = match self.part_for_element(owner, whole) {
                    // The initializer may leave out what the annotation has as optional.
                    Err(Cause::UnresolvedName | Cause::Unsupported) | Ok(TypeId::UNDEFINED) => {
                        return Ok(self.value_for_pattern(target));
                    }
                    own => own?,
                };
                let Some(default) = default else { return Ok(own) };
                let both = [
                    self.without(own, TypeFlags::VOID_LIKE),
                    self.type_of_expression(target.to(default)),
                ];
                Ok(self.union(&both))
            }
            _ => Ok(self.value_for_pattern(target)),
        }
    }

    /// The property that an element of a pattern, or a parameter, takes.
    pub(crate) fn key_of_element(&mut self, element: NodeRef) -> Result<PropertyKey, Cause> {
        match self.kind(element) {
            Kind::PatternElement { key: Some(key), .. } => self.key_of_node(element.to(key)),
            _ => Ok(PropertyKey::index(self.position_of(element))),
        }
    }

    fn key_type_of_element(&mut self, element: NodeRef) -> TypeId {
        if let Kind::PatternElement { key: Some(key), .. } = self.kind(element)
            && let Kind::ComputedKey(value) = self.kind(element.to(key))
        {
            let key = self.type_of_expression(element.to(value));
            return self.regular(key);
        }
        self.key_of_element(element).map_or_else(TypeId::unresolved, |key| self.type_of_key(key))
    }

    /// The value that a pattern, one of its leaves, or the target of an assignment receives.
    pub fn value_for_pattern(&mut self, target: NodeRef) -> TypeId {
        let compute =
            |this: &mut Self| this.received_value(target).unwrap_or_else(TypeId::unresolved);
        self.memo(|this| &mut this.expressions.patterns, target, compute)
    }

    fn received_value(&mut self, target: NodeRef) -> Typed {
        let owner = self.parent(target).ok_or(Cause::Unsupported)?;
        match self.kind(owner) {
            Kind::Variable { annotation: Some(_), .. } => Ok(self.type_of_declaration(owner)),
            Kind::Variable { initializer: Some(value), .. } | Kind::Assign { value, .. } => {
                Ok(self.type_of_expression(target.to(value)))
            }
            Kind::Variable { .. } => self.value_from_statement(owner),
            Kind::Parameter { .. } => Ok(self.type_of_declaration(owner)),
            Kind::PatternElement { default, .. } => {
                let whole = self.value_for_pattern(self.parent(owner).ok_or(Cause::Unsupported)?);
                let own = self.part_for_element(owner, whole)?;
                let own = self.narrowed_part(owner, own);
                default.map_or(Ok(own), |default| self.with_default(owner, own, target.to(default)))
            }
            _ => self.value_from_statement(target),
        }
    }

    /// `const { a } = b` reads `b.a`, with all that is known of it there.
    /// See the compiler's `getFlowTypeOfDestructuring`.
    fn narrowed_part(&mut self, element: NodeRef, declared: TypeId) -> TypeId {
        let module = self.module(element.file);
        let source = module.ancestors(element.node).nth(1).map(|ancestor| module.kind(ancestor));
        match (source, module.kind(element.node), self.key_of_element(element)) {
            (
                Some(Kind::Variable { initializer: Some(value), .. } | Kind::Assign { value, .. }),
                Kind::PatternElement { is_rest: false, .. },
                Ok(PropertyKey::Name(name)),
            ) => self.narrowed_member(element.to(value), name, declared),
            _ => declared,
        }
    }

    fn with_default(&mut self, element: NodeRef, own: TypeId, default: NodeRef) -> Typed {
        let module = self.module(element.file);
        let root =
            module.ancestors(element.node).map(|ancestor| module.kind(ancestor)).find(|kind| {
                !matches!(
                    kind,
                    Kind::PatternElement { .. } | Kind::ObjectPattern(_) | Kind::ArrayPattern(_)
                )
            });
        let (present, default) =
            (self.without(own, TypeFlags::VOID_LIKE), self.type_of_expression(default));
        Ok(match root {
            Some(
                Kind::Variable { annotation: Some(_), .. }
                | Kind::Parameter { annotation: Some(_), .. },
            ) => {
                if self.some_member(default, TypeFlags::UNDEFINED) {
                    own
                } else {
                    present
                }
            }
            _ => self.union_of_supertypes(&[present, default]),
        })
    }

    /// What an element takes from a value of type `whole`, its default aside.
    /// See the compiler's `getBindingElementTypeFromParentType`.
    pub(super) fn part_for_element(&mut self, element: NodeRef, whole: TypeId) -> Typed {
        let Kind::PatternElement { key, default, is_rest, .. } = self.kind(element) else {
            return Err(Cause::Unsupported);
        };
        let whole = self.without(whole.resolved()?, TypeFlags::NULLABLE);
        if self.is(whole, TypeFlags::ANY | TypeFlags::NEVER) {
            return Ok(whole);
        }
        let pattern = self.parent(element).ok_or(Cause::Unsupported)?;
        if let Kind::ArrayPattern(_) = self.kind(pattern) {
            return self.part_of_list(whole, self.position_of(element), is_rest);
        }
        if key.is_none() {
            let others =
                self.pattern_elements(pattern).iter().filter(|&&other| other != element.node);
            let taken: crate::Types =
                others.map(|&node| self.key_type_of_element(element.to(node))).collect();
            let taken = self.union(&taken).resolved()?;
            return self.rest_of(whole, taken);
        }
        let key = self.key_type_of_element(element).resolved()?;
        let part = self.type_under(whole, key, false);
        // A literal may leave out what has a default.
        if matches!(part, Err(Cause::UnresolvedName | Cause::Unsupported))
            && !self.is(whole, TypeFlags::HAS_UNRESOLVED)
            && default.is_some()
        {
            Ok(TypeId::UNDEFINED)
        } else {
            part
        }
    }

    fn part_of_list(&mut self, whole: TypeId, position: usize, is_rest: bool) -> Typed {
        let bound = self.constraint_or_self(whole);
        let are_tuples = self.union_members(bound).iter().all(|&member| self.is_tuple(member));
        if is_rest && are_tuples {
            return Ok(self.map_union(bound, |this, tuple| {
                let elements = this.tuple_elements(tuple);
                this.slice_tuple(&elements, position, 0)
            }));
        }

        if !is_rest
            && let Ok(Some(_)) = self.member_type(whole, PropertyKey::index(position)).decided()
        {
            return self.type_under_key(whole, PropertyKey::index(position), false);
        }
        let element = self.element_of_iterable(whole, false);
        Ok(if is_rest { self.array_of(element, false) } else { self.unchecked(element, false) })
    }

    /// The type of a name that came out of a union with others, given the checks on those.
    /// See the compiler's `getNarrowedTypeOfSymbol`.
    pub(super) fn narrowed_with_siblings(&mut self, name: NodeRef) -> Option<TypeId> {
        let part = crate::narrow::destructured(self.module(name.file), name.node)?;
        let (pattern, element) = (name.to(part.pattern), name.to(part.element));
        if self.pattern_elements(pattern).len() < 2 {
            return None;
        }
        let is_parameter = matches!(self.kind(element), Kind::Parameter { .. });
        let whole = if is_parameter {
            self.contextual_tuples(pattern)?
        } else {
            self.value_for_pattern(pattern)
        };
        let whole = self.map_union(whole, Self::constraint_or_self);
        if !self.is(whole, TypeFlags::UNION) {
            return None;
        }
        let part = match self.narrowed_whole(pattern, whole, name) {
            narrowed if narrowed == whole => return None,
            narrowed if is_parameter => {
                self.part_of_list(narrowed, self.position_of(element), false)
            }
            narrowed => self.part_for_element(element, narrowed),
        };
        Some(part.unwrap_or_else(TypeId::unresolved))
    }

    /// The type that a pattern's form implies. The compiler's `getTypeFromBindingPattern`.
    /// As a mere context, it types only the defaults that cannot lead back to the pattern.
    pub(super) fn implied_type(&mut self, pattern: NodeRef, reads_defaults: bool) -> TypeId {
        let (mut shape, mut elements) = (Shape::default(), Elements::new());
        for &element in self.pattern_elements(pattern) {
            let Kind::PatternElement { key, target, default, is_rest } =
                self.kind(pattern.to(element))
            else {
                elements.push(Element::new(ElementKind::Optional, TypeId::ANY));
                continue;
            };
            let is_read =
                |&default: &NodeId| reads_defaults || self.is_self_contained(pattern.to(default));
            let ty = match default.filter(is_read) {
                Some(default) => {
                    let ty = self.context_free_type(pattern.to(default));
                    let ty = if self.is_const_binding(pattern.to(target)) {
                        ty
                    } else {
                        self.widen_literal(ty)
                    };
                    self.widen(ty)
                }
                None => self.nested(|this| this.implied_type(pattern.to(target), reads_defaults)),
            };
            let (flags, kind) = match default {
                Some(_) => (PropertyFlags::OPTIONAL, ElementKind::Optional),
                None => (
                    PropertyFlags::empty(),
                    if is_rest { ElementKind::Rest } else { ElementKind::Required },
                ),
            };
            elements.push(Element::new(kind, ty));
            if let Some(Ok(key)) = key.map(|node| self.key_of_node(pattern.to(node))) {
                shape.add(Property::new(key, flags, ty));
            }
        }
        match self.kind(pattern) {
            Kind::ObjectPattern(_) => self.synthetic(shape),
            Kind::ArrayPattern(_) => self.tuple(&elements, false),
            _ => TypeId::ANY,
        }
    }

    /// The type of `{ a = 1 } = {}` as a parameter: its default, with what only the pattern names.
    /// See the compiler's `padObjectLiteralType`.
    pub(super) fn padded(&mut self, ty: TypeId, pattern: NodeRef) -> TypeId {
        if self.shape(ty).origin.is_none() {
            return ty;
        }
        let (mut shape, implied) =
            (Shape::clone(&self.shape(ty)), self.implied_type(pattern, true));
        for property in
            self.shape(implied).properties.values().filter(|property| property.is_optional())
        {
            shape.properties.entry(property.key).or_insert(*property);
        }
        self.synthetic(shape)
    }

    /// In `{ a = 1 } = { a: 2 }`, the literal's `a` is optional, as in the compiler's `checkObjectLiteral`.
    pub(super) fn make_defaulted_optional(&mut self, shape: &mut Shape, literal: NodeRef) {
        let Some(
            Kind::Parameter { pattern, annotation: None, .. }
            | Kind::Variable { pattern, annotation: None, .. },
        ) = self.parent(literal).map(|owner| self.kind(owner))
        else {
            return;
        };
        for &element in self.pattern_elements(literal.to(pattern)) {
            if let Kind::PatternElement { default: Some(_), .. } = self.kind(literal.to(element))
                && let Ok(key) = self.key_of_element(literal.to(element))
                && let Some(property) = shape.properties.get_mut(&key)
            {
                property.flags |= PropertyFlags::OPTIONAL;
            }
        }
    }
}
