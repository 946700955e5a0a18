//! Inferring from the members of one object type to those of another.

use super::InferFrom;
use super::matching::Matcher;
use super::rank::Detour;
use crate::checker::prelude::*;
use crate::checker::{Mode, Strictness};

impl<'p> Matcher<'_, 'p> {
    pub(super) fn infer_from_objects(&mut self, source: Ty<'p>, target: Ty<'p>) {
        let checker = self.checker;
        if self.are_same_generic(source, target) {
            return self.infer_from_arguments(source.symbol(), &checker.arguments(source), &checker.arguments(target));
        }
        if checker.is_generic_mapped(source) && checker.is_generic_mapped(target) {
            self.infer(checker.mapped_type(source).keys(), checker.mapped_type(target).keys());
            self.infer(checker.mapped_type(source).template(), checker.mapped_type(target).template());
            if let Some((from, to)) = checker.mapped_type(source).rename().zip(checker.mapped_type(target).rename()) {
                self.infer(from, to);
            }
        }
        let is_inverted = target.mapped().is_some()
            && checker.mapped_type(target).rename().is_none()
            && self.infer_to_mapped(source, target, checker.mapped_type(target).keys());
        if is_inverted || self.are_unrelated(source, target) {
            return;
        }
        if checker.is_array_or_tuple(source) && checker.is_array_or_tuple(target) {
            return match target.tuple() {
                Some(tuple) => self.infer_to_tuple(source, target, tuple),
                None => self.infer_from_indexes(source, target),
            };
        }
        for &property in checker
            .properties(target)
            .iter()
            .filter(|property| !property.is(PropFlags::CLOSED) || target.reference().is_none())
        {
            if let Some(offered) = checker.property(source, property.name)
                && checker.type_of_property(property).has(Traits::OPEN)
            {
                self.infer(checker.stated_type(offered), checker.stated_type(property));
            }
        }
        self.infer_from_signatures(source, target, SignatureKind::Call);
        self.infer_from_signatures(source, target, SignatureKind::Construct);
        self.infer_from_indexes(source, target);
    }

    /// Each has a required property that the other lacks, or they disagree on a literal one.
    fn are_unrelated(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        let checker = self.checker;
        if let Some((from, to)) = source.tuple().zip(target.tuple()) {
            return !to.slots.contains(&ElementKind::Variadic) && to.min_length > from.min_length
                || !to.is_variable() && (from.is_variable() || to.fixed_length < from.fixed_length);
        }
        let lacks = |holder: Ty<'p>, wanted: Ty<'p>, by_literal: bool| {
            checker.properties(wanted).iter().filter(|property| !property.is_optional()).any(|&property| match checker
                .property(holder, property.name)
            {
                None => true,
                Some(offered) if by_literal && !property.is(PropFlags::METHOD) => {
                    let literal = checker.type_of_property(property);
                    literal.is(Flags::UNIT)
                        && !checker.type_of_property(offered).is(Flags::ANY)
                        && checker.type_of_property(offered).regular() != literal.regular()
                }
                Some(_) => false,
            })
        };
        lacks(source, target, true) && (source.is_global_this() || lacks(target, source, false))
    }

    /// Overloads are paired from the end, where the most general one is.
    fn infer_from_signatures(&mut self, source: Ty<'p>, target: Ty<'p>, kind: SignatureKind) {
        let checker = self.checker;
        let targets = checker.signatures(target, kind);
        let sources = if targets.is_empty() { &[] } else { checker.signatures(source, kind) };
        for (at, &target) in targets.iter().enumerate().filter(|_| !sources.is_empty()) {
            let (source, target) = (
                checker.at_constraints(sources[(sources.len() + at).saturating_sub(targets.len())]),
                checker.erased(target),
            );
            if !source.is(SigFlags::RETURN_ONLY) {
                let outer = self.strictness;
                self.strictness = match (outer, checker.method_strictness(target)) {
                    (Strictness::Bivariant, _) | (_, Strictness::Contravariant) => outer,
                    (_, inner) => inner,
                };
                checker.each_parameter_pair(source, target, &mut |from, to| match checker.mode {
                    _ if self.origin == InferFrom::ConditionalTest => self.flipped(from, to),
                    Mode::Loose => self.infer(from, to),
                    Mode::Strict | Mode::Methods => self.flipped_by_flag(from, to),
                });
                self.strictness = outer;
            }
            checker.each_result_pair(source, target, &mut |from, to| self.infer(from, to));
        }
    }

    fn infer_from_indexes(&mut self, source: Ty<'p>, target: Ty<'p>) {
        let checker = self.checker;
        let are_mapped = source.mapped().is_some() && target.mapped().is_some();
        let rank = if are_mapped { self.rank.via(Detour::ReverseMapped) } else { self.rank };
        for index in checker.indexes_of(target).all() {
            let mut values = TyVec::new();
            if checker.indexes_of(source).are_inferable() {
                let covered = checker
                    .properties(source)
                    .iter()
                    .filter(|&&property| checker.key_applies(checker.key_of_property(property), index.key));
                values.extend(covered.map(|&property| match checker.type_of_property(property) {
                    ty if property.is_optional() => checker.when_present(ty),
                    ty => ty,
                }));
                values.extend(
                    checker
                        .indexes_of(source)
                        .all()
                        .iter()
                        .filter(|other| checker.key_applies(other.key, index.key))
                        .map(|other| other.value),
                );
            }
            let listed = (!values.is_empty()).then(|| checker.union(&values));
            for value in
                listed.into_iter().chain(checker.indexes_of(source).applicable(index.key).map(|offered| offered.value))
            {
                self.ranked(rank, |matcher| matcher.infer(value, index.value));
            }
        }
    }
}
