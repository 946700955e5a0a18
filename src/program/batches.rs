//! Cuts the files of one build into batches, each of which gets fresh checkers.
//!
//! A checker's answers can depend on what it was asked before, as the compiler's do. So the cut depends on the sizes of
//! the build's own files alone: no result depends on the threads, or on which other builds are in the run.

use super::{Environment, FileId};

/// A batch aims at this many nodes. Smaller ones spread better, and repeat more work on the types that they share.
const BATCH_NODES: usize = 150_000;

/// Work on at least this many nodes is worth several threads.
const SPLIT_NODES: usize = 8_000;

/// Files to look at as one build sees them.
#[derive(Clone)]
pub struct Workload<'p> {
    pub environment: Environment<'p>,
    /// Each with about how many of its nodes will be checked.
    pub files: Vec<(FileId, usize)>,
}

impl<'p> Workload<'p> {
    pub fn of_whole_files(environment: Environment<'p>, files: &[FileId]) -> Workload<'p> {
        let sized = |&id: &FileId| (id, environment.program.file(id).syntax.nodes.len());
        Workload { environment, files: files.iter().map(sized).collect() }
    }

    pub fn nodes(&self) -> usize {
        self.files.iter().map(|(_, nodes)| nodes).sum()
    }

    pub fn batch_count(&self) -> usize {
        let total = self.nodes();
        if total < SPLIT_NODES { 1 } else { total.div_ceil(BATCH_NODES).next_multiple_of(2) }
    }

    /// Neighbouring files stay together, since they tend to use the same types.
    pub fn batches(&self) -> Vec<Workload<'p>> {
        let (total, count) = (self.nodes(), self.batch_count());
        let mut batches = vec![Workload { environment: self.environment, files: Vec::new() }; count];
        let mut before = 0;
        for &(file, nodes) in &self.files {
            batches[(before * count / total.max(1)).min(count - 1)].files.push((file, nodes));
            before += nodes;
        }
        batches.retain(|batch| !batch.files.is_empty());
        batches
    }
}
