//! Puts checkers to work on many files, on the current thread pool.

use std::cmp::Reverse;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::prelude::*;

use super::{Checkers, arena};
use crate::error::panic_message;
use crate::program::{FileId, SourceFile, Workload};

/// What became of one file of one workload.
pub struct Done<T> {
    /// An index into the workloads.
    pub workload: usize,
    pub file: FileId,
    /// The message of a panic, which costs one file.
    pub result: Result<T, String>,
}

/// Calls `work` on each file, and then `on_file`. `work` may be called twice for a file. Sorted by workload and file.
pub fn run<T: Send>(
    workloads: &[Workload<'_>],
    on_file: &(dyn Fn() + Sync),
    work: impl for<'p> Fn(&Checkers<'p>, &'p SourceFile) -> T + Sync,
) -> Vec<Done<T>> {
    let cut =
        workloads.iter().enumerate().flat_map(|(index, all)| all.batches().into_iter().map(move |one| (index, one)));
    let mut batches: Vec<(usize, Workload<'_>)> = cut.collect();
    batches.sort_by_cached_key(|(_, batch)| Reverse(batch.nodes()));
    let run_batch = |(workload, batch): &(usize, Workload<'_>)| {
        let mut done = Vec::with_capacity(batch.files.len());
        while done.len() < batch.files.len() {
            let arena = arena::for_nodes(batch.nodes());
            let checkers = Checkers::new(batch.environment, &arena);
            let mut has_given_up = false;
            for &(file, _) in &batch.files[done.len()..] {
                let result = catch_unwind(AssertUnwindSafe(|| work(&checkers, batch.environment.program.file(file))));
                // The limit may be one that an earlier file left in the caches, so fresh checkers take this file again.
                if has_given_up && checkers.has_met_limit() {
                    break;
                }
                has_given_up |= checkers.renew_budgets();
                let result = result.map_err(|panic| panic_message(&*panic).unwrap_or("unknown cause").to_owned());
                let may_be_half_way = result.is_err();
                done.push(Done { workload: *workload, file, result });
                on_file();
                if may_be_half_way {
                    break;
                }
            }
        }
        done
    };
    let mut done: Vec<Done<T>> = batches.iter().par_bridge().flat_map_iter(run_batch).collect();
    done.sort_by_key(|done| (done.workload, done.file));
    done
}
