//! Building the type of an object literal or of JSX attributes, spreads included.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::checker::prelude::*;

/// The largest union that spreading unions may expand to.
const MAX_SPREAD_PRODUCT: usize = 10_000;

pub struct ObjectBuilder<'c, 'p> {
    checker: &'c Checker<'p>,
    node: NodeRef<'p>,
    traits: Traits,
    /// Everything up to the last spread.
    before: Option<Ty<'p>>,
    properties: IndexMap<Atom, Prop<'p>, FxBuildHasher>,
    /// The kind of key, and the value, of each member whose name is not known.
    computed: Vec<(Ty<'p>, Ty<'p>)>,
}

impl<'c, 'p> ObjectBuilder<'c, 'p> {
    pub fn new(checker: &'c Checker<'p>, node: NodeRef<'p>, traits: Traits) -> Self {
        let traits = traits | Traits::OBJECT_LITERAL | Traits::HAS_LITERAL_OBJECT | Traits::FRESH;
        ObjectBuilder { checker, node, traits, before: None, properties: IndexMap::default(), computed: Vec::new() }
    }

    pub fn add(&mut self, property: Prop<'p>) {
        self.traits |= traits_of(property.ty.get().as_slice(), Traits::PROPAGATED);
        self.properties.insert(property.name, property);
    }

    pub fn add_computed(&mut self, key: Ty<'p>, value: Ty<'p>) {
        let known = &self.checker.known;
        let kind = [known.number, known.symbol].into_iter().find(|&kind| self.checker.is_assignable(key, kind));
        self.traits |= traits_of(&[value], Traits::PROPAGATED);
        self.computed.push((kind.unwrap_or(known.string), value));
    }

    pub fn spread(&mut self, member: NodeRef<'p>, ty: Ty<'p>) {
        let (checker, before) = (self.checker, self.so_far());
        let ty = checker.reduced(ty);
        let is_error = ty.is(Flags::UNKNOWN | Flags::NEVER) && ty != checker.known.silent_never;
        let ty = if is_error { checker.after_error(member) } else { ty };
        self.before = Some(checker.spread(before, ty, self.node, self.traits));
    }

    pub fn finish(mut self) -> Ty<'p> {
        self.so_far()
    }

    fn so_far(&mut self) -> Ty<'p> {
        let checker = self.checker;
        if let Some(before) = self.before.filter(|_| self.properties.is_empty() && self.computed.is_empty()) {
            return before;
        }
        let properties = checker.store.collect(self.properties.drain(..).map(|(_, property)| property));
        let computed = std::mem::take(&mut self.computed);
        let keys = [checker.known.string, checker.known.number, checker.known.symbol]
            .into_iter()
            .filter(|&key| computed.iter().any(|&(kind, _)| kind == key));
        let indexes = checker.store.collect(keys.map(|key| {
            let named = properties
                .iter()
                .map(|&property| (checker.key_of_property(property), checker.type_of_property(property)));
            let values = named
                .chain(computed.iter().copied())
                .filter(|&(own, _)| checker.key_applies(own, key))
                .map(|(_, value)| value);
            IndexInfo { key, value: checker.subtype_union(&values.collect::<TyVec<'p>>()), readonly: false }
        }));
        let own =
            checker.built_object(Some(self.node), properties, Shape { indexes, ..Shape::default() }).mark(self.traits);
        self.before.map_or(own, |before| checker.spread(before, own, self.node, self.traits))
    }
}

