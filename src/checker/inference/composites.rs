//! Inferring to a target with several members or branches, among which the source has to be shared out.

use super::matching::Matcher;
use super::rank::Rank;
use super::trail::Found;
use crate::checker::prelude::*;

impl<'p> Matcher<'_, 'p> {
    /// Pairs off the members that the two sides share, and returns what is left, if anything is. From
    /// `string | undefined` to `T | undefined`, that is `string` and `T`.
    pub(super) fn without_matching_members(&mut self, source: Ty<'p>, target: Ty<'p>) -> Option<(Ty<'p>, Ty<'p>)> {
        let is_plain_object = |ty: Ty<'p>| ty.is(Flags::OBJECT) && !self.checker.is_generic_mapped(ty);
        match target.kind {
            Kind::Union(_) | Kind::Intersection(_) if source == target => {
                source.constituents().iter().for_each(|&member| self.infer(member, member));
                None
            }
            Kind::Union(_) => self.rest_of_unions(source, target),
            Kind::Intersection(_)
                if !source.is(Flags::UNION) && !target.intersection_members().all(is_plain_object) =>
            {
                self.rest_of_intersections(source, target)
            }
            _ => Some((source, target)),
        }
    }

    fn rest_of_unions(&mut self, source: Ty<'p>, target: Ty<'p>) -> Option<(Ty<'p>, Ty<'p>)> {
        let checker = self.checker;
        let (mut sources, mut targets) = (source.union_members().collect(), target.union_members().collect());
        self.pair_off(&mut sources, &mut targets, |from, to| is_exact_match(checker, from, to));
        self.pair_off(&mut sources, &mut targets, is_close_match);
        let rest = |whole: Ty<'p>, kept: &[Ty<'p>]| {
            if kept.len() == whole.union_members().count() { whole } else { checker.union(kept) }
        };
        match (&sources[..], &targets[..]) {
            (_, []) => None,
            // From `string` to `T | string`, `string` is still better than nothing.
            ([], unmatched) => {
                self.ranked(self.rank.leftover(), |matcher| matcher.infer(source, checker.union(unmatched)));
                None
            }
            (sources, targets) => Some((rest(source, sources), rest(target, targets))),
        }
    }

    fn rest_of_intersections(&mut self, source: Ty<'p>, target: Ty<'p>) -> Option<(Ty<'p>, Ty<'p>)> {
        let checker = self.checker;
        let (mut sources, mut targets) =
            (source.intersection_members().collect(), target.intersection_members().collect());
        self.pair_off(&mut sources, &mut targets, |from, to| checker.is_identical(from, to));
        (!sources.is_empty() && !targets.is_empty())
            .then(|| (checker.intersection(&sources), checker.intersection(&targets)))
    }

    fn pair_off(&mut self, sources: &mut TyVec<'p>, targets: &mut TyVec<'p>, matches: impl Fn(Ty<'p>, Ty<'p>) -> bool) {
        let mut used = TyVec::new();
        targets.retain(|&mut target| {
            let before = used.len();
            for &source in sources.iter().filter(|&&source| matches(source, target)) {
                self.infer(source, target);
                used.push(source);
            }
            used.len() == before
        });
        sources.retain(|source| !used.contains(source));
    }

    /// The members with a structure choose first. From `Promise<1> | 2` to `Promise<T> | U`, only `2` is left for `U`.
    pub(super) fn infer_to_union(&mut self, source: Ty<'p>, targets: &[Ty<'p>]) {
        let (bare, structured) = self.split_off_bare(targets);
        let unclaimed = self.offer_members(source, &structured);
        match (&bare[..], unclaimed) {
            (&[only], Some(unclaimed)) => self.infer(unclaimed, only),
            ([], _) => self.infer_as_leftover(source, self.variable_in_each(targets).as_slice()),
            (bare, _) => self.infer_as_leftover(source, bare),
        }
    }

    /// The type parameters that are being inferred, and the other types.
    fn split_off_bare(&self, targets: &[Ty<'p>]) -> (TyVec<'p>, TyVec<'p>) {
        targets.iter().copied().partition(|&target| self.context.index_of(target).is_some())
    }

    /// Infers from each member of `source` to each of `targets`. Returns those that gave no direct candidate, unless
    /// there are none or a cycle hides which they are.
    fn offer_members(&mut self, source: Ty<'p>, targets: &[Ty<'p>]) -> Option<Ty<'p>> {
        let (mut unclaimed, mut is_known): (TyVec<'p>, bool) = (source.union_members().collect(), true);
        for &target in targets.iter().filter(|target| target.has(Traits::OPEN)) {
            for member in source.union_members() {
                let before = self.trail.mark();
                self.infer(member, target);
                match self.trail.best_since(before) {
                    Found::Cycle => is_known = false,
                    Found::Candidate(rank) if rank == self.rank => unclaimed.retain(|other| *other != member),
                    Found::Candidate(_) | Found::Nothing => {}
                }
            }
        }
        let is_whole = unclaimed.len() == source.union_members().count();
        (is_known && !unclaimed.is_empty()).then(|| if is_whole { source } else { self.checker.union(&unclaimed) })
    }

    /// The `T` of `T & A | T & B`, which is as good as a bare one.
    fn variable_in_each(&self, targets: &[Ty<'p>]) -> Option<Ty<'p>> {
        let variable_of = |target: &Ty<'p>| {
            target.constituents().iter().copied().find(|&member| self.context.index_of(member).is_some())
        };
        variable_of(targets.first()?).filter(|&first| targets.iter().all(|target| variable_of(target) == Some(first)))
    }

    fn infer_as_leftover(&mut self, source: Ty<'p>, variables: &[Ty<'p>]) {
        self.ranked(self.rank.leftover(), |matcher| variables.iter().for_each(|&target| matcher.infer(source, target)));
    }

    /// Bare type parameters come last, and only if there are at most `max_bare` of them: nothing tells how to split a
    /// type between the two sides of `T & U`.
    pub(super) fn infer_to_each(&mut self, source: Ty<'p>, targets: &[Ty<'p>], max_bare: usize) {
        let (bare, structured) = self.split_off_bare(targets);
        structured.iter().for_each(|&target| self.infer(source, target));
        if bare.len() <= max_bare {
            self.infer_as_leftover(source, &bare);
        }
    }

    pub(super) fn infer_to_conditional(&mut self, source: Ty<'p>, target: Ty<'p>) {
        let checker = self.checker;
        let Some(to) = target.conditional() else { return };
        let branches = [checker.branches(to).then_type(), checker.branches(to).otherwise_type()];
        match source.conditional() {
            Some(from) => {
                let pairs = [
                    (from.check, to.check),
                    (from.extends, to.extends),
                    (checker.branches(from).then_type(), branches[0]),
                    (checker.branches(from).otherwise_type(), branches[1]),
                ];
                pairs.into_iter().for_each(|(from, to)| self.infer(from, to));
            }
            None => {
                let is_conditional_input = self.rank.is_conditional_input || self.is_contravariant;
                self.ranked(Rank { is_conditional_input, ..self.rank }, |matcher| {
                    matcher.infer_to_each(source, &branches, branches.len())
                });
            }
        }
    }
}

/// The same type, or a literal and its primitive.
fn is_exact_match<'p>(checker: &Checker<'p>, source: Ty<'p>, target: Ty<'p>) -> bool {
    if target == checker.known.missing && target != checker.known.undefined {
        return source == target;
    }
    target.is(Flags::STRING) && source.is(Flags::STRING_LITERAL)
        || target.is(Flags::NUMBER) && source.is(Flags::NUMBER_LITERAL)
        || source.flags == target.flags && checker.is_identical(source, target)
}

/// Two instances of one declaration.
fn is_close_match<'p>(source: Ty<'p>, target: Ty<'p>) -> bool {
    let declaration =
        |ty: Ty<'p>| ty.object().and_then(|object| object.declaration).or(ty.mapped().map(|mapped| mapped.declaration));
    source.symbol().is_some() && source.symbol() == target.symbol()
        || declaration(source).is_some() && declaration(source) == declaration(target)
        || source
            .alias
            .zip(target.alias)
            .is_some_and(|(from, to)| from.symbol == to.symbol && !from.arguments.is_empty())
}
