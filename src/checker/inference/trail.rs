//! Where one walk of a source and a target has been, and what it found there.
//!
//! The pairs that the walk enters form a tree. A pair is entered once, which ends the walk through a recursive type. A
//! type such as `interface Deep<T> { next: Deep<T[]> }` never leads back to a pair, so a branch also ends where both
//! sides have come back to a declaration. `tests/semantics/rules_recursion.ts` has the rules.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::rank::Rank;
use crate::checker::prelude::*;

/// What a part of the walk found. Lower is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Found {
    /// It was cut short, so what it would have found is not known.
    Cycle,
    Candidate(Rank),
    Nothing,
}

/// A source and a target.
type Pair<'p> = [Ty<'p>; 2];

/// A position in the log.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

#[derive(Clone, Copy)]
struct Visit {
    parent: Option<usize>,
    /// For each side, whether it has come back to a declaration on the way here.
    has_recurred: [bool; 2],
    start: Mark,
    /// `Found::Cycle` until the visit is over.
    found: Found,
}

#[derive(Default)]
pub(super) struct Trail<'p> {
    visits: IndexMap<Pair<'p>, Visit, FxBuildHasher>,
    /// The innermost visit that is not over.
    current: Option<usize>,
    /// What has been found, in order. A visit that is over has one entry.
    log: SmallVec<[Found; 8]>,
}

impl<'p> Trail<'p> {
    pub fn record(&mut self, found: Found) {
        self.log.push(found);
    }

    pub fn mark(&self) -> Mark {
        Mark(self.log.len())
    }

    pub fn best_since(&self, Mark(start): Mark) -> Found {
        self.log[start..].iter().copied().min().unwrap_or(Found::Nothing)
    }

    /// Whether the walk goes into `pair`, which it then has to `leave`. If not, the log gets what the pair is known to give.
    pub fn enter(&mut self, checker: &Checker<'p>, pair: Pair<'p>) -> bool {
        if let Some(earlier) = self.visits.get(&pair) {
            self.log.push(earlier.found);
            return false;
        }
        // `Box<Box<T>>` leads to the older `Box<T>`, which is no growth.
        let grows_from = |outer, inner| checker.is_deeply_nested(inner, &[outer, inner], 2);
        let has_recurred = [0, 1].map(|side| {
            self.open_visits().any(|(outer, visit)| visit.has_recurred[side] || grows_from(outer[side], pair[side]))
        });
        let visit = Visit { parent: self.current, has_recurred, start: self.mark(), found: Found::Cycle };
        let (at, _) = self.visits.insert_full(pair, visit);
        let is_endless = has_recurred == [true, true];
        if is_endless {
            self.record(Found::Cycle)
        } else {
            self.current = Some(at)
        }
        !is_endless
    }

    pub fn leave(&mut self) {
        let Some(at) = self.current else { return };
        let Visit { parent, start, .. } = self.visits[at];
        let found = self.best_since(start);
        self.log.truncate(start.0);
        self.record(found);
        self.visits[at].found = found;
        self.current = parent;
    }

    /// From the innermost outwards.
    fn open_visits(&self) -> impl Iterator<Item = (&Pair<'p>, &Visit)> {
        let visit = |at: Option<usize>| self.visits.get_index(at?);
        std::iter::successors(visit(self.current), move |(_, inner)| visit(inner.parent))
    }
}
