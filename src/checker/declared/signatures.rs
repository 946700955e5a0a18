//! Signatures: reading one from its declaration, and what it takes at each position.

use crate::checker::prelude::*;

/// What a signature takes at each position, with a rest tuple spread out.
#[derive(Clone, Copy)]
pub struct Parameters<'c, 'p> {
    checker: &'c Checker<'p>,
    signature: Sig<'p>,
}

impl<'p> Parameters<'_, 'p> {
    pub fn this_type(self) -> Option<Ty<'p>> {
        let Parameters { checker, signature } = self;
        signature.this.get().map(|this| checker.type_of_property(this))
    }

    fn rest_list(self) -> Option<Ty<'p>> {
        let Parameters { checker, signature } = self;
        signature.rest_parameter().map(|rest| checker.type_of_property(rest))
    }

    /// With a rest tuple spread out; its variable part counts as one.
    pub fn count(self) -> usize {
        let signature = self.signature;
        match self.rest_list().and_then(Ty::tuple) {
            Some(tuple) => signature.fixed_count() + tuple.fixed_length + usize::from(tuple.is_variable()),
            None => signature.parameters.len(),
        }
    }

    pub fn min_arguments(self) -> usize {
        let Parameters { checker, signature } = self;
        let in_rest = self
            .rest_list()
            .and_then(Ty::tuple)
            .map_or(0, |tuple| tuple.slots.iter().take_while(|&&slot| slot == ElementKind::Required).count());
        let mut count = if in_rest > 0 { signature.fixed_count() + in_rest } else { signature.required };
        while count > 0 && self.type_at(count - 1).is_some_and(|ty| ty.includes(checker.known.void)) {
            count -= 1;
        }
        count
    }

    /// Whether `count` arguments are too few. Mostly the declaration tells, and no parameter's type is needed.
    pub fn needs_more_than(self, count: usize) -> bool {
        (self.signature.required > count || self.signature.is(SigFlags::REST)) && self.min_arguments() > count
    }

    /// Whether it takes any number of arguments.
    pub fn has_rest(self) -> bool {
        self.rest_list().is_some_and(|rest| rest.tuple().is_none_or(Tuple::is_variable))
    }

    /// The list type that takes the arguments past the fixed ones.
    pub fn rest_type(self) -> Option<Ty<'p>> {
        let checker = self.checker;
        let rest = self.rest_list()?;
        match rest.tuple() {
            Some(tuple) => tuple.is_variable().then(|| checker.elements_of(rest).slice(tuple.fixed_length, 0)),
            None => Some(if rest.is(Flags::ANY) { checker.array_of(rest) } else { rest }),
        }
    }

    /// A rest type that has to be compared as a whole, such as `...args: T`.
    pub fn whole_rest_type(self) -> Option<Ty<'p>> {
        let checker = self.checker;
        self.rest_type().filter(|&rest| !checker.is_array(rest))
    }

    pub fn type_at(self, position: usize) -> Option<Ty<'p>> {
        let Parameters { checker, signature } = self;
        let fixed = signature.fixed_count();
        if position < fixed {
            return Some(checker.parameter_type(signature.parameters[position]));
        }
        let (rest, at) = (self.rest_list()?, position - fixed);
        if let Some(element) = checker.array_element(rest) {
            return Some(element);
        }
        rest.tuple()
            .is_none_or(|tuple| tuple.is_variable() || at < tuple.fixed_length)
            .then(|| checker.indexed(rest, checker.position_literal(at)))
    }

    /// The parameters from `position` on, as one list type.
    pub fn rest_at(self, position: usize) -> Ty<'p> {
        let checker = self.checker;
        let (count, required, rest) = (self.count(), self.min_arguments(), self.rest_type());
        if let Some(rest) = rest.filter(|_| position + 1 >= count) {
            return if position + 1 == count {
                rest
            } else {
                checker.array_of(checker.indexed(rest, checker.known.number))
            };
        }
        let (elements, slots): (TyVec<'p>, Vec<ElementKind>) = (position..count)
            .map(|at| match rest {
                Some(rest) if at + 1 == count => (rest, ElementKind::Variadic),
                _ => (
                    self.type_at(at).unwrap_or(checker.known.any),
                    if at < required { ElementKind::Required } else { ElementKind::Optional },
                ),
            })
            .unzip();
        checker.tuple_type(&elements, &slots, false)
    }

    /// The parameter that takes the argument at `position`.
    pub fn at(self, position: usize) -> Option<Prop<'p>> {
        let signature = self.signature;
        signature.parameters.get(position).copied().or_else(|| signature.rest_parameter())
    }
}

