//! One checker for each mode, each made when it is first needed.

use std::cell::{OnceCell, RefCell};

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
}

impl<'p> Checkers<'p> {
    pub fn new(environment: Environment<'p>, arena: &'p Bump) -> Checkers<'p> {
        Checkers { environment, positions: RefCell::default(), arena, by_mode: Default::default() }
    }

    /// Types and symbols of one checker mean nothing to another; nodes are what they share.
    pub fn get(&self, mode: Mode) -> &Checker<'p> {
        self.by_mode[mode as usize].get_or_init(|| Checker::new(self.environment, mode, self.arena))
    }
}
