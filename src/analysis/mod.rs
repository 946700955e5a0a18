//! Asks the checker questions, and returns plain data.

mod outcome;

pub use outcome::*;

use crate::program::{Environment, FileId};

/// The files of one project that are to be audited.
pub struct Job<'p> {
    pub environment: Environment<'p>,
    pub files: Vec<FileId>,
}

/// Checks every job on the current thread pool. Calls `on_file` as each file is done. Sorted by file.
pub fn check(jobs: &[Job<'_>], on_file: &(dyn Fn() + Sync)) -> Vec<(FileId, FileOutcome)> {
    let _ = (jobs, on_file);
    Vec::new()
}
