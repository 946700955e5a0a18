//! Tuple types.

use super::intersections::MAX_CROSS_PRODUCT;
use crate::checker::prelude::*;

const MAX_TUPLE_LENGTH: usize = 10_000;

/// The elements of an array or a tuple type.
#[derive(Clone, Copy)]
pub struct Elements<'c, 'p> {
    checker: &'c Checker<'p>,
    ty: Ty<'p>,
}

impl<'p> Elements<'_, 'p> {
    /// The tuple without its first `start` and last `end` slots.
    pub fn slice(self, start: usize, end: usize) -> Ty<'p> {
        let Elements { checker, ty } = self;
        let Some(tuple) = ty.tuple() else { return ty };
        if start > tuple.fixed_length {
            return self.rest().map_or_else(|| checker.plain_tuple(&[]), |rest| checker.array_of(rest));
        }
        let range = start..tuple.slots.len().saturating_sub(end).max(start);
        checker.tuple_type(&checker.arguments(ty)[range.clone()], &tuple.slots[range], false)
    }

    /// The union of the elements that `slice_tuple` would keep.
    pub fn between(self, start: usize, end: usize) -> Option<Ty<'p>> {
        let Elements { checker, ty } = self;
        let (slots, elements) = (ty.tuple()?.slots, checker.arguments(ty));
        let range = start..slots.len().saturating_sub(end);
        (!range.is_empty()).then(|| checker.union_of(range.map(|at| checker.slot_element(elements[at], slots[at]))))
    }

    /// What may stand past the fixed slots.
    pub fn rest(self) -> Option<Ty<'p>> {
        let ty = self.ty;
        self.between(ty.tuple()?.fixed_length, 0)
    }
}

impl<'p> Checker<'p> {
    #[inline]
    pub(in crate::checker) fn elements_of(&self, ty: Ty<'p>) -> Elements<'_, 'p> {
        Elements { checker: self, ty }
    }

    pub(in crate::checker) fn tuple_shape(&self, slots: &[ElementKind], readonly: bool) -> &'p ReferenceTarget<'p> {
        self.operators.tuple_shapes.get_or((slots.into(), readonly), || {
            let tuple = Tuple {
                slots: self.store.slice(slots),
                readonly,
                min_length: slots
                    .iter()
                    .filter(|slot| matches!(slot, ElementKind::Required | ElementKind::Variadic))
                    .count(),
                fixed_length: slots.iter().take_while(|slot| !slot.is_variable()).count(),
            };
            let (bases, mentions_this, own_members, model_members, own_shape) = Default::default();
            let (parameters, this, tuple) = (Types::default(), self.known.unknown, Some(self.store.alloc(tuple)));
            self.store.alloc(ReferenceTarget {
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

    pub(in crate::checker) fn plain_tuple(&self, elements: &[Ty<'p>]) -> Ty<'p> {
        self.tuple_type(elements, &vec![ElementKind::Required; elements.len()], false)
    }

    /// Spreads what can be spread, and folds whatever lies between two variable slots into one.
    pub(in crate::checker) fn tuple_type(&self, elements: &[Ty<'p>], slots: &[ElementKind], readonly: bool) -> Ty<'p> {
        if slots.iter().all(|&slot| slot == ElementKind::Required) {
            return self.reference_to(self.tuple_shape(slots, readonly), self.store.types(elements));
        }
        let is_spread_union =
            |at: &usize| slots[*at] == ElementKind::Variadic && elements[*at].is(Flags::UNION | Flags::NEVER);
        if let Some(at) = (0..slots.len()).find(is_spread_union) {
            let unions = (0..slots.len()).filter(is_spread_union);
            if unions.fold(1usize, |size, at| size.saturating_mul(elements[at].union_members().count()))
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
        let mut flat: Vec<(Ty<'p>, ElementKind)> = Vec::new();
        for (&ty, &slot) in elements.iter().zip(slots) {
            match (slot, ty.tuple()) {
                (ElementKind::Optional, _) => flat.push((self.or_missing(ty), slot)),
                (ElementKind::Required | ElementKind::Rest, _) => flat.push((ty, slot)),
                _ if ty.is(Flags::ANY) => flat.push((ty, ElementKind::Rest)),
                _ if ty.is(Flags::INSTANTIABLE_NON_PRIMITIVE) || self.is_generic_mapped(ty) => flat.push((ty, slot)),
                (_, Some(inner)) => flat.extend(self.arguments(ty).iter().copied().zip(inner.slots.iter().copied())),
                (_, None) => flat
                    .push((self.indexes_of(ty).value(self.known.number).unwrap_or(self.known.any), ElementKind::Rest)),
            }
            if flat.len() >= MAX_TUPLE_LENGTH {
                return self.give_up();
            }
        }
        self.normalize_slots(&mut flat);
        let (elements, slots): (TyVec<'p>, Vec<ElementKind>) = flat.into_iter().unzip();
        if slots == [ElementKind::Rest] {
            return self.array_type(elements[0], readonly);
        }
        self.reference_to(self.tuple_shape(&slots, readonly), self.store.types(&elements))
    }

    fn normalize_slots(&self, flat: &mut Vec<(Ty<'p>, ElementKind)>) {
        let last_required = flat.iter().rposition(|&(_, slot)| slot == ElementKind::Required).unwrap_or(0);
        for (_, slot) in flat[..last_required].iter_mut().filter(|(_, slot)| *slot == ElementKind::Optional) {
            *slot = ElementKind::Required;
        }
        let first_rest = flat.iter().position(|&(_, slot)| slot == ElementKind::Rest);
        let last_loose = flat.iter().rposition(|&(_, slot)| matches!(slot, ElementKind::Rest | ElementKind::Optional));
        if let (Some(first), Some(last)) = (first_rest, last_loose)
            && first < last
        {
            flat[first].0 = self.union_of(flat[first..=last].iter().map(|&(ty, slot)| self.slot_element(ty, slot)));
            flat.drain(first + 1..=last);
        }
    }

    /// The type of one value in a slot.
    pub(in crate::checker) fn slot_element(&self, ty: Ty<'p>, slot: ElementKind) -> Ty<'p> {
        if slot == ElementKind::Variadic { self.indexed(ty, self.known.number) } else { ty }
    }

    /// A tuple, or a type with a property `0`.
    pub(in crate::checker) fn is_tuple_like(&self, ty: Ty<'p>) -> bool {
        ty.tuple().is_some() || self.property(ty, Atom::ZERO).is_some()
    }
}
