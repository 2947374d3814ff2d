//! Which members need their object as `this`, and have not been bound to it.

use soundcheck_semantic::syntax::{assigned_value, binds_this, local_symbol, write_to};
use soundcheck_symbols::{Chain, FunctionKind, Keyword, Role};

use crate::checks::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Method {
    pub name: Name,
    pub function: NodeRef,
    /// A use of `this`, or the annotation of the `this` parameter.
    pub evidence: Option<NodeRef>,
    pub need: Need,
}

/// How it is known that a method needs a receiver.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    /// Its code uses `this`, it declares a `this` parameter, or it is the platform's.
    Certain,
    /// One of the project's implementations of the member uses `this`.
    InImplementation,
    /// It is a method of a dependency's class, whose code is not in sight.
    Presumed,
    /// It is a function of the global object, which takes that receiver or none.
    GlobalObject,
}

/// Each `this` and `super` in a function that fails without a receiver.
pub(super) fn receiver_uses(module: &Module, function: NodeId) -> impl Iterator<Item = NodeId> {
    let is_own =
        |node| !binds_this(module, node) && !matches!(module.kind(node), Kind::TypeQuery { .. });
    module.subtree_where(function, is_own).filter(|&node| {
        matches!(module.kind(node), Kind::This | Kind::Super)
            && module.parent(node).is_some_and(|parent| match module.kind(parent) {
                Kind::Member { chain, .. } | Kind::Index { chain, .. } => chain != Chain::Start,
                Kind::Unary { .. } | Kind::Binary { .. } | Kind::If { .. } => false,
                _ => true,
            })
    })
}

impl Method {
    /// The method that `access` reads from an object of type `owner`, if it needs a receiver.
    pub(super) fn at(sema: &mut Semantics, access: NodeRef, owner: TypeId) -> Option<Self> {
        let property = sema.accessed_property(access)?;
        if !property.flags.contains(PropertyFlags::METHOD) && !may_be_function(sema, &property) {
            return None;
        }
        let member = property.declaration?;
        let name = sema.name(member)?;
        if !sema.is_source(member.file) && sema.module(member.file).role != Role::Source {
            return Self::foreign(sema, member, name, owner);
        }
        let object =
            Access::of(sema.module(access.file), access.node).map(|(object, _)| access.to(object));
        if object.is_some_and(|object| is_replaced(sema.module(object.file), object.node, name))
            || is_adopted(sema, member, owner)
        {
            return None;
        }
        let start = match sema.kind(access) {
            Kind::PatternElement { target, .. } => access.to(target),
            _ => access,
        };
        let in_sight =
            (!sema.members_with_code(name).is_empty()).then(|| sema.definition(start)).flatten();
        let own_code = sema.members_with_code(name).contains(&member).then_some(member);
        if let Some(function) = in_sight.or(own_code) {
            return Self::with_code(sema, function, name, Some(owner));
        }
        Self::declared(sema, member, name).or_else(|| {
            let mut implementations = sema.implementations(member, |sema, code| {
                Self::with_code(sema, code, name, None).is_some()
            });
            implementations.extend(lookalikes(sema, member, name));
            let is_static = |member: NodeRef| {
                sema.module(member.file).modifiers(member.node).contains(Modifiers::STATIC)
            };
            implementations.retain(|&code| is_static(code) == is_static(member));
            let implementations = implementations.into_iter();
            let found = implementations
                .filter_map(|code| Self::with_code(sema, code, name, None))
                .next()?;
            // Its `this` has a declared type only because what takes the literal supplies one.
            if object.is_some_and(|object| sema.kind(object) == Kind::This)
                && is_handed_over(sema, found.function)
            {
                return None;
            }
            Some(Self { need: Need::InImplementation, ..found })
        })
    }

    fn with_code(
        sema: &mut Semantics,
        function: NodeRef,
        name: Name,
        owner: Option<TypeId>,
    ) -> Option<Self> {
        let module = sema.module(function.file);
        let function = match module.kind(function.node) {
            Kind::Property { initializer: Some(value), .. }
            | Kind::PropertyAssignment { value, .. } => sema.definition(function.to(value))?,
            _ => function,
        };
        let module = sema.module(function.file);
        let syntax = module.as_function(function.node)?;
        if !matches!(
            syntax.kind,
            FunctionKind::Method | FunctionKind::Expression | FunctionKind::Declaration
        ) || syntax.modifiers.contains(Modifiers::DECORATED)
        {
            return None;
        }
        let evidence = function.to(receiver_uses(module, function.node).next()?);
        let declaring =
            syntax::enclosing_class(module, evidence.node).map(|class| function.to(class));
        let own =
            owner.map(|owner| sema.constraint(owner)).and_then(|owner| sema.instance_of(owner));
        let own = own.and_then(|class| sema.class_declaration(class));
        let classes: Vec<_> =
            own.into_iter().chain(declaring).flat_map(|class| sema.class_chain(class)).collect();
        let is_bound = classes.into_iter().any(|class| binds(sema, class, name));
        (!is_bound).then_some(Self {
            name,
            function,
            evidence: Some(evidence),
            need: Need::Certain,
        })
    }

