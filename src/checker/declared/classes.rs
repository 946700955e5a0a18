//! Classes and interfaces as types, and what they derive from.

use crate::checker::prelude::*;

/// A type with more ancestors than this inherits nothing but doubt.
const MAX_ANCESTORS: u32 = 500;

impl<'p> Checker<'p> {
    pub(super) fn declare_nominal(&self, symbol: Sym<'p>) -> Ty<'p> {
        let first = symbol.declarations().find(|node| node.class().is_some());
        let mut parameters = first.map(|node| self.outer_parameters(node)).unwrap_or_default();
        parameters.retain(|parameter| !parameter.is_this_type());
        let outer_count = parameters.len();
        parameters.extend_from_slice(&self.local_parameters(symbol));
        let parameters = self.types(&parameters);
        let (mapper, constraint, bases, mentions_this, own_members, model_members, own_shape) = Default::default();
        let this = self.store.parameter_type(TypeParameter {
            name: Atom::THIS,
            symbol: None,
            is_this: true,
            original: None,
            mapper,
            constraint,
        });
        let target = self.alloc(Nominal {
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
    pub fn nominal_of(&self, node: NodeRef<'p>) -> Option<&'p Nominal<'p>> {
        node.class()?;
        Some(self.declared_type(self.symbol_of_declaration(node)?).reference()?.target)
    }

    /// Whether the members of `target` could depend on what `this` is. Those of a class may by inference.
    pub fn mentions_this(&self, target: &'p Nominal<'p>) -> bool {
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
    pub fn bases(&self, target: &'p Nominal<'p>) -> &'p [Ty<'p>] {
        if let Some(bases) = target.bases.get() {
            return bases;
        }
        let Some(symbol) = target.symbol else { return &[] };
        let question = Question::Bases(symbol.address());
        if self.is_open(question) {
            return &[];
        }
        if self.is_too_deep() {
            target.ancestors.set(u32::MAX);
            return lazily(&target.bases, || self.slice(&[self.give_up()]));
        }
        let list = || {
            let mut bases = TyVec::new();
            for node in symbol.declarations() {
                match node.class() {
                    Some(_) if node.is_class() => bases.insert_many(0, self.base_instance(node)),
                    Some(interface) => {
                        bases.extend(node.list(interface.heritage).map(|base| self.reduced(self.type_of_node(base))))
                    }
                    None => {}
                }
            }
            bases.retain(|&mut base| self.can_be_base(base) && !self.has_base(base, target));
            let inherited = bases.iter().flat_map(|base| base.conjuncts()).filter_map(|base| base.reference());
            let counts = inherited.map(|base| base.target.ancestors.get().saturating_add(1));
            target.ancestors.set(counts.fold(0, u32::saturating_add));
            if target.ancestors.get() > MAX_ANCESTORS { self.slice(&[self.give_up()]) } else { self.slice(&bases) }
        };
        lazily(&target.bases, || self.acyclic(question, list).unwrap_or_default())
    }

    fn can_be_base(&self, ty: Ty<'p>) -> bool {
        match ty.kind {
            Kind::Parameter(_) => self.base_constraint(ty).is_some_and(|constraint| self.can_be_base(constraint)),
            Kind::Intersection(intersection) => intersection.members.iter().all(|&member| self.can_be_base(member)),
            _ => ty.is(Flags::OBJECT | Flags::NON_PRIMITIVE | Flags::ANY) && !self.is_generic_mapped(ty),
        }
    }

    /// Whether `ty` is an instance of `target`, or of something that extends it.
    pub fn has_base(&self, ty: Ty<'p>, target: &'p Nominal<'p>) -> bool {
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
    pub fn is_derived_from(&self, source: Ty<'p>, target: Ty<'p>) -> bool {
        if source.is(Flags::UNION) {
            return source.alternatives().all(|member| self.is_derived_from(member, target));
        }
        if target.is(Flags::UNION) {
            return target.alternatives().any(|member| self.is_derived_from(source, member));
        }
        if source.is(Flags::INTERSECTION) {
            return source.conjuncts().any(|member| self.is_derived_from(member, target));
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
                self.has_base(source, reference.target)
                    || self.is_array(target)
                        && self.is_array_or_tuple(source)
                        && (self.is_mutable_array_or_tuple(source) || !self.is_mutable_array_or_tuple(target))
            }
            None => source == target,
        }
    }

    /// The type of the expression after a class's `extends`.
    pub fn base_constructor(&self, class: NodeRef<'p>) -> Option<Ty<'p>> {
        let base = class.opt(class.class()?.base)?;
        Some(self.declared.base_constructors.get_or(class.key(), || {
            self.acyclic_type(Question::BaseConstructor(class.key()), || self.cached_type(base))
        }))
    }

    /// The base's construct signatures that take the type arguments after `extends`, with those applied.
    pub fn base_constructors(&self, class: NodeRef<'p>) -> Vec<Sig<'p>> {
        let Some((base, data)) = self.base_constructor(class).zip(class.class()) else { return Vec::new() };
        let count = class.list(data.base_arguments).len();
        let fitting = self
            .signatures(base, Invoke::Construct)
            .iter()
            .filter(|signature| class.is_in_javascript() || self.takes_type_arguments(signature.generics(), count));
        fitting
            .map(|&signature| {
                self.signature_instance(
                    signature,
                    self.with_script_defaults(class, data.base_arguments, signature.generics()),
                )
            })
            .collect()
    }

    fn base_instance(&self, class: NodeRef<'p>) -> Option<Ty<'p>> {
        let constructor = self.apparent(self.base_constructor(class)?);
        if constructor.is(Flags::ANY) {
            return Some(constructor);
        }
        let plain_class = constructor.object().filter(|object| object.instance_of.is_none()).and(constructor.symbol());
        match plain_class.filter(|symbol| symbol.is(SymbolFlags::CLASS)) {
            Some(symbol) => {
                let arguments = self.with_script_defaults(
                    class,
                    class.class()?.base_arguments,
                    self.local_parameters(symbol).items(),
                );
                Some(self.apply_arguments(symbol, &arguments, None))
            }
            None => Some(self.reduced(self.return_type(*self.base_constructors(class).first()?))),
        }
    }

    /// The class declaration among a symbol's declarations.
    pub fn class_node(&self, symbol: Sym<'p>) -> Option<NodeRef<'p>> {
        symbol.declarations().find(|node| node.is_class())
    }
}
