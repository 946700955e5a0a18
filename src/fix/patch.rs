//! The edits that a run has kept so far, and the edits that it has refused, each with the reason.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::draft::{Draft, EditId};
use super::edit::{Regions, Spot};
use super::write::Change;
use crate::Error;
use crate::discover::paths;
use crate::program::{FileId, Program};

/// The obstacle to an edit that does no harm, and no good.
pub const STAYS: &str = "the finding stays";

pub struct Patch<'p> {
    pub draft: Draft<'p>,
    /// In the order in which they were kept. An edit may be written on top of an earlier one.
    pub kept: Vec<Kept>,
    /// In the order in which they were refused. An edit may be here several times, and may have been kept later.
    pub refused: Vec<Refused>,
}

pub struct Kept {
    pub edit: EditId,
    /// The findings that the edit clears.
    pub cleared: Vec<Spot>,
}

pub struct Refused {
    pub edit: EditId,
    /// The findings that the edit was meant to clear.
    pub findings: Vec<Spot>,
    pub obstacle: Obstacle,
}

/// Why an edit is not made.
#[derive(Clone, Debug)]
pub struct Obstacle {
    pub place: Place,
    /// The compiler's code, if the edit would add an error.
    pub code: Option<u32>,
    pub message: String,
}

#[derive(Clone, Debug)]
pub enum Place {
    /// In the text on disk.
    At(Spot),
    /// A whole file, by its absolute path. It need not be a source file.
    File(PathBuf),
}

impl Obstacle {
    pub fn at(spot: Spot, message: impl Into<String>) -> Obstacle {
        Obstacle { place: Place::At(spot), code: None, message: message.into() }
    }
}

impl<'p> Patch<'p> {
    pub fn new(program: &'p mut Program) -> Self {
        Patch { draft: Draft::new(program), kept: Vec::new(), refused: Vec::new() }
    }

    /// Call `show` afterwards.
    pub fn keep(&mut self, edit: EditId, cleared: Vec<Spot>) {
        self.kept.push(Kept { edit, cleared });
    }

    /// Drops a kept edit and the edits that were written on top of it, and shows the rest.
    pub fn refuse(&mut self, edit: EditId, obstacle: Obstacle) {
        for Kept { edit, cleared } in self.remove(&FxHashSet::from_iter([edit])) {
            self.refused.push(Refused { edit, findings: cleared, obstacle: obstacle.clone() });
        }
        self.show(&[]);
    }

    /// Takes `edits` out of the kept edits, with the edits that were written on top of them.
    pub fn remove(&mut self, edits: &FxHashSet<EditId>) -> Vec<Kept> {
        let (draft, mut removed) = (&self.draft, Regions::default());
        let goes = |kept: &mut Kept| {
            let regions = || draft.edit(kept.edit).regions();
            let goes = edits.contains(&kept.edit) || regions().any(|region| removed.touches(region));
            removed.extend(regions().filter(|_| goes));
            goes
        };
        self.kept.extract_if(.., goes).collect()
    }

    pub fn edits(&self) -> Vec<EditId> {
        self.kept.iter().map(|kept| kept.edit).collect()
    }

    pub fn cleared(&self) -> FxHashSet<Spot> {
        self.kept.iter().flat_map(|kept| &kept.cleared).copied().collect()
    }

    /// Lays the kept edits and `more` over the program. Returns the files that cannot take their edits.
    pub fn show(&mut self, more: &[EditId]) -> Vec<FileId> {
        self.draft.show(&[&self.edits(), more].concat())
    }

    /// The files that differ from the disk in what the draft shows, named from `root` and sorted by name.
    pub fn changes(&self, root: &Path) -> Result<Vec<Change>, Error> {
        let mut changes = Vec::new();
        for (id, splices) in self.draft.changes() {
            let path = &self.draft.program().file(id).path;
            let splices: Vec<_> = splices.map(|splice| (splice.region.range(), &*splice.text)).collect();
            changes.push(Change::new(&paths::relative(root, path), path, self.draft.source(id), &splices)?);
        }
        changes.sort_by(|one, other| one.name.cmp(&other.name));
        Ok(changes)
    }
}
