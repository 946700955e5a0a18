//! Putting types in place of type parameters. Members are instantiated later, one by one, as they are read.
//!
//! - Answers: `instantiate`, and its forms for signatures and properties.
//! - Asks: operators, to build each result; inference, where a mapper reads one.

use super::operators::Indexing;
use super::prelude::*;

/// As in the compiler, which reports "excessively deep" here.
const MAX_INSTANTIATION_DEPTH: u32 = 100;

#[derive(Default)]
pub struct InstanceState<'p> {
    depth: Cell<u32>,
    signatures: Memo<(Sig<'p>, Types<'p>), Sig<'p>>,
    permissive: Memo<Ty<'p>, Ty<'p>>,
    restrictive: Memo<Ty<'p>, Ty<'p>>,
    unconstrained: Memo<Ty<'p>, Ty<'p>>,
}

impl<'p> Checker<'p> {
    pub fn instantiate(&self, ty: Ty<'p>, mapper: Mapper<'p>) -> Ty<'p> {
        self.instantiate_as(ty, mapper, None)
    }

    pub(super) fn instantiate_with(&self, ty: Ty<'p>, mapper: Option<Mapper<'p>>) -> Ty<'p> {
        mapper.map_or(ty, |mapper| self.instantiate(ty, mapper))
    }

    pub(super) fn instantiate_all(&self, types: Types<'p>, mapper: Mapper<'p>) -> Types<'p> {
        let mut instances = TyVec::new();
        types.iter().for_each(|&ty| instances.push(self.instantiate(ty, mapper)));
        if instances[..] == types[..] { types } else { self.store.types(&instances) }
    }

    /// `alias` names the result, in place of the alias that `ty` has.
    #[inline]
    pub(super) fn instantiate_as(&self, ty: Ty<'p>, mapper: Mapper<'p>, alias: Option<Alias<'p>>) -> Ty<'p> {
        match ty {
            _ if !ty.has(Traits::OPEN) => ty,
            _ if ty.is(Flags::PARAMETER) => self.map_parameter(ty, mapper),
            _ => self.instantiate_within_limits(ty, mapper, alias),
        }
    }

    #[inline(never)]
    fn instantiate_within_limits(&self, ty: Ty<'p>, mapper: Mapper<'p>, alias: Option<Alias<'p>>) -> Ty<'p> {
        let depth = self.instances.depth.get();
        if depth >= MAX_INSTANTIATION_DEPTH || !self.limits.step() {
            return self.give_up();
        }
        self.instances.depth.set(depth + 1);
        let instance = self.instantiate_open(ty, mapper, alias);
        self.instances.depth.set(depth);
        instance
    }

    fn instantiate_open(&self, ty: Ty<'p>, mapper: Mapper<'p>, alias: Option<Alias<'p>>) -> Ty<'p> {
        let new_alias = || alias.or_else(|| self.instantiate_alias(ty, mapper));
        match ty.kind {
            Kind::Reference(reference) if reference.deferred.is_none() => {
                self.instantiate_reference(ty, reference, mapper)
            }
            Kind::Object(&Object { source: ObjectSource::Reverse(&Reverse { source, mapped, key }), .. }) => {
                let [source, mapped, key] = [source, mapped, key].map(|part| self.instantiate(part, mapper));
                if mapped.mapped().is_some() && key.is(Flags::KEYOF) {
                    self.reverse_mapped(source, mapped, key).unwrap_or(ty)
                } else {
                    ty
                }
            }
            Kind::Reference(_) | Kind::Object(_) | Kind::Mapped(_) => self.instantiate_object(ty, mapper, new_alias()),
            Kind::Union(&Union { members, origin, .. }) => {
                let parts = origin.unwrap_or(members);
                let instances: TyVec<'p> = parts.iter().map(|&part| self.instantiate(part, mapper)).collect();
                if instances[..] == parts[..] && alias.is_none() {
                    ty
                } else {
                    self.aliased_union(&instances, new_alias())
                }
            }
            Kind::Intersection(&Intersection { members, .. }) => {
                let instances: TyVec<'p> = members.iter().map(|&part| self.instantiate(part, mapper)).collect();
                if instances[..] == members[..] && alias.is_none() {
                    ty
                } else {
                    self.aliased_intersection(&instances, new_alias())
                }
            }
            Kind::Keyof(operand) => self.keyof(self.instantiate(operand, mapper)),
            Kind::Template(template) => {
                self.template_type(template.texts, &self.instantiate_all(template.parts, mapper))
            }
            Kind::Casing(casing, operand) => self.cased(casing, self.instantiate(operand, mapper)),
            Kind::Indexed(&Indexed { object, index }) => {
                let (object, index) = (self.instantiate(object, mapper), self.instantiate(index, mapper));
                self.aliased_indexed(object, index, Indexing::empty(), new_alias()).unwrap_or(self.known.unknown)
            }
            Kind::Conditional(conditional) => self
                .instantiate_conditional(conditional.root, self.store.compose(conditional.mapper, mapper), false, alias)
                .unwrap_or(ty),
            Kind::Substitution(&Substitution { base, .. }) if ty.is_no_infer() => {
                self.no_infer(self.instantiate(base, mapper))
            }
            Kind::Substitution(&Substitution { base, constraint }) => {
                self.instantiate_substitution(self.instantiate(base, mapper), self.instantiate(constraint, mapper))
            }
            Kind::Intrinsic(_) | Kind::Literal(_) | Kind::UniqueSymbol(_) | Kind::Parameter(_) => ty,
        }
    }

    fn instantiate_reference(&self, ty: Ty<'p>, reference: &'p Reference<'p>, mapper: Mapper<'p>) -> Ty<'p> {
        let arguments = self.instantiate_all(self.arguments(ty), mapper);
        let this = reference.this.map(|this| self.instantiate(this, mapper));
        if arguments == self.arguments(ty) && this == reference.this {
            return ty;
        }
        match reference.target.tuple {
            Some(tuple) => self.tuple_type(&arguments, tuple.slots, tuple.readonly),
            None => self.reference_with_this(reference.target, arguments, this),
        }
    }

    fn instantiate_substitution(&self, base: Ty<'p>, constraint: Ty<'p>) -> Ty<'p> {
        let is_variable = base.is(Flags::VARIABLE);
        if is_variable && self.is_generic(constraint) {
            return self.substitution(base, constraint);
        }
        if base.is(Flags::ANY) || self.is_assignable(self.restrictive(base), self.restrictive(constraint)) {
            return base;
        }
        if is_variable { self.substitution(base, constraint) } else { self.intersection(&[constraint, base]) }
    }

    /// Instances are keyed by the arguments for just those parameters that the declaration mentions.
    fn instantiate_object(&self, ty: Ty<'p>, mapper: Mapper<'p>, alias: Option<Alias<'p>>) -> Ty<'p> {
        let (declaration, instance_of) = match ty.kind {
            Kind::Object(object) => (object.declaration, object.instance_of),
            Kind::Mapped(mapped) => (Some(mapped.declaration), mapped.instance_of),
            Kind::Reference(&Reference { deferred: Some(node), mapper, .. }) => {
                (Some(node), mapper.map(|mapper| (self.type_of_node(node), mapper)))
            }
            _ => return ty,
        };
        let Some(declaration) = declaration else { return self.object_instance(ty, mapper, Traits::OPEN, alias) };
        let declared = instance_of.map_or(ty, |(declared, _)| declared);
        let parameters = self.free_parameters(declared, declaration);
        if parameters.is_empty() {
            return ty;
        }
        let current = |parameter| instance_of.map_or(parameter, |(_, own)| self.map_parameter(parameter, own));
        let arguments =
            self.store.collect_types(parameters.iter().map(|&parameter| self.instantiate(current(parameter), mapper)));
        if arguments == parameters && alias == declared.alias.copied() {
            return declared;
        }
        self.store.instance(arguments, Constructor::Object(declared).named(alias), || {
            let mapper = self.store.map_many(parameters, arguments);
            let open = traits_of(&arguments, Traits::OPEN)
                | alias.map_or(Traits::empty(), |alias| {
                    traits_of(&alias.arguments, Traits::OPEN | Traits::NON_INFERRABLE)
                });
            match declared.kind {
                Kind::Reference(reference) => {
                    self.deferred_reference(reference.target, declaration, Some(mapper), open, alias)
                }
                Kind::Mapped(_) => self.instantiate_mapped(declared, mapper, open, alias),
                _ => self.object_instance(declared, mapper, open, alias),
            }
        })
    }

    fn object_instance(&self, declared: Ty<'p>, mapper: Mapper<'p>, open: Traits, alias: Option<Alias<'p>>) -> Ty<'p> {
        let Some(object) = declared.object() else { return declared };
        let kept =
            Traits::OBJECT_LITERAL | Traits::JSX_ATTRIBUTES | Traits::FRESH | Traits::PROPAGATED | Traits::REST_OBJECT;
        let instance = self.store.alloc(Object { instance_of: Some((declared, mapper)), ..*object });
        self.store.new_type(Flags::OBJECT, declared.traits.get() & kept | open, Kind::Object(instance), alias)
    }

    /// `None` where the conditional type mentions no outer type parameter.
    pub(super) fn instantiate_conditional(
        &self,
        root: &'p ConditionalRoot<'p>,
        mapper: Mapper<'p>,
        for_constraint: bool,
        alias: Option<Alias<'p>>,
    ) -> Option<Ty<'p>> {
        if root.outer.is_empty() {
            return None;
        }
        let arguments =
            self.store.collect_types(root.outer.iter().map(|&parameter| self.map_parameter(parameter, mapper)));
        if arguments == root.outer && alias.is_none() && !for_constraint {
            return Some(self.type_of_node(root.node));
        }
        Some(self.store.instance(
            arguments,
            Constructor::Conditional { node: root.node, for_constraint }.named(alias),
            || self.distribute_conditional(root, self.store.map_many(root.outer, arguments), for_constraint, alias),
        ))
    }

    pub(super) fn instantiate_alias(&self, ty: Ty<'p>, mapper: Mapper<'p>) -> Option<Alias<'p>> {
        ty.alias.map(|alias| Alias { symbol: alias.symbol, arguments: self.instantiate_all(alias.arguments, mapper) })
    }

    pub(super) fn map_parameter(&self, parameter: Ty<'p>, mapper: Mapper<'p>) -> Ty<'p> {
        match *mapper {
            Mapping::One(from, to) => {
                if parameter == from {
                    to
                } else {
                    parameter
                }
            }
            Mapping::Many(from, to) => {
                from.iter().position(|&ty| ty == parameter).and_then(|at| to.get(at).copied()).unwrap_or(parameter)
            }
            Mapping::Within(ty) => match ty.reference() {
                Some(reference) if parameter == reference.target.this => reference.this.unwrap_or(ty),
                Some(reference) => {
                    let at = reference.target.parameters.iter().position(|&ty| ty == parameter);
                    at.and_then(|at| self.arguments(ty).get(at).copied()).unwrap_or(parameter)
                }
                None => parameter,
            },
            Mapping::All(from, to) => {
                if from.contains(&parameter) {
                    to
                } else {
                    parameter
                }
            }
            Mapping::Composed(first, second) => self.instantiate(self.map_parameter(parameter, first), second),
            Mapping::Merged(first, second) => self.map_parameter(self.map_parameter(parameter, first), second),
            Mapping::Fixing(context) => self.inference(context).fix(parameter),
            Mapping::Peeking(context) => self.inference(context).peek(parameter),
            Mapping::Permissive if parameter.is(Flags::PARAMETER) => self.known.wildcard,
            Mapping::Restrictive if parameter.is(Flags::PARAMETER) => self.unconstrained(parameter),
            Mapping::Permissive | Mapping::Restrictive => parameter,
            Mapping::Probe(notes) => {
                if parameter.has(Traits::MARKER) {
                    self.note(notes);
                }
                parameter
            }
        }
    }

    fn unconstrained(&self, parameter: Ty<'p>) -> Ty<'p> {
        let Some(data) =
            parameter.parameter().filter(|_| self.type_parameter(parameter).declared_constraint().is_some())
        else {
            return parameter;
        };
        self.instances.unconstrained.get_or(parameter, || {
            self.store.parameter_type(TypeParameter {
                original: None,
                mapper: Cell::new(None),
                constraint: Lazy::given(Some(None)),
                ..*data
            })
        })
    }

    /// What `ty` could be at best. If this is not assignable, no instantiation is.
    pub(super) fn permissive(&self, ty: Ty<'p>) -> Ty<'p> {
        if ty.has(Traits::OPEN) {
            self.instances.permissive.get_or(ty, || self.instantiate(ty, self.store.alloc(Mapping::Permissive)))
        } else {
            ty
        }
    }

    /// What `ty` could be at worst. If this is assignable, every instantiation is.
    pub(super) fn restrictive(&self, ty: Ty<'p>) -> Ty<'p> {
        if !ty.has(Traits::OPEN) {
            return ty;
        }
        self.instances.restrictive.get_or(ty, || {
            let instance = self.instantiate(ty, self.store.alloc(Mapping::Restrictive));
            self.instances.restrictive.settle(instance, Noted::given(instance))
        })
    }

    /// Leaves `notes` if `ty` mentions a variance marker.
    pub(super) fn probe(&self, ty: Ty<'p>, notes: Notes) {
        if self.is_measuring() || self.is_refining() {
            self.instantiate(ty, self.store.alloc(Mapping::Probe(notes)));
        }
    }

    /// Fresh copies of type parameters, and `mapper` extended to lead to them. Their constraints follow it too.
    pub(super) fn copy_parameters(&self, parameters: Types<'p>, mapper: Mapper<'p>) -> (Types<'p>, Mapper<'p>) {
        let copies = self.store.collect_types(parameters.iter().map(|&original| match original.parameter() {
            Some(data) => {
                let (mapper, constraint) = Default::default();
                self.store.parameter_type(TypeParameter { original: Some(original), mapper, constraint, ..*data })
            }
            None => original,
        }));
        let extended = self.store.compose(Some(self.store.map_many(parameters, copies)), mapper);
        for copy in copies.iter().filter_map(|copy| copy.parameter()) {
            copy.mapper.set(Some(extended));
        }
        (copies, extended)
    }

    pub(super) fn instantiate_property(&self, property: Prop<'p>, mapper: Mapper<'p>) -> Prop<'p> {
        let is_closed = property.is(PropFlags::CLOSED)
            || !property.is(PropFlags::SETTER) && property.ty.holds(|ty| !ty.has(Traits::OPEN));
        if is_closed {
            property
        } else {
            self.store.new_property(
                property.name,
                property.flags,
                property.declaration,
                PropSource::Instance(property, mapper),
            )
        }
    }

    /// A generic signature stays generic, over copies of its type parameters.
    pub(super) fn instantiate_signature(&self, signature: Sig<'p>, mapper: Mapper<'p>) -> Sig<'p> {
        if !signature.is_generic() {
            return self.apply_to_signature(signature, mapper);
        }
        let (copies, mapper) = self.copy_parameters(signature.type_parameters.get(), mapper);
        let instance = self.apply_to_signature(signature, mapper);
        instance.type_parameters.set(copies);
        instance
    }

    /// The result has no type parameters: `mapper` has to cover them.
    fn apply_to_signature(&self, signature: Sig<'p>, mapper: Mapper<'p>) -> Sig<'p> {
        self.store.new_signature(SigData {
            type_parameters: Cell::default(),
            this: Lazy::given(signature.this.get().map(|this| self.instantiate_property(this, mapper))),
            parameters: self
                .store
                .collect(signature.parameters.iter().map(|&parameter| self.instantiate_property(parameter, mapper))),
            source: SigSource::Instance(signature, mapper),
            returns: Lazy::empty(),
            predicate: Lazy::empty(),
            ..*signature.0
        })
    }

    /// A generic signature called with `arguments`, one for each of its type parameters.
    pub(super) fn signature_instance(&self, signature: Sig<'p>, arguments: Types<'p>) -> Sig<'p> {
        if !signature.is_generic() {
            return signature;
        }
        self.instances.signatures.get_or((signature, arguments), || {
            self.apply_to_signature(signature, self.store.map_many(signature.type_parameters.get(), arguments))
        })
    }

    pub(super) fn instantiate_shape(&self, shape: &'p Shape<'p>, mapper: Mapper<'p>) -> Shape<'p> {
        let all = |signatures: &[Sig<'p>]| {
            self.store.collect(signatures.iter().map(|&signature| self.instantiate_signature(signature, mapper)))
        };
        let indexes = self.store.collect(
            shape.indexes.iter().map(|&index| IndexInfo { value: self.instantiate(index.value, mapper), ..index }),
        );
        Shape { calls: all(shape.calls), constructs: all(shape.constructs), indexes }
    }
}
