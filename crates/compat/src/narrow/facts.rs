//! What `typeof`, truthiness and comparisons with `null` or `undefined` can say of a type.

use soundcheck_symbols::Name;

use super::Narrowed;
use crate::{
    Answer, Cause, Checker, Global, Literal, PropertyKey, Relation, Type, TypeFlags, TypeId,
};

bitflags::bitflags! {
    /// What may be true of a value. It has exactly one of the kinds, from `UNDEFINED` on.
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub(crate) struct Facts: u16 {
        const TRUTHY = 1;
        const FALSY = 1 << 1;
        const UNDEFINED = 1 << 2;
        const NULL = 1 << 3;
        const STRING = 1 << 4;
        const NUMBER = 1 << 5;
        const BIGINT = 1 << 6;
        const BOOLEAN = 1 << 7;
        const SYMBOL = 1 << 8;
        const OBJECT = 1 << 9;
        const FUNCTION = 1 << 10;

        const NULLISH = Self::UNDEFINED.bits() | Self::NULL.bits();
        const PRESENT = 0x7f << 4;
        const KINDS = Self::NULLISH.bits() | Self::PRESENT.bits();
    }
}

impl Facts {
    /// The kinds for which `typeof` gives this text.
    pub(super) fn of_typeof(text: Name) -> Self {
        match text.as_str() {
            "undefined" => Self::UNDEFINED,
            "string" => Self::STRING,
            "number" => Self::NUMBER,
            "bigint" => Self::BIGINT,
            "boolean" => Self::BOOLEAN,
            "symbol" => Self::SYMBOL,
            "function" => Self::FUNCTION,
            "object" => Self::OBJECT | Self::NULL,
            _ => Self::OBJECT,
        }
    }

    /// These kinds if a test for them `holds`, else all others.
    pub(super) fn when(self, holds: bool) -> Self {
        if holds { self } else { Self::KINDS - self }
    }
}

fn literal_truth(value: Option<Literal>) -> Facts {
    match value {
        None => Facts::TRUTHY | Facts::FALSY,
        Some(Literal::String(text)) if text == "" => Facts::FALSY,
        Some(Literal::Number(digits) | Literal::BigInt(digits)) if digits == "0" => Facts::FALSY,
        Some(Literal::Boolean(false)) => Facts::FALSY,
        Some(_) => Facts::TRUTHY,
    }
}

