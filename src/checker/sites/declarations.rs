//! Sites with no value in them: type arguments, type parameters, overloads and type predicates.

use super::{Blame, Site, code, is_inert};
use crate::checker::prelude::*;
use crate::syntax::Body;

impl<'p> Site<'_, 'p> {
    pub(super) fn check_type_arguments(&mut self, parameters: &'p [Ty<'p>], owner: NodeRef<'p>, arguments: List) {
        let checker = self.checker;
        let is_bounded = |&parameter: &Ty<'p>| {
            checker.constraint(parameter).is_some_and(|bound| !is_inert(bound) && !bound.is(Flags::KEYOF))
        };
        if !parameters.iter().any(is_bounded) {
            return;
        }
        let types: TyVec<'p> = owner.list(arguments).map(|argument| checker.type_of_node(argument)).collect();
        if let Some(((at, bound), argument)) = checker
            .broken_constraint(parameters, &types)
            .and_then(|broken| Some((broken, owner.list(arguments).nth(broken.0)?)))
        {
            self.report(Blame::on(argument, code::CONSTRAINT), Some((types[at], bound)));
        }
    }

    /// Type arguments applied to a value: `f<T>`, `typeof f<T>` or `extends Base<T>`.
    pub(super) fn check_instantiation(&mut self, generic: Ty<'p>, owner: NodeRef<'p>, arguments: List) {
        let checker = self.checker;
        let signatures = [Invoke::Call, Invoke::Construct]
            .into_iter()
            .filter(|_| !arguments.is_empty())
            .flat_map(|invoke| checker.signatures(generic, invoke));
        for signature in signatures
            .filter(|signature| checker.takes_type_arguments(signature.generics(), owner.list(arguments).len()))
        {
            if self.errors.is_empty() {
                self.check_type_arguments(signature.generics(), owner, arguments);
            }
        }
    }

    pub(super) fn check_type_parameter(&mut self, node: NodeRef<'p>) {
        let (checker, Node::TypeParameter { default, modifiers, .. }) = (self.checker, node.kind()) else { return };
        let parameter = checker.type_of_parameter_node(node);
        if let Some((default, bound)) = node.opt(default).zip(checker.constraint(parameter)) {
            let ty = checker.type_of_node(default);
            self.require(
                ty,
                checker.with_this(checker.instantiate(bound, checker.map_one(parameter, ty)), ty),
                Blame::on(default, code::CONSTRAINT),
            );
        }
        let (is_input, is_output) = (modifiers.contains(Modifiers::IN), modifiers.contains(Modifiers::OUT));
        if let Some(owner) = checker
            .symbol_of_declaration(node.parent())
            .filter(|_| is_input != is_output && node.parent().function().is_none())
        {
            let markers = checker.new_markers();
            let [narrow, wide] =
                [markers.narrow, markers.wide].map(|marker| checker.marker_instance(owner, parameter, marker));
            let (source, target) = if is_output { (narrow, wide) } else { (wide, narrow) };
            self.require(
                source,
                target,
                Blame { start: node.place().start, ..Blame::on(node, code::VARIANCE_ANNOTATION) },
            );
        }
    }

    pub(super) fn check_predicate(&mut self, node: NodeRef<'p>) {
        let (checker, Node::TypePredicate { ty: Some(ty), .. }) = (self.checker, node.kind()) else { return };
        let signature = checker.signature_of(node.parent());
        if let Some(&parameter) =
            checker.predicate(signature).and_then(|predicate| signature.parameters.get(predicate.parameter?))
        {
            self.require(
                checker.type_of_node(node.to(ty)),
                checker.type_of_property(parameter),
                Blame::on(node.to(ty), code::PREDICATE),
            );
        }
    }

    pub(super) fn check_function(&mut self, node: NodeRef<'p>) {
        let checker = self.checker;
        if let Some(Body::Expression(body)) = node.function().map(|function| function.body) {
            return self.check_return(node.to(body), node.to(body));
        }
        if !node.has_body() {
            return;
        }
        let implementation = checker.erased(checker.signature_of(node));
        let overloads: Vec<NodeRef<'p>> = node.overloads_above().collect();
        for &overload in overloads.iter().rev() {
            let promised = checker.erased(checker.signature_of(overload));
            let (offered, wanted) = (checker.return_type(implementation), checker.return_type(promised));
            let returns_fit = wanted.is(Flags::VOID)
                || checker.is_assignable(wanted, offered)
                || checker.is_assignable(offered, wanted);
            if !returns_fit || !checker.parameters_fit(implementation, promised) {
                let types = (checker.type_of_signature(implementation), checker.type_of_signature(promised));
                return self.report(Blame::on(overload, code::OVERLOAD_IMPLEMENTATION), Some(types));
            }
        }
    }
}
