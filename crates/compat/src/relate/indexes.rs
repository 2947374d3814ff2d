//! Index signatures, written and implicit.

use soundcheck_symbols::SymbolFlags;

use super::{Fault, IntersectionState, Relater, Relation, Step};
use crate::{
    Answer, Checker, IndexInfo, Lookup, Origin, PropertyFlags, PropertyKey, ShapeFlags, Type,
    TypeFlags, TypeId,
};

impl Checker<'_> {
    /// Classes and interfaces can gain members, so only other object types get an implicit index.
    /// See the compiler's `isObjectTypeWithInferableIndex`.
    pub(crate) fn implies_index(&mut self, ty: TypeId) -> bool {
        match self.get(ty) {
            Type::Intersection(members) => self
                .list(members)
                .iter()
                .all(|&member| member == TypeId::NON_PRIMITIVE || self.implies_index(member)),
            Type::Object { origin: Origin::Value(owner), .. }
                if self.symbol_flags(owner).contains(SymbolFlags::CLASS) =>
            {
                false
            }
            // To the compiler, an interface that shares its name with a namespace of values is that namespace.
            Type::Reference { target, .. } => {
                let flags = self.symbol_flags(target);
                flags.contains(SymbolFlags::VALUE_MODULE)
                    && !flags.contains(SymbolFlags::CLASS)
                    && !self.shape(ty).has_signatures()
            }
            Type::Object { .. } | Type::Mapped { .. } | Type::Synthetic(_) => {
                !self.shape(ty).has_signatures()
            }
            _ => false,
        }
    }
}

impl Relater<'_, '_> {
    /// The compiler's `indexSignaturesRelatedTo`.
    pub(super) fn indexes(
        &mut self,
        source: TypeId,
        target: TypeId,
        state: IntersectionState,
    ) -> Answer {
        let wanted = self.shape(target);
        let takes_anything = self.relation != Relation::StrictSubtype
            && !self.is(source, TypeFlags::PRIMITIVE)
            && source != TypeId::BOOLEAN
            && wanted.indexes.iter().any(|index| index.key == TypeId::STRING);
        Answer::all(wanted.indexes.iter().map(|index| {
            let value = self.force(index.value);
            let is_trivial = match value.cause() {
                Some(cause) if takes_anything => Answer::Unknown(cause),
                _ => Answer::from(takes_anything && self.is(value, TypeFlags::ANY)),
            };
            is_trivial.or(|| self.index_fits(source, target, index, state))
        }))
    }

    /// The compiler's `typeRelatedToIndexInfo`.
    fn index_fits(
        &mut self,
        source: TypeId,
        target: TypeId,
        wanted: &IndexInfo,
        state: IntersectionState,
    ) -> Answer {
        let (value, step) = (self.force(wanted.value), Step::Index(wanted.key));
        if let Some(syntax) = self
            .mapped_syntax(source)
            .filter(|_| wanted.key == TypeId::STRING && self.is_generic_mapped(source))
        {
            let template = self.mapped_template(syntax);
            return self.related_through(step, template, value);
        }
        match self.index_for(source, wanted.key) {
            Lookup::Found(own) => {
                let own = self.force(own.value);
                let is_writable_slot = self.relation.checks_writes() && !wanted.readonly;
                let answer = self.related(own, value).and(|| {
                    if is_writable_slot { self.write_fits(own, value) } else { Answer::Yes }
                });
                self.through(step, answer)
            }
            Lookup::Unknown(cause) => Answer::Unknown(cause),
            Lookup::Absent => {
                let may_imply = state != IntersectionState::Source
                    && (self.relation != Relation::StrictSubtype
                        || self.has_shape_flag(source, ShapeFlags::FRESH));
                let apparent = if self.is(source, TypeFlags::INTERSECTION) {
                    self.base_constraint(source)
                } else {
                    source
                };
                if may_imply && self.implies_index(apparent) {
                    return self.members_fit_index(source, wanted.key, value);
                }
                self.fail(source, target, Fault::MissingIndex(wanted.key))
            }
        }
    }

    fn members_fit_index(&mut self, source: TypeId, key: TypeId, value: TypeId) -> Answer {
        // Everything fits, so no member's type is worked out.
        if value == TypeId::UNKNOWN && self.relation == Relation::Assignable {
            return Answer::Yes;
        }
        let shape = self.shape(source);
        let properties = shape.properties.values().map(|property| {
            // An index signature covers a name as it does the enum member that it may come from.
            let name = match property.key {
                PropertyKey::Name(_)
                    if !property
                        .flags
                        .intersects(PropertyFlags::NUMERIC | PropertyFlags::NON_PUBLIC) =>
                {
                    self.type_of_key(property.key)
                }
                _ => self.key_type(property),
            };
            Answer::from(name == TypeId::NEVER).or(|| !self.index_covers(key, name)).or(|| {
                let own = match self.property_type(property) {
                    own if !property.is_optional()
                        || key == TypeId::NUMBER
                        || own == TypeId::UNDEFINED =>
                    {
                        self.without_missing(own)
                    }
                    own => self.without_optionality(own),
                };
                self.related_through(
                    Step::Property { source: *property, target: *property },
                    own,
                    value,
                )
            })
        });
        let properties = Answer::all(properties);
        let narrower_indexes = shape.indexes.iter().map(|index| {
            (!self.index_covers(key, index.key)).or(|| {
                let own = self.force(index.value);
                self.related_through(Step::Index(index.key), own, value)
            })
        });
        properties
            .and(|| Answer::all(narrower_indexes))
            .and(|| shape.incomplete.map_or(Answer::Yes, Answer::Unknown))
    }
}
