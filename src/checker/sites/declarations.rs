//! Declarations, and sites with no value in them: type arguments, type parameters, overloads and type predicates.

use super::{Blame, Site, code, takes_anything};
use crate::checker::prelude::*;
use crate::syntax::{Body, VariableKind};

impl<'p> Site<'_, 'p> {
    /// A variable, a parameter, a property or a binding element.
    pub(super) fn check_declaration(&mut self, node: NodeRef<'p>) {
        let checker = self.checker;
        self.check_computed_key(node, node.name());
        self.check_implicit_any(node);
        let is_parameter = matches!(node.kind(), Node::Parameter { .. });
        if !is_parameter {
            self.check_nameable(node);
        }
        let has_own_type =
            |pattern| checker.declaration(node).ty().object().is_some_and(|it| it.declaration == Some(pattern));
        match (node.annotation(), node.initializer()) {
            (Some(ty), None) if is_parameter && node.has(Modifiers::REST) => {
                self.require_list(ty, Blame::on_whole(node, code::REST_PARAMETER))
            }
            (Some(ty), None) if matches!(node.kind(), Node::Variable { kind: VariableKind::Catch, .. }) => {
                let written = checker.type_of_node(ty);
                if !written.is(Flags::TOP) {
                    self.report_use(Blame::on_whole(ty, code::CATCH_TYPE), written);
                }
            }
            // Whether it has to be assigned before it is read depends on whether it may be `undefined`.
            (Some(_), None) if checker.options.strict_null_checks && !is_parameter && starts_unassigned(node) => {
                let ty = checker.declaration(node).ty();
                let is_void_variable = ty.is(Flags::VOID) && matches!(node.kind(), Node::Variable { .. });
                self.leave_unjudged_by(is_void_variable || ty.may_be(Flags::TOP | Flags::UNDEFINED), node)
            }
            (_, None) => {}
            // Its type is its initializer's.
            (None, Some(_)) if matches!(node.kind(), Node::Variable { .. } | Node::Property { .. }) => {}
            (_, Some(_)) if checker.is_filled_by_assignments(node) => {}
            // A pattern takes its type from itself where its context says nothing, and then any default will do.
            (None, Some(_)) if is_parameter && node.pattern().is_some_and(has_own_type) => {}
            (_, Some(value)) => {
                self.require_value(value, checker.declaration(node).ty(), Blame::on(node, code::NOT_ASSIGNABLE))
            }
        }
        // A repeated declaration needs the very same type, and a resource needs a way to be disposed of.
        if self.is_repeated(node) || is_resource(node) {
            self.leave_unjudged(checker.declaration(node).ty(), node);
        }
    }

    fn is_repeated(&self, node: NodeRef<'p>) -> bool {
        let owner = match node.kind() {
            Node::Variable { kind: VariableKind::Var, .. } => node,
            Node::Property { .. } if node.parent().class().is_some() => node.parent(),
            _ => return false,
        };
        self.checker.symbol_of_declaration(owner).is_some_and(|symbol| symbol.declarations().nth(1).is_some())
    }

    /// `Name<A, B>` as a type.
    pub(super) fn check_reference(&mut self, symbol: impl FnOnce() -> Sym<'p>, node: NodeRef<'p>, arguments: List) {
        if !arguments.is_empty() {
            self.check_type_arguments(self.checker.local_parameters(symbol()).items(), node, arguments);
        }
    }

    pub(super) fn check_instantiation(&mut self, generic: NodeRef<'p>, owner: NodeRef<'p>, arguments: List) {
        let checker = self.checker;
        self.check_applied_arguments(|| checker.type_of_expression(generic), owner, arguments);
    }

    pub(super) fn check_type_arguments(&mut self, parameters: &'p [Ty<'p>], owner: NodeRef<'p>, arguments: List) {
        let checker = self.checker;
        let is_bounded =
            |&parameter: &Ty<'p>| checker.constraint(parameter).is_some_and(|bound| !takes_anything(bound));
        if !parameters.iter().any(is_bounded) {
            return;
        }
        let types: TyVec<'p> = owner.list(arguments).map(|argument| checker.type_of_node(argument)).collect();
        for (&argument, &parameter) in types.iter().zip(parameters) {
            self.count_relation(argument, checker.constraint(parameter).unwrap_or(checker.known.unknown));
        }
        if let Some(((at, bound), argument)) = checker
            .broken_constraint(parameters, &types)
            .and_then(|broken| Some((broken, owner.list(arguments).nth(broken.0)?)))
        {
            self.report(Blame::on(argument, code::CONSTRAINT), types[at], bound);
        }
    }

    /// Type arguments applied to a value: `f<T>`, `typeof f<T>` or `extends Base<T>`.
    pub(super) fn check_applied_arguments(
        &mut self,
        generic: impl FnOnce() -> Ty<'p>,
        owner: NodeRef<'p>,
        arguments: List,
    ) {
        if arguments.is_empty() {
            return;
        }
        let (checker, generic, before) = (self.checker, generic(), self.verdict.errors.len());
        let signatures = [SignatureKind::Call, SignatureKind::Construct]
            .into_iter()
            .flat_map(|kind| checker.signatures(generic, kind));
        for signature in signatures
            .filter(|signature| checker.takes_type_arguments(signature.generics(), owner.list(arguments).len()))
        {
            if self.verdict.errors.len() == before {
                self.check_type_arguments(signature.generics(), owner, arguments);
            }
        }
        // It is also an error if no signature takes this many.
        self.leave_unjudged(generic, owner);
    }

    pub(super) fn check_type_parameter(&mut self, node: NodeRef<'p>) {
        let (checker, Node::TypeParameter { default, modifiers, .. }) = (self.checker, node.kind()) else { return };
        let parameter = checker.type_of_parameter_node(node);
        if let Some((default, bound)) = node.opt(default).zip(checker.constraint(parameter)) {
            let ty = checker.type_of_node(default);
            self.require(
                ty,
                checker.with_this(checker.instantiate(bound, checker.store.map_one(parameter, ty)), ty),
                Blame::on(default, code::CONSTRAINT),
            );
        }
        // The compiler does not check the `in` or `out` of a `@template`.
        let (is_input, is_output) = (modifiers.contains(Modifiers::IN), modifiers.contains(Modifiers::OUT));
        if let Some(owner) = checker
            .symbol_of_declaration(node.parent())
            .filter(|_| is_input != is_output && node.parent().function().is_none() && !node.is_in_javascript())
        {
            let markers = checker.new_markers();
            let [narrow, wide] =
                [markers.narrow, markers.wide].map(|marker| checker.generic(owner).marker_instance(parameter, marker));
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
        self.check_computed_key(node, node.name());
        match node.function().map(|function| function.body) {
            Some(Body::Expression(body)) => self.check_return(node.to(body), Some(node.to(body))),
            Some(Body::Block) => {
                self.check_end(node);
                self.check_overloads(node);
            }
            Some(Body::None) | None => return,
        }
        self.check_implicit_result(node);
        self.check_nameable(node);
        // These have to be declared as a promise, or as something that a generator fits.
        if node.has(Modifiers::ASYNC | Modifiers::GENERATOR)
            && let Some(declared) = checker.annotated_return_type(node)
        {
            self.leave_unjudged(declared.symbol().map_or(declared, |symbol| checker.declared_type(symbol)), node);
        }
    }

    fn check_overloads(&mut self, node: NodeRef<'p>) {
        let checker = self.checker;
        let overloads: Vec<NodeRef<'p>> = node.overloads_above().collect();
        for &overload in overloads.iter().rev() {
            let implementation = checker.erased(checker.signature_of(node));
            (self.verdict.is_site, self.verdict.relates_objects) = (true, true);
            let promised = checker.erased(checker.signature_of(overload));
            let (offered, wanted) = (checker.return_type(implementation), checker.return_type(promised));
            let returns_fit = wanted.is(Flags::VOID)
                || checker.is_assignable(wanted, offered)
                || checker.is_assignable(offered, wanted);
            if !returns_fit || !checker.parameters_fit(implementation, promised) {
                let (source, target) = (checker.type_of_signature(implementation), checker.type_of_signature(promised));
                return self.report(Blame::on(overload, code::OVERLOAD_IMPLEMENTATION), source, target);
            }
        }
    }
}

/// `let x: T;` or a field with no initializer.
fn starts_unassigned(declaration: NodeRef<'_>) -> bool {
    !declaration.has(Modifiers::AMBIENT | Modifiers::DEFINITE | Modifiers::OPTIONAL | Modifiers::ABSTRACT)
        && (matches!(declaration.kind(), Node::Variable { .. }) || declaration.parent().is_class())
}

/// `using name = value`
fn is_resource(declaration: NodeRef<'_>) -> bool {
    let before = || declaration.file.text.get(..declaration.place().start as usize);
    matches!(declaration.kind(), Node::Variable { kind: VariableKind::Const, .. })
        && before().is_some_and(|text| text.trim_end().ends_with("using"))
}
