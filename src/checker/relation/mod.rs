//! Whether one type fits another. This file has the entry points, the cache and the handling of recursion.
//!
//! A pair that is met again while it is being compared is assumed to hold. Results that rest on such an assumption
//! are cached only once the pair that was assumed has been confirmed.

mod cache;
mod excess;
mod explain;
mod generics;
mod identity;
mod objects;
mod plan;
mod properties;
mod recursion;
mod result;
mod signatures;
mod simple;
mod type_arguments;
mod unions;

use smallvec::SmallVec;

pub use cache::RelationState;
pub use identity::Likeness;
pub use recursion::{Lineage, lineage};

use self::cache::Assumptions;
use self::plan::Plan;
use self::result::Fit;
use super::prelude::*;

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

/// Which side, if any, is only a member of an intersection. The other members may make up for what it lacks:
/// `{ a: 1, b: 2 }` has no excess property for `{ a: number } & { b: number }`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    Whole,
    OfSource,
    OfTarget,
}

/// Which sides go one level deeper at a step. Only those count towards telling that a type expands without end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Advance {
    Source,
    Target,
    Both,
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
        if source.has(Traits::UNDECIDED) || target.has(Traits::UNDECIDED) {
            self.note_doubts_between(source, target);
        }
        match self.plan(source, target, part) {
            Plan::Decided(holds) => holds.into(),
            Plan::ByMembers(source, target) => self.relate_composites(source, target, part),
            Plan::ByStructure(source, target) => self.relate_cached(source, target, advance, part),
        }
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
