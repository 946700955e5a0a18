//! Whether another mode would infer another type.
//!
//! The mode decides whether a candidate from a parameter counts as contravariant. That seldom changes the conclusion,
//! so the conclusion is noted only where it may.

use super::Candidates;
use super::Inference;
use super::rank::Rank;
use crate::checker::prelude::*;

/// How the other modes see the candidates for one type parameter.
#[derive(Clone, Copy, Default)]
pub(super) struct OtherModes<'p> {
    /// Those of both directions, in the order in which they were found.
    candidates: &'p [Ty<'p>],
    /// The modes in which some candidate counts in the other direction.
    differing: Notes,
    has_contravariant_in_loose: bool,
}

impl<'p> OtherModes<'p> {
    pub fn add(&mut self, checker: &Checker<'p>, candidate: Ty<'p>, differing: Notes, is_contravariant_in_loose: bool) {
        if !self.candidates.contains(&candidate) {
            self.candidates = checker.store.collect(self.candidates.iter().copied().chain([candidate]));
        }
        self.differing |= differing;
        self.has_contravariant_in_loose |= is_contravariant_in_loose;
    }

    /// A candidate from a conditional type ranks lower where it is contravariant, so the mode can pick the winner.
    pub fn note_contest(self, known: Option<Rank>, new: Rank, differing: Notes) {
        if known.is_some_and(|known| known != new && (known.is_conditional_input || new.is_conditional_input)) {
            (self.differing | differing).leave();
        }
    }
}

impl<'p> Inference<'_, 'p> {
    pub(super) fn note_other_modes(self, index: usize, inferred: Ty<'p>) {
        let Inference { checker, context } = self;
        let found = context.candidates[index].get();
        let OtherModes { candidates, mut differing, has_contravariant_in_loose } = found.other_modes;
        if differing.is_empty() || matches!(candidates, [only] if !only.has(Traits::FRESH | Traits::NEEDS_WIDENING)) {
            return;
        }
        let all_covariant = || {
            let found = Candidates { covariant: candidates, contravariant: &[], ..found };
            match context.signature {
                Some(signature) => Some(checker.covariant_choice(context.parameters[index], found, signature)),
                None => checker.plain_choice(found),
            }
        };
        if differing.contains(Notes::FLAG) && !has_contravariant_in_loose && all_covariant() == Some(inferred) {
            differing -= Notes::FLAG;
        }
        differing.leave();
    }
}
