//! A variable, or a path of fields, in terms that hold across functions.

use smallvec::SmallVec;

use crate::checks::prelude::*;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub root: Root,
    pub names: SmallVec<[Name; 2]>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Root {
    /// With the function or field that binds it.
    This(NodeRef),
    Variable(SymbolRef),
}

impl Root {
    /// What `this` is at or inside a node.
    pub(super) fn this_in(module: &Module, node: NodeRef) -> Option<Self> {
        let mut around = std::iter::once(node.node).chain(module.ancestors(node.node));
        around
            .find(|&outer| syntax::binds_this(module, outer))
            .map(|binder| Self::This(node.to(binder)))
    }
}

impl Place {
    pub(super) fn of(sema: &mut Semantics, value: NodeRef) -> Option<Self> {
        let module = sema.module(value.file);
        let (mut node, mut names) =
            (syntax::without_assertions(module, value.node), SmallVec::new());
        while let Some((object, access)) = Access::of(module, node) {
            names.insert(0, access.name().filter(|_| names.len() < Limit::PathLength.value())?);
            node = syntax::without_assertions(module, object);
        }
        let this =
            syntax::constant_value(module, node).filter(|&own| module.kind(own) == Kind::This);
        let root = match module.kind(this.unwrap_or(node)) {
            Kind::This | Kind::Super => Root::this_in(module, value.to(this.unwrap_or(node)))?,
            Kind::Ident(used) if used.symbol.is_some() => {
                Root::Variable(sema.resolve(value.to(node), SymbolFlags::VALUE).ok()?)
            }
            _ => return None,
        };
        Some(Self { root, names })
    }

    /// The names that lead from `outer` to this place.
    pub(super) fn below(&self, outer: &Self) -> Option<&[Name]> {
        self.names.strip_prefix(&outer.names[..]).filter(|_| self.root == outer.root)
    }

    /// Whether any function can name it.
    pub(super) fn is_top_level(&self, sema: &Semantics) -> bool {
        matches!(self.root, Root::Variable(symbol)
            if sema.module(symbol.file).symbol(symbol.symbol).scope == soundcheck_symbols::ScopeId::TOP)
    }

    /// Whether it outlives a call of the function that uses it, whoever the caller is.
    pub(super) fn is_kept(&self, sema: &Semantics) -> bool {
        matches!(self.root, Root::This(_)) || self.is_top_level(sema)
    }

    /// Whether, by syntax, the code that a call runs could get hold of this place.
    pub(super) fn may_reach(&self, sema: &mut Semantics, call: NodeRef) -> bool {
        let module = sema.module(call.file);
        let (Kind::Call { callee, arguments, .. } | Kind::New { callee, arguments, .. }) =
            module.kind(call.node)
        else {
            return false;
        };
        let receiver = Access::of(module, callee).map(|(object, _)| object);
        let is_closure = |name| {
            let symbol = syntax::local_symbol(module, name).map(|symbol| module.symbol(symbol));
            symbol.is_some_and(|symbol| {
                symbol.scope != soundcheck_symbols::ScopeId::TOP
                    && !symbol.flags.contains(SymbolFlags::PARAMETER)
            })
        };
        self.is_top_level(sema)
            || is_closure(callee)
            || module.list(arguments).iter().chain(&receiver).any(|&operand| {
                module.as_function(operand).is_some()
                    && module.subtree(operand).any(|inner| match (module.kind(inner), self.root) {
                        (Kind::This, Root::This(_)) => true,
                        (Kind::Ident(used), Root::Variable(own)) => {
                            used.symbol == Some(own.symbol) || is_closure(inner)
                        }
                        _ => false,
                    })
                    || Self::of(sema, call.to(operand)).is_some_and(|outer| {
                        self.below(&outer).is_some_and(|rest| !rest.is_empty())
                    })
            })
    }
}
