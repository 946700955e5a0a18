//! The arguments of a call, and whether they fit a signature.

use smallvec::SmallVec;

use crate::checker::expressions::Pace;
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
pub struct Misfit<'p> {
    pub node: NodeRef<'p>,
    pub source: Ty<'p>,
    pub target: Ty<'p>,
    pub kind: MisfitKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MisfitKind {
    This,
    /// The node is the expression that has the source type.
    Written,
    Implied,
}

impl<'p> Checker<'p> {
    pub fn arguments_of(&self, call: NodeRef<'p>) -> Arguments<'p> {
        let written = |node| Argument { node, implied: None, is_spread: false };
        match call.kind() {
            Node::Call { arguments, .. } | Node::New { arguments, .. } => {
                let mut all = Arguments::new();
                for node in call.list(arguments) {
                    match node.kind() {
                        Node::Spread { operand } => {
                            self.spread_arguments(node, self.type_of_expression(node.to(operand)), &mut all)
                        }
                        _ => all.push(written(node)),
                    }
                }
                all
            }
            Node::Tagged { template, .. } => {
                let template = call.to(template);
                let strings =
                    Argument { implied: Some(self.global_type(Global::TemplateStringsArray)), ..written(template) };
                let parts = if let Node::Template { parts, .. } = template.kind() { parts } else { List::EMPTY };
                std::iter::once(strings).chain(call.list(parts).map(written)).collect()
            }
            Node::JsxElement { attributes, .. } => smallvec![written(call.to(attributes))],
            Node::Decorator { expression } => self
                .decoration(call)
                .into_iter()
                .flat_map(|decoration| decoration.arguments)
                .map(|ty| Argument { implied: Some(ty), ..written(call.to(expression)) })
                .collect(),
            _ => Arguments::new(),
        }
    }

    fn spread_arguments(&self, node: NodeRef<'p>, list: Ty<'p>, all: &mut Arguments<'p>) {
        let Some(tuple) = list.tuple() else {
            return all.push(Argument { node, implied: Some(list), is_spread: true });
        };
        all.extend(self.arguments(list).iter().zip(tuple.slots).map(|(&ty, &slot)| Argument {
            node,
            implied: Some(if slot == Slot::Rest { self.array_of(ty) } else { ty }),
            is_spread: slot.is_variable(),
        }));
    }

    pub fn has_fitting_arity(&self, call: NodeRef<'p>, arguments: &[Argument<'p>], signature: Sig<'p>) -> bool {
        let (required, count) = (self.arguments_needed(call, signature), self.parameter_count(signature));
        match (call.kind(), arguments.iter().position(|argument| argument.is_spread)) {
            (Node::JsxElement { .. }, _) => true,
            // A decorator may leave out the arguments that it has no use for.
            (Node::Decorator { .. }, _) => required <= arguments.len(),
            (_, Some(spread)) => spread >= required && (spread < count || self.has_rest(signature)),
            (_, None) => arguments.len() >= required && (arguments.len() <= count || self.has_rest(signature)),
        }
    }