    /// A signature that declares a `this` parameter.
    fn declared(sema: &mut Semantics, member: NodeRef, name: Name) -> Option<Self> {
        let module = sema.module(member.file);
        let this = module
            .as_function(member.node)
            .filter(|syntax| syntax.kind == FunctionKind::Method)?
            .this_type?;
        let is_loose = matches!(
            module.kind(this),
            Kind::Keyword(Keyword::Void | Keyword::Any | Keyword::Unknown)
        );
        (!is_loose).then_some(Self {
            name,
            function: member,
            evidence: Some(member.to(this)),
            need: Need::Certain,
        })
    }

    fn foreign(sema: &mut Semantics, member: NodeRef, name: Name, owner: TypeId) -> Option<Self> {
        let module = sema.module(member.file);
        let syntax = module.as_function(member.node)?;
        let method = |need| Self { name, function: member, evidence: None, need };
        if sema.is_library(member.file) {
            return match sema.receiver_of(member, Some(owner))? {
                Receiver::Global => Some(method(Need::GlobalObject)),
                Receiver::Own => {
                    (syntax.kind == FunctionKind::Method).then_some(method(Need::Certain))
                }
            };
        }
        let is_of_class =
            module.parent(member.node).is_some_and(|class| module.as_class(class).is_some());
        let is_presumed = is_of_class
            && syntax.kind == FunctionKind::Method
            && syntax.this_type.is_none()
            && !syntax.modifiers.contains(Modifiers::STATIC);
        // A class may bind the method in its constructor, whatever `this` it declares.
        let declared = Self::declared(sema, member, name)
            .map(|own| if is_of_class { method(Need::Presumed) } else { own });
        declared.or(is_presumed.then_some(method(Need::Presumed)))
    }

    /// Whether an object of this type can be the method's `this`.
    pub(super) fn can_run_on(&self, sema: &mut Semantics, object: TypeId) -> bool {
        let module = sema.module(self.function.file);
        let object = sema.constraint(object);
        let inherited = sema.property(object, PropertyKey::Name(self.name)).found();
        if sema.is(object, TypeFlags::TOP)
            || sema.instance_of(object).is_some()
                && inherited.is_some_and(|own| own.declaration == Some(self.function))
        {
            return true;
        }
        if let Some(this) =
            module.as_function(self.function.node).and_then(|syntax| syntax.this_type)
        {
            let this = sema.declared_type(self.function.to(this));
            return sema.is_assignable(object, this) != Answer::No;
        }
        let reads =
            receiver_uses(module, self.function.node).filter_map(|this| module.parent(this));
        let keys: Vec<_> =
            reads.filter_map(|read| sema.accessed_key(self.function.to(read))).collect();
        !keys.is_empty() && keys.into_iter().all(|key| sema.property(object, key) != Lookup::Absent)
    }
}

fn may_be_function(sema: &mut Semantics, property: &Property) -> bool {
    let ty = sema.property_type(property);
    sema.union_members(ty).into_iter().any(|member| {
        sema.is(member, TypeFlags::TOP)
            || sema.is_global_type(member, Global::Function)
            || sema.call_signatures(member).map_or(true, |all| !all.is_empty())
    })
}

