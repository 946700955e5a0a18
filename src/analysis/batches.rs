//! Cuts the work into batches, each of which gets fresh checkers.
//!
//! A checker's answers can depend on what it was asked before, as the compiler's do. So a project is cut by its own
//! size alone: no result depends on the threads, or on which other projects are in the run.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::checker::SiteFilter;
use crate::program::{AuditedProject, Environment, FileId, Resolution, SourceFile};
use crate::syntax::Atom;

/// A batch aims at this many nodes. Smaller ones spread better, and repeat more work on the types that they share.
const BATCH_NODES: usize = 150_000;

/// A project of at least this many nodes is worth several threads.
const SPLIT_NODES: usize = 10_000;

/// How many imports away a method that declares `this` is looked for.
const IMPORT_HOPS: usize = 4;

pub struct Batch<'p> {
    pub environment: Environment<'p>,
    pub files: Vec<&'p SourceFile>,

    pub filter: Arc<SiteFilter>,
    pub nodes: usize,
}

/// `takes_this` has, for each file of the program, the names of its members that declare `this`.
pub fn batches_of<'p>(project: &AuditedProject<'p>, takes_this: &[Cow<'_, [Atom]>]) -> Vec<Batch<'p>> {
    let files: Vec<&SourceFile> = project.files.iter().map(|&id| project.environment.program.file(id)).collect();
    let names = nearby_files(project).into_iter().flat_map(|file| takes_this[file.0 as usize].iter());
    let filter = Arc::new(SiteFilter::new(names.copied()));
    let total: usize = files.iter().map(|file| file.syntax.nodes.len()).sum();
    let count = if total < SPLIT_NODES { 1 } else { total.div_ceil(BATCH_NODES).next_multiple_of(2) };
    let empty =
        |_| Batch { environment: project.environment, files: Vec::new(), filter: Arc::clone(&filter), nodes: 0 };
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

/// The project's files, its globals, and what lies a few imports away.
fn nearby_files(project: &AuditedProject<'_>) -> FxHashSet<FileId> {
    let mut found: FxHashSet<FileId> = project.files.iter().copied().collect();
    let mut frontier = project.files.to_vec();
    for _ in 0..IMPORT_HOPS {
        let imports = frontier.iter().flat_map(|&file| project.environment.program.slot(file).resolutions());
        let files =
            imports.filter_map(|resolution| if let Resolution::File(file) = *resolution { Some(file) } else { None });
        frontier = files.filter(|&file| found.insert(file)).collect();
    }
    found.extend(project.environment.sources());
    found
}
