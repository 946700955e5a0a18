//! Mapped types: their parts, their members, and how they pass through arrays, tuples and unions.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::checker::prelude::*;
use crate::syntax::Toggle;

/// How far a mapped type over a mapped type is followed. Such a chain can be a circle, or have no end.
pub const MAX_MAPPINGS: usize = 100;

/// What a mapped type does to `readonly` and `?`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Modifying {
    pub readonly: Toggle,
    pub optional: Toggle,
}

fn toggled(toggle: Toggle, was: bool) -> bool {
    toggle == Toggle::Add || toggle == Toggle::Keep && was
}

impl<'p> Mapped<'p> {
    pub fn modifying(&self) -> Modifying {
        match self.declaration.kind() {
            Node::MappedType { readonly, optional, .. } => Modifying { readonly, optional },
            _ => Modifying { readonly: Toggle::Keep, optional: Toggle::Keep },
        }
    }

    pub fn mapper(&self) -> Option<Mapper<'p>> {
        self.instance_of.map(|(_, mapper)| mapper)
    }

    /// The `T` of `[K in keyof T]`, as it is written.
    fn keyof_operand(&self) -> Option<NodeRef<'p>> {
        let Node::MappedType { parameter, .. } = self.declaration.kind() else { return None };
        let Node::TypeParameter { constraint, .. } = self.declaration.to(parameter).kind() else { return None };
        let Node::Keyof { operand } = self.declaration.opt(constraint)?.kind() else { return None };
        Some(self.declaration.to(operand))
    }

    pub fn ranges_over_keyof(&self) -> bool {
        self.keyof_operand().is_some()
    }
}

/// The parts of `{ [K in Keys as Rename]: Template }`.
#[derive(Clone, Copy)]
pub struct MappedType<'c, 'p> {
    checker: &'c Checker<'p>,
    ty: Ty<'p>,
}

