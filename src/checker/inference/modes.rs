//! Whether another mode would infer another type.
//!
//! The mode decides whether a candidate from a parameter counts as contravariant. That seldom changes the conclusion,
//! so the conclusion is noted only where it may.

use super::rank::Rank;
use super::{Context, Evidence};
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
            self.candidates = checker.collect(self.candidates.iter().copied().chain([candidate]));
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

impl<'p> Checker<'p> {
    pub(super) fn note_other_conclusions(&self, context: &Context<'p>, index: usize, inferred: Ty<'p>) {
        let evidence = context.evidence[index].get();
        let OtherModes { candidates, mut differing, has_contravariant_in_loose } = evidence.other_modes;
        if differing.is_empty() || matches!(candidates, [only] if !only.has(Traits::FRESH | Traits::NEEDS_WIDENING)) {
            return;
        }
        let all_covariant = || {
            let evidence = Evidence { covariant: candidates, contravariant: &[], ..evidence };
            match context.signature {
                Some(signature) => Some(self.covariant_conclusion(context.parameters[index], evidence, signature)),
                None => self.plain_conclusion(evidence),
            }
        };
        if differing.contains(Notes::FLAG) && !has_contravariant_in_loose && all_covariant() == Some(inferred) {
            differing -= Notes::FLAG;
        }
        differing.leave();
    }
}
