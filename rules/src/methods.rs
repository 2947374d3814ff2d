//! Which members need their object as `this`, and have not been bound to it.

use soundcheck_compat::{Checker, Lookup, NodeRef, PropertyKey, TypeFlags, TypeId};
use soundcheck_symbols::{FunctionKind, Keyword, Kind, Modifiers, Module, Name, NodeId};

use crate::flow::{behind_signature, implementation, receiver_uses};
use crate::members::ancestry;

/// The library's interfaces whose methods all fail without their object.
const BUILT_IN: [&str; 19] = [
    "AbortController",
    "Array",
    "Date",
    "Document",
    "Element",
    "EventTarget",
    "Map",
    "Node",
    "ParentNode",
    "Promise",
    "PromiseConstructor",
    "ReadonlyArray",
    "ReadonlyMap",
    "ReadonlySet",
    "RegExp",
    "Set",
    "Storage",
    "WeakMap",
    "WeakSet",
];

pub(crate) struct Method {
    pub name: Name,
    function: NodeRef,
    /// A use of `this`, or the annotation of the `this` parameter.
    pub evidence: NodeRef,
}

impl Method {
    /// Whether an object of this type has every member that the method reads from `this`.
    pub(crate) fn can_run_on(&self, checker: &mut Checker, object: TypeId) -> bool {
        let module = checker.module(self.function.file);
        let object = checker.constraint_or_self(object);
        let read = |this| module.name(module.parent(this)?);
        let names: Vec<Name> = receiver_uses(module, self.function.node).filter_map(read).collect();
        let inherited = checker.property(object, PropertyKey::Name(self.name)).found();
        checker.is(object, TypeFlags::TOP)
            || checker.class_of(object).is_some()
                && inherited.is_some_and(|it| it.declaration == Some(self.function))
            || !names.is_empty()
                && names
                    .into_iter()
                    .all(|it| checker.property(object, PropertyKey::Name(it)) != Lookup::Absent)
    }
}

/// `member` is the declaration of a member of `owner`, which is the type of `object`.
pub(crate) fn unbound_method(
    checker: &mut Checker,
    member: NodeRef,
    owner: TypeId,
    object: Option<NodeRef>,
) -> Option<Method> {
    if !may_be_function(checker, member) {
        return None;
    }
    let name = checker.module(member.file).name(member.node)?;
    let member = object.map_or(member, |it| behind_signature(checker, member, it, name));
    let module = checker.module(member.file);
    let function =
        implementation(checker, member).filter(|it| it.file == member.file).unwrap_or(member);
    let syntax = checker.module(function.file).as_function(function.node)?;
    // A function that a namespace exports has no object of its own.
    let is_held = syntax.kind == FunctionKind::Declaration && function != member;
    if !is_held && !matches!(syntax.kind, FunctionKind::Method | FunctionKind::Expression) {
        return None;
    }
    let container = checker.parent(member)?;
    let evidence = match syntax.this_type {
        _ if syntax.body.is_some() => receiver_uses(module, function.node).next()?,
        _ if checker.is_library(member.file) => module
            .name(container.node)
            .filter(|it| BUILT_IN.contains(&it.as_str()))
            .map(|_| member.node)?,
        Some(it)
            if !matches!(
                module.kind(it),
                Kind::Keyword(Keyword::Void | Keyword::Any | Keyword::Unknown)
            ) =>
        {
            it
        }
        _ => return None,
    };

    let is_bound = module.modifiers(function.node).contains(Modifiers::DECORATED)
        || classes(checker, container, owner)
            .into_iter()
            .any(|it| binds(checker.module(it.file), it.node, name))
        || object.is_some_and(|it| is_replaced(checker.module(it.file), it.node, name));
    (!is_bound).then(|| Method { name, function, evidence: function.to(evidence) })
}

/// The class that declares a member, the class of the object, and their bases.
fn classes(checker: &mut Checker, container: NodeRef, owner: TypeId) -> Vec<NodeRef> {
    let owner = checker.constraint_or_self(owner);
    let own = checker.class_of(owner).and_then(|it| checker.class_declaration(it)).map(|it| it.0);
    let declaring = matches!(checker.kind(container), Kind::Class(_)).then_some(container);
    own.into_iter().chain(declaring).flat_map(|class| ancestry(checker, class)).collect()
}

/// Whether a class assigns `this.name`, or hands `this` to something that binds its methods.
fn binds(module: &Module, class: NodeId, name: Name) -> bool {
    let speaks_of_binding = |node| {
        let text = module.source(node).to_lowercase();
        text.contains("bind") || text.contains("bound")
    };
    let is_this = |&node: &NodeId| module.kind(node) == Kind::This;
    module.subtree(class).any(|node| match module.kind(node) {
        Kind::Assign { target, value, .. } => match module.kind(target) {
            Kind::Member { name: assigned, .. } => assigned == name,
            Kind::Index { .. } => speaks_of_binding(value),
            _ => false,
        },
        Kind::Call { callee, arguments, .. } => {
            module.list(arguments).first().is_some_and(is_this)
                && module
                    .name(callee)
                    .is_some_and(|it| it != "bind" && it != "call" && it != "apply")
                && (speaks_of_binding(callee)
                    || module.list(arguments).iter().any(|&it| {
                        matches!(module.kind(it), Kind::ObjectLiteral(_)) && speaks_of_binding(it)
                    }))
        }
        Kind::Decorator(decorator) => {
            module.parent(node) == Some(class) && speaks_of_binding(decorator)
        }
        _ => false,
    })
}

/// Whether `object.name` is assigned earlier in the file.
fn is_replaced(module: &Module, object: NodeId, name: Name) -> bool {
    let Kind::Ident(used) = module.kind(object) else { return false };
    let earlier =
        used.symbol.map_or(&[][..], |it| module.uses(it)).iter().filter(|&&it| it < object);
    earlier.filter_map(|&it| module.parent(it)).any(|access| {
        module.name(access) == Some(name)
            && module.parent(access).is_some_and(
                |it| matches!(module.kind(it), Kind::Assign { target, .. } if target == access),
            )
    })
}

fn may_be_function(checker: &Checker, member: NodeRef) -> bool {
    let function = match checker.kind(member) {
        Kind::Property { initializer: Some(it), .. }
        | Kind::Property { annotation: Some(it), .. }
        | Kind::PropertyAssignment { value: it, .. } => member.to(it),
        _ => member,
    };
    matches!(checker.kind(function), Kind::Function(_) | Kind::Ident(_))
}
