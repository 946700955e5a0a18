//! Conditions, loops, `switch`, and the ends of functions.

use crate::checker::expressions::Asyncness;
use crate::checker::narrowing::Facts;
use crate::checker::prelude::*;
use crate::checker::sites::{Blame, Site, code};

impl<'p> Site<'_, 'p> {
    pub(in crate::checker::sites) fn check_condition(&mut self, mut test: NodeRef<'p>) {
        // These are booleans, numbers or strings, whatever their operands are.
        if matches!(test.kind(), Node::Binary { .. } | Node::Update { .. }) {
            return;
        }
        self.reject_void(test);
        // The left side of `&&` and `||` is checked at the operator.
        while let Node::Logical { operator, left, right } = test.kind() {
            if operator.is_coalesce() {
                self.check_always_truthy(test.to(left));
            }
            test = test.to(right);
        }
        self.check_always_truthy(test);
    }

    /// A function or a promise that is always there is an error, unless the guarded code goes on to use it.
    fn check_always_truthy(&mut self, test: NodeRef<'p>) {
        let (checker, ty) = (self.checker, self.checker.type_of_expression(test));
        if checker.options.strict_null_checks
            && ty.is(Flags::STRUCTURED | Flags::INSTANTIABLE_NON_PRIMITIVE)
            && !checker.has_facts(ty, Facts::FALSY)
            && (!checker.signatures(ty, SignatureKind::Call).is_empty() || checker.promised_type(ty).is_some())
        {
            self.leave_unjudged_by(true, test);
        }
    }

    /// A call that never returns, or a `switch` that covers every value, decides what is reachable and what is assigned.
    pub(in crate::checker::sites) fn check_effect(&mut self, expression: NodeRef<'p>) {
        if matches!(expression.kind(), Node::Call { .. }) {
            self.leave_unjudged_by(self.checker.flow_at(expression).never_returns(), expression);
        }
    }

    /// An array that began as `[]` and was given only `never` is an implicit `any[]` wherever it is read.
    pub(in crate::checker::sites) fn check_added(
        &mut self,
        array: NodeRef<'p>,
        values: impl Iterator<Item = NodeRef<'p>>,
    ) {
        let checker = self.checker;
        if checker.options.no_implicit_any
            && let Some(array) = checker.symbol_of_identifier(array).and_then(Sym::variable)
            && array.annotation().is_none()
            && array.initializer().is_some_and(|init| init.kind() == Node::Array { elements: List::EMPTY })
        {
            values.for_each(|it| self.leave_unjudged_if(checker.type_of_expression(it).is(Flags::NEVER), it));
        }
    }

    pub(in crate::checker::sites) fn check_switch(&mut self, node: NodeRef<'p>) {
        let Node::Switch { cases, .. } = node.kind() else { return };
        if node.list(cases).all(|case| case.kind() != Node::Case { test: None }) {
            self.leave_unjudged_by(self.checker.flow_at(node).is_exhaustive(), node);
        }
    }

    pub(in crate::checker::sites) fn check_case(&mut self, node: NodeRef<'p>, test: NodeRef<'p>) {
        let (checker, Node::Switch { discriminant, .. }) = (self.checker, node.parent().kind()) else { return };
        // Any value may be tested for `null` or `undefined`.
        let case = checker.type_of_expression(test);
        if !case.is(Flags::NULLABLE) {
            let value = checker.type_of_expression(node.to(discriminant));
            self.require_overlap(value, case, (case, value), Blame::on(test, code::CASE));
        }
    }

    /// A function whose end can be reached has to allow for returning nothing.
    pub(in crate::checker::sites) fn check_end(&mut self, function: NodeRef<'p>) {
        let checker = self.checker;
        if checker.options.no_implicit_returns {
            self.check_returns_agree(function);
        }
        let Some(annotation) = function.function().and_then(|data| function.opt(data.return_type)) else { return };
        let Some(wanted) = self.wanted_result(function) else { return };
        if wanted.may_be(Flags::VOID)
            || wanted.is(Flags::ANY)
            || wanted.is(Flags::UNDEFINED) && checker.options.has(Feature::ImplicitUndefinedReturns)
            || !checker.flow_at(function).has_implicit_return()
        {
            return;
        }
        let code = match function.returned_expressions().next() {
            _ if wanted.is(Flags::NEVER) => code::REACHABLE_END,
            None => code::NO_RETURN,
            Some(_) if !checker.is_assignable(checker.known.undefined, wanted) => code::LACKS_RETURN,
            // `noImplicitReturns` decides.
            Some(_) => return self.leave_unjudged_by(true, annotation),
        };
        self.report_use(Blame::on(annotation, code), wanted);
    }

    /// Under `noImplicitReturns`, a function that gives a value on one path has to on all.
    fn check_returns_agree(&mut self, function: NodeRef<'p>) {
        let checker = self.checker;
        let is_inferred = function.function().is_some_and(|data| data.return_type.is_none());
        let has_bare_return = function.returned_expressions().any(|value| value.is_none());
        let falls_off = is_inferred
            && function.returned_expressions().flatten().next().is_some()
            && checker.flow_at(function).has_implicit_return();
        if !falls_off && (!has_bare_return || checker.options.strict_null_checks) {
            return;
        }
        let returned = checker.return_type(checker.signature_of(function));
        let Some(result) = self.result_within(function, returned) else { return };
        let is_optional = result.may_be(Flags::VOID) || result.is(Flags::ANY | Flags::UNDEFINED);
        if !falls_off {
            self.leave_unjudged_if(!is_optional, function);
        } else if !is_optional {
            self.report_use(Blame::on(function, code::IMPLICIT_RETURN), result);
        }
    }

    /// Without `strictNullChecks`, `() => null` returns an implicit `any` unless its context says what it returns.
    pub(in crate::checker::sites) fn check_implicit_result(&mut self, function: NodeRef<'p>) {
        let (checker, options) = (self.checker, self.checker.options);
        let is_inferred =
            function.is_inline_function() && function.function().is_some_and(|it| it.return_type.is_none());
        let widens = |value: NodeRef<'p>| checker.type_of_expression(value).has(Traits::HAS_WIDENING);
        if options.no_implicit_any
            && !options.strict_null_checks
            && is_inferred
            && function.returned_expressions().flatten().any(widens)
        {
            self.leave_unjudged_if(checker.function_expression(function).lacks_contextual_signature(), function);
        }
    }

    pub(in crate::checker::sites) fn check_for_of(
        &mut self,
        node: NodeRef<'p>,
        target: NodeRef<'p>,
        iterable: NodeRef<'p>,
        is_await: bool,
    ) {
        if let Some(ty) = self.present_type(iterable) {
            self.require_iterable(iterable, ty, if is_await { Asyncness::Async } else { Asyncness::Sync });
        }
        if !matches!(target.kind(), Node::Variable { .. }) {
            self.assign_to(target, self.checker.loop_element(node), None);
        }
    }

    pub(in crate::checker::sites) fn check_for_in(&mut self, object: NodeRef<'p>) {
        let checker = self.checker;
        let whole = checker.type_of_expression(object);
        let ty = if checker.has_facts(whole, Facts::IS_NULL | Facts::IS_UNDEFINED) {
            checker.non_nullable(whole)
        } else {
            whole
        };
        if ty.is(Flags::NEVER) || !checker.is_of_kind(ty, Flags::NON_PRIMITIVE | Flags::INSTANTIABLE_NON_PRIMITIVE) {
            self.report_use(Blame::on(object, code::FOR_IN_OBJECT), ty);
        }
    }
}
