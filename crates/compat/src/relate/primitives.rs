//! What can be said of two types without looking inside them.

use soundcheck_symbols::SymbolFlags;

use super::{Relater, Relation};
use crate::{Literal, ShapeFlags, SymbolRef, Type, TypeFlags as F, TypeId};

impl Relater<'_, '_> {
    /// The compiler's `isSimpleTypeRelatedTo`.
    pub(super) fn is_simply_related(&mut self, source: TypeId, target: TypeId) -> bool {
        let (from, to) = (self.flags(source), self.flags(target));
        if to.contains(F::ANY) || from.contains(F::NEVER) || source == TypeId::WILDCARD {
            return true;
        }
        if to.contains(F::UNKNOWN) {
            return !(self.relation == Relation::StrictSubtype && from.contains(F::ANY));
        }
        if to.contains(F::NEVER) {
            return false;
        }
        let is_loose = !self.options.strict_null_checks && !to.intersects(F::COMPOUND);
        (from.intersects(F::STRING_LIKE) && to.contains(F::STRING))
            || (from.intersects(F::NUMBER_LIKE) && to.contains(F::NUMBER))
            || (from.intersects(F::BIGINT_LIKE) && to.contains(F::BIGINT))
            || (from.intersects(F::SYMBOL_LIKE) && to.contains(F::SYMBOL))
            || (from.contains(F::BOOLEAN_LITERAL) && target == TypeId::BOOLEAN)
            || (from.contains(F::UNDEFINED) && (is_loose || to.intersects(F::VOID_LIKE)))
            || (from.contains(F::NULL) && is_loose)
            || (from.contains(F::OBJECT)
                && to.contains(F::NON_PRIMITIVE)
                && self.is_certainly_object(source))
            || (from.contains(F::ENUM_MEMBER) && self.enum_member_fits(source, target))
            || (self.relation.is_lenient() && self.leniently_fits(source, target))
    }

    /// `{}` might be a primitive, which only the strictest relation minds.
    fn is_certainly_object(&mut self, source: TypeId) -> bool {
        self.relation != Relation::StrictSubtype
            || !self.is_empty_anonymous(source)
            || self.has_shape_flag(source, ShapeFlags::FRESH)
    }

    fn enum_member_fits(&mut self, source: TypeId, target: TypeId) -> bool {
        let Type::EnumMember { owner, name, value, .. } = self.get(source) else { return false };
        match self.get(target) {
            Type::Literal { value: wanted, .. } => value == Some(wanted),
            // Two copies of one enum, as from two versions of a package, are compatible.
            Type::EnumMember { owner: other, name: other_name, value: wanted, .. } => {
                owner != other
                    && value == wanted
                    && (value.is_some() || name == other_name)
                    && self.is_copy_of_enum(owner, other)
            }
            _ => false,
        }
    }

    /// The compiler's `isEnumTypeRelatedTo`.
    fn is_copy_of_enum(&mut self, own: SymbolRef, other: SymbolRef) -> bool {
        let program = self.program;
        let is_const = |symbol| program.flags(symbol).contains(SymbolFlags::CONST);
        if program.symbol(own).name != program.symbol(other).name
            || is_const(own)
            || is_const(other)
        {
            return false;
        }
        program.export_names(own).0.into_iter().all(|name| {
            let values = [own, other].map(|owner| {
                let member = self.export(owner, name, SymbolFlags::ENUM_MEMBER).ok()?;
                let member = self.declared_type(member);
                Some(self.literal_value(member))
            });
            match values {
                [None, _] => true,
                [Some(None), Some(value)] | [Some(value), Some(None)] => {
                    !matches!(value, Some(Literal::String(_)))
                }
                [own, other] => own == other,
            }
        })
    }

    fn leniently_fits(&mut self, source: TypeId, target: TypeId) -> bool {
        match (self.get(source), self.get(target)) {
            (Type::Any, _) => true,
            (Type::Number, Type::EnumMember { .. }) => self.is(target, F::NUMBER_LIKE),
            (Type::Literal { value, .. }, Type::EnumMember { value: wanted, .. }) => {
                self.is(source, F::NUMBER_LITERAL) && wanted.is_none_or(|wanted| wanted == value)
            }
            // `{} | null | undefined` is another way to write `unknown`.
            (_, Type::Union(members)) => {
                let members = self.slice(members);
                members.starts_with(&[TypeId::UNDEFINED, TypeId::NULL])
                    && members.contains(&TypeId::EMPTY_OBJECT)
            }
            _ => false,
        }
    }
}
