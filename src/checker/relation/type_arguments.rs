//! Relating two instances of one generic declaration by their type arguments, without looking at their members.

use super::signatures::fits_both_ways;
use super::{Deeper, MemberOf, Relater, RelationResult};
use crate::checker::Mode;
use crate::checker::prelude::*;
use crate::checker::variance::Measured;

/// What a type parameter's variance asks of its two arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Requirement {
    /// `interface Tag<T> {}`
    Nothing,
    /// `interface Box<T> { value: T }`
    SourceFitsTarget,
    /// `type Sink<T> = (value: T) => void`
    TargetFitsSource,
    /// `interface Sink<T> { put(value: T): void }`
    EitherFits,
    /// `type Change<T> = (value: T) => T`
    BothFit,
    /// `type Filled<T> = { [K in keyof T]-?: T[K] }`, of which related arguments say nothing.
    Identical,
}

impl Requirement {
    fn of(variance: Measured) -> Requirement {
        match variance {
            Measured { is_independent: true, .. } => Requirement::Nothing,
            Measured { notes, .. } if notes.contains(Notes::UNMEASURABLE) => Requirement::Identical,
            Measured { covariant: true, contravariant: false, .. } => Requirement::SourceFitsTarget,
            Measured { covariant: false, contravariant: true, .. } => Requirement::TargetFitsSource,
            Measured { covariant: true, contravariant: true, .. } => Requirement::EitherFits,
            Measured { covariant: false, contravariant: false, .. } => Requirement::BothFit,
        }
    }
}

/// The two arguments for one type parameter.
#[derive(Clone, Copy)]
struct ArgumentPair<'p> {
    position: usize,
    source: Ty<'p>,
    target: Ty<'p>,
    variance: Measured,
}

impl ArgumentPair<'_> {
    /// Whether the members may fit though the arguments do not. For `type Get<T> = () => T`, `Get<string>` fits
    /// `Get<void>`, because any result fits `void`.
    fn is_inconclusive(self) -> bool {
        self.variance.notes.intersects(Notes::VARIANCE)
            || Requirement::of(self.variance) == Requirement::SourceFitsTarget && self.target.is(Flags::VOID)
    }

    /// For a pair that fits: whether it would under any variance.
    fn fits_any_variance(self) -> bool {
        let ArgumentPair { source, target, .. } = self;
        source == target || (source.flags | target.flags).contains(Flags::ANY) && fits_both_ways(source, target)
    }
}

