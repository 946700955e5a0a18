//! Tries a batch of candidates at once. Their watched regions lie apart, so a new issue points to one candidate.

use rustc_hash::FxHashSet;

use super::candidates::Candidate;
use super::{Search, errors_in, issues_in, sample};
use crate::fix::edit::{Exposure, Region, Regions, Spot};
use crate::fix::inspect::{Depth, Flaw, Issue, are_mismatches};
use crate::fix::patch::{Kept, Obstacle, Refused, STAYS};

/// How many of its target findings an edit is tried on, before the other targets and the watched code are checked.
pub const PROBES: usize = 4;

pub const CLASH: &str = "it would leave an import or a declaration unused, or clashes with another edit";

impl Search<'_, '_> {
    /// Takes the first candidate of `queue`, and each later one that can be judged beside it and shares no target with
    /// a better one.
    pub(super) fn next_batch(&self, queue: &mut Vec<Candidate>) -> Vec<Candidate> {
        if let Some(at) = queue.iter().position(|candidate| candidate.goes_alone) {
            return vec![queue.remove(at)];
        }
        let is_local = self.is_local(&queue[0]);
        let (mut targeted, mut taken) = (FxHashSet::default(), Regions::default());
        let fits = |candidate: &mut Candidate| {
            let new_targets = candidate.targets.iter().filter(|&&target| targeted.insert(target)).count();
            let fits = new_targets == candidate.targets.len()
                && self.is_local(candidate) == is_local
                && !candidate.regions().any(|region| taken.touches(region));
            taken.extend(candidate.regions().filter(|_| fits));
            fits
        };
        queue.extract_if(.., fits).collect()
    }

    /// Whether only the code around the edit can see it.
    pub(super) fn is_local(&self, candidate: &Candidate) -> bool {
        self.edit(candidate.edit).exposure == Exposure::Sealed
    }

    /// Keeps or refuses each candidate. Returns those that have to wait for another batch.
    pub(super) fn try_batch(&mut self, mut batch: Vec<Candidate>) -> Vec<Candidate> {
        let mut waiting = self.show_batch(&mut batch);
        if batch.first().is_some_and(|first| !self.is_local(first)) {
            self.refuse_ineffective(&mut batch);
            waiting.extend(self.show_batch(&mut batch));
        }
        let (failing, added) = self.check(batch.iter());
        let (mut passed, is_shared) = (Vec::new(), batch.len() > 1);
        for mut candidate in batch {
            let cleared: Vec<Spot> = candidate.targets.iter().copied().filter(|it| !failing.contains(it)).collect();
            let harms = self.harms(&candidate, &added);
            let is_only_doubted = !harms.is_empty() && harms.iter().all(|harm| harm.flaw == Flaw::Undecided);
            if is_only_doubted && !cleared.is_empty() && is_shared {
                waiting.push(Candidate { goes_alone: true, ..candidate });
            } else if let Some(harm) = harms.first() {
                self.refuse(&candidate, harm.obstacle());
                if !cleared.is_empty() && are_mismatches(harms.iter().copied()) {
                    self.seeds.sow(candidate.edit, cleared.clone(), candidate.regions().collect());
                }
                if cleared.len() == candidate.targets.len() && harms.iter().all(|harm| harm.is_error()) {
                    self.links.refused.push((candidate, harms.iter().map(|harm| harm.spot).collect()));
                }
            } else if cleared.is_empty() {
                self.refuse(&candidate, still_fails(&candidate));
            } else if let Some(obstacle) = self.too_wide(&candidate, cleared.len()) {
                self.refuse(&candidate, obstacle);
            } else if cleared.len() * 2 < candidate.targets.len() {
                // This edit cleared under half of its findings, so rank it again.
                candidate.targets = cleared;
                waiting.push(candidate);
            } else {
                self.links.near_kept.extend(candidate.watched);
                passed.push(Kept { edit: candidate.edit, cleared });
            }
        }
        for Kept { edit, cleared } in self.needed(passed) {
            self.keep(edit, cleared);
        }
        waiting
    }

    /// Checks the regions of a batch that is shown. Returns the spots that have an error, and the issues that are new.
    pub(super) fn check<'c>(&mut self, batch: impl Iterator<Item = &'c Candidate>) -> (FxHashSet<Spot>, Vec<Issue>) {
        let regions: Vec<Region> = batch.flat_map(Candidate::regions).collect();
        let issues = self.inspect(&regions, Depth::Everything);
        (errors_in(&issues), self.baseline.added(&mut self.patch.draft, &issues, Depth::Everything))
    }

    /// Those of the `added` issues that count against `candidate`, errors first.
    pub(super) fn harms<'i>(&self, candidate: &Candidate, added: &'i [Issue]) -> Vec<&'i Issue> {
        let (kind, within) = (self.edit(candidate.edit).kind, candidate.regions().flat_map(|it| issues_in(added, it)));
        let mut harms: Vec<&Issue> = within.filter(|issue| self.baseline.forbids(kind, issue)).collect();
        harms.sort_by_key(|issue| !issue.is_error());
        harms
    }

    /// Refuses the candidates that clear none of a few targets, which costs less than checking what they watch.
    fn refuse_ineffective(&mut self, batch: &mut Vec<Candidate>) {
        let probes = |candidate: &Candidate| sample(&candidate.targets, PROBES);
        let failing = self.failing(batch.iter().flat_map(probes));
        let is_ineffective = |candidate: &mut Candidate| probes(candidate).iter().all(|probe| failing.contains(probe));
        for candidate in batch.extract_if(.., is_ineffective).collect::<Vec<_>>() {
            self.refuse(&candidate, still_fails(&candidate));
            if self.edit(candidate.edit).kind.policy().comes_in_parts {
                self.refusals.incomplete.push(candidate);
            }
        }
    }

    /// Where a file cannot take its edits together, half of them stay in the batch and the others are returned.
    pub(super) fn show_batch(&mut self, batch: &mut Vec<Candidate>) -> Vec<Candidate> {
        let mut waiting = Vec::new();
        while let Some(&file) = self.patch.show(&batch.iter().map(|it| it.edit).collect::<Vec<_>>()).first() {
            let is_there = |candidate: &mut Candidate| self.edit(candidate.edit).files().any(|other| other == file);
            let mut there: Vec<Candidate> = batch.extract_if(.., is_there).collect();
            match there.len() {
                0 => break,
                1 => self.refuse(&there[0], Obstacle::at(self.edit(there[0].edit).spot(), CLASH)),
                count => {
                    waiting.extend(there.drain(count / 2..));
                    batch.extend(there);
                }
            }
        }
        waiting
    }

    pub(super) fn refuse(&mut self, candidate: &Candidate, obstacle: Obstacle) {
        let judged_in = candidate.regions().map(|region| region.file);
        self.refusals.add(self.patch.draft.edit(candidate.edit), self.journal.now(), judged_in);
        self.patch.refused.push(Refused { edit: candidate.edit, findings: candidate.targets.clone(), obstacle });
    }
}

pub fn still_fails(candidate: &Candidate) -> Obstacle {
    Obstacle::at(candidate.targets[0], STAYS)
}
