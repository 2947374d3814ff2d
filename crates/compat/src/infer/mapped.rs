//! Inference to mapped types, which runs them backwards.

use soundcheck_symbols::Change;

use super::{Inference, Inferrer, Priority};
use crate::types::MappedSyntax;
use crate::{
    Checker, Deferred, Element, ElementKind, IndexInfo, Property, PropertyFlags, Shape, Type,
    TypeFlags, TypeId, Types,
};

impl Inferrer<'_, '_> {
    /// Two mapped types that both still wait for their keys correspond part by part.
    /// See the compiler's `inferFromGenericMappedTypes`.
    pub(super) fn generic_mapped_types(&mut self, source: TypeId, target: TypeId) {
        let Some((own, wanted)) = self.mapped_syntax(source).zip(self.mapped_syntax(target)) else {
            return;
        };
        for part in [Checker::mapped_constraint, Checker::mapped_template] {
            let (own, wanted) = (part(self.checker, own), part(self.checker, wanted));
            self.from(own, wanted);
        }
    }

    /// Says whether that is all there is to infer.
    pub(super) fn mapped_target(&mut self, source: TypeId, target: TypeId) -> bool {
        let Some(wanted) = self.mapped_syntax(target) else { return false };
        let keys = self.mapped_constraint(wanted);
        wanted.rename.is_none() && self.by_keys(source, target, wanted, keys)
    }

    /// The compiler's `inferToMappedType`.
    fn by_keys(
        &mut self,
        source: TypeId,
        target: TypeId,
        syntax: MappedSyntax,
        keys: TypeId,
    ) -> bool {
        match self.get(keys) {
            Type::Union(members) | Type::Intersection(members) => self
                .list(members)
                .iter()
                .fold(false, |done, &member| self.by_keys(source, target, syntax, member) | done),
            Type::KeyOf(variable) => {
                if self.inference.position(variable).is_some()
                    && let Some(original) = self.unmapped(source, target)
                {
                    let is_partial = self.is(source, TypeFlags::NON_INFERRABLE);
                    self.with_priority(
                        if is_partial {
                            Priority::PARTIAL_HOMOMORPHIC
                        } else {
                            Priority::HOMOMORPHIC
                        },
                        original,
                        variable,
                    );
                }
                true
            }
            Type::Parameter { .. } => {
                let own_keys = self.key_of(source);
                self.with_priority(Priority::MAPPED_KEYS, own_keys, keys);
                let mut by_bound = false;
                if let Some(bound) = self.parameter_constraint(keys)
                    && let Ok(outer) = self.enter()
                {
                    by_bound = self.by_keys(source, target, syntax, bound);
                    self.leave(outer);
                }
                if !by_bound {
                    let shape = self.shape(source);
                    let mut values: Types = shape
                        .properties
                        .values()
                        .map(|property| self.property_type(property))
                        .collect();
                    let has_index = !self.is_enum_object(source);
                    values.extend(
                        shape
                            .indexes
                            .iter()
                            .filter(|_| has_index)
                            .map(|index| self.force(index.value)),
                    );
                    values.extend(shape.incomplete.map(TypeId::unresolved));
                    let (values, template) = (self.union(&values), self.mapped_template(syntax));
                    self.from(values, template);
                }
                true
            }
            _ => false,
        }
    }
}

