//! Patterns and spreads, and parameters that get no type.

use crate::checker::expressions::Asyncness;
use crate::checker::operators::Indexing;
use crate::checker::prelude::*;
use crate::checker::sites::{Blame, Site, code};

impl<'p> Site<'_, 'p> {
    pub(in crate::checker::sites) fn check_pattern(&mut self, pattern: NodeRef<'p>) {
        let (checker, owner) = (self.checker, pattern.parent());
        let whole = checker.declaration(owner).destructured_type();
        if let Node::ObjectPattern { elements } = pattern.kind() {
            for element in pattern.list(elements) {
                if let Node::BindingElement { key, .. } = element.kind() {
                    self.check_computed_key(element, key.get());
                    if let Some(name) = key.get().atom() {
                        self.check_private_read(element, name, || whole);
                    }
                }
            }
        }
        if whole.is(Flags::ANY) {
            return;
        }
        match pattern.kind() {
            Node::ArrayPattern { elements } => {
                self.require_iterable(pattern, whole, Asyncness::Sync);
                let is_plain = |element: &(usize, NodeRef<'p>)| {
                    matches!(element.1.kind(), Node::BindingElement { init: None, rest: false, .. })
                };
                // A literal is padded to the length of its pattern.
                for (at, element) in
                    pattern.list(elements).enumerate().filter(is_plain).filter(|_| !whole.has(Traits::ARRAY_LITERAL))
                {
                    self.check_key(element, element, whole, checker.position_literal(at), checker.known.any);
                }
            }
            Node::ObjectPattern { elements } if elements.is_empty() && checker.options.strict_null_checks => {
                self.require_present(pattern, whole);
                self.leave_unjudged_if(whole.is(Flags::VOID), pattern);
            }
            Node::ObjectPattern { elements } => {
                pattern.list(elements).for_each(|element| self.check_taken(element, whole))
            }
            _ => {}
        }
    }

    fn check_taken(&mut self, element: NodeRef<'p>, whole: Ty<'p>) {
        let (checker, Node::BindingElement { key, init, rest, .. }) = (self.checker, element.kind()) else { return };
        if rest {
            if whole.is(Flags::UNKNOWN) || !self.can_spread(whole) {
                self.report_use(Blame::on(element, code::BAD_REST), whole);
            }
            return;
        }
        let key = checker.key_of(element, key.get());
        match key.property_name().and_then(|name| checker.property(whole, name)) {
            Some(property) => self.check_visibility(element, whole, property),
            None if init.is_some() && whole.has(Traits::OBJECT_LITERAL) => {}
            None if let Some(value) = checker.try_indexed(whole, key, Indexing::EXPRESSION) => {
                self.check_key(element, element, whole, key, value)
            }
            None if key.property_name().is_some() => {
                self.report_use(Blame::on_whole(element, code::NO_PROPERTY), whole)
            }
            None => self.leave_unjudged(whole, element),
        }
    }

    pub(in crate::checker::sites) fn check_spread(&mut self, node: NodeRef<'p>, operand: NodeRef<'p>) {
        // As a target it is checked with its assignment.
        if node.access() != Access::Read {
            return;
        }
        let ty = self.checker.type_of_expression(operand);
        match node.parent().kind() {
            Node::JsxAttributes { children, .. } if node.position_in(children).is_some() => {}
            Node::Object { .. } if !self.can_spread(ty) => self.report_use(Blame::on(node, code::BAD_SPREAD), ty),
            Node::JsxAttributes { .. } if !self.can_spread(ty) => {
                self.report_use(Blame::on(operand, code::BAD_SPREAD), ty)
            }
            Node::Object { members } | Node::JsxAttributes { members, .. } => self.check_overwritten(node, members, ty),
            Node::Array { .. } if ty.is(Flags::NEVER) => {}
            _ => self.require_iterable(operand, ty, Asyncness::Sync),
        }
    }

    /// Spreading several unions gives each combination of their members, which may be too many.
    pub(in crate::checker::sites) fn check_spread_product(&mut self, literal: NodeRef<'p>, parts: List) {
        let checker = self.checker;
        let is_union = |part: &NodeRef<'p>| {
            matches!(part.kind(), Node::Spread { operand }
                if Notes::capture(|| checker.type_of_expression(part.to(operand))).0.is(Flags::UNION))
        };
        if literal.list(parts).filter(is_union).nth(1).is_some() {
            self.require_computable(literal, || checker.type_of_expression(literal));
        }
    }

    fn can_spread(&self, ty: Ty<'p>) -> bool {
        let checker = self.checker;
        let kept = checker
            .truthy_part(checker.map_union(checker.reduced(ty), |member| checker.base_constraint_or_self(member)));
        let kinds = Flags::ANY | Flags::OBJECT | Flags::NON_PRIMITIVE | Flags::INSTANTIABLE_NON_PRIMITIVE;
        !ty.is(Flags::UNKNOWN) && kept.union_members().flat_map(Ty::intersection_members).all(|part| part.is(kinds))
    }

    /// `{ size: 1, ...box }` is an error if `box` always has a `size`.
    fn check_overwritten(&mut self, spread: NodeRef<'p>, members: List, ty: Ty<'p>) {
        let checker = self.checker;
        let earlier =
            spread.list(members).take_while(|member| member.id < spread.id && checker.options.strict_null_checks);
        for member in earlier.filter(|member| !matches!(member.kind(), Node::Spread { .. })) {
            let property =
                member.name().atom().and_then(|name| checker.own_property(checker.reduced_apparent(ty), name));
            if property.is_some_and(|property| !property.is(PropFlags::OPTIONAL | PropFlags::PARTIAL)) {
                self.report_use(Blame::on(member, code::OVERWRITTEN), ty);
            }
        }
    }

    /// Under `noImplicitAny`, a parameter of a function expression needs a type from somewhere.
    pub(in crate::checker::sites) fn check_implicit_any(&mut self, parameter: NodeRef<'p>) {
        let (checker, function) = (self.checker, parameter.parent());
        let needs_context = checker.options.no_implicit_any
            && matches!(parameter.kind(), Node::Parameter { ty: None, init: None, .. })
            && function.is_inline_function()
            && function.immediate_arguments().is_none();
        if !needs_context || !checker.function_expression(function).lacks_contextual_signature() {
            return;
        }
        let any = checker.known.any;
        if parameter.pattern().is_none() {
            let code = if parameter.has(Modifiers::REST) { code::IMPLICIT_ANY_REST } else { code::IMPLICIT_ANY };
            return self.report_use(Blame::on_whole(parameter, code), any);
        }
        let is_untyped = |element: &NodeRef<'p>| {
            matches!(element.kind(), Node::BindingElement { init: None, rest: false, .. })
                && element.pattern().is_none()
                && element.root_declaration() == parameter
        };
        for element in parameter.subtree().filter(is_untyped) {
            self.report_use(Blame::on(element, code::IMPLICIT_ANY_ELEMENT), any);
        }
    }
}
