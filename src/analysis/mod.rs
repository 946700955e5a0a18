//! Asks the checker questions, and returns plain data.

pub mod annotations;
mod arena;
mod batches;
pub mod changes;
mod checkers;
mod describe;
mod expectations;
mod findings;
mod flag;
mod imports;
pub mod lookup;
mod measurements;
mod outcome;
mod places;
pub mod reasons;
mod remedies;
mod supertypes;
mod trace;
mod tracing;
mod variances;
mod verdicts;
pub mod views;

use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::prelude::*;

pub use checkers::Checkers;
pub use flag::check_flag;
pub use outcome::*;
pub use places::owner_of;
pub use trace::*;

use self::batches::Batch;
use self::findings::Skipping;
use crate::error::panic_message;
use crate::program::{AuditedProject, FileId, SourceFile};

/// Checks every project on the current thread pool. Calls `on_file` as each file is done. Sorted by file.
pub fn check(projects: &[AuditedProject<'_>], on_file: &(dyn Fn() + Sync)) -> Vec<(FileId, FileOutcome)> {
    tracing::trace_if_asked(projects);
    let skipping = if std::env::var_os("BIVAR_NO_SKIPPING").is_some() { Skipping::Off } else { Skipping::ByNotes };
    let mut batches: Vec<Batch<'_>> = projects.par_iter().flat_map_iter(batches::batches_of).collect();
    batches.sort_by_key(|batch| std::cmp::Reverse(batch.nodes));
    let mut outcomes: Vec<_> =
        batches.iter().par_bridge().flat_map_iter(|batch| check_batch(batch, skipping, on_file)).collect();
    outcomes.sort_by_key(|(file, _)| *file);
    outcomes
}

/// A panic costs one file. The checkers that it may have left half-way are replaced.
fn check_batch(batch: &Batch<'_>, skipping: Skipping, on_file: &(dyn Fn() + Sync)) -> Vec<(FileId, FileOutcome)> {
    let arena = arena::for_nodes(batch.nodes);
    let mut checkers = Checkers::new(batch.environment, &arena);
    let check = |&file: &&SourceFile| {
        let file = batch.environment.program.file(file.id);
        let outcome =
            catch_unwind(AssertUnwindSafe(|| check_file(&checkers, file, skipping))).unwrap_or_else(|panic| {
                checkers = Checkers::new(batch.environment, &arena);
                let message = panic_message(&*panic);
                FileOutcome { crash: Some(message.unwrap_or("unknown cause").to_owned()), ..FileOutcome::default() }
            });
        on_file();
        (file.id, outcome)
    };
    batch.files.iter().map(check).collect()
}

fn check_file<'p>(checkers: &Checkers<'p>, file: &'p SourceFile, skipping: Skipping) -> FileOutcome {
    let mut outcome = FileOutcome::default();
    if !(file.syntax.unchecked || file.is_declaration && checkers.environment.options.skip_lib_check) {
        findings::find_in(checkers, file, skipping, &mut outcome);
        outcome.missing_exports = imports::missing_in(checkers, file);
        supertypes::find_in(checkers, file, &mut outcome);
    }
    outcome.variance = variances::rows_of(checkers, file);
    outcome
}
