//! The edited files as the compiler is shown them, and the way back from their lines to the lines on disk.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use similar::{Algorithm, DiffOp, DiffTag};

use crate::audit::confirm::Diagnostic;
use crate::discover::{self, LineIndex};
use crate::fix::write::Change;

/// Lines of a file on disk, from 1.
pub type Lines = RangeInclusive<u32>;

pub fn overlap(one: &Lines, other: &Lines) -> bool {
    one.start() <= other.end() && other.start() <= one.end()
}

/// By the file's name in the program.
#[derive(Clone, Default)]
pub struct Texts(BTreeMap<String, Edited>);

#[derive(Clone)]
struct Edited {
    change: Change,
    steps: Vec<DiffOp>,
}

/// An error in edited text.
#[derive(Clone)]
pub struct Placed {
    pub error: Diagnostic,
    /// The line on disk, or the lines that the edits and the formatter turned into the error's line.
    pub lines: Lines,
}

impl Texts {
    pub fn insert(&mut self, name: String, change: Change) {
        fn lines(text: &str) -> Vec<&str> {
            let index = LineIndex::new(text);
            (1..=index.count()).map(|line| index.text(line).trim()).collect()
        }
        let before = discover::decode(change.before.clone()).map(|decoded| decoded.text).unwrap_or_default();
        let steps = similar::capture_diff_slices(Algorithm::Patience, &lines(&before), &lines(&change.text()));
        self.0.insert(name, Edited { change, steps });
    }

    pub fn get(&self, name: &str) -> Option<&Change> {
        self.0.get(name).map(|edited| &edited.change)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&String, &Change)> {
        self.0.iter().map(|(name, edited)| (name, &edited.change))
    }

    pub fn into_changes(self) -> Vec<Change> {
        self.0.into_values().map(|edited| edited.change).filter(|change| change.before != change.after).collect()
    }

    pub fn place(&self, error: &Diagnostic) -> Placed {
        let index = (error.line as usize).saturating_sub(1);
        let step =
            self.0.get(&error.file).and_then(|file| file.steps.iter().find(|step| step.new_range().contains(&index)));
        let lines = match step.map(DiffOp::as_tag_tuple) {
            None => error.line..=error.line,
            Some((tag, old, new)) if tag == DiffTag::Equal || old.len() == new.len() => {
                let line = (old.start + index - new.start) as u32 + 1;
                line..=line
            }
            Some((_, old, _)) => old.start as u32 + 1..=old.end.max(old.start + 1) as u32,
        };
        Placed { error: error.clone(), lines }
    }

    /// The errors of these texts that `before`, the errors of the files on disk, do not account for.
    pub fn added<'d>(&self, errors: &[Diagnostic], before: impl Iterator<Item = &'d Diagnostic>) -> Vec<Placed> {
        let mut by_file: BTreeMap<&str, Vec<&Diagnostic>> = BTreeMap::new();
        before.for_each(|error| by_file.entry(&error.file).or_default().push(error));
        // The flag can change the code of an error that stays, and an emitted file's lines can move.
        let closest_first: [fn(&Placed, &Diagnostic) -> bool; 4] = [
            |new, old| new.lines.contains(&old.line) && (new.error.code, new.error.column) == (old.code, old.column),
            |new, old| new.lines.contains(&old.line) && new.error.code == old.code,
            |new, old| new.lines.contains(&old.line) && new.error.column == old.column,
            |new, old| (new.error.code, &new.error.message) == (old.code, &old.message),
        ];
        let mut added: Vec<Placed> = errors.iter().map(|error| self.place(error)).collect();
        for is_same in closest_first {
            added.retain(|new| {
                let Some(old) = by_file.get_mut(&*new.error.file) else { return true };
                old.iter().position(|old| is_same(new, old)).map(|index| old.remove(index)).is_none()
            });
        }
        added
    }
}

impl Placed {
    /// The error as it would stand on disk.
    pub fn on_disk(&self) -> Diagnostic {
        Diagnostic { line: *self.lines.start(), ..self.error.clone() }
    }
}
