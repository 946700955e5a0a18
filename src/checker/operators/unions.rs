//! Union types: building, mapping and filtering them. `reduction` decides which members stay.

use super::reduction::{Reduction, UnionBuilder};
use crate::checker::prelude::*;

impl<'p> Checker<'p> {
    pub fn union(&self, types: &[Ty<'p>]) -> Ty<'p> {
        match *types {
            [first, second] if first == second => first,
            [first, second] => self
                .operators
                .union_pairs
                .get_or((first, second), || self.build_union(types, Reduction::Literals, None)),
            _ => self.build_union(types, Reduction::Literals, None),
        }
    }

    pub(in crate::checker) fn union_of(&self, types: impl IntoIterator<Item = Ty<'p>>) -> Ty<'p> {
        self.union(&types.into_iter().collect::<TyVec<'p>>())
    }

    pub(in crate::checker) fn aliased_union(&self, types: &[Ty<'p>], alias: Option<Alias<'p>>) -> Ty<'p> {
        if alias.is_some() { self.build_union(types, Reduction::Literals, alias) } else { self.union(types) }
    }

    /// The union without the members that are subtypes of others.
    pub(in crate::checker) fn subtype_union(&self, types: &[Ty<'p>]) -> Ty<'p> {
        self.build_union(types, Reduction::Subtypes, None)
    }

    /// Keeps literals beside their primitives, as a contextual type has to.
    pub(in crate::checker) fn unreduced_union(&self, types: &[Ty<'p>]) -> Ty<'p> {
        self.build_union(types, Reduction::None, None)
    }

    pub(in crate::checker) fn register_known_unions(&self) {
        let members = self.store.types(self.known.boolean.constituents());
        self.store.instance(members, Constructor::Union { origin: None }.named(None), || self.known.boolean);
    }

    fn build_union(&self, types: &[Ty<'p>], reduction: Reduction, alias: Option<Alias<'p>>) -> Ty<'p> {
        if let [only] = *types {
            return only;
        }
        let members = UnionBuilder::new(self, types).reduce(reduction);
        let is_named = alias.is_none() && (members.len() > 1 || reduction == Reduction::Subtypes);
        let named = if is_named { named_parts(types) } else { TyVec::new() };
        // A named union that has all that stays comes back whole, with the members that are subtypes of others.
        if let [whole] = named[..]
            && reduction == Reduction::Subtypes
            && members.iter().all(|&member| whole.includes(member))
        {
            return whole;
        }
        self.sorted_union(&members, &named, alias)
    }

    /// The `any` that swallows the other members. An undecided one wins, so that the result is undecided too.
    pub(in crate::checker) fn absorbing_any(&self, members: &[Ty<'p>]) -> Option<Ty<'p>> {
        let rank = |ty: Ty<'p>| (ty == self.known.wildcard, ty.has(Traits::UNDECIDED));
        let top = members.iter().copied().filter(|ty| ty.is(Flags::ANY)).max_by_key(|&ty| rank(ty))?;
        Some(if rank(top) == (false, false) { self.known.any } else { top })
    }

    /// Interns sorted members. Those of `named` that are wholly among them keep their names.
    fn sorted_union(&self, members: &[Ty<'p>], named: &[Ty<'p>], alias: Option<Alias<'p>>) -> Ty<'p> {
        match *members {
            [] => return self.known.never,
            [only] => return only,
            _ => {}
        }
        let mut origin = None;
        if !named.is_empty() {
            let loose = members.iter().copied().filter(|&member| !named.iter().any(|union| union.includes(member)));
            let mut parts: TyVec<'p> = named.iter().copied().chain(loose).collect();
            if parts.iter().map(|part| part.union_members().count()).sum::<usize>() == members.len() {
                if let [whole] = parts[..] {
                    return whole;
                }
                parts.sort_unstable_by_key(|ty| ty.id);
                origin = Some(self.store.types(&parts));
            }
        }
        let members = self.store.types(members);
        self.store.instance(members, Constructor::Union { origin }.named(alias), || {
            self.new_union(members, origin, None, alias)
        })
    }

    pub(in crate::checker) fn new_union(
        &self,
        members: Types<'p>,
        origin: Option<Types<'p>>,
        of_enum: Option<Sym<'p>>,
        alias: Option<Alias<'p>>,
    ) -> Ty<'p> {
        let mut flags = Flags::UNION;
        flags.set(Flags::ENUM_LITERAL, of_enum.is_some());
        flags.set(Flags::BOOLEAN, members.len() == 2 && members.iter().all(|ty| ty.is(Flags::BOOLEAN_LITERAL)));
        let present = members.iter().filter(|ty| !ty.is(Flags::NULLABLE));
        let mut traits =
            present.fold(Traits::empty(), |all, ty| all | ty.traits.get()) & (Traits::PROPAGATED | Traits::OPEN);
        let kinds = members.iter().fold(Flags::empty(), |all, member| all | member.kinds());
        traits.set(
            Traits::PRIMITIVE_UNION,
            !kinds.intersects(Flags::TOP | Flags::VOID | Flags::STRUCTURED_OR_INSTANTIABLE),
        );
        traits.set(Traits::HAS_INTERSECTIONS, kinds.contains(Flags::INTERSECTION));
        traits |= alias.map_or(Traits::empty(), |alias| traits_of(&alias.arguments, Traits::OPEN));
        self.store.new_type(
            flags,
            traits,
            Kind::Union(self.store.alloc(Union { members, origin, of_enum, kinds, reduced: Lazy::empty() })),
            alias,
        )
    }

    /// Applies `change` to each member of a union, or to any other type but `never`.
    pub(in crate::checker) fn map_union(&self, ty: Ty<'p>, mut change: impl FnMut(Ty<'p>) -> Ty<'p>) -> Ty<'p> {
        self.map_members(ty, Reduction::Literals, &mut |member| Some(change(member))).unwrap_or(ty)
    }

    /// `map_union` that leaves out what `change` has no answer for, and reduces nothing.
    pub(in crate::checker) fn map_unreduced(
        &self,
        ty: Ty<'p>,
        mut change: impl FnMut(Ty<'p>) -> Option<Ty<'p>>,
    ) -> Option<Ty<'p>> {
        self.map_members(ty, Reduction::None, &mut change)
    }

    fn map_members(
        &self,
        ty: Ty<'p>,
        reduction: Reduction,
        change: &mut dyn FnMut(Ty<'p>) -> Option<Ty<'p>>,
    ) -> Option<Ty<'p>> {
        let Some(union) = ty.union() else { return if ty.is(Flags::NEVER) { Some(ty) } else { change(ty) } };
        let parts = union.origin.unwrap_or(union.members);
        let mapped: TyVec<'p> = parts.iter().filter_map(|&part| self.map_members(part, reduction, change)).collect();
        if mapped[..] == parts[..] {
            return Some(ty);
        }
        (!mapped.is_empty()).then(|| self.build_union(&mapped, reduction, None))
    }

    /// The members of a union that pass `keep`; any other type itself, or `never`.
    pub fn filter_union(&self, ty: Ty<'p>, mut keep: impl FnMut(Ty<'p>) -> bool) -> Ty<'p> {
        let Some(union) = ty.union() else {
            return if ty.is(Flags::NEVER) || keep(ty) { ty } else { self.known.never };
        };
        let kept: TyVec<'p> = union.members.iter().copied().filter(|&member| keep(member)).collect();
        self.part_of_union(ty, &kept)
    }

    /// The union of `kept`, which are members of the union `ty`, in its order.
    pub(in crate::checker) fn part_of_union(&self, ty: Ty<'p>, kept: &[Ty<'p>]) -> Ty<'p> {
        let Some(union) = ty.union().filter(|union| kept.len() < union.members.len()) else { return ty };
        let named = union.origin.map(|origin| named_parts(&origin)).unwrap_or_default();
        self.sorted_union(kept, &named, None)
    }

    /// `ty | undefined` under `strictNullChecks`.
    pub(in crate::checker) fn or_undefined(&self, ty: Ty<'p>) -> Ty<'p> {
        if self.options.strict_null_checks && !ty.includes(self.known.undefined) {
            self.union(&[ty, self.known.undefined])
        } else {
            ty
        }
    }

    /// The type of an optional property that is declared as `ty`.
    pub(in crate::checker) fn or_missing(&self, ty: Ty<'p>) -> Ty<'p> {
        if self.options.strict_null_checks && !ty.includes(self.known.missing) {
            self.union(&[ty, self.known.missing])
        } else {
            ty
        }
    }

    /// What may be written to a property: under `exactOptionalPropertyTypes`, not its absence.
    pub fn without_missing(&self, ty: Ty<'p>) -> Ty<'p> {
        if self.options.exact_optional_property_types {
            self.filter_union(ty, |member| member != self.known.missing)
        } else {
            ty
        }
    }

    /// The type of an optional property when it is there.
    pub(in crate::checker) fn when_present(&self, ty: Ty<'p>) -> Ty<'p> {
        if self.options.exact_optional_property_types { self.without_missing(ty) } else { self.without_undefined(ty) }
    }

    pub fn without_undefined(&self, ty: Ty<'p>) -> Ty<'p> {
        if self.options.strict_null_checks { self.filter_union(ty, |member| !member.is(Flags::VOID_LIKE)) } else { ty }
    }
}

/// The unions with an alias or an enum's name that `types` are made of.
fn named_parts<'p>(types: &[Ty<'p>]) -> TyVec<'p> {
    let mut named = TyVec::new();
    for &ty in types {
        let Some(union) = ty.union() else { continue };
        let found = if ty.alias.is_some() || union.of_enum.is_some() {
            smallvec![ty]
        } else {
            union.origin.map(|origin| named_parts(&origin)).unwrap_or_default()
        };
        for part in found {
            if !named.contains(&part) {
                named.push(part);
            }
        }
    }
    named
}