impl<'p> Checker<'p> {
    #[inline]
    pub fn parameters_of(&self, signature: Sig<'p>) -> Parameters<'_, 'p> {
        Parameters { checker: self, signature }
    }

    pub fn signature_of(&self, node: NodeRef<'p>) -> Sig<'p> {
        self.declared.signatures.get_or(node.key(), || {
            let Some(function) = node.function() else { return self.untyped_signature(self.known.unresolved) };
            let parameter = |node: NodeRef<'p>| {
                let is_optional = node.has(Modifiers::OPTIONAL) || node.initializer().is_some();
                let flags = if is_optional { PropFlags::OPTIONAL } else { PropFlags::empty() };
                self.store.new_property(
                    node.name().atom().unwrap_or(Atom::EMPTY),
                    flags,
                    Some(node),
                    PropSource::Declared(self.store.slice(&[node])),
                )
            };
            let nodes = node.list(function.parameters);
            let parameters = self.store.collect(nodes.clone().map(parameter));
            let is_literal = |ty: NodeRef<'p>| {
                matches!(
                    ty.kind(),
                    Node::String(_)
                        | Node::Number(_)
                        | Node::Boolean(_)
                        | Node::Null
                        | Node::Keyword(crate::syntax::Keyword::Null)
                )
            };
            let is_constructor = function.kind == FunctionKind::Constructor;
            let mut flags = SigFlags::empty();
            flags.set(SigFlags::REST, nodes.clone().next_back().is_some_and(|last| last.has(Modifiers::REST)));
            flags.set(SigFlags::SPECIALIZED, nodes.clone().any(|node| node.annotation().is_some_and(is_literal)));
            flags.set(
                SigFlags::CONSTRUCT,
                is_constructor
                    || matches!(function.kind, FunctionKind::ConstructSignature | FunctionKind::ConstructorType),
            );
            flags.set(
                SigFlags::ABSTRACT,
                flags.contains(SigFlags::CONSTRUCT)
                    && if is_constructor { node.parent() } else { node }.has(Modifiers::ABSTRACT),
            );
            let fixed = &parameters[..parameters.len() - usize::from(flags.contains(SigFlags::REST))];
            let mut required = fixed.iter().rposition(|parameter| !parameter.is_optional()).map_or(0, |last| last + 1);
            if let Some(arguments) =
                node.immediate_arguments().filter(|_| nodes.clone().all(|node| node.annotation().is_none()))
            {
                required = required.min(node.list(arguments).len());
            }
            if node.requires_no_arguments() {
                required = 0;
            }
            let class = self.symbol_of_declaration(node.parent()).filter(|_| is_constructor);
            self.store.new_signature(SigData {
                declaration: Some(node),
                flags,
                type_parameters: Cell::new(class.map_or_else(
                    || self.store.collect_types(self.listed_parameters(node)),
                    |class| self.local_parameters(class),
                )),
                this: Lazy::given(node.opt(function.this_parameter).map(parameter)),
                parameters,
                required,
                source: SigSource::Declared,
                returns: Lazy::given(class.map(|class| self.declared_type(class))),
                predicate: Lazy::empty(),
            })
        })
    }

    /// A signature with no declaration.
    pub(in crate::checker) fn plain_signature(
        &self,
        parameters: &[Prop<'p>],
        flags: SigFlags,
        returns: Ty<'p>,
    ) -> Sig<'p> {
        self.store.new_signature(SigData {
            declaration: None,
            flags,
            type_parameters: Cell::default(),
            this: Lazy::empty(),
            parameters: self.store.slice(parameters),
            required: parameters.len() - usize::from(flags.contains(SigFlags::REST)),
            source: SigSource::Declared,
            returns: Lazy::given(returns),
            predicate: Lazy::given(Some(None)),
        })
    }

    /// What calling `any` resolves to: it takes anything, and gives `any` or the undecided type that was called.
    pub(in crate::checker) fn untyped_signature(&self, any: Ty<'p>) -> Sig<'p> {
        self.calls.untyped.get_or(any, || {
            self.plain_signature(
                &[self.store.given_property(Atom::ARGUMENTS, PropFlags::empty(), None, any)],
                SigFlags::REST,
                any,
            )
        })
    }

    pub fn with_return_type(&self, signature: Sig<'p>, returns: Ty<'p>) -> Sig<'p> {
        self.store.new_signature(SigData { returns: Lazy::given(returns), ..signature.0.clone() })
    }

    /// The overloads among `declarations`, without the implementation that follows them.
    pub(in crate::checker) fn overloads(&self, declarations: impl Iterator<Item = NodeRef<'p>>) -> &'p [Sig<'p>] {
        let mut previous: Option<NodeRef<'p>> = None;
        self.store.collect(declarations.filter(|node| node.function().is_some()).filter_map(|node| {
            let is_implementation = node.has_body()
                && previous.replace(node).is_some_and(|before| !before.has_body() && before.parent() == node.parent());
            previous = Some(node);
            let stated = || if node.is_inline_function() { None } else { self.stated_signature(node) };
            (!is_implementation).then(|| stated().unwrap_or_else(|| self.signature_of(node)))
        }))
    }

    /// A function type with this one signature.
    pub fn type_of_signature(&self, signature: Sig<'p>) -> Ty<'p> {
        let only = self.store.slice(&[signature]);
        let shape = if signature.is(SigFlags::CONSTRUCT) {
            Shape { constructs: only, ..Shape::default() }
        } else {
            Shape { calls: only, ..Shape::default() }
        };
        self.built_object(None, &[], shape).mark(Traits::OPEN)
    }

    /// What a caller may pass: a default value allows `undefined`.
    pub fn parameter_type(&self, parameter: Prop<'p>) -> Ty<'p> {
        let ty = self.type_of_property(parameter);
        if parameter.is_optional() { self.or_undefined(ty) } else { ty }
    }

    /// With `any` for each type parameter.
    pub(in crate::checker) fn erased(&self, signature: Sig<'p>) -> Sig<'p> {
        self.signature_instance(
            signature,
            self.store.collect_types(signature.generics().iter().map(|_| self.known.any)),
        )
    }

    /// With each type parameter replaced by its constraint.
    pub(in crate::checker) fn at_constraints(&self, signature: Sig<'p>) -> Sig<'p> {
        let parameters = signature.generics();
        if parameters.is_empty() {
            return signature;
        }
        let constraints = self.store.collect_types(
            parameters.iter().map(|&parameter| self.constraint(parameter).unwrap_or(self.known.unknown)),
        );
        let step = self.store.map_many(self.store.types(parameters), constraints);
        let settled = (1..parameters.len()).fold(constraints, |types, _| self.instantiate_all(types, step));
        self.signature_instance(
            signature,
            self.instantiate_all(settled, self.store.alloc(Mapping::All(self.store.types(parameters), self.known.any))),
        )
    }

    /// With copied type parameters traced back to their originals, so that comparisons of two copies are shared.
    pub(in crate::checker) fn canonical(&self, signature: Sig<'p>) -> Sig<'p> {
        let original = |&ty: &Ty<'p>| {
            ty.parameter()
                .and_then(|parameter| parameter.original)
                .filter(|&original| self.constraint(original).is_none())
                .unwrap_or(ty)
        };
        self.signature_instance(signature, self.store.collect_types(signature.generics().iter().map(original)))
    }
}
