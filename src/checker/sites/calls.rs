//! The errors of a call that no signature fits.

use super::{Blame, Site, SiteError, code, is_inert};
use crate::checker::calls::{Failure, MisfitKind, type_arguments_of};
use crate::checker::prelude::*;

/// With more failed overloads than this, the compiler reports on the last one alone.
const MAX_LISTED_OVERLOADS: usize = 3;

impl<'p> Site<'_, 'p> {
    pub(super) fn check_call(&mut self, call: NodeRef<'p>) {
        let checker = self.checker;
        let resolved = checker.resolve_call(call);
        checker.note(resolved.notes);
        match resolved.failure {
            None => self.check_resolved(call, resolved.signature),
            Some(Failure::Arguments(candidates)) => self.report_misfits(call, candidates),
            Some(Failure::TypeArguments(candidate)) => {
                self.check_type_arguments(candidate.generics(), call, type_arguments_of(call))
            }
            Some(Failure::Arity) => self.report(blame_callee(call, code::ARITY), None),
            Some(Failure::NotCallable) => self.report(blame_callee(call, code::NOT_CALLABLE), None),
        }
        if let Node::Decorator { expression } = call.kind() {
            let is_about_arguments = |error: &&mut SiteError<'p>| error.types.is_some();
            self.errors
                .iter_mut()
                .filter(is_about_arguments)
                .for_each(|error| error.code = decorator_code(call.parent()));
            let returned = checker.return_type(resolved.signature);
            if !is_inert(returned)
                && let Some(replacement) = checker.decoration(call).and_then(|decoration| decoration.replacement)
            {
                self.require(
                    returned,
                    checker.union(&[replacement, checker.known.void]),
                    Blame::on(call.to(expression), code::DECORATOR_RESULT),
                );
            }
        }
    }

    fn check_resolved(&mut self, call: NodeRef<'p>, signature: Sig<'p>) {
        let checker = self.checker;
        // What is passed to an unresolved function could be a finding, unless it is plain data.
        if let Some(unknown) =
            signature.returns.get().filter(|ty| ty.has(Traits::UNDECIDED) && signature.declaration.is_none())
        {
            let mut types = checker
                .arguments_of(call)
                .into_iter()
                .map(|argument| argument.implied.unwrap_or_else(|| checker.type_of_expression(argument.node)));
            if !types.all(is_inert) {
                checker.note_doubt(unknown);
            }
        }
        if let Node::JsxElement { tag: Some(tag), .. } = call.kind()
            && !is_inert(checker.jsx_tag_type(call))
            && let Some(allowed) = checker.jsx_type(call, "ElementType", &[])
        {
            self.require(checker.jsx_tag_type(call), allowed, Blame::on(call.to(tag), code::JSX_COMPONENT));
        }
    }

    fn report_misfits(&mut self, call: NodeRef<'p>, candidates: &[Sig<'p>]) {
        let listed =
            if candidates.len() > MAX_LISTED_OVERLOADS { &candidates[candidates.len() - 1..] } else { candidates };
        let reports: Vec<Vec<SiteError<'p>>> =
            listed.iter().map(|&candidate| self.errors_against(call, candidate)).collect();
        let mut errors = match reports.iter().map(Vec::len).max() {
            Some(2..) => reports.iter().min_by_key(|errors| errors.len()).cloned().unwrap_or_default(),
            _ => reports.concat(),
        };
        if let Some(&last) = errors.last().filter(|_| listed.len() > 1) {
            let are_together = errors.iter().all(|error| (error.start, error.end) == (last.start, last.end));
            let blame = blame_callee(call, code::NO_OVERLOAD);
            // The overload that mode alone rules out explains the finding best.
            let telling = errors.iter().find(|error| {
                error.types.is_some_and(|(source, target)| self.checker.explain(source, target).parties.is_some())
            });
            let error = telling.copied().unwrap_or(last);
            errors = vec![if are_together { error } else { SiteError { start: blame.start, end: blame.end, ..error } }];
        }
        self.errors.extend(
            errors
                .into_iter()
                .map(|error| if candidates.len() > 1 { SiteError { code: code::NO_OVERLOAD, ..error } } else { error }),
        );
    }

    fn errors_against(&self, call: NodeRef<'p>, candidate: Sig<'p>) -> Vec<SiteError<'p>> {
        let checker = self.checker;
        let mut site = Site { errors: Vec::new(), ..*self };
        if let Some(misfit) =
            checker.first_misfit(call, &checker.arguments_of(call), candidate, Relation::Assignable, Purpose::NORMAL)
        {
            let mut node = misfit.node;
            while let Node::Satisfies { expression, .. } = node.kind() {
                node = node.to(expression);
            }
            let blame = match (call.kind(), misfit.kind) {
                (Node::JsxElement { .. }, _) => blame_callee(call, code::NOT_ASSIGNABLE),
                (_, MisfitKind::This) => Blame::on(node, code::THIS_ARGUMENT),
                _ => Blame::on(node, code::ARGUMENT),
            };
            if misfit.kind != MisfitKind::Written || !site.elaborate(node, misfit.source, misfit.target, blame.code) {
                site.report(blame, Some((misfit.source, misfit.target)));
            }
        }
        site.errors
    }
}

/// A method call is blamed at the method's name.
fn blame_callee(call: NodeRef<'_>, code: u16) -> Blame {
    match call.kind() {
        Node::Call { callee, .. } | Node::New { callee, .. } | Node::Tagged { tag: callee, .. }
            if matches!(call.to(callee).kind(), Node::Member { .. }) =>
        {
            Blame { start: call.to(callee).place().name_start, ..Blame::on(call.to(callee), code) }
        }
        Node::Call { callee, .. }
        | Node::New { callee, .. }
        | Node::Tagged { tag: callee, .. }
        | Node::JsxElement { tag: Some(callee), .. } => Blame::on(call.to(callee), code),
        _ => Blame::on(call, code),
    }
}

fn decorator_code(target: NodeRef<'_>) -> u16 {
    match target.kind() {
        Node::Class(_) => code::CLASS_DECORATOR,
        Node::Parameter { .. } => code::PARAMETER_DECORATOR,
        Node::Property { .. } => code::PROPERTY_DECORATOR,
        _ => code::METHOD_DECORATOR,
    }
}
