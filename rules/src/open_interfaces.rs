//! Interfaces that are empty on purpose, for others to fill by augmentation.

use soundcheck_compat::{NodeRef, Program};
use soundcheck_symbols::{Kind, Module, NodeId};

use crate::syntax::{is_heritage, path_up};

/// Whether an interface is only looked into: by its own module or, if that never names it, by the
/// rest of the project.
pub(crate) fn is_registry(program: &Program, interface: NodeRef) -> bool {
    let Some(symbol) = program.declared_symbol(interface) else { return false };
    let mut names = program.uses_of_type(symbol);
    if names.iter().any(|name| name.file == interface.file) {
        names.retain(|name| name.file == interface.file);
    }
    let role = |name: NodeRef| {
        let module = program.module(name.file);
        Some(role_of(module, module.parent(name.node)?))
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

fn role_of(module: &Module, reference: NodeId) -> Role {
    let mut role = Role::TypeOfValue;
    for (parent, child) in path_up(module, reference) {
        match module.kind(parent) {
            Kind::KeyOf(_) | Kind::IndexedAccessType { .. } | Kind::IntersectionType(_) => {
                return Role::Consulted;
            }
            Kind::ConditionalType { .. } => return Role::Consulted,
            Kind::Interface { .. } | Kind::Class(_) if is_heritage(module, child) => {
                return Role::Consulted;
            }
            Kind::TypeReference { name, .. } if matches!(module.source(name), "Pick" | "Omit") => {
                return Role::Consulted;
            }
            Kind::TypeReference { .. } | Kind::TypeParameter { .. } => role = Role::PassedOn,
            Kind::TupleElement { .. } | Kind::TupleType(_) | Kind::UnionType(_) => {}
            _ => break,
        }
    }
    role
}
