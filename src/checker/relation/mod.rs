//! Whether one type fits another. This file has the entry points, the cache and the handling of recursion.
//!
//! A pair that is met again while it is being compared is assumed to hold. Results that rest on such an assumption
//! are cached only once the pair that was assumed has been confirmed.

mod explain;
mod generics;
mod identity;
mod objects;
mod recursion;
mod signatures;
mod simple;
mod unions;

use std::hash::{Hash, Hasher};

use smallvec::SmallVec;

pub use identity::Likeness;
pub use recursion::{Lineage, lineage};

use super::prelude::*;

/// Deeper comparisons are given up, as the compiler gives them up.
const MAX_RELATION_DEPTH: usize = 100;

/// The same over all the comparisons that are under way, since one can start another.
const MAX_TOTAL_DEPTH: usize = 2_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Identity,
    /// A subtype that is also no looser in arity and `readonly`. Decides which members a union drops.
    StrictSubtype,
    Subtype,
    Assignable,
    /// The two could be the same value. Decides assertions and `===`.
    Comparable,
}

/// Ordered so that the weaker of two is their conjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Fails,
    Assumed,
    Holds,
}

impl Fit {
    fn ok(self) -> bool {
        self != Fit::Fails
    }

    fn and(self, next: impl FnOnce() -> Fit) -> Fit {
        if self.ok() { self.min(next()) } else { self }
    }

    fn or(self, next: impl FnOnce() -> Fit) -> Fit {
        if self.ok() { self } else { next() }
    }

    fn all<T>(items: impl IntoIterator<Item = T>, mut test: impl FnMut(T) -> Fit) -> Fit {
        items
            .into_iter()
            .try_fold(Fit::Holds, |fit, item| Some(fit.min(test(item))).filter(|fit| fit.ok()))
            .unwrap_or(Fit::Fails)
    }

    fn any<T>(items: impl IntoIterator<Item = T>, test: impl FnMut(T) -> Fit) -> Fit {
        items.into_iter().map(test).find(|fit| fit.ok()).unwrap_or(Fit::Fails)
    }
}

impl From<bool> for Fit {
    fn from(holds: bool) -> Fit {
        if holds { Fit::Holds } else { Fit::Fails }
    }
}

/// Whether one side is only a member of an intersection, whose other members may make up for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    Whole,
    OfSource,
    OfTarget,
}

/// Which sides are new types at this step, and so count towards telling that a type expands without end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Advance {
    Source,
    Target,
    Both,
}

/// Two halves, which pack better than one `u64`, and a tag.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key(u32, u32, u8);

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64((u64::from(self.0) << 32 | u64::from(self.1)) ^ u64::from(self.2) << 56);
    }
}

impl Dated for Key {
    fn date(&self) -> u32 {
        if self.2 & recursion::STRUCTURAL_KEY == 0 { self.0.max(self.1) } else { 0 }
    }
}

type Assumptions = indexmap::IndexSet<Key, rustc_hash::FxBuildHasher>;

/// Emptying a larger set of assumptions would cost more than making a new one.
const REUSED_ASSUMPTIONS: usize = 128;

#[derive(Default)]
pub struct RelationState {
    results: CohortMemo<Key, bool>,
    /// Results that rest on a variance which is still being measured.
    provisional: RefCell<Vec<Key>>,
    /// The structural comparisons that are under way.
    depth: Cell<usize>,
    /// Empty, and kept for their allocations.
    spare: RefCell<Vec<Assumptions>>,
}

