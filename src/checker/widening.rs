//! Widening: from the type of an expression to the type of a place that is inferred from it.
//!
//! - Answers: `widen` and `widen_literal`.
//! - Asks: members and operators.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::prelude::*;

/// Each object literal in a union is widened in the light of all the others.
const MAX_SIBLINGS: usize = 1_000;

impl<'p> Checker<'p> {
    /// A fresh literal becomes its primitive or its enum.
    pub(super) fn widen_literal(&self, ty: Ty<'p>) -> Ty<'p> {
        match ty.kind {
            Kind::Literal(_) if ty.has(Traits::FRESH) => self.base_of_literal(ty),
            Kind::Union(union) if union.members.iter().any(|member| member.is_fresh_literal()) => {
                self.map_union(ty, |member| self.widen_literal(member))
            }
            _ => ty,
        }
    }

    fn widen_unique_symbol(&self, ty: Ty<'p>) -> Ty<'p> {
        if ty.may_be(Flags::UNIQUE_SYMBOL) {
            self.map_union(ty, |member| if member.is(Flags::UNIQUE_SYMBOL) { self.known.symbol } else { member })
        } else {
            ty
        }
    }

    /// Widens a literal, unless `contextual` asks for literals of its kind.
    pub(super) fn widen_literal_in(&self, ty: Ty<'p>, contextual: Option<Ty<'p>>) -> Ty<'p> {
        let is_wanted = contextual.is_some_and(|contextual| self.wants_literal(contextual, ty));
        self.regular_literals(if is_wanted { ty } else { self.widen_unique_symbol(self.widen_literal(ty)) })
    }

    pub(super) fn wants_literal(&self, contextual: Ty<'p>, candidate: Ty<'p>) -> bool {
        const KINDS: [(Flags, Flags); 4] = [
            (Flags::STRING, Flags::STRING_LITERAL),
            (Flags::NUMBER, Flags::NUMBER_LITERAL),
            (Flags::BIGINT, Flags::BIGINT_LITERAL),
            (Flags::SYMBOL, Flags::UNIQUE_SYMBOL),
        ];
        if contextual.is(Flags::COMPOSITE) {
            return contextual.constituents().iter().any(|&member| self.wants_literal(member, candidate));
        }
        if contextual.is(Flags::INSTANTIABLE_NON_PRIMITIVE) {
            return self.base_constraint(contextual).is_some_and(|constraint| {
                KINDS.iter().any(|&(primitive, literal)| constraint.may_be(primitive) && candidate.may_be(literal))
                    || self.wants_literal(constraint, candidate)
            });
        }
        let is_stringy = contextual.is(Flags::KEYOF | Flags::TEMPLATE | Flags::CASING);
        candidate.may_be(if is_stringy {
            Flags::STRING_LITERAL
        } else {
            contextual.flags & (Flags::LITERAL | Flags::UNIQUE_SYMBOL)
        })
    }

    /// Turns object literals into ordinary object types, and a loose `null` or `undefined` into `any`.
    pub(super) fn widen(&self, ty: Ty<'p>) -> Ty<'p> {
        if !ty.has(Traits::NEEDS_WIDENING) {
            return ty;
        }
        self.expressions.widened.get_or(ty, || self.widen_among(ty, &[]))
    }

    /// Object literals in one union each gain the properties of their `siblings`, as optional and `undefined`. One
    /// with a spread in it gives none.
    fn widen_among(&self, ty: Ty<'p>, siblings: &[Ty<'p>]) -> Ty<'p> {
        if !ty.has(Traits::NEEDS_WIDENING) {
            return ty;
        }
        self.deeper(|| match ty.kind {
            _ if ty.is(Flags::ANY | Flags::NULLABLE) => self.known.any,
            _ if ty.has(Traits::OBJECT_LITERAL) => self.widen_object_literal(ty, siblings),
            Kind::Union(union) => {
                let siblings = if siblings.is_empty() { union.members.items() } else { siblings };
                if siblings.iter().filter(|sibling| sibling.has(Traits::OBJECT_LITERAL)).count() > MAX_SIBLINGS {
                    return self.give_up();
                }
                let widen = |&member: &Ty<'p>| {
                    if member.is(Flags::NULLABLE) { member } else { self.widen_among(member, siblings) }
                };
                let members: TyVec<'p> = union.members.iter().map(widen).collect();
                if members.iter().any(|&member| self.is_empty_object(member)) {
                    self.subtype_union(&members)
                } else {
                    self.union(&members)
                }
            }
            Kind::Intersection(intersection) => {
                self.intersection_of(intersection.members.iter().map(|&member| self.widen(member)))
            }
            Kind::Reference(reference) if self.is_array_or_tuple(ty) => self.reference_to(
                reference.target,
                self.store.collect_types(self.arguments(ty).iter().map(|&element| self.widen(element))),
            ),
            _ => ty,
        })
    }

    fn widen_object_literal(&self, ty: Ty<'p>, siblings: &[Ty<'p>]) -> Ty<'p> {
        let literals = || siblings.iter().copied().filter(|sibling| sibling.has(Traits::OBJECT_LITERAL));
        let mut properties: IndexMap<Atom, Prop<'p>, FxBuildHasher> = IndexMap::default();
        for &property in self.properties(ty) {
            let mut widened = property;
            if !property.is(PropFlags::METHOD | PropFlags::ACCESSOR)
                && self.type_of_property(property).has(Traits::NEEDS_WIDENING)
            {
                let cousins = literals().filter_map(|sibling| self.own_property(sibling, property.name));
                let cousins: TyVec<'p> =
                    cousins.flat_map(|cousin| self.type_of_property(cousin).union_members()).collect();
                let value = self.type_of_property(property);
                widened = self.store.property_with_type(
                    property,
                    if cousins.len() > 1 { self.widen_among(value, &cousins) } else { self.widen(value) },
                );
            }
            properties.insert(property.name, widened);
        }
        for other in
            literals().filter(|sibling| !sibling.has(Traits::SPREAD)).flat_map(|sibling| self.properties(sibling))
        {
            properties.entry(other.name).or_insert_with(|| {
                self.store.given_property(other.name, PropFlags::OPTIONAL, other.declaration, self.known.missing)
            });
        }
        let indexes = self.store.collect(
            self.indexes_of(ty).all().iter().map(|&index| IndexInfo { value: self.widen(index.value), ..index }),
        );
        let properties: Vec<Prop<'p>> = properties.into_values().collect();
        let widened = self.built_object(
            ty.object().and_then(|object| object.declaration),
            &properties,
            Shape { indexes, ..Shape::default() },
        );
        widened.mark(ty.traits.get() & (Traits::NON_INFERRABLE | Traits::OPEN))
    }

    /// An object literal that is no longer checked for excess properties, at any depth.
    pub(super) fn regular_object_literal(&self, ty: Ty<'p>) -> Ty<'p> {
        if !ty.has(Traits::FRESH) || !ty.has(Traits::OBJECT_LITERAL) {
            return ty;
        }
        self.expressions.settled.get_or(ty, || {
            let settle = |&property: &Prop<'p>| match property.ty.get() {
                Some(value) if self.regular_object_literal(value) != value => {
                    self.store.property_with_type(property, self.regular_object_literal(value))
                }
                _ => property,
            };
            let settled = self.store.new_type(ty.flags, ty.traits.get() - Traits::FRESH, ty.kind, None);
            settled
                .members
                .set(Noted::given(self.new_members(self.store.collect(self.properties(ty).iter().map(settle)))));
            settled.shape.set(Noted::given(self.shape(ty)));
            settled
        })
    }
}
