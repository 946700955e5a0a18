//! An edit as plain data: the text that it replaces, and the names that it imports.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::program::{FileId, NodeRef, Resolution};
use crate::syntax::Atom;

/// Each kind is used only for what the kinds above it leave.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Repair,
    Waive,
    Suppress,
}

/// How the search treats the edits of one kind.
pub struct Policy {
    /// What the progress line says while such edits are tried.
    pub stage: &'static str,
    pub noun: &'static str,
    /// The edit changes which values a type holds. So its trial also checks code that uses the edited declaration,
    /// and it may not change the types at a site that the checker cannot judge.
    pub changes_values: bool,
    /// An edit that clears nothing alone may be one part of an edit that does. So further parts are looked for, and
    /// a refusal says nothing about other edits with the same part.
    pub comes_in_parts: bool,
    /// Each use of the edited declaration is checked less afterwards, so the uses are counted.
    pub loosens: bool,
}

impl Kind {
    pub fn policy(self) -> Policy {
        let named = |stage, noun| Policy { stage, noun, changes_values: false, comes_in_parts: false, loosens: false };
        match self {
            Kind::Repair => Policy { changes_values: true, ..named("Repairing", "repair") },
            Kind::Waive => Policy { comes_in_parts: true, loosens: true, ..named("Waiving", "waiver") },
            Kind::Suppress => named("Suppressing", "suppression"),
        }
    }
}

/// An offset in a file's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Spot {
    pub file: FileId,
    pub at: u32,
}

/// A range of a file's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Region {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Region {
    pub fn of(node: NodeRef<'_>) -> Region {
        let place = node.place();
        Region { file: node.file.id, start: place.start, end: place.end }
    }

    pub fn whole(file: FileId) -> Region {
        Region { file, start: 0, end: u32::MAX }
    }

    /// The one byte at `spot`.
    pub fn around(spot: Spot) -> Region {
        Region { file: spot.file, start: spot.at, end: spot.at + 1 }
    }

    pub fn first(self) -> Spot {
        Spot { file: self.file, at: self.start }
    }

    pub fn holds(self, spot: Spot) -> bool {
        self.file == spot.file && (self.start..self.end).contains(&spot.at)
    }

    pub fn covers(self, other: Region) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }

    /// Whether the two overlap, or one ends where the other starts.
    pub fn touches(self, other: Region) -> bool {
        self.file == other.file && self.start <= other.end && other.start <= self.end
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The union of some regions, for asking in logarithmic time whether another region touches it.
#[derive(Default)]
pub struct Regions {
    /// From the start of each merged region to its end.
    ends: BTreeMap<Spot, u32>,
}

impl Regions {
    pub fn touches(&self, region: Region) -> bool {
        self.last_touching(region).is_some()
    }

    pub fn holds(&self, spot: Spot) -> bool {
        self.ends.range(..=spot).next_back().is_some_and(|(start, &end)| start.file == spot.file && spot.at < end)
    }

    fn last_touching(&self, region: Region) -> Option<Region> {
        let (start, &end) = self.ends.range(..=Spot { file: region.file, at: region.end }).next_back()?;
        Some(Region { file: start.file, start: start.at, end }).filter(|last| last.touches(region))
    }
}

impl Extend<Region> for Regions {
    fn extend<I: IntoIterator<Item = Region>>(&mut self, regions: I) {
        for mut region in regions {
            while let Some(other) = self.last_touching(region) {
                self.ends.remove(&other.first());
                region = Region { start: region.start.min(other.start), end: region.end.max(other.end), ..region };
            }
            self.ends.insert(region.first(), region.end);
        }
    }
}

/// Puts `text` in place of `region`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Splice {
    pub region: Region,
    pub text: String,
}

impl Splice {
    pub fn new(file: FileId, range: Range<usize>, text: impl Into<String>) -> Splice {
        Splice { region: Region { file, start: range.start as u32, end: range.end as u32 }, text: text.into() }
    }

    pub fn insert(file: FileId, at: usize, text: impl Into<String>) -> Splice {
        Splice::new(file, at..at, text)
    }

    pub fn replace(node: NodeRef<'_>, text: impl Into<String>) -> Splice {
        Splice { region: Region::of(node), text: text.into() }
    }
}

/// A name that an edit needs in `file`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    pub file: FileId,
    pub local: Atom,
    pub form: ImportForm,
    pub specifier: String,
    pub resolution: Resolution,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImportForm {
    Named,
    Default,
    Namespace,
}

/// Who can see an edit. Each level includes the one before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exposure {
    /// It lies in code whose types go nowhere, so only its own file can.
    #[default]
    Sealed,
    /// It may change a type that is inferred for something which other files use.
    Inferred,
    /// It changes a type that the file exports.
    Exported,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Reach {
    pub uses: usize,
    /// Those of the uses that name a type.
    pub of_type: usize,
}

#[derive(Clone, Debug)]
pub struct Edit {
    pub kind: Kind,
    pub title: String,
    /// The first is where the edit is said to stand.
    pub splices: Vec<Splice>,
    pub imports: Vec<Import>,
    pub exposure: Exposure,
    /// For a waiver, the uses of what it loosens.
    pub reach: Option<Reach>,
}

impl Edit {
    pub fn new(kind: Kind, title: String, splices: Vec<Splice>) -> Edit {
        Edit { kind, title, splices, imports: Vec::new(), exposure: Exposure::Sealed, reach: None }
    }

    /// An edit that no proposer made, so that any file which imports its files may see it.
    pub fn ready_made(title: String, splices: Vec<Splice>) -> Edit {
        Edit { exposure: Exposure::Exported, ..Edit::new(Kind::Repair, title, splices) }
    }

    /// Where the edit is said to stand.
    pub fn spot(&self) -> Spot {
        self.splices[0].region.first()
    }

    pub fn regions(&self) -> impl Iterator<Item = Region> {
        self.splices.iter().map(|splice| splice.region)
    }

    pub fn touches(&self, other: &Edit) -> bool {
        self.splices.iter().any(|ours| other.splices.iter().any(|theirs| ours.region.touches(theirs.region)))
    }

    pub fn files(&self) -> impl Iterator<Item = FileId> {
        self.splices.iter().map(|splice| splice.region.file)
    }
}
