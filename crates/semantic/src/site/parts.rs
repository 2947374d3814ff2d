//! The parts of a source type, each beside the part of the target that it is taken for.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use soundcheck_symbols::Kind;

use super::{Site, SiteKind};
use crate::{
    Access, Answer, Checked, Global, Limit, Lookup, Path, Property, PropertyKey, Semantics,
    TypeFlags, TypeId,
};

/// Two types that differ, without `null` and `undefined`.
#[derive(Clone)]
pub struct Part {
    pub path: Path,
    pub source: TypeId,
    pub target: TypeId,
    /// The source's property and the target's, where the path ends in one.
    pub properties: Option<(Property, Option<Property>)>,
}

const OBJECT: TypeFlags = TypeFlags::OBJECT.union(TypeFlags::INTERSECTION);

impl Site {
    /// The first thing that `find` finds in a part. The declared targets are tried first, so the
    /// call is resolved only to confirm a finding.
    pub fn find_in_parts<T>(
        &self,
        sema: &mut Semantics,
        mut find: impl FnMut(&mut Semantics, &Part) -> Checked<Option<T>>,
    ) -> Checked<Option<T>> {
        let mut find_in = |sema: &mut Semantics, target: TypeId| {
            let source = self.source(sema).resolved()?;
            // What a function literal returns is a site of its own.
            let is_whole = sema.module(self.value.file).as_function(self.value.node).is_some();
            let parts = sema.memo(
                |caches| &mut caches.parts,
                (source, target, is_whole),
                |sema| parts(sema, source, target, is_whole),
            );
            parts.iter().find_map(|part| find(sema, part).transpose()).transpose()
        };
        let declared = self.declared_targets(sema);
        let is_variable = |&target: &TypeId| sema.is(target, TypeFlags::VARIABLE);
        let (variables, others): (Vec<_>, Vec<_>) = declared.iter().copied().partition(is_variable);
        // A type parameter becomes the source's own type, so its constraint is the contract.
        for variable in variables {
            let bound = sema.constraint(variable);
            if bound != variable
                && let Some(found) = find_in(sema, bound)?
            {
                return Ok(Some(found));
            }
        }
        let source = self.source(sema);
        if others.contains(&source.resolved()?) {
            return Ok(None);
        }
        // The members of an enum are one target.
        let (primitives, mut objects): (Vec<_>, Vec<_>) =
            others.into_iter().partition(|&target| sema.is(target, TypeFlags::PRIMITIVE));
        // So are those of a family of types, in which each source has its own counterpart.
        if objects.len() > Limit::Family.value() {
            objects = vec![sema.union(&objects)];
        }
        for target in objects.into_iter().chain([sema.union(&primitives)]) {
            if find_in(sema, target.resolved()?)?.is_some() {
                let Some(target) = self.target(sema) else { return Ok(None) };
                return find_in(sema, target.resolved()?);
            }
        }
        Ok(None)
    }

    /// Whether the value is spread into a literal, a later member of which may give this property.
    pub fn is_overwritten(&self, sema: &mut Semantics, property: Option<Access>) -> bool {
        let (SiteKind::Spread(literal), Some(Access::Key(name))) = (self.kind, property) else {
            return false;
        };
        let module = sema.module(self.value.file);
        let members = module.members(literal);
        let later = &members[members.partition_point(|&member| member <= self.value.node)..];
        !sema.within(Limit::Neighbors, later.len())
            || later.iter().any(|&member| match module.kind(member) {
                Kind::Spread(other) => {
                    let ty = sema.type_of(self.value.to(other));
                    sema.declared_property(ty, PropertyKey::Name(name)) != Lookup::Absent
                }
                _ => module.name(member) == Some(name),
            })
    }

    /// The target's optional properties that the source's type does not list, and that nothing
    /// after its spread gives.
    pub fn absent_optionals(&self, sema: &mut Semantics, part: &Part) -> Vec<Property> {
        if !sema.is(part.source, OBJECT)
            || !sema.is(part.target, OBJECT)
            || is_foreign(sema, part.source)
            || is_kin(sema, part)
        {
            return Vec::new();
        }
        let wanted = sema.shape(part.target);
        let is_absent = |property: &&Property| {
            let outermost = part.path.first().copied().unwrap_or(Access::of_key(property.key));
            property.is_optional()
                && sema.declared_property(part.source, property.key) == Lookup::Absent
                && !self.is_overwritten(sema, Some(outermost))
        };
        wanted.properties.values().filter(is_absent).copied().collect()
    }
}

struct Parts {
    all: Vec<Part>,
    seen: FxHashSet<(TypeId, TypeId)>,
}

fn parts(sema: &mut Semantics, source: TypeId, target: TypeId, is_whole: bool) -> Rc<[Part]> {
    let mut parts = Parts { all: Vec::new(), seen: FxHashSet::default() };
    parts.add(sema, Part { path: Path::new(), source, target, properties: None });
    let mut next = 0;
    while let Some(part) = parts.all.get(next).cloned().filter(|_| sema.within(Limit::Parts, next))
    {
        if !is_whole
            && sema.is(part.source, OBJECT)
            && sema.is(part.target, OBJECT)
            && parts.seen.insert((part.source, part.target))
            && sema.within(Limit::PathLength, part.path.len())
        {
            parts.add_inner(sema, &part);
        }
        next += 1;
    }
    parts.all.into()
}