impl<'p> MappedType<'_, 'p> {
    /// What the mapped type's parameter ranges over.
    pub fn keys(self) -> Ty<'p> {
        let MappedType { checker, ty } = self;
        let Some(mapped) = ty.mapped() else { return checker.known.never };
        lazily(&mapped.keys, || {
            checker.type_parameter(mapped.parameter).declared_constraint().unwrap_or(checker.known.any)
        })
    }

    /// The type after `as`.
    pub fn rename(self) -> Option<Ty<'p>> {
        let MappedType { checker, ty } = self;
        let mapped = ty.mapped()?;
        let Node::MappedType { rename, .. } = mapped.declaration.kind() else { return None };
        Some(checker.instantiate_with(checker.type_of_node(mapped.declaration.opt(rename)?), mapped.mapper()))
    }

    pub fn template(self) -> Ty<'p> {
        let MappedType { checker, ty } = self;
        let Some(mapped) = ty.mapped() else { return checker.known.never };
        lazily(&mapped.template, || {
            let Node::MappedType { value: Some(value), optional, .. } = mapped.declaration.kind() else {
                return checker.known.any;
            };
            let value = checker.type_of_node(mapped.declaration.to(value));
            checker.instantiate_with(
                if optional == Toggle::Add { checker.or_missing(value) } else { value },
                mapped.mapper(),
            )
        })
    }

    /// The type whose `readonly` and `?` carry over: the `T` of `keyof T`, or of `K extends keyof T`.
    pub fn modifiers_source(self) -> Ty<'p> {
        let MappedType { checker, ty } = self;
        let Some(mapped) = ty.mapped() else { return checker.known.unknown };
        lazily(&mapped.modifiers_source, || {
            let source = mapped.keyof_operand().map(|operand| checker.type_of_node(operand)).or_else(|| {
                let keys = checker.mapped_type(checker.type_of_node(mapped.declaration)).keys();
                match if keys.is(Flags::PARAMETER) {
                    checker.type_parameter(keys).declared_constraint()?.kind
                } else {
                    keys.kind
                } {
                    Kind::Keyof(operand) => Some(operand),
                    _ => None,
                }
            });
            source.map_or(checker.known.unknown, |source| checker.instantiate_with(source, mapped.mapper()))
        })
    }

    /// Whether `as` gives new names, and does not just leave some out.
    pub fn remaps_keys(self) -> bool {
        let MappedType { checker, ty } = self;
        ty.mapped().zip(self.rename()).is_some_and(|(mapped, rename)| !checker.is_assignable(rename, mapped.parameter))
    }

    /// 1 where the type makes properties optional, -1 where it makes them required.
    pub fn optionality(self) -> i8 {
        self.optionality_within(MAX_MAPPINGS)
    }

    fn optionality_within(self, depth: usize) -> i8 {
        let MappedType { checker, ty } = self;
        let of = |inner| checker.mapped_type(inner).optionality_within(depth - 1);
        match ty.kind {
            _ if depth == 0 || !checker.limits.step() => 0,
            Kind::Mapped(mapped) => match mapped.modifying().optional {
                Toggle::Add => 1,
                Toggle::Remove => -1,
                Toggle::Keep => of(self.modifiers_source()),
            },
            Kind::Intersection(intersection) => {
                let first = of(intersection.members[0]);
                if intersection.members[1..].iter().all(|&member| of(member) == first) { first } else { 0 }
            }
            _ => 0,
        }
    }

    /// The type parameter `T` of a mapped type over `keyof T`.
    pub fn homomorphic_variable(self) -> Option<Ty<'p>> {
        let checker = self.checker;
        let Kind::Keyof(operand) = self.keys().kind else { return None };
        Some(checker.actual_variable(operand)).filter(|variable| variable.is(Flags::PARAMETER))
    }

    /// The template with `key` for the parameter.
    pub fn value_at(self, key: Ty<'p>) -> Ty<'p> {
        let MappedType { checker, ty } = self;
        let Some(mapped) = ty.mapped() else { return checker.known.unknown };
        let value = checker.template_at(mapped, ty, key);
        let source = self.modifiers_source();
        let is_optional = mapped.modifying().optional == Toggle::Keep
            && if checker.is_generic(ty) {
                checker.mapped_type(source).optionality() > 0
            } else {
                let keys = checker.base_constraint_or_self(key);
                checker.properties(ty).iter().any(|&property| {
                    property.is_optional() && checker.is_assignable(checker.key_of_property(property), keys)
                })
            };
        if is_optional { checker.or_missing(value) } else { value }
    }

    pub fn renamed_key(self, key: Ty<'p>) -> Ty<'p> {
        let MappedType { checker, ty } = self;
        let Some(mapped) = ty.mapped() else { return key };
        let declared = mapped.instance_of.map_or(ty, |(declared, _)| declared);
        checker.mapped_type(declared).rename().map_or(key, |rename| {
            checker
                .instantiate(rename, checker.store.merge(mapped.mapper(), checker.store.map_one(mapped.parameter, key)))
        })
    }

    /// The keys that are known to be there, before renaming.
    pub fn keys_to_map(self) -> Vec<Ty<'p>> {
        let MappedType { checker, ty } = self;
        if !ty.mapped().is_some_and(Mapped::ranges_over_keyof) {
            return checker.lower_bound(self.keys()).union_members().filter(|key| !key.is(Flags::NEVER)).collect();
        }
        let source = checker.apparent(self.modifiers_source());
        if source.is(Flags::ANY) {
            return vec![checker.known.string];
        }
        checker.property_keys(source).chain(checker.indexes_of(source).all().iter().map(|index| index.key)).collect()
    }
}

impl<'p> Checker<'p> {
    #[inline]
    pub fn mapped_type(&self, ty: Ty<'p>) -> MappedType<'_, 'p> {
        MappedType { checker: self, ty }
    }

    pub fn is_generic_mapped(&self, ty: Ty<'p>) -> bool {
        let Some(mapped) = ty.mapped().filter(|_| ty.has(Traits::OPEN)) else { return false };
        let keys = self.mapped_type(ty).keys();
        self.is_generic_index(keys)
            || self.mapped_type(ty).rename().is_some_and(|rename| {
                self.is_generic_index(self.instantiate(rename, self.store.map_one(mapped.parameter, keys)))
            })
    }

