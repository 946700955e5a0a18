//! The check that the compiler makes of an `in` or `out` annotation.

use super::known::Markers;
use super::positions::Position;
use super::prelude::*;

impl<'p> Checker<'p> {
    /// Whether a declaration's members allow `parameter` to stand at `position` alone. Unlike a measurement, this
    /// assumes nothing of a cycle. The markers are new, so that no comparison which trusted the annotation is reused.
    pub fn allows_annotation(&self, symbol: Sym<'p>, parameter: Ty<'p>, position: Position) -> bool {
        let Markers { narrow, wide, .. } = self.new_markers();
        let check = || {
            let [narrow, wide] = [narrow, wide].map(|marker| self.marker_instance(symbol, parameter, marker));
            if position == Position::OUT { self.is_assignable(narrow, wide) } else { self.is_assignable(wide, narrow) }
        };
        self.aside(|| self.budgeted(check)).0
    }

    /// Whether the measured variance allows a direction that the members do not, as it can in a cycle. `position` is
    /// the parameter's by the table, which shows the directions that need no check.
    pub fn is_measured_too_generously(&self, symbol: Sym<'p>, parameter: Ty<'p>, position: Position) -> bool {
        let measured = self.implied_variance(symbol, parameter);
        [(measured.rises, Position::OUT), (measured.falls, Position::IN)].into_iter().any(|(is_allowed, alone)| {
            is_allowed && !alone.contains(position) && !self.allows_annotation(symbol, parameter, alone)
        })
    }
}
