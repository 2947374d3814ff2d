//! Narrowing to the type that a predicate or `instanceof` names.

use soundcheck_symbols::Name;

use super::Narrowed;
use crate::{
    Answer, Checker, Global, NodeRef, Predicate, PropertyKey, Relation, SignatureKind, Type,
    TypeFlags, TypeId, Types, UniqueSymbol,
};

type Test<'p> = fn(&mut Checker<'p>, TypeId, TypeId) -> Answer;

impl<'p> Checker<'p> {
    /// The type where a predicate for `candidate` holds, or fails.
    pub(super) fn narrow_to(&mut self, ty: TypeId, candidate: TypeId, holds: bool) -> Narrowed {
        if self.is(ty, TypeFlags::ANY) && (!holds || self.is_object_or_function(candidate)) {
            return Ok(ty);
        }
        if holds {
            return self.narrowed_to_candidate(ty, candidate, false);
        }
        let whole = self.split_unknown(ty);
        let taken = self.narrowed_to_candidate(whole, candidate, false)?;
        let left = self.filter_union(whole, |this, member| !this.is_subset(member, taken));
        Ok(if ty == TypeId::UNKNOWN { self.recombined(left) } else { left })
    }

    /// The same for `instanceof`, which goes by heritage rather than by structure.
    pub(super) fn narrow_to_class(
        &mut self,
        ty: TypeId,
        instance: TypeId,
        holds: bool,
    ) -> Narrowed {
        if self.is(ty, TypeFlags::ANY) && (!holds || self.is_object_or_function(instance)) {
            return Ok(ty);
        }
        match holds {
            true => self.narrowed_to_candidate(ty, instance, true),
            false => self.try_filter(ty, |this, member| !this.is_derived(member, instance)),
        }
    }

    fn is_object_or_function(&mut self, ty: TypeId) -> bool {
        self.is_global_type(ty, Global::Object) || self.is_global_type(ty, Global::Function)
    }

    /// The compiler's `getNarrowedType`.
    fn narrowed_to_candidate(
        &mut self,
        ty: TypeId,
        candidate: TypeId,
        by_heritage: bool,
    ) -> Narrowed {
        if ty == candidate.resolved()? || self.is(ty, TypeFlags::TOP) {
            return Ok(candidate);
        }
        let tests: &[Test<'p>] = match by_heritage {
            true => &[Self::is_derived],
            false => &[
                |this, source, target| this.relate(Relation::StrictSubtype, source, target),
                |this, source, target| this.relate(Relation::Subtype, source, target),
            ],
        };
        self.memo(
            |this| &mut this.flows.candidates,
            (ty, candidate, by_heritage),
            |this| this.common_part(ty, candidate, tests),
        )
    }

