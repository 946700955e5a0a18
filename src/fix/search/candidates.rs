//! Gathers the edits that are proposed for the open findings. An edit that several findings ask for is one candidate.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Search;
use super::mentions::Mentions;
use super::reach::Uses;
use crate::analysis::Tier;
use crate::fix::draft::EditId;
use crate::fix::edit::{Kind, Region, Splice, Spot};
use crate::fix::patch::Obstacle;
use crate::fix::propose::{self, Grouping, Proposal, Rank};
use crate::fix::type_tests;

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
        let (mut mentions, mut in_type_tests) = (Mentions::default(), FxHashSet::default());
        for (target, mut proposal) in self.proposals(kind) {
            let program = self.patch.draft.program();
            let is_type_test = proposal.edit.regions().any(|region| type_tests::is_type_test(program, region));
            proposal.edit = self.patch.draft.rebased(proposal.edit);
            if self.refusals.rule_out(&proposal.edit) {
                continue;
            }
            let index = *known.entry(proposal.edit.splices.clone()).or_insert_with(|| {
                let watched = self.watched(&proposal, &mut mentions);
                let (rank, seed) = (proposal.rank, proposal.wide.is_some().then(|| proposal.clone()));
                let edit = self.add(proposal);
                seed.into_iter().for_each(|seed| self.offer_seed(edit, seed));
                in_type_tests.extend(is_type_test.then_some(edit));
                candidates.push(Candidate::new(edit, Vec::new(), watched, rank));
                candidates.len() - 1
            });
            candidates[index].targets.push(target);
        }
        candidates.retain_mut(|candidate| {
            candidate.targets.sort_unstable();
            candidate.targets.dedup();
            if in_type_tests.contains(&candidate.edit) {
                self.refuse(
                    candidate,
                    Obstacle::at(self.edit(candidate.edit).spot(), "it would change what a type test tests"),
                );
                return false;
            }
            self.is_in_scope(candidate)
        });
        candidates
    }

    /// Adds the edit of `proposal`, whose offsets are those on disk, to the draft.
    pub(super) fn add(&mut self, Proposal { mut edit, handles, .. }: Proposal) -> EditId {
        let program = self.patch.draft.program();
        let reach = || self.uses.get_or_init(|| Uses::of(program)).reach(program, edit.spot().file, &handles);
        edit.reach = edit.kind.policy().loosens.then(reach);
        self.patch.draft.add(edit)
    }

    /// Why the edit of `candidate` is not worth making for so many findings.
    pub(super) fn too_wide(&self, candidate: &Candidate, findings: usize) -> Option<Obstacle> {
        let edit = self.edit(candidate.edit);
        let uses = edit.reach.filter(|reach| reach.is_too_wide_for(findings))?.of_type;
        let message =
            format!("it would loosen a type with {uses} uses, to clear {}", crate::text::count(findings, "finding"));
        Some(Obstacle::at(edit.spot(), message))
    }

    /// Whether the edit of `candidate` may be made, if it passes its trial. If not, the candidate is refused.
    pub(super) fn is_in_scope(&mut self, candidate: &Candidate) -> bool {
        let obstacle = self.scope.obstacle(&self.patch.draft, self.edit(candidate.edit));
        let obstacle = obstacle.or_else(|| self.too_wide(candidate, candidate.targets.len()));
        obstacle.map(|obstacle| self.refuse(candidate, obstacle)).is_none()
    }

    fn proposals(&self, kind: Kind) -> Vec<(Spot, Proposal)> {
        let mut open: Vec<Spot> = self.open.iter().copied().collect();
        open.sort_unstable();
        match self.goal.tier {
            Tier::Function => propose::for_findings(&self.patch.draft, kind, Grouping::Joined, &open),
            Tier::Method => propose::widenings(&self.patch.draft, &open),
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
