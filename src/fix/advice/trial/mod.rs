//! Tries the edits for one share of the findings, in a few batches.
//!
//! Unlike the search of `fix`, it keeps no edit: each is judged against the text on disk, so that a person can make any
//! one of them alone. It checks the findings, the code around each edit and a few uses, which bounds its cost.

mod recheck;

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

use super::shares::{Share, Target};
use crate::analysis::{Checkers, Tier};
use crate::fix::draft::{Draft, EditId};
use crate::fix::edit::{Exposure, Kind, Region, Regions, Splice, Spot};
use crate::fix::inspect::{Depth, Flaw, Issue, Key, are_mismatches, inspect, inspect_unedited};
use crate::fix::propose::{self, Proposal, Rank};
use crate::fix::spell::Catalog;
use crate::fix::{exposure, scope, text, type_tests};
use crate::program::{FileId, NodeRef, Program, Resolution, SourceFile};
use crate::syntax::{Atom, Node};

/// Each batch costs fresh checkers. What is left after the last one stays untried.
const MAX_BATCHES: usize = 5;

/// How many uses of an edited declaration are checked, and how far on each side of one.
const MAX_USES: usize = 8;
const USE_BYTES: u32 = 600;

/// A repair for this many findings leads a report, so up to this much of its importers is checked too.
const MANY_TARGETS: usize = 10;
const IMPORTER_BYTES: usize = 100_000;

/// What an edit that clears a finding is worth, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Repair,
    /// It uses something of the project's or a library's in a way that `fix` may not.
    Suggestion,
    /// A widening with a guard or a conversion.
    Guarded,
    /// A widening after which some lines of the function fail.
    Breaking,
    Assertion,
    Waiver,
}

#[derive(Clone)]
pub struct Tried {
    pub class: Class,
    /// The `kind` of its row in the report.
    pub kind: &'static str,
    pub title: String,
    /// Where the edit is said to stand.
    pub region: Region,
    /// In order, with the changes to imports.
    pub splices: Vec<Splice>,
    pub breaks: Vec<Spot>,
}

#[derive(Clone, Default)]
pub struct Outcome {
    pub best: Option<Arc<Tried>>,
    /// No repair for the finding is left untried.
    pub is_exhausted: bool,
    /// A widening cleared it, and failed only where its value flows on. `fix` follows that, and a trial does not.
    pub may_propagate: bool,
    /// An edit passed its trial, and did not hold by itself. Others may be left untried for its sake.
    pub is_withdrawn: bool,
    /// Where the edits stand that did not clear it, or did harm.
    pub refused: Vec<Spot>,
}

#[derive(Clone)]
struct Candidate {
    edit: EditId,
    rank: Rank,
    /// What it is worth if its trial goes as expected.
    class: Class,
    /// Indexes into the targets.
    targets: Vec<usize>,
    /// For each splice, the function whose parameter it changes, or else the text that it replaces.
    cores: Vec<Region>,
    watched: Vec<Region>,
    /// The names by which other code comes to it.
    handles: Vec<Atom>,
    /// It is a widening that other declarations may follow.
    is_seed: bool,
}

struct Trials<'a, 'p> {
    draft: Draft<'a>,
    /// For the text on disk. They outlast the batches, since warming up is most of what a checker does here.
    unedited: &'a Checkers<'p>,
    catalog: Catalog,
    targets: &'a [Target],
    known: &'a BTreeSet<Spot>,
    /// The regions of edits that lie in type tests.
    type_tests: FxHashSet<Region>,
    outcomes: Vec<Outcome>,
    /// For each target, what its best edit was made from.
    chosen: Vec<Option<Arc<Candidate>>>,
}