impl<'p> Relater<'_, 'p> {
    pub(super) fn relate_aliases(
        &mut self,
        source: Ty<'p>,
        target: Ty<'p>,
        member_of: MemberOf,
    ) -> Option<RelationResult> {
        let (from, to) = source.alias.zip(target.alias)?;
        let applies =
            from.symbol == to.symbol && !from.arguments.is_empty() && source.is(Flags::OBJECT | Flags::CONDITIONAL);
        if !applies || self.checker.generic(from.symbol).involves_marker(source, target) {
            return None;
        }
        self.relate_by_variance(from.symbol, &from.arguments, &to.arguments, member_of)
    }

    /// `None` where the arguments do not settle it, and the members have to.
    pub(super) fn relate_by_variance(
        &mut self,
        generic: Sym<'p>,
        sources: &[Ty<'p>],
        targets: &[Ty<'p>],
        member_of: MemberOf,
    ) -> Option<RelationResult> {
        let Some(variances) = self.checker.generic(generic).variances() else { return Some(RelationResult::Holds) };
        let mut pairs = sources
            .iter()
            .zip(targets)
            .zip(variances)
            .enumerate()
            .map(|(position, ((&source, &target), &variance))| ArgumentPair { position, source, target, variance });
        let result = RelationResult::all(pairs.clone(), |pair| {
            let result = self.meet_requirement(pair, member_of);
            self.note_reliance_on_variance(generic, pair, result.holds());
            result
        });
        (result.holds() || !pairs.any(ArgumentPair::is_inconclusive)).then_some(result)
    }

    fn meet_requirement(&mut self, pair: ArgumentPair<'p>, member_of: MemberOf) -> RelationResult {
        let (checker, ArgumentPair { source, target, variance, .. }) = (self.checker, pair);
        let requirement = Requirement::of(variance);
        if variance.notes.contains(Notes::UNRELIABLE)
            && !matches!(requirement, Requirement::Nothing | Requirement::Identical)
        {
            // A variance that is being measured through this one is no more reliable.
            checker.probe(source, Notes::UNRELIABLE);
        }
        let mut fits = |source, target| self.relate_as(source, target, Deeper::Both, member_of);
        match requirement {
            Requirement::Nothing => RelationResult::Holds,
            Requirement::SourceFitsTarget => fits(source, target),
            Requirement::TargetFitsSource => fits(target, source),
            Requirement::EitherFits => fits(target, source).or(|| fits(source, target)),
            Requirement::BothFit => fits(source, target).and(|| fits(target, source)),
            Requirement::Identical => checker.is_identical(source, target).into(),
        }
    }

    /// The variance may be another in another mode, or in doubt. That matters only where it decided the pair.
    fn note_reliance_on_variance(&mut self, generic: Sym<'p>, pair: ArgumentPair<'p>, holds: bool) {
        let (checker, ArgumentPair { position, source, target, variance }) = (self.checker, pair);
        if source != target {
            checker.note(variance.notes & (Notes::CYCLIC | Notes::UNDECIDED));
        }
        if !holds {
            let depends_on_flag = variance.notes.contains(Notes::FLAG);
            if depends_on_flag && (self.may_relate_in_loose(source, target) || self.may_relate_in_loose(target, source))
            {
                checker.note(Notes::CONTRAVARIANT);
                if variance.notes.contains(Notes::CYCLIC) {
                    self.note_strict_cycle(generic, position, source, target);
                }
            }
        } else if !pair.fits_any_variance() {
            if variance.notes.contains(Notes::METHOD) {
                checker.note(Notes::BIVARIANT);
            }
            if variance.notes.contains(Notes::CYCLIC) {
                self.note_lenient_cycle(generic, position, source, target);
            }
        }
    }

    /// The other way round: the arguments of an alias that do not fit here may fit by the compiler's way into its cycle.
    fn note_strict_cycle(&mut self, generic: Sym<'p>, at: usize, source: Ty<'p>, target: Ty<'p>) {
        let checker = self.checker;
        let is_own_alias = generic.is(SymbolFlags::TYPE_ALIAS) && generic.declarations().all(NodeRef::is_own);
        let is_asked = checker.mode == Mode::Strict && self.relation == Relation::Assignable;
        if !is_own_alias || !is_asked || checker.is_measuring() || checker.is_refining() {
            return;
        }
        let may_fit = || {
            let (rises, falls) = (self.relate(source, target).holds(), self.relate(target, source).holds());
            let allows = |it: &Measured| it.is_independent || rises && it.covariant || falls && it.contravariant;
            checker.generic(generic).is_allowed_by_some_member(at, allows)
        };
        if Notes::capture(may_fit).0 {
            checker.note(Notes::ORDER);
        }
    }

    /// The compiler's variance for a member of a cycle depends on where it entered the cycle. So arguments that fit only
    /// by some ways in, and that the flag would otherwise rule out, may be an error for it.
    fn note_lenient_cycle(&mut self, generic: Sym<'p>, at: usize, source: Ty<'p>, target: Ty<'p>) {
        let checker = self.checker;
        if checker.mode != Mode::Strict
            || self.relation != Relation::Assignable
            || checker.is_measuring()
            || checker.is_refining()
        {
            return;
        }
        let is_lenient = || {
            let (rises, falls) = (self.relate(source, target).holds(), self.relate(target, source).holds());
            rises != falls && {
                let refined = checker.generic(generic).refined_variance(checker.generic(generic).parameters()[at]);
                let allows = |variance: &Measured| if rises { variance.covariant } else { variance.contravariant };
                refined.notes.contains(Notes::FLAG)
                    && !refined.notes.contains(Notes::LIMIT)
                    && !allows(&refined)
                    && !checker.generic(generic).is_allowed_by_any_entry(at, allows)
            }
        };
        if Notes::capture(is_lenient).0 {
            checker.note(Notes::ORDER);
        }
    }
}
