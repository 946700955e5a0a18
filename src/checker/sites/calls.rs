//! The errors of a call: its callee, the number of its arguments, and their types.

use super::{Blame, Site, SiteError, code, has_no_signatures};
use crate::checker::calls::{ArgumentKind, Callee, Failure, type_arguments_of};
use crate::checker::prelude::*;
use crate::syntax::Chain;

/// With more failed overloads than this, the compiler reports on the last one alone.
const MAX_LISTED_OVERLOADS: usize = 3;

impl<'p> Checker<'p> {
    /// For a plain call whose arguments fit no overload: each argument's type with each type that was wanted for it.
    pub fn rejected_pairs(&self, call: NodeRef<'p>) -> Option<Vec<(Ty<'p>, Ty<'p>)>> {
        let is_plain = matches!(call.kind(), Node::Call { .. } | Node::New { .. });
        let Failure::Arguments(candidates) = is_plain.then(|| self.call(call).resolve().failure)?? else { return None };
        let (arguments, mut pairs) = (self.call(call).arguments(), Vec::new());
        for parameters in candidates.iter().map(|&candidate| self.parameters_of(candidate)) {
            for (position, argument) in arguments.iter().enumerate() {
                let is_written = argument.implied.is_none() && parameters.this_type().is_none();
                let wanted = parameters.type_at(position).filter(|_| is_written)?;
                pairs.push((self.check_in_context(argument.node, wanted, None, CheckMode::NORMAL), wanted));
            }
        }
        Some(pairs)
    }
}

