//! Asks only what the flag breaks, for files that count for a verdict and are not reported on.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::findings::{self, Skipping};
use super::{Checkers, FileOutcome, arena};
use crate::program::{Environment, FileId};

/// Checks the files in order, with one set of checkers. There is no outcome for a file whose check panicked.
pub fn check_flag(environment: Environment<'_>, files: &[FileId]) -> Vec<(FileId, Option<FileOutcome>)> {
    let arena = arena::for_nodes(files.iter().map(|&id| environment.program.file(id).syntax.nodes.len()).sum());
    let mut checkers = Checkers::new(environment, &arena);
    let check = |&id: &FileId| {
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let (file, mut outcome) = (environment.program.file(id), FileOutcome::default());
            if !file.syntax.unchecked {
                findings::find_in(&checkers, file, Skipping::ByNotes, &mut outcome);
            }
            outcome
        }));
        (id, outcome.inspect_err(|_| checkers = Checkers::new(environment, &arena)).ok())
    };
    files.iter().map(check).collect()
}
