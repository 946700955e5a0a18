//! Type parameters: their constraints and defaults, and which of them are in scope or in use at a node.

use crate::checker::prelude::*;

/// What the declaration of a type parameter says of it.
#[derive(Clone, Copy)]
pub struct TypeParameterDeclaration<'c, 'p> {
    checker: &'c Checker<'p>,
    ty: Ty<'p>,
}

impl<'p> TypeParameterDeclaration<'_, 'p> {
    /// `in`, `out` and `const`.
    pub fn modifiers(self) -> Modifiers {
        let TypeParameterDeclaration { checker, ty } = self;
        let declarations = ty
            .parameter()
            .and_then(|parameter| parameter.symbol)
            .into_iter()
            .flat_map(|symbol| checker.parameter_declarations(symbol));
        declarations.fold(Modifiers::empty(), |all, node| all | node.modifiers())
    }

    /// What follows `extends`, with no check that it is not circular.
    pub fn declared_constraint(self) -> Option<Ty<'p>> {
        let TypeParameterDeclaration { checker, ty } = self;
        let parameter = ty.parameter()?;
        if let Some(constraint) = parameter.constraint.get() {
            return constraint;
        }
        let read = || {
            if let Some(original) = parameter.original {
                return Some(checker.instantiate_with(
                    checker.type_parameter(original).declared_constraint()?,
                    parameter.mapper.get(),
                ));
            }
            let symbol = parameter.symbol?;
            let written = checker.parameter_declarations(symbol).find_map(|node| match node.kind() {
                Node::TypeParameter { constraint, .. } => node.opt(constraint),
                _ => None,
            });
            let Some(written) = written else { return self.implied_constraint(symbol) };
            Some(match checker.type_of_node(written) {
                constraint if constraint != checker.known.any => constraint,
                _ if matches!(written.parent().parent().kind(), Node::MappedType { .. }) => checker.property_key_type(),
                _ => checker.known.unknown,
            })
        };
        let constraint = Noted::record(|| checker.cycles.acyclic(Question::Constraint(ty.address()), read));
        constraint.read()?;
        parameter.constraint.settle(constraint.map(Option::flatten))
    }

    /// `infer X` is constrained by where it stands.
    fn implied_constraint(self, symbol: Sym<'p>) -> Option<Ty<'p>> {
        let TypeParameterDeclaration { checker, ty } = self;
        let infers =
            symbol.declarations().map(NodeRef::parent).filter(|node| matches!(node.kind(), Node::Infer { .. }));
        let implied = infers.filter_map(|infer| {
            let place = infer.parent();
            match place.kind() {
                Node::TypeReference { name, arguments } => {
                    let parameters =
                        checker.local_parameters(checker.resolve_entity(place.to(name), SymbolFlags::TYPE));
                    let constraint = checker
                        .type_parameter(*parameters.get(infer.position_in(arguments)?)?)
                        .declared_constraint()?;
                    let written: TyVec<'p> =
                        place.list(arguments).map(|argument| checker.type_of_node(argument)).collect();
                    let mapper =
                        checker.store.map_many(parameters, checker.with_defaults(&written, parameters.items()));
                    Some(checker.instantiate(constraint, mapper)).filter(|&constraint| constraint != ty)
                }
                Node::Parameter { .. } | Node::TupleElement { .. } if place.has(Modifiers::REST) => {
                    Some(checker.array_of(checker.known.unknown))
                }
                Node::Template { .. } => Some(checker.known.string),
                Node::MappedType { .. } => checker.value_of_tested_mapped_type(place),
                Node::TypeParameter { .. } if matches!(place.parent().kind(), Node::MappedType { .. }) => {
                    Some(checker.property_key_type())
                }
                _ => None,
            }
        });
        let implied: TyVec<'p> = implied.collect();
        (!implied.is_empty()).then(|| checker.intersection(&implied))
    }

    fn default_node(self) -> Option<NodeRef<'p>> {
        let TypeParameterDeclaration { checker, ty } = self;
        checker.parameter_declarations(ty.parameter()?.symbol?).find_map(|node| match node.kind() {
            Node::TypeParameter { default, .. } => node.opt(default),
            _ => None,
        })
    }

    pub fn has_default(self) -> bool {
        self.default_node().is_some()
    }

    pub fn default(self) -> Option<Ty<'p>> {
        let TypeParameterDeclaration { checker, ty } = self;
        let parameter = ty.parameter()?;
        if let Some(original) = parameter.original {
            return Some(checker.instantiate_with(checker.type_parameter(original).default()?, parameter.mapper.get()));
        }
        let node = self.default_node()?;
        checker.cycles.acyclic(Question::Declaration(node.key()), || checker.type_of_node(node))
    }
}

