//! Declarations, and sites with no value in them: type arguments, type parameters, overloads and type predicates.

use super::{Blame, Site, code, takes_anything};
use crate::checker::expressions::Asyncness;
use crate::checker::prelude::*;
use crate::program::Origin;
use crate::syntax::{Body, Home, VariableKind};

impl<'p> Site<'_, 'p> {
    /// A variable, a parameter, a property or a binding element.
    pub(super) fn check_declaration(&mut self, node: NodeRef<'p>) {
        let checker = self.checker;
        self.check_computed_key(node, node.name());
        self.check_implicit_any(node);
        let is_parameter = matches!(node.kind(), Node::Parameter { .. });
        self.check_nameable(node);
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
        // Whether it has to be assigned before it is read depends on whether it may be `undefined`.
        if checker.options.strict_null_checks && !is_parameter && may_be_unassigned(node) {
            let (ty, notes) = Notes::capture(|| checker.declaration(node).ty());
            checker.note(notes & Notes::MODES);
            let is_void_variable = ty.is(Flags::VOID) && !matches!(node.kind(), Node::Property { .. });
            self.leave_unjudged_by(is_void_variable || ty.may_be(Flags::TOP | Flags::UNDEFINED), node)
        }
        // In `const y = make(() => y)`, which overload is chosen decides whether `y` needs its own type.
        if checker.options.no_implicit_any && is_made_from_itself(node) {
            self.require_computable(node, || checker.declaration(node).ty());
        }
        // A repeated declaration needs the very same type as the first.
        if let Some(first) = self.first_declaration(node).filter(|&first| first != node) {
            let [first, own] = [first, node].map(|node| checker.declaration(node).ty());
            self.leave_unjudged_by(checker.is_identical(first, own), node);
        }
        match node.kind() {
            Node::Variable { kind: VariableKind::Using, .. } => self.check_resource(node, Asyncness::Sync),
            Node::Variable { kind: VariableKind::AwaitUsing, .. } => self.check_resource(node, Asyncness::Async),
            _ => {}
        }
    }

    /// The first declaration of a `var`, or of a property of a merged interface.
    fn first_declaration(&self, node: NodeRef<'p>) -> Option<NodeRef<'p>> {
        let checker = self.checker;
        match node.kind() {
            Node::Variable { kind: VariableKind::Var, .. } => {
                let is_variable =
                    |node: &NodeRef<'p>| matches!(node.kind(), Node::Variable { .. } | Node::Parameter { .. });
                checker.symbol_of_declaration(node)?.declarations().find(is_variable)
            }
            Node::Property { .. } if !node.has(Modifiers::STATIC) => {
                checker.symbol_of_declaration(node.parent())?.declarations().nth(1)?;
                let first =
                    checker.own_members(checker.target_of(node.parent())?).get(node.name().atom()?)?.declaration;
                first.filter(|first| matches!(first.kind(), Node::Property { .. }))
            }
            _ => None,
        }
    }

    /// `Name<A, B>` as a type.
    pub(super) fn check_reference(&mut self, symbol: impl FnOnce() -> Sym<'p>, node: NodeRef<'p>, arguments: List) {
        if !arguments.is_empty() {
            let symbol = symbol();
            self.check_type_arguments(self.checker.local_parameters(symbol).items(), node, arguments);
            if symbol.is(SymbolFlags::TYPE_ALIAS) {
                self.check_computed_type(node);
            }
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
        let takes = |ty: Ty<'p>| {
            let shape = checker.shape(checker.reduced_apparent(ty));
            let count = owner.list(arguments).len();
            shape.calls.iter().chain(shape.constructs).any(|it| checker.takes_type_arguments(it.generics(), count))
        };
        if !generic.union_members().all(takes) {
            self.leave_unjudged(generic, owner);
        }
    }

    pub(super) fn check_type_parameter(&mut self, node: NodeRef<'p>) {
        let (checker, Node::TypeParameter { constraint, default, modifiers, .. }) = (self.checker, node.kind()) else {
            return;
        };
        let parameter = checker.type_of_parameter_node(node);
        // A constraint that is another type parameter may lead back to this one.
        if let Some(written) = node.opt(constraint) {
            let (bound, notes) = Notes::capture(|| checker.type_of_node(written));
            if bound.may_be(Flags::PARAMETER) {
                checker.note(notes & Notes::MODES);
                self.leave_unjudged(bound, written);
            }
        }
        if let Some((default, bound)) = node.opt(default).zip(checker.constraint(parameter)) {
            let ty = checker.type_of_node(default);
            self.require(
                ty,
                checker.with_this(checker.instantiate(bound, checker.store.map_one(parameter, ty)), ty),
                Blame::on(default, code::CONSTRAINT),
            );
        }
        // Only an alias of an object type may have `in` or `out`.
        if let Node::TypeAlias { ty, .. } = node.parent().kind()
            && modifiers.intersects(Modifiers::IN | Modifiers::OUT)
        {
            let body = checker.type_of_node(node.to(ty));
            self.leave_unjudged_if(body.object().is_none() && body.mapped().is_none(), node);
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
        if !checker.options.has(Feature::UnrelatedAccessors)
            && node.function_kind() == Some(FunctionKind::Getter)
            && let Some(written) = other_accessor(node).and_then(|setter| checker.setter_annotation(setter))
        {
            self.require(checker.return_type(checker.signature_of(node)), written, Blame::on(node, code::GETTER));
        }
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
            self.leave_unjudged(self.nominal(declared), node);
            self.check_declared_protocol(node, declared);
        }
    }

    fn check_declared_protocol(&mut self, function: NodeRef<'p>, declared: Ty<'p>) {
        let (checker, asyncness) = (self.checker, Asyncness::of(function));
        if !function.has(Modifiers::GENERATOR) {
            return self.require_awaitable(declared, Blame::on(function, code::ASYNC_RESULT), function);
        }
        let is_of_library = declared
            .symbol()
            .and_then(|symbol| symbol.declarations().next())
            .is_some_and(|node| node.file.origin == Origin::StandardLibrary);
        if let Some(iteration) = checker.iterable(declared).as_generator(asyncness).filter(|_| !is_of_library) {
            self.leave_unjudged_by(
                checker.is_assignable(checker.generator_of(iteration, asyncness), declared),
                function,
            );
        }
    }

    fn check_overloads(&mut self, node: NodeRef<'p>) {
        let checker = self.checker;
        let is_local = || {
            checker
                .symbol_of_declaration(node)
                .is_some_and(|it| it.parts.get().iter().all(|part| !matches!(part.get().home(), Home::Export(_))))
        };
        // In JavaScript, only a member or an export is held to its `@overload` tags.
        if node.is_in_javascript() && is_local() {
            return;
        }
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

/// `let x: T;`, a field with no initializer, or a variable whose declaration control flow can pass by.
fn may_be_unassigned(declaration: NodeRef<'_>) -> bool {
    let root = declaration.root_declaration();
    let has_only_type = declaration.annotation().is_some() && declaration.initializer().is_none();
    match root.kind() {
        _ if root.has(Modifiers::AMBIENT | Modifiers::DEFINITE | Modifiers::OPTIONAL | Modifiers::ABSTRACT) => false,
        Node::Variable { kind: VariableKind::Catch, .. } => false,
        Node::Variable { kind, .. } => {
            let can_be_passed = kind == VariableKind::Var || matches!(root.parent().kind(), Node::Case { .. });
            has_only_type || can_be_passed && declaration.pattern().is_none()
        }
        _ => has_only_type && root.parent().is_class(),
    }
}

fn is_made_from_itself(declaration: NodeRef<'_>) -> bool {
    let (Node::Variable { ty: None, init: Some(init), .. }, Some(name)) =
        (declaration.kind(), declaration.name().atom())
    else {
        return false;
    };
    let call = declaration.to(init);
    matches!(call.kind(), Node::Call { .. } | Node::New { .. }) && call.subtree().any(|node| node.is_identifier(name))
}
