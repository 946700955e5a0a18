//! Signatures: reading one from its declaration, and what it takes at each position.

use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    pub fn signature_of(&self, node: NodeRef<'p>) -> Sig<'p> {
        self.declared.signatures.get_or(node.key(), || {
            let Some(function) = node.function() else { return self.untyped_signature(self.known.unresolved) };
            let parameter = |node: NodeRef<'p>| {
                let is_optional = node.has(Modifiers::OPTIONAL) || node.initializer().is_some();
                let flags = if is_optional { PropFlags::OPTIONAL } else { PropFlags::empty() };
                self.new_property(
                    node.name().atom().unwrap_or(Atom::EMPTY),
                    flags,
                    Some(node),
                    PropSource::Declared(self.slice(&[node])),
                )
            };
            let nodes = node.list(function.parameters);
            let parameters = self.collect(nodes.clone().map(parameter));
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
            self.new_signature(SigData {
                declaration: Some(node),
                flags,
                type_parameters: Cell::new(class.map_or_else(
                    || self.collect_types(self.listed_parameters(node)),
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
    pub fn plain_signature(&self, parameters: &[Prop<'p>], flags: SigFlags, returns: Ty<'p>) -> Sig<'p> {
        self.new_signature(SigData {
            declaration: None,
            flags,
            type_parameters: Cell::default(),
            this: Lazy::empty(),
            parameters: self.slice(parameters),
            required: parameters.len() - usize::from(flags.contains(SigFlags::REST)),
            source: SigSource::Declared,
            returns: Lazy::given(returns),
            predicate: Lazy::given(Some(None)),
        })
    }

    /// What calling `any` resolves to: it takes anything, and gives `any` or the undecided type that was called.
    pub fn untyped_signature(&self, any: Ty<'p>) -> Sig<'p> {
        self.calls.untyped.get_or(any, || {
            self.plain_signature(
                &[self.given_property(Atom::ARGUMENTS, PropFlags::empty(), None, any)],
                SigFlags::REST,
                any,
            )
        })
    }

    pub fn with_return_type(&self, signature: Sig<'p>, returns: Ty<'p>) -> Sig<'p> {
        self.new_signature(SigData { returns: Lazy::given(returns), ..signature.0.clone() })
    }

    /// The overloads among `declarations`, without the implementation that follows them.
    pub fn overloads(&self, declarations: impl Iterator<Item = NodeRef<'p>>) -> &'p [Sig<'p>] {
        let mut previous: Option<NodeRef<'p>> = None;
        self.collect(declarations.filter(|node| node.function().is_some()).filter_map(|node| {
            let is_implementation = node.has_body()
                && previous.replace(node).is_some_and(|before| !before.has_body() && before.parent() == node.parent());
            previous = Some(node);
            let stated = || if node.is_inline_function() { None } else { self.stated_signature(node) };
            (!is_implementation).then(|| stated().unwrap_or_else(|| self.signature_of(node)))
        }))
    }

    /// A function type with this one signature.
    pub fn type_of_signature(&self, signature: Sig<'p>) -> Ty<'p> {
        let only = self.slice(&[signature]);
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

    pub fn this_type(&self, signature: Sig<'p>) -> Option<Ty<'p>> {
        signature.this.get().map(|this| self.type_of_property(this))
    }

    fn rest_list(&self, signature: Sig<'p>) -> Option<Ty<'p>> {
        signature.rest_parameter().map(|rest| self.type_of_property(rest))
    }

    /// With a rest tuple spread out; its variable part counts as one.
    pub fn parameter_count(&self, signature: Sig<'p>) -> usize {
        match self.rest_list(signature).and_then(Ty::tuple) {
            Some(tuple) => signature.fixed_count() + tuple.fixed_length + usize::from(tuple.is_variable()),
            None => signature.parameters.len(),
        }
    }

    pub fn min_arguments(&self, signature: Sig<'p>) -> usize {
        let in_rest = self
            .rest_list(signature)
            .and_then(Ty::tuple)
            .map_or(0, |tuple| tuple.slots.iter().take_while(|&&slot| slot == Slot::Required).count());
        let mut count = if in_rest > 0 { signature.fixed_count() + in_rest } else { signature.required };
        while count > 0 && self.type_at(signature, count - 1).is_some_and(|ty| ty.includes(self.known.void)) {
            count -= 1;
        }
        count
    }

    /// Whether it takes any number of arguments.
    pub fn has_rest(&self, signature: Sig<'p>) -> bool {
        self.rest_list(signature).is_some_and(|rest| rest.tuple().is_none_or(Tuple::is_variable))
    }

    /// The list type that takes the arguments past the fixed ones.
    pub fn rest_type(&self, signature: Sig<'p>) -> Option<Ty<'p>> {
        let rest = self.rest_list(signature)?;
        match rest.tuple() {
            Some(tuple) => tuple.is_variable().then(|| self.slice_tuple(rest, tuple.fixed_length, 0)),
            None => Some(if rest.is(Flags::ANY) { self.array_of(rest) } else { rest }),
        }
    }

    /// A rest type that has to be compared as a whole, such as `...args: T`.
    pub fn whole_rest_type(&self, signature: Sig<'p>) -> Option<Ty<'p>> {
        self.rest_type(signature).filter(|&rest| !self.is_array(rest))
    }

    pub fn type_at(&self, signature: Sig<'p>, position: usize) -> Option<Ty<'p>> {
        let fixed = signature.fixed_count();
        if position < fixed {
            return Some(self.parameter_type(signature.parameters[position]));
        }
        let (rest, at) = (self.rest_list(signature)?, position - fixed);
        if let Some(element) = self.array_element(rest) {
            return Some(element);
        }
        rest.tuple()
            .is_none_or(|tuple| tuple.is_variable() || at < tuple.fixed_length)
            .then(|| self.indexed(rest, self.position_literal(at)))
    }

    /// The parameters from `position` on, as one list type.
    pub fn rest_at(&self, signature: Sig<'p>, position: usize) -> Ty<'p> {
        let (count, required, rest) =
            (self.parameter_count(signature), self.min_arguments(signature), self.rest_type(signature));
        if let Some(rest) = rest.filter(|_| position + 1 >= count) {
            return if position + 1 == count { rest } else { self.array_of(self.indexed(rest, self.known.number)) };
        }
        let (elements, slots): (TyVec<'p>, Vec<Slot>) = (position..count)
            .map(|at| match rest {
                Some(rest) if at + 1 == count => (rest, Slot::Variadic),
                _ => (
                    self.type_at(signature, at).unwrap_or(self.known.any),
                    if at < required { Slot::Required } else { Slot::Optional },
                ),
            })
            .unzip();
        self.tuple_type(&elements, &slots, false)
    }

    /// The parameter that takes the argument at `position`.
    pub fn parameter_at(&self, signature: Sig<'p>, position: usize) -> Option<Prop<'p>> {
        signature.parameters.get(position).copied().or_else(|| signature.rest_parameter())
    }

    /// With `any` for each type parameter.
    pub fn erased(&self, signature: Sig<'p>) -> Sig<'p> {
        self.signature_instance(signature, self.collect_types(signature.generics().iter().map(|_| self.known.any)))
    }

    /// With each type parameter replaced by its constraint.
    pub fn at_constraints(&self, signature: Sig<'p>) -> Sig<'p> {
        let parameters = signature.generics();
        if parameters.is_empty() {
            return signature;
        }
        let constraints = self.collect_types(
            parameters.iter().map(|&parameter| self.constraint(parameter).unwrap_or(self.known.unknown)),
        );
        let step = self.map_many(self.types(parameters), constraints);
        let settled = (1..parameters.len()).fold(constraints, |types, _| self.instantiate_all(types, step));
        self.signature_instance(
            signature,
            self.instantiate_all(settled, self.alloc(Mapping::All(self.types(parameters), self.known.any))),
        )
    }

    /// With copied type parameters traced back to their originals, so that comparisons of two copies are shared.
    pub fn canonical(&self, signature: Sig<'p>) -> Sig<'p> {
        let original = |&ty: &Ty<'p>| {
            ty.parameter()
                .and_then(|parameter| parameter.original)
                .filter(|&original| self.constraint(original).is_none())
                .unwrap_or(ty)
        };
        self.signature_instance(signature, self.collect_types(signature.generics().iter().map(original)))
    }
}
