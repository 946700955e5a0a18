//! Puts checkers to work on many files, on the current thread pool.

mod arena;
mod lane;
mod meeting;

use std::cmp::Reverse;

use rayon::prelude::*;

use self::lane::Lane;
use self::meeting::{End, Meeting};
use super::Checkers;
use crate::program::{FileId, SourceFile, Workload};

/// What became of one file of one workload.
pub struct Done<T> {
    /// An index into the workloads.
    pub workload: usize,
    pub file: FileId,
    /// The message of a panic, which costs one file.
    pub result: Result<T, String>,
}

/// What is done with each file.
type Work<'w, T> = dyn for<'p> Fn(&Checkers<'p>, &'p SourceFile) -> T + Sync + 'w;

/// What one thread takes at a time.
enum Job<'j, 'p> {
    Batch(Workload<'p>),
    Half(&'j Meeting<'p>, End),
}

/// Calls `work` on each file, and then `on_file`. `work` may be called again for a file. Sorted by workload and file.
pub fn run<T: Send>(
    workloads: &[Workload<'_>],
    on_file: &(dyn Fn() + Sync),
    work: impl for<'p> Fn(&Checkers<'p>, &'p SourceFile) -> T + Sync,
) -> Vec<Done<T>> {
    // Many batches even out by themselves, and two rarely take the same time.
    let meeting = |workload: &Workload<'_>| workload.batch_count() == 2 && workload.files.len() > 2;
    let meetings: Vec<Option<Meeting<'_>>> = workloads.iter().map(|it| meeting(it).then(|| Meeting::new(it))).collect();
    let mut jobs: Vec<(usize, usize, Job<'_, '_>)> = Vec::new();
    for (index, (workload, meeting)) in workloads.iter().zip(&meetings).enumerate() {
        match meeting {
            Some(it) => {
                jobs.extend([End::Front, End::Back].map(|end| (workload.nodes() / 2, index, Job::Half(it, end))))
            }
            None => jobs.extend(workload.batches().into_iter().map(|it| (it.nodes(), index, Job::Batch(it)))),
        }
    }
    jobs.sort_by_key(|(nodes, ..)| Reverse(*nodes));
    let run_job = |(nodes, workload, job): &(usize, usize, Job<'_, '_>)| {
        let done = |(file, result)| Done { workload: *workload, file, result };
        match job {
            Job::Batch(batch) => {
                let mut lane = Lane::new(batch.environment, *nodes, &work);
                let results = batch.files.iter().map(|&(file, nodes)| (file, lane.take(file, nodes)));
                results.inspect(|_| on_file()).map(|it| (None, done(it))).collect::<Vec<_>>()
            }
            Job::Half(meeting, end) => {
                let results = meeting.run(*end, on_file, &work).into_iter();
                results.map(|(claim, file, result)| (Some(claim), done((file, result)))).collect()
            }
        }
    };
    let mut done: Vec<_> = jobs.iter().par_bridge().flat_map_iter(run_job).collect();
    done.sort_by_key(|(claim, done)| (done.workload, done.file, *claim));
    done.dedup_by_key(|(_, done)| (done.workload, done.file));
    done.into_iter().map(|(_, done)| done).collect()
}
