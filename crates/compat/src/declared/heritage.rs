//! What classes and interfaces extend.

use std::rc::Rc;

use soundcheck_symbols::{Class, Kind, SymbolFlags};

use crate::{
    Answer, Cause, Checker, NodeRef, Origin, SignatureId, SignatureKind, SymbolRef, Type,
    TypeFlags, TypeId, Types,
};

impl<'p> Checker<'p> {
    pub fn class_declaration(&self, symbol: SymbolRef) -> Option<(NodeRef, &'p Class)> {
        self.program.declarations(symbol).into_iter().find_map(|declaration| {
            Some((declaration, self.module(declaration.file).as_class(declaration.node)?))
        })
    }

    /// The class that this is an instance type of.
    pub fn class_of(&self, ty: TypeId) -> Option<SymbolRef> {
        let Type::Reference { target, .. } = self.get(ty) else { return None };
        self.symbol_flags(target).contains(SymbolFlags::CLASS).then_some(target)
    }

    /// The base types of a class or interface, in terms of its own type parameters. A base that we
    /// cannot work out is there as an unresolved type. See the compiler's `getBaseTypes`.
    pub fn bases(&mut self, target: SymbolRef) -> Rc<[TypeId]> {
        self.memo(
            |this| &mut this.declared.bases,
            target,
            |this| {
                let mut bases: Types = this.base_instance(target).into_iter().collect();
                for declaration in this.type_declarations(target) {
                    if let Kind::Interface { extends, .. } = this.kind(declaration) {
                        bases.extend(this.types_of_annotations(declaration, extends));
                    }
                }
                bases[..].into()
            },
        )
    }

    /// The base of a class or interface that adds nothing to it, and is compared as that base.
    /// See the compiler's `getSingleBaseForNonAugmentingSubtype`.
    pub(crate) fn sole_base(&mut self, target: SymbolRef) -> Option<TypeId> {
        let first =
            target.file.node(*self.module(target.file).symbol(target.symbol).declarations.first()?);
        let is_empty = |declaration: &NodeRef| {
            self.module(declaration.file).members(declaration.node).is_empty()
        };
        if !is_empty(&first) || !self.type_declarations(target).iter().all(is_empty) {
            return None;
        }
        let extends = self
            .class_declaration(target)
            .and_then(|(node, class)| Some(self.kind(node.to(class.extends?))));
        let [base] = self.bases(target)[..] else { return None };
        let is_named =
            extends.is_none_or(|kind| matches!(kind, Kind::Ident(_) | Kind::Member { .. }));
        (is_named
            && self.is(base, TypeFlags::OBJECT | TypeFlags::INTERSECTION | TypeFlags::ANY)
            && !self.is(base, TypeFlags::HAS_UNRESOLVED))
        .then_some(base)
    }

    /// The base types of a reference, with its arguments and its `this`.
    pub fn bases_of_reference(&mut self, ty: TypeId) -> Types {
        let Type::Reference { target, .. } = self.get(ty) else { return Types::new() };
        let bases = self.bases(target);
        if bases.is_empty() {
            return Types::new();
        }
        let mapper = match self.reference_mapper(ty) {
            Ok(mapper) => mapper,
            Err(cause) => return Types::from_slice(&[TypeId::unresolved(cause)]),
        };
        let this = self.this_type(target);
        let this = self.instantiate(this, mapper);
        let seen_from_here = |&base: &TypeId| {
            let base = self.instantiate(base, mapper);
            self.with_this(base, this)
        };
        bases.iter().map(seen_from_here).collect()
    }

    /// The type of the expression after a class's `extends`.
    /// See the compiler's `getBaseConstructorTypeOfClass`.
    pub fn base_constructor(&mut self, class: SymbolRef) -> Option<TypeId> {
        let (node, class) = self.class_declaration(class)?;
        Some(self.type_of_expression(node.to(class.extends?))).filter(|&base| base != TypeId::NULL)
    }

    /// The type parameter that a mixin class extends.
    pub(super) fn mixin_base(&mut self, class: SymbolRef) -> Option<TypeId> {
        if self.outer_parameters_of(class).is_empty() {
            return None;
        }
        let base = self.base_constructor(class)?;
        self.intersection_members(base)
            .iter()
            .copied()
            .find(|&member| self.is(member, TypeFlags::VARIABLE))
    }

    fn base_instance(&mut self, class: SymbolRef) -> Option<TypeId> {
        let constructor = self.base_constructor(class)?;
        if self.is(constructor, TypeFlags::ANY | TypeFlags::UNRESOLVED) {
            return Some(constructor);
        }
        if let Type::Object { origin: Origin::Value(base), mapper } = self.get(constructor)
            && self.class_declaration(base).is_some()
        {
            let (node, class) = self.class_declaration(class)?;
            let arguments = self.types_of_annotations(node, class.extends_arguments);
            let instance = self.apply_symbol(base, &arguments);
            return Some(self.instantiate(instance, mapper));
        }
        let first = self
            .base_constructors(class)
            .and_then(|all| all.first().copied().ok_or(Cause::Unsupported));
        Some(first.map_or_else(TypeId::unresolved, |first| self.return_type(first)))
    }

    /// The base's construct signatures that take the type arguments after `extends`, applied to them.
    /// See the compiler's `getInstantiatedConstructorsForTypeArguments`.
    pub(crate) fn base_constructors(
        &mut self,
        class: SymbolRef,
    ) -> Result<Vec<SignatureId>, Cause> {
        let (Some(constructor), Some((node, class))) =
            (self.base_constructor(class), self.class_declaration(class))
        else {
            return Ok(Vec::new());
        };
        let arguments = self.types_of_annotations(node, class.extends_arguments);
        let mut signatures = self.signatures(constructor, SignatureKind::Construct)?;
        signatures.retain(|&signature| self.takes_type_arguments(signature, arguments.len()));
        Ok(signatures
            .into_iter()
            .map(|signature| self.apply_signature(signature, &arguments))
            .collect())
    }

    /// Whether a class or interface is `base` or extends it, at any distance.
    /// See the compiler's `hasBaseType`.
    pub fn derives_from(&mut self, derived: SymbolRef, base: SymbolRef) -> Answer {
        self.memo(
            |this| &mut this.declared.derivations,
            (derived, base),
            |this| this.search_bases(derived, base),
        )
    }

    fn search_bases(&mut self, derived: SymbolRef, base: SymbolRef) -> Answer {
        let (mut seen, mut answer) =
            (indexmap::IndexSet::<_, rustc_hash::FxBuildHasher>::from_iter([derived]), Answer::No);
        let mut next = 0;
        while let Some(&current) = seen.get_index(next) {
            if current == base {
                return Answer::Yes;
            }
            for &direct in self.bases(current).iter() {
                for &part in self.intersection_members(direct).iter() {
                    match self.get(part) {
                        Type::Reference { target, .. } => _ = seen.insert(target),
                        Type::Unresolved(cause) => answer = Answer::Unknown(cause),
                        _ => {}
                    }
                }
            }
            next += 1;
        }
        answer
    }
}
