//! Members as they are declared: in classes, interfaces and type literals, and as the exports of a container.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::checker::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Instance,
    Static,
}

/// The member nodes of a class, an interface or a type literal, with the parameters that declare properties.
pub(super) fn member_nodes<'p>(owner: NodeRef<'p>, side: Side) -> impl Iterator<Item = NodeRef<'p>> + Clone {
    let members = match owner.kind() {
        Node::TypeLiteral { members } => members,
        _ => owner.class().map_or(List::EMPTY, |class| class.members),
    };
    let with_parameters = owner.list(members).flat_map(|member| {
        let constructor = member.function().filter(|function| function.kind == FunctionKind::Constructor);
        let parameters = member.list(constructor.map_or(List::EMPTY, |function| function.parameters));
        std::iter::once(member).chain(parameters.filter(|parameter| parameter.has(Modifiers::PARAMETER_PROPERTY)))
    });
    with_parameters.filter(move |member| member.has(Modifiers::STATIC) == (side == Side::Static))
}

impl<'p> Checker<'p> {
    /// Groups `nodes` by name. `publish` gets those with plain names first, since computed names may read them.
    pub(super) fn declare_members(
        &self,
        nodes: impl Iterator<Item = NodeRef<'p>>,
        parameters: Option<&[Ty<'p>]>,
        publish: &Lazy<&'p Members<'p>>,
    ) -> &'p Members<'p> {
        let mut groups: IndexMap<Atom, SmallVec<[NodeRef<'p>; 1]>, FxBuildHasher> = IndexMap::default();
        let mut computed = Vec::new();
        for node in nodes.filter(|node| node.function_kind() != Some(FunctionKind::Constructor)) {
            match node.name() {
                Name::Plain(name) | Name::Numeric(name) => groups.entry(name).or_default().push(node),
                Name::Computed(_) => computed.push(node),
                Name::None => {}
            }
        }
        let mut properties: Vec<Prop<'p>> =
            groups.drain(..).map(|(name, nodes)| self.declare_property(name, &nodes, parameters)).collect();
        if !computed.is_empty() {
            let early = self.new_members(&properties);
            publish.set(Noted::given(early));
            for node in computed {
                if let Some(name) = self.member_name(node).filter(|&name| early.get(name).is_none()) {
                    groups.entry(name).or_default().push(node);
                }
            }
            properties.extend(groups.into_iter().map(|(name, nodes)| self.declare_property(name, &nodes, parameters)));
        }
        publish.set(Noted::by_product(self.new_members(&properties)))
    }

    /// The property name that a member declares, if it is known.
    pub(in crate::checker) fn member_name(&self, member: NodeRef<'p>) -> Option<Atom> {
        member.name().atom().or_else(|| self.key_of(member, member.name()).property_name())
    }

    /// `parameters` are the type parameters that its owner may be instantiated over, where they are known.
    pub(in crate::checker) fn declare_property(
        &self,
        name: Atom,
        nodes: &[NodeRef<'p>],
        parameters: Option<&[Ty<'p>]>,
    ) -> Prop<'p> {
        let first = nodes[0];
        let has_kind = |kind| nodes.iter().any(|node| node.function_kind() == Some(kind));
        let is_generic = |node: NodeRef<'p>, parameters: &[Ty<'p>]| match node.kind() {
            Node::ThisType | Node::TypeQuery { .. } => true,
            Node::Identifier { name, .. } => {
                parameters.iter().any(|ty| ty.parameter().is_some_and(|parameter| parameter.name == name))
            }
            _ => false,
        };
        let is_closed = |parameters| {
            nodes
                .iter()
                .all(|node| node.spelled_out().is_some_and(|mut inner| !inner.any(|node| is_generic(node, parameters))))
        };
        let mut flags = PropFlags::empty();
        flags.set(PropFlags::OPTIONAL, first.has(Modifiers::OPTIONAL));
        flags.set(PropFlags::PRIVATE, first.has(Modifiers::PRIVATE));
        flags.set(PropFlags::PROTECTED, first.has(Modifiers::PROTECTED));
        flags.set(PropFlags::METHOD, has_kind(FunctionKind::Method));
        flags.set(PropFlags::GETTER, has_kind(FunctionKind::Getter));
        flags.set(PropFlags::SETTER, has_kind(FunctionKind::Setter));
        flags.set(
            PropFlags::READONLY,
            first.has(Modifiers::READONLY) || flags & PropFlags::ACCESSOR == PropFlags::GETTER,
        );
        flags.set(PropFlags::NUMERIC, matches!(first.name(), Name::Numeric(_)));
        flags.set(PropFlags::OF_CLASS, first.parent().is_class());
        flags.set(PropFlags::CLOSED, parameters.is_some_and(is_closed));
        self.store.new_property(name, flags, Some(first), PropSource::Declared(self.store.slice(nodes)))
    }

    /// Also says whether the answer is final: a parameter may still be waiting for its contextual type.
    pub(super) fn type_of_member_declarations(&self, property: Prop<'p>, nodes: &'p [NodeRef<'p>]) -> (Ty<'p>, bool) {
        if property.is(PropFlags::METHOD) {
            let ty = self.new_object(ObjectSource::Functions(nodes), Some(nodes[0]), None);
            return (if property.is_optional() { self.or_missing(ty) } else { ty }, true);
        }
        if !property.is(PropFlags::ACCESSOR) {
            return (self.declaration(nodes[0]).ty(), self.declaration(nodes[0]).is_settled());
        }
        let ty = match nodes.iter().find(|node| node.function_kind() == Some(FunctionKind::Getter)) {
            Some(&getter) => self.return_type(self.signature_of(getter)),
            None => self.setter_annotation(nodes[0]).unwrap_or(self.known.any),
        };
        (ty, true)
    }

    pub(super) fn declare_shape(&self, nodes: impl Iterator<Item = NodeRef<'p>>) -> Shape<'p> {
        let (mut calls, mut constructs, mut indexes) = (Vec::new(), Vec::new(), Vec::<IndexInfo<'p>>::new());
        let mut computed = Vec::new();
        for node in nodes {
            match (node.kind(), node.function_kind()) {
                (_, Some(FunctionKind::CallSignature)) => calls.push(self.signature_of(node)),
                (_, Some(FunctionKind::ConstructSignature)) => constructs.push(self.signature_of(node)),
                (Node::IndexSignature { key, value, modifiers, .. }, _) => {
                    for key in self.type_of_node(node.to(key)).union_members() {
                        if self.is_index_key(key) && indexes.iter().all(|index| index.key != key) {
                            indexes.push(IndexInfo {
                                key,
                                value: self.type_of_node(node.to(value)),
                                readonly: modifiers.contains(Modifiers::READONLY),
                            });
                        }
                    }
                }
                _ if matches!(node.name(), Name::Computed(key) if node.to(key).is_entity_name()) => computed.push(node),
                _ => {}
            }
        }
        // A member whose key is some `string` or `symbol`, not a particular one, stands for all of them.
        for node in computed {
            let key = self.key_of(node, node.name());
            if self.is_index_key(key) && indexes.iter().all(|index| index.key != key) {
                indexes.push(IndexInfo {
                    key,
                    value: self.type_of_property(self.declare_property(Atom::EMPTY, &[node], None)),
                    readonly: node.has(Modifiers::READONLY),
                });
            }
        }
        Shape {
            calls: self.store.slice(&calls),
            constructs: self.store.slice(&constructs),
            indexes: self.store.slice(&indexes),
        }
    }

    pub(super) fn object_members(&self, ty: Ty<'p>, object: &'p Object<'p>) -> &'p Members<'p> {
        match (object.source, object.declaration) {
            (ObjectSource::TypeLiteral, Some(node)) => {
                self.declare_members(member_nodes(node, Side::Instance), None, &ty.members)
            }
            (ObjectSource::Value(symbol), _) => self.value_members(ty, symbol),
            (ObjectSource::Functions(&[function]), _) if function.parent().initializer() == Some(function) => {
                let variable = self.symbol_of_declaration(function.parent());
                variable.map_or(self.known.no_members, |variable| self.new_members(&self.export_properties(variable)))
            }
            (ObjectSource::GlobalThis, _) => {
                self.new_members(self.store.collect(
                    self.environment.global_names().into_iter().filter_map(|name| self.own_property(ty, name)),
                ))
            }
            (ObjectSource::Reverse(&Reverse { source, mapped, key }), _) => self.reverse_members(source, mapped, key),
            _ => self.known.no_members,
        }
    }

    fn value_members(&self, ty: Ty<'p>, symbol: Sym<'p>) -> &'p Members<'p> {
        let mut properties = self.export_properties(symbol);
        let Some(class) = self.class_node(symbol) else { return self.new_members(&properties) };
        let statics = self.declare_members(member_nodes(class, Side::Static), None, &ty.members);
        let anys = self.store.collect(self.local_parameters(symbol).iter().map(|_| self.known.any));
        properties.push(self.store.given_property(
            Atom::PROTOTYPE,
            PropFlags::PROTOTYPE,
            None,
            self.apply_arguments(symbol, anys, None),
        ));
        properties.retain(|property| statics.get(property.name).is_none());
        properties.splice(0..0, statics.list.iter().copied());
        let own = self.new_members(&properties);
        ty.members.set(Noted::by_product(own));
        let inherited = self.class(class).base_constructor().map_or(&[][..], |base| self.properties(base));
        properties.extend(inherited.iter().filter(|property| own.get(property.name).is_none()));
        self.new_members(&properties)
    }

    fn export_properties(&self, container: Sym<'p>) -> Vec<Prop<'p>> {
        self.exports_of(container)
            .names()
            .into_iter()
            .filter_map(|name| self.export_property(container, name))
            .collect()
    }

    pub(super) fn export_property(&self, container: Sym<'p>, name: Atom) -> Option<Prop<'p>> {
        self.property_of_symbol(name, self.exports_of(container).get(name)?)
    }

    /// `let`, `const` and classes are global, but no properties of `globalThis`.
    pub(super) fn global_property(&self, name: Atom) -> Option<Prop<'p>> {
        let symbol = self
            .global_symbol(name)
            .filter(|symbol| !symbol.is(SymbolFlags::CLASS) && !name.as_str().starts_with('"'))?;
        let is_lexical = symbol
            .variable()
            .is_some_and(|node| !matches!(node.kind(), Node::Variable { kind: crate::syntax::VariableKind::Var, .. }));
        if is_lexical { None } else { self.property_of_symbol(name, symbol) }
    }

    fn property_of_symbol(&self, name: Atom, symbol: Sym<'p>) -> Option<Prop<'p>> {
        let value =
            Some(self.resolve_meaning(symbol, SymbolFlags::VALUE)).filter(|value| value.is(SymbolFlags::VALUE))?;
        let is_constant =
            value.is(SymbolFlags::ENUM_MEMBER) || value.variable().is_some_and(NodeRef::is_const_variable);
        let flags = if is_constant { PropFlags::READONLY } else { PropFlags::empty() };
        Some(self.store.new_property(name, flags, value.declarations().next(), PropSource::Symbol(value)))
    }

    pub(super) fn object_shape(&self, object: &'p Object<'p>) -> Shape<'p> {
        match (object.source, object.declaration) {
            (ObjectSource::TypeLiteral, Some(node)) => self.declare_shape(member_nodes(node, Side::Instance)),
            (ObjectSource::Functions(&[function]), _)
                if let Some(data) = function.function().filter(|data| !data.overloads.is_empty()) =>
            {
                Shape { calls: self.overloads(function.list(data.overloads)), ..Shape::default() }
            }
            (ObjectSource::Functions(nodes), _) => match self.overloads(nodes.iter().copied()) {
                constructs if constructs.first().is_some_and(|first| first.is(SigFlags::CONSTRUCT)) => {
                    Shape { constructs, ..Shape::default() }
                }
                calls => {
                    Shape { calls, constructs: self.function_constructs(nodes.iter().copied()), ..Shape::default() }
                }
            },
            (ObjectSource::Value(symbol), _) => self.value_shape(symbol),
            (ObjectSource::Reverse(&Reverse { source, mapped, key }), _) => {
                let index = self
                    .indexes_of(source)
                    .exact(self.known.string)
                    .map(|index| IndexInfo { value: self.reverse_value(index.value, mapped, key), ..index });
                Shape { indexes: self.store.slice(index.as_slice()), ..Shape::default() }
            }
            _ => Shape::default(),
        }
    }

    fn value_shape(&self, symbol: Sym<'p>) -> Shape<'p> {
        let constructs = self.function_constructs(symbol.declarations());
        let mut shape = Shape { calls: self.overloads(symbol.declarations()), constructs, ..Shape::default() };
        if let Some(class) = self.class_node(symbol) {
            shape.constructs = self.overloads(
                member_nodes(class, Side::Instance)
                    .filter(|node| node.function_kind() == Some(FunctionKind::Constructor)),
            );
            if shape.constructs.is_empty() {
                shape.constructs = self.inherited_constructors(symbol, class);
            }
            shape.indexes = match self.class(class).base_constructor().filter(|base| base.is(Flags::ANY)) {
                Some(any) => self.store.slice(&[IndexInfo { key: self.known.string, value: any, readonly: false }]),
                None => self.declare_shape(member_nodes(class, Side::Static)).indexes,
            };
        } else if symbol.is(SymbolFlags::ENUM) && self.declared_type(symbol).may_be(Flags::NUMBER_LIKE) {
            shape.indexes =
                self.store.slice(&[IndexInfo { key: self.known.number, value: self.known.string, readonly: true }]);
        }
        shape
    }

    fn inherited_constructors(&self, symbol: Sym<'p>, class: NodeRef<'p>) -> &'p [Sig<'p>] {
        let instance = self.declared_type(symbol);
        let mut inherited = self.class(class).base_constructors();
        if inherited.is_empty() {
            let untyped_base = self.class(class).base_constructor().filter(|base| base.is(Flags::ANY));
            inherited.push(untyped_base.map_or_else(
                || self.plain_signature(&[], SigFlags::empty(), instance),
                |any| self.untyped_signature(any),
            ));
        }
        self.store.collect(inherited.into_iter().map(|signature| {
            let mut flags = signature.flags | SigFlags::CONSTRUCT;
            flags.set(SigFlags::ABSTRACT, class.has(Modifiers::ABSTRACT));
            let type_parameters = Cell::new(self.local_parameters(symbol));
            self.store.new_signature(SigData {
                flags,
                type_parameters,
                returns: Lazy::given(instance),
                ..signature.0.clone()
            })
        }))
    }
}
