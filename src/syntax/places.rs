//! Where each node stands. Nearly every place fits in eight bytes, which halves a fifth of a program's memory.

use std::num::NonZeroU32;

use super::NodeId;

/// Offsets are in bytes of the decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// The root is its own parent.
    pub parent: NodeId,
    pub start: u32,
    pub end: u32,
    /// The start of a declaration's or member's name; `start` where there is none.
    pub name_start: u32,
}

/// The widths of a packed place's fields: the distance to the parent, the start, the length, and the name's offset.
const BITS: [u32; 4] = [14, 24, 15, 10];

/// Marks an entry that is an index into `Places::wide`.
const WIDE: u64 = 1 << 63;

/// Parallel to `Syntax::nodes`.
#[derive(Debug, Default)]
pub struct Places {
    packed: Box<[u64]>,
    wide: Vec<Place>,
    /// Where the lowered text starts in its file.
    pub(super) offset: u32,
}

impl Places {
    pub fn new(places: &[Place]) -> Places {
        let mut wide = Vec::new();
        let entries = places.iter().zip(0..).map(|(&place, index)| {
            pack(place, index).unwrap_or_else(|| {
                wide.push(place);
                WIDE | (wide.len() as u64 - 1)
            })
        });
        Places { packed: entries.collect(), wide, offset: 0 }
    }

    #[inline]
    pub fn get(&self, node: NodeId) -> Place {
        let (Place { parent, start, end, name_start }, offset) = (self.unpack(node), self.offset);
        Place { parent, start: start + offset, end: end + offset, name_start: name_start + offset }
    }

    #[inline]
    pub fn parent(&self, node: NodeId) -> NodeId {
        self.unpack(node).parent
    }

    #[inline(always)]
    fn unpack(&self, node: NodeId) -> Place {
        let mut entry = self.packed[node.index()];
        if entry & WIDE != 0 {
            return self.wide[(entry - WIDE) as usize];
        }
        let mut take = |bits: u32| {
            let field = entry & ((1 << bits) - 1);
            entry >>= bits;
            field as u32
        };
        let (distance, start, length, name) = (take(BITS[0]), take(BITS[1]), take(BITS[2]), take(BITS[3]));
        let parent = NonZeroU32::new(node.0.get() - distance).map_or(NodeId::ROOT, NodeId);
        Place { parent, start, end: start + length, name_start: start + name }
    }
}

fn pack(place: Place, index: u32) -> Option<u64> {
    let Place { parent, start, end, name_start } = place;
    let fields = [index.wrapping_sub(parent.0.get()), start, end.wrapping_sub(start), name_start.wrapping_sub(start)];
    let (mut entry, mut excess) = (0, 0);
    for at in (0..BITS.len()).rev() {
        entry = entry << BITS[at] | u64::from(fields[at]);
        excess |= fields[at] >> BITS[at];
    }
    (excess == 0).then_some(entry)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_place_comes_back_whether_or_not_it_fits() {
        let mut rng = fastrand::Rng::with_seed(1);
        let id = |index| NodeId(NonZeroU32::new(index).unwrap());
        let mut number = || rng.u32(..) >> rng.u32(4..32);
        let place = |index: u32| {
            let start = number();
            Place {
                parent: id(index.saturating_sub(number()).max(1)),
                start,
                end: start + number(),
                name_start: start + number(),
            }
        };
        let all: Vec<Place> = (0..40_000).map(place).collect();
        let places = Places::new(&all);
        assert!((1_000..39_000).contains(&places.wide.len()));
        assert!((1..all.len()).all(|index| places.get(id(index as u32)) == all[index]));
    }
}
