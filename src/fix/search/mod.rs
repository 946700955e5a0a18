//! Chooses the edits: tries each proposal in memory, and keeps those that clear findings and add nothing.
//!
//! A trial looks only where an edit is likely to matter, and many edits that are far apart share one. That makes it
//! quick and proves nothing, so what the trials keep is then checked wherever it can be seen (`verify`).

mod baseline;
mod completion;
mod journal;
mod mentions;
mod prune;
mod setbacks;
mod verify;

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use self::baseline::Baseline;
use self::journal::{Journal, Moment};
use self::setbacks::Setbacks;
use super::draft::{Draft, EditId};
use super::edit::{Exposure, Kind, Region, Splice, Spot};
use super::inspect::{Depth, Flaw, Issue, inspect};
use super::propose::{self, Grouping, Proposal, Rank};
use super::scope::Scope;
use crate::audit::Progress;

/// How many of its findings an edit is tried on before the rest of them, and the code around it, are checked.
const PROBES: usize = 4;

/// An edit that was kept, and the findings that it cleared.
pub struct Kept {
    pub edit: EditId,
    pub cleared: Vec<Spot>,
}

struct Candidate {
    edit: EditId,
    /// The open findings that it was proposed for, in order.
    claims: Vec<Spot>,
    /// The code that it is most likely to break.
    watched: Vec<Region>,
    rank: Rank,
    /// It left a site undecided beside other edits, and that can come from what else was checked.
    goes_alone: bool,
}

struct Search<'a, 'p> {
    draft: &'a mut Draft<'p>,
    scope: &'a Scope,
    progress: &'a dyn Progress,
    baseline: Baseline,
    /// The findings to propose edits for, and that no kept edit has cleared.
    open: FxHashSet<Spot>,
    /// In the order in which they were kept.
    kept: Vec<Kept>,
    journal: Journal,
    /// When the edits were last checked wherever they can be seen.
    verified_at: Moment,
    setbacks: Setbacks,
    /// For a region whose edit did harm outside its trial, where the harm showed.
    witnesses: Vec<(Region, Spot)>,
}

/// Leaves the draft showing the edits that it returns. `wanted` are the findings to clear, among `all`.
pub fn search(
    draft: &mut Draft<'_>,
    scope: &Scope,
    kinds: &[Kind],
    wanted: &[Spot],
    all: &[Spot],
    progress: &dyn Progress,
) -> Vec<Kept> {
    let (kept, journal, verified_at, setbacks, witnesses) = Default::default();
    let (baseline, open) = (Baseline::new(all), wanted.iter().copied().collect());
    let mut search = Search { draft, scope, progress, baseline, open, kept, journal, verified_at, setbacks, witnesses };
    // It ends only after a round that gains nothing, so that a second run has nothing left to try.
    loop {
        let before = search.open.len();
        search.round(kinds, wanted, all);
        if search.open.len() >= before {
            search.show(&[]);
            return search.kept;
        }
    }
}

impl Search<'_, '_> {
    /// Tries everything once, and leaves only edits that have been verified.
    fn round(&mut self, kinds: &[Kind], wanted: &[Spot], all: &[Spot]) {
        self.setbacks.start_round(&self.journal.last_changes(self.draft));
        let edits = |search: &Self| search.kept.iter().map(|kept| kept.edit).collect::<Vec<_>>();
        let verified = edits(self);
        self.baseline.settle(&verified);
        loop {
            for &kind in kinds {
                while self.pass(kind) {}
                self.prune(verified.len().min(self.kept.len()), wanted);
            }
            if edits(self) == verified || self.verify(wanted, all) {
                return;
            }
        }
    }

    /// Shows the kept edits and `more`. Returns the files that cannot take them.
    fn show(&mut self, more: &[EditId]) -> Vec<crate::program::FileId> {
        let ids = self.kept.iter().map(|kept| kept.edit).chain(more.iter().copied());
        self.draft.show(&ids.collect::<Vec<_>>())
    }

