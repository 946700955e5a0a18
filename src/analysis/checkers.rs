//! One checker for each mode, each made when it is first needed.

use std::cell::{Cell, OnceCell, RefCell};

use bumpalo::Bump;

use crate::checker::positions::Positions;
use crate::checker::{Checker, Mode};
use crate::program::Environment;

pub struct Checkers<'p> {
    pub environment: Environment<'p>,
    /// Goes with the checker for `Mode::Strict`.
    pub positions: RefCell<Positions<'p>>,
    arena: &'p Bump,
    by_mode: [OnceCell<Checker<'p>>; 3],
    has_met_limit: Cell<bool>,
}

impl<'p> Checkers<'p> {
    pub fn new(environment: Environment<'p>, arena: &'p Bump) -> Checkers<'p> {
        Checkers {
            environment,
            positions: RefCell::default(),
            arena,
            by_mode: Default::default(),
            has_met_limit: Cell::new(false),
        }
    }

    /// Types and symbols of one checker mean nothing to another; nodes are what they share.
    pub fn get(&self, mode: Mode) -> &Checker<'p> {
        self.by_mode[mode as usize].get_or_init(|| Checker::new(self.environment, mode, self.arena))
    }

    /// Records that a limit left a site of this file undecided.
    pub(super) fn note_limit(&self) {
        self.has_met_limit.set(true);
    }

    pub(super) fn has_met_limit(&self) -> bool {
        self.has_met_limit.get()
    }

    /// Gives the next file the whole budget. Returns whether the last file ran into a limit.
    pub(super) fn renew_budgets(&self) -> bool {
        let made = self.by_mode.iter().filter_map(OnceCell::get);
        made.fold(self.has_met_limit.take(), |has_met, checker| checker.limits.renew() | has_met)
    }
}
