//! What a contextual type expects of one member or element of a literal.

use soundcheck_symbols::{Kind, List, NodeId};

use crate::types::fixed_length;
use crate::{Answer, Checker, Lookup, NodeRef, PropertyKey, Type, TypeFlags, TypeId, Types};

impl Checker<'_> {
    /// Maps the members of a union, and keeps `"a"` beside `string`: each may ask for something.
    pub(super) fn map_context(
        &mut self,
        ty: TypeId,
        mut map: impl FnMut(&mut Self, TypeId) -> Option<TypeId>,
    ) -> Option<TypeId> {
        let Type::Union(members) = self.get(ty) else {
            return if ty.cause().is_some() { Some(ty) } else { map(self, ty) };
        };
        let mut all = Types::new();
        for &member in self.list(members).iter() {
            if let Some(mapped) = map(self, member).filter(|&ty| ty != TypeId::NEVER) {
                all.extend_from_slice(&self.union_members(mapped));
            }
        }
        self.sort_types(&mut all);
        if let Some(&unresolved) = all.iter().find(|ty| ty.cause().is_some()) {
            return Some(unresolved);
        }
        if all.iter().any(|&ty| !self.is(ty, TypeFlags::TOP)) {
            all.retain(|ty| !self.is(*ty, TypeFlags::TOP));
        } else {
            all.truncate(1);
        }
        (!all.is_empty()).then(|| self.union_of_sorted(&all))
    }

    /// `member` is a property, method or attribute of a literal, or a static field of a class.
    pub(super) fn member_context(
        &mut self,
        member: NodeRef,
        for_signature: bool,
    ) -> Option<TypeId> {
        let name = member.to(self.module(member.file).name_node(member.node)?);
        let owner = self.apparent_context(self.parent(member)?, for_signature)?;
        match (self.key_of_node(name), self.kind(name)) {
            (Ok(key), _) => self.property_context(owner, key),
            (_, Kind::ComputedKey(key)) => {
                let key = self.type_of_expression(member.to(key));
                self.map_context(owner, |this, member| {
                    let index = this.index_for(member, key).found()?;
                    Some(this.force(index.value))
                })
            }
            _ => None,
        }
    }

    /// The compiler's `getTypeOfPropertyOfContextualType`.
    pub(super) fn property_context(&mut self, owner: TypeId, key: PropertyKey) -> Option<TypeId> {
        self.map_context(owner, |this, member| {
            let parts = this.intersection_members(member);
            let mut found: Types =
                parts.iter().filter_map(|&part| this.declared_context(part, key)).collect();
            if found.is_empty() {
                found = parts.iter().filter_map(|&part| this.indexed_context(part, key)).collect();
            }
            // In an intersection, `any` must not hide what the other members expect.
            for expected in
                found.iter_mut().filter(|expected| parts.len() > 1 && **expected == TypeId::ANY)
            {
                *expected = TypeId::UNKNOWN;
            }
            (!found.is_empty()).then(|| this.intersection(&found))
        })
    }

    fn declared_context(&mut self, owner: TypeId, key: PropertyKey) -> Option<TypeId> {
        if !self.is(owner, TypeFlags::OBJECT) {
            return None;
        }
        if self.is_generic_mapped(owner) {
            let (syntax, key) = (self.mapped_syntax(owner)?, self.type_of_key(key));
            let keys = self.mapped_constraint(syntax);
            let bound = self.base_constraint(keys);
            let is_mapped = syntax.rename.is_none()
                && !self.excludes(keys, key)
                && self.is_assignable(key, bound) != Answer::No;
            return is_mapped.then(|| self.substitute_key(owner, key));
        }
        match self.declared_property(owner, key) {
            Lookup::Found(property) => {
                let ty = self.property_type(&property);
                Some(self.without_missing(ty))
            }
            Lookup::Unknown(cause) => Some(TypeId::unresolved(cause)),
            Lookup::Absent => None,
        }
    }

    /// Whether `keys` is an `Exclude<keyof T, X>` or its like that leaves this key out for any `T`.
    /// See the compiler's `isExcludedMappedPropertyName`.
    fn excludes(&mut self, keys: TypeId, key: TypeId) -> bool {
        self.intersection_members(keys).iter().any(|&part| {
            self.conditional_syntax(part).is_some_and(|syntax| {
                let [check, extends, then, otherwise] =
                    [syntax.check, syntax.extends, syntax.then, syntax.otherwise]
                        .map(|part| self.part_of(syntax, part));
                then == TypeId::NEVER
                    && otherwise == check
                    && self.is_assignable(key, extends) == Answer::Yes
            })
        })
    }

    fn indexed_context(&mut self, owner: TypeId, key: PropertyKey) -> Option<TypeId> {
        let key = self.type_of_key(key);
        let index = (self.is(owner, TypeFlags::OBJECT) && !self.is_generic_mapped(owner))
            .then(|| self.index_for(owner, key).found())??;
        Some(self.force(index.value))
    }

    /// The compiler's `getContextualTypeForElementExpression`.
    pub(super) fn element_context(
        &mut self,
        list: TypeId,
        literal: NodeRef,
        items: List,
        item: NodeId,
    ) -> Option<TypeId> {
        let module = self.module(literal.file);
        let items = module.list(items);
        let position = items.binary_search(&item).ok()?;
        let has_spread = |items: &[NodeId]| {
            items.iter().any(|&node| matches!(module.kind(node), Kind::Spread(_)))
        };
        self.map_context(list, |this, member| {
            if let Some(element) = this.array_element(member) {
                return Some(element);
            }
            if !this.is_tuple(member) {
                return this.loose_element_context(member, position);
            }
            let from_start = (!has_spread(&items[..position])).then_some(position);
            let from_end = (!has_spread(&items[position..])).then_some(items.len() - position);
            this.tuple_context(member, from_start, from_end)
        })
    }

    /// What a tuple has at a place that is counted from its start, its end, or both.
    pub(super) fn tuple_context(
        &mut self,
        tuple: TypeId,
        from_start: Option<usize>,
        from_end: Option<usize>,
    ) -> Option<TypeId> {
        let elements = self.tuple_elements(tuple);
        let fixed = fixed_length(&elements);
        let trailing =
            elements[fixed..].iter().rev().take_while(|element| !element.is_variable()).count();
        let options = match (from_start, from_end) {
            (Some(at), _) if at < fixed => &elements[at..=at],
            (_, Some(back)) if back <= trailing => &elements[elements.len() - back..][..1],
            (Some(_), _) => &elements[fixed..elements.len() - from_end.map_or(0, |_| trailing)],
            (None, _) => &elements[..],
        };
        (!options.is_empty()).then(|| self.union_of_elements(options))
    }

    fn loose_element_context(&mut self, ty: TypeId, position: usize) -> Option<TypeId> {
        if !self.is(ty, TypeFlags::OBJECT | TypeFlags::INTERSECTION) {
            return None;
        }
        self.property_context(ty, PropertyKey::index(position)).or_else(|| {
            self.iteration(ty, false).map_or_else(
                |cause| Some(TypeId::unresolved(cause)),
                |iteration| Some(iteration?.yields),
            )
        })
    }

    /// The members of a union that the tags written in a literal, or left out of it, allow.
    /// See the compiler's `discriminateContextualTypeByObjectMembers`.
    pub(super) fn discriminated(&mut self, literal: NodeRef, union: TypeId) -> TypeId {
        let mut kept = self.without(union, TypeFlags::PRIMITIVE);
        if !self.is(kept, TypeFlags::UNION) {
            return if kept == TypeId::NEVER { union } else { kept };
        }
        let (module, objects) = (self.module(literal.file), kept);
        let mut written = Vec::new();
        for &member in module.members(literal.node) {
            let Some(name) = module.name(member) else { continue };
            written.push(PropertyKey::Name(name));
            if let Kind::PropertyAssignment { value, .. } = module.kind(member)
                && self.may_be_tag(literal.to(value))
                && self.may_be_discriminant(objects, PropertyKey::Name(name))
            {
                let tag = self.context_free_type(literal.to(value));
                kept = self.members_with_tag(kept, PropertyKey::Name(name), tag);
            }
        }
        if !self.jsx_children(literal).is_empty() {
            written.push(PropertyKey::named("children"));
        }
        if self.is(kept, TypeFlags::UNION) {
            for property in self.shape(objects).properties.values() {
                if property.is_optional()
                    && !written.contains(&property.key)
                    && self.may_be_discriminant(objects, property.key)
                {
                    kept = self.members_with_tag(kept, property.key, TypeId::UNDEFINED);
                }
            }
        }
        kept
    }

    /// The member of a wide union whose tag an object literal spells out.
    pub(super) fn member_by_written_tag(
        &mut self,
        literal: NodeRef,
        union: TypeId,
    ) -> Option<TypeId> {
        let module = self.module(literal.file);
        module.members(literal.node).iter().find_map(|&member| {
            let Kind::PropertyAssignment { value, .. } = module.kind(member) else { return None };
            let tag = self.literal(crate::declared::literal_of(module.kind(value))?);
            self.member_tagged(union, PropertyKey::Name(module.name(member)?), tag)
        })
    }

    /// The compiler's `isPossiblyDiscriminantValue`.
    fn may_be_tag(&self, mut value: NodeRef) -> bool {
        while let Kind::Member { object, .. } = self.kind(value) {
            value = value.to(object);
        }
        let kind = self.kind(value);
        matches!(kind, Kind::Ident(_) | Kind::Null) || crate::declared::literal_of(kind).is_some()
    }

    /// A tag that no member has rules none out.
    fn members_with_tag(&mut self, union: TypeId, key: PropertyKey, tag: TypeId) -> TypeId {
        let (tags, mut is_matched) = (self.union_members(tag), false);
        let kept = self.filter_union(union, |this, member| {
            let Some(own) = this.member_type(member, key).found() else { return true };
            let fits = tags.iter().any(|&tag| this.is_assignable(tag, own) != Answer::No);
            is_matched |= fits;
            fits
        });
        if is_matched { kept } else { union }
    }
}
