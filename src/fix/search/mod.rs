//! Chooses the edits: tries each in memory, and keeps those that meet a `Goal`.
//!
//! 1. `candidates` gathers the edits that are proposed for the open findings, and ranks them.
//! 2. `trial` checks each edit only where it is likely to matter, and many edits at once. That is quick, and no proof.
//! 3. `propagation` gives a widening that only moved its error the other declarations that it needs.
//! 4. `verify` then checks all the code that can see a kept edit, and takes back each edit that did harm.
//!
//! A *pass* tries each candidate of one kind once. A *round* is as many passes as keep an edit, and one verification.

mod baseline;
mod candidates;
mod chains;
mod completion;
mod goal;
mod journal;
mod mentions;
mod nests;
mod propagation;
mod prune;
mod reach;
mod refusals;
mod trial;
mod verify;

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

pub use self::goal::{Goal, Keep};

use self::baseline::Baseline;
use self::candidates::Candidate;
use self::chains::Links;
use self::journal::{Journal, Moment};
use self::propagation::Seeds;
use self::reach::Uses;
use self::refusals::Refusals;
use super::draft::EditId;
use super::edit::{Edit, Kind, Region, Regions, Spot};
use super::inspect::{Depth, Issue, inspect};
use super::patch::{Obstacle, Patch, Refused};
use super::scope::Scope;
use crate::audit::Progress;

/// The findings of the goal's tier before any edit. Both lists are sorted.
#[derive(Clone, Copy, Default)]
pub struct Findings<'a> {
    /// The findings to propose edits for.
    pub wanted: &'a [Spot],
    /// Also the findings that an edit gets credit for if it happens to clear them.
    pub all: &'a [Spot],
}

pub struct Search<'a, 'p> {
    patch: &'a mut Patch<'p>,
    goal: Goal,
    scope: &'a Scope,
    findings: Findings<'a>,
    progress: &'a dyn Progress,
    baseline: Baseline,
    /// The wanted findings that no kept edit clears.
    open: FxHashSet<Spot>,
    journal: Journal,
    /// When the kept edits were last checked wherever they can be seen.
    verified_at: Moment,
    refusals: Refusals,
    /// The text of each edit that failed verification, with the failing site. A later edit there is tried on that site.
    failing_sites: Vec<(Region, Spot)>,
    links: Links,
    seeds: Seeds,
    uses: OnceCell<Uses>,
}

impl<'a, 'p> Search<'a, 'p> {
    pub fn new(
        patch: &'a mut Patch<'p>,
        goal: Goal,
        scope: &'a Scope,
        findings: Findings<'a>,
        progress: &'a dyn Progress,
    ) -> Self {
        let (journal, verified_at, refusals, failing_sites, links, seeds, uses) = Default::default();
        let (baseline, open) = (Baseline::new(goal.tier, findings.all), findings.wanted.iter().copied().collect());
        Search {
            patch,
            goal,
            scope,
            findings,
            progress,
            baseline,
            open,
            journal,
            verified_at,
            refusals,
            failing_sites,
            links,
            seeds,
            uses,
        }
    }

    /// Clears what it can with edits of `kinds`, and leaves the patch showing them. A kind gets a turn only once the
    /// kinds before it gain nothing more. The search ends when no kind does, so a second run finds nothing to do.
    pub fn clear_findings(mut self, kinds: &[Kind]) {
        while kinds.iter().any(|&kind| self.round(kind)) {}
        self.patch.show(&[]);
    }

    /// Keeps each of the ready-made `edits` that does no harm, and leaves the patch showing them.
    pub fn keep_harmless(self, edits: &[EditId]) {
        let (mut taken, mut allowed) = (Regions::default(), Vec::new());
        for &id in edits {
            let edit = self.edit(id);
            let overlaps = edit.regions().any(|region| taken.touches(region));
            let overlap = overlaps.then(|| Obstacle::at(edit.spot(), "it overlaps another edit"));
            match self.scope.obstacle(&self.patch.draft, edit).or(overlap) {
                Some(obstacle) => self.patch.refused.push(Refused { edit: id, findings: Vec::new(), obstacle }),
                None => {
                    taken.extend(edit.regions());
                    allowed.push(id);
                }
            }
        }
        self.keep_verified(&allowed);
    }

