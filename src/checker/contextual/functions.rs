//! Function expressions: their contextual signatures, and how their parameters get their types from those.

use super::ContextFlags;
use crate::checker::inference::{Context, InferFrom};
use crate::checker::prelude::*;
use crate::checker::relation::SignatureMatch;
use crate::syntax::{Body, LogicalOperator};

/// A function expression, whose parameters may get their types from its context.
#[derive(Clone, Copy)]
pub struct FunctionExpression<'c, 'p> {
    checker: &'c Checker<'p>,
    node: NodeRef<'p>,
}

impl<'p> FunctionExpression<'_, 'p> {
    pub fn check(self, check_mode: CheckMode) -> Ty<'p> {
        let FunctionExpression { checker, node } = self;
        if check_mode.contains(CheckMode::SKIP_CONTEXT_SENSITIVE) && checker.is_context_sensitive(node) {
            return self.placeholder(check_mode);
        }
        self.apply_context(check_mode);
        checker.type_of_function(node)
    }

    /// In `make(() => ({ size: 1, grow: (by) => by }))`, the result can be inferred from before `by` has a type.
    fn placeholder(self, check_mode: CheckMode) -> Ty<'p> {
        let FunctionExpression { checker, node } = self;
        let is_asked = !checker.has_open_parameters(node)
            && self.contextual_signature().is_some_and(|signature| checker.return_type(signature).has(Traits::OPEN));
        if !is_asked {
            return checker.known.any_function;
        }
        checker.contexts.return_only.get_or(node.key(), || {
            let signature =
                checker.plain_signature(&[], SigFlags::RETURN_ONLY, checker.return_type_from_body(node, check_mode));
            checker.type_of_signature(signature).mark(Traits::NON_INFERRABLE)
        })
    }

    fn is_settled(self) -> bool {
        let FunctionExpression { checker, node: function } = self;
        checker.contexts.settled.contains(&function.key())
    }

    /// Makes sure that the parameters of a function expression have their types, unless a call is about to give them.
    pub fn settle_parameters(self) {
        if !self.is_settled() && !self.awaits_context() {
            self.apply_context(CheckMode::NORMAL);
        }
    }

    pub fn awaits_context(self) -> bool {
        let FunctionExpression { checker, node: function } = self;
        let mut expression = function
            .ancestors()
            .take_while(|node| !matches!(node.kind(), Node::Variable { .. } | Node::ExpressionStatement { .. }));
        function.is_inline_function() && !self.is_settled() && expression.any(|node| checker.call(node).is_resolving())
    }

    /// The first context that a function expression is checked in decides its parameters for good.
    fn apply_context(self, check_mode: CheckMode) {
        if !self.is_settled() {
            // The parameters rest on their context alone, and not on what the caller has looked at.
            Notes::observe(|| self.apply_first_context(check_mode));
        }
    }

    /// Whether a function expression took its parameters from no signature, so that those with no type are implicitly `any`.
    pub fn lacks_contextual_signature(self) -> bool {
        let FunctionExpression { checker, node: function } = self;
        self.settle_parameters();
        checker.contexts.uncontextual.get(&function.key()).is_some()
    }

    fn apply_first_context(self, check_mode: CheckMode) {
        let FunctionExpression { checker, node } = self;
        let contextual = self.contextual_signature();
        if self.is_settled() {
            return;
        }
        checker.contexts.settled.set(node.key(), Noted::given(()));
        let (own, inference) = (checker.signature_of(node), checker.context_of(node).inference());
        let is_sensitive = checker.is_context_sensitive(node);
        let Some(contextual) = contextual else {
            // What an undecided context would have given is undecided, and not `any`.
            let doubt = is_sensitive
                .then(|| checker.context_of(node).contextual_type())
                .flatten()
                .filter(|ty| ty.has(Traits::UNDECIDED));
            if doubt.is_none() {
                checker.contexts.uncontextual.set(node.key(), Noted::by_product(()));
            }
            for parameter in unannotated(own).filter(|_| node.immediate_arguments().is_none()) {
                checker.declaration(parameter).assign_contextual(doubt);
            }
            return;
        };
        if let Some(context) = inference.filter(|_| check_mode.contains(CheckMode::INFERENTIAL))
            && (is_sensitive || !own.is_generic() && contextual.parameters.len() > own.parameters.len())
        {
            self.infer_from_annotations(contextual, context);
        }
        if is_sensitive {
            let instance = inference.map_or(contextual, |context| {
                checker.instantiate_signature(contextual, checker.mapper_for_parameters(contextual, context))
            });
            checker.assign_parameters(own, instance);
        } else if !own.is_generic() && checker.stated_signature(node).is_some() {
            // The result that a `@type` states may name that type's own type parameters.
            own.type_parameters.set(contextual.type_parameters.get());
        }
        // During a trial the return type has to be read now, if at all: its context will be gone later.
        let is_inferred =
            !own.returns.is_set() && node.function().is_some_and(|function| function.return_type.is_none());
        let is_ignored = || {
            checker.is_resolving_return_type(contextual)
                || [checker.known.void, checker.known.any].contains(&checker.return_type(contextual))
        };
        if !is_inferred || !checker.context_of(node).is_on_trial() {
            return;
        }
        if is_ignored() {
            checker.contexts.unheeded.set(node.key(), Noted::by_product(()));
        } else {
            own.returns.settle(Noted::record(|| checker.return_type_from_body(node, check_mode)));
        }
    }

    /// Whether its first context took any result. A later one, such as a type argument inferred from it, has no say.
    pub fn has_unheeded_result(self) -> bool {
        self.checker.contexts.unheeded.get(&self.node.key()).is_some()
    }

    fn infer_from_annotations(self, contextual: Sig<'p>, context: &'p Context<'p>) {
        let FunctionExpression { checker, node } = self;
        let own = checker.signature_of(node);
        for (at, &parameter) in own.parameters[..own.fixed_count()].iter().enumerate() {
            if parameter.declaration.and_then(NodeRef::annotation).is_some()
                && let Some(wanted) = checker.parameters_of(contextual).type_at(at)
            {
                checker.inference(context).infer(checker.type_of_property(parameter), wanted, InferFrom::Argument);
            }
        }
        if let Some(returns) = checker.annotated_return_type(node) {
            checker.inference(context).infer(returns, checker.return_type(contextual), InferFrom::Argument);
        }
    }

    pub fn contextual_signature(self) -> Option<Sig<'p>> {
        let FunctionExpression { checker, node: function } = self;
        if !function.is_inline_function() {
            return None;
        }
        if let Some(stated) = checker.stated_signature(function) {
            return Some(stated);
        }
        let ty = checker.context_of(function).apparent_type(ContextFlags::SIGNATURE)?;
        let signatures: smallvec::SmallVec<[Sig<'p>; 2]> =
            ty.union_members().filter_map(|member| self.signature_for(member)).collect();
        match signatures[..] {
            [] => None,
            [only] => Some(only),
            [first, ref others @ ..] => {
                let agree =
                    others.iter().all(|&other| checker.signatures_match(first, other, SignatureMatch::Parameters));
                agree.then(|| checker.composite_signature(first, SigSource::Union(checker.store.slice(&signatures))))
            }
        }
    }

    /// The overloads of `ty` that have enough parameters for `function`, as one signature.
    fn signature_for(self, ty: Ty<'p>) -> Option<Sig<'p>> {
        let FunctionExpression { checker, node: function } = self;
        // In JavaScript a caller may leave out an untyped parameter, and yet the context has to supply it.
        let is_needed = |parameter: &NodeRef<'p>| {
            parameter.initializer().is_none() && !parameter.has(Modifiers::OPTIONAL | Modifiers::REST)
        };
        let needed = function.list(function.function()?.parameters).take_while(is_needed).count();
        let mut fitting = checker.signatures(ty, SignatureKind::Call).iter().copied().filter(|&signature| {
            checker.parameters_of(signature).has_rest() || checker.parameters_of(signature).count() >= needed
        });
        let first = fitting.next()?;
        fitting.try_fold(first, |all, other| {
            let combines = checker.options.no_implicit_any && all.generics().len() == other.generics().len();
            combines.then(|| checker.combine_signatures(all, other, Flags::INTERSECTION)).flatten()
        })
    }

    pub fn contextual_return_type(self) -> Option<Ty<'p>> {
        self.contextual_return_type_for(ContextFlags::empty())
    }

    pub(super) fn contextual_return_type_for(self, want: ContextFlags) -> Option<Ty<'p>> {
        let FunctionExpression { checker, node: function } = self;
        if let Some(annotated) = checker.annotated_return_type(function) {
            return Some(annotated);
        }
        if function.immediate_arguments().is_some() {
            return checker.context_of(function.parent()).contextual_type_for(want);
        }
        let ty = checker.return_type(
            self.contextual_signature().filter(|&signature| !checker.is_resolving_return_type(signature))?,
        );
        let is_open = |member: Ty<'p>| member.is(Flags::TOP | Flags::VOID | Flags::INSTANTIABLE_NON_PRIMITIVE);
        let asyncness = crate::checker::expressions::Asyncness::of(function);
        Some(match function.modifiers() {
            modifiers if modifiers.contains(Modifiers::GENERATOR) => checker.filter_union(ty, |member| {
                is_open(member) || checker.iterable(member).as_generator(asyncness).is_some()
            }),
            modifiers if modifiers.contains(Modifiers::ASYNC) => {
                checker.filter_union(ty, |member| is_open(member) || checker.promised_type(member).is_some())
            }
            _ => ty,
        })
    }
}