    /// Tries every edit of `kind` that is proposed for the open findings, the one that claims most first.
    fn pass(&mut self, kind: Kind) -> bool {
        let (mut queue, first) = (self.candidates(kind), self.kept.len());
        self.progress.start(if kind == Kind::Repair { "Repairing" } else { "Waiving" }, Some(queue.len()));
        while !queue.is_empty() || !self.setbacks.stalled.is_empty() {
            let waiting = queue.len();
            queue.sort_by_key(|it| (it.rank.is_last_resort(), Reverse(it.claims.len()), it.rank, it.edit));
            if !queue.is_empty() {
                let wave = self.next_wave(&mut queue);
                queue.extend(self.try_wave(wave));
            }
            if let Some(stalled) = self.next_stalled(&queue) {
                queue.extend(self.completed(&stalled));
            }
            // An edit to text that has changed since is proposed again in the next pass, if it is still needed.
            let is_stale =
                |edit| self.kept[first..].iter().any(|kept| self.draft.edit(kept.edit).touches(self.draft.edit(edit)));
            queue.retain_mut(|candidate| {
                candidate.claims.retain(|claim| self.open.contains(claim));
                !candidate.claims.is_empty()
                    && !is_stale(candidate.edit)
                    && !self.setbacks.rule_out(self.draft.edit(candidate.edit))
            });
            (queue.len()..waiting).for_each(|_| self.progress.step());
        }
        self.kept.len() > first
    }

    fn candidates(&mut self, kind: Kind) -> Vec<Candidate> {
        self.show(&[]);
        let mut open: Vec<Spot> = self.open.iter().copied().collect();
        open.sort_unstable();
        let (mut candidates, mut known) = (Vec::<Candidate>::new(), FxHashMap::<Vec<Splice>, usize>::default());
        let mut mentions = mentions::Mentions::default();
        for (claim, Proposal { edit, zones, handles, rank }) in
            propose::for_findings(self.draft, kind, Grouping::Joined, &open)
        {
            let edit = self.draft.rebased(edit);
            if self.setbacks.rule_out(&edit) || !self.scope.allows(&edit) {
                continue;
            }
            let index = *known.entry(edit.splices.clone()).or_insert_with(|| {
                let mut watched: Vec<Region> = zones.iter().map(|&zone| self.draft.region_on_disk(zone)).collect();
                let is_near = |region: &Region| watched.iter().any(|zone| zone.touches(*region));
                let witnesses = self.witnesses.iter().filter(|(region, _)| is_near(region));
                watched.extend(witnesses.map(|&(_, spot)| Region::around(spot)).collect::<Vec<_>>());
                if kind == Kind::Repair {
                    watched.extend(
                        handles.iter().flat_map(|&name| mentions.of(self.draft, name, edit.splices[0].region.file)),
                    );
                }
                candidates.push(Candidate {
                    edit: self.draft.add(edit),
                    claims: Vec::new(),
                    watched,
                    rank,
                    goes_alone: false,
                });
                candidates.len() - 1
            });
            candidates[index].claims.push(claim);
        }
        for candidate in &mut candidates {
            candidate.claims.sort_unstable();
            candidate.claims.dedup();
        }
        candidates
    }

    fn is_sealed(&self, candidate: &Candidate) -> bool {
        self.draft.edit(candidate.edit).exposure == Exposure::Sealed
    }

    /// Takes the first candidate, and each later one that can be judged beside it and has no better one to wait for.
    fn next_wave(&self, queue: &mut Vec<Candidate>) -> Vec<Candidate> {
        if let Some(at) = queue.iter().position(|candidate| candidate.goes_alone) {
            return vec![queue.remove(at)];
        }
        let is_sealed = self.is_sealed(&queue[0]);
        let (mut claimed, mut taken) = (FxHashSet::default(), FxHashMap::<_, Vec<Region>>::default());
        let fits = |candidate: &mut Candidate| {
            let regions =
                || candidate.watched.iter().copied().chain(candidate.claims.iter().copied().map(Region::around));
            let is_first =
                candidate.claims.iter().filter(|&&claim| claimed.insert(claim)).count() == candidate.claims.len();
            let is_taken = |region: Region| {
                taken.get(&region.file).is_some_and(|all| all.iter().any(|other| other.touches(region)))
            };
            let fits = is_first && self.is_sealed(candidate) == is_sealed && !regions().any(is_taken);
            regions().filter(|_| fits).for_each(|region| taken.entry(region.file).or_default().push(region));
            fits
        };
        queue.extract_if(.., fits).collect()
    }

