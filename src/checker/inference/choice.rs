//! From the candidates for a type parameter to the type that is inferred for it.
//!
//! Each kind of evidence proposes a type, in a fixed order of preference. The first proposal that the constraint admits
//! is the answer, and without one the answer is the constraint. `tests/semantics/rules_choice.ts` has the rules.

use std::cell::OnceCell;

use super::rank::Rank;
use super::{Candidates, Context, Inference};
use crate::checker::prelude::*;

/// What a proposal for a type argument rests on.
#[derive(Clone, Copy, Debug)]
enum Evidence {
    /// The covariant candidates, where nothing speaks against them. `feed(dog, (pet: Animal) => {})` gives `Dog`.
    Values,
    /// The contravariant candidates. `feed(animal, (pet: Dog) => {})` gives `Dog`, so the value is at fault.
    Consumers,
    /// The covariant candidates, though something speaks against them.
    DisputedValues,
    /// `<T = Dog>`, where there is no candidate.
    Default,
    /// The candidates for the `infer` of a conditional type, which are never weighed against each other.
    Pattern,
}

const FOR_CALLS: &[Evidence] = &[Evidence::Values, Evidence::Consumers, Evidence::DisputedValues, Evidence::Default];
const FOR_PATTERNS: &[Evidence] = &[Evidence::Pattern];

/// What the covariant candidates come to.
#[derive(Clone, Copy)]
enum Values<'p> {
    None,
    Undisputed(Ty<'p>),
    Disputed(Ty<'p>),
}

/// The choice of one type argument.
struct Choice<'c, 'p> {
    checker: &'c Checker<'p>,
    context: &'p Context<'p>,
    index: usize,
    found: Candidates<'p>,
    values: OnceCell<Values<'p>>,
}

impl<'p> Inference<'_, 'p> {
    pub(super) fn type_argument(self, index: usize) -> Ty<'p> {
        let Inference { checker, context } = self;
        context.notes.get().leave();
        let found = context.candidates[index].get();
        found.inferred.unwrap_or_else(|| {
            let choice = Choice { checker, context, index, found, values: OnceCell::new() };
            let decide = || {
                let inferred = choice.publish(choice.answer());
                self.note_other_modes(index, inferred);
                inferred
            };
            let inferred = Noted::record(|| checker.traced(decide, |&ty| choice.describe(ty)));
            context.notes.set(context.notes.get() | inferred.notes());
            inferred.read()
        })
    }
}