impl<'p> Checker<'p> {
    #[inline]
    pub fn type_parameter(&self, ty: Ty<'p>) -> TypeParameterDeclaration<'_, 'p> {
        TypeParameterDeclaration { checker: self, ty }
    }

    pub(super) fn declare_parameter(&self, symbol: Sym<'p>) -> Ty<'p> {
        // The parts of a merged interface share their parameters.
        let first = self.parameter_declarations(symbol).next().and_then(|node| self.symbol_of_declaration(node));
        if let Some(first) = first.filter(|&first| first != symbol) {
            return self.declared_type(first);
        }
        let (mapper, constraint) = Default::default();
        self.store.parameter_type(TypeParameter {
            name: symbol.name,
            symbol: Some(symbol),
            is_this: false,
            original: None,
            mapper,
            constraint,
        })
    }

    /// Every `TypeParameter` node of a parameter, in all the parts of its owner.
    pub fn parameter_declarations(&self, symbol: Sym<'p>) -> impl Iterator<Item = NodeRef<'p>> {
        let owner = symbol.declarations().next().map(NodeRef::parent).filter(|owner| owner.class().is_some());
        let owner = owner.and_then(|owner| self.symbol_of_declaration(owner));
        let merged = owner.into_iter().flat_map(Sym::declarations).filter(|part| part.class().is_some());
        let merged = merged
            .flat_map(|part| part.list(part.type_parameter_list()))
            .filter(move |node| node.name() == Name::Plain(symbol.name));
        merged.chain(symbol.declarations().filter(move |_| owner.is_none()))
    }

    pub fn type_of_parameter_node(&self, node: NodeRef<'p>) -> Ty<'p> {
        self.symbol_of_declaration(node).map_or(self.known.unresolved, |symbol| self.declared_type(symbol))
    }

    /// The type parameters that a declaration lists.
    pub(in crate::checker) fn listed_parameters(&self, node: NodeRef<'p>) -> impl Iterator<Item = Ty<'p>> {
        node.list(node.type_parameter_list()).map(|parameter| self.type_of_parameter_node(parameter))
    }

    /// The type parameters of a class, interface or alias, without those of what encloses it.
    pub fn local_parameters(&self, symbol: Sym<'p>) -> Types<'p> {
        lazily(&symbol.parameters, || {
            let mut parameters = TyVec::new();
            for parameter in symbol
                .declarations()
                .filter(|node| node.function().is_none())
                .flat_map(|node| self.listed_parameters(node))
            {
                if !parameters.contains(&parameter) {
                    parameters.push(parameter);
                }
            }
            self.store.types(&parameters)
        })
    }

    /// In `{ [K in Keys]: V } extends { [_ in Keys]: infer U }`, `U` is at most `V`. `pattern` is the right side.
    fn value_of_tested_mapped_type(&self, pattern: NodeRef<'p>) -> Option<Ty<'p>> {
        let Node::ConditionalType { extends, .. } = pattern.parent().kind() else { return None };
        let tested = pattern.parent().first_child();
        let Node::MappedType { parameter, value: Some(value), .. } = tested.kind() else { return None };
        let key = self.type_of_parameter_node(tested.to(parameter));
        let keys = self.type_parameter(key).declared_constraint().filter(|_| extends == pattern.id)?;
        Some(self.instantiate(self.type_of_node(tested.to(value)), self.store.map_one(key, keys)))
    }

    /// Whether `count` arguments are neither too few nor too many for `parameters`.
    pub fn takes_type_arguments(&self, parameters: &[Ty<'p>], count: usize) -> bool {
        count <= parameters.len()
            && parameters[count..].iter().all(|&parameter| self.type_parameter(parameter).has_default())
    }

    /// One argument for each of `parameters`.
    pub fn with_defaults(&self, arguments: &[Ty<'p>], parameters: &'p [Ty<'p>]) -> Types<'p> {
        if arguments.len() >= parameters.len() {
            return self.store.types(&arguments[..parameters.len()]);
        }
        let mut filled = TyVec::from_slice(arguments);
        filled.resize(parameters.len(), self.known.any);
        for at in arguments.len()..parameters.len() {
            filled[at] = match self.type_parameter(parameters[at]).default() {
                Some(default) if default.has(Traits::OPEN) => self
                    .instantiate(default, self.store.map_many(self.store.types(parameters), self.store.types(&filled))),
                default => default.unwrap_or(self.known.unknown),
            };
        }
        self.store.types(&filled)
    }

    /// The type parameters of everything around `node`, `this` types included, outermost first.
    pub fn outer_parameters(&self, node: NodeRef<'p>) -> TyVec<'p> {
        let mut parameters = TyVec::new();
        for scope in node.ancestors() {
            let mut own: TyVec<'p> = match scope.kind() {
                Node::Function(_) if scope.is_inline_function() => {
                    TyVec::from_slice(self.signature_of(scope).generics())
                }
                Node::Function(_) | Node::TypeAlias { .. } | Node::Class(_) => self.listed_parameters(scope).collect(),
                Node::MappedType { parameter, .. } => smallvec![self.type_of_parameter_node(scope.to(parameter))],
                Node::ConditionalType { .. } => self.infer_parameters(scope),
                _ => continue,
            };
            own.extend(self.target_of(scope).map(|declared_target| declared_target.this));
            parameters.insert_from_slice(0, &own);
        }
        parameters
    }

    /// The parameters that `infer` declares for a conditional type.
    pub(super) fn infer_parameters(&self, conditional: NodeRef<'p>) -> TyVec<'p> {
        let Node::ConditionalType { extends, .. } = conditional.kind() else { return TyVec::new() };
        let mut parameters = TyVec::new();
        for node in conditional.to(extends).subtree() {
            let Node::Infer { parameter } = node.kind() else { continue };
            let mut path = std::iter::once(node).chain(node.ancestors());
            let clause = path.find(
                |below| matches!(below.parent().kind(), Node::ConditionalType { extends, .. } if extends == below.id),
            );
            let ty = self.type_of_parameter_node(node.to(parameter));
            if clause.is_some_and(|clause| clause.id == extends) && !parameters.contains(&ty) {
                parameters.push(ty);
            }
        }
        parameters
    }

    /// The outer type parameters that `declared` can depend on. Fewer means fewer distinct instances.
    pub(in crate::checker) fn free_parameters(&self, declared: Ty<'p>, declaration: NodeRef<'p>) -> Types<'p> {
        self.declared.free_parameters.get_or(declaration.key(), || {
            let parts = match declared.kind {
                _ if declared.alias.is_some_and(|alias| !alias.arguments.is_empty()) => None,
                Kind::Object(&Object { source: ObjectSource::Functions(overloads), .. }) => Some(overloads),
                Kind::Object(&Object { source: ObjectSource::TypeLiteral, .. })
                | Kind::Mapped(_)
                | Kind::Reference(_) => Some(self.store.slice(&[declaration])),
                _ => None,
            };
            let outer = self.outer_parameters(declaration).into_iter();
            self.store.collect_types(outer.filter(|&parameter| {
                parts.is_none_or(|parts| parts.iter().any(|&part| self.may_mention(part, parameter)))
            }))
        })
    }

    pub fn may_mention(&self, node: NodeRef<'p>, parameter: Ty<'p>) -> bool {
        let Some(data) = parameter.parameter() else { return true };
        let is_in_body = !node.file.is_declaration && node.ancestors().any(NodeRef::has_body);
        let is_mention = |inner: NodeRef<'p>| match inner.kind() {
            Node::TypeReference { name, .. } => is_in_body && self.is_local_type(inner.to(name)),
            Node::ThisType => data.is_this,
            Node::Identifier { name, .. } => name == data.name,
            Node::Infer { parameter } => inner.to(parameter).name() == Name::Plain(data.name),
            Node::TypeQuery { name, .. } => self.may_depend_on_generics(inner.to(name)),
            _ => false,
        };
        // Inside a conditional type, a parameter also counts through what the test says of it.
        let in_test = |scope: NodeRef<'p>| matches!(scope.kind(), Node::ConditionalType { extends, .. } if scope.to(extends).subtree().any(is_mention));
        node.is_inline_function()
            || node.spelled_out().is_none_or(|mut nodes| nodes.any(is_mention))
            || node.ancestors().any(in_test)
    }

    /// In `function f<T>() { type Row = T[]; let table: { row: Row } }`, the literal depends on `T` through `Row`.
    fn is_local_type(&self, name: NodeRef<'p>) -> bool {
        let symbol = self.resolve_entity(name, SymbolFlags::TYPE);
        !symbol.is(SymbolFlags::TYPE_PARAMETER) && symbol.declarations().any(|node| node.enclosing_function().is_some())
    }

    /// `typeof x` can mention a type parameter only if `x` is declared inside something generic.
    fn may_depend_on_generics(&self, name: NodeRef<'p>) -> bool {
        match name.kind() {
            Node::Member { object, .. } => self.may_depend_on_generics(name.to(object)),
            Node::Identifier { .. } => self
                .symbol_of_identifier(name)
                .is_some_and(|symbol| symbol.declarations().any(|node| node.enclosing_function().is_some())),
            _ => true,
        }
    }

    /// Whether the annotation of a parameter names a type parameter of something around it.
    pub fn mentions_type_parameter(&self, parameter: NodeRef<'p>) -> bool {
        parameter
            .annotation()
            .is_some_and(|ty| self.outer_parameters(parameter).into_iter().any(|outer| self.may_mention(ty, outer)))
    }
}
