//! The checker's caches. Each holds `Noted` values only, and has no way to read one without leaving its notes.

use std::cell::{Cell, RefCell};
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Noted, Store};

/// A cache for one value.
#[derive(Clone)]
pub struct Lazy<T: Copy>(Cell<Option<Noted<T>>>);

impl<T: Copy> Default for Lazy<T> {
    fn default() -> Self {
        Lazy::empty()
    }
}

impl<T: Copy> Lazy<T> {
    pub const fn empty() -> Self {
        Lazy(Cell::new(None))
    }

    /// Filled from the start, if there is a value.
    pub fn given(value: impl Into<Option<T>>) -> Self {
        Lazy(Cell::new(value.into().map(Noted::given)))
    }

    #[inline]
    pub fn get(&self) -> Option<T> {
        self.0.get().map(Noted::read)
    }

    pub fn is_set(&self) -> bool {
        self.0.get().is_some()
    }

    /// For choosing between two ways to the same answer: whether it is set to a value that passes `test`.
    pub fn holds(&self, test: impl FnOnce(T) -> bool) -> bool {
        self.0.get().is_some_and(|noted| super::Notes::capture(|| test(noted.read())).0)
    }

    /// Replaces what is stored, and returns the new value.
    #[inline]
    pub fn set(&self, value: Noted<T>) -> T {
        self.0.set(Some(value));
        value.read()
    }

    /// Stores `value` unless there is one, and returns what is stored.
    #[inline]
    pub fn settle(&self, value: Noted<T>) -> T {
        self.get().unwrap_or_else(|| self.set(value))
    }

    pub fn clear(&self) {
        self.0.set(None);
    }
}

/// The cached value, computed if there is none. If `compute` comes back to the same cell, the nested result is kept.
#[inline]
pub fn lazily<T: Copy>(cell: &Lazy<T>, compute: impl FnOnce() -> T) -> T {
    match cell.get() {
        Some(value) => value,
        None => cell.settle(Noted::record(compute)),
    }
}

/// A cache by key, which is never borrowed while a value is being computed.
pub struct Memo<K, V: Copy>(RefCell<FxHashMap<K, Noted<V>>>);

impl<K, V: Copy> Default for Memo<K, V> {
    fn default() -> Self {
        Memo(RefCell::default())
    }
}

impl<K: Eq + Hash, V: Copy> Memo<K, V> {
    pub fn get(&self, key: &K) -> Option<V> {
        self.0.borrow().get(key).map(|noted| noted.read())
    }

    pub fn contains(&self, key: &K) -> bool {
        self.0.borrow().contains_key(key)
    }

    /// Replaces what is stored, and returns the new value.
    pub fn set(&self, key: K, value: Noted<V>) -> V {
        self.0.borrow_mut().insert(key, value);
        value.read()
    }

    pub fn remove(&self, key: &K) {
        self.0.borrow_mut().remove(key);
    }

    pub fn clear(&self) {
        self.0.take();
    }

    /// Stores `value` unless the key has one, and returns what is stored.
    pub fn settle(&self, key: K, value: Noted<V>) -> V {
        self.0.borrow_mut().entry(key).or_insert(value).read()
    }

    /// If `compute` comes back to the same key, the nested result is kept.
    pub fn get_or(&self, key: K, compute: impl FnOnce() -> V) -> V {
        match self.get(&key) {
            Some(value) => value,
            None => self.settle(key, Noted::record(compute)),
        }
    }
}

/// Neighbouring keys share a page of this many slots.
const PAGE: u64 = 16;

/// How many pages are found without a search.
const RECENT_PAGES: usize = 64;

type Page<'p, V> = &'p [Lazy<V>; PAGE as usize];

type RecentPage<'p, V> = Cell<Option<(u64, Page<'p, V>)>>;

/// A `Memo` for the `key` of a node or a symbol. Those are asked for in runs, so paging keeps the table small.
pub struct PagedMemo<'p, V: Copy> {
    pages: RefCell<FxHashMap<u64, Page<'p, V>>>,
    recent: [RecentPage<'p, V>; RECENT_PAGES],
}

impl<V: Copy> Default for PagedMemo<'_, V> {
    fn default() -> Self {
        PagedMemo { pages: RefCell::default(), recent: [const { Cell::new(None) }; RECENT_PAGES] }
    }
}

impl<'p, V: Copy> PagedMemo<'p, V> {
    #[inline]
    fn find(&self, key: u64) -> Option<&'p Lazy<V>> {
        let number = key / PAGE;
        // The file is in the upper half of a key.
        let recent = &self.recent[(number + (key >> 32) * 7) as usize % RECENT_PAGES];
        let page = match recent.get() {
            Some((known, page)) if known == number => page,
            _ => self.pages.borrow().get(&number).copied().inspect(|&page| recent.set(Some((number, page))))?,
        };
        Some(&page[(key % PAGE) as usize])
    }

    /// The cell for `key`, which is empty at first.
    #[inline]
    pub fn cell(&self, store: &Store<'p>, key: u64) -> &'p Lazy<V> {
        self.find(key).unwrap_or_else(|| self.add(store, key))
    }

    fn add(&self, store: &Store<'p>, key: u64) -> &'p Lazy<V> {
        let page: Page<'p, V> = store.arena.alloc([const { Lazy::empty() }; PAGE as usize]);
        self.pages.borrow_mut().insert(key / PAGE, page);
        &page[(key % PAGE) as usize]
    }

    #[inline]
    pub fn get(&self, &key: &u64) -> Option<V> {
        self.find(key)?.get()
    }

    pub fn contains(&self, &key: &u64) -> bool {
        self.find(key).is_some_and(Lazy::is_set)
    }
}

#[cfg(test)]
mod tests {
    use super::super::Notes;
    use super::*;

    #[test]
    fn every_use_leaves_the_notes_of_the_computation() {
        let (cell, memo) = (Lazy::empty(), Memo::default());
        for _ in 0..2 {
            let nested = || lazily(&cell, || memo.get_or(1, || Notes::FLAG.leave()));
            assert_eq!(Notes::capture(nested).1, Notes::FLAG);
            assert_eq!(Notes::capture(|| memo.get(&1)).1, Notes::FLAG);
        }
    }

    #[test]
    fn a_value_does_not_take_the_notes_of_whoever_asked_first() {
        let cell = Lazy::empty();
        Notes::capture(|| (Notes::FLAG.leave(), lazily(&cell, || 1)));
        assert_eq!(Notes::capture(|| cell.get()), (Some(1), Notes::empty()));
    }
}
