//! The arguments of a call, and whether they fit a signature.

use super::Call;
use smallvec::SmallVec;

use crate::checker::expressions::Asyncness;
use crate::checker::inference::{Context, InferFrom};
use crate::checker::prelude::*;
use crate::syntax::Chain;

#[derive(Clone, Copy)]
pub struct Argument<'p> {
    pub node: NodeRef<'p>,
    /// The type of an argument that is not written out, such as one element of a spread tuple.
    pub implied: Option<Ty<'p>>,
    /// Stands for any number of arguments; its type is then that of the list.
    pub is_spread: bool,
}

pub type Arguments<'p> = SmallVec<[Argument<'p>; 4]>;

/// The first argument that does not fit.
pub struct ArgumentMismatch<'p> {
    pub node: NodeRef<'p>,
    pub source: Ty<'p>,
    pub target: Ty<'p>,
    pub kind: ArgumentKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ArgumentKind {
    This,
    /// The node is the expression that has the source type.
    Written,
    Implied,
}

impl<'p> Call<'_, 'p> {
    pub fn arguments(self) -> Arguments<'p> {
        let Call { checker, node: call } = self;
        let written = |node| Argument { node, implied: None, is_spread: false };
        match call.kind() {
            Node::Call { arguments, .. } | Node::New { arguments, .. } => {
                let mut all = Arguments::new();
                for node in call.list(arguments) {
                    match node.kind() {
                        Node::Spread { operand } => {
                            checker.spread_arguments(node, checker.type_of_expression(node.to(operand)), &mut all)
                        }
                        _ => all.push(written(node)),
                    }
                }
                all
            }
            Node::Tagged { template, .. } => {
                let template = call.to(template);
                let strings =
                    Argument { implied: Some(checker.global_type(Global::TemplateStringsArray)), ..written(template) };
                let parts = if let Node::Template { parts, .. } = template.kind() { parts } else { List::EMPTY };
                std::iter::once(strings).chain(call.list(parts).map(written)).collect()
            }
            Node::JsxElement { attributes, .. } => smallvec![written(call.to(attributes))],
            Node::Decorator { expression } => checker
                .decoration(call)
                .into_iter()
                .flat_map(|decoration| decoration.arguments)
                .map(|ty| Argument { implied: Some(ty), ..written(call.to(expression)) })
                .collect(),
            _ => Arguments::new(),
        }
    }

    pub fn has_fitting_arity(self, arguments: &[Argument<'p>], signature: Sig<'p>) -> bool {
        let Call { checker, node: call } = self;
        let parameters = checker.parameters_of(signature);
        let suffice =
            |passed| !parameters.needs_more_than(passed) || checker.arguments_needed(call, signature) <= passed;
        let fit = |passed| suffice(passed) && (passed <= parameters.count() || parameters.has_rest());
        match (call.kind(), arguments.iter().position(|argument| argument.is_spread)) {
            (Node::JsxElement { .. }, _) => true,
            (Node::Decorator { .. }, _) => {
                fit(checker.decorator_argument_count(call, arguments.len(), parameters.count()))
            }
            (_, Some(spread)) => suffice(spread) && (spread < parameters.count() || parameters.has_rest()),
            (_, None) => fit(arguments.len()),
        }
    }

    /// The receiver of a method call.
    fn this_argument(self) -> Option<(NodeRef<'p>, Chain)> {
        let call = self.node;
        let (Node::Call { callee, .. } | Node::Tagged { tag: callee, .. } | Node::Decorator { expression: callee }) =
            call.kind()
        else {
            return None;
        };
        let mut callee = call.to(callee);
        while let Node::NonNull { expression, .. } | Node::Assertion { expression, .. } = callee.kind() {
            callee = callee.to(expression);
        }
        match callee.kind() {
            Node::Member { object, chain, .. } | Node::Element { object, chain, .. } => Some((call.to(object), chain)),
            _ => None,
        }
    }

    fn type_of_this_argument(self) -> Ty<'p> {
        let checker = self.checker;
        self.this_argument().map_or(checker.known.void, |(receiver, chain)| checker.chain_receiver(receiver, chain).0)
    }

    pub fn first_mismatch(
        self,
        arguments: &[Argument<'p>],
        signature: Sig<'p>,
        relation: Relation,
        check_mode: CheckMode,
    ) -> Option<ArgumentMismatch<'p>> {
        let Call { checker, node: call } = self;
        let mismatch = |node, source, target, kind| {
            let source = if check_mode.contains(CheckMode::SKIP_CONTEXT_SENSITIVE) {
                checker.regular_object_literal(source)
            } else {
                source
            };
            (!checker.is_related(source, target, relation)).then_some(ArgumentMismatch { node, source, target, kind })
        };
        if matches!(call.kind(), Node::JsxElement { .. }) {
            let props = checker.jsx(call).props(signature);
            return mismatch(
                arguments[0].node,
                checker.type_of_argument(arguments[0], props, None, check_mode),
                props,
                ArgumentKind::Written,
            );
        }
        let receiver = self.this_argument().map(|(receiver, _)| receiver);
        let has_own_this = !matches!(call.kind(), Node::New { .. })
            && !receiver.is_some_and(|receiver| matches!(receiver.kind(), Node::Super { .. }));
        if let Some(this) =
            checker.parameters_of(signature).this_type().filter(|this| has_own_this && !this.is(Flags::VOID))
            && let Some(mismatch) =
                mismatch(receiver.unwrap_or(call), self.type_of_this_argument(), this, ArgumentKind::This)
        {
            return Some(mismatch);
        }
        let (count, rest) = checker.split_at_rest(arguments, signature);
        let in_singles = arguments[..count].iter().enumerate().find_map(|(at, &argument)| {
            // Whatever is passed to `any` fits, and need not be typed.
            let wanted = checker
                .parameters_of(signature)
                .type_at(at)
                .filter(|&wanted| wanted != checker.known.any || checker.is_context_sensitive(argument.node))?;
            let kind = if argument.implied.is_some() { ArgumentKind::Implied } else { ArgumentKind::Written };
            mismatch(argument.node, checker.type_of_argument(argument, wanted, None, check_mode), wanted, kind)
        });
        in_singles.or_else(|| {
            let (rest, node) = (rest?, arguments.get(count).map_or(call, |first| first.node));
            mismatch(
                node,
                checker.type_of_rest_arguments(&arguments[count..], rest, None, check_mode),
                rest,
                ArgumentKind::Implied,
            )
        })
    }

    pub(super) fn infer_type_arguments(
        self,
        arguments: &[Argument<'p>],
        signature: Sig<'p>,
        context: &'p Context<'p>,
        check_mode: CheckMode,
    ) -> Types<'p> {
        let Call { checker, node: call } = self;
        let infer_from = |argument, wanted| {
            checker.inference(context).infer(
                checker.type_of_argument(argument, wanted, Some(context), check_mode),
                wanted,
                InferFrom::Argument,
            )
        };
        if matches!(call.kind(), Node::JsxElement { .. }) {
            infer_from(arguments[0], checker.jsx(call).props(signature));
            return checker.inference(context).type_arguments();
        }
        self.infer_from_expected_result(signature, context);
        let (count, rest) = checker.split_at_rest(arguments, signature);
        if let Some(rest) = rest {
            context.set_arity(
                rest,
                (!arguments[count..].iter().any(|argument| argument.is_spread)).then_some(arguments.len() - count),
            );
        }
        if let Some(this) = checker.parameters_of(signature).this_type().filter(|this| this.has(Traits::OPEN)) {
            checker.inference(context).infer(self.type_of_this_argument(), this, InferFrom::Argument);
        }
        for (at, &argument) in arguments[..count].iter().enumerate() {
            if let Some(wanted) = checker.parameters_of(signature).type_at(at).filter(|wanted| wanted.has(Traits::OPEN))
            {
                infer_from(argument, wanted);
            }
        }
        if let Some(rest) = rest.filter(|rest| rest.has(Traits::OPEN)) {
            checker.inference(context).infer(
                checker.type_of_rest_arguments(&arguments[count..], rest, Some(context), check_mode),
                rest,
                InferFrom::Argument,
            );
        }
        checker.inference(context).type_arguments()
    }

    /// Infers from the type that is expected of the call's result. Any argument's candidates outrank these.
    fn infer_from_expected_result(self, signature: Sig<'p>, context: &'p Context<'p>) {
        let Call { checker, node: call } = self;
        use crate::checker::contextual::ContextFlags;
        let declared = checker.context_of(call).contextual_type_for(ContextFlags::NO_PATTERNS);
        let by_pattern = || {
            (!signature.generics().iter().all(|&parameter| checker.type_parameter(parameter).has_default()))
                .then(|| checker.context_of(call).contextual_type())
                .flatten()
        };
        let Some(expected) = declared.or_else(by_pattern) else { return };
        let result = checker.return_type(signature);
        if !result.has(Traits::OPEN) {
            return;
        }
        let outer = checker.context_of(call).inference().filter(|_| expected.has(Traits::OPEN));
        if declared.is_some() {
            let instance = checker.instantiate_with(expected, outer.map(|outer| checker.inference(outer).snapshot()));
            // The type parameters of an expected generic function are kept, and not erased to their constraints.
            let generic =
                checker.only_signature(instance, SignatureKind::Call).filter(|signature| signature.is_generic());
            let source = generic.map_or(instance, |signature| {
                checker.type_of_signature(checker.signature_instance(signature, signature.type_parameters.get()))
            });
            checker.inference(context).infer(source, result, InferFrom::ExpectedResult);
        }
        let from_result = checker.new_context(signature.generics(), Some(signature));
        checker.inference(from_result).infer(
            checker.instantiate_with(expected, outer.map(|outer| checker.inference(outer).outer_return_mapper())),
            result,
            InferFrom::Argument,
        );
        context.return_mapper.set(checker.inference(from_result).inferred_part());
    }
}

