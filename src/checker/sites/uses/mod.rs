//! Errors that are not about two types. The flag causes them only by changing a type further up.

mod access;
mod control;
mod destructuring;
mod operators;
mod protocols;
mod types;
mod visibility;

use super::{Blame, Site, code};
use crate::checker::narrowing::Facts;
use crate::checker::prelude::*;

impl<'p> Site<'_, 'p> {
    /// Reports a value that may be `null`, `undefined` or anything. Gives what the compiler goes on with, if anything.
    pub(super) fn require_present(&mut self, value: NodeRef<'p>, ty: Ty<'p>) -> Option<Ty<'p>> {
        let codes = match value.is_entity_name() {
            true => [code::UNKNOWN_VALUE, code::NULL_NAME, code::UNDEFINED_NAME, code::NULLISH_NAME],
            false => [code::UNKNOWN_OBJECT, code::NULL_OBJECT, code::UNDEFINED_OBJECT, code::NULLISH_OBJECT],
        };
        self.require_present_as(value, ty, codes)
    }

    /// `codes` are for `unknown`, `null`, `undefined`, and the last two together.
    pub(super) fn require_present_as(&mut self, value: NodeRef<'p>, ty: Ty<'p>, codes: [u16; 4]) -> Option<Ty<'p>> {
        let checker = self.checker;
        let may_be_absent = match checker.options.strict_null_checks {
            true => ty.may_be(Flags::UNKNOWN | Flags::NULLABLE | Flags::INSTANTIABLE),
            false => ty.is(Flags::NULLABLE),
        };
        if !may_be_absent {
            return Some(ty);
        }
        let code = match (checker.has_facts(ty, Facts::IS_NULL), checker.has_facts(ty, Facts::IS_UNDEFINED)) {
            _ if ty.is(Flags::UNKNOWN) => codes[0],
            (true, false) => codes[1],
            (false, true) => codes[2],
            (true, true) => codes[3],
            (false, false) => return Some(ty),
        };
        self.report_use(Blame::on_whole(value, code), ty);
        Some(checker.non_nullable(ty)).filter(|rest| !ty.is(Flags::UNKNOWN) && !rest.is(Flags::NEVER))
    }

    /// `require_present` for an expression's own type.
    fn present_type(&mut self, value: NodeRef<'p>) -> Option<Ty<'p>> {
        self.require_present(value, self.checker.type_of_expression(value))
    }

    /// For a use that can be an error only where `is_suspect` holds.
    pub(super) fn leave_unjudged_if(&mut self, is_suspect: bool, node: NodeRef<'p>) {
        if is_suspect {
            self.leave_unjudged_by(true, node);
        }
    }

    /// For a use whose outcome depends on one fact about a type.
    pub(super) fn leave_unjudged_by(&mut self, fact: bool, node: NodeRef<'p>) {
        self.leave_unjudged(self.checker.boolean_literal(fact), node);
    }
}