/// An outcome for each target of `share`. `copy` is a clone of `program`, and is left as it was.
pub fn run(program: &Program, copy: &mut Program, share: &Share) -> Vec<Outcome> {
    let (Share { project, targets, leading, known }, arena) = (share, Bump::new());
    let (draft, unedited) =
        (Draft::within(copy, *project), &Checkers::new(program.project(*project).environment, &arena));
    let catalog = Catalog::of(draft.program(), draft.files_in_view());
    let outcomes = targets.iter().map(|_| Outcome { is_exhausted: true, ..Outcome::default() }).collect();
    let (type_tests, chosen) = (FxHashSet::default(), vec![None; targets.len()]);
    let mut trials = Trials { draft, unedited, catalog, targets, known, type_tests, outcomes, chosen };
    let spots: Vec<Spot> = targets.iter().map(|target| target.spot).collect();
    let queue = trials.candidates(Kind::Repair, &spots);
    for untried in trials.try_all(queue, MAX_BATCHES).iter().filter(|candidate| candidate.class == Class::Repair) {
        untried.targets.iter().for_each(|&target| trials.outcomes[target].is_exhausted = false);
    }

    let is_left = |outcome: &Outcome| outcome.best.is_none() && outcome.is_exhausted;
    let left: Vec<Spot> =
        spots.iter().zip(&trials.outcomes).filter(|(_, it)| is_left(it)).map(|(spot, _)| *spot).collect();
    let queue = trials.candidates(Kind::Waive, &left);
    trials.try_all(queue, 1);
    leading.iter().for_each(|cause| trials.recheck(cause));
    trials.draft.show(&[]);
    trials.outcomes
}

impl Trials<'_, '_> {
    fn candidates(&mut self, kind: Kind, spots: &[Spot]) -> Vec<Candidate> {
        self.draft.show(&[]);
        let proposals = propose::for_advice(&self.draft, self.unedited, &self.catalog, kind, spots);
        let (mut candidates, mut known) = (Vec::<Candidate>::new(), FxHashMap::<Vec<Splice>, usize>::default());
        let mut uses: FxHashMap<(Atom, FileId), Vec<Region>> = FxHashMap::default();
        for (spot, Proposal { edit, rank, zones, handles, wide }) in proposals {
            let Ok(target) = self.targets.binary_search_by_key(&spot, |target| target.spot) else { continue };
            if !edit.files().all(|file| self.is_writable(file)) {
                continue;
            }
            let index = *known.entry(edit.splices.clone()).or_insert_with(|| {
                let (home, mut watched) = (edit.spot().file, zones);
                for &name in handles.iter().filter(|_| edit.kind == Kind::Repair) {
                    watched.extend(uses.entry((name, home)).or_insert_with(|| self.uses_of(name, home)).iter());
                }
                watched.extend((rank == Rank::Narrow).then(|| Region::whole(home)));
                let class = match rank {
                    _ if edit.kind == Kind::Waive => Class::Waiver,
                    Rank::Suggest | Rank::Declare => Class::Suggestion,
                    Rank::Guard => Class::Guarded,
                    Rank::Assert => Class::Assertion,
                    Rank::DropAnnotation | Rank::WidenParameter if self.targets[target].is_hazard => Class::Breaking,
                    _ => Class::Repair,
                };
                let program = self.draft.program();
                self.type_tests.extend(edit.regions().filter(|&region| type_tests::is_type_test(program, region)));
                let cores = edit.regions().map(|region| self.core_around(region)).collect();
                candidates.push(Candidate {
                    edit: self.draft.add(edit),
                    rank,
                    class,
                    targets: Vec::new(),
                    cores,
                    watched,
                    handles,
                    is_seed: wide.is_some(),
                });
                candidates.len() - 1
            });
            let targets = &mut candidates[index].targets;
            targets.extend((!targets.contains(&target)).then_some(target));
        }
        for candidate in &mut candidates {
            let edit = self.draft.edit(candidate.edit);
            let leads = candidate.class == Class::Repair && candidate.targets.len() >= MANY_TARGETS;
            if leads && edit.exposure == Exposure::Exported {
                candidate.watched.extend(self.first_importers(edit.spot().file));
            }
        }
        candidates
    }

