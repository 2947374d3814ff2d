//! A cache that threads share.

use std::borrow::Borrow;
use std::hash::Hash;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

pub struct Memo<K, V>(DashMap<K, V, FxBuildHasher>);

impl<K: Hash + Eq, V: Clone> Memo<K, V> {
    /// No lock is held while `compute` runs, so it may use this cache. If two threads race, both
    /// get the value that was stored first.
    pub fn get<Q>(&self, key: &Q, compute: impl FnOnce() -> V) -> V
    where
        K: Borrow<Q>,
        Q: Hash + Eq + ToOwned<Owned = K> + ?Sized,
    {
        if let Some(known) = self.0.get(key) {
            return known.clone();
        }
        let value = compute();
        self.0.entry(key.to_owned()).or_insert(value).clone()
    }
}

impl<K: Hash + Eq, V> Default for Memo<K, V> {
    fn default() -> Self {
        // The default shard count reads the machine's processor quota from the disk.
        Self(DashMap::with_hasher_and_shard_amount(FxBuildHasher, 32))
    }
}

/// Keeps a value until the process ends. Freeing what was loaded would only delay the exit.
pub fn keep<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}