impl<'p> Checker<'p> {
    /// The type of `{ ...left, ...right }`.
    pub(super) fn spread(&self, left: Ty<'p>, right: Ty<'p>, node: NodeRef<'p>, traits: Traits) -> Ty<'p> {
        if let Some(any) = self.absorbing_any(&[left, right]) {
            return any;
        }
        if let Some(&extreme) = [left, right].iter().find(|ty| ty.is(Flags::UNKNOWN | Flags::NEVER)) {
            // Spreading either is an error, after which the compiler goes on with `any`.
            return if extreme == self.known.silent_never { extreme } else { self.known.any };
        }
        let (left, right) = (self.merge_with_empties(left, node), self.merge_with_empties(right, node));
        if left.is(Flags::UNION) || right.is(Flags::UNION) {
            if left.union_members().count() * right.union_members().count() >= MAX_SPREAD_PRODUCT {
                return self.give_up();
            }
            return self.map_union(left, |left| self.map_union(right, |right| self.spread(left, right, node, traits)));
        }
        if adds_nothing(right) {
            return left;
        }
        if self.is_generic_object(left) || self.is_generic_object(right) {
            return match left.constituents().split_last() {
                _ if self.is_empty_object(left) => right,
                Some((&last, earlier)) if !self.is_generic_object(last) && !self.is_generic_object(right) => {
                    self.intersection_of(earlier.iter().copied().chain([self.spread(last, right, node, traits)]))
                }
                _ => self.intersection(&[left, right]),
            };
        }
        self.spread_members(left, right, node, traits)
    }

    fn spread_members(&self, left: Ty<'p>, right: Ty<'p>, node: NodeRef<'p>, traits: Traits) -> Ty<'p> {
        let readonly = self.context_of(node).is_const();
        let copies = |ty| -> Vec<Prop<'p>> {
            let spreadable = self.properties(ty).iter().filter(|property| property.is_spreadable());
            spreadable.map(|&property| self.spread_copy(property, readonly)).collect()
        };
        // A private property is copied too, so it takes the place of a public one, and is then out of sight.
        let mut earlier = copies(left);
        earlier.retain(|property| !self.own_property(right, property.name).is_some_and(|it| it.is(PropFlags::HIDDEN)));
        let members = self.merged_members(&[&copies(right), &earlier], |later, earlier| {
            if !later.is_optional() {
                return later;
            }
            let (from_left, from_right) =
                (self.type_of_property(earlier), self.when_present(self.type_of_property(later)));
            let ty = if self.when_present(from_left) == from_right {
                from_left
            } else {
                self.subtype_union(&[from_left, from_right])
            };
            let flags = earlier.flags & (PropFlags::OPTIONAL | PropFlags::NUMERIC);
            // It is no longer the literal's own, so it cannot be an excess property.
            self.store.given_property(earlier.name, flags, later.declaration, ty)
        });
        let indexes = self.indexes_of(right).all().iter().filter_map(|&index| {
            let value = if self.is_empty_object(left) {
                index.value
            } else {
                self.union(&[self.indexes_of(left).value(index.key)?, index.value])
            };
            Some(IndexInfo { value, readonly, ..index })
        });
        let shape = Shape { indexes: self.store.collect(indexes), ..Shape::default() };
        self.object_with(Some(node), members, shape).mark(traits | Traits::SPREAD)
    }

    pub(in crate::checker) fn spread_copy(&self, property: Prop<'p>, readonly: bool) -> Prop<'p> {
        if property.is(PropFlags::READONLY) == readonly && !property.is(PropFlags::ACCESSOR) {
            return property;
        }
        let mut flags = property.flags & (PropFlags::OPTIONAL | PropFlags::NUMERIC);
        flags.set(PropFlags::READONLY, readonly);
        let is_setter = |node: &NodeRef<'p>| node.function_kind() == Some(FunctionKind::Setter);
        if property.declaration.filter(is_setter).is_some_and(|setter| other_accessor(setter).is_none()) {
            return self.store.given_property(property.name, flags, property.declaration, self.known.undefined);
        }
        self.store.new_property(property.name, flags, property.declaration, PropSource::Copy(property))
    }

    /// `...(ready && { size })` spreads as `{ size? }`.
    fn merge_with_empties(&self, ty: Ty<'p>, node: NodeRef<'p>) -> Ty<'p> {
        if !ty.is(Flags::UNION) {
            return ty;
        }
        let filled: TyVec<'p> =
            ty.union_members().filter(|&member| !adds_nothing(member) && !self.is_empty_object(member)).collect();
        match filled[..] {
            [] => self.known.empty_object,
            [only] => {
                let optional = |&property: &Prop<'p>| {
                    self.store.given_property(
                        property.name,
                        PropFlags::OPTIONAL,
                        property.declaration,
                        self.or_missing(self.type_of_property(property)),
                    )
                };
                let properties = self
                    .store
                    .collect(self.properties(only).iter().filter(|property| property.is_spreadable()).map(optional));
                self.built_object(
                    Some(node),
                    properties,
                    Shape { indexes: self.indexes_of(only).all(), ..Shape::default() },
                )
            }
            _ => ty,
        }
    }
}

fn adds_nothing(ty: Ty<'_>) -> bool {
    ty.is(Flags::PRIMITIVE | Flags::NON_PRIMITIVE | Flags::KEYOF)
}
