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

    pub fn contains<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.0.contains_key(key)
    }

    pub fn known<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        self.0.get(key).map(|known| known.clone())
    }

    /// Says whether the key is new.
    pub fn insert_new(&self, key: K, value: V) -> bool {
        !self.0.contains_key(&key) && self.0.insert(key, value).is_none()
    }

    pub fn remove(&self, key: &K) -> Option<V> {
        self.0.remove(key).map(|(_, value)| value)
    }

    /// In no fixed order.
    pub fn entries(&self) -> Vec<(K, V)>
    where
        K: Clone,
    {
        self.0.iter().map(|entry| (entry.key().clone(), entry.value().clone())).collect()
    }
}

impl<K: Hash + Eq, V> Default for Memo<K, V> {
    fn default() -> Self {
        // The default shard count reads the machine's processor quota from the disk.
        Self(DashMap::with_hasher_and_shard_amount(FxBuildHasher, 32))
    }
}

impl<K: Hash + Eq, V> Memo<K, V> {
    /// For a cache of which there are many, and that threads seldom meet in.
    pub fn small() -> Self {
        Self(DashMap::with_hasher_and_shard_amount(FxBuildHasher, 2))
    }
}
