//! Tuple types.

use super::intersections::MAX_CROSS_PRODUCT;
use crate::checker::prelude::*;

const MAX_TUPLE_LENGTH: usize = 10_000;

impl<'p> Checker<'p> {
    pub fn tuple_shape(&self, slots: &[Slot], readonly: bool) -> &'p Nominal<'p> {
        self.operators.tuple_shapes.get_or((slots.into(), readonly), || {
            let tuple = Tuple {
                slots: self.slice(slots),
                readonly,
                min_length: slots.iter().filter(|slot| matches!(slot, Slot::Required | Slot::Variadic)).count(),
                fixed_length: slots.iter().take_while(|slot| !slot.is_variable()).count(),
            };
            let (bases, mentions_this, own_members, model_members, own_shape) = Default::default();
            let (parameters, this, tuple) = (Types::default(), self.known.unknown, Some(self.alloc(tuple)));
            self.alloc(Nominal {
                symbol: None,
                parameters,
                outer_count: 0,
                this,
                tuple,
                bases,
                ancestors: Cell::new(0),
                mentions_this,
                own_members,
                model_members,
                own_shape,
            })
        })
    }

    pub fn plain_tuple(&self, elements: &[Ty<'p>]) -> Ty<'p> {
        self.tuple_type(elements, &vec![Slot::Required; elements.len()], false)
    }

    /// Spreads what can be spread, and folds whatever lies between two variable slots into one.
    pub fn tuple_type(&self, elements: &[Ty<'p>], slots: &[Slot], readonly: bool) -> Ty<'p> {
        if slots.iter().all(|&slot| slot == Slot::Required) {
            return self.reference_to(self.tuple_shape(slots, readonly), self.types(elements));
        }
        let is_spread_union =
            |at: &usize| slots[*at] == Slot::Variadic && elements[*at].is(Flags::UNION | Flags::NEVER);
        if let Some(at) = (0..slots.len()).find(is_spread_union) {
            let unions = (0..slots.len()).filter(is_spread_union);
            if unions.fold(1usize, |size, at| size.saturating_mul(elements[at].alternatives().count()))
                >= MAX_CROSS_PRODUCT
            {
                return self.give_up();
            }
            let mut chosen = TyVec::from_slice(elements);
            return self.map_union(elements[at], |member| {
                chosen[at] = member;
                self.tuple_type(&chosen, slots, readonly)
            });
        }
        let mut flat: Vec<(Ty<'p>, Slot)> = Vec::new();
        for (&ty, &slot) in elements.iter().zip(slots) {
            match (slot, ty.tuple()) {
                (Slot::Optional, _) => flat.push((self.or_missing(ty), slot)),
                (Slot::Required | Slot::Rest, _) => flat.push((ty, slot)),
                _ if ty.is(Flags::ANY) => flat.push((ty, Slot::Rest)),
                _ if ty.is(Flags::INSTANTIABLE_NON_PRIMITIVE) || self.is_generic_mapped(ty) => flat.push((ty, slot)),
                (_, Some(inner)) => flat.extend(self.arguments(ty).iter().copied().zip(inner.slots.iter().copied())),
                (_, None) => flat.push((self.index_value(ty, self.known.number).unwrap_or(self.known.any), Slot::Rest)),
            }
            if flat.len() >= MAX_TUPLE_LENGTH {
                return self.give_up();
            }
        }
        self.normalize_slots(&mut flat);
        let (elements, slots): (TyVec<'p>, Vec<Slot>) = flat.into_iter().unzip();
        if slots == [Slot::Rest] {
            return self.array_type(elements[0], readonly);
        }
        self.reference_to(self.tuple_shape(&slots, readonly), self.types(&elements))
    }

    fn normalize_slots(&self, flat: &mut Vec<(Ty<'p>, Slot)>) {
        let last_required = flat.iter().rposition(|&(_, slot)| slot == Slot::Required).unwrap_or(0);
        for (_, slot) in flat[..last_required].iter_mut().filter(|(_, slot)| *slot == Slot::Optional) {
            *slot = Slot::Required;
        }
        let first_rest = flat.iter().position(|&(_, slot)| slot == Slot::Rest);
        let last_loose = flat.iter().rposition(|&(_, slot)| matches!(slot, Slot::Rest | Slot::Optional));
        if let (Some(first), Some(last)) = (first_rest, last_loose)
            && first < last
        {
            flat[first].0 = self.union_of(flat[first..=last].iter().map(|&(ty, slot)| self.slot_element(ty, slot)));
            flat.drain(first + 1..=last);
        }
    }

    /// The type of one value in a slot.
    pub fn slot_element(&self, ty: Ty<'p>, slot: Slot) -> Ty<'p> {
        if slot == Slot::Variadic { self.indexed(ty, self.known.number) } else { ty }
    }

    /// The tuple without its first `start` and last `end` slots.
    pub fn slice_tuple(&self, ty: Ty<'p>, start: usize, end: usize) -> Ty<'p> {
        let Some(tuple) = ty.tuple() else { return ty };
        if start > tuple.fixed_length {
            return self.rest_element(ty).map_or_else(|| self.plain_tuple(&[]), |rest| self.array_of(rest));
        }
        let range = start..tuple.slots.len().saturating_sub(end).max(start);
        self.tuple_type(&self.arguments(ty)[range.clone()], &tuple.slots[range], false)
    }

    /// The union of the elements that `slice_tuple` would keep.
    pub fn elements_between(&self, ty: Ty<'p>, start: usize, end: usize) -> Option<Ty<'p>> {
        let (slots, elements) = (ty.tuple()?.slots, self.arguments(ty));
        let range = start..slots.len().saturating_sub(end);
        (!range.is_empty()).then(|| self.union_of(range.map(|at| self.slot_element(elements[at], slots[at]))))
    }

    /// What may stand past the fixed slots.
    pub fn rest_element(&self, ty: Ty<'p>) -> Option<Ty<'p>> {
        self.elements_between(ty, ty.tuple()?.fixed_length, 0)
    }

    /// A tuple, or a type with a property `0`.
    pub fn is_tuple_like(&self, ty: Ty<'p>) -> bool {
        ty.tuple().is_some() || self.property(ty, Atom::ZERO).is_some()
    }
}