impl Parts {
    fn add(&mut self, sema: &mut Semantics, mut part: Part) {
        if part.source == part.target {
            return;
        }
        part.source = sema.without(part.source, TypeFlags::NULLABLE);
        part.target = sema.without(part.target, TypeFlags::NULLABLE);
        if part.source == TypeId::NON_PRIMITIVE {
            part.source = TypeId::EMPTY_OBJECT;
        }
        if sema.is_global_type(part.source, Global::Promise) && part.target != TypeId::VOID {
            part.source = sema.promised(part.source);
            part.target = sema.awaited(part.target);
        }
        let is_opaque = |ty| sema.is(ty, TypeFlags::TOP | TypeFlags::UNRESOLVED | TypeFlags::NEVER);
        if part.source == part.target || is_opaque(part.source) || is_opaque(part.target) {
            return;
        }
        let (sources, targets) = (sema.union_members(part.source), sema.union_members(part.target));
        if sources.contains(&TypeId::NUMBER) {
            self.all.push(Part { source: TypeId::NUMBER, ..part.clone() });
        }
        for &source in &sources {
            // `A & B` taken for `A` is what it was.
            let is_same = sema.intersection_members(source).iter().any(|own| targets.contains(own));
            // A dependency's union, as of syntax nodes, has the same members on both sides.
            let is_foreign = sources.len() > 1 && targets.len() > 1 && is_foreign(sema, source);
            if sema.is(source, TypeFlags::STRUCTURED)
                && !is_same
                && !is_foreign
                && !targets.contains(&source)
            {
                let target = counterpart(sema, source, part.target, &targets);
                self.all.extend(target.map(|target| Part { source, target, ..part.clone() }));
            }
        }
    }

    fn add_inner(&mut self, sema: &mut Semantics, part: &Part) {
        let access = match () {
            _ if sema.is_collection(part.source) => Access::Item,
            _ if is_kin(sema, part) => return,
            _ if sema.checker.single_call(part.target).is_some() => Access::Result,
            _ => return self.add_properties(sema, part),
        };
        if let Ok(Some(target)) = sema.type_at(part.target, &[access])
            && !sema.is(target, TypeFlags::TOP | TypeFlags::VOID)
            && let Ok(Some(source)) = sema.type_at(part.source, &[access])
        {
            self.add(
                sema,
                Part { path: access.after(&part.path), source, target, properties: None },
            );
        }
    }

    fn add_properties(&mut self, sema: &mut Semantics, part: &Part) {
        let mut add = |sema: &mut Semantics, own: Property, wanted, target| {
            let is_inert = sema.every_member(target, TypeFlags::PRIMITIVE | TypeFlags::TOP)
                && !sema.some_member(target, TypeFlags::ENUM_MEMBER);
            if !is_inert {
                let (path, source) =
                    (Access::of_key(own.key).after(&part.path), sema.property_type(&own));
                self.add(sema, Part { path, source, target, properties: Some((own, wanted)) });
            }
        };
        let shape = sema.shape(part.target);
        for wanted in shape.properties.values() {
            // Between two of a dependency's own declarations, the project has nothing to fix.
            let is_foreign = |sema: &Semantics, member: &Property| {
                member.declaration.is_some_and(|member| !sema.is_source(member.file))
            };
            if let Some(own) = sema.declared_property(part.source, wanted.key).found()
                && (own.declaration.is_none() || own.declaration != wanted.declaration)
                && !(is_foreign(sema, &own) && is_foreign(sema, wanted))
            {
                let target = sema.property_type(wanted);
                add(sema, own, Some(*wanted), target);
            }
        }
        if let Some(index) = shape.indexes.iter().find(|index| index.key == TypeId::STRING) {
            let (target, own) = (sema.checker.force(index.value), sema.shape(part.source));
            let others =
                own.properties.values().filter(|own| !shape.properties.contains_key(&own.key));
            others.for_each(|own| add(sema, *own, None, target));
        }
    }
}

/// The members of a union that an object is taken for.
fn counterpart(
    sema: &mut Semantics,
    source: TypeId,
    target: TypeId,
    members: &[TypeId],
) -> Option<TypeId> {
    if let [only] = *members {
        return Some(only);
    }
    if let Some(tagged) = sema.checker.member_like(target, source) {
        return Some(tagged);
    }
    let mut fitting = sema.limited(Limit::Neighbors, members).to_vec();
    fitting.retain(|&member| {
        sema.is(member, TypeFlags::STRUCTURED) && sema.is_assignable(source, member) != Answer::No
    });
    (!fitting.is_empty()).then(|| sema.union(&fitting))
}

/// Whether a type is, or builds on, a dependency's class or interface that takes no type arguments.
fn is_foreign(sema: &mut Semantics, ty: TypeId) -> bool {
    sema.intersection_members(ty).into_iter().any(|part| {
        sema.instance_of(part).is_some_and(|symbol| !sema.is_source(symbol.file))
            && sema.type_arguments(part).is_empty()
    })
}

/// Whether the source is declared to be a kind of the target, or is one of the library's types.
fn is_kin(sema: &mut Semantics, part: &Part) -> bool {
    let Some(derived) = sema.instance_of(part.source) else { return false };
    let base = sema.instance_of(part.target);
    sema.is_library(derived.file)
        || base.is_some_and(|base| sema.checker.derives_from(derived, base) == Answer::Yes)
}
