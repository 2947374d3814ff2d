//! Members whose computed key is no single name, and which so add an index signature.

use soundcheck_symbols::{Kind, Modifiers};

use crate::{
    Answer, Cause, Checker, Deferred, IndexInfo, MapperId, NodeRef, PropertyKey, Shape, TypeId,
    Types,
};

impl Checker<'_> {
    /// The key of the index signature that `[key]` adds. Only a dotted name adds one.
    fn index_key_of(&mut self, member: NodeRef) -> Result<Option<TypeId>, Cause> {
        let module = self.module(member.file);
        let Some(Kind::ComputedKey(value)) =
            module.name_node(member.node).map(|node| module.kind(node))
        else {
            return Err(Cause::ComputedKey);
        };
        if !module
            .subtree(value)
            .all(|inner| matches!(module.kind(inner), Kind::Ident(_) | Kind::Member { .. }))
        {
            return Ok(None);
        }
        let ty = self.type_of_expression(member.to(value));
        for (bound, key) in [
            (TypeId::NUMBER, TypeId::NUMBER),
            (TypeId::SYMBOL, TypeId::SYMBOL),
            (TypeId::PROPERTY_KEY, TypeId::STRING),
        ] {
            if self.is_assignable(ty, bound).decided()? {
                return Ok(Some(key));
            }
        }
        Ok(None)
    }

    pub(super) fn add_computed_indexes(
        &mut self,
        shape: &mut Shape,
        members: &[NodeRef],
        mapper: MapperId,
    ) {
        for &member in members {
            match self.index_key_of(member) {
                Ok(Some(key)) if shape.indexes.iter().all(|index| index.key != key) => {
                    let readonly = self
                        .module(member.file)
                        .modifiers(member.node)
                        .contains(Modifiers::READONLY);
                    shape.indexes.push(IndexInfo {
                        key,
                        value: Deferred::Siblings { member, mapper },
                        readonly,
                    });
                }
                Ok(_) => {}
                Err(cause) => shape.incomplete = Some(cause),
            }
        }
    }

    /// The value behind [`Deferred::Siblings`]: any member beside `member` whose key is of the same kind.
    pub(crate) fn siblings_value(&mut self, member: NodeRef) -> Result<TypeId, Cause> {
        let (module, index) = (self.module(member.file), self.index_key_of(member)?);
        let is_static = |node| module.modifiers(node).contains(Modifiers::STATIC);
        let siblings = module.parent(member.node).map_or(&[][..], |owner| module.members(owner));
        let mut values = Types::new();
        for &sibling in
            siblings.iter().filter(|&&sibling| is_static(sibling) == is_static(member.node))
        {
            let Some(name) = module.name_node(sibling) else { continue };
            let key = match self.key_of_node(member.to(name)) {
                Ok(PropertyKey::Symbol(_)) => Some(TypeId::SYMBOL),
                Ok(PropertyKey::Name(name)) if name.as_number().is_some() => Some(TypeId::NUMBER),
                Ok(_) => Some(TypeId::STRING),
                Err(_) => self.index_key_of(member.to(sibling))?,
            };
            if key
                .zip(index)
                .is_some_and(|(key, index)| self.index_covers(index, key) == Answer::Yes)
            {
                let value = self.type_of_declaration(member.to(sibling));
                values.push(if module.modifiers(sibling).contains(Modifiers::OPTIONAL) {
                    self.or_missing(value)
                } else {
                    value
                });
            }
        }
        Ok(self.union(&values))
    }
}