    /// Keeps or refuses each candidate. Returns those that have to wait for another turn.
    fn try_wave(&mut self, mut wave: Vec<Candidate>) -> Vec<Candidate> {
        let mut waiting = self.without_clashes(&mut wave);
        if wave.first().is_some_and(|first| !self.is_sealed(first)) {
            let probes = |candidate: &Candidate| spread(&candidate.claims, PROBES);
            let regions: Vec<Region> = wave.iter().flat_map(probes).map(Region::around).collect();
            let issues = inspect(self.draft, &regions, Depth::Findings, &|| {});
            let is_idle =
                |candidate: &mut Candidate| probes(candidate).into_iter().all(|probe| fails_at(&issues, probe));
            for idle in wave.extract_if(.., is_idle).collect::<Vec<_>>() {
                self.refuse(&idle);
                if self.draft.edit(idle.edit).kind == Kind::Waive {
                    self.setbacks.stalled.push(idle);
                }
            }
            waiting.extend(self.without_clashes(&mut wave));
        }
        let regions = |candidate: &Candidate| -> Vec<Region> {
            candidate.watched.iter().copied().chain(candidate.claims.iter().copied().map(Region::around)).collect()
        };
        let issues = inspect(self.draft, &wave.iter().flat_map(regions).collect::<Vec<_>>(), Depth::Everything, &|| {});
        let added = self.baseline.added(self.draft, &issues, Depth::Everything);
        let (mut passed, is_shared) = (Vec::new(), wave.len() > 1);
        for mut candidate in wave {
            let (edit, regions) = (self.draft.edit(candidate.edit), regions(&candidate));
            let is_harm = |issue: &Issue| {
                regions.iter().any(|region| region.holds(issue.spot)) && self.baseline.forbids(edit.kind, issue)
            };
            let cleared: Vec<Spot> =
                candidate.claims.iter().copied().filter(|&claim| !fails_at(&issues, claim)).collect();

            let harms: Vec<Flaw> = added.iter().filter(|issue| is_harm(issue)).map(|issue| issue.flaw).collect();
            let is_doubted = !harms.is_empty() && harms.iter().all(|&flaw| flaw == Flaw::Undecided);

            if is_doubted && !cleared.is_empty() && is_shared {
                waiting.push(Candidate { goes_alone: true, ..candidate });
            } else if cleared.is_empty() || !harms.is_empty() {
                self.refuse(&candidate);
            } else if cleared.len() * 2 < candidate.claims.len() {
                // It is not what it seemed, and others may now be better.
                candidate.claims = cleared;
                waiting.push(candidate);
            } else {
                passed.push(Kept { edit: candidate.edit, cleared });
            }
        }
        for kept in self.needed(passed) {
            kept.cleared.iter().for_each(|spot| _ = self.open.remove(spot));
            self.baseline.clear(&kept.cleared);
            self.journal.record(kept.edit);
            self.kept.push(kept);
        }
        waiting
    }

    /// Shows the wave. Where a file cannot take its edits together, one of them is left to be tried, and the others
    /// are returned.
    fn without_clashes(&mut self, wave: &mut Vec<Candidate>) -> Vec<Candidate> {
        let mut waiting = Vec::new();
        while let Some(&file) = self.show(&wave.iter().map(|it| it.edit).collect::<Vec<_>>()).first() {
            let is_there =
                |candidate: &mut Candidate| self.draft.edit(candidate.edit).files().any(|other| other == file);
            let mut there: Vec<Candidate> = wave.extract_if(.., is_there).collect();
            match there.len() {
                0 => break,
                1 => self.refuse(&there[0]),
                _ => {
                    wave.push(there.remove(0));
                    waiting.extend(there);
                }
            }
        }
        waiting
    }

    fn refuse(&mut self, candidate: &Candidate) {
        let files =
            candidate.watched.iter().map(|region| region.file).chain(candidate.claims.iter().map(|spot| spot.file));
        self.setbacks.refuse(self.draft.edit(candidate.edit), self.journal.now(), files);
    }
}

/// `issues` are sorted.
fn fails_at(issues: &[Issue], spot: Spot) -> bool {
    let there =
        issues[issues.partition_point(|issue| issue.spot < spot)..].iter().take_while(|issue| issue.spot == spot);
    there.into_iter().any(|issue| matches!(issue.flaw, Flaw::Finding | Flaw::Error(_)))
}

/// At most `count` of `all`, evenly apart.
fn spread<T: Copy>(all: &[T], count: usize) -> Vec<T> {
    all.iter().copied().step_by(all.len().div_ceil(count).max(1)).collect()
}
