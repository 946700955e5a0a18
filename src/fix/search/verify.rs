//! Checks all the code that can see the kept edits, and takes back each edit that did harm.

use rustc_hash::FxHashSet;

use super::{Search, fails_at};
use crate::fix::edit::{Region, Spot};
use crate::fix::inspect::{Depth, Issue, inspect};
use crate::program::FileId;

impl Search<'_, '_> {
    /// Whether the kept edits stand. Each that does is given the findings of `all` that it clears.
    pub(super) fn verify(&mut self, wanted: &[Spot], all: &[Spot]) -> bool {
        let mut files = self.journal.last_changes(self.draft).files(self.verified_at);
        files.retain(|&file| self.draft.program().project_of(file).is_some());
        self.verified_at = self.journal.now();
        let regions: Vec<Region> = files.into_iter().map(Region::whole).collect();
        self.progress.start("Verifying", Some(regions.len()));
        self.show(&[]);
        let issues = inspect(self.draft, &regions, Depth::Errors, &|| self.progress.step());
        let added = self.baseline.added(self.draft, &issues, Depth::Errors);

        let mut harmful = FxHashSet::default();
        let blamed =
            self.first_edits(added.iter().map(|issue| issue.spot).collect(), Depth::Errors, &|search, issues, spot| {
                added.iter().any(|issue| issue.spot == spot && issues.contains(issue) && search.baseline.is_new(issue))
            });
        for (spot, index) in blamed {
            let edit = self.draft.edit(self.kept[index].edit);
            if added.iter().any(|issue| issue.spot == spot && self.baseline.forbids(edit.kind, issue)) {
                self.witnesses.extend(edit.splices.iter().map(|splice| (splice.region, spot)));
                self.setbacks.refuse(edit, self.journal.now(), [spot.file].into_iter());
                harmful.insert(index);
            }
        }
        let seen: FxHashSet<FileId> = regions.iter().map(|region| region.file).collect();
        let gone = all.iter().copied().filter(|spot| seen.contains(&spot.file) && !fails_at(&issues, *spot));
        let (gone, stand) = (gone.collect(), harmful.is_empty());
        self.take_back(harmful, wanted);
        self.credit(gone);
        stand
    }

    /// For each of `spots`, the first kept edit with which `has_changed` holds there, found by bisecting. A spot at
    /// which it does not hold with all of them is left out: what was seen there came from the order of checking.
    fn first_edits(
        &mut self,
        mut spots: Vec<Spot>,
        depth: Depth,
        has_changed: &dyn Fn(&Self, &[Issue], Spot) -> bool,
    ) -> Vec<(Spot, usize)> {
        let split = |search: &mut Self, count: usize, spots: Vec<Spot>| -> (Vec<Spot>, Vec<Spot>) {
            search.draft.show(&search.kept[..count].iter().map(|kept| kept.edit).collect::<Vec<_>>());
            let regions: Vec<Region> = spots.iter().copied().map(Region::around).collect();
            let issues = inspect(search.draft, &regions, depth, &|| {});
            spots.into_iter().partition(|&spot| has_changed(search, &issues, spot))
        };
        spots.dedup();
        let (mut found, mut pending) = (Vec::new(), vec![(0..self.kept.len(), split(self, self.kept.len(), spots).0)]);
        while let Some((edits, spots)) = pending.pop() {
            if edits.len() == 1 {
                found.extend(spots.into_iter().map(|spot| (spot, edits.start)));
            } else if !spots.is_empty() && !edits.is_empty() {
                let middle = edits.start + edits.len() / 2;
                let (early, late) = split(self, middle, spots);
                pending.extend([(middle..edits.end, late), (edits.start..middle, early)]);
            }
        }
        found
    }

    /// An edit can clear findings that it was not proposed for.
    fn credit(&mut self, mut gone: Vec<Spot>) {
        let credited: FxHashSet<Spot> = self.kept.iter().flat_map(|kept| &kept.cleared).copied().collect();
        gone.retain(|spot| !credited.contains(spot));
        for (spot, index) in self.first_edits(gone, Depth::Findings, &|_, issues, spot| !fails_at(issues, spot)) {
            self.open.remove(&spot);
            self.kept[index].cleared.push(spot);
        }
    }

    /// Also takes back the edits that were made on top of those, or that clear nothing without them.
    pub(super) fn take_back(&mut self, mut doomed: FxHashSet<usize>, wanted: &[Spot]) {
        while !doomed.is_empty() {
            let mut gone = Vec::new();
            for (index, kept) in std::mem::take(&mut self.kept).into_iter().enumerate() {
                let edit = self.draft.edit(kept.edit);
                if doomed.contains(&index) || gone.iter().any(|&other| edit.touches(self.draft.edit(other))) {
                    gone.push(kept.edit);
                    self.journal.record(kept.edit);
                    kept.cleared.iter().for_each(|&spot| self.baseline.reopen(spot));
                } else {
                    self.kept.push(kept);
                }
            }
            let clashes = self.show(&[]);
            let regions: Vec<Region> =
                self.kept.iter().flat_map(|kept| &kept.cleared).copied().map(Region::around).collect();
            let issues = inspect(self.draft, &regions, Depth::Findings, &|| {});
            doomed.clear();
            for (index, kept) in self.kept.iter_mut().enumerate() {
                kept.cleared
                    .extract_if(.., |spot| fails_at(&issues, *spot))
                    .for_each(|spot| self.baseline.reopen(spot));
                if kept.cleared.is_empty() || self.draft.edit(kept.edit).files().any(|file| clashes.contains(&file)) {
                    doomed.insert(index);
                }
            }
        }
        let cleared: FxHashSet<Spot> = self.kept.iter().flat_map(|kept| &kept.cleared).copied().collect();
        self.open = wanted.iter().copied().filter(|spot| !cleared.contains(spot)).collect();
    }
}
