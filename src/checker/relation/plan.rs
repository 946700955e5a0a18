//! How much work a pair of types needs. Most pairs are decided here, with no look at their members.

use super::{MemberOf, Relater};
use crate::checker::prelude::*;

/// Each holds the two types in the form in which they are compared.
pub(super) enum Plan<'p> {
    Decided(bool),
    /// Member by member, which is no slower than looking the pair up.
    ByMembers(Ty<'p>, Ty<'p>),
    /// Through the cache.
    ByStructure(Ty<'p>, Ty<'p>),
}

impl<'p> Relater<'_, 'p> {
    #[inline]
    pub(super) fn plan(&mut self, source: Ty<'p>, target: Ty<'p>, member_of: MemberOf) -> Plan<'p> {
        match self.relation {
            _ if source == target => Plan::Decided(true),
            Relation::Identity => self.plan_identity(source, target),
            // Nothing that the source could simplify to changes these.
            _ if target.is(Flags::ANY) || source.is(Flags::OBJECT) && target.is(Flags::PRIMITIVE) => {
                Plan::Decided(self.is_related_by_flags(source, target))
            }
            _ => self.plan_directed(source, target, member_of),
        }
    }

    fn normalized_pair(&self, source: Ty<'p>, target: Ty<'p>) -> (Ty<'p>, Ty<'p>) {
        (self.checker.normalized(source, false), self.checker.normalized(target, true))
    }

    fn plan_identity(&self, source: Ty<'p>, target: Ty<'p>) -> Plan<'p> {
        match self.normalized_pair(source, target) {
            (source, target) if source.flags != target.flags => Plan::Decided(false),
            (source, target) if source == target || matches!(source.kind, Kind::Intrinsic(_)) => Plan::Decided(true),
            (source, target) => Plan::ByStructure(source, target),
        }
    }

    fn plan_directed(&mut self, source: Ty<'p>, target: Ty<'p>, member_of: MemberOf) -> Plan<'p> {
        let (source, target) = self.normalized_pair(source, target);
        let target = self.reachable_target(source, target);
        if self.holds_plainly(source, target) {
            Plan::Decided(true)
        } else if self.fails_plainly(source, target, member_of) {
            Plan::Decided(false)
        } else if is_optional(source) && !target.is(Flags::UNION) || self.is_membership_test(source, target) {
            Plan::ByMembers(source, target)
        } else {
            Plan::ByStructure(source, target)
        }
    }

    /// A value that is always there can only fit the `T` of `T | undefined`. The rules for one object type then apply:
    /// `{ size: 1 }` is rejected by `{ name?: string } | undefined` as it is by `{ name?: string }`.
    fn reachable_target(&self, source: Ty<'p>, target: Ty<'p>) -> Ty<'p> {
        match only_present_member(target) {
            Some(only) if source.is(Flags::NEVER_NULLABLE) => self.checker.normalized(only, true),
            _ => target,
        }
    }

    fn holds_plainly(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        source == target
            || source.is(Flags::PARAMETER) && self.checker.constraint(source) == Some(target)
            || self.is_related_by_flags(source, target)
    }

    /// Two primitives that their flags do not relate, or a value that looks like a mistake whatever its members are.
    fn fails_plainly(&mut self, source: Ty<'p>, target: Ty<'p>, member_of: MemberOf) -> bool {
        let has_structure = (source.flags | target.flags).intersects(Flags::STRUCTURED_OR_INSTANTIABLE);
        !has_structure
            || member_of != MemberOf::Target
                && (self.has_excess_property(source, target) || self.misses_weak_target(source, target))
    }
}

fn is_optional(ty: Ty<'_>) -> bool {
    only_present_member(ty).is_some()
}

/// The `T` of `T | undefined`, `T | null` or `T | null | undefined`.
fn only_present_member(ty: Ty<'_>) -> Option<Ty<'_>> {
    let (&last, others) = ty.union()?.members.split_last()?;
    (others.iter().all(|other| other.is(Flags::NULLABLE)) && !last.is(Flags::NULLABLE)).then_some(last)
}
