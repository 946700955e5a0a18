//! Sites where a value meets a type: assignments, returns and assertions.

use super::{Blame, ErrorKind, Site, code, takes_anything};
use crate::checker::expressions::Asyncness;
use crate::checker::operators::Indexing;
use crate::checker::prelude::*;
use crate::syntax::AssignmentOperator;

impl<'p> Site<'_, 'p> {
    pub(super) fn check_assignment(
        &mut self,
        node: NodeRef<'p>,
        operator: AssignmentOperator,
        target: NodeRef<'p>,
        value: NodeRef<'p>,
    ) {
        let checker = self.checker;
        if let Node::Element { object, .. } = target.kind() {
            self.check_added(target.to(object), std::iter::once(value));
        }
        // `run.size = value` may declare a property of the function `run`.
        if matches!(target.kind(), Node::Member { .. }) && target.is_entity_name() {
            self.check_nameable(node);
        }
        if let Some(operator) = operator.to_binary_operator() {
            self.check_binary(node, operator, target, value);
            if self.verdict.errors.iter().all(|error| error.kind == ErrorKind::Unjudged) {
                self.require(
                    checker.type_of_expression(node),
                    self.setter_type(target).unwrap_or_else(|| checker.type_of_expression(target)),
                    Blame::on(target, code::NOT_ASSIGNABLE),
                );
            }
        } else if matches!(target.kind(), Node::Array { .. } | Node::Object { .. })
            || !(takes_anything(checker.type_of_expression(target))
                || self.is_readonly_target(target) && target.is_silenced())
        {
            self.assign_to(target, checker.type_of_expression(value), Some(value));
        }
    }

    /// What `box.size += 1` may write, where a setter takes more than the getter gives.
    fn setter_type(&self, target: NodeRef<'p>) -> Option<Ty<'p>> {
        let (checker, Node::Member { object, name, chain, .. }) = (self.checker, target.kind()) else { return None };
        let property = checker.property(checker.chain_receiver(target.to(object), chain).0, name)?;
        property.is(PropFlags::SETTER).then(|| checker.base_of_literal(checker.write_type(property)))
    }

    /// Takes a destructuring target apart.
    pub(super) fn assign_to(&mut self, target: NodeRef<'p>, source: Ty<'p>, value: Option<NodeRef<'p>>) {
        let checker = self.checker;
        let mut how = Indexing::EXPRESSION;
        how.set(Indexing::MAY_BE_ABSENT, checker.options.no_unchecked_indexed_access);
        if matches!(target.kind(), Node::Object { .. } | Node::Array { .. }) {
            // The source may also lack a part, or hide one.
            self.leave_unjudged(source, target);
        }
        match target.kind() {
            Node::Object { members } => {
                for member in target.list(members) {
                    match member.kind() {
                        Node::PropertyAssignment { name, value: inner }
                            if let Some(part) = checker.try_indexed(source, checker.key_of(member, name), how) =>
                        {
                            let narrowed = value
                                .zip(name.atom())
                                .and_then(|(whole, name)| checker.flow_at(member).narrow_part(whole, &[name], part));
                            self.assign_to(member.to(inner), narrowed.unwrap_or(part), None)
                        }
                        Node::Spread { operand } => {
                            let taken = target.list(members).map(|other| checker.key_of(other, other.name()));
                            self.assign_to(
                                member.to(operand),
                                checker.object_rest(source, checker.union_of(taken), member),
                                None,
                            );
                        }
                        _ => self.leave_unjudged(source, member),
                    }
                }
            }
            Node::Array { elements } => {
                self.require_iterable(target, source, Asyncness::Sync);
                for (at, element) in target.list(elements).enumerate() {
                    if let Node::Spread { operand } = element.kind() {
                        let rest = match source.tuple() {
                            Some(_) => checker.elements_of(source).slice(at, 0),
                            None => checker.array_of(checker.iterable(source).element(Asyncness::Sync)),
                        };
                        return self.assign_to(element.to(operand), rest, None);
                    }
                    let by_position = checker
                        .is_array_like(source)
                        .then(|| checker.try_indexed(source, checker.position_literal(at), how));
                    self.assign_to(
                        element,
                        by_position.flatten().unwrap_or_else(|| checker.iterable(source).element(Asyncness::Sync)),
                        None,
                    );
                }
            }
            Node::Assign { target: inner, .. } => {
                self.assign_to(target.to(inner), checker.without_undefined(source), None)
            }
            Node::Hole => {}
            _ => self.require_of(
                value.unwrap_or(target),
                source,
                checker.type_of_expression(target),
                Blame::on(target, code::NOT_ASSIGNABLE),
            ),
        }
    }

    /// `place` is the `return` statement, or the body of an arrow function.
    pub(super) fn check_return(&mut self, place: NodeRef<'p>, value: Option<NodeRef<'p>>) {
        let Some(function) = place.enclosing_function() else { return };
        if let Some(value) = value.filter(|_| function.has(Modifiers::ASYNC)) {
            let blame = Blame::on(function, code::ASYNC_RESULT);
            self.require_awaitable(self.checker.type_of_expression(value), blame, value);
        }
        let Some(wanted) = self.wanted_result(function).filter(|&ty| !takes_anything(ty)) else { return };
        match value {
            Some(value) if self.checker.options.has(Feature::ReturnedBranches) => {
                self.check_branches(place, value, wanted)
            }
            Some(value) => self.check_returned_whole(place, value, wanted),
            None if function.function_kind() == Some(FunctionKind::Constructor) => {}
            None => _ = self.require(self.checker.known.undefined, wanted, Blame::on(place, code::NOT_ASSIGNABLE)),
        }
    }

    /// What a `return` in `function` has to give, if that is declared.
    pub(super) fn wanted_result(&self, function: NodeRef<'p>) -> Option<Ty<'p>> {
        self.result_within(function, self.checker.annotated_return_type(function)?)
    }

    /// What the `return` statements of `function` give, where calling it gives `wanted`.
    pub(super) fn result_within(&self, function: NodeRef<'p>, mut wanted: Ty<'p>) -> Option<Ty<'p>> {
        let (checker, asyncness) = (self.checker, Asyncness::of(function));
        if function.has(Modifiers::GENERATOR) {
            wanted = checker.iterable(wanted).as_generator(asyncness)?.returns;
        }
        Some(if asyncness == Asyncness::Async { checker.awaited_unwrapped(wanted) } else { wanted })
    }

    /// Each branch of a returned conditional expression is checked, and blamed, by itself.
    fn check_branches(&mut self, place: NodeRef<'p>, value: NodeRef<'p>, wanted: Ty<'p>) {
        match value.kind() {
            Node::Conditional { then, otherwise, .. } => [then, otherwise]
                .into_iter()
                .for_each(|branch| self.check_branches(value.to(branch), value.to(branch), wanted)),
            _ => self.check_returned(place, value, wanted),
        }
    }

    /// An older compiler blames the statement. The fingerprint goes by the branch, and so outlasts an upgrade.
    fn check_returned_whole(&mut self, place: NodeRef<'p>, value: NodeRef<'p>, wanted: Ty<'p>) {
        let before = self.verdict.errors.len();
        self.check_returned(place, value, wanted);
        if let (Some(error), Node::Conditional { .. }) = (self.verdict.errors.get_mut(before), value.kind()) {
            let mut by_branch = Site::new(self.checker, place);
            Notes::capture(|| by_branch.check_branches(place, value, wanted));
            error.former_place =
                by_branch.verdict.errors.first().map(|it| it.former_place.unwrap_or((it.start, it.end)));
        }
    }

    fn check_returned(&mut self, place: NodeRef<'p>, value: NodeRef<'p>, wanted: Ty<'p>) {
        let asyncness = value.enclosing_function().map_or(Asyncness::Sync, Asyncness::of);
        let ty = self.checker.type_of_expression(value);
        self.require_of(
            value,
            if asyncness == Asyncness::Async { self.checker.awaited_unwrapped(ty) } else { ty },
            wanted,
            Blame::on(place, code::NOT_ASSIGNABLE),
        );
    }

    pub(super) fn check_yield(&mut self, node: NodeRef<'p>, operand: Option<NodeRef<'p>>, delegate: bool) {
        let checker = self.checker;
        let Some(function) = node.enclosing_function() else { return };
        let (asyncness, place) = (Asyncness::of(function), operand.unwrap_or(node));
        let ty = || operand.map_or(checker.known.undefined, |operand| checker.type_of_expression(operand));
        if delegate {
            self.require_iterable(place, ty(), asyncness);
        } else if asyncness == Asyncness::Async {
            self.require_awaitable(ty(), Blame::on(place, code::YIELD_OPERAND), place);
        }
        let declared = checker.annotated_return_type(function);
        // With no type from its function or its place, what a `yield` gives is an implicit `any`.
        let is_used = !matches!(node.parent().kind(), Node::ExpressionStatement { .. });
        if checker.options.no_implicit_any && declared.is_none() && is_used && !delegate {
            let is_expected = || checker.context_of(node).contextual_type().is_some_and(|ty| !ty.is(Flags::ANY));
            let is_given = || {
                checker
                    .function_expression(function)
                    .contextual_return_type()
                    .is_some_and(|ty| checker.iterable(ty).as_generator(asyncness).is_some())
            };
            self.leave_unjudged_if(!is_given() && !is_expected(), node);
        }
        let Some(own) = declared.and_then(|declared| checker.iterable(declared).as_generator(asyncness)) else {
            return;
        };
        self.require_of(
            place,
            checker.iterable(ty()).yielded(delegate, asyncness),
            own.yields,
            Blame::on(place, code::NOT_ASSIGNABLE),
        );
        // What is sent to this generator is passed on to the other.
        if let Some(other) = delegate
            .then(|| checker.iterable(ty()).iteration(asyncness))
            .flatten()
            .filter(|other| !takes_anything(other.next))
        {
            self.leave_unjudged_by(checker.is_assignable(own.next, other.next), place);
        }
    }

    pub(super) fn check_assertion(&mut self, node: NodeRef<'p>, expression: NodeRef<'p>, ty: NodeRef<'p>) {
        let checker = self.checker;
        let target = checker.type_of_node(ty);
        if takes_anything(target) {
            return;
        }
        let source = checker.regular_object_literal(checker.base_of_literal(checker.type_of_expression(expression)));
        self.require_overlap(target, checker.widen(source), (source, target), Blame::on(node, code::ASSERTION));
    }

    /// Either direction will do, and is tried in this order: `one` to `other`, then `pair`.
    pub(super) fn require_overlap(&mut self, one: Ty<'p>, other: Ty<'p>, pair: (Ty<'p>, Ty<'p>), blame: Blame) {
        self.count_relation(one, other);
        if !self.checker.is_comparable(one, other) && !self.checker.is_comparable(pair.0, pair.1) {
            self.report(blame, pair.0, pair.1);
        }
    }

    /// In JavaScript, each value of an object under `@enum {T}` has to be a `T`.
    pub(super) fn check_enum_value(&mut self, member: NodeRef<'p>, value: NodeRef<'p>) {
        let (checker, variable) = (self.checker, member.parent().parent());
        if !member.is_in_javascript() || !matches!(variable.kind(), Node::Variable { .. }) {
            return;
        }
        // The tag declares an alias at the variable's name.
        let is_of_tag = |node: NodeRef<'p>| {
            matches!(node.kind(), Node::TypeAlias { .. }) && node.place().start == variable.place().name_start
        };
        if let Some(symbol) = checker.symbol_of_declaration(variable).filter(|it| it.declarations().any(is_of_tag)) {
            self.require_value(value, checker.declared_type(symbol), Blame::on(member, code::NOT_ASSIGNABLE));
        }
    }

    pub(super) fn check_satisfies(&mut self, node: NodeRef<'p>, expression: NodeRef<'p>, ty: NodeRef<'p>) {
        let blame = Blame { start: node.place().name_start, ..Blame::on(node, code::NOT_SATISFIED) };
        self.require_value(expression, self.checker.type_of_node(ty), blame);
    }
}
