//! The parts of a source type, each beside the part of the target that it is taken for.

use std::rc::Rc;

use soundcheck_compat::{
    Answer, Checker, Global, Lookup, Property, PropertyKey, Type, TypeFlags, TypeId,
};
use soundcheck_symbols::Kind;

use super::Site;
use super::cache::cache;
use super::interest::Interest;
use super::path::{Access, Path, is_collection, settled, type_along};
use crate::rule::Checked;

/// Two types that differ, without `null` and `undefined`.
#[derive(Clone)]
pub(crate) struct Pair {
    pub path: Path,
    pub source: TypeId,
    pub target: TypeId,
    /// The source's property, where the path ends in one.
    pub property: Option<Property>,
}

impl Pair {
    /// The target's optional properties that the source's type does not list, and that nothing
    /// after its spread gives.
    pub(crate) fn absent_optionals(&self, checker: &mut Checker, site: &Site) -> Vec<Property> {
        let is_object = |ty| checker.is(ty, TypeFlags::OBJECT | TypeFlags::INTERSECTION);
        if !is_object(self.source)
            || !is_object(self.target)
            || are_akin(checker, self.source, self.target)
        {
            return Vec::new();
        }
        let lacks = |checker: &mut Checker, ty, it: &Property| {
            checker.declared_property(ty, it.key) == Lookup::Absent
        };
        let wanted = checker.shape(self.target);
        let optional = wanted.properties.values().filter(|it| it.is_optional());
        let mut absent: Vec<_> =
            optional.filter(|it| lacks(checker, self.source, it)).copied().collect();
        absent.retain(|it| {
            !site.is_overwritten(
                checker,
                self.path.first().copied().or(it.key.name().map(Access::Key)),
            )
        });
        absent
    }
}

impl Site {
    /// Whether the value is spread into a literal, another member of which may give this property.
    pub(crate) fn is_overwritten(&self, checker: &mut Checker, property: Option<Access>) -> bool {
        const MAX_MEMBERS: usize = 256;
        let (Some(literal), Some(Access::Key(name))) = (self.spread_into, property) else {
            return false;
        };
        let module = checker.module(self.value.file);
        let members = module.members(literal);
        let later = &members[members.partition_point(|&it| it <= self.value.node)..];
        later.len() > MAX_MEMBERS
            || later.iter().copied().any(|member| match module.kind(member) {
                Kind::Spread(other) => {
                    let ty = checker.type_of_expression(self.value.to(other));
                    checker.declared_property(ty, PropertyKey::Name(name)) != Lookup::Absent
                }
                _ => module.name(member) == Some(name),
            })
    }

    /// The first thing that `look` finds in a pair. The declared types are tried first, so the
    /// call is resolved only to confirm a finding.
    pub(crate) fn find_in_pairs<T>(
        &self,
        checker: &mut Checker,
        interest: Interest,
        mut look: impl FnMut(&mut Checker, &Pair) -> Checked<Option<T>>,
    ) -> Checked<Option<T>> {
        if !interest.may_concern(checker, self) {
            return Ok(None);
        }
        let mut look_in = |checker: &mut Checker, target: TypeId| {
            let source = self.source(checker).resolved()?;
            if source == target || checker.is(source, TypeFlags::PRIMITIVE) {
                return Ok(None);
            }
            let all = pairs(checker, source, target);
            all.iter().find_map(|pair| look(checker, pair).transpose()).transpose()
        };
        for &demand in self.demands(checker) {
            let bound = checker.constraint_or_self(demand.resolved()?);
            if !interest.extends_to(checker, self, bound) {
                continue;
            }
            if let Some(found) = look_in(checker, bound)? {
                // A type parameter becomes the source's own type, so its constraint is the contract.
                if bound != demand {
                    return Ok(Some(found));
                }
                let Some(target) = self.target(checker) else { return Ok(None) };
                return look_in(checker, target.resolved()?);
            }
        }
        Ok(None)
    }
}

fn pairs(checker: &mut Checker, source: TypeId, target: TypeId) -> Rc<[Pair]> {
    const MAX_PAIRS: usize = 48;
    const MAX_DEPTH: usize = 3;
    if let Some(known) = cache(checker).pairs.get(&(source, target)) {
        return known.clone();
    }
    let mut all = Vec::new();
    add(checker, &mut all, Pair { path: Path::new(), source, target, property: None });
    let mut next = 0;
    while let Some(pair) = all.get(next).filter(|_| all.len() < MAX_PAIRS).cloned() {
        if pair.path.len() < MAX_DEPTH {
            add_parts(checker, &mut all, &pair);
        }
        next += 1;
    }
    let all: Rc<[Pair]> = all.into();
    cache(checker).pairs.insert((source, target), all.clone());
    all
}

