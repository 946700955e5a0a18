//! Relating unions and intersections.

use super::properties::Scope;
use super::{Deeper, MemberOf, Relater, RelationResult};
use crate::checker::prelude::*;

/// A source is split into at most this many combinations of its discriminants.
const MAX_COMBINATIONS: usize = 25;

impl<'p> Relater<'_, 'p> {
    /// The order matters: a union is taken apart before an intersection, and "all" before "some".
    pub(super) fn relate_composites(&mut self, source: Ty<'p>, target: Ty<'p>, member_of: MemberOf) -> RelationResult {
        if let Some(union) = source.union() {
            if target.union().and_then(|target| target.origin).is_some_and(|origin| origin.contains(&source)) {
                return RelationResult::Holds;
            }
            let is_lenient = self.relation == Relation::Comparable;
            if is_lenient && source.includes(target) {
                return RelationResult::Holds;
            }
            let each = |member: Ty<'p>| {
                if target.includes(member) {
                    RelationResult::Holds
                } else {
                    self.relate_as(member, target, Deeper::Source, member_of)
                }
            };
            let members = union.members.items().iter().copied();
            return if is_lenient { RelationResult::any(members, each) } else { RelationResult::all(members, each) };
        }
        if target.is(Flags::UNION) {
            return self.relate_to_union(self.checker.regular_object_literal(source), target, member_of);
        }
        if target.is(Flags::INTERSECTION) {
            return RelationResult::all(target.intersection_members(), |member| {
                self.relate_as(source, member, Deeper::Target, MemberOf::Target)
            });
        }
        if let Some(bound) = self.comparable_bound(source, target) {
            return RelationResult::from(!bound.is(Flags::NEVER))
                .and(|| self.relate(bound, target).or(|| self.relate(target, bound)));
        }
        RelationResult::any(source.intersection_members(), |member| {
            self.relate_as(member, target, Deeper::Source, MemberOf::Source)
        })
    }

    /// Whether a `T & {}` can equal `42` is a question about what `T` can be.
    fn comparable_bound(&self, intersection: Ty<'p>, target: Ty<'p>) -> Option<Ty<'p>> {
        let checker = self.checker;
        let applies = self.relation == Relation::Comparable
            && target.is(Flags::PRIMITIVE)
            && intersection.may_be(Flags::INSTANTIABLE);
        let bound = |member: Ty<'p>| match member.is(Flags::INSTANTIABLE) {
            true => checker.base_constraint(member).unwrap_or(checker.known.unknown),
            false => member,
        };
        applies
            .then(|| checker.intersection_of(intersection.intersection_members().map(bound)))
            .filter(|ty| !ty.is(Flags::INTERSECTION))
    }

    /// `"a"` against `"a" | "b" | number` takes a search, which is cheaper than the cache.
    pub(super) fn is_membership_test(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        source.flags == Flags::STRING_LITERAL
            && target.has(Traits::PRIMITIVE_UNION)
            && self.relation != Relation::Comparable
    }

    fn relate_to_union(&mut self, source: Ty<'p>, target: Ty<'p>, member_of: MemberOf) -> RelationResult {
        let checker = self.checker;
        if target.includes(source) {
            return RelationResult::Holds;
        }
        if self.is_membership_test(source, target) {
            let twin = source.literal().and_then(|literal| literal.twin.get());
            return (target.includes(checker.known.string) || twin.is_some_and(|twin| target.includes(twin))).into();
        }
        let relatives = checker.relatives_in(target, source);
        let members = relatives.as_deref().unwrap_or(target.constituents());
        RelationResult::any(members, |&member| self.relate_as(source, member, Deeper::Target, member_of))
    }

    /// `T & string` with `T extends string | number` is known to be a `string` only when seen as a whole.
    pub(super) fn relate_joint_constraint(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        member_of: MemberOf,
    ) -> RelationResult {
        let checker = self.checker;
        let to_union = target.is(Flags::UNION);
        if !source.has(Traits::OPEN) || !(source.is(Flags::INTERSECTION) || source.is(Flags::PARAMETER) && to_union) {
            return RelationResult::Fails;
        }
        let is_domain = |ty: Ty<'p>| ty.is(Flags::PRIMITIVE | Flags::NON_PRIMITIVE) || checker.is_empty_anonymous(ty);
        let mut bounds = TyVec::new();
        for member in source.intersection_members().filter(|member| member.is(Flags::INSTANTIABLE)) {
            let mut steps = std::iter::successors(checker.constraint(member), |&bound| {
                checker.constraint(bound).filter(|_| checker.limits.step())
            });
            if let Some(bound) = steps.find(|bound| !bound.is(Flags::PARAMETER | Flags::KEYOF | Flags::CONDITIONAL)) {
                bounds.push(bound);
                bounds.extend(to_union.then_some(member));
            }
        }
        if bounds.is_empty() || !(to_union || source.intersection_members().any(is_domain)) {
            return RelationResult::Fails;
        }
        bounds.extend(source.intersection_members().filter(|&member| is_domain(member)));
        let joint = checker.normalized(checker.intersection(&bounds), false);
        if joint.includes(source) {
            RelationResult::Fails
        } else {
            self.relate_as(joint, target, Deeper::Source, member_of)
        }
    }

    /// Member by member, nobody sees a nested excess property, or an optional property that another member spoils.
    pub(super) fn check_intersection_as_whole(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        member_of: MemberOf,
    ) -> RelationResult {
        let checker = self.checker;
        if target.is(Flags::INTERSECTION) {
            if member_of == MemberOf::Target
                || checker.is_generic_object(target)
                || !source.is(Flags::OBJECT | Flags::INTERSECTION)
            {
                return RelationResult::Holds;
            }
            return self.relate_properties(source, target, Scope::All, MemberOf::Neither);
        }
        let needs_check = source.is(Flags::INTERSECTION)
            && target.is(Flags::OBJECT)
            && !source.intersection_members().any(|member| member == target || member.has(Traits::NON_INFERRABLE))
            && !checker.is_generic_mapped(target)
            && !checker.is_array_or_tuple(target)
            && checker.apparent(source).is(Flags::STRUCTURED);
        if needs_check {
            self.relate_properties(source, target, Scope::Optional, member_of)
        } else {
            RelationResult::Holds
        }
    }

    /// `{ kind: "a" | "b" }` fits `{ kind: "a" } | { kind: "b" }`, though it fits neither member.
    pub(super) fn relate_to_discriminated(&mut self, source: Ty<'p>, target: Ty<'p>) -> RelationResult {
        let checker = self.checker;
        let relatives = checker.relatives_in(target, source);
        if relatives.as_ref().is_some_and(|members| members.is_empty()) {
            return RelationResult::Fails;
        }
        let discriminants: Vec<Prop<'p>> = checker
            .properties(source)
            .iter()
            .copied()
            .filter(|property| checker.is_discriminant_of(target, property.name))
            .collect();
        let choices: Vec<TyVec<'p>> =
            discriminants.iter().map(|&property| checker.stated_type(property).union_members().collect()).collect();
        let combinations = choices.iter().fold(1usize, |count, values| count.saturating_mul(values.len()));
        if discriminants.is_empty() || combinations > MAX_COMBINATIONS {
            return RelationResult::Fails;
        }
        let members = relatives.unwrap_or_else(|| target.union_members().collect());
        let mut matching = TyVec::new();
        for combination in 0..combinations {
            let mut is_covered = false;
            for &member in &members {
                let mut rest = combination;
                let fits = discriminants.iter().zip(&choices).all(|(&property, values)| {
                    let value = values[rest % values.len()];
                    rest /= values.len();
                    checker.property(member, property.name).is_some_and(|wanted| {
                        // Where `undefined` is one of the values, it stands for the absence.
                        let absence =
                            if checker.options.strict_null_checks { PropFlags::OPTIONAL } else { PropFlags::empty() };
                        let flags = property.flags - absence - PropFlags::CLOSED;
                        let offered = checker.store.given_property(property.name, flags, property.declaration, value);
                        self.relate_property(offered, wanted, MemberOf::Neither).holds()
                    })
                });
                is_covered |= fits;
                if fits && !matching.contains(&member) {
                    matching.push(member);
                }
            }
            if !is_covered {
                return RelationResult::Fails;
            }
        }
        RelationResult::all(matching, |member| {
            self.relate_properties(source, member, Scope::Except(&discriminants), MemberOf::Neither).and(|| {
                if source.tuple().is_some() && member.tuple().is_some() {
                    RelationResult::Holds
                } else {
                    self.relate_shapes(source, member, false, MemberOf::Neither)
                }
            })
        })
    }
}
