//! Checks the advice for a leading cause once more, as a person would follow it: all of its edits, and no others.
//!
//! In a batch, an edit can pass because another cause's edit stands beside it, and only a few of its uses are checked.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Candidate, Class, Trials, Tried};
use crate::analysis::Tier;
use crate::fix::edit::{Exposure, Kind, Region, Spot};
use crate::fix::inspect::{Depth, inspect};

/// How many uses of each edited declaration are checked.
const MAX_USES: usize = 200;

/// To withdraw one edit may leave another without what it needs. After so many checks, all are withdrawn.
const MAX_CHECKS: usize = 3;

/// An edit, and the findings of one cause that it is the advice for.
struct Advised {
    candidate: Arc<Candidate>,
    tried: Arc<Tried>,
    targets: Vec<usize>,
    /// The code that it is likely to break.
    reach: Vec<Region>,
}

impl Trials<'_, '_> {
    /// Withdraws the advice for those of `targets`, which are one cause, where it does not hold.
    pub(super) fn recheck(&mut self, targets: &[usize]) {
        let mut advised = self.advised(targets);
        for _ in 0..MAX_CHECKS {
            if advised.is_empty() || self.holds(&mut advised) {
                return;
            }
        }
        advised.iter().for_each(|edit| self.withdraw(&edit.targets));
    }

    /// Of two edits that write different things at one place, a person can make only the first.
    fn advised(&mut self, targets: &[usize]) -> Vec<Advised> {
        self.draft.show(&[]);
        let mut all: Vec<Advised> = Vec::new();
        for &target in targets {
            let (Some(candidate), Some(tried)) = (&self.chosen[target], &self.outcomes[target].best) else { continue };
            let clashes = |other: &Advised| {
                let mut pairs = tried.splices.iter().flat_map(|it| other.tried.splices.iter().map(move |to| (it, to)));
                pairs.any(|(one, other)| one != other && one.region.touches(other.region))
            };
            if let Some(same) = all.iter_mut().find(|other| other.candidate.edit == candidate.edit) {
                same.targets.push(target);
            } else if candidate.is_shown() && !all.iter().any(clashes) {
                let (candidate, tried, reach) = (Arc::clone(candidate), Arc::clone(tried), self.reach_of(candidate));
                all.push(Advised { candidate, tried, targets: vec![target], reach });
            }
        }
        all
    }

    fn reach_of(&self, candidate: &Candidate) -> Vec<Region> {
        let edit = self.draft.edit(candidate.edit);
        let is_seen_afar = edit.kind == Kind::Repair && edit.exposure != Exposure::Sealed;
        let names = candidate.handles.iter().filter(|_| is_seen_afar);
        // A file can come to a declaration through a barrel, a base class or a namespace, without importing its file.
        let uses = names.flat_map(|&name| {
            let home = edit.spot().file;
            let mut files: Vec<_> = self.draft.files_in_view().collect();
            files.sort_by_key(|file| (file.id != home, !super::imports(file, home)));
            super::uses_in(files.into_iter(), name).take(MAX_USES)
        });
        candidate.watched.iter().copied().chain(uses).collect()
    }

    /// If not, it withdraws what has failed, and takes that out of `advised`.
    fn holds(&mut self, advised: &mut Vec<Advised>) -> bool {
        // Where edits clash in a file, nothing can be told of them.
        if !self.draft.show(&advised.iter().map(|it| it.candidate.edit).collect::<Vec<_>>()).is_empty() {
            return true;
        }
        let lines = advised.iter().flat_map(|it| &it.targets).map(|&at| self.line_around(self.targets[at].spot));
        let regions: Vec<Region> = lines.chain(advised.iter().flat_map(|it| it.reach.iter().copied())).collect();
        let mut errors = inspect(&self.draft, &regions, Depth::Findings, Tier::Function, &|| {});
        let failing: FxHashSet<Spot> = errors.iter().map(|error| error.spot).collect();
        let is_listed = |spot: Spot| advised.iter().any(|edit| edit.tried.breaks.contains(&spot));
        errors.retain(|error| !is_listed(error.spot) && !self.known.contains(&error.spot));
        let old = self.old_issues(errors.iter().map(|error| error.spot).collect());
        errors.retain(|error| !old.iter().any(|&(spot, flaw, _)| (spot, flaw) == (error.spot, error.flaw)));

        let mut harms: Vec<Vec<Spot>> = vec![Vec::new(); advised.len()];
        for spot in errors.iter().map(|error| error.spot) {
            self.suspects(advised, spot).into_iter().for_each(|at| harms[at].push(spot));
        }
        let mut is_whole = true;
        for (edit, harms) in advised.iter_mut().zip(harms) {
            let is_harmful = !harms.is_empty() && !self.list_as_breaks(edit, harms);
            let fails = |at: &mut usize| is_harmful || failing.contains(&self.targets[*at].spot);
            let failed: Vec<usize> = edit.targets.extract_if(.., fails).collect();
            self.withdraw(&failed);
            is_whole &= !edit.targets.is_empty();
        }
        advised.retain(|edit| !edit.targets.is_empty());
        is_whole
    }

    /// The edits that may have made the error at `spot`: those nearest to it.
    fn suspects(&self, advised: &[Advised], spot: Spot) -> Vec<usize> {
        let is_on_line =
            |edit: &Advised| edit.targets.iter().any(|&at| self.line_around(self.targets[at].spot).holds(spot));
        let distance = |edit: &Advised| match () {
            _ if edit.candidate.has_in_core(spot) => 0,
            _ if is_on_line(edit) => 1,
            _ if edit.reach.iter().any(|region| region.holds(spot)) => 2,
            _ => 3,
        };
        let nearest = advised.iter().map(distance).min();
        (0..advised.len()).filter(|&at| Some(distance(&advised[at])) == nearest).collect()
    }

    /// A widening that breaks its function can break what uses the function's result. Returns whether `harms` are such.
    fn list_as_breaks(&mut self, edit: &mut Advised, harms: Vec<Spot>) -> bool {
        let follows = edit.tried.class == Class::Breaking && harms.iter().all(|it| it.file == edit.tried.region.file);
        if follows {
            let mut breaks = [&edit.tried.breaks[..], &harms].concat();
            breaks.sort_unstable();
            breaks.dedup();
            edit.tried = Arc::new(Tried { breaks, ..Tried::clone(&edit.tried) });
            edit.targets.iter().for_each(|&at| self.outcomes[at].best = Some(Arc::clone(&edit.tried)));
        }
        follows
    }

    fn withdraw(&mut self, targets: &[usize]) {
        for &target in targets {
            let outcome = &mut self.outcomes[target];
            (outcome.best, outcome.is_withdrawn) = (None, true);
        }
    }
}
