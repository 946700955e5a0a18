//! Leaves out the edits that others have made needless.
//!
//! An edit can clear findings that it was not proposed for. A local edit for one of those then seems to work too.

use super::{Kept, PROBES, Search, fails_at, spread};
use crate::fix::edit::{Exposure, Region, Spot};
use crate::fix::inspect::{Depth, inspect};

/// An edit that other code can see, and that clears this many findings, may clear more.
const FAR_REACHING: usize = 3;

impl Search<'_, '_> {
    /// Those of `passed` whose findings the kept edits have not cleared already.
    pub(super) fn needed(&mut self, mut passed: Vec<Kept>) -> Vec<Kept> {
        if !passed.is_empty() && !self.kept.is_empty() {
            self.show(&[]);
            let probes = |kept: &Kept| spread(&kept.cleared, PROBES);
            let regions: Vec<Region> = passed.iter().flat_map(probes).map(Region::around).collect();
            let issues = inspect(self.draft, &regions, Depth::Findings, &|| {});
            passed.retain(|kept| probes(kept).into_iter().any(|probe| fails_at(&issues, probe)));
        }
        passed
    }

    /// Takes back what a far-reaching edit clears too, though it came later. The first `verified` edits stay.
    pub(super) fn prune(&mut self, verified: usize, wanted: &[Spot]) {
        let edit = |index: usize| self.draft.edit(self.kept[index].edit);
        let is_base = |&index: &usize| {
            let stands_alone = || (verified..index).all(|earlier| !edit(earlier).touches(edit(index)));
            index < verified
                || edit(index).exposure != Exposure::Sealed
                    && self.kept[index].cleared.len() >= FAR_REACHING
                    && stands_alone()
        };
        let (base, mut others): (Vec<usize>, Vec<usize>) = (0..self.kept.len()).partition(is_base);
        if base.len() == verified
            || !self.draft.show(&base.iter().map(|&index| self.kept[index].edit).collect::<Vec<_>>()).is_empty()
        {
            return;
        }
        let cleared = |&index: &usize| self.kept[index].cleared.iter().copied();
        let regions: Vec<Region> = others.iter().flat_map(cleared).map(Region::around).collect();
        let issues = inspect(self.draft, &regions, Depth::Findings, &|| {});
        others.retain(|index| cleared(index).all(|spot| !fails_at(&issues, spot)));
        if !others.is_empty() {
            self.take_back(others.into_iter().collect(), wanted);
        }
    }
}
