//! Strings interned for the whole process, so that names from different files compare as integers.

use std::cell::Cell;
use std::fmt;
use std::hash::BuildHasher;
use std::num::NonZeroU32;
use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

const SHARDS: usize = 32;
const RECENT: usize = 4096;

type Shard = Mutex<FxHashMap<&'static str, Name>>;

static TEXTS: boxcar::Vec<&'static str> = boxcar::Vec::new();
static NAMES: [Shard; SHARDS] =
    [const { Mutex::new(FxHashMap::with_hasher(FxBuildHasher)) }; SHARDS];

thread_local! {
    /// Most names repeat soon, and this spares them the lock.
    static SEEN: [Cell<Option<(&'static str, Name)>>; RECENT] = const { [const { Cell::new(None) }; RECENT] };
}

/// An interned string. Its number depends on thread timing, so it has no order, and a hash map
/// keyed by names must never be iterated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name(NonZeroU32);

impl Name {
    pub fn new(text: &str) -> Self {
        let hash = FxBuildHasher.hash_one(text) as usize;
        SEEN.with(|seen| {
            let slot = &seen[hash % RECENT];
            match slot.get() {
                Some((known, name)) if known == text => name,
                _ => {
                    let entry = intern(text, &NAMES[hash / RECENT % SHARDS]);
                    slot.set(Some(entry));
                    entry.1
                }
            }
        })
    }

    /// The name that JavaScript gives the property `[value]`.
    pub fn of_number(value: f64) -> Self {
        Self::new(ryu_js::Buffer::new().format(value))
    }

    pub fn as_str(self) -> &'static str {
        TEXTS[self.0.get() as usize - 1]
    }

    /// The number whose canonical spelling this is.
    pub fn as_number(self) -> Option<f64> {
        let text = self.as_str();
        text.parse().ok().filter(|&value: &f64| ryu_js::Buffer::new().format(value) == text)
    }

    /// For sorting where the order is never seen.
    pub(crate) fn number(self) -> u32 {
        self.0.get()
    }

    /// One of 64 bits, for filters that rule a name out without a lookup.
    pub(crate) fn bit(self) -> u64 {
        1 << (self.0.get() % 64)
    }
}

fn intern(text: &str, shard: &Shard) -> (&'static str, Name) {
    let mut shard = shard.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((&known, &name)) = shard.get_key_value(text) {
        return (known, name);
    }
    let text: &'static str = Box::leak(text.into());
    let name = Name(NonZeroU32::MIN.saturating_add(TEXTS.push(text) as u32));
    shard.insert(text, name);
    (text, name)
}

impl PartialEq<&str> for Name {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}
