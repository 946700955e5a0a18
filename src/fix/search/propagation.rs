//! Follows a widening through the declarations that its value flows into.
//!
//! A *seed* is a widening that cleared its findings, and was refused only because the wider type did not fit somewhere
//! else. The declaration there is widened in the same way, and so on, until nothing new fails. All of that is one edit.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Search;
use super::candidates::Candidate;
use super::errors_in;
use super::journal::Moment;
use crate::fix::draft::EditId;
use crate::fix::edit::{Exposure, Region, Regions, Spot};
use crate::fix::inspect::{Depth, Issue, are_mismatches};
use crate::fix::propose::{self, Proposal, WideType};
use crate::fix::{text, type_tests};
use crate::program::{FileId, Resolution};

/// An edit may change one declaration for each finding that it clears, and so many more.
const SPARE_DECLARATIONS: usize = 5;

/// How many declarations away from the seed a value is followed.
const MAX_STEPS: usize = 8;

/// A seed that took in more widenings than this stands for them all, since each would cost as much to come as far.
const MANY_PARTS: usize = 20;

#[derive(Default)]
pub struct Seeds {
    /// The edits that could become seeds, and when each was proposed. Their offsets are those on disk.
    widenings: FxHashMap<EditId, (Proposal, Moment)>,
    sown: Vec<Seed>,
}

struct Seed {
    edit: EditId,
    findings: Vec<Spot>,
    /// The code in which it failed.
    watched: Vec<Region>,
}

/// A seed, and the widenings that have followed so far.
struct Growth {
    edits: Vec<EditId>,
    parts: Vec<Proposal>,
    watched: Vec<Region>,
}

impl Seeds {
    /// Takes note of a refused edit, if it is a widening.
    pub fn sow(&mut self, edit: EditId, findings: Vec<Spot>, watched: Vec<Region>) {
        self.sown.extend(self.widenings.contains_key(&edit).then_some(Seed { edit, findings, watched }));
    }
}

impl Search<'_, '_> {
    /// The draft must show the text that `widening` was proposed for.
    pub(super) fn offer_seed(&mut self, edit: EditId, mut widening: Proposal) {
        widening.zones.iter_mut().for_each(|zone| *zone = self.patch.draft.region_on_disk(*zone));
        self.seeds.widenings.insert(edit, (widening, self.journal.now()));
    }

    /// Tries each seed, the one with most findings first. Returns whether an edit was kept.
    pub(super) fn propagate(&mut self) -> bool {
        let (mut sown, kept) = (std::mem::take(&mut self.seeds.sown), self.patch.kept.len());
        sown.sort_by_key(|seed| (Reverse(seed.findings.len()), self.seeds.widenings[&seed.edit].0.rank, seed.edit));
        let mut tried = FxHashSet::default();
        for seed in sown {
            let (widening, proposed_at) = self.seeds.widenings[&seed.edit].clone();
            // An edit to text that has changed since is proposed again in the next round, if it is still needed.
            let mut others = self.journal.since(proposed_at).iter().filter(|&&other| other != seed.edit);
            let is_stale = others.any(|&other| self.edit(other).touches(&widening.edit));
            if is_stale || !seed.findings.iter().any(|it| self.open.contains(it)) || !tried.insert(key(&widening)) {
                continue;
            }
            let watched = [&seed.watched[..], &widening.zones].concat();
            let mut growth = Growth { edits: vec![seed.edit], parts: vec![widening], watched };
            let cleared = self.grow(&mut growth);
            if growth.parts.len() > MANY_PARTS {
                let wide = &growth.parts[0].wide;
                tried.extend(growth.parts.iter().map(|part| (key(part).0, wide.clone())));
            }
            let judged_in = growth.watched.iter().map(|region| region.file);
            self.refusals.judged_again(self.patch.draft.edit(seed.edit), judged_in);
            if let Some(candidate) = cleared.and_then(|cleared| self.as_one(growth, cleared)) {
                self.try_batch(vec![candidate]);
            }
        }
        self.patch.kept.len() > kept
    }

