//! `extends` and `implements`: the places where a whole type is taken for another.

use soundcheck_compat::{Checker, NodeRef, TypeId};
use soundcheck_symbols::{Kind, Module, NodeId};

/// One type after `extends` or `implements`.
pub(crate) struct Clause {
    /// The class or interface.
    pub owner: NodeRef,
    /// A `TypeReference`, or the expression that a class extends.
    pub base: NodeRef,
    pub is_implements: bool,
}

impl Clause {
    /// The clauses of a class or interface, and none for any other node.
    pub(crate) fn all_of(module: &Module, owner: NodeRef) -> impl Iterator<Item = Self> {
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

    /// The instance type that is being declared.
    pub(crate) fn source(&self, checker: &mut Checker) -> Option<TypeId> {
        checker.start_query();
        let symbol = checker.program.declared_symbol(self.owner)?;
        Some(checker.declared_type(symbol))
    }

    /// The base's instance type, in which `this` is the `this` of the owner.
    pub(crate) fn target(&self, checker: &mut Checker) -> Option<TypeId> {
        checker.start_query();
        let symbol = checker.program.declared_symbol(self.owner)?;
        let base = match checker.kind(self.base) {
            Kind::TypeReference { .. } => checker.type_of_annotation(self.base),
            _ => {
                checker.base_constructor(symbol)?;
                *checker.bases(symbol).first()?
            }
        };
        let this = checker.this_type(symbol);
        Some(checker.with_this(base, this))
    }
}
