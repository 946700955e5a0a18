//! Asks the checker questions, and returns plain data.
//!
//! A checker's answers can depend on what it was asked before, as the compiler's do. So the files of a project are cut
//! into batches by their size alone, and each batch gets fresh checkers: no result depends on threads or shards.

pub mod annotations;
mod checkers;
mod findings;
pub mod lookup;
mod outcome;
pub mod reasons;
mod supertypes;
mod variances;
pub mod views;

use std::panic::{AssertUnwindSafe, catch_unwind};

use bumpalo::Bump;
use rayon::prelude::*;

pub use checkers::Checkers;
pub use outcome::*;

use crate::checker::SiteFilter;
use crate::program::{Environment, FileId, SourceFile};

/// A batch aims at this many nodes. Smaller ones spread better, and repeat more work on the types that they share.
const BATCH_NODES: usize = 150_000;

/// A project of at least this many nodes is worth two threads.
const SPLIT_NODES: usize = 10_000;

/// The files of one project that are to be audited.
pub struct Job<'p> {
    pub environment: Environment<'p>,
    pub files: Vec<FileId>,
}

struct Batch<'p> {
    environment: Environment<'p>,
    files: Vec<&'p SourceFile>,
    nodes: usize,
}

/// Checks every job on the current thread pool. Calls `on_file` as each file is done. Sorted by file.
pub fn check(jobs: &[Job<'_>], on_file: &(dyn Fn() + Sync)) -> Vec<(FileId, FileOutcome)> {
    let mut batches: Vec<Batch<'_>> = jobs.iter().flat_map(batches_of).collect();
    batches.sort_by_key(|batch| std::cmp::Reverse(batch.nodes));
    let Some(first) = jobs.first() else { return Vec::new() };
    let filter = SiteFilter::new(first.environment.program.files().iter());
    let mut outcomes: Vec<_> =
        batches.iter().par_bridge().flat_map_iter(|batch| check_batch(batch, &filter, on_file)).collect();
    outcomes.sort_by_key(|(file, _)| *file);
    outcomes
}

/// Neighbouring files stay together, since they tend to use the same types.
fn batches_of<'p>(job: &Job<'p>) -> Vec<Batch<'p>> {
    let files = job.files.iter().map(|&id| job.environment.program.file(id));
    let total: usize = files.clone().map(|file| file.syntax.nodes.len()).sum();
    let count = if total < SPLIT_NODES { 1 } else { total.div_ceil(BATCH_NODES).next_multiple_of(2) };
    let mut batches: Vec<Batch<'p>> =
        (0..count).map(|_| Batch { environment: job.environment, files: Vec::new(), nodes: 0 }).collect();
    let mut before = 0;
    for file in files {
        let batch = &mut batches[(before * count / total.max(1)).min(count - 1)];
        batch.files.push(file);
        batch.nodes += file.syntax.nodes.len();
        before += file.syntax.nodes.len();
    }
    batches
}

/// A panic costs one file. The checkers that it may have left half-way are replaced.
fn check_batch(batch: &Batch<'_>, filter: &SiteFilter, on_file: &(dyn Fn() + Sync)) -> Vec<(FileId, FileOutcome)> {
    let arena = Bump::new();
    let mut checkers = Checkers::new(batch.environment, &arena);
    let check = |file: &&SourceFile| {
        let file = batch.environment.program.file(file.id);
        let outcome = catch_unwind(AssertUnwindSafe(|| check_file(&checkers, file, filter))).unwrap_or_else(|panic| {
            checkers = Checkers::new(batch.environment, &arena);
            let message =
                panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
            FileOutcome { crash: Some(message.unwrap_or("unknown cause").to_owned()), ..FileOutcome::default() }
        });
        on_file();
        (file.id, outcome)
    };
    batch.files.iter().map(check).collect()
}

fn check_file<'p>(checkers: &Checkers<'p>, file: &'p SourceFile, filter: &SiteFilter) -> FileOutcome {
    let mut outcome = FileOutcome::default();
    if !file.syntax.unchecked && !(file.is_declaration && checkers.environment.options.skip_lib_check) {
        findings::find_in(checkers, file, filter, &mut outcome);
        supertypes::find_in(checkers, file, &mut outcome);
    }
    outcome.variance = variances::rows_of(checkers, file);
    outcome
}
