//! Union types: building, reducing, mapping and filtering them.

use crate::checker::Mode;
use crate::checker::prelude::*;

/// Past this many comparisons, a union keeps its subtypes.
const MAX_SUBTYPE_COMPARISONS: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reduction {
    None,
    /// Drop a literal beside its primitive.
    Literals,
    /// Drop any member that is a subtype of another.
    Subtypes,
}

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

    pub fn union_of(&self, types: impl IntoIterator<Item = Ty<'p>>) -> Ty<'p> {
        self.union(&types.into_iter().collect::<TyVec<'p>>())
    }

    pub fn aliased_union(&self, types: &[Ty<'p>], alias: Option<Alias<'p>>) -> Ty<'p> {
        if alias.is_some() { self.build_union(types, Reduction::Literals, alias) } else { self.union(types) }
    }

    /// The union without the members that are subtypes of others.
    pub fn subtype_union(&self, types: &[Ty<'p>]) -> Ty<'p> {
        self.build_union(types, Reduction::Subtypes, None)
    }

    /// Keeps literals beside their primitives, as a contextual type has to.
    pub fn unreduced_union(&self, types: &[Ty<'p>]) -> Ty<'p> {
        self.build_union(types, Reduction::None, None)
    }

    pub fn register_known_unions(&self) {
        let members = self.types(self.known.boolean.constituents());
        self.store.instance(members, Maker::Union { origin: None }.named(None), || self.known.boolean);
    }

    fn build_union(&self, types: &[Ty<'p>], reduction: Reduction, alias: Option<Alias<'p>>) -> Ty<'p> {
        match *types {
            [] => return self.known.never,
            [only] => return only,
            _ => {}
        }
        let mut members: TyVec<'p> =
            types.iter().flat_map(|ty| ty.alternatives()).filter(|ty| !ty.is(Flags::NEVER)).collect();
        let present = members.iter().fold(Flags::empty(), |flags, ty| flags | ty.flags);
        if reduction != Reduction::None && present.intersects(Flags::TOP) {
            return self.absorbing_any(&members).unwrap_or(self.known.unknown);
        }
        if !self.options.strict_null_checks && present.intersects(Flags::NULLABLE) {
            let widens = members.iter().all(|ty| ty.has(Traits::HAS_WIDENING));
            members.retain(|ty| !ty.is(Flags::NULLABLE));
            if members.is_empty() {
                return match (present.contains(Flags::NULL), widens) {
                    (true, true) => self.known.null_value,
                    (true, false) => self.known.null,
                    (false, true) => self.known.undefined_value,
                    (false, false) => self.known.undefined,
                };
            }
        }
        members.sort_unstable_by_key(|ty| ty.id);
        members.dedup();
        if reduction != Reduction::None && present.intersects(Flags::UNIT | Flags::TEMPLATE | Flags::CASING) {
            self.drop_covered_literals(&mut members, present, reduction);
        }
        if reduction == Reduction::Subtypes
            && members.len() > 1
            && present.intersects(Flags::STRUCTURED_OR_INSTANTIABLE)
        {
            let all = self.types(&members);
            members = self
                .operators
                .subtype_reductions
                .get_or(all, || self.drop_subtypes(all.items()))
                .iter()
                .copied()
                .collect();
        }
        let named = if alias.is_none() { named_parts(types) } else { TyVec::new() };
        self.sorted_union(&members, &named, alias)
    }

    /// The `any` that swallows the other members. An undecided one wins, so that the doubt is not lost.
    pub fn absorbing_any(&self, members: &[Ty<'p>]) -> Option<Ty<'p>> {
        let rank = |ty: Ty<'p>| (ty == self.known.wildcard, ty.has(Traits::UNDECIDED));
        let top = members.iter().copied().filter(|ty| ty.is(Flags::ANY)).max_by_key(|&ty| rank(ty))?;
        Some(if rank(top) == (false, false) { self.known.any } else { top })
    }

    fn drop_covered_literals(&self, members: &mut TyVec<'p>, present: Flags, reduction: Reduction) {
        let has = |flags| present.intersects(flags);
        let all = members.clone();
        let holds = |ty: Ty<'p>| all.binary_search_by_key(&ty.id, |member| member.id).is_ok();
        let patterns =
            all.iter().copied().filter(|&ty| has(Flags::TEMPLATE | Flags::CASING) && self.is_pattern_literal(ty));
        let initial = |text: Atom| text.as_str().bytes().next();
        let patterns: Vec<_> =
            patterns.map(|ty| (ty.template().and_then(|pattern| initial(pattern.texts[0])), ty)).collect();
        let fits_a_pattern = |literal: Ty<'p>| {
            let own = literal.property_name().and_then(initial);
            patterns
                .iter()
                .any(|&(start, pattern)| (start.is_none() || start == own) && self.fits_pattern(literal, pattern))
        };
        members.retain(|&mut ty| {
            let covered = ty.is(Flags::STRING_LIKE - Flags::STRING) && has(Flags::STRING)
                || ty.is(Flags::NUMBER_LITERAL) && has(Flags::NUMBER)
                || ty.is(Flags::BIGINT_LITERAL) && has(Flags::BIGINT)
                || ty.is(Flags::UNIQUE_SYMBOL) && has(Flags::SYMBOL)
                || ty.is(Flags::UNDEFINED) && has(Flags::VOID) && reduction == Reduction::Subtypes
                || ty == self.known.missing && ty != self.known.undefined && holds(self.known.undefined)
                || ty.is_fresh_literal() && holds(ty.regular())
                || ty.is(Flags::STRING_LITERAL) && !patterns.is_empty() && fits_a_pattern(ty);
            !covered
        });
    }

    fn drop_subtypes(&self, members: &[Ty<'p>]) -> Types<'p> {
        if members.len() * members.len() > MAX_SUBTYPE_COMPARISONS {
            return self.types(members);
        }
        let has_empty_object = members.iter().any(|&ty| ty.is(Flags::OBJECT) && self.is_empty_object(ty));
        let is_instance =
            |ty: Ty<'p>| ty.reference().is_some() && ty.symbol().is_some_and(|symbol| symbol.is(SymbolFlags::CLASS));
        let mut kept: TyVec<'p> = members.iter().copied().collect();
        for at in (0..kept.len()).rev() {
            let source = kept[at];
            if !has_empty_object && !source.is(Flags::STRUCTURED_OR_INSTANTIABLE) {
                continue;
            }
            let others = || kept.iter().copied().filter(|&other| other != source);
            let is_covered = if source.is(Flags::PARAMETER) && self.base_constraint_or_self(source).is(Flags::UNION) {
                self.is_related(source, self.union_of(others()), Relation::StrictSubtype)
            } else {
                // Two classes with the same members stay apart, unless one derives from the other.
                others().any(|target| {
                    (!is_instance(source) || !is_instance(target) || self.is_derived_from(source, target))
                        && self.is_related(source, target, Relation::StrictSubtype)
                        && !self.wins_tie(source, target)
                })
            };
            if is_covered {
                kept.remove(at);
            }
        }
        self.types(&kept)
    }

    /// Of two types that are subtypes of each other, the compiler keeps the one that it made first. Within a file, it
    /// makes those that are written out in source order. For others the order is unknown.
    fn wins_tie(&self, member: Ty<'p>, supertype: Ty<'p>) -> bool {
        let written = |ty: Ty<'p>| ty.object().filter(|object| object.instance_of.is_none())?.declaration;
        let is_tie = || self.is_related(supertype, member, Relation::StrictSubtype);
        match written(member).zip(written(supertype)) {
            Some((own, other)) if own.file.id == other.file.id => own.id < other.id && is_tie(),
            _ => {
                if self.mode == Mode::Loose && is_tie() && !self.is_identical(member, supertype) {
                    self.note(Notes::ORDER);
                }
                false
            }
        }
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
            if parts.iter().map(|part| part.alternatives().count()).sum::<usize>() == members.len() {
                if let [whole] = parts[..] {
                    return whole;
                }
                parts.sort_unstable_by_key(|ty| ty.id);
                origin = Some(self.types(&parts));
            }
        }
        let members = self.types(members);
        self.store
            .instance(members, Maker::Union { origin }.named(alias), || self.new_union(members, origin, None, alias))
    }

    pub fn new_union(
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
        traits.set(
            Traits::PRIMITIVE_UNION,
            !members.iter().any(|ty| ty.is(Flags::TOP | Flags::VOID | Flags::STRUCTURED_OR_INSTANTIABLE)),
        );
        traits.set(Traits::HAS_INTERSECTIONS, members.iter().any(|ty| ty.is(Flags::INTERSECTION)));
        traits |= alias.map_or(Traits::empty(), |alias| traits_of(&alias.arguments, Traits::OPEN));
        self.new_type(
            flags,
            traits,
            Kind::Union(self.alloc(Union { members, origin, of_enum, reduced: Lazy::empty() })),
            alias,
        )
    }

    /// Applies `change` to each member of a union, or to any other type but `never`.
    pub fn map_union(&self, ty: Ty<'p>, mut change: impl FnMut(Ty<'p>) -> Ty<'p>) -> Ty<'p> {
        self.map_members(ty, Reduction::Literals, &mut |member| Some(change(member))).unwrap_or(ty)
    }

    /// `map_union` that leaves out what `change` has no answer for, and reduces nothing.
    pub fn map_unreduced(&self, ty: Ty<'p>, mut change: impl FnMut(Ty<'p>) -> Option<Ty<'p>>) -> Option<Ty<'p>> {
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
        if kept.len() == union.members.len() {
            return ty;
        }
        let named = union.origin.map(|origin| named_parts(&origin)).unwrap_or_default();
        self.sorted_union(&kept, &named, None)
    }

    /// `ty | undefined` under `strictNullChecks`.
    pub fn or_undefined(&self, ty: Ty<'p>) -> Ty<'p> {
        if self.options.strict_null_checks && !ty.includes(self.known.undefined) {
            self.union(&[ty, self.known.undefined])
        } else {
            ty
        }
    }

    /// The type of an optional property that is declared as `ty`.
    pub fn or_missing(&self, ty: Ty<'p>) -> Ty<'p> {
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
    pub fn when_present(&self, ty: Ty<'p>) -> Ty<'p> {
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
