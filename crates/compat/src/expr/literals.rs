//! Object and array literals.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};
use soundcheck_symbols::{FunctionKind, Kind, List, UnaryOp};

use super::{CheckMode, Typed};
use crate::types::Elements;
use crate::{
    Answer, Cause, Checker, Deferred, Element, ElementKind, IndexInfo, NodeRef, Property,
    PropertyFlags, PropertyKey, Relation, Shape, ShapeFlags, TypeFlags, TypeId, Types,
};

/// From this many elements on, like ones are merged before each is compared with every other.
const MANY_ELEMENTS: usize = 8;

impl Checker<'_> {
    /// Whether literals here keep their exact types: under `as const`, or for a `const` parameter.
    /// See the compiler's `isConstContext`.
    pub(super) fn is_in_const_context(&mut self, mut node: NodeRef) -> bool {
        let may_be_inferred = self
            .trial_around(node)
            .is_some_and(|at| self.expressions.trials[at].has_const_parameter);
        loop {
            if may_be_inferred
                && self.is_literal_syntax(node)
                && self
                    .contextual_type(node)
                    .is_some_and(|expected| self.is_const_variable(expected))
            {
                return true;
            }
            let Some(parent) = self.parent(node) else { return false };
            node = match self.kind(parent) {
                Kind::AsConst(_) => return true,
                Kind::ArrayLiteral(_)
                | Kind::ObjectLiteral(_)
                | Kind::Spread(_)
                | Kind::PropertyAssignment { .. }
                | Kind::Template { .. } => parent,
                _ => return false,
            };
        }
    }

    fn is_literal_syntax(&self, node: NodeRef) -> bool {
        let kind = self.kind(node);
        crate::declared::literal_of(kind).is_some()
            || matches!(
                kind,
                Kind::ArrayLiteral(_)
                    | Kind::ObjectLiteral(_)
                    | Kind::Template { .. }
                    | Kind::Unary { operator: UnaryOp::Minus, .. }
            )
    }

    /// The type that a property or element gets from its value.
    /// See the compiler's `checkExpressionForMutableLocation`.
    pub(super) fn mutable_location_type(
        &mut self,
        value: NodeRef,
        is_const: bool,
        mode: CheckMode,
    ) -> TypeId {
        let ty = self.type_in_mode(value, mode);
        if mode.contains(CheckMode::INFERS)
            && !mode.intersects(CheckMode::SKIPS_CALLBACKS)
            && self.is_context_sensitive(value)
        {
            self.infer_from_part(value, ty);
        }
        if is_const
            || !self.some_member(ty, TypeFlags::FRESH | TypeFlags::UNIQUE_SYMBOL)
            || self.is_in_const_context(value)
        {
            return self.regular(ty);
        }
        let expected = self
            .contextual_type(value)
            .map(|expected| self.instantiated_context(value, expected, false));
        self.widen_unless_expected(ty, expected)
    }

    /// The compiler's `checkArrayLiteral`.
    pub(super) fn type_of_array(&mut self, node: NodeRef, items: List, mode: CheckMode) -> Typed {
        let is_const = self.is_in_const_context(node);
        let mut elements = Elements::new();
        for &item in self.module(node.file).list(items) {
            elements.push(match self.kind(node.to(item)) {
                Kind::Spread(operand) => {
                    let spread = self.type_in_mode(node.to(operand), mode);
                    self.element_for_spread(spread)?
                }
                _ => Element::new(
                    ElementKind::Required,
                    self.mutable_location_type(node.to(item), is_const, mode),
                ),
            });
        }
        let expected = self.literal_context(node).map(TypeId::resolved).transpose();
        let expected = if is_const { expected.unwrap_or_default() } else { expected? };
        let options = self.union_members(expected.unwrap_or(TypeId::UNKNOWN));
        if is_const
            || self.is_spread_into_call(node)
            || options.iter().any(|&option| self.wants_tuple(option))
        {
            let readonly = is_const && !options.iter().any(|&option| self.is_mutable_list(option));
            return Ok(self.tuple(&elements, readonly));
        }
        let types: Types =
            elements.iter().map(|element| self.union_of_elements(&[*element])).collect();
        let element = match types.len() {
            0 if !self.options.strict_null_checks => TypeId::UNDEFINED,
            0..MANY_ELEMENTS => self.union_of_supertypes(&types),
            _ => {
                let distinct = self.distinct_literals(&types);
                self.union_of_supertypes(&distinct)
            }
        };
        Ok(self.array_of(element, false))
    }

    /// What `...value` adds to a list.
    pub(super) fn element_for_spread(&mut self, spread: TypeId) -> Result<Element, Cause> {
        let bound = self.base_constraint(spread.resolved()?);
        Ok(
            match self.union_members(bound).iter().all(|&member| {
                self.intersection_members(member).iter().any(|&part| self.is_array_or_tuple(part))
            }) || self.is_generic_mapped(bound)
            {
                true => Element::new(ElementKind::Variadic, spread),
                false => Element::new(ElementKind::Rest, self.element_of_iterable(spread, false)),
            },
        )
    }

    fn is_spread_into_call(&self, node: NodeRef) -> bool {
        let module = self.module(node.file);
        let mut outer = module.ancestors(node.node).map(|ancestor| module.kind(ancestor));
        matches!(
            (outer.next(), outer.next()),
            (Some(Kind::Spread(_)), Some(Kind::Call { .. } | Kind::New { .. }))
        )
    }

    fn wants_tuple(&mut self, ty: TypeId) -> bool {
        if self.is_generic_mapped(ty) {
            return self.mapped_syntax(ty).is_some_and(|syntax| {
                syntax.rename.is_none() && self.modifiers_type(syntax) != TypeId::UNKNOWN
            });
        }
        self.is_tuple(ty)
            || (!self.is_array(ty)
                && self.declared_property(ty, PropertyKey::index(0)).found().is_some())
    }

    pub(super) fn is_mutable_list(&mut self, ty: TypeId) -> bool {
        self.is_array_or_tuple(ty) && !self.is_readonly_list(ty)
    }

    /// One of each group of literal types that are the same but for their place.
    fn distinct_literals(&mut self, types: &[TypeId]) -> Types {
        let mut firsts = FxHashMap::default();
        let is_new = |&ty: &TypeId| {
            let mut hasher = FxHasher::default();
            self.hash_structure(ty, &mut hasher);
            let first = *firsts.entry(hasher.finish()).or_insert(ty);
            first == ty || self.relate(Relation::Identical, first, ty) != Answer::Yes
        };
        types.iter().copied().filter(is_new).collect()
    }

    fn hash_structure(&mut self, ty: TypeId, hasher: &mut FxHasher) {
        let mut pending = Types::from_slice(&[ty]);
        while let Some(next) = pending.pop() {
            if !self.is(next, TypeFlags::HAS_LITERAL_OBJECT) {
                next.hash(hasher);
            } else if self.has_shape_flag(next, ShapeFlags::LITERAL) {
                for property in self.shape(next).properties.values() {
                    property.key.hash(hasher);
                    pending.extend(if let Deferred::Known(inner) = property.ty {
                        Some(inner)
                    } else {
                        None
                    });
                }
            } else {
                pending.extend_from_slice(&self.type_arguments(next));
            }
        }
    }

    pub(super) fn literal_flags(&self, literal: NodeRef) -> ShapeFlags {
        let mut flags = ShapeFlags::LITERAL | ShapeFlags::FRESH;
        flags.set(ShapeFlags::JSX_ATTRIBUTES, matches!(self.kind(literal), Kind::JsxAttributes(_)));
        flags
    }

    /// Also the attributes of a JSX element. See the compiler's `checkObjectLiteral`.
    pub(super) fn type_of_object(&mut self, node: NodeRef, mode: CheckMode) -> Typed {
        let is_const = self.is_in_const_context(node);
        let flags = self.literal_flags(node);
        let blank = || Shape { flags, origin: Some(node), ..Shape::default() };
        let (mut shape, mut spread) = (blank(), None);
        for &member in self.module(node.file).members(node.node) {
            let Kind::Spread(operand) = self.kind(node.to(member)) else {
                self.add_member(&mut shape, node.to(member), is_const, mode);
                continue;
            };
            let written = std::mem::replace(&mut shape, blank());
            let before = match spread {
                None if written.is_bare() && written.incomplete.is_none() => TypeId::EMPTY_OBJECT,
                _ => self.after_spread(spread, written, node, is_const)?,
            };
            let added =
                self.type_in_mode(node.to(operand), mode & (CheckMode::TRIAL | CheckMode::INFERS));
            spread = Some(self.spread(before, added, node, is_const)?);
        }
        if flags.contains(ShapeFlags::JSX_ATTRIBUTES) {
            self.add_jsx_children(&mut shape, node, mode)?;
        }
        self.make_defaulted_optional(&mut shape, node);
        self.after_spread(spread, shape, node, is_const)
    }

    /// A literal up to its last spread, if it has one, with the members written since.
    fn after_spread(
        &mut self,
        spread: Option<TypeId>,
        since: Shape,
        node: NodeRef,
        is_const: bool,
    ) -> Typed {
        match spread {
            Some(spread) if since.is_bare() && since.incomplete.is_none() => Ok(spread),
            Some(spread) => {
                let written = self.synthetic(since);
                self.spread(spread, written, node, is_const)
            }
            None => Ok(self.synthetic(since)),
        }
    }

    fn add_member(&mut self, shape: &mut Shape, member: NodeRef, is_const: bool, mode: CheckMode) {
        let module = self.module(member.file);
        let Some(name) = module.name_node(member.node).map(|node| member.to(node)) else {
            shape.incomplete = Some(Cause::Unsupported);
            return;
        };
        let (mut flags, ty) = match (
            module.kind(member.node),
            module.as_function(member.node).map(|function| function.kind),
        ) {
            (Kind::PropertyAssignment { value, .. }, _) => (
                PropertyFlags::empty(),
                Deferred::Known(self.mutable_location_type(member.to(value), is_const, mode)),
            ),
            (_, Some(FunctionKind::Method)) => (
                PropertyFlags::METHOD,
                Deferred::Known(self.mutable_location_type(member, is_const, mode)),
            ),
            (_, kind) => {
                let is_alone =
                    kind == Some(FunctionKind::Getter) && self.overloads(member).len() == 1;
                let access =
                    if is_alone { PropertyFlags::READONLY } else { PropertyFlags::empty() };
                let outer = self.outer_parameters(member);
                (
                    PropertyFlags::ACCESSOR | access,
                    Deferred::Declared(member, self.mapper_of(&outer, &outer)),
                )
            }
        };
        flags.set(PropertyFlags::NUMERIC, matches!(self.kind(name), Kind::NumericKey(_)));
        if is_const {
            flags |= PropertyFlags::READONLY;
        }
        match (self.key_of_node(name), self.kind(name)) {
            (Ok(key), _) => shape.add(Property { key, flags, declaration: Some(member), ty }),
            (Err(Cause::ComputedKey), Kind::ComputedKey(key)) => {
                self.add_computed(shape, member.to(key), ty, is_const)
            }
            (Err(cause), _) => shape.incomplete = Some(cause),
        }
    }

    /// A key that is not one literal gives an index signature, which covers the other members too.
    fn add_computed(&mut self, shape: &mut Shape, key: NodeRef, value: Deferred, readonly: bool) {
        let written = self.type_of_expression(key);
        let fits = |&kind: &TypeId| self.is_assignable(written, kind) == Answer::Yes;
        let key = [TypeId::NUMBER, TypeId::SYMBOL].into_iter().find(fits).unwrap_or(TypeId::STRING);
        let mut values = Types::from_slice(&[self.force(value)]);
        if let Some(position) = shape.indexes.iter().position(|index| index.key == key) {
            values.push(self.force(shape.indexes.remove(position).value));
        }
        for property in shape.properties.values() {
            let own = self.key_type(property);
            if self.index_covers(key, own) == Answer::Yes {
                values.push(self.property_type(property));
            }
        }
        shape.indexes.push(IndexInfo {
            key,
            value: Deferred::Known(self.union_of_supertypes(&values)),
            readonly,
        });
    }
}
