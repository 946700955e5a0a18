//! Conditions, loops, `switch`, `await`, and the ends of functions.

use crate::checker::expressions::Asyncness;
use crate::checker::narrowing::Facts;
use crate::checker::prelude::*;
use crate::checker::sites::{Blame, Site, code};

impl<'p> Site<'_, 'p> {
    /// The head of an `if` or a loop. Anything may be thrown.
    pub(in crate::checker::sites) fn check_statement(&mut self, node: NodeRef<'p>) {
        if node.file.text.get(..node.place().start as usize).is_some_and(|before| before.trim_end().ends_with("throw"))
        {
            return;
        }
        if let Some(expression) = node.subtree().nth(1).filter(|child| {
            matches!(
                child.kind(),
                Node::Identifier { .. }
                    | Node::Member { .. }
                    | Node::Element { .. }
                    | Node::Call { .. }
                    | Node::Await { .. }
                    | Node::Logical { .. }
                    | Node::NonNull { .. }
            )
        }) {
            self.check_condition(expression);
        }
    }

    pub(in crate::checker::sites) fn check_condition(&mut self, mut test: NodeRef<'p>) {
        self.reject_void(test);
        // The left side of `&&` and `||` is checked at the operator.
        while let Node::Logical { right, .. } = test.kind() {
            test = test.to(right);
        }
        // A function or a promise that is always there is an error, unless the guarded code goes on to use it.
        let (checker, ty) = (self.checker, self.checker.type_of_expression(test));
        if checker.options.strict_null_checks
            && ty.is(Flags::STRUCTURED)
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
            self.check_pushed(expression);
        }
    }

    /// An array that began as `[]` and was given only `never` is an implicit `any[]` wherever it is read.
    fn check_pushed(&mut self, call: NodeRef<'p>) {
        let (checker, Node::Call { callee, arguments, .. }) = (self.checker, call.kind()) else { return };
        if let Node::Member { object, name: Atom::PUSH | Atom::UNSHIFT, .. } = call.to(callee).kind()
            && checker.options.no_implicit_any
            && let Some(array) = checker.symbol_of_identifier(call.to(object)).and_then(Sym::variable)
            && array.annotation().is_none()
            && checker.declaration(array).ty() == checker.known.auto_array
        {
            call.list(arguments)
                .for_each(|it| self.leave_unjudged_if(checker.type_of_expression(it).is(Flags::NEVER), it));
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
            || wanted.is(Flags::ANY | Flags::UNDEFINED)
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

    pub(in crate::checker::sites) fn check_await(&mut self, operand: NodeRef<'p>) {
        let (checker, ty) = (self.checker, self.checker.type_of_expression(operand));
        // A `then` that is not a promise's is an error in some forms.
        let is_odd =
            |member: Ty<'p>| checker.promised_type(member).is_none() && checker.property(member, Atom::THEN).is_some();
        if ty.union_members().any(is_odd) {
            self.leave_unjudged(ty, operand);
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

    pub(in crate::checker::sites) fn require_iterable(&mut self, place: NodeRef<'p>, ty: Ty<'p>, asyncness: Asyncness) {
        let checker = self.checker;
        let is_list = |ty: Ty<'p>| ty.is(Flags::STRING_LIKE | Flags::NEVER) || checker.is_array_or_tuple(ty);
        let bound = checker.base_constraint_or_self(ty);
        // `never` fits an array, and yet cannot be iterated.
        let is_never = ty == checker.known.never;
        if !is_never && (bound.is(Flags::ANY) || bound.union_members().all(is_list)) {
            return;
        }
        if is_never || checker.iterable(bound).iteration(asyncness).is_none() {
            let code = if asyncness == Asyncness::Async { code::NOT_ASYNC_ITERABLE } else { code::NOT_ITERABLE };
            self.report_use(Blame::on_whole(place, code), ty);
        }
    }

    pub(in crate::checker::sites) fn check_for_in(&mut self, target: NodeRef<'p>, object: NodeRef<'p>) {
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
        if !matches!(target.kind(), Node::Variable { .. }) {
            self.leave_unjudged(checker.type_of_expression(target), target);
        }
    }
}
