//! Function expressions: their contextual signatures, and how their parameters get their types from those.

use super::Want;
use crate::checker::inference::{Context, InferFrom};
use crate::checker::prelude::*;
use crate::checker::relation::Likeness;
use crate::syntax::LogicalOperator;

impl<'p> Checker<'p> {
    pub fn check_function(&self, node: NodeRef<'p>, purpose: Purpose) -> Ty<'p> {
        if purpose.contains(Purpose::SKIP_CONTEXT_SENSITIVE) && self.is_context_sensitive(node) {
            return self.placeholder_for(node, purpose);
        }
        self.apply_context(node, purpose);
        self.type_of_function(node)
    }

    /// A function that is only waiting for the sake of what it returns can still tell some of that.
    fn placeholder_for(&self, node: NodeRef<'p>, purpose: Purpose) -> Ty<'p> {
        let is_asked = !has_open_parameters(node)
            && self.contextual_signature(node).is_some_and(|signature| self.return_type(signature).has(Traits::OPEN));
        if !is_asked {
            return self.known.any_function;
        }
        self.contexts.return_only.get_or(node.key(), || {
            let signature = self.plain_signature(&[], SigFlags::RETURN_ONLY, self.return_type_from_body(node, purpose));
            self.type_of_signature(signature).mark(Traits::NON_INFERRABLE)
        })
    }

    /// Whether the type of `node` depends on a contextual type, because it holds a function with untyped parameters.
    pub fn is_context_sensitive(&self, node: NodeRef<'p>) -> bool {
        let any = |ids: &[crate::syntax::NodeId]| ids.iter().any(|&id| self.is_context_sensitive(node.to(id)));
        let list = |list| any(node.file.syntax.list(list));
        match node.kind() {
            Node::Function(_) if node.is_inline_function() => {
                has_open_parameters(node)
                    || node
                        .function()
                        .is_some_and(|function| function.type_parameters.is_empty() && function.return_type.is_none())
                        && self.contexts.sensitive.get_or(node.key(), || {
                            node.returned_expressions().flatten().any(|value| self.is_context_sensitive(value))
                        })
            }
            Node::Object { members } | Node::Array { elements: members } => list(members),
            Node::JsxAttributes { members, children, .. } => list(members) || list(children),
            Node::PropertyAssignment { value, .. } | Node::JsxAttribute { value: Some(value), .. } => any(&[value]),
            Node::Conditional { then, otherwise, .. } => any(&[then, otherwise]),
            Node::Logical { operator: LogicalOperator::Or | LogicalOperator::Coalesce, left, right } => {
                any(&[right, left])
            }
            _ => false,
        }
    }

    fn is_settled(&self, function: NodeRef<'p>) -> bool {
        self.contexts.settled.contains(&function.key())
    }

    /// Makes sure that the parameters of a function expression have their types, unless a call is about to give them.
    pub fn settle_parameters(&self, function: NodeRef<'p>) {
        if !self.is_settled(function) && !self.awaits_context(function) {
            self.apply_context(function, Purpose::NORMAL);
        }
    }

    pub fn awaits_context(&self, function: NodeRef<'p>) -> bool {
        let mut expression = function
            .ancestors()
            .take_while(|node| !matches!(node.kind(), Node::Variable { .. } | Node::ExpressionStatement { .. }));
        function.is_inline_function() && !self.is_settled(function) && expression.any(|node| self.is_resolving(node))
    }

    /// The first context that a function expression is checked in decides its parameters for good.
    fn apply_context(&self, node: NodeRef<'p>, purpose: Purpose) {
        if !self.is_settled(node) {
            // The parameters rest on their context alone, and not on what the caller has looked at.
            self.noting(|| self.apply_first_context(node, purpose));
        }
    }

    /// Whether a function expression took its parameters from no signature, so that those with no type are implicitly `any`.
    pub fn lacks_contextual_signature(&self, function: NodeRef<'p>) -> bool {
        self.settle_parameters(function);
        self.contexts.uncontextual.get(&function.key()).is_some()
    }

    fn apply_first_context(&self, node: NodeRef<'p>, purpose: Purpose) {
        let contextual = self.contextual_signature(node);
        if self.is_settled(node) {
            return;
        }
        self.contexts.settled.set(node.key(), Noted::given(()));
        let (own, inference) = (self.signature_of(node), self.inference_at(node));
        let is_sensitive = self.is_context_sensitive(node);
        let Some(contextual) = contextual else {
            // What an undecided context would have given is undecided, and not `any`.
            let doubt =
                is_sensitive.then(|| self.contextual_type(node)).flatten().filter(|ty| ty.has(Traits::UNDECIDED));
            if doubt.is_none() {
                self.contexts.uncontextual.set(node.key(), Noted::by_product(()));
            }
            for parameter in unannotated(own).filter(|_| node.immediate_arguments().is_none()) {
                self.assign_parameter(parameter, doubt);
            }
            return;
        };
        if let Some(context) = inference.filter(|_| purpose.contains(Purpose::INFERENTIAL))
            && (is_sensitive || !own.is_generic() && contextual.parameters.len() > own.parameters.len())
        {
            self.infer_from_annotations(node, contextual, context);
        }
        if is_sensitive {
            let instance = inference.map_or(contextual, |context| {
                self.instantiate_signature(contextual, self.mapper_for_parameters(contextual, context))
            });
            self.assign_parameters(own, instance);
        }
        // During a trial the return type has to be read now, if at all: its context will be gone later.
        let is_inferred =
            !own.returns.is_set() && node.function().is_some_and(|function| function.return_type.is_none());
        let is_ignored = || {
            self.is_resolving_return_type(contextual)
                || [self.known.void, self.known.any].contains(&self.return_type(contextual))
        };
        if is_inferred && self.is_on_trial(node) && !is_ignored() {
            own.returns.settle(Noted::record(|| self.return_type_from_body(node, purpose)));
        }
    }

    fn infer_from_annotations(&self, node: NodeRef<'p>, contextual: Sig<'p>, context: &'p Context<'p>) {
        let own = self.signature_of(node);
        for (at, &parameter) in own.parameters[..own.fixed_count()].iter().enumerate() {
            if parameter.declaration.and_then(NodeRef::annotation).is_some()
                && let Some(wanted) = self.type_at(contextual, at)
            {
                self.infer(context, self.type_of_property(parameter), wanted, InferFrom::Argument);
            }
        }
        if let Some(returns) = self.annotated_return_type(node) {
            self.infer(context, returns, self.return_type(contextual), InferFrom::Argument);
        }
    }

    fn assign_parameters(&self, own: Sig<'p>, contextual: Sig<'p>) {
        if contextual.is_generic() {
            if own.is_generic() {
                return;
            }
            own.type_parameters.set(contextual.type_parameters.get());
        }
        if let Some(this) = contextual.this.get().filter(|_| own.this.get().is_none()) {
            own.this.set(Noted::by_product(self.property_with_type(this, self.type_of_property(this))));
        }
        for (at, parameter) in own.parameters.iter().enumerate() {
            let Some(node) = parameter.declaration.filter(|node| node.annotation().is_none()) else { continue };
            let supplied = self.supplied_type(node, at, contextual).map(|ty| {
                // A default that the context has no room for widens the parameter.
                let default =
                    node.initializer().map(|default| self.check_in_context(default, ty, None, Purpose::NORMAL));
                let wider = default
                    .filter(|&default| !self.is_assignable(default, ty))
                    .map(|default| self.widen_literal(default));
                wider.filter(|&wider| self.is_assignable(ty, wider)).unwrap_or(ty)
            });
            self.assign_parameter(node, supplied);
        }
    }

    fn supplied_type(&self, parameter: NodeRef<'p>, position: usize, contextual: Sig<'p>) -> Option<Ty<'p>> {
        if parameter.has(Modifiers::REST) {
            Some(self.rest_at(contextual, position))
        } else {
            self.type_at(contextual, position)
        }
    }

    pub fn contextual_parameter_type(&self, parameter: NodeRef<'p>) -> Option<Ty<'p>> {
        let function = Some(parameter.parent()).filter(|function| function.is_inline_function())?;
        let position = parameter.position_in(function.function()?.parameters)?;
        if let Some(arguments) = function.immediate_arguments() {
            let argument = function.list(arguments).nth(position).filter(|_| !parameter.has(Modifiers::REST))?;
            return Some(self.widen_literal(self.check_in_context(argument, self.known.any, None, Purpose::NORMAL)));
        }
        self.supplied_type(parameter, position, self.contextual_signature(function)?)
    }

    pub fn contextual_signature(&self, function: NodeRef<'p>) -> Option<Sig<'p>> {
        if !function.is_inline_function() {
            return None;
        }
        if let Some(stated) = self.stated_signature(function) {
            return Some(stated);
        }
        let ty = self.apparent_contextual(function, Want::SIGNATURE)?;
        let signatures: smallvec::SmallVec<[Sig<'p>; 2]> =
            ty.alternatives().filter_map(|member| self.signature_for(function, member)).collect();
        match signatures[..] {
            [] => None,
            [only] => Some(only),
            [first, ref others @ ..] => {
                let agree = others.iter().all(|&other| self.are_alike(first, other, Likeness::Parameters));
                agree.then(|| self.composite_signature(first, SigSource::Union(self.slice(&signatures))))
            }
        }
    }

    /// The overloads of `ty` that have enough parameters for `function`, as one signature.
    fn signature_for(&self, function: NodeRef<'p>, ty: Ty<'p>) -> Option<Sig<'p>> {
        let needed = self.signature_of(function).required;
        let mut fitting = self
            .signatures(ty, Invoke::Call)
            .iter()
            .copied()
            .filter(|&signature| self.has_rest(signature) || self.parameter_count(signature) >= needed);
        let first = fitting.next()?;
        fitting.try_fold(first, |all, other| {
            let combines = self.options.no_implicit_any && all.generics().len() == other.generics().len();
            combines.then(|| self.combine_signatures(all, other, Flags::INTERSECTION)).flatten()
        })
    }

    pub fn contextual_return_type(&self, function: NodeRef<'p>) -> Option<Ty<'p>> {
        self.contextual_return_type_for(function, Want::empty())
    }

    pub(super) fn contextual_return_type_for(&self, function: NodeRef<'p>, want: Want) -> Option<Ty<'p>> {
        if let Some(annotated) = self.annotated_return_type(function) {
            return Some(annotated);
        }
        if function.immediate_arguments().is_some() {
            return self.contextual_type_for(function.parent(), want);
        }
        let ty = self.return_type(
            self.contextual_signature(function).filter(|&signature| !self.is_resolving_return_type(signature))?,
        );
        let is_open = |member: Ty<'p>| member.is(Flags::TOP | Flags::VOID | Flags::INSTANTIABLE_NON_PRIMITIVE);
        let pace = crate::checker::expressions::Pace::of(function);
        Some(match function.modifiers() {
            modifiers if modifiers.contains(Modifiers::GENERATOR) => {
                self.filter_union(ty, |member| is_open(member) || self.generator_iteration(member, pace).is_some())
            }
            modifiers if modifiers.contains(Modifiers::ASYNC) => {
                self.filter_union(ty, |member| is_open(member) || self.promised_type(member).is_some())
            }
            _ => ty,
        })
    }
}

fn unannotated(signature: Sig<'_>) -> impl Iterator<Item = NodeRef<'_>> {
    signature.parameters.iter().filter_map(|parameter| parameter.declaration).filter(|node| node.annotation().is_none())
}

/// A parameter with no annotation, or a `this` that is used and not declared.
fn has_open_parameters(node: NodeRef<'_>) -> bool {
    node.function().is_some_and(|function| {
        function.type_parameters.is_empty()
            && (node.list(function.parameters).any(|parameter| parameter.annotation().is_none())
                || function.kind != FunctionKind::Arrow && function.this_parameter.is_none() && function.uses_this)
    })
}
