//! An alias of a primitive leaves no trace in a type, so it is read from annotations.

use soundcheck_compat::{Checker, NodeRef, PropertyKey, SymbolRef};
use soundcheck_symbols::{Keyword, Kind, Modifiers, NodeId, SymbolFlags};

use crate::flow::{Site, Slot, declared_member};

/// The annotation of the variable, parameter, property or function that a value comes from.
pub(crate) fn declared_annotation(checker: &mut Checker, mut value: NodeRef) -> Option<NodeRef> {
    const MAX_HOPS: usize = 8;
    for _ in 0..MAX_HOPS {
        let declaration = match checker.kind(value) {
            Kind::Cast { annotation, .. } => return Some(value.to(annotation)),
            Kind::Ident(_) => {
                let symbol = checker.resolve(value, SymbolFlags::VALUE).ok()?;
                checker.parent(*checker.program.declarations(symbol).first()?)?
            }
            Kind::Member { .. } => declared_member(checker, value)?,
            Kind::Call { .. } => {
                let signature = checker.resolved_signature(value).ok()??;
                checker.signature(signature).declaration?
            }
            _ => return None,
        };
        match checker.kind(declaration) {
            Kind::Variable { annotation: None, initializer, .. } => {
                value = declaration.to(initializer?)
            }
            _ => return annotation_of(checker, declaration),
        }
    }
    None
}

/// The annotation that gives a site its target type.
pub(crate) fn written_target(checker: &mut Checker, site: &Site) -> Option<NodeRef> {
    let at = site.value;
    let module = checker.module(at.file);
    let mut property = |literal: NodeId, member: NodeId| {
        let owner = checker.expected_type(at.to(literal))?;
        let owner = checker.non_nullable(owner);
        checker.property(owner, PropertyKey::Name(module.name(member)?)).found()?.declaration
    };
    let declaration = match site.slot {
        Slot::Declaration(declaration) | Slot::Return(declaration) => at.to(declaration),
        Slot::Assignment(target) => return declared_annotation(checker, at.to(target)),
        Slot::Member { literal, member } => property(literal, member)?,
        Slot::Attribute { attribute: Some(it), .. } => property(module.parent(it)?, it)?,
        Slot::Argument { call, position } => {
            let signature = checker.resolved_signature(at.to(call)).ok()??;
            checker.signature(signature).parameters.get(position)?.declaration?
        }
        _ => return None,
    };
    annotation_of(checker, declaration)
}

fn annotation_of(checker: &Checker, declaration: NodeRef) -> Option<NodeRef> {
    let module = checker.module(declaration.file);
    let annotation = match module.kind(declaration.node) {
        Kind::Parameter { modifiers, .. } if modifiers.contains(Modifiers::REST) => None,
        Kind::Variable { annotation, .. }
        | Kind::Parameter { annotation, .. }
        | Kind::Property { annotation, .. } => annotation,
        Kind::Function(id) => module.function(id).return_type,
        _ => None,
    };
    annotation.map(|it| declaration.to(it))
}

/// The alias that an annotation names, `null` and `undefined` aside, then the one that it names.
pub(crate) fn alias_chain(checker: &mut Checker, mut annotation: NodeRef) -> Vec<SymbolRef> {
    let mut chain = Vec::new();
    while let Some((symbol, body)) =
        named_alias(checker, annotation).filter(|it| !chain.contains(&it.0))
    {
        chain.push(symbol);
        annotation = body;
    }
    chain
}

fn named_alias(checker: &mut Checker, annotation: NodeRef) -> Option<(SymbolRef, NodeRef)> {
    let module = checker.module(annotation.file);
    let is_present = |&&it: &&NodeId| {
        !matches!(module.kind(it), Kind::Keyword(Keyword::Null | Keyword::Undefined))
    };
    let reference = match module.kind(annotation.node) {
        Kind::UnionType(all) => {
            let mut present = module.list(all).iter().filter(is_present);
            *present.next().filter(|_| present.next().is_none())?
        }
        _ => annotation.node,
    };
    let Kind::TypeReference { name, .. } = module.kind(reference) else { return None };
    let symbol = checker.resolve(annotation.to(name), SymbolFlags::TYPE).ok()?;
    let declaration = *checker.type_declarations(symbol).first()?;
    let Kind::TypeAlias { body, .. } = checker.kind(declaration) else { return None };
    Some((symbol, declaration.to(body)))
}
