//! Interfaces that are empty on purpose, for others to fill by augmentation.

use soundcheck_semantic::syntax::{is_heritage, path_up};

use super::empty_types::type_uses;
use crate::checks::prelude::*;

/// Whether an interface is only looked into: by its own module or, if that never names it, by the
/// rest of the project.
pub(crate) fn is_registry(sema: &mut Semantics, interface: NodeRef) -> bool {
    let Some(symbol) = sema.declared_symbol(interface) else { return false };
    let mut names = type_uses(sema, symbol);
    if names.iter().any(|name| name.file == interface.file) {
        names.retain(|name| name.file == interface.file);
    }
    let role = |name: NodeRef| {
        let reference = sema.parent(name)?;
        Some(role_of(sema, reference))
    };
    let roles: Vec<_> = names.into_iter().filter_map(role).collect();
    roles.contains(&Role::Consulted) && !roles.contains(&Role::TypeOfValue)
}

#[derive(PartialEq)]
enum Role {
    Consulted,
    /// Handed to another type, which may do either.
    PassedOn,
    TypeOfValue,
}

fn role_of(sema: &mut Semantics, reference: NodeRef) -> Role {
    let module = sema.module(reference.file);
    let mut role = Role::TypeOfValue;
    for (parent, child) in path_up(module, reference.node) {
        match module.kind(parent) {
            Kind::KeyOf(_) | Kind::IndexedAccessType { .. } | Kind::IntersectionType(_) => {
                return Role::Consulted;
            }
            Kind::ConditionalType { .. } => return Role::Consulted,
            Kind::Interface { .. } | Kind::Class(_) if is_heritage(module, child) => {
                return Role::Consulted;
            }
            Kind::TypeReference { .. }
                if sema.names_global_type(reference.to(parent), &["Pick", "Omit"]) =>
            {
                return Role::Consulted;
            }
            Kind::TypeReference { .. } | Kind::TypeParameter { .. } => role = Role::PassedOn,
            Kind::TupleElement { .. } | Kind::TupleType(_) | Kind::UnionType(_) => {}
            _ => break,
        }
    }
    role
}
