//! What entering some cases of a switch says of the reference, and whether the cases cover every value.

use super::FlowAt;
use std::ops::Range;

use super::Facts;
use super::conditions::Assumption;
use super::walk::Walk;
use crate::checker::members::TagAt;
use crate::checker::prelude::*;

impl<'p> Walk<'_, 'p> {
    /// `entered` is empty on the way past all the cases.
    pub fn by_cases(&self, ty: Ty<'p>, switch: NodeRef<'p>, entered: Range<usize>) -> Ty<'p> {
        let checker = self.checker;
        let Node::Switch { discriminant, .. } = switch.kind() else { return ty };
        let discriminant = switch.to(discriminant);
        let by_default = entered.is_empty() || tests_within(switch, entered.clone()).any(|test| test.is_none());
        let cases = Cases { switch, entered: entered.clone(), by_default };
        if self.is(discriminant) {
            return checker.by_case_values(ty, &cases);
        }
        if discriminant.kind() == Node::Boolean(true) && checker.options.has(Feature::NarrowingByBooleans) {
            return self.by_case_tests(ty, &cases);
        }
        let operand = discriminant.typeof_operand();
        if operand.is_some_and(|operand| self.is(operand)) {
            return checker.by_case_names(ty, &cases);
        }
        let is_absence = |value: &Ty<'p>| {
            if operand.is_some() { value.property_name() == Some(Atom::UNDEFINED) } else { value.is(Flags::UNDEFINED) }
        };
        let ran_to_end = !by_default
            && self.is_in_chain(operand.unwrap_or(discriminant))
            && !checker.case_values(switch).types[entered].iter().any(is_absence);
        let ty = if ran_to_end { checker.with_facts(ty, Facts::NE_UNDEFINED_OR_NULL) } else { ty };
        self.by_property(ty, discriminant, |property| checker.by_case_values(property, &cases))
    }

    /// `switch (true)`
    fn by_case_tests(&self, mut ty: Ty<'p>, cases: &Cases<'p>) -> Ty<'p> {
        for (position, test) in cases.switch.case_tests().enumerate() {
            let has_failed = position < cases.entered.start || cases.by_default && position >= cases.entered.end;
            if let Some(test) = test.filter(|_| has_failed) {
                ty = self.by_test(ty, test, Assumption::FALSE);
            }
        }
        if cases.by_default {
            return ty;
        }
        let tests = tests_within(cases.switch, cases.entered.clone()).flatten();
        self.checker.union_of(tests.map(|test| self.by_test(ty, test, Assumption::TRUE)))
    }
}

struct Cases<'p> {
    switch: NodeRef<'p>,
    entered: Range<usize>,
    /// They are also entered when no case matches.
    by_default: bool,
}

/// The values of all the cases of a switch. What one case needs of the others is worked out here, once.
#[derive(Clone, Copy)]
pub(super) struct CaseValues<'p> {
    /// One for each case, with `never` for `default`.
    types: &'p [Ty<'p>],
    /// The union of those that stand for one value.
    units: Ty<'p>,
    undecided: Option<Ty<'p>>,
}

impl<'p> FlowAt<'_, 'p> {
    pub fn is_exhaustive(self) -> bool {
        let FlowAt { checker, node: switch } = self;
        if let Some(known) = checker.flow.exhaustive.get(&switch) {
            return known;
        }
        // In a loop, the type of the discriminant may depend on the answer.
        checker.flow.exhaustive.set(switch, Noted::given(false));
        checker.flow.exhaustive.set(switch, Noted::record(|| checker.outside_flow_loops(|| self.covers_every_value())))
    }

    fn covers_every_value(self) -> bool {
        let FlowAt { checker, node: switch } = self;
        let Node::Switch { discriminant, .. } = switch.kind() else { return false };
        let discriminant = switch.to(discriminant);
        if let Some(operand) = discriminant.typeof_operand() {
            let Some(ruled_out) = case_names(switch).map(|names| none_of(&names)) else { return false };
            let ty = checker.base_constraint_or_self(checker.type_of_expression(operand));
            if ty.is(Flags::TOP) {
                return ruled_out.contains((Facts::NOT_TYPEOF - Facts::typeof_is_not("")) | Facts::NE_UNDEFINED);
            }
            return ty.union_members().all(|member| checker.facts(member, ruled_out) != ruled_out);
        }
        let ty = checker.base_constraint_or_self(checker.type_of_expression(discriminant));
        ty.is_literal_like() && {
            let CaseValues { types: values, units, .. } = checker.case_values(switch);
            let is_covered = |member: Ty<'p>| {
                units.includes(member.regular()) || values.iter().any(|value| value.is(member.flags & Flags::NULLABLE))
            };
            values.iter().all(|value| value.is(Flags::UNIT | Flags::NEVER)) && ty.union_members().all(is_covered)
        }
    }
}

