//! Intersection types, which distribute over unions and collapse to `never` where no value could have them.

use crate::checker::prelude::*;

/// The largest union that an intersection of unions may expand to.
pub const MAX_CROSS_PRODUCT: usize = 100_000;

/// Each member of an intersection is compared with each other.
const MAX_MEMBERS: usize = 1_000;

/// No value belongs to two of these.
const DOMAINS: [Flags; 8] = [
    Flags::NON_PRIMITIVE,
    Flags::STRING_LIKE,
    Flags::NUMBER_LIKE,
    Flags::BIGINT_LIKE,
    Flags::BOOLEAN_LIKE,
    Flags::SYMBOL_LIKE,
    Flags::VOID_LIKE,
    Flags::NULL,
];

/// Up to this many required properties are looked up one by one, which spares listing the optional ones.
const FEW_REQUIRED: usize = 8;

impl<'p> Checker<'p> {
    pub(in crate::checker) fn intersection(&self, types: &[Ty<'p>]) -> Ty<'p> {
        self.aliased_intersection(types, None)
    }

    pub(in crate::checker) fn intersection_of(&self, types: impl IntoIterator<Item = Ty<'p>>) -> Ty<'p> {
        self.intersection(&types.into_iter().collect::<TyVec<'p>>())
    }

    pub(in crate::checker) fn aliased_intersection(&self, types: &[Ty<'p>], alias: Option<Alias<'p>>) -> Ty<'p> {
        let mut members = TyVec::new();
        let mut has_empty = false;
        for member in types.iter().flat_map(|ty| ty.intersection_members()).map(Ty::regular) {
            let is_repeat = if self.is_empty_anonymous(member) {
                std::mem::replace(&mut has_empty, true)
            } else {
                members.contains(&member)
            };
            if !is_repeat && !member.is(Flags::UNKNOWN) {
                members.push(member);
            }
            if members.len() > MAX_MEMBERS {
                return self.give_up();
            }
        }
        if let Some(collapsed) = self.collapse(&mut members, has_empty) {
            return collapsed;
        }
        match members[..] {
            [] => self.known.unknown,
            [only] => only,
            _ => self.interned_intersection(&members, alias),
        }
    }

    /// Interns `members` as they are, as `string & {}` needs.
    pub(in crate::checker) fn interned_intersection(&self, members: &[Ty<'p>], alias: Option<Alias<'p>>) -> Ty<'p> {
        let members = self.store.types(members);
        self.store.instance(members, Constructor::Intersection.named(alias), || {
            if members.iter().any(|ty| ty.is(Flags::UNION)) {
                return self.distribute_intersection(&members, alias);
            }
            if let Some(reduced) = self
                .options
                .has(Feature::ConstrainedIntersections)
                .then(|| self.reduce_by_constraint(&members))
                .flatten()
            {
                return reduced;
            }
            let mut traits = traits_of(&members, Traits::PROPAGATED | Traits::OPEN);
            traits |= alias.map_or(Traits::empty(), |alias| traits_of(&alias.arguments, Traits::OPEN));
            let intersection = Intersection { members, is_never: Lazy::empty(), apparent: Lazy::empty() };
            self.store.new_type(Flags::INTERSECTION, traits, Kind::Intersection(self.store.alloc(intersection)), alias)
        })
    }

    /// Applies the rules for primitives. Gives the result where they decide it, and drops redundant members otherwise.
    fn collapse(&self, members: &mut TyVec<'p>, has_empty: bool) -> Option<Ty<'p>> {
        let present = members.iter().fold(Flags::empty(), |flags, ty| flags | ty.flags);
        if !present.intersects(Flags::PRIMITIVE | Flags::NEVER | Flags::ANY | Flags::NON_PRIMITIVE) && !has_empty {
            return None;
        }
        let has = |flags| present.intersects(flags);
        if has(Flags::NEVER) {
            return Some(if members.contains(&self.known.silent_never) {
                self.known.silent_never
            } else {
                self.known.never
            });
        }
        let strict = self.options.strict_null_checks;
        let counted = if strict { present } else { present - Flags::NULLABLE };
        let mut units = members.iter().filter(|ty| ty.is(Flags::UNIT & counted));
        let has_two_units = units
            .next()
            .is_some_and(|first| units.any(|other| !(first.is(Flags::UNDEFINED) && other.is(Flags::UNDEFINED))));
        let misses_pattern = has(Flags::TEMPLATE | Flags::CASING)
            && members.iter().any(|&literal| {
                literal.is(Flags::STRING_LITERAL)
                    && members.iter().any(|&other| self.is_pattern_literal(other) && !self.is_subtype(literal, other))
            });
        if has_two_units
            || misses_pattern
            || strict && has(Flags::NULLABLE) && has(Flags::OBJECT | Flags::NON_PRIMITIVE)
            || DOMAINS.iter().filter(|&&domain| has(domain)).count() > 1
        {
            return Some(self.known.never);
        }
        if has(Flags::ANY) {
            return self.absorbing_any(members);
        }
        if !strict && has(Flags::NULLABLE) {
            let nullable = if has(Flags::UNDEFINED) { self.known.undefined } else { self.known.null };
            return Some(if has_empty { self.known.never } else { nullable });
        }
        let covers_empty =
            has_empty && members.iter().any(|&ty| ty.is(Flags::NEVER_NULLABLE) && !self.is_empty_anonymous(ty));
        let has_missing = self.known.missing != self.known.undefined && members.contains(&self.known.missing);
        members.retain(|&mut ty| {
            let redundant = ty.is(Flags::STRING) && has(Flags::STRING_LIKE - Flags::STRING)
                || ty.is(Flags::NUMBER) && has(Flags::NUMBER_LITERAL)
                || ty.is(Flags::BIGINT) && has(Flags::BIGINT_LITERAL)
                || ty.is(Flags::SYMBOL) && has(Flags::UNIQUE_SYMBOL)
                || ty.is(Flags::VOID) && has(Flags::UNDEFINED)
                || ty == self.known.undefined && has_missing
                || has(Flags::STRING_LITERAL) && self.is_pattern_literal(ty)
                || covers_empty && self.is_empty_anonymous(ty);
            !redundant
        });
        None
    }

    /// With `T extends string`, `T & string` is `T` and `T & number` is `never`.
    fn reduce_by_constraint(&self, members: &[Ty<'p>]) -> Option<Ty<'p>> {
        let &[first, second] = members else { return None };
        let (variable, other) = if first.is(Flags::VARIABLE) { (first, second) } else { (second, first) };
        let is_simple = |ty: Ty<'p>| ty.is(Flags::PRIMITIVE | Flags::NON_PRIMITIVE) || self.is_empty_anonymous(ty);
        if !variable.is(Flags::VARIABLE) || !is_simple(other) || self.is_generic(other) {
            return None;
        }
        let constraint =
            self.base_constraint(variable).filter(|constraint| constraint.union_members().all(is_simple))?;
        let fits = |source, target| self.is_related(source, target, Relation::StrictSubtype);
        if fits(constraint, other) {
            return Some(variable);
        }
        (!constraint.union_members().any(|member| fits(member, other)) && !fits(other, constraint))
            .then_some(self.known.never)
    }

    fn distribute_intersection(&self, members: &[Ty<'p>], alias: Option<Alias<'p>>) -> Ty<'p> {
        // Unions of primitives meet member by member, without the cross product.
        let (primitive, mut others): (TyVec<'p>, TyVec<'p>) =
            members.iter().copied().partition(|ty| ty.has(Traits::PRIMITIVE_UNION));
        if primitive.len() > 1 {
            let admits = |union: Ty<'p>, ty: Ty<'p>| {
                union.includes(ty)
                    || ty.is(Flags::UNDEFINED) && union.may_be(Flags::UNDEFINED)
                    || ty.is(Flags::LITERAL | Flags::UNIQUE_SYMBOL) && union.includes(self.primitive_of(ty))
            };
            let candidates = primitive.iter().flat_map(|union| union.union_members());
            others.push(self.union_of(candidates.filter(|&ty| primitive.iter().all(|&union| admits(union, ty)))));
            return self.aliased_intersection(&others, alias);
        }
        for nullable in [Flags::UNDEFINED, Flags::NULL] {
            let found = |ty: &Ty<'p>| ty.union()?.members.iter().copied().find(|member| member.is(nullable));
            if let Some(shared) = members.iter().map(found).collect::<Option<TyVec<'p>>>() {
                let rest = self
                    .intersection_of(members.iter().map(|&ty| self.filter_union(ty, |member| !member.is(nullable))));
                return self.aliased_union(&[rest, self.intersection(&shared)], alias);
            }
        }
        let mut product: TyVec<'p> = members[0].union_members().collect();
        for member in &members[1..] {
            if product.len() * member.union_members().count() >= MAX_CROSS_PRODUCT {
                return self.give_up();
            }
            let pairs = product.iter().flat_map(|&left| member.union_members().map(move |right| [left, right]));
            product = pairs.map(|pair| self.intersection(&pair)).filter(|ty| !ty.is(Flags::NEVER)).collect();
        }
        self.aliased_union(&product, alias)
    }

    fn primitive_of(&self, unit: Ty<'p>) -> Ty<'p> {
        match unit.flags {
            flags if flags.contains(Flags::STRING_LITERAL) => self.known.string,
            flags if flags.contains(Flags::NUMBER_LITERAL) => self.known.number,
            flags if flags.contains(Flags::BIGINT_LITERAL) => self.known.bigint,
            flags if flags.contains(Flags::UNIQUE_SYMBOL) => self.known.symbol,
            _ => unit,
        }
    }

    /// `ty` without the intersections whose discriminants contradict each other.
    pub(in crate::checker) fn reduced(&self, ty: Ty<'p>) -> Ty<'p> {
        match ty.kind {
            Kind::Union(union) if ty.has(Traits::HAS_INTERSECTIONS) => {
                lazily(&union.reduced, || self.filter_union(ty, |member| !self.reduced(member).is(Flags::NEVER)))
            }
            Kind::Intersection(intersection) => {
                if !intersection.is_never.is_set() {
                    intersection.is_never.set(Noted::given(false));
                    intersection.is_never.set(Noted::record(|| self.is_contradictory(ty)));
                }
                if intersection.is_never.get() == Some(true) { self.known.never } else { ty }
            }
            _ => ty,
        }
    }

    /// Only a name that two members share can contradict, so the others are never resolved.
    fn is_contradictory(&self, intersection: Ty<'p>) -> bool {
        let members: TyVec<'p> = intersection.intersection_members().map(|member| self.apparent(member)).collect();
        let contradicts = |candidate: &Prop<'p>| {
            let held = members.iter().filter_map(|&member| self.own_property(member, candidate.name));
            let parts: smallvec::SmallVec<[Prop<'p>; 4]> = held.filter(|part| !part.is(PropFlags::PARTIAL)).collect();
            parts.iter().any(|&part| part != parts[0]) && self.are_incompatible(&parts)
        };
        let listed = members.iter().copied().filter(|member| !member.is_global_this());
        let lists = |members: &mut dyn Iterator<Item = Ty<'p>>| -> smallvec::SmallVec<[&[Prop<'p>]; 4]> {
            members.map(|member| self.properties(member)).filter(|all| !all.is_empty()).collect()
        };
        if members.iter().any(|member| member.is_global_this()) {
            return lists(&mut listed.clone()).into_iter().flatten().any(contradicts);
        }
        // Such a name is required or private in some member, and is in some member besides the largest. Either list does.
        let strict = lists(&mut listed.clone().filter(|&member| !self.declares_only_optional(member)));
        let mut binding = strict.iter().copied().flatten().filter(|property| property.is_required_or_private());
        if binding.clone().nth(FEW_REQUIRED).is_none() {
            return binding.any(contradicts);
        }
        let mut owners = lists(&mut listed.clone());
        owners.sort_by_key(|all| all.len());
        owners.iter().rev().skip(1).copied().flatten().any(contradicts)
    }

    /// Whether no value can have all these properties of one name. Most intersections are asked only this, so the
    /// property that would stand for them all is not made.
    fn are_incompatible(&self, parts: &[Prop<'p>]) -> bool {
        let all_are = |flag| parts.iter().all(|part| part.is(flag));
        let is_private = parts.iter().any(|part| part.is(PropFlags::PRIVATE));
        if is_private && parts.iter().any(|part| part.declaration != parts[0].declaration) {
            return true;
        }
        !all_are(PropFlags::OPTIONAL) && !all_are(PropFlags::METHOD) && {
            let types: TyVec<'p> = parts.iter().map(|&part| self.type_of_property(part)).collect();
            self.can_discriminate(&types)
                && !types.iter().any(|ty| ty.is(Flags::NEVER))
                && self.intersection(&types).is(Flags::NEVER)
        }
    }
}
