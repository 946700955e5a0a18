//! Positions as the protocol counts them, and how an offset moves from one version of a text to another.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use similar::{DiffTag, TextDiff};

/// What a column counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
}

/// Both from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Position {
    pub line: u32,
    pub character: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Extent {
    pub start: Position,
    pub end: Position,
}

impl Extent {
    /// Touching counts, since a cursor at the end of a word is on that word.
    pub fn meets(self, other: Extent) -> bool {
        self.start <= other.end && other.start <= self.end
    }
}

/// The line starts of a text. Unlike the compiler, the protocol ends no line at U+2028 or U+2029.
pub struct Grid<'t> {
    text: &'t str,
    starts: Vec<usize>,
    encoding: Encoding,
}

impl<'t> Grid<'t> {
    pub fn new(text: &'t str, encoding: Encoding) -> Self {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        Grid { text, starts: std::iter::once(0).chain(ends.map(|at| at + 1)).collect(), encoding }
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let character: usize = self.text[self.starts[line]..offset].chars().map(|char| self.width(char)).sum();
        Position { line: line as u32, character: character as u32 }
    }

    /// A position past the end of its line, or of the text, stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line as usize) else { return self.text.len() };
        let mut column = 0;
        let found = self.text[start..].char_indices().find(|&(_, char)| {
            column += self.width(char);
            column > position.character as usize || matches!(char, '\n' | '\r')
        });
        found.map_or(self.text.len(), |(at, _)| start + at)
    }

    fn width(&self, char: char) -> usize {
        match self.encoding {
            Encoding::Utf8 => char.len_utf8(),
            Encoding::Utf16 => char.len_utf16(),
        }
    }
}

/// The parts that differ between two texts, in order: each as a range of the old text and one of the new.
pub struct Shift(Vec<(Range<usize>, Range<usize>)>);

impl Shift {
    pub fn between(old: &str, new: &str) -> Shift {
        if old == new {
            return Shift(Vec::new());
        }
        let [old_lines, new_lines] = [old, new].map(|text| Grid::new(text, Encoding::Utf8));
        let bytes = |grid: &Grid<'_>, lines: Range<usize>| {
            let start = |line: usize| grid.starts.get(line).copied().unwrap_or(grid.text.len());
            start(lines.start)..start(lines.end)
        };
        let diff = TextDiff::from_lines(old, new);
        let changes = diff.ops().iter().filter(|op| op.tag() != DiffTag::Equal).map(|op| {
            let (from, to) = (bytes(&old_lines, op.old_range()), bytes(&new_lines, op.new_range()));
            let (before, after) = (&old.as_bytes()[from.clone()], &new.as_bytes()[to.clone()]);
            let is_same = |(left, right): &(&u8, &u8)| left == right;
            let prefix = before.iter().zip(after).take_while(is_same).count();
            let suffix = before[prefix..].iter().rev().zip(after[prefix..].iter().rev()).take_while(is_same).count();
            (from.start + prefix..from.end - suffix, to.start + prefix..to.end - suffix)
        });
        Shift(changes.collect())
    }

    /// An offset within a part that was replaced stays within what replaced it.
    pub fn apply(&self, offset: usize) -> usize {
        match self.0[..self.0.partition_point(|(old, _)| old.start <= offset)].last() {
            Some((old, new)) if offset < old.end => new.end.min(new.start + (offset - old.start)),
            Some((old, new)) => new.end + (offset - old.end),
            None => offset,
        }
    }
}
