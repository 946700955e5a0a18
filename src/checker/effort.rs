//! Bookkeeping that cuts across the checker: the step budget, limits on depth, and cycles.

use super::Mode;
use super::prelude::*;

/// The steps that one site or one variance may take. Steps, not time, so that results are the same on every run.
const STEP_BUDGET: u32 = 500_000;

/// Types that explode once do so at site after site. Each time a budget runs out the next is smaller, down to this.
const MIN_STEP_BUDGET: u32 = 8_000;
const BUDGET_DECAY: u32 = 4;

/// How deep lazy questions and expressions may nest before the answer is given up.
const MAX_DEPTH: u32 = 3_000;

/// A lazy question that can come to depend on itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Question {
    Declaration(u64),
    Property(usize),
    Alias(usize),
    DeclaredType(usize),
    Bases(usize),
    BaseConstructor(u64),
    Arguments(usize),
    Constraint(usize),
    BaseConstraint(usize),
    ReturnType(usize),
    EnumValue(u64),
}

pub struct Effort {
    budget: Cell<u32>,

    steps: Cell<u32>,
    depth: Cell<u32>,
    /// Each open question, and whether it turned out to be part of a cycle.
    open: RefCell<Vec<(Question, bool)>>,
    /// Questions below this height are hidden, and may be asked afresh.
    floor: Cell<usize>,
    /// Counts the answers that were only good for the moment. Nothing that rests on one is cached.
    tentative: Cell<u32>,
}

impl Effort {
    pub fn new(mode: Mode) -> Effort {
        // Contravariant methods are what makes types explode, so that mode starts one step down.
        let budget = Cell::new(if mode == Mode::Methods { STEP_BUDGET / BUDGET_DECAY } else { STEP_BUDGET });
        let (steps, depth, open, floor, tentative) = Default::default();
        Effort { budget, steps, depth, open, floor, tentative }
    }
}

impl<'p> Checker<'p> {
    pub fn note(&self, notes: Notes) {
        notes.leave();
    }

    /// Notes that the answer rests on `ty`, if that is undecided.
    pub fn note_doubt(&self, ty: Ty<'p>) {
        if ty.has(Traits::UNDECIDED) {
            self.note(if ty == self.known.too_complex { Notes::LIMIT } else { Notes::UNRESOLVED });
        }
    }

    /// Runs `run` and returns the notes that it left, without passing them on.
    pub fn aside<T>(&self, run: impl FnOnce() -> T) -> (T, Notes) {
        Notes::collect(run)
    }

    /// Runs `run` and returns the notes that it left, passing them on too.
    pub fn noting<T>(&self, run: impl FnOnce() -> T) -> (T, Notes) {
        let (result, notes) = self.aside(run);
        self.note(notes);
        (result, notes)
    }

    /// Runs `run` with a budget of its own.
    pub fn budgeted<T>(&self, run: impl FnOnce() -> T) -> T {
        let outer = self.effort.steps.take();
        let result = run();
        if self.effort.steps.replace(outer) >= self.effort.budget.get() {
            self.effort.budget.set(MIN_STEP_BUDGET.max(self.effort.budget.get() / BUDGET_DECAY));
        }
        result
    }

    /// Counts a step. False, with a note, once the budget is spent.
    pub fn step(&self) -> bool {
        let steps = self.effort.steps.get();
        if steps >= self.effort.budget.get() {
            self.note(Notes::LIMIT);
            return false;
        }
        self.effort.steps.set(steps + 1);
        true
    }

    /// The type of something that a limit keeps us from working out.
    pub fn give_up(&self) -> Ty<'p> {
        self.note(Notes::LIMIT);
        self.known.too_complex
    }

    /// Runs a computation that may recurse as deep as the input does.
    pub fn descend<T>(&self, run: impl FnOnce() -> T) -> Option<T> {
        let depth = self.effort.depth.get();
        if depth >= MAX_DEPTH {
            self.note(Notes::LIMIT);
            return None;
        }
        self.effort.depth.set(depth + 1);
        let result = run();
        self.effort.depth.set(depth);
        Some(result)
    }

    /// `descend` for a type.
    pub fn deeper(&self, run: impl FnOnce() -> Ty<'p>) -> Ty<'p> {
        self.descend(run).unwrap_or(self.known.too_complex)
    }

    /// `descend` for a test, which fails where it is given up.
    pub fn holds_deeper(&self, test: impl FnOnce() -> bool) -> bool {
        self.descend(test).unwrap_or(false)
    }

    /// Answers `question`, or gives `None` if the answer depends on itself.
    pub fn acyclic<T>(&self, question: Question, answer: impl FnOnce() -> T) -> Option<T> {
        {
            let mut open = self.effort.open.borrow_mut();
            let visible = &mut open[self.effort.floor.get()..];
            if let Some(start) = visible.iter().rposition(|&(asked, _)| asked == question) {
                visible[start..].iter_mut().for_each(|entry| entry.1 = true);
                self.mark_tentative();
                return None;
            }
            if open.len() >= MAX_DEPTH as usize {
                self.note(Notes::LIMIT);
                return None;
            }
            open.push((question, false));
        }
        let result = answer();
        let (_, in_cycle) = self.effort.open.borrow_mut().pop()?;
        (!in_cycle).then_some(result)
    }

    /// Whether no further question can be opened.
    pub fn is_too_deep(&self) -> bool {
        self.effort.open.borrow().len() >= MAX_DEPTH as usize
    }

    /// `acyclic` for a type: a cycle gives `any`, as it does for the compiler.
    pub fn acyclic_type(&self, question: Question, answer: impl FnOnce() -> Ty<'p>) -> Ty<'p> {
        if self.is_too_deep() {
            return self.give_up();
        }
        self.acyclic(question, answer).unwrap_or(self.known.any)
    }

    pub fn mark_tentative(&self) {
        self.effort.tentative.set(self.effort.tentative.get().wrapping_add(1));
    }

    /// Runs `run`, and says whether its result will stay true.
    pub fn checking_finality<T>(&self, run: impl FnOnce() -> T) -> (T, bool) {
        let before = self.effort.tentative.get();
        let result = run();
        (result, self.effort.tentative.get() == before)
    }

    pub fn is_open(&self, question: Question) -> bool {
        self.effort.open.borrow()[self.effort.floor.get()..].iter().any(|&(asked, _)| asked == question)
    }

    /// Computes a value, and gives it to `store` if it will stay true.
    pub fn store_if_final<T: Copy>(&self, compute: impl FnOnce() -> T, store: impl FnOnce(Noted<T>) -> T) -> T {
        let (value, is_final) = self.checking_finality(|| Noted::record(compute));
        if is_final { store(value) } else { value.read() }
    }

    /// Runs `run` as if no question were open.
    pub fn afresh<T>(&self, run: impl FnOnce() -> T) -> T {
        let floor = self.effort.floor.replace(self.effort.open.borrow().len());
        let result = run();
        self.effort.floor.set(floor);
        result
    }
}
