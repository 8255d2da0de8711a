//! Process-wide tables that keep one copy of each symbol and term.

use hashbrown::HashTable;
use std::sync::{Mutex, PoisonError};

const SHARDS: usize = 64;

/// Combines hashes. Nothing hashes an address, so every table order is the same in every run.
pub(crate) const fn mix(seed: u32, item: u32) -> u32 {
    let wide = ((seed as u64) << 32 | item as u64) ^ 0x243F_6A88_85A3_08D3;
    let product = (wide as u128) * 0x9E37_79B9_7F4A_7C15;
    let folded = (product >> 64) as u64 ^ product as u64;
    (folded >> 32) as u32 ^ folded as u32
}

pub(crate) const fn hash_bytes(seed: u32, bytes: &[u8]) -> u32 {
    let (mut hash, mut index) = (seed, 0);
    while index < bytes.len() {
        hash = mix(hash, bytes[index] as u32);
        index += 1;
    }
    hash
}

/// Spreads a stored hash over the 64 bits that hash tables read.
pub(crate) fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// Entries are never freed, which makes their handles `Copy` and their equality one comparison.
pub(crate) struct Interner<T: 'static> {
    /// Each entry has its hash beside it, so that a search reads only the entry that it wants.
    shards: [Mutex<HashTable<(u32, &'static T)>>; SHARDS],
}

impl<T> Interner<T> {
    pub(crate) const fn new() -> Self {
        Self { shards: [const { Mutex::new(HashTable::new()) }; SHARDS] }
    }

    #[inline]
    pub(crate) fn intern(
        &self,
        hash: u32,
        is_it: impl Fn(&T) -> bool,
        make: impl FnOnce() -> T,
    ) -> &'static T {
        let shard = &self.shards[(hash >> 26) as usize];
        let mut table = shard.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&(_, found)) = table.find(widen(hash), |it| it.0 == hash && is_it(it.1)) {
            return found;
        }
        let fresh: &'static T = Box::leak(Box::new(make()));
        table.insert_unique(widen(hash), (hash, fresh), |entry| widen(entry.0));
        fresh
    }
}

/// Makes a handle equal only to itself, hashed by the `hash` field behind it.
macro_rules! identity {
    ($handle:ty) => {
        impl PartialEq for $handle {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(&*self.0, &*other.0)
            }
        }
        impl Eq for $handle {}
        impl std::hash::Hash for $handle {
            #[inline]
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                state.write_u32(self.0.hash);
            }
        }
    };
}
pub(crate) use identity;

/// Runs `work`, on a new stack segment if this one is nearly full.
#[inline]
pub fn with_stack<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 16 << 20, work)
}
