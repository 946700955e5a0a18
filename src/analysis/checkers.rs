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
    /// The file at hand has a site that a limit left undecided.
    has_met_limit: Cell<bool>,
    /// An earlier file ran into a limit, which may have left its mark in the caches.
    is_tainted: Cell<bool>,
}

impl<'p> Checkers<'p> {
    pub fn new(environment: Environment<'p>, arena: &'p Bump) -> Checkers<'p> {
        Checkers {
            environment,
            positions: RefCell::default(),
            arena,
            by_mode: Default::default(),
            has_met_limit: Cell::new(false),
            is_tainted: Cell::new(false),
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

    /// Whether this file has met a limit that may be an earlier file's. Fresh checkers then have to take it again.
    pub(super) fn must_start_over(&self) -> bool {
        self.is_tainted.get() && self.has_met_limit.get()
    }

    /// Ends a file, after which `must_start_over` can hold.
    pub(super) fn finish_file(&self) {
        self.is_tainted.set(self.is_tainted.get() | self.renew_budgets());
    }

    /// Gives the next file the whole budget. Returns whether the last file ran into a limit.
    pub fn renew_budgets(&self) -> bool {
        self.made().fold(self.has_met_limit.take(), |has_met, checker| checker.limits.renew() | has_met)
    }

    /// See `Checker::effort`.
    pub(super) fn effort(&self) -> u64 {
        self.made().map(Checker::effort).sum()
    }

    fn made(&self) -> impl Iterator<Item = &Checker<'p>> {
        self.by_mode.iter().filter_map(OnceCell::get)
    }
}
