//! Completes a waiver that clears nothing by itself.
//!
//! A generic class can be invariant through one member, and through the type of that member's parameter too. The second
//! shows only once the first is waived. So waivers are added until the finding goes, and then each that is not needed is
//! left out again.

use super::{Candidate, Search, fails_at};
use crate::fix::draft::EditId;
use crate::fix::edit::{Kind, Region, Spot};
use crate::fix::inspect::{Depth, inspect};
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
    /// The stalled waiver that claims most, unless something in `queue` claims more and so has its turn first.
    pub(super) fn next_stalled(&mut self, queue: &[Candidate]) -> Option<Candidate> {
        let (stalled, completed) = (&mut self.setbacks.stalled, &mut self.setbacks.completed);
        stalled.retain_mut(|candidate| {
            candidate.claims.retain(|claim| self.open.contains(claim) && !completed.contains(claim));
            !candidate.claims.is_empty()
        });
        stalled.sort_by_key(|candidate| (candidate.claims.len(), candidate.edit));
        let most = queue.iter().map(|candidate| candidate.claims.len()).max().unwrap_or(0);
        stalled.pop_if(|best| best.claims.len() > most).inspect(|best| completed.extend(&best.claims))
    }

    /// One edit with all the waivers that the first finding of `stalled` needs.
    pub(super) fn completed(&mut self, stalled: &Candidate) -> Option<Candidate> {
        let (probe, mut parts) = (stalled.claims[0], Vec::new());
        (0..MAX_STEPS)
            .map_while(|_| self.add_parts(probe, &mut parts).then(|| self.clears(probe, &parts)))
            .find(|&it| it)?;
        for at in (0..parts.len()).rev() {
            let part = parts.remove(at);
            if parts.is_empty() || !self.clears(probe, &parts) {
                parts.insert(at, part);
            }
        }
        let Proposal { edit, zones, rank, .. } =
            propose::joined(parts.into_iter().map(|part| part.proposal), stalled.rank)?;
        Some(Candidate {
            edit: self.draft.add(edit),
            claims: stalled.claims.clone(),
            watched: zones,
            rank,
            goes_alone: false,
        })
    }

    /// Whether there were any more waivers to add.
    fn add_parts(&mut self, probe: Spot, parts: &mut Vec<Part>) -> bool {
        let before = parts.len();
        self.show_parts(parts);
        for (_, mut proposal) in propose::for_findings(self.draft, Kind::Waive, Grouping::Apart, &[probe]) {
            proposal.edit = self.draft.rebased(proposal.edit);
            proposal.zones.iter_mut().for_each(|zone| *zone = self.draft.region_on_disk(*zone));
            if self.scope.allows(&proposal.edit) && !parts.iter().any(|part| part.proposal.edit.touches(&proposal.edit))
            {
                parts.push(Part { edit: self.draft.add(proposal.edit.clone()), proposal });
            }
        }
        (before + 1..=MAX_PARTS).contains(&parts.len())
    }

    /// Whether every file can take them.
    fn show_parts(&mut self, parts: &[Part]) -> bool {
        self.show(&parts.iter().map(|part| part.edit).collect::<Vec<_>>()).is_empty()
    }

    fn clears(&mut self, probe: Spot, parts: &[Part]) -> bool {
        self.show_parts(parts)
            && !fails_at(&inspect(self.draft, &[Region::around(probe)], Depth::Findings, &|| {}), probe)
    }
}
