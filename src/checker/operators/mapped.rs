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

impl<'p> Checker<'p> {
    /// What the mapped type's parameter ranges over.
    pub fn mapped_keys(&self, ty: Ty<'p>) -> Ty<'p> {
        let Some(mapped) = ty.mapped() else { return self.known.never };
        lazily(&mapped.keys, || self.declared_constraint(mapped.parameter).unwrap_or(self.known.any))
    }

    /// The type after `as`.
    pub fn mapped_rename(&self, ty: Ty<'p>) -> Option<Ty<'p>> {
        let mapped = ty.mapped()?;
        let Node::MappedType { rename, .. } = mapped.declaration.kind() else { return None };
        Some(self.instantiate_with(self.type_of_node(mapped.declaration.opt(rename)?), mapped.mapper()))
    }

    pub fn mapped_template(&self, ty: Ty<'p>) -> Ty<'p> {
        let Some(mapped) = ty.mapped() else { return self.known.never };
        lazily(&mapped.template, || {
            let Node::MappedType { value: Some(value), optional, .. } = mapped.declaration.kind() else {
                return self.known.any;
            };
            let value = self.type_of_node(mapped.declaration.to(value));
            self.instantiate_with(if optional == Toggle::Add { self.or_missing(value) } else { value }, mapped.mapper())
        })
    }

    /// The type whose `readonly` and `?` carry over: the `T` of `keyof T`, or of `K extends keyof T`.
    pub fn mapped_modifiers_source(&self, ty: Ty<'p>) -> Ty<'p> {
        let Some(mapped) = ty.mapped() else { return self.known.unknown };
        lazily(&mapped.modifiers_source, || {
            let source = mapped.keyof_operand().map(|operand| self.type_of_node(operand)).or_else(|| {
                let keys = self.mapped_keys(self.type_of_node(mapped.declaration));
                match if keys.is(Flags::PARAMETER) { self.declared_constraint(keys)?.kind } else { keys.kind } {
                    Kind::Keyof(operand) => Some(operand),
                    _ => None,
                }
            });
            source.map_or(self.known.unknown, |source| self.instantiate_with(source, mapped.mapper()))
        })
    }

    pub fn is_generic_mapped(&self, ty: Ty<'p>) -> bool {
        let Some(mapped) = ty.mapped().filter(|_| ty.has(Traits::OPEN)) else { return false };
        let keys = self.mapped_keys(ty);
        self.is_generic_index(keys)
            || self.mapped_rename(ty).is_some_and(|rename| {
                self.is_generic_index(self.instantiate(rename, self.map_one(mapped.parameter, keys)))
            })
    }

    /// Whether `as` gives new names, and does not just leave some out.
    pub fn remaps_keys(&self, ty: Ty<'p>) -> bool {
        ty.mapped()
            .zip(self.mapped_rename(ty))
            .is_some_and(|(mapped, rename)| !self.is_assignable(rename, mapped.parameter))
    }

    /// 1 where the type makes properties optional, -1 where it makes them required.
    pub fn optionality(&self, ty: Ty<'p>) -> i8 {
        self.optionality_within(ty, MAX_MAPPINGS)
    }

    fn optionality_within(&self, ty: Ty<'p>, depth: usize) -> i8 {
        let of = |inner| self.optionality_within(inner, depth - 1);
        match ty.kind {
            _ if depth == 0 || !self.step() => 0,
            Kind::Mapped(mapped) => match mapped.modifying().optional {
                Toggle::Add => 1,
                Toggle::Remove => -1,
                Toggle::Keep => of(self.mapped_modifiers_source(ty)),
            },
            Kind::Intersection(intersection) => {
                let first = of(intersection.members[0]);
                if intersection.members[1..].iter().all(|&member| of(member) == first) { first } else { 0 }
            }
            _ => 0,
        }
    }

    /// The type parameter `T` of a mapped type over `keyof T`.
    pub fn homomorphic_variable(&self, ty: Ty<'p>) -> Option<Ty<'p>> {
        let Kind::Keyof(operand) = self.mapped_keys(ty).kind else { return None };
        Some(self.actual_variable(operand)).filter(|variable| variable.is(Flags::PARAMETER))
    }

    /// The template with `key` for the parameter.
    pub fn mapped_value_at(&self, ty: Ty<'p>, key: Ty<'p>) -> Ty<'p> {
        let Some(mapped) = ty.mapped() else { return self.known.unknown };
        let value = self.template_at(mapped, ty, key);
        let source = self.mapped_modifiers_source(ty);
        let is_optional = mapped.modifying().optional == Toggle::Keep
            && if self.is_generic(ty) {
                self.optionality(source) > 0
            } else {
                let keys = self.base_constraint_or_self(key);
                self.properties(ty)
                    .iter()
                    .any(|&property| property.is_optional() && self.is_assignable(self.key_of_property(property), keys))
            };
        if is_optional { self.or_missing(value) } else { value }
    }

    fn template_at(&self, mapped: &'p Mapped<'p>, ty: Ty<'p>, key: Ty<'p>) -> Ty<'p> {
        let declared = mapped.instance_of.map_or(ty, |(declared, _)| declared);
        self.instantiate(
            self.mapped_template(declared),
            self.merge(mapped.mapper(), self.map_one(mapped.parameter, key)),
        )
    }

    pub fn renamed_key(&self, ty: Ty<'p>, key: Ty<'p>) -> Ty<'p> {
        let Some(mapped) = ty.mapped() else { return key };
        let declared = mapped.instance_of.map_or(ty, |(declared, _)| declared);
        self.mapped_rename(declared).map_or(key, |rename| {
            self.instantiate(rename, self.merge(mapped.mapper(), self.map_one(mapped.parameter, key)))
        })
    }

    /// The keys that are known to be there, before renaming.
    pub fn keys_to_map(&self, ty: Ty<'p>) -> Vec<Ty<'p>> {
        if !ty.mapped().is_some_and(Mapped::ranges_over_keyof) {
            return self.lower_bound(self.mapped_keys(ty)).alternatives().filter(|key| !key.is(Flags::NEVER)).collect();
        }
        let source = self.apparent(self.mapped_modifiers_source(ty));
        if source.is(Flags::ANY) {
            return vec![self.known.string];
        }
        self.property_keys(source).chain(self.indexes(source).iter().map(|index| index.key)).collect()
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

    pub fn resolve_mapped_members(&self, ty: Ty<'p>, mapped: &'p Mapped<'p>) {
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
            let indexes = self.slice(&[IndexInfo { key: self.known.string, value: self.give_up(), readonly: false }]);
            ty.shape.set(Noted::given(self.alloc(Shape { indexes, ..Shape::default() })));
        }
    }

    fn map_members_of(&self, ty: Ty<'p>, mapped: &'p Mapped<'p>) -> (&'p Members<'p>, &'p Shape<'p>) {
        let source = self.apparent(self.mapped_modifiers_source(ty));
        let modifying = mapped.modifying();
        let keys = self.keys_to_map(ty);
        let mut named = IndexMap::<Atom, (Ty<'p>, Ty<'p>), _>::with_capacity_and_hasher(keys.len(), FxBuildHasher);
        let mut indexes: Vec<IndexInfo<'p>> = Vec::new();
        for key in keys {
            for name in self.renamed_key(ty, key).alternatives() {
                if let Some(text) = name.property_name() {
                    named.entry(text).and_modify(|(keys, _)| *keys = self.union(&[*keys, key])).or_insert((key, name));
                } else if let Some(index_key) = self.index_key_for(name) {
                    // The properties that an unresolved type would have given are unknown, not absent.
                    let given_up = self.index_value(source, index_key).filter(|&ty| ty == self.known.too_complex);
                    let doubt = [name, source].into_iter().find(|ty| ty.has(Traits::UNDECIDED)).or(given_up);
                    let value = doubt.unwrap_or_else(|| self.template_at(mapped, ty, key));
                    let readonly = toggled(
                        modifying.readonly,
                        self.applicable_index(source, name).is_some_and(|index| index.readonly),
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
                key.alternatives().next().and_then(Ty::property_name).and_then(|key| self.property(source, key));
            let was = |flags| original.is_some_and(|property| property.is(flags));
            let mut flags = PropFlags::empty();
            flags.set(PropFlags::OPTIONAL, toggled(modifying.optional, was(PropFlags::OPTIONAL)));
            flags.set(PropFlags::READONLY, toggled(modifying.readonly, was(PropFlags::READONLY)));
            flags.set(PropFlags::STRIPPED, modifying.optional == Toggle::Remove && was(PropFlags::OPTIONAL));
            flags.set(PropFlags::NUMERIC, name.is(Flags::NUMBER_LITERAL));
            self.new_property(
                text,
                flags,
                original.and_then(|property| property.declaration),
                PropSource::Mapped(ty, self.alloc((key, name))),
            )
        });
        let members = self.new_members(&properties.collect::<Vec<_>>());
        (members, self.alloc(Shape { indexes: self.slice(&indexes), ..Shape::default() }))
    }

    fn index_key_for(&self, name: Ty<'p>) -> Option<Ty<'p>> {
        match name.flags {
            flags if flags.intersects(Flags::ANY | Flags::STRING) => Some(self.known.string),
            flags if flags.intersects(Flags::NUMBER | Flags::ENUM) => Some(self.known.number),
            _ => self.is_index_key(name).then_some(name),
        }
    }

    pub fn is_index_key(&self, ty: Ty<'p>) -> bool {
        ty.is(Flags::STRING | Flags::NUMBER | Flags::SYMBOL)
            || self.is_pattern_literal(ty)
            || ty.is(Flags::INTERSECTION)
                && !self.is_generic(ty)
                && ty.conjuncts().any(|member| self.is_index_key(member))
    }

    pub fn type_of_mapped_property(&self, property: Prop<'p>, owner: Ty<'p>, key: Ty<'p>) -> Ty<'p> {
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
    pub fn instantiate_mapped(
        &self,
        declared: Ty<'p>,
        mapper: Mapper<'p>,
        open: Traits,
        alias: Option<Alias<'p>>,
    ) -> Ty<'p> {
        if let Some(variable) = self.homomorphic_variable(declared) {
            let argument = self.instantiate(variable, mapper);
            if argument != variable {
                let argument = self.reduced(argument);
                let mapped = argument
                    .alternatives()
                    .map(|member| self.map_homomorphic(declared, variable, member, mapper, open));
                return self.aliased_union(&mapped.collect::<TyVec<'p>>(), alias);
            }
        }
        if self.instantiate(self.mapped_keys(declared), mapper) == self.known.wildcard {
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
        let with = |argument| self.merge(Some(self.map_one(variable, argument)), outer);
        if self.mapped_rename(declared).is_none() {
            let is_array_constrained = || {
                self.declared_constraint(variable)
                    .is_some_and(|constraint| constraint.alternatives().all(|ty| self.is_array_or_tuple(ty)))
            };
            if self.is_array(argument) || argument.is(Flags::ANY) && is_array_constrained() {
                let element = self.map_element(declared, self.known.number, Slot::Optional, with(argument));
                return self.array_type(
                    element,
                    toggled(mapped.modifying().readonly, self.is_global(argument, Global::ReadonlyArray)),
                );
            }
            if let Some(tuple) = argument.tuple() {
                return self.map_tuple(declared, mapped.modifying(), argument, tuple, &with);
            }
            if argument.is(Flags::INTERSECTION) && argument.conjuncts().all(|member| self.is_array_or_tuple(member)) {
                return self.intersection_of(
                    argument.conjuncts().map(|member| self.map_homomorphic(declared, variable, member, outer, open)),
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
                    Slot::Variadic => self.instantiate(declared, with(element)),
                    _ => self
                        .array_element(self.instantiate(declared, with(self.array_of(element))))
                        .unwrap_or(self.known.unknown),
                }
            });
        let slots = tuple.slots.iter().map(|&slot| match (slot, modifying.optional) {
            (Slot::Required, Toggle::Add) => Slot::Optional,
            (Slot::Optional, Toggle::Remove) => Slot::Required,
            _ => slot,
        });
        self.tuple_type(
            &elements.collect::<TyVec<'p>>(),
            &slots.collect::<Vec<_>>(),
            toggled(modifying.readonly, tuple.readonly),
        )
    }

    fn map_element(&self, declared: Ty<'p>, key: Ty<'p>, slot: Slot, mapper: Mapper<'p>) -> Ty<'p> {
        let Some(mapped) = declared.mapped() else { return self.known.any };
        let value = self
            .instantiate(self.mapped_template(declared), self.merge(Some(mapper), self.map_one(mapped.parameter, key)));
        if mapped.modifying().optional == Toggle::Remove && slot == Slot::Optional {
            self.without_undefined(value)
        } else {
            value
        }
    }

    fn mapped_instance(&self, declared: Ty<'p>, mapper: Mapper<'p>, open: Traits, alias: Option<Alias<'p>>) -> Ty<'p> {
        let Some(mapped) = declared.mapped() else { return declared };
        let (copies, with_copy) = self.copy_parameters(self.types(&[mapped.parameter]), mapper);
        let alias = alias.or_else(|| self.instantiate_alias(declared, with_copy));
        self.new_mapped(mapped.declaration, copies[0], Some((declared, with_copy)), open, alias)
    }

    pub fn new_mapped(
        &self,
        declaration: NodeRef<'p>,
        parameter: Ty<'p>,
        instance_of: Option<(Ty<'p>, Mapper<'p>)>,
        open: Traits,
        alias: Option<Alias<'p>>,
    ) -> Ty<'p> {
        let (keys, template, modifiers_source) = Default::default();
        let mapped = Mapped { declaration, instance_of, parameter, keys, template, modifiers_source };
        self.new_type(Flags::OBJECT, open, Kind::Mapped(self.alloc(mapped)), alias)
    }
}
