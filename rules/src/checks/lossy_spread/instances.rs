//! What a copy of an instance lacks, and whether anything needs it.

use soundcheck_symbols::{FunctionKind, Role};

use super::Copying;
use crate::checks::orphaned_this::methods::binds;
use crate::checks::prelude::*;
use crate::common::test_code::is_test;

pub(super) struct Lost {
    copying: Copying,
    pub class: SymbolRef,
    /// The method or accessor. Without one, all contents are lost.
    member: Option<(Name, Option<NodeRef>)>,
    is_of_platform: bool,
    /// The value is of a union, and may be something else.
    is_alternative: bool,
    /// Where the instance comes from, if the type of the value does not show it.
    source: Option<Source>,
    /// The access that misses the member.
    read: Option<NodeRef>,
    confidence: Confidence,
}

impl Violation for Lost {
    fn kind(&self) -> &'static str {
        if self.is_of_platform { "contents" } else { "members" }
    }

    fn confidence(&self) -> Confidence {
        self.confidence
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let class = sema.symbol_name(self.class);
        let (subject, copy) = match self.copying.is_rest() {
            true => ("This value".to_owned(), "the rest of it"),
            false => (sema.quote(self.copying.original, &[]), "a spread of it"),
        };
        let verb = if self.is_alternative || self.source.is_some() { "can be" } else { "is" };
        let start = format!("{subject} {verb} an instance of `{class}`, and {copy}");
        let instance = sema.named_type(self.class);
        let has_entries = sema.property(instance, PropertyKey::named("entries")).found().is_some();
        let description = match self.member {
            Some((name, declaration)) => Description::new(
                format!("{start} lacks `{name}`, which is not an own enumerable property."),
                format!("Give the copy its `{name}` by name, or keep the instance and make a new `{class}` where it must change."),
            )
            .see(declaration.filter(|own| sema.is_source(own.file)), format!("`{name}` is on the prototype")),
            None => Description::new(
                format!("{start} copies none of its contents, which are not own enumerable properties."),
                match sema.collection_arguments(instance).len() {
                    1 => "Spread it into an array, or make a new set of it.",
                    _ if has_entries => "Spread `Object.fromEntries(...)` of it, or copy its entries to a new instance.",
                    _ => "List the properties that the copy needs by name.",
                },
            ),
        };
        let hops: Vec<_> = self.source.iter().flat_map(|source| source.route.hops()).collect();
        description
            .see(self.source.as_ref().map(|source| source.node), "the instance comes from here")
            .see_route(sema, &hops, self.copying.original)
            .see(self.read, "it is read from the copy here")
    }
}

impl Lost {
    pub(super) fn by(sema: &mut Semantics, copying: Copying) -> Checked<Option<Self>> {
        let ty = match copying.is_rest() {
            true => sema.declared_type(copying.original),
            false => sema.type_of(copying.original),
        };
        let ty = sema.without(ty.resolved()?, TypeFlags::PRIMITIVE);
        let members = sema.union_members(ty);
        let mut found = None;
        for &member in sema.limited(Limit::Neighbors, &members) {
            let member = without_readonly(sema, member);
            found = Self::of_instance(sema, copying, member, None)
                .or_else(|| Self::behind_type(sema, copying, member));
            if found.is_some() {
                break;
            }
        }
        let is_test = is_test(sema.module(copying.node.file));
        Ok(found.filter(|_| !regains_prototype(sema, copying)).map(|lost| Self {
            is_alternative: members.len() > 1,
            confidence: if is_test { Confidence::Possible } else { lost.confidence },
            ..lost
        }))
    }

