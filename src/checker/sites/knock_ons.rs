//! Errors that are not about two types. The mode causes them only by changing an inferred type further up, so they
//! are looked for only in a file where it does.

use super::{Blame, Site, code};
use crate::checker::expressions::Pace;
use crate::checker::operators::Indexing;
use crate::checker::prelude::*;
use crate::syntax::BinaryOperator;

impl<'p> Site<'_, 'p> {
    pub(super) fn check_use(&mut self, node: NodeRef<'p>) {
        let checker = self.checker;
        let type_of = |id| checker.type_of_expression(node.to(id));
        match node.kind() {
            Node::Member { object, .. } | Node::Element { object, .. } if self.is_unknown(type_of(object)) => {
                self.report_use(Blame::on(node.to(object), code::UNKNOWN_VALUE), type_of(object));
            }
            Node::Member { .. } => {
                checker.note_doubt(checker.type_of_expression(node));
                if let Some(receiver) = checker.lacking_receiver(node) {
                    self.report_use(
                        Blame { start: node.place().name_start, ..Blame::on(node, code::NO_PROPERTY) },
                        receiver,
                    );
                }
            }
            Node::Element { object, index, chain, .. } if checker.options.no_implicit_any => {
                let (receiver, key) =
                    (checker.chain_receiver(node.to(object), chain).0, checker.regular_literals(type_of(index)));
                if !key.is(Flags::ANY) && checker.try_indexed(receiver, key, Indexing::EXPRESSION).is_none() {
                    self.report_use(Blame::on(node, code::NO_INDEX), receiver);
                }
            }
            Node::Binary { operator, left, right } if operator.is_arithmetic() || operator.is_bitwise() => {
                self.check_arithmetic(node, operator, node.to(left), node.to(right));
            }
            Node::Spread { operand }
                if matches!(node.parent().kind(), Node::Object { .. } | Node::JsxAttributes { .. }) =>
            {
                let ty = type_of(operand);
                if ty.is(Flags::UNKNOWN) || checker.truthy_part(ty).is(Flags::NEVER) {
                    self.report_use(Blame::on(node, code::BAD_SPREAD), ty);
                }
            }
            Node::Spread { operand: iterable } | Node::ForOf { iterable, is_await: false, .. }
                if node.access() == Access::Read =>
            {
                self.check_iterable(node.to(iterable), type_of(iterable));
            }
            Node::ArrayPattern { .. } => self.check_iterable(node, checker.type_of_pattern_source(node.parent())),
            Node::BindingElement { key, init: None, .. } if let Name::Plain(name) = key.get() => {
                let whole = checker.non_nullable(checker.type_of_pattern_source(node.parent().parent()));
                if !whole.is(Flags::NEVER) && checker.type_of_member(whole, name).is_none() {
                    self.report_use(Blame { start: node.place().start, ..Blame::on(node, code::NO_PROPERTY) }, whole);
                }
            }
            Node::Parameter { ty: None, init: None, .. }
                if checker.options.no_implicit_any
                    && node.parent().is_inline_function()
                    && node.pattern().is_none() =>
            {
                let is_any = checker.type_of_declaration(node) == checker.known.any;
                if is_any && checker.contextual_parameter_type(node).is_none() {
                    self.report_use(Blame::on(node, code::IMPLICIT_ANY), checker.known.any);
                }
            }
            _ => {}
        }
    }

    fn is_unknown(&self, ty: Ty<'p>) -> bool {
        ty.is(Flags::UNKNOWN) && self.checker.options.strict_null_checks
    }

    fn check_arithmetic(&mut self, node: NodeRef<'p>, operator: BinaryOperator, left: NodeRef<'p>, right: NodeRef<'p>) {
        let checker = self.checker;
        let types = [left, right].map(|operand| {
            checker.filter_union(checker.type_of_expression(operand), |member| !member.is(Flags::NULLABLE))
        });
        let is_numeric = |ty| checker.is_of_kind(ty, Flags::NUMBER_LIKE | Flags::BIGINT_LIKE);
        if operator == BinaryOperator::Addition && types.iter().any(|&ty| checker.is_of_kind(ty, Flags::STRING_LIKE)) {
            return;
        }
        for (operand, ty, code) in [(left, types[0], code::LEFT_OPERAND), (right, types[1], code::RIGHT_OPERAND)]
            .into_iter()
            .filter(|part| !is_numeric(part.1))
        {
            match operator {
                _ if self.is_unknown(ty) => self.report_use(Blame::on(operand, code::UNKNOWN_VALUE), ty),
                BinaryOperator::Addition => return self.report_use(Blame::on(node, code::OPERANDS), ty),
                _ => self.report_use(Blame::on(operand, code), ty),
            }
        }
    }

    fn check_iterable(&mut self, place: NodeRef<'p>, ty: Ty<'p>) {
        if !ty.is(Flags::NEVER) && self.checker.iteration(self.checker.non_nullable(ty), Pace::Sync).is_none() {
            self.report_use(Blame::on(place, code::NOT_ITERABLE), ty);
        }
    }

    fn report_use(&mut self, blame: Blame, used: Ty<'p>) {
        self.report(blame, None);
        self.errors.last_mut().into_iter().for_each(|error| error.misused = Some(used));
    }
}