    /// Adds widenings until no new error is left. Returns the open findings that they clear.
    fn grow(&mut self, growth: &mut Growth) -> Option<Vec<Spot>> {
        for _ in 0..=MAX_STEPS {
            let (mut failing, mut harms) = self.judge_growth(growth)?;
            // The near code is cheap to check, and most seeds fail there.
            if harms.is_empty() && self.watch_users(growth) {
                (failing, harms) = self.judge_growth(growth)?;
            }
            if harms.is_empty() {
                let mut watched = Regions::default();
                watched.extend(growth.watched.iter().copied());
                let is_cleared = |finding: &Spot| watched.holds(*finding) && !failing.contains(finding);
                return Some(self.open.iter().copied().filter(is_cleared).collect());
            }
            let is_too_large = growth.parts.len() > self.open.len() + SPARE_DECLARATIONS;
            let errors: Vec<Spot> = harms.iter().filter(|harm| harm.is_error()).map(|harm| harm.spot).collect();
            if is_too_large || !are_mismatches(&harms) || !self.add_followers(growth, &errors) {
                return None;
            }
        }
        None
    }

    /// The spots that have an error, and the issues that are new. `None` if a file cannot take the edits.
    fn judge_growth(&mut self, growth: &Growth) -> Option<(FxHashSet<Spot>, Vec<Issue>)> {
        self.patch.show(&growth.edits).is_empty().then_some(())?;
        let issues = self.inspect(&growth.watched, Depth::Errors);
        Some((errors_in(&issues), self.baseline.added(&mut self.patch.draft, &issues, Depth::Errors)))
    }

    /// Watches the whole of each edited file, and of its importers that name an edited declaration. Returns whether
    /// any of those is new.
    fn watch_users(&self, growth: &mut Growth) -> bool {
        let program = self.patch.draft.program();
        let users = |part: &Proposal| {
            let home = part.edit.spot().file;
            let is_user = |id: &FileId| {
                let file = program.file(*id);
                part.edit.exposure != Exposure::Sealed
                    && file.resolutions.contains(&Resolution::File(home))
                    && part.handles.iter().any(|name| text::has(&file.text, name.as_str()))
            };
            program.own_files().map(|file| file.id).filter(is_user).chain([home]).collect::<Vec<_>>()
        };
        let mut files: Vec<Region> = growth.parts.iter().flat_map(users).map(Region::whole).collect();
        files.sort_unstable();
        files.dedup();
        files.retain(|file| !growth.watched.contains(file));
        growth.watched.extend(&files);
        !files.is_empty()
    }

    /// Returns whether any of `errors`, which are sorted, had a widening that is new.
    fn add_followers(&mut self, growth: &mut Growth, errors: &[Spot]) -> bool {
        let (Some(wide), before) = (growth.parts[0].wide.clone(), growth.parts.len()) else { return false };
        self.patch.show(&growth.edits);
        let draft = &mut self.patch.draft;
        for (_, mut part) in propose::propagations(draft, &wide, errors) {
            let is_type_test = part.edit.regions().any(|region| type_tests::is_type_test(draft.program(), region));
            part.edit = draft.rebased(part.edit);
            part.zones.iter_mut().for_each(|zone| *zone = draft.region_on_disk(*zone));
            let is_new = !growth.parts.iter().any(|other| other.edit.touches(&part.edit));
            if is_new && !is_type_test && self.scope.obstacle(draft, &part.edit).is_none() {
                growth.edits.push(draft.add(part.edit.clone()));
                growth.watched.extend(&part.zones);
                growth.parts.push(part);
            }
        }
        growth.parts.len() > before
    }

    fn as_one(&mut self, Growth { mut parts, .. }: Growth, mut cleared: Vec<Spot>) -> Option<Candidate> {
        let is_worth_it = !cleared.is_empty() && (2..=cleared.len() + SPARE_DECLARATIONS).contains(&parts.len());
        let followers = is_worth_it.then(|| parts.split_off(1))?;
        let whole = propose::with_followers(parts.pop()?, followers)?;
        let (zones, rank) = (whole.zones.clone(), whole.rank);
        cleared.sort_unstable();
        (!self.refusals.has(&whole.edit)).then(|| Candidate::new(self.add(whole), cleared, zones, rank))
    }
}

/// To drop an annotation and to rewrite it end at one place, and have the same followers.
fn key(widening: &Proposal) -> (Spot, Option<WideType>) {
    let region = widening.edit.splices[0].region;
    (Spot { file: region.file, at: region.end }, widening.wide.clone())
}
