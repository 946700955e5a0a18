//! What `await`, iteration and `using` ask of a value.

use crate::checker::expressions::Asyncness;
use crate::checker::prelude::*;
use crate::checker::sites::{Blame, Site, code, takes_anything};
use crate::program::Origin;

/// How many promises of promises are unwrapped before the chain counts as endless.
const MAX_NESTED_PROMISES: u32 = 16;

impl<'p> Site<'_, 'p> {
    pub(in crate::checker::sites) fn check_await(&mut self, operand: NodeRef<'p>) {
        self.require_awaitable(
            self.checker.type_of_expression(operand),
            Blame::on_whole(operand.parent(), code::AWAIT_OPERAND),
            operand,
        );
    }

    /// A value with a `then` method has to be a promise, and so does what it resolves to.
    pub(in crate::checker::sites) fn require_awaitable(&mut self, ty: Ty<'p>, blame: Blame, place: NodeRef<'p>) {
        let (checker, mut pending) = (self.checker, ty);
        for _ in 0..MAX_NESTED_PROMISES {
            let mut promised = TyVec::new();
            for member in pending.union_members().filter(|member| !member.is(Flags::PRIMITIVE | Flags::TOP)) {
                match checker.promised_type(member) {
                    Some(value) => promised.push(value),
                    None => self.reject_thenable(member, blame, place),
                }
            }
            if promised.is_empty() {
                return;
            }
            pending = checker.union(&promised);
        }
        self.leave_unjudged_by(true, place);
    }

    fn reject_thenable(&mut self, ty: Ty<'p>, blame: Blame, place: NodeRef<'p>) {
        let (checker, Some(then)) = (self.checker, self.checker.type_of_property_named(ty, Atom::THEN)) else { return };
        let signatures = checker.signatures(checker.non_nullable(then), SignatureKind::Call);
        match signatures.last().map(|&then| checker.this_of_then(then)) {
            None => {}
            Some(Some(this)) if ty.is(Flags::OBJECT) && !self.fits(ty, this) => self.report(blame, ty, this),
            Some(_) => self.leave_unjudged(ty, place),
        }
    }

    pub(in crate::checker::sites) fn require_iterable(&mut self, place: NodeRef<'p>, ty: Ty<'p>, asyncness: Asyncness) {
        let checker = self.checker;
        let is_list = |ty: Ty<'p>| ty.is(Flags::STRING_LIKE | Flags::NEVER) || checker.is_array_or_tuple(ty);
        let bound = checker.base_constraint_or_self(ty);
        // `never` fits an array, and yet cannot be iterated.
        let is_never = ty == checker.known.never;
        if bound.is(Flags::ANY) {
            return;
        }
        if asyncness == Asyncness::Async
            && let Some(plain) = checker.iterable(bound).iteration(Asyncness::Sync)
        {
            self.require_awaitable(plain.yields, Blame::on_whole(place, code::AWAIT_OPERAND), place);
        }
        if !is_never && bound.union_members().all(is_list) {
            return;
        }
        if checker.options.iterates_only_lists && asyncness == Asyncness::Sync {
            return self.leave_unjudged(self.nominal(bound), place);
        }
        let Some(iteration) = checker.iterable(bound).iteration(asyncness).filter(|_| !is_never) else {
            let code = if asyncness == Asyncness::Async { code::NOT_ASYNC_ITERABLE } else { code::NOT_ITERABLE };
            return self.report_use(Blame::on_whole(place, code), ty);
        };
        // A loop or a spread sends `undefined` to `next`.
        if !takes_anything(iteration.next) {
            self.leave_unjudged_by(checker.is_assignable(checker.known.undefined, iteration.next), place);
        }
        for member in bound.union_members().filter(|&member| !is_list(member)) {
            self.leave_own_iterator_unjudged(member, place);
        }
    }

    /// An iterator that is not the library's may have a `next`, a `return` or a `throw` of the wrong form.
    fn leave_own_iterator_unjudged(&mut self, iterable: Ty<'p>, place: NodeRef<'p>) {
        let checker = self.checker;
        let is_of_library =
            |node: Option<NodeRef<'p>>| node.is_some_and(|node| node.file.origin == Origin::StandardLibrary);
        let methods = [Atom::ITERATOR, Atom::ASYNC_ITERATOR].map(|name| checker.property(iterable, name));
        for method in methods.into_iter().flatten().filter(|method| !is_of_library(method.declaration)) {
            for &signature in checker.signatures(checker.type_of_property(method), SignatureKind::Call) {
                self.leave_unjudged_if(checker.parameters_of(signature).min_arguments() > 0, place);
                let steps = ["next", "return", "throw"]
                    .map(|name| checker.property(checker.return_type(signature), Atom::new(name)));
                for step in steps.into_iter().flatten().filter(|step| !is_of_library(step.declaration)) {
                    self.leave_wholly_unjudged(checker.type_of_property(step), place);
                }
            }
        }
    }

    /// `using name = value` takes what can be disposed of, or nothing.
    pub(in crate::checker::sites) fn check_resource(&mut self, declaration: NodeRef<'p>, asyncness: Asyncness) {
        let checker = self.checker;
        let (Some(value), Some(_)) = (declaration.initializer(), checker.global(Global::Disposable)) else { return };
        let mut allowed: TyVec<'p> =
            smallvec![checker.global_type(Global::Disposable), checker.known.null, checker.known.undefined];
        let code = if asyncness == Asyncness::Async {
            allowed.push(checker.global_type(Global::AsyncDisposable));
            code::NOT_ASYNC_DISPOSABLE
        } else {
            code::NOT_DISPOSABLE
        };
        self.require(checker.widen(checker.type_of_expression(value)), checker.union(&allowed), Blame::on(value, code));
    }
}
