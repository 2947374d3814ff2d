//! The facade's state: the checker, the caches, and whether the current check is undecided.

use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use soundcheck_compat::Checker;
use soundcheck_symbols::Name;

use crate::site::{NameUse, Room};
use crate::{Access, Callers, Cause, FileId, Hazards, Limit, NodeRef, Part, TypeId};

/// An answer, or the reason why there is none.
pub type Checked<T = ()> = Result<T, Cause>;

pub struct Semantics<'c, 'p> {
    pub(crate) checker: &'c mut Checker<'p>,
    pub(crate) doubt: Option<Cause>,
    /// How many searches are under way, one inside another.
    nesting: usize,
    pub(crate) has_prefilters: bool,
}

/// Each value with the doubt that computing it raised. A nested search has less room than an
/// outer one and may find less, so the nesting is part of the key.
pub(crate) type Memo<K, V> = FxHashMap<(K, usize), (V, Option<Cause>)>;

/// They live in the checker, as the types that they refer to do.
#[derive(Default)]
pub(crate) struct Caches {
    pub definitions: Memo<NodeRef, Option<NodeRef>>,
    pub callers: Memo<NodeRef, Rc<Callers>>,
    pub readers: Memo<(crate::SymbolRef, bool), Rc<[NodeRef]>>,
    pub field_accesses: Memo<(NodeRef, Option<FileId>), Rc<[NodeRef]>>,
    pub source_hazards: Memo<(TypeId, u8), Hazards>,
    pub primitive_members: Memo<Name, Option<Hazards>>,
    pub gaps: Memo<(TypeId, TypeId, u8), bool>,
    pub parts: Memo<(TypeId, TypeId, bool), Rc<[Part]>>,
    pub members_with_code: Memo<Name, Rc<[NodeRef]>>,
    pub enum_holders: Option<std::sync::Arc<crate::enums::Holders>>,
    pub member_hazards: Memo<Name, Hazards>,
    pub name_uses: Memo<Name, NameUse>,
    pub rooms: Memo<(TypeId, u8), Room>,
    pub member_rooms: Memo<(Name, Option<usize>), Room>,
    pub writes: Memo<NodeRef, Rc<[Option<Access>]>>,
    pub method_writes: Memo<(Name, usize), Rc<[Option<Access>]>>,
    pub aliases: Memo<FileId, Rc<[(TypeId, NodeRef)]>>,
}

impl<'c, 'p> Semantics<'c, 'p> {
    pub fn new(checker: &'c mut Checker<'p>) -> Self {
        Self { checker, doubt: None, nesting: 0, has_prefilters: true }
    }

    /// Examines every site in full. This is for tests, and must change no finding.
    pub fn without_prefilters(self) -> Self {
        Self { has_prefilters: false, ..self }
    }

    pub fn has_prefilters(&self) -> bool {
        self.has_prefilters
    }

    /// Runs one check with a work budget of its own. It fails if it reached a [`Limit`].
    pub fn check<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        self.checker.start_query();
        let outer = self.doubt.take();
        let result = check(self);
        let doubt = std::mem::replace(&mut self.doubt, outer);
        result.and_then(|value| doubt.map_or(Ok(value), Err))
    }

    /// Whether there is room for another search inside those that are under way.
    pub fn can_nest(&mut self) -> bool {
        self.within(Limit::Nesting, self.nesting)
    }

    /// Runs a search that may start others, unless too many are under way.
    pub fn nested<T>(&mut self, search: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if !self.can_nest() {
            return None;
        }
        self.nesting += 1;
        let found = search(self);
        self.nesting -= 1;
        found
    }

    /// Computes a value once, on a work budget of its own.
    pub(crate) fn memo<K: Copy + Eq + Hash, V: Clone>(
        &mut self,
        table: fn(&mut Caches) -> &mut Memo<K, V>,
        key: K,
        compute: impl FnOnce(&mut Self) -> V,
    ) -> V {
        let key = (key, self.nesting);
        let (value, doubt) =
            table(self.checker.extension()).get(&key).cloned().unwrap_or_else(|| {
                let outer = self.doubt.take();
                self.checker.start_query();
                let computed = (compute(self), std::mem::replace(&mut self.doubt, outer));
                table(self.checker.extension()).insert(key, computed.clone());
                computed
            });
        self.checker.start_query();
        self.doubt = self.doubt.or(doubt);
        value
    }
}