    fn template_at(&self, mapped: &'p Mapped<'p>, ty: Ty<'p>, key: Ty<'p>) -> Ty<'p> {
        let declared = mapped.instance_of.map_or(ty, |(declared, _)| declared);
        self.instantiate(
            self.mapped_type(declared).template(),
            self.store.merge(mapped.mapper(), self.store.map_one(mapped.parameter, key)),
        )
    }

    fn lower_bound(&self, keys: Ty<'p>) -> Ty<'p> {
        match keys.kind {
            _ if !keys.has(Traits::OPEN) => keys,
            Kind::Keyof(operand) => match self.apparent(operand) {
                apparent if apparent.is_generic_tuple() => self.union_of(self.property_keys(apparent)),
                apparent => self.keyof(apparent),
            },
            Kind::Conditional(conditional) if conditional.root.is_distributive => {
                let check = self.lower_bound(conditional.check);
                if check == conditional.check { keys } else { self.conditional_for(keys, check, false) }
            }
            Kind::Union(_) => self.map_unreduced(keys, |member| Some(self.lower_bound(member))).unwrap_or(keys),
            Kind::Intersection(intersection) => {
                self.intersection_of(intersection.members.iter().map(|&member| self.lower_bound(member)))
            }
            _ => keys,
        }
    }

    pub(in crate::checker) fn resolve_mapped_members(&self, ty: Ty<'p>, mapped: &'p Mapped<'p>) {
        // The keys may lead back to this type, which has no members until they are known.
        ty.members.set(Noted::given(self.known.no_members));
        ty.shape.set(Noted::given(self.known.no_shape));
        // They may also lead to ever new mapped types.
        let open = self.operators.open_mappings.get();
        if open < MAX_MAPPINGS {
            self.operators.open_mappings.set(open + 1);
            let parts = Noted::record(|| self.map_members_of(ty, mapped));
            ty.members.set(parts.map(|(members, _)| members));
            ty.shape.set(parts.map(|(_, shape)| shape));
            self.operators.open_mappings.set(open);
        } else {
            let indexes =
                self.store.slice(&[IndexInfo { key: self.known.string, value: self.give_up(), readonly: false }]);
            ty.shape.set(Noted::given(self.store.alloc(Shape { indexes, ..Shape::default() })));
        }
    }

    fn map_members_of(&self, ty: Ty<'p>, mapped: &'p Mapped<'p>) -> (&'p Members<'p>, &'p Shape<'p>) {
        let source = self.apparent(self.mapped_type(ty).modifiers_source());
        let modifying = mapped.modifying();
        let keys = self.mapped_type(ty).keys_to_map();
        let mut named = IndexMap::<Atom, (Ty<'p>, Ty<'p>), _>::with_capacity_and_hasher(keys.len(), FxBuildHasher);
        let mut indexes: Vec<IndexInfo<'p>> = Vec::new();
        for key in keys {
            for name in self.mapped_type(ty).renamed_key(key).union_members() {
                if let Some(text) = name.property_name() {
                    named.entry(text).and_modify(|(keys, _)| *keys = self.union(&[*keys, key])).or_insert((key, name));
                } else if let Some(index_key) = self.index_key_for(name) {
                    // The properties that an unresolved type would have given are unknown, not absent.
                    let given_up = self.indexes_of(source).value(index_key).filter(|&ty| ty == self.known.too_complex);
                    let doubt = [name, source].into_iter().find(|ty| ty.has(Traits::UNDECIDED)).or(given_up);
                    let value = doubt.unwrap_or_else(|| self.template_at(mapped, ty, key));
                    let readonly = toggled(
                        modifying.readonly,
                        self.indexes_of(source).applicable(name).is_some_and(|index| index.readonly),
                    );
                    match indexes.iter_mut().find(|index| index.key == index_key) {
                        Some(index) => index.value = self.union(&[index.value, value]),
                        None => indexes.push(IndexInfo { key: index_key, value, readonly }),
                    }
                }
            }
        }
        let properties = named.into_iter().map(|(text, (key, name))| {
            let original =
                key.union_members().next().and_then(Ty::property_name).and_then(|key| self.property(source, key));
            let was = |flags| original.is_some_and(|property| property.is(flags));
            let mut flags = PropFlags::empty();
            flags.set(PropFlags::OPTIONAL, toggled(modifying.optional, was(PropFlags::OPTIONAL)));
            flags.set(PropFlags::READONLY, toggled(modifying.readonly, was(PropFlags::READONLY)));
            flags.set(PropFlags::STRIPPED, modifying.optional == Toggle::Remove && was(PropFlags::OPTIONAL));
            flags.set(PropFlags::NUMERIC, name.is(Flags::NUMBER_LITERAL));
            self.store.new_property(
                text,
                flags,
                original.and_then(|property| property.declaration),
                PropSource::Mapped(ty, self.store.alloc((key, name))),
            )
        });
        let members = self.new_members(&properties.collect::<Vec<_>>());
        (members, self.store.alloc(Shape { indexes: self.store.slice(&indexes), ..Shape::default() }))
    }

    fn index_key_for(&self, name: Ty<'p>) -> Option<Ty<'p>> {
        match name.flags {
            flags if flags.intersects(Flags::ANY | Flags::STRING) => Some(self.known.string),
            flags if flags.intersects(Flags::NUMBER | Flags::ENUM) => Some(self.known.number),
            _ => self.is_index_key(name).then_some(name),
        }
    }

    pub(in crate::checker) fn is_index_key(&self, ty: Ty<'p>) -> bool {
        ty.is(Flags::STRING | Flags::NUMBER | Flags::SYMBOL)
            || self.is_pattern_literal(ty)
            || ty.is(Flags::INTERSECTION)
                && !self.is_generic(ty)
                && ty.intersection_members().any(|member| self.is_index_key(member))
    }

    pub(in crate::checker) fn type_of_mapped_property(&self, property: Prop<'p>, owner: Ty<'p>, key: Ty<'p>) -> Ty<'p> {
        let Some(mapped) = owner.mapped() else { return self.known.any };
        let value = self.template_at(mapped, owner, key);
        if property.is_optional() && !value.may_be(Flags::VOID_LIKE) {
            self.or_missing(value)
        } else if property.is(PropFlags::STRIPPED) {
            self.when_present(value)
        } else {
            value
        }
    }

    /// `declared` is the mapped type as written, and `mapper` covers all the parameters that it mentions.
    pub(in crate::checker) fn instantiate_mapped(
        &self,
        declared: Ty<'p>,
        mapper: Mapper<'p>,
        open: Traits,
        alias: Option<Alias<'p>>,
    ) -> Ty<'p> {
        if let Some(variable) = self.mapped_type(declared).homomorphic_variable() {
            let argument = self.instantiate(variable, mapper);
            if argument != variable {
                let argument = self.reduced(argument);
                let mapped = argument
                    .union_members()
                    .map(|member| self.map_homomorphic(declared, variable, member, mapper, open));
                return self.aliased_union(&mapped.collect::<TyVec<'p>>(), alias);
            }
        }
        if self.instantiate(self.mapped_type(declared).keys(), mapper) == self.known.wildcard {
            return self.known.wildcard;
        }
        self.mapped_instance(declared, mapper, open, alias)
    }

    fn map_homomorphic(
        &self,
        declared: Ty<'p>,
        variable: Ty<'p>,
        argument: Ty<'p>,
        outer: Mapper<'p>,
        open: Traits,
    ) -> Ty<'p> {
        let has_members =
            argument.is(Flags::TOP | Flags::INSTANTIABLE_NON_PRIMITIVE | Flags::OBJECT | Flags::INTERSECTION);
        let Some(mapped) = declared
            .mapped()
            .filter(|_| has_members && argument != self.known.wildcard && !argument.has(Traits::UNDECIDED))
        else {
            return argument;
        };
        let with = |argument| self.store.merge(Some(self.store.map_one(variable, argument)), outer);
        if self.mapped_type(declared).rename().is_none() {
            let is_array_constrained = || {
                self.type_parameter(variable)
                    .declared_constraint()
                    .is_some_and(|constraint| constraint.union_members().all(|ty| self.is_array_or_tuple(ty)))
            };
            if self.is_array(argument) || argument.is(Flags::ANY) && is_array_constrained() {
                let element = self.map_element(declared, self.known.number, ElementKind::Optional, with(argument));
                return self.array_type(
                    element,
                    toggled(mapped.modifying().readonly, self.is_global(argument, Global::ReadonlyArray)),
                );
            }
            if let Some(tuple) = argument.tuple() {
                return self.map_tuple(declared, mapped.modifying(), argument, tuple, &with);
            }
            if argument.is(Flags::INTERSECTION)
                && argument.intersection_members().all(|member| self.is_array_or_tuple(member))
            {
                return self.intersection_of(
                    argument
                        .intersection_members()
                        .map(|member| self.map_homomorphic(declared, variable, member, outer, open)),
                );
            }
        }
        self.mapped_instance(declared, with(argument), open, None)
    }

    fn map_tuple(
        &self,
        declared: Ty<'p>,
        modifying: Modifying,
        argument: Ty<'p>,
        tuple: &Tuple<'p>,
        with: &dyn Fn(Ty<'p>) -> Mapper<'p>,
    ) -> Ty<'p> {
        let elements =
            self.arguments(argument).items().iter().zip(tuple.slots).enumerate().map(|(at, (&element, &slot))| {
                match slot {
                    _ if at < tuple.fixed_length => self.map_element(
                        declared,
                        self.string_literal(Atom::of_number(at as f64)),
                        slot,
                        with(argument),
                    ),
                    ElementKind::Variadic => self.instantiate(declared, with(element)),
                    _ => self
                        .array_element(self.instantiate(declared, with(self.array_of(element))))
                        .unwrap_or(self.known.unknown),
                }
            });
        let slots = tuple.slots.iter().map(|&slot| match (slot, modifying.optional) {
            (ElementKind::Required, Toggle::Add) => ElementKind::Optional,
            (ElementKind::Optional, Toggle::Remove) => ElementKind::Required,
            _ => slot,
        });
        self.tuple_type(
            &elements.collect::<TyVec<'p>>(),
            &slots.collect::<Vec<_>>(),
            toggled(modifying.readonly, tuple.readonly),
        )
    }

    fn map_element(&self, declared: Ty<'p>, key: Ty<'p>, slot: ElementKind, mapper: Mapper<'p>) -> Ty<'p> {
        let Some(mapped) = declared.mapped() else { return self.known.any };
        let value = self.instantiate(
            self.mapped_type(declared).template(),
            self.store.merge(Some(mapper), self.store.map_one(mapped.parameter, key)),
        );
        if mapped.modifying().optional == Toggle::Remove && slot == ElementKind::Optional {
            self.without_undefined(value)
        } else {
            value
        }
    }

    fn mapped_instance(&self, declared: Ty<'p>, mapper: Mapper<'p>, open: Traits, alias: Option<Alias<'p>>) -> Ty<'p> {
        let Some(mapped) = declared.mapped() else { return declared };
        let (copies, with_copy) = self.copy_parameters(self.store.types(&[mapped.parameter]), mapper);
        let alias = alias.or_else(|| self.instantiate_alias(declared, with_copy));
        self.new_mapped(mapped.declaration, copies[0], Some((declared, with_copy)), open, alias)
    }

    pub(in crate::checker) fn new_mapped(
        &self,
        declaration: NodeRef<'p>,
        parameter: Ty<'p>,
        instance_of: Option<(Ty<'p>, Mapper<'p>)>,
        open: Traits,
        alias: Option<Alias<'p>>,
    ) -> Ty<'p> {
        let (keys, template, modifiers_source) = Default::default();
        let mapped = Mapped { declaration, instance_of, parameter, keys, template, modifiers_source };
        self.store.new_type(Flags::OBJECT, open, Kind::Mapped(self.store.alloc(mapped)), alias)
    }
}
