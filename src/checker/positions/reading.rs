//! The table of positions as `Aim::Reading` has it: without writes, and with the direction that an `infer` gives.

use super::{Part, Position, Subject, Via};
use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    /// Adjusts the `parts` of `subject`.
    pub(super) fn keep_readings(&self, subject: Subject<'p>, parts: &mut Vec<Part<'p>>) {
        let via = |part: &Part<'p>| part.link.map(|link| link.via);
        parts.retain(|part| !via(part).is_some_and(|via| via.is_write() || matches!(via, Via::Constraint(_))));
        let ty = match subject {
            Subject::Type(ty) => ty,
            Subject::Declaration(symbol) => self.declared_type(symbol),
            _ => return,
        };
        let Kind::Conditional(conditional) = ty.kind else { return };
        let is_checked =
            |part: &&mut Part<'p>| via(part) == Some(Via::Test) && part.subject == Subject::Type(conditional.check);
        for part in parts.iter_mut().filter(is_checked) {
            let root = conditional.root;
            let through = |inferred| {
                self.direction_in(root.extends, inferred)
                    .then(self.direction_in(self.type_of_node(root.then), inferred))
            };
            // `K extends Kind<infer Made> ? Made : never` takes a part out of `K`, and so rises with it.
            let position: Position = root.inferred.iter().map(|&inferred| through(inferred)).collect();
            part.position = if position.is_empty() { part.position } else { position };
        }
    }

    /// Where `parameter` stands in `ty`, by the compiler's measure. A further conditional type passes it on.
    fn direction_in(&self, ty: Ty<'p>, parameter: Ty<'p>) -> Position {
        let measured = self.variance_in(ty, parameter);
        match (measured.covariant, measured.contravariant) {
            _ if measured.is_independent => Position::empty(),
            (true, _) => Position::OUT,
            (false, true) => Position::IN,
            (false, false) => Position::INVARIANT,
        }
    }
}
