//! Unary, binary, logical and assignment operators.

use crate::checker::narrowing::Facts;
use crate::checker::prelude::*;
use crate::syntax::{AssignmentOperator, BinaryOperator, LogicalOperator, UnaryOperator};

const TYPEOF_RESULTS: [&str; 8] =
    ["string", "number", "bigint", "boolean", "symbol", "undefined", "object", "function"];

impl<'p> Checker<'p> {
    pub(in crate::checker) fn check_unary(&self, operator: UnaryOperator, operand: NodeRef<'p>) -> Ty<'p> {
        match (operator, operand.kind()) {
            (UnaryOperator::UnaryNegation, Node::Number(value)) => {
                self.fresh(self.number_literal(value.as_number().map_or(value, |value| Atom::of_number(-value))))
            }
            (UnaryOperator::UnaryPlus, Node::Number(value)) => self.fresh(self.number_literal(value)),
            (UnaryOperator::UnaryNegation, Node::BigInt(value)) => {
                self.fresh(self.literal_type(Flags::BIGINT_LITERAL, Atom::new(&format!("-{value}"))))
            }
            (UnaryOperator::UnaryPlus, _) => self.known.number,
            (UnaryOperator::UnaryNegation | UnaryOperator::BitwiseNot, _) => {
                self.numeric_result(self.type_of_expression(operand))
            }
            (UnaryOperator::LogicalNot, _) => {
                let ty = self.type_of_expression(operand);
                match (self.has_facts(ty, Facts::TRUTHY), self.has_facts(ty, Facts::FALSY)) {
                    (truthy, falsy) if truthy == falsy => self.known.boolean,
                    (_, falsy) => self.fresh(self.boolean_literal(falsy)),
                }
            }
            (UnaryOperator::Typeof, _) => {
                self.union_of(TYPEOF_RESULTS.map(|name| self.string_literal(Atom::new(name))))
            }
            (UnaryOperator::Void, _) => self.known.undefined_value,
            (UnaryOperator::Delete, _) => self.known.boolean,
        }
    }

    pub(super) fn numeric_result(&self, operand: Ty<'p>) -> Ty<'p> {
        match (operand.may_be(Flags::BIGINT_LIKE), operand.may_be(Flags::NUMBER_LIKE)) {
            (true, true) => self.union(&[self.known.number, self.known.bigint]),
            (true, false) => self.known.bigint,
            (false, _) => self.known.number,
        }
    }

    pub(in crate::checker) fn check_binary(
        &self,
        operator: BinaryOperator,
        left: NodeRef<'p>,
        right: NodeRef<'p>,
    ) -> Ty<'p> {
        if !operator.is_arithmetic() && !operator.is_bitwise() {
            return self.known.boolean;
        }
        // One operand often decides, and the right one is the shallow side of a long sum.
        let right = self.type_of_expression(right);
        if operator != BinaryOperator::Addition {
            let is_big = right.may_be(Flags::BIGINT_LIKE)
                || right.is(Flags::ANY) && self.type_of_expression(left).may_be(Flags::BIGINT_LIKE);
            return if is_big { self.known.bigint } else { self.known.number };
        }
        let is = |ty: Ty<'p>, kinds| {
            !ty.is(Flags::TOP | Flags::NULLABLE)
                && self.is_of_kind(self.filter_union(ty, |member| !member.is(Flags::NULLABLE)), kinds)
        };
        if right.is(Flags::STRING_LIKE) {
            return self.known.string;
        }
        let left = self.type_of_expression(left);
        if is(left, Flags::NUMBER_LIKE) && is(right, Flags::NUMBER_LIKE) {
            self.known.number
        } else if is(left, Flags::BIGINT_LIKE) && is(right, Flags::BIGINT_LIKE) {
            self.known.bigint
        } else if is(left, Flags::STRING_LIKE) || is(right, Flags::STRING_LIKE) {
            self.known.string
        } else {
            self.known.any
        }
    }

    pub(in crate::checker) fn check_logical(
        &self,
        operator: LogicalOperator,
        left: Ty<'p>,
        right: impl FnOnce() -> Ty<'p>,
    ) -> Ty<'p> {
        match operator {
            LogicalOperator::And if self.has_facts(left, Facts::TRUTHY) => {
                let right = right();
                self.union(&[
                    self.falsy_part(if self.options.strict_null_checks { left } else { self.base_of_literal(right) }),
                    right,
                ])
            }
            LogicalOperator::Or if self.has_facts(left, Facts::FALSY) => {
                self.subtype_union(&[self.non_nullable(self.truthy_part(left)), right()])
            }
            LogicalOperator::Coalesce if self.has_facts(left, Facts::EQ_UNDEFINED_OR_NULL) => {
                self.subtype_union(&[self.non_nullable(left), right()])
            }
            _ => left,
        }
    }

    pub(in crate::checker) fn check_assignment(
        &self,
        operator: AssignmentOperator,
        target: NodeRef<'p>,
        value: NodeRef<'p>,
        check_mode: CheckMode,
    ) -> Ty<'p> {
        match (operator.to_logical_operator(), operator.to_binary_operator()) {
            (Some(logical), _) => {
                self.check_logical(logical, self.type_of_expression(target), || self.check(value, check_mode))
            }
            (_, Some(binary)) => self.check_binary(binary, target, value),
            _ => self.check(value, check_mode),
        }
    }
}