/// One comparison, from the top.
struct Relater<'c, 'p> {
    checker: &'c Checker<'p>,
    relation: Relation,
    assumed: Assumptions,
    sources: SmallVec<[Ty<'p>; 8]>,
    targets: SmallVec<[Ty<'p>; 8]>,
    /// Whether the source, and the target, have been seen to expand.
    expanding: (bool, bool),
    /// How many more nested comparisons may fall back from variance to structure, and whether one was refused.
    fallbacks: u32,
    is_cut_short: bool,
}

impl<'p> Checker<'p> {
    pub fn is_related(&self, source: Ty<'p>, target: Ty<'p>, relation: Relation) -> bool {
        if source == target && !source.has(Traits::UNDECIDED) {
            return true;
        }
        // `any` fits an intersection even if that reduces to `never`.
        if source == self.known.any && relation == Relation::Assignable && !target.has(Traits::UNDECIDED) {
            return !target.is(Flags::NEVER);
        }
        let describe = |&holds: &bool| {
            // What holds between primitives is only noise.
            (!holds
                || (source.flags & target.flags).intersects(Flags::STRUCTURED_OR_INSTANTIABLE)
                || target.is(Flags::OBJECT))
            .then(|| {
                format!(
                    "{relation:?} {}: {}  to  {}",
                    if holds { "holds" } else { "fails" },
                    self.display(source),
                    self.display(target)
                )
            })
        };
        self.traced(|| self.conclude_comparison(|| self.relate_in_rounds(source, target, relation)), describe)
    }

    /// Falling back from variance to structure can branch at every method of a fluent class. A failure is usually
    /// near the top, so each round allows the fallback to nest twice as deep as the last.
    fn relate_in_rounds(&self, source: Ty<'p>, target: Ty<'p>, relation: Relation) -> bool {
        let mut fallbacks = 1;
        loop {
            let mut relater = Relater::new(self, relation);
            relater.fallbacks = fallbacks;
            let holds = relater.relate(source, target).ok();
            if !holds || !relater.is_cut_short {
                return holds;
            }
            fallbacks *= 2;
        }
    }

    pub fn is_assignable(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        self.is_related(source, target, Relation::Assignable)
    }

    pub fn is_subtype(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        self.is_related(source, target, Relation::Subtype)
    }

    pub fn is_comparable(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        self.is_related(source, target, Relation::Comparable)
    }

    pub fn is_identical(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        self.is_related(source, target, Relation::Identity)
    }

    pub fn forget_provisional_relations(&self) {
        for key in self.relations.provisional.take() {
            self.relations.results.remove(key);
        }
    }
}

impl<'c, 'p> Relater<'c, 'p> {
    fn new(checker: &'c Checker<'p>, relation: Relation) -> Self {
        Relater {
            checker,
            relation,
            assumed: Default::default(),
            sources: SmallVec::new(),
            targets: SmallVec::new(),
            expanding: (false, false),
            fallbacks: u32::MAX,
            is_cut_short: false,
        }
    }

    fn relate(&mut self, source: Ty<'p>, target: Ty<'p>) -> Fit {
        self.relate_as(source, target, Advance::Both, Part::Whole)
    }

    fn relate_as(&mut self, source: Ty<'p>, target: Ty<'p>, advance: Advance, part: Part) -> Fit {
        let checker = self.checker;
        if source.has(Traits::UNDECIDED) || target.has(Traits::UNDECIDED) {
            self.note_doubts_between(source, target);
        }
        if source == target {
            return Fit::Holds;
        }
        if self.relation != Relation::Identity
            && (target.is(Flags::ANY) || source.is(Flags::OBJECT) && target.is(Flags::PRIMITIVE))
        {
            return self.fits_simply(source, target).into();
        }
        let (source, mut target) = (checker.normalized(source, false), checker.normalized(target, true));
        if source == target {
            return Fit::Holds;
        }
        if self.relation == Relation::Identity {
            return match source.kind {
                _ if source.flags != target.flags => Fit::Fails,
                Kind::Intrinsic(_) => Fit::Holds,
                _ => self.recurse(source, target, advance, Part::Whole),
            };
        }
        if source.is(Flags::PARAMETER) && checker.constraint(source) == Some(target) {
            return Fit::Holds;
        }
        if let Some(only) = only_present_member(target).filter(|_| source.is(Flags::NEVER_NULLABLE)) {
            target = checker.normalized(only, true);
        }
        if source == target || self.fits_simply(source, target) {
            return Fit::Holds;
        }
        if !(source.flags | target.flags).intersects(Flags::STRUCTURED_OR_INSTANTIABLE) {
            return Fit::Fails;
        }
        if part != Part::OfTarget
            && (self.has_excess_property(source, target) || self.misses_weak_target(source, target))
        {
            return Fit::Fails;
        }
        let is_small = |ty: Ty<'p>| ty.is(Flags::UNION) && ty.constituents().len() < 4;
        if is_small(source) && !target.is(Flags::UNION)
            || is_small(target) && !source.is(Flags::STRUCTURED_OR_INSTANTIABLE)
            || self.is_membership_test(source, target)
        {
            return self.relate_composites(source, target, part);
        }
        self.recurse(source, target, advance, part)
    }

    /// Compares by structure, unless the answer is cached or already assumed.
    fn recurse(&mut self, source: Ty<'p>, target: Ty<'p>, advance: Advance, part: Part) -> Fit {
        let checker = self.checker;
        let key = self.key(source, target, part);
        if let Some(holds) = checker.relations.results.get(&key) {
            return holds.into();
        }
        if self.assumed.contains(&key) {
            return Fit::Assumed;
        }
        let total = checker.relations.depth.get();
        let is_too_deep = self.sources.len().max(self.targets.len()) >= MAX_RELATION_DEPTH || total >= MAX_TOTAL_DEPTH;
        if is_too_deep || !checker.step() {
            checker.note(Notes::LIMIT);
            return Fit::Assumed;
        }
        let (first_assumption, depths, was_expanding) =
            (self.assumed.len(), (self.sources.len(), self.targets.len()), self.expanding);
        if self.assumed.capacity() == 0 {
            self.assumed = checker.relations.spare.borrow_mut().pop().unwrap_or_default();
        }
        self.assumed.insert(key);
        if advance != Advance::Target {
            self.sources.push(source);
            self.expanding.0 =
                self.expanding.0 || checker.is_deeply_nested(source, &self.sources, recursion::EXPANSIONS);
        }
        if advance != Advance::Source {
            self.targets.push(target);
            self.expanding.1 =
                self.expanding.1 || checker.is_deeply_nested(target, &self.targets, recursion::EXPANSIONS);
        }
        checker.relations.depth.set(total + 1);
        let result = Noted::record_comparison(|| {
            if self.expanding == (true, true) {
                Fit::Assumed
            } else {
                let describe = |fit: &Fit| {
                    (!fit.ok()).then(|| format!("fails: {}  to  {}", checker.display(source), checker.display(target)))
                };
                checker.traced(|| self.relate_structures(source, target, part), describe)
            }
        });
        let (fit, notes) = (result.read(), result.notes());
        checker.relations.depth.set(total);
        self.sources.truncate(depths.0);
        self.targets.truncate(depths.1);
        self.expanding = was_expanding;

        let record = |key: Key, holds: bool| {
            checker.relations.results.set(key, result.map(|_| holds));
            if notes.contains(Notes::PROVISIONAL) {
                checker.relations.provisional.borrow_mut().push(key);
            }
        };
        if fit == Fit::Fails {
            self.assumed.truncate(first_assumption);
            record(key, false);
        } else if fit == Fit::Holds || depths == (0, 0) && (!self.is_cut_short || notes.contains(Notes::LIMIT)) {
            self.assumed.drain(first_assumption..).for_each(|key| record(key, true));
        }
        fit
    }

    fn relate_structures(&mut self, source: Ty<'p>, target: Ty<'p>, part: Part) -> Fit {
        if self.relation == Relation::Identity {
            return self.relate_identically(source, target);
        }
        let fit = self.relate_by_kind(source, target, part).or(|| self.relate_joint_constraint(source, target, part));
        fit.and(|| self.check_intersection_as_whole(source, target, part))
    }

    fn relate_by_kind(&mut self, source: Ty<'p>, target: Ty<'p>, part: Part) -> Fit {
        if (source.flags | target.flags).intersects(Flags::COMPOSITE) {
            let fit = self.relate_composites(source, target, part);
            // Member by member is not the last word where the source can be seen as one object, or through a constraint.
            let has_other_ways = source.is(Flags::INSTANTIABLE)
                || source.is(Flags::OBJECT) && target.is(Flags::UNION)
                || source.is(Flags::INTERSECTION) && target.is(Flags::OBJECT | Flags::UNION | Flags::INSTANTIABLE);
            if fit.ok() || !has_other_ways {
                return fit;
            }
        }
        if let Some(fit) = self.relate_aliases(source, target, part) {
            return fit;
        }
        if let Some(fit) = self.relate_to_generic(source, target, part) {
            return fit;
        }
        if source.is(Flags::INSTANTIABLE) && !(source.is(Flags::TEMPLATE) && target.is(Flags::OBJECT)) {
            return self.relate_from_generic(source, target, part);
        }
        self.relate_objects(source, target, part)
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

/// The `T` of `T | undefined`, `T | null` or `T | null | undefined`.
fn only_present_member(ty: Ty<'_>) -> Option<Ty<'_>> {
    let (&last, others) = ty.union()?.members.split_last()?;
    (others.len() <= 2 && others.iter().all(|other| other.is(Flags::NULLABLE)) && !last.is(Flags::NULLABLE))
        .then_some(last)
}
