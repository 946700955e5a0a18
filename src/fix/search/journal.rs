//! The edits that have been kept or taken back, in order. What no later change can reach needs no second look.

use rustc_hash::FxHashMap;

use crate::fix::draft::{Draft, EditId};
use crate::fix::edit::Exposure;
use crate::program::{FileId, SourceFile};

/// A point in the search: how many changes had been made by then.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment(usize);

#[derive(Default)]
pub struct Journal(Vec<EditId>);

/// For each file that can see a change, the moment just after the last one.
pub struct LastChanges(FxHashMap<FileId, Moment>);

impl Journal {
    pub fn now(&self) -> Moment {
        Moment(self.0.len())
    }

    pub fn record(&mut self, edit: EditId) {
        self.0.push(edit);
    }

    pub fn since(&self, moment: Moment) -> &[EditId] {
        &self.0[moment.0..]
    }

    /// A change is seen in its files and, unless its types go nowhere, in all files that import one of them at any distance.
    pub fn last_changes(&self, draft: &Draft<'_>) -> LastChanges {
        let program = draft.program();
        let changes = || self.0.iter().enumerate().rev().map(|(at, &id)| (Moment(at + 1), draft.edit(id)));
        let mut last = FxHashMap::default();
        for (moment, edit) in changes().filter(|(_, edit)| edit.exposure != Exposure::Sealed) {
            let mut pending: Vec<FileId> = edit.files().collect();
            while let Some(file) = pending.pop() {
                if last.contains_key(&file) {
                    continue;
                }
                last.insert(file, moment);
                pending.extend(program.importers_of(file));
                if program.slot(file).eager().is_some_and(is_global) {
                    program.own_files().for_each(|other| _ = last.entry(other.id).or_insert(moment));
                }
            }
        }
        for (moment, file) in changes().flat_map(|(moment, edit)| edit.files().map(move |file| (moment, file))) {
            last.entry(file).and_modify(|known| *known = moment.max(*known)).or_insert(moment);
        }
        LastChanges(last)
    }
}

impl LastChanges {
    pub fn has_changed(&self, file: FileId, since: Moment) -> bool {
        self.0.get(&file).is_some_and(|&last| last > since)
    }

    /// Sorted.
    pub fn files(&self, since: Moment) -> Vec<FileId> {
        let mut files: Vec<FileId> = self.0.keys().copied().filter(|&file| self.has_changed(file, since)).collect();
        files.sort_unstable();
        files
    }
}

/// Every file can see one that declares globals.
fn is_global(file: &SourceFile) -> bool {
    !file.syntax.globals.is_empty() || !file.syntax.augmentations.is_empty()
}
