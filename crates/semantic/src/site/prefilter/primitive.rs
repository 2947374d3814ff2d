//! Values that their declarations show to be primitive. Of all hazards, they can only be a number.

use soundcheck_symbols::{Keyword, Kind, Module, Name, NodeId};

use super::{Hazards, is_arithmetic};
use crate::syntax::{constant_value, evaluates_to, local_declaration};
use crate::{Limit, NodeRef, Semantics, Slot};

/// `None` if the value may be an object. A member is known by its name alone.
pub(super) fn hazards(sema: &mut Semantics, value: NodeRef) -> Option<Hazards> {
    let module = sema.module(value.file);
    of_value(module, value.node, 0, &mut |name| {
        sema.memo(|caches| &mut caches.primitive_members, name, |sema| of_members(sema, name))
    })
}

fn of_value(
    module: &Module,
    value: NodeId,
    depth: usize,
    of_name: &mut dyn FnMut(Name) -> Option<Hazards>,
) -> Option<Hazards> {
    match module.kind(value) {
        _ if depth >= Limit::PathLength.value() => None,
        Kind::String(_) | Kind::Template { .. } | Kind::Boolean(_) | Kind::Null => {
            Some(Hazards::empty())
        }
        Kind::Number(_) | Kind::Unary { .. } | Kind::Update(_) => Some(Hazards::ENUM),
        Kind::Binary { operator, .. } if is_arithmetic(operator) => Some(Hazards::ENUM),
        Kind::Binary { .. } | Kind::Conditional { .. } | Kind::NonNull(_) => {
            let operands =
                module.children(value).filter(|&inner| evaluates_to(module, value, inner));
            operands.map(|operand| of_value(module, operand, depth + 1, of_name)).collect()
        }
        // No rule judges an `any`.
        Kind::Cast { annotation, .. } if module.kind(annotation) == Kind::Keyword(Keyword::Any) => {
            Some(Hazards::empty())
        }
        Kind::Cast { annotation, .. } => of_annotation(module, annotation),
        Kind::Member { name, .. } => of_name(name),
        Kind::Ident(_) => match module.kind(local_declaration(module, value)?) {
            Kind::Variable { annotation: Some(ty), .. }
            | Kind::Parameter { annotation: Some(ty), .. } => of_annotation(module, ty),
            Kind::PatternElement { key: Some(key), .. } => of_name(module.name(key)?),
            _ => of_value(module, constant_value(module, value)?, depth + 1, of_name),
        },
        _ => None,
    }
}

fn of_annotation(module: &Module, annotation: NodeId) -> Option<Hazards> {
    match module.kind(annotation) {
        Kind::Keyword(Keyword::Number) => Some(Hazards::ENUM),
        Kind::Keyword(Keyword::Any | Keyword::Unknown | Keyword::Object) => None,
        Kind::Keyword(_) | Kind::LiteralType(_) => Some(Hazards::empty()),
        Kind::UnionType(all) => {
            module.list(all).iter().map(|&member| of_annotation(module, member)).collect()
        }
        _ => None,
    }
}

/// For a name that the project declares, and only ever as a primitive.
fn of_members(sema: &Semantics, name: Name) -> Option<Hazards> {
    let (mut hazards, mut is_declared) = (Hazards::empty(), false);
    for &member in sema.members_named(name) {
        let module = sema.module(member.file);
        let given =
            |value| of_value(module, value, 0, &mut |other| (other == name).then(Hazards::empty));
        hazards |= match module.kind(member.node) {
            Kind::Property { annotation: Some(ty), .. }
            | Kind::Parameter { annotation: Some(ty), .. } => {
                is_declared = true;
                of_annotation(module, ty)?
            }
            Kind::Property { initializer: Some(value), .. } => given(value)?,
            // A literal that is written for a declared type adds no member of its own.
            Kind::PropertyAssignment { value, .. } => given(value).or_else(|| {
                let slot = Slot::of(module, value).filter(|slot| slot.may_have_type(module));
                let is_object = matches!(
                    module.kind(value),
                    Kind::ObjectLiteral(_)
                        | Kind::ArrayLiteral(_)
                        | Kind::Function(_)
                        | Kind::New { .. }
                );
                slot.filter(|_| !is_object).map(|_| Hazards::ENUM)
            })?,
            Kind::EnumMember { .. } => Hazards::empty(),
            _ => return None,
        };
    }
    is_declared.then_some(hazards)
}