    /// The loss from a value whose type is a class.
    fn of_instance(
        sema: &mut Semantics,
        copying: Copying,
        ty: TypeId,
        source: Option<&Source>,
    ) -> Option<Self> {
        let class = class_of(sema, ty)?;
        let is_of_platform = sema.hides_its_data(class)
            || sema
                .bases(class)
                .into_iter()
                .any(|base| !sema.collection_arguments(base).is_empty());
        let shape = sema.shape(ty);
        let mut lost = Vec::new();
        for property in shape.properties.values() {
            if let (Some(name), Some(member)) = (property.key.name(), property.declaration)
                && !property.flags.intersects(PropertyFlags::NON_PUBLIC)
                && (is_on_prototype(sema, member) || is_of_platform && !property.is_optional())
            {
                lost.push((name, member));
            }
        }
        if lost.is_empty() {
            return None;
        }
        let mut found = Self {
            copying,
            class,
            member: None,
            is_of_platform,
            is_alternative: false,
            source: source.cloned(),
            read: None,
            confidence: Confidence::Likely,
        };
        let missing = |sema: &mut Semantics, name: Name| {
            let &(_, member) = lost.iter().find(|(own, _)| *own == name)?;
            let is_kept = copying.has_otherwise(sema, name) || is_bound(sema, class, name);
            (!is_kept).then_some((name, Some(member)))
        };
        let uses = sema.uses(copying.copy, Scope::Callers);
        let uses: Vec<_> = uses.iter().filter(|used| used.path.is_empty()).collect();
        let written: Vec<_> = uses
            .iter()
            .filter_map(|used| match used.kind {
                UseKind::Write(target) => sema.name(used.node.to(target)),
                _ => None,
            })
            .collect();
        for used in &uses {
            let UseKind::Read(access) = used.kind else { continue };
            let (access, module) = (used.node.to(access), sema.module(used.node.file));
            let way = Access::of(module, access.node).map(|(_, way)| way);
            let name =
                way.or_else(|| Access::of_element(module, access.node)).and_then(Access::name);
            if let Some(member) =
                name.filter(|name| !written.contains(name)).and_then(|name| missing(sema, name))
                && is_read_of(sema, access, ty, source.is_some())
            {
                (found.member, found.read, found.confidence) =
                    (Some(member), Some(access), Confidence::Proven);
                return Some(found);
            }
        }
        if is_of_platform {
            // Code that names some of the properties knows that the spread does not bring them.
            let is_aware = !copying.is_rest()
                && lost.iter().any(|&(name, _)| is_read_beside(sema, copying, name));
            return (!is_aware && !copying.is_rest()).then_some(found);
        }
        let wanted = wanted_type(sema, copying)?;
        let names = lost.iter().map(|&(name, _)| name).filter(|name| !written.contains(name));
        found.member = names.into_iter().find_map(|name| {
            let property = sema.declared_property(wanted, PropertyKey::Name(name)).found()?;
            // `Partial<Model>` has every method of the class, and needs none.
            let is_copied = property.is_optional()
                && lost.iter().any(|&(_, own)| property.declaration == Some(own));
            missing(sema, name).filter(|_| !is_copied)
        });
        found.member.is_some().then_some(found)
    }

    /// The loss from an instance that an interface or a type parameter stands for.
    fn behind_type(sema: &mut Semantics, copying: Copying, ty: TypeId) -> Option<Self> {
        let is_open = sema.is(ty, TypeFlags::PARAMETER);
        if !is_open && (class_of(sema, ty).is_some() || !has_class_that_fits(sema, ty)) {
            return None;
        }
        let start = copying.original;
        Trace::new(start, &[], Scope::Callers).find(sema, |sema, source| {
            if !source.path.is_empty() || source.node == start {
                return Visit::Enter;
            }
            // A callee that makes an instance under a condition, as a deep copy does, goes by its input.
            let is_chosen = source.route.calls().next().is_some()
                && matches!(sema.kind(source.node), Kind::New { .. })
                && !sema.guards(source.node).is_empty();
            if is_chosen || matches!(sema.kind(source.node), Kind::ObjectLiteral(_)) {
                return Visit::Skip;
            }
            let Ok(Some(own)) = source.ty(sema) else { return Visit::Enter };
            let own = sema.non_nullable(own);
            match class_of(sema, own) {
                Some(_) => Self::of_instance(sema, copying, own, Some(source))
                    .map_or(Visit::Skip, Visit::Found),
                None => Visit::Enter,
            }
        })
    }
}

/// The compiler takes the methods of a `Readonly<Class>` for plain properties.
fn without_readonly(sema: &mut Semantics, ty: TypeId) -> TypeId {
    let alias = sema.alias_of(ty).filter(|(alias, _)| sema.is_global(*alias, "Readonly"));
    alias.and_then(|(_, arguments)| arguments.first().copied()).unwrap_or(ty)
}