impl<'p> Site<'_, 'p> {
    pub(super) fn check_call(&mut self, call: NodeRef<'p>) {
        let checker = self.checker;
        if let Node::JsxElement { tag: None, attributes, .. } = call.kind() {
            return self.check_fragment(call.to(attributes));
        }
        let resolved = Notes::capture(|| checker.call(call).resolve()).0;
        checker.note(resolved.notes);
        self.verdict.is_site = true;
        self.verdict.relates_objects = resolved.notes.contains(Notes::GUESSED) && self.passes_objects(call);
        if !self.check_callee(call) {
            return;
        }
        // The compiler does not look at the arguments then.
        if checker.call(call).is_of_abstract_class() {
            return self.push(super::ErrorKind::Misuse, Blame::on(call, code::ABSTRACT_INSTANCE), None, None);
        }
        match resolved.failure {
            None => self.check_resolved(call, resolved.signature),
            Some(Failure::Arguments(candidates)) => self.report_rejected(call, candidates),
            Some(Failure::TypeArguments(candidate)) => {
                self.check_type_arguments(candidate.generics(), call, type_arguments_of(call))
            }
            Some(Failure::Arity(candidates)) => {
                self.push(super::ErrorKind::Misuse, self.blame_arity(call, candidates), None, None)
            }
            Some(Failure::NotCallable) => {
                let code =
                    if matches!(call.kind(), Node::New { .. }) { code::NOT_CONSTRUCTABLE } else { code::NOT_CALLABLE };
                let blame = callee_of(call)
                    .filter(|_| code == code::NOT_CONSTRUCTABLE)
                    .map_or_else(|| blame_callee(call, code), |callee| Blame::on(callee, code));
                self.report_use(
                    blame,
                    callee_of(call).map_or(checker.known.never, |callee| checker.type_of_expression(callee)),
                );
            }
        }
        if let Node::Decorator { expression } = call.kind() {
            self.check_decorator(call, call.to(expression), resolved.signature);
        }
    }

    /// Leaves the notes of the callee, of the arguments as they stand, and of the comparisons that failed.
    pub(super) fn retrace_call(&self, call: NodeRef<'p>) {
        let checker = self.checker;
        checker.call(call).callee();
        if Notes::capture(|| checker.call(call).signature())
            .0
            .declaration
            .is_some_and(|node| !node.type_parameter_list().is_empty())
        {
            checker.call(call).arguments().iter().for_each(|argument| _ = checker.type_of_expression(argument.node));
        }
        for (source, target) in self.verdict.errors.iter().filter_map(|error| error.types) {
            checker.is_assignable(source, target);
        }
    }

    /// False if the callee is so wrong that the compiler looks no further.
    fn check_callee(&mut self, call: NodeRef<'p>) -> bool {
        let checker = self.checker;
        let (ty, codes) = match call.kind() {
            Node::Call { callee, .. } if matches!(call.to(callee).kind(), Node::Super { .. }) => return true,
            Node::Call { callee, chain, .. } => {
                let unknown = if call.to(callee).is_entity_name() { code::UNKNOWN_VALUE } else { code::UNKNOWN_OBJECT };
                (
                    self.link_type(call.to(callee), chain),
                    Some([unknown, code::NULL_CALLEE, code::UNDEFINED_CALLEE, code::NULLISH_CALLEE]),
                )
            }
            Node::New { callee, .. } => (self.link_type(call.to(callee), Chain::Outside), None),
            _ => return true,
        };
        let Some(callee) = callee_of(call) else { return true };
        let present = match codes {
            Some(codes) => self.require_present_as(callee, ty, codes),
            None => self.require_present(callee, ty),
        };
        if ty == checker.known.any && !type_arguments_of(call).is_empty() {
            // It is no error if the `any` stands for an earlier error.
            self.leave_unjudged(ty, call);
        }
        present.is_some()
    }

    fn passes_objects(&self, call: NodeRef<'p>) -> bool {
        let checker = self.checker;
        let type_of = |argument: &crate::checker::calls::Argument<'p>| {
            argument.implied.unwrap_or_else(|| checker.type_of_expression(argument.node))
        };
        !checker.call(call).arguments().iter().map(type_of).all(has_no_signatures)
    }

    fn check_resolved(&mut self, call: NodeRef<'p>, signature: Sig<'p>) {
        let checker = self.checker;
        if signature.declaration.is_none()
            && let Callee::Untyped(result) = checker.call(call).callee()
        {
            match callee_of(call).map(|callee| (callee, checker.type_of_expression(callee))) {
                // What is passed to an unresolved function could be a finding, unless it is plain data.
                _ if result.has(Traits::UNDECIDED) && self.passes_objects(call) => checker.note_undecided(result),
                Some((_, ty)) if ty.is(Flags::ANY) => {}
                // A class that is called, a function under `new`, a tag that is no component.
                Some((callee, ty)) => self.leave_unjudged(ty, callee),
                None => {}
            }
            return;
        }
        match call.kind() {
            Node::JsxElement { tag: Some(tag), .. } => self.check_component(call, call.to(tag), signature),
            Node::New { .. } => {
                let is_hidden =
                    signature.declaration.is_some_and(|node| node.has(Modifiers::PRIVATE | Modifiers::PROTECTED));
                if is_hidden {
                    self.leave_unjudged(checker.return_type(signature), call);
                }
            }
            Node::Call { callee, arguments, .. } => {
                // An assertion has to be called through names whose types are written out.
                let result = signature.declaration.and_then(|node| node.opt(node.function()?.return_type));
                let asserts = result.is_some_and(|it| matches!(it.kind(), Node::TypePredicate { asserts: true, .. }));
                self.leave_unjudged_if(asserts, call.to(callee));
                if let Node::Member { object, name: Atom::PUSH | Atom::UNSHIFT, .. } = call.to(callee).kind() {
                    self.check_added(call.to(object), call.list(arguments));
                }
            }
            _ => {}
        }
        let is_instance = matches!(signature.source, SigSource::Instance(declared, _) if declared.is_generic());
        if is_instance && !matches!(call.kind(), Node::JsxElement { .. }) {
            self.require_computable(call, || checker.return_type(checker.call(call).signature()));
        }
    }

    /// A component has to be an `ElementType` where that is declared, and else has to give an element.
    fn check_component(&mut self, element: NodeRef<'p>, tag: NodeRef<'p>, signature: Sig<'p>) {
        let (checker, blame) = (self.checker, Blame::on(tag, code::JSX_COMPONENT));
        let ty = checker.jsx(element).tag_type();
        if has_no_signatures(ty) {
            return;
        }
        let (jsx, made) = (checker.jsx(element), || checker.return_type(signature));
        let invokes = |kind| ty.union_members().any(|member| !checker.signatures(member, kind).is_empty());
        let is_class = invokes(SignatureKind::Construct);
        let is_function = !is_class || ty.is(Flags::UNION) && invokes(SignatureKind::Call);
        // The runtime passes one argument, and a class has to have the member that holds its props.
        let lacks_props = || {
            jsx.setting("ElementAttributesProperty").is_some_and(|name| checker.type_of_member(made(), name).is_none())
        };
        self.leave_unjudged_if(
            checker.parameters_of(signature).min_arguments() > 1 || is_class && lacks_props(),
            element,
        );
        if let Some(allowed) =
            jsx.named_type("ElementType", &[]).filter(|_| checker.options.has(Feature::JsxElementType))
        {
            self.require(ty, allowed, blame);
            return;
        }
        let of_class = is_class.then(|| jsx.named_type("ElementClass", &[]));
        let of_function =
            is_function.then(|| Some(checker.union(&[jsx.named_type("Element", &[])?, checker.known.null])));
        if let Some(allowed) = of_class.into_iter().chain(of_function).collect::<Option<TyVec<'p>>>() {
            self.require(made(), checker.union(&allowed), blame);
        }
    }

    /// Newer compilers hold a fragment's children to the props of the runtime's `Fragment`.
    fn check_fragment(&mut self, attributes: NodeRef<'p>) {
        let Node::JsxAttributes { children, .. } = attributes.kind() else { return };
        let checker = self.checker;
        let element = checker.jsx(attributes.parent()).element_type();
        let is_node =
            |ty: Ty<'p>| ty.is((Flags::PRIMITIVE - Flags::SYMBOL_LIKE - Flags::VOID) | Flags::ANY) || ty == element;
        for child in
            attributes.list(children).filter(|child| !matches!(child.kind(), Node::JsxText | Node::JsxElement { .. }))
        {
            let ty = checker.type_of_expression(child);
            if !ty
                .union_members()
                .all(|member| checker.array_element(member).unwrap_or(member).union_members().all(is_node))
            {
                self.leave_unjudged(ty, child);
            }
        }
    }

    fn check_decorator(&mut self, decorator: NodeRef<'p>, expression: NodeRef<'p>, signature: Sig<'p>) {
        let checker = self.checker;
        let about_arguments = self.verdict.errors.iter_mut().filter(|error| error.types.is_some());
        about_arguments.for_each(|error| error.code = decorator_code(decorator.parent()));
        let returned = checker.return_type(signature);
        if !returned.is(Flags::VOID | Flags::ANY) {
            let replacement = checker.decoration(decorator).and_then(|decoration| decoration.replacement);
            let allowed = checker.union_of(replacement.into_iter().chain([checker.known.void]));
            self.require(returned, allowed, Blame::on(expression, code::DECORATOR_RESULT));
        }
    }

    /// Too few arguments are blamed on the callee, and too many on the first that is left over.
    fn blame_arity(&self, call: NodeRef<'p>, candidates: &[Sig<'p>]) -> Blame {
        let (checker, arguments) = (self.checker, self.checker.call(call).arguments());
        let written = call.list(type_arguments_of(call));
        let takes = |candidate: &&Sig<'p>| {
            written.len() == 0 || checker.takes_type_arguments(candidate.generics(), written.len())
        };
        let candidates = candidates.iter().filter(takes).copied();
        let least = candidates.clone().map(|candidate| checker.parameters_of(candidate).min_arguments()).min();
        let most = candidates.clone().map(|candidate| checker.parameters_of(candidate).count()).max();
        let Some((least, most)) = least.zip(most) else {
            return Blame::on(written.clone().next().unwrap_or(call), code::TYPE_ARGUMENT_COUNT);
        };
        if let Some(spread) = arguments.iter().find(|argument| argument.is_spread) {
            return Blame::on(spread.node, code::NO_SPREAD_TUPLE);
        }
        let has_rest = candidates.clone().any(|candidate| checker.parameters_of(candidate).has_rest());
        let on_call = |code| {
            if matches!(call.kind(), Node::Call { .. }) { blame_callee(call, code) } else { Blame::on(call, code) }
        };
        match arguments.get(most) {
            _ if arguments.len() < least => on_call(if has_rest { code::TOO_FEW_FOR_REST } else { code::ARITY }),
            Some(extra) => Blame::on_whole(extra.node, code::ARITY),
            None => on_call(code::BETWEEN_OVERLOADS),
        }
    }

    /// The errors of a call that no candidate fits, if the compiler lists at most `most` of them, and else the last.
    fn errors_of_listed(&self, call: NodeRef<'p>, candidates: &[Sig<'p>], most: usize) -> Vec<SiteError<'p>> {
        let listed = if candidates.len() > most { &candidates[candidates.len() - 1..] } else { candidates };
        let reports: Vec<Vec<SiteError<'p>>> =
            listed.iter().map(|&candidate| self.errors_against(call, candidate)).collect();
        let mut errors = match reports.iter().map(Vec::len).max() {
            Some(2..) => shortest(&reports),
            _ => reports.concat(),
        };
        if let Some(&error) = errors.last().filter(|_| listed.len() > 1) {
            let are_together = errors.iter().all(|other| (other.start, other.end) == (error.start, error.end));
            let blame = blame_callee(call, code::NO_OVERLOAD);
            errors = vec![if are_together { error } else { SiteError { start: blame.start, end: blame.end, ..error } }];
        }
        errors
    }

    fn report_rejected(&mut self, call: NodeRef<'p>, candidates: &[Sig<'p>]) {
        let mut errors = self.errors_of_listed(call, candidates, MAX_LISTED_OVERLOADS);
        if self.checker.options.has(Feature::LastOverloadErrors)
            && (2..=MAX_LISTED_OVERLOADS).contains(&candidates.len())
        {
            let former_place = errors.first().map(|error| error.former_place.unwrap_or((error.start, error.end)));
            errors = self.errors_of_listed(call, candidates, 1);
            errors.iter_mut().take(1).for_each(|first| first.former_place = former_place);
        }
        if errors.is_empty() {
            // No overload fitted, and yet one does now: the arguments' types have changed since.
            self.checker.note(Notes::ORDER);
            self.push(super::ErrorKind::Misuse, blame_callee(call, code::NO_OVERLOAD), None, None);
        }
        let recode = |error| if candidates.len() > 1 { SiteError { code: code::NO_OVERLOAD, ..error } } else { error };
        self.verdict.errors.extend(errors.into_iter().map(recode));
    }

    fn errors_against(&self, call: NodeRef<'p>, candidate: Sig<'p>) -> Vec<SiteError<'p>> {
        let (checker, mut site) = (self.checker, Site::new(self.checker, call));
        let arguments = checker.call(call).arguments();
        if let Some(mismatch) =
            checker.call(call).first_mismatch(&arguments, candidate, Relation::Assignable, CheckMode::NORMAL)
        {
            let mut node = mismatch.node;
            while let Node::Satisfies { expression, .. } = node.kind() {
                node = node.to(expression);
            }
            let blame = match (call.kind(), mismatch.kind) {
                (Node::JsxElement { .. }, _) => blame_callee(call, code::NOT_ASSIGNABLE),
                (_, ArgumentKind::This) => Blame::on(node, code::THIS_ARGUMENT),
                _ => Blame::on(node, code::ARGUMENT),
            };
            if mismatch.kind != ArgumentKind::Written
                || !site.elaborate(node, mismatch.source, mismatch.target, blame.code)
            {
                site.report_whole(blame, mismatch.source, mismatch.target);
            }
            // This error may hide one that the flag adds further on. Relating the rest leaves a note if it does.
            let later = arguments.iter().enumerate().filter(|(_, argument)| argument.node.id > mismatch.node.id);
            for (at, argument) in later.filter(|(_, argument)| argument.implied.is_none()) {
                if let Some(wanted) = checker.parameters_of(candidate).type_at(at) {
                    checker.is_assignable(checker.type_of_expression(argument.node), wanted);
                }
            }
        }
        site.verdict.errors
    }
}

