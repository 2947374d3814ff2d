//! Chains of single inheritance, kept as links so that a deep hierarchy is cheap to search.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::{Cause, Checker, Lookup, PropertyKey, Shape, SymbolRef, Type};

/// With more ancestors than this, a type's members are only looked up one by one.
const MAX_LISTED_DEPTH: usize = 32;
/// How many ancestors one look-up may pass.
const MAX_SEARCHED_DEPTH: usize = 1024;

struct Link {
    members: Rc<Shape>,
    base: Option<usize>,
    depth: usize,
    /// The chain ends in a type without bases, not in one with several.
    is_whole: bool,
    /// The keys in the whole chain, if they are all known.
    keys: Option<KeyFilter>,
}

/// A set of keys that may hold more than was put into it.
#[derive(Clone, Copy, Default)]
struct KeyFilter([u64; 8]);

impl KeyFilter {
    fn place(key: PropertyKey) -> (usize, u64) {
        let hash = FxBuildHasher.hash_one(key);
        ((hash / 64 % 8) as usize, 1 << (hash % 64))
    }

    fn with(mut self, key: PropertyKey) -> Self {
        let (word, bit) = Self::place(key);
        self.0[word] |= bit;
        self
    }

    fn may_hold(&self, key: PropertyKey) -> bool {
        let (word, bit) = Self::place(key);
        self.0[word] & bit != 0
    }
}

#[derive(Default)]
pub(super) struct Ancestries {
    links: Vec<Link>,
    positions: FxHashMap<SymbolRef, usize>,
}

impl Checker<'_> {
    /// `None` while a declaration on the way is still being worked out, or extends itself.
    fn link_of(&mut self, owner: SymbolRef) -> Option<usize> {
        let is_unfinished = |cause| matches!(cause, Some(Cause::Circular | Cause::Budget));
        let (mut unlinked, mut next, mut is_whole) = (Vec::new(), Some(owner), true);
        let mut seen = FxHashSet::default();
        while let Some(current) =
            next.filter(|symbol| !self.members.ancestries.positions.contains_key(symbol))
        {
            if !seen.insert(current) {
                return None;
            }
            let (members, bases) = (self.instance_members(current), self.bases(current));
            if is_unfinished(members.incomplete)
                || bases.iter().any(|member| is_unfinished(member.cause()))
            {
                return None;
            }
            next = match bases.first().map(|&base| self.get(base)) {
                Some(Type::Reference { target, .. }) if bases.len() == 1 => Some(target),
                _ => None,
            };
            is_whole = bases.is_empty();
            unlinked.push((current, members));
        }
        let Ancestries { links, positions } = &mut self.members.ancestries;
        let mut base = next.map(|symbol| positions[&symbol]);
        for (current, members) in unlinked.into_iter().rev() {
            let (depth, is_whole) =
                base.map_or((0, is_whole), |base| (links[base].depth + 1, links[base].is_whole));
            let inherited = base.map_or(is_whole.then(KeyFilter::default), |base| links[base].keys);
            let keys = inherited
                .filter(|_| members.incomplete.is_none() && depth < MAX_SEARCHED_DEPTH)
                .map(|keys| members.properties.keys().copied().fold(keys, KeyFilter::with));
            links.push(Link { members, base, depth, is_whole, keys });
            base = Some(links.len() - 1);
            positions.insert(current, links.len() - 1);
        }
        base
    }

    /// A quick form of [`Self::ancestors_without`] for a chain that is linked already. It may say no wrongly.
    pub(super) fn plainly_lacks(&self, owner: SymbolRef, key: PropertyKey) -> bool {
        let Ancestries { links, positions } = &self.members.ancestries;
        let keys = positions.get(&owner).and_then(|&position| links[position].keys.as_ref());
        keys.is_some_and(|keys| !keys.may_hold(key))
    }

    /// How many in a chain, from the class or interface itself upwards, certainly lack this property.
    /// `None` if all its ancestors do.
    pub(super) fn ancestors_without(
        &mut self,
        owner: SymbolRef,
        key: PropertyKey,
    ) -> Result<Option<usize>, Cause> {
        let (start, links) = (self.link_of(owner), &self.members.ancestries.links);
        let Some(start) = start.map(|position| &links[position]) else { return Ok(Some(0)) };
        let chain = std::iter::successors(Some(start), |link| Some(&links[link.base?]));
        let lacking = chain
            .take(MAX_SEARCHED_DEPTH)
            .take_while(|link| link.members.lookup(key) == Lookup::Absent)
            .count();
        match lacking {
            MAX_SEARCHED_DEPTH if start.depth >= MAX_SEARCHED_DEPTH => Err(Cause::Budget),
            _ if lacking > start.depth && start.is_whole => Ok(None),
            _ => Ok(Some(lacking)),
        }
    }

    /// Listing the members of every type in a long chain would take quadratic time and space.
    pub(super) fn is_too_deep_to_list(&mut self, owner: SymbolRef) -> bool {
        self.link_of(owner).is_some_and(|position| {
            self.members.ancestries.links[position].depth > MAX_LISTED_DEPTH
        })
    }
}
