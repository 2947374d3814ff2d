//! What an enum holds, and which expressions are declared to hold one that has a falsy member.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;
use soundcheck_compat::{Position, Program};
use soundcheck_symbols::{Kind, Name, NodeId, SymbolFlags};

use crate::model::Caches;
use crate::syntax::{local_declaration, parameters};
use crate::{Limit, Literal, NodeRef, Semantics, Slot, SymbolRef, TypeId};

#[derive(Clone, Copy)]
pub struct EnumMember {
    pub node: NodeRef,
    pub name: Name,
    pub ty: TypeId,
    /// `None` for a computed member, which is a number.
    pub value: Option<Literal>,
}

impl EnumMember {
    pub fn is_numeric(&self) -> bool {
        !matches!(self.value, Some(Literal::String(_)))
    }

    pub fn is_falsy(&self) -> bool {
        self.value.is_some_and(is_falsy)
    }
}

pub(crate) fn is_falsy(value: Literal) -> bool {
    match value {
        Literal::String(text) => text == "",
        Literal::Number(digits) | Literal::BigInt(digits) => digits == "0",
        Literal::Boolean(value) => !value,
    }
}

impl Semantics<'_, '_> {
    pub fn enum_members(&mut self, enumeration: SymbolRef) -> Vec<EnumMember> {
        let mut members = Vec::new();
        for declaration in self.type_declarations(enumeration) {
            for &member in self.module(declaration.file).members(declaration.node) {
                let node = declaration.to(member);
                let Some(name) = self.name(node) else { continue };
                let Some(symbol) = self.declared_symbol(node) else { continue };
                let ty = self.named_type(symbol);
                members.push(EnumMember { node, name, ty, value: self.literal_value(ty) });
            }
        }
        members
    }

    /// Whether an annotation that `value` plainly comes from names an enum with a `0` or `""`.
    /// Most conditions test something else, and this spares working out their types.
    pub fn may_be_falsy_enum(&mut self, value: NodeRef) -> bool {
        self.may_hold(value, Limit::Nesting.value())
    }

    fn may_hold(&mut self, value: NodeRef, depth: usize) -> bool {
        let module = self.module(value.file);
        let Some(depth) = depth.checked_sub(1) else { return false };
        let holds = |sema: &mut Self, inner: NodeId| sema.may_hold(value.to(inner), depth);
        match module.kind(value.node) {
            Kind::Ident(_) => match local_declaration(module, value.node) {
                Some(declaration) => holds(self, declaration),
                None => self.resolve(value, SymbolFlags::VALUE).is_ok_and(|symbol| {
                    let first = self.declarations(symbol).first().copied();
                    let owner = first.and_then(|first| match self.kind(first) {
                        Kind::Binding { .. } => self.parent(first),
                        _ => Some(first),
                    });
                    self.is_source(symbol.file)
                        && (self.symbol_flags(symbol).contains(SymbolFlags::ENUM)
                            || owner.is_some_and(|owner| self.may_hold(owner, depth)))
                }),
            },
            Kind::Member { object, name, .. } => {
                let is_called = module.parent(value.node).is_some_and(
                    |call| matches!(module.kind(call), Kind::Call { callee, .. } if callee == value.node),
                );
                self.is_enum_holder(name) || (is_called || name == "current" || name == "value") && holds(self, object)
            }
            Kind::Call { callee, type_arguments, .. } | Kind::New { callee, type_arguments, .. } => {
                module.list(type_arguments).iter().any(|&ty| self.names_falsy_enum(value.to(ty), depth))
                    || holds(self, callee)
            }
            Kind::Variable { annotation: Some(ty), .. }
            | Kind::Parameter { annotation: Some(ty), .. }
            | Kind::Property { annotation: Some(ty), .. }
            | Kind::Cast { annotation: ty, .. } => self.names_falsy_enum(value.to(ty), depth),
            Kind::Function(id) => {
                module.function(id).return_type.is_some_and(|ty| self.names_falsy_enum(value.to(ty), depth))
            }
            Kind::Variable { initializer: Some(inner), .. }
            | Kind::Index { object: inner, .. }
            | Kind::Await(inner) => holds(self, inner),
            Kind::Conditional { then, otherwise, .. } => holds(self, then) || holds(self, otherwise),
            Kind::PatternElement { key: Some(key), .. } => {
                module.name(key).is_some_and(|name| self.is_enum_holder(name))
            }
            Kind::Variable { .. } | Kind::PatternElement { .. } | Kind::ArrayPattern(_) => {
                module.parent(value.node).is_some_and(|owner| match module.kind(owner) {
                    Kind::ForOf { subject, .. } => holds(self, subject),
                    _ => holds(self, owner),
                })
            }
            // The parameter of a callback gets the items of the method's receiver.
            Kind::Parameter { .. } => module.parent(value.node).is_some_and(|function| {
                parameters(module, function).first() == Some(&value.node)
                    && matches!(Slot::of(module, function), Some(Slot::Argument { call, .. }) if holds(self, call))
            }),
            _ => false,
        }
    }