impl Checker<'_> {
    /// Those of the `wanted` facts that a value of this type may have.
    /// See the compiler's `getTypeFacts`.
    pub(crate) fn facts(&mut self, ty: TypeId, wanted: Facts) -> Result<Facts, Cause> {
        use TypeFlags as F;
        let ty = if self.is(ty, F::INSTANTIABLE | F::INTERSECTION) {
            self.base_constraint(ty)
        } else {
            ty
        };
        let kind = match (self.get(ty.resolved()?), self.flags(ty)) {
            (Type::Union(members), _) => {
                return self
                    .list(members)
                    .iter()
                    .map(|&member| self.facts(member, wanted))
                    .collect();
            }
            (Type::Intersection(members), _) => {
                let is_branded = self.maybe(ty, F::PRIMITIVE);
                let mut common = wanted;
                let mut is_function = false;
                for &member in self.list(members).iter() {
                    if !is_branded || !self.is(member, F::OBJECT) {
                        let facts = self.facts(member, wanted | Facts::FUNCTION)?;
                        is_function |= facts & Facts::KINDS == Facts::FUNCTION;
                        common &= facts;
                    }
                }
                return Ok(if is_function {
                    ((common - Facts::KINDS) | Facts::FUNCTION) & wanted
                } else {
                    common
                });
            }
            (Type::Never, _) => return Ok(Facts::empty()),
            (Type::Undefined | Type::Void, _) => {
                return Ok((Facts::UNDEFINED | Facts::FALSY) & wanted);
            }
            (Type::Null, _) => return Ok((Facts::NULL | Facts::FALSY) & wanted),
            (_, flags) if flags.intersects(F::STRING_LIKE) => Facts::STRING,
            (_, flags) if flags.intersects(F::NUMBER_LIKE) => Facts::NUMBER,
            (_, flags) if flags.intersects(F::BIGINT_LIKE) => Facts::BIGINT,
            (_, flags) if flags.intersects(F::BOOLEAN_LITERAL) => Facts::BOOLEAN,
            (_, flags) if flags.intersects(F::SYMBOL_LIKE) => Facts::SYMBOL | Facts::TRUTHY,
            (_, flags) if flags.intersects(F::OBJECT | F::NON_PRIMITIVE) => {
                self.object_facts(ty, wanted)?
            }
            _ => return Ok(wanted),
        };
        let truth =
            if kind.contains(Facts::TRUTHY) { kind } else { literal_truth(self.literal_value(ty)) };
        let loose = if self.options.strict_null_checks { kind } else { Facts::FALSY };
        Ok((kind | truth | loose) & wanted)
    }

    fn object_facts(&mut self, ty: TypeId, wanted: Facts) -> Result<Facts, Cause> {
        if self.is_empty_anonymous(ty) {
            return Ok(Facts::PRESENT | Facts::TRUTHY | Facts::FALSY);
        }
        let matters = wanted.contains(Facts::OBJECT) != wanted.contains(Facts::FUNCTION);
        let is_function = matters && self.is_function_like(ty)?;
        Ok(Facts::TRUTHY | if is_function { Facts::FUNCTION } else { Facts::OBJECT })
    }

    /// The compiler's `isFunctionObjectType`.
    pub(crate) fn is_function_like(&mut self, ty: TypeId) -> Result<bool, Cause> {
        for kind in [crate::SignatureKind::Call, crate::SignatureKind::Construct] {
            if !self.signatures(ty, kind)?.is_empty() {
                return Ok(true);
            }
        }
        Ok(self.is_global_type(ty, Global::Function)
            || self.declared_property(ty, PropertyKey::named("bind")).found().is_some() && {
                let function = self.global_type(Global::Function, &[]);
                self.relate(Relation::Subtype, ty, function).decided()?
            })
    }

    pub(crate) fn may_be(&mut self, ty: TypeId, facts: Facts) -> Answer {
        self.facts(ty, facts).map_or_else(Answer::Unknown, |found| (!found.is_empty()).into())
    }

    /// The members of a union that may have one of these facts.
    /// See the compiler's `getTypeWithFacts`.
    pub(crate) fn with_facts(&mut self, ty: TypeId, facts: Facts) -> Narrowed {
        if !self.options.strict_null_checks
            && facts.intersects(Facts::NULLISH)
            && Facts::NULLISH.contains(facts)
        {
            return Ok(ty);
        }
        self.try_filter(ty, |this, member| this.may_be(member, facts))
    }

    /// The same, which also takes `null` and `undefined` out of `unknown` and of type variables.
    /// See the compiler's `getAdjustedTypeWithFacts`.
    pub(crate) fn assuming(&mut self, ty: TypeId, facts: Facts) -> Narrowed {
        if !self.options.strict_null_checks {
            return self.with_facts(ty, facts);
        }
        let whole = self.split_unknown(ty);
        let kept = self.with_facts(whole, facts)?;
        if ty == TypeId::UNKNOWN {
            return Ok(self.recombined(kept));
        }
        let allowed = match facts {
            Facts::TRUTHY | Facts::PRESENT => None,
            _ if facts == Facts::UNDEFINED.when(false) => Some((Facts::NULL, TypeId::NULL)),
            _ if facts == Facts::NULL.when(false) => Some((Facts::UNDEFINED, TypeId::UNDEFINED)),
            _ => return Ok(kept),
        };
        let excluded = Facts::NULLISH - allowed.map_or(Facts::empty(), |kept| kept.0);
        let allowed = allowed.filter(|nullable| !self.union_members(kept).contains(&nullable.1));
        self.try_map(kept, |this, member| {
            if !this.maybe(member, TypeFlags::INSTANTIABLE)
                || !this.may_be(member, excluded).decided()?
            {
                return Ok(member);
            }
            let rest = match allowed {
                Some((fact, other)) if this.may_be(member, fact).decided()? => {
                    this.union(&[TypeId::EMPTY_OBJECT, other])
                }
                _ => TypeId::EMPTY_OBJECT,
            };
            Ok(this.intersection(&[member, rest]))
        })
    }

    /// The type without `null` and `undefined`.
    pub fn non_nullable(&mut self, ty: TypeId) -> TypeId {
        if self.is(ty, TypeFlags::OBJECT | (TypeFlags::PRESENT_PRIMITIVE - TypeFlags::INSTANTIABLE))
            || !self.options.strict_null_checks
        {
            return ty;
        }
        let compute =
            |this: &mut Self| this.assuming(ty, Facts::PRESENT).unwrap_or_else(TypeId::unresolved);
        self.memo(|this| &mut this.flows.non_nullable, ty, compute)
    }

    /// `unknown` as the union `{} | null | undefined`, which guards can take apart.
    pub(super) fn split_unknown(&mut self, ty: TypeId) -> TypeId {
        if ty == TypeId::UNKNOWN && self.options.strict_null_checks {
            self.union(&[TypeId::UNDEFINED, TypeId::NULL, TypeId::EMPTY_OBJECT])
        } else {
            ty
        }
    }

    pub(super) fn recombined(&mut self, ty: TypeId) -> TypeId {
        if ty == self.split_unknown(TypeId::UNKNOWN) { TypeId::UNKNOWN } else { ty }
    }

    /// The type where `typeof` gives `text`. See the compiler's `narrowTypeByTypeName`.
    pub(super) fn with_typeof(&mut self, ty: TypeId, text: Name) -> Narrowed {
        let facts = Facts::of_typeof(text);
        let implied = match facts {
            Facts::STRING => TypeId::STRING,
            Facts::NUMBER => TypeId::NUMBER,
            Facts::BIGINT => TypeId::BIGINT,
            Facts::BOOLEAN => TypeId::BOOLEAN,
            Facts::SYMBOL => TypeId::SYMBOL,
            Facts::UNDEFINED => TypeId::UNDEFINED,
            _ if self.is(ty, TypeFlags::ANY) => return Ok(ty),
            Facts::FUNCTION => self.global_type(Global::Function, &[]),
            Facts::OBJECT => TypeId::NON_PRIMITIVE,
            _ => {
                let object = self.with_kind(ty, TypeId::NON_PRIMITIVE, Facts::OBJECT)?;
                let null = self.with_kind(ty, TypeId::NULL, Facts::NULL)?;
                return Ok(self.union(&[object, null]));
            }
        };
        self.with_kind(ty, implied, facts)
    }

    /// The compiler's `narrowTypeByTypeFacts`.
    fn with_kind(&mut self, ty: TypeId, implied: TypeId, facts: Facts) -> Narrowed {
        self.try_map(ty, |this, member| {
            Ok(if this.relate(Relation::StrictSubtype, member, implied).decided()? {
                this.with_facts(member, facts)?
            } else if this.relate(Relation::Subtype, implied, member).decided()? {
                implied
            } else if this.may_be(member, facts).decided()? {
                this.intersection(&[member, implied])
            } else {
                TypeId::NEVER
            })
        })
    }
}
