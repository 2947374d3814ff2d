//! What iterables and iterators yield, return and take.

use soundcheck_symbols::Name;

use super::Typed;
use crate::{
    Answer, Cause, Checker, PropertyKey, SignatureKind, Type, TypeFlags, TypeId, Types,
    UniqueSymbol,
};

#[derive(Clone, Copy)]
pub(super) struct Iteration {
    pub yields: TypeId,
    pub returns: TypeId,
    /// What `next` takes.
    pub takes: TypeId,
}

type Found = Result<Option<Iteration>, Cause>;

impl Checker<'_> {
    /// What `for...of`, or `for await...of`, takes out of a value of this type. A member that cannot
    /// be iterated adds nothing.
    pub fn iterated(&mut self, ty: TypeId, is_async: bool) -> TypeId {
        self.iterated_or(ty, is_async, TypeId::NEVER)
    }

    /// The same for a value that the code does iterate, so that failing to is a gap in the core.
    pub(super) fn element_of_iterable(&mut self, ty: TypeId, is_async: bool) -> TypeId {
        self.iterated_or(ty, is_async, TypeId::unresolved(Cause::Unsupported))
    }

    fn iterated_or(&mut self, ty: TypeId, is_async: bool, otherwise: TypeId) -> TypeId {
        if let Some(element) = self.array_element(ty).filter(|_| !is_async) {
            return element;
        }
        let present = self.without(ty, TypeFlags::NULLABLE);
        self.map_union(present, |this, member| match this.iteration(member, is_async) {
            Ok(Some(iteration)) => iteration.yields,
            // Before ES2015 the library has no iterators, and only lists and strings are iterated.
            Ok(None) => this.access_by_key(member, TypeId::NUMBER).unwrap_or(otherwise),
            Err(cause) => TypeId::unresolved(cause),
        })
    }

    /// Of a union, those of its members that can be iterated count.
    /// See the compiler's `getIterationTypesOfIterable`.
    pub(super) fn iteration(&mut self, ty: TypeId, is_async: bool) -> Found {
        self.memo(
            |this| &mut this.expressions.iterations,
            (ty, is_async),
            |this| this.find_iteration(ty, is_async),
        )
    }

    fn find_iteration(&mut self, ty: TypeId, is_async: bool) -> Found {
        if self.is(ty.resolved()?, TypeFlags::ANY) {
            return Ok(Some(Iteration { yields: ty, returns: ty, takes: ty }));
        }
        let ty =
            if self.is(ty, TypeFlags::OPEN) { self.base_constraint(ty).resolved()? } else { ty };
        if let Type::Union(members) = self.get(ty) {
            let found: Result<Vec<_>, _> =
                self.list(members).iter().map(|&member| self.iteration(member, is_async)).collect();
            let found: Vec<_> = found?.into_iter().flatten().collect();
            let all = |part: fn(&Iteration) -> TypeId| found.iter().map(part).collect::<Types>();
            return Ok((!found.is_empty()).then(|| Iteration {
                yields: self.union(&all(|member| member.yields)),
                returns: self.union(&all(|member| member.returns)),
                takes: self.intersection(&all(|member| member.takes)),
            }));
        }
        let mut found = self.library_iteration(ty);
        for method in ["asyncIterator", "iterator"].into_iter().skip(usize::from(!is_async)) {
            if found.is_none() {
                let key = PropertyKey::Symbol(UniqueSymbol::WellKnown(Name::new(method)));
                found = match self.result_of_method(ty, key) {
                    Ok(Some(iterator)) if method != "iterator" => {
                        return self.iterator_types(iterator, true);
                    }
                    Ok(Some(iterator)) => self.iterator_types(iterator, false)?,
                    Err(cause) if cause != Cause::MissingLibrary || method == "iterator" => {
                        return Err(cause);
                    }
                    _ => None,
                };
            }
        }
        Ok(found.map(|iteration| match is_async {
            true => Iteration {
                yields: self.awaited(iteration.yields),
                returns: self.awaited(iteration.returns),
                ..iteration
            },
            false => iteration,
        }))
    }

    /// The standard library's iterables and iterators say it all in their type arguments.
    fn library_iteration(&mut self, ty: TypeId) -> Option<Iteration> {
        if self.is_array_or_tuple(ty) {
            let elements = self.list_elements(ty);
            let returns = if self.options.strict_builtin_iterator_return {
                TypeId::UNDEFINED
            } else {
                TypeId::ANY
            };
            return Some(Iteration {
                yields: self.union_of_elements(&elements),
                returns,
                takes: TypeId::UNKNOWN,
            });
        }
        let Type::Reference { target, .. } = self.get(ty) else { return None };
        let name = self.program.symbol(target).name.as_str();
        let is_known = matches!(
            name.strip_prefix("Async").unwrap_or(name),
            "Iterable" | "Iterator" | "IterableIterator" | "IteratorObject" | "Generator"
        );
        match self.type_arguments(ty)[..] {
            [yields, returns, takes, ..] if is_known && self.program.is_global(target, name) => {
                Some(Iteration { yields, returns, takes })
            }
            _ => None,
        }
    }

    fn result_of_method(&mut self, ty: TypeId, key: PropertyKey) -> Result<Option<TypeId>, Cause> {
        let Some(method) = self.property(ty, key).decided()? else { return Ok(None) };
        let method = self.property_type(&method);
        if self.is(method, TypeFlags::ANY) {
            return Ok(Some(method));
        }
        let signatures = self.signatures(method, SignatureKind::Call)?;
        let results: Types =
            signatures.into_iter().map(|signature| self.return_type(signature)).collect();
        Ok((!results.is_empty()).then(|| self.intersection(&results)))
    }

    /// The compiler's `getIterationTypesOfIterator`.
    fn iterator_types(&mut self, iterator: TypeId, is_async: bool) -> Found {
        if self.is(iterator.resolved()?, TypeFlags::ANY | TypeFlags::UNION) {
            return self.iteration(iterator, is_async);
        }
        if let Some(known) = self.library_iteration(iterator) {
            return Ok(Some(known));
        }
        let next = PropertyKey::named("next");
        let Some(result) = self.result_of_method(iterator, next)? else { return Ok(None) };
        let result = if is_async { self.awaited(result) } else { result };
        let method = self.type_under_key(iterator, next, false)?;
        let signature = self
            .signatures(method, SignatureKind::Call)?
            .first()
            .map(|&signature| self.signature(signature));
        Ok(Some(Iteration {
            yields: self.value_when_done(result, TypeId::FALSE)?,
            returns: self.value_when_done(result, TypeId::TRUE)?,
            takes: signature
                .and_then(|signature| self.type_at(&signature, 0))
                .unwrap_or(TypeId::UNKNOWN),
        }))
    }

    fn value_when_done(&mut self, result: TypeId, done: TypeId) -> Typed {
        let matching = self.try_filter(result, |this, member| {
            match this.member_type(member, PropertyKey::named("done")).found() {
                Some(own) => this.is_assignable(done, own),
                None => Answer::from(done == TypeId::FALSE),
            }
        })?;
        self.type_under_key(matching, PropertyKey::named("value"), false)
    }
}