    fn importers_of(&self, home: FileId) -> impl Iterator<Item = &SourceFile> {
        self.draft.files_in_view().filter(move |file| imports(file, home))
    }

    /// These may use an exported type of `home` by no name at all, so the whole of each is checked.
    fn first_importers(&self, home: FileId) -> Vec<Region> {
        let mut bytes = 0;
        let fits = |file: &&SourceFile| {
            bytes += file.text.len();
            bytes <= IMPORTER_BYTES
        };
        self.importers_of(home).take_while(fits).map(|file| Region::whole(file.id)).collect()
    }

    fn is_writable(&self, id: FileId) -> bool {
        let file = self.draft.program().file(id);
        file.syntax.errors.is_empty() && !scope::is_generated(file.name.as_ref(), &file.text)
    }

    /// The first uses of a declaration of `home`, there and in the files of the project that import it.
    fn uses_of(&self, name: Atom, home: FileId) -> Vec<Region> {
        let files = std::iter::once(self.draft.program().file(home)).chain(self.importers_of(home));
        uses_in(files, name).take(MAX_USES).collect()
    }

    fn core_around(&self, region: Region) -> Region {
        let node = self.draft.program().file(region.file).last_node_from(region.start);
        let parameter =
            std::iter::once(node).chain(node.ancestors()).find(|it| matches!(it.kind(), Node::Parameter { .. }));
        let function = parameter.filter(|it| Region::of(*it).touches(region)).map(|it| it.parent());
        function.filter(|function| function.has_body()).map_or(region, Region::of)
    }

    /// Returns the candidates that could still do better than what was found.
    fn try_all(&mut self, mut queue: Vec<Candidate>, batches: usize) -> Vec<Candidate> {
        for _ in 0..batches {
            let batch = self.next_batch(&mut queue);
            if !batch.is_empty() {
                self.try_batch(batch, &mut queue);
            }
            queue.retain_mut(|candidate| {
                let class = candidate.class;
                candidate.targets.retain(|&at| self.outcomes[at].best.as_ref().is_none_or(|best| class < best.class));
                !candidate.targets.is_empty()
            });
        }
        queue
    }

    /// The best candidates that share no finding, and no core but for the very same change.
    fn next_batch(&self, queue: &mut Vec<Candidate>) -> Vec<Candidate> {
        queue.sort_by_key(|it| (it.class, it.rank.is_last_resort(), Reverse(it.targets.len()), it.rank, it.edit));
        let (mut targeted, mut taken, mut made) = (FxHashSet::default(), Regions::default(), FxHashSet::default());
        let fits = |candidate: &mut Candidate| {
            let splices = &self.draft.edit(candidate.edit).splices;
            let fits = !candidate.targets.iter().any(|target| targeted.contains(target))
                && splices
                    .iter()
                    .zip(&candidate.cores)
                    .all(|(splice, &core)| made.contains(splice) || !taken.touches(core));
            if fits {
                targeted.extend(candidate.targets.iter().copied());
                taken.extend(candidate.cores.iter().copied());
                made.extend(splices);
            }
            fits
        };
        queue.extract_if(.., fits).collect()
    }

