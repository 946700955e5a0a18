//! Relating unions and intersections.

use super::properties::Scope;
use super::{Advance, Fit, Part, Relater};
use crate::checker::prelude::*;

/// A source is split into at most this many combinations of its discriminants.
const MAX_COMBINATIONS: usize = 25;

impl<'p> Relater<'_, 'p> {
    /// The order matters: a union is taken apart before an intersection, and "all" before "some".
    pub(super) fn relate_composites(&mut self, source: Ty<'p>, target: Ty<'p>, part: Part) -> Fit {
        if let Some(union) = source.union() {
            if target.union().and_then(|target| target.origin).is_some_and(|origin| origin.contains(&source)) {
                return Fit::Holds;
            }
            let is_lenient = self.relation == Relation::Comparable;
            let each = |member: Ty<'p>| {
                if target.includes(member) { Fit::Holds } else { self.relate_as(member, target, Advance::Source, part) }
            };
            let members = union.members.items().iter().copied();
            return if is_lenient { Fit::any(members, each) } else { Fit::all(members, each) };
        }
        if target.is(Flags::UNION) {
            return self.relate_to_union(self.checker.settled_literal(source), target, part);
        }
        if target.is(Flags::INTERSECTION) {
            return Fit::all(target.conjuncts(), |member| {
                self.relate_as(source, member, Advance::Target, Part::OfTarget)
            });
        }
        Fit::any(source.conjuncts(), |member| self.relate_as(member, target, Advance::Source, Part::OfSource))
    }

    /// `"a"` against `"a" | "b" | number` takes a search, which is cheaper than the cache.
    pub(super) fn is_membership_test(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        source.flags == Flags::STRING_LITERAL
            && target.has(Traits::PRIMITIVE_UNION)
            && self.relation != Relation::Comparable
    }

    fn relate_to_union(&mut self, source: Ty<'p>, target: Ty<'p>, part: Part) -> Fit {
        let checker = self.checker;
        if target.includes(source) {
            return Fit::Holds;
        }
        if self.is_membership_test(source, target) {
            let twin = source.literal().and_then(|literal| literal.twin.get());
            return (target.includes(checker.known.string) || twin.is_some_and(|twin| target.includes(twin))).into();
        }
        Fit::any(target.alternatives(), |member| self.relate_as(source, member, Advance::Target, part))
    }

    /// `T & string` with `T extends string | number` is known to be a `string` only when seen as a whole.
    pub(super) fn relate_joint_constraint(&mut self, source: Ty<'p>, target: Ty<'p>, part: Part) -> Fit {
        let checker = self.checker;
        let to_union = target.is(Flags::UNION);
        if !source.has(Traits::OPEN) || !(source.is(Flags::INTERSECTION) || source.is(Flags::PARAMETER) && to_union) {
            return Fit::Fails;
        }
        let is_domain = |ty: Ty<'p>| ty.is(Flags::PRIMITIVE | Flags::NON_PRIMITIVE) || checker.is_empty_anonymous(ty);
        let mut bounds = TyVec::new();
        for member in source.conjuncts().filter(|member| member.is(Flags::INSTANTIABLE)) {
            let mut steps = std::iter::successors(checker.constraint(member), |&bound| {
                checker.constraint(bound).filter(|_| checker.step())
            });
            if let Some(bound) = steps.find(|bound| !bound.is(Flags::PARAMETER | Flags::KEYOF | Flags::CONDITIONAL)) {
                bounds.push(bound);
                bounds.extend(to_union.then_some(member));
            }
        }
        if bounds.is_empty() || !(to_union || source.conjuncts().any(is_domain)) {
            return Fit::Fails;
        }
        bounds.extend(source.conjuncts().filter(|&member| is_domain(member)));
        let joint = checker.normalized(checker.intersection(&bounds), false);
        if joint.includes(source) { Fit::Fails } else { self.relate_as(joint, target, Advance::Source, part) }
    }

    /// Member by member, nobody sees a nested excess property, or an optional property that another member spoils.
    pub(super) fn check_intersection_as_whole(&mut self, source: Ty<'p>, target: Ty<'p>, part: Part) -> Fit {
        let checker = self.checker;
        if target.is(Flags::INTERSECTION) {
            if part == Part::OfTarget
                || checker.is_generic_object(target)
                || !source.is(Flags::OBJECT | Flags::INTERSECTION)
            {
                return Fit::Holds;
            }
            return self.relate_properties(source, target, Scope::All, Part::Whole);
        }
        let needs_check = source.is(Flags::INTERSECTION)
            && target.is(Flags::OBJECT)
            && !source.conjuncts().any(|member| member == target || member.has(Traits::NON_INFERRABLE))
            && !checker.is_generic_mapped(target)
            && !checker.is_array_or_tuple(target)
            && checker.apparent(source).is(Flags::STRUCTURED);
        if needs_check { self.relate_properties(source, target, Scope::Optional, part) } else { Fit::Holds }
    }

    /// `{ kind: "a" | "b" }` fits `{ kind: "a" } | { kind: "b" }`, though it fits neither member.
    pub(super) fn relate_to_discriminated(&mut self, source: Ty<'p>, target: Ty<'p>) -> Fit {
        let checker = self.checker;
        let discriminants: Vec<Prop<'p>> = checker
            .properties(source)
            .iter()
            .copied()
            .filter(|property| checker.is_discriminant_of(target, property.name))
            .collect();
        let choices: Vec<TyVec<'p>> =
            discriminants.iter().map(|&property| checker.stated_type(property).alternatives().collect()).collect();
        let combinations = choices.iter().fold(1usize, |count, values| count.saturating_mul(values.len()));
        if discriminants.is_empty() || combinations > MAX_COMBINATIONS {
            return Fit::Fails;
        }
        let mut matching = TyVec::new();
        for combination in 0..combinations {
            let mut is_covered = false;
            for member in target.alternatives() {
                let mut rest = combination;
                let fits = discriminants.iter().zip(&choices).all(|(&property, values)| {
                    let value = values[rest % values.len()];
                    rest /= values.len();
                    checker.property(member, property.name).is_some_and(|wanted| {
                        self.relate_property(checker.property_with_type(property, value), wanted, Part::Whole).ok()
                    })
                });
                is_covered |= fits;
                if fits && !matching.contains(&member) {
                    matching.push(member);
                }
            }
            if !is_covered {
                return Fit::Fails;
            }
        }
        Fit::all(matching, |member| {
            self.relate_properties(source, member, Scope::Except(&discriminants), Part::Whole).and(|| {
                if source.tuple().is_some() && member.tuple().is_some() {
                    Fit::Holds
                } else {
                    self.relate_shapes(source, member, false, Part::Whole)
                }
            })
        })
    }
}
