//! The edits that have been refused. One is tried again in a later round if another edit may have made way for it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::Candidate;
use super::journal::{LastChanges, Moment};
use crate::fix::edit::{Edit, Kind, Splice, Spot};
use crate::program::FileId;

/// Once this many edits that share a splice have been refused, the other edits with that splice are not tried.
const MAX_REFUSALS_OF_SPLICE: usize = 4;

#[derive(Default)]
pub struct Refusals {
    by_edit: FxHashMap<Vec<Splice>, Refusal>,
    /// For each splice, the number of refused edits that have it.
    by_splice: FxHashMap<Splice, usize>,
    /// Edits that cleared nothing, and may only lack further parts.
    pub incomplete: Vec<Candidate>,
    /// The findings for which further parts have been looked for.
    pub completed: FxHashSet<Spot>,
}

struct Refusal {
    kind: Kind,
    moment: Moment,
    /// The files in which the edit was judged.
    files: Vec<FileId>,
}

impl Refusals {
    pub fn rule_out(&self, edit: &Edit) -> bool {
        let is_hopeless = |splice| self.by_splice.get(splice).is_some_and(|&count| count >= MAX_REFUSALS_OF_SPLICE);
        self.has(edit) || edit.splices.iter().any(is_hopeless)
    }

    pub fn has(&self, edit: &Edit) -> bool {
        self.by_edit.contains_key(&edit.splices)
    }

    pub fn add(&mut self, edit: &Edit, moment: Moment, judged_in: impl Iterator<Item = FileId>) {
        let files = edit.files().chain(judged_in).collect();
        self.insert(edit.splices.clone(), Refusal { kind: edit.kind, moment, files });
    }

    /// A change to one of `files` may make way for `edit` too.
    pub fn judged_again(&mut self, edit: &Edit, files: impl Iterator<Item = FileId>) {
        if let Some(refusal) = self.by_edit.get_mut(&edit.splices) {
            refusal.files.extend(files);
        }
    }

    fn insert(&mut self, splices: Vec<Splice>, refusal: Refusal) {
        for splice in splices.iter().filter(|_| !refusal.kind.policy().comes_in_parts) {
            *self.by_splice.entry(splice.clone()).or_default() += 1;
        }
        self.by_edit.insert(splices, refusal);
    }

    /// Forgets each refusal, unless the edit would fail again in the very same way.
    pub fn start_round(&mut self, changes: &LastChanges) {
        for (splices, refusal) in std::mem::take(self).by_edit {
            let is_outdated = refusal.files.iter().any(|&file| changes.has_changed(file, refusal.moment));
            if !is_outdated && !refusal.kind.policy().comes_in_parts {
                self.insert(splices, refusal);
            }
        }
    }
}
