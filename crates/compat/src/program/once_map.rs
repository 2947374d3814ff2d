//! A chained hash table that only grows, so threads share it without a lock.

use std::hash::{BuildHasher, Hash};
use std::sync::OnceLock;

use rustc_hash::FxBuildHasher;

pub(super) struct OnceMap<K, V>(Box<[Link<K, V>]>);

type Link<K, V> = OnceLock<Box<Entry<K, V>>>;

struct Entry<K, V> {
    key: K,
    value: V,
    next: Link<K, V>,
}

impl<K: Copy + Eq + Hash, V> OnceMap<K, V> {
    pub(super) fn new(buckets: usize) -> Self {
        Self((0..=buckets).map(|_| Link::new()).collect())
    }

    /// Threads that race both compute the value, and neither waits for the other.
    pub(super) fn get(&self, key: K, compute: impl Fn() -> V) -> &V {
        let mut link = &self.0[FxBuildHasher.hash_one(key) as usize % self.0.len()];
        loop {
            match link.get() {
                Some(entry) if entry.key == key => return &entry.value,
                Some(entry) => link = &entry.next,
                None => _ = link.set(Box::new(Entry { key, value: compute(), next: Link::new() })),
            }
        }
    }
}
