//! The properties of one type, in order and by name.

use super::{Prop, PropFlags};
use crate::checker::Checker;
use crate::syntax::Atom;

/// Up to this many properties are scanned, not searched.
const SCANNED_MEMBERS: usize = 8;

/// Properties in their order of declaration.
#[derive(Clone, Copy, Default)]
pub struct Members<'p> {
    pub list: &'p [Prop<'p>],
    /// Some property is required or private.
    pub is_required_or_private: bool,
    /// An open-addressed table, empty where `list` is short enough to scan. Its size is a power of two, and it is never
    /// full. The bits of a slot below that size are a position in `list`, counted from 1; the others are of a hash.
    slots: &'p [u32],
}

/// Where a name that is absent would go, and the upper bits of that slot.
struct Vacancy(usize, u32);

impl<'p> Members<'p> {
    #[inline]
    pub fn get(&self, name: Atom) -> Option<Prop<'p>> {
        Some(self.list[self.position(name)?])
    }

    #[inline]
    fn position(&self, name: Atom) -> Option<usize> {
        if self.slots.is_empty() {
            return self.list.iter().position(|property| property.name == name);
        }
        search(self.slots, self.list, name).ok()
    }

    /// Those whose names any of `others` has, in their own order.
    pub fn named_in(&self, others: &[&Members<'p>]) -> Vec<Prop<'p>> {
        let names = others.iter().flat_map(|other| other.list).map(|property| property.name);
        let mut positions: Vec<usize> = names.filter_map(|name| self.position(name)).collect();
        positions.sort_unstable();
        positions.dedup();
        positions.into_iter().map(|at| self.list[at]).collect()
    }

    /// For instances of the same properties, in the same order.
    pub fn with_list(&self, list: &'p [Prop<'p>]) -> Members<'p> {
        Members { list, ..*self }
    }
}

#[inline]
fn search(slots: &[u32], list: &[Prop<'_>], name: Atom) -> Result<usize, Vacancy> {
    let (hash, mask) = (name.scattered(), slots.len() - 1);
    let (mut at, tag) = ((hash >> 32) as usize & mask, hash as u32 & !(mask as u32));
    while slots[at] != 0 {
        let position = (slots[at] ^ tag) as usize;
        if position <= mask && list[position - 1].name == name {
            return Ok(position - 1);
        }
        at = (at + 1) & mask;
    }
    Err(Vacancy(at, tag))
}

impl<'p> Checker<'p> {
    /// `properties` must have distinct names.
    pub(in crate::checker) fn new_members(&self, properties: &[Prop<'p>]) -> &'p Members<'p> {
        let slots = if properties.len() > SCANNED_MEMBERS { self.new_slots(properties.len()) } else { &mut [] };
        for (property, position) in properties.iter().zip(1..).take(slots.len()) {
            if let Err(Vacancy(at, tag)) = search(slots, properties, property.name) {
                slots[at] = tag | position;
            }
        }
        self.table(properties, slots)
    }

    /// The properties of all `lists`. Where a name comes again, `repeated` makes one of the earlier and the later.
    pub(in crate::checker) fn merged_members(
        &self,
        lists: &[&[Prop<'p>]],
        mut repeated: impl FnMut(Prop<'p>, Prop<'p>) -> Prop<'p>,
    ) -> &'p Members<'p> {
        let most = lists.iter().map(|list| list.len()).sum();
        let (slots, mut properties) = (self.new_slots(most), Vec::with_capacity(most));
        for &property in lists.iter().copied().flatten() {
            match search(slots, &properties, property.name) {
                Ok(at) => properties[at] = repeated(properties[at], property),
                Err(Vacancy(at, tag)) => {
                    properties.push(property);
                    slots[at] = tag | properties.len() as u32;
                }
            }
        }
        self.table(&properties, slots)
    }

    /// The first property of each name in `lists`, if that gives the names of `model` in order, whose index it shares.
    pub(in crate::checker) fn members_like(
        &self,
        model: &Members<'p>,
        lists: &[&[Prop<'p>]],
    ) -> Option<&'p Members<'p>> {
        let mut properties = Vec::with_capacity(model.list.len());
        for &property in lists.iter().copied().flatten() {
            if model.list.get(properties.len()).is_some_and(|next| next.name == property.name) {
                properties.push(property);
            } else if model.position(property.name)? >= properties.len() {
                return None;
            }
        }
        (properties.len() == model.list.len()).then(|| self.table(&properties, model.slots))
    }

    fn new_slots(&self, properties: usize) -> &'p mut [u32] {
        self.store.arena.alloc_slice_fill_copy((properties * 3 / 2 + 1).next_power_of_two(), 0)
    }

    fn table(&self, properties: &[Prop<'p>], slots: &'p [u32]) -> &'p Members<'p> {
        if properties.is_empty() {
            return self.known.no_members;
        }
        let is_required_or_private = properties.iter().any(|property| property.is_required_or_private());
        self.store.alloc(Members { list: self.store.slice(properties), is_required_or_private, slots })
    }
}

impl Prop<'_> {
    /// Whether it is required or private. A value may lack any other property and still fit.
    pub fn is_required_or_private(self) -> bool {
        !self.is_optional() || self.is(PropFlags::PRIVATE)
    }
}
