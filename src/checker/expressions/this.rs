//! `this` and `super`.

use crate::checker::contextual::Want;
use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    pub fn unnarrowed_this(&self, node: NodeRef<'p>) -> Ty<'p> {
        let container = node.this_container();
        if let Some(declared) = container.function().and_then(|_| self.supplied_this(container)) {
            return declared;
        }
        match self.nominal_of(container.parent()) {
            Some(Nominal { symbol: Some(class), .. }) if container.has(Modifiers::STATIC) => {
                self.type_of_symbol(*class)
            }
            Some(nominal) => nominal.this,
            None => self.known.any,
        }
    }

    /// The `this` that a function declares, or takes from its context.
    pub fn supplied_this(&self, function: NodeRef<'p>) -> Option<Ty<'p>> {
        if function.is_inline_function() {
            self.settle_parameters(function);
        }
        (self.this_type(self.signature_of(function)))
            .or_else(|| self.this_type(self.stated_signature(function)?))
            .or_else(|| function.is_constructor_function().then(|| self.constructed_type(function)))
            .or_else(|| self.contextual_this(function))
    }

    fn contextual_this(&self, function: NodeRef<'p>) -> Option<Ty<'p>> {
        if let Some(declared) = self.contextual_signature(function).and_then(|signature| self.this_type(signature)) {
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
            .map_while(|literal| self.apparent_contextual(literal, Want::empty()));
        let marker = contextual_types
            .flat_map(Ty::alternatives)
            .flat_map(Ty::conjuncts)
            .find(|&member| self.is_global(member, Global::ThisType));
        if let Some(&declared) = marker.and_then(|marker| self.arguments(marker).items().first()) {
            return self.instantiate_with(
                declared,
                self.inference_at(literal).map(|context| self.alloc(Mapping::Fixing(context))),
            );
        }
        self.widen(
            self.apparent_contextual(literal, Want::empty())
                .map_or_else(|| self.cached_type(literal), |ty| self.non_nullable(ty)),
        )
    }

    pub(super) fn check_super(&self, node: NodeRef<'p>) -> Ty<'p> {
        let member = node.this_container();
        let Some(nominal) = self.nominal_of(member.parent()) else { return self.known.any };
        let is_call = matches!(node.parent().kind(), Node::Call { callee, .. } if callee == node.id);
        let base = if is_call || member.has(Modifiers::STATIC) {
            self.base_constructor(member.parent())
        } else {
            self.bases(nominal).first().map(|&base| self.with_this(base, nominal.this))
        };
        base.unwrap_or(self.known.any)
    }
}
