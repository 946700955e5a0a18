//! Classes and interfaces as types, and what they derive from.

use crate::checker::prelude::*;

/// A type with more ancestors than this gets undecided members in place of theirs.
const MAX_ANCESTORS: u32 = 500;

/// A class, as far as its `extends` clause goes.
#[derive(Clone, Copy)]
pub struct ClassDeclaration<'c, 'p> {
    checker: &'c Checker<'p>,
    class: NodeRef<'p>,
}

impl<'p> ClassDeclaration<'_, 'p> {
    /// The type of the expression after a class's `extends`.
    pub fn base_constructor(self) -> Option<Ty<'p>> {
        let ClassDeclaration { checker, class } = self;
        let base = class.opt(class.class()?.base)?;
        Some(checker.declared.base_constructors.get_or(class.key(), || {
            checker.acyclic_type(Question::BaseConstructor(class.key()), || checker.cached_type(base))
        }))
    }

    /// The base's construct signatures that take the type arguments after `extends`, with those applied.
    pub fn base_constructors(self) -> Vec<Sig<'p>> {
        let ClassDeclaration { checker, class } = self;
        let Some((base, data)) = self.base_constructor().zip(class.class()) else { return Vec::new() };
        let count = class.list(data.base_arguments).len();
        let fitting = checker
            .signatures(base, SignatureKind::Construct)
            .iter()
            .filter(|signature| class.is_in_javascript() || checker.takes_type_arguments(signature.generics(), count));
        fitting
            .map(|&signature| {
                checker.signature_instance(
                    signature,
                    checker.with_script_defaults(class, data.base_arguments, signature.generics()),
                )
            })
            .collect()
    }

    fn base_instance(self) -> Option<Ty<'p>> {
        let ClassDeclaration { checker, class } = self;
        let constructor = checker.apparent(self.base_constructor()?);
        if constructor.is(Flags::ANY) {
            return Some(constructor);
        }
        let plain_class = constructor.object().filter(|object| object.instance_of.is_none()).and(constructor.symbol());
        match plain_class.filter(|symbol| symbol.is(SymbolFlags::CLASS)) {
            Some(symbol) => {
                let arguments = checker.with_script_defaults(
                    class,
                    class.class()?.base_arguments,
                    checker.local_parameters(symbol).items(),
                );
                Some(checker.apply_arguments(symbol, &arguments, None))
            }
            None => Some(checker.reduced(checker.return_type(*self.base_constructors().first()?))),
        }
    }
}

impl<'p> Checker<'p> {
    #[inline]
    pub fn class(&self, class: NodeRef<'p>) -> ClassDeclaration<'_, 'p> {
        ClassDeclaration { checker: self, class }
    }

    pub(super) fn declare_target(&self, symbol: Sym<'p>) -> Ty<'p> {
        let first = symbol.declarations().find(|node| node.class().is_some());
        let mut parameters = first.map(|node| self.outer_parameters(node)).unwrap_or_default();
        parameters.retain(|parameter| !parameter.is_this_type());
        let outer_count = parameters.len();
        parameters.extend_from_slice(&self.local_parameters(symbol));
        let parameters = self.store.types(&parameters);
        let (mapper, constraint, bases, mentions_this, own_members, model_members, own_shape) = Default::default();
        let this = self.store.parameter_type(TypeParameter {
            name: Atom::THIS,
            symbol: None,
            is_this: true,
            original: None,
            mapper,
            constraint,
        });
        let target = self.store.alloc(ReferenceTarget {
            symbol: Some(symbol),
            parameters,
            outer_count,
            this,
            tuple: None,
            bases,
            ancestors: Cell::new(0),
            mentions_this,
            own_members,
            model_members,
            own_shape,
        });
        let declared = self.reference_to(target, parameters);
        if let Some(this) = this.parameter() {
            this.constraint.set(Noted::given(Some(declared)));
        }
        declared
    }

    /// What a class or interface node declares.
    pub fn target_of(&self, node: NodeRef<'p>) -> Option<&'p ReferenceTarget<'p>> {
        node.class()?;
        Some(self.declared_type(self.symbol_of_declaration(node)?).reference()?.target)
    }

    /// Whether the members of `target` could depend on what `this` is. Those of a class may by inference.
    pub(super) fn mentions_this(&self, target: &'p ReferenceTarget<'p>) -> bool {
        if let Some(known) = target.mentions_this.get() {
            return known;
        }
        target.mentions_this.set(Noted::given(true));
        let Some(symbol) = target.symbol.filter(|symbol| !symbol.is(SymbolFlags::CLASS)) else { return true };
        // Goes by the names of the bases, since their types may be what is being worked out.
        let is_mention = |node: NodeRef<'p>| match node.kind() {
            Node::ThisType => true,
            Node::TypeReference { name, .. } if node.parent().class().is_some() => {
                let base = self.resolve_entity(node.to(name), SymbolFlags::TYPE);
                !base.is(SymbolFlags::INTERFACE)
                    || self.declared_type(base).reference().is_none_or(|base| self.mentions_this(base.target))
            }
            _ => false,
        };
        let mentions =
            symbol.declarations().filter(|node| node.class().is_some()).flat_map(NodeRef::subtree).any(is_mention);
        target.mentions_this.set(Noted::given(mentions))
    }