impl<'p> Checker<'p> {
    fn spread_arguments(&self, node: NodeRef<'p>, list: Ty<'p>, all: &mut Arguments<'p>) {
        let Some(tuple) = list.tuple() else {
            return all.push(Argument { node, implied: Some(list), is_spread: true });
        };
        all.extend(self.arguments(list).iter().zip(tuple.slots).map(|(&ty, &slot)| Argument {
            node,
            implied: Some(if slot == ElementKind::Rest { self.array_of(ty) } else { ty }),
            is_spread: slot.is_variable(),
        }));
    }

    fn type_of_argument(
        &self,
        argument: Argument<'p>,
        wanted: Ty<'p>,
        inference: Option<&'p Context<'p>>,
        check_mode: CheckMode,
    ) -> Ty<'p> {
        match argument.implied {
            Some(list) if argument.is_spread => self.iterable(list).element(Asyncness::Sync),
            Some(ty) => ty,
            None => self.check_in_context(argument.node, wanted, inference, check_mode),
        }
    }

    /// How many arguments go to single parameters, and the type that takes the others as one list.
    fn split_at_rest(&self, arguments: &[Argument<'p>], signature: Sig<'p>) -> (usize, Option<Ty<'p>>) {
        let rest = self.parameters_of(signature).whole_rest_type();
        (rest.map_or(arguments.len(), |_| arguments.len().min(self.parameters_of(signature).count() - 1)), rest)
    }

    fn type_of_rest_arguments(
        &self,
        arguments: &[Argument<'p>],
        rest: Ty<'p>,
        inference: Option<&'p Context<'p>>,
        check_mode: CheckMode,
    ) -> Ty<'p> {
        let is_const = self.is_const_variable(rest);
        if let [Argument { implied: Some(list), is_spread: true, .. }] = *arguments {
            return self.map_union(list, |list| match self.base_constraint_or_self(list) {
                bound if list.is(Flags::ANY) || self.is_mutable_array_or_tuple(bound) => list,
                _ if self.is_array_like(list) => self.tuple_type(&[list], &[ElementKind::Variadic], false),
                _ => self.array_of(self.iterable(list).element(Asyncness::Sync)),
            });
        }
        let element = |(at, &argument): (usize, &Argument<'p>)| match argument.implied {
            Some(list) if argument.is_spread && self.is_array_like(list) => (list, ElementKind::Variadic),
            Some(iterable) if argument.is_spread => {
                (self.iterable(iterable).element(Asyncness::Sync), ElementKind::Rest)
            }
            _ => {
                let wanted = match rest.union_members().all(|list| list.tuple().is_some()) {
                    true => self.expected_at(rest, Some(at), Some(arguments.len() - at)).unwrap_or(self.known.unknown),
                    false => self.indexed(rest, self.position_literal(at)),
                };
                let ty = self.type_of_argument(argument, wanted, inference, check_mode);
                let keeps_literal = is_const || wanted.may_be(Flags::PRIMITIVE | Flags::KEYOF);
                (
                    if keeps_literal { self.regular_literals(ty) } else { self.widen_literal_in(ty, Some(wanted)) },
                    ElementKind::Required,
                )
            }
        };
        let (types, slots): (TyVec<'p>, Vec<ElementKind>) = arguments.iter().enumerate().map(element).unzip();
        self.tuple_type(&types, &slots, is_const && !self.is_mutable_array_or_tuple(self.base_constraint_or_self(rest)))
    }
}
