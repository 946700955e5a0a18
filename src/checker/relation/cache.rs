//! The cache of structural comparisons, and the assumptions that make recursive types comparable.
//!
//! With `interface A { next: A }` and `interface B { next: B }`, comparing `A` to `B` leads back to the same pair. That
//! pair is then assumed to hold. What rests on an assumption is cached only once the assumed pair is confirmed.

use std::hash::{Hash, Hasher};

use super::{Deeper, MemberOf, Relater, RelationResult, recursion};
use crate::checker::prelude::*;

/// Deeper comparisons are given up, as the compiler gives them up.
const MAX_RELATION_DEPTH: usize = 100;

/// The same over all the comparisons that are under way, since one can start another.
const MAX_TOTAL_DEPTH: usize = 2_000;

/// Two halves, which pack better than one `u64`, and a tag.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Key(pub u32, pub u32, pub u8);

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64((u64::from(self.0) << 32 | u64::from(self.1)) ^ u64::from(self.2) << 56);
    }
}

impl ShardKey for Key {
    fn type_id_for_shard(&self) -> u32 {
        if self.2 & recursion::STRUCTURAL_KEY == 0 { self.0.max(self.1) } else { 0 }
    }
}

pub(super) type Assumptions = indexmap::IndexSet<Key, rustc_hash::FxBuildHasher>;

/// Emptying a larger set of assumptions would cost more than making a new one.
const REUSED_ASSUMPTIONS: usize = 128;

#[derive(Default)]
pub struct RelationState {
    results: ShardedMemo<Key, bool>,
    /// Results that rest on a variance which is still being measured.
    provisional: RefCell<Vec<Key>>,
    /// Results under the stricter variances of the one refinement that is under way.
    refined: Memo<Key, bool>,
    /// The structural comparisons that are under way.
    depth: Cell<usize>,
    /// Empty, and kept for their allocations.
    spare: RefCell<Vec<Assumptions>>,
}

impl<'p> Relater<'_, 'p> {
    /// Compares by structure, unless the answer is cached or already assumed.
    pub(super) fn relate_cached(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        deeper: Deeper,
        member_of: MemberOf,
    ) -> RelationResult {
        let key = self.key(source, target, member_of);
        if let Some(holds) = self.cached(&key) {
            return holds.into();
        }
        if self.assumed.contains(&key) || !self.may_go_deeper() {
            return RelationResult::Assumed;
        }
        let first_assumption = self.assume(key);
        let result = self.one_level_deeper(source, target, deeper, |relater| {
            Noted::record_whole(|| relater.relate_unless_endless(source, target, member_of))
        });
        self.store(key, result, first_assumption);
        result.read()
    }

    fn is_refining(&self) -> bool {
        self.checker.is_refining() && !self.checker.is_measuring()
    }

    /// A refinement cannot go by what rests on the variances that it refines.
    #[inline]
    fn cached(&self, key: &Key) -> Option<bool> {
        let state = &self.checker.relations;
        if !self.is_refining() {
            return state.results.get(key);
        }
        state.refined.get(key).or_else(|| {
            let (holds, notes) = Notes::capture(|| state.results.get(key));
            holds.filter(|_| !notes.contains(Notes::CYCLIC)).inspect(|_| notes.leave())
        })
    }

    fn may_go_deeper(&self) -> bool {
        let own_depth = self.sources.len().max(self.targets.len());
        if own_depth >= MAX_RELATION_DEPTH || self.checker.relations.depth.get() >= MAX_TOTAL_DEPTH {
            self.checker.note(Notes::LIMIT);
            return false;
        }
        self.checker.limits.step()
    }

    /// Returns the position of the new assumption.
    fn assume(&mut self, key: Key) -> usize {
        if self.assumed.capacity() == 0 {
            self.assumed = self.checker.relations.spare.borrow_mut().pop().unwrap_or_default();
        }
        self.assumed.insert_full(key).0
    }

    #[inline]
    fn one_level_deeper<T>(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        deeper: Deeper,
        compare: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let checker = self.checker;
        let outer = (self.sources.len(), self.targets.len(), self.expanding, checker.relations.depth.get());
        if deeper != Deeper::Target {
            self.sources.push(source);
            self.expanding.0 =
                self.expanding.0 || checker.is_deeply_nested(source, &self.sources, recursion::EXPANSIONS);
        }
        if deeper != Deeper::Source {
            self.targets.push(target);
            self.expanding.1 =
                self.expanding.1 || checker.is_deeply_nested(target, &self.targets, recursion::EXPANSIONS);
        }
        checker.relations.depth.set(outer.3 + 1);
        let result = compare(self);
        self.sources.truncate(outer.0);
        self.targets.truncate(outer.1);
        self.expanding = outer.2;
        checker.relations.depth.set(outer.3);
        result
    }

    /// `interface Deep<T> { next: Deep<T[]> }` never comes back to the same pair. Two such types are assumed to fit.
    fn relate_unless_endless(&mut self, source: Ty<'p>, target: Ty<'p>, member_of: MemberOf) -> RelationResult {
        if self.expanding == (true, true) {
            return RelationResult::Assumed;
        }
        let checker = self.checker;
        let describe = |result: &RelationResult| {
            (!result.holds()).then(|| format!("fails: {}  to  {}", checker.display(source), checker.display(target)))
        };
        checker.traced(|| self.relate_structures(source, target, member_of), describe)
    }

    /// A failure drops what was assumed beneath it, and a success confirms that.
    fn store(&mut self, key: Key, result: Noted<RelationResult>, first_assumption: usize) {
        let (state, notes) = (&self.checker.relations, result.notes());
        let is_refining = self.is_refining();
        let record = |key: Key, holds: bool| {
            if is_refining {
                state.refined.set(key, result.map(|_| holds));
                return;
            }
            state.results.set(key, result.map(|_| holds));
            if notes.contains(Notes::PROVISIONAL) {
                state.provisional.borrow_mut().push(key);
            }
        };
        // At the top no assumption is left to fail, unless another round is going to look deeper.
        let is_last_word =
            self.sources.is_empty() && self.targets.is_empty() && (!self.is_cut_short || notes.contains(Notes::LIMIT));
        match result.read() {
            RelationResult::Fails => {
                self.assumed.truncate(first_assumption);
                record(key, false);
            }
            RelationResult::Assumed if !is_last_word => {}
            RelationResult::Assumed | RelationResult::Holds => {
                self.assumed.drain(first_assumption..).for_each(|key| record(key, true))
            }
        }
    }
}

impl Drop for Relater<'_, '_> {
    fn drop(&mut self) {
        if (1..=REUSED_ASSUMPTIONS).contains(&self.assumed.capacity()) {
            self.assumed.clear();
            self.checker.relations.spare.borrow_mut().push(std::mem::take(&mut self.assumed));
        }
    }
}

impl Checker<'_> {
    pub(in crate::checker) fn forget_refined_relations(&self) {
        self.relations.refined.clear();
    }

    pub(in crate::checker) fn forget_provisional_relations(&self) {
        for key in self.relations.provisional.take() {
            self.relations.results.remove(key);
        }
    }
}
