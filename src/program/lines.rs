//! The line tables of a program's files.

use std::sync::OnceLock;

use super::{FileId, Program};
use crate::discover::LineIndex;

/// Builds a file's table when it is first asked for: most dependencies never need one.
pub struct Lines<'p> {
    program: &'p Program,
    tables: Vec<OnceLock<LineIndex<'p>>>,
}

impl<'p> Lines<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, tables: program.slots().iter().map(|_| OnceLock::new()).collect() }
    }

    pub fn of(&self, file: FileId) -> &LineIndex<'p> {
        self.tables[self.program.slot(file).whole().0 as usize]
            .get_or_init(|| LineIndex::new(&self.program.file(file).text))
    }
}