fn add(checker: &mut Checker, all: &mut Vec<Pair>, mut pair: Pair) {
    const MAX_MEMBERS: usize = 4;
    if pair.source == pair.target {
        return;
    }
    pair.source = checker.without(pair.source, TypeFlags::NULLABLE);
    pair.target = checker.without(pair.target, TypeFlags::NULLABLE);
    if pair.source == TypeId::NON_PRIMITIVE {
        pair.source = TypeId::EMPTY_OBJECT;
    }
    if checker.is_global_type(pair.source, Global::Promise) && pair.target != TypeId::VOID {
        pair.source = settled(checker, pair.source);
        pair.target = checker.awaited(pair.target);
    }
    let is_opaque = |ty| checker.is(ty, TypeFlags::TOP | TypeFlags::UNRESOLVED | TypeFlags::NEVER);
    if pair.source == pair.target || is_opaque(pair.source) || is_opaque(pair.target) {
        return;
    }
    if !checker.every_member(pair.source, TypeFlags::STRUCTURED) {
        return all.push(pair);
    }
    for &source in checker.union_members(pair.source).iter().take(MAX_MEMBERS) {
        if let Some(target) = counterpart(checker, source, pair.target).filter(|&it| it != source) {
            all.push(Pair { source, target, ..pair.clone() });
        }
    }
}

/// The one member of a union that an object is taken for.
fn counterpart(checker: &mut Checker, source: TypeId, target: TypeId) -> Option<TypeId> {
    const MAX_MEMBERS: usize = 8;
    let members = checker.union_members(target);
    if members.len() == 1 {
        return Some(target);
    }
    if members.len() > MAX_MEMBERS || members.contains(&source) {
        return None;
    }
    let fits = |&&it: &&TypeId| {
        checker.is(it, TypeFlags::STRUCTURED) && checker.is_assignable(source, it) != Answer::No
    };
    let mut fitting = members.iter().filter(fits).copied();
    fitting.next().filter(|_| fitting.next().is_none())
}

fn add_parts(checker: &mut Checker, all: &mut Vec<Pair>, pair: &Pair) {
    let Pair { source, target, .. } = *pair;
    if !checker.is(source, TypeFlags::OBJECT | TypeFlags::INTERSECTION)
        || !checker.is(target, TypeFlags::OBJECT | TypeFlags::INTERSECTION)
    {
        return;
    }
    let longer = |access| pair.path.iter().copied().chain([access]).collect();
    let mut add_along = |checker: &mut Checker, access| {
        if let Ok(Some(target)) = type_along(checker, target, &[access])
            && let Ok(Some(source)) = type_along(checker, source, &[access])
        {
            add(checker, all, Pair { path: longer(access), source, target, property: None });
        }
    };
    if is_collection(checker, source) {
        return add_along(checker, Access::Item);
    }
    if are_akin(checker, source, target) {
        return;
    }
    if checker.single_call(target).is_some() {
        return add_along(checker, Access::Result);
    }
    add_properties(checker, all, pair);
}

fn add_properties(checker: &mut Checker, all: &mut Vec<Pair>, pair: &Pair) {
    let mut add_one = |checker: &mut Checker, own: Property, target| {
        if let Some(name) = own.key.name() {
            let path = pair.path.iter().copied().chain([Access::Key(name)]).collect();
            let source = checker.property_type(&own);
            add(checker, all, Pair { path, source, target, property: Some(own) });
        }
    };
    let shape = checker.shape(pair.target);
    for wanted in shape.properties.values().filter(|it| it.key.name().is_some()) {
        let own = checker.declared_property(pair.source, wanted.key).found();
        if let Some(own) =
            own.filter(|it| it.declaration.is_none() || it.declaration != wanted.declaration)
        {
            let target = checker.property_type(wanted);
            add_one(checker, own, target);
        }
    }
    let index =
        shape.indexes.iter().find(|it| it.key == TypeId::STRING).map(|it| checker.force(it.value));
    if let Some(target) = index.filter(|&it| !checker.is(it, TypeFlags::TOP)) {
        for own in checker
            .shape(pair.source)
            .properties
            .values()
            .filter(|it| !shape.properties.contains_key(&it.key))
        {
            add_one(checker, *own, target);
        }
    }
}

/// Whether the source is declared to be a kind of the target, or is one of the library's types.
fn are_akin(checker: &mut Checker, source: TypeId, target: TypeId) -> bool {
    let Type::Reference { target: derived, .. } = checker.get(source) else { return false };
    checker.is_library(derived.file)
        || matches!(checker.get(target), Type::Reference { target: base, .. } if checker.derives_from(derived, base) == Answer::Yes)
}
