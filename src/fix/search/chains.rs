//! Tries refused edits again together, where each failed only in code that another of them bears on.
//!
//! In `function a(x: T) { b(x) }`, `a` can be widened only once `b` is. One link a round would make a long chain take
//! as many rounds as it has links.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Search;
use super::candidates::Candidate;
use crate::fix::edit::{Region, Regions, Spot};

/// How often the links that fail are left out and the others tried again.
const MAX_TRIALS: usize = 3;

/// The candidates of one pass that may be part of a chain.
#[derive(Default)]
pub struct Links {
    /// Those that cleared their findings and were refused for errors, with the errors' places.
    pub refused: Vec<(Candidate, Vec<Spot>)>,
    /// The code that the kept ones watch.
    pub near_kept: Regions,
}

/// Which links wait for which.
struct Graph {
    /// For each error that no kept edit may have mended: its link, and how many other links may mend it.
    errors: Vec<(usize, usize)>,
    /// For each link, the errors that it may mend.
    mends: Vec<Vec<usize>>,
    is_out: Vec<bool>,
}

impl Search<'_, '_> {
    /// `changed` is the text that this pass has edited.
    pub(super) fn try_chains(&mut self, mut changed: Regions) {
        let Links { mut refused, near_kept } = std::mem::take(&mut self.links);
        let mut targeted = FxHashSet::default();
        refused.sort_by_key(|(candidate, _)| (candidate.rank, candidate.edit));
        refused.retain(|(candidate, _)| {
            let regions = || self.edit(candidate.edit).regions();
            let is_free = candidate.targets.iter().all(|it| self.open.contains(it) && !targeted.contains(it))
                && !regions().any(|region| changed.touches(region));
            changed.extend(regions().filter(|_| is_free));
            targeted.extend(candidate.targets.iter().copied().filter(|_| is_free));
            is_free
        });
        let mut graph = Graph::new(&refused, &near_kept);
        for _ in 0..MAX_TRIALS {
            let live: Vec<usize> = (0..refused.len()).filter(|&link| !graph.is_out[link]).collect();
            let chain: Vec<&Candidate> = live.iter().map(|&link| &refused[link].0).collect();
            let edits: Vec<_> = chain.iter().map(|it| it.edit).collect();
            if chain.len() < 2 || !self.patch.show(&edits).is_empty() {
                return;
            }
            let (failing, added) = self.check(chain.iter().copied());
            let fails = |&link: &usize| {
                let candidate = &refused[link].0;
                candidate.targets.iter().any(|it| failing.contains(it)) || !self.harms(candidate, &added).is_empty()
            };
            let failed: Vec<usize> = live.into_iter().filter(fails).collect();
            if failed.is_empty() {
                return chain.into_iter().for_each(|it| self.keep(it.edit, it.targets.clone()));
            }
            graph.leave_out(failed);
        }
    }
}

impl Graph {
    fn new(links: &[(Candidate, Vec<Spot>)], near_kept: &Regions) -> Graph {
        let (mut errors, mut by_spot) = (Vec::new(), BTreeMap::<Spot, Vec<usize>>::new());
        for (link, (_, spots)) in links.iter().enumerate() {
            for &spot in spots.iter().filter(|&&spot| !near_kept.holds(spot)) {
                by_spot.entry(spot).or_default().push(errors.len());
                errors.push((link, 0));
            }
        }
        let mut mends = vec![Vec::new(); links.len()];
        for (link, (candidate, _)) in links.iter().enumerate() {
            let within = |region: &Region| by_spot.range(region.first()..Spot { file: region.file, at: region.end });
            mends[link].extend(candidate.watched.iter().flat_map(within).flat_map(|(_, here)| here));
            mends[link].retain(|&error: &usize| errors[error].0 != link);
            mends[link].iter().for_each(|&error| errors[error].1 += 1);
        }
        let hopeless = errors.iter().filter(|(_, menders)| *menders == 0).map(|(link, _)| *link).collect();
        let mut graph = Graph { errors, mends, is_out: vec![false; links.len()] };
        graph.leave_out(hopeless);
        graph
    }

    /// Also leaves out each link that then has an error which no link may mend.
    fn leave_out(&mut self, mut links: Vec<usize>) {
        while let Some(link) = links.pop() {
            if std::mem::replace(&mut self.is_out[link], true) {
                continue;
            }
            for &error in &self.mends[link] {
                let (waiting, menders) = &mut self.errors[error];
                *menders -= 1;
                links.extend((*menders == 0).then_some(*waiting));
            }
        }
    }
}