/// The class that a type is an instance of, if a spread may lose something of it.
fn class_of(sema: &mut Semantics, ty: TypeId) -> Option<SymbolRef> {
    let ty = sema.constraint(ty);
    let symbol = sema.instance_of(ty)?;
    let is_promise = sema.is_global_type(ty, Global::Promise);
    (sema.class_declaration(symbol).is_some() || !is_promise && sema.hides_its_data(symbol))
        .then_some(symbol)
}

fn is_on_prototype(sema: &Semantics, member: NodeRef) -> bool {
    let module = sema.module(member.file);
    let modifiers = module.modifiers(member.node);
    let is_code = module.as_function(member.node).is_some_and(|function| {
        // A decorator may bind a method to each instance.
        function.kind == FunctionKind::Getter
            || function.kind == FunctionKind::Method && !modifiers.contains(Modifiers::DECORATED)
    });
    (is_code || modifiers.contains(Modifiers::ACCESSOR))
        && !modifiers.contains(Modifiers::STATIC)
        && module.parent(member.node).is_some_and(|owner| module.as_class(owner).is_some())
}

fn is_bound(sema: &mut Semantics, class: SymbolRef, name: Name) -> bool {
    let Some(class) = sema.class_declaration(class) else { return false };
    let instance = sema.declared_symbol(class).map(|symbol| sema.named_type(symbol));
    let member =
        instance.and_then(|instance| sema.property(instance, PropertyKey::Name(name)).found());
    member.is_some_and(|member| member.flags.contains(PropertyFlags::METHOD))
        && sema.class_chain(class).into_iter().any(|class| binds(sema, class, name))
}

/// Whether a class of the project has one of the type's members on its prototype, and all the others.
fn has_class_that_fits(sema: &mut Semantics, ty: TypeId) -> bool {
    let shape = sema.shape(ty);
    let properties = || shape.properties.values();
    let own = properties().filter(|property| {
        property.declaration.is_some_and(|own| sema.module(own.file).role == Role::Source)
    });
    let names: Vec<_> = own.filter_map(|property| property.key.name()).collect();
    names.into_iter().any(|name| {
        sema.members_with_code(name).iter().any(|&member| {
            let class = sema.parent(member).filter(|_| is_on_prototype(sema, member));
            let Some(class) = class.and_then(|class| sema.declared_symbol(class)) else {
                return false;
            };
            let instance = sema.named_type(class);
            properties()
                .filter(|property| !property.is_optional())
                .all(|property| sema.declared_property(instance, property.key) != Lookup::Absent)
        })
    })
}

/// A function that copies for several callers hands each its own kind of value.
fn is_read_of(sema: &mut Semantics, access: NodeRef, instance: TypeId, is_traced: bool) -> bool {
    let Some((object, _)) = Access::of(sema.module(access.file), access.node).filter(|_| is_traced)
    else {
        return true;
    };
    let ty = sema.type_of(access.to(object));
    let ty = sema.constraint(ty);
    sema.instance_of(ty).is_none()
        || sema.instance_of(ty) == sema.instance_of(instance)
        || sema.is_assignable(instance, ty) != Answer::No
}

/// Whether the literal also reads this property from the spread value.
fn is_read_beside(sema: &mut Semantics, copying: Copying, name: Name) -> bool {
    let module = sema.module(copying.copy.file);
    module.subtree(copying.copy.node).any(|node| {
        matches!(module.kind(node), Kind::Member { object, name: own, .. }
            if own == name && sema.is_same_reference(copying.copy.to(object), copying.original))
    })
}

fn wanted_type(sema: &mut Semantics, copying: Copying) -> Option<TypeId> {
    let wanted = (!copying.is_rest()).then(|| sema.contextual_type(copying.copy))??;
    let wanted = sema.constraint(wanted);
    Some(sema.non_nullable(wanted))
}

/// Whether the copy is given a prototype.
fn regains_prototype(sema: &mut Semantics, copying: Copying) -> bool {
    copying.has_otherwise(sema, Name::new("__proto__"))
        || sema.uses(copying.copy, Scope::Callees).iter().any(|used| {
            let nodes = std::iter::once(used.node).chain(used.route.hops());
            nodes.into_iter().any(|node| {
                matches!(Slot::of(sema.module(node.file), node.node), Some(Slot::Argument { call, .. })
                    if sema.has_effect(node.to(call), Effects::SETS_PROTOTYPE))
            })
        })
}
