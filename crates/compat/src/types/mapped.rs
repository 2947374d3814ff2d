//! Mapped types.

use soundcheck_symbols::{Change, Kind};

use crate::{
    Answer, Checker, Deferred, Element, ElementKind, IndexInfo, Lookup, MapperId, NodeRef,
    ParameterOrigin, Property, PropertyFlags, Relation, Shape, Type, TypeFlags, TypeId, Types,
};

#[derive(Clone, Copy)]
pub(crate) struct MappedSyntax {
    parameter: NodeRef,
    keys: NodeRef,
    pub rename: Option<NodeRef>,
    template: Option<NodeRef>,
    pub readonly: Change,
    pub optional: Change,
    mapper: MapperId,
}

fn changed(change: Change, before: bool) -> bool {
    change == Change::Add || (change == Change::Keep && before)
}

impl Checker<'_> {
    pub(crate) fn mapped_syntax(&self, ty: TypeId) -> Option<MappedSyntax> {
        let Type::Mapped { node, mapper } = self.get(ty) else { return None };
        self.syntax_at(node, mapper)
    }

    fn syntax_at(&self, node: NodeRef, mapper: MapperId) -> Option<MappedSyntax> {
        let Kind::MappedType { parameter, rename, template, readonly, optional } = self.kind(node)
        else {
            return None;
        };
        let Kind::TypeParameter { constraint: Some(keys), .. } = self.kind(node.to(parameter))
        else {
            return None;
        };
        let (rename, template) =
            (rename.map(|part| node.to(part)), template.map(|part| node.to(part)));
        Some(MappedSyntax {
            parameter: node.to(parameter),
            keys: node.to(keys),
            rename,
            template,
            readonly,
            optional,
            mapper,
        })
    }

    /// Instantiates a mapped type. One over `keyof T` distributes over `T`, and keeps arrays.
    /// See the compiler's `instantiateMappedType`.
    pub(crate) fn mapped(&mut self, node: NodeRef, mapper: MapperId) -> TypeId {
        let Some(syntax) = self.syntax_at(node, mapper) else {
            return TypeId::unresolved(crate::Cause::Unsupported);
        };
        let Some(variable) = self.homomorphic_variable(syntax) else {
            let is_wild = self.pairs(mapper).iter().any(|pair| pair.1 == TypeId::WILDCARD)
                && self.mapped_constraint(syntax) == TypeId::WILDCARD;
            return if is_wild {
                TypeId::WILDCARD
            } else {
                self.intern(Type::Mapped { node, mapper })
            };
        };
        let argument = self.instantiate(variable, mapper);
        let argument = self.reduced(argument);
        self.map_union(argument, |this, member| this.map_one(node, syntax, variable, member))
    }

    fn map_one(
        &mut self,
        node: NodeRef,
        syntax: MappedSyntax,
        variable: TypeId,
        member: TypeId,
    ) -> TypeId {
        let is_mappable =
            TypeFlags::TOP | TypeFlags::OPEN | TypeFlags::OBJECT | TypeFlags::INTERSECTION;
        if !self.is(member, is_mappable) || member == TypeId::WILDCARD {
            return member;
        }
        let mapper = self.extended(syntax.mapper, &[(variable, member)]);
        let own = MappedSyntax { mapper, ..syntax };
        if syntax.rename.is_none() {
            if self.is_array(member) || (member == TypeId::ANY && self.is_list_variable(variable)) {
                let element = self.mapped_element(own, TypeId::NUMBER, true);
                let readonly = changed(syntax.readonly, self.is_readonly_list(member));
                return self.array_of(element, readonly);
            }
            if self.is_tuple(member) {
                return self.map_tuple(node, own, variable, member);
            }
            let parts = self.intersection_members(member);
            if parts.iter().all(|&part| self.is_array_or_tuple(part)) {
                let parts: Types =
                    parts.iter().map(|&part| self.map_one(node, syntax, variable, part)).collect();
                return self.intersection(&parts);
            }
        }
        self.intern(Type::Mapped { node, mapper })
    }

    fn is_list_variable(&mut self, variable: TypeId) -> bool {
        let base = self.base_constraint(variable);
        self.union_members(base).iter().all(|&member| self.is_array_or_tuple(member))
    }

    /// The compiler's `instantiateMappedTupleType`.
    fn map_tuple(
        &mut self,
        node: NodeRef,
        syntax: MappedSyntax,
        variable: TypeId,
        tuple: TypeId,
    ) -> TypeId {
        let mut elements = self.tuple_elements(tuple);
        let fixed = super::fixed_length(&elements);
        for (position, element) in elements.iter_mut().enumerate() {
            let ty = if position < fixed {
                let key = self.string_literal(&position.to_string());
                self.mapped_element(syntax, key, element.kind == ElementKind::Optional)
            } else if element.kind == ElementKind::Variadic {
                self.map_one(node, syntax, variable, element.ty)
            } else {
                let array = self.array_of(element.ty, false);
                let mapped = self.map_one(node, syntax, variable, array);
                self.array_element(mapped).unwrap_or(mapped)
            };
            let kind = match (element.kind, syntax.optional) {
                (ElementKind::Required, Change::Add) => ElementKind::Optional,
                (ElementKind::Optional, Change::Remove) => ElementKind::Required,
                (kind, _) => kind,
            };
            *element = Element { kind, ty, ..*element };
        }
        let readonly = changed(syntax.readonly, self.is_readonly_list(tuple));
        self.tuple(&elements, readonly)
    }

    fn mapped_element(&mut self, syntax: MappedSyntax, key: TypeId, was_optional: bool) -> TypeId {
        let ty = self.template_for(syntax, key);
        match syntax.optional {
            Change::Add => self.or_missing(ty),
            Change::Remove if was_optional && self.options.strict_null_checks => {
                self.without(ty, TypeFlags::VOID_LIKE)
            }
            _ => ty,
        }
    }

    /// The `T` of `[K in keyof T]`. See the compiler's `getHomomorphicTypeVariable`.
    fn homomorphic_variable(&mut self, syntax: MappedSyntax) -> Option<TypeId> {
        let keys = self.type_of_annotation(syntax.keys);
        let Type::KeyOf(variable) = self.get(keys) else { return None };
        self.is(variable, TypeFlags::PARAMETER).then_some(variable)
    }

    /// What follows `in`.
    pub(crate) fn mapped_constraint(&mut self, syntax: MappedSyntax) -> TypeId {
        self.force(Deferred::Declared(syntax.keys, syntax.mapper))
    }

    pub(crate) fn mapped_parameter_type(&mut self, syntax: MappedSyntax) -> TypeId {
        self.parameter_under(ParameterOrigin::Declared(syntax.parameter), syntax.mapper)
    }

    fn for_key(&mut self, syntax: MappedSyntax, part: NodeRef, key: TypeId) -> TypeId {
        let parameter = self.type_parameter(syntax.parameter);
        let mapper = self.extended(syntax.mapper, &[(parameter, key)]);
        self.force(Deferred::Declared(part, mapper))
    }

    /// The property type for a key, without what `?` adds.
    pub(crate) fn template_for(&mut self, syntax: MappedSyntax, key: TypeId) -> TypeId {
        syntax.template.map_or(TypeId::ANY, |template| self.for_key(syntax, template, key))
    }

    /// The property type in terms of the mapped type's own parameter.
    pub(crate) fn mapped_template(&mut self, syntax: MappedSyntax) -> TypeId {
        let parameter = self.mapped_parameter_type(syntax);
        let template = self.template_for(syntax, parameter);
        if syntax.optional == Change::Add { self.or_missing(template) } else { template }
    }

    pub(crate) fn renamed(&mut self, syntax: MappedSyntax, key: TypeId) -> TypeId {
        syntax.rename.map_or(key, |rename| self.for_key(syntax, rename, key))
    }

    /// The `T` of `[K in keyof T]` as written. To the compiler, parentheses make it another form.
    pub(crate) fn keyof_operand(&self, syntax: MappedSyntax) -> Option<NodeRef> {
        let Kind::KeyOf(operand) = self.kind(syntax.keys) else { return None };
        let module = self.module(syntax.keys.file);
        let before = module.text.get(..module.span(syntax.keys.node).start as usize)?;
        (!before.trim_end().ends_with('(')).then(|| syntax.keys.to(operand))
    }

    /// The type that lends its modifiers: `T` in `[K in keyof T]`, also where `K extends keyof T`.
    /// See the compiler's `getModifiersTypeFromMappedType`.
    pub(crate) fn modifiers_type(&mut self, syntax: MappedSyntax) -> TypeId {
        if let Some(operand) = self.keyof_operand(syntax) {
            return self.force(Deferred::Declared(operand, syntax.mapper));
        }
        let keys = self.type_of_annotation(syntax.keys);
        let keys = if self.is(keys, TypeFlags::PARAMETER) {
            self.parameter_constraint(keys)
        } else {
            Some(keys)
        };
        match keys.map(|keys| self.get(keys)) {
            Some(Type::KeyOf(operand)) => self.instantiate(operand, syntax.mapper),
            _ => TypeId::UNKNOWN,
        }
    }

    pub fn is_generic_mapped(&mut self, ty: TypeId) -> bool {
        let Some(syntax) =
            self.mapped_syntax(ty).filter(|_| self.is(ty, TypeFlags::HAS_PARAMETERS))
        else {
            return false;
        };
        let keys = self.mapped_constraint(syntax);
        self.is_generic_index(keys)
            || (syntax.rename.is_some() && {
                let names = self.renamed(syntax, keys);
                self.is_generic_index(names)
            })
    }

    /// A mapped type whose template can stand for an access by a generic key.
    pub(crate) fn is_plainly_mapped(&mut self, ty: TypeId) -> bool {
        self.mapped_syntax(ty)
            .is_some_and(|syntax| syntax.rename.is_none() && syntax.optional != Change::Remove)
            && !self.is_generic_mapped(ty)
    }

    /// Whether the `as` clause at most filters keys.
    pub(super) fn keeps_keys(&mut self, ty: TypeId) -> Answer {
        let Some(syntax) = self.mapped_syntax(ty).filter(|syntax| syntax.rename.is_some()) else {
            return Answer::Yes;
        };
        let parameter = self.mapped_parameter_type(syntax);
        let name = self.renamed(syntax, parameter);
        self.relate(Relation::Assignable, name, parameter)
    }

    /// The compiler's `substituteIndexedMappedType`.
    pub(crate) fn substitute_key(&mut self, ty: TypeId, key: TypeId) -> TypeId {
        let Some(syntax) = self.mapped_syntax(ty) else { return ty };
        let value = self.template_for(syntax, key);
        let is_optional = if self.is_generic_mapped(ty) {
            let source = self.modifiers_type(syntax);
            syntax.optional == Change::Add || self.optionality(source) == Change::Add
        } else {
            let keys = self.base_constraint(key);
            syntax.optional == Change::Add
                || self.shape(ty).properties.values().filter(|property| property.is_optional()).any(
                    |property| {
                        let name = self.key_type(property);
                        keys != TypeId::UNKNOWN && self.is_assignable(name, keys) == Answer::Yes
                    },
                )
        };
        if is_optional { self.or_missing(value) } else { value }
    }

    /// What this mapped type, and those that it is applied to, do to `?`.
    /// See the compiler's `getCombinedMappedTypeOptionality`.
    pub(crate) fn optionality(&mut self, mut ty: TypeId) -> Change {
        while let Some(syntax) = self.mapped_syntax(ty) {
            if syntax.optional != Change::Keep || self.spend(1).is_err() {
                return syntax.optional;
            }
            ty = self.modifiers_type(syntax);
        }
        Change::Keep
    }

    /// A mapped type over a parameter that must be an array has an array's members.
    /// See the compiler's `getApparentTypeOfMappedType`.
    pub(super) fn apparent_mapped(&mut self, ty: TypeId) -> TypeId {
        let (Type::Mapped { node, mapper }, Some(syntax)) = (self.get(ty), self.mapped_syntax(ty))
        else {
            return ty;
        };
        if syntax.rename.is_some() || !self.is(ty, TypeFlags::HAS_PARAMETERS) {
            return ty;
        }
        let Some(variable) = self.homomorphic_variable(syntax) else { return ty };
        let argument = self.instantiate(variable, mapper);
        let base = self.nested(|this| {
            if this.is_generic_mapped(argument) {
                this.apparent_mapped(argument)
            } else {
                this.base_constraint(argument)
            }
        });
        if !self.is_list_variable(base) {
            return ty;
        }
        let mapper = self.extended(mapper, &[(variable, base)]);
        self.mapped(node, mapper)
    }

    /// The compiler's `getIndexTypeForMappedType`.
    pub(crate) fn mapped_keys(&mut self, ty: TypeId) -> TypeId {
        let Some(syntax) = self.mapped_syntax(ty) else { return TypeId::NEVER };
        if syntax.rename.is_none() {
            return self.mapped_constraint(syntax);
        }
        let mut names: Types =
            self.source_keys(syntax).into_iter().map(|key| self.renamed(syntax, key)).collect();
        if names.contains(&TypeId::STRING) {
            names.push(TypeId::NUMBER);
        }
        self.union(&names)
    }

    /// The keys that are mapped over. An unresolved one stands for keys that we do not know.
    fn source_keys(&mut self, syntax: MappedSyntax) -> Types {
        if self.keyof_operand(syntax).is_none() {
            let keys = self.mapped_constraint(syntax);
            let keys = self.lower_bound_of_keys(keys);
            return Types::from_slice(&self.union_members(keys));
        }
        let source = self.modifiers_type(syntax);
        if self.is(source, TypeFlags::ANY) {
            return Types::from_slice(&[TypeId::STRING]);
        }
        let source = self.apparent(source);
        let shape = self.shape(source);
        let mut keys: Types =
            shape.properties.values().map(|property| self.key_type(property)).collect();
        keys.extend(
            shape
                .indexes
                .iter()
                .map(|index| index.key)
                .chain(shape.incomplete.map(TypeId::unresolved)),
        );
        keys.retain(|key| *key != TypeId::NEVER);
        keys
    }

    /// The keys that a generic key type has whatever its type parameters become.
    /// See the compiler's `getLowerBoundOfKeyType`.
    fn lower_bound_of_keys(&mut self, keys: TypeId) -> TypeId {
        if !self.is(keys, TypeFlags::HAS_PARAMETERS) {
            return keys;
        }
        match self.get(keys) {
            Type::KeyOf(operand) => {
                let apparent = self.apparent(operand);
                self.key_of(apparent)
            }
            Type::Conditional { node, mapper } => {
                let syntax = self.conditional_syntax(keys);
                let Some(parameter) = syntax.and_then(|syntax| self.distributed_parameter(syntax))
                else {
                    return keys;
                };
                let checked = self.instantiate(parameter, mapper);
                let certain = self.nested(|this| this.lower_bound_of_keys(checked));
                let mapper = self.extended(mapper, &[(parameter, certain)]);
                if certain == checked { keys } else { self.conditional(node, mapper) }
            }
            Type::Union(_) => self.map_union(keys, Self::lower_bound_of_keys),
            Type::Intersection(members) => {
                let members: Types = self
                    .list(members)
                    .iter()
                    .map(|&member| self.lower_bound_of_keys(member))
                    .collect();
                self.intersection(&members)
            }
            _ => keys,
        }
    }

    /// The enum member that a mapped type's property was made for.
    pub(crate) fn mapped_key_type(&mut self, property: &Property) -> Option<TypeId> {
        let Deferred::Mapped { owner, key } = property.ty else { return None };
        let name = self.renamed(self.mapped_syntax(owner)?, key);
        (self.is(name, TypeFlags::ENUM_MEMBER) && self.key_of_type(name) == Some(property.key))
            .then_some(name)
    }

    /// The compiler's `resolveMappedTypeMembers`.
    pub(crate) fn mapped_shape(&mut self, ty: TypeId) -> Shape {
        let mut shape = Shape::default();
        let Some(syntax) = self.mapped_syntax(ty) else { return shape };
        let source = self.modifiers_type(syntax);
        for key in self.source_keys(syntax) {
            let names = if key.cause().is_some() { key } else { self.renamed(syntax, key) };
            for &name in self.union_members(names).iter() {
                if let Err(cause) = self.add_mapped_member(&mut shape, ty, source, key, name) {
                    shape.incomplete = Some(cause);
                }
            }
        }
        shape
    }

    fn add_mapped_member(
        &mut self,
        shape: &mut Shape,
        owner: TypeId,
        source: TypeId,
        key: TypeId,
        name: TypeId,
    ) -> Result<(), crate::Cause> {
        let Some(syntax) = self.mapped_syntax(owner) else { return Ok(()) };
        let Some(property_key) = self.key_of_type(name.resolved()?) else {
            self.add_mapped_index(shape, syntax, owner, source, key, name);
            return Ok(());
        };
        if let Some(Property { ty: Deferred::Mapped { key: earlier, .. }, .. }) =
            shape.properties.get_mut(&property_key)
        {
            *earlier = self.union(&[*earlier, key]);
            return Ok(());
        }
        let original = self
            .key_of_type(key)
            .map_or(Lookup::Absent, |key| self.property(source, key))
            .decided()?;
        let before = original.map_or(PropertyFlags::empty(), |property| property.flags);
        let was_optional = before.contains(PropertyFlags::OPTIONAL);
        let mut flags = PropertyFlags::empty();
        flags.set(PropertyFlags::OPTIONAL, changed(syntax.optional, was_optional));
        flags.set(
            PropertyFlags::READONLY,
            changed(syntax.readonly, before.contains(PropertyFlags::READONLY)),
        );
        flags.set(
            PropertyFlags::STRIPS_UNDEFINED,
            was_optional && syntax.optional == Change::Remove,
        );
        flags.set(PropertyFlags::NUMERIC, self.is(name, TypeFlags::NUMBER_LITERAL));
        let declaration =
            original.and_then(|property| property.declaration).filter(|_| name == key);
        shape.add(Property {
            key: property_key,
            flags,
            declaration,
            ty: Deferred::Mapped { owner, key },
        });
        Ok(())
    }

    fn add_mapped_index(
        &mut self,
        shape: &mut Shape,
        syntax: MappedSyntax,
        owner: TypeId,
        source: TypeId,
        key: TypeId,
        name: TypeId,
    ) {
        let index = match name {
            TypeId::ANY => TypeId::STRING,
            _ if self.is(name, TypeFlags::COMPUTED_ENUM) => TypeId::NUMBER,
            _ if self.is_index_key(name) => name,
            _ => return,
        };
        let was_readonly =
            self.index_for(source, index).found().is_some_and(|property| property.readonly);
        let mut value = Deferred::Mapped { owner, key };
        if let Some(position) = shape.indexes.iter().position(|earlier| earlier.key == index) {
            let both = [self.force(shape.indexes.remove(position).value), self.force(value)];
            value = Deferred::Known(self.union(&both));
        }
        shape.indexes.push(IndexInfo {
            key: index,
            value,
            readonly: changed(syntax.readonly, was_readonly),
        });
    }

    /// The value behind [`Deferred::Mapped`].
    pub(crate) fn mapped_value(&mut self, owner: TypeId, key: TypeId) -> TypeId {
        let Some(syntax) = self.mapped_syntax(owner) else { return owner };
        let value = self.template_for(syntax, key);
        if syntax.optional == Change::Add { self.or_missing(value) } else { value }
    }
}
