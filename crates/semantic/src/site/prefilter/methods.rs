//! Whether a member that is read may be a method that needs its object, by its name alone.

use soundcheck_symbols::{FunctionKind, Kind, Name, SymbolFlags};

use super::evidence::{function_of, is_accessor};
use super::reasons::is_at_hand;
use crate::syntax::{local_declaration, local_symbol};
use crate::{NodeRef, Semantics};

/// What the project declares under a name. The most telling comes last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum NameUse {
    Undeclared,
    Data,
    Function,
    MethodWithThis,
}

impl Semantics<'_, '_> {
    /// The pre-filter for reading `name` from `object`, which is `None` for a parameter's pattern.
    /// `is_called` says that the variable which gets the member is called, or not used at all.
    pub fn may_need_receiver(
        &mut self,
        object: Option<NodeRef>,
        name: Name,
        is_called: bool,
    ) -> bool {
        let is_global = object.is_some_and(|object| {
            matches!(self.kind(object), Kind::Ident(_))
                && local_symbol(self.module(object.file), object.node).is_none()
        });
        if !self.has_prefilters || is_global {
            return true;
        }
        match self.memo(|caches| &mut caches.name_uses, name, |sema| use_of(sema, name)) {
            NameUse::Undeclared | NameUse::MethodWithThis => object.is_some() || is_called,
            NameUse::Function => object.is_some_and(|object| is_at_hand(self, object, 0)),
            NameUse::Data => object.is_some_and(|object| is_foreign_object(self, object)),
        }
    }
}

/// Whether a name is declared with a library's or a dependency's class, or set to a new one.
fn is_foreign_object(sema: &mut Semantics, object: NodeRef) -> bool {
    let module = sema.module(object.file);
    let Some(
        Kind::Variable { annotation, initializer, .. }
        | Kind::Parameter { annotation, initializer, .. },
    ) = local_declaration(module, object.node).map(|declaration| module.kind(declaration))
    else {
        return false;
    };
    let class = match annotation.or(initializer).map(|given| module.kind(given)) {
        Some(Kind::TypeReference { name, .. }) => sema.resolve(object.to(name), SymbolFlags::TYPE),
        Some(Kind::New { callee, .. }) => sema.resolve(object.to(callee), SymbolFlags::VALUE),
        _ => return false,
    };
    class.is_ok_and(|class| {
        !sema.is_source(class.file) && !sema.symbol_flags(class).contains(SymbolFlags::TYPE_ALIAS)
    })
}

fn use_of(sema: &Semantics, name: Name) -> NameUse {
    let of_member = |&member: &NodeRef| {
        let module = sema.module(member.file);
        match (function_of(sema, member), module.kind(member.node)) {
            (Some(function), _) if is_accessor(sema, function) => NameUse::Data,
            (Some(function), _) => {
                let has_this = module.as_function(function.node).is_some_and(|syntax| {
                    let mut nodes = module.subtree(function.node);
                    syntax.kind != FunctionKind::Arrow
                        && (syntax.this_type.is_some()
                            || nodes
                                .any(|node| matches!(module.kind(node), Kind::This | Kind::Super)))
                });
                if has_this { NameUse::MethodWithThis } else { NameUse::Function }
            }
            // A value that is written in a literal may be any method.
            (_, Kind::PropertyAssignment { value, .. })
                if !matches!(
                    module.kind(value),
                    Kind::String(_)
                        | Kind::Number(_)
                        | Kind::Boolean(_)
                        | Kind::Template { .. }
                        | Kind::ArrayLiteral(_)
                        | Kind::ObjectLiteral(_)
                ) =>
            {
                NameUse::Undeclared
            }
            (_, Kind::Property { annotation: Some(annotation), .. })
                if matches!(
                    module.kind(annotation),
                    Kind::TypeQuery { .. } | Kind::IndexedAccessType { .. }
                ) =>
            {
                NameUse::Function
            }
            _ => NameUse::Data,
        }
    };
    sema.members_named(name).iter().map(of_member).max().unwrap_or(NameUse::Undeclared)
}
