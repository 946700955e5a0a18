//! Leaves out the edits that other edits have made needless.
//!
//! An edit can clear findings that it was not proposed for. A local edit for such a finding then seems to work too.

use rustc_hash::FxHashSet;

use super::trial::PROBES;
use super::{Search, sample};
use crate::fix::draft::EditId;
use crate::fix::edit::{Exposure, Regions};
use crate::fix::patch::Kept;

/// An edit that other code can see, and that clears this many findings, may clear more.
const FAR_REACHING: usize = 3;

impl Search<'_, '_> {
    /// Those of `passed` whose findings the kept edits have not cleared already.
    pub(super) fn needed(&mut self, mut passed: Vec<Kept>) -> Vec<Kept> {
        if !passed.is_empty() && !self.patch.kept.is_empty() {
            self.patch.show(&[]);
            let probes = |kept: &Kept| sample(&kept.cleared, PROBES);
            let failing = self.failing(passed.iter().flat_map(probes));
            passed.retain(|kept| probes(kept).iter().any(|probe| failing.contains(probe)));
        }
        passed
    }

    /// Takes back each edit of this round whose findings a far-reaching edit clears too. The `verified` edits of
    /// earlier rounds stay, so a waiver never displaces a repair.
    pub(super) fn prune(&mut self, verified: &[EditId]) {
        let verified: FxHashSet<EditId> = verified.iter().copied().collect();
        let (mut base, mut others, mut earlier) = (Vec::new(), Vec::new(), Regions::default());
        for kept in &self.patch.kept {
            let edit = self.edit(kept.edit);
            let is_far_reaching = edit.exposure != Exposure::Sealed
                && kept.cleared.len() >= FAR_REACHING
                && !edit.regions().any(|region| earlier.touches(region));
            if verified.contains(&kept.edit) || is_far_reaching {
                base.push(kept.edit);
            } else {
                others.push((kept.edit, kept.cleared.clone()));
            }
            earlier.extend(edit.regions().filter(|_| !verified.contains(&kept.edit)));
        }
        if others.is_empty() || base.iter().all(|it| verified.contains(it)) || !self.patch.draft.show(&base).is_empty()
        {
            return;
        }
        let failing = self.failing(others.iter().flat_map(|(_, cleared)| cleared).copied());
        others.retain(|(_, cleared)| !cleared.iter().any(|spot| failing.contains(spot)));
        self.take_back(others.into_iter().map(|(edit, _)| edit).collect());
    }
}