    fn type_of_argument(
        &self,
        argument: Argument<'p>,
        wanted: Ty<'p>,
        inference: Option<&'p Context<'p>>,
        purpose: Purpose,
    ) -> Ty<'p> {
        match argument.implied {
            Some(list) if argument.is_spread => self.iterated_type(list, Pace::Sync),
            Some(ty) => ty,
            None => self.check_in_context(argument.node, wanted, inference, purpose),
        }
    }

    /// The receiver of a method call.
    fn this_argument(&self, call: NodeRef<'p>) -> Option<(NodeRef<'p>, Chain)> {
        let (Node::Call { callee, .. } | Node::Tagged { tag: callee, .. }) = call.kind() else { return None };
        let mut callee = call.to(callee);
        while let Node::NonNull { expression, .. } | Node::Assertion { expression, .. } = callee.kind() {
            callee = callee.to(expression);
        }
        match callee.kind() {
            Node::Member { object, chain, .. } | Node::Element { object, chain, .. } => Some((call.to(object), chain)),
            _ => None,
        }
    }

    fn type_of_this_argument(&self, call: NodeRef<'p>) -> Ty<'p> {
        self.this_argument(call).map_or(self.known.void, |(receiver, chain)| self.chain_receiver(receiver, chain).0)
    }

    /// How many arguments go to single parameters, and the type that takes the others as one list.
    fn split_at_rest(&self, arguments: &[Argument<'p>], signature: Sig<'p>) -> (usize, Option<Ty<'p>>) {
        let rest = self.whole_rest_type(signature);
        (rest.map_or(arguments.len(), |_| arguments.len().min(self.parameter_count(signature) - 1)), rest)
    }

    pub fn first_misfit(
        &self,
        call: NodeRef<'p>,
        arguments: &[Argument<'p>],
        signature: Sig<'p>,
        relation: Relation,
        purpose: Purpose,
    ) -> Option<Misfit<'p>> {
        let misfit = |node, source, target, kind| {
            let source =
                if purpose.contains(Purpose::SKIP_CONTEXT_SENSITIVE) { self.settled_literal(source) } else { source };
            (!self.is_related(source, target, relation)).then_some(Misfit { node, source, target, kind })
        };
        if matches!(call.kind(), Node::JsxElement { .. }) {
            let props = self.jsx_props(call, signature);
            return misfit(
                arguments[0].node,
                self.type_of_argument(arguments[0], props, None, purpose),
                props,
                MisfitKind::Written,
            );
        }
        let receiver = self.this_argument(call).map(|(receiver, _)| receiver);
        let has_own_this = !matches!(call.kind(), Node::New { .. })
            && !receiver.is_some_and(|receiver| matches!(receiver.kind(), Node::Super { .. }));
        if let Some(this) = self.this_type(signature).filter(|this| has_own_this && !this.is(Flags::VOID))
            && let Some(misfit) =
                misfit(receiver.unwrap_or(call), self.type_of_this_argument(call), this, MisfitKind::This)
        {
            return Some(misfit);
        }
        let (count, rest) = self.split_at_rest(arguments, signature);
        let in_singles = arguments[..count].iter().enumerate().find_map(|(at, &argument)| {
            // Whatever is passed to `any` fits, and need not be typed.
            let wanted = self
                .type_at(signature, at)
                .filter(|&wanted| wanted != self.known.any || self.is_context_sensitive(argument.node))?;
            let kind = if argument.implied.is_some() { MisfitKind::Implied } else { MisfitKind::Written };
            misfit(argument.node, self.type_of_argument(argument, wanted, None, purpose), wanted, kind)
        });
        in_singles.or_else(|| {
            let (rest, node) = (rest?, arguments.get(count).map_or(call, |first| first.node));
            misfit(
                node,
                self.type_of_rest_arguments(&arguments[count..], rest, None, purpose),
                rest,
                MisfitKind::Implied,
            )
        })
    }

    fn type_of_rest_arguments(
        &self,
        arguments: &[Argument<'p>],
        rest: Ty<'p>,
        inference: Option<&'p Context<'p>>,
        purpose: Purpose,
    ) -> Ty<'p> {
        let is_const = self.is_const_variable(rest);
        if let [Argument { implied: Some(list), is_spread: true, .. }] = *arguments {
            return self.map_union(list, |list| match self.base_constraint_or_self(list) {
                bound if list.is(Flags::ANY) || self.is_mutable_array_or_tuple(bound) => list,
                _ if self.is_array_like(list) => self.tuple_type(&[list], &[Slot::Variadic], false),
                _ => self.array_of(self.iterated_type(list, Pace::Sync)),
            });
        }
        let element = |(at, &argument): (usize, &Argument<'p>)| match argument.implied {
            Some(list) if argument.is_spread && self.is_array_like(list) => (list, Slot::Variadic),
            Some(iterable) if argument.is_spread => (self.iterated_type(iterable, Pace::Sync), Slot::Rest),
            _ => {
                let wanted = match rest.tuple() {
                    Some(_) => {
                        self.expected_at(rest, Some(at), Some(arguments.len() - at)).unwrap_or(self.known.unknown)
                    }
                    None => self.indexed(rest, self.position_literal(at)),
                };
                let ty = self.type_of_argument(argument, wanted, inference, purpose);
                let keeps_literal = is_const || wanted.may_be(Flags::PRIMITIVE | Flags::KEYOF);
                (
                    if keeps_literal { self.regular_literals(ty) } else { self.widen_literal_in(ty, Some(wanted)) },
                    Slot::Required,
                )
            }
        };
        let (types, slots): (TyVec<'p>, Vec<Slot>) = arguments.iter().enumerate().map(element).unzip();
        self.tuple_type(&types, &slots, is_const && !self.is_mutable_array_or_tuple(self.base_constraint_or_self(rest)))
    }

    pub(super) fn infer_type_arguments(
        &self,
        call: NodeRef<'p>,
        arguments: &[Argument<'p>],
        signature: Sig<'p>,
        context: &'p Context<'p>,
        purpose: Purpose,
    ) -> Types<'p> {
        let infer_from = |argument, wanted| {
            self.infer(
                context,
                self.type_of_argument(argument, wanted, Some(context), purpose),
                wanted,
                InferFrom::Argument,
            )
        };
        if matches!(call.kind(), Node::JsxElement { .. }) {
            infer_from(arguments[0], self.jsx_props(call, signature));
            return self.conclusions(context);
        }
        self.infer_from_place(call, signature, context);
        let (count, rest) = self.split_at_rest(arguments, signature);
        if let Some(rest) = rest {
            context.set_arity(
                rest,
                (!arguments[count..].iter().any(|argument| argument.is_spread)).then_some(arguments.len() - count),
            );
        }
        if let Some(this) = self.this_type(signature).filter(|this| this.has(Traits::OPEN)) {
            self.infer(context, self.type_of_this_argument(call), this, InferFrom::Argument);
        }
        for (at, &argument) in arguments[..count].iter().enumerate() {
            if let Some(wanted) = self.type_at(signature, at).filter(|wanted| wanted.has(Traits::OPEN)) {
                infer_from(argument, wanted);
            }
        }
        if let Some(rest) = rest.filter(|rest| rest.has(Traits::OPEN)) {
            self.infer(
                context,
                self.type_of_rest_arguments(&arguments[count..], rest, Some(context), purpose),
                rest,
                InferFrom::Argument,
            );
        }
        self.conclusions(context)
    }

    /// Infers from the type that is expected of the call's result. Any argument's candidates outrank these.
    fn infer_from_place(&self, call: NodeRef<'p>, signature: Sig<'p>, context: &'p Context<'p>) {
        use crate::checker::contextual::Want;
        let declared = self.contextual_type_for(call, Want::NO_PATTERNS);
        let by_pattern = || {
            (!signature.generics().iter().all(|&parameter| self.has_default(parameter)))
                .then(|| self.contextual_type(call))
                .flatten()
        };
        let Some(expected) = declared.or_else(by_pattern) else { return };
        let result = self.return_type(signature);
        if !result.has(Traits::OPEN) {
            return;
        }
        let outer = self.inference_at(call).filter(|_| expected.has(Traits::OPEN));
        if declared.is_some() {
            let instance = self.instantiate_with(expected, outer.map(|outer| self.snapshot(outer)));
            // The type parameters of an expected generic function are kept, and not erased to their constraints.
            let generic = self.only_signature(instance, Invoke::Call).filter(|signature| signature.is_generic());
            let source = generic.map_or(instance, |signature| {
                self.type_of_signature(self.signature_instance(signature, signature.type_parameters.get()))
            });
            self.infer(context, source, result, InferFrom::ExpectedResult);
        }
        let from_result = self.new_context(signature.generics(), Some(signature));
        self.infer(
            from_result,
            self.instantiate_with(expected, outer.map(|outer| self.outer_return_mapper(outer))),
            result,
            InferFrom::Argument,
        );
        context.return_mapper.set(self.inferred_part(from_result));
    }
}
