//! Gathers the edits that are proposed for the open findings. An edit that several findings ask for is one candidate.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::Search;
use super::mentions::Mentions;
use crate::analysis::Tier;
use crate::fix::draft::EditId;
use crate::fix::edit::{Kind, Region, Splice, Spot};
use crate::fix::propose::{self, Grouping, Proposal, Rank};

pub struct Candidate {
    pub edit: EditId,
    /// The open findings that the edit was proposed for, in order.
    pub targets: Vec<Spot>,
    /// The code that the edit is most likely to break.
    pub watched: Vec<Region>,
    pub rank: Rank,
    /// A site was undecided while the edit shared a trial. That can come from what else was checked, so it gets its own.
    pub goes_alone: bool,
}

impl Candidate {
    pub fn new(edit: EditId, targets: Vec<Spot>, watched: Vec<Region>, rank: Rank) -> Candidate {
        Candidate { edit, targets, watched, rank, goes_alone: false }
    }

    /// The candidate with the least key is tried first.
    pub fn order(&self) -> impl Ord + use<> {
        (self.rank.is_last_resort(), Reverse(self.targets.len()), self.rank, self.edit)
    }

    /// What its trial checks.
    pub fn regions(&self) -> impl Iterator<Item = Region> {
        self.watched.iter().copied().chain(self.targets.iter().copied().map(Region::around))
    }
}

impl Search<'_, '_> {
    pub(super) fn candidates(&mut self, kind: Kind) -> Vec<Candidate> {
        self.patch.show(&[]);
        let (mut candidates, mut known) = (Vec::<Candidate>::new(), FxHashMap::<Vec<Splice>, usize>::default());
        let mut mentions = Mentions::default();
        for (target, mut proposal) in self.proposals(kind) {
            proposal.edit = self.patch.draft.rebased(proposal.edit);
            if self.refusals.rule_out(&proposal.edit) {
                continue;
            }
            let index = *known.entry(proposal.edit.splices.clone()).or_insert_with(|| {
                let watched = self.watched(&proposal, &mut mentions);
                candidates.push(Candidate::new(
                    self.patch.draft.add(proposal.edit),
                    Vec::new(),
                    watched,
                    proposal.rank,
                ));
                candidates.len() - 1
            });
            candidates[index].targets.push(target);
        }
        candidates.retain_mut(|candidate| {
            candidate.targets.sort_unstable();
            candidate.targets.dedup();
            self.is_in_scope(candidate)
        });
        candidates
    }

    /// Refuses a candidate that is not.
    pub(super) fn is_in_scope(&mut self, candidate: &Candidate) -> bool {
        let obstacle = self.scope.obstacle(&self.patch.draft, self.edit(candidate.edit));
        obstacle.map(|obstacle| self.refuse(candidate, obstacle)).is_none()
    }

    fn proposals(&self, kind: Kind) -> Vec<(Spot, Proposal)> {
        let mut open: Vec<Spot> = self.open.iter().copied().collect();
        open.sort_unstable();
        match self.goal.tier {
            Tier::Function => propose::for_findings(&self.patch.draft, kind, Grouping::Joined, &open),
            Tier::Method => Vec::new(),
        }
    }

    fn watched(&self, proposal: &Proposal, mentions: &mut Mentions) -> Vec<Region> {
        let draft = &self.patch.draft;
        let mut watched: Vec<Region> = proposal.zones.iter().map(|&zone| draft.region_on_disk(zone)).collect();
        let is_near = |region: &Region| watched.iter().any(|zone| zone.touches(*region));
        let failing = self.failing_sites.iter().filter(|(region, _)| is_near(region));
        watched.extend(failing.map(|&(_, spot)| Region::around(spot)).collect::<Vec<_>>());
        if proposal.edit.kind.policy().changes_values {
            let home = proposal.edit.spot().file;
            watched.extend(proposal.handles.iter().flat_map(|&name| mentions.of(draft, name, home)));
        }
        watched
    }
}
