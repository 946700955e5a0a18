//! A cache in many small tables, one for each run of types that were made one after another.
//!
//! Most questions are about a type that has just been made. Its table is then in the processor's cache, which one
//! table for all types would have outgrown.

use std::cell::RefCell;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Noted, Ty};

const COHORT_TYPES: u32 = 2048;

/// A key that is about types.
pub trait Dated: Eq + Hash {
    /// The id of one of them, best the youngest, or 0. Equal keys must agree, and every cohort up to it gets a table.
    fn date(&self) -> u32;
}

/// Works as a `Memo` does.
pub struct CohortMemo<K, V: Copy>(RefCell<Vec<FxHashMap<K, Noted<V>>>>);

impl<K, V: Copy> Default for CohortMemo<K, V> {
    fn default() -> Self {
        CohortMemo(RefCell::default())
    }
}

impl<K: Dated, V: Copy> CohortMemo<K, V> {
    #[inline]
    pub fn get(&self, key: &K) -> Option<V> {
        self.0.borrow().get((key.date() / COHORT_TYPES) as usize)?.get(key).map(|noted| noted.read())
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
        let (mut tables, cohort) = (self.0.borrow_mut(), (key.date() / COHORT_TYPES) as usize);
        while tables.len() <= cohort {
            // Half of what the cohort before it holds spares most of the regrowth.
            let room = tables.last().map_or(0, |last| last.len() / 2);
            tables.push(FxHashMap::with_capacity_and_hasher(room, Default::default()));
        }
        edit(&mut tables[cohort], key)
    }
}

impl Dated for Ty<'_> {
    fn date(&self) -> u32 {
        self.id
    }
}

/// A pair goes by its first half.
impl<First: Dated, Second: Eq + Hash> Dated for (First, Second) {
    fn date(&self) -> u32 {
        self.0.date()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Dated for u32 {
        fn date(&self) -> u32 {
            *self
        }
    }

    #[test]
    fn answers_as_one_table_would() {
        let mut random = fastrand::Rng::with_seed(5);
        let (memo, mut table) = (CohortMemo::default(), FxHashMap::default());
        for value in 0..5000 {
            // Keys on both sides of each boundary between cohorts, in no order.
            let key = (random.u32(1..20) * COHORT_TYPES - random.u32(0..2), random.u8(0..3));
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
    fn the_inner_result_of_a_cycle_stands() {
        let memo = CohortMemo::default();
        let outer = memo.get_or(7, || {
            memo.set(7, Noted::given("inner"));
            "outer"
        });
        assert_eq!((outer, memo.get(&7)), ("inner", Some("inner")));
    }
}
