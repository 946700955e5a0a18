//! Checkers that take one file after another, and are replaced when their caches can no longer be trusted.

use std::panic::{AssertUnwindSafe, catch_unwind};

use bumpalo::Bump;

use super::{Work, arena};
use crate::analysis::Checkers;
use crate::error::panic_message;
use crate::program::{Environment, FileId};

/// Checking a node takes about as long as this many steps, beside the types that it makes.
const STEPS_PER_NODE: u64 = 4;

self_cell::self_cell!(
    struct Crew<'p> {
        owner: (Environment<'p>, Bump),
        #[not_covariant]
        dependent: Checkers,
    }
);

pub struct Lane<'l, T> {
    environment: Environment<'l>,
    /// About how many nodes it will check.
    nodes: usize,
    work: &'l Work<'l, T>,
    crew: Option<Crew<'l>>,
    /// A measure of the time that it has worked, which is the same on every run.
    pub effort: u64,
}

impl<'l, T> Lane<'l, T> {
    pub fn new(environment: Environment<'l>, nodes: usize, work: &'l Work<'l, T>) -> Self {
        Lane { environment, nodes, work, crew: None, effort: 0 }
    }

    /// Works on a file, of which about `nodes` are checked. The error is the message of a panic.
    pub fn take(&mut self, file: FileId, nodes: usize) -> Result<T, String> {
        self.effort += nodes as u64 * STEPS_PER_NODE;
        loop {
            let crew = self.crew.take().unwrap_or_else(|| {
                let owner = (self.environment, arena::for_nodes(self.nodes));
                Crew::new(owner, |(environment, arena)| Checkers::new(*environment, arena))
            });
            let result = crew.with_dependent(|_, checkers| {
                let (before, file) = (checkers.effort(), checkers.environment.program.file(file));
                let result = catch_unwind(AssertUnwindSafe(|| (self.work)(checkers, file)));
                self.effort += checkers.effort() - before;
                (!checkers.must_start_over()).then_some(result).inspect(|_| checkers.finish_file())
            });
            if let Some(result) = result {
                // A panic may have left the checkers half-way.
                self.crew = result.is_ok().then_some(crew);
                return result.map_err(|panic| panic_message(&*panic).unwrap_or("unknown cause").to_owned());
            }
        }
    }
}
