//! Inferring to a tuple from an array or a tuple.

use super::matching::Matcher;
use super::rank::Detour;
use crate::checker::prelude::*;

impl<'p> Matcher<'_, 'p> {
    pub(super) fn infer_to_tuple(&mut self, source: Ty<'p>, target: Ty<'p>, to: &Tuple<'p>) {
        let checker = self.checker;
        let (sources, targets) = (checker.arguments(source), checker.arguments(target));
        let slots = source.tuple().map_or(&[ElementKind::Rest][..], |tuple| tuple.slots);
        let is_same_slot =
            |(from, to): (&ElementKind, &ElementKind)| from == to || !from.is_variable() && !to.is_variable();
        if source.tuple().is_some() && slots.len() == to.slots.len() && slots.iter().zip(to.slots).all(is_same_slot) {
            return sources.iter().zip(targets.items()).for_each(|(&from, &to)| self.infer(from, to));
        }
        let start = source.tuple().map_or(0, |from| from.fixed_length.min(to.fixed_length));
        let end = source
            .tuple()
            .filter(|_| to.is_variable())
            .map_or(0, |from| from.fixed_end().min(to.fixed_end()).min(slots.len() - start));
        (0..start).for_each(|at| self.infer(sources[at], targets[at]));
        let middle = start..targets.len() - end;
        if slots[start..slots.len() - end] == [ElementKind::Rest] {
            for at in middle {
                self.infer(
                    if to.slots[at] == ElementKind::Variadic {
                        checker.array_of(sources[start])
                    } else {
                        sources[start]
                    },
                    targets[at],
                );
            }
        } else {
            self.infer_to_middle(
                source,
                &targets[middle.clone()],
                &to.slots[middle],
                (start, end),
                to.slots.last() == Some(&ElementKind::Optional),
            );
        }
        (1..=end).for_each(|back| self.infer(sources[sources.len() - back], targets[targets.len() - back]));
    }

    /// What is left of the source between its fixed `start` and `end` goes to the target's variable slots.
    fn infer_to_middle(
        &mut self,
        source: Ty<'p>,
        targets: &[Ty<'p>],
        slots: &[ElementKind],
        (start, end): (usize, usize),
        ends_optional: bool,
    ) {
        let checker = self.checker;
        let length = checker.arguments(source).len();
        let fixed_length = |variable| {
            Some(checker.base_constraint(variable)?.tuple().filter(|tuple| !tuple.is_variable())?.fixed_length)
        };
        // Where the first of two variable slots ends.
        let split = match slots {
            [ElementKind::Variadic, ElementKind::Variadic] => self
                .context
                .index_of(targets[0])
                .and_then(|at| self.context.candidates[at].get().arity)
                .map(|arity| start + arity),
            [ElementKind::Variadic, ElementKind::Rest] => fixed_length(targets[0]).map(|count| start + count),
            [ElementKind::Rest, ElementKind::Variadic] => {
                fixed_length(targets[1]).map(|count| length.saturating_sub(end + count))
            }
            [ElementKind::Variadic | ElementKind::Rest] => Some(length - end),
            _ => None,
        };
        let Some(split) = split else { return };
        let rank = if ends_optional && slots == [ElementKind::Variadic] {
            self.rank.via(Detour::OptionalTail)
        } else {
            self.rank
        };
        for ((&target, &slot), (from, skipped)) in
            targets.iter().zip(slots).zip([(start, length.saturating_sub(split)), (split, end)])
        {
            let part = if slot == ElementKind::Variadic {
                Some(checker.elements_of(source).slice(from, skipped))
            } else {
                checker.elements_of(source).between(from, skipped)
            };
            if let Some(part) = part {
                self.ranked(rank, |matcher| matcher.infer(part, target));
            }
        }
    }
}
