//! What an assignment makes of the reference.

use super::Facts;
use super::walk::{State, Walk};
use crate::checker::expressions::Asyncness;
use crate::checker::operators::Indexing;
use crate::checker::prelude::*;
use crate::syntax::{FlowId, UnaryOperator};

impl<'p> Walk<'_, 'p> {
    pub fn after_assignment(&mut self, target: NodeRef<'p>, previous: FlowId) -> State<'p> {
        let checker = self.checker;
        if self.is(target) {
            if target.access() == Access::Update {
                return self.refine(previous, |_, ty| checker.base_of_literal(ty));
            }
            return self.assigned(target);
        }
        let steps = &self.subject.steps;
        if (0..steps.len()).any(|length| checker.is_reference(target, self.subject.root, &steps[..length])) {
            return State::Plain(self.declared);
        }
        // The body of `for (const key in object)` runs only if there is an object.
        if let Node::ForIn { object, .. } = target.parent().parent().kind()
            && (self.is(target.to(object)) || self.is_in_chain(target.to(object)))
        {
            return self.refine(previous, |_, ty| checker.enumerated(ty));
        }
        self.state_at(previous)
    }

    fn assigned(&self, target: NodeRef<'p>) -> State<'p> {
        let checker = self.checker;
        let value = || checker.narrowable(checker.assigned_type(target), self.node);
        if checker.is_auto(self.declared) {
            let written = match target.parent().kind() {
                Node::Variable { init, .. } => target.opt(init),
                Node::Assign { value, .. } => Some(target.to(value)),
                _ => None,
            };
            if written.is_some_and(NodeRef::is_empty_array) {
                return State::Evolving(checker.known.never);
            }
            let (value, widest) = (checker.widen_literal(value()), checker.without_evolution(self.declared));
            return State::Plain(if checker.is_assignable(value, widest) { value } else { widest });
        }
        let declared =
            if target.is_compound_like_target() { checker.base_of_literal(self.declared) } else { self.declared };
        let is_own_value =
            matches!(target.kind(), Node::Binding { .. }) && target.parent().root_declaration().is_declared_by_value();
        State::Plain(if declared.is(Flags::UNION) && !is_own_value {
            checker.members_that_fit(declared, value())
        } else {
            declared
        })
    }

    pub fn after_array_mutation(&mut self, array: NodeRef<'p>, mutation: NodeRef<'p>, previous: FlowId) -> State<'p> {
        let checker = self.checker;
        let state = self.state_at(previous);
        let (State::Evolving(element), true) = (state, self.is(array)) else { return state };
        let add = |element, value: NodeRef<'p>| {
            let ty = match value.kind() {
                Node::Spread { operand } => {
                    checker.iterable(checker.type_of_expression(value.to(operand))).element(Asyncness::Sync)
                }
                _ => checker.context_free_type(value),
            };
            checker.union(&[element, checker.regular_object_literal(checker.base_of_literal(ty))])
        };
        match mutation.kind() {
            Node::Call { arguments, .. } => State::Evolving(mutation.list(arguments).fold(element, add)),
            Node::Assign { value, .. } if checker.is_array_operation(array) => {
                State::Evolving(add(element, mutation.to(value)))
            }
            _ => state,
        }
    }
}

impl<'p> Checker<'p> {
    /// The object of a `for…in`, as its body sees it. A bare `T` stays as it is, so that `T[keyof T]` still fits.
    pub(in crate::checker) fn enumerated(&self, ty: Ty<'p>) -> Ty<'p> {
        if self.base_constraint_or_self(ty).may_be(Flags::NULLABLE) || ty.may_be(Flags::NULLABLE) {
            self.non_nullable(ty)
        } else {
            ty
        }
    }

    /// The members of a declared union that a value of type `value` could be.
    fn members_that_fit(&self, declared: Ty<'p>, value: Ty<'p>) -> Ty<'p> {
        if value.is(Flags::NEVER) || value.has(Traits::UNDECIDED) {
            return value;
        }
        if value == declared || value.is(Flags::ANY) {
            return declared;
        }
        let fitting = self.filter_union(declared, |member| {
            value.includes(member) || value.union_members().any(|part| self.is_assignable(part, member))
        });
        let is_fresh_boolean = value.is(Flags::BOOLEAN_LITERAL) && value.is_fresh_literal();
        let fitting = if is_fresh_boolean { self.map_union(fitting, |member| self.fresh(member)) } else { fitting };
        if fitting == declared || self.is_assignable(value, fitting) { fitting } else { declared }
    }

    /// The value that `target` is given, be it a whole target or a part of a pattern.
    fn assigned_type(&self, target: NodeRef<'p>) -> Ty<'p> {
        let parent = target.parent();
        let with_default = |ty, default: Option<NodeRef<'p>>| match default {
            Some(default) => self.union(&[self.with_facts(ty, Facts::NE_UNDEFINED), self.type_of_expression(default)]),
            None => ty,
        };
        match parent.kind() {
            Node::Variable { init: Some(init), .. } => self.type_of_expression(target.to(init)),
            Node::Variable { .. } | Node::NonNull { .. } => self.assigned_type(parent),
            Node::ForIn { .. } => self.known.string,
            Node::ForOf { iterable, is_await, .. } => {
                let iterable = self.non_nullable(self.type_of_expression(target.to(iterable)));
                self.iterable(iterable).element(if is_await { Asyncness::Async } else { Asyncness::Sync })
            }
            Node::Unary { operator: UnaryOperator::Delete, .. } => self.known.undefined,
            Node::Assign { value, .. } if parent.access() == Access::Write => {
                with_default(self.assigned_type(parent), Some(target.to(value)))
            }
            Node::Assign { value, .. } => self.type_of_expression(target.to(value)),
            Node::BindingElement { .. } => {
                with_default(self.assigned_part(parent.parent(), self.destructured_name(parent)), parent.initializer())
            }
            Node::PropertyAssignment { name, .. } => self.assigned_part(parent.parent(), self.key_name(parent, name)),
            Node::Array { elements } => {
                self.assigned_part(parent, target.position_in(elements).map(|at| Atom::of_number(at as f64)))
            }
            _ => self.known.any,
        }
    }

    /// A part that cannot be named, such as a rest, is `any`, which narrows nothing.
    fn assigned_part(&self, pattern: NodeRef<'p>, name: Option<Atom>) -> Ty<'p> {
        let Some(name) = name else { return self.known.any };
        let whole = self.assigned_type(pattern);
        let is_array = matches!(pattern.kind(), Node::Array { .. } | Node::ArrayPattern { .. });
        self.type_at_name(whole, name)
            .unwrap_or_else(|| if is_array { self.iterable(whole).element(Asyncness::Sync) } else { self.known.any })
    }

    /// The type of `object[name]`, by a property or an index signature.
    pub(super) fn type_at_name(&self, object: Ty<'p>, name: Atom) -> Option<Ty<'p>> {
        let key = if name.as_number().is_some() { self.number_literal(name) } else { self.key_of_name(name) };
        let how = if self.options.no_unchecked_indexed_access { Indexing::MAY_BE_ABSENT } else { Indexing::empty() };
        self.try_indexed(object, key, how | Indexing::EXPRESSION)
    }
}