    fn try_batch(&mut self, batch: Vec<Candidate>, queue: &mut Vec<Candidate>) {
        let (mut batch, declared): (Vec<_>, Vec<_>) = batch.into_iter().partition(Candidate::is_shown);
        declared.iter().for_each(|it| self.accept(it, it.class, Vec::new(), &it.targets));
        batch.retain(|candidate| self.draft.splices_of(candidate.edit).is_some());
        let clashes = self.draft.show(&batch.iter().map(|candidate| candidate.edit).collect::<Vec<_>>());
        for file in clashes {
            let is_there =
                |candidate: &mut Candidate| self.draft.edit(candidate.edit).files().any(|other| other == file);
            queue.extend(batch.extract_if(.., is_there).skip(1));
        }
        let regions: Vec<Vec<Region>> = batch.iter().map(|candidate| self.regions(candidate)).collect();
        let issues = inspect(&self.draft, &regions.concat(), Depth::Everything, Tier::Function, &|| {});
        let failing: FxHashSet<Spot> = issues.iter().filter(|issue| issue.is_error()).map(|issue| issue.spot).collect();

        // An issue within a core is that edit's doing, whoever else watches the place.
        let mut cores = Regions::default();
        cores.extend(batch.iter().flat_map(|candidate| candidate.cores.iter().copied()));
        let issues_of = |(candidate, regions): (&Candidate, &Vec<Region>)| {
            let is_own = |issue: &&Issue| match cores.holds(issue.spot) {
                _ if issue.is_error() && self.fails_already(issue.spot, candidate) => false,
                // A guard makes a statement of an expression, and the checker does not judge every statement in full.
                _ if candidate.class == Class::Guarded
                    && issue.flaw == Flaw::Undecided
                    && candidate.has_in_core(issue.spot) =>
                {
                    false
                }
                // A narrowed type shows only where it is used, which may be within any core.
                true if candidate.rank != Rank::Narrow => candidate.has_in_core(issue.spot),
                _ => regions.iter().any(|region| region.holds(issue.spot)),
            };
            issues.iter().filter(is_own).collect::<Vec<&Issue>>()
        };
        let mut harms: Vec<Vec<&Issue>> = batch.iter().zip(&regions).map(issues_of).collect();
        let cleared = |candidate: &Candidate| -> Vec<usize> {
            candidate.targets.iter().copied().filter(|&at| !failing.contains(&self.targets[at].spot)).collect()
        };
        let cleared: Vec<Vec<usize>> = batch.iter().map(cleared).collect();
        let is_in_doubt = |at: &usize| {
            !cleared[*at].is_empty() && !harms[*at].iter().any(|it| it.is_error() && batch[*at].has_in_core(it.spot))
        };
        let old = self.old_issues(
            (0..batch.len()).filter(is_in_doubt).flat_map(|at| harms[at].iter().map(|it| it.spot)).collect(),
        );
        for ((candidate, harms), cleared) in batch.iter().zip(&mut harms).zip(cleared) {
            // A waiver changes how a type is written, and so how each site that cannot be judged reads.
            harms.retain(|issue| !old.contains(&issue.key()) && (candidate.class != Class::Waiver || issue.is_error()));
            self.judge(candidate, harms, &cleared, queue);
        }
    }

    /// The line of each finding too, since an error may only move to the next argument.
    fn regions(&self, candidate: &Candidate) -> Vec<Region> {
        let lines = candidate.targets.iter().map(|&at| self.line_around(self.targets[at].spot));
        lines.chain(candidate.watched.iter().copied()).collect()
    }

    /// On the line of another finding too, an error may only have moved to the next argument.
    fn fails_already(&self, spot: Spot, candidate: &Candidate) -> bool {
        self.known.contains(&spot) || {
            let line = self.line_around(spot);
            !candidate.has_in_core(spot)
                && !candidate.targets.iter().any(|&at| line.holds(self.targets[at].spot))
                && self.known.range(line.first()..spot).next().is_some()
        }
    }

    fn line_around(&self, Spot { file, at }: Spot) -> Region {
        let source = self.draft.source(file);
        let (start, end) = (text::line_start(source, at as usize), text::line_stop(source, at as usize));
        Region { file, start: start as u32, end: end as u32 }
    }

    /// The issues that `spots` have with no edit.
    fn old_issues(&mut self, spots: Vec<Spot>) -> FxHashSet<Key> {
        if spots.is_empty() {
            return FxHashSet::default();
        }
        self.draft.show(&[]);
        let regions: Vec<Region> = spots.into_iter().map(Region::around).collect();
        inspect_unedited(&self.draft, self.unedited, &regions).iter().map(Issue::key).collect()
    }