/// For an abstract method, the methods of that name in its class's siblings that can stand for it
/// without extending it.
fn lookalikes(sema: &mut Semantics, member: NodeRef, name: Name) -> Vec<NodeRef> {
    let class_of = |sema: &Semantics, member| {
        sema.parent(member).filter(|&own| matches!(sema.kind(own), Kind::Class(_)))
    };
    let instance_of = |sema: &mut Semantics, class| {
        sema.declared_symbol(class).map(|symbol| sema.named_type(symbol))
    };
    let is_abstract = sema.module(member.file).modifiers(member.node).contains(Modifiers::ABSTRACT);
    let Some(class) = class_of(sema, member).filter(|_| is_abstract) else { return Vec::new() };
    let (Some(&base), Some(wanted)) = (sema.class_chain(class).get(1), instance_of(sema, class))
    else {
        return Vec::new();
    };
    let mut found = sema.members_with_code(name).to_vec();
    found.retain(|&code| {
        class_of(sema, code).is_some_and(|sibling| {
            sema.class_chain(sibling).contains(&base)
                && instance_of(sema, sibling)
                    .is_some_and(|own| sema.is_assignable(own, wanted) != Answer::No)
        })
    });
    found
}

/// Whether a class assigns `this.name`, or hands `this` to something that binds its methods.
pub(crate) fn binds(sema: &mut Semantics, class: NodeRef, name: Name) -> bool {
    let module = sema.module(class.file);
    module.subtree(class.node).any(|node| match module.kind(node) {
        Kind::Assign { target, .. } => match module.kind(target) {
            Kind::Member { name: assigned, .. } => assigned == name,
            Kind::Index { .. } => stores_bound(sema, class.to(target)),
            _ => false,
        },
        Kind::Call { arguments, .. } => {
            let this =
                module.list(arguments).first().filter(|&&first| module.kind(first) == Kind::This);
            this.is_some_and(|&this| binds_argument(sema, class.to(node), class.to(this), name))
        }
        Kind::Decorator(decorator) if module.parent(node) == Some(class.node) => {
            sema.decorator_effects(class.to(decorator)).contains(Effects::BINDS)
                || sema.implementation(class.to(decorator)).is_some_and(|function| {
                    let mut nodes = sema.module(function.file).subtree(function.node);
                    nodes.any(|inner| sema.has_effect(function.to(inner), Effects::BINDS))
                })
        }
        _ => false,
    })
}

fn binds_argument(sema: &mut Semantics, call: NodeRef, this: NodeRef, name: Name) -> bool {
    if let Some(library) = sema.library_call(call) {
        let module = sema.module(call.file);
        let lists_it = library
            .arguments
            .iter()
            .flat_map(|&argument| module.subtree(argument))
            .any(|inner| module.kind(inner) == Kind::Key(name));
        return library.effects.contains(Effects::BINDS)
            && !library.effects.contains(Effects::SETS_THIS)
            || library.effects.contains(Effects::ANNOTATES) && lists_it;
    }
    sema.uses(this, Scope::Callees).iter().filter(|used| used.path.is_empty()).any(|used| {
        matches!(used.kind, UseKind::Write(target) if stores_bound(sema, used.node.to(target)))
    })
}

/// Whether an assignment's value is made by `bind`.
fn stores_bound(sema: &mut Semantics, target: NodeRef) -> bool {
    let module = sema.module(target.file);
    let mut nodes =
        assigned_value(module, target.node).into_iter().flat_map(|value| module.subtree(value));
    // The methods of an object that is indexed by any key are of type `any`.
    nodes.any(|node| matches!(module.kind(node), Kind::Member { name, .. } if name == "bind"))
}

/// Whether a literal's method is read from an object that a call made of the literal, as Vue makes a
/// component of its `methods`. Such a framework binds them.
fn is_adopted(sema: &mut Semantics, member: NodeRef, owner: TypeId) -> bool {
    sema.is(owner, TypeFlags::INTERSECTION) && is_handed_over(sema, member)
}

/// Whether a method is in a literal that is handed to a function, which may bind it.
fn is_handed_over(sema: &mut Semantics, member: NodeRef) -> bool {
    let module = sema.module(member.file);
    let root = match module.parent(member.node).map(|owner| (owner, module.kind(owner))) {
        Some((literal, Kind::ObjectLiteral(_))) => Slot::of(module, literal),
        _ => Slot::of(module, member.node).filter(|slot| matches!(slot, Slot::Member { .. })),
    };
    matches!(root.and_then(|slot| slot.root(module)), Some(Slot::Argument { call, .. }) if sema.library_call(member.to(call)).is_none())
}

/// Whether `object.name` is assigned earlier in the file.
fn is_replaced(module: &Module, object: NodeId, name: Name) -> bool {
    let uses = local_symbol(module, object).map_or(&[][..], |symbol| module.uses(symbol));
    let mut accesses =
        uses.iter().filter(|&&used| used < object).filter_map(|&used| module.parent(used));
    accesses.any(|access| module.name(access) == Some(name) && write_to(module, access).is_some())
}
