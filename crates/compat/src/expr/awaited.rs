//! What `await` unwraps.

use super::Typed;
use crate::{Cause, Checker, Global, PropertyKey, SignatureKind, Type, TypeFlags, TypeId, Types};

impl Checker<'_> {
    /// What `await` makes of a value of this type. See the compiler's `getAwaitedType`.
    pub fn awaited(&mut self, ty: TypeId) -> TypeId {
        let inner = self.unwrapped(ty);
        if self.may_hide_promise(inner) {
            self.global_type(Global::Awaited, &[inner])
        } else {
            inner
        }
    }

    /// The same, but a type variable stays as it is. See the compiler's `getAwaitedTypeNoAlias`.
    pub(super) fn unwrapped(&mut self, ty: TypeId) -> TypeId {
        if !self.is(ty, TypeFlags::STRUCTURED | TypeFlags::OPEN) {
            return ty;
        }
        let unwrap = |this: &mut Self| match this.get(ty) {
            Type::Union(_) => this.map_union(ty, Self::unwrapped),
            _ if this.may_hide_promise(ty) => ty,
            _ => match this.promised(ty) {
                Ok(Some(inner)) => this.unwrapped(inner),
                Ok(None) => ty,
                Err(cause) => TypeId::unresolved(cause),
            },
        };
        self.memo(|this| &mut this.expressions.awaited, ty, unwrap)
    }

    /// `T` for `Awaited<T>`.
    pub(super) fn without_awaited(&mut self, ty: TypeId) -> TypeId {
        self.map_union(ty, |this, member| this.awaited_operand(member).unwrap_or(member))
    }

    fn awaited_operand(&mut self, ty: TypeId) -> Option<TypeId> {
        let (alias, arguments) =
            self.is(ty, TypeFlags::CONDITIONAL).then(|| self.alias_of(ty))??;
        arguments.first().copied().filter(|_| self.global_symbol(Global::Awaited) == Ok(alias))
    }

    /// The compiler's `isAwaitedTypeNeeded`.
    fn may_hide_promise(&mut self, ty: TypeId) -> bool {
        if !self.is_generic_object(ty) || self.awaited_operand(ty).is_some() {
            return false;
        }
        let bound = self.base_constraint(ty);
        self.is(bound, TypeFlags::TOP | TypeFlags::NON_PRIMITIVE)
            || self.union_members(bound).iter().any(|&member| {
                self.is_empty_anonymous(member) || matches!(self.promised(member), Ok(Some(_)))
            })
    }

    /// What a promise or another thenable hands to its first callback.
    /// See the compiler's `getPromisedTypeOfPromise`.
    pub(super) fn promised(&mut self, ty: TypeId) -> Result<Option<TypeId>, Cause> {
        if self.is_global_type(ty, Global::Promise) || self.is_global_type(ty, Global::PromiseLike)
        {
            return Ok(self.type_arguments(ty).first().copied());
        }
        if self.maybe(ty, TypeFlags::PRIMITIVE) {
            return Ok(None);
        }
        let then = match self.property(ty, PropertyKey::named("then")).decided() {
            Ok(Some(then)) => self.property_type(&then),
            Ok(None) | Err(Cause::MissingLibrary) => return Ok(None),
            Err(cause) => return Err(cause),
        };
        let callback = self.first_parameters(then)?;
        let callback = self.without(callback, TypeFlags::NULLABLE);
        Ok(Some(self.first_parameters(callback)?).filter(|&value| value != TypeId::NEVER))
    }

    fn first_parameters(&mut self, function: TypeId) -> Typed {
        let signatures = self.signatures(function, SignatureKind::Call)?;
        let types: Types = signatures
            .into_iter()
            .filter_map(|signature| self.type_at(&self.signature(signature), 0))
            .collect();
        Ok(self.union_of_supertypes(&types))
    }
}
