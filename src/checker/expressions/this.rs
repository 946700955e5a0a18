//! `this` and `super`.

use crate::checker::contextual::ContextFlags;
use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    pub(in crate::checker) fn unnarrowed_this(&self, node: NodeRef<'p>) -> Ty<'p> {
        let container = node.this_container();
        if let Some(declared) = container.function().and_then(|_| self.supplied_this(container)) {
            return declared;
        }
        match self.target_of(container.parent()) {
            Some(ReferenceTarget { symbol: Some(class), .. }) if container.has(Modifiers::STATIC) => {
                self.type_of_symbol(*class)
            }
            Some(declared_target) => declared_target.this,
            None => self.known.any,
        }
    }

    /// The `this` that a function declares, or takes from its context.
    pub(in crate::checker) fn supplied_this(&self, function: NodeRef<'p>) -> Option<Ty<'p>> {
        if function.is_inline_function() {
            self.function_expression(function).settle_parameters();
        }
        (self.parameters_of(self.signature_of(function)).this_type())
            .or_else(|| self.parameters_of(self.stated_signature(function)?).this_type())
            .or_else(|| function.is_constructor_function().then(|| self.constructed_type(function)))
            .or_else(|| self.contextual_this(function))
    }

    fn contextual_this(&self, function: NodeRef<'p>) -> Option<Ty<'p>> {
        if let Some(declared) = self
            .function_expression(function)
            .contextual_signature()
            .and_then(|signature| self.parameters_of(signature).this_type())
        {
            return Some(declared);
        }
        let parent =
            Some(function.parent()).filter(|_| self.options.no_implicit_this || function.is_in_javascript())?;
        match parent.kind() {
            Node::Object { .. } => Some(self.this_of_literal(parent)),
            Node::PropertyAssignment { .. } => Some(self.this_of_literal(parent.parent())),
            Node::Assign { target, .. } => match parent.to(target).kind() {
                Node::Member { object, .. } | Node::Element { object, .. } => {
                    Some(self.widen(self.cached_type(parent.to(object))))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// A `ThisType<T>` in the contextual type of the literal or of one around it; else that type; else the literal's own.
    fn this_of_literal(&self, literal: NodeRef<'p>) -> Ty<'p> {
        let outer = |inner: &NodeRef<'p>| {
            matches!(inner.parent().kind(), Node::PropertyAssignment { .. }).then(|| inner.parent().parent())
        };
        let contextual_types = std::iter::successors(Some(literal), outer)
            .map_while(|literal| self.context_of(literal).apparent_type(ContextFlags::empty()));
        let marker = contextual_types
            .flat_map(Ty::union_members)
            .flat_map(Ty::intersection_members)
            .find(|&member| self.is_global(member, Global::ThisType));
        if let Some(&declared) = marker.and_then(|marker| self.arguments(marker).items().first()) {
            return self.instantiate_with(
                declared,
                self.context_of(literal).inference().map(|context| self.store.alloc(Mapping::Fixing(context))),
            );
        }
        self.widen(
            self.context_of(literal)
                .apparent_type(ContextFlags::empty())
                .map_or_else(|| self.cached_type(literal), |ty| self.non_nullable(ty)),
        )
    }

    pub(super) fn check_super(&self, node: NodeRef<'p>) -> Ty<'p> {
        let member = node.this_container();
        let Some(declared_target) = self.target_of(member.parent()) else { return self.known.any };
        let is_call = matches!(node.parent().kind(), Node::Call { callee, .. } if callee == node.id);
        let base = if is_call || member.has(Modifiers::STATIC) {
            self.class(member.parent()).base_constructor()
        } else {
            self.bases(declared_target).first().map(|&base| self.with_this(base, declared_target.this))
        };
        base.unwrap_or(self.known.any)
    }
}
