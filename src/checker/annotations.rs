//! The check that the compiler makes of an `in` or `out` annotation.

use super::positions::Position;
use super::prelude::*;

impl<'p> Checker<'p> {
    /// Whether a declaration's members allow `parameter` to stand at `position` alone. Unlike a measurement, this
    /// assumes nothing of a cycle. The markers are new, so that no comparison which trusted the annotation is reused.
    pub fn allows_annotation(&self, symbol: Sym<'p>, parameter: Ty<'p>, position: Position) -> bool {
        let wide = self.store.new_parameter(Atom::EMPTY, None);
        let narrow = self.store.new_parameter(Atom::EMPTY, Some(wide));
        let check = || {
            let [narrow, wide] = [narrow, wide].map(|marker| self.marker_instance(symbol, parameter, marker));
            if position == Position::OUT { self.is_assignable(narrow, wide) } else { self.is_assignable(wide, narrow) }
        };
        self.aside(|| self.budgeted(check)).0
    }
}
