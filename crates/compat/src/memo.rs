//! Caches that detect cycles, in the role of the compiler's `pushTypeResolution`.

use std::hash::Hash;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::budget::Cost;
use crate::{Answer, Cause, Checker, Lookup, Shape, TypeId};

enum Resolution<V> {
    Open,
    InProgress { depth: u32 },
    Done(V, Cost),
}

/// A cache whose entries are paid for by those who use them.
pub(crate) struct Memo<K, V, const HAS_OWN_BUDGET: bool = false> {
    /// Entries keep their places, so a computation looks its key up once, and growing moves little.
    entries: IndexMap<K, Resolution<V>, FxBuildHasher>,
}

/// A cache with an entry for a piece of syntax, each computed on a budget of its own.
pub(crate) type NodeMemo<K, V> = Memo<K, V, true>;

impl<K, V, const HAS_OWN_BUDGET: bool> Default for Memo<K, V, HAS_OWN_BUDGET> {
    fn default() -> Self {
        Self { entries: IndexMap::default() }
    }
}

impl<K: Eq + Hash, V, const HAS_OWN_BUDGET: bool> Memo<K, V, HAS_OWN_BUDGET> {
    pub fn is_in_progress(&self, key: &K) -> bool {
        matches!(self.entries.get(key), Some(Resolution::InProgress { .. }))
    }

    pub fn forget(&mut self, key: &K) {
        if let Some(entry @ Resolution::Done(..)) = self.entries.get_mut(key) {
            *entry = Resolution::Open;
        }
    }

    pub fn finished(&self, key: &K) -> Option<&V> {
        let Resolution::Done(value, _) = self.entries.get(key)? else { return None };
        Some(value)
    }
}

/// A result that can stand for "we could not work this out".
pub(crate) trait GiveUp {
    fn give_up(cause: Cause) -> Self;
}

impl GiveUp for TypeId {
    fn give_up(cause: Cause) -> Self {
        Self::unresolved(cause)
    }
}

impl GiveUp for Answer {
    fn give_up(cause: Cause) -> Self {
        Self::Unknown(cause)
    }
}

impl<T> GiveUp for Lookup<T> {
    fn give_up(cause: Cause) -> Self {
        Self::Unknown(cause)
    }
}

impl<T> GiveUp for Result<T, Cause> {
    fn give_up(cause: Cause) -> Self {
        Err(cause)
    }
}

impl<T: GiveUp> GiveUp for Option<T> {
    fn give_up(cause: Cause) -> Self {
        Some(T::give_up(cause))
    }
}

impl GiveUp for Rc<[TypeId]> {
    fn give_up(cause: Cause) -> Self {
        Rc::new([TypeId::unresolved(cause)])
    }
}

impl GiveUp for Rc<Shape> {
    fn give_up(cause: Cause) -> Self {
        Rc::new(Shape { incomplete: Some(cause), ..Shape::default() })
    }
}

impl Checker<'_> {
    /// Computes a value once. A computation that needs itself gives up as circular.
    #[inline]
    pub(crate) fn memo<K: Copy + Eq + Hash, V: Clone + GiveUp, const HAS_OWN_BUDGET: bool>(
        &mut self,
        table: impl Fn(&mut Self) -> &mut Memo<K, V, HAS_OWN_BUDGET>,
        key: K,
        compute: impl FnOnce(&mut Self) -> V,
    ) -> V {
        let (barrier, payer, depth) = (self.budget.barrier, self.budget.payer, self.depth() + 1);
        let entry = table(self).entries.entry(key);
        let position = entry.index();
        match entry.or_insert(Resolution::Open) {
            Resolution::Done(value, cost) => {
                let (value, cost) = (value.clone(), cost.claim(payer));
                return self.charge(cost).map_or_else(V::give_up, |()| value);
            }
            &mut Resolution::InProgress { depth } if depth > barrier => {
                self.depend_on(depth);
                return V::give_up(Cause::Circular);
            }
            entry => *entry = Resolution::InProgress { depth },
        }
        let (value, cost) = match self.enter() {
            Ok(outer) if HAS_OWN_BUDGET => (self.on_own_budget(compute), self.leave(outer)),
            Ok(outer) => (compute(self), self.leave(outer)),
            Err(cause) => (V::give_up(cause), None),
        };
        table(self).finish(position, value, cost)
    }
}

impl<K, V: Clone, const HAS_OWN_BUDGET: bool> Memo<K, V, HAS_OWN_BUDGET> {
    /// Without a cost, the value is provisional.
    fn finish(&mut self, position: usize, value: V, cost: Option<Cost>) -> V {
        match &mut self.entries[position] {
            // If it was asked for again and finished meanwhile, that value is already in use.
            Resolution::Done(first, _) => first.clone(),
            entry => {
                *entry =
                    cost.map_or(Resolution::Open, |cost| Resolution::Done(value.clone(), cost));
                value
            }
        }
    }
}
