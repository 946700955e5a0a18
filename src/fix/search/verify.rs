//! Checks all the code that can see the kept edits, and takes back each edit that did harm.

use rustc_hash::FxHashSet;

use super::trial::CLASH;
use super::{Keep, Search, errors_in, issues_in, sample};
use crate::fix::draft::EditId;
use crate::fix::edit::{Region, Spot};
use crate::fix::inspect::{Depth, Issue, are_mismatches, inspect};
use crate::fix::patch::{Kept, Obstacle, Refused};
use crate::program::FileId;

/// How many new issues are traced to their edits at a time. One edit often causes thousands.
const TRACED_AT_ONCE: usize = 64;

impl Search<'_, '_> {
    /// Whether the kept edits stand. Each edit that does gets credit for the findings that it clears.
    pub(super) fn verify(&mut self) -> bool {
        let files = self.journal.last_changes(&self.patch.draft).files(self.verified_at);
        self.verified_at = self.journal.now();
        let regions: Vec<Region> = files.iter().copied().map(Region::whole).collect();
        self.progress.start("Verifying", Some(regions.len()));
        self.patch.show(&[]);
        let issues = inspect(&self.patch.draft, &regions, Depth::Errors, self.goal.tier, &|| self.progress.step());
        let added = self.baseline.added(&mut self.patch.draft, &issues, Depth::Errors);

        let count = self.patch.kept.len();
        let mut untraced: Vec<Spot> = added.iter().map(|issue| issue.spot).collect();
        untraced.dedup();
        while !untraced.is_empty() {
            untraced = self.take_back_culprits(untraced, &added);
        }
        let failing = errors_in(&issues);
        let is_gone = |spot: &Spot| files.binary_search(&spot.file).is_ok() && !failing.contains(spot);
        self.credit(self.findings.all.iter().copied().filter(is_gone).collect());
        self.patch.kept.len() == count
    }

    /// Traces the `added` issues at some of `spots` to their edits, and takes those back. Returns the other spots that
    /// still have such an issue.
    fn take_back_culprits(&mut self, spots: Vec<Spot>, added: &[Issue]) -> Vec<Spot> {
        let has_harm = |search: &Self, issues: &[Issue], spot: Spot| {
            let is_added = |issue: &Issue| {
                added.binary_search_by_key(&issue.key(), Issue::key).is_ok() && search.baseline.is_new(issue)
            };
            issues_in(issues, Region::around(spot)).any(is_added)
        };
        // An issue that does not show a second time came from the order of checking.
        let (mut spots, _) = self.split(self.patch.kept.len(), spots, Depth::Errors, &has_harm);
        let traced = sample(&spots, TRACED_AT_ONCE);
        spots.retain(|spot| traced.binary_search(spot).is_err());
        let mut culprits = FxHashSet::default();
        for (spot, index) in self.first_edits(traced, Depth::Errors, &has_harm) {
            let Kept { edit: id, cleared } = &self.patch.kept[index];
            let edit = self.patch.draft.edit(*id);
            let harm = issues_in(added, Region::around(spot)).find(|issue| self.baseline.forbids(edit.kind, issue));
            if let Some(harm) = harm.filter(|_| culprits.insert(*id)) {
                self.failing_sites.extend(edit.regions().map(|region| (region, spot)));
                if are_mismatches([harm]) {
                    self.seeds.sow(*id, cleared.clone(), vec![Region::around(spot)]);
                }
                self.refusals.add(edit, self.journal.now(), [spot.file].into_iter());
                self.patch.refused.push(Refused { edit: *id, findings: cleared.clone(), obstacle: harm.obstacle() });
            }
        }
        self.take_back(culprits);
        spots
    }