    fn judge(&mut self, candidate: &Candidate, harms: &[&Issue], cleared: &[usize], queue: &mut Vec<Candidate>) {
        let mut breaks: Vec<Spot> = harms.iter().filter(|issue| issue.is_error()).map(|issue| issue.spot).collect();
        breaks.dedup();
        let is_hazard = candidate.rank.is_widening()
            && candidate.rank != Rank::WidenTogether
            && !breaks.is_empty()
            && breaks.iter().all(|&it| candidate.has_in_core(it));
        let stands = harms.is_empty() || is_hazard;
        if stands {
            let class = if candidate.class == Class::Breaking { Class::Repair } else { candidate.class };
            self.accept(candidate, if is_hazard { Class::Breaking } else { class }, breaks, cleared);
        }
        if candidate.is_seed && are_mismatches(harms.iter().copied()) {
            cleared.iter().for_each(|&target| self.outcomes[target].may_propagate = true);
        }
        let spot = self.draft.edit(candidate.edit).spot();
        for &target in candidate.targets.iter().filter(|target| !stands || !cleared.contains(target)) {
            self.outcomes[target].refused.push(spot);
        }
        // What a function needs of its parameter, it needs however the wide type is written. And a type that cannot be
        // narrowed for one finding hardly can for another.
        let is_alike = |other: &Candidate| match other.rank {
            Rank::DropAnnotation | Rank::WidenParameter => is_hazard && other.targets == candidate.targets,
            Rank::Narrow => candidate.rank == Rank::Narrow && !harms.is_empty(),
            _ => false,
        };
        queue.retain(|other| other.cores != candidate.cores || !is_alike(other));
    }

    fn accept(&mut self, candidate: &Candidate, class: Class, breaks: Vec<Spot>, cleared: &[usize]) {
        let Some(splices) = self.draft.splices_of(candidate.edit) else { return };
        let edit = self.draft.edit(candidate.edit);
        let (kind, title, region) = (candidate.rank.kind_in_report(), edit.title.clone(), edit.splices[0].region);
        // `fix` leaves a type test to a person.
        let is_in_type_test = edit.regions().any(|region| self.type_tests.contains(&region));
        let class = if is_in_type_test { class.max(Class::Suggestion) } else { class };
        let tried = Arc::new(Tried { class, kind, title, region, splices, breaks });
        let candidate = Arc::new(candidate.clone());
        for &target in cleared {
            let best = &mut self.outcomes[target].best;
            if best.as_ref().is_none_or(|best| class < best.class) {
                *best = Some(Arc::clone(&tried));
                self.chosen[target] = Some(Arc::clone(&candidate));
            }
        }
    }
}

impl Candidate {
    /// A draft cannot add to the global declarations. Such an edit declares just the type that its callback takes.
    fn is_shown(&self) -> bool {
        self.rank != Rank::Declare
    }

    fn has_in_core(&self, spot: Spot) -> bool {
        self.cores.iter().any(|core| core.holds(spot))
    }
}

fn imports(file: &SourceFile, other: FileId) -> bool {
    file.resolutions.contains(&Resolution::File(other))
}

/// The code around each use of `name` in `files`.
fn uses_in<'p>(files: impl Iterator<Item = &'p SourceFile>, name: Atom) -> impl Iterator<Item = Region> {
    let is_use = move |node: &NodeRef<'_>| match node.kind() {
        Node::Identifier { name: used, .. } | Node::Member { name: used, .. } => used == name,
        Node::JsxAttribute { .. } | Node::PropertyAssignment { .. } => node.name().atom() == Some(name),
        _ => false,
    };
    let around = |node: NodeRef<'_>| {
        let (zone, at) = (Region::of(exposure::zone(node)), node.place().start);
        Region {
            start: zone.start.max(at.saturating_sub(USE_BYTES)),
            end: zone.end.min(at.saturating_add(USE_BYTES)),
            ..zone
        }
    };
    let nodes = files.filter(move |file| file.text.contains(name.as_str())).flat_map(|file| file.nodes());
    nodes.filter(is_use).map(around)
}