    /// The compiler's `getNarrowedTypeWorker`.
    fn common_part(&mut self, ty: TypeId, candidate: TypeId, tests: &[Test<'p>]) -> Narrowed {
        let common = self.try_map(candidate, |this, wanted| {
            match this.try_map(ty, |this, member| this.narrower_of(member, wanted, tests))? {
                TypeId::NEVER => this.try_map(ty, |this, member| {
                    let bound = this.base_constraint(member);
                    let may_be = this.maybe(member, TypeFlags::INSTANTIABLE)
                        && tests[tests.len() - 1](this, wanted, bound).decided()?;
                    Ok(if may_be { this.intersection(&[member, wanted]) } else { TypeId::NEVER })
                }),
                direct => Ok(direct),
            }
        })?;
        Ok(if common != TypeId::NEVER {
            common
        } else if self.relate(Relation::Subtype, candidate, ty).decided()? {
            candidate
        } else if self.is_assignable(ty, candidate).decided()? {
            ty
        } else if self.is_assignable(candidate, ty).decided()? {
            candidate
        } else {
            self.intersection(&[ty, candidate])
        })
    }

    fn narrower_of(&mut self, own: TypeId, wanted: TypeId, tests: &[Test<'p>]) -> Narrowed {
        for test in tests {
            for (source, target) in [(own, wanted), (wanted, own)] {
                if test(self, source, target).decided()? {
                    return Ok(source);
                }
            }
        }
        Ok(TypeId::NEVER)
    }

    /// The compiler's `isTypeDerivedFrom`.
    fn is_derived(&mut self, source: TypeId, target: TypeId) -> Answer {
        let objects = TypeFlags::OBJECT | TypeFlags::NON_PRIMITIVE;
        match (self.get(source), self.get(target)) {
            (Type::Unresolved(cause), _) | (_, Type::Unresolved(cause)) => Answer::Unknown(cause),
            (Type::Union(all), _) => {
                Answer::all(self.list(all).iter().map(|&member| self.is_derived(member, target)))
            }
            (_, Type::Union(any)) => {
                Answer::any(self.list(any).iter().map(|&member| self.is_derived(source, member)))
            }
            (Type::Intersection(any), _) => {
                Answer::any(self.list(any).iter().map(|&member| self.is_derived(member, target)))
            }
            _ if self.is(source, TypeFlags::OPEN) => {
                let bound = self.base_constraint(source);
                self.nested(|this| this.is_derived(bound, target))
            }
            _ if self.is_empty_anonymous(target) => self.is(source, objects).into(),
            _ if self.is_global_type(target, Global::Object) => {
                (self.is(source, objects) && !self.is_empty_anonymous(source)).into()
            }
            _ if self.is_global_type(target, Global::Function) => {
                Answer::from(self.is(source, TypeFlags::OBJECT)).and(|| {
                    self.is_function_like(source).map_or_else(Answer::Unknown, Answer::from)
                })
            }
            _ if self.is_array(target) && self.is_array_or_tuple(source) => Answer::Yes,
            (Type::Reference { target: derived, .. }, Type::Reference { target: base, .. }) => {
                self.derives_from(derived, base)
            }
            _ => (source == target).into(),
        }
    }

    /// The compiler's `narrowTypeByInstanceof`.
    pub(super) fn narrow_by_instanceof(
        &mut self,
        ty: TypeId,
        class: NodeRef,
        holds: bool,
    ) -> Narrowed {
        let constructor = self.type_of_expression(class).resolved()?;
        if self.is(constructor, TypeFlags::ANY) {
            return Ok(ty);
        }
        if let Some(guarded) = self.has_instance_predicate(constructor) {
            return self.narrow_to_class(ty, guarded, holds);
        }
        let instance = self.try_map(constructor, Self::instance_type)?;
        if !holds && (!self.is(instance, TypeFlags::OBJECT) || self.is_empty_anonymous(instance)) {
            return Ok(ty);
        }
        self.narrow_to_class(ty, instance, holds)
    }

    fn has_instance_predicate(&mut self, constructor: TypeId) -> Option<TypeId> {
        let key = PropertyKey::Symbol(UniqueSymbol::WellKnown(Name::new("hasInstance")));
        let method = self.declared_property(constructor, key).found()?;
        let method = self.property_type(&method);
        let signature = self.single_call(method)?;
        let signature = self.erased(signature);
        let Predicate { parameter: Some(0), ty, .. } = self.predicate(signature)? else {
            return None;
        };
        ty
    }

    /// The compiler's `getInstanceType`.
    fn instance_type(&mut self, constructor: TypeId) -> Narrowed {
        if let Some(prototype) =
            self.member_type(constructor, PropertyKey::named("prototype")).found()
            && !self.is(prototype, TypeFlags::ANY)
        {
            return Ok(prototype);
        }
        let mut made = Types::new();
        for signature in self.signatures(constructor, SignatureKind::Construct)? {
            let erased = self.erased(signature);
            made.push(self.return_type(erased));
        }
        Ok(if made.is_empty() { TypeId::EMPTY_OBJECT } else { self.union(&made) })
    }
}
