//! Escape analysis: whether somebody else still holds a value, and so would see a write to it.

use soundcheck_symbols::{FunctionKind, Kind, NodeId, SymbolFlags};

use crate::syntax::{local_declaration, local_symbol};
use crate::{
    Access, Effects, Limit, NodeRef, Returns, Scope, Semantics, Slot, Source, Trace, Visit,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sharing {
    /// Also a value that comes from out of sight.
    Fresh,
    /// Only a local variable holds it, which is never read again.
    Unread,
    Shared,
}

impl Semantics<'_, '_> {
    /// Who else has the part of `value` at the end of `path`.
    pub fn sharing(&mut self, value: NodeRef, path: &[Access]) -> Sharing {
        let mut is_copy = false;
        let holder = Trace::new(value, path, Scope::Callees).find(self, |sema, source| {
            let library = sema.library_call(source.node);
            is_copy |= sema.is_copy(source.node);
            match sema.kind(source.node) {
                Kind::Ident(_) if sema.hands_over(source) => Visit::Enter,
                Kind::Member { .. } if sema.is_getter(source.node) => Visit::Enter,
                Kind::Ident(_) | Kind::This | Kind::Member { .. } | Kind::Index { .. } => {
                    Visit::Found(())
                }
                _ => match library {
                    Some(call) if call.effects.contains(Effects::REMOVES) => Visit::Skip,
                    // A frozen object refuses a write, whoever holds it.
                    Some(call)
                        if call.returns == Returns::Item
                            || call.effects.contains(Effects::FREEZES) =>
                    {
                        Visit::Found(())
                    }
                    _ => Visit::Enter,
                },
            }
        });
        let module = self.module(value.file);
        let is_kept = match Slot::of(module, value.node).and_then(|slot| slot.root(module)) {
            _ if is_copy || local_symbol(module, value.node).is_none() => false,
            Some(Slot::Return(_)) => false,
            Some(Slot::Assignment(target)) => matches!(module.kind(target), Kind::Ident(_)),
            Some(Slot::Argument { call, .. }) => {
                module.children(call).next().is_none_or(|callee| module.kind(callee) != Kind::Super)
            }
            _ => true,
        };
        match holder {
            Some(()) => Sharing::Shared,
            None if is_kept => Sharing::Unread,
            None => Sharing::Fresh,
        }
    }

    /// Whether a name is a local variable, or an argument in sight, that is not read after this.
    fn hands_over(&mut self, source: &Source) -> bool {
        let (name, module) = (source.node, self.module(source.node.file));
        let (Some(symbol), Some(declaration)) =
            (local_symbol(module, name.node), local_declaration(module, name.node))
        else {
            return false;
        };
        let home = self.flow_container(name.to(declaration));
        let is_local = match module.kind(declaration) {
            Kind::Parameter { .. } => source.route.calls().any(|(_, function)| function == home),
            _ if module.symbol(symbol).flags.contains(SymbolFlags::EXPORTED) => false,
            // A module's variable is there to be read, unless it only names a copy.
            Kind::Variable { annotation: None, initializer: Some(value), .. }
                if home.node == NodeId::ROOT =>
            {
                self.is_copy(name.to(value))
            }
            _ => home.node != NodeId::ROOT,
        };
        let uses = module.uses(symbol);
        is_local
            && self.within(Limit::Neighbors, uses.len())
            && uses.iter().map(|&used| name.to(used)).all(|used| {
                used == name && self.flow_container(name) == home
                    || self.flow_container(used) == home && !self.may_follow(name, used)
                    || source.route.innermost_call().is_some()
            })
    }

    fn is_copy(&mut self, value: NodeRef) -> bool {
        let module = self.module(value.file);
        match module.kind(value.node) {
            Kind::ArrayLiteral(all) | Kind::ObjectLiteral(all) => module
                .list(all)
                .iter()
                .any(|&member| matches!(module.kind(member), Kind::Spread(_))),
            _ => self.library_call(value).is_some_and(|call| {
                matches!(call.returns, Returns::Copy | Returns::Results)
                    || call.returns == Returns::ArgumentCopy
                        && matches!(module.kind(value.node), Kind::Call { .. })
            }),
        }
    }

    fn is_getter(&mut self, access: NodeRef) -> bool {
        let member = self.accessed_property(access).and_then(|property| property.declaration);
        member.and_then(|member| self.module(member.file).as_function(member.node)).is_some_and(
            |function| function.kind == FunctionKind::Getter && function.body.is_some(),
        )
    }
}