    /// What a class or interface extends, in terms of its own type parameters.
    pub fn bases(&self, target: &'p ReferenceTarget<'p>) -> &'p [Ty<'p>] {
        if let Some(bases) = target.bases.get() {
            return bases;
        }
        let Some(symbol) = target.symbol else { return &[] };
        let question = Question::Bases(symbol.address());
        if self.cycles.is_open(question) {
            return &[];
        }
        if self.cycles.is_too_deep() {
            target.ancestors.set(u32::MAX);
            return lazily(&target.bases, || self.store.slice(&[self.give_up()]));
        }
        let list = || {
            let mut bases = TyVec::new();
            for node in symbol.declarations() {
                match node.class() {
                    Some(_) if node.is_class() => bases.insert_many(0, self.class(node).base_instance()),
                    Some(interface) => {
                        bases.extend(node.list(interface.heritage).map(|base| self.reduced(self.type_of_node(base))))
                    }
                    None => {}
                }
            }
            bases.retain(|&mut base| self.can_be_base(base) && !self.has_base(base, target));
            let inherited =
                bases.iter().flat_map(|base| base.intersection_members()).filter_map(|base| base.reference());
            let counts = inherited.map(|base| base.target.ancestors.get().saturating_add(1));
            target.ancestors.set(counts.fold(0, u32::saturating_add));
            if target.ancestors.get() > MAX_ANCESTORS {
                self.store.slice(&[self.give_up()])
            } else {
                self.store.slice(&bases)
            }
        };
        lazily(&target.bases, || self.cycles.acyclic(question, list).unwrap_or_default())
    }

    fn can_be_base(&self, ty: Ty<'p>) -> bool {
        match ty.kind {
            Kind::Parameter(_) => self.base_constraint(ty).is_some_and(|constraint| self.can_be_base(constraint)),
            Kind::Intersection(intersection) => intersection.members.iter().all(|&member| self.can_be_base(member)),
            _ => ty.is(Flags::OBJECT | Flags::NON_PRIMITIVE | Flags::ANY) && !self.is_generic_mapped(ty),
        }
    }

    /// Whether `ty` is an instance of `target`, or of something that extends it.
    pub(in crate::checker) fn has_base(&self, ty: Ty<'p>, target: &'p ReferenceTarget<'p>) -> bool {
        match ty.kind {
            Kind::Reference(reference) => {
                ty.refers_to(target) || self.bases(reference.target).iter().any(|&base| self.has_base(base, target))
            }
            Kind::Intersection(intersection) => {
                intersection.members.iter().any(|&member| self.has_base(member, target))
            }
            _ => false,
        }
    }

    /// Whether `source` descends from `target` by declaration, as `instanceof` sees it.
    pub(in crate::checker) fn is_derived_from(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        if source.is(Flags::UNION) {
            return source.union_members().all(|member| self.is_derived_from(member, target));
        }
        if target.is(Flags::UNION) {
            return target.union_members().any(|member| self.is_derived_from(source, member));
        }
        if source.is(Flags::INTERSECTION) {
            return source.intersection_members().any(|member| self.is_derived_from(member, target));
        }
        if source.is(Flags::INSTANTIABLE_NON_PRIMITIVE) {
            return self.base_constraint(source).is_some_and(|constraint| self.is_derived_from(constraint, target));
        }
        if self.is_empty_anonymous(target) || self.is_global(target, Global::Object) {
            return source.is(Flags::OBJECT | Flags::NON_PRIMITIVE);
        }
        if self.is_global(target, Global::Function) {
            return self.is_function_object(source);
        }
        match target.reference() {
            Some(reference) => {
                self.has_base(source, reference.target) || self.is_array(target) && self.is_array_or_tuple(source)
            }
            None => source == target,
        }
    }

    /// The class declaration among a symbol's declarations.
    pub(in crate::checker) fn class_node(&self, symbol: Sym<'p>) -> Option<NodeRef<'p>> {
        symbol.declarations().find(|node| node.is_class())
    }
}
