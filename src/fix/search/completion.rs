//! Completes a waiver that clears nothing by itself.
//!
//! A generic class can be invariant through one member, and through the type of that member's parameter too. The second
//! shows only once the first is waived. So waivers are added until the finding goes, and then each that is not needed is
//! left out again.

use super::Search;
use super::candidates::Candidate;
use crate::fix::draft::EditId;
use crate::fix::edit::{Kind, Spot};
use crate::fix::propose::{self, Grouping, Proposal};

/// How often the finding is traced again for what is still in its way.
const MAX_STEPS: usize = 4;
const MAX_PARTS: usize = 16;

/// A waiver whose offsets are those on disk.
struct Part {
    edit: EditId,
    proposal: Proposal,
}

impl Search<'_, '_> {
    /// The incomplete edit with most target findings, unless a candidate in `queue` has as many and so goes first.
    pub(super) fn next_incomplete(&mut self, queue: &[Candidate]) -> Option<Candidate> {
        let (incomplete, completed) = (&mut self.refusals.incomplete, &mut self.refusals.completed);
        incomplete.retain_mut(|candidate| {
            candidate.targets.retain(|target| self.open.contains(target) && !completed.contains(target));
            !candidate.targets.is_empty()
        });
        incomplete.sort_by_key(|candidate| (candidate.targets.len(), candidate.edit));
        let most = queue.iter().map(|candidate| candidate.targets.len()).max().unwrap_or(0);
        incomplete.pop_if(|best| best.targets.len() > most).inspect(|best| completed.extend(&best.targets))
    }

    /// One edit with all the parts that the first target of `incomplete` needs.
    pub(super) fn completed(&mut self, incomplete: &Candidate) -> Option<Candidate> {
        let (kind, probe, mut parts) = (self.edit(incomplete.edit).kind, incomplete.targets[0], Vec::new());
        (0..MAX_STEPS)
            .map_while(|_| self.add_parts(kind, probe, &mut parts).then(|| self.clears(probe, &parts)))
            .find(|&it| it)?;
        for at in (0..parts.len()).rev() {
            let part = parts.remove(at);
            if parts.is_empty() || !self.clears(probe, &parts) {
                parts.insert(at, part);
            }
        }
        let whole = propose::joined(parts.into_iter().map(|part| part.proposal), incomplete.rank)?;
        let zones = whole.zones.clone();
        let candidate = Candidate::new(self.add(whole), incomplete.targets.clone(), zones, incomplete.rank);
        self.is_in_scope(&candidate).then_some(candidate)
    }

    /// Whether there were any more parts to add.
    fn add_parts(&mut self, kind: Kind, probe: Spot, parts: &mut Vec<Part>) -> bool {
        let before = parts.len();
        self.show_parts(parts);
        let draft = &mut self.patch.draft;
        for (_, mut proposal) in propose::for_findings(draft, kind, Grouping::Apart, &[probe]) {
            proposal.edit = draft.rebased(proposal.edit);
            proposal.zones.iter_mut().for_each(|zone| *zone = draft.region_on_disk(*zone));
            let is_new = !parts.iter().any(|part| part.proposal.edit.touches(&proposal.edit));
            if is_new && self.scope.obstacle(draft, &proposal.edit).is_none() {
                parts.push(Part { edit: draft.add(proposal.edit.clone()), proposal });
            }
        }
        (before + 1..=MAX_PARTS).contains(&parts.len())
    }

    /// Whether every file can take its parts.
    fn show_parts(&mut self, parts: &[Part]) -> bool {
        self.patch.show(&parts.iter().map(|part| part.edit).collect::<Vec<_>>()).is_empty()
    }

    fn clears(&mut self, probe: Spot, parts: &[Part]) -> bool {
        self.show_parts(parts) && !self.failing([probe].into_iter()).contains(&probe)
    }
}
