//! Sites where a value meets a type: initializers, assignments, returns, assertions and comparisons.

use super::{Blame, Site, code};
use crate::checker::expressions::Pace;
use crate::checker::operators::Indexing;
use crate::checker::prelude::*;

impl<'p> Site<'_, 'p> {
    pub(super) fn check_initializer(&mut self, declaration: NodeRef<'p>) {
        if let Some(value) = declaration.initializer() {
            self.require_value(
                value,
                self.checker.type_of_declaration(declaration),
                Blame::on(declaration, code::NOT_ASSIGNABLE),
            );
        }
    }

    pub(super) fn check_assignment(&mut self, target: NodeRef<'p>, value: NodeRef<'p>) {
        if matches!(target.kind(), Node::Array { .. } | Node::Object { .. })
            || !self.passes_over(self.checker.type_of_expression(target))
        {
            self.assign_to(target, self.checker.type_of_expression(value), Some(value));
        }
    }

    /// Takes a destructuring target apart.
    pub(super) fn assign_to(&mut self, target: NodeRef<'p>, source: Ty<'p>, value: Option<NodeRef<'p>>) {
        let checker = self.checker;
        match target.kind() {
            Node::Object { members } => {
                for member in target.list(members) {
                    if let Node::PropertyAssignment { name, value } = member.kind()
                        && let Some(part) =
                            checker.try_indexed(source, checker.key_of(member, name), Indexing::EXPRESSION)
                    {
                        self.assign_to(member.to(value), part, None);
                    }
                }
            }
            Node::Array { elements } => {
                for (at, element) in target.list(elements).enumerate() {
                    let by_position = checker
                        .is_array_like(source)
                        .then(|| checker.try_indexed(source, checker.position_literal(at), Indexing::EXPRESSION));
                    self.assign_to(
                        element,
                        by_position.flatten().unwrap_or_else(|| checker.iterated_type(source, Pace::Sync)),
                        None,
                    );
                }
            }
            Node::Assign { target: inner, .. } => {
                self.assign_to(target.to(inner), checker.without_undefined(source), None)
            }
            Node::Hole | Node::Spread { .. } => {}
            _ => self.require_of(
                value.unwrap_or(target),
                source,
                checker.type_of_expression(target),
                Blame::on(target, code::NOT_ASSIGNABLE),
            ),
        }
    }

    /// `place` is the `return` statement, or the body of an arrow function.
    pub(super) fn check_return(&mut self, place: NodeRef<'p>, value: NodeRef<'p>) {
        let checker = self.checker;
        let Some((function, declared)) =
            value.enclosing_function().and_then(|function| Some((function, checker.annotated_return_type(function)?)))
        else {
            return;
        };
        let pace = Pace::of(function);
        let wanted = if function.has(Modifiers::GENERATOR) {
            checker.generator_iteration(declared, pace).map(|iteration| iteration.returns)
        } else {
            Some(declared)
        };
        if let Some(wanted) = wanted
            .map(|ty| if pace == Pace::Async { checker.awaited_unwrapped(ty) } else { ty })
            .filter(|&ty| !self.passes_over(ty))
        {
            self.check_returned(place, value, wanted, pace);
        }
    }

    /// Each branch of a returned conditional expression is checked, and blamed, by itself.
    fn check_returned(&mut self, place: NodeRef<'p>, value: NodeRef<'p>, wanted: Ty<'p>, pace: Pace) {
        if let Node::Conditional { then, otherwise, .. } = value.kind() {
            return [then, otherwise]
                .into_iter()
                .for_each(|branch| self.check_returned(value.to(branch), value.to(branch), wanted, pace));
        }
        let ty = self.checker.type_of_expression(value);
        self.require_of(
            value,
            if pace == Pace::Async { self.checker.awaited_unwrapped(ty) } else { ty },
            wanted,
            Blame::on(place, code::NOT_ASSIGNABLE),
        );
    }

    pub(super) fn check_yield(&mut self, node: NodeRef<'p>, operand: NodeRef<'p>, delegate: bool) {
        let checker = self.checker;
        let Some(function) = node.enclosing_function() else { return };
        let pace = Pace::of(function);
        if let Some(iteration) =
            checker.annotated_return_type(function).and_then(|declared| checker.generator_iteration(declared, pace))
        {
            let yielded = checker.yielded_type(checker.type_of_expression(operand), delegate, pace);
            self.require_of(operand, yielded, iteration.yields, Blame::on(operand, code::NOT_ASSIGNABLE));
        }
    }

    pub(super) fn check_assertion(&mut self, node: NodeRef<'p>, expression: NodeRef<'p>, ty: NodeRef<'p>) {
        let checker = self.checker;
        let target = checker.type_of_node(ty);
        if self.passes_over(target) {
            return;
        }
        let source = checker.settled_literal(checker.base_of_literal(checker.type_of_expression(expression)));
        self.require_overlap(target, checker.widen(source), (source, target), Blame::on(node, code::ASSERTION));
    }

    /// Either direction will do, and is tried in this order: `one` to `other`, then `pair`.
    fn require_overlap(&mut self, one: Ty<'p>, other: Ty<'p>, pair: (Ty<'p>, Ty<'p>), blame: Blame) {
        if !self.checker.is_comparable(one, other) && !self.checker.is_comparable(pair.0, pair.1) {
            self.report(blame, Some(pair));
        }
    }

    pub(super) fn check_satisfies(&mut self, node: NodeRef<'p>, expression: NodeRef<'p>, ty: NodeRef<'p>) {
        let blame = Blame { start: node.place().name_start, ..Blame::on(node, code::NOT_SATISFIED) };
        self.require_value(expression, self.checker.type_of_node(ty), blame);
    }

    pub(super) fn check_comparison(&mut self, left: NodeRef<'p>, right: NodeRef<'p>, blame: Blame) {
        let operand = |node| {
            Some(self.checker.type_of_expression(node)).filter(|&ty| !self.passes_over(ty) && !ty.is(Flags::NULLABLE))
        };
        if let Some((right, left)) = operand(right).and_then(|right| Some((right, operand(left)?))) {
            let widen = |ty| if blame.code == code::OPERANDS { self.checker.base_of_literal(ty) } else { ty };
            self.require_overlap(widen(left), widen(right), (widen(right), widen(left)), blame);
        }
    }
}
