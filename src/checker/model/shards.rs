//! A cache in many small tables, one for each run of types that were made one after another.
//!
//! Most questions are about a type that has just been made. Its table is then in the processor's cache, which one
//! table for all types would have outgrown.

use std::cell::RefCell;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Noted, Ty};

const SHARD_TYPES: u32 = 2048;

/// A key that is about types.
pub trait ShardKey: Eq + Hash {
    /// The id of one of them, preferably the newest, or 0. Equal keys must agree, and every shard up to it gets a table.
    fn type_id_for_shard(&self) -> u32;
}

/// Works as a `Memo` does.
pub struct ShardedMemo<K, V: Copy>(RefCell<Vec<FxHashMap<K, Noted<V>>>>);

impl<K, V: Copy> Default for ShardedMemo<K, V> {
    fn default() -> Self {
        ShardedMemo(RefCell::default())
    }
}

impl<K: ShardKey, V: Copy> ShardedMemo<K, V> {
    #[inline]
    pub fn get(&self, key: &K) -> Option<V> {
        self.0.borrow().get((key.type_id_for_shard() / SHARD_TYPES) as usize)?.get(key).map(|noted| noted.read())
    }

    pub fn set(&self, key: K, value: Noted<V>) {
        self.change(key, |table, key| table.insert(key, value));
    }

    pub fn remove(&self, key: K) {
        self.change(key, |table, key| table.remove(&key));
    }

    pub fn settle(&self, key: K, value: Noted<V>) -> V {
        self.change(key, |table, key| table.entry(key).or_insert(value).read())
    }

    pub fn get_or(&self, key: K, compute: impl FnOnce() -> V) -> V {
        self.get(&key).unwrap_or_else(|| self.settle(key, Noted::record(compute)))
    }

    fn change<T>(&self, key: K, edit: impl FnOnce(&mut FxHashMap<K, Noted<V>>, K) -> T) -> T {
        let (mut tables, shard) = (self.0.borrow_mut(), (key.type_id_for_shard() / SHARD_TYPES) as usize);
        while tables.len() <= shard {
            // Half of what the shard before it holds spares most of the regrowth.
            let room = tables.last().map_or(0, |last| last.len() / 2);
            tables.push(FxHashMap::with_capacity_and_hasher(room, Default::default()));
        }
        edit(&mut tables[shard], key)
    }
}

impl ShardKey for Ty<'_> {
    fn type_id_for_shard(&self) -> u32 {
        self.id
    }
}

/// A pair is stored in the shard of its first half.
impl<First: ShardKey, Second: Eq + Hash> ShardKey for (First, Second) {
    fn type_id_for_shard(&self) -> u32 {
        self.0.type_id_for_shard()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl ShardKey for u32 {
        fn type_id_for_shard(&self) -> u32 {
            *self
        }
    }

    #[test]
    fn answers_as_one_table_would() {
        let mut random = fastrand::Rng::with_seed(5);
        let (memo, mut table) = (ShardedMemo::default(), FxHashMap::default());
        for value in 0..5000 {
            // Keys on both sides of each boundary between shards, in no order.
            let key = (random.u32(1..20) * SHARD_TYPES - random.u32(0..2), random.u8(0..3));
            assert_eq!(memo.get(&key), table.get(&key).copied());
            match random.u8(0..3) {
                0 => {
                    memo.set(key, Noted::given(value));
                    table.insert(key, value);
                }
                1 => {
                    memo.remove(key);
                    table.remove(&key);
                }
                _ => assert_eq!(memo.get_or(key, || value), *table.entry(key).or_insert(value)),
            }
        }
    }

    #[test]
    fn the_nested_result_of_a_cycle_is_kept() {
        let memo = ShardedMemo::default();
        let outer = memo.get_or(7, || {
            memo.set(7, Noted::given("inner"));
            "outer"
        });
        assert_eq!((outer, memo.get(&7)), ("inner", Some("inner")));
    }
}
