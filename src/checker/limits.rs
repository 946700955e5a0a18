//! The step budget and the limit on depth. An answer that runs past either is undecided.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Mode;
use super::prelude::*;

/// The steps that one site or one variance may take. Steps, not time, so that results are the same on every run.
const STEP_BUDGET: u32 = 500_000;

/// Types that explode once do so at site after site. Each time a budget runs out, the next in that file is
/// smaller, down to this.
const MIN_STEP_BUDGET: u32 = 8_000;
const BUDGET_DECAY: u32 = 4;

/// Making a type, and all that is asked of it, takes about as long as this many steps.
const STEPS_PER_TYPE: u64 = 8;

/// How deep lazy questions and expressions may nest before the answer is given up.
pub(super) const MAX_DEPTH: u32 = 3_000;

pub struct Limits {
    whole_budget: u32,
    budget: Cell<u32>,
    steps: Cell<u32>,
    /// The steps of all the budgets that have ended.
    spent: Cell<u64>,
    depth: Cell<u32>,
    /// While an editor has set it, each budget is spent from the start.
    interrupt: Option<Arc<AtomicBool>>,
}

impl Limits {
    pub fn new(mode: Mode, interrupt: Option<Arc<AtomicBool>>) -> Limits {
        // Contravariant methods are what makes types explode, so that mode starts one step down.
        let whole_budget = if mode == Mode::Methods { STEP_BUDGET / BUDGET_DECAY } else { STEP_BUDGET };
        let (steps, spent, depth) = Default::default();
        Limits { whole_budget, budget: Cell::new(whole_budget), steps, spent, depth, interrupt }
    }

    /// Restores the whole budget. Returns whether it had shrunk.
    pub fn renew(&self) -> bool {
        self.budget.replace(self.whole_budget) < self.whole_budget
    }

    /// Runs `run` with a budget of its own.
    pub fn budgeted<T>(&self, run: impl FnOnce() -> T) -> T {
        let is_interrupted = self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
        let outer = self.steps.replace(if is_interrupted { self.whole_budget } else { 0 });
        let result = run();
        let steps = self.steps.replace(outer);
        self.spent.set(self.spent.get() + u64::from(steps));
        if steps >= self.budget.get() {
            self.budget.set(MIN_STEP_BUDGET.max(self.budget.get() / BUDGET_DECAY));
        }
        result
    }

    /// Counts a step. False, with a note, once the budget is spent.
    pub fn step(&self) -> bool {
        let steps = self.steps.get();
        if steps >= self.budget.get() {
            Notes::LIMIT.leave();
            return false;
        }
        self.steps.set(steps + 1);
        true
    }

    /// Runs a computation that may recurse as deep as the input does.
    pub fn descend<T>(&self, run: impl FnOnce() -> T) -> Option<T> {
        let depth = self.depth.get();
        if depth >= MAX_DEPTH {
            Notes::LIMIT.leave();
            return None;
        }
        self.depth.set(depth + 1);
        let result = run();
        self.depth.set(depth);
        Some(result)
    }

    /// `descend` for a test, which fails where it is given up.
    pub fn holds_within_depth(&self, test: impl FnOnce() -> bool) -> bool {
        self.descend(test).unwrap_or(false)
    }
}

impl<'p> Checker<'p> {
    /// The time that the checker has worked, estimated in steps, and so the same on every run.
    pub fn effort(&self) -> u64 {
        self.limits.spent.get() + u64::from(self.store.types_made()) * STEPS_PER_TYPE
    }

    pub(super) fn note(&self, notes: Notes) {
        notes.leave();
    }

    /// Notes that the answer rests on `ty`, if that is undecided.
    pub fn note_undecided(&self, ty: Ty<'p>) {
        if ty.has(Traits::UNDECIDED) {
            self.note(if ty == self.known.too_complex { Notes::LIMIT } else { Notes::UNRESOLVED });
        }
    }

    /// The type of something that a limit keeps us from working out.
    pub(super) fn give_up(&self) -> Ty<'p> {
        self.note(Notes::LIMIT);
        self.known.too_complex
    }

    /// `descend` for a type.
    pub(super) fn deeper(&self, run: impl FnOnce() -> Ty<'p>) -> Ty<'p> {
        self.limits.descend(run).unwrap_or(self.known.too_complex)
    }
}