fn callee_of(call: NodeRef<'_>) -> Option<NodeRef<'_>> {
    match call.kind() {
        Node::Call { callee, .. }
        | Node::New { callee, .. }
        | Node::Tagged { tag: callee, .. }
        | Node::Decorator { expression: callee }
        | Node::JsxElement { tag: Some(callee), .. } => Some(call.to(callee)),
        _ => None,
    }
}

/// A method call is blamed at the method's name.
fn blame_callee(call: NodeRef<'_>, code: u16) -> Blame {
    match callee_of(call) {
        Some(callee)
            if matches!(callee.kind(), Node::Member { .. }) && !matches!(call.kind(), Node::JsxElement { .. }) =>
        {
            Blame::on_name(callee, code)
        }
        callee => Blame::on(callee.unwrap_or(call), code),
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

/// The last of the overloads' reports that have the fewest errors. Fingerprints go by the first of those.
fn shortest<'p>(reports: &[Vec<SiteError<'p>>]) -> Vec<SiteError<'p>> {
    let first = reports.iter().min_by_key(|errors| errors.len()).and_then(|errors| errors.first());
    let mut errors = reports.iter().rev().min_by_key(|errors| errors.len()).cloned().unwrap_or_default();
    if let [only] = &mut errors[..] {
        only.former_place = first.map(|first| (first.start, first.end));
    }
    errors
}
