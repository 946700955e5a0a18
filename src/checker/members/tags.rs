//! Finds the members of a large union by a literal, without a look at the others.
//!
//! A member's tag is the literal that it is, or that one of its properties has: `"Cat"` for `{ kind: "Cat" }`. Two types
//! whose tags differ have no value in common, and neither fits the other. Only such members are ever left out.

use smallvec::SmallVec;

use crate::checker::prelude::*;

/// Fewer members than this are quicker to go through.
const MANY_MEMBERS: usize = 10;

/// Where a type has its tag.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum TagAt {
    Itself,
    Property(Atom),
}

/// The positions of some types in their list, by tag.
#[derive(Clone, Copy)]
pub struct Tags<'p> {
    at: TagAt,
    /// Sorted. A type that has a union of literals for its tag is listed under each.
    tagged: &'p [(Atom, u32)],
    untagged: &'p [u32],
}

#[derive(Default)]
pub(super) struct TagState<'p> {
    /// Without a `TagAt`, by whichever property tells the members apart.
    indexes: Memo<(Types<'p>, Option<TagAt>), Option<&'p Tags<'p>>>,
}

pub type Positions = SmallVec<[u32; 8]>;

impl<'p> Tags<'p> {
    /// The types that could be related to `ty`, in order. Nothing where `ty` has no tag, and all of them could.
    pub fn relatives_of(&self, checker: &Checker<'p>, ty: Ty<'p>) -> Option<Positions> {
        self.with_any_of(checker.tag(ty, self.at)?)
    }

    fn with_any_of(&self, values: Ty<'p>) -> Option<Positions> {
        let mut positions = Positions::from_slice(self.untagged);
        for value in literal_values(values)? {
            let from_value = &self.tagged[self.tagged.partition_point(|&(tag, _)| tag < value)..];
            positions.extend(from_value.iter().take_while(|&&(tag, _)| tag == value).map(|&(_, at)| at));
        }
        positions.sort_unstable();
        positions.dedup();
        Some(positions)
    }
}

impl<'p> Checker<'p> {
    /// The members of `union` that could be related to `ty`, in order. Nothing where tags rule none out.
    pub(in crate::checker) fn relatives_in(&self, union: Ty<'p>, ty: Ty<'p>) -> Option<TyVec<'p>> {
        let members = union.union().filter(|_| ty.is(Flags::OBJECT | Flags::INTERSECTION))?.members;
        let positions = self.tags_of(members)?.relatives_of(self, ty)?;
        Some(positions.iter().map(|&at| members[at as usize]).collect())
    }

    /// `filter_union`, for a test that a member fails if its tag is none of `values`.
    pub(in crate::checker) fn filter_by_tag(
        &self,
        ty: Ty<'p>,
        at: TagAt,
        values: Ty<'p>,
        mut keep: impl FnMut(Ty<'p>) -> bool,
    ) -> Ty<'p> {
        let is_selective = |union: &&Union<'p>| values.constituents().len() * 2 < union.members.len();
        let tags = ty.union().filter(is_selective).and_then(|union| self.tags_at(union.members, Some(at)));
        match tags.and_then(|tags| tags.with_any_of(values)) {
            Some(positions) => {
                let members = positions.iter().map(|&at| ty.constituents()[at as usize]);
                self.part_of_union(ty, &members.filter(|&member| keep(member)).collect::<TyVec<'p>>())
            }
            None => self.filter_union(ty, keep),
        }
    }

    /// An index by the property that tells most of `types` apart, if they are many and there is one.
    pub(in crate::checker) fn tags_of(&self, types: Types<'p>) -> Option<&'p Tags<'p>> {
        self.tags_at(types, None)
    }

    fn tags_at(&self, types: Types<'p>, at: Option<TagAt>) -> Option<&'p Tags<'p>> {
        if types.len() < MANY_MEMBERS {
            return None;
        }
        let (indexes, key) = (&self.members.tags.indexes, (types, at));
        indexes.get(&key).unwrap_or_else(|| {
            // Reading a tag may lead back to these types.
            indexes.set(key, Noted::given(None));
            let (tags, notes) = Notes::capture(|| match at {
                Some(at) => self.index_by(&types, at),
                None => self.possible_tags(&types).find_map(|name| self.index_by(&types, TagAt::Property(name))),
            });
            // An index changes no answer, so one that rests on the mode or on a guess is better left out than noted.
            indexes.set(key, Noted::given(tags.filter(|_| notes.is_empty())))
        })
    }

    /// The properties of the first object type that have literals. One whose type would have to be inferred is passed over.
    fn possible_tags(&self, types: &[Ty<'p>]) -> impl Iterator<Item = Atom> {
        let first = types.iter().find(|&&ty| self.has_known_members(ty));
        let properties = first.map_or(&[][..], |&first| self.properties(first));
        let is_stated = |property: Prop<'p>| {
            matches!(property.source, PropSource::Given) || property.declaration.and_then(NodeRef::annotation).is_some()
        };
        let has_literals = move |&&property: &&Prop<'p>| {
            !property.is(PropFlags::METHOD | PropFlags::OPTIONAL)
                && is_stated(property)
                && literal_values(self.type_of_property(property)).is_some()
        };
        properties.iter().filter(has_literals).map(|property| property.name)
    }

    /// Nothing if it would leave most of the types to go through.
    fn index_by(&self, types: &[Ty<'p>], at: TagAt) -> Option<&'p Tags<'p>> {
        let (mut tagged, mut untagged) = (Vec::new(), Vec::new());
        for (position, &ty) in (0..).zip(types) {
            match self.tag(ty, at).and_then(literal_values) {
                Some(values) => tagged.extend(values.map(|value| (value, position))),
                None => untagged.push(position),
            }
        }
        tagged.sort_unstable();
        let largest_group = tagged.chunk_by(|one, other| one.0 == other.0).map(<[_]>::len).max()?;
        ((untagged.len() + largest_group) * 2 <= types.len()).then(|| {
            self.store.alloc(Tags { at, tagged: self.store.slice(&tagged), untagged: self.store.slice(&untagged) })
        })
    }

    fn tag(&self, ty: Ty<'p>, at: TagAt) -> Option<Ty<'p>> {
        match at {
            TagAt::Itself => Some(ty),
            TagAt::Property(name) if self.has_known_members(ty) => {
                Some(self.type_of_property(self.own_property(ty, name)?))
            }
            TagAt::Property(_) => None,
        }
    }

    fn has_known_members(&self, ty: Ty<'p>) -> bool {
        ty.is(Flags::OBJECT | Flags::INTERSECTION) && !ty.is_global_this() && !self.is_generic_object(ty)
    }
}

/// Nothing unless each member is a literal. `1`, `"1"` and an enum's member of that value count as one.
fn literal_values(ty: Ty<'_>) -> Option<impl Iterator<Item = Atom>> {
    let values = ty.union_members().filter_map(|member| Some(member.literal()?.value));
    ty.union_members().all(|member| member.is(Flags::LITERAL) && member.literal().is_some()).then_some(values)
}
