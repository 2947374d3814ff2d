//! Recognizes a cast of an object's enumerated keys to the keys of its type.

use soundcheck_symbols::Keyword;

use crate::checks::prelude::*;

pub(crate) struct KeyCast {
    /// The object whose keys they are.
    pub subject: NodeRef,
    /// The `Object.keys` call, or the subject of the `for...in`.
    pub enumeration: NodeRef,
    /// What one key is asserted to be.
    pub key: TypeId,
    /// From the cast's value to one key.
    pub path: Path,
}

/// The expression inside `as unknown` or `as any`, or else the operand itself.
pub(crate) fn unlaundered(module: &Module, mut operand: NodeId) -> NodeId {
    while let Kind::Cast { operand: inner, annotation } = module.kind(operand)
        && matches!(module.kind(annotation), Kind::Keyword(Keyword::Any | Keyword::Unknown))
    {
        operand = inner;
    }
    operand
}

impl KeyCast {
    pub(crate) fn at(sema: &mut Semantics, cast: NodeRef) -> Option<Self> {
        let module = sema.module(cast.file);
        let Kind::Cast { operand, annotation } = module.kind(cast.node) else { return None };
        let (mut key, mut path) = (sema.declared_type(cast.to(annotation)), Path::new());
        key = sema.non_nullable(key);
        // A list of keys, an entry, or a list of entries.
        while path.len() < 2
            && sema.is_collection(key)
            && let Ok(Some(element)) = sema.type_at(key, &[Access::Item])
        {
            let first = sema.declared_property(key, PropertyKey::index(0)).found();
            path.push(if first.is_some() { Access::position(0) } else { Access::Item });
            key = first.map_or(element, |first| sema.property_type(&first));
            key = sema.non_nullable(key);
        }
        if sema.some_member(key, TypeFlags::OBJECT | TypeFlags::TOP)
            || sema.is_assignable(TypeId::STRING, key) != Answer::No
        {
            return None;
        }
        let trace = Trace::new(cast.to(unlaundered(module, operand)), &path, Scope::Callees);
        let (subject, enumeration) = trace.find(sema, enumerated)??;
        let is_spelled =
            module.subtree(annotation).any(|inner| matches!(module.kind(inner), Kind::KeyOf(_)));
        (is_spelled || names_all_keys(sema, subject, key)).then_some(Self {
            subject,
            enumeration,
            key,
            path,
        })
    }

    /// Whether the object can have no keys but those of its type: a constant literal, or an enum.
    pub(crate) fn is_exact(&self, sema: &mut Semantics) -> bool {
        is_exact(sema, self.subject)
    }

    /// Whether the asserted keys are all that the object's type has.
    pub(crate) fn covers_subject(&self, sema: &mut Semantics) -> bool {
        let own = own_keys(sema, self.subject);
        own.cause().is_some() || sema.is_assignable(own, self.key) != Answer::No
    }
}

/// Finds the object whose keys a source holds, and where they are enumerated.
fn enumerated(sema: &mut Semantics, source: &Source) -> Visit<Option<(NodeRef, NodeRef)>> {
    let at = source.node;
    let library = sema.library_call(at);
    let subject =
        library.and_then(|call| call.arguments.first()).map(|&subject| (at.to(subject), at));
    match (sema.kind(at), library.map(|call| call.returns), &source.path[..]) {
        (Kind::ForIn { subject, .. }, _, []) => {
            Visit::Found(Some((at.to(subject), at.to(subject))))
        }
        (_, Some(Returns::Keys), [_]) => Visit::Found(subject),
        (_, Some(Returns::Entries), [_, first]) if *first == Access::position(0) => {
            Visit::Found(subject)
        }
        // Keys that another cast, or another function, has typed are that one's finding.
        (Kind::Cast { .. } | Kind::Call { .. }, None, _) => Visit::Skip,
        _ => Visit::Enter,
    }
}

fn own_keys(sema: &mut Semantics, subject: NodeRef) -> TypeId {
    let ty = sema.type_of(subject);
    let ty = sema.without(ty, TypeFlags::NULLABLE);
    sema.key_of(ty)
}

fn names_all_keys(sema: &mut Semantics, subject: NodeRef, key: TypeId) -> bool {
    let own = own_keys(sema, subject);
    sema.is(key, TypeFlags::KEY_OF)
        || own != TypeId::NEVER
            && sema.is_assignable(own, key).and(|| sema.is_assignable(key, own)) == Answer::Yes
}

fn is_exact(sema: &mut Semantics, value: NodeRef) -> bool {
    let open = Trace::new(value, &[], Scope::Callees).find(sema, |sema, source| {
        let (at, module) = (source.node, sema.module(source.node.file));
        let symbol = sema.resolve(at, SymbolFlags::VALUE).map(|symbol| sema.symbol_flags(symbol));
        match module.kind(at.node) {
            _ if symbol.is_ok_and(|flags| flags.intersects(SymbolFlags::ENUM | SymbolFlags::VALUE_MODULE)) => Visit::Skip,
            _ if symbol.is_ok_and(|flags| flags.intersects(SymbolFlags::ASSIGNED | SymbolFlags::PARAMETER)) => Visit::Found(()),
            Kind::ObjectLiteral(members) if source.path.is_empty() => {
                let is_open = module.list(members).iter().any(|&member| {
                    matches!(module.kind(member), Kind::Spread(inner) if !is_exact(sema, at.to(inner)))
                });
                if is_open { Visit::Found(()) } else { Visit::Skip }
            }
            // An empty literal that is cast is filled later.
            Kind::Cast { .. } => Visit::Found(()),
            Kind::Member { object, .. } if module.kind(object) == Kind::This => {
                let is_fixed = sema.accessed_property(at).is_some_and(|field| field.is_readonly());
                if is_fixed { Visit::EnterOr(()) } else { Visit::Found(()) }
            }
            _ => Visit::EnterOr(()),
        }
    });
    open.is_none()
}
