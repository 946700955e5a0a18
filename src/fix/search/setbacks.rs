//! The edits that have failed. One is tried again in a later round if another edit may have made way for it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Candidate;
use super::journal::{LastChanges, Moment};
use crate::fix::edit::{Edit, Kind, Splice, Spot};
use crate::program::FileId;

/// Once this many repairs that share a splice have been refused, the others that have it are not tried.
const MAX_STRIKES: usize = 4;

#[derive(Default)]
pub struct Setbacks {
    refused: FxHashMap<Vec<Splice>, Refusal>,
    /// For each splice, the repairs with it that were refused.
    strikes: FxHashMap<Splice, usize>,
    /// Waivers that cleared nothing, and may only lack further ones.
    pub stalled: Vec<Candidate>,
    /// The findings that those were completed for.
    pub completed: FxHashSet<Spot>,
}

struct Refusal {
    kind: Kind,
    moment: Moment,
    /// Those in which it was judged.
    files: Vec<FileId>,
}

impl Setbacks {
    pub fn rule_out(&self, edit: &Edit) -> bool {
        self.refused.contains_key(&edit.splices)
            || edit.splices.iter().any(|splice| self.strikes.get(splice).is_some_and(|&count| count >= MAX_STRIKES))
    }

    pub fn refuse(&mut self, edit: &Edit, moment: Moment, judged_in: impl Iterator<Item = FileId>) {
        let files = edit.files().chain(judged_in).collect();
        self.add(edit.splices.clone(), Refusal { kind: edit.kind, moment, files });
    }

    fn add(&mut self, splices: Vec<Splice>, refusal: Refusal) {
        // A waiver that fails by itself may still be a part of one that does not.
        for splice in splices.iter().filter(|_| refusal.kind == Kind::Repair) {
            *self.strikes.entry(splice.clone()).or_default() += 1;
        }
        self.refused.insert(splices, refusal);
    }

    /// Forgets all but the repairs that would fail again in the very same way.
    pub fn start_round(&mut self, changes: &LastChanges) {
        for (splices, refusal) in std::mem::take(self).refused {
            if refusal.kind == Kind::Repair
                && !refusal.files.iter().any(|&file| changes.has_changed(file, refusal.moment))
            {
                self.add(splices, refusal);
            }
        }
    }
}