impl<'p> Checker<'p> {
    #[inline]
    pub fn function_expression(&self, node: NodeRef<'p>) -> FunctionExpression<'_, 'p> {
        FunctionExpression { checker: self, node }
    }

    /// Whether the type of `node` depends on a contextual type, because it holds a function with untyped parameters.
    pub(in crate::checker) fn is_context_sensitive(&self, node: NodeRef<'p>) -> bool {
        let any = |ids: &[crate::syntax::NodeId]| ids.iter().any(|&id| self.is_context_sensitive(node.to(id)));
        let list = |list| any(node.file.syntax.list(list));
        match node.kind() {
            Node::Function(_) if node.is_inline_function() => {
                self.has_open_parameters(node)
                    || node.function().is_some_and(|function| {
                        function.type_parameters.is_empty()
                            && function.return_type.is_none()
                            && (function.body != Body::Block || self.options.has(Feature::SensitiveReturnStatements))
                    }) && self.contexts.sensitive.get_or(node.key(), || {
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

    /// A parameter with no annotation, or a `this` that may be used and is not declared.
    fn has_open_parameters(&self, node: NodeRef<'p>) -> bool {
        node.function().is_some_and(|function| {
            let may_use_this = function.uses_this || !self.options.has(Feature::ThislessFunctions);
            function.type_parameters.is_empty()
                && (node.list(function.parameters).any(|parameter| parameter.annotation().is_none())
                    || function.kind != FunctionKind::Arrow
                        && node.opt(function.this_parameter).map_or(may_use_this, |this| this.annotation().is_none()))
        })
    }

    fn assign_parameters(&self, own: Sig<'p>, contextual: Sig<'p>) {
        if contextual.is_generic() {
            if own.is_generic() {
                return;
            }
            own.type_parameters.set(contextual.type_parameters.get());
        }
        let is_open =
            own.this.get().is_none_or(|this| this.declaration.is_some_and(|node| node.annotation().is_none()));
        if let Some(this) = contextual.this.get().filter(|_| is_open) {
            own.this.set(Noted::by_product(self.store.property_with_type(this, self.type_of_property(this))));
        }
        for (at, parameter) in own.parameters.iter().enumerate() {
            let Some(node) = parameter.declaration.filter(|node| node.annotation().is_none()) else { continue };
            let supplied = self.supplied_type(node, at, contextual).map(|ty| {
                // A default that the context has no room for widens the parameter.
                let default =
                    node.initializer().map(|default| self.check_in_context(default, ty, None, CheckMode::NORMAL));
                let wider = default
                    .filter(|&default| !self.is_assignable(default, ty))
                    .map(|default| self.widen_literal(default));
                wider.filter(|&wider| self.is_assignable(ty, wider)).unwrap_or(ty)
            });
            self.declaration(node).assign_contextual(supplied);
        }
    }

    fn supplied_type(&self, parameter: NodeRef<'p>, position: usize, contextual: Sig<'p>) -> Option<Ty<'p>> {
        if parameter.has(Modifiers::REST) {
            Some(self.parameters_of(contextual).rest_at(position))
        } else {
            self.parameters_of(contextual).type_at(position)
        }
    }

    pub(in crate::checker) fn contextual_parameter_type(&self, parameter: NodeRef<'p>) -> Option<Ty<'p>> {
        let function = Some(parameter.parent()).filter(|function| function.is_inline_function())?;
        let position = parameter.position_in(function.function()?.parameters)?;
        if let Some(arguments) = function.immediate_arguments() {
            let type_of =
                |argument| self.widen_literal(self.check_in_context(argument, self.known.any, None, CheckMode::NORMAL));
            let mut passed = function.list(arguments).skip(position);
            if !parameter.has(Modifiers::REST) {
                return passed.next().map(type_of);
            }
            let single =
                |argument: NodeRef<'p>| (!matches!(argument.kind(), Node::Spread { .. })).then(|| type_of(argument));
            let types: TyVec<'p> = passed.map(single).collect::<Option<_>>()?;
            return Some(self.tuple_type(&types, &vec![ElementKind::Required; types.len()], false));
        }
        self.supplied_type(parameter, position, self.function_expression(function).contextual_signature()?)
    }
}

fn unannotated(signature: Sig<'_>) -> impl Iterator<Item = NodeRef<'_>> {
    signature.parameters.iter().filter_map(|parameter| parameter.declaration).filter(|node| node.annotation().is_none())
}
