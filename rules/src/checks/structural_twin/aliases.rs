//! An alias of a primitive leaves no trace in a type, so it is read from annotations.

use soundcheck_symbols::Keyword;

use crate::checks::prelude::*;

/// The annotation of the variable, parameter, property or function that a value comes from.
pub(super) fn declared_annotation(sema: &mut Semantics, value: NodeRef) -> Option<NodeRef> {
    let found = Trace::new(value, &[], Scope::Callees).find(sema, |sema, source| {
        let at = source.node;
        let declaration = match sema.kind(at) {
            Kind::Cast { annotation, .. } => return Visit::Found(Some(at.to(annotation))),
            Kind::Ident(_) => {
                let symbol = sema.resolve(at, SymbolFlags::VALUE).ok();
                symbol.and_then(|symbol| sema.parent(*sema.declarations(symbol).first()?))
            }
            Kind::Member { .. } => {
                sema.accessed_property(at).and_then(|property| property.declaration)
            }
            Kind::Call { .. } => sema
                .resolved_signature(at)
                .ok()
                .flatten()
                .and_then(|id| sema.signature(id).declaration),
            _ => None,
        };
        match declaration.map(|declaration| (declaration, sema.kind(declaration))) {
            Some((_, Kind::Variable { annotation: None, initializer: Some(_), .. })) => {
                Visit::Enter
            }
            found => {
                Visit::Found(found.and_then(|(declaration, _)| annotation_of(sema, declaration)))
            }
        }
    });
    found.flatten()
}

/// The annotation that gives a site its target type.
pub(super) fn written_target(sema: &mut Semantics, site: &Site) -> Option<NodeRef> {
    let at = site.value;
    let declaration = match site.slot {
        Slot::Declaration(declaration) | Slot::Return(declaration) => at.to(declaration),
        Slot::Assignment(target) => return declared_annotation(sema, at.to(target)),
        Slot::Member { member, .. } | Slot::Attribute { attribute: Some(member), .. } => {
            sema.contextual_member(at.to(member))?
        }
        Slot::Argument { call, position } => {
            let signature = sema.resolved_signature(at.to(call)).ok()??;
            sema.signature(signature).parameters.get(position)?.declaration?
        }
        _ => return None,
    };
    annotation_of(sema, declaration)
}

fn annotation_of(sema: &Semantics, declaration: NodeRef) -> Option<NodeRef> {
    let module = sema.module(declaration.file);
    let annotation = match module.kind(declaration.node) {
        Kind::Parameter { modifiers, .. } if modifiers.contains(Modifiers::REST) => None,
        Kind::Variable { annotation, .. }
        | Kind::Parameter { annotation, .. }
        | Kind::Property { annotation, .. } => annotation,
        Kind::Function(id) => module.function(id).return_type,
        _ => None,
    };
    annotation.map(|annotation| declaration.to(annotation))
}

/// The alias that an annotation names, `null` and `undefined` aside, then the one that it names.
pub(super) fn alias_chain(sema: &mut Semantics, mut annotation: NodeRef) -> Vec<SymbolRef> {
    let mut chain = Vec::new();
    while let Some((symbol, body)) =
        named_alias(sema, annotation).filter(|(symbol, _)| !chain.contains(symbol))
    {
        chain.push(symbol);
        annotation = body;
    }
    chain
}

fn named_alias(sema: &mut Semantics, annotation: NodeRef) -> Option<(SymbolRef, NodeRef)> {
    let module = sema.module(annotation.file);
    let is_present = |&&member: &&NodeId| {
        !matches!(module.kind(member), Kind::Keyword(Keyword::Null | Keyword::Undefined))
    };
    let reference = match module.kind(annotation.node) {
        Kind::UnionType(all) => {
            let mut present = module.list(all).iter().filter(is_present);
            *present.next().filter(|_| present.next().is_none())?
        }
        _ => annotation.node,
    };
    let Kind::TypeReference { name, .. } = module.kind(reference) else { return None };
    let symbol = sema.resolve(annotation.to(name), SymbolFlags::TYPE).ok()?;
    let declaration = *sema.type_declarations(symbol).first()?;
    let Kind::TypeAlias { body, .. } = sema.kind(declaration) else { return None };
    Some((symbol, declaration.to(body)))
}