impl Checker<'_> {
    /// An object with these keys, each of type `any`.
    /// See the compiler's `createEmptyObjectTypeFromStringLiteral`.
    pub(super) fn object_with_keys(&mut self, keys: TypeId) -> TypeId {
        let mut shape = Shape::default();
        for key in self.union_members(keys).iter().filter_map(|&key| self.key_of_type(key)) {
            shape.add(Property::new(key, PropertyFlags::empty(), TypeId::ANY));
        }
        if keys == TypeId::STRING {
            shape.indexes.push(IndexInfo {
                key: keys,
                value: Deferred::Known(TypeId::EMPTY_OBJECT),
                readonly: false,
            });
        }
        self.synthetic(shape)
    }

    /// Whether it is more than callbacks that still wait for their parameter types.
    /// See the compiler's `isPartiallyInferableType`.
    fn is_partially_inferable(&mut self, ty: TypeId) -> bool {
        if !self.is(ty, TypeFlags::NON_INFERRABLE) {
            return true;
        }
        let mut parts: Types = self.tuple_elements(ty).iter().map(|element| element.ty).collect();
        if self.has_shape_flag(ty, crate::ShapeFlags::LITERAL) {
            parts.extend(
                self.shape(ty).properties.values().map(|property| self.property_type(property)),
            );
        }
        self.nested(|this| Ok(parts.iter().any(|&ty| this.is_partially_inferable(ty))))
            .unwrap_or(true)
    }

    /// The `T` for which `mapped`, over `keyof T`, gives `source`.
    /// See the compiler's `createReverseMappedType`.
    fn unmapped(&mut self, source: TypeId, mapped: TypeId) -> Option<TypeId> {
        let syntax = self.mapped_syntax(mapped).filter(|_| self.is_partially_inferable(source))?;
        if self.is_array_or_tuple(source) {
            let elements = self.list_elements(source);
            let element = |element: &Element| Element {
                kind: if element.kind == ElementKind::Optional && syntax.optional == Change::Add {
                    ElementKind::Required
                } else {
                    element.kind
                },
                ty: self.reverse_mapped_value(element.ty, mapped),
                ..*element
            };
            let elements: Vec<_> = elements.iter().map(element).collect();
            let readonly = self.is_readonly_list(source);
            return Some(self.tuple(&elements, readonly));
        }
        let own = self.shape(source);
        let has_members = !own.properties.is_empty()
            || own.indexes.iter().any(|property| property.key == TypeId::STRING);
        if !has_members && own.incomplete.is_none() {
            return None;
        }
        let mut shape = Shape { incomplete: own.incomplete, ..Shape::default() };
        let mut kept = PropertyFlags::NUMERIC;
        kept.set(PropertyFlags::OPTIONAL, syntax.optional != Change::Add);
        kept.set(PropertyFlags::READONLY, syntax.readonly != Change::Add);
        for property in own.properties.values() {
            let ty = Deferred::Unmapped { source: self.property_type(property), mapped };
            shape.add(Property { flags: property.flags & kept, ty, ..*property });
        }
        for index in own.indexes.iter().filter(|index| index.key == TypeId::STRING) {
            shape.indexes.push(IndexInfo {
                value: Deferred::Unmapped { source: self.force(index.value), mapped },
                ..*index
            });
        }
        Some(self.synthetic(shape))
    }

    /// The value behind [`Deferred::Unmapped`]. See the compiler's `inferReverseMappedType`.
    pub(crate) fn reverse_mapped_value(&mut self, source: TypeId, mapped: TypeId) -> TypeId {
        self.memo(
            |this| &mut this.types.unmapped,
            (source, mapped),
            |this| {
                let Some(syntax) = this.mapped_syntax(mapped) else { return mapped };
                let keys = this.mapped_constraint(syntax);
                let mut parts = this
                    .union_members(keys)
                    .iter()
                    .flat_map(|&key| this.intersection_members(key).to_vec())
                    .collect::<Types>();
                let mut bound = keys;
                while let Some(next) =
                    this.parameter_constraint(bound).filter(|next| !parts.contains(next))
                {
                    parts.push(next);
                    bound = next;
                }
                let variable = parts.iter().find_map(|&part| {
                    if let Type::KeyOf(variable) = this.get(part) { Some(variable) } else { None }
                });
                let (Some(variable), key) = (variable, this.mapped_parameter_type(syntax)) else {
                    return TypeId::UNKNOWN;
                };
                let (value, template) =
                    (this.indexed_access(variable, key), this.mapped_template(syntax));
                let mut inference = Inference::new(&[value], None);
                this.infer(&mut inference, source, template, Priority::empty());
                let inferred =
                    this.type_from_candidates(&inference.candidates[0]).unwrap_or(TypeId::UNKNOWN);
                this.widen(inferred)
            },
        )
    }
}
