//! Asks the checker questions, and returns plain data.

pub mod annotations;
pub mod changes;
mod checkers;
pub mod cursor;
mod describe;
mod findings;
mod imports;
pub mod judge;
pub mod lookup;
mod measurements;
mod outcome;
mod places;
pub mod reasons;
mod remedies;
pub mod risk;
pub mod runner;
mod supertypes;
mod trace;
mod tracing;
mod variances;
pub mod views;

pub use checkers::Checkers;
pub use judge::Tier;
pub use outcome::*;
pub use places::{owner_of, source_name_of};
pub use trace::*;

use self::runner::Done;
use crate::program::{AuditedProject, FileId, SourceFile, Workload};

/// How much to find out about a file. Each takes in those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    FunctionTier,
    EveryRule,
    Variance,
}

/// Checks every project on the current thread pool. Calls `on_file` as each file is done. Sorted by file.
pub fn check(
    projects: &[AuditedProject<'_>],
    detail: Detail,
    on_file: &(dyn Fn() + Sync),
) -> Vec<(FileId, FileOutcome)> {
    tracing::trace_if_asked(projects);
    let workloads: Vec<_> = projects.iter().map(|one| Workload::of_whole_files(one.environment, one.files)).collect();
    let done = runner::run(&workloads, on_file, |checkers, file| check_file(checkers, file, detail));
    let mut outcomes: Vec<_> = done.into_iter().map(|done| (done.file, done.outcome())).collect();
    outcomes.sort_by_key(|(file, _)| *file);
    outcomes
}

pub fn check_file<'p>(checkers: &Checkers<'p>, file: &'p SourceFile, detail: Detail) -> FileOutcome {
    let mut outcome = FileOutcome { is_function_tier_only: detail == Detail::FunctionTier, ..FileOutcome::default() };
    if checkers.environment.reports_in(file) {
        let up_to = if detail == Detail::FunctionTier { Tier::Function } else { Tier::Method };
        findings::find_in(checkers, file, up_to, &mut outcome);
        outcome.missing_exports = imports::missing_in(checkers, file);
        if detail >= Detail::EveryRule {
            supertypes::find_in(checkers, file, &mut outcome);
            risk::containers::find_in(checkers, file, &mut outcome);
        }
    }
    if detail == Detail::Variance && !checkers.must_start_over() {
        outcome.variance = variances::rows_of(checkers, file);
    }
    outcome
}

impl Done<FileOutcome> {
    pub fn outcome(self) -> FileOutcome {
        self.result.unwrap_or_else(|message| FileOutcome { crash: Some(message), ..FileOutcome::default() })
    }
}
