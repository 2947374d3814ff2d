//! What classes and interfaces extend and implement.

use soundcheck_symbols::{Kind, Module, NodeId, SymbolFlags};

use crate::{Limit, NodeRef, Semantics, SymbolRef, TypeId};

/// One type after `extends` or `implements`.
pub struct HeritageClause {
    /// The class or interface.
    pub owner: NodeRef,
    /// A `TypeReference`, or the expression that a class extends.
    pub base: NodeRef,
    pub is_implements: bool,
}

impl HeritageClause {
    /// The clauses of a class or interface, and none for any other node.
    pub fn all_of(module: &Module, owner: NodeRef) -> impl Iterator<Item = Self> {
        let (superclass, listed, is_implements): (_, &[NodeId], _) = match module.kind(owner.node) {
            Kind::Class(id) => {
                (module.class(id).extends, module.list(module.class(id).implements), true)
            }
            Kind::Interface { extends, .. } => (None, module.list(extends), false),
            _ => (None, &[], false),
        };
        let clause = move |base, is_implements| Self { owner, base: owner.to(base), is_implements };
        let superclass = superclass.map(|base| clause(base, false));
        superclass.into_iter().chain(listed.iter().map(move |&base| clause(base, is_implements)))
    }

    /// The owner's instance type and the base's, with the owner's `this` in both.
    pub fn instance_types(&self, sema: &mut Semantics) -> Option<(TypeId, TypeId)> {
        let symbol = sema.declared_symbol(self.owner)?;
        let checker = &mut *sema.checker;
        let base = match checker.kind(self.base) {
            Kind::TypeReference { .. } => checker.type_of_annotation(self.base),
            _ => {
                checker.base_constructor(symbol)?;
                *checker.bases(symbol).first()?
            }
        };
        let (own, this) = (checker.declared_type(symbol), checker.this_type(symbol));
        Some((checker.with_this(own, this), checker.with_this(base, this)))
    }

    /// For a class that extends another, the types of the two constructors.
    pub fn static_types(&self, sema: &mut Semantics) -> Option<(TypeId, TypeId)> {
        let class = sema.declared_symbol(self.owner).filter(|_| !self.is_implements)?;
        let base = sema.checker.base_constructor(class)?;
        Some((sema.checker.type_of_symbol(class), base))
    }
}

impl Semantics<'_, '_> {
    /// What a class or interface extends, in terms of its own type parameters.
    pub fn bases(&mut self, symbol: SymbolRef) -> Vec<TypeId> {
        self.checker.bases(symbol).to_vec()
    }

    /// A class or interface, and all that it extends or implements, the nearest first.
    pub fn supertypes(&mut self, symbol: SymbolRef) -> Vec<SymbolRef> {
        let mut all = vec![symbol];
        let mut next = 0;
        while let Some(&symbol) = all.get(next).filter(|_| self.within(Limit::Ancestors, next)) {
            for owner in self.type_declarations(symbol) {
                for clause in HeritageClause::all_of(self.module(owner.file), owner) {
                    let Some((_, base)) = clause.instance_types(self) else { continue };
                    for part in self.intersection_members(base) {
                        let named = self.instance_of(part).or_else(|| Some(self.alias_of(part)?.0));
                        all.extend(named.filter(|base| !all.contains(base)));
                    }
                }
            }
            next += 1;
        }
        all
    }

    pub fn class_declaration(&self, symbol: SymbolRef) -> Option<NodeRef> {
        Some(self.checker.class_declaration(symbol)?.0)
    }

    /// A class's declaration and those of its base classes, as far as they can be named.
    pub fn class_chain(&mut self, class: NodeRef) -> Vec<NodeRef> {
        let mut chain = vec![class];
        while let Some(base) = self.base_class(chain[chain.len() - 1])
            && !chain.contains(&base)
            && self.within(Limit::Ancestors, chain.len())
        {
            chain.push(base);
        }
        chain
    }

    fn base_class(&mut self, class: NodeRef) -> Option<NodeRef> {
        let base = self.module(class.file).as_class(class.node)?.extends?;
        let symbol = self.resolve(class.to(base), SymbolFlags::VALUE).ok()?;
        self.class_declaration(symbol)
    }

    /// The members in the project that implement or override `member`: those of the classes below
    /// its owner, and those of the object literals that are written for its owner. That takes
    /// types, so `is_wanted` is asked first.
    pub fn implementations(
        &mut self,
        member: NodeRef,
        mut is_wanted: impl FnMut(&mut Self, NodeRef) -> bool,
    ) -> Vec<NodeRef> {
        let Some(name) = self.name(member) else { return Vec::new() };
        let candidates = self.members_with_code(name);
        let implements = |&candidate: &NodeRef| {
            candidate != member
                && is_wanted(self, candidate)
                && self.implements(candidate, member) == Some(true)
        };
        candidates.iter().copied().filter(implements).collect()
    }

    fn implements(&mut self, candidate: NodeRef, member: NodeRef) -> Option<bool> {
        let (holder, owner) = (self.parent(candidate)?, self.parent(member)?);
        if let Kind::Class(_) = self.kind(holder) {
            let named = match self.kind(owner) {
                Kind::TypeLiteral(_) => self.parent(owner)?,
                _ => owner,
            };
            let (class, named) = (self.declared_symbol(holder)?, self.declared_symbol(named)?);
            return Some(self.supertypes(class).contains(&named));
        }
        Some(self.contextual_member(candidate)? == member)
    }

    /// The declaration of the property that a member of an object literal is written for.
    pub fn contextual_member(&mut self, member: NodeRef) -> Option<NodeRef> {
        let key = self.member_key(member)?;
        let wanted = self.contextual_type(self.parent(member)?)?;
        let wanted = self.non_nullable(wanted);
        self.declared_property(wanted, key).found()?.declaration
    }
}