    /// Shows the first `count` kept edits. Returns those of `spots` at which `holds` does, and the others.
    fn split(
        &mut self,
        count: usize,
        spots: Vec<Spot>,
        depth: Depth,
        holds: &dyn Fn(&Self, &[Issue], Spot) -> bool,
    ) -> (Vec<Spot>, Vec<Spot>) {
        self.patch.draft.show(&self.patch.edits()[..count]);
        let issues = self.inspect(&spots.iter().copied().map(Region::around).collect::<Vec<_>>(), depth);
        spots.into_iter().partition(|&spot| holds(self, &issues, spot))
    }

    /// For each of `spots`, the index of the first kept edit with which `holds` does there, found by bisecting. It has
    /// to hold with all of the kept edits.
    fn first_edits(
        &mut self,
        spots: Vec<Spot>,
        depth: Depth,
        holds: &dyn Fn(&Self, &[Issue], Spot) -> bool,
    ) -> Vec<(Spot, usize)> {
        let (mut found, mut pending) = (Vec::new(), vec![(0..self.patch.kept.len(), spots)]);
        while let Some((edits, spots)) = pending.pop() {
            if edits.len() == 1 {
                found.extend(spots.into_iter().map(|spot| (spot, edits.start)));
            } else if !spots.is_empty() && !edits.is_empty() {
                let middle = edits.start + edits.len() / 2;
                let (early, late) = self.split(middle, spots, depth, holds);
                pending.extend([(middle..edits.end, late), (edits.start..middle, early)]);
            }
        }
        found
    }

    /// An edit can clear findings that it was not proposed for. `gone` are the findings that no longer fail.
    fn credit(&mut self, mut gone: Vec<Spot>) {
        let credited = self.patch.cleared();
        gone.retain(|spot| !credited.contains(spot));
        if gone.is_empty() {
            return;
        }
        let is_clear = |_: &Self, issues: &[Issue], spot| issues_in(issues, Region::around(spot)).next().is_none();
        let (gone, _) = self.split(self.patch.kept.len(), gone, Depth::Findings, &is_clear);
        for (spot, index) in self.first_edits(gone, Depth::Findings, &is_clear) {
            self.open.remove(&spot);
            self.patch.kept[index].cleared.push(spot);
        }
    }

    /// Refuses the kept edits of each file that cannot take them together.
    pub(super) fn drop_clashes(&mut self) {
        let clashes = self.patch.show(&[]);
        let edits = self.edits_in(&clashes);
        self.take_back(edits);
    }

    /// The kept edits in files that cannot take them, which are recorded as refused.
    fn edits_in(&mut self, clashes: &[FileId]) -> FxHashSet<EditId> {
        let mut found = FxHashSet::default();
        for Kept { edit: id, cleared } in &self.patch.kept {
            let edit = self.patch.draft.edit(*id);
            if edit.files().any(|file| clashes.contains(&file)) {
                let obstacle = Obstacle::at(edit.spot(), CLASH);
                self.patch.refused.push(Refused { edit: *id, findings: cleared.clone(), obstacle });
                found.insert(*id);
            }
        }
        found
    }

    /// Also takes back the edits that were written on top of `edits`, or that clear nothing without them.
    pub(super) fn take_back(&mut self, mut edits: FxHashSet<EditId>) {
        while !edits.is_empty() {
            for Kept { edit, cleared } in self.patch.remove(&edits) {
                self.journal.record(edit);
                cleared.into_iter().for_each(|spot| self.baseline.reopen(spot));
            }
            let clashes = self.patch.show(&[]);
            edits = self.edits_in(&clashes);
            let failing = self.failing(self.patch.kept.iter().flat_map(|kept| &kept.cleared).copied());
            for Kept { edit, cleared } in &mut self.patch.kept {
                cleared.extract_if(.., |spot| failing.contains(spot)).for_each(|spot| self.baseline.reopen(spot));
                edits.extend((cleared.is_empty() && self.goal.keep == Keep::IfItClears).then_some(*edit));
            }
        }
        let cleared = self.patch.cleared();
        self.open = self.findings.wanted.iter().copied().filter(|spot| !cleared.contains(spot)).collect();
    }
}
