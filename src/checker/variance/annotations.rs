//! The check that the compiler makes of an `in` or `out` annotation.

use super::Generic;
use crate::checker::known::Markers;
use crate::checker::positions::Position;
use crate::checker::prelude::*;

impl<'p> Generic<'_, 'p> {
    /// Whether a declaration's members allow `parameter` to stand at `position` alone. Unlike a measurement, this
    /// assumes nothing of a cycle. The markers are new, so that no comparison which trusted the annotation is reused.
    pub fn allows_annotation(self, parameter: Ty<'p>, position: Position) -> bool {
        let checker = self.checker;
        let Markers { narrow, wide, .. } = checker.new_markers();
        let check = || {
            let [narrow, wide] = [narrow, wide].map(|marker| self.marker_instance(parameter, marker));
            if position == Position::OUT {
                checker.is_assignable(narrow, wide)
            } else {
                checker.is_assignable(wide, narrow)
            }
        };
        Notes::capture(|| checker.limits.budgeted(check)).0
    }

    /// Whether the measured variance allows a direction that the members do not, as it can in a cycle. `position` is
    /// the parameter's by the table, which shows the directions that need no check.
    pub fn is_measured_too_generously(self, parameter: Ty<'p>, position: Position) -> bool {
        let measured = self.implied_variance(parameter);
        [(measured.covariant, Position::OUT), (measured.contravariant, Position::IN)].into_iter().any(
            |(is_allowed, alone)| is_allowed && !alone.contains(position) && !self.allows_annotation(parameter, alone),
        )
    }
}
