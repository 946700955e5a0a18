//! Cuts the work into batches, each of which gets fresh checkers.
//!
//! A checker's answers can depend on what it was asked before, as the compiler's do. So a project is cut by its own
//! size alone: no result depends on the threads, or on which other projects are in the run.

use crate::program::{AuditedProject, Environment, SourceFile};

/// A batch aims at this many nodes. Smaller ones spread better, and repeat more work on the types that they share.
const BATCH_NODES: usize = 150_000;

/// A project of at least this many nodes is worth several threads.
const SPLIT_NODES: usize = 10_000;

pub struct Batch<'p> {
    pub environment: Environment<'p>,
    pub files: Vec<&'p SourceFile>,
    pub nodes: usize,
}

pub fn batches_of<'p>(project: &AuditedProject<'p>) -> Vec<Batch<'p>> {
    let files: Vec<&SourceFile> = project.files.iter().map(|&id| project.environment.program.file(id)).collect();
    let total: usize = files.iter().map(|file| file.syntax.nodes.len()).sum();
    let count = if total < SPLIT_NODES { 1 } else { total.div_ceil(BATCH_NODES).next_multiple_of(2) };
    let empty = |_| Batch { environment: project.environment, files: Vec::new(), nodes: 0 };
    let mut batches: Vec<Batch<'p>> = (0..count).map(empty).collect();
    // Neighbouring files stay together, since they tend to use the same types.
    let mut before = 0;
    for file in files {
        let batch = &mut batches[(before * count / total.max(1)).min(count - 1)];
        batch.files.push(file);
        batch.nodes += file.syntax.nodes.len();
        before += file.syntax.nodes.len();
    }
    batches
}
