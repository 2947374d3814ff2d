//! What the sound relations let pass, and what they leave to a declaration's own check.

use soundcheck_symbols::{FunctionKind, Kind};

use super::{Relater, Relation};
use crate::{Answer, Checker, NodeRef, Signature, SymbolRef, Type, TypeId, Types};

impl Checker<'_> {
    /// The standard library's own methods, constructors, and a method that is written only to
    /// get bivariance.
    pub(super) fn may_narrow_on_purpose(&self, own: &Signature, wanted: &Signature) -> bool {
        let is_constructor = |it: NodeRef| {
            self.module(it.file)
                .as_function(it.node)
                .is_some_and(|it| it.kind == FunctionKind::Constructor)
        };
        own.declaration.is_some_and(|it| self.is_library(it.file))
            || wanted
                .declaration
                .is_some_and(|it| is_constructor(it) || self.is_bivariance_hack(it))
    }

    /// `{ bivarianceHack(event: E): void }["bivarianceHack"]`, under any name.
    pub fn is_bivariance_hack(&self, method: NodeRef) -> bool {
        let module = self.module(method.file);
        let mut around = module.ancestors(method.node).map(|it| module.kind(it));
        matches!(
            (around.next(), around.next()),
            (Some(Kind::TypeLiteral(_)), Some(Kind::IndexedAccessType { .. }))
        ) || module.name(method.node).is_some_and(|name| {
            ["bivarian", "Bivarian"].iter().any(|mark| name.as_str().contains(mark))
        })
    }

    /// The instantiation of `base` that a class or interface extends or implements, at any distance.
    pub fn as_ancestor(&mut self, ty: TypeId, base: SymbolRef) -> Option<TypeId> {
        let (mut pending, mut seen) = (vec![ty], Vec::new());
        while let Some(next) = pending.pop() {
            let Type::Reference { target, .. } = self.get(next) else { continue };
            if target == base {
                return Some(next);
            }
            if !seen.contains(&target) {
                self.spend(1).ok()?;
                seen.push(target);
                pending.extend(self.implemented(next, target));
                pending.extend(self.bases_of_reference(next));
            }
        }
        None
    }

    fn implemented(&mut self, instance: TypeId, class: SymbolRef) -> Types {
        let Some((node, class)) =
            self.class_declaration(class).filter(|(_, it)| !it.implements.is_empty())
        else {
            return Types::new();
        };
        let Ok(mapper) = self.reference_mapper(instance) else { return Types::new() };
        self.types_of_annotations(node, class.implements)
            .into_iter()
            .map(|it| self.instantiate(it, mapper))
            .collect()
    }
}

impl Relater<'_, '_> {
    /// Asks another relation on the way, so that the reason goes on through it.
    pub(super) fn under(
        &mut self,
        relation: Relation,
        ask: impl FnOnce(&mut Self) -> Answer,
    ) -> Answer {
        let outer = std::mem::replace(&mut self.relation, relation);
        let path = std::mem::take(&mut self.path);
        let answer = ask(self);
        (self.relation, self.path) = (outer, path);
        answer
    }

    /// A faulty override is found where it is declared, so a subtype passes for its ancestor.
    pub(super) fn fits_by_heritage(&mut self, source: TypeId, target: TypeId) -> bool {
        let (
            Relation::SoundParameters,
            Type::Reference { target: own, .. },
            Type::Reference { target: base, .. },
        ) = (self.relation, self.get(source), self.get(target))
        else {
            return false;
        };
        own != base
            && self.as_ancestor(source, base).is_some_and(|ancestor| {
                self.quietly(|this| this.related(ancestor, target)) == Answer::Yes
            })
    }
}
