//! Tries the edits in deeply nested callbacks at once.
//!
//! The code that the outermost edit watches holds all the others, so an ordinary batch would take only one of them. In
//! a shared trial, a new issue counts against the innermost edit that watches it.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::Search;
use super::candidates::Candidate;
use super::trial::still_fails;
use crate::fix::edit::{Region, Regions};

/// Below this depth each edit gets a trial of its own, which never blames the wrong one.
const MIN_DEPTH: usize = 6;

impl Search<'_, '_> {
    /// Takes the best candidate for each finding in a deep nest out of `queue`, which is in order. Innermost first.
    pub(super) fn next_nests(&self, queue: &mut Vec<Candidate>) -> Vec<Candidate> {
        let (mut targeted, mut written) = (FxHashSet::default(), Regions::default());
        let mut zones: Vec<(Region, usize)> = Vec::new();
        for (index, candidate) in queue.iter().enumerate() {
            let regions = || self.edit(candidate.edit).regions();
            let is_best =
                candidate.targets.iter().filter(|&&it| targeted.insert(it)).count() == candidate.targets.len();
            if is_best && self.is_local(candidate) && !candidate.goes_alone && !regions().any(|it| written.touches(it))
            {
                written.extend(regions());
                zones.extend(candidate.watched.first().map(|&zone| (zone, index)));
            }
        }
        zones.sort_by_key(|(zone, _)| (zone.first(), Reverse(zone.end)));
        let (mut around, mut deep) = (Vec::<Region>::new(), Regions::default());
        for &(zone, _) in &zones {
            while around.pop_if(|outer| !outer.covers(zone) || *outer == zone).is_some() {}
            around.push(zone);
            deep.extend((around.len() == MIN_DEPTH).then_some(around[0]));
        }
        let chosen: FxHashSet<_> =
            zones.iter().filter(|it| deep.holds(it.0.first())).map(|it| queue[it.1].edit).collect();
        let mut nests: Vec<Candidate> = queue.extract_if(.., |candidate| chosen.contains(&candidate.edit)).collect();
        nests.sort_by_key(|candidate| (candidate.watched[0].range().len(), candidate.edit));
        nests
    }

    /// Keeps all of `nests`, or refuses some. Returns those that have to wait for another trial.
    pub(super) fn try_nests(&mut self, mut nests: Vec<Candidate>) -> Vec<Candidate> {
        let mut waiting = self.show_batch(&mut nests);
        let (failing, mut added) = self.check(nests.iter());
        let (mut passed, count) = (Vec::new(), nests.len());
        for candidate in nests {
            let harms = self.harms(&candidate, &added);
            let blamed: FxHashSet<_> = harms.iter().map(|harm| harm.key()).collect();
            let stays = || candidate.targets.iter().all(|it| failing.contains(it)).then(|| still_fails(&candidate));
            match harms.first().map(|harm| harm.obstacle()).or_else(stays) {
                Some(obstacle) => self.refuse(&candidate, obstacle),
                None => passed.push(candidate),
            }
            added.retain(|issue| !blamed.contains(&issue.key()));
        }
        if passed.len() < count {
            waiting.extend(passed);
        } else {
            for Candidate { edit, mut targets, .. } in passed {
                targets.retain(|target| !failing.contains(target));
                self.keep(edit, targets);
            }
        }
        waiting
    }
}