    /// Keeps each of `edits` that passes verification. They are in scope, and one may be written on top of another.
    pub fn keep_verified(mut self, edits: &[EditId]) {
        edits.iter().for_each(|&edit| self.keep(edit, Vec::new()));
        self.drop_clashes();
        while !self.verify() {}
        self.patch.show(&[]);
    }

    /// Tries every edit of `kind`, and leaves only verified edits. Returns whether fewer findings are open.
    fn round(&mut self, kind: Kind) -> bool {
        let (open, verified) = (self.open.len(), self.patch.edits());
        if open == 0 {
            return false;
        }
        self.refusals.start_round(&self.journal.last_changes(&self.patch.draft));
        self.baseline.settle(&verified);
        loop {
            while self.pass(kind) || self.propagate() {}
            self.prune(&verified);
            if self.patch.edits() == verified || self.verify() {
                return self.open.len() < open;
            }
        }
    }

    /// Tries each candidate of `kind`, the one with most target findings first. Returns whether any was kept.
    fn pass(&mut self, kind: Kind) -> bool {
        let (mut queue, first) = (self.candidates(kind), self.patch.kept.len());
        let mut changed = Regions::default();
        self.progress.start(kind.policy().stage, Some(queue.len()));
        while !queue.is_empty() || !self.refusals.incomplete.is_empty() {
            let (waiting, kept) = (queue.len(), self.patch.kept.len());
            if !queue.is_empty() {
                queue.sort_by_key(Candidate::order);
                let nests = self.next_nests(&mut queue);
                let waiting =
                    if nests.is_empty() { self.try_batch(self.next_batch(&mut queue)) } else { self.try_nests(nests) };
                queue.extend(waiting);
            }
            if let Some(incomplete) = self.next_incomplete(&queue) {
                queue.extend(self.completed(&incomplete));
            }
            changed.extend(self.patch.kept[kept..].iter().flat_map(|kept| self.edit(kept.edit).regions()));
            // An edit to text that has changed since is proposed again in the next pass, if it is still needed.
            queue.retain_mut(|candidate| {
                let edit = self.edit(candidate.edit);
                candidate.targets.retain(|target| self.open.contains(target));
                !candidate.targets.is_empty()
                    && !edit.regions().any(|region| changed.touches(region))
                    && !self.refusals.rule_out(edit)
            });
            (queue.len()..waiting).for_each(|_| self.progress.step());
        }
        self.try_chains(changed);
        self.patch.kept.len() > first
    }

    fn edit(&self, id: EditId) -> &Edit {
        self.patch.draft.edit(id)
    }

    fn keep(&mut self, edit: EditId, cleared: Vec<Spot>) {
        cleared.iter().for_each(|spot| _ = self.open.remove(spot));
        self.baseline.clear(&cleared);
        self.journal.record(edit);
        self.patch.keep(edit, cleared);
    }

    fn inspect(&self, regions: &[Region], depth: Depth) -> Vec<Issue> {
        inspect(&self.patch.draft, regions, depth, self.goal.tier, &|| {})
    }

    /// Those of `spots` that have an error in what the draft shows.
    fn failing(&self, spots: impl Iterator<Item = Spot>) -> FxHashSet<Spot> {
        errors_in(&self.inspect(&spots.map(Region::around).collect::<Vec<_>>(), Depth::Findings))
    }
}

fn errors_in(issues: &[Issue]) -> FxHashSet<Spot> {
    let errors = issues.iter().filter(|issue| issue.is_error());
    errors.map(|issue| issue.spot).collect()
}

/// Those of `issues`, which are sorted, that lie in `region`.
fn issues_in(issues: &[Issue], region: Region) -> impl Iterator<Item = &Issue> {
    let first = issues.partition_point(|issue| issue.spot < region.first());
    issues[first..].iter().take_while(move |issue| region.holds(issue.spot))
}

/// At most `count` of `all`, evenly apart.
fn sample<T: Copy>(all: &[T], count: usize) -> Vec<T> {
    all.iter().copied().step_by(all.len().div_ceil(count).max(1)).collect()
}