    /// Whether one of the project's members of that name is declared with such an enum.
    fn is_enum_holder(&mut self, name: Name) -> bool {
        let program = self.checker.program;
        let caches = self.checker.extension::<Caches>();
        let holders = caches.enum_holders.get_or_insert_with(|| program.extension());
        holders.0.get_or_init(|| find_holders(program)).contains(&name)
    }

    fn names_falsy_enum(&mut self, annotation: NodeRef, depth: usize) -> bool {
        let module = self.module(annotation.file);
        let is_entered = |inner| !matches!(module.kind(inner), Kind::TypeLiteral(_));
        if !is_entered(annotation.node) {
            return false;
        }
        module.subtree_where(annotation.node, is_entered).any(|node| {
            let Kind::TypeReference { name, .. } = module.kind(node) else { return false };
            // A global is hardly ever an enum, and looking one up parses a library.
            if matches!(module.kind(name), Kind::EntityName { used, .. } if used.symbol.is_none()) {
                return false;
            }
            let Ok(symbol) = self.resolve(annotation.to(name), SymbolFlags::TYPE) else { return false };
            let flags = self.symbol_flags(symbol);
            if flags.contains(SymbolFlags::ENUM) {
                return self.enum_members(symbol).iter().any(EnumMember::is_falsy);
            }
            flags.contains(SymbolFlags::TYPE_ALIAS)
                && self.is_source(symbol.file)
                && depth > 1
                && self.type_declarations(symbol).into_iter().any(|alias| {
                    matches!(self.kind(alias), Kind::TypeAlias { body, .. } if self.names_falsy_enum(alias.to(body), depth / 4))
                })
        })
    }
}

/// The names of the members that are declared with one of the project's falsy enums.
#[derive(Default)]
pub(crate) struct Holders(OnceLock<FxHashSet<Name>>);

/// Goes from the enums, which are few, through the aliases of them to the members.
fn find_holders(program: &Program) -> FxHashSet<Name> {
    let mut pending = Vec::new();
    for file in program.files_with(Name::new("enum"), Position::NotAfterDot) {
        let module = program.module(file);
        let may_be_falsy = |(position, &member): (usize, &NodeId)| match module.kind(member) {
            Kind::EnumMember { initializer: Some(value), .. } => match module.kind(value) {
                Kind::Number(number) => number == 0.0,
                Kind::String(text) => text == "",
                _ => true,
            },
            _ => position == 0,
        };
        let enums = module.nodes().filter(|&node| matches!(module.kind(node), Kind::Enum { .. }));
        let falsy = enums.filter(|&node| module.members(node).iter().enumerate().any(may_be_falsy));
        pending.extend(falsy.filter_map(|node| program.declared_symbol(file.node(node))));
    }
    let (mut holders, mut seen) = (FxHashSet::default(), FxHashSet::default());
    while let Some(symbol) = pending.pop() {
        if !seen.insert(symbol) {
            continue;
        }
        for reference in program.references(symbol, SymbolFlags::TYPE) {
            let module = program.module(reference.file);
            if matches!(module.kind(reference.node), Kind::Ident(_) | Kind::Member { .. }) {
                continue;
            }
            for owner in module.ancestors(reference.node) {
                match module.kind(owner) {
                    Kind::TypeAlias { .. } => {
                        pending.extend(program.declared_symbol(reference.to(owner)))
                    }
                    Kind::Property { .. } | Kind::Parameter { .. } | Kind::Function(_)
                        if module.name(owner).is_some() =>
                    {
                        holders.extend(module.name(owner));
                    }
                    _ => continue,
                }
                break;
            }
        }
    }
    holders
}