impl<'p> Choice<'_, 'p> {
    fn parameter(&self) -> Ty<'p> {
        self.context.parameters[self.index]
    }

    fn answer(&self) -> Ty<'p> {
        let Choice { checker, context, .. } = *self;
        let preference = if context.signature.is_some() { FOR_CALLS } else { FOR_PATTERNS };
        let mut proposals = preference.iter().filter_map(|&evidence| self.proposal(evidence));
        let favourite = proposals.next();
        let anything = if context.defaults_to_any.get() { checker.known.any } else { checker.known.unknown };
        // `T extends Comparable<T>` is judged with the favourite for `T`.
        let assumed = self.publish(favourite.unwrap_or(anything));
        let Some(limit) = self.limit() else { return assumed };
        let admits = |ty| checker.is_assignable(ty, checker.with_this(limit, ty));
        let admitted_part = |ty| {
            // Where `string | Dog` is expected of a call, `T extends Animal` can still be the `Dog`.
            let may_shrink =
                self.found.rank == Some(Rank::OF_RESULT) && checker.options.has(Feature::PartsOfExpectedResults);
            may_shrink.then(|| checker.filter_union(ty, admits)).filter(|part| !part.is(Flags::NEVER))
        };
        favourite
            .and_then(|ty| if admits(ty) { Some(ty) } else { admitted_part(ty) })
            .or_else(|| proposals.find(|&ty| checker.options.has(Feature::FallbackCandidates) && admits(ty)))
            .unwrap_or(limit)
    }

    /// Lets constraints and defaults that mention the parameter see `ty`.
    fn publish(&self, ty: Ty<'p>) -> Ty<'p> {
        self.context.update(self.index, |found| found.inferred = Some(ty));
        ty
    }

    /// The constraint, with what has been inferred so far.
    fn limit(&self) -> Option<Ty<'p>> {
        let Choice { checker, context, .. } = *self;
        let constraint = checker.constraint(self.parameter())?;
        let own = checker.store.alloc(Mapping::Peeking(context));
        let mapper = context.outer.get().map_or(own, |outer| checker.store.compose(Some(own), outer));
        Some(checker.instantiate(constraint, mapper))
    }

    fn proposal(&self, evidence: Evidence) -> Option<Ty<'p>> {
        match evidence {
            Evidence::Values if let Values::Undisputed(ty) = self.values() => Some(ty),
            Evidence::DisputedValues if let Values::Disputed(ty) = self.values() => Some(ty),
            Evidence::Consumers => self.accepted_by_consumers(),
            Evidence::Default if !self.found.has_candidates() => self.default(),
            Evidence::Pattern => self.checker.plain_choice(self.found),
            _ => None,
        }
    }

    fn values(&self) -> Values<'p> {
        *self.values.get_or_init(|| match self.context.signature {
            Some(signature) if !self.found.covariant.is_empty() => {
                let ty = self.checker.covariant_choice(self.parameter(), self.found, signature);
                if self.is_disputed(ty) { Values::Disputed(ty) } else { Values::Undisputed(ty) }
            }
            _ => Values::None,
        })
    }

    /// Only a consumer can offer something better. It does where `ty` tells nothing, where no consumer takes it, or
    /// where it leaves out a value that the parameter has to hold.
    fn is_disputed(&self, ty: Ty<'p>) -> bool {
        let (checker, consumers) = (self.checker, self.found.contravariant);
        let (vague, relation) = match checker.options.has(Feature::AssignableCandidates) {
            true => (Flags::NEVER | Flags::ANY, Relation::Assignable),
            false => (Flags::NEVER, Relation::Subtype),
        };
        !consumers.is_empty()
            && (ty.is(vague)
                || consumers.iter().all(|&taken| !checker.is_related(ty, taken, relation))
                || self.values_to_hold().any(|value| !checker.is_related(value, ty, relation)))
    }

    /// The covariant candidates of `T`, and those of each `U extends T`.
    fn values_to_hold(&self) -> impl Iterator<Item = Ty<'p>> {
        let parameter = self.parameter();
        let all = self.context.parameters.iter().zip(self.context.candidates);
        all.filter(move |&(&other, _)| other == parameter || self.checker.constraint(other) == Some(parameter))
            .flat_map(|(_, found)| found.get().covariant.iter().copied())
    }

    /// The narrowest of the contravariant candidates, or their intersection where each tells only a part.
    fn accepted_by_consumers(&self) -> Option<Ty<'p>> {
        let (checker, consumers) = (self.checker, self.found.contravariant);
        if self.found.combines() && !consumers.is_empty() {
            return Some(checker.intersection(consumers));
        }
        if self.found.is_unordered && consumers.len() > 1 && Notes::capture(|| self.does_order_decide()).0 {
            checker.note(Notes::ORDER);
        }
        consumers.iter().copied().reduce(|best, other| if checker.is_subtype(other, best) { other } else { best })
    }

    /// Of the consumers that no other is narrower than, the first wins. That matters if only some of them suit all.
    fn does_order_decide(&self) -> bool {
        let (checker, consumers) = (self.checker, self.found.contravariant);
        let is_narrower = |one, other| checker.is_subtype(one, other) && !checker.is_subtype(other, one);
        let suits_all = |&ty: &Ty<'p>| consumers.iter().all(|&other| checker.is_assignable(ty, other));
        let may_win = |ty: Ty<'p>| !consumers.iter().any(|&other| other != ty && is_narrower(other, ty));
        let (suiting, others): (TyVec<'p>, TyVec<'p>) = consumers.iter().copied().partition(suits_all);
        suiting.into_iter().any(may_win) && others.into_iter().any(may_win)
    }

    /// A default sees the parameters before its own. The others are `unknown` to it.
    fn default(&self) -> Option<Ty<'p>> {
        let Choice { checker, context, index, .. } = *self;
        if context.is_snapshot {
            return Some(checker.known.silent_never);
        }
        let default = checker.type_parameter(self.parameter()).default()?;
        let store = &checker.store;
        let unseen = store.alloc(Mapping::All(store.types(&context.parameters[index..]), checker.known.unknown));
        Some(checker.instantiate(default, store.merge(Some(unseen), store.alloc(Mapping::Peeking(context)))))
    }

    /// The line of the trace. A conditional type leaves none.
    fn describe(&self, inferred: Ty<'p>) -> Option<String> {
        self.context.signature?;
        let show = |ty| self.checker.display(ty);
        let list = |types: &[Ty<'p>]| types.iter().copied().map(show).collect::<Vec<_>>().join(", ");
        let (covariant, contravariant) = (list(self.found.covariant), list(self.found.contravariant));
        let (name, ty) = (show(self.parameter()), show(inferred));
        Some(format!("infer {name} = {ty}  from covariant [{covariant}], contravariant [{contravariant}]"))
    }
}
