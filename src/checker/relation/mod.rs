//! Whether one type fits another.
//!
//! - Answers: `is_related`, and `is_assignable` and its like; `explain`, for a finding.
//! - Asks: members, operators, instantiation and variance; inference, for generic signatures.
//!
//! A `Relater` holds the state of one comparison. `plan` picks the work for a pair, `cache` remembers it, and the
//! other files each take one kind of type. The modes differ in `signatures` alone.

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
pub(super) use explain::Explanations;
pub use identity::SignatureMatch;
pub use recursion::{RecursionIdentity, recursion_identity};

use self::cache::Assumptions;
use self::plan::Plan;
use self::result::RelationResult;
use super::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
enum MemberOf {
    Neither,
    Source,
    Target,
}

/// Which sides go one level deeper at a step. Only those count towards telling that a type expands without end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Deeper {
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
    pub(super) fn is_related(&self, source: Ty<'p>, target: Ty<'p>, relation: Relation) -> bool {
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
            let holds = relater.relate(source, target).holds();
            if !holds || !relater.is_cut_short {
                return holds;
            }
            fallbacks *= 2;
        }
    }

    pub fn is_assignable(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        self.is_related(source, target, Relation::Assignable)
    }

    pub(super) fn is_subtype(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        self.is_related(source, target, Relation::Subtype)
    }

    pub(super) fn is_comparable(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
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

    fn relate(&mut self, source: Ty<'p>, target: Ty<'p>) -> RelationResult {
        self.relate_as(source, target, Deeper::Both, MemberOf::Neither)
    }

    fn relate_as(&mut self, source: Ty<'p>, target: Ty<'p>, deeper: Deeper, member_of: MemberOf) -> RelationResult {
        if source.has(Traits::UNDECIDED) || target.has(Traits::UNDECIDED) {
            self.note_undecided_between(source, target);
        }
        match self.plan(source, target, member_of) {
            Plan::Decided(holds) => holds.into(),
            Plan::ByMembers(source, target) => self.relate_composites(source, target, member_of),
            Plan::ByStructure(source, target) => self.relate_cached(source, target, deeper, member_of),
        }
    }

    fn relate_structures(&mut self, source: Ty<'p>, target: Ty<'p>, member_of: MemberOf) -> RelationResult {
        if self.relation == Relation::Identity {
            return self.relate_identically(source, target);
        }
        let result = self
            .relate_by_kind(source, target, member_of)
            .or(|| self.relate_joint_constraint(source, target, member_of));
        result.and(|| self.check_intersection_as_whole(source, target, member_of))
    }

    fn relate_by_kind(&mut self, source: Ty<'p>, target: Ty<'p>, member_of: MemberOf) -> RelationResult {
        if (source.flags | target.flags).intersects(Flags::COMPOSITE) {
            let result = self.relate_composites(source, target, member_of);
            // Member by member is not the last word where the source can be seen as one object, or through a constraint.
            let has_other_ways = source.is(Flags::INSTANTIABLE)
                || source.is(Flags::OBJECT) && target.is(Flags::UNION)
                || source.is(Flags::INTERSECTION) && target.is(Flags::OBJECT | Flags::UNION | Flags::INSTANTIABLE);
            if result.holds() || !has_other_ways {
                return result;
            }
        }
        if let Some(result) = self.relate_aliases(source, target, member_of) {
            return result;
        }
        if let Some(result) = self.relate_to_generic(source, target, member_of) {
            return result;
        }
        if source.is(Flags::INSTANTIABLE) && !(source.is(Flags::TEMPLATE) && target.is(Flags::OBJECT)) {
            return self.relate_from_generic(source, target, member_of);
        }
        self.relate_objects(source, target, member_of)
            .or(|| (!self.is_subtyping() && self.only_extends_any(source)).into())
    }

    /// `interface State extends Untyped {}` adds nothing to its base, and so is `any` where `Untyped` is.
    fn only_extends_any(&self, ty: Ty<'p>) -> bool {
        let checker = self.checker;
        let Some(&Reference { target, .. }) = ty.reference() else { return false };
        let is_empty = |node: NodeRef<'p>| !node.is_class() && node.class().is_none_or(|data| data.members.is_empty());
        target.symbol.is_some_and(|symbol| symbol.declarations().all(is_empty))
            && checker.bases(target) == [checker.known.any]
    }
}