impl<'p> Checker<'p> {
    fn case_values(&self, switch: NodeRef<'p>) -> CaseValues<'p> {
        self.flow.case_values.get_or(switch, || {
            let type_of = |test| self.regular_literals(self.type_of_expression(test));
            let types = self.store.collect(switch.case_tests().map(|test| test.map_or(self.known.never, type_of)));
            let units: TyVec<'p> =
                types.iter().copied().filter(|&ty| !ty.is(Flags::UNION) && self.is_unit_like(ty)).collect();
            let undecided = types.iter().copied().find(|ty| ty.has(Traits::UNDECIDED));
            CaseValues { types, units: self.unreduced_union(&units), undecided }
        })
    }

    fn by_case_values(&self, ty: Ty<'p>, cases: &Cases<'p>) -> Ty<'p> {
        let CaseValues { types, units, undecided } = self.case_values(cases.switch);
        let entered = &types[cases.entered.clone()];
        undecided.into_iter().for_each(|value| self.note_undecided(value));
        if ty.is(Flags::UNKNOWN) && !cases.by_default {
            return entered
                .iter()
                .map(|&value| self.identical_to(value))
                .collect::<Option<TyVec<'p>>>()
                .map_or(ty, |types| self.union(&types));
        }
        let values = self.union(entered);
        let matched = self.with_literals_of(
            self.filter_by_tag(ty, TagAt::Itself, values, |member| {
                !values.is(Flags::NEVER) && self.overlap(values, member)
            }),
            values,
        );
        if !cases.by_default {
            return matched;
        }
        let has_case = |member| {
            let is_equal = |value: Ty<'p>| value.is(Flags::UNIT) && self.overlap(value, member);
            self.is_unit_like(member)
                && (units.includes(member)
                    || !self.filter_by_tag(units, TagAt::Itself, member, is_equal).is(Flags::NEVER))
        };
        self.union(&[matched, self.filter_union(ty, |member| !has_case(member))])
    }

    /// `switch (typeof value)`
    fn by_case_names(&self, ty: Ty<'p>, cases: &Cases<'p>) -> Ty<'p> {
        let Some(names) = case_names(cases.switch) else { return ty };
        if !cases.by_default {
            return self
                .union_of(names[cases.entered.clone()].iter().flatten().map(|&name| self.with_typeof(ty, name)));
        }
        let ruled_out = none_of(&names[..cases.entered.start]) | none_of(&names[cases.entered.end..]);
        self.filter_union(ty, |member| self.facts(member, ruled_out) == ruled_out)
    }
}

/// The tests of some cases, reached without going through those before them.
fn tests_within(switch: NodeRef<'_>, range: Range<usize>) -> impl Iterator<Item = Option<NodeRef<'_>>> {
    let cases = if let Node::Switch { cases, .. } = switch.kind() { cases } else { List::EMPTY };
    let test = move |&case| if let Node::Case { test } = switch.to(case).kind() { switch.opt(test) } else { None };
    switch.file.syntax.list(cases)[range].iter().map(test)
}

/// The string of each case, or `None` for `default` and for a repeat, which is never entered. Nothing if any case is not a plain string.
fn case_names(switch: NodeRef<'_>) -> Option<Vec<Option<Atom>>> {
    let mut seen = rustc_hash::FxHashSet::default();
    let name = |test: Option<NodeRef<'_>>| match test.map(NodeRef::kind) {
        None => Some(None),
        Some(Node::String(name)) => Some(seen.insert(name).then_some(name)),
        Some(_) => None,
    };
    switch.case_tests().map(name).collect()
}

/// The facts of a value whose `typeof` is none of `names`.
fn none_of(names: &[Option<Atom>]) -> Facts {
    names.iter().flatten().map(|name| Facts::typeof_is_not(name.as_str())).collect()
}
